"""Writes small OpenFOAM cases, so that tests go through ParaView's reader without OpenFOAM."""

import numpy as np

from support import meshes

SIDES = ("left", "right", "bottom", "top", "back", "front")


def write(path, kind, body):
    path.parent.mkdir(parents=True, exist_ok=True)
    header = f"version 2.0;\nformat ascii;\nclass {kind};\nobject {path.name};"
    path.write_text(f"FoamFile\n{{\n{header}\n}}\n{body}\n")


def listed(items):
    return "\n".join([str(len(items)), "(", *map(str, items), ")"])


def vectors(rows):
    return listed([f"({x:.17g} {y:.17g} {z:.17g})" for x, y, z in rows])


def write_case(folder, grid, flow, times, **patch_types):
    """A structured grid's hexahedra. Each side is a patch, of type `patch` unless named.

    Points that coincide, as on a wedge's axis, are merged, and faces without area dropped.
    """
    points, merged = np.unique(meshes.positions(grid) + 0.0, axis=0, return_inverse=True)
    cells = merged.ravel()[meshes.boxes(grid)]
    unpaired, inner = {}, []
    for cell, ids in enumerate(cells):
        for side, corners in zip(SIDES, ids[meshes.FACES]):
            face = list(dict.fromkeys(corners))
            if (key := frozenset(face)) in unpaired:
                owner, _, seen = unpaired.pop(key)
                inner.append((owner, cell, seen))
            elif len(face) > 2:
                unpaired[key] = (cell, side, face)
    inner.sort()
    owned, patches, patch_points = [(owner, face) for owner, _, face in inner], [], {}
    for name in SIDES:
        members = [(cell, face) for cell, side, face in unpaired.values() if side == name]
        if members:
            extent = f"nFaces {len(members)}; startFace {len(owned)};"
            patches.append(f"{name} {{ type {patch_types.get(name, 'patch')}; {extent} }}")
            patch_points[name] = np.array([points[face].mean(axis=0) for _, face in members])
            owned += members

    mesh = folder / "constant/polyMesh"
    faces = [f"{len(face)}({' '.join(map(str, face))})" for _, face in owned]
    write(mesh / "points", "vectorField", vectors(points))
    write(mesh / "faces", "faceList", listed(faces))
    write(mesh / "owner", "labelList", listed([owner for owner, _ in owned]))
    write(mesh / "neighbour", "labelList", listed([neighbour for _, neighbour, _ in inner]))
    write(mesh / "boundary", "polyBoundaryMesh", listed(patches))

    def values(places, time):
        return f"nonuniform List<vector> {vectors(flow(places, time))};"

    for time in times:
        conditions = [
            f"{name} {{ type {patch_types[name]}; }}"
            if patch_types.get(name) in ("empty", "wedge")
            else f"{name} {{ type calculated; value {values(places, time)} }}"
            for name, places in patch_points.items()
        ]
        inside = values(points[cells].mean(axis=1), time)
        body = ["dimensions [0 1 -1 0 0 0 0];", f"internalField {inside}", "boundaryField {"]
        write(folder / f"{time:g}/U", "volVectorField", "\n".join([*body, *conditions, "}"]))
    return marked(folder)


def write_decomposed_case(folder, grids, flow, times):
    """One processor folder for each of the grids, which lie side by side along x."""
    for index, grid in enumerate(grids):
        shared = ["left"] * (index > 0) + ["right"] * (index + 1 < len(grids))
        patch_types = dict.fromkeys(shared, "processor")
        write_case(folder / f"processor{index}", grid, flow, times, **patch_types)
    return marked(folder)


def marked(folder):
    (folder / "case.foam").touch()
    return folder / "case.foam"
