"""Draws docs/images/what-next.png: the examples of that page, in a plane through the axis.

Usage: pvpython docs/scripts/what_next.py PLUGIN
"""

import re
import sys
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from paraview import simple
from vtkmodules.util.numpy_support import vtk_to_numpy

ROOT = Path(__file__).resolve().parents[2]
MILLIMETRES = 1000
RED, BLUE = "#d62718", "#1a4fd6"


def output_of(proxy: Any, time: float = 0.5) -> Any:
    proxy.UpdatePipeline(time)
    return proxy.GetClientSideObject().GetOutputDataObject(0)


def array_of(data: Any, name: str) -> Any:
    return vtk_to_numpy(data.GetPointData().GetArray(name))


def draw_curves(axes: Any, data: Any, values: Any = None, **style: Any) -> Any:
    ids = vtk_to_numpy(data.GetLines().GetConnectivityArray())
    ends = vtk_to_numpy(data.GetLines().GetOffsetsArray())[1:-1]
    pairs = np.delete(np.stack([ids[:-1], ids[1:]], axis=1), ends - 1, axis=0)
    segments = MILLIMETRES * vtk_to_numpy(data.GetPoints().GetData())[pairs, :2]
    colours = None if values is None else values[pairs].mean(axis=1)
    return axes.add_collection(LineCollection(segments, array=colours, capstyle="round", **style))


def draw_field(axes: Any, probe: Any, values: Any, **style: Any) -> Any:
    """Where the probe has no value, the bell shows through."""
    rows = np.where(array_of(probe, "vtkValidPointMask"), values, np.nan)
    extent = MILLIMETRES * np.array(probe.GetBounds()[:4])
    first, last = probe.GetExtent()[:2]
    image = rows.reshape(-1, last - first + 1)
    return axes.imshow(image, origin="lower", extent=extent, interpolation="nearest", **style)


def main() -> None:
    simple.LoadPlugin(str(Path(sys.argv[1]).resolve()), ns=vars(simple))
    examples = re.findall(r"```python\n(.*?)```", (ROOT / "docs/what-next.md").read_text(), re.S)
    page = dict(vars(simple))
    exec("".join(examples).replace('"Data/', f'"{ROOT}/Data/'), page)
    probe, lcs = output_of(page["fate"]), output_of(page["lcs"])

    figure = Figure(figsize=(12, 5.2), layout="constrained")
    panels = figure.subplots(2, 3).ravel()
    titles = [
        "Repelling LCS over x of EndPosition (mm)",
        "ResidenceTime (s) left of x = 7 mm",
        "|Flux| through the LCS (mm/s)",
        "Attracting LCS (red), and 0.3 s later (blue)",
        "Vortex boundary over LAVD",
        "Shrink lines over FTLE (1/s)",
    ]
    stay = output_of(page["stay"])
    fields = [
        (MILLIMETRES * array_of(probe, "EndPosition")[:, 0], {"cmap": "YlGnBu"}),
        (array_of(stay, "ResidenceTime"), {"cmap": "Blues"}),
        None,
        None,
        (array_of(probe, "LAVD"), {"cmap": "Greys", "vmax": 20}),
        (array_of(probe, "FTLE"), {"cmap": "Greys", "vmin": 0, "vmax": 12}),
    ]
    for axes, title, field in zip(panels, titles, fields):
        axes.set(xticks=[], yticks=[], facecolor="#e8c9a0")
        axes.set_title(title, fontsize=10)
        if field:
            figure.colorbar(draw_field(axes, probe, field[0], **field[1]), shrink=0.8)
        else:
            draw_field(axes, probe, 0, cmap="Greys")
    draw_curves(panels[0], lcs, color=RED, linewidth=1)
    flux = MILLIMETRES * np.abs(array_of(lcs, "Flux"))
    figure.colorbar(draw_curves(panels[2], lcs, flux, cmap="plasma", linewidth=2), shrink=0.8)
    draw_curves(panels[3], output_of(page["attracting"]), color=RED, linewidth=1)
    draw_curves(panels[3], output_of(page["carried"], 0.8), color=BLUE, linewidth=1)
    draw_curves(panels[4], output_of(page["vortices"]), color=RED, linewidth=1.5)
    draw_curves(panels[5], output_of(page["lines"]), color=BLUE, linewidth=1)
    figure.savefig(ROOT / "docs/images/what-next.png", dpi=90)


if __name__ == "__main__":
    main()
