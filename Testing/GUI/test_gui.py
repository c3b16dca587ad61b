"""Plays sessions in ParaView's own GUI, and checks what they leave behind."""

from pathlib import Path

from commands import run, write_gyre
from paraview import simple
from support import harness
from support.harness import Case, execute, track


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
