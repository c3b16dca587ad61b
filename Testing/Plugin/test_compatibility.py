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


def away_from_defaults(values):
    defaults = {}
    for (source, _), proxy in simple.GetSources().items():
        inputs = {"Input": proxy.Input} if "Input" in proxy.ListProperties() else {}
        fresh = getattr(simple, proxy.GetXMLName())(**inputs)
        defaults[source] = {
            name: str(fresh.GetPropertyValue(name)) for name in fresh.ListProperties()
        }
        simple.Delete(fresh)
    return {key: value for key, value in values.items() if value != defaults[key[0]][key[1]]}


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
        scripted = away_from_defaults(settings())
        self.assertGreater(len(scripted), 50)
        self.assert_finds_the_divide()
        self.tearDown()

        simple.LoadState(str(RELEASED / "state-1.0.pvsm"))
        # A state keeps the defaults of its day, so only what the script sets is the same.
        stored = settings()
        self.assertEqual({key: stored[key] for key in scripted}, scripted)
        self.assertEqual(stored["tracker", "Surface"], "'Smooth'")
        self.assertEqual(stored["every property", "Resolution"], "128")
        self.assert_finds_the_divide()
