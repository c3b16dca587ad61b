"""The tracker's Compute Flux, on ridges whose motion is known."""

import numpy as np
from paraview import simple
from support import flows, meshes, sources
from support.harness import Case, create, execute, track
from vtkmodules import vtkCommonDataModel as model

TIMES = np.linspace(0, 5, 26)
LAYER = {"Periodic": [1, 0, 0], "IntegrationTime": 4, "Resolution": 32, "ComputeFlux": 1}


def layer(drift, lift=0.0):
    """A shear layer that moves up through fluid that itself rises at `lift`."""
    return lambda p, t: (
        np.outer(np.tanh(5 * (p[:, 1] - drift * t)), [1, 0, 0]) + np.array([0, lift, 0])
    )


class Flux(Case):
    def assert_upward(self, output, expected, reach):
        self.assert_made(output)
        self.assertTrue(output["FluxIsKnown"].all())
        np.testing.assert_allclose(output["Flux"] * output["Normals"][:, 1], expected, atol=reach)

    def test_fluid_crosses_a_layer_at_the_difference_of_their_speeds(self):
        mesh = meshes.image([0, 2, -1, 1, 0, 0], [2, 400, 0])
        for drift, lift in ((0.05, 0), (-0.03, 0.02), (0.04, 0.04)):
            source = sources.flowing(mesh, layer(drift, lift), TIMES)
            for direction, time in (("Forward", 0.5), ("Backward", 4.5)):
                for surface in ("Crest", "Smooth"):
                    with self.subTest(drift=drift, direction=direction, surface=surface):
                        output = track(source, time, Direction=direction, Surface=surface, **LAYER)
                        self.assert_upward(output, lift - drift, 0.004)

    def test_triangles(self):
        mesh = meshes.unstructured(
            meshes.image([0, 2, -1, 1, 0, 0], [8, 400, 0]), model.VTK_TRIANGLE
        )
        self.assert_upward(
            track(sources.flowing(mesh, layer(0.05), TIMES), 0.5, **LAYER), -0.05, 0.004
        )

    def test_integrate_variables_gives_the_flux_through_a_sheet(self):
        source = sources.flowing(
            meshes.image([0, 2, -1, 1, 0, 0.5], [2, 400, 2]), layer(0.05), TIMES
        )
        lcs = create("LCSRidgeTracker", source, **LAYER)
        side = np.sign(execute(lcs, 0.5)["Normals"][0, 1])
        total = execute(simple.IntegrateVariables(Input=lcs), 0.5)["Flux"]
        np.testing.assert_allclose(side * total, -0.05 * 2 * 0.5, rtol=0.05)

    def test_sphere_that_repels_and_drifts_is_a_barrier(self):
        drift = np.array([0.05, 0, 0.02])

        def shell(points, time):
            offsets = points - drift * time
            radii = np.linalg.norm(offsets, axis=1, keepdims=True) + 1e-9
            return (
                drift
                + offsets / radii * np.tanh(4 * (radii - 0.5)) * np.exp(-8 * (radii - 0.5) ** 2) / 4
            )

        source = sources.flowing(meshes.image(meshes.CUBE, 48), shell, np.linspace(0, 4, 17))
        output = track(source, IntegrationTime=4, Resolution=20, ComputeFlux=1)
        on_sphere = np.abs(np.linalg.norm(output.points, axis=1) - 0.5) < 0.02
        self.assertGreater(on_sphere.sum(), 300)
        self.assertGreater(output["FluxIsKnown"][on_sphere].mean(), 0.95)
        self.assertLess(np.percentile(np.abs(output["Flux"][on_sphere]), 95), 0.005)

    def test_front_that_moves_north_is_crossed_in_metres_a_day(self):
        mesh = meshes.image([0, 20, 39, 41, 0, 0], [2, 400, 0])
        source = sources.flowing(mesh, lambda p, t: layer(0.05)(p - [0, 40, 0], t), TIMES)
        output = track(
            source,
            0.5,
            **flows.GLOBE_IN_DAYS,
            SamplingBounds=[9, 11, 39, 41, 0, 0],
            **LAYER | {"Periodic": [0, 0, 0]},
        )
        speed = np.radians(0.05) * flows.EARTH_RADIUS
        self.assert_upward(output, -speed, 0.08 * speed)

    def test_it_changes_nothing_else(self):
        source = sources.flat_gyre()
        plain, measured = (
            track(source, IntegrationTime=10, Resolution=64, ComputeFlux=on) for on in (0, 1)
        )
        self.assertNotIn("Flux", plain.arrays())
        for name in ("Flux", "FluxIsKnown"):
            measured.data.GetPointData().RemoveArray(name)
        self.assert_identical(measured, plain)
