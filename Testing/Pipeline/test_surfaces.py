"""Tracking options, FSLE and stored scalars."""

import numpy as np
from support import flows, meshes, sources
from support.harness import Case, create, execute, field, run, track
from vtkmodules import vtkCommonDataModel as model

CENTRE, RADIUS = np.array([0.02, -0.01, 0.03]), 0.55
HALF = {"ThresholdMode": "Absolute", "Threshold": 0.5}


def crest(distance, width=0.1):
    return np.exp(-((distance / width) ** 2))


def shell(points, centre=CENTRE, radius=RADIUS):
    return crest(np.linalg.norm(points - centre, axis=1) - radius)


def stored(function, mesh=None):
    mesh = mesh or meshes.image(meshes.CUBE, 48)
    return sources.steady(meshes.with_arrays(mesh, heat=function(meshes.positions(mesh))))


def ridges_of(source, time=0, **properties):
    return run("ScalarRidges", source, time, **{"Resolution": 48, **HALF, **properties})


class ScalarRidges(Case):
    def test_sphere_with_its_arrays(self):
        output = ridges_of(stored(shell))
        self.assert_made(output)
        self.assert_quiet(output)
        outwards = (output.points - CENTRE) / RADIUS
        np.testing.assert_allclose(np.linalg.norm(outwards, axis=1), 1, atol=0.01)
        self.assertGreater(abs(np.mean(np.sum(output["Normals"] * outwards, axis=1))), 0.99)
        self.assertEqual(output.data.GetPointData().GetScalars().GetName(), "heat")
        self.assertAlmostEqual(np.median(output["heat"]), 1, delta=0.06)
        self.assertAlmostEqual(np.median(output["RidgeStrength"]) / (2 / 0.1**2), 1, delta=0.25)
        self.assertLess(np.median(output["ErrorBound"]), 2 / 48)

    def test_scalar_on_other_meshes(self):
        grid = meshes.image(meshes.CUBE, [4, 4, 40])
        for mesh in (
            meshes.moved(grid, lambda p: p),
            meshes.tetrahedra(grid),
            meshes.polyhedra(grid),
        ):
            with self.subTest(cell_type=mesh.GetCellType(0)):
                output = ridges_of(stored(lambda p: crest(p[:, 2] - 0.1, 0.2), mesh), Resolution=20)
                self.assert_made(output)
                np.testing.assert_allclose(output.points[:, 2], 0.1, atol=0.01)
                self.assertAlmostEqual(output.size, 4, delta=0.1)

    def test_circle_is_one_polyline_that_follows_time(self):
        grid = meshes.image([-1, 1, -1, 1, 0.03, 0.03], [48, 48, 0])
        points = meshes.positions(grid)
        source = sources.series(
            lambda t: meshes.with_arrays(grid, heat=shell(points, radius=0.4 + t)), [0, 0.3]
        )
        proxy = create("ScalarRidges", source, Resolution=48, **HALF)
        for time in (0, 0.3):
            output = execute(proxy, time)
            self.assertEqual(output.data.GetNumberOfLines(), 1)
            self.assertAlmostEqual(output.size / (2 * np.pi), 0.4 + time, delta=0.005)

    def test_regions_are_numbered_largest_first_and_small_ones_can_go(self):
        source = stored(lambda p: shell(p, [-0.6, -0.6, -0.6], 0.25) + shell(p, [0.3] * 3, 0.5))
        output = ridges_of(source)
        large = np.linalg.norm(output.points - 0.3, axis=1) < 0.6
        np.testing.assert_array_equal(output["RegionId"], np.where(large, 0, 1))
        cells_of_small = 4 * np.pi * 0.25**2 * 24**2
        self.assertEqual(len(ridges_of(source, MinimumArea=2 * cells_of_small)), large.sum())

    def test_smoothing_finds_the_ridge_under_noise(self):
        noise = np.random.default_rng(1).normal(0, 0.1, 49**3)
        source = stored(lambda p: crest(p[:, 0], 0.3) + noise)
        self.assertGreater(np.abs(ridges_of(source).points[:, 0]).max(), 0.1)
        smoothed = ridges_of(source, Smoothing=2.5)
        self.assertLess(np.abs(smoothed.points[:, 0]).max(), 0.05)
        self.assertAlmostEqual(smoothed.size, 4, delta=0.2)

    def test_values_below_zero_give_the_ridges_that_they_give_above_it(self):
        automatic = {"ThresholdMode": "Automatic", "Threshold": 0.5}
        above = ridges_of(stored(shell), **automatic)
        for offset in (-1, -2, -50):
            with self.subTest(offset=offset):
                below = ridges_of(stored(lambda p, o=offset: shell(p) + o), **automatic)
                self.assert_quiet(below)
                self.assertAlmostEqual(below.size / (4 * np.pi * RADIUS**2), 1, delta=0.015)
                self.assertAlmostEqual(
                    below.report("Threshold")[0] - offset, above.report("Threshold")[0], places=4
                )

    def test_peaks_that_barely_reach_zero_are_followed_whole(self):
        def uneven(points):
            return shell(points) * (1 + 0.3 * points[:, 0]) - 1.05

        output = ridges_of(stored(uneven), ThresholdMode="Automatic", Threshold=0.5)
        self.assertAlmostEqual(output.size / (4 * np.pi * RADIUS**2), 1, delta=0.015)

    def test_valleys_below_zero_do_not_lower_the_threshold(self):
        def signed(points):
            return crest(points[:, 0] - 0.5, 0.2) - crest(points[:, 0] + 0.5, 0.2)

        output = ridges_of(stored(signed), ThresholdMode="Automatic", Threshold=0.1)
        self.assertAlmostEqual(output.report("Threshold")[0], 0.5, delta=0.03)

    def test_part_of_a_vector_by_paraviews_name_for_it(self):
        grid = meshes.image(meshes.CUBE, 48)
        heat = shell(meshes.positions(grid))
        source = sources.steady(meshes.with_arrays(grid, U=np.outer(heat, [0, 1, 0])))
        for name in ("U_Y", "U_1", "U_Magnitude"):
            output = ridges_of(source, Scalars=["POINTS", name])
            self.assertAlmostEqual(output.size / (4 * np.pi * RADIUS**2), 1, delta=0.015)
            self.assertEqual(output.data.GetPointData().GetScalars().GetName(), name)
        self.assert_refused(ridges_of(source, Scalars=["POINTS", "U_3"]), "U_3", "absent")

    def test_vector_is_no_scalar(self):
        output = ridges_of(sources.saddle(), Scalars=["POINTS", "velocity"])
        self.assert_refused(output, "velocity", "component")


class Tracking(Case):
    def test_grid_vertices_are_nodes_with_the_dense_fields_values(self):
        options = {"IntegrationTime": 10, "Resolution": 64}
        source = sources.flat_gyre()
        ridges = track(source, Surface="Grid", **options)
        self.assert_made(ridges)
        nodes = ridges.points[:, :2] * 32
        np.testing.assert_allclose(nodes, np.round(nodes), atol=1e-4)
        dense = field(source, **options)["FTLE"][np.round(nodes).astype(int) @ [1, 65]]
        np.testing.assert_allclose(ridges["FTLE"], dense, rtol=1e-6)

    def test_threshold_modes(self):
        """The field peaks at 2, on a plane that every seed line along x crosses."""
        source = stored(lambda p: 2 * crest(p[:, 0], 0.3))
        for mode, threshold, expected in (
            ("Absolute", 1.3, 1.3),
            ("Relative", 0.7, 1.4),
            ("Automatic", 0.1, 1),
        ):
            with self.subTest(mode):
                output = ridges_of(source, ThresholdMode=mode, Threshold=threshold)
                self.assertAlmostEqual(output.report("Threshold")[0], expected, delta=0.03)

    def test_threshold_does_not_depend_on_seeding(self):
        source = sources.flat_gyre()
        thresholds = {
            track(source, IntegrationTime=10, Seeding=seeding).report("Threshold")[0]
            for seeding in ("Automatic", "Lines", "Exhaustive")
        }
        self.assertEqual(len(thresholds), 1)

    def test_empty_result_says_why(self):
        high = track(
            sources.flat_gyre(), IntegrationTime=10, ThresholdMode="Absolute", Threshold=77
        )
        self.assertEqual(len(high), 0)
        self.assert_warned(high, "threshold", 77)

    def test_minimum_repulsion_tells_shear_from_parting(self):
        mesh = meshes.image([0, 1, -1, 1, 0, 0], [2, 100, 0])
        options = {"Periodic": [1, 0, 0], "IntegrationTime": 3}
        shear = sources.flowing(mesh, lambda p, t: 5 * flows.parting(1)(p, t)[:, [1, 0, 2]])
        np.testing.assert_allclose(track(shear, **options)["NormalRepulsion"], 1, atol=0.02)
        dropped = track(shear, MinimumRepulsion=1.2, **options)
        self.assertEqual(len(dropped), 0)
        self.assert_warned(dropped, "Minimum Repulsion")
        kept = track(sources.flowing(mesh, flows.parting(1)), MinimumRepulsion=1.2, **options)
        np.testing.assert_allclose(kept["NormalRepulsion"], np.exp(0.6 * 3), rtol=0.1)


class DoubtfulValues(Case):
    def test_sink_is_right_or_says_that_it_cannot_be(self):
        grid = meshes.image([-1, 1, -1, 1, 0, 0], [8, 8, 0])
        for mesh in (grid, meshes.unstructured(grid, model.VTK_TRIANGLE)):
            source = sources.flowing(mesh, lambda p, _: -0.5 * (p - [0.1, 0.2, 0]))
            warned = []
            for duration in (2, 10, 20, 30, 50, 100):
                with self.subTest(mesh.GetClassName(), duration=duration):
                    output = field(source, IntegrationTime=duration, Resolution=16)
                    if output.warnings:
                        self.assert_warned(output, "told apart", "Integration Time")
                        warned.append(duration)
                    else:
                        self.assert_field(output, -0.5, 0.02)
            self.assertTrue(100 in warned and 10 not in warned, warned)
            ridges = track(source, IntegrationTime=100, Resolution=64)
            self.assertEqual(len(ridges), 0)
            self.assert_warned(ridges, "told apart")

    def test_field_warns_where_most_particles_leave(self):
        mesh = meshes.image([0, 1, 0, 1, 0, 0], [4, 4, 0])
        source = sources.flowing(mesh, lambda p, _: 0 * p + [1, 0, 0])
        self.assert_quiet(field(source, IntegrationTime=0.3, Resolution=100))
        most = field(source, IntegrationTime=0.805, Resolution=99)
        self.assert_warned(most, "left the data", 100 * most["LeftDomain"].mean())
        self.assertAlmostEqual(most["LeftDomain"].mean(), 0.81, delta=0.015)


class FSLE(Case):
    NEAR_ORIGIN = (-0.02, 0.02) * 3

    def dense(self, source, **properties):
        return field(
            source, Measure="FSLE", SamplingBounds=self.NEAR_ORIGIN, Resolution=2, **properties
        )

    def test_crossing_is_interpolated_within_the_step(self):
        """The saddle stretches by exp(0.2 t + 0.1 t^2)."""
        for ratio in (1.3, 1.7, 2):
            crossing = np.sqrt(1 + 10 * np.log(ratio)) - 1
            output = self.dense(
                sources.saddle(), SeparationRatio=ratio, IntegrationTime=2, StepSize=0.2
            )
            self.assert_field(output, np.log(ratio) / crossing, 5e-3, "FSLE")

    def test_zero_where_the_ratio_is_never_reached(self):
        self.assert_field(self.dense(sources.saddle(), IntegrationTime=2), 0, name="FSLE")

    def test_tracker_in_both_directions(self):
        mesh = meshes.image([-1, 1, -1, 1, 0, 0], [100, 100, 0])
        source = sources.flowing(
            mesh, lambda p, t: flows.parting(0, 0.1)(p, t) - flows.parting(1, -0.2)(p, t)
        )
        output = track(
            source, Measure="FSLE", SeparationRatio=3, IntegrationTime=4, Direction="Both"
        )
        self.assertEqual(output.data.GetPointData().GetScalars().GetName(), "FSLE")
        forward = output["Direction"] == 1
        self.assertTrue(0.4 < forward.mean() < 0.6)
        np.testing.assert_allclose(output.points[forward, 0], 0.1, atol=0.005)
        np.testing.assert_allclose(output.points[~forward, 1], -0.2, atol=0.005)
        np.testing.assert_allclose(output["FSLE"], 0.6, rtol=0.05)
