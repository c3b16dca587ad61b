"""Batch output is coloured by direction as the filter's is."""

from commands import run
from matplotlib.image import imread
from paraview import simple
from support import harness
from support.harness import execute
from test_batch import SETTINGS, BatchCase
from test_batch_resume import RELEASED

PICTURE = """
from paraview.simple import *
import sys
plugin, series, picture, when = sys.argv[1:]
if when == "before":
    LoadPlugin(plugin)
ridges = OpenDataFile(series)
if when == "after":
    LoadPlugin(plugin)
shown = Show(ridges)
shown.LineWidth = 5
ColorBy(shown, ("POINTS", "Direction"))
shown.RescaleTransferFunctionToDataRange()
view = GetActiveView()
view.OrientationAxesVisibility = view.UseColorPaletteForBackground = 0
view.Background = [1, 1, 1]
Render()
SaveScreenshot(picture, ImageResolution=[200, 200])
"""
COLOURS = """
from paraview.simple import *
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
from vtkmodules.vtkCommonCore import VTK_COLOR_MODE_MAP_SCALARS
import sys
LoadPlugin(sys.argv[1])
directions = numpy_to_vtk([1.0, -1.0], deep=True)
for file in sys.argv[2:]:
    OpenDataFile(file).UpdatePipeline()
    colours = GetColorTransferFunction("Direction")
    mapped = colours.GetClientSideObject().MapScalars(directions, VTK_COLOR_MODE_MAP_SCALARS, 0)
    print(*("rgb"[channel] for channel in vtk_to_numpy(mapped)[:, :3].argmax(axis=1)))
    Delete(colours)
"""


class Colours(BatchCase):
    """Each needs a session that has never had a tracker."""

    def pvpython(self, text, *words):
        (self.folder / "show.py").write_text(text)
        return run(
            "pvpython", "--disable-registry", self.folder / "show.py", harness.plugin, *words
        )

    def test_only_ridges_get_blue_for_repelling_and_red_for_attracting(self):
        wind = simple.Calculator(Input=simple.Sphere(), ResultArrayName="Direction", Function="1")
        simple.SaveData(str(self.folder / "wind.vtp"), wind, DataMode="Binary")
        self.batch(*SETTINGS, "Direction=Both", "--to", "5")
        printed = self.pvpython(COLOURS, self.folder / "wind.vtp", self.output)
        self.assertEqual(printed.splitlines(), ["r b", "b r"])

    def test_the_repelling_curves_of_version_1_0_are_drawn_blue(self):
        series = RELEASED / "lcs.pvd"
        self.assertEqual(set(execute(simple.OpenDataFile(str(series)))["Direction"]), {1})
        for when in ("before", "after"):
            picture = self.folder / f"{when}.png"
            self.pvpython(PICTURE, series, picture, when)
            red, _, blue = imread(picture).T[:3]
            self.assertGreater((blue > red + 0.15).sum(), 100)
            self.assertEqual((red > blue + 0.15).sum(), 0)
