"""Crest, which the defaults give: when it is chosen, and on every kind of mesh and geometry."""

import numpy as np
from paraview import simple
from support import meshes, sources
from support.harness import Case, create, execute, field, run, track
from vtkmodules import vtkCommonDataModel as model

RATE = 0.5
STRETCH = {"ThresholdMode": "Stretch", "Threshold": 100}


def parting(distance, reach):
    """Away from where the distance is 0, at a rate that is RATE there and less elsewhere."""
    return RATE * reach * np.tanh(distance / reach)


def from_plane(points, _):
    return np.outer(parting(points[:, 0] - 0.013, 0.4), [1, 0, 0])


def surface_of(output):
    return output.data.GetFieldData().GetAbstractArray("Surface").GetValue(0)


def gyre(**properties):
    return simple.AnalyticFlow(**{"Flow": "Double Gyre", "Resolution": 64} | properties)


class Choice(Case):
    def test_automatic_surface_is_crest_unless_a_setting_means_the_grid(self):
        flow = gyre()
        for properties, expected in (
            ({}, "Crest"),
            (STRETCH, "Crest"),
            ({"ThresholdMode": "Relative", "Threshold": 0.7}, "Smooth"),
            ({"ThresholdMode": "Absolute", "Threshold": 0.2}, "Smooth"),
            ({"Smoothing": 1}, "Smooth"),
            ({"Measure": "FSLE"}, "Smooth"),
            ({"Surface": "Grid"}, "Grid"),
        ):
            output = track(flow, IntegrationTime=10, Resolution=48, **properties)
            self.assertEqual(surface_of(output), expected, properties)

    def test_what_cannot_go_with_crest_is_refused_by_name(self):
        flow = gyre()
        self.assert_refused(track(flow, Surface="Crest", Measure="FSLE"), "Crest", "FSLE")
        self.assert_refused(track(flow, Surface="Crest", Smoothing=2), "Crest", "Smoothing")
        self.assert_refused(track(flow, Measure="FSLE", **STRETCH), "Stretch", "FSLE")
        self.assert_refused(track(flow, ThresholdMode="Stretch"), "Stretch", 0.9)

    def test_only_the_tracker_offers_crest_and_an_automatic_resolution(self):
        dense = simple.FTLEField(Input=gyre())
        ridges = simple.ScalarRidges(Input=dense)
        self.assertEqual(ridges.Surface.Available, ["Smooth", "Grid"])
        self.assertNotIn("Stretch", ridges.ThresholdMode.Available)
        self.assertEqual([dense.Resolution, ridges.Resolution], [128, 128])
        self.assertEqual(simple.LCSRidgeTracker(Input=dense.Input).Resolution, 0)
        self.assertEqual(track(dense.Input, Surface="Smooth").report("Resolution"), 128)

    def test_stretch_is_a_level_of_ftle_for_any_surface(self):
        flow = gyre()
        for surface in ("Crest", "Smooth"):
            options = {"IntegrationTime": 10, "Resolution": 200, "Surface": surface}
            stretch = track(flow, ThresholdMode="Stretch", Threshold=20, **options)
            level = track(flow, ThresholdMode="Absolute", Threshold=np.log(20) / 10, **options)
            self.assert_identical(stretch, level)
            self.assertAlmostEqual(stretch["FTLE"].min(), np.log(20) / 10, delta=1e-3)

    def test_relative_counts_from_the_crest_and_not_from_the_grid(self):
        source = sources.flowing(meshes.image([-1, 1, -1, 1, 0, 0], [200, 4, 0]), from_plane)
        options = {"Surface": "Crest", "ThresholdMode": "Relative", "Threshold": 0.9}
        output = track(source, IntegrationTime=16, Resolution=16, **options)
        self.assertAlmostEqual(output.report("Threshold")[0], 0.9 * RATE, delta=0.01)

    def test_smoothing_keeps_the_unsmoothed_values(self):
        flow, options = gyre(), {"IntegrationTime": 8, "Resolution": 64}
        output = track(flow, Smoothing=1.5, **options)
        dense = sources.steady(field(flow, **options).data)
        probed = execute(
            simple.ResampleWithDataset(
                SourceDataArrays=dense, DestinationMesh=sources.steady(output.data)
            )
        )
        inside = probed.valid
        self.assertGreater(inside.mean(), 0.9)
        np.testing.assert_allclose(
            output["UnsmoothedFTLE"][inside], probed["FTLE"][inside], atol=0.005
        )
        self.assertGreater(np.mean(output["UnsmoothedFTLE"] - output["FTLE"]), 0.02)
        self.assertNotIn("UnsmoothedFTLE", track(flow, **options).arrays())
        stored = run("ScalarRidges", dense, Scalars=["POINTS", "FTLE"], Smoothing=1)
        self.assertIn("UnsmoothedFTLE", stored.arrays())


class Defaults(Case):
    def test_gyre_gives_its_main_ridge_in_one_piece(self):
        output = track(gyre(Epsilon=0.25, Resolution=128))
        self.assert_quiet(output)
        self.assertIsNone(output.data.GetPointData().GetNormals())  # They would darken it.
        self.assertIn("Normals", output.arrays())
        foot = np.linalg.norm(output.points - [1.110, 0, 0], axis=1).argmin()
        np.testing.assert_allclose(output.points[foot], [1.110, 0, 0], atol=0.003)
        main = output.points[output["RegionId"] == output["RegionId"][foot]]
        # It rises to the top, and wraps the left gyre.
        self.assertGreater(main[:, 1].max(), 0.9)
        self.assertLess(main[:, 0].min(), 0.2)

    def test_window_and_resolution_are_the_same_in_every_frame(self):
        flow = gyre(NumberOfTimeSteps=41)
        first, later = track(flow, 0), track(flow, 13)
        for name in ("IntegrationTime", "Resolution"):
            self.assertAlmostEqual(first.report(name)[0], later.report(name)[0])
        self.assertGreater(first.report("IntegrationTime"), field(flow).report("IntegrationTime"))

    def test_a_flow_that_stretches_little_shows_its_best_ridge(self):
        source = sources.flowing(meshes.image([-1, 1, -1, 1, 0, 0], [100, 4, 0]), from_plane)
        output = track(source, IntegrationTime=0.2, Resolution=64)
        np.testing.assert_allclose(output.points[:, 0], 0.013, atol=0.01)
        self.assertAlmostEqual(output.size, 2, delta=0.01)

    def test_crest_is_shown_though_a_wall_stretches_more(self):
        """The steady gyre stretches most at its corners, where it has no crest."""
        output = track(gyre(Epsilon=0), IntegrationTime=2.5, Resolution=48)
        self.assert_made(output)
        np.testing.assert_allclose(output.points[:, 0], 1, atol=0.01)

    def test_level_top_is_found_at_its_middle(self):
        """Velocity that is linear in each cell gives a shear layer a top two cells wide."""
        mesh = meshes.image([0, 1, -1, 1, 0, 0], [2, 40, 0])
        source = sources.flowing(mesh, lambda p, _: np.outer(np.tanh(4 * p[:, 1]), [1, 0, 0]))
        output = track(source, IntegrationTime=3, Periodic=[1, 0, 0])
        self.assert_made(output)
        np.testing.assert_allclose(output.points[:, 1], 0, atol=0.01)

    def test_crest_along_a_wall_is_left_out_unless_there_is_no_other(self):
        mesh = meshes.image([-1, 1, -1, 1, 0, 0], [100, 100, 0])

        def along_y(places, speeds):
            return lambda p, _: np.outer(np.interp(p[:, 1], places, speeds), [0, 1, 0])

        # It parts from y = -0.97, a cell and a half from the wall.
        places, speeds = [-1, -0.98, -0.96, -0.8], [0, -0.005, 0.005, 0]
        beside_wall = along_y(places, speeds)
        both = sources.flowing(
            mesh, along_y([*places, -0.3, 0, 0.02, 0.3], [*speeds, 0, -0.005, 0.005, 0])
        )
        options = {"IntegrationTime": 10, "Resolution": 400}
        self.assertEqual(
            track(both, **options, ThresholdMode="Stretch", Threshold=20)["RegionId"].max(), 1
        )
        inner = track(both, **options)
        self.assert_quiet(inner)
        np.testing.assert_allclose(inner.points[:, 1], 0.01, atol=0.01)

        alone = track(sources.flowing(mesh, beside_wall), **options)
        self.assert_warned(alone, "along the edge of the data")
        np.testing.assert_allclose(alone.points[:, 1], -0.97, atol=0.01)

    def test_higher_threshold_gives_less_from_the_same_particles(self):
        tracker = create("LCSRidgeTracker", gyre(), IntegrationTime=15, Resolution=200)
        first = execute(tracker)
        tracker.Threshold = 0.998
        second = execute(tracker)
        self.assertLess(second.size, 0.95 * first.size)
        self.assertLess(
            second.report("ParticlesAdvected"), 0.05 * first.report("ParticlesAdvected")
        )


class Spaces(Case):
    """The crest is a thousandth of a cell wide, so the grid's own FTLE is under half of RATE."""

    def assert_crest(self, output, distances, cell):
        self.assert_made(output)
        self.assertLess(np.abs(distances).max(), 0.02 * cell)
        np.testing.assert_allclose(output["FTLE"], RATE, rtol=0.03)
        self.assertEqual(output["RegionId"].max(), 0)

    def test_every_mesh_in_both_directions(self):
        image = meshes.image(meshes.CUBE, [60, 3, 3])
        kinds = {
            "image": image,
            "curvilinear": meshes.moved(image, lambda p: p),
            "tetrahedra": meshes.tetrahedra(image),
            "polyhedra": meshes.polyhedra(image),
        }
        for name, mesh in kinds.items():
            for direction, sign in (("Forward", 1), ("Backward", -1)):
                with self.subTest(name, direction=direction):
                    source = sources.flowing(mesh, lambda p, t, s=sign: s * from_plane(p, t))
                    options = {"IntegrationTime": 16, "Resolution": 10, "Direction": direction}
                    output = track(source, **options, **STRETCH)
                    self.assert_crest(output, output.points[:, 0] - 0.013, 0.2)
                    self.assertAlmostEqual(output.size, 4, delta=0.01)

    def test_far_from_the_origin(self):
        origin = np.array([5e5, 7e6, 0])
        mesh = meshes.moved(meshes.image([-1, 1, -1, 1, 0, 0], [60, 3, 0]), lambda p: p + origin)
        source = sources.flowing(mesh, lambda p, t: from_plane(p - origin, t))
        output = track(source, IntegrationTime=16, Resolution=16, **STRETCH)
        self.assert_crest(output, output.points[:, 0] - origin[0] - 0.013, 0.2)

    def test_axisymmetric(self):
        mesh = meshes.image([0, 2, 0, 2, 0, 0], [2, 200, 0])
        source = sources.flowing(
            mesh,
            lambda p, _: np.outer(parting(p[:, 1] - 1.013, 0.2) * np.tanh(9 * p[:, 1]), [0, 1, 0]),
        )
        options = {"Geometry": "Axisymmetric", "IntegrationTime": 16, "Resolution": 40}
        output = track(source, **options, **STRETCH)
        self.assert_crest(output, np.hypot(*output.points[:, 1:].T) - 1.013, 0.1)

    def test_on_the_globe_and_leaning_with_depth(self):
        metres = 6371e3 * np.pi / 180

        def latitude_of_crest(points):
            return 30.1 + points[:, 2] / 50

        def northward(points, _):
            return np.outer(
                metres * parting(points[:, 1] - latitude_of_crest(points), 4), [0, 1, 0]
            )

        source = sources.flowing(meshes.image([0, 20, 10, 50, -100, 0], [2, 200, 50]), northward)
        options = {"Geometry": "Geographic", "IntegrationTime": 16, "Resolution": 20, **STRETCH}
        for bottom in (0, -100):
            bounds = [2, 18, 20, 40, bottom, 0]
            output = track(source, SamplingBounds=bounds, AxisResolution=[0, 0, 3], **options)
            self.assert_crest(output, output.points[:, 1] - latitude_of_crest(output.points), 2)
            self.assertEqual(output.points[:, 2].min(), bottom)

    def test_a_thin_layer_of_cells_gives_curves_and_strips(self):
        mesh = meshes.unstructured(
            meshes.image([-1, 1, -1, 1, 2, 2.1], [60, 4, 1]), model.VTK_HEXAHEDRON
        )
        options = {"IntegrationTime": 16, "Resolution": 40, **STRETCH}
        output = track(sources.flowing(mesh, from_plane), **options)
        self.assert_crest(output, output.points[:, 0] - 0.013, 0.05)
        self.assertEqual(output.data.GetNumberOfLines(), 1)
        np.testing.assert_allclose(
            output.data.GetCell(0).GetBounds()[2:], [-1, 1, 2.05, 2.05], 1e-6
        )
        self.assertAlmostEqual(output.size, 2 * 0.1, delta=1e-4)
        sides = np.diff(output.corners, axis=1)
        facing = np.cross(sides[:, 0], sides[:, 1])[:, 0]
        self.assertTrue((facing * output["Normals"][0, 0] > 0).all())

        # A flow that differs between the two faces is not plane.
        sheared = sources.flowing(mesh, lambda p, t: from_plane(p, t) * (p[:, [2]] - 1))
        self.assertEqual(track(sheared, **options).data.GetNumberOfLines(), 0)
