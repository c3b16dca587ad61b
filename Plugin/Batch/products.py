"""What the command can make, by the ending of --output."""

from dataclasses import dataclass
from pathlib import Path
from typing import Optional


@dataclass(frozen=True)
class Product:
    filter: str
    frame_suffix: str
    # It joins the frames into the one file that was asked for. A .pvd needs none.
    writer: Optional[str] = None

    def index_of(self, output: Path) -> Path:
        """The frames that a file is joined from are a series too, so that the run can resume."""
        return output.with_name(f"{output.stem}_{output.suffix[1:]}.pvd") if self.writer else output


PRODUCTS = {
    ".pvd": Product("LCSRidgeTracker", ".vtp"),
    ".geojson": Product("LCSRidgeTracker", ".vtp", "GeoJSONCurveWriter"),
    ".nc": Product("FTLEField", ".vti", "NetCDFFieldWriter"),
}
