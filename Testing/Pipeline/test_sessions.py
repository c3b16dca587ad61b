"""Whatever a user has done before, a filter gives what a fresh one would."""

import os

import numpy as np
from paraview import servermanager, simple
from support import flows, meshes, sources
from support.harness import Case, captured_messages, create, execute, run

TIMES = [0, 1, 2.5, 3, 4, 6]
GRID = {"Resolution": [24, 32], "SamplingBounds": [sources.FLAT_GYRE_BOX, [0.2, 1.8, 0, 1, 0, 0]]}
FLOW = {
    "IntegrationTime": [5, 3, 0],
    "Direction": ["Forward", "Backward"],
    "OutsideTimeRange": ["Hold", "Shorten", "Periodic"],
    "StepSize": [0, 0.5, 0, -1],  # The last is refused.
    "Measure": ["FTLE", "FSLE"],
    "SeparationRatio": [2],
}
TRACKING = {"Threshold": [0.7, 0.5], "MinimumArea": [0, 3], "Surface": ["Smooth", "Grid"]}
PROPERTIES = {
    "LCSRidgeTracker": GRID | FLOW | TRACKING,
    "FTLEField": GRID | FLOW,
    "ScalarRidges": GRID | TRACKING,
}
UPSTREAM = [
    ("Calculator", {"ResultArrayName": "velocity", "Function": "-0.8*velocity"}),
    ("Calculator", {"ResultArrayName": "heat", "Function": "heat*coordsX"}),
    ("Tetrahedralize", {}),
    ("TemporalShiftScale", {"PostShift": -1}),
    ("TemporalCache", {}),
    ("ForceTime", {"ForcedTime": 2, "IgnorePipelineTime": 1}),
]
DOWNSTREAM = ["Calculator", "Clip", "GroupDatasets", "ExtractSurface", "PointDatatoCellData"]


def snapshot(time):
    grid = meshes.image(sources.FLAT_GYRE_BOX, [24, 12, 0])
    points = meshes.positions(grid)
    heat = np.exp(-(((points[:, 0] - 0.5 - time / 15) / 0.2) ** 2))
    return meshes.with_arrays(grid, velocity=flows.double_gyre(points, time), heat=heat)


def delete_all():
    """Consumers first, as the GUI insists."""
    while proxies := list(simple.GetSources().values()):
        for proxy in proxies:
            others = [other for other in simple.GetSources().values() if other is not proxy]
            if not any(is_input(proxy, other) for other in others):
                simple.Delete(proxy)


def is_input(proxy, consumer):
    inputs = consumer.GetProperty("Input")
    return inputs is not None and inputs.SMProperty.IsProxyAdded(proxy.SMProxy)


class Session:
    """One filter in a pipeline, and a plain record of what it should be. Proxies go by name."""

    def __init__(self, seed, series, folder):
        self.random, self.series, self.folder = np.random.default_rng(seed), series, folder
        self.kind = list(PROPERTIES)[seed % len(PROPERTIES)]
        self.properties = {name: values[0] for name, values in PROPERTIES[self.kind].items()}
        self.upstream, self.downstream, self.time = [], [], 1
        reader = simple.PVDReader(registrationName="0 up", FileName=str(series))
        create(self.kind, reader, registrationName="filter", **self.properties)

    @property
    def filter(self):
        return simple.FindSource("filter")

    def up(self, place):
        return simple.FindSource(f"{place} up")

    def pick(self, choices):
        return choices[self.random.integers(len(choices))]

    def any_output(self):
        return simple.FindSource(self.pick(["filter", *self.downstream]))

    def fresh(self):
        chain = [simple.PVDReader(FileName=str(self.series))]
        for name, properties in self.upstream:
            chain.append(getattr(simple, name)(Input=chain[-1], **properties))
        output = run(self.kind, chain[-1], self.time, **self.properties)
        for proxy in reversed(chain):
            simple.Delete(proxy)
        return output

    def apply(self):
        self.any_output().UpdatePipeline(self.time)

    def change_property(self):
        name = self.pick(list(self.properties))
        self.properties[name] = self.pick(PROPERTIES[self.kind][name])
        setattr(self.filter, name, self.properties[name])

    def change_time(self):
        self.time = self.pick(TIMES)

    def look_upstream(self):
        self.up(self.random.integers(len(self.upstream) + 1)).UpdatePipeline(self.pick(TIMES))

    def add_upstream(self):
        name, properties = self.pick(UPSTREAM)
        before = self.up(len(self.upstream))
        self.upstream.append((name, properties))
        self.filter.Input = getattr(simple, name)(
            registrationName=f"{len(self.upstream)} up", Input=before, **properties
        )

    def delete_upstream(self):
        if self.upstream:
            last = self.up(len(self.upstream))
            while self.downstream:  # They may take it as a second input.
                self.delete_downstream()
            self.upstream.pop()
            self.filter.Input = self.up(len(self.upstream))
            simple.Delete(last)

    def add_downstream(self):
        name, source = self.pick(DOWNSTREAM), self.any_output()
        if name == "GroupDatasets":
            source = [source, self.up(len(self.upstream))][:: self.pick([1, -1])]
        self.downstream.append(f"{len(self.downstream)} down")
        getattr(simple, name)(registrationName=self.downstream[-1], Input=source)
        simple.FindSource(self.downstream[-1]).UpdatePipeline(self.time)

    def delete_downstream(self):
        if self.downstream:
            simple.Delete(simple.FindSource(self.downstream.pop()))

    def save_data(self):
        path = str(self.folder / "saved.pvd")
        simple.SaveData(path, self.filter, WriteTimeSteps=self.pick([0, 0, 1]), DataMode="Binary")

    def fetch(self):
        servermanager.Fetch(self.any_output())

    def save_and_load_state(self):
        path = str(self.folder / "state.pvsm")
        simple.SaveState(path)
        delete_all()
        simple.LoadState(path)

    def abort(self):
        """In the filter or the one before. An aborted PVD reader stays empty for any filter."""
        before = [self.up(len(self.upstream))] if self.upstream else []
        algorithm = self.pick([self.filter, *before]).GetClientSideObject()
        share = self.random.random()

        def on_progress(sender, _):
            if sender.GetProgress() > share:
                sender.SetAbortExecuteAndUpdateTime()

        observer = algorithm.AddObserver("ProgressEvent", on_progress)
        self.filter.UpdatePipeline(self.pick(TIMES))
        algorithm.RemoveObserver(observer)
        algorithm.SetAbortExecute(0)  # VTK leaves this to the caller.

    ACTIONS = (
        *(apply, change_property, change_property, change_time, change_time, look_upstream),
        *(add_upstream, delete_upstream, add_downstream, delete_downstream),
        *(save_data, fetch, save_and_load_state, abort),
    )


class RandomSessions(Case):
    def tearDown(self):
        delete_all()

    def test_output_is_always_a_fresh_filters(self):
        series = sources.write_series(self.folder, snapshot, range(13))
        seeds = range(*map(int, os.environ.get("RIDGELCS_SEEDS", "0:9").split(":")))
        made = checked = 0
        for seed in seeds:
            session, done = Session(seed, series, self.folder), []
            with self.subTest(seed=seed, done=done):
                for action in session.random.permutation(2 * Session.ACTIONS):
                    done.append(action.__name__)
                    with captured_messages():
                        action(session)
                    output, fresh = execute(session.filter, session.time), session.fresh()
                    self.assertEqual(len(output), len(fresh), output.log + fresh.log)
                    if len(fresh):
                        self.assert_identical(output, fresh)
                    made, checked = made + bool(len(fresh)), checked + 1
            delete_all()
        self.assertGreater(made, checked / 2, "Most outputs are empty, and so prove little.")
