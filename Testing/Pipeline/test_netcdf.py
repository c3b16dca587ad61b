"""NetCDF Flow Reader gives the right flow with nothing set, or asks for what it cannot tell."""

import os
import tempfile
from datetime import datetime, timedelta
from functools import partial
from pathlib import Path

import cftime
import numpy as np
from paraview import simple
from support import ocean
from support.harness import Case, Output, execute, field
from support.ocean import AXES, DAY, DAYS, LAT, LON, METRES, SPEED, TIME, U, pair, plain, write

AT_SADDLE = {"SamplingBounds": [19.99, 20.01, 39.99, 40.01, 0, 0], "Resolution": 2}
FORMS = {
    "plain": plain,
    "MT": ocean.timed("MT", "days since 1900-12-31", 1),
    "ocean_time": ocean.timed("ocean_time", "hours since 1970-01-01", 24),
    "time1": ocean.timed("time1", "Hour since 2020-01-01T00:00:00Z", 24),
    "TIME": ocean.timed("TIME", "days since 1-1-1 00:00:0.0", 1, calendar="360_day"),
    "3 hours": ocean.timed("time", "3 hours since 2000-01-01", 8),
    "0.5 days": ocean.timed("time", "0.5 days since 2000-01-01", 2),
    "a file a day": ocean.file_a_day,
    "longitude first": ocean.longitude_first,
    "north first": ocean.north_first,
    "a file a component": ocean.file_a_component,
    "packed": ocean.packed,
    "scalar depth": ocean.scalar_depth,
    "curvilinear": ocean.curvilinear,
    **{f"{x} on land": partial(ocean.curvilinear, fill=x) for x in (0, -1, np.nan, 1e20)},
    "NEMO": ocean.nemo,
    "ROMS": ocean.roms,
    "ROMS subset": ocean.roms_subset,
    "CROCO": ocean.croco,
    "SGRID": ocean.sgrid,
    "WRF": ocean.wrf,
    "MITgcm": ocean.mitgcm,
    "POP": ocean.pop,
    "FVCOM": ocean.fvcom,
    "UGRID": ocean.ugrid,
    "uas": ocean.named("uas vas"),
    "x_wind_10m": ocean.named("x_wind_10m y_wind_10m"),
    "U_GRD_2_ISBL": ocean.named("U_GRD_2_ISBL V_GRD_2_ISBL"),
    "UVEL": ocean.named("UVEL VVEL"),
    "urot": ocean.named("urot vrot"),
}
CALENDARS = ("standard", "proleptic_gregorian", "julian", "noleap", "all_leap", "360_day")
DEPTHS, SIGMA = np.array([0, 5, 15, 30, 60, 100.0]), np.linspace(-0.95, -0.05, 10)
PRESSURES = np.array([200, 300, 500, 700, 850.0])
RISING = (10, SPEED | {"standard_name": "upward_sea_water_velocity"})
FLOOR = {"h": ("lat lon", 0 * U[0] + 100, METRES), "zeta": ("time lat lon", 0 * U, METRES)}
SIGMA_TERMS = {
    "standard_name": "ocean_sigma_coordinate",
    "formula_terms": "sigma: level eta: zeta depth: h",
}
S_TERMS = {
    "standard_name": "ocean_s_coordinate_g2",
    "formula_terms": "s: level C: Cs eta: zeta depth: h depth_c: hc",
}
S_PARTS = FLOOR | {"Cs": ("level", -(SIGMA**2), {}), "hc": ("", 25, METRES)}
S_DEPTHS = -100 * (25 * SIGMA - 100 * SIGMA**2) / 125
# The files' arguments, where a particle starts, and the mean rate of the levels that it passes.
LEVEL_FORMS = {
    "omega": (
        ((PRESSURES, {"units": "millibars"}), 1e-3 * PRESSURES - 0.3, 5000, {"units": "Pa s**-1"}),
        {},
        (-500, 0.25),
    ),
    "depth in cm": (
        ((100 * DEPTHS, {"units": "cm", "positive": "down"}), 4e-3 * DEPTHS, *RISING),
        {},
        (-50, 0.16),
    ),
    "no positive": (
        ((DEPTHS, METRES | {"long_name": "Depth"}), 4e-3 * DEPTHS, *RISING),
        {},
        (-50, 0.16),
    ),
    "sigma": (((SIGMA, SIGMA_TERMS), -0.4 * SIGMA, *RISING), FLOOR, (-50, 0.16)),
    "s-levels": (((SIGMA, S_TERMS), 4e-3 * S_DEPTHS, *RISING), S_PARTS, (-50, 0.16)),
    "up through the top": (
        ((-DEPTHS, METRES | {"positive": "up"}), 0.3 + 0 * DEPTHS, *RISING),
        {},
        (0, 0.3),
    ),
    "down through a sigma bottom": (
        ((SIGMA, SIGMA_TERMS), -0.4 * SIGMA, -10, RISING[1]),
        FLOOR,
        (-95, 0.38),
    ),
}


def note(output, name):
    return output.data.GetFieldData().GetAbstractArray(name).GetValue(0)


def at_level(z):
    return AT_SADDLE | {"SamplingBounds": [*AT_SADDLE["SamplingBounds"][:4], z, z]}


class FileCase(Case):
    def new_folder(self):
        return Path(tempfile.mkdtemp(dir=self.folder))

    def read(self, files, time=0.0, **properties):
        return execute(simple.NetCDFFlowReader(FileName=files, **properties), time)

    def assert_current(self, output, day=0):
        """Staggered grids stop half a cell short of their outermost nodes, so those are spared."""
        self.assert_quiet(output)
        lon, lat, _ = output.points.T
        near = np.hypot((lon - 20) * 0.766, lat - 40) < 1.3
        found = output["velocity"][near]
        expected = np.stack([*ocean.current(lon[near], lat[near])], -1)[day]
        wet = ~np.isnan(found[:, 0])
        self.assertGreater(wet.mean(), 0.9)
        np.testing.assert_allclose(found[wet, :2], expected[wet], rtol=0, atol=2e-3)


class Forms(FileCase):
    def test_each_form_gives_the_velocity_and_its_ftle(self):
        for name, form in FORMS.items():
            with self.subTest(name):
                reader = simple.NetCDFFlowReader(FileName=form(self.new_folder()))
                self.assertEqual(list(reader.TimestepValues), list(DAYS))
                self.assert_current(execute(reader, 2), 2)
                output = field(reader, IntegrationTime=2, **AT_SADDLE)
                self.assert_field(output, ocean.FTLE, 5e-3)
                self.assert_quiet(output)

    def test_kilometres_and_centimetres_a_second(self):
        reader = simple.NetCDFFlowReader(FileName=ocean.cartesian(self.folder))
        self.assertEqual(execute(reader).data.GetBounds()[:2], (-5e4, 5e4))
        box = [-1e3, 1e3, -1e3, 1e3, 0, 0]
        output = field(reader, IntegrationTime=2 * DAY, SamplingBounds=box, Resolution=2)
        self.assert_field(output, ocean.FTLE / DAY)
        self.assert_quiet(output)

    def test_units_and_geometry_survive_stock_filters(self):
        levels = pair("time depth lat lon", lambda a: np.stack([a, a], 1))
        files = plain(self.folder, depth=("depth", [0, 10], METRES), **levels)
        reader = simple.NetCDFFlowReader(FileName=files, AllLevels=1, TimeUnit="Hours")
        cut = simple.Slice(Input=reader)
        cut.SliceType.Origin, cut.SliceType.Normal = [20, 40, -4], [0, 0, 1]
        halved = simple.Calculator(Input=cut, Function="velocity / 2", ResultArrayName="half")
        for source, ftle in ((cut, ocean.FTLE), (halved, ocean.FTLE / 2)):
            output = field(source, IntegrationTime=48, **AT_SADDLE)
            self.assert_field(output, ftle / 24, 5e-3)

    def test_rotated_pole(self):
        """With the pole at 50 N, 160 W, the grid's origin is the saddle, and x is east there."""
        steps = np.linspace(-1, 1, 21)
        pole = {"grid_north_pole_latitude": 50.0, "grid_north_pole_longitude": -160.0}
        variables = {name: (name, steps, {"units": "degrees"}) for name in ("rlon", "rlat")}
        parts = ocean.saddle(*np.meshgrid(steps * ocean.DEGREE, steps * ocean.DEGREE))
        for axis, values in zip("xy", parts):
            variables[f"{axis}_wind"] = ("time rlat rlon", values, SPEED | {"grid_mapping": "pole"})
        files = [write(self.folder / "a.nc", time=TIME, pole=("", 0, pole), **variables)]
        reader = simple.NetCDFFlowReader(FileName=files)
        np.testing.assert_allclose(execute(reader).points[220], [20, 40, 0], atol=1e-9)
        self.assert_field(field(reader, IntegrationTime=2, **AT_SADDLE), ocean.FTLE, 5e-3)

    def test_staggered_grid_around_the_globe_has_no_seam(self):
        centres, lat = np.arange(5, 360, 10.0), np.arange(-20, 21, 10.0)
        variables = {"lat": ("lat", lat, ocean.NORTH), "latv": ("latv", lat + 5, ocean.NORTH)}
        for name, x, y, shift in (("u", "lonu", "lat", 5), ("v", "lon", "latv", 0)):
            variables[x] = (x, centres + shift, ocean.EAST)
            wave = np.sin(np.radians(centres + shift)) + 0 * lat[:, None]
            variables[name] = (f"{y} {x}", wave, SPEED)
        output = self.read([write(self.folder / "a.nc", **variables)])
        wave = np.sin(np.radians(output.points[:, :1]))
        np.testing.assert_allclose(output["velocity"][:, :2] - wave, 0, atol=4e-3)

    def test_currents_come_before_winds_and_stresses(self):
        others = {
            f"{name}{axis}": ("time lat lon", 0 * U + 7, SPEED | {"standard_name": standard % way})
            for name, standard in (("a", "%sward_wind"), ("b", "surface_downward_%sward_stress"))
            for axis, way in (("x", "east"), ("y", "north"))
        }
        files = [write(self.folder / "a.nc", **others, time=TIME, **AXES, **pair(names="u v"))]
        self.assert_current(self.read(files))
        self.assertEqual(set(self.read(files, VelocityX="ax")["velocity"][:, 1]), {7})


class Land(FileCase):
    def test_every_way_to_mark_a_value_missing(self):
        land = LON > 22
        for stored, about in [
            (-999, {"missing_value": -999.0}),
            (-999, {"missing_value": "-999."}),
            (50, {"valid_range": [-10.0, 10.0]}),
            (50, {"valid_max": 10.0}),
            (9.969209968386869e36, {}),
        ]:
            with self.subTest(about):
                parts = pair(change=lambda a, stored=stored: np.where(land, stored, a), **about)
                output = self.read(plain(self.new_folder(), **parts))
                missing = np.isnan(output["velocity"]).all(1)
                np.testing.assert_array_equal(missing, output.points[:, 0] > 22)

    def test_unsigned_bytes(self):
        about = SPEED | {"_Unsigned": "true", "scale_factor": 0.01, "_FillValue": np.int8(-1)}
        part = ("time lat lon", np.where(LON > 22, -1, -56) + 0 * U, about, "i1")
        output = self.read(plain(self.folder, uo=part, vo=part))
        expected = np.where(output.points[:, 0] > 22, np.nan, 2)
        np.testing.assert_allclose(output["velocity"][:, 0], expected)

    def test_a_c_grids_coast_is_on_the_faces_of_its_land_cells(self):
        water = np.ones((17, 19))
        water[5:8, 6:10] = 0
        expected = np.zeros((33, 37), bool)
        expected[9:16, 11:20] = True
        for by_mask in (True, False):
            variables = ocean.c_grid(ocean.inner, "eta_u xi_u", "eta_v xi_v", "eta_rho xi_rho")
            variables["u"][1][:, water[:, 1:] * water[:, :-1] == 0] = 0 if by_mask else 1e37
            variables["v"][1][:, water[1:] * water[:-1] == 0] = 0 if by_mask else 1e37
            variables |= {"mask_rho": ("eta_rho xi_rho", water, {})} if by_mask else {}
            output = self.read([write(self.new_folder() / "a.nc", time=TIME, **variables)])
            missing = np.isnan(output["velocity"][:, 0]).reshape(33, 37)
            np.testing.assert_array_equal(missing, expected)


class Times(FileCase):
    def test_dates_are_those_of_cftime(self):
        units, values = "hours since 1500-02-27 06:00:00", [0, 60, 724_500, 4_567_890.5]
        for calendar in CALENDARS:
            time = ("time", values, {"units": units, "calendar": calendar})
            reader = simple.NetCDFFlowReader(FileName=plain(self.new_folder(), time=time))
            dates = [note(execute(reader, time), "Date") for time in reader.TimestepValues]
            self.assertEqual(dates, [str(day) for day in cftime.num2date(values, units, calendar)])

    def test_hundreds_of_files_need_few_descriptors(self):
        start, axes = datetime(2019, 12, 1), {"lat": ("lat", [0, 1], ocean.NORTH)}
        axes["lon"] = ("lon", [0, 1], ocean.EAST)
        files = [
            write(
                self.folder / f"{day * 7 % 200}.nc",
                time=("time", [12], {"units": f"hours since {start + timedelta(day)}"}),
                **axes,
                **pair(change=lambda _, day=day: np.full((1, 2, 2), day)),
            )
            for day in range(200)
        ]
        before = len(os.listdir("/proc/self/fd"))
        output = self.read(files, 123.5)
        self.assertEqual(set(output["velocity"][:, 0]), {123})
        self.assertEqual(note(output, "Date"), "2020-04-02 12:00:00")
        self.assertEqual(len(os.listdir("/proc/self/fd")), before)

    def days(self, name, days, **changes):
        time = ("time", DAYS[days], TIME[2])
        return plain(self.folder, name, time=time, **pair(change=lambda a: a[days]) | changes)

    def test_a_restart_that_overlaps_draws_a_warning(self):
        output = self.read(self.days("a.nc", [0, 1, 2]) + self.days("b.nc", [2, 3]), 3)
        self.assertRegex(output.log, "Warning(?s:.*)overlap at 1 ")
        np.testing.assert_allclose(output["velocity"][:, 0], U[3].ravel(), atol=1e-6)

    def test_a_file_that_is_left_out_draws_a_warning(self):
        output = self.read(self.days("a.nc", [0, 1]) + self.days("b.nc", [3]))
        self.assertIn("gap of 2 days after time 1", output.log)

    def test_times_that_a_filter_has_scaled_draw_a_warning(self):
        reader = simple.NetCDFFlowReader(FileName=plain(self.folder))
        scaled = simple.TemporalShiftScale(Input=reader, Scale=1.5)
        self.assert_warned(field(scaled, IntegrationTime=2, **AT_SADDLE), "Time Unit")

    def test_only_the_time_that_is_asked_for_is_read(self):
        files = self.days("a.nc", [0, 1]) + self.days("b.nc", [2, 3])
        reader = simple.NetCDFFlowReader(FileName=files)
        self.assert_current(execute(reader))
        os.remove(files[1])
        self.assert_current(execute(reader, 1), 1)
        self.assertIn("b.nc", execute(reader, 2).log)


class Levels(FileCase):
    def test_particles_rise_and_sink_at_the_right_speed(self):
        for name, (arguments, others, (z, ftle)) in LEVEL_FORMS.items():
            with self.subTest(name):
                files = ocean.layered(self.new_folder(), *arguments, **others)
                reader = simple.NetCDFFlowReader(FileName=files, AllLevels=1)
                output = field(reader, IntegrationTime=2, **at_level(z))
                self.assert_field(output, ftle, 5e-3)
                self.assertFalse(output["LeftDomain"].any())

    def test_the_default_is_nearest_the_surface_and_has_no_vertical_motion(self):
        for name, index in {"omega": 4, "depth in cm": 0, "sigma": 9, "s-levels": 9}.items():
            arguments, others, _ = LEVEL_FORMS[name]
            files = ocean.layered(self.new_folder(), *arguments, **others)
            self.assert_identical(self.read(files), self.read(files, Level=index))
            second = self.read(files, Level=1)
            self.assertFalse(second["velocity"][:, 2].any())
            rate = second["velocity"][-1, 0] * DAY / (3 * ocean.DEGREE * np.cos(np.radians(40)))
            self.assertAlmostEqual(rate, arguments[1][1], 6)

    def test_heights_by_each_formula(self):
        s, eta, h = SIGMA[:, None, None], 0.1 * (LON - 20) + 0 * U[0], 80 + 10 * (LAT[:, None] - 40)
        ground, first = 9e4 + 1e3 * eta, 25 * s - (h - 25) * s**2
        curve = 0.6 * np.sinh(5 * s) / np.sinh(5) + 0.4 * (np.tanh(5 * s + 2.5) / 1.9732286 - 0.5)
        sea = "s: level sigma: level C: Cs eta: zeta depth: h depth_c: hc a: theta b: bee"
        air = "sigma: sig ps: ps ptop: top"
        parts = S_PARTS | {
            "h": ("lat lon", h + 0 * eta, METRES),
            "zeta": ("time lat lon", [100 * eta] * 4, {"units": "cm"}),
            "ps": ("lat lon", ground / 100, {"units": "hPa"}),
            "sig": ("level", -SIGMA, {}),
            "top": ("", 1000, {"units": "Pa"}),
            "theta": ("", 5, {}),
            "bee": ("", 0.4, {}),
        }
        for standard, terms, expected in [
            ("ocean_sigma_coordinate", sea, eta + s * (h + eta)),
            ("ocean_s_coordinate", sea, eta * (1 + s) + 25 * s + (h - 25) * curve),
            ("ocean_s_coordinate_g1", sea, first + eta * (1 + first / h)),
            ("ocean_s_coordinate_g2", sea, eta + (eta + h) * (25 * s - h * s**2) / (25 + h)),
            ("atmosphere_sigma_coordinate", air, -(1000 - s * (ground - 1000)) / 100),
            (
                "atmosphere_hybrid_sigma_pressure_coordinate",
                "ap: top b: sig ps: ps",
                -(1000 - s * ground) / 100,
            ),
        ]:
            with self.subTest(standard):
                values = SIGMA if terms == sea else -SIGMA
                level = (values, {"standard_name": standard, "formula_terms": terms})
                files = ocean.layered(self.new_folder(), level, SIGMA, *RISING, **parts)
                output = self.read(files, AllLevels=1, VelocityZ="None")
                np.testing.assert_allclose(output.points[:, 2], expected.ravel(), atol=1e-3)

    def test_w_on_the_faces_between_levels(self):
        faces = np.array([0, 10, 30, 70.0])
        w = ("time depthw lat lon", faces[:, None, None] + 0 * U[:, None], SPEED)
        others = {"w": w, "depthw": ("depthw", faces, METRES)}
        levels = pair("time depth lat lon", lambda a: np.stack([a] * 3, 1))
        files = plain(self.folder, depth=("depth", [4, 20, 55], METRES), **levels, **others)
        output = self.read(files, AllLevels=1)
        np.testing.assert_allclose(output["velocity"][:, 2], -output.points[:, 2])

    def test_wrf_levels_come_from_its_geopotential(self):
        faces = np.array([100, 300, 900.0])[:, None, None] + np.zeros((4, 1, 3, 3))
        stagger = "Time bottom_top_stag south_north west_east"
        variables = {
            "U": ("Time bottom_top south_north west_east_stag", np.ones((4, 2, 3, 4)), SPEED),
            "V": ("Time bottom_top south_north_stag west_east", np.ones((4, 2, 4, 3)), SPEED),
            "W": (stagger, faces / 100, SPEED),
            "PH": (stagger, 0.81 * faces, {}),
            "PHB": (stagger, 9 * faces, {}),
            "XTIME": ("Time", DAYS, {"units": "minutes since 2000-01-01"}),
        }
        files = [write(self.folder / "a.nc", about={"DX": 50.0, "DY": 20.0}, **variables)]
        output = self.read(files, AllLevels=1)
        np.testing.assert_allclose(output.data.GetBounds(), [0, 150, 0, 60, 200, 600], atol=1e-3)
        np.testing.assert_allclose(output["velocity"][:, 2], output.points[:, 2] / 100, 1e-5)

    def test_a_speed_is_no_vertical_velocity_on_pressure_levels(self):
        files = ocean.layered(self.folder, (PRESSURES, {"units": "hPa"}), PRESSURES, 10, SPEED)
        output = self.read(files, AllLevels=1)
        self.assertRegex(output.log, "Warning(?s:.*)w in a.nc.*pressure")
        self.assertFalse(output["velocity"][:, 2].any())
        self.assertRegex(self.read(files, AllLevels=1, VelocityZ="w").log, "ERROR(?s:.*)Velocity Z")


class Parts(FileCase):
    def test_other_variables_land_on_the_same_nodes(self):
        lon, lat, *_ = ocean.turned(ocean.COLUMNS, ocean.ROWS)
        variables = ocean.c_grid(ocean.inner, "eta_u xi_u", "eta_v xi_v", "eta_rho xi_rho")
        warmth = ("time eta_rho xi_rho", lon + 2 * lat + DAYS[:, None, None], {})
        files = [write(self.folder / "a.nc", time=TIME, **variables)]
        files += [write(self.folder / "t.nc", time=TIME, temp=warmth)]
        reader = simple.NetCDFFlowReader(FileName=files)
        self.assertEqual(list(execute(reader).arrays()), ["velocity"])
        self.assertIn("temp", reader.Variables.Available)
        reader.Variables = ["temp"]
        output = execute(reader, 3)
        np.testing.assert_allclose(output["temp"], output.points @ [1, 2, 0] + 3, atol=1e-3)

    def test_a_state_file_keeps_the_settings(self):
        files = ocean.named("p q")(self.folder)
        reader = simple.NetCDFFlowReader(FileName=files, VelocityX="p", VelocityY="q")
        reader.Variables = ["q"]
        before = execute(reader)
        simple.SaveState(str(self.folder / "a.pvsm"))
        self.tearDown()
        simple.LoadState(str(self.folder / "a.pvsm"))
        self.assert_identical(execute(*simple.GetSources().values()), before)
        self.assertEqual(list(before.arrays()), ["velocity", "q"])

    def test_pieces_are_parts_of_the_whole(self):
        def rows(output):
            return {tuple(row) for row in np.hstack([output.points, output["velocity"]])}

        sigma = partial(ocean.layered, **dict(zip(("level", "rates"), LEVEL_FORMS["sigma"][0])))
        for form in (ocean.nemo, ocean.fvcom, partial(sigma, w=1, w_about=SPEED, **FLOOR)):
            reader = simple.NetCDFFlowReader(FileName=form(self.new_folder()), AllLevels=1)
            algorithm, pieces = reader.GetClientSideObject(), []
            for piece in range(5):
                algorithm.UpdateTimeStep(1, piece, 5)
                pieces.append(Output(algorithm.GetOutputDataObject(0)))
            whole = execute(reader, 1)
            self.assertLess(max(map(len, pieces)), len(whole) / 2)
            self.assertEqual(set().union(*map(rows, pieces)), rows(whole))


class Questions(FileCase):
    def assert_asks(self, files, *words, **properties):
        output = self.read(files, **properties)
        self.assertEqual((len(output), output.log.count("ERROR")), (0, 1), output.log)
        self.assert_mentioned([output.log], *words)

    def test_a_missing_unit_is_asked_for(self):
        for changes, variable, name, unit in [
            ({"time": ("time", 24 * DAYS, {})}, "time", "FileTimeUnit", "hours"),
            ({"time": ("time", 24 * DAYS, {"units": "ticks"})}, "ticks", "FileTimeUnit", "hours"),
            (pair(change=lambda a: 100 * a, units=""), "uo", "FileVelocityUnit", "cm/s"),
            (pair(units="m2 s-1"), "uo", "FileVelocityUnit", "m/s"),
        ]:
            files = plain(self.new_folder(), **changes)
            self.assert_asks(files, variable, name)
            self.assert_current(self.read(files, 2, **{name: unit}), 2)

    def test_records_with_no_times(self):
        files = [write(self.folder / "a.nc", **AXES, **pair())]
        self.assert_asks(files, "uo", "FileTimeUnit")
        self.assert_current(self.read(files, 0.5, FileTimeUnit="6 hours"), 2)

    def test_axes_with_no_unit(self):
        axes = {"x": ("x", LON, {}), "y": ("y", LAT, {})}
        files = [write(self.folder / "a.nc", time=TIME, **axes, **pair("time y x"))]
        self.assert_asks(files, "x in a.nc", "FileLengthUnit")
        self.assert_current(self.read(files, FileLengthUnit="degrees"))

    def test_components_that_may_follow_the_grid(self):
        files = ocean.curvilinear(self.folder, standard="")
        self.assert_asks(files, "u in a.nc", "VelocityAxes")
        reader = simple.NetCDFFlowReader(FileName=files)
        self.assert_refused(field(reader), "Velocity Axes")
        reader.VelocityAxes = "Grid"
        self.assert_current(execute(reader))
        self.assert_field(field(reader, IntegrationTime=2, **AT_SADDLE), ocean.FTLE, 5e-3)

    def test_levels_that_may_be_depths_or_heights(self):
        files = ocean.layered(self.folder, (DEPTHS, METRES), DEPTHS, 10, SPEED)
        self.assert_asks(files, "level in a.nc", "FileLevelUnit", AllLevels=1)
        output = self.read(files, AllLevels=1, FileLevelUnit="m down")
        self.assertEqual(output.data.GetBounds()[4:], (-100, 0))
        self.assert_asks(files, "Level is 6", Level=6)

    def test_members_of_an_ensemble_are_no_levels(self):
        files = plain(self.folder, **pair("number time lat lon", lambda a: np.stack([a, 2 * a])))
        self.assert_asks(files, "number", "Level")
        self.assert_current(self.read(files, Level=0))

    def test_unusual_names(self):
        files = ocean.named("p q")(self.folder)
        self.assert_asks(files, "p, q", "VelocityX")
        self.assert_asks(files, "VelocityY", "r", VelocityX="p", VelocityY="r")
        self.assert_current(self.read(files, VelocityX="p", VelocityY="q"))

    def test_files_that_do_not_belong_together(self):
        first = plain(self.folder)
        self.assert_asks(first + plain(self.folder, "b.nc"), "same times")
        later = {"time": ("time", DAYS + 4, TIME[2]), "lon": ("lon", LON + 6, ocean.EAST)}
        reader = simple.NetCDFFlowReader(FileName=first + plain(self.folder, "c.nc", **later))
        self.assertRegex(execute(reader, 5).log, "c.nc differs along lon")
        self.assert_refused(field(reader, IntegrationTime=6), "c.nc differs along lon")

    def test_a_moving_nest(self):
        lon, lat = np.meshgrid(LON, LAT)
        places = ([lon + day for day in DAYS], [lat] * 4)
        grid = ocean.located("time y x", places, "XLONG", "XLAT")
        files = [write(self.folder / "a.nc", time=TIME, **grid, **pair("time y x"))]
        self.assert_asks(files, "XLONG", "changes with time")

    def test_broken_files(self):
        for form in ("NETCDF3_CLASSIC", "NETCDF4"):
            path = Path(write(self.folder / "a.nc", form, time=TIME, **AXES, **pair()))
            path.write_bytes(path.read_bytes()[:-400])
            self.assert_asks([str(path)], "a.nc", "cut short")
        path.write_text("<html>Log in first</html>")
        self.assert_asks([str(path)], "a.nc", "NetCDF")
        self.assert_asks([str(self.folder)], "not a plain file")
        self.assert_asks([str(self.folder / "none.nc")], "no such file")


class StockReader(FileCase):
    """Through ParaView's own reader, each form is right, or a warning names the cause."""

    def field(self, files, dimensions, duration=2, after=lambda source: source, **properties):
        reader = simple.NetCDFReader(FileName=files, SphericalCoordinates=0)
        if dimensions:
            reader.Dimensions = dimensions
        properties = (
            {"Geometry": "Geographic", "IntegrationTime": duration} | AT_SADDLE | properties
        )
        return field(after(reader), min(reader.TimestepValues or [0]), **properties)

    def assert_advised(self, output, cause):
        self.assert_mentioned(output.warnings, cause, "NetCDFFlowReader")

    def test_forms_that_it_gets_right(self):
        for name, per_day in {"plain": 1, "3 hours": 8, "0.5 days": 2, "UVEL": 1}.items():
            with self.subTest(name):
                output = self.field(FORMS[name](self.new_folder()), "(lat, lon)", 2 * per_day)
                self.assert_field(output, ocean.FTLE / per_day, 5e-3)
                self.assert_quiet(output)

    def test_forms_that_it_gets_wrong(self):
        causes = {
            "call for a Velocity Scale": ["MT", "ocean_time", "time1", "TIME"],
            "different epochs": ["a file a day"],
            "swaps x and y": ["longitude first"],
            "separate files": ["a file a component", "NEMO"],
            "staggered": ["ROMS", "CROCO", "SGRID", "WRF", "MITgcm", "ROMS subset"],
            "fill values": ["0 on land", "-1 on land", "nan on land", "1e+20 on land"],
            "unstructured": ["FVCOM", "UGRID"],
            "picked by hand": ["uas", "x_wind_10m", "U_GRD_2_ISBL", "urot"],
            "along the grid": ["POP", "curvilinear"],
        }
        for cause, names in causes.items():
            for name in names:
                with self.subTest(name):
                    self.assert_advised(self.field(FORMS[name](self.new_folder()), None), cause)

    def test_scalar_depth_which_newer_readers_get_right(self):
        output = self.field(ocean.scalar_depth(self.folder), None)
        if output.errors:
            self.assert_advised(output, "picked by hand")
        else:
            self.assert_field(output, ocean.FTLE, 5e-3)

    def test_time_with_no_unit(self):
        files = plain(self.folder, time=("time", DAYS, {}))
        self.assert_advised(self.field(files, None), "time has no unit")

    def test_vertical_motion(self):
        for name, cause in {
            "omega": "other units",
            "depth in cm": "wrong size or sign",
            "no positive": "wrong size or sign",
            "sigma": "sigma",
            "s-levels": "s-levels",
            "up through the top": "through the surface",
        }.items():
            with self.subTest(name):
                arguments, others, _ = LEVEL_FORMS[name]
                files = ocean.layered(self.new_folder(), *arguments, **others)
                self.assert_advised(self.field(files, "(level, lat, lon)", UseInputBounds=1), cause)

    def test_a_vertical_component_in_other_units_is_not_picked(self):
        files = ocean.layered(self.folder, *LEVEL_FORMS["omega"][0])
        self.assert_field(self.field(files, "(level, lat, lon)", **at_level(500)), 0.2, 5e-3)

    def test_units_of_a_cartesian_grid(self):
        files = ocean.cartesian(self.folder)
        box = {"Geometry": "Cartesian", "SamplingBounds": [-1, 1, -1, 1, 0, 0]}
        self.assert_advised(self.field(files, None, 1e-4, **box), 0.864)
        self.assertNotIn("NetCDF", self.field(files, None, VelocityScale=0.864, **box).log)

    def test_units_after_a_calculator(self):
        joined = partial(simple.Calculator, Function="uo * iHat + vo * jHat")
        self.assert_advised(self.field(plain(self.folder), None, after=joined), DAY)
