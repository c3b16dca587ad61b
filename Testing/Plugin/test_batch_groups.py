"""ridgelcs-batch --groups gives what it gives without, and keeps the same promises."""

import os
import re
import signal
from unittest import mock

import numpy as np
from commands import run, start
from paraview import simple
from support import flows, foam, meshes, sources
from test_batch import BATCH, SETTINGS, contents, script
from test_export import CURVES, FIELD, ExportCase, words


class Groups(ExportCase):
    def launch(self, ranks, groups, *more):
        command = [BATCH, *self.inputs, "-o", self.output, "--groups", groups, *more]
        return [os.environ["MPIEXEC"], "-n", ranks, *command]

    def grouped(self, ranks, groups, *more, status=0):
        return run(*self.launch(ranks, groups, *more), status=status, OMP_NUM_THREADS=1)

    def read_frames(self):
        return {time: self.written(time) for time in self.frames()}

    def assert_all_is_listed(self):
        self.assertEqual(set(self.store.iterdir()), {self.record, *self.frames().values()})

    def test_runs_follow_the_sizes_of_the_groups(self):
        run_lengths = script("groups").run_lengths
        self.assertEqual(run_lengths(8, [1, 1, 1]), [3, 3, 2])
        self.assertEqual(run_lengths(9, [2, 1]), [6, 3])
        self.assertEqual(run_lengths(2, [2, 1]), [1, 1])
        self.assertEqual(run_lengths(1, [2, 2, 1]), [1, 0, 0])

    def test_replaces_a_series_by_the_frames_index_and_record_of_one_rank(self):
        self.batch("Resolution=48", "Direction=Backward")
        expected = self.read_frames(), self.output.read_text(), self.record.read_text()
        self.batch(*SETTINGS, "--overwrite")

        printed = self.grouped(2, 2, "Resolution=48", "Direction=Backward", "--overwrite")
        self.assertEqual((self.output.read_text(), self.record.read_text()), expected[1:])
        for time, frame in self.read_frames().items():
            self.assert_identical(frame, expected[0][time])
        self.assert_all_is_listed()
        self.assertEqual(printed.count("IntegrationTime is"), 1)
        counts = re.findall(r"^frame (\d+)/", printed, re.MULTILINE)
        self.assertEqual(list(map(int, counts)), list(range(1, len(expected[0]) + 1)))

    def test_each_group_reads_all_of_a_decomposed_case_and_of_the_seeds(self):
        box, cells = [0, 2, 0, 1, 0, 1], [12, 6, 4]
        slabs = meshes.slabs(box, cells, 3)
        case = foam.write_decomposed_case(
            self.folder / "case", slabs, flows.twisted_gyre, range(1, 6)
        )
        foam.write_case(case.parent, meshes.image(box, cells), flows.twisted_gyre, [1])
        ring = meshes.ring([1, 0.5, 0.5], 0.3)
        self.inputs = [case, "--reader", "CaseType=Decomposed Case", "--filter", "LagrangianProbe"]
        self.inputs += ["--seeds", sources.write_series(self.folder, lambda _: ring, [0])]
        settings = ["Velocity=U", "IntegrationTime=1", "Distribution=Partition"]
        self.batch(*settings)
        expected, record = self.read_frames(), self.record.read_text()

        self.grouped(4, 2, *settings, "--overwrite")
        self.assertEqual((list(self.frames()), self.record.read_text()), ([1, 2, 3, 4], record))
        for time, frame in self.read_frames().items():
            np.testing.assert_array_equal(frame.points, expected[time].points)
            np.testing.assert_allclose(frame["FTLE"], expected[time]["FTLE"], 1e-4)

    def test_unequal_groups_write_netcdf(self):
        sea, self.output = self.sea(), self.folder / "ftle.nc"
        self.grouped(3, 2, *words(FIELD))
        self.assert_holds_fields(self.output, sea, [0, 1, 2])

    def test_a_group_with_no_frame_to_take_and_geojson(self):
        self.sea()
        self.output = self.folder / "lcs.geojson"
        self.batch(*words(CURVES))
        expected = self.output.read_text()
        (self.folder / "lcs_geojson/frame_1.0.vtp").unlink()
        self.assertIn("1 done before", self.grouped(2, 2))
        self.assertEqual(self.output.read_text(), expected)

    def test_a_fault_in_the_last_group_stops_the_first(self):
        gyre = simple.AnalyticFlow(
            Flow="Double Gyre", Resolution=4, EndTime=199, NumberOfTimeSteps=200
        )
        self.inputs = [self.folder / "long.pvd"]
        simple.SaveData(str(self.inputs[0]), gyre, WriteTimeSteps=1, DataMode="Binary")
        sources.cut_short(self.folder / "long/long_0_100.vti")
        printed = self.grouped(2, 2, "IntegrationTime=1", "Resolution=400", "--to", 197, status=1)
        self.assertRegex(printed, "Stopped at time 99. .*could not be read")
        if self.output.exists():
            self.assertLess(len(self.frames()), 99)
            self.assert_all_is_listed()
        else:  # The first group heard of it before it had begun.
            self.assertEqual(list(self.store.glob("*")), [])

    def test_a_fault_in_all_groups_is_told_once_and_leaves_nothing(self):
        """The fault is that of the bounds' default from the data, which groups must take too."""
        unboxed, before = [*SETTINGS, "UseInputBounds=0"], contents(self.folder)
        self.assert_stops("Stopped at time 0", *unboxed)
        printed = self.grouped(2, 2, *unboxed, status=1)
        for said in ("The sampling bounds have sides", "ridgelcs-batch:"):
            self.assertEqual(printed.count(said), 1, printed)
        self.assertEqual(contents(self.folder), before)

    def test_holds_the_lock_and_resumes_after_a_kill(self):
        slow = ["IntegrationTime=5", "Resolution=600"]
        with start(*self.launch(2, 2, *slow), OMP_NUM_THREADS=1) as process:
            try:
                next(line for line in process.stdout if line.startswith("frame 2/8"))
                lock = (self.store / ".ridgelcs-batch.lock").read_text()
                first_rank = int(re.search(r"process (\d+)", lock)[1])
                os.kill(first_rank, signal.SIGSTOP)
                try:
                    self.assert_stops(rf"Another job \(process {first_rank} ")
                finally:
                    os.kill(first_rank, signal.SIGKILL)
                process.communicate(timeout=240)
            finally:
                process.terminate()
        kept = {path: path.stat().st_mtime_ns for path in self.store.glob("*.vtp")}
        self.assertIn(f"{len(kept)} done before", self.batch())
        self.assertEqual(list(self.frames()), list(range(8)))
        self.assertEqual({path: path.stat().st_mtime_ns for path in kept}, kept)
        self.assert_all_is_listed()

    def test_another_group_replaces_no_file_and_stops_once_the_lock_is_lost(self):
        self.batch(*SETTINGS, "--to", "0")
        series = script("series").Series(self.output, ".vtp")
        self.addCleanup(series.close)
        series.open()
        deputy, record, output = series.deputy(), series.earlier_record(), self.written(0).data
        fault = script("messages").BatchError
        (self.store / "frame_1.0.vtp").write_text("mine")
        with self.assertRaisesRegex(fault, "is not a frame"):
            deputy.write(1.0, output, record)
        (self.store / ".ridgelcs-batch.lock").write_text("another job's note")
        with self.assertRaisesRegex(fault, "Another job has taken"):
            deputy.write(2.0, output, record)
        self.assertEqual(
            {path.name for path in self.store.glob("*.vtp")}, {"frame_0.0.vtp", "frame_1.0.vtp"}
        )

    def test_ranks_that_do_not_share_the_output_are_refused(self):
        command = [BATCH, self.flow, "-o", "lcs.pvd", "--groups", 2, *SETTINGS]
        disks = [self.folder / name for name in ("0", "1")]
        for disk in disks:
            disk.mkdir()
        # Open MPI 5.0's launcher crashes if its ranks are given different folders.
        apart = ["sh", "-c", 'cd "${OMPI_COMM_WORLD_RANK:-$PMI_RANK}" && exec "$@"', "sh"]
        printed = run(os.environ["MPIEXEC"], "-n", 2, *apart, *command, cwd=self.folder, status=1)
        self.assertEqual(printed.count("Not all ranks see the same lcs"), 1, printed)
        self.assertEqual([contents(disk) for disk in disks], [{}, {}])

    def test_ranks_of_all_groups_on_a_machine_share_its_memory(self):
        module = script("groups")
        world = mock.Mock(all_gather=lambda host: [host, host, "another-node", host])
        groups = module.Groups(world, None, 0, [2, 2])
        installed = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGESIZE") / 2**20
        self.assertTrue(1 < module.available_megabytes() <= installed)
        for given, taken in [(0, 100), (7, 7)]:
            tracker = mock.Mock(MemoryLimit=given)
            with mock.patch.object(module, "available_megabytes", lambda: 600):
                groups.share_memory(tracker)
            self.assertEqual(tracker.MemoryLimit, taken)

    def test_bad_numbers_of_groups(self):
        self.assert_refuses("--groups is 2, and there is 1 rank", "--groups", "2")
        self.assertEqual(self.grouped(2, 0, status=2).count("must be 1 or more"), 1)
