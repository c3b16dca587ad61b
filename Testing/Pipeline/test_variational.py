"""Variational LCS, on flows whose most repelling line is known."""

import numpy as np
from scipy.integrate import solve_ivp
from support import flows, meshes, sources
from support.harness import Case, run
from vtkmodules import vtkCommonDataModel as model

SQUARE = meshes.image([-1, 1, -1, 1, 0, 0], [160, 160, 0])


def shrink_lines(source, time=0.0, **properties):
    return run(
        "VariationalLCS", source, time, **{"IntegrationTime": 3, "Resolution": 64} | properties
    )


def from_circle(points, _):
    """It parts from the circle of radius 0.6, at a rate of 0.6."""
    radii = np.linalg.norm(points, axis=1, keepdims=True)
    return (
        points / (radii + 1e-9) * np.tanh(6 * (radii - 0.6)) / 10 * np.exp(-9 * (radii - 0.6) ** 2)
    )


class ClosedForms(Case):
    def test_circle_that_repels(self):
        for mesh in (SQUARE, meshes.unstructured(SQUARE, model.VTK_TRIANGLE)):
            output = shrink_lines(sources.flowing(mesh, from_circle))
            self.assert_quiet(output)
            np.testing.assert_allclose(np.linalg.norm(output.points, axis=1), 0.6, atol=0.01)
            np.testing.assert_allclose(output["FTLE"], 0.6, rtol=0.03)
            self.assertAlmostEqual(output.size / (1.2 * np.pi), 1, delta=0.03)

    def test_saddle_has_one_line_in_each_direction(self):
        flow = flows.together(flows.parting(0, 0.11), lambda p, t: -flows.parting(1, -0.23)(p, t))
        output = shrink_lines(sources.flowing(SQUARE, flow), Direction="Both")
        for sign, axis, place in ((1, 0, 0.11), (-1, 1, -0.23)):
            own = output["Direction"] == sign
            self.assertEqual(len(set(output["RegionId"][own])), 1)
            np.testing.assert_allclose(output.points[own, axis], place, atol=0.005)
            np.testing.assert_allclose(output["FTLE"][own], 0.6, rtol=0.01)
            self.assertGreater(np.ptp(output.points[own, 1 - axis]), 1.95)

    def test_tilted_great_circle(self):
        pole = flows.on_sphere([30, 40])

        def parting(points, _):
            heights = points @ pole
            return (pole - points * heights[:, None]) * np.tanh(6 * heights)[:, None] / 10

        globe = meshes.image([-180, 180, -90, 90, 0, 0], [360, 180, 0])
        output = shrink_lines(
            sources.flowing(globe, flows.on_globe(parting)),
            **flows.GLOBE_IN_DAYS,
            SamplingBounds=[-170, 170, -70, 70, 0, 0],
            Resolution=128,
        )
        np.testing.assert_allclose(flows.on_sphere(output.points) @ pole, 0, atol=0.01)
        np.testing.assert_allclose(output["FTLE"], 0.6, rtol=0.03)
        self.assertGreater(np.ptp(output.points[:, 0]), 335)

    def test_flat_grid_in_a_volume(self):
        source = sources.flowing(meshes.image(meshes.CUBE, [160, 2, 2]), flows.parting(0, 0.11))
        output = shrink_lines(source, SamplingBounds=[-0.5, 0.5, 0.2, 0.2, -0.5, 0.5])
        np.testing.assert_allclose(output.points[:, :2] - [0.11, 0.2], 0, atol=0.005)
        self.assertAlmostEqual(output.size, 1, delta=0.02)

    def test_gyres_lines_run_along_the_direction_that_stretches_least(self):
        """SciPy integrates the formula, at a stencil around some of the segments."""
        mesh = meshes.image(sources.FLAT_GYRE_BOX, [256, 128, 0])
        source = sources.flowing(mesh, flows.double_gyre, np.linspace(0, 6, 61))
        output = shrink_lines(source, IntegrationTime=6, MaximumLines=2)
        self.assertEqual(len(output.curves), 2)
        segments = output.corners[::5]
        stencils = (
            segments.mean(axis=1)
            + 1e-6 * np.array([[1, 0, 0], [-1, 0, 0], [0, 1, 0], [0, -1, 0]])[:, None]
        )
        path = solve_ivp(
            lambda t, p: flows.double_gyre(p.reshape(-1, 3), t).ravel(),
            [0, 6],
            stencils.ravel(),
            rtol=1e-9,
        )
        ends = path.y[:, -1].reshape(stencils.shape)
        _, _, ways = np.linalg.svd(np.stack([ends[0] - ends[1], ends[2] - ends[3]], axis=-1))
        along = np.diff(segments, axis=1)[:, 0, :2]
        across = np.sum(along * ways[:, 0], axis=1) / np.linalg.norm(along, axis=1)
        self.assertLess(np.percentile(np.abs(across), 95), 0.03)

    def test_flow_that_does_not_stretch_has_none(self):
        output = shrink_lines(sources.flowing(SQUARE, lambda p, _: np.cross([0, 0, 1], p)))
        self.assert_warned(output, "No shrink line")
        self.assertEqual(len(output), 0)
