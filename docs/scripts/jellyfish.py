"""Draws docs/images/jellyfish.png and jellyfish-field.png.

Usage: xvfb-run -s -noreset pvbatch --dr docs/scripts/jellyfish.py PLUGIN
"""

import sys
from pathlib import Path
from typing import Any

from paraview import servermanager, simple

ROOT = Path(__file__).resolve().parents[2]
START = 0.5
FLOW: dict[str, Any] = {
    "Geometry": "Axisymmetric",
    "IntegrationTime": 0.5,
    "UseInputBounds": 0,
    "SamplingBounds": [-0.009, 0.011, -0.007, 0.007, -0.007, 0.007],
    "Resolution": 400,
}


def bell_outline(flow: Any) -> Any:
    """The wall is the part of the mesh's boundary that is neither the axis nor the far edge."""
    contracted = simple.ForceTime(Input=flow, ForcedTime=START, IgnorePipelineTime=1)
    edges = simple.FeatureEdges(Input=simple.ExtractSurface(Input=contracted), FeatureEdges=0)
    near = simple.Clip(Input=edges, ClipType="Box", Invert=1)
    near.ClipType.Position, near.ClipType.Length = [-0.009, 1e-6, -1], [0.014, 0.007, 2]
    return simple.ExtractSurface(Input=near)


def far_half(source: Any) -> Any:
    half = simple.Clip(Input=source, Invert=1)
    half.ClipType.Origin, half.ClipType.Normal = [0, 0, 0], [0, 0, 1]
    return half


def new_view(size: list[int]) -> Any:
    view = simple.CreateRenderView(ViewSize=size, ViewTime=START, OrientationAxesVisibility=0)
    simple.LoadPalette("WhiteBackground")
    view.UseFXAA = 1
    return view


def show_plain(source: Any, view: Any, colour: list[float], **style: float) -> None:
    shown = simple.Show(source, view, DiffuseColor=colour, AmbientColor=colour, **style)
    shown.ColorArrayName = [None, ""]


def bell_section(flow: Any) -> Any:
    """The bell's body in the plane of the cut, on both sides of the axis."""
    outline = servermanager.Fetch(simple.TriangleStrips(Input=bell_outline(flow)))
    outline.SetPolys(outline.GetLines())
    outline.SetLines(None)
    half = simple.TrivialProducer()
    half.GetClientSideObject().SetOutput(outline)
    return simple.Reflect(Input=simple.Triangulate(Input=half), Plane="Y")


def draw_cutaway(flow: Any, lcs: Any) -> None:
    view = new_view([1200, 800])
    bell = simple.RotationalExtrusion(
        Input=bell_outline(flow), RotationAxis=[1, 0, 0], Angle=-180, Resolution=90, Capping=0
    )
    show_plain(simple.GenerateSurfaceNormals(Input=bell), view, [0.75] * 3, Ambient=0.3)
    show_plain(bell_section(flow), view, [0.6] * 3, Ambient=0.3)
    cut = simple.Slice(Input=lcs)
    cut.SliceType.Origin, cut.SliceType.Normal = [0, 0, -1e-6], [0, 0, 1]
    show_plain(cut, view, [0] * 3, LineWidth=2.5, Ambient=1, Diffuse=0)
    shown = simple.Show(far_half(lcs), view, Ambient=0.3, Specular=0.15)
    simple.ColorBy(shown, ("POINTS", "Direction"))
    simple.GetColorTransferFunction("Direction").ApplyPreset("LCS Direction", True)
    simple.Render(view)
    view.CameraFocalPoint = [0.0005, 0, -0.001]
    view.CameraPosition = [0.0055, 0.003, 0.0255]
    view.CameraViewUp = [0, 1, 0]
    simple.SaveScreenshot(str(ROOT / "docs/images/jellyfish.png"), view)


def draw_fields(flow: Any, lcs: Any) -> None:
    """Backward FTLE above the axis and forward below it, each under its ridges."""
    view = new_view([1200, 780])
    for direction, sign in (("Backward", -1), ("Forward", 1)):
        box = [-0.009, 0.011, *sorted([0, -sign * 0.007]), 0, 0]
        options = {**FLOW, "SamplingBounds": box, "Direction": direction}
        field = simple.FTLEField(Input=flow, **options)
        field.UpdatePipeline(START)
        valid = simple.Threshold(
            Input=field, Scalars="vtkValidPointMask", LowerThreshold=1, UpperThreshold=1
        )
        shown = simple.Show(valid, view, Ambient=1, Diffuse=0)
        simple.ColorBy(shown, ("POINTS", "FTLE"))
        curves = simple.LCSRidgeTracker(
            Input=flow, ThresholdMode="Stretch", Threshold=lcs.Threshold, **options
        )
        curves.UpdatePipeline(START)
        colour = [0.1, 0.3, 1] if sign > 0 else [0.9, 0.1, 0.1]
        show_plain(curves, view, colour, LineWidth=2.5, Ambient=1, Diffuse=0)
    colours = simple.GetColorTransferFunction("FTLE")
    colours.ApplyPreset("X Ray", True)
    colours.RescaleTransferFunction(-1, 10)
    shown.SetScalarBarVisibility(view, True)
    legend = simple.GetScalarBar(colours, view)
    legend.Title, legend.AddRangeLabels = "FTLE (1/s)", 0
    legend.WindowLocation, legend.Position = "Any Location", [0.94, 0.33]
    show_plain(bell_section(flow), view, [1] * 3, Ambient=1, Diffuse=0)
    simple.Render(view)
    view.CameraParallelProjection, view.CameraParallelScale = 1, 0.007
    view.CameraFocalPoint, view.CameraPosition = [0.0018, 0, 0], [0.0018, 0, 0.03]
    simple.SaveScreenshot(str(ROOT / "docs/images/jellyfish-field.png"), view)


def main() -> None:
    simple.LoadPlugin(str(Path(sys.argv[1]).resolve()))
    flow = simple.PVDReader(FileName=str(ROOT / "Data/Jellyfish/jellyfish.pvd"))
    simple.GetAnimationScene().AnimationTime = START
    lcs = simple.LCSRidgeTracker(
        Input=flow, Direction="Both", ThresholdMode="Stretch", Threshold=8, **FLOW
    )
    lcs.UpdatePipeline(START)
    draw_cutaway(flow, lcs)
    draw_fields(flow, lcs)


if __name__ == "__main__":
    main()
