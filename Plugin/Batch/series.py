"""A .pvd series of surfaces on disk, which is whole whenever its writer is killed."""

import json
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any
from xml.sax.saxutils import quoteattr

from vtkmodules.vtkIOXML import vtkXMLPolyDataWriter


class BatchError(Exception):
    """A fault that the user can mend."""


def write_whole(path: Path, write: Callable[[Path], object]) -> None:
    """Gives the file its name only once all of it is on the disk."""
    partial = path.with_name(f"{path.name}.{os.getpid()}.part")
    try:
        write(partial)
        with partial.open("rb") as file:
            os.fsync(file.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def is_whole(frame: Path) -> bool:
    ending = b"</VTKFile>"
    with frame.open("rb") as file:
        file.seek(max(0, frame.stat().st_size - 2 * len(ending)))
        return ending in file.read()


class Series:
    """NAME.pvd, and a folder NAME that holds the frames and the settings that made them."""

    def __init__(self, index: Path, settings: dict[str, Any], overwrite: bool) -> None:
        self.index = index
        self.folder = index.with_suffix("")
        self.folder.mkdir(parents=True, exist_ok=True)
        record = self.folder / "settings.json"
        if overwrite:
            index.unlink(missing_ok=True)
            for frame in self.folder.glob("frame_*.vtp*"):
                frame.unlink()
        elif self._frames():
            self._require_same(record, settings)
        elif index.exists() and not record.exists():
            raise BatchError(f"{index} exists. Choose another --output, or pass --overwrite.")
        write_whole(record, lambda path: path.write_text(json.dumps(settings, indent=1) + "\n"))
        for frame in self._frames().values():
            if not is_whole(frame):
                frame.unlink()
        self._write_index()

    def has(self, time: float) -> bool:
        return self._frame(time).exists()

    def add(self, time: float, surface: Any) -> None:
        def write(path: Path) -> None:
            writer = vtkXMLPolyDataWriter()
            writer.SetDataModeToBinary()  # Debian 12's ParaView cannot read the default mode.
            writer.SetFileName(str(path))
            writer.SetInputData(surface)
            if not writer.Write() or writer.GetErrorCode() or not is_whole(path):
                raise BatchError(f"Could not write {self._frame(time)}. Is the disk full?")

        frame = self._frame(time)
        for leftover in self.folder.glob(f"{frame.name}.*.part"):
            leftover.unlink()
        write_whole(frame, write)
        self._write_index()

    def _frame(self, time: float) -> Path:
        return self.folder / f"frame_{time!r}.vtp"

    def _frames(self) -> dict[float, Path]:
        paths = self.folder.glob("frame_*.vtp")
        return {float(path.stem.removeprefix("frame_")): path for path in paths}

    def _require_same(self, record: Path, settings: dict[str, Any]) -> None:
        try:
            before = json.loads(record.read_text())
        except (OSError, ValueError):
            reason = "no record of their settings"
        else:
            now = json.loads(json.dumps(settings))
            changes = [
                f"{name} was {before.get(name)} and is {now.get(name)}"
                for name in sorted({*before, *now})
                if before.get(name) != now.get(name)
            ]
            if not changes:
                return
            reason = f"other settings: {'; '.join(changes)}"
        raise BatchError(
            f"{self.folder} holds frames with {reason}. "
            "Choose another --output, or pass --overwrite to replace them."
        )

    def _write_index(self) -> None:
        rows = "".join(
            f'    <DataSet timestep="{time!r}" '
            f"file={quoteattr(f'{self.folder.name}/{frame.name}')}/>\n"
            for time, frame in sorted(self._frames().items())
        )
        text = f'<VTKFile type="Collection">\n  <Collection>\n{rows}  </Collection>\n</VTKFile>\n'
        write_whole(self.index, lambda path: path.write_text(text, encoding="utf-8"))
