"""Runs one case in a process of its own, so that its peak memory is its own.

pvbatch measure.py PLUGIN JOB.json RESULTS.json
"""

import gc
import json
import sys
import time
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1] / "Pipeline"))

import cases
import numpy as np
from paraview import simple
from scipy.integrate import solve_ivp
from support import harness, meshes, sources
from vtkmodules.util.numpy_support import vtk_to_numpy

SEEDS_IN_CUBE = meshes.image([0.01, 0.99] * 3, 63)
SEEDS_AT_SEA = meshes.image([-72, -48, 26, 45, 0, 0], [399, 399, 0])


def executed(proxy, start):
    Path("/proc/self/clear_refs").write_text("5")  # Forgets the peak so far.
    with harness.captured_messages() as window:
        began = time.perf_counter()
        proxy.UpdatePipeline(start)
        seconds = time.perf_counter() - began
    assert "ERROR" not in window.GetOutput(), window.GetOutput()
    output = proxy.GetClientSideObject().GetOutputDataObject(0)
    figures = output.GetFieldData()
    arrays = map(figures.GetArray, range(figures.GetNumberOfArrays()))
    return {array.GetName(): vtk_to_numpy(array).ravel().tolist() for array in arrays if array} | {
        "seconds": seconds,
        "vertices": output.GetNumberOfPoints(),
        "peak": harness.memory_bytes("VmHWM"),
    }


def filter_run(case, name, properties, save=None, saved="FTLE"):
    source, start, common = case
    gc.collect()
    # A new field reads a snapshot to learn its extent, which is part of what a user waits for.
    before, began = harness.memory_bytes("VmRSS"), time.perf_counter()
    proxy = harness.create(name, source, **common | properties)
    proxy.UpdatePipelineInformation()
    survey = time.perf_counter() - began
    result = executed(proxy, start)
    result["seconds"] += survey
    result["growth"] = result["peak"] - before
    if save:
        np.save(save, harness.execute(proxy, start)[saved])
    simple.Delete(proxy)
    return result


def phases(case, resolution):
    """A field of eight nodes costs only what comes before the first particle."""
    source, start, common = case
    before, began = harness.memory_bytes("VmRSS"), time.perf_counter()
    field = harness.create("FTLEField", source, Resolution=1, **common)
    executed(field, start)
    ready, growth = time.perf_counter() - began, harness.memory_bytes("VmHWM") - before
    field.Resolution = resolution
    whole = executed(field, start)
    return {"ready": ready, "growth": growth, "rate": whole["ParticleSteps"][0] / whole["seconds"]}


def probe_run(case, arrays, seeds=SEEDS_IN_CUBE, save=None):
    properties = {"Seeds": sources.steady(seeds), "Arrays": arrays}
    return filter_run(case, "LagrangianProbe", properties, save, arrays[0])


def probe_ends(case, folder):
    return probe_run(case, ["EndPosition"], SEEDS_IN_CUBE, Path(folder, "ends.npy"))


def probe_sea(case, folder):
    return probe_run(case, ["EndPosition"], SEEDS_AT_SEA, Path(folder, "ends.npy"))


def long_series(case, folder, files):
    """One window over all of a .pvd's files, and how much of its time the reader takes."""
    snapshot = harness.execute(case[0]).data
    reader = sources.opened(sources.write_series(Path(folder), lambda _: snapshot, range(files)))
    stamps = []
    for event in ("StartEvent", "EndEvent"):
        reader.GetClientSideObject().AddObserver(
            event, lambda *_: stamps.append(time.perf_counter())
        )
    field = harness.create("FTLEField", reader, IntegrationTime=files - 1, Resolution=2, StepSize=1)
    field.UpdatePipelineInformation()
    stamps.clear()
    return executed(field, 0) | {"reading": sum(stamps[1::2]) - sum(stamps[::2])}


def animation(case, frames):
    source, _, common = case
    proxy = harness.create("LCSRidgeTracker", source, Resolution=48, **common)
    held = []
    for frame in range(frames):
        executed(proxy, frame / 2)
        held.append(harness.memory_bytes("VmRSS"))
    return {"held": held}


def particle_tracer(case, count):
    """At its own two steps a snapshot. Its end points are checked against a fine integration."""
    source, start, common = case
    seeds = np.random.default_rng(1).uniform(0.05, 0.95, (count, 3))
    cloud = sources.steady(meshes.from_cells(seeds, 1, np.arange(count)[:, None]))
    tracer = simple.ParticleTracer(
        Input=source,
        SeedSource=cloud,
        SelectInputVectors=["POINTS", "velocity"],
        StaticSeeds=1,
        ComputeVorticity=0,
        MeshOverTime="Static",
    )
    tracer.UpdatePipeline(start)
    began = time.perf_counter()
    tracer.UpdatePipeline(start + common["IntegrationTime"])
    seconds = time.perf_counter() - began
    ends = harness.Output(tracer.GetClientSideObject().GetOutputDataObject(0))
    misses = np.linalg.norm(
        ends.points - exact_ends(seeds, common)[ends["InjectedPointId"]], axis=1
    )
    return {"seconds": seconds, "arrived": len(ends), "miss": float(np.median(misses))}


def exact_ends(points, common):
    def rate(_, flat):
        return cases.cellular_velocity(flat.reshape(-1, 3), 0).ravel()

    path = solve_ivp(rate, [0, common["IntegrationTime"]], points.ravel(), rtol=1e-6, atol=1e-8)
    return path.y[:, -1].reshape(-1, 3)


def store(case, folder):
    source, start, common = case
    times = source.GetClientSideObject().GetInputAlgorithm().times or [0]
    path = sources.write_series(Path(folder), lambda at: harness.execute(source, at).data, times)
    return {"path": str(path), "start": start, "common": common}


def raw_velocity(case, path):
    harness.execute(case[0])["velocity"].astype("f4").tofile(path)
    return {}


def raw_mesh(case, folder):
    mesh = harness.execute(case[0]).data
    meshes.positions(mesh).astype("f4").tofile(Path(folder, "points.raw"))
    meshes.positions(SEEDS_IN_CUBE).astype("f4").tofile(Path(folder, "seeds.raw"))
    if mesh.IsA("vtkUnstructuredGrid"):
        nodes = vtk_to_numpy(mesh.GetCells().GetConnectivityArray())
        nodes.astype("i4").tofile(Path(folder, "cells.raw"))
    return raw_velocity(case, Path(folder, "velocity.raw"))


def sea_arrays(case, folder):
    source, _, window = case
    times = source.GetClientSideObject().GetInputAlgorithm().times
    mesh = harness.execute(source).data
    lon, lat = vtk_to_numpy(mesh.GetXCoordinates()), vtk_to_numpy(mesh.GetYCoordinates())
    velocity = [harness.execute(source, at)["velocity"].copy() for at in times]
    np.savez(
        Path(folder, "sea.npz"),
        lon=lon,
        lat=lat,
        times=times,
        velocity=np.reshape(velocity, (len(times), len(lat), len(lon), 3)),
        seeds=meshes.positions(SEEDS_AT_SEA),
        duration=window["IntegrationTime"],
        step=window["StepSize"],
    )
    return {}


if __name__ == "__main__":
    plugin, job_file, results_file = sys.argv[1:]
    harness.load(plugin)
    job = json.loads(Path(job_file).read_text())
    case = getattr(cases, job["case"])(**job["options"])
    # As when it is applied in the GUI. ParaView takes seconds to find a large array's range.
    case[0].UpdatePipeline(case[1])
    case[0].GetDataInformation()
    results = [globals()[task](case, **arguments) for task, arguments in job["tasks"]]
    Path(results_file).write_text(json.dumps(results))
