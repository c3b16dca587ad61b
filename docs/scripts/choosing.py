"""Draws docs/images/choosing.png: the double gyre's LCS as one property at a time changes.

Usage: pvpython docs/scripts/choosing.py PLUGIN
"""

import sys
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from paraview import servermanager, simple
from vtkmodules.util.numpy_support import vtk_to_numpy

USUAL = {"IntegrationTime": 15, "Resolution": 256, "Threshold": 0.9}
ROWS: dict[str, list[float]] = {
    "IntegrationTime": [5, 15, 30],
    "Resolution": [32, 256, 1024],
    "Threshold": [0.999, 0.9, 0.5],
}


def draw(axes: Any, flow: Any, properties: dict[str, float]) -> None:
    lcs = servermanager.Fetch(simple.LCSRidgeTracker(Input=flow, **properties))
    del properties["Threshold"]
    field = servermanager.Fetch(simple.FTLEField(Input=flow, **properties))
    values = vtk_to_numpy(field.GetPointData().GetArray("FTLE"))
    rows = values.reshape(field.GetDimensions()[1], -1)
    axes.imshow(rows, cmap="Greys", origin="lower", extent=(0, 2, 0, 1), vmax=2 * values.max())
    points = vtk_to_numpy(lcs.GetPoints().GetData())
    ids = vtk_to_numpy(lcs.GetLines().GetConnectivityArray())
    for curve in np.split(points[ids], vtk_to_numpy(lcs.GetLines().GetOffsetsArray())[1:-1]):
        axes.plot(curve[:, 0], curve[:, 1], color="#1a4fd6", linewidth=1)
    axes.set(xticks=[], yticks=[])


def main() -> None:
    simple.LoadPlugin(str(Path(sys.argv[1]).resolve()))
    flow = simple.AnalyticFlow(Flow="Double Gyre", Resolution=128)
    figure = Figure(figsize=(12, 6.9), layout="constrained")
    for row, (name, values) in zip(figure.subplots(3, 3), ROWS.items()):
        for axes, value in zip(row, values):
            draw(axes, flow, {**USUAL, name: value})
            axes.set_title(f"{name} = {value}")
    figure.savefig(Path(__file__).resolve().parents[1] / "images/choosing.png", dpi=100)


if __name__ == "__main__":
    main()
