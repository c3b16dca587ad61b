"""One flow gives one answer, whatever mesh and arrays carry it."""

import numpy as np
from paraview import simple
from scipy.integrate import solve_ivp
from scipy.spatial.transform import Rotation
from support import flows, foam, meshes, sources
from support.flows import SADDLE_TIMES, SADDLE_WINDOW
from support.harness import Case, create, execute, field, memory_bytes
from support.meshes import CUBE
from support.sources import GYRE_BOX
from vtkmodules import vtkCommonDataModel as model

DUPLICATE_CELL = model.vtkDataSetAttributes.DUPLICATECELL


def jittered(grid, random):
    """The inner nodes are moved by up to a sixth of a cell, so that faces are warped."""
    reach = np.array(grid.GetSpacing()) / 6

    def move(points):
        inner = (points > points.min(axis=0)) & (points < points.max(axis=0))
        return points + inner * random.uniform(-reach, reach, points.shape)

    return meshes.moved(grid, move)


def uneven_axis(random):
    axis = np.concatenate([[-1], np.linspace(-0.6, 0.6, 4) + random.uniform(-0.1, 0.1, 4), [1]])
    return axis[:: random.choice([1, -1])]


def oriented_image(random):
    grid = meshes.image([0, 4] * 3, 5)
    grid.SetExtent(-7, -2, 0, 5, 3, 8)
    grid.SetDirectionMatrix(Rotation.from_quat(random.normal(size=4)).as_matrix().ravel())
    grid.SetOrigin(-meshes.positions(grid).mean(axis=0))
    return grid


def solid_meshes(random):
    grid = meshes.image(CUBE, [6, 5, 4])
    bent = jittered(grid, random)
    left, middle, right = meshes.slabs(CUBE, [6, 5, 4], 3)
    return {
        "image": grid,
        "oriented image": oriented_image(random),
        "rectilinear": meshes.rectilinear(*(uneven_axis(random) for _ in range(3))),
        "curvilinear": bent,
        "left-handed curvilinear": meshes.moved(bent, lambda p: p * [1, -1, 1]),
        "voxels": meshes.unstructured(grid, model.VTK_VOXEL),
        "hexahedra": meshes.unstructured(bent, model.VTK_HEXAHEDRON),
        "tetrahedra": meshes.tetrahedra(bent),
        "wedges": meshes.unstructured(bent, model.VTK_WEDGE),
        "pyramids": meshes.unstructured(bent, model.VTK_PYRAMID),
        "polyhedra": meshes.polyhedra(bent),
        "quadratic tetrahedra": meshes.quadratic(bent, model.VTK_TETRA),
        "quadratic hexahedra": meshes.quadratic(bent, model.VTK_HEXAHEDRON),
        "images side by side": meshes.slabs(CUBE, [8, 3, 3], 4),
        "mixed blocks": [meshes.tetrahedra(left), middle, meshes.polyhedra(right)],
        "blocks that do not match": [
            meshes.unstructured(meshes.image([-1, 0.1, -1, 1, -1, 1], 3), model.VTK_WEDGE),
            meshes.tetrahedra(meshes.image([0.1, 1, -1, 1, -1, 1], 4)),
        ],
    }


def flat_meshes(random):
    grid = meshes.image([-1, 1, -1, 1, 0, 0], [6, 5, 0])
    bent = jittered(grid, random)
    return {
        "image": grid,
        "rectilinear": meshes.rectilinear(uneven_axis(random), uneven_axis(random), [0]),
        "curvilinear": bent,
        "pixels": meshes.unstructured(grid, model.VTK_PIXEL),
        "triangles": meshes.unstructured(bent, model.VTK_TRIANGLE),
        "quadrilaterals": meshes.unstructured(bent, model.VTK_QUAD),
        "quadratic triangles": meshes.quadratic(bent, model.VTK_TRIANGLE),
        "polydata polygons": meshes.unstructured(bent, model.VTK_POLYGON, model.vtkPolyData),
        "polydata strips": meshes.unstructured(bent, model.VTK_TRIANGLE_STRIP, model.vtkPolyData),
    }


class RandomLinearFlow:
    """u = (A + B t) x + c, with a window in either direction that stays within the cube."""

    def __init__(self, random, dimensions):
        self.dimensions = dimensions
        used = np.arange(3) < dimensions
        self.a, self.b = random.uniform(-0.25, 0.25, (2, 3, 3)) * np.outer(used, used)
        self.b /= 2
        self.drift = random.uniform(-0.15, 0.15, 3) * used
        self.start, self.end = random.permutation(
            [random.uniform(0, 0.4), random.uniform(1.2, 1.6)]
        )
        self.properties = {
            "IntegrationTime": abs(self.end - self.start),
            "Direction": "Forward" if self.end > self.start else "Backward",
            "SamplingBounds": list(np.outer(used, [-0.3, 0.3]).ravel()),
            "Resolution": 5,
        }

    def __call__(self, points, time):
        return points @ (self.a + self.b * time).T + self.drift

    def ftle(self):
        def rate(time, gradient):
            return ((self.a + self.b * time) @ gradient.reshape(3, 3)).ravel()

        solution = solve_ivp(
            rate, (self.start, self.end), np.eye(3).ravel(), rtol=1e-10, atol=1e-12
        )
        gradient = solution.y[:, -1].reshape(3, 3)[: self.dimensions, : self.dimensions]
        return flows.ftle_of(gradient, abs(self.end - self.start))


class EveryKindOfMesh(Case):
    def assert_exact(self, source, flow):
        output = field(source, flow.start, **flow.properties)
        self.assert_made(output)
        self.assertTrue(output.valid.all())
        self.assertFalse(output["LeftDomain"].any())
        np.testing.assert_allclose(output["FTLE"], flow.ftle(), rtol=0, atol=1e-4)

    def test_one_random_linear_flow_gives_one_answer(self):
        for seed in range(4):
            random = np.random.default_rng(seed)
            for dimensions, kinds in ((3, solid_meshes), (2, flat_meshes)):
                flow = RandomLinearFlow(random, dimensions)
                for name, mesh in kinds(random).items():
                    with self.subTest(name, seed=seed, dimensions=dimensions):
                        self.assert_exact(sources.flowing(mesh, flow, SADDLE_TIMES), flow)

    def test_collections_and_changing_meshes_give_it_too(self):
        grid, parts = meshes.image(CUBE, 5), meshes.slabs(CUBE, [6, 3, 3], 3)
        for seed in range(4, 7):
            random = np.random.default_rng(seed)
            flow = RandomLinearFlow(random, 3)

            def blocks(time, flow=flow):
                return [meshes.sampled(part, flow, time) for part in parts]

            def remeshed(time, flow=flow):
                cells = 3 + SADDLE_TIMES.index(time) % 3
                cell_type = model.VTK_WEDGE if cells == 4 else model.VTK_TETRA
                return meshes.sampled(
                    meshes.unstructured(meshes.image(CUBE, cells), cell_type), flow, time
                )

            def turned(time, flow=flow):
                turn = Rotation.from_rotvec([0, 0, 2.5 * time])
                mesh = meshes.moved(meshes.tetrahedra(grid), lambda p: turn.apply(1.2 * p))
                return meshes.sampled(mesh, flow, time)

            for name, snapshot in {
                "partitioned collection": lambda t: meshes.collection(blocks(t)),
                "nested blocks with gaps": lambda t: meshes.multiblock(
                    [None, meshes.multiblock(blocks(t)), model.vtkUnstructuredGrid()]
                ),
                "AMR": lambda t, flow=flow: meshes.amr(flow, flow, t),
                "remeshed": remeshed,
                "turning fast": turned,
            }.items():
                with self.subTest(name, seed=seed):
                    self.assert_exact(sources.series(snapshot, SADDLE_TIMES), flow)


class UntidyMeshes(Case):
    def assert_saddle(self, source, **properties):
        output = field(source, 0.2, **SADDLE_WINDOW | properties)
        self.assert_field(output, 0.39)
        self.assertFalse(output["LeftDomain"].any())

    def test_inverted_and_flat_tetrahedra_and_duplicated_points(self):
        points, cells = meshes.split(meshes.image(GYRE_BOX, [8, 4, 3]), model.VTK_TETRA)
        inverted = cells.copy()
        inverted[::2, :2] = cells[::2, 1::-1]
        options = {"IntegrationTime": 4, "StepSize": 0.1, "Resolution": 9}

        def ftle(mesh):
            return field(sources.flowing(mesh, flows.twisted_gyre), **options)

        def mesh_of(cells, points=points):
            return meshes.from_cells(points, model.VTK_TETRA, cells)

        clean = ftle(mesh_of(cells))["FTLE"]
        left = points[cells].mean(axis=1)[:, 0] < 1
        for name, mesh in {
            "inverted": mesh_of(inverted),
            "without volume": mesh_of(
                np.concatenate([cells[::5, [0, 1, 2, 2]], cells, [[0, 1, 9, 10]]])
            ),
            "two blocks": [mesh_of(inverted[left]), mesh_of(inverted[~left])],
            "no shared point": mesh_of(np.arange(cells.size).reshape(-1, 4), points[cells.ravel()]),
        }.items():
            with self.subTest(name):
                output = ftle(mesh)
                self.assert_field(output, clean)
                self.assertFalse(output["LeftDomain"].any())

    def test_ghost_cells_yield_to_their_owners(self):
        def half(side, time, convert):
            grid = meshes.image([*sorted([-0.25 * side, side]), -1, 1, -1, 1], [5, 2, 2])
            points = meshes.positions(grid)
            stale = np.where(side * points[:, [0]] < 0, 3, flows.saddle(points, time))
            ghosts = (side * meshes.centres(grid)[:, 0] < 0) * DUPLICATE_CELL
            mesh = meshes.with_arrays(convert(grid), velocity=stale)
            return meshes.with_arrays(mesh, on_cells=True, vtkGhostType=ghosts.astype("u1"))

        for convert in (lambda grid: grid, lambda grid: meshes.unstructured(grid, model.VTK_VOXEL)):
            self.assert_saddle(
                sources.series(
                    lambda t, c=convert: meshes.multiblock([half(-1, t, c), half(1, t, c)]),
                    SADDLE_TIMES,
                )
            )

    def test_decomposed_openfoam_case_equals_the_whole_one(self):
        """The reader joins the parts into one block, with the points between them duplicated."""
        cells, flow = [16, 8, 4], flows.twisted_gyre
        whole = foam.write_case(self.folder / "whole", meshes.image(GYRE_BOX, cells), flow, [1, 3])
        slabs = meshes.slabs(GYRE_BOX, cells, 4)
        parts = foam.write_decomposed_case(self.folder / "parts", slabs, flow, [1, 3])
        options = {"Velocity": ["CELLS", "U"], "IntegrationTime": 0.5, "Resolution": 16}
        reader = simple.OpenFOAMReader(FileName=str(parts), CaseType="Decomposed Case")
        expected = field(sources.opened(whole), 1, **options)["FTLE"]
        self.assert_field(field(reader, 1, **options), expected)

    def test_finest_amr_level_wins(self):
        source = sources.series(
            lambda t: meshes.amr(lambda p, _: -p, flows.saddle, t), SADDLE_TIMES
        )
        self.assert_saddle(source, SamplingBounds=[-0.15, 0.15] * 3)

    def test_boundary_patches_beside_the_volume_are_skipped(self):
        path = foam.write_case(self.folder, meshes.image(CUBE, 12), flows.saddle, [0.1, 1, 2])
        reader = sources.opened(path)
        reader.MeshRegions = reader.MeshRegions.Available
        self.assert_saddle(reader)
        self.assert_saddle(reader, Velocity=["CELLS", "U"])


class MovingMeshes(Case):
    def test_fluid_beside_a_piston_stays_inside(self):
        grid = meshes.image([0, 1] * 3, 3)
        for mesh in (
            grid,
            meshes.tetrahedra(grid),
            meshes.unstructured(grid, model.VTK_HEXAHEDRON),
        ):

            def snapshot(time, mesh=mesh):
                stretched = meshes.moved(mesh, lambda p: p * [1 + 0.2 * time, 1, 1])
                return meshes.with_arrays(stretched, velocity=meshes.positions(mesh) * [0.2, 0, 0])

            with self.subTest(cell_type=mesh.GetCellType(0)):
                path = sources.write_series(self.folder, snapshot, range(4))
                output = field(sources.opened(path), 0.5, IntegrationTime=2, Resolution=8)
                self.assert_field(output, np.log(1.5 / 1.1) / 2)
                self.assertFalse(output["LeftDomain"].any())
                self.assertAlmostEqual(output.data.GetBounds()[1], 1.1)

    def test_image_that_slides(self):
        def snapshot(time):
            grid = meshes.image(np.add(CUBE, 0.1 * time), 4)
            return meshes.sampled(grid, lambda p, _: flows.saddle(p, 1))

        self.assert_field(field(sources.series(snapshot, SADDLE_TIMES), 0.2, **SADDLE_WINDOW), 0.4)

    def test_mesh_that_does_not_change_is_stored_once(self):
        """By the system's count. Each snapshot is a new copy of the mesh, as from a reader."""
        mesh = meshes.tetrahedra(meshes.image(CUBE, 24))
        source = sources.series(
            lambda t: meshes.sampled(meshes.moved(mesh, lambda p: p), flows.saddle, t),
            np.arange(121) / 80,
        )
        proxy, held = create("FTLEField", source, **SADDLE_WINDOW), []
        for duration in (0.5, 1.5):
            proxy.IntegrationTime = duration
            self.assert_made(execute(proxy))
            held.append(memory_bytes("RssAnon"))
        # Eighty more snapshots of three floats a node. The points alone would be twice that again.
        # It takes so many to outweigh the megabyte or two by which the heap varies.
        velocity = 80 * 12 * mesh.GetNumberOfPoints()
        self.assertTrue(0.5 * velocity < held[1] - held[0] < 1.5 * velocity, (held, velocity))


class Arrays(Case):
    GRID = meshes.image(CUBE, 8)
    POINTS = meshes.positions(GRID)
    VELOCITY = flows.saddle(POINTS, 1)  # with an FTLE of 0.4

    def assert_rate(self, data, expected=0.4, **properties):
        self.assert_field(field(sources.steady(data), **SADDLE_WINDOW | properties), expected)

    def test_every_numeric_type(self):
        for dtype in ("i1", "i2", "i4", "i8", "u1", "u2", "u4", "u8", "f4", "f8"):
            with self.subTest(dtype):
                whole_numbers = ((self.POINTS + 1) * [4, 0, 0]).astype(dtype)
                data = meshes.with_arrays(self.GRID, velocity=whole_numbers)
                self.assert_rate(data, 0.1, VelocityScale=0.025)

    def test_two_components(self):
        self.assert_rate(meshes.with_arrays(self.GRID, velocity=self.VELOCITY[:, :2]))

    def test_cell_data(self):
        velocity = flows.saddle(meshes.centres(self.GRID), 1)
        for mesh in (self.GRID, meshes.polyhedra(self.GRID)):
            data = meshes.with_arrays(mesh, on_cells=True, velocity=velocity)
            # Averaging is exact except in the outermost cells.
            self.assert_rate(data, SamplingBounds=[-0.2, 0.2] * 3)

    def test_point_data_is_preferred(self):
        wrong = meshes.with_arrays(self.GRID, on_cells=True, U=-meshes.centres(self.GRID))
        self.assert_rate(meshes.with_arrays(wrong, U=self.VELOCITY))

    def test_chosen_components_and_one_left_unset(self):
        a, b, _ = self.VELOCITY.T
        self.assert_rate(
            meshes.with_arrays(self.GRID, another=9 * self.POINTS[:, 2], b=b, a=a),
            VelocityFrom="Components",
            VelocityX=["POINTS", "a"],
            VelocityY=["POINTS", "b"],
        )

    def test_obvious_arrays_are_the_default(self):
        decoys = meshes.with_arrays(self.GRID, Displacement=-self.POINTS, p=self.POINTS[:, 0])
        for name in ("U", "velocity", "Velocity"):
            with self.subTest(name):
                self.assert_rate(meshes.with_arrays(decoys, **{name: self.VELOCITY}))
        for names in (("u", "v", "w"), ("uo", "vo"), ("ugos", "vgos")):
            with self.subTest(names):
                scalars = {"temperature": self.POINTS[:, 0], **dict(zip(names, self.VELOCITY.T))}
                self.assert_rate(meshes.with_arrays(self.GRID, **scalars))

    def test_active_vectors_come_first_and_a_choice_before_them(self):
        data = meshes.with_arrays(self.GRID, U=self.VELOCITY / 2, wind=self.VELOCITY)
        data.GetPointData().SetActiveVectors("wind")
        self.assert_rate(data)
        self.assert_rate(data, 0.2, Velocity=["POINTS", "U"])


class Unsupported(Case):
    def test_each_names_itself_and_the_filter_that_converts_it(self):
        points = meshes.positions(meshes.image(CUBE, 2))
        sheet = meshes.unstructured(meshes.image([-1, 1, -1, 1, 0, 0], [4, 4, 0]), model.VTK_QUAD)
        bowl = meshes.moved(sheet, lambda p: p + np.outer(p[:, 0] ** 2, [0, 0, 1]))
        vertices = meshes.from_cells(points, model.VTK_VERTEX, np.arange(27)[:, None])
        lines = meshes.from_cells(points, model.VTK_LINE, np.arange(26)[:, None] + [0, 1])
        for name, source, keys in (
            (
                "cloud",
                sources.flowing(vertices, flows.saddle),
                ("points|vertices", "Delaunay|Interpolator"),
            ),
            ("lines", sources.flowing(lines, flows.saddle), ("lines", "Delaunay|Interpolator")),
            (
                "bowl",
                sources.flowing(bowl, flows.saddle),
                ("curved|not flat", "Slice|Transform|Calculator"),
            ),
            ("tree", simple.HyperTreeGridRandom(), ("Hyper Tree", "To Unstructured Grid|To Dual")),
            ("table", sources.steady(model.vtkTable()), ("table", "Table To")),
        ):
            with self.subTest(name):
                self.assert_refused(field(source, IntegrationTime=1), *keys)

    def test_array_that_is_no_velocity(self):
        grid = meshes.image(CUBE, 2)
        source = sources.steady(meshes.with_arrays(grid, stress=np.ones((27, 6)), p=np.ones(27)))
        self.assert_refused(field(source, Velocity=["POINTS", "stress"]), "stress", 6)
        self.assert_refused(field(source, Velocity=["POINTS", "p"]), "components")
        self.assert_refused(field(source, Velocity=["POINTS", "absent"]), "absent")
        self.assert_refused(field(sources.steady(grid)), "velocity")
