"""The order in which ridgelcs-batch reads files, and the reader that it takes."""

import json
import re
import unittest
from pathlib import Path

import netCDF4
import numpy as np
from paraview import simple
from support.harness import track
from test_batch import SETTINGS, BatchCase, script
from test_batch_resume import ResumeCase


class Names(unittest.TestCase):
    def ordered(self, names):
        return [str(file) for file in script("order").natural_order([*map(Path, names)])]

    def test_a_shells_order_becomes_that_of_the_numbers(self):
        for names in [
            "f1.vti f2.vti f10.vti f11.vti",
            "f-1.vti f-2.vti f-10.vti",
            "t0.25.vti t0.5.vti t1.vti t2.5.vti t10.vti",
            "t-10.vti t-2.vti t0.vti t1.vti",
            "t5e-05.vti t0.0001.vti t0.001.vti",
            "run2.1.vti run2.2.vti run2.9.vti run2.10.vti",
            "0.5/U.vtk 2/U.vtk 10/U.vtk",
            "2020-9-30.nc 2020-10-2.nc 2020-10-11.nc",
            "a2.vti a10.vti b2.vti b10.vti",
        ]:
            self.assertEqual(self.ordered(sorted(names.split())), names.split())

    def test_a_locale_that_passes_over_punctuation(self):
        self.assertEqual(self.ordered(["f10.vti", "f1.vti", "f2.vti"])[::2], ["f1.vti", "f10.vti"])

    def test_each_folders_pattern_is_ordered_by_itself(self):
        given = ["r2/f10.vti", "r2/f9.vti", "r1/f10.vti", "r1/f9.vti"]
        self.assertEqual(self.ordered(given), [given[index] for index in (1, 0, 3, 2)])

    def test_the_users_own_order_stays(self):
        for names in ["jan.vti feb.vti mar.vti", "f3.vti f2.vti f1.vti", "f1.vti f2.vti f1.vti"]:
            self.assertEqual(self.ordered(names.split()), names.split())


class Order(ResumeCase):
    def setUp(self):
        super().setUp()
        self.inputs = sorted(self.folder.glob("flow/*.vti"))

    def forget_times(self):
        for file in self.inputs:
            file.write_text(re.sub(r"(?s)<FieldData>.*</FieldData>", "", file.read_text()))

    def test_numbered_files_give_the_frames_of_their_series(self):
        self.forget_times()
        printed = self.batch(*SETTINGS, "--to", "1")
        self.assertIn("flow_0_1.vti, flow_0_2.vti, ..., flow_0_12.vti", printed)
        self.assert_identical(self.written(1), self.expected(1))
        self.inputs = [self.folder / f"flow/flow_0_{number}.vti" for number in range(13)]
        self.assertIn("2 done before", self.batch("--to", "1"))

    def test_frames_that_version_1_0_made_in_a_wrong_order_are_refused(self):
        self.forget_times()
        self.copy_released()
        self.assert_refuses("wrong order of time.*--overwrite")

    def test_its_frames_from_files_that_state_their_times_are_right_and_resume(self):
        self.copy_released()
        self.assertIn("2 done before", self.batch("--to", "2"))

    def test_several_files_for_a_reader_of_one(self):
        self.inputs = [self.flow, self.flow]
        self.assert_refuses("PVDReader reads one file")

    def test_a_file_that_no_reader_claims(self):
        self.inputs = [self.flow.rename(self.folder / "flow.index")]
        self.assert_refuses("No reader claims flow.index", *SETTINGS)
        self.batch(*SETTINGS, "--to", "0", "--reader", "PVDReader")
        self.assertGreater(len(self.written(0)), 0)


class NetCDF(BatchCase):
    def setUp(self):
        super().setUp()
        self.inputs = [self.folder / "sea.nc"]
        with netCDF4.Dataset(self.inputs[0], "w", format="NETCDF3_CLASSIC") as file:
            file.createVariable("depth", "f4")[...] = 0.5
            axes = {
                "time": ("seconds since 2020-01-01", 86400 * np.arange(4)),
                "lat": ("degrees_north", np.linspace(0, 1, 21)),
                "lon": ("degrees_east", np.linspace(0, 2, 41)),
            }
            for name, (units, values) in axes.items():
                file.createDimension(name, len(values))
                axis = file.createVariable(name, "f8", [name])
                axis.units, axis[:] = units, values
            x, y = np.meshgrid(np.pi * axes["lon"][1], np.pi * axes["lat"][1])
            for name, values in {"u": -np.sin(x) * np.cos(y), "v": np.cos(x) * np.sin(y)}.items():
                file.createVariable(name, "f4", list(axes))[:] = np.tile(values / 2, (4, 1, 1))
        self.settings = {"Geometry": "Geographic", "IntegrationTime": 172800, "Resolution": 48}
        self.words = [f"{name}={value}" for name, value in self.settings.items()]
        self.stock = [*self.words, "--reader", "NetCDFReader"]

    def assert_tracks_the_sea(self):
        sea = simple.NetCDFReader(
            FileName=[str(self.inputs[0])], Dimensions="(lat, lon)", SphericalCoordinates=0
        )
        self.assertEqual(list(self.frames()), [0, 86400])
        self.assert_identical(self.written(86400), track(sea, 86400, **self.settings))

    def test_our_reader_is_chosen_and_resumes(self):
        self.assert_stops("reason above", "IntegrationTime=2")
        self.batch("IntegrationTime=2", "--reader", "FileVelocityUnit=m/s", "--to", "0")
        self.assertEqual(json.loads(self.record.read_text())["reader"], "NetCDFFlowReader")
        self.batch()
        sea = simple.NetCDFFlowReader(FileName=[str(self.inputs[0])], FileVelocityUnit="m/s")
        self.assertEqual(list(self.frames()), [0, 1])
        self.assert_identical(self.written(1), track(sea, 1, IntegrationTime=2))

    def test_paraviews_reader_can_be_named_and_resumes(self):
        self.batch(*self.stock, "--to", "0")
        self.assertEqual(json.loads(self.record.read_text())["reader"], "NetCDFReader")
        self.batch()
        self.assert_tracks_the_sea()

    def test_two_grids_that_may_hold_the_velocity_are_listed(self):
        with netCDF4.Dataset(self.inputs[0], "a") as file:
            for name in ("a", "b"):
                file.createVariable(name, "f4", ["time", "lon", "lat"])[:] = 0
        self.assert_refuses(r"\(lon, lat\) has a, b; \(lat, lon\) has u, v", *self.stock)
        self.batch(*self.words, "--reader", "Dimensions=(lat, lon)")
        self.assert_tracks_the_sea()

    def test_readers_that_cannot_be_told_apart_are_listed(self):
        self.inputs = [self.inputs[0].rename(self.folder / "sea.pop.nc")]
        unknown = ["--reader", "Nothing=1"]
        self.assert_refuses(
            "Cannot tell which reader (?=.*POP).*NetCDFReader", *self.words, *unknown
        )
        self.assert_refuses("no reader Generic.*NetCDFReader", "--reader", "Generic")
        self.batch(*self.words, "--reader", "NetCDFReader")
        self.assert_tracks_the_sea()

    def test_a_connectivity_file_still_means_the_cam_reader(self):
        chosen = script("readers").choose_reader(self.inputs[0], {"ConnectivityFileName": "c.nc"})
        self.assertEqual(chosen, "NetCDFCAMreader")
