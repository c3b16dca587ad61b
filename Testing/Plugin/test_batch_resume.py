"""ridgelcs-batch resumes its own output and version 1.0's, and never mixes frames."""

import hashlib
import json
import os
import shutil
from functools import partial
from pathlib import Path
from unittest import mock

from paraview import simple
from test_batch import SETTINGS, BatchCase, contents, script

RELEASED = Path(__file__).with_name("Compatibility") / "batch-1.0"
# What that output was made with, named or by default.
RELEASED_SETTINGS = {
    "SamplingBounds": [0.5, 1.5, 0, 1, 0, 0],
    "Threshold": 0.95,
    "Resolution": 128,
    "Surface": "Smooth",
    "Geometry": "Cartesian",
}


def input_entry_of_1_0(files):
    """Version 1.0's formula, kept apart from the command's own."""
    stamps = [(str(file), file.stat().st_size, file.stat().st_mtime_ns) for file in files]
    digest = hashlib.sha256(repr(stamps).encode()).hexdigest()[:12]
    return f"{files[0]} (names, sizes and dates: {digest})"


class ResumeCase(BatchCase):
    def edit_record(self, changes, without=()):
        entries = json.loads(self.record.read_text()) | changes
        self.record.write_text(json.dumps({k: v for k, v in entries.items() if k not in without}))

    def copy_released(self):
        shutil.copytree(RELEASED, self.output.parent)
        self.edit_record({"the input": input_entry_of_1_0(self.inputs)})

    def batch_of_a_later_version(self, *words, **defaults):
        """One with other defaults, and another rule for the automatic time."""
        defaults |= {"Surface": "Grid", "Resolution": 20, "Geometry": "Axisymmetric"}
        tracker = partial(simple.LCSRidgeTracker, **defaults)
        later = mock.patch.object(simple, "LCSRidgeTracker", tracker)
        rule = {"automatic_integration_time": lambda *_: 2.5}
        first, second = (mock.patch.multiple(script(name), **rule) for name in ("job", "windows"))
        with later, first, second:
            return self.batch(*words)


class Resume(ResumeCase):
    def test_frames_made_otherwise_are_neither_trusted_nor_lost(self):
        self.batch(*SETTINGS, "--to", "1")
        other = [*SETTINGS, "Threshold=0.8", "--from", "1", "--to", "2"]
        self.assert_refuses("Threshold was 0.9 and is 0.8", *other)
        self.assert_refuses("IntegrationTime was 5.0 and is 0.0", "IntegrationTime=0")
        self.assert_refuses("UseInputBounds was 1 and is 0", "SamplingBounds=0,1,0,1,0,0")
        self.assert_refuses("PointArrays was not set", "--reader", "PointArrays=velocity")
        self.assert_refuses("reader was PVDReader", "--reader", "NetCDFReader")

        self.batch(*other, "--overwrite")
        self.assertEqual(list(self.frames()), [1, 2])
        self.assert_identical(self.written(1), self.expected(1, Threshold=0.8))
        os.utime(self.flow)
        self.assert_refuses("the input was", *other)

    def test_what_is_not_named_stays_as_recorded(self):
        bounds = "SamplingBounds=0.5,1.5,0,1,0,0"
        self.batch("Velocity=velocity", bounds, "Direction=Backward", "--to", "6")
        duration = json.loads(self.record.read_text())["automatic_integration_time"]
        printed = self.batch_of_a_later_version("--to", "7", "Threads=1")
        self.assertIn("Direction=Backward", printed)
        settings = {
            "SamplingBounds": [0.5, 1.5, 0, 1, 0, 0],
            "Direction": "Backward",
            "Resolution": 0,
        }
        self.assert_identical(
            self.written(7), self.expected(7, IntegrationTime=duration, **settings)
        )
        self.assertIn("1 done", self.batch(f"IntegrationTime={duration:.12g}", "--to", "6"))

    def test_settings_that_made_no_frame_are_not_kept(self):
        self.batch(*SETTINGS, "Threshold=0.8", "--to", "0")
        self.frames()[0].unlink()
        self.batch(*SETTINGS, "--to", "0")
        self.assert_identical(self.written(0), self.expected(0))

    def test_a_frame_of_another_run_is_not_taken_in(self):
        self.batch(*SETTINGS, "Threshold=0.8", "--to", "0")
        stranger = self.frames()[0].read_bytes()
        self.batch(*SETTINGS, "--to", "0", "--overwrite")
        self.frames()[0].write_bytes(stranger)
        self.assert_refuses("other settings than settings.json holds", *SETTINGS)
        self.record.unlink()
        self.assert_refuses("no record of their settings", *SETTINGS)

    def test_a_newer_format_is_refused(self):
        self.batch(*SETTINGS, "--to", "0")
        self.assertEqual(json.loads(self.record.read_text())["format"], 2)
        self.edit_record({"format": 3})
        self.assert_refuses("has format 3, .* up to 2", *SETTINGS)
        self.assert_refuses("has format 3, .* up to 2", *SETTINGS, "--overwrite")


class Version1(ResumeCase):
    def setUp(self):
        super().setUp()
        self.copy_released()
        self.duration = self.written(0).report("IntegrationTime")[0]

    def assert_as_released(self, time):
        expected = self.expected(time, IntegrationTime=self.duration, **RELEASED_SETTINGS)
        self.assert_identical(self.written(time), expected)

    def test_its_command_line_resumes(self):
        before = contents(self.store)
        words = "Velocity=velocity SamplingBounds=0.5,1.5,0,1,0,0 MaximumSpeed=inf Threshold=0.95"
        self.assertIn("2 done before", self.batch(*words.split(), "--to", "2"))
        self.assertIn("3 done before", self.batch(*words.split(), "--to", "3"))
        self.assertLessEqual(before.items(), contents(self.store).items())
        self.assert_as_released(3)
        self.assert_refuses("Resolution was 128 and is 64", "Resolution=64")

    def test_it_resumes_under_other_defaults_and_new_properties(self):
        self.edit_record({}, without=["Smoothing"])
        with mock.patch.dict(script("job").VALUES_BEFORE_THEY_EXISTED, Smoothing="0"):
            self.batch_of_a_later_version("--to", "2", Smoothing=2)
            self.assert_refuses("Smoothing was 0.0 and is 2.0", "Smoothing=2")
        self.assert_as_released(2)

    def test_every_newer_property_has_a_value_for_older_records(self):
        tracker = simple.LCSRidgeTracker(Input=simple.AnalyticFlow(), UseInputBounds=0)
        newer = script("properties").deciding_values(tracker).keys() - json.loads(
            self.record.read_text()
        )
        self.assertEqual(newer, set(script("job").VALUES_BEFORE_THEY_EXISTED), "See Batch/job.py")

    def test_a_property_that_this_version_lacks_is_refused(self):
        self.edit_record({"Sharpness": "2"})
        self.assert_refuses("this version lacks .*Sharpness")

    def test_a_shortened_window_is_not_taken_for_the_automatic_time(self):
        self.batch("--from", "10", "--to", "10")
        for time in (0, 1):
            self.frames()[time].unlink()
        self.batch("--to", "0")
        automatic = self.expected(0, IntegrationTime=0, **RELEASED_SETTINGS)
        self.assertEqual(self.written(10).report("IntegrationTime")[0], 2)
        self.assertAlmostEqual(
            self.written(0).report("IntegrationTime")[0], automatic.report("IntegrationTime")[0]
        )

    def test_what_a_kill_left_is_mended(self):
        torn = self.frames()[1]
        start = torn.read_bytes()[:3000]
        torn.write_bytes(start)
        torn.with_name(f"{torn.name}.4242.part").write_bytes(start)
        self.assertIn("1 done before", self.batch("--to", "1"))
        self.assertEqual(list(self.store.glob("*.part")), [])
        self.assert_as_released(1)

    def test_overwrite_tells_its_frames_from_the_users(self):
        mine = self.store / "frame_7.0.vtp"
        simple.SaveData(str(mine), simple.OpenDataFile(str(self.frames()[0])), DataMode="Binary")
        copy = Path(shutil.copy(self.frames()[0], self.store / "frame_8.0.vtp"))
        self.batch(*SETTINGS, "--from", "2", "--to", "2", "--overwrite")
        self.assertEqual(set(self.store.iterdir()), {mine, copy, self.record, self.frames()[2]})

    def test_its_edited_index_is_the_users(self):
        self.output.write_text(self.output.read_text().replace('"1.0"', '"24.0"'))
        self.assert_refuses("is not an index", "--overwrite")
