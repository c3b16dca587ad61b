"""Where the data lies, where particles may go, and what happens at its boundary."""

import numpy as np
from paraview import simple
from support import flows, foam, meshes, sources
from support.flows import SADDLE_WINDOW
from support.harness import Case, field, track
from vtkmodules import vtkCommonDataModel as model


class Placement(Case):
    def test_descending_axes_give_the_same_as_ascending(self):
        x, y, z = np.linspace(0, 2, 21), np.linspace(0, 1, 11), np.linspace(0, 1, 6)
        options = {"IntegrationTime": 3, "Resolution": 10, "StepSize": 0.1}
        ascending = field(
            sources.flowing(meshes.rectilinear(x, y, z), flows.twisted_gyre), **options
        )
        for name, mesh in {
            "y": meshes.rectilinear(x, y[::-1], z),
            "all": meshes.rectilinear(x[::-1], y[::-1], z[::-1]),
            "negative spacing": meshes.image([0, 2, 1, 0, 1, 0], [20, 10, 5]),
        }.items():
            with self.subTest(name):
                output = field(sources.flowing(mesh, flows.twisted_gyre), **options)
                self.assert_field(output, ascending["FTLE"])
                np.testing.assert_allclose(output.points, ascending.points, atol=1e-12)

    def test_map_coordinates_and_micrometres(self):
        for centre, size in (([5e5, 7e6, 0], 1), ([0, 0, 0], 1e-6)):
            bounds = np.repeat(centre, 2) + size * np.array(meshes.CUBE)
            box = np.repeat(centre, 2) + 0.3 * size * np.array(meshes.CUBE)
            grid = meshes.image(bounds, 4)
            for mesh in (grid, meshes.moved(grid, lambda p: p), meshes.tetrahedra(grid)):
                with self.subTest(mesh.GetClassName(), centre=centre):
                    source = sources.flowing(
                        mesh, lambda p, t, c=centre: flows.saddle(p - c, t), flows.SADDLE_TIMES
                    )
                    output = field(source, 0.2, **SADDLE_WINDOW | {"SamplingBounds": list(box)})
                    self.assert_field(output, 0.39)

    def test_ridge_far_from_the_origin_keeps_its_precision(self):
        mesh = meshes.image([5e5 - 1, 5e5 + 1, 7e6 - 1, 7e6 + 1, 0, 0], [2, 200, 0])
        output = track(sources.flowing(mesh, flows.parting(1, 7e6 + 0.11)), IntegrationTime=3)
        self.assert_made(output)
        np.testing.assert_allclose(output.points[:, 1] - 7e6, 0.11, atol=2e-3)

    def test_thin_slab_has_a_cell_in_depth_or_as_many_as_asked(self):
        source = sources.saddle(meshes.image([-1, 1, -1, 1, -1e-3, 1e-3], 4))
        options = SADDLE_WINDOW | {"SamplingBounds": [-0.3, 0.3, -0.3, 0.3, -1e-3, 1e-3]}
        for depth, nodes in ((0, 2), (6, 7)):
            output = field(source, 0.2, AxisResolution=[0, 0, depth], **options)
            self.assert_field(output, 0.39)
            self.assertEqual(output.data.GetDimensions(), (5, 5, nodes))
            self.assertEqual(output.report("GridNodes"), 25 * nodes)

    def test_resolution_counts_cells_on_the_longest_side(self):
        output = field(
            sources.saddle(), SamplingBounds=[0, 0.33, -0.5, 0.5, 0.2, 0.2], Resolution=20
        )
        self.assertEqual(output.data.GetDimensions(), (8, 21, 1))
        np.testing.assert_allclose(output.data.GetBounds(), [0, 0.33, -0.5, 0.5, 0.2, 0.2])

    def test_ftle_is_not_clamped_at_zero(self):
        sink = sources.flowing(meshes.image(meshes.CUBE, 2), lambda p, _: -0.3 * p)
        self.assert_field(field(sink, IntegrationTime=2, Resolution=4), -0.3)


class FlatInput(Case):
    def assert_line(self, output, across, flat, level):
        """The ridge of flows.parting(across, 0.1), right across a square of side 2."""
        self.assert_made(output)
        self.assertEqual((output.data.GetNumberOfLines(), output.data.GetNumberOfPolys()), (1, 0))
        np.testing.assert_allclose(output.points[:, flat], level, atol=1e-6)
        np.testing.assert_allclose(output.points[:, across], 0.1, atol=0.005)
        self.assertAlmostEqual(output.size, 2, delta=0.05)

    def test_each_coordinate_plane_and_the_component_out_of_it_is_ignored(self):
        for flat in range(3):
            across, order = (flat + 1) % 3, np.roll([2, 0, 1], flat)
            square = meshes.image([-1, 1, -1, 1, 0.5, 0.5], [40, 4, 0])
            triangles = meshes.unstructured(square, model.VTK_TRIANGLE)
            bounds = np.reshape(square.GetBounds(), (3, 2))[order].ravel()

            def flow(points, time, flat=flat, across=across):
                lift = np.outer(5 * points[:, across] ** 2 + 1, np.eye(3)[flat])
                return flows.parting(across, 0.1)(points, time) + lift

            for mesh in (
                meshes.image(bounds, np.array([40, 4, 0])[order]),
                meshes.moved(triangles, lambda p, order=order: p[:, order]),
            ):
                with self.subTest(mesh.GetClassName(), flat="xyz"[flat]):
                    output = track(sources.flowing(mesh, flow), IntegrationTime=3)
                    self.assert_line(output, across, flat, 0.5)

    def test_slice(self):
        volume = sources.flowing(
            meshes.image(meshes.CUBE, [40, 3, 3]), flows.parting(0, 0.1), [0, 5]
        )
        cut = simple.Slice(Input=volume)
        cut.SliceType.Origin, cut.SliceType.Normal = [0, 0.2, 0], [0, 1, 0]
        self.assert_line(track(cut, IntegrationTime=3), 0, 1, 0.2)
        cut.SliceType.Origin, cut.SliceType.Normal = [0, 0, 0], [0, 0.6, 0.8]
        tilted = track(cut, IntegrationTime=3)
        self.assert_made(tilted)
        np.testing.assert_allclose(tilted.points @ [0, 0.6, 0.8], 0, atol=1e-5)
        np.testing.assert_allclose(tilted.points[:, 0], 0.1, atol=0.005)

    def test_openfoam_case_one_cell_thick_gives_a_strip(self):
        grid = meshes.image([-1, 1, -1, 1, 0, 0.1], [40, 4, 1])
        path = foam.write_case(
            self.folder, grid, flows.parting(0, 0.1), [1, 5], back="empty", front="empty"
        )
        output = track(sources.opened(path), 1, IntegrationTime=3, Resolution=64)
        self.assert_made(output)
        np.testing.assert_allclose(output.points[:, 0], 0.1, atol=0.01)
        self.assertAlmostEqual(output.size, 0.2, delta=0.01)


class Walls(Case):
    def test_nodes_on_slip_walls_have_values_and_stay(self):
        flat, solid = (
            meshes.image(sources.FLAT_GYRE_BOX, [32, 16, 0]),
            meshes.image(sources.GYRE_BOX, [16, 8, 2]),
        )
        for name, mesh in {
            "image": flat,
            "triangles": meshes.unstructured(flat, model.VTK_TRIANGLE),
            "quadrilaterals": meshes.unstructured(flat, model.VTK_QUAD),
            "tetrahedra": meshes.tetrahedra(solid),
            "hexahedra": meshes.unstructured(solid, model.VTK_HEXAHEDRON),
        }.items():
            with self.subTest(name):
                source = sources.flowing(mesh, flows.double_gyre, range(11))
                output = field(
                    source, IntegrationTime=10, Resolution=14, LeavingParticles="Discard"
                )
                self.assertTrue(output.valid.all())
                self.assertFalse(output["LeftDomain"].any())

    def test_particles_slide_along_a_slanted_wall(self):
        turn = np.array([[0.8, 0.6, 0], [-0.6, 0.8, 0], [0, 0, 1]])
        square = meshes.unstructured(meshes.image([0, 2, 0, 1, 0, 0], [32, 16, 0]), model.VTK_QUAD)
        source = sources.flowing(
            meshes.moved(square, lambda p: p @ turn),
            lambda p, t: flows.double_gyre(p @ turn.T, t) @ turn,
            range(21),
        )
        output = field(source, IntegrationTime=20, Resolution=110)
        self.assertGreater(output.valid.sum(), 4000)
        self.assertFalse(output["LeftDomain"].any())

    def test_shear_through_an_outlet_has_one_ftle_and_no_ridge(self):
        grid = meshes.image([0, 2, 0, 1, 0, 1], [6, 3, 3])
        for cell_type in (None, model.VTK_TETRA, model.VTK_HEXAHEDRON, model.VTK_WEDGE):
            with self.subTest(cell_type=cell_type):
                mesh = meshes.unstructured(grid, cell_type) if cell_type else grid
                source = sources.flowing(mesh, lambda p, _: np.outer(p[:, 1], [1, 0, 0]))
                options = {"IntegrationTime": 3, "Resolution": 20}
                self.assert_field(field(source, **options), np.log((3 + np.sqrt(13)) / 2) / 3)
                ridges = track(source, **options)
                self.assertEqual(len(ridges), 0)
                self.assert_warned(ridges, "no ridge|no surface|empty")


class PeriodicAxes(Case):
    def test_many_passes_leave_no_mark_on_the_seam(self):
        def channel(points, _):
            return np.outer(4 + points[:, 1], [1, 0, 0])

        closed, open_ended = (
            meshes.image([0, 1, 0, 1, 0, 0], [8, 4, 0]),
            meshes.image([0, 0.875, 0, 1, 0, 0], [7, 4, 0]),
        )
        for name, mesh, period in (
            ("last plane repeated", closed, 0),
            ("last plane left out", open_ended, 1),
            ("triangles", meshes.unstructured(closed, model.VTK_TRIANGLE), 0),
        ):
            with self.subTest(name):
                source = sources.flowing(mesh, channel)
                options = {"Periodic": [1, 0, 0], "Period": [period, 0, 0], "IntegrationTime": 6}
                output = field(source, Resolution=20, **options)
                self.assert_field(output, np.arcsinh(3) / 6)
                self.assertFalse(output["LeftDomain"].any())
                self.assertEqual(len(track(source, Resolution=40, **options)), 0)

    def test_cell_data_is_averaged_across_the_seam(self):
        grid = meshes.image([0, 1, 0, 1, 0, 0], [16, 4, 0])
        wave = np.outer(np.sin(2 * np.pi * meshes.centres(grid)[:, 0]), [0, 1, 0])
        source = sources.steady(meshes.with_arrays(grid, on_cells=True, velocity=wave))
        row = field(source, Periodic=[1, 1, 0], IntegrationTime=1, Resolution=16)["FTLE"][:17]
        self.assertGreater(row[0], 1)
        np.testing.assert_allclose(row[:9], row[8:], atol=1e-4)

    def test_point_data_on_cells_has_one_velocity_on_the_seam(self):
        """As from a reader that averages cells on each face alone. Their mean is uniform flow."""
        grid = meshes.image([0, 1, 0, 1, 0, 0], [8, 4, 0])

        def converging(points, _):
            faces = np.isclose(points[:, 0], 1) * 1.0 - np.isclose(points[:, 0], 0)
            return np.outer(0.1 + 0.3 * faces, [1, 0, 0])

        for mesh in (meshes.moved(grid, lambda p: p), meshes.unstructured(grid, model.VTK_QUAD)):
            source = sources.flowing(mesh, converging)
            output = field(source, Periodic=[1, 0, 0], IntegrationTime=5, Resolution=16)
            np.testing.assert_allclose(output["FTLE"], 0, atol=1e-4)


class LeavingParticles(Case):
    """Under u = (x, -y), a particle reaches the outlet at x = 1 after -ln x."""

    DURATION, SPACING = 0.8, 0.1

    def each_mesh(self, choice):
        grid = meshes.image([-1, 1, -1, 1, 0, 0], [5, 5, 0])
        for mesh in (grid, meshes.unstructured(grid, model.VTK_TRIANGLE)):
            yield field(
                sources.flowing(mesh, lambda p, _: p * [1, -1, 0]),
                LeavingParticles=choice,
                IntegrationTime=self.DURATION,
                StepSize=0.1,
                SamplingBounds=[0.2, 0.8, 0.1, 0.5, 0, 0],
                Resolution=6,
            )

    def expected(self, points, coasting):
        def flow_map(starts):
            inside = np.minimum(-np.log(starts[:, [0]]), self.DURATION)
            exits = starts * np.exp(inside * [1, -1, 0])
            return exits + coasting * (self.DURATION - inside) * exits * [1, -1, 0]

        return flows.differenced_ftle(flow_map, points, self.SPACING, self.DURATION)

    def stencil_leaves(self, points):
        return points[:, 0] + self.SPACING > np.exp(-self.DURATION)

    def test_extrapolate_keeps_the_velocity_at_the_exit(self):
        for output in self.each_mesh("Extrapolate"):
            self.assert_field(output, self.expected(output.points, coasting=True), 0.01)
            np.testing.assert_array_equal(output["LeftDomain"], self.stencil_leaves(output.points))

    def test_stop_halts_at_the_exit(self):
        for output in self.each_mesh("Stop"):
            self.assert_field(output, self.expected(output.points, coasting=False), 0.01)

    def test_discard_makes_the_nodes_that_depend_on_them_invalid(self):
        for output in self.each_mesh("Discard"):
            np.testing.assert_array_equal(output.valid, ~self.stencil_leaves(output.points))
            np.testing.assert_allclose(output["FTLE"][output.valid], 1, rtol=1e-3)

    def test_surface_that_rests_on_particles_that_left_draws_a_warning(self):
        mesh = meshes.image([0, 1, -1, 1, 0, 0], [2, 40, 0])
        source = sources.flowing(mesh, lambda p, t: flows.parting(1)(p, t) + np.array([0.4, 0, 0]))
        output = track(source, IntegrationTime=3, Resolution=64)
        self.assert_made(output)
        self.assert_warned(output, "left|leave")

    def test_particles_that_leave_early_or_start_outside_cost_less(self):
        grid = meshes.image(meshes.CUBE, 4)
        for mesh in (grid, meshes.tetrahedra(grid)):

            def steps(speed, reach, mesh=mesh):
                source = sources.flowing(mesh, lambda p, _: 0 * p + [speed, 0, 0])
                box = [-reach, reach] * 3
                output = field(
                    source, IntegrationTime=1, StepSize=0.01, SamplingBounds=box, Resolution=12
                )
                return output.report("ParticleSteps").sum()

            staying = steps(0.1, 0.8)
            self.assertLess(steps(10, 0.8), 0.3 * staying)
            self.assertLess(steps(0.1, 4), 0.1 * staying)
