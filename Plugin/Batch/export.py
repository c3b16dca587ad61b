"""Joins a series' frames into one NetCDF or GeoJSON file, and replaces no file but its own."""

import hashlib
import os
from pathlib import Path

from files import MARK, is_plain_file, not_ours, partial_of, text_of, write_whole, writing
from messages import BatchError
from paraview import servermanager, simple
from series import Series


def seal_of(series: Series) -> Path:
    """Neither format has room for a digest of itself, so that lies among the frames."""
    return series.folder / "exported.txt"


def digest_of_file(path: Path) -> str:
    digest = hashlib.sha256()
    with path.open("rb") as file:
        while block := file.read(1 << 20):
            digest.update(block)
    return digest.hexdigest()


def require_our_export(output: Path, series: Series) -> str:
    """Returns the file's digest, or nothing if there is no such file."""
    seal = seal_of(series)
    sealed = text_of(seal) if is_plain_file(seal) else ""
    if os.path.lexists(seal) and not sealed.startswith(MARK):
        raise not_ours(seal, "a record")
    if not os.path.lexists(output):
        return ""
    if not is_plain_file(output) or (digest := digest_of_file(output)) not in sealed.split():
        raise not_ours(output, "a file")
    return digest


def export(output: Path, series: Series, writer_name: str) -> None:
    partial = partial_of(output.absolute())
    frames = simple.PVDReader(FileName=str(series.index.absolute()))
    writer = getattr(servermanager.writers, writer_name)(
        Input=frames, FileName=str(partial), WriteTimeSteps=1
    )
    try:
        writer.UpdatePipeline()
        if not partial.exists():
            raise BatchError(f"Cannot write {output}, for the reason above. Its frames are kept.")
        # The old file stays ours too, in case the job is killed before the new one replaces it.
        digests = [require_our_export(output, series), digest_of_file(partial)]
        write_whole(seal_of(series), f"{MARK}: {' '.join(digests)}\n".encode())
        with writing(output):
            partial.replace(output)
    finally:
        partial.unlink(missing_ok=True)
