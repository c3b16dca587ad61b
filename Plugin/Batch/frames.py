"""The .vtp, .vti or .vtu of one frame, and the proof that the command wrote it."""

import math
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Optional

from files import MARK, digest_of, head_of, is_plain_file, write_whole
from messages import BatchError
from vtkmodules.vtkIOXML import (
    vtkXMLImageDataWriter,
    vtkXMLPolyDataWriter,
    vtkXMLUnstructuredGridWriter,
)

DECLARATION = b'<?xml version="1.0"?>\n'
SEAL = re.compile(
    re.escape(DECLARATION)
    + rf"<!-- {MARK}: (\S+), settings (\w+), (\d+) bytes, digest (\w+) -->\n".encode()
)
# Version 1.0 sealed nothing. Save Data starts a file otherwise, and only the tracker has GridNodes.
START_OF_1_0 = re.compile(
    rb'<VTKFile type="PolyData" [^>]*header_type="UInt32" compressor="vtkZLibDataCompressor">'
    rb'\s*<PolyData>\s*<FieldData>.*Name="GridNodes" NumberOfTuples="1" format="binary"',
    re.DOTALL,
)
TIME_VALUE = re.compile(rb'Name="TimeValue"[^>]* RangeMin="(-?[0-9]+\.?[0-9]*(?:e[-+]?[0-9]+)?)"')
ENDING = b"</VTKFile>"
WRITERS = {
    ".vti": vtkXMLImageDataWriter,
    ".vtp": vtkXMLPolyDataWriter,
    ".vtu": vtkXMLUnstructuredGridWriter,
}


@dataclass(frozen=True)
class Frame:
    """A file that the command is known to have written."""

    path: Path
    is_whole: bool
    # The digest of the record that it was made with. Version 1.0's frames have none.
    settings: Optional[str]


def name_of(time: float, suffix: str) -> str:
    return f"frame_{time!r}{suffix}"


def time_of(name: str, suffix: str) -> Optional[float]:
    """None, unless the command would give a frame exactly this name."""
    try:
        time = float(name.removeprefix("frame_").removesuffix(suffix))
    except ValueError:
        return None
    return time if math.isfinite(time) and name == name_of(time, suffix) else None


def write_frame(path: Path, output: Any, settings: str) -> None:
    # VTK's writer crashes on a full disk, so it writes to memory.
    writer = WRITERS[path.suffix]()
    writer.SetDataModeToBinary()  # Debian 12's ParaView cannot read the default mode.
    writer.WriteToOutputStringOn()
    writer.SetInputData(output)
    body = writer.GetOutputString().encode() if writer.Write() else b""
    if not ends_whole(body):
        raise BatchError(f"Cannot write {path}: there is not enough memory.")
    body = body.removeprefix(DECLARATION)
    seal = f"{path.name}, settings {settings}, {len(body)} bytes, digest {digest_of(body)}"
    write_whole(path, DECLARATION, f"<!-- {MARK}: {seal} -->\n".encode(), body)


def ends_whole(data: bytes) -> bool:
    return ENDING in data[-2 * len(ENDING) :]


def recognise(path: Path, time: float, may_be_of_1_0: bool) -> Optional[Frame]:
    """None for a file that is, or may be, the user's. A frame that is cut short is still ours."""
    if not is_plain_file(path):
        return None
    if seal := SEAL.match(head_of(path)):
        name, settings, size, digest = (part.decode(errors="replace") for part in seal.groups())
        body = path.read_bytes()[seal.end() :]
        is_whole = digest_of(body) == digest
        is_torn = len(body) < int(size) and not ends_whole(body)
        is_ours = name == path.name and (is_whole or is_torn)
        return Frame(path, is_whole, settings) if is_ours else None
    if may_be_of_1_0 and starts_as_in_1_0(path, time):
        return Frame(path, ends_whole(path.read_bytes()), None)
    return None


def starts_as_in_1_0(path: Path, time: float) -> bool:
    head = head_of(path, 1 << 16)
    stated = TIME_VALUE.search(head)
    is_of_its_time = not stated or math.isclose(float(stated[1]), time)
    return is_of_its_time and bool(START_OF_1_0.match(head.removeprefix(DECLARATION)))
