"""Tracking options, FSLE, stored scalars, and stock filters on the output."""

import numpy as np
from paraview import simple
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


class StockFilters(Case):
    AREA = 4 * np.pi * RADIUS**2

    def setUp(self):
        super().setUp()
        self.sphere = create("ScalarRidges", stored(shell), Resolution=48, **HALF)

    def integral(self, source, name):
        data = execute(source).data
        return (data.GetCellData().GetArray(name) or data.GetPointData().GetArray(name)).GetTuple1(
            0
        )

    def test_integrate_variables(self):
        area = self.integral(simple.IntegrateVariables(Input=self.sphere), "Area")
        self.assertAlmostEqual(area / self.AREA, 1, delta=0.015)

    def test_surface_flow_obeys_the_divergence_theorem(self):
        spreading = simple.Calculator(
            Input=self.sphere, ResultArrayName="spread", Function="coords"
        )
        flow = simple.SurfaceFlow(Input=spreading, SelectInputVectors=["POINTS", "spread"])
        self.assertAlmostEqual(
            abs(self.integral(flow, "Surface Flow")) / (self.AREA * RADIUS), 1, delta=0.025
        )

    def test_clip(self):
        half = simple.Clip(Input=self.sphere)
        half.ClipType.Origin = list(CENTRE)
        area = self.integral(simple.IntegrateVariables(Input=half), "Area")
        self.assertAlmostEqual(area / self.AREA, 0.5, delta=0.01)

    def test_connectivity_agrees_with_region_id(self):
        mesh = meshes.image(sources.GYRE_BOX, [32, 16, 8])
        tracker = create(
            "LCSRidgeTracker",
            sources.flowing(mesh, flows.twisted_gyre, range(21)),
            IntegrationTime=10,
            Direction="Both",
            Resolution=48,
        )
        ours = simple.Calculator(Input=tracker, ResultArrayName="ours", Function="RegionId")
        stock = execute(simple.Connectivity(Input=ours), 10)
        pairs = set(zip(stock["ours"], stock["RegionId"]))
        self.assertGreater(len(pairs), 1)
        self.assertEqual(len(pairs), len(set(stock["ours"])))
        self.assertEqual(len(pairs), len(set(stock["RegionId"])))

    def test_stl_is_watertight(self):
        path = self.folder / "sphere.stl"
        simple.SaveData(str(path), self.sphere)
        mesh = execute(sources.opened(path)).data
        self.assertEqual(mesh.GetCellType(0), model.VTK_TRIANGLE)
        self.assertEqual(mesh.GetNumberOfPoints() - mesh.GetNumberOfCells() // 2, 2)  # Euler's
