"""Writes files so that a kill or a full disk leaves none half done, and seals them as ours."""

import hashlib
import os
import re
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from messages import BatchError

# All that the command writes has this near its start.
MARK = "written by ridgelcs-batch"
PARTIAL_NAME = re.compile(r"(.+)\.[0-9]+\.part")


@contextmanager
def writing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise BatchError(f"Cannot write {path}: {error.strerror}.") from error


def partial_of(path: Path) -> Path:
    """Where to write the file meanwhile. It matches PARTIAL_NAME."""
    return path.with_name(f"{path.name}.{secrets.randbits(48)}.part")


def write_whole(path: Path, *parts: bytes) -> None:
    """Gives the file its name only once all of it is on the disk."""
    partial = partial_of(path)
    with writing(path):
        file = partial.open("xb")
        try:
            with file:
                file.writelines(parts)
                file.flush()
                os.fsync(file.fileno())
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)


def is_plain_file(path: Path) -> bool:
    """The command makes no links, so a link is the user's."""
    return path.is_file() and not path.is_symlink()


def head_of(path: Path, size: int = 256) -> bytes:
    with path.open("rb") as file:
        return file.read(size)


def text_of(path: Path) -> str:
    """Less the byte order mark and the line ends that an editor may have given it."""
    data = path.read_bytes()
    encoding = "utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
    return re.sub(r"\r\n?", "\n", data.decode(encoding, errors="replace"))


def digest_of(*parts: bytes) -> str:
    digest = hashlib.sha256()
    for part in parts:
        digest.update(part)
    return digest.hexdigest()[:16]


def not_ours(path: Path, kind: str) -> BatchError:
    return BatchError(
        f"{path} is not {kind} that ridgelcs-batch wrote, or has been changed since. "
        "Move it away, or choose another --output."
    )
