"""Flows from files, from xarray and from PyVista."""

import glob
import os
import shutil
import tempfile
import weakref
from collections.abc import Iterable, Mapping
from numbers import Real
from pathlib import Path
from typing import Any, TypeAlias, Unpack

import pyvista
import xarray

from . import options
from .datasets import save_dataset
from .execution import Error
from .flow import Flow
from .meshes import MeshSeries
from .settings import configure
from .vtk.vtkRidgeLCSFilters import vtkAnalyticFlow, vtkNetCDFFlowReader, vtkPIVReader

FileName = str | os.PathLike[str]
Files = FileName | Iterable[FileName]
Source: TypeAlias = (
    Flow | Files | xarray.Dataset | pyvista.DataObject | Mapping[float, pyvista.DataObject]
)

NETCDF_SIGNATURES = (b"CDF", b"\x89HDF")
# These are NetCDF or HDF5 too, but hold meshes that PyVista reads.
MESH_SUFFIXES = (".cgns", ".e", ".ex2", ".exii", ".exo", ".h5", ".hdf", ".vtkhdf")


def open_flow(source: Source) -> Flow:
    """A flow from any of these, with the readers' defaults:

    - NetCDF or PIV files: a name, a pattern such as "ocean_*.nc", or a list.
    - One file that PyVista reads, such as .pvd, .foam or .vtu.
    - An xarray Dataset.
    - A dictionary of PyVista meshes by time, or one mesh for a steady flow.
    """
    if isinstance(source, Flow):
        return source
    if isinstance(source, xarray.Dataset):
        return open_netcdf(source)
    if isinstance(source, xarray.DataArray):
        raise TypeError("Give the Dataset that has all components of the velocity.")
    if isinstance(source, pyvista.DataObject):
        return flow_of_meshes({0.0: source})
    if isinstance(source, Mapping):
        return flow_of_meshes(source)
    paths = paths_of(source)
    with open(paths[0], "rb") as file:
        is_netcdf = file.read(4).startswith(NETCDF_SIGNATURES)
    if is_netcdf and Path(paths[0]).suffix.lower() not in MESH_SUFFIXES:
        return open_netcdf(paths)
    if vtkPIVReader().CanReadFile(paths[0]):
        return open_piv(paths)
    if len(paths) > 1:
        raise Error(
            f"{paths[0]} and the other files carry no times. "
            "Give a .pvd that lists them, or a dictionary of their meshes by time."
        )
    return flow_of_mesh_file(paths[0])


def open_netcdf(source: Files | xarray.Dataset, **given: Unpack[options.NetCDFFlowReader]) -> Flow:
    """Ocean currents or winds. A Dataset is copied to a temporary file, so select from it first."""
    reader = vtkNetCDFFlowReader()
    configure(reader, options.NetCDFFlowReader, given)
    if not isinstance(source, xarray.Dataset):
        return flow_of_files(reader, paths_of(source))
    if empty := [str(name) for name, size in source.sizes.items() if size == 0]:
        raise Error(f"The Dataset is empty along {empty[0]}. A slice must run as its axis does.")
    folder = tempfile.mkdtemp(prefix="ridgelcs-")
    path = Path(folder, "Dataset")
    try:
        save_dataset(source, path)
        flow = flow_of_files(reader, [str(path)])
    except BaseException:
        shutil.rmtree(folder)
        raise
    weakref.finalize(flow, shutil.rmtree, folder, ignore_errors=True)
    return flow


def open_piv(source: Files, **given: Unpack[options.PIVReader]) -> Flow:
    """A file for each frame, from Insight, OpenPIV, PIVlab or DaVis."""
    reader = vtkPIVReader()
    configure(reader, options.PIVReader, given)
    return flow_of_files(reader, paths_of(source))


def analytic_flow(name: str = "Double Gyre 3D", /, **given: Unpack[options.AnalyticFlow]) -> Flow:
    """Double Gyre, Double Gyre 3D, ABC, Bickley Jet or Wide Bickley Jet, for trying things out."""
    source = vtkAnalyticFlow()
    configure(source, options.AnalyticFlow, {"flow": name, **given})
    return Flow(source)


def paths_of(files: Files) -> list[str]:
    paths = []
    for name in [files] if isinstance(files, str | os.PathLike) else files:
        if not isinstance(name, str | os.PathLike):
            raise TypeError(
                f"A {type(files).__name__} of {type(name).__name__} is no flow. Give file names, "
                "an xarray Dataset, or a dictionary of PyVista meshes by time."
            )
        path = os.path.abspath(os.path.expanduser(name))
        matches = [path] if os.path.exists(path) else sorted(glob.glob(path))
        if not matches:
            raise FileNotFoundError(f"There is no file {name}.")
        paths += matches
    if not paths:
        raise FileNotFoundError("The list of files is empty.")
    return paths


def flow_of_files(reader: Any, paths: list[str]) -> Flow:
    for path in paths:
        reader.AddFileName(path)
    flow = Flow(reader)
    try:
        flow.snapshot()  # A reader tells of its faults only when it is asked for data.
    except Error as fault:
        fault.add_note("A reader's options go to open_netcdf or open_piv.")
        raise
    return flow


def flow_of_meshes(meshes: Mapping[float, pyvista.DataObject]) -> Flow:
    if not meshes or not all(isinstance(mesh, pyvista.DataObject) for mesh in meshes.values()):
        raise TypeError("The dictionary must hold a PyVista mesh for each time.")
    if not all(isinstance(time, Real) for time in meshes):
        raise TypeError("The dictionary's times must be numbers, in the velocity's unit of time.")
    times = sorted(meshes, key=float)
    ordered = [meshes[time] for time in times]
    return Flow(MeshSeries(times, ordered.__getitem__))


def flow_of_mesh_file(path: str) -> Flow:
    reader = pyvista.get_reader(path)
    times = reader.time_values if isinstance(reader, pyvista.TimeReader) else []

    def read(step: int) -> Any:
        if len(times) > 1:
            reader.set_active_time_point(step)
        try:
            # A reader that complains may still give a part of the mesh.
            with pyvista.VtkErrorCatcher(raise_errors=True, send_to_logging=False):
                return reader.read()
        except (RuntimeError, OSError) as fault:
            when = f" at time {times[step]:g}" if times else ""
            raise Error(f"{path} could not be read{when}. Mend or replace its file.") from fault

    return Flow(MeshSeries(times, read))
