"""Revolves the half-plane into an OpenFOAM wedge, and writes the bell's motion beside it."""

from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np
from bell import Floats, HalfPlane, Indices, contraction

HALF_ANGLE = np.radians(2.5)
PATCH_TYPES = {
    "bell": "wall",
    "stream": "patch",
    "outlet": "patch",
    "front": "wedge",
    "back": "wedge",
}

# The cell that owns the face, and its points, anticlockwise as seen from outside that cell.
Face = tuple[int, list[int]]


def write_list(path: Path, items: Sequence[str], kind: str = "") -> None:
    """Mesh files need a header that names their class; boundary data must have none."""
    path.parent.mkdir(parents=True, exist_ok=True)
    header = f"FoamFile {{ version 2.0; format ascii; class {kind}; object {path.name}; }}"
    path.write_text("\n".join([header if kind else "", str(len(items)), "(", *items, ")", ""]))


def vectors(rows: Floats) -> list[str]:
    return [f"({x:.15g} {y:.15g} {z:.15g})" for x, y, z in rows]


def revolved(mesh: HalfPlane, values: Floats) -> Floats:
    """(x, r) pairs in 3D: the front plane's, then the back plane's that are off the axis."""
    x, r = values.T
    front = np.stack([x, r * np.cos(HALF_ANGLE), r * np.sin(HALF_ANGLE)], axis=1)
    return np.concatenate([front, front[mesh.points[:, 1] > 0] * [1, 1, -1]])


def back_ids(mesh: HalfPlane) -> Indices:
    off_axis = mesh.points[:, 1] > 0
    return np.where(off_axis, len(off_axis) + np.cumsum(off_axis) - 1, np.arange(len(off_axis)))


def faces_of(mesh: HalfPlane) -> tuple[list[tuple[Face, int]], dict[str, list[Face]]]:
    """The inner faces with their neighbours, in OpenFOAM's order, and the faces of each patch."""
    back = back_ids(mesh)
    cell_left_of = {
        (a, b): cell
        for cell, quad in enumerate(mesh.quads)
        for a, b in zip(quad, np.roll(quad, -1))
    }
    inner: list[tuple[Face, int]] = []
    patches: dict[str, list[Face]] = {name: [] for name in PATCH_TYPES}
    at_outlet = np.isclose(mesh.points[:, 0], mesh.points[:, 0].max())
    for (a, b), cell in cell_left_of.items():
        corners = list(dict.fromkeys([back[a], back[b], b, a]))
        if (b, a) in cell_left_of:
            if cell < cell_left_of[b, a]:
                inner.append(((cell, corners), cell_left_of[b, a]))
        elif len(corners) > 2:
            name = "bell" if mesh.on_bell[a] else "outlet" if at_outlet[[a, b]].all() else "stream"
            patches[name].append((cell, corners))
    patches["front"] = [(cell, list(quad)) for cell, quad in enumerate(mesh.quads)]
    patches["back"] = [(cell, list(back[quad[::-1]])) for cell, quad in enumerate(mesh.quads)]
    return sorted(inner, key=lambda pair: (pair[0][0], pair[1])), patches


def write_mesh(mesh: HalfPlane, case: Path) -> None:
    inner, patches = faces_of(mesh)
    faces, boundary = [face for face, _ in inner], []
    for name, members in patches.items():
        extent = f"nFaces {len(members)}; startFace {len(faces)};"
        boundary.append(f"{name} {{ type {PATCH_TYPES[name]}; {extent} }}")
        faces += members
    folder = case / "constant/polyMesh"
    write_list(folder / "points", vectors(revolved(mesh, mesh.points)), "vectorField")
    write_list(
        folder / "faces", [f"{len(ids)}({' '.join(map(str, ids))})" for _, ids in faces], "faceList"
    )
    write_list(folder / "owner", [str(cell) for cell, _ in faces], "labelList")
    write_list(folder / "neighbour", [str(cell) for _, cell in inner], "labelList")
    write_list(folder / "boundary", boundary, "polyBoundaryMesh")


def write_motion(mesh: HalfPlane, case: Path, times: Iterable[float]) -> None:
    ids = np.union1d(np.flatnonzero(mesh.on_bell), back_ids(mesh)[mesh.on_bell])
    stroke = revolved(mesh, mesh.squeeze[:, None] * [0, -1])[ids]
    folder = case / "constant/boundaryData/bell"
    write_list(folder / "points", vectors(revolved(mesh, mesh.points)[ids]))
    for time in times:
        write_list(folder / f"{time:g}/pointDisplacement", vectors(contraction(time) * stroke))
