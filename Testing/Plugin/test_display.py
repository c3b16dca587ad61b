"""What a filter looks like when it is first shown, and what the plugin leaves in the settings."""

import json

import numpy as np
from commands import run
from matplotlib.image import imread
from paraview import simple
from support import flows, harness, meshes, sources
from support.harness import Case, create, execute

SQUARE = meshes.image([-1, 1, -1, 1, 0, 0], [40, 40, 0])
SLAB = meshes.image([-1, 1, -1, 1, 0, 0.1], [40, 40, 1])
PRESETS = """
from paraview.simple import *
import sys
LoadPlugin(sys.argv[1])
colours = GetColorTransferFunction("Anything")
print(colours.ApplyPreset("LCS Direction"))
servermanager.vtkSMSettings.GetInstance().SetSetting(".Changed.By", 1)
"""


class Display(Case):
    def setUp(self):
        super().setUp()
        self.view = simple.CreateRenderView(ViewSize=[200, 200], OrientationAxesVisibility=0)
        self.view.UseColorPaletteForBackground, self.view.Background = 0, [0, 1, 0]

    def tearDown(self):
        for view in simple.GetViews():
            simple.Delete(view)
        super().tearDown()

    def picture(self, proxy):
        """The colours, and whether each pixel is the background's."""
        simple.Show(proxy, self.view)
        simple.ResetCamera(self.view)
        simple.SaveScreenshot(str(self.folder / "view.png"), self.view)
        simple.Hide(proxy, self.view)
        colours = imread(self.folder / "view.png")[..., :3]
        return colours, np.abs(colours - [0, 1, 0]).max(axis=2) < 0.1

    def ridge(self, **properties):
        flow = sources.flowing(SQUARE, flows.parting(0, 0.013))
        return create("LCSRidgeTracker", flow, IntegrationTime=5, **properties)

    def test_a_solid_is_a_hole_in_the_field_and_the_values_are_finite(self):
        for mesh in (SQUARE, SLAB):
            points = meshes.positions(mesh)
            velocity = flows.saddle(points, 0)
            velocity[np.hypot(*points.T[:2]) < 0.3] = np.nan
            flow = sources.steady(meshes.with_arrays(mesh, velocity=velocity))
            field = create("FTLEField", flow, IntegrationTime=1)
            output = execute(field)
            self.assertTrue(np.isfinite(output["FTLE"]).all())
            visible = [output.data.IsPointVisible(node) for node in range(len(output))]
            np.testing.assert_array_equal(visible, output.valid)
            _, is_background = self.picture(field)
            self.assertTrue(is_background[90:110, 90:110].all())
            self.assertFalse(is_background[90:110, 50:65].any())

    def test_a_thin_field_is_shown_in_colour(self):
        flow = sources.flowing(SLAB, flows.parting(0))
        colours, is_background = self.picture(create("FTLEField", flow, IntegrationTime=5))
        self.assertFalse(is_background[60:140, 60:140].any())
        (red, _, blue), (flank_red, _, flank_blue) = colours[100, 100], colours[100, 60]
        self.assertGreater(red, blue + 0.2)
        self.assertGreater(flank_blue, flank_red)

    def test_curves_are_wide_and_bright(self):
        for surface in ("Crest", "Smooth"):
            with self.subTest(surface):
                colours, is_background = self.picture(self.ridge(Surface=surface))
                drawn = colours[80:120][~is_background[80:120]]
                self.assertGreaterEqual(len(drawn), 40 * 3)
                self.assertGreater(drawn.max(axis=1).mean(), 0.4)

    def test_so_are_those_beside_the_strips_of_a_thin_mesh(self):
        flow = sources.flowing(SLAB, flows.parting(0, 0.013))
        lcs = create("LCSRidgeTracker", flow, IntegrationTime=5, Resolution=400)
        output = execute(lcs)
        self.assertGreater(output.data.GetNumberOfCells(), len(output))
        self.assertEqual(simple.Show(lcs, self.view).LineWidth, 3)

    def test_surfaces_and_saved_displays_keep_thin_lines(self):
        flow = simple.AnalyticFlow(Resolution=16)
        sheets = create("LCSRidgeTracker", flow, IntegrationTime=8, Resolution=40)
        self.assertEqual(simple.Show(sheets, self.view).LineWidth, 1)
        simple.Delete(sheets)

        flow.Flow = "Double Gyre"
        shown = simple.Show(create("LCSRidgeTracker", flow, IntegrationTime=8), self.view)
        self.assertEqual(shown.LineWidth, 3)
        shown.LineWidth = 1
        simple.RenameSource("curves", shown.Input)
        simple.SaveState(str(self.folder / "state.pvsm"))
        self.tearDown()
        simple.LoadState(str(self.folder / "state.pvsm"))
        (view,) = simple.GetRenderViews()
        self.assertEqual(simple.GetRepresentation(simple.FindSource("curves"), view).LineWidth, 1)

    def test_the_preset_works_and_is_not_saved(self):
        script = self.folder / "script.py"
        script.write_text(PRESETS)
        settings = self.folder / "ParaView/ParaView-UserSettings.json"
        settings.parent.mkdir()
        for own in ("", '[{"Name": "Mine", "RGBPoints": [0, 0, 0, 0, 1, 1, 1, 1]}]'):
            before = {"TransferFunctionPresets": {"CustomPresets": own}} if own else {"Other": 1}
            settings.write_text(json.dumps(before))
            printed = run("pvpython", script, harness.plugin, XDG_CONFIG_HOME=self.folder)
            self.assertEqual(printed.strip(), "True")
            after = json.loads(settings.read_text())
            self.assertIn("Changed", after)
            self.assertEqual(after["TransferFunctionPresets"]["CustomPresets"], own)
