"""Vortex Boundaries, on vortices whose shape and LAVD are known."""

import numpy as np
from paraview import simple
from scipy.spatial.transform import Rotation
from support import flows, meshes, sources
from support.harness import DATA, Case, Output, create, execute
from vtkmodules import vtkCommonDataModel as model

PLANE = meshes.image([-1.5, 1.5, -1, 1, 0, 0], [144, 96, 0])
CENTRES = np.array([[-0.6, 0.03, 0], [0.81, -0.1, 0]])
PAIR = flows.together(flows.whirl(CENTRES[0]), flows.whirl(CENTRES[1], 0.2, -2))


def vortices(source, time=0.0, **properties):
    """The boundaries and the cores."""
    proxy = create("VortexBoundaries", source, **{"IntegrationTime": 4} | properties)
    return execute(proxy, time), Output(proxy.GetClientSideObject().GetOutputDataObject(1))


class VortexCase(Case):
    def assert_closed(self, boundaries, count):
        self.assert_made(boundaries)
        self.assertEqual(len(boundaries.curves), count)
        for curve in boundaries.curves:
            self.assertEqual(curve[0], curve[-1])

    def assert_whirl(self, radii, levels, width=0.3, tolerance=0.03):
        """A circle where the whirl's LAVD has that level, and that holds most of its core."""
        np.testing.assert_allclose(radii, radii.mean(), rtol=tolerance)
        self.assertTrue(0.7 * width < radii.mean() < width, radii.mean())
        exact = 4 * flows.whirl_vorticity(radii.mean(), width)
        np.testing.assert_allclose(levels, exact, atol=16 * tolerance)

    def assert_pair(self, boundaries, cores, turn=None):
        self.assert_closed(boundaries, 2)
        centres = turn.apply(CENTRES) if turn else CENTRES
        np.testing.assert_allclose(cores.points, centres, atol=0.01)
        np.testing.assert_allclose(cores["LAVD"], 16, rtol=0.04)
        np.testing.assert_allclose(boundaries["Filamentation"], 1, atol=0.1)
        for number, width in enumerate((0.3, 0.2)):
            own = boundaries["RegionId"] == number
            radii = np.linalg.norm(boundaries.points[own] - centres[number], axis=1)
            self.assert_whirl(radii, boundaries["LAVD"][own], width)


class Flat(VortexCase):
    def test_pair_on_each_kind_of_mesh(self):
        kinds = {
            "image": PLANE,
            "curvilinear": meshes.moved(
                PLANE, lambda p: p + 0.04 * np.sin(2 * np.pi * p[:, [1, 0, 2]])
            ),
            "triangles": meshes.unstructured(PLANE, model.VTK_TRIANGLE),
            "blocks": meshes.slabs([-1.5, 1.5, -1, 1, 0, 0], [144, 96, 0], 3),
        }
        for name, mesh in kinds.items():
            with self.subTest(name):
                boundaries, cores = vortices(sources.flowing(mesh, PAIR), Resolution=150)
                self.assert_pair(boundaries, cores)
                self.assertEqual(list(cores["Rotation"]), [1, -1])

    def test_rotation_is_about_the_axis_across_the_plane_whichever_way_time_runs(self):
        for axis in range(3):
            turn = Rotation.from_matrix(np.roll(np.eye(3), axis + 1, axis=0))
            source = sources.flowing(
                meshes.moved(PLANE, turn.apply),
                lambda p, t, turn=turn: turn.apply(PAIR(turn.inv().apply(p), t)),
            )
            boundaries, cores = vortices(source, Resolution=150, Direction="Backward")
            self.assert_pair(boundaries, cores, turn)
            self.assertEqual(list(cores["Rotation"]), [1, -1], axis)

    def test_turning_frame_shows_the_same_pair(self):
        mesh = meshes.image([-1.6, 1.6, -1.6, 1.6, 0, 0], [160, 160, 0])
        source = sources.flowing(mesh, flows.seen_turning(PAIR, [0, 0, 0.3]), np.linspace(0, 4, 61))
        self.assert_pair(*vortices(source, Resolution=160))

    def test_whirl_on_a_seam_is_whole(self):
        def drifting(points, time):
            offsets = (points - [0.95 + 0.25 * time, -0.9, 0] + [1, 1, 0]) % 2 - [1, 1, 0]
            return flows.whirl()(offsets, time) + np.array([0.25, 0, 0])

        mesh = meshes.image([-1, 1, -1, 1, 0, 0], [96, 96, 0])
        source = sources.flowing(mesh, drifting, np.linspace(0, 4, 49))
        boundaries, _ = vortices(source, Periodic=[1, 1, 0], Resolution=100)
        self.assert_closed(boundaries, 1)
        radii = np.linalg.norm(boundaries.points - [0.95, -0.9, 0], axis=1)
        self.assert_whirl(radii, boundaries["LAVD"])

    def test_shear_layers_have_none_even_with_noise(self):
        random = np.random.default_rng(6)
        for noise in (0, 0.01):
            source = sources.flowing(
                PLANE,
                lambda p, _, n=noise: (
                    np.outer(np.tanh(5 * p[:, 1]), [1, 0, 0])
                    + n * random.normal(size=p.shape) * [1, 1, 0]
                ),
            )
            boundaries, cores = vortices(source, IntegrationTime=0, Periodic=[1, 0, 0])
            self.assert_warned(boundaries, "No vortex")
            self.assertEqual((len(boundaries), len(cores)), (0, 0))

    def test_sheath_of_opposite_vorticity_is_left_out_at_any_resolution(self):
        source = sources.flowing(PLANE, flows.whirl([0.013, 0.007, 0]))
        for resolution in (64, 90, 333):
            boundaries, _ = vortices(source, Resolution=resolution)
            self.assert_closed(boundaries, 1)
            self.assert_whirl(
                np.linalg.norm(boundaries.points - [0.013, 0.007, 0], axis=1), boundaries["LAVD"]
            )

    def test_window_that_is_too_short_or_too_long_is_named(self):
        self.assert_warned(
            vortices(sources.flowing(PLANE, PAIR), IntegrationTime=0.2)[0], "radian", 0.2
        )
        swept = sources.flowing(PLANE, lambda p, t: PAIR(p, t) + np.array([1, 0, 0]))
        self.assert_warned(vortices(swept, IntegrationTime=9)[0], "No particle", 9)

    def test_rigid_rotation_has_none(self):
        boundaries, _ = vortices(sources.flowing(PLANE, lambda p, _: np.cross([0, 0, 1], p)))
        self.assert_warned(boundaries, "No vortex", "no peak")

    def test_defaults_find_the_two_gyres_and_the_jets_six_vortices(self):
        boundaries, cores = vortices(simple.AnalyticFlow(Flow="Double Gyre"), IntegrationTime=0)
        self.assert_closed(boundaries, 2)
        np.testing.assert_array_equal(cores["Rotation"], np.sign(cores.points[:, 0] - 1))
        jet = simple.AnalyticFlow(Flow="Wide Bickley Jet")
        boundaries, cores = vortices(jet, IntegrationTime=0, Periodic=[1, 0, 0])
        self.assert_closed(boundaries, 6)
        self.assertEqual(sum(cores["Rotation"]), 0)
        np.testing.assert_array_equal(cores["Rotation"], np.sign(cores.points[:, 1]))


class OnTheGlobe(VortexCase):
    def test_whirls_are_round_at_high_latitude_and_over_the_date_line(self):
        places = np.array([[178, 60, 0], [-40, -20, 0]])
        axes = flows.on_sphere(places)

        def cap(axis, width, rate):
            return lambda p, t: (
                flows.whirl(width=width, rate=rate, axis=axis)(p, t) * (p @ axis > 0)[:, None]
            )

        flow = flows.on_globe(flows.together(cap(axes[0], 0.15, 2), cap(axes[1], 0.14, -2)))
        source = sources.flowing(meshes.image([-180, 180, -90, 90, 0, 0], [480, 240, 0]), flow)
        boundaries, cores = vortices(source, **flows.GLOBE_IN_DAYS, Resolution=400)
        self.assert_closed(boundaries, 2)
        np.testing.assert_allclose(flows.on_sphere(cores.points), axes, atol=5e-3)
        self.assertEqual(list(cores["Rotation"]), [1, -1])
        for number, width in enumerate((0.15, 0.14)):
            own = boundaries["RegionId"] == number
            radii = np.linalg.norm(
                np.cross(flows.on_sphere(boundaries.points[own]), axes[number]), axis=1
            )
            self.assert_whirl(radii, boundaries["LAVD"][own], width)

    def test_eddy_through_levels_is_an_upright_tube(self):
        axis = flows.on_sphere([10, 50])
        flow = flows.on_globe(flows.whirl(width=0.02, axis=axis))
        source = sources.flowing(meshes.image([5, 15, 47, 53, -500, 0], [100, 100, 2]), flow)
        boundaries, _ = vortices(
            source,
            SamplingBounds=[5, 15, 47, 53, -400, -100],
            Resolution=100,
            AxisResolution=[0, 0, 3],
            **flows.GLOBE_IN_DAYS,
        )
        self.assertEqual(set(boundaries["RegionId"]), {0})
        self.assertEqual(np.ptp(boundaries.points[:, 2]), 300)
        radii = np.linalg.norm(np.cross(flows.on_sphere(boundaries.points), axis), axis=1)
        self.assert_whirl(radii, boundaries["LAVD"], 0.02)


class InAVolume(VortexCase):
    def test_leaning_tube(self):
        axis = np.array([0.3, -0.2, 1]) / np.linalg.norm([0.3, -0.2, 1])
        source = sources.flowing(
            meshes.image([-1.2, 1.2, -1.2, 1.2, -0.6, 0.6], [80, 80, 40]), flows.whirl(axis=axis)
        )
        boundaries, cores = vortices(
            source, SamplingBounds=[-0.6, 0.6, -0.6, 0.6, -0.3, 0.3], Resolution=40
        )
        self.assertEqual(list(cores["Rotation"]), [1])
        outward = np.cross(axis, np.cross(boundaries.points, axis))
        radii = np.linalg.norm(outward, axis=1)
        self.assert_whirl(radii, boundaries["LAVD"])
        self.assertGreater(np.min(np.sum(boundaries["Normals"] * outward, axis=1) / radii), 0.9)
        self.assertAlmostEqual(
            boundaries.size / (2 * np.pi * radii.mean() * 0.6 / axis[2]), 1, delta=0.03
        )

    def test_tube_along_a_period_spans_it_once(self):
        grid = meshes.image([-1, 1, -1, 1, 0, 0.5], [56, 56, 3])
        flow = flows.together(flows.whirl(), lambda p, _: 0 * p + [0, 0, 0.2])
        for mesh in (grid, meshes.unstructured(grid, model.VTK_WEDGE)):
            boundaries, _ = vortices(sources.flowing(mesh, flow), Periodic=[0, 0, 1], Resolution=48)
            radii = np.hypot(*boundaries.points.T[:2])
            self.assert_whirl(radii, boundaries["LAVD"], tolerance=0.05)
            self.assertAlmostEqual(
                boundaries.size / (2 * np.pi * radii.mean() * 0.5), 1, delta=0.03
            )

    def test_ring_is_one_torus_from_the_volume_and_from_the_half_plane(self):
        def ring(points, _):
            """Its stream function is a Gaussian about the circle of radius 0.7."""
            x, y, z = points.T
            r = np.maximum(np.hypot(y, z), 0.05)
            rate = 1.4 / r * np.exp(-(x**2 + (r - 0.7) ** 2) / 0.2**2)
            return rate[:, None] * np.column_stack([0.7 - r, x * y / r, x * z / r])

        box = [-0.5, 0.5, -1.2, 1.2, -1.2, 1.2]
        for mesh, geometry in (
            (meshes.image(box, [34, 80, 80]), "Cartesian"),
            (meshes.image([-0.5, 0.5, 0, 1.2, 0, 0], [50, 60, 0]), "Axisymmetric"),
        ):
            with self.subTest(geometry):
                boundaries, _ = vortices(
                    sources.flowing(mesh, ring), Geometry=geometry, Resolution=80
                )
                self.assertEqual(set(boundaries["RegionId"]), {0})
                x, y, z = boundaries.points.T
                radii = np.hypot(x, np.hypot(y, z) - 0.7)
                self.assertTrue(0.08 < radii.min() < radii.max() < 0.21, (radii.min(), radii.max()))
                self.assertAlmostEqual(
                    boundaries.size / (4 * np.pi**2 * 0.7 * radii.mean()), 1, delta=0.05
                )
                self.assertEqual(
                    2 * len(boundaries), len(boundaries.corners)
                )  # Euler's, for a torus

    def test_defaults_find_the_jellyfishs_ring(self):
        jellyfish = sources.opened(DATA / "Jellyfish/jellyfish.pvd")
        boundaries, cores = vortices(jellyfish, 0.5, IntegrationTime=0, Geometry="Axisymmetric")
        self.assertEqual(set(boundaries["RegionId"]), {0})
        stored = execute(
            simple.Gradient(Input=jellyfish, ScalarArray=["POINTS", "U"], ComputeVorticity=1), 0.5
        )
        # The stored vorticity peaks there too, behind the bell's margin.
        spin = np.where(stored.points[:, 0] > 0.005, stored["Vorticity"][:, 2], 0)
        [circle] = cores.curves
        np.testing.assert_allclose(cores.points[circle[0]], stored.points[spin.argmax()], atol=5e-4)
