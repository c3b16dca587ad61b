"""The .pvd that lists the frames, and the proof that the command wrote it."""

import os
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Optional
from xml.sax.saxutils import quoteattr

from files import MARK, digest_of, is_plain_file, not_ours, text_of, write_whole
from frames import name_of

TIMESTEP = re.compile(r'<DataSet timestep="(-?[0-9]+\.?[0-9]*(?:e[-+][0-9]+)?)"')


def listing(index: Path, times: Iterable[float], suffix: str) -> str:
    """All that version 1.0 wrote."""
    rows = "".join(
        f'    <DataSet timestep="{time!r}" '
        f"file={quoteattr(f'{index.stem}/{name_of(time, suffix)}')}/>\n"
        for time in sorted(times)
    )
    return f'<VTKFile type="Collection">\n  <Collection>\n{rows}  </Collection>\n</VTKFile>\n'


def sealed_listing(index: Path, times: Iterable[float], suffix: str) -> str:
    text = listing(index, times, suffix)
    return f"<!-- {MARK}: digest {digest_of(text.encode())} -->\n{text}"


def write_index(index: Path, times: Iterable[float], suffix: str) -> None:
    text = sealed_listing(index, times, suffix)
    if not index.exists() or text_of(index) != text:
        write_whole(index, text.encode())


def require_our_index(index: Path, suffix: str) -> Optional[set[float]]:
    """Returns the times that it lists if version 1.0 wrote it, as no seal then vouches for them."""
    if not os.path.lexists(index):
        return None
    if is_plain_file(index):
        text = "".join(f"{line.rstrip()}\n" for line in text_of(index).rstrip().split("\n"))
        times = set(map(float, TIMESTEP.findall(text)))
        if text == sealed_listing(index, times, suffix):
            return None
        if text == listing(index, times, suffix):
            return times
    raise not_ours(index, "an index")
