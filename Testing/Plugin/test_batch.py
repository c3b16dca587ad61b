"""ridgelcs-batch, from its command line."""

import importlib
import io
import os
import re
import signal
import sys
from contextlib import redirect_stdout
from pathlib import Path
from unittest import mock
from xml.etree import ElementTree

import numpy as np
from commands import BUILD, run, start, write_gyre
from paraview import simple
from support import sources
from support.harness import Case, captured_messages, execute, track

BATCH = BUILD / "bin/ridgelcs-batch"
SETTINGS = ["IntegrationTime=5", "Resolution=48"]


def script(name):
    """One of the command's modules, as built."""
    folder = str(BUILD / "share/RidgeLCS")
    if folder not in sys.path:
        sys.path.append(folder)
    return importlib.import_module(name)


def contents(folder):
    """Every name below the folder, with a file's bytes and date or a link's target."""

    def state(path):
        if path.is_symlink():
            return os.readlink(path)
        return path.is_dir() or (path.read_bytes(), path.stat().st_mtime_ns)

    return {path: state(path) for path in folder.rglob("*")}


class BatchCase(Case):
    def setUp(self):
        super().setUp()
        self.flow = write_gyre(self.folder / "flow.pvd")
        self.output = self.folder / "out put" / "lcs.pvd"
        self.store = self.output.with_suffix("")
        self.record = self.store / "settings.json"
        self.command = [BATCH, self.flow, "-o", self.output]
        self.inputs = [self.flow]

    def batch(self, *words):
        """What the command prints. It runs in this process, which saves starting ParaView."""
        with redirect_stdout(io.StringIO()) as printed, captured_messages():
            script("batch").run([str(word) for word in [*self.inputs, "-o", self.output, *words]])
        return printed.getvalue()

    def assert_stops(self, pattern, *words):
        with self.assertRaisesRegex(script("messages").BatchError, pattern):
            self.batch(*words)

    def assert_refuses(self, pattern, *words):
        before = contents(self.folder)
        self.assert_stops(pattern, *words)
        self.assertEqual(contents(self.folder), before)

    def frames(self):
        rows = ElementTree.parse(self.output).iterfind("Collection/DataSet")
        return {float(row.get("timestep")): self.output.parent / row.get("file") for row in rows}

    def expected(self, time, **properties):
        flow = simple.PVDReader(FileName=str(self.flow))
        return track(flow, time, **{"IntegrationTime": 5, "Resolution": 48} | properties)

    def written(self, time):
        return execute(simple.PVDReader(FileName=str(self.output)), time)


class Batch(BatchCase):
    def test_help(self):
        self.assertIn("usage: ridgelcs-batch", run(BATCH, "--help"))

    def test_frames_are_the_filters_own_at_every_time_with_a_whole_window(self):
        printed = run(*self.command, *SETTINGS, "Direction=Both", "Velocity=velocity")
        self.assertEqual(list(self.frames()), [5, 6, 7])
        self.assertRegex(printed, r"frame 2/3, time 6: \d+ cells, \d+:\d\d:\d\d left")
        self.assert_identical(self.written(6), self.expected(6, Direction="Both"))
        frame = execute(simple.OpenDataFile(str(self.frames()[6])), 6)
        np.testing.assert_array_equal(frame.report("IntegrationTime"), [5, 5])

    def test_automatic_integration_time_decides_the_frames(self):
        printed = self.batch("Resolution=48", "Direction=Backward", "--every", "2")
        duration = float(re.search(r"IntegrationTime is (\S+)", printed)[1])
        alone = self.expected(12, IntegrationTime=0, Direction="Backward")
        self.assertAlmostEqual(duration, alone.report("IntegrationTime")[0])
        self.assertEqual(list(self.frames()), list(np.arange(np.ceil(duration), 13, 2)))

    def test_resumes_after_a_kill_and_trusts_no_torn_frame(self):
        slow = ["IntegrationTime=5", "Resolution=600"]
        with start(*self.command, *slow) as process:
            next(line for line in process.stdout if line.startswith("frame 2/8"))
            process.send_signal(signal.SIGKILL)
        torn, kept = self.frames()[0], self.frames()[1]
        whole = torn.read_bytes()
        torn.write_bytes(whole[: len(whole) // 2])
        leftover = torn.with_name(f"{torn.name}.1.part")
        leftover.write_bytes(whole[:100])
        stamp = kept.stat().st_mtime_ns

        self.batch(*slow, "Threads=1")
        self.assertEqual(list(self.frames()), list(range(8)))
        self.assertEqual(torn.read_bytes(), whole)
        self.assertEqual(kept.stat().st_mtime_ns, stamp)
        self.assertEqual(list(torn.parent.glob("*.part")), [])

    def test_a_kill_leaves_no_scratch_file(self):
        scratch = self.folder / "scratch"
        scratch.mkdir()
        solid = write_gyre(self.folder / "solid.pvd", "ABC")
        spilling = ["IntegrationTime=7", "MemoryLimit=1", f"ScratchFolder={scratch}"]
        with start(BATCH, solid, "-o", self.output, "Resolution=128", *spilling) as process:
            next(line for line in process.stdout if line.startswith("frame 1/"))
            mapped = Path(f"/proc/{process.pid}/maps").read_text()
            process.kill()
        self.assertIn(str(scratch), mapped)
        self.assertEqual(list(scratch.iterdir()), [])

    def test_a_running_job_keeps_others_out_until_ctrl_c_ends_it(self):
        self.batch(*SETTINGS, "--to", "0")
        endless = ["IntegrationTime=5", "Resolution=2000", "StepSize=0.0001", "Threads=1"]
        with start(*self.command, *endless, "--overwrite") as process:
            try:
                next(line for line in process.stdout if "done before" in line)
                self.assert_refuses(rf"Another job \(process {process.pid} ", *SETTINGS)
                process.send_signal(signal.SIGINT)
                printed = process.communicate(timeout=240)[0]
            finally:
                process.kill()
        self.assertEqual((process.returncode, printed), (-signal.SIGINT, ""))
        self.assertIn("1 done before", self.batch("--to", "1"))
        self.assertEqual(set(self.store.iterdir()), {self.record, *self.frames().values()})

    def test_sigterm_waits_for_a_frame_that_is_being_written(self):
        listed = []
        before = signal.signal(signal.SIGTERM, lambda *_: listed.append(list(self.frames())))
        self.addCleanup(signal.signal, signal.SIGTERM, before or signal.SIG_DFL)
        self.batch(*SETTINGS, "--to", "0")
        with mock.patch("os.fsync", lambda _: signal.raise_signal(signal.SIGTERM)):
            self.batch("--to", "1")
        # The first is sent as the lock is taken, and the others as the frame and the index are.
        self.assertEqual(listed, [[0], [0, 1], [0, 1]])

    def test_two_ranks_write_the_same_curves_and_stop_at_a_broken_file(self):
        sources.cut_short(self.folder / "flow/flow_0_7.vti")
        launch = [os.environ["MPIEXEC"], "-n", "2"]
        printed = run(*launch, *self.command, *SETTINGS, status=1, OMP_NUM_THREADS=1)
        self.assertIn("Stopped at time 2", printed)
        self.assertNotIn("Stack trace", printed)
        self.assertEqual(list(self.frames()), [0, 1])
        self.assertEqual(set(self.store.iterdir()), {self.record, *self.frames().values()})
        np.testing.assert_array_equal(
            *(np.unique(made.corners, axis=0) for made in (self.written(1), self.expected(1)))
        )

    def test_mistakes_are_named(self):
        mistakes = {
            "Try Resolution": ["Resolutoin=4"],
            "one of Forward, Backward, Both": ["Direction=Up"],
            "give 3 value": ["Periodic=1"],
            "IntegrationTime is 20": ["IntegrationTime=20"],
            "There is no file": [self.folder / "absent.pvd"],
        }
        for words, arguments in mistakes.items():
            self.assert_refuses(words, *arguments)
        printed = run(*self.command, "Resolutoin=4", status=1)
        self.assertRegex(printed, r"\Aridgelcs-batch: .* Try Resolution.*\n\Z")
