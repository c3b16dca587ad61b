"""The installed package, against flows whose answers are known. `./quickstart python` runs this."""

import contextlib
import gc
import io
import os
import re
import signal
import subprocess
import tempfile
import unittest.mock
import warnings
from pathlib import Path
from typing import get_args, get_origin, get_type_hints

import matplotlib
import numpy as np
import pyvista
import ridgelcs
import xarray
from ridgelcs import options, settings
from ridgelcs.vtk import vtkRidgeLCSFilters as module

ROOT = Path(__file__).resolve().parents[2]
DAY, METRES_A_DEGREE = 86400, 6371e3 * np.pi / 180
MIDDLE = {"sampling_bounds": [-0.3, 0.3, -0.3, 0.3, 0, 0], "resolution": 6}


def square(velocity, cells=40):
    mesh = pyvista.ImageData(
        dimensions=(cells + 1, cells + 1, 1), spacing=(2 / cells, 2 / cells, 1), origin=(-1, -1, 0)
    )
    mesh["velocity"] = np.column_stack([*velocity(*mesh.points.T[:2]), np.zeros(mesh.n_points)])
    return mesh


def saddles():
    """The rate is t, so from time a to b, FTLE is (a + b) / 2."""
    return {t: square(lambda x, y, t=t: (t * x, -t * y)) for t in (1.0, 0.0, 0.25)}


def parting():
    """Fluid parts from the line x = 0.11, at the rate 0.6."""
    return square(lambda x, y: (np.tanh(6 * (x - 0.11)) / 10, 0 * y), cells=200)


def currents():
    """Water parts from 10.3 degrees east, at 0.4 a day on the equator. The far corner is land."""
    lon, lat = np.linspace(8, 12, 161), np.linspace(-1, 1, 41)
    u = np.tanh(4 * (lon - 10.3)) / 10 * METRES_A_DEGREE / DAY * np.ones((10, lat.size, 1))
    u[:, -4:, :4] = np.nan
    over, speed = ("time", "lat", "lon"), {"units": "m s-1"}
    return xarray.Dataset(
        {"uo": (over, u, speed), "vo": (over, 0 * u, speed)},
        {
            "time": np.datetime64("2020-01-01", "ns") + np.arange(10) * np.timedelta64(1, "D"),
            "lat": ("lat", lat, {"units": "degrees_north"}),
            "lon": ("lon", lon, {"units": "degrees_east"}),
        },
    )


class Case(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.enterContext(contextlib.chdir(self.folder))
        self.enterContext(warnings.catch_warnings())
        warnings.simplefilter("error", ridgelcs.FlowWarning)

    def assert_near(self, found, expected, tolerance):
        self.assertGreater(np.size(found), 0)
        np.testing.assert_allclose(found, np.broadcast_to(expected, np.shape(found)), 0, tolerance)


class Sources(Case):
    def test_a_dataset_and_its_files_give_the_ridge(self):
        currents().isel(time=slice(5)).to_netcdf("sea_1.nc")
        currents().isel(time=slice(5, None)).to_netcdf("sea_2.nc")
        for source in (currents(), "sea_*.nc", [Path("sea_2.nc"), "sea_1.nc"]):
            lcs = ridgelcs.track_ridges(source, integration_time=8)
            self.assertIsInstance(lcs, pyvista.PolyData)
            self.assert_near(lcs.points[:, 0], 10.3, 0.01)
            self.assert_near(lcs["FTLE"], 0.4, 0.01)
            self.assertGreater(np.ptp(lcs.points[:, 1]), 1.8)

    def test_a_field_has_its_date_its_coordinates_and_its_land(self):
        field = ridgelcs.ftle_field(currents(), "2020-01-02T12", integration_time=1, resolution=400)
        self.assertEqual(field.time, np.datetime64("2020-01-02T12"))
        self.assertEqual((field.FTLE.dims, field.FTLE.units), (("lat", "lon"), "days-1"))
        self.assert_near(field.FTLE.sel(lon=10.3, lat=0, method="nearest"), 0.4, 0.005)
        self.assertTrue(field.FTLE.sel(lon=8, lat=1, method="nearest").isnull())

    def test_durations_dates_and_bounds_in_the_plane(self):
        sea = ridgelcs.open_netcdf(currents(), time_unit="Hours")
        self.assertEqual((sea.times[2], sea.dates[2].isoformat()), (48, "2020-01-03T00:00:00"))
        field = ridgelcs.ftle_field(
            sea,
            sea.dates[2],
            integration_time=np.timedelta64(1, "D"),
            sampling_bounds=[10, 11, 0, 1],
        )
        self.assertEqual((field.IntegrationTime, field.lon.min(), field.lat.max()), (24, 10, 1))
        field.to_netcdf("field.nc")

    def test_values_that_outgrew_their_packing_are_kept(self):
        packed = currents()
        packed.uo.attrs["valid_range"] = np.int16([-32000, 32000])
        packing = {"dtype": "int16", "scale_factor": 5e-6, "_FillValue": -32767}
        packed.to_netcdf("packed.nc", encoding={"uo": packing})
        sea = xarray.load_dataset("packed.nc")
        del sea.uo.attrs["valid_range"]
        sea.uo.values *= 3
        for dataset, factor in ((sea, 3), (xarray.load_dataset("packed.nc"), 1)):
            u = ridgelcs.open_flow(dataset).snapshot()["velocity"][:, 0]
            self.assert_near(np.nanmax(u), factor * float(currents().uo.max()), 1e-4)

    def test_a_datasets_copy_goes_with_its_flow(self):
        self.enterContext(unittest.mock.patch("tempfile.tempdir", str(self.folder)))
        flow = ridgelcs.open_flow(currents())
        ridgelcs.ftle_field(flow, integration_time=1)
        self.assertEqual(len(os.listdir()), 1)
        del flow
        gc.collect()
        with self.assertRaisesRegex(ridgelcs.Error, "plainly the velocity"):
            ridgelcs.open_flow(currents().drop_vars(["uo", "vo"]))
        self.assertEqual(os.listdir(), [])

    def test_meshes_by_time_and_their_pvd(self):
        rows = ""
        for time, mesh in saddles().items():
            mesh.cast_to_unstructured_grid().save(f"{time}.vtu")
            rows += f'<DataSet timestep="{time}" part="0" file="{time}.vtu"/>'
        Path("flow.pvd").write_text(
            f'<VTKFile type="Collection"><Collection>{rows}</Collection></VTKFile>'
        )
        for source in (saddles(), "flow.pvd"):
            self.assertEqual(ridgelcs.open_flow(source).times, (0, 0.25, 1))
            field = ridgelcs.ftle_field(source, 0.1, integration_time=0.8, **MIDDLE)
            self.assert_near(field.FTLE, 0.5, 1e-3)
            self.assertEqual(field.time, 0.1)
            past = ridgelcs.ftle_image(source, direction="Backward", integration_time=0.5, **MIDDLE)
            self.assert_near(past["FTLE"], 0.75, 1e-3)

        Path("0.25.vtu").write_text(Path("0.25.vtu").read_text()[:900])
        with self.assertRaisesRegex(ridgelcs.Error, "could not be read"):
            ridgelcs.ftle_field("flow.pvd", integration_time=1)

    def test_piv_frames(self):
        x, y = (axis.ravel() for axis in np.meshgrid(*[np.linspace(-1, 1, 11)] * 2))
        for frame in range(3):
            np.savetxt(f"{frame}.txt", np.column_stack([x, y, x / 2, -y / 2]), header="x y u v")
        flow = ridgelcs.open_piv("*.txt", frame_interval=0.5)
        self.assertEqual(flow.times, (0, 0.5, 1))
        self.assert_near(ridgelcs.ftle_field(flow, integration_time=1, **MIDDLE).FTLE, 0.5, 1e-3)

    def test_arrays_are_chosen_by_name(self):
        mesh = saddles()[1.0]
        mesh["a"], mesh["b"] = mesh["velocity"].T[:2] / 4
        mesh["half"] = mesh["velocity"] / 2
        flow = ridgelcs.open_flow(mesh)
        for choice, rate in (({"velocity": ["a", "b"]}, 0.25), ({"velocity": "half"}, 0.5)):
            field = ridgelcs.ftle_field(flow, integration_time=1, **choice, **MIDDLE)
            self.assert_near(field.FTLE, rate, 1e-3)


class Filters(Case):
    def test_scalar_ridges(self):
        mesh = parting()
        mesh["ring"] = np.exp(-((np.hypot(*mesh.points.T[:2]) - 0.5) ** 2) / 0.01)
        ridge = ridgelcs.scalar_ridges(mesh, scalars="ring")
        self.assert_near(np.hypot(*ridge.points.T[:2]), 0.5, 0.005)

    def test_probe_and_material_surface(self):
        growth = np.exp([0.5, -0.5, 0])
        fate = ridgelcs.lagrangian_probe(
            saddles(), [[0.1, 0.2]], integration_time=1, arrays=["EndPosition"]
        )
        self.assert_near(fate["EndPosition"], growth * [0.1, 0.2, 0], 1e-4)
        self.assertNotIn("FTLE", fate.point_data)
        line = pyvista.Line((0.1, 0.2, 0), (0.3, 0.2, 0))
        carried = ridgelcs.material_surface(saddles(), line, 1)
        self.assert_near(carried.bounds, np.repeat(growth, 2) * line.bounds, 1e-4)

    def test_vortices(self):
        def whirl(x, y):
            rate = 2 * np.exp(-((x - 0.2) ** 2 + y**2) / 0.09)
            return -y * rate, (x - 0.2) * rate

        boundaries, cores = ridgelcs.vortex_boundaries(square(whirl, 100), integration_time=3)
        self.assert_near(cores.points, [[0.2, 0, 0]], 0.02)
        radii = np.linalg.norm(boundaries.points - [0.2, 0, 0], axis=1)
        self.assert_near(radii, radii.mean(), 0.01)

    def test_shrink_lines(self):
        mesh = parting()
        mesh["velocity"][:, 0] *= 1 - 0.3 * mesh.points[:, 1] ** 2
        lines = ridgelcs.variational_lcs(mesh, integration_time=5, maximum_lines=1)
        self.assert_near(lines.points[:, 0], 0.11, 0.01)

    def test_a_flow_reuses_its_particles_and_no_option(self):
        flow = ridgelcs.analytic_flow("Double Gyre")
        first = ridgelcs.track_ridges(flow, integration_time=10, threshold=0.9)
        kept = first.points.copy()
        again = ridgelcs.track_ridges(flow, integration_time=10, threshold=0.97)
        particles = [lcs.field_data["ParticlesAdvected"][0] for lcs in (first, again)]
        self.assertLess(particles[1], particles[0] / 4)
        np.testing.assert_array_equal(first.points, kept)
        np.testing.assert_array_equal(ridgelcs.track_ridges(flow, integration_time=10).points, kept)

    def test_every_option_reaches_a_setter(self):
        samples = {str: "FTLE", float: 2.0, int: 2, bool: True}
        lengths = {"valid_range": 2, "sampling_bounds": 6}
        kinds = [name for name in dir(options) if hasattr(module, "vtk" + name)]
        self.assertEqual(len(kinds), 10)
        for kind in kinds:
            known = getattr(options, kind)
            for name, hint in get_type_hints(known).items():
                first = (get_args(hint) or [hint])[0]
                value = samples.get(first, first)
                if getattr(get_origin(hint), "__name__", "") == "Sequence":
                    value = [value] * lengths.get(name, 3)
                with self.subTest(kind, option=name):
                    settings.configure(getattr(module, "vtk" + kind)(), known, {name: value})


class Faults(Case):
    def test_mistakes_are_named(self):
        flow = ridgelcs.open_flow(saddles())
        for kind, words, given in (
            (TypeError, "Did you mean integration_time", {"IntegrationTime": 1}),
            (TypeError, "resolution cannot be 'high'.*whole number", {"resolution": "high"}),
            (ValueError, "Forward, Backward", {"direction": "Both"}),
            (ridgelcs.Error, "^Resolution is -3", {"resolution": -3}),
            (ridgelcs.Error, '"U".*absent', {"velocity": "U"}),
            (ridgelcs.Error, "no dates", {"time": "2020-01-01"}),
        ):
            with self.subTest(words), self.assertRaisesRegex(kind, words):
                ridgelcs.ftle_field(flow, **given)
        self.assert_near(ridgelcs.ftle_field(flow, integration_time=1, **MIDDLE).FTLE, 0.5, 1e-3)
        with self.assertRaisesRegex(FileNotFoundError, "none_"):
            ridgelcs.track_ridges("none_*.nc")
        with self.assertRaisesRegex(ridgelcs.Error, "empty along lat"):
            ridgelcs.track_ridges(currents().sel(lat=slice(1, -1)))
        with self.assertRaisesRegex(TypeError, "dictionary"):
            ridgelcs.track_ridges(list(saddles().values()))

    def test_a_warning_names_the_users_line(self):
        with self.assertWarnsRegex(ridgelcs.FlowWarning, "(?i)short") as caught:
            ridgelcs.ftle_field(saddles(), integration_time=5, **MIDDLE)
        self.assertEqual(caught.filename, __file__)

    def test_progress_rises_and_ctrl_c_stops_and_spoils_nothing(self):
        flow, seen = ridgelcs.analytic_flow("Double Gyre"), []
        whole = ridgelcs.track_ridges(flow, integration_time=15, progress=seen.append)
        self.assertEqual((seen, seen[-1]), (sorted(seen), 1))

        handler = signal.getsignal(signal.SIGINT)
        # From outside, as this process runs no Python of its own accord. The run would take hours.
        ctrl_c = ["sh", "-c", f"sleep 1; kill -INT {os.getpid()}"]
        with subprocess.Popen(ctrl_c), self.assertRaises(KeyboardInterrupt):
            ridgelcs.ftle_image(flow, integration_time=15, step_size=1e-4, resolution=4000)
        self.assertIs(signal.getsignal(signal.SIGINT), handler)
        again = ridgelcs.track_ridges(flow, integration_time=15)
        np.testing.assert_array_equal(again.points, whole.points)


class Manual(Case):
    def test_examples(self):
        currents().to_netcdf("currents.nc")
        matplotlib.use("agg")
        drawn = self.enterContext(unittest.mock.patch.object(pyvista.PolyData, "plot"))
        examples = re.findall(r"```py\n(.*?)```", (ROOT / "docs/python.md").read_text(), re.DOTALL)
        with contextlib.redirect_stdout(io.StringIO()):
            exec("".join(examples), {})
        drawn.assert_called_once()
        self.assertGreater(pyvista.read("lcs_2020-01-03.vtp").n_cells, 0)
