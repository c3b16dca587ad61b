"""Every cell is fluid all through and nowhere else, and a mesh that folds is reported."""

import itertools

import numpy as np
from paraview import simple
from scipy import ndimage
from scipy.spatial import ConvexHull
from scipy.spatial.transform import Rotation
from support import meshes, sources
from support.harness import DATA, Case, field, run
from support.meshes import CUBE, FACES
from vtkmodules import vtkCommonDataModel as model
from vtkmodules.util.numpy_support import numpy_to_vtk

SQUARE = [-1, 1, -1, 1, 0, 0]
LINEAR_TYPES = {
    "Triangle": model.VTK_TRIANGLE,
    "Quad": model.VTK_QUAD,
    "Tetra": model.VTK_TETRA,
    "Pyramid": model.VTK_PYRAMID,
    "Wedge": model.VTK_WEDGE,
    "Hexahedron": model.VTK_HEXAHEDRON,
}
# Other orders in which a cell's corners may come.
TURNS = {
    "Triangle": [[1, 2, 0], [0, 2, 1]],
    "Quad": [[1, 2, 3, 0], [0, 3, 2, 1]],
    "Tetra": [[1, 2, 3, 0], [0, 2, 1, 3]],
    "Pyramid": [[1, 2, 3, 0, 4]],
    "Wedge": [[1, 2, 0, 4, 5, 3], [3, 4, 5, 0, 1, 2]],
    "Hexahedron": [[1, 2, 3, 0, 5, 6, 7, 4], [0, 4, 5, 1, 3, 7, 6, 2]],
}
FIXED_ORDERS = [
    "QuadraticTriangle",
    "BiQuadraticTriangle",
    "QuadraticQuad",
    "BiQuadraticQuad",
    "QuadraticLinearQuad",
    "QuadraticTetra",
    "QuadraticPyramid",
    "TriQuadraticPyramid",
    "QuadraticWedge",
    "QuadraticLinearWedge",
    "BiQuadraticQuadraticWedge",
    "QuadraticHexahedron",
    "BiQuadraticQuadraticHexahedron",
    "TriQuadraticHexahedron",
]
OUTLINES = {
    "L": [(0, 0), (6, 0), (6, 1), (1, 1), (1, 6), (0, 6)],
    "L about its mean": [(0, 0), (6, 0), (6, 3), (3, 3), (3, 6), (0, 6)],
    "U": [(0, 0), (6, 0), (6, 6), (5, 6), (5, 1), (1, 1), (1, 6), (0, 6)],
    "C": [(0, 0), (3, 0), (6, 0), (6, 2), (5, 2), (5, 1), (1, 1), (1, 5), (6, 5), (6, 6), (0, 6)],
    "dart": [(0, 0), (6, 0), (1, 1), (0, 6)],
}


def saddle(points, _=0):
    """Its FTLE is 1."""
    return points * [1, -1, 0]


def sample(mesh, bounds, resolution=17, flow=saddle, time=0.02):
    source = sources.flowing(mesh, flow)
    return field(source, IntegrationTime=time, SamplingBounds=list(bounds), Resolution=resolution)


class Kind:
    """A type of cell, of one order."""

    def __init__(self, name, order=None, count=None):
        self.name, self.order = name, order
        self.shape = next(shape for shape in LINEAR_TYPES if shape in name.replace("Quadratic", ""))
        self.is_flat = self.shape in ("Triangle", "Quad")
        self.type = getattr(model, "vtk" + name)().GetCellType()
        cell = getattr(model, "vtk" + name.replace("Bezier", "Lagrange"))()
        if order:
            p, q, r = order
            triangle = (p + 1) * (p + 2) // 2
            count = count or {
                "Triangle": triangle,
                "Quad": (p + 1) * (q + 1),
                "Tetra": triangle * (p + 3) // 3,
                "Wedge": triangle * (r + 1),
                "Hexahedron": (p + 1) * (q + 1) * (r + 1),
            }[self.shape]  # fmt: skip
            cell.GetPointIds().SetNumberOfIds(count)
            cell.GetPoints().SetNumberOfPoints(count)
            arguments = {"Quad": (p, q), "Wedge": (p, q, r, count), "Hexahedron": order}
            if self.shape in arguments:
                cell.SetOrder(*arguments[self.shape])
            cell.Initialize()
        self.weights = self.weights_of(cell)
        # Only cells whose edges all have the same nodes can be turned and still match.
        self.is_even = "Linear" not in name and "BiQuadraticQuadraticH" not in name
        self.is_even &= len(set(order or [0])) == 1

    def weights_of(self, cell):
        """Of the corners, in each node of a straight cell."""
        if self.shape == "Pyramid":
            groups = [*"01234", "01", "12", "23", "30", "04", "14", "24", "34"]
            groups += ["0123", "014", "124", "234", "304", "01234"]
            member = np.array([[str(corner) in group for corner in range(5)] for group in groups])
            return (member / member.sum(axis=1, keepdims=True))[: cell.GetNumberOfPoints()]
        linear = getattr(model, "vtk" + self.shape)()
        places = np.reshape(cell.GetParametricCoords(), (-1, 3))
        weights = np.zeros((len(places), linear.GetNumberOfPoints()))
        for place, row in zip(places, weights):
            linear.InterpolateFunctions(np.round(place * 60) / 60, row)
        return weights

    def mesh(self, corners):
        """Straight cells with these corners, which share their nodes."""
        nodes = np.einsum("nc,kcx->knx", self.weights, corners)
        points, ids = np.unique(nodes.reshape(-1, 3).round(12) + 0.0, axis=0, return_inverse=True)
        return meshes.from_cells(points, self.type, ids.reshape(len(corners), -1))

    def with_order(self, mesh):
        if not self.order or self.is_even:
            return mesh
        degrees = np.tile(self.order, (mesh.GetNumberOfCells(), 1))
        return meshes.with_arrays(mesh, on_cells=True, HigherOrderDegrees=degrees)

    def corners(self, cells):
        grid = (
            meshes.image(SQUARE, [cells, cells, 0]) if self.is_flat else meshes.image(CUBE, cells)
        )
        points, ids = meshes.split(grid, LINEAR_TYPES[self.shape])
        return points[ids]

    def bounds(self, half):
        return [-half, half, -half, half, *([0, 0] if self.is_flat else [-half, half])]


def every_kind():
    yield from map(Kind, FIXED_ORDERS)
    for family in ("Lagrange", "Bezier"):
        for shape in ("Triangle", "Quadrilateral", "Tetra", "Wedge", "Hexahedron"):
            yield from (Kind(family + shape, (order,) * 3) for order in (1, 2, 3, 4))
        yield Kind(family + "Quadrilateral", (3, 2, 0))
        yield Kind(family + "Wedge", (2, 2, 3))
        yield Kind(family + "Hexahedron", (3, 1, 2))
    for shape, count in (("Triangle", 7), ("Tetra", 15), ("Wedge", 21)):
        yield Kind("Lagrange" + shape, (2, 2, 2), count)


class HigherOrderCells(Case):
    def test_curved_cells_that_are_turned_at_random_fill_the_cube(self):
        random = np.random.default_rng(0)
        for kind in every_kind():
            corners = kind.corners(2)
            for cell in random.integers(len(corners), size=3 * len(corners) * kind.is_even):
                corners[cell] = corners[cell, random.choice(TURNS[kind.shape])]
            push = random.uniform(0.08, 0.15, 3) * [1, -1, not kind.is_flat]

            def bend(points, push=push):
                return points + np.outer(np.prod(1 - points**2, axis=1), push)

            mesh = kind.with_order(meshes.moved(kind.mesh(corners), bend))
            with self.subTest(kind.name, order=kind.order):
                output = sample(mesh, kind.bounds(0.97), 13)
                self.assert_field(output, 1)
                self.assertFalse(output["LeftDomain"].any())
                self.assert_quiet(output)

    def test_every_node_counts(self):
        for kind in every_kind():
            if len(kind.weights) > 27:
                continue
            # Cells side by side, each of which has velocity at another of its nodes.
            count = len(kind.weights)
            cell = kind.weights @ kind.corners(1)[0]
            points = np.concatenate([np.add(cell, [3 * index, 0, 0]) for index in range(count)])
            mesh = meshes.from_cells(points, kind.type, np.arange(count**2).reshape(count, -1))
            velocity = np.outer(np.eye(count), [1, 1, 0])
            source = sources.steady(meshes.with_arrays(kind.with_order(mesh), velocity=velocity))
            with self.subTest(kind.name, order=kind.order):
                output = field(source, IntegrationTime=0.001, Resolution=12 * count)
                moves = output.valid & (np.abs(output["FTLE"]) > 0.01)
                self.assertEqual(len(set(np.round(output.points[moves, 0] / 3))), count)

    def test_straight_cells_fit_linear_ones(self):
        for kind in map(Kind, FIXED_ORDERS):
            corners = kind.corners(2)
            left = corners[:, :, 0].mean(axis=1) < 0
            blocks = [kind.mesh(corners[left]), Kind(kind.shape).mesh(corners[~left])]
            with self.subTest(kind.name):
                output = sample(blocks, kind.bounds(0.4), 8, lambda p, _: saddle(p + 0.4), 0.3)
                self.assert_field(output, 1)
                self.assertFalse(output["LeftDomain"].any())

    def test_bezier_values_are_control_values(self):
        """The control values 0, 0 and 1 make t^2, which rises by 1/4 and 3/4 in its two halves."""
        kind = Kind("BezierQuadrilateral", (2, 2, 2))
        output = sample(
            kind.mesh(kind.corners(1)),
            [-0.9, 0.9, -0.2, 0.2, 0, 0],
            9,
            lambda p, _: (p > 0.5) * [1.0, 0, 0],
        )
        far = np.abs(output.points[:, 0]) > 0.25
        expected = np.where(output.points[far, 0] < 0, 0.25, 0.75)
        np.testing.assert_allclose(output["FTLE"][far], expected, atol=1e-3)

    def test_rational_bezier_cell_lies_on_its_circles(self):
        kind = Kind("BezierQuadrilateral", (2, 1, 0))
        arc = np.array([[1, 0, 0], [0, 1, 0], [1, 1, 0]])
        points = np.concatenate([arc, 2 * arc])
        mesh = kind.with_order(meshes.from_cells(points, kind.type, [[0, 1, 4, 3, 2, 5]]))
        mesh = meshes.with_arrays(mesh, RationalWeights=np.tile([1, 1, 0.5**0.5], 2))
        output = sample(mesh, [0.01, 2.01, 0.01, 2.01, 0, 0], 50)
        x, y, _ = output.points.T
        # The distance along the normal of the chord from 0 or 90 degrees to 45.
        reach = np.maximum(x, y) + np.minimum(x, y) * np.tan(np.pi / 8)
        self.assert_made(output)
        self.assertFalse(output.valid[(reach < 1) | (reach > 2)].any())
        self.assertTrue(output.valid[(reach > 1.05) & (reach < 1.95)].all())

    def test_cells_that_cannot_be_read_are_refused(self):
        points = np.random.default_rng(0).uniform(size=(300, 3))
        for cell_type, count, keys in (
            (model.VTK_LAGRANGE_PYRAMID, 14, ("type", 74)),
            (model.VTK_BEZIER_PYRAMID, 14, ("type", 81)),
            (model.VTK_LAGRANGE_HEXAHEDRON, 12, (12, "HigherOrderDegrees")),
            (model.VTK_LAGRANGE_TETRAHEDRON, 11, (11, "no order")),
            (model.VTK_BEZIER_TRIANGLE, 7, (7, "no order")),
            (model.VTK_QUADRATIC_WEDGE, 18, (18, 15)),
            (model.VTK_HEXAGONAL_PRISM, 10, (10, 12)),
            (model.VTK_QUADRATIC_POLYGON, 7, (7, "even")),
            (model.VTK_CONVEX_POINT_SET, 300, (300, "Tetrahedralize")),
        ):
            with self.subTest(cell_type=cell_type):
                mesh = meshes.from_cells(points, cell_type, [range(count)])
                self.assert_refused(sample(mesh, CUBE), *keys)
        mesh = meshes.from_cells(points, model.VTK_LAGRANGE_HEXAHEDRON, [range(27)])
        mesh = meshes.with_arrays(mesh, on_cells=True, HigherOrderDegrees=[[3, 2, 2]])
        self.assert_refused(sample(mesh, CUBE), 27, "HigherOrderDegrees")


def is_within(outline, points):
    """By the parity of the edges that a ray crosses."""
    x, y = points[:, :2].T
    inside = np.zeros(len(points), bool)
    for (ax, ay), (bx, by) in zip(outline, np.roll(outline, 1, axis=0)):
        inside ^= ((ay > y) != (by > y)) & (
            ((x - ax) * (by - ay) < (y - ay) * (bx - ax)) == (by > ay)
        )
    return inside


def raised(outline, *levels):
    return np.array([[x, y, z] for z in levels for x, y in outline], float)


def prism_faces(count):
    around = np.arange(count)
    sides = [[a, b, b + count, a + count] for a, b in zip(around, np.roll(around, -1))]
    return [around[::-1], around + count, *np.array(sides)]


def shuffled(faces, random):
    """The same faces, from other corners and some of them backwards."""
    return [np.roll(face, random.integers(9))[:: random.choice([1, -1])] for face in faces]


def random_outline(random, count):
    angles = (np.arange(count) + random.uniform(0, 0.8, count)) * 2 * np.pi / count
    radii = random.uniform(0.3, 3, count)
    return 3 + np.column_stack([radii * np.cos(angles), radii * np.sin(angles)])


def faces_around(grid, chosen):
    """The outer faces of some of a grid's boxes."""
    faces = meshes.boxes(grid)[chosen.ravel()][:, FACES].reshape(-1, 4)
    _, first, counts = np.unique(np.sort(faces), axis=0, return_index=True, return_counts=True)
    return faces[first[counts == 1]]


class ConcaveCells(Case):
    # No sampling node falls on an edge of the outlines.
    FLAT_BOUNDS = (-0.213, 6.187, -0.171, 6.229, 0, 0)
    BOUNDS = (*FLAT_BOUNDS[:4], -0.3, 2.3)

    def assert_fills(self, mesh, bounds, holds):
        output = sample(mesh, bounds, 32, time=0.001)
        self.assert_made(output)
        self.assertNotIn("overlap", output.log)
        inside = holds(output.points)
        # A node needs a neighbour along each axis to have a value.
        cube = inside.reshape(output.data.GetDimensions()[::-1]).squeeze()
        core = ndimage.binary_erosion(cube).ravel()
        self.assertGreater(core.sum(), 0)
        self.assertFalse(output.valid[~inside].any(), "Fluid outside the cell")
        self.assertTrue(output.valid[core].all(), "No fluid inside the cell")
        # Nearer the walls, particles leave or slide.
        deep = ndimage.binary_erosion(cube, iterations=2).ravel()
        np.testing.assert_allclose(output["FTLE"][deep], 1, atol=1e-3)

    def outlines(self, random):
        return OUTLINES | {count: random_outline(random, count) for count in (5, 6, 9, 14, 30)}

    def test_polygons(self):
        for name, outline in self.outlines(np.random.default_rng(0)).items():
            count = len(outline)
            points = raised(outline, 0)
            points = np.concatenate([points, (points + np.roll(points, -1, axis=0)) / 2])
            cells = {
                model.VTK_POLYGON: range(count)[::-1],
                model.VTK_QUADRATIC_POLYGON: range(2 * count),
            } | ({model.VTK_QUAD: range(4)} if count == 4 else {})
            for cell_type, ids in cells.items():
                with self.subTest(name, cell_type=cell_type):
                    mesh = meshes.from_cells(points, cell_type, [ids])
                    self.assert_fills(mesh, self.FLAT_BOUNDS, lambda p, o=outline: is_within(o, p))

    def test_prisms_whose_faces_turn_either_way(self):
        random = np.random.default_rng(1)
        for name, outline in self.outlines(random).items():
            count, points = len(outline), raised(outline, 0, 2)
            cells = {
                "polyhedron": meshes.from_faces(points, [shuffled(prism_faces(count), random)])
            }
            if count in (5, 6):
                cell_type = model.VTK_PENTAGONAL_PRISM + count - 5
                cells["prism"] = meshes.from_cells(points, cell_type, [range(2 * count)])

            def holds(points, outline=outline):
                return is_within(outline, points) & (np.abs(points[:, 2] - 1) < 1)

            for kind, mesh in cells.items():
                with self.subTest(name, kind=kind):
                    self.assert_fills(mesh, self.BOUNDS, holds)

    def test_thin_tilted_prisms_stored_as_floats(self):
        random = np.random.default_rng(4)
        for name, outline in self.outlines(random).items():
            turn = Rotation.from_rotvec(random.normal(size=3))
            points = 50 + turn.apply(raised(outline, 0, 0.8))
            mesh = meshes.from_faces(points, [shuffled(prism_faces(len(outline)), random)])
            mesh.GetPoints().SetData(numpy_to_vtk(points.astype("f4"), deep=True))
            source = sources.flowing(mesh, lambda p, _: saddle(p - 50))

            def holds(points, outline=outline):
                return is_within(outline, points) & (np.abs(points[:, 2] - 0.4) < 0.4)

            with self.subTest(name):
                output = field(source, IntegrationTime=0.001, Resolution=48)
                self.assert_made(output)
                self.assertNotIn("overlap", output.log)
                upright = turn.inv().apply(output.points - 50)
                inside = holds(upright)
                core = ndimage.binary_erosion(inside.reshape(output.data.GetDimensions()[::-1]))
                # Floats near 50 are 4e-6 apart, and particles may start a few of those outside.
                stray = upright[output.valid & ~inside]
                nudged = (stray[:, None] + 2e-5 * (2 * meshes.CORNERS - 1)).reshape(-1, 3)
                self.assertTrue(holds(nudged).reshape(-1, 8).any(axis=1).all())
                self.assertTrue(core.any() and output.valid[core.ravel()].all())

    def test_rings_hollows_and_random_lumps_of_boxes(self):
        grid = meshes.image([0, 6] * 3, 3)
        ring, hollow = np.ones((2, 3, 3, 3), bool)
        ring[:, 1, 1] = hollow[1, 1, 1] = False
        lumps = [ring, hollow]
        random = np.random.default_rng(2)
        for _ in range(6):
            labels, _ = ndimage.label(random.uniform(size=(3, 3, 3)) < 0.6)
            lumps.append(labels == np.bincount(labels[labels > 0]).argmax())
        for index, lump in enumerate(lumps):

            def holds(points, lump=lump):
                return np.pad(lump, 1)[tuple(np.floor(points[:, ::-1] / 2).astype(int).T + 1)]

            with self.subTest(index):
                mesh = meshes.from_faces(meshes.positions(grid), [faces_around(grid, lump)])
                self.assert_fills(mesh, (*self.FLAT_BOUNDS[:4], -0.19, 6.21), holds)

    def test_concave_cells_with_warped_faces_fit_their_neighbours(self):
        grid = meshes.image(CUBE, 5)
        for seed in range(4):
            random = np.random.default_rng(seed)
            points = meshes.positions(grid)
            points += (np.abs(points) < 0.9) * random.uniform(-0.05, 0.05, points.shape)
            chosen = np.zeros((5, 5, 5), bool)
            chosen[2, 1, 1:4] = chosen[2, 1:4, 1] = True
            chosen[2, 1:4, 3] = seed % 2  # An L, or a U.
            others = meshes.boxes(grid)[~chosen.ravel()]
            mesh = meshes.from_faces(points, [shuffled(faces_around(grid, chosen), random)])
            with self.subTest(seed=seed):
                blocks = [mesh, meshes.from_cells(points, model.VTK_HEXAHEDRON, others)]
                output = sample(blocks, [-0.7, 0.7] * 3, 24, time=0.2)
                self.assert_field(output, 1)
                self.assertFalse(output["LeftDomain"].any())
                self.assert_quiet(output)

    def test_convex_point_sets_fill_their_hulls(self):
        random = np.random.default_rng(3)
        clouds = [random.uniform(0, 6, (count, 3)) for count in (6, 12, 40)]
        lattice = meshes.positions(meshes.image([-1.7, 1.7] * 3, 2))
        clouds.append(3 + Rotation.from_rotvec([0.3, 0.5, 0.1]).apply(random.permutation(lattice)))
        for points in clouds:
            planes = ConvexHull(points).equations
            with self.subTest(count=len(points)):
                self.assert_fills(
                    meshes.from_cells(points, model.VTK_CONVEX_POINT_SET, [range(len(points))]),
                    [0, 6] * 3,
                    lambda p, planes=planes: (p @ planes[:, :3].T + planes[:, 3]).max(axis=1) < 0,
                )

    def test_cells_without_an_inside_are_refused(self):
        tangle = [(0, 0), (6, 6), (6, 0), (3, -1), (0, 5)]
        polygon = meshes.from_cells(raised(tangle, 0), model.VTK_POLYGON, [range(5)])
        self.assert_refused(sample(polygon, self.FLAT_BOUNDS), "Cell 0", "edges cross")
        prism = meshes.from_faces(raised(tangle, 0, 2), [prism_faces(5)])
        self.assert_refused(sample(prism, self.BOUNDS), "Cell 0", "pass through")
        box = meshes.from_faces(meshes.CORNERS, [FACES[1:]])
        self.assert_refused(sample(box, self.BOUNDS), "Cell 0", "hole")


def as_cells(grid, random):
    """Every unstructured form of a grid, with half of the cells turning the other way."""
    is_flat = meshes.dimensions(grid)[2] == 1
    for shape in ("Triangle", "Quad") if is_flat else ("Tetra", "Wedge", "Hexahedron"):
        points, cells = meshes.split(grid, LINEAR_TYPES[shape])
        turned = random.uniform(size=len(cells)) < 0.5
        cells[turned] = cells[turned][:, TURNS[shape][1]]
        yield meshes.from_cells(points, LINEAR_TYPES[shape], cells)


class ClippedMeshes(Case):
    """Clip leaves slivers and crumbs, and inverts a few of them."""

    def clipped(self, mesh, origin, normal):
        clip = simple.Clip(Input=sources.flowing(mesh, lambda p, t: saddle(p, t) + 0.1))
        clip.ClipType.Origin, clip.ClipType.Normal = origin, normal
        return clip

    def dense(self, source):
        box = [-0.6, -0.4] * 3
        return field(source, IntegrationTime=0.3, SamplingBounds=box, Resolution=2)

    def test_slivers_along_a_layer_of_nodes_do_not_set_the_step(self):
        grid = meshes.image(CUBE, 8)
        noise = np.random.default_rng(0).normal(size=(9**3, 3))
        for size in (1e-17, 1e-12, 1e-7):
            with self.subTest(size):
                mesh = meshes.moved(grid, lambda p, s=size: p + s * noise)
                whole = self.dense(self.clipped(mesh, [0, 0, 2], [0, 0, 1]))
                half = self.dense(self.clipped(mesh, [0, 0, 0], [0, 0, 1]))
                self.assert_quiet(half)
                self.assert_field(half, whole["FTLE"], 1e-4)
                self.assertGreater(half.report("StepSize"), whole.report("StepSize") / 4)

    def test_inverted_crumbs_are_no_fold(self):
        def shell(points):
            """Thin, curved and warped, as the layers on a wall are."""
            rays = points * [1, 1, 0] + [0, 0, 1]
            return rays / np.linalg.norm(rays, axis=1)[:, None] * (1 + 0.002 * points[:, [2]])

        random = np.random.default_rng(1)
        mesh = meshes.moved(meshes.image(CUBE, [16, 16, 12]), shell)
        for case in range(6):
            with self.subTest(case):
                clip = self.clipped(mesh, [0, 0, 0.9], [*0.3 * random.normal(size=2), 1])
                output = field(clip, IntegrationTime=0.001, Resolution=24)
                self.assert_made(output)
                self.assertNotIn("overlap", output.log)


class FoldedMeshes(Case):
    def grid(self, *counts):
        return meshes.image(SQUARE if counts[2] == 1 else CUBE, np.subtract(counts, 1))

    def outcome(self, mesh):
        return field(sources.flowing(mesh, saddle), IntegrationTime=0.01, Resolution=4)

    def test_swapped_counts(self):
        for counts in ((21, 13, 1), (20, 10, 1), (201, 130, 1), (7, 5, 4), (8, 4, 2)):
            points = meshes.positions(self.grid(*counts))
            axes = 2 if counts[2] == 1 else 3
            for order in list(itertools.permutations(counts[:axes]))[1:]:
                with self.subTest(counts=counts, given=order):
                    output = self.outcome(meshes.curvilinear(points, order + counts[axes:]))
                    self.assert_warned(output, "Cells overlap", "swapped")

    def test_scalars_are_warned_of_too(self):
        points = meshes.positions(self.grid(21, 13, 1))
        grid = meshes.with_arrays(meshes.curvilinear(points, (13, 21, 1)), s=-(points[:, 0] ** 2))
        self.assert_warned(run("ScalarRidges", sources.steady(grid), Resolution=16), "overlap")

    def test_folds_in_any_form(self):
        random = np.random.default_rng(0)
        for counts in ((13, 9, 1), (9, 7, 4), (131, 70, 1)):
            grid = self.grid(*counts)
            creased = meshes.moved(grid, lambda p: p - 1.7 * np.maximum(p - 0.5, 0) * [1, 0, 0])
            swapped = meshes.curvilinear(meshes.positions(grid), np.array(counts)[[1, 0, 2]])
            for name, folded in {"creased": creased, "swapped": swapped}.items():
                for mesh in (folded, *as_cells(folded, random)):
                    with self.subTest(name, counts=counts, cell_type=mesh.GetCellType(0)):
                        self.assert_warned(self.outcome(mesh), "Cells overlap")

    def test_sound_meshes_raise_no_alarm(self):
        random = np.random.default_rng(1)

        def ring(points, inner):
            angle, radius = np.pi * points[:, 0], inner + (1 + points[:, 1]) ** 4
            return np.column_stack([radius * np.cos(angle), radius * np.sin(angle), points[:, 2]])

        moves = {
            "left-handed": lambda p: p * [1, -1, 1],
            "O-grid with a thin wall layer": lambda p: ring(p, 1),
            "collapsed on its axis": lambda p: ring(p, 0),
            "collapsed layers": lambda p: np.maximum(p, [-1, 0.3, -1]),
            "sheared": lambda p: p + 50 * p[:, [1]] * [1, 0, 0],
            "jittered": lambda p: p + random.uniform(-0.02, 0.02, p.shape) * [1, 1, 0],
        }
        for counts, (name, move) in itertools.product(((17, 12, 1), (17, 12, 3)), moves.items()):
            grid = meshes.moved(self.grid(*counts), move)
            for mesh in (grid, *as_cells(grid, random)):
                with self.subTest(name, counts=counts, cell_type=mesh.GetCellType(0)):
                    output = self.outcome(mesh)
                    self.assert_made(output)
                    self.assertNotIn("overlap", output.log)

    def test_jellyfish_raises_no_alarm(self):
        source = sources.opened(DATA / "Jellyfish/jellyfish.pvd")
        output = field(source, 0.5, Geometry="Axisymmetric", IntegrationTime=0.1, Resolution=8)
        self.assert_made(output)
        self.assert_quiet(output)
