"""xarray's Datasets go in and come out as NetCDF files, so that one reader and one writer serve."""

import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import xarray
from vtkmodules.vtkCommonDataModel import vtkDataObject
from vtkmodules.vtkCommonExecutionModel import vtkStreamingDemandDrivenPipeline as Pipeline

from .execution import executing
from .vtk.vtkRidgeLCSFilters import vtkLCSWriter

# The rest of an encoding packs values as they once were, and may not hold them as they are now.
MEANINGFUL_ENCODING = ("units", "calendar", "coordinates", "grid_mapping", "formula_terms")
VALID_RANGE = ("valid_min", "valid_max", "valid_range")


def save_dataset(dataset: xarray.Dataset, path: Path) -> None:
    plain = dataset.copy()
    plain.encoding = {}
    for variable in plain.variables.values():
        packing = variable.encoding
        variable.encoding = {key: packing[key] for key in MEANINGFUL_ENCODING if key in packing}
        for key in VALID_RANGE:
            # xarray unpacks the values, but not their range.
            if key in variable.attrs and np.asarray(variable.attrs[key]).dtype.kind in "iu":
                limit = np.asarray(variable.attrs[key], float) * packing.get("scale_factor", 1)
                variable.attrs[key] = limit + packing.get("add_offset", 0)
    plain.to_netcdf(path)


def dataset_of(image: Any, time: float) -> xarray.Dataset:
    """A field, with the coordinates and units that the plugin saves."""
    writer = vtkLCSWriter()
    writer.SetInputDataObject(image)
    writer.GetInputInformation().Set(Pipeline.TIME_STEPS(), [time], 1)
    image.GetInformation().Set(vtkDataObject.DATA_TIME_STEP(), time)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "field.nc")
        writer.SetFileName(str(path))
        with executing(writer):
            writer.Write()
        field = xarray.load_dataset(path, decode_timedelta=False).squeeze("time")
    field.encoding = {}
    return field
