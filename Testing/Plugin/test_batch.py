"""ridgelcs-batch, from its command line."""

import os
import re
import signal
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
from commands import BUILD, run, start, write_gyre
from paraview import simple
from support.harness import Case, execute, track

BATCH = BUILD / "bin/ridgelcs-batch"
SETTINGS = ["IntegrationTime=5", "Resolution=48"]


class Batch(Case):
    def setUp(self):
        super().setUp()
        self.flow = write_gyre(self.folder / "flow.pvd")
        self.output = self.folder / "out put" / "lcs.pvd"
        self.command = [BATCH, self.flow, "-o", self.output]

    def frames(self):
        rows = ElementTree.parse(self.output).iterfind("Collection/DataSet")
        return {float(row.get("timestep")): self.output.parent / row.get("file") for row in rows}

    def expected(self, time, **properties):
        flow = simple.PVDReader(FileName=str(self.flow))
        return track(flow, time, **{"IntegrationTime": 5, "Resolution": 48} | properties)

    def written(self, time):
        return execute(simple.PVDReader(FileName=str(self.output)), time)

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
        printed = run(*self.command, "Resolution=48", "Direction=Backward", "--every", "2")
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

        run(*self.command, *slow, "Threads=1")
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

    def test_frames_made_otherwise_are_neither_trusted_nor_lost(self):
        run(*self.command, *SETTINGS, "--to", "1")
        other = [*self.command, *SETTINGS, "Threshold=0.8", "--from", "1", "--to", "2"]
        self.assertIn("Threshold was 0.9 and is 0.8", run(*other, status=1))
        self.assertEqual(list(self.frames()), [0, 1])

        run(*other, "--overwrite")
        self.assertEqual(list(self.frames()), [1, 2])
        self.assert_identical(self.written(1), self.expected(1, Threshold=0.8))
        os.utime(self.flow)
        self.assertIn("the input was", run(*other, status=1))

    def test_two_ranks_write_the_same_curves_and_stop_at_a_broken_file(self):
        (self.folder / "flow/flow_0_7.vti").write_text("<VTKFile")
        launch = [os.environ["MPIEXEC"], "-n", "2"]
        printed = run(*launch, *self.command, *SETTINGS, status=1, OMP_NUM_THREADS=1)
        self.assertIn("Stopped at time 2", printed)
        self.assertEqual(list(self.frames()), [0, 1])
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
            printed = run(*self.command, *arguments, status=1)
            self.assertIn(words, printed)
            self.assertNotIn("Traceback", printed)
        self.assertFalse(self.output.parent.exists())
