"""Solves the jellyfish with OpenFOAM and reduces its last stroke to a VTK series.

pvpython Data/Jellyfish/make.py WORK_FOLDER
"""

import argparse
import os
import shutil
import subprocess
from pathlib import Path

import bell
import numpy as np
import wedge
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkPoints
from vtkmodules.vtkCommonDataModel import VTK_QUAD, vtkCellArray, vtkUnstructuredGrid
from vtkmodules.vtkIOGeometry import vtkOpenFOAMReader
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridWriter

HERE = Path(__file__).resolve().parent
STROKES, STEPS_PER_STROKE, SNAPSHOTS_PER_STROKE = 3, 400, 40  # as in case/system/controlDict
KEPT_X, KEPT_R = (-12 * bell.MM, 24 * bell.MM), 10 * bell.MM
# Values are rounded to multiples of these powers of two, which makes them compress.
POSITION_QUANTUM, VELOCITY_QUANTUM = 2.0**-21, 2.0**-17


def solve(mesh: bell.HalfPlane, case: Path) -> None:
    shutil.copytree(HERE / "case", case)
    wedge.write_mesh(mesh, case)
    wedge.write_motion(mesh, case, np.arange(STROKES * STEPS_PER_STROKE + 2) / STEPS_PER_STROKE)
    environment = {"WM_PROJECT_DIR": "/usr/share/openfoam", **os.environ}
    with (case / "log").open("w") as log:
        # With -case instead, it would not find the boundary data.
        subprocess.run(["pimpleFoam"], cwd=case, stdout=log, env=environment, check=True)
    (case / "jellyfish.foam").touch()


def flattened(values: bell.Floats, quantum: float) -> bell.Floats:
    """Vectors on the wedge's front plane, turned into the xy plane and rounded."""
    radial = values[:, 1] * np.cos(wedge.HALF_ANGLE) + values[:, 2] * np.sin(wedge.HALF_ANGLE)
    steps = np.round(np.stack([values[:, 0], radial, 0 * radial], axis=1) / quantum).astype(int)
    return np.asarray(steps * quantum)


def write_snapshot(
    path: Path, points: bell.Floats, quads: bell.Indices, velocity: bell.Floats
) -> None:
    grid, cells = vtkUnstructuredGrid(), vtkCellArray()
    grid.SetPoints(vtkPoints())
    grid.GetPoints().SetData(numpy_to_vtk(points.astype("f4"), deep=True))
    cells.SetData(4, numpy_to_vtk(quads.astype("i4").ravel(), deep=True))
    grid.SetCells(VTK_QUAD, cells)
    array = numpy_to_vtk(velocity.astype("f4"), deep=True)
    array.SetName("U")
    grid.GetPointData().SetVectors(array)
    writer = vtkXMLUnstructuredGridWriter()
    writer.SetDataModeToBinary()  # Debian's ParaView cannot read appended data
    writer.SetCompressorTypeToLZMA()
    writer.SetBlockSize(1 << 20)
    writer.SetFileName(str(path))
    writer.SetInputData(grid)
    if not writer.Write():
        raise OSError(f"Cannot write {path}")


def reduce(mesh: bell.HalfPlane, case: Path, folder: Path) -> None:
    x, r = mesh.points.T
    near = (x > KEPT_X[0]) & (x < KEPT_X[1]) & (r < KEPT_R)
    kept, quads = np.unique(mesh.quads[near[mesh.quads].all(axis=1)], return_inverse=True)
    reader = vtkOpenFOAMReader()
    reader.SetFileName(str(case / "jellyfish.foam"))
    (folder / "snapshots").mkdir(parents=True, exist_ok=True)
    rows = []
    for index in range(SNAPSHOTS_PER_STROKE + 1):
        time, name = index / SNAPSHOTS_PER_STROKE, f"snapshots/{index:02}.vtu"
        reader.UpdateTimeStep(STROKES - 1 + time)
        block = reader.GetOutput().GetBlock(0)
        points = flattened(vtk_to_numpy(block.GetPoints().GetData())[kept], POSITION_QUANTUM)
        velocity = flattened(
            vtk_to_numpy(block.GetPointData().GetArray("U"))[kept], VELOCITY_QUANTUM
        )
        velocity[r[kept] == 0, 1] = 0  # the reader gives the axis its neighbouring cells' value
        write_snapshot(folder / name, points, quads, velocity)
        rows.append(f'    <DataSet timestep="{time:g}" file="{name}"/>')
    lines = [
        '<VTKFile type="Collection">',
        "  <Collection>",
        *rows,
        "  </Collection>",
        "</VTKFile>",
        "",
    ]
    (folder / "jellyfish.pvd").write_text("\n".join(lines))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("case", type=Path, help="a new folder for the full OpenFOAM case")
    parser.add_argument("--output", type=Path, default=HERE, help="where jellyfish.pvd goes")
    arguments = parser.parse_args()
    mesh = bell.half_plane()
    solve(mesh, arguments.case)
    reduce(mesh, arguments.case, arguments.output)


if __name__ == "__main__":
    main()
