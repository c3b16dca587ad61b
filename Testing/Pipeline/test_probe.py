"""Lagrangian Probe, against paths that are known."""

import numpy as np
from paraview import simple
from scipy.linalg import expm
from scipy.spatial.transform import Rotation
from support import flows, meshes, sources
from support.flows import EARTH_RADIUS
from support.harness import Case, Output, create, execute, run
from support.meshes import CUBE
from test_meshes import flat_meshes, jittered, solid_meshes
from vtkmodules import vtkCommonDataModel as model

ARRAYS = {
    "EndPosition",
    "ResidenceTime",
    "PathLength",
    "LAVD",
    "FTLE",
    "StretchDirection",
    "LeftDomain",
}
SQUARE = [-1, 1, -1, 1, 0, 0]
GLOBE = meshes.image([-180, 180, -90, 90, 0, 0], [180, 90, 0])


def probe(source, points, time=0.0, **properties):
    return run(
        "LagrangianProbe", source, time, Seeds=sources.steady(meshes.cloud(points)), **properties
    )


def shear_ftle(strain, duration):
    return np.arcsinh(np.abs(strain) / 2) / duration


def along_x(speed):
    return lambda points, _: np.outer(speed(*points.T), [1, 0, 0])


class ProbeCase(Case):
    def assert_near(self, output, tolerance, **expected):
        self.assert_made(output)
        self.assertTrue(output.valid.all())
        for name, values in expected.items():
            reach = tolerance * np.abs(values).max()
            np.testing.assert_allclose(output[name], values, rtol=0, atol=reach, err_msg=name)


class ClosedForms(ProbeCase):
    def test_random_linear_flow_on_every_mesh(self):
        """Its vorticity is the same everywhere, so its LAVD is 0."""
        random = np.random.default_rng(16)
        for count, kinds in ((2, flat_meshes(random)), (3, solid_meshes(random))):
            used = np.arange(3) < count
            for name, mesh in kinds.items():
                with self.subTest(name, dimensions=count):
                    rates = random.uniform(-0.4, 0.4, (3, 3)) * np.outer(used, used)
                    starts, sign = random.uniform(-0.3, 0.3, (9, 3)) * used, random.choice([1, -1])
                    source = sources.flowing(mesh, lambda p, _, a=rates: p @ a.T)
                    direction = "Forward" if sign > 0 else "Backward"
                    output = probe(source, starts, IntegrationTime=1.5, Direction=direction)
                    gradient = expm(1.5 * sign * rates)
                    _, stretches, ways = np.linalg.svd(gradient[:count, :count])
                    self.assert_near(output, 1e-3, EndPosition=starts @ gradient.T)
                    np.testing.assert_allclose(
                        output["FTLE"], np.log(stretches[0]) / 1.5, atol=2e-3
                    )
                    np.testing.assert_allclose(output["LAVD"], 0, atol=1e-4)
                    np.testing.assert_array_equal(output["ResidenceTime"], 1.5)
                    alike = np.abs(output["StretchDirection"][:, :count] @ ways[0])
                    np.testing.assert_allclose(alike, 1, atol=1e-3)

    def test_duct_in_3d(self):
        """u = y^2 + 2 z^2, whose vorticity (0, 4 z, -2 y) has a mean of 0."""
        grid = meshes.image([0, 6, -1, 1, -1, 1], [2, 20, 20])
        # In the middles of cells, where the interpolated slope is the true one.
        y, z = np.array([[0.55, 0.25], [-0.35, 0.65], [0.15, -0.45]]).T
        starts, speed = np.column_stack([1 + 0 * y, y, z]), y**2 + 2 * z**2
        for mesh in (
            grid,
            meshes.unstructured(grid, model.VTK_HEXAHEDRON),
            meshes.tetrahedra(grid),
        ):
            source = sources.flowing(mesh, along_x(lambda _, y, z: y**2 + 2 * z**2))
            self.assert_near(
                probe(source, starts, IntegrationTime=3),
                0.02,
                EndPosition=starts + np.outer(3 * speed, [1, 0, 0]),
                PathLength=3 * speed,
                LAVD=3 * np.hypot(2 * y, 4 * z),
                FTLE=shear_ftle(3 * np.hypot(2 * y, 4 * z), 3),
            )

    def test_whirl_that_speeds_up_on_flat_meshes(self):
        grid, radii = meshes.image(SQUARE, [128, 128, 0]), np.array([0.05, 0.12, 0.2, 0.45])
        bent = jittered(meshes.image([-1, 1, -1, 1, 0, 0], [128, 128, 0]), np.random.default_rng(1))
        for mesh in (grid, meshes.unstructured(bent, model.VTK_TRIANGLE)):
            source = sources.flowing(mesh, lambda p, t: t * flows.whirl()(p, t), [0, 0.7, 2])
            angles = 2 * 2 * np.exp(-((radii / 0.3) ** 2))
            self.assert_near(
                probe(source, np.outer(radii, [1, 0, 0]), IntegrationTime=2),
                0.015,
                EndPosition=np.column_stack([np.cos(angles), np.sin(angles), 0 * radii])
                * radii[:, None],
                PathLength=radii * angles,
                LAVD=2 * np.abs(flows.whirl_vorticity(radii)),
            )

    def test_whirl_on_a_mesh_that_turns_and_grows(self):
        grid, radii = meshes.image(SQUARE, [128, 128, 0]), np.array([0.05, 0.2, 0.45])

        def snapshot(time):
            turn = Rotation.from_rotvec([0, 0, 0.05 * time])
            return meshes.sampled(
                meshes.moved(grid, lambda p: turn.apply(p) * (1 + time / 40)), flows.whirl()
            )

        output = probe(
            sources.series(snapshot, [0, 0.5, 1, 1.5, 2]),
            np.outer(radii, [1, 0, 0]),
            IntegrationTime=2,
        )
        self.assert_near(output, 0.015, LAVD=2 * np.abs(flows.whirl_vorticity(radii)))

    def test_all_integrals_stop_at_the_outlet(self):
        pipe = meshes.image([0, 4, -1, 1, 0, 0], [4, 100, 0])
        source = sources.flowing(pipe, along_x(lambda _, y, __: 1 - y**2))
        starts = [[1, 0.5, 0], [1, 0.9, 0]]
        output = probe(source, starts, IntegrationTime=10)
        self.assert_near(output, 2e-3, ResidenceTime=[4, 10], PathLength=[3, 1.9], LAVD=[4, 18])
        self.assertEqual(list(output["LeftDomain"]), [1, 0])
        back = probe(source, starts, IntegrationTime=10, Direction="Backward")
        self.assert_near(back, 2e-3, ResidenceTime=[1 / 0.75, 1 / 0.19])
        discarded = probe(source, starts, IntegrationTime=10, LeavingParticles="Discard")
        self.assertEqual(list(discarded.valid), [False, True])

    def test_end_is_not_wrapped_at_a_seam(self):
        source = sources.flowing(meshes.image(SQUARE, [8, 8, 0]), along_x(lambda x, *_: 1 + 0 * x))
        output = probe(source, [[0.5, 0, 0], [4.5, 0, 0]], IntegrationTime=5, Periodic=[1, 0, 0])
        self.assert_near(output, 1e-5, EndPosition=[[5.5, 0, 0], [9.5, 0, 0]], ResidenceTime=5)

    def test_swirling_pipe_from_its_half_plane(self):
        """The swirl's vorticity is uniform, and so no deviation. The hoop's, 2 r, is one."""

        def pipe(points, _):
            _, y, z = points.T
            return np.column_stack([1 - y**2 - z**2, -0.7 * z, 0.7 * y])

        source = sources.flowing(meshes.image([0, 4, 0, 1, 0, 0], [4, 50, 0]), pipe)
        starts = np.array([[0.5, 0.31, 0], [0.5, 0, -0.71], [1, -0.33, 0.44]])
        radii = np.hypot(*starts.T[1:])
        ends = Rotation.from_rotvec([1.4, 0, 0]).apply(starts) + np.outer(
            2 - 2 * radii**2, [1, 0, 0]
        )
        self.assert_near(
            probe(source, starts, IntegrationTime=2, Geometry="Axisymmetric"),
            2e-3,
            EndPosition=ends,
            PathLength=2 * np.hypot(1 - radii**2, 0.7 * radii),
            LAVD=4 * radii,
            FTLE=shear_ftle(4 * radii, 2),
        )

    def test_plane_at_any_tilt(self):
        turn = Rotation.from_rotvec([0.4, -0.7, 0.3])
        mesh = meshes.moved(meshes.image(SQUARE, [96, 96, 0]), turn.apply)
        source = sources.flowing(mesh, flows.whirl(axis=turn.apply([0, 0, 1])))
        angle = 2 * np.exp(-0.25)
        self.assert_near(
            probe(source, turn.apply([[0.15, 0, 0]]), IntegrationTime=1),
            0.015,
            EndPosition=turn.apply([[0.15 * np.cos(angle), 0.15 * np.sin(angle), 0]]),
            LAVD=flows.whirl_vorticity(0.15),
        )


class OnTheGlobe(ProbeCase):
    def test_solid_rotation_about_a_tilted_axis(self):
        spin = 0.5 * flows.on_sphere([20, 50])
        starts = np.array([[10, 20, 0], [170, -35, 0], [-60, 65, 0], [100, 5, 0]])
        source = sources.flowing(GLOBE, flows.on_globe(lambda p, _: np.cross(spin, p)))
        output = probe(source, starts, IntegrationTime=4, **flows.GLOBE_IN_DAYS)
        up = flows.on_sphere(starts)
        self.assert_near(
            output,
            3e-3,
            PathLength=4 * EARTH_RADIUS * np.linalg.norm(np.cross(spin, up), axis=1),
            LAVD=4 * 2 * np.abs(up @ spin),
        )
        ends = Rotation.from_rotvec(4 * spin).apply(up)
        np.testing.assert_allclose(flows.on_sphere(output["EndPosition"]), ends, atol=2e-3)
        np.testing.assert_allclose(output["FTLE"], 0, atol=5e-3)

    def test_whirl_that_passes_over_the_pole_on_a_polar_mesh(self):
        def from_pole(points):
            x, y, _ = points.T
            return np.column_stack([np.degrees(np.arctan2(y, x)), 90 - np.hypot(x, y), 0 * x])

        mesh = meshes.moved(meshes.image([-40, 40, -40, 40, 0, 0], [159, 159, 0]), from_pole)
        axis = flows.on_sphere([30, 84])
        source = sources.flowing(mesh, flows.on_globe(flows.whirl(width=0.2, axis=axis)))
        starts = np.array([[30, 78, 0], [-170, 88, 0], [60, 70, 0]])
        output = probe(source, starts, IntegrationTime=3, **flows.GLOBE_IN_DAYS)
        up = flows.on_sphere(starts)
        radii = np.linalg.norm(np.cross(up, axis), axis=1)
        angles = 3 * 2 * np.exp(-((radii / 0.2) ** 2))
        self.assert_near(
            output,
            0.015,
            PathLength=EARTH_RADIUS * radii * angles,
            LAVD=3 * np.abs(flows.whirl_vorticity(radii, 0.2) * (up @ axis)),
            FTLE=shear_ftle(2 * angles * (radii / 0.2) ** 2 * (up @ axis), 3),
        )
        ends = Rotation.from_rotvec(np.outer(angles, axis)).apply(up)
        np.testing.assert_allclose(flows.on_sphere(output["EndPosition"]), ends, atol=3e-3)

    def test_zonal_shear_across_the_date_line(self):
        """Each parallel turns by sin(latitude) radians a day."""
        source = sources.flowing(
            GLOBE, flows.on_globe(lambda p, _: np.cross([0, 0, 1], p) * p[:, [2]])
        )
        starts = np.array([[150, 31, 0], [-100, -61, 0], [0, 11, 0]])
        sine, cosine = np.sin(np.radians(starts[:, 1])), np.cos(np.radians(starts[:, 1]))
        self.assert_near(
            probe(source, starts, IntegrationTime=3, **flows.GLOBE_IN_DAYS),
            3e-3,
            EndPosition=starts + np.outer(np.degrees(3 * sine), [1, 0, 0]),
            LAVD=3 * np.abs(2 * sine**2 - cosine**2),
            FTLE=shear_ftle(3 * cosine**2, 3),
        )


class Objectivity(ProbeCase):
    def assert_same_when_turning(self, mesh, flow, spin, starts):
        fixed, turning = (
            probe(sources.flowing(mesh, seen, times), starts, IntegrationTime=1.5)
            for seen, times in (
                (flow, []),
                (flows.seen_turning(flow, spin), np.linspace(0, 1.5, 16)),
            )
        )
        self.assert_near(turning, 0.03, LAVD=fixed["LAVD"], FTLE=fixed["FTLE"])
        ends = Rotation.from_rotvec(np.multiply(spin, -1.5)).apply(fixed["EndPosition"])
        self.assert_near(turning, 0.02, EndPosition=ends)
        # Neither is so small as to be the same in any case, and the frame is felt.
        self.assertGreater(fixed["FTLE"].max(), 0.3)
        self.assertGreater(np.abs(turning["PathLength"] / fixed["PathLength"] - 1).max(), 0.5)

    def test_two_whirls_in_a_turning_frame(self):
        flow = flows.together(flows.whirl([0.2, 0, 0]), flows.whirl([-0.2, 0.1, 0], 0.25, -1.5))
        starts = np.random.default_rng(2).uniform(-0.4, 0.4, (30, 3)) * [1, 1, 0]
        self.assert_same_when_turning(
            meshes.image(SQUARE, [200, 200, 0]), flow, [0, 0, 0.7], starts
        )

    def test_two_spinning_balls_in_a_frame_that_turns_about_another_axis(self):
        def ball(centre, spin):
            return lambda p, _: (
                np.cross(spin, p - centre)
                * np.exp(-6 * np.sum((p - centre) ** 2, axis=1, keepdims=True))
            )

        flow = flows.together(ball([0.1, 0, 0], [0, 0, 2]), ball([-0.1, 0, 0.1], [1.5, 0, 0]))
        starts = np.random.default_rng(3).uniform(-0.3, 0.3, (30, 3))
        self.assert_same_when_turning(meshes.image(CUBE, 56), flow, [0.3, -0.4, 0.2], starts)


class Seeds(ProbeCase):
    def test_with_none_it_takes_the_mesh_itself(self):
        grid = meshes.image(CUBE, 3)
        for mesh in (grid, meshes.tetrahedra(grid)):
            source = sources.flowing(mesh, lambda p, _: p * [-0.1, -0.3, -0.2], [0, 1, 2])
            output = run("LagrangianProbe", source, 1, IntegrationTime=1)
            self.assertEqual(output.data.GetClassName(), mesh.GetClassName())
            self.assertEqual(set(output.arrays()), ARRAYS | {"velocity", "vtkValidPointMask"})
            ends = meshes.positions(mesh) * np.exp([-0.1, -0.3, -0.2])
            self.assert_near(output, 0.01, EndPosition=ends, FTLE=-0.1)

    def test_each_block_gets_its_own_values(self):
        blocks = meshes.slabs([-0.4, 0.4, -0.2, 0.2, 0, 0], [6, 2, 0], 3)
        source = sources.flowing(meshes.image(CUBE, 2), lambda p, _: -p)
        seeds = sources.steady(meshes.multiblock(blocks))
        output = run("LagrangianProbe", source, Seeds=seeds, IntegrationTime=1)
        for index, block in enumerate(blocks):
            ends = meshes.positions(block) / np.e
            self.assert_near(Output(output.data.GetBlock(index)), 1e-3, EndPosition=ends)
            self.assertEqual(block.GetPointData().GetNumberOfArrays(), 0)

    def test_slice_of_the_input_follows_the_time(self):
        source = sources.saddle()
        section = simple.Slice(Input=source)
        proxy = create("LagrangianProbe", source, Seeds=section, IntegrationTime=0.5)
        for time in (0.25, 1.1, 0.4):
            output = execute(proxy, time)
            np.testing.assert_allclose(
                output["velocity"], flows.saddle(output.points, time), atol=1e-6
            )
            self.assert_near(output, 5e-3, FTLE=0.2 * (1.25 + time))

    def test_points_outside_have_no_value(self):
        starts = [[0, 0.1, 0], [3, 0, 0], [np.nan, 0, 0], [0, np.inf, 0]]
        output = probe(sources.saddle(), starts, IntegrationTime=1)
        self.assertEqual(list(output.valid), [True, False, False, False])
        for name in ARRAYS - {"EndPosition", "LeftDomain"}:
            np.testing.assert_array_equal(output[name][1:], 0, name)
        self.assert_warned(probe(sources.saddle(), starts[1:], IntegrationTime=1), "outside")

    def test_each_array_alone_is_the_same_and_costs_only_its_own(self):
        source = sources.flat_gyre()
        starts = np.random.default_rng(4).uniform(0.1, 0.9, (20, 3)) * [2, 1, 0]
        whole = probe(source, starts, IntegrationTime=5)
        for name in sorted(ARRAYS):
            output = probe(source, starts, IntegrationTime=5, Arrays=[name])
            self.assertEqual(set(output.arrays()), {name, "vtkValidPointMask"})
            np.testing.assert_array_equal(output[name], whole[name], name)
            has_stencil = name in ("FTLE", "StretchDirection")
            self.assertEqual(output.report("ParticlesAdvected") > 20, has_stencil)
            share = output.report("VelocityBytes") / whole.report("VelocityBytes")
            self.assertEqual(share, 1 if name == "LAVD" else 0.5)
