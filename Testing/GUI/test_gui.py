"""Plays sessions in ParaView's own GUI, and checks what they leave behind."""

import time
from pathlib import Path

from commands import run, start, write_gyre
from paraview import simple
from support import harness
from support.harness import Case, execute, track

# The first run would take hours.
LONG_THEN_SHORT = """
from paraview.simple import *
flow = AnalyticFlow(Flow="Double Gyre")
field = FTLEField(Input=flow, IntegrationTime=15, StepSize=1e-4, Resolution=4000)
Show(flow)
open("started", "w").close()
field.UpdatePipeline()
stopped = field.GetDataInformation().GetNumberOfPoints()
field.Resolution, field.StepSize = 8, 0
field.UpdatePipeline()
with open("points", "w") as file:
    file.write(f"{stopped} {field.GetDataInformation().GetNumberOfPoints()}")
open("ended", "w").close()
"""


class Sessions(Case):
    def play(self, recording):
        write_gyre(self.folder / "flow.pvd", "Double Gyre 3D")
        self.run_paraview(
            "paraview",
            f"--test-directory={self.folder}",
            f"--test-script={Path(__file__).with_name(recording)}",
            "--exit",
        )

    def run_paraview(self, program, *arguments):
        plugins = Path(harness.plugin).parent
        run(program, "--disable-registry", *arguments, cwd=self.folder, PV_PLUGIN_PATH=plugins)

    def saved(self, name):
        return execute(simple.OpenDataFile(str(self.folder / name)))

    def test_track_change_time_save_load_and_trace(self):
        self.play("TrackSaveLoad.xml")
        with (self.folder / "trace.py").open("a") as trace:
            trace.write("\nSaveData('traced.vtp', lCSRidgeTracker1, DataMode='Binary')\n")
        self.run_paraview("pvpython", "trace.py")

        flow = simple.PVDReader(FileName=str(self.folder / "flow.pvd"))
        expected = track(flow, 6, IntegrationTime=5, Direction="Both", Resolution=40)
        for name in ("shown.vtp", "loaded.vtp", "traced.vtp"):
            with self.subTest(name):
                self.assert_identical(self.saved(name), expected)

    def test_sampling_box(self):
        self.play("SamplingBox.xml")
        self.assertEqual(self.saved("plane.vti").data.GetBounds(), (1, 2, 0, 1, 0.5, 0.5))

    def test_escape_stops_a_run_and_a_change_starts_it_again(self):
        (self.folder / "long.py").write_text(LONG_THEN_SHORT)
        command = ["paraview", "--disable-registry", "--script=long.py"]
        with start(*command, cwd=self.folder, PV_PLUGIN_PATH=Path(harness.plugin).parent) as gui:
            deadline = time.monotonic() + 120
            while not (self.folder / "ended").exists() and time.monotonic() < deadline:
                if (self.folder / "started").exists():
                    run("xdotool", "mousemove", 500, 400, "key", "Escape")
                    time.sleep(3)  # One Escape too many would stop the second run.
                time.sleep(0.5)
            self.assertIsNone(gui.poll())
            gui.kill()
        self.assertEqual((self.folder / "points").read_text(), "0 45")
