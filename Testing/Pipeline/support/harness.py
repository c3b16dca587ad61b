"""Runs the filters as a user's script does, and judges what they return and say."""

import ctypes
import re
import resource
import tempfile
import unittest
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from paraview import simple
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkLogger, vtkOutputWindow, vtkStringOutputWindow

from support.meshes import positions

DATA = Path(__file__).resolve().parents[3] / "Data"
# Each message starts with its kind, its place in the source and its sender's address.
MESSAGE_START = re.compile(r"(ERROR|Warning): In .*, line \d+\n(?:(\w+) \(0x[0-9a-f]+\): )?")
NUMBER = re.compile(r"(?<![\w.])-?\d+(?:\.\d+)?(?:e[-+]?\d+)?")
FILTER_CLASSES = (
    "vtkLCSRidgeTracker",
    "vtkFTLEField",
    "vtkScalarRidges",
    "vtkLagrangianProbe",
    "vtkMaterialSurface",
    "vtkVortexBoundaries",
    "vtkVariationalLCS",
)

plugin = None


def load(path):
    global plugin
    plugin = str(Path(path).resolve())
    for library in (plugin, str(Path(__file__).with_name("relay.xml"))):
        simple.LoadPlugin(library, ns=vars(simple))


class Output:
    """A copy of a filter's output, with the messages of the execution that made it."""

    def __init__(self, data, log=""):
        self.data = data.NewInstance()
        self.data.DeepCopy(data)
        self.log = log
        parts = MESSAGE_START.split(log)[1:]
        messages = list(zip(parts[::3], parts[1::3], parts[2::3]))
        # A reader that meets a broken file has its own say.
        ours = [
            (kind, text)
            for kind, sender, text in messages
            if sender in FILTER_CLASSES or any(name in text for name in FILTER_CLASSES)
        ]
        self.errors = [text.strip() for kind, text in ours if kind == "ERROR"]
        self.warnings = [text.strip() for kind, text in ours if kind == "Warning"]

    def __len__(self):
        return self.data.GetNumberOfPoints()

    def __getitem__(self, name):
        array = self.data.GetPointData().GetArray(name)
        assert array is not None, f"The output has no {name}. {self.log}"
        return vtk_to_numpy(array)

    def report(self, name):
        array = self.data.GetFieldData().GetArray(name)
        assert array is not None, f"The field data has no {name}. {self.log}"
        return vtk_to_numpy(array).ravel()

    @property
    def points(self):
        return positions(self.data)

    @property
    def valid(self):
        return self["vtkValidPointMask"] != 0

    @property
    def corners(self):
        """The positions of every triangle's corners, or else of every line segment's ends."""
        if self.data.GetNumberOfPolys():
            ids = vtk_to_numpy(self.data.GetPolys().GetConnectivityArray()).reshape(-1, 3)
            return self.points[ids]
        lines = self.data.GetLines()
        ids = vtk_to_numpy(lines.GetConnectivityArray())
        pairs = np.stack([ids[:-1], ids[1:]], axis=1)
        return self.points[np.delete(pairs, vtk_to_numpy(lines.GetOffsetsArray())[1:-1] - 1, 0)]

    @property
    def curves(self):
        """The point ids along each polyline."""
        lines = self.data.GetLines()
        ids = vtk_to_numpy(lines.GetConnectivityArray())
        return np.split(ids, vtk_to_numpy(lines.GetOffsetsArray())[1:])[:-1]

    @property
    def size(self):
        """The area, or the length of curves."""
        sides = np.diff(self.corners, axis=1)
        if sides.shape[1] == 1:
            return np.linalg.norm(sides[:, 0], axis=1).sum()
        return np.linalg.norm(np.cross(sides[:, 0], sides[:, 1]), axis=1).sum() / 2

    def arrays(self):
        point_data = self.data.GetPointData()
        names = map(point_data.GetArrayName, range(point_data.GetNumberOfArrays()))
        return {name: self[name] for name in names}


@contextmanager
def captured_messages():
    window, previous = vtkStringOutputWindow(), vtkOutputWindow.GetInstance()
    vtkOutputWindow.SetInstance(window)
    vtkLogger.SetStderrVerbosity(vtkLogger.VERBOSITY_OFF)
    try:
        yield window
    finally:
        vtkLogger.SetStderrVerbosity(vtkLogger.VERBOSITY_WARNING)
        vtkOutputWindow.SetInstance(previous)


@contextmanager
def limited(kind, amount):
    """Lowers one of this process's resource limits for a while."""
    before = resource.getrlimit(kind)
    resource.setrlimit(kind, (amount, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(kind, before)


def memory_bytes(figure):
    ctypes.CDLL(None).malloc_trim(0)  # Memory that is free is not held.
    status = Path("/proc/self/status").read_text()
    return 1024 * int(re.search(rf"^{figure}:\s+(\d+) kB", status, re.MULTILINE)[1])


def create(name, source, **properties):
    proxy = getattr(simple, name)(Input=source, **properties)
    if "SamplingBounds" in properties:
        proxy.UseInputBounds = 0
    return proxy


def execute(proxy, time=0.0):
    with captured_messages() as window:
        proxy.UpdatePipeline(time)
    return Output(proxy.GetClientSideObject().GetOutputDataObject(0), window.GetOutput())


def run(name, source, time=0.0, **properties):
    proxy = create(name, source, **properties)
    output = execute(proxy, time)
    simple.Delete(proxy)
    return output


def field(source, time=0.0, **properties):
    return run("FTLEField", source, time, **properties)


def track(source, time=0.0, **properties):
    return run("LCSRidgeTracker", source, time, **properties)


def mentions(message, key):
    """A number must stand in the message; of words, any that `|` separates, spaces aside."""
    if isinstance(key, str):
        return bool(re.search(key.replace(" ", ""), message.replace(" ", ""), re.IGNORECASE))
    return any(np.isclose(float(text), key, rtol=1e-4) for text in NUMBER.findall(message))


class Case(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory(prefix="ridgelcs-test-")
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def tearDown(self):
        for proxy in reversed(list(simple.GetSources().values())):
            simple.Delete(proxy)

    def assert_made(self, output):
        self.assertEqual(output.errors, [])
        self.assertGreater(len(output), 0, output.log)

    def assert_quiet(self, output):
        self.assertEqual(output.log, "")

    def assert_mentioned(self, messages, *keys):
        said = any(all(mentions(message, key) for key in keys) for message in messages)
        self.assertTrue(said, f"No message has all of {keys}: {messages}")

    def assert_warned(self, output, *keys):
        self.assertEqual(output.errors, [])
        self.assert_mentioned(output.warnings, *keys)

    def assert_refused(self, output, *keys):
        self.assertEqual(len(output.errors), 1, output.log)
        self.assertEqual(len(output), 0)
        self.assert_mentioned(output.errors, *keys)

    def assert_field(self, output, expected, tolerance=1e-3, name="FTLE"):
        """Every node has a value, within a share of the largest expected."""
        self.assert_made(output)
        self.assertTrue(output.valid.all(), f"{np.sum(~output.valid)} nodes have no value")
        np.testing.assert_allclose(
            output[name], expected, rtol=0, atol=tolerance * np.abs(expected).max()
        )

    def assert_identical(self, output, other):
        self.assert_made(output)
        self.assert_made(other)
        np.testing.assert_array_equal(output.points, other.points)
        np.testing.assert_equal(output.arrays(), other.arrays())
        if output.data.IsA("vtkPolyData"):
            np.testing.assert_array_equal(output.corners, other.corners)
