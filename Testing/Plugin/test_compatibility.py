"""Scripts and state files of released versions keep their meaning. Never edit those files."""

import runpy
from pathlib import Path

import numpy as np
from paraview import simple
from support.harness import Case, execute

RELEASED = Path(__file__).with_name("Compatibility")


def settings():
    """Every source's properties, less bounds that are not in use."""
    return {
        (source, name): str(proxy.GetPropertyValue(name))
        for (source, _), proxy in simple.GetSources().items()
        for name in proxy.ListProperties()
        if name != "Input" and not (name == "SamplingBounds" and proxy.UseInputBounds)
    }


class Version1(Case):
    def assert_finds_the_divide(self):
        """The gyre is steady, so the line between its cells is its repelling structure."""
        for name in ("tracker", "ridges"):
            curve = execute(simple.FindSource(name), 1)
            self.assert_made(curve)
            np.testing.assert_allclose(curve.points[:, 0], 1, atol=0.005)
            self.assertAlmostEqual(curve.size, 0.3, delta=0.03)

    def test_script_and_state_make_the_same_session(self):
        runpy.run_path(str(RELEASED / "script-1.0.py"))
        scripted = settings()
        self.assert_finds_the_divide()
        self.tearDown()

        simple.LoadState(str(RELEASED / "state-1.0.pvsm"))
        # A state stores the defaults of its day. Without our readers, these two are the same.
        expected = {
            key: "'Cartesian'" if (key[1], value) == ("Geometry", "'Automatic'") else value
            for key, value in scripted.items()
        }
        self.assertEqual(settings(), expected)
        self.assert_finds_the_divide()
