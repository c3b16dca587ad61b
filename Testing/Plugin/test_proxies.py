"""The proxies' defaults and help, the colour preset, and the analytic flows."""

import re
import runpy
from typing import Literal, get_args, get_origin, get_type_hints

import numpy as np
from commands import ROOT
from paraview import servermanager, simple
from support.harness import Case, execute
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
from vtkmodules.vtkCommonCore import VTK_COLOR_MODE_MAP_SCALARS

FILTERS = ("LCSRidgeTracker", "FTLEField", "ScalarRidges")
TRANSPORT = ("LagrangianProbe", "MaterialSurface", "VortexBoundaries", "VariationalLCS")


class Proxies(Case):
    def test_every_property_has_help(self):
        flow = simple.AnalyticFlow()
        readers = [simple.NetCDFFlowReader(), simple.PIVReader()]
        filters = [getattr(simple, name)(Input=flow) for name in FILTERS + TRANSPORT]
        for proxy in [flow, *readers, *filters]:
            for name in proxy.ListProperties():
                documentation = proxy.GetProperty(name).SMProperty.GetDocumentation()
                self.assertTrue(documentation and documentation.GetDescription().strip(), name)

    def test_defaults_are_those_of_the_classes(self):
        """A user of the VTK classes gets what a user of ParaView does."""

        def options(settings):
            lines = str(settings).splitlines()
            return lines[
                1 + max(i for i, line in enumerate(lines) if "Registered Events" in line) :
            ]

        for name in ("FlowSettings", "GridSettings", "TrackingSettings"):
            manager = servermanager.ProxyManager()
            proxy = manager.NewProxy("ridgelcs", name)
            proxy.UpdateVTKObjects()
            settings = proxy.GetClientSideObject()
            self.assertGreater(len(options(settings)), 3)
            self.assertEqual(options(settings), options(settings.NewInstance()))

    def test_transport_filters_have_the_defaults_of_their_classes(self):
        options = {
            "MaterialSurface": ["StartTime", "MaximumEdgeLength", "MaximumCells"],
            "VortexBoundaries": ["MaximumFilamentation", "ConvexityDeficiency"],
            "VariationalLCS": ["MaximumLines", "EndFraction"],
        }
        for name, keys in options.items():
            proxy = getattr(simple, name)(Input=simple.AnalyticFlow())
            printed = str(proxy.GetClientSideObject().NewInstance())
            for key in keys:
                default = re.search(rf"\b{key}: (\S+)", printed)[1]
                self.assertEqual(getattr(proxy, key), float(default), key)
        self.assertEqual(len(simple.LagrangianProbe(Input=simple.AnalyticFlow()).Arrays), 7)

    def test_the_python_package_has_the_same_options_and_choices(self):
        package = runpy.run_path(ROOT / "Filters/Python/ridgelcs/options.py")
        reference = runpy.run_path(ROOT / "docs/scripts/properties.py")
        said_otherwise = {"Distribution", "FileName", "StartTime", "UseInputBounds"}
        components = {"VelocityFrom", "VelocityX", "VelocityY", "VelocityZ"}
        for name in reference["PROXIES"]:
            proxy = reference["definition"](name)
            properties = reference["properties"](proxy)
            expected = set(properties) - reference["hidden"](proxy) - said_otherwise
            expected -= components if "Velocity" in properties else set()
            hints = get_type_hints(package[name])
            hints = {key.title().replace("_", ""): hint for key, hint in hints.items()}
            self.assertEqual(set(hints), expected, name)
            for key, hint in hints.items():
                entries = properties[key].iterfind("EnumerationDomain/Entry")
                self.assertEqual(
                    dict(enumerate(get_args(hint) if get_origin(hint) is Literal else ())),
                    {int(entry.get("value")): entry.get("text") for entry in entries},
                    f"{name}.{key}",
                )

    def test_panel_starts_with_what_is_needed_most(self):
        tracker = simple.LCSRidgeTracker(Input=simple.AnalyticFlow())
        shown = {
            name
            for name in tracker.ListProperties()
            if tracker.GetProperty(name).SMProperty.GetPanelVisibility() == "default"
        }
        hidden_until_chosen = {"VelocityX", "VelocityY", "VelocityZ", "SamplingBounds"}
        self.assertEqual(
            shown - hidden_until_chosen - {"Input"},
            {"Velocity", "IntegrationTime", "Direction"}
            | {"Resolution", "UseInputBounds", "ThresholdMode", "Threshold"},
        )

    def test_no_array_is_chosen_for_the_user(self):
        """Not even where there are active scalars and vectors, and names that sort first."""
        flow = simple.Calculator(
            Input=simple.AnalyticFlow(Resolution=4), ResultArrayName="A", Function="coordsX"
        )
        flow.UpdatePipeline()
        tracker = simple.LCSRidgeTracker(Input=flow)
        self.assertEqual(tracker.Velocity[1], "Automatic")
        for name in ("VelocityX", "VelocityY", "VelocityZ", "MaskArray"):
            self.assertEqual(tracker.GetProperty(name)[1], "None")
        self.assertEqual(list(tracker.SamplingBounds), [0, 2, 0, 1, 0, 1])

    def test_filters_are_offered_only_for_meshes_with_arrays(self):
        def accepts(name, source):
            source.UpdatePipeline()
            prototype = servermanager.ProxyManager().GetPrototypeProxy("filters", name)
            offered = prototype.GetProperty("Input")
            offered.RemoveAllUncheckedProxies()
            offered.AddUncheckedInputConnection(source.SMProxy, 0)
            verdict = bool(offered.IsInDomains())
            offered.RemoveAllUncheckedProxies()
            return verdict

        flow = simple.AnalyticFlow(Resolution=4)
        scalar = simple.Wavelet()
        cases = {
            flow: [True, True, False],
            simple.GroupDatasets(Input=[flow]): [True, True, False],
            scalar: [True, True, True],
            simple.HierarchicalFractal(): [True, True, True],
            simple.Cone(): [False, False, False],
            simple.Histogram(Input=scalar): [False, False, False],
        }
        for source, expected in cases.items():
            verdicts = [accepts(name, source) for name in FILTERS]
            self.assertEqual(verdicts, expected, source.GetXMLName())

    def test_direction_is_blue_where_repelling_and_red_where_attracting(self):
        simple.LCSRidgeTracker(Input=simple.AnalyticFlow())
        colours = simple.GetColorTransferFunction("Direction")
        directions = numpy_to_vtk(np.array([1, -1], "i1"), deep=True)
        mapped = colours.GetClientSideObject().MapScalars(directions, VTK_COLOR_MODE_MAP_SCALARS, 0)
        self.assertEqual(list(vtk_to_numpy(mapped)[:, :3].argmax(axis=1)), [2, 0])

    def test_figures_reach_the_information_panel(self):
        flow = simple.AnalyticFlow(Resolution=16)
        tracker = simple.LCSRidgeTracker(Input=flow, IntegrationTime=5, Resolution=24)
        tracker.UpdatePipeline(0)
        self.assertEqual(tracker.FieldData["IntegrationTime"].GetRange(), (5, 5))


class AnalyticFlows(Case):
    def assert_follows(self, stream_function, time, **properties):
        """Velocity is the curl of the published stream function, here by a complex step."""
        flow = execute(simple.AnalyticFlow(Resolution=20, **properties), time)
        x, y, _ = flow.points.T
        step = 1e-20
        u = -stream_function(x, y + 1j * step).imag / step
        v = stream_function(x + 1j * step, y).imag / step
        np.testing.assert_allclose(flow["velocity"], np.stack([u, v, 0 * u], 1), atol=1e-5)

    def test_double_gyre(self):
        def stream_function(x, y):
            sway = 0.25 * np.sin(2 * np.pi * 1.3 / 7)
            return 0.1 * np.sin(np.pi * (sway * x**2 + (1 - 2 * sway) * x)) * np.sin(np.pi * y)

        for flow in ("Double Gyre", "Double Gyre 3D"):
            self.assert_follows(stream_function, 1.3, Flow=flow, Epsilon=0.25, Period=7)

    def test_bickley_jet(self):
        def stream_function(x, y):
            speed, width = 5.413824, 1.77
            waves = zip((0.0075, 0.15, 0.3), (2, 4, 6), (0.1446, 0.205, 0.461))
            ripple = sum(a * np.cos(n / 6.371 * (x - c * speed * 2.5)) for a, n, c in waves)
            return speed * width * (ripple / np.cosh(y / width) ** 2 - np.tanh(y / width))

        for flow in ("Bickley Jet", "Wide Bickley Jet"):
            self.assert_follows(stream_function, 2.5, Flow=flow)

    def test_abc_flow_is_its_own_curl(self):
        flow = execute(simple.AnalyticFlow(Flow="ABC", Resolution=48))
        u, v, w = flow["velocity"].reshape(49, 49, 49, 3).T
        du, dv, dw = (np.gradient(part, 2 * np.pi / 48, edge_order=2) for part in (u, v, w))
        curl = [dw[1] - dv[2], du[2] - dw[0], dv[0] - du[1]]
        np.testing.assert_allclose(curl, [u, v, w], atol=0.015)
        np.testing.assert_allclose(flow["velocity"][0], np.sqrt([1 / 3, 1, 2 / 3]), rtol=1e-6)

    def test_bad_values_are_refused_by_name(self):
        faults = {"Resolution": 20000, "NumberOfTimeSteps": 0, "EndTime": -1, "Epsilon": np.nan}
        for name, value in faults.items():
            flow = execute(simple.AnalyticFlow(**{name: value}))
            self.assertEqual(len(flow), 0)
            self.assertEqual(flow.log.count("ERROR"), 1, flow.log)
            self.assertIn(name, flow.log.replace(" ", ""))
