"""CF NetCDF and GeoJSON, from Save Data and from ridgelcs-batch."""

import json
import os

import netCDF4
import numpy as np
from commands import run
from paraview import simple
from support import ocean
from support.harness import captured_messages, create, execute, field, track
from test_batch import BATCH, BatchCase

FIELD = {"IntegrationTime": 1, "Resolution": 12}
CURVES = {"IntegrationTime": 2, "Resolution": 40}


def words(properties):
    return [f"{name}={value}" for name, value in properties.items()]


def kilometres(places):
    """By the haversine formula."""
    lon, lat = np.radians(places).T
    half = np.sin(np.diff(lat) / 2) ** 2
    half += np.cos(lat[1:]) * np.cos(lat[:-1]) * np.sin(np.diff(lon) / 2) ** 2
    return 2 * 6371 * np.arcsin(np.sqrt(half)).sum()


class ExportCase(BatchCase):
    def sea(self, east=0):
        """Cells whose walls are ridges, and land in the north-east."""
        x, y = np.meshgrid(np.pi * (ocean.LON - 20) / 3, np.pi * (ocean.LAT - 38) / 4)
        land = (ocean.LON > 22.2) & (ocean.LAT[:, None] > 41.2)
        parts = {"uo": 1.5 * np.sin(x + 0.3) * np.cos(y), "vo": -2 * np.cos(x + 0.3) * np.sin(y)}
        variables = {
            name: ("time lat lon", [np.where(land, np.nan, part)] * 4, ocean.SPEED)
            for name, part in parts.items()
        }
        time = ("time", ocean.DAYS + 58, ocean.TIME[2] | {"calendar": "noleap"})
        lon = ("lon", ocean.LON + east, ocean.EAST)
        self.inputs = ocean.plain(self.folder, time=time, lon=lon, **variables)
        return simple.NetCDFFlowReader(FileName=self.inputs)

    def assert_holds_fields(self, path, sea, days):
        with netCDF4.Dataset(path) as file:
            time, ftle = file["time"], file["FTLE"]
            dates = netCDF4.num2date(time[:], time.units, time.calendar)
            names = ["02-28", "03-01", "03-02", "03-03"]
            self.assertEqual([date.strftime("%m-%d") for date in dates], [names[d] for d in days])
            self.assertEqual((ftle.dimensions, ftle.units), (("time", "lat", "lon"), "days-1"))
            self.assertEqual(file["lon"].units, "degrees_east")
            for record, day in enumerate(days):
                expected = field(sea, day, **FIELD)
                self.assertFalse(expected.valid.all())
                np.testing.assert_array_equal(ftle[record].mask.ravel(), ~expected.valid)
                found = ftle[record].compressed()
                np.testing.assert_array_equal(found, expected["FTLE"][expected.valid])
            lon, lat = np.meshgrid(file["lon"][:], file["lat"][:])
            np.testing.assert_allclose([lon.ravel(), lat.ravel()], expected.points.T[:2], 1e-12)


class SaveData(ExportCase):
    def save(self, name, source, **properties):
        with captured_messages() as window:
            simple.SaveData(str(self.folder / name), source, **properties)
        return window.GetOutput()

    def test_a_field_has_dates_and_missing_land(self):
        sea = self.sea()
        dense = create("FTLEField", sea, **FIELD)
        execute(dense, 1)
        self.assertEqual(self.save("one.nc", dense), "")
        self.assert_holds_fields(self.folder / "one.nc", sea, [1])

    def test_all_times_go_to_one_file(self):
        dense = create("FTLEField", self.sea(), OutsideTimeRange="Hold", **FIELD)
        self.assertEqual(self.save("all.nc", dense, WriteTimeSteps=1), "")
        with netCDF4.Dataset(self.folder / "all.nc") as file:
            self.assertEqual(list(file["time"][:]), [0, 1, 2, 3])
            self.assertEqual(list(file["IntegrationTime"][:]), [1] * 4)

    def test_a_volume_with_no_units(self):
        flow = simple.AnalyticFlow(Resolution=8)
        dense = create("FTLEField", flow, IntegrationTime=2, Resolution=6)
        expected = execute(dense)
        self.save("box.nc", dense)
        with netCDF4.Dataset(self.folder / "box.nc") as file:
            self.assertEqual(file["FTLE"].dimensions, ("time", "z", "y", "x"))
            np.testing.assert_array_equal(file["FTLE"][:].ravel(), expected["FTLE"])

    def test_curves_have_their_lengths_in_km(self):
        tracker = create("LCSRidgeTracker", self.sea(), **CURVES)
        expected = execute(tracker, 1)
        self.assertEqual(self.save("a.geojson", tracker), "")
        features = json.loads((self.folder / "a.geojson").read_text())["features"]
        self.assertEqual(len(features), expected.data.GetNumberOfLines())
        total = sum(kilometres(segment[:, :2].astype(float)) for segment in expected.corners)
        self.assertGreater(total, 100)
        self.assertAlmostEqual(sum(each["properties"]["length_km"] for each in features), total, 4)
        self.assertEqual(features[0]["properties"]["date"], "2020-03-01T00:00:00Z")
        self.assertEqual(features[0]["properties"]["Direction"], 1)

    def test_a_curve_is_cut_at_the_antimeridian(self):
        sea = self.sea(east=160)
        cut = simple.Contour(Input=simple.Calculator(Input=sea, Function="coordsY"))
        cut.ContourBy, cut.Isosurfaces = ["POINTS", "Result"], [39.1]
        self.assertEqual(self.save("a.geojson", simple.TriangleStrips(Input=cut)), "")
        features = json.loads((self.folder / "a.geojson").read_text())["features"]
        shapes = [each["geometry"] for each in features]
        parts = [
            np.array(part)
            for shape in shapes
            for part in (
                shape["coordinates"] if "Multi" in shape["type"] else [shape["coordinates"]]
            )
        ]
        self.assertEqual(max(np.abs(part[:, 0]).max() for part in parts), 180)
        self.assertLess(max(np.ptp(part[:, 0]) for part in parts), 3.01)
        parallel = np.radians(6) * 6371 * np.cos(np.radians(39.1))
        self.assertAlmostEqual(sum(map(kilometres, parts)), parallel, 2)

    def test_a_failure_leaves_the_older_file(self):
        gyre = simple.PVDReader(FileName=str(self.flow))
        for name, source, cause in [
            ("a.geojson", create("LCSRidgeTracker", gyre, IntegrationTime=5), "globe"),
            ("a.nc", create("FTLEField", gyre, IntegrationTime=-1), "not written"),
        ]:
            (self.folder / name).write_text("older")
            before = set(self.folder.iterdir())
            self.assertIn(cause, self.save(name, source))
            self.assertEqual((self.folder / name).read_text(), "older")
            self.assertEqual(set(self.folder.iterdir()), before)
        dense = create("FTLEField", gyre, IntegrationTime=1, Resolution=4)
        self.assertIn("No such file", self.save("absent/a.nc", dense))


class Batch(ExportCase):
    def test_a_series_of_fields_resumes(self):
        sea, self.output = self.sea(), self.folder / "ftle.nc"
        self.batch(*words(FIELD), "--to", "0")
        self.assertIn("1 done before", self.batch())
        self.assert_holds_fields(self.output, sea, [0, 1, 2])

    def test_only_its_own_file_is_replaced(self):
        self.sea()
        self.output = self.folder / "ftle.nc"
        self.output.write_text("mine")
        self.assert_refuses("ftle.nc is not a file that", *words(FIELD), "--overwrite")
        self.output.unlink()
        self.batch(*words(FIELD))
        with netCDF4.Dataset(self.output, "a") as file:
            file.comment = "mine now"
        self.assert_refuses("ftle.nc is not a file that")

    def test_three_ranks_write_what_one_does(self):
        sea = self.sea()
        launch = [os.environ["MPIEXEC"], "-n", 3, BATCH, *self.inputs, "-o"]
        run(*launch, self.folder / "ftle.nc", *words(FIELD), OMP_NUM_THREADS=1)
        self.assert_holds_fields(self.folder / "ftle.nc", sea, [0, 1, 2])

    def test_ranks_share_a_staggered_grid_and_triangles(self):
        box = [19.5, 20.5, 39.5, 40.5, 0, 0]
        for form in (ocean.nemo, ocean.fvcom):
            files, output = form(self.folder), self.folder / f"{form.__name__}.nc"
            bounds = f"SamplingBounds={','.join(map(str, box))}"
            launch = [os.environ["MPIEXEC"], "-n", 2, BATCH, *files, "-o", output, "--to", 0]
            run(*launch, *words(FIELD), bounds, OMP_NUM_THREADS=1)
            expected = field(simple.NetCDFFlowReader(FileName=files), SamplingBounds=box, **FIELD)
            with netCDF4.Dataset(output) as file:
                np.testing.assert_allclose(file["FTLE"][0].ravel(), expected["FTLE"], 1e-5)

    def test_curves_of_every_frame(self):
        sea, self.output = self.sea(), self.folder / "lcs.geojson"
        self.batch(*words(CURVES))
        times = [f["properties"]["time"] for f in json.loads(self.output.read_text())["features"]]
        counts = [track(sea, day, **CURVES).data.GetNumberOfLines() for day in (0, 1)]
        self.assertEqual(times, [0] * counts[0] + [1] * counts[1])
        self.assertTrue(all(counts))

    def test_piv_text_gets_our_reader(self):
        x, y = (values.ravel() for values in np.meshgrid(range(-4, 5), range(-4, 5)))
        self.inputs = [self.folder / f"B{number}.txt" for number in (9, 10, 11)]
        for path in self.inputs:
            np.savetxt(path, np.transpose([x, y, 2 * x, -2 * y]), header="x y u v")
        self.output = self.folder / "ftle.nc"
        box = "SamplingBounds=-1,1,-1,1,0,0"
        self.batch("--reader", "FrameInterval=0.25", "IntegrationTime=0.25", "Resolution=4", box)
        with netCDF4.Dataset(self.output) as file:
            self.assertEqual(list(file["time"][:]), [0, 0.25])
            np.testing.assert_allclose(file["FTLE"][:], 2, 2e-3)
