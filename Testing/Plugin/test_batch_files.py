"""ridgelcs-batch loses nothing of the user's, shares no folder, and survives a full disk."""

import errno
import os
import resource
import shutil
import signal
import socket
import subprocess
from contextlib import closing, contextmanager
from unittest import mock

from paraview import simple
from support.harness import limited
from test_batch import SETTINGS, BatchCase, contents, script

TWO = [*SETTINGS, "--to", "1"]


class UsersFiles(BatchCase):
    def assert_always_refuses(self, pattern):
        self.assert_refuses(pattern, *TWO)
        self.assert_refuses(pattern, *TWO, "--overwrite")

    def test_a_file_under_any_of_our_names_is_kept(self):
        self.store.mkdir(parents=True)
        kinds = {
            self.output: "an index",
            self.record: "a record",
            self.store / "frame_1.0.vtp": "a frame",
            self.store / ".ridgelcs-batch.lock": "a lock",
        }
        for path, kind in kinds.items():
            with self.subTest(kind):
                for text in (self.flow.read_text(), '{"format": 7}', "[]"):
                    path.write_text(text)
                    self.assert_always_refuses(f"is not {kind}")
                path.unlink()
                for target in (self.record.with_name("nowhere"), self.folder / "flow/flow_0_0.vti"):
                    path.symlink_to(target)
                    self.assert_always_refuses(f"is not {kind}")
                    path.unlink()
                path.mkdir()
                self.assert_always_refuses(f"is not {kind}")
                path.rmdir()

    def test_a_file_in_place_of_the_folder_is_kept(self):
        self.output.parent.mkdir()
        self.store.write_text("mine")
        self.assert_always_refuses("is not a folder")

    def test_overwrite_removes_only_what_was_written(self):
        self.batch(*SETTINGS, "--to", "2")
        names = ["frame_wing.vtp", "frame_final.vtp.bak", "frame_1.vtp", "frame_nan.vtp"]
        for name in [*names, "frame_9.0.vtp", "frame_0.0.vtp.1.part", "settings.json.1.part"]:
            (self.store / name).write_text("mine")
        shutil.copy(self.frames()[0], self.store / "frame_8.0.vtp")
        ours = {self.record, *self.frames().values()}
        theirs = {path: state for path, state in contents(self.store).items() if path not in ours}

        self.batch(*SETTINGS, "--to", "3")
        self.assertEqual(list(self.frames()), [0, 1, 2, 3])
        self.batch(*SETTINGS, "--to", "0", "Threshold=0.8", "--overwrite")
        self.assertEqual(list(self.frames()), [0])
        left = contents(self.store)
        del left[self.record], left[self.frames()[0]]
        self.assertEqual(left, theirs)

    def test_overwrite_keeps_the_frames_if_it_can_make_none(self):
        self.batch(*TWO)
        self.assert_refuses("Stopped at time 0", *TWO, "Velocity=absent", "--overwrite")

    def test_edited_output_is_the_users(self):
        self.batch(*TWO)
        edits = [
            (self.output, lambda text: text.replace('timestep="1.0"', 'timestep="24"')),
            (self.output, lambda text: "".join(r for r in text.splitlines(True) if "1.0" not in r)),
            (self.record, lambda text: text.replace("{", '{"note": "for the paper",', 1)),
            (self.record, lambda text: text[:200]),
            (self.frames()[1], lambda text: text.replace('Name="FTLE"', 'Name="E"')),
        ]
        for path, edit in edits:
            text = path.read_text()
            path.write_text(edit(text))
            self.assert_always_refuses(f"{path.name} is not .* or has been changed")
            path.write_text(text)

    def test_an_editors_line_ends_and_byte_order_mark_are_no_edit(self):
        self.batch(*TWO)
        for last, encoding in enumerate(["utf-8-sig", "utf-16"], 2):
            for path in (self.output, self.record):
                path.write_bytes(
                    path.read_text("utf-8-sig").replace("\n", " \r\n").encode(encoding)
                )
            self.assertIn(f"{last} done before", self.batch("--to", last))

    def test_a_file_that_appears_during_the_run_is_kept(self):
        mine = self.store / "frame_1.0.vtp"

        def intrude(line):
            if line.startswith("frame 1/"):
                mine.write_text("mine")

        with mock.patch.object(script("batch"), "say", intrude):
            self.assert_stops("is not a frame", *TWO)
        self.assertEqual(mine.read_text(), "mine")
        self.assertEqual(list(self.frames()), [0])

    def test_the_folder_may_hold_the_input_or_be_a_link(self):
        snapshots = contents(self.folder / "flow")
        self.output.parent.mkdir()
        self.store.symlink_to(self.folder / "flow")
        self.batch(*TWO)
        self.batch(*TWO, "--overwrite")
        self.assertTrue(self.store.is_symlink())
        self.assertLessEqual(snapshots.items(), contents(self.folder / "flow").items())
        self.assert_identical(self.written(1), self.expected(1))

    def test_a_frame_that_is_the_input_is_kept(self):
        self.batch(*TWO)
        self.inputs = [self.frames()[1]]
        self.assert_refuses("is a frame of this output", *SETTINGS, "--overwrite")


def without_flock():
    return mock.patch("fcntl.flock", side_effect=OSError(errno.ENOSYS, "Not implemented"))


class TwoJobs(BatchCase):
    def setUp(self):
        super().setUp()
        self.store.mkdir(parents=True)
        self.lock = self.store / ".ridgelcs-batch.lock"

    @contextmanager
    def other_job(self):
        with closing(script("series").Series(self.output, ".vtp")) as series:
            series.open()
            yield

    def leave_lock(self, process, host, flock):
        self.lock.write_text(
            f"written by ridgelcs-batch: process {process} on {host}, {flock} flock\n"
        )

    def test_the_second_is_refused(self):
        with self.other_job():
            self.assert_refuses("Another job .* is writing", *TWO, "--overwrite")
        self.batch(*TWO)
        self.assertFalse(self.lock.exists())

    def test_a_job_killed_on_another_machine_holds_nothing(self):
        self.leave_lock(1, "another-node", "with")
        self.batch(*TWO)
        self.assertFalse(self.lock.exists())

    def test_an_empty_file_serves_as_the_lock_and_stays(self):
        self.lock.touch()
        with self.other_job():
            self.assert_refuses("Another job is writing", *TWO)
        self.batch(*TWO)
        self.assertEqual(self.lock.read_text(), "")

    def test_without_flock_only_a_job_known_to_have_ended_is_passed_over(self):
        with subprocess.Popen(["true"]) as ended:
            ended.wait()
        here = socket.gethostname()
        with without_flock():
            for process, host in [(os.getppid(), here), (ended.pid, "another-node")]:
                self.leave_lock(process, host, "without")
                self.assert_refuses(f"locked by process {process} on {host}.* delete", *TWO)
            self.leave_lock(ended.pid, here, "without")
            self.batch(*TWO)
        self.assertEqual(list(self.frames()), [0, 1])
        self.assertFalse(self.lock.exists())

    def test_where_flock_is_local_to_a_machine_the_displaced_job_stops(self):
        def displace(line):
            if line.startswith("frame 1/"):
                self.leave_lock(1, "another-node", "with")

        with mock.patch.object(script("batch"), "say", displace):
            self.assert_stops("Another job has taken", *TWO)
        self.assertEqual(list(self.frames()), [0])
        self.assertIn("another-node", self.lock.read_text())


class NoRoom(BatchCase):
    def test_a_frame_that_does_not_fit_leaves_the_others_whole(self):
        self.batch(*TWO)
        self.addCleanup(
            signal.signal, signal.SIGXFSZ, signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        )
        with limited(resource.RLIMIT_FSIZE, self.frames()[1].stat().st_size // 2):
            self.assert_refuses(r"Cannot write .*frame_2.0.vtp: File too large", *SETTINGS)
        self.assertIn("2 done before", self.batch("--to", "2"))

    def test_a_frame_that_the_index_had_no_room_for_is_listed_next_time(self):
        self.batch(*TWO)

        def full_for_the_index(descriptor):
            if "lcs.pvd" in os.readlink(f"/proc/self/fd/{descriptor}"):
                raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

        with mock.patch("os.fsync", full_for_the_index):
            self.assert_stops(r"Cannot write .*lcs.pvd: No space left", *SETTINGS)
        self.assertEqual(list(self.frames()), [0, 1])
        self.assertEqual(list(self.folder.rglob("*.part")), [])
        self.assertIn("3 done before", self.batch("--to", "2"))
        self.assert_identical(self.written(2), self.expected(2))

    def test_a_read_only_folder_is_named_before_any_work(self):
        self.batch(*TWO)
        for folder in (self.store, self.output.parent):
            # Root may write anywhere, so modes would not do.
            with mock.patch("os.access", lambda path, _, locked=folder: path != locked):
                trackers = len(simple.GetSources())
                self.assert_refuses(f"{folder.name}: it is read-only", *SETTINGS)
                self.assertEqual(len(simple.GetSources()), trackers)
