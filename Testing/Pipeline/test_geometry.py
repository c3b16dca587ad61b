"""Axisymmetric and geographic flows."""

import numpy as np
from paraview import simple
from scipy.io import netcdf_file
from support import flows, foam, meshes, sources
from support.flows import DAY, EARTH_RADIUS
from support.harness import DATA, Case, execute, field, track
from vtkmodules import vtkCommonDataModel as model

HALF_PLANE = meshes.image([-1, 1, 0, 1, 0, 0], [20, 10, 0])


def swirling_jet(points, _, swirl=1.5):
    """About the x axis: it stretches along it, and turns at a rate of swirl * x."""
    x, y, z = points.T
    return np.column_stack([0.2 * x, -0.1 * y - swirl * x * z, -0.1 * z + swirl * x * y])


def swirling_jet_ftle(points, duration):
    gradient = np.zeros((len(points), 3, 3))  # along x, r and the hoop
    gradient[:] = np.diag(np.exp(np.array([0.2, -0.1, -0.1]) * duration))
    radius = np.hypot(points[:, 1], points[:, 2]) * gradient[:, 1, 1]
    gradient[:, 2, 0] = radius * 1.5 * np.expm1(0.2 * duration) / 0.2
    return flows.ftle_of(gradient, duration)


def wedge(cells):
    def revolve(points):
        x, r, angle = points.T
        return np.column_stack([x, r * np.cos(angle), r * np.sin(angle)])

    return meshes.moved(meshes.image([-1, 1, 0, 1, -0.04, 0.04], [2 * cells, cells, 1]), revolve)


class Axisymmetric(Case):
    BOX = (-0.4, 0.4) * 3

    def dense(self, source, time=0, **properties):
        options = {"SamplingBounds": self.BOX, "Resolution": 8, "IntegrationTime": 2}
        return field(source, time, Geometry="Axisymmetric", **options | properties)

    def test_swirl_shear_counts_about_each_axis(self):
        for shift, axis in enumerate("XYZ"):
            with self.subTest(axis):
                mesh = meshes.moved(HALF_PLANE, lambda p, s=shift: np.roll(p, s, axis=1))
                source = sources.flowing(
                    mesh, lambda p, t, s=shift: np.roll(swirling_jet(np.roll(p, -s, 1), t), s, 1)
                )
                output = self.dense(source, SymmetryAxis=axis)
                self.assertEqual(output.data.GetDimensions(), (9, 9, 9))
                self.assert_field(
                    output, swirling_jet_ftle(np.roll(output.points, -shift, 1), 2), 0.02
                )

    def test_half_plane_on_any_side_of_the_axis(self):
        for name, move in (("-y", lambda p: p * [1, -1, 1]), ("+z", lambda p: p[:, [0, 2, 1]])):
            with self.subTest(name):
                output = self.dense(sources.flowing(meshes.moved(HALF_PLANE, move), swirling_jet))
                self.assert_field(output, swirling_jet_ftle(output.points, 2), 0.02)

    def test_hoop_stretch_counts(self):
        """A uniform drift from the axis stretches nothing within the half-plane."""
        annulus = meshes.image([-1, 1, 0.1, 2, 0, 0], [2, 4, 0])
        source = sources.flowing(annulus, lambda p, _: 0 * p + [0, 0.25, 0])
        output = self.dense(source, SamplingBounds=[-0.1, 0.1, 0.4, 0.8, 0, 0.4], Resolution=16)
        radius = np.hypot(output.points[:, 1], output.points[:, 2])
        self.assert_field(output, np.log(1 + 0.5 / radius) / 2, 0.01)

    def test_wedge(self):
        output = self.dense(
            sources.flowing(meshes.unstructured(wedge(10), model.VTK_HEXAHEDRON), swirling_jet)
        )
        self.assert_field(output, swirling_jet_ftle(output.points, 2), 0.02)

    def test_wedge_through_the_openfoam_reader(self):
        path = foam.write_case(
            self.folder, wedge(24), swirling_jet, [1, 4], back="wedge", front="wedge"
        )
        for association in ("POINTS", "CELLS"):
            with self.subTest(association):
                output = self.dense(sources.opened(path), 1, Velocity=[association, "U"])
                self.assert_field(output, swirling_jet_ftle(output.points, 2), 0.04)
                self.assertFalse(output["LeftDomain"].any())

    def test_ridges_are_revolved_and_cost_what_the_half_plane_does(self):
        mesh = meshes.image([0, 2, 0, 1, 0, 0], [2, 100, 0])
        source = sources.flowing(
            mesh, lambda p, t: flows.parting(1, 0.6)(p, t) * np.minimum(10 * p[:, [1]], 1)
        )
        output = track(
            source, Geometry="Axisymmetric", IntegrationTime=3, Resolution=96, Surface="Smooth"
        )
        self.assert_made(output)
        outwards = output.points * [0, 1, 1]
        np.testing.assert_allclose(np.linalg.norm(outwards, axis=1), 0.6, atol=0.005)
        np.testing.assert_allclose(
            np.abs(np.sum(output["Normals"] * outwards, axis=1)), 0.6, atol=0.01
        )
        self.assertAlmostEqual(output.size / (2 * np.pi * 0.6 * 2), 1, delta=0.02)
        self.assertLess(output.report("ParticlesAdvected"), 97 * 97)

    def test_volume_is_no_half_plane(self):
        self.assert_refused(self.dense(sources.saddle(), IntegrationTime=1), "half-plane|wedge")


class Jellyfish(Case):
    """At the end of the contraction, in millimetres."""

    MARGIN_X = 3.7

    def setUp(self):
        super().setUp()
        self.reader = sources.opened(DATA / "Jellyfish/jellyfish.pvd")

    def meridian(self, direction):
        output = track(
            self.reader,
            0.5,
            Geometry="Axisymmetric",
            Direction=direction,
            IntegrationTime=0.5,
            Resolution=256,
        )
        self.assert_made(output)
        x, y, z = 1000 * output.points.T
        return x, np.hypot(y, z)

    def test_backward_lcs_wraps_the_ring(self):
        curl = execute(
            simple.Gradient(Input=self.reader, ScalarArray=["POINTS", "U"], ComputeVorticity=1), 0.5
        )
        behind = 1000 * curl.points[:, 0] > self.MARGIN_X + 2
        core = 1000 * curl.points[behind][np.argmax(curl["Vorticity"][behind, 2])]
        x, r = self.meridian("Backward")
        around = (x - core[0]) + 1j * (r - core[1])
        sectors, _ = np.histogram(np.angle(around[np.abs(around) < 2.5]), 12, (-np.pi, np.pi))
        self.assertTrue(sectors.all(), sectors)

    def test_forward_lcs_bounds_the_fluid_that_is_drawn_in(self):
        x, r = self.meridian("Forward")
        crossing = np.median(x[(r < 0.5) & (np.abs(x - self.MARGIN_X) < 3)])
        particles = crossing + np.array([-0.3, 0.3])
        for time in np.arange(20, 40) / 40:
            snapshot = execute(self.reader, time)
            axis = np.flatnonzero(snapshot.points[:, 1] == 0)
            axis = axis[np.argsort(snapshot.points[axis, 0])]
            particles += (
                np.interp(particles, 1000 * snapshot.points[axis, 0], 1000 * snapshot["U"][axis, 0])
                / 40
            )
        self.assertLess(particles[0], self.MARGIN_X - 1)
        self.assertGreater(particles[1], self.MARGIN_X + 1)


def zonal_shear(points, _):
    """Each parallel turns by a tenth of its latitude a day."""
    latitude = np.radians(points[:, 1])
    return np.outer(EARTH_RADIUS * np.cos(latitude) * 0.1 * latitude / DAY, [1, 0, 0])


def zonal_shear_ftle(points, days):
    return np.arcsinh(0.1 * days * np.cos(np.radians(points[:, 1])) / 2) / days


def waves(points, _):
    longitude, latitude = np.radians(points[:, :2].T)
    east, north = 3 + np.sin(3 * latitude), np.cos(2 * longitude + 0.4)
    return 2 * np.cos(latitude)[:, None] * np.column_stack([east, north, 0 * east])


def globe(west, levels=(0,)):
    return meshes.rectilinear(west + np.arange(0, 360, 2), np.arange(-90, 91, 2), levels)


class Geographic(Case):
    def dense(self, source, box, time=0, **properties):
        options = {"VelocityScale": DAY, "IntegrationTime": 10, "Resolution": 20}
        return field(
            source, time, Geometry="Geographic", SamplingBounds=box, **options | properties
        )

    def test_stretching_is_measured_on_the_sphere(self):
        output = self.dense(sources.flowing(globe(0), zonal_shear), [10, 50, 20, 70, 0, 0])
        self.assert_field(output, zonal_shear_ftle(output.points, 10), 0.01)
        self.assert_quiet(output)

    def test_either_longitude_convention_and_any_box(self):
        for west in (-60, 140):
            outputs = [
                self.dense(
                    sources.flowing(globe(data_west), waves),
                    [start, start + 80, -40, 40, 0, 0],
                    StepSize=0.25,
                )
                for data_west in (0, -180)
                for start in (west, west - 360 * np.sign(west))
            ]
            for output in outputs:
                self.assert_field(output, outputs[0]["FTLE"], 2e-3)
                self.assertFalse(output["LeftDomain"].any())

    def test_regional_data_and_a_box_in_the_other_convention(self):
        atlantic = meshes.rectilinear(np.arange(280, 351, 2), np.arange(0, 61, 2), [0])
        output = self.dense(sources.flowing(atlantic, zonal_shear), [-70, -50, 10, 30, 0, 0])
        self.assert_field(output, zonal_shear_ftle(output.points, 10), 0.01)

    def test_rigid_turn_over_the_poles_stretches_nothing(self):
        def tumble(points, _):
            longitude, latitude = np.radians(points[:, :2].T)
            east, north = np.sin(latitude) * np.cos(longitude), -np.sin(longitude)
            return 0.08 * EARTH_RADIUS / DAY * np.column_stack([east, north, 0 * east])

        output = self.dense(sources.flowing(globe(0), tumble), [250, 290, 55, 85, 0, 0])
        self.assertTrue(output.valid.all())
        self.assertFalse(output["LeftDomain"].any())
        np.testing.assert_allclose(output["FTLE"], 0, atol=3e-3)

    def test_with_depth_the_default_is_the_shallowest_level(self):
        for levels in ([-5, -50, -500], [500, 50, 5]):
            with self.subTest(levels):
                source = sources.flowing(
                    globe(0, levels), lambda p, t: zonal_shear(p, t) * (np.abs(p[:, [2]]) == 5)
                )
                output = field(
                    source,
                    Geometry="Geographic",
                    VelocityScale=DAY,
                    IntegrationTime=10,
                    Resolution=90,
                )
                self.assertEqual(set(np.abs(output.points[:, 2])), {5})
                tropics = np.abs(output.points[:, 1]) < 60
                expected = zonal_shear_ftle(output.points[tropics], 10)
                np.testing.assert_allclose(output["FTLE"][tropics], expected, rtol=0.01)

    def test_with_depth_stretching_is_horizontal_and_resolution_too(self):
        source = sources.flowing(
            globe(0, [0, -1000]), lambda p, t: zonal_shear(p, t) * (1 + p[:, [2]] / 2000)
        )
        output = self.dense(source, [10, 50, 20, 60, -1000, 0], AxisResolution=[0, 0, 4])
        self.assertEqual(output.data.GetDimensions(), (21, 21, 5))
        share = 1 + output.points[:, 2] / 2000
        self.assert_field(output, share * zonal_shear_ftle(output.points, 10 * share), 0.01)

    def test_components_along_a_rotated_grid(self):
        def to_globe(points):
            """A polar stereographic grid, whose axes turn by the longitude."""
            x, y, z = points.T
            latitude = 90 - 2 * np.degrees(np.arctan(np.hypot(x, y)))
            return np.column_stack([np.degrees(np.arctan2(x, -y)), latitude, z])

        mesh = meshes.moved(meshes.image([0, 0.4, -0.4, -0.05, 0, 0], [60, 60, 0]), to_globe)

        def along_grid(points, time):
            turn = np.radians(points[:, 0])
            return zonal_shear(points, time)[:, [0]] * np.column_stack(
                [np.cos(turn), np.sin(turn), 0 * turn]
            )

        options = {"box": [20, 40, 55, 68, 0, 0], "IntegrationTime": 3}
        rotated = self.dense(sources.flowing(mesh, along_grid), VelocityAxes="Grid", **options)
        self.assert_field(rotated, zonal_shear_ftle(rotated.points, 3), 0.02)
        east_north = self.dense(sources.flowing(mesh, zonal_shear), **options)
        self.assert_field(east_north, rotated["FTLE"], 0.01)
        self.assert_warned(east_north, "Velocity Axes")

    def test_cartesian_on_longitude_and_latitude_draws_a_warning(self):
        output = field(sources.flowing(globe(0), waves), IntegrationTime=1, Resolution=10)
        self.assert_warned(output, "Geographic")

    def test_metres_are_no_degrees(self):
        source = sources.flowing(meshes.image([0, 5e4, 0, 5e4, 0, 0], [4, 4, 0]), waves)
        self.assert_refused(field(source, Geometry="Geographic", IntegrationTime=1), "degrees", 5e4)


class NetCDF(Case):
    def reader(self, time_unit, per_day, speed_unit, per_metre):
        path = self.folder / f"{time_unit}.nc"
        axes = {
            "time": (f"{time_unit} since 2000-01-01", np.array([0, 5, 10]) * per_day),
            "lat": ("degrees_north", np.arange(80, -1, -2)),
            "lon": ("degrees_east", np.arange(0, 360, 4)),
        }
        points = meshes.positions(meshes.rectilinear(axes["lon"][1], axes["lat"][1], [0]))
        with netcdf_file(path, "w") as file:
            for name, (units, values) in axes.items():
                file.createDimension(name, len(values))
                variable = file.createVariable(name, "d", [name])
                variable[:], variable.units = values, units
            for name, values in zip(("uo", "vo"), per_metre * zonal_shear(points, 0).T):
                variable = file.createVariable(name, "f", list(axes))
                variable[:], variable.units = values.reshape(variable.shape[1:]), speed_unit
        return simple.NetCDFReader(FileName=[str(path)], Dimensions="(lat, lon)")

    def test_units_come_from_the_reader(self):
        for units in (
            ("days", 1, "m s-1", 1),
            ("hours", 24, "cm/s", 100),
            ("seconds", DAY, "m/s", 1),
        ):
            with self.subTest(units):
                _, per_day, _, per_metre = units
                reader = self.reader(*units)
                reader.SphericalCoordinates = 0
                output = field(
                    reader,
                    Geometry="Geographic",
                    IntegrationTime=10 * per_day,
                    SamplingBounds=[-20, 20, 20, 60, 0, 0],
                    Resolution=20,
                )
                self.assert_field(output, zonal_shear_ftle(output.points, 10) / per_day, 0.01)
                self.assertAlmostEqual(output.report("VelocityScale")[0], DAY / per_day / per_metre)

    def test_grid_wrapped_on_a_sphere_names_the_readers_setting(self):
        for geometry in ("Cartesian", "Geographic"):
            with self.subTest(geometry):
                output = field(self.reader("days", 1, "m/s", 1), Geometry=geometry, Resolution=16)
                self.assert_mentioned(output.errors + output.warnings, "Spherical Coordinates")
