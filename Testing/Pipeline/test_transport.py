"""What holds for all the filters that follow up on an LCS: resources, bad input, unclean data."""

import numpy as np
from support import flows, meshes, sources
from support.harness import Case, create, execute, run
from vtkmodules import vtkCommonDataModel as model

FILTERS = (
    "LagrangianProbe",
    "MaterialSurface",
    "VortexBoundaries",
    "VariationalLCS",
    "LCSRidgeTracker",
)
SMALL = meshes.image(sources.FLAT_GYRE_BOX, [48, 24, 0])


def needs(name, seeds=None):
    """The least that a filter must be given."""
    if name == "MaterialSurface":
        return {"Seeds": sources.steady(seeds or meshes.ring([1.1, 0.4, 0], 0.2)), "StartTime": 6}
    return {"ComputeFlux": 1} if name == "LCSRidgeTracker" else {}


def quick(name):
    grid = {} if name in FILTERS[:2] else {"Resolution": 48}
    return needs(name) | grid | ({} if name == "MaterialSurface" else {"IntegrationTime": 6})


class Resources(Case):
    def test_threads_change_nothing(self):
        for mesh in (SMALL, meshes.unstructured(SMALL, model.VTK_TRIANGLE)):
            source = sources.flowing(mesh, flows.double_gyre, range(7))
            for name in FILTERS:
                with self.subTest(name, mesh=mesh.GetClassName()):
                    self.assert_identical(
                        *(run(name, source, Threads=n, **quick(name)) for n in (1, 3))
                    )

    def test_window_on_disk_changes_nothing(self):
        mesh = meshes.image(sources.FLAT_GYRE_BOX, [200, 100, 0])
        source = sources.flowing(mesh, flows.double_gyre, range(7))
        for name in FILTERS:
            with self.subTest(name):
                properties = quick(name) | (
                    {"Seeds": sources.steady(SMALL)} if name == FILTERS[0] else {}
                )
                spilled = run(
                    name, source, MemoryLimit=1, ScratchFolder=str(self.folder), **properties
                )
                self.assertLessEqual(spilled.report("VelocityBytes"), 2**20)
                self.assert_identical(spilled, run(name, source, **properties))

    def test_later_frame_is_what_a_fresh_run_gives(self):
        source = sources.flat_gyre()
        for name in FILTERS:
            with self.subTest(name):
                proxy = create(name, source, **quick(name))
                execute(proxy, 0)
                self.assert_identical(execute(proxy, 2.5), run(name, source, 2.5, **quick(name)))


class BadInput(Case):
    def test_bad_properties_are_refused_by_name(self):
        faults = {
            "LagrangianProbe": {"Arrays": ["Vorticity"], "Measure": "FSLE", "IntegrationTime": -1},
            "MaterialSurface": {
                "StartTime": np.nan,
                "MaximumEdgeLength": -1,
                "MaximumCells": 100_000_001,
                "IntegrationTime": 2,
                "Direction": "Backward",
            },
            "VortexBoundaries": {
                "MaximumFilamentation": 0.5,
                "ConvexityDeficiency": np.nan,
                "Resolution": 60000,
                "Measure": "PathLength",
            },
            "VariationalLCS": {"MaximumLines": 10001, "EndFraction": 2, "Resolution": 60000},
            "LCSRidgeTracker": {"Measure": "FSLE"},
        }
        source = sources.flat_gyre()
        for name, properties in faults.items():
            for key, value in properties.items():
                with self.subTest(name, key=key):
                    self.assert_refused(run(name, source, **quick(name) | {key: value}), key)

    def test_shrink_lines_refuse_a_volume(self):
        self.assert_refused(run("VariationalLCS", sources.saddle()), "flat grid")

    def test_input_without_velocity(self):
        source = sources.steady(meshes.with_arrays(SMALL, pressure=np.zeros(49 * 25)))
        for name in FILTERS:
            with self.subTest(name):
                self.assert_refused(run(name, source, **quick(name)), "pressure")

    def test_file_cut_short_is_one_error_and_the_next_frame_is_sound(self):
        path = sources.write_series(
            self.folder, lambda t: meshes.sampled(SMALL, flows.double_gyre, t), range(13)
        )
        sources.cut_short(self.folder / "2.vti")
        for name in FILTERS:
            with self.subTest(name):
                proxy = create(name, sources.opened(path), **quick(name))
                self.assert_refused(execute(proxy, 0), 2)
                self.assert_made(execute(proxy, 4))

    def test_seeds_that_cannot_be_read_or_have_no_points(self):
        path = sources.write_series(self.folder, lambda _: meshes.ring([1, 0.5, 0], 0.2), [0])
        readers = [sources.opened(path), sources.opened(path)]
        sources.cut_short(self.folder / "0.vtp")
        source = sources.flat_gyre()
        for name, seeds in zip(FILTERS, readers):
            with self.subTest(name):
                proxy = create(name, source, **quick(name) | {"Seeds": seeds})
                for time in (0, 1):
                    self.assert_refused(execute(proxy, time), "Seeds")
                empty = run(
                    name, source, **quick(name) | {"Seeds": sources.steady(model.vtkPolyData())}
                )
                self.assert_warned(empty, "Seeds", "no points")
                table = run(
                    name, source, **quick(name) | {"Seeds": sources.steady(model.vtkTable())}
                )
                self.assertEqual(table.log.count("ERROR"), 1, table.log)

    def test_time_too_far_for_a_steady_flow(self):
        source = sources.flowing(SMALL, flows.double_gyre)
        self.assert_refused(
            run("MaterialSurface", source, 1e12, **needs("MaterialSurface")), "steps"
        )

    def test_still_fluid_ends_at_once(self):
        source = sources.flowing(SMALL, lambda p, _: 0 * p)
        for name in FILTERS[:2]:
            self.assert_made(run(name, source, **quick(name)))
        for name in FILTERS[2:4]:
            output = run(name, source, **quick(name))
            self.assertEqual((len(output), output.errors), (0, []), name)
            self.assertTrue(output.warnings)


class UncleanData(Case):
    """Gyres with noise, a few dropouts and a body in a corner, and nothing set but the input."""

    def setUp(self):
        super().setUp()
        random = np.random.default_rng(7)

        def measured(points, time):
            velocity = flows.double_gyre(points, time) + random.normal(0, 1e-3, points.shape) * [
                1,
                1,
                0,
            ]
            velocity[random.random(len(points)) < 0.002] = np.nan
            velocity[np.hypot(*points.T[:2]) < 0.1] = np.nan
            return velocity

        mesh = meshes.image(sources.FLAT_GYRE_BOX, [64, 32, 0])
        self.source = sources.series(
            {t: meshes.sampled(mesh, measured, t) for t in range(21)}.get, range(21)
        )

    def test_every_filter_gives_finite_values(self):
        for name in FILTERS:
            with self.subTest(name):
                output = run(name, self.source, **needs(name))
                self.assert_made(output)
                for key, values in (output.arrays() | {"velocity": output.points}).items():
                    self.assertTrue(np.isfinite(values).all(), key)

    def test_body_has_no_fate(self):
        output = run("LagrangianProbe", self.source)
        distances = np.hypot(*output.points.T[:2])
        self.assertFalse(output.valid[distances < 0.05].any())
        self.assertGreater(output.valid[distances > 0.15].mean(), 0.99)

    def test_gyres_are_found(self):
        output = run("VortexBoundaries", self.source)
        self.assertEqual(len(output.curves), 2)
        for curve in output.curves:
            self.assertEqual(
                set(output["Rotation"][curve]), {np.sign(output.points[curve, 0].mean() - 1)}
            )
