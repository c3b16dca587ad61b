"""Writes the double gyre as a time series, reads it back, and tracks its LCS in both directions.

Usage: pvbatch demo.py PLUGIN FOLDER
"""

import sys
from pathlib import Path
from typing import Any

from paraview import simple

START = 15.0
INTEGRATION_TIME = 15.0


def write_gyre(path: Path) -> None:
    gyre = simple.AnalyticFlow(
        Flow="Double Gyre 3D", Resolution=192, EndTime=30, NumberOfTimeSteps=121
    )
    # Debian 12's ParaView cannot read the writers' default mode.
    simple.SaveData(str(path), gyre, WriteTimeSteps=1, DataMode="Binary")
    simple.Delete(gyre)


def draw(lcs: Any, path: Path) -> None:
    view = simple.CreateRenderView(
        ViewSize=[1200, 640], ViewTime=START, OrientationAxesVisibility=0
    )
    simple.LoadPalette("WhiteBackground")
    box = simple.Box(XLength=2, ZLength=0.25, Center=[1, 0.5, 0.125])
    simple.Show(box, view, Representation="Outline")
    shown = simple.Show(lcs, view, Ambient=0.25, Specular=0.25)
    simple.ColorBy(shown, ("POINTS", "Direction"))
    colours = simple.GetColorTransferFunction("Direction")
    shown.SetScalarBarVisibility(view, True)
    legend = simple.GetScalarBar(colours, view)
    legend.Title = legend.ComponentTitle = ""
    legend.ScalarBarLength = 0.12
    legend.LabelFontSize = 20

    simple.Render(view)
    view.CameraFocalPoint = [1.12, 0.48, 0.125]
    view.CameraPosition = [1.9, 1.15, 2.55]
    view.CameraViewUp = [0, 1, 0]
    simple.SaveScreenshot(str(path), view)


def main() -> None:
    plugin, folder = (Path(word).resolve() for word in sys.argv[1:])
    folder.mkdir(parents=True, exist_ok=True)
    simple.LoadPlugin(str(plugin))

    write_gyre(folder / "gyre.pvd")
    flow = simple.PVDReader(FileName=str(folder / "gyre.pvd"))
    lcs = simple.LCSRidgeTracker(
        Input=flow,
        IntegrationTime=INTEGRATION_TIME,
        Direction="Both",
        Resolution=256,
        ThresholdMode="Stretch",
        Threshold=500,
        UseInputBounds=0,
        SamplingBounds=[0, 2, 0, 1, 0, 0.25],
    )
    lcs.UpdatePipeline(START)
    triangles = lcs.GetDataInformation().GetNumberOfCells()
    if not triangles:
        sys.exit("The demo found no surface.")

    simple.GetAnimationScene().AnimationTime = START
    simple.SaveData(str(folder / "lcs.vtp"), lcs, DataMode="Binary")
    draw(lcs, folder / "lcs.png")
    print(f"{triangles} triangles are in {folder / 'lcs.vtp'}")
    print(f"Their picture is {folder / 'lcs.png'}")


if __name__ == "__main__":
    main()
