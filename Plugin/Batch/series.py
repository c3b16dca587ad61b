"""A .pvd series of frames on disk, which is whole whenever its writer is killed."""

import os
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Optional

from files import MARK, PARTIAL_NAME, head_of, is_plain_file, not_ours, writing
from frames import Frame, name_of, recognise, starts_as_in_1_0, time_of, write_frame
from index import require_our_index, write_index
from lock import Lock, Warrant, taken
from messages import BatchError
from record import Record, read_record, write_record


def record_file_of(index: Path) -> Path:
    return index.with_suffix("") / "settings.json"


@dataclass(frozen=True)
class Deputy:
    """Writes frames from another process of the job, once the series has begun. It only adds."""

    folder: Path
    frame_suffix: str
    warrant: Warrant

    def require_same_folder(self) -> None:
        if not self.warrant.is_valid():
            raise BatchError(
                f"Not all ranks see the same {self.folder}. With --groups, choose an --output on "
                "a file system that they share."
            )

    def write(self, time: float, output: Any, record: Record) -> None:
        if not self.warrant.is_valid():
            raise taken(self.warrant.path)
        path = self.folder / name_of(time, self.frame_suffix)
        if os.path.lexists(path):
            raise not_ours(path, "a frame")
        write_frame(path, output, record.digest)


class Series:
    """NAME.pvd, and a folder NAME that holds the frames and the settings that made them.

    It deletes and replaces only files that prove to be its own, and none before it has a frame to
    write."""

    def __init__(self, index: Path, frame_suffix: str) -> None:
        self.index = index
        self._suffix = frame_suffix
        self.folder = index.with_suffix("")
        self._record_file = record_file_of(index)
        self._lock = Lock(self.folder)
        self._new_folders: list[Path] = []
        self._record: Optional[Record] = None
        self._frames: dict[float, Frame] = {}
        self._may_be_of_1_0 = False
        self.has_begun = False

    def open(self) -> None:
        # Before the lock too, so that a refusal leaves no trace among the user's files.
        require_our_index(self.index, self._suffix)
        read_record(self._record_file)
        self._make_folder()
        self._lock.acquire()
        self._survey()

    def close(self) -> None:
        self._lock.release()
        for folder in self._new_folders:
            with suppress(OSError):
                folder.rmdir()

    def earlier_record(self) -> Optional[Record]:
        """What the frames were made with, if there are any."""
        whole = [frame for frame in self._frames.values() if frame.is_whole]
        if not whole:
            return None
        if self._record is None:
            raise self.refusal("no record of their settings")
        for frame in whole:
            if frame.settings not in (None, self._record.digest):
                raise self.refusal(f"other settings than {self._record_file.name} holds")
        return self._record

    def refusal(self, reason: str) -> BatchError:
        return BatchError(
            f"{self.folder} holds frames with {reason}. "
            "Choose another --output, or pass --overwrite to replace them."
        )

    def whole_frames(self) -> dict[float, Path]:
        return {time: frame.path for time, frame in sorted(self._frames.items()) if frame.is_whole}

    def require_room(self, times: list[float], inputs: list[Path]) -> None:
        for time in times:
            self._require_free(time)
        ours = {os.path.realpath(frame.path) for frame in self._frames.values()}
        for file in inputs:
            if os.path.realpath(file) in ours:
                raise BatchError(f"The input {file} is a frame of this output. Choose another.")

    def resume(self) -> None:
        """Keeps the whole frames, and their record."""
        self._discard([time for time, frame in self._frames.items() if not frame.is_whole])
        self.has_begun = True
        self._write_index()

    def add(self, time: float, output: Any, record: Record) -> None:
        """Unless the series was resumed, the first frame replaces all the earlier ones."""
        self._lock.require_held()
        if not self.has_begun:
            self._start_afresh(record)
        self._require_free(time)
        write_frame(self._path_of(time), output, record.digest)
        self._list(time, record)

    def deputy(self) -> Deputy:
        return Deputy(self.folder, self._suffix, self._lock.warrant())

    def adopt(self, time: float, record: Record) -> None:
        """Lists a frame that a deputy has written."""
        self._lock.require_held()
        self._list(time, record)

    def _path_of(self, time: float) -> Path:
        return self.folder / name_of(time, self._suffix)

    def _list(self, time: float, record: Record) -> None:
        self._frames[time] = Frame(self._path_of(time), True, record.digest)
        self._write_index()

    def _make_folder(self) -> None:
        for folder in [self.folder, *self.folder.parents]:
            if folder.is_dir():
                break
            if os.path.lexists(folder) and not folder.is_dir():
                raise BatchError(f"{folder} is not a folder. Choose another --output.")
            self._new_folders.append(folder)
        with writing(self.folder):
            self.folder.mkdir(parents=True, exist_ok=True)
        for folder in (self.folder, self.index.parent):
            if not os.access(folder, os.W_OK):
                raise BatchError(f"Cannot write in {folder}: it is read-only.")

    def _survey(self) -> None:
        self._record = read_record(self._record_file)
        unsealed = require_our_index(self.index, self._suffix)
        self._may_be_of_1_0 = self._record.format == 1 if self._record else bool(unsealed)
        self._frames = self._find_frames()
        if unsealed is not None:
            # Version 1.0 listed each frame straight after writing it, so it missed one at most.
            unlisted = self.whole_frames().keys() - unsealed
            if not self._may_be_of_1_0 or len(unlisted) > 1:
                raise not_ours(self.index, "an index")

    def _find_frames(self) -> dict[float, Frame]:
        found = {}
        for path in self.folder.iterdir():
            time = time_of(path.name, self._suffix)
            if time is not None and (frame := recognise(path, time, self._may_be_of_1_0)):
                found[time] = frame
        return found

    def _require_free(self, time: float) -> None:
        path = self._path_of(time)
        if time not in self._frames and os.path.lexists(path):
            raise not_ours(path, "a frame")

    def _start_afresh(self, record: Record) -> None:
        # The first frame may have taken hours, in which the user may have changed any file.
        self._survey()
        with writing(self.index):
            self.index.unlink(missing_ok=True)
        self._discard(list(self._frames))
        write_record(self._record_file, record)
        self.has_begun = True

    def _discard(self, times: list[float]) -> None:
        """Also what a killed job was writing."""
        for path in [*(self._frames.pop(time).path for time in times), *self._leftovers()]:
            with writing(path):
                path.unlink(missing_ok=True)

    def _leftovers(self) -> list[Path]:
        found = []
        for path in [*self.folder.glob("*.part"), *self.index.parent.glob("*.part")]:
            name = PARTIAL_NAME.fullmatch(path.name)
            if not name or not is_plain_file(path):
                continue
            time = time_of(name[1], self._suffix) if path.parent == self.folder else None
            if time is None and path.with_name(name[1]) not in (self.index, self._record_file):
                continue
            is_of_1_0 = time is not None and self._may_be_of_1_0 and starts_as_in_1_0(path, time)
            if is_of_1_0 or MARK.encode() in head_of(path):
                found.append(path)
        return found

    def _write_index(self) -> None:
        require_our_index(self.index, self._suffix)
        write_index(self.index, self._frames, self._suffix)
