"""What the command can make, by the ending of --output and by --filter."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Optional

from messages import BatchError

FRAME_SUFFIXES = {
    "LCSRidgeTracker": ".vtp",
    "FTLEField": ".vti",
    "LagrangianProbe": ".vtu",
    "MaterialSurface": ".vtp",
    "VortexBoundaries": ".vtp",
    "VariationalLCS": ".vtp",
}


@dataclass(frozen=True)
class Product:
    filter: str
    # It joins the frames into the one file that was asked for. A .pvd needs none.
    writer: Optional[str] = None

    @property
    def frame_suffix(self) -> str:
        return FRAME_SUFFIXES[self.filter]

    def index_of(self, output: Path) -> Path:
        """The frames that a file is joined from are a series too, so that the run can resume."""
        return output.with_name(f"{output.stem}_{output.suffix[1:]}.pvd") if self.writer else output


PRODUCTS = {
    ".pvd": Product("LCSRidgeTracker"),
    ".geojson": Product("LCSRidgeTracker", "GeoJSONCurveWriter"),
    ".nc": Product("FTLEField", "NetCDFFieldWriter"),
}


def product_of(output: Path, filter_name: Optional[str]) -> Product:
    usual = PRODUCTS[output.suffix]
    chosen = replace(usual, filter=filter_name or usual.filter)
    if chosen.filter not in FRAME_SUFFIXES:
        raise BatchError(f"This version has no filter {chosen.filter}. Choose another --output.")
    if usual.writer and chosen.frame_suffix != usual.frame_suffix:
        raise BatchError(f"A {output.suffix} cannot hold what {chosen.filter} gives. Write a .pvd.")
    return chosen
