"""Keeps a second job out of an output folder."""

import errno
import fcntl
import os
import re
import socket
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Optional

from files import MARK, head_of, is_plain_file, not_ours, writing
from messages import BatchError

NAME = ".ridgelcs-batch.lock"
NOTE = re.compile(rf"{MARK}: process ([0-9]{{1,9}}) on (\S*), (with|without) flock\n")
LONGEST_NOTE = 512
NO_FLOCK = {errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP, errno.EINVAL}


@dataclass(frozen=True)
class Warrant:
    """Tells another process of the job, on any machine, whether the job still has its lock."""

    path: Path
    note: bytes

    def is_valid(self) -> bool:
        try:
            return head_of(self.path, LONGEST_NOTE) == self.note
        except FileNotFoundError:
            return False


class Lock:
    """A file under flock, which ends with its process. A note in the file names that process, for
    file systems that have no flock, or whose flock does not reach other machines."""

    def __init__(self, folder: Path) -> None:
        self.path = folder / NAME
        self._descriptor: Optional[int] = None
        self._note = b""
        self._may_delete = False

    def acquire(self) -> None:
        try:
            with writing(self.path.parent):
                while not self._try_to_acquire():
                    self.release()
        except BaseException:
            self.release()
            raise

    def require_held(self) -> None:
        if not self._is_held():
            raise taken(self.path)

    def warrant(self) -> Warrant:
        return Warrant(self.path, self._note)

    def release(self) -> None:
        if self._descriptor is None:
            return
        with suppress(OSError):
            if self._may_delete and self._is_held():
                self.path.unlink()
        os.close(self._descriptor)
        self._descriptor, self._may_delete, self._note = None, False, b""

    def _try_to_acquire(self) -> bool:
        """False if the job before this one deleted the file meanwhile."""
        is_new = not os.path.lexists(self.path)
        if not is_new and not is_plain_file(self.path) and os.path.lexists(self.path):
            raise not_ours(self.path, "a lock")
        try:
            descriptor = os.open(self.path, os.O_RDWR | is_new * (os.O_CREAT | os.O_EXCL), 0o666)
        except (FileExistsError, FileNotFoundError):
            self.path.parent.mkdir(parents=True, exist_ok=True)
            return False
        self._descriptor = descriptor
        has_flock = self._flock(descriptor)
        self._note = self._read_note()
        if not self._is_held():
            return False
        if self._note:
            self._require_abandoned(has_flock)
        elif not is_new:
            # An empty file may be the user's, so it is locked as it is, and left.
            if not has_flock:
                raise self._perhaps_busy("another job")
            return True
        self._may_delete = True
        self._sign(descriptor, has_flock)
        return True

    def _flock(self, descriptor: int) -> bool:
        """False where the file system has none."""
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise self._busy() from None
        except OSError as error:
            if error.errno not in NO_FLOCK:
                raise
            return False
        return True

    def _require_abandoned(self, has_flock: bool) -> None:
        note = NOTE.fullmatch(self._note.decode(errors="replace"))
        if not note:
            raise not_ours(self.path, "a lock")
        if has_flock and note[3] == "with":
            return
        if note[2] != socket.gethostname() or is_running(int(note[1])):
            raise self._perhaps_busy(f"process {note[1]} on {note[2]}")

    def _sign(self, descriptor: int, has_flock: bool) -> None:
        holder = f"process {os.getpid()} on {socket.gethostname()}"
        note = f"{MARK}: {holder}, {'with' if has_flock else 'without'} flock\n".encode()
        try:
            os.ftruncate(descriptor, 0)
            self._note = b""
            self._note = note[: os.pwrite(descriptor, note, 0)]
            os.fsync(descriptor)
        except OSError:
            # On a full disk flock is enough, and --overwrite may be about to make room.
            if not has_flock:
                raise

    def _is_held(self) -> bool:
        try:
            return (
                self._descriptor is not None
                and os.path.samestat(os.fstat(self._descriptor), self.path.stat())
                and self._read_note() == self._note
            )
        except FileNotFoundError:
            return False

    def _read_note(self) -> bytes:
        return b"" if self._descriptor is None else os.pread(self._descriptor, LONGEST_NOTE, 0)

    def _busy(self) -> BatchError:
        note = NOTE.fullmatch(self._read_note().decode(errors="replace"))
        holder = f" (process {note[1]} on {note[2]})" if note else ""
        return BatchError(
            f"Another job{holder} is writing to {self.path.parent}. "
            "Wait for it, or choose another --output."
        )

    def _perhaps_busy(self, holder: str) -> BatchError:
        return BatchError(
            f"{self.path.parent} is locked by {holder}, and its file system cannot tell whether "
            f"that job has ended. If it has, delete {self.path}."
        )


def taken(lock: Path) -> BatchError:
    return BatchError(f"Another job has taken {lock.parent}, or its lock was deleted.")


def is_running(process: int) -> bool:
    try:
        os.kill(process, 0)
    except ProcessLookupError:
        return False
    except PermissionError:
        pass
    # A job that starts again in a container may get its old number.
    return process != os.getpid()
