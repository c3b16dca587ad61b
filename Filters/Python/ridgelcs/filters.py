"""A function for each filter.

`flow` is anything that `open_flow` takes. `time` is when the particles start, as a number or a
date; by default it is the first time, or the last for Backward, or the middle one for Both.
`progress` shows a bar, or is called with the fraction that is done.
"""

from typing import Any, NamedTuple, Unpack

import numpy as np
import pyvista
import xarray

from . import options
from .datasets import dataset_of
from .execution import Progress
from .flow import Time
from .sources import Source, open_flow
from .vtk import vtkRidgeLCSFilters as module


class Vortices(NamedTuple):
    boundaries: pyvista.PolyData
    cores: pyvista.PolyData


class MaterialOptions(options.MaterialSurface, total=False):
    start_time: float


def track_ridges(
    flow: Source,
    time: Time | None = None,
    *,
    progress: Progress = True,
    **given: Unpack[options.LCSRidgeTracker],
) -> pyvista.PolyData:
    """The surfaces that repel or attract fluid most strongly, or the curves in a flat flow."""
    kind = module.vtkLCSRidgeTracker
    return open_flow(flow)._apply(kind, options.LCSRidgeTracker, given, time, progress)[0]


def ftle_image(
    flow: Source,
    time: Time | None = None,
    *,
    progress: Progress = True,
    **given: Unpack[options.FTLEField],
) -> pyvista.ImageData:
    """FTLE at every node of a regular grid, to be drawn beside the other meshes."""
    return open_flow(flow)._apply(module.vtkFTLEField, options.FTLEField, given, time, progress)[0]


def ftle_field(
    flow: Source,
    time: Time | None = None,
    *,
    progress: Progress = True,
    **given: Unpack[options.FTLEField],
) -> xarray.Dataset:
    """FTLE at every node of a regular grid, with its coordinates and units. Solids are NaN."""
    flow = open_flow(flow)
    start = flow.time_of(time, str(given.get("direction")))
    return dataset_of(ftle_image(flow, start, progress=progress, **given), start)


def scalar_ridges(
    source: Source,
    time: Time | None = None,
    *,
    progress: Progress = True,
    **given: Unpack[options.ScalarRidges],
) -> pyvista.PolyData:
    """The ridges of any array of a mesh."""
    if isinstance(source, xarray.Dataset | xarray.DataArray):
        raise TypeError("Give a PyVista mesh, such as that of ftle_image.")
    kind = module.vtkScalarRidges
    return open_flow(source)._apply(kind, options.ScalarRidges, given, time, progress)[0]


def lagrangian_probe(
    flow: Source,
    seeds: Any = None,
    time: Time | None = None,
    *,
    progress: Progress = True,
    **given: Unpack[options.LagrangianProbe],
) -> Any:
    """The seeds, or else the flow's own mesh, with arrays of what becomes of the fluid there."""
    kind = module.vtkLagrangianProbe
    points = None if seeds is None else mesh_of(seeds)
    return open_flow(flow)._apply(kind, options.LagrangianProbe, given, time, progress, points)[0]


def material_surface(
    flow: Source,
    seeds: Any,
    time: Time,
    start_time: Time | None = None,
    *,
    progress: Progress = True,
    **given: Unpack[options.MaterialSurface],
) -> pyvista.PolyData:
    """Where the fluid that was at the seeds at `start_time`, or else at first, is at `time`."""
    flow = open_flow(flow)
    kind = module.vtkMaterialSurface
    timed = {**given, "start_time": flow.time_of(start_time)}
    return flow._apply(kind, MaterialOptions, timed, time, progress, mesh_of(seeds))[0]


def vortex_boundaries(
    flow: Source,
    time: Time | None = None,
    *,
    progress: Progress = True,
    **given: Unpack[options.VortexBoundaries],
) -> Vortices:
    """The vortices that keep their fluid together."""
    kind = module.vtkVortexBoundaries
    return Vortices(*open_flow(flow)._apply(kind, options.VortexBoundaries, given, time, progress))


def variational_lcs(
    flow: Source,
    time: Time | None = None,
    *,
    progress: Progress = True,
    **given: Unpack[options.VariationalLCS],
) -> pyvista.PolyData:
    """Haller's hyperbolic LCS of a flat flow, as shrink lines."""
    kind = module.vtkVariationalLCS
    return open_flow(flow)._apply(kind, options.VariationalLCS, given, time, progress)[0]


def mesh_of(seeds: Any) -> Any:
    if isinstance(seeds, pyvista.DataObject):
        return seeds
    points = np.atleast_2d(np.array(seeds, float))
    if points.ndim != 2 or points.shape[1] not in (2, 3):
        raise ValueError("The seeds must be a PyVista mesh, or rows of two or three coordinates.")
    return pyvista.PolyData(np.pad(points, ((0, 0), (0, 3 - points.shape[1]))))
