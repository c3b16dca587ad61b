"""The flows that are timed: each gives a source, a start time and the filter's properties."""

import numpy as np
from paraview import simple
from support import flows, harness, meshes, sources
from vtkmodules.vtkFiltersCore import vtkAppendFilter
from vtkmodules.vtkFiltersGeneral import vtkDataSetTriangleFilter

UNIT_CUBE = [0, 1] * 3
FIFTY_STEPS = {"IntegrationTime": 10, "StepSize": 0.2}
DAY = 86400


def abc_velocity(points, _):
    amplitudes = np.sqrt([2 / 3, 1 / 3, 1])
    sines, cosines = amplitudes * np.sin(points), amplitudes * np.cos(points)
    return (np.roll(sines, 1, axis=1) + np.roll(cosines, -1, axis=1)).astype("f4")


def cellular_velocity(points, _):
    """Two sets of rolls across each other, which keep every particle in the unit cube."""
    x, y, z = np.pi * points.T
    large = [np.sin(x) * np.cos(y), -np.cos(x) * np.sin(y), 0 * z] * np.cos(z)
    small = np.array([0 * x, np.sin(2 * y) * np.cos(2 * z), -np.cos(2 * y) * np.sin(2 * z)])
    return (large / 5 + small / 10).T.astype("f4")


def converted(mesh, converter):
    converter.SetInputData(mesh)
    converter.Update()
    return converter.GetOutput()


def wobble(phase):
    """Moves the inner nodes of the unit cube, so that no cell is a box."""
    return lambda p: p + 0.02 * np.sin(np.pi * p) * np.sin(9 * np.roll(p, 1, axis=1) + phase)


def unit_mesh(kind, cells):
    image = meshes.image(UNIT_CUBE, cells)
    if kind == "image":
        return image
    if kind == "rectilinear":
        return meshes.rectilinear(*[np.sin(np.linspace(0, np.pi / 2, cells + 1)) ** 2] * 3)
    if kind == "tetrahedra":
        return converted(image, vtkDataSetTriangleFilter())
    return converted(meshes.moved(image, wobble(0)), vtkAppendFilter())


def abc():
    source = sources.flowing(meshes.image([0, 2 * np.pi] * 3, 64), abc_velocity)
    return source, 0, FIFTY_STEPS | {"Periodic": [1, 1, 1]}


def cellular(kind="image", cells=64, snapshots=0):
    """Snapshots are made beforehand, so that no reader's time is counted."""
    times = np.linspace(0, 10, snapshots)
    mesh = unit_mesh(kind, cells)
    if kind == "moving":
        made = {
            t: meshes.sampled(meshes.moved(mesh, wobble(t / 5)), cellular_velocity) for t in times
        }
        return sources.series(made.get, times), 0, FIFTY_STEPS
    snapshot = meshes.sampled(mesh, cellular_velocity)
    return sources.series(lambda _: snapshot, times), 0, FIFTY_STEPS


def cellular_in_slabs(cells, snapshots):
    """As a solver on two ranks writes it."""
    slabs = meshes.sampled(meshes.slabs(UNIT_CUBE, [cells] * 3, 2), cellular_velocity)
    return sources.series(lambda _: slabs, np.linspace(0, 10, snapshots)), 0, FIFTY_STEPS


def eddies(points, time):
    """In m/s. They are some 150 km across, and drift west."""
    x, y = 2 * (points[:, 0] + 0.05 * time / DAY), 2.5 * points[:, 1]
    meander = np.sin(0.37 * x + 0.23 * y)
    east, north = np.sin(x + meander) * np.cos(y), -np.cos(x + meander) * np.sin(y)
    return (0.4 * np.column_stack([east, north, 0 * x])).astype("f4")


def sea():
    """Ten days on a Mercator grid of a twelfth of a degree, as an ocean model has."""
    lon = np.arange(-80, -40, 1 / 12)
    lat = np.degrees(np.arctan(np.sinh(np.radians(np.arange(20, 60, 1 / 12)))))
    mesh, times = meshes.rectilinear(lon, lat, [0]), DAY * np.arange(11.0)
    made = {time: meshes.sampled(mesh, eddies, time) for time in times}
    window = {"Geometry": "Geographic", "IntegrationTime": 10 * DAY, "StepSize": DAY / 12}
    return sources.series(made.get, times), 0, window


def gyre():
    """The paper's, extruded."""
    source = simple.AnalyticFlow(
        Flow="Double Gyre 3D", Resolution=64, Epsilon=0.1, EndTime=15, NumberOfTimeSteps=31
    )
    return source, 0, {"IntegrationTime": 15, "StepSize": 0.25}


def jellyfish():
    source = sources.opened(harness.DATA / "Jellyfish" / "jellyfish.pvd")
    return source, 0.5, {"Geometry": "Axisymmetric", "IntegrationTime": 0.5}


def planes(count):
    """Fluid parts from the first few of the paper's six tilted planes."""

    def velocity(points, _):
        heights = points @ [-0.1, -0.1, 1] - np.linspace(0.07, 0.72, 6)[:count, None]
        return np.outer(np.sum(heights * np.exp(-2000 * heights**2), axis=0), [0, 0, 0.4])

    source = sources.flowing(meshes.image(UNIT_CUBE, [32, 32, 256]), velocity)
    return source, 0, FIFTY_STEPS | {"ThresholdMode": "Absolute", "Threshold": 0.15}


def small_gyre():
    mesh = meshes.image(sources.FLAT_GYRE_BOX, [16, 8, 0])
    return sources.flowing(mesh, flows.double_gyre), 0, {}


def long_gyre(frames):
    times = np.arange(frames + 20) / 2
    source = sources.flowing(
        meshes.image(sources.GYRE_BOX, [64, 32, 16]), flows.twisted_gyre, times
    )
    return source, 0, {"IntegrationTime": 10}


def stored(path, start, common):
    """Another case from its files, which every rank can open."""
    return sources.opened(path), start, common
