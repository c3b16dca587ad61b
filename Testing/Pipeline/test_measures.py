"""What every measure must do, and the path length against closed forms."""

import numpy as np
from paraview import simple
from support import flows, meshes, sources
from support.harness import Case, field, track
from support.meshes import CUBE


def lengths(source, **properties):
    return field(source, Measure="PathLength", **{"Resolution": 6} | properties)


def helix(points, _):
    """About the x axis."""
    _, y, z = points.T
    return np.column_stack([0.1 + 0 * y, -2 * z, 2 * y])


class EveryMeasure(Case):
    def test_each_choice_names_the_array_of_both_filters(self):
        # The drift gives an outlet to the measures that need one.
        source = sources.flat_gyre(lambda p, t: flows.double_gyre(p, t) + np.array([0.02, 0, 0]))
        choices = list(simple.FTLEField(Input=source).Measure.Available)
        self.assertLessEqual({"FTLE", "FSLE", "PathLength"}, set(choices))
        for measure in choices:
            for make in (field, track):
                with self.subTest(measure, filter=make.__name__):
                    output = make(source, Measure=measure, IntegrationTime=15, Resolution=96)
                    self.assert_made(output)
                    self.assertEqual(output.data.GetPointData().GetScalars().GetName(), measure)
                    self.assertGreater(output[measure].max(), 0)

    def test_uniform_flow_has_no_ridge(self):
        source = sources.flowing(
            meshes.tetrahedra(meshes.image(CUBE, 5)), lambda p, _: 0 * p + [0.11, 0.07, -0.13]
        )
        for measure in simple.FTLEField(Input=source).Measure.Available:
            with self.subTest(measure):
                output = track(
                    source,
                    Measure=measure,
                    IntegrationTime=2,
                    SamplingBounds=[-0.5, 0.5] * 3,
                    Resolution=20,
                )
                self.assertEqual((output.errors, len(output)), ([], 0))

    def test_ratio_that_is_never_reached_is_named(self):
        output = track(sources.flat_gyre(), Measure="FSLE", IntegrationTime=1, Resolution=32)
        self.assert_warned(output, "No ridge", "Separation Ratio")


class PathLength(Case):
    def assert_lengths(self, output, expected, tolerance=1e-4):
        self.assert_field(output, expected, tolerance, "PathLength")

    def test_helix_on_any_mesh_and_in_both_directions(self):
        grid = meshes.image(CUBE, 5)
        cases = {
            "image": (grid, "Cartesian"),
            "tetrahedra": (meshes.tetrahedra(grid), "Cartesian"),
            "half-plane": (meshes.image([-1, 1, 0, 1, 0, 0], [4, 4, 0]), "Axisymmetric"),
        }
        for name, (mesh, geometry) in cases.items():
            for direction in ("Forward", "Backward"):
                with self.subTest(name, direction=direction):
                    output = lengths(
                        sources.flowing(mesh, helix),
                        Geometry=geometry,
                        Direction=direction,
                        IntegrationTime=3,
                        Resolution=60,  # The half-plane's field is interpolated as it is revolved.
                        SamplingBounds=[-0.5, 0.5, 0.1, 0.7, 0, 0],
                    )
                    speed = np.hypot(0.1, 2 * output.points[:, 1])
                    self.assert_lengths(output, 3 * speed, 1e-3)

    def test_way_back_counts_too(self):
        source = sources.flowing(
            meshes.image(CUBE, 2), lambda p, t: 0 * p + [0.4 * (1 - t), 0, 0], [0, 1, 2]
        )
        output = lengths(source, IntegrationTime=2, SamplingBounds=[-0.5, 0.5] * 3)
        self.assert_lengths(output, 0.4)

    def test_path_ends_where_the_data_does(self):
        source = sources.flowing(meshes.image(CUBE, 4), lambda p, _: 0 * p + [1, 0, 0])
        options = {"IntegrationTime": 1.05, "SamplingBounds": [-0.9, 0.9] * 3}
        for leaving in ("Extrapolate", "Stop"):
            output = lengths(source, LeavingParticles=leaving, **options)
            to_outlet = 1 - output.points[:, 0]
            self.assert_lengths(output, np.minimum(to_outlet, 1.05))
            np.testing.assert_array_equal(output["LeftDomain"], to_outlet < 1.05)
        discarded = lengths(source, LeavingParticles="Discard", **options)
        np.testing.assert_array_equal(discarded.valid, to_outlet > 1.05)
        self.assert_lengths(lengths(source, Periodic=[1, 0, 0], **options), 1.05)

    def test_globe_is_measured_in_metres(self):
        for latitudes in ([10, 70], [-70, -10]):
            mesh = meshes.image([0, 60, *latitudes, 0, 0], [30, 120, 0])
            output = lengths(
                sources.flowing(mesh, lambda p, _: 0 * p + [0.3, 0.4, 0]),
                Geometry="Geographic",
                VelocityScale=1,
                IntegrationTime=1e6,
                SamplingBounds=[10, 30, latitudes[0] + 10, latitudes[1] - 10, 0, 0],
            )
            self.assert_lengths(output, 5e5, 1e-3)

    def test_ridge_is_the_core_of_a_jet(self):
        def jet(points, _):
            return np.exp(-20 * (points[:, [1]] - 0.25) ** 2) * [0.2, 0, 0]

        output = track(
            sources.flowing(meshes.image(CUBE, [2, 80, 2]), jet),
            Measure="PathLength",
            IntegrationTime=2,
            SamplingBounds=[-0.5, 0.5] * 3,
            Resolution=30,
            ThresholdMode="Absolute",
            Threshold=0.3,
        )
        self.assert_made(output)
        np.testing.assert_allclose(output.points[:, 1], 0.25, atol=0.004)
        np.testing.assert_allclose(output["PathLength"], 0.4, rtol=0.01)
        self.assertAlmostEqual(output.size, 1, delta=0.01)
