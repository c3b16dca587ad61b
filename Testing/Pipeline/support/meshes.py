"""VTK meshes of every kind, made from boxes."""

import numpy as np
from vtkmodules import vtkCommonDataModel as model
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkIdList, vtkPoints

CUBE = [-1, 1] * 3
# A hexahedron's corners, and its faces, anticlockwise from outside: -x, +x, -y, +y, -z, +z.
CORNERS = np.array([[x, y, z] for z in (0, 1) for x, y in ((0, 0), (1, 0), (1, 1), (0, 1))])
FACES = np.array(
    [[0, 4, 7, 3], [1, 2, 6, 5], [0, 1, 5, 4], [3, 7, 6, 2], [0, 3, 2, 1], [4, 5, 6, 7]]
)
# How each type of cell fills one box. Corner 8 is the box's centre.
SPLITS = {
    model.VTK_HEXAHEDRON: [range(8)],
    model.VTK_VOXEL: [[0, 1, 3, 2, 4, 5, 7, 6]],
    model.VTK_TETRA: [[0, a, b, 6] for a, b in ((1, 2), (2, 3), (3, 7), (7, 4), (4, 5), (5, 1))],
    model.VTK_WEDGE: [[0, 2, 1, 4, 6, 5], [0, 3, 2, 4, 7, 6]],
    model.VTK_PYRAMID: [[*face[::-1], 8] for face in FACES],
    model.VTK_QUAD: [range(4)],
    model.VTK_PIXEL: [[0, 1, 3, 2]],
    model.VTK_POLYGON: [range(4)],
    model.VTK_TRIANGLE: [[0, 1, 2], [0, 2, 3]],
    model.VTK_TRIANGLE_STRIP: [[0, 1, 3, 2]],
}


def image(bounds, cells):
    """An axis with no cells is flat."""
    grid = model.vtkImageData()
    cells = np.broadcast_to(cells, 3)
    grid.SetDimensions(*map(int, cells + 1))
    grid.SetOrigin(bounds[::2])
    sides = np.subtract(bounds[1::2], bounds[::2])
    grid.SetSpacing([side / count if count else 1 for side, count in zip(sides, cells)])
    return grid


def rectilinear(*axes):
    grid = model.vtkRectilinearGrid()
    grid.SetDimensions(*map(len, axes))
    for name, axis in zip("XYZ", axes):
        getattr(grid, f"Set{name}Coordinates")(numpy_to_vtk(np.array(axis, float), deep=True))
    return grid


def dimensions(grid):
    """In newer VTKs, a curvilinear grid's GetDimensions returns nothing."""
    extent = grid.GetExtent()
    return tuple(high - low + 1 for low, high in zip(extent[::2], extent[1::2]))


def positions(mesh):
    if not mesh.GetNumberOfPoints():
        return np.zeros((0, 3))
    if mesh.IsA("vtkPointSet"):
        return np.array(vtk_to_numpy(mesh.GetPoints().GetData()), float)
    indices = np.indices(dimensions(mesh)[::-1]).reshape(3, -1)[::-1]
    if mesh.IsA("vtkRectilinearGrid"):
        axes = (mesh.GetXCoordinates(), mesh.GetYCoordinates(), mesh.GetZCoordinates())
        return np.column_stack([vtk_to_numpy(axis)[i] for axis, i in zip(axes, indices)])
    turn = np.reshape(mesh.GetDirectionMatrix().GetData(), (3, 3))
    return ((indices.T + mesh.GetExtent()[::2]) * mesh.GetSpacing()) @ turn.T + mesh.GetOrigin()


def placed(mesh, points):
    holder = vtkPoints()
    holder.SetData(numpy_to_vtk(np.ascontiguousarray(points, float), deep=True))
    mesh.SetPoints(holder)
    return mesh


def moved(mesh, move):
    """A copy with its points elsewhere; an image becomes a curvilinear grid."""
    if mesh.IsA("vtkPointSet"):
        copy = mesh.NewInstance()
        copy.CopyStructure(mesh)
    else:
        copy = model.vtkStructuredGrid()
        copy.SetDimensions(dimensions(mesh))
    return placed(copy, move(positions(mesh)))


def boxes(grid):
    """The point ids at the corners of each cell of a structured grid, flat in z or not."""
    nx, ny, nz = dimensions(grid)
    first = np.arange(nx * ny * nz).reshape(nz, ny, nx)[: max(nz - 1, 1), :-1, :-1]
    return first.reshape(-1, 1) + CORNERS[: 8 if nz > 1 else 4] @ [1, nx, nx * ny]


def centres(grid):
    return positions(grid)[boxes(grid)].mean(axis=1)


def from_cells(points, cell_type, cells, container=model.vtkUnstructuredGrid):
    mesh = placed(container(), points)
    mesh.Allocate(len(cells))
    for ids in np.asarray(cells).tolist():
        mesh.InsertNextCell(cell_type, len(ids), ids)
    return mesh


def cloud(points):
    ids = np.arange(len(points))[:, None]
    return from_cells(points, model.VTK_VERTEX, ids, model.vtkPolyData)


def polyline(points, closed=False):
    ids = [[*range(len(points)), *[0] * closed]]
    return from_cells(points, model.VTK_POLY_LINE, ids, model.vtkPolyData)


def ring(centre, radius, sides=32):
    angles = np.linspace(0, 2 * np.pi, sides, endpoint=False)
    around = np.column_stack([np.cos(angles), np.sin(angles), 0 * angles])
    return polyline(centre + radius * around, closed=True)


def split(grid, cell_type):
    """The points and cells that fill a structured grid with one type of cell."""
    points, ids = positions(grid), boxes(grid)
    if cell_type == model.VTK_PYRAMID:
        ids = np.column_stack([ids, len(points) + np.arange(len(ids))])
        points = np.concatenate([points, centres(grid)])
    return points, np.concatenate([ids[:, list(part)] for part in SPLITS[cell_type]])


def unstructured(grid, cell_type, container=model.vtkUnstructuredGrid):
    points, cells = split(grid, cell_type)
    return from_cells(points, cell_type, cells, container)


def tetrahedra(grid):
    return unstructured(grid, model.VTK_TETRA)


def from_faces(points, cells):
    """Polyhedra, each given as a list of faces."""
    mesh = placed(model.vtkUnstructuredGrid(), points)
    mesh.Allocate(len(cells))
    for faces in cells:
        stream = vtkIdList()
        for number in [len(faces), *(n for face in faces for n in (len(face), *face))]:
            stream.InsertNextId(number)
        mesh.InsertNextCell(model.VTK_POLYHEDRON, stream)
    return mesh


def polyhedra(grid):
    return from_faces(positions(grid), boxes(grid)[:, FACES])


def curvilinear(points, counts):
    grid = model.vtkStructuredGrid()
    grid.SetDimensions(*counts)
    return placed(grid, points)


def quadratic(grid, cell_type):
    """Linear cells with a node added on each edge."""
    quadratic_type, edges = {
        model.VTK_TETRA: (model.VTK_QUADRATIC_TETRA, "01 12 20 03 13 23"),
        model.VTK_HEXAHEDRON: (
            model.VTK_QUADRATIC_HEXAHEDRON,
            "01 12 23 30 45 56 67 74 04 15 26 37",
        ),
        model.VTK_TRIANGLE: (model.VTK_QUADRATIC_TRIANGLE, "01 12 20"),
    }[cell_type]
    points, cells = split(grid, cell_type)
    ends = np.sort(cells[:, [[int(a), int(b)] for a, b in edges.split()]], axis=-1)
    distinct, middle = np.unique(ends.reshape(-1, 2), axis=0, return_inverse=True)
    cells = np.column_stack([cells, len(points) + middle.reshape(len(cells), -1)])
    return from_cells(
        np.concatenate([points, points[distinct].mean(axis=1)]), quadratic_type, cells
    )


def with_arrays(mesh, on_cells=False, **arrays):
    """A shallow copy that has these arrays too."""
    copy = mesh.NewInstance()
    copy.ShallowCopy(mesh)
    for name, values in arrays.items():
        array = numpy_to_vtk(np.ascontiguousarray(values), deep=True)
        array.SetName(name)
        (copy.GetCellData() if on_cells else copy.GetPointData()).AddArray(array)
    return copy


def sampled(mesh, flow, time=0.0):
    """A mesh, or a list of blocks, with a flow's velocity on its points."""
    if isinstance(mesh, list):
        return multiblock([sampled(block, flow, time) for block in mesh])
    return with_arrays(mesh, velocity=flow(positions(mesh), time))


def multiblock(blocks):
    whole = model.vtkMultiBlockDataSet()
    for index, block in enumerate(blocks):
        whole.SetBlock(index, block)
    return whole


def collection(blocks):
    whole = model.vtkPartitionedDataSetCollection()
    for index, block in enumerate(blocks):
        whole.SetPartition(index // 2, index % 2, block)
    return whole


def slabs(bounds, cells, count):
    """Images side by side along x, which share the points between them."""
    cuts = np.linspace(bounds[0], bounds[1], count + 1)
    each = [cells[0] // count, *cells[1:]]
    return [image([low, high, *bounds[2:]], each) for low, high in zip(cuts, cuts[1:])]


def amr(coarse_flow, fine_flow, time=0.0):
    """The cube in 8 cells a side, with [-0.5, 0.5] along each axis refined."""
    whole = model.vtkOverlappingAMR()
    whole.Initialize(2, [1, 1])
    whole.SetOrigin([-1.0] * 3)
    whole.SetGridDescription(model.VTK_XYZ_GRID)
    for level, (half, first, flow) in enumerate([(1, 0, coarse_flow), (0.5, 4, fine_flow)]):
        grid = model.vtkUniformGrid()
        grid.ShallowCopy(sampled(image([-half, half] * 3, 8), flow, time))
        whole.SetSpacing(level, grid.GetSpacing())
        whole.SetAMRBox(level, 0, model.vtkAMRBox([first] * 3, [first + 7] * 3))
        whole.SetDataSet(level, 0, grid)
    return whole
