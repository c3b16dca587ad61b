"""Any input ends in finite output or in one clear error."""

import os
import resource

import numpy as np
from paraview import simple
from support import flows, meshes, sources
from support.harness import Case, create, execute, limited, memory_bytes, run
from vtkmodules import vtkCommonDataModel as model

NAN, INF = float("nan"), float("inf")
ODD_NUMBERS = [NAN, INF, -INF, -1, 0, 1e-300, 1e300]
# For each property: values that are in order, and values that may not be.
GRID = {
    "Resolution": ([1, 2, 7, 12], [0, -3, 2**31 - 1]),
    "AxisResolution": ([[0, 0, 0], [3, 1, 5]], [[-1, 0, 0], [0, 0, 2**31 - 1]]),
    "SamplingBounds": (
        [meshes.CUBE, [-0.5, 0.5, -2, 2, 0, 0]],
        [
            [0] * 6,
            [1, -1] * 3,
            [5, 6] * 3,
            [0, 1, 0, 0, 0, 0],
            *([0, odd] * 3 for odd in ODD_NUMBERS),
        ],
    ),
}
FLOW = {
    "IntegrationTime": ([0, 0.3, 2], ODD_NUMBERS),
    "StepSize": ([0, 0.05, 10], ODD_NUMBERS),
    "VelocityScale": ([0, 0.5], ODD_NUMBERS),
    "MaximumSpeed": ([0, 1], ODD_NUMBERS),
    "FillGaps": ([0, 3], [-1, 2**31 - 1]),
    "Direction": (["Forward", "Backward"], []),
    "OutsideTimeRange": (["Shorten", "Periodic", "Hold"], ["Error"]),
    "TimePeriod": ([0, 1.5], ODD_NUMBERS),
    "LeavingParticles": (["Extrapolate", "Stop", "Discard"], []),
    "Periodic": ([[0, 0, 0], [1, 0, 0]], [[1, 1, 1]]),
    "Period": ([[0, 0, 0]], [[odd] * 3 for odd in [*ODD_NUMBERS, 0.5, 3]]),
    "Geometry": (["Cartesian"], ["Axisymmetric", "Geographic"]),
    "SymmetryAxis": (["X", "Y", "Z"], []),
    "VelocityAxes": (["EastNorth"], ["Grid"]),
    "Measure": (["FTLE", "FSLE", "PathLength"], []),
    "SeparationRatio": ([1.1, 10], [*ODD_NUMBERS, 1]),
    "Threads": ([0, 1, 3], [-1, 2**31 - 1]),
    "MemoryLimit": ([0, 100], ODD_NUMBERS),
}
TRACKING = {
    "ThresholdMode": (["Automatic", "Relative", "Absolute"], []),
    "Threshold": ([0.1, 0.9], [*ODD_NUMBERS, 2]),
    "Seeding": (["Automatic", "Lines", "Exhaustive"], []),
    "SeedLines": ([1, 8], [0, -1, 2**31 - 1]),
    "Surface": (["Smooth", "Grid"], []),
    "MinimumArea": ([0, 2], ODD_NUMBERS),
    "Smoothing": ([0, 0.8], ODD_NUMBERS),
}
PROPERTIES = {
    "LCSRidgeTracker": GRID | FLOW | TRACKING | {"MinimumRepulsion": ([0, 1], ODD_NUMBERS)},
    "FTLEField": GRID | FLOW,
    "ScalarRidges": GRID | TRACKING,
}


class RandomCase:
    def __init__(self, seed):
        self.seed, self.random = seed, np.random.default_rng(seed)
        self.name = self.pick(list(PROPERTIES))
        self.mesh = self.random_mesh()
        self.spoilt_value = self.pick(ODD_NUMBERS) if self.rarely(0.25) else None
        self.times = self.pick([[], [0.5], [0, 1], [0, 0.1, 0.7, 3]])
        if self.rarely():
            self.times = self.pick(
                [[0, 0, 1], [2, 1, 0], [0, NAN, 1], [0, INF], [0, 1e-300, 1e300]]
            )
        self.time = self.pick([NAN, INF, -5, 1e300] if self.rarely() else [0, 0.5])
        self.properties = {
            name: self.pick(odd if odd and self.rarely(0.06) else usual)
            for name, (usual, odd) in PROPERTIES[self.name].items()
            if name == "Resolution" or self.rarely(0.6)
        }

    def pick(self, choices):
        return choices[self.random.integers(len(choices))]

    def rarely(self, chance=0.08):
        return self.random.random() < chance

    def random_mesh(self):
        if self.rarely(0.04):
            return self.pick([model.vtkImageData, model.vtkUnstructuredGrid, model.vtkPolyData])()
        cells = self.random.integers(1, self.pick([2, 5, 5]), 3)
        cell_type = self.pick([None] * 6 + list(meshes.SPLITS))
        flat = np.max(meshes.SPLITS[cell_type]) < 4 if cell_type else self.rarely(0.3)
        grid = meshes.image([-1, 1, -1, 1, 0, 1 - flat], cells * [1, 1, 1 - flat])
        if cell_type:
            points, ids = meshes.split(grid, cell_type)
            if self.rarely(0.2):
                ids.flat[self.random.integers(ids.size)] = self.pick([-1, 0, len(points), 2**40])
            return meshes.from_cells(self.spoilt(points), cell_type, ids)
        if self.rarely(0.3):
            return meshes.moved(grid, self.spoilt)
        if self.rarely(0.4):
            return meshes.rectilinear(
                *(self.spoilt(np.unique(axis)) for axis in meshes.positions(grid).T)
            )
        if self.rarely(0.2):
            grid.SetSpacing(self.spoilt(np.array(grid.GetSpacing()), 1))
        return grid

    def spoilt(self, values, chance=0.3):
        if self.rarely(chance):
            where = self.random.integers(len(values), size=self.pick([1, len(values)]))
            values[where] = self.pick([values[0].copy(), values[-1].copy(), *ODD_NUMBERS])
        return values

    def snapshot(self, _):
        random = np.random.default_rng(self.seed)
        velocity = random.normal(0, 0.5, (self.mesh.GetNumberOfPoints(), 3))
        if self.spoilt_value is not None:
            velocity[random.random(len(velocity)) < 0.2] = self.spoilt_value
        return meshes.with_arrays(self.mesh, heat=velocity[:, 0], velocity=velocity)


def capped_memory(megabytes):
    return limited(resource.RLIMIT_AS, memory_bytes("VmSize") + megabytes * 2**20)


class RandomInput(Case):
    def test_each_run_ends_with_finite_output_or_one_error(self):
        seeds = range(*map(int, os.environ.get("RIDGELCS_SEEDS", "0:400").split(":")))
        made = refused = 0
        for seed in seeds:
            with self.subTest(seed=seed), np.errstate(all="ignore"), capped_memory(2000):
                case = RandomCase(seed)
                source = sources.series(case.snapshot, case.times)
                output = run(case.name, source, case.time, **case.properties)
                simple.Delete(source)
                made, refused = made + bool(len(output)), refused + bool(output.errors)
                if output.errors:
                    self.assert_refused(output)
                    self.assertNotRegex(
                        output.errors[0], "std::|vector::|bad_alloc|returned failure"
                    )
                elif len(output):
                    for name, values in {"points": output.points, **output.arrays()}.items():
                        self.assertTrue(np.isfinite(values).all(), name)
                else:
                    self.assertTrue(output.warnings, "Nothing says why the output is empty.")
        self.assertGreater(min(made, refused), len(seeds) / 10, "The cases have become one-sided.")


class Refusals(Case):
    def test_values_past_the_limits_are_refused_before_the_window_is_read(self):
        for properties, keys in (
            ({"Resolution": 2_000_000_000}, ("Resolution", 2e9)),
            ({"AxisResolution": [0, 100_000, 0]}, ("Resolution", 1e5)),
            ({"StepSize": 1e-13}, ("Step Size", 1e-13)),
            ({"IntegrationTime": 1e15, "OutsideTimeRange": "Periodic"}, ("Integration Time",)),
            ({"IntegrationTime": 1e15, "OutsideTimeRange": "Hold"}, ("Integration Time",)),
            ({"Threads": 1_000_000}, ("Threads", 1e6)),
            ({"IntegrationTime": -2}, ("Integration Time", -2)),
            ({"IntegrationTime": NAN}, ("Integration Time",)),
            ({"VelocityScale": INF}, ("Velocity Scale",)),
            ({"Measure": "FSLE", "SeparationRatio": 0.5}, ("Separation Ratio", 0.5)),
            ({"SamplingBounds": [1, 0, 0, 1, 0, 0]}, ("Bounds",)),
            ({"SamplingBounds": [7, 8, 0, 1, 0, 0]}, ("Bounds", 7, 8)),
        ):
            for name in ("LCSRidgeTracker", "FTLEField"):
                with self.subTest(name, **properties), capped_memory(500):
                    source = sources.flat_gyre()
                    proxy = create(name, source, **{"IntegrationTime": 15, **properties})
                    sources.reads(source).clear()
                    self.assert_refused(execute(proxy), *keys)
                    self.assertLessEqual(len(sources.reads(source)), 3)

    def test_dense_field_that_no_memory_could_hold(self):
        with capped_memory(500):
            output = run("FTLEField", sources.saddle(), IntegrationTime=1, Resolution=30000)
        self.assert_refused(output, "memory", "Resolution")

    def test_connectivity_that_points_outside_the_mesh(self):
        points, cells = meshes.split(meshes.image(meshes.CUBE, 2), model.VTK_TETRA)
        cells[5, 2] = 999
        source = sources.flowing(meshes.from_cells(points, model.VTK_TETRA, cells), flows.saddle)
        self.assert_refused(run("FTLEField", source), 999, 27)

    def test_running_out_of_memory_midway_is_an_error_that_passes(self):
        mesh = meshes.image(sources.GYRE_BOX, [16, 8, 4])
        source = sources.flowing(mesh, flows.twisted_gyre)
        options = {"IntegrationTime": 6, "StepSize": 1, "Resolution": 16}
        tracker = create("LCSRidgeTracker", source, **options)
        before = execute(tracker)  # which also starts the threads
        tracker.Resolution = 1500
        with capped_memory(60):
            output = execute(tracker)
        self.assert_refused(output, "memory")
        tracker.Resolution = 16
        self.assert_identical(execute(tracker), before)
