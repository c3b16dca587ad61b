"""ridgelcs-batch with --filter and --seeds."""

from unittest import mock

import numpy as np
from paraview import simple
from support import meshes, sources
from support.harness import run
from test_batch import SETTINGS, BatchCase, script


class Filters(BatchCase):
    def setUp(self):
        super().setUp()
        self.seeds = sources.write_series(self.folder, lambda _: meshes.ring([1, 0.5, 0], 0.2), [0])

    def direct(self, name, time, **properties):
        return run(name, simple.PVDReader(FileName=str(self.flow)), time, **properties)

    def test_frames_of_a_grid_filter_are_its_own(self):
        cases = {
            "VortexBoundaries": {},
            "VariationalLCS": {},
            "LCSRidgeTracker": {"ComputeFlux": 1},
        }
        for name, more in cases.items():
            with self.subTest(name):
                words = [f"{key}={value}" for key, value in more.items()]
                self.batch("--filter", name, *SETTINGS, *words, "--from", "6", "--overwrite")
                self.assertEqual(list(self.frames()), [6, 7])
                expected = self.direct(name, 6, IntegrationTime=5, Resolution=48, **more)
                self.assert_identical(self.written(6), expected)

    def test_probe_of_seeds_and_of_the_mesh(self):
        for words, more in (
            ([], {}),
            (["--seeds", self.seeds], {"Seeds": sources.opened(self.seeds)}),
        ):
            self.batch(
                "--filter",
                "LagrangianProbe",
                "Arrays=LAVD,FTLE",
                "--to",
                "1",
                "--overwrite",
                *words,
            )
            written = self.written(1)
            expected = self.direct("LagrangianProbe", 1, Arrays=["LAVD", "FTLE"], **more)
            np.testing.assert_allclose(written.points, expected.points, atol=1e-6)
            np.testing.assert_equal(written.arrays(), expected.arrays())

    def test_probe_resumes_even_if_its_record_holds_what_it_reports(self):
        with mock.patch.object(script("properties"), "information_of", lambda _: set()):
            self.batch(
                "--filter", "LagrangianProbe", "Arrays=FTLE", "IntegrationTime=5", "--to", "0"
            )
        self.assertIn("ArraysInfo", self.record.read_text())
        self.assertIn("1 done before", self.batch("--to", "1"))
        self.assertEqual(self.written(1).arrays().keys(), self.written(0).arrays().keys())

    def test_material_surface_resumes_with_its_filter_and_seeds(self):
        self.batch("--filter", "MaterialSurface", "--seeds", self.seeds, "StartTime=2", "--to", "3")
        self.batch("--to", "5")
        self.assertEqual(list(self.frames()), [0, 1, 2, 3, 4, 5])
        for time in (0, 5):
            expected = self.direct(
                "MaterialSurface", time, Seeds=sources.opened(self.seeds), StartTime=2
            )
            self.assert_identical(self.written(time), expected)

    def test_frames_of_other_filters_or_seeds_do_not_mix(self):
        self.batch("--filter", "MaterialSurface", "--seeds", self.seeds, "--to", "1")
        self.assert_refuses("--filter", "--filter", "VortexBoundaries")
        self.assert_refuses("--seeds", "--seeds", self.folder / "0.vtp")

    def test_what_makes_no_sense_is_refused(self):
        self.assert_refuses("needs --seeds", "--filter", "MaterialSurface")
        self.assert_refuses("takes no --seeds", "--seeds", self.seeds)
        self.assert_refuses(
            "absent.vtp", "--filter", "LagrangianProbe", "--seeds", self.folder / "absent.vtp"
        )
        self.output = self.output.with_suffix(".nc")
        self.assert_refuses("cannot hold", "--filter", "VortexBoundaries")
