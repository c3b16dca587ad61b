"""Threads, the cache between executions, and windows on disk change nothing in the result."""

import re
import resource
import signal
from pathlib import Path

import numpy as np
from paraview import simple
from support import flows, meshes, sources
from support.harness import Case, create, execute, limited, memory_bytes, run, track

WINDOW = {"IntegrationTime": 8, "Resolution": 32}


def solid_gyre(convert=lambda grid: grid, cells=(32, 16, 8)):
    return sources.flowing(
        convert(meshes.image(sources.GYRE_BOX, cells)), flows.twisted_gyre, range(21)
    )


class Threads(Case):
    def test_any_count_gives_the_same_output(self):
        for source in (solid_gyre(), solid_gyre(meshes.tetrahedra, (16, 8, 4))):
            for name in ("LCSRidgeTracker", "FTLEField"):
                one, five = (run(name, source, Threads=count, **WINDOW) for count in (1, 5))
                self.assert_identical(one, five)


class Cache(Case):
    def test_next_frame_reads_only_what_it_adds(self):
        source = sources.flat_gyre()
        tracker = create("LCSRidgeTracker", source, **WINDOW)
        execute(tracker, 0)
        for time, added in ((1, [9]), (1.5, [10]), (2, []), (4, [11, 12])):
            sources.reads(source).clear()
            self.assert_made(execute(tracker, time))
            self.assertEqual(sources.reads(source), added, time)

    def test_surface_options_reuse_the_particles(self):
        source = solid_gyre()
        tracker = create("LCSRidgeTracker", source, **WINDOW | {"Resolution": 64})
        first = execute(tracker).report("ParticlesAdvected")
        for name, value in (("Threshold", 0.95), ("MinimumArea", 50), ("MinimumRepulsion", 1.1)):
            sources.reads(source).clear()
            setattr(tracker, name, value)
            self.assertLess(execute(tracker).report("ParticlesAdvected"), first / 10, name)
            self.assertEqual(sources.reads(source), [])

    def test_cached_equals_fresh_after_any_change(self):
        grid = meshes.image(sources.FLAT_GYRE_BOX, [32, 16, 0])
        points = meshes.positions(grid)

        def snapshot(time):
            velocity = flows.double_gyre(points, time) + np.array([0.02, 0, 0])
            return meshes.with_arrays(
                grid, velocity=velocity, other=-velocity, flag=np.hypot(*(points[:, :2] - 0.5).T)
            )

        choices = {
            "time": [6, 6.5, 9, 12],
            "Velocity": [["POINTS", "velocity"], ["POINTS", "other"]],
            "VelocityScale": [0, 1.3],
            "MaximumSpeed": [0, 0.4],
            "ValidRange": [[0, 9], [0.1, 9]],
            "FillGaps": [0, 30],
            "IntegrationTime": [0, 6, 9],
            "Direction": ["Forward", "Backward", "Both"],
            "OutsideTimeRange": ["Shorten", "Periodic", "Hold"],
            "TimePeriod": [0, 10],
            "StepSize": [0, 0.4],
            "LeavingParticles": ["Extrapolate", "Stop", "Discard"],
            "Periodic": [[0, 0, 0], [1, 0, 0]],
            "Geometry": ["Cartesian", "Axisymmetric"],
            "Measure": ["FTLE", "FSLE"],
            "SeparationRatio": [3, 4],
            "SamplingBounds": [[0, 2, 0, 1, 0, 0], [0.2, 1.8, 0.1, 0.9, 0, 0]],
            "Resolution": [48, 64],
            "AxisResolution": [[0, 0, 0], [0, 40, 0]],
            "Threshold": [0.8, 0.6, 0.9],
            "Seeding": ["Automatic", "Lines", "Exhaustive"],
            "SeedLines": [8, 2],
            "Surface": ["Smooth", "Grid"],
            "Smoothing": [0, 1],
            "MinimumArea": [3, 0],
        }
        source = sources.series(snapshot, range(16))
        state = {name: values[0] for name, values in choices.items()}
        state["MaskArray"] = ["POINTS", "flag"]
        time = state.pop("time")
        tracker = create("LCSRidgeTracker", source, **state)
        random = np.random.default_rng(5)
        for turn in range(1, 5):
            for name in random.permutation(list(choices)):
                value = choices[name][turn % len(choices[name])]
                if name == "time":
                    time = value
                else:
                    state[name] = value
                    setattr(tracker, name, value)
                with self.subTest(turn=turn, changed=name):
                    self.assert_identical(execute(tracker, time), track(source, time, **state))

    def test_change_upstream_drops_what_is_stale(self):
        scaled = simple.Calculator(
            Input=sources.flat_gyre(), ResultArrayName="scaled", Function="velocity"
        )
        options = {"Velocity": ["POINTS", "scaled"], **WINDOW}
        for name in ("LCSRidgeTracker", "FTLEField"):
            scaled.Function = "velocity"
            proxy = create(name, scaled, **options)
            execute(proxy, 0)
            scaled.Function = "-velocity"
            self.assert_identical(execute(proxy, 1), run(name, scaled, 1, **options))

    def test_another_input_drops_it_too(self):
        reversed_gyre = sources.flat_gyre(lambda p, t: -flows.double_gyre(p, t))
        tracker = create("LCSRidgeTracker", sources.flat_gyre(), **WINDOW)
        execute(tracker)
        tracker.Input = reversed_gyre
        self.assert_identical(execute(tracker), track(reversed_gyre, **WINDOW))

    def test_memory_stays_level_through_an_animation(self):
        snapshot = meshes.sampled(meshes.image(sources.GYRE_BOX, [64, 32, 32]), flows.twisted_gyre)
        tracker = create(
            "LCSRidgeTracker",
            sources.series(lambda _: snapshot, range(80)),
            IntegrationTime=4,
            Resolution=16,
        )
        held = [
            (execute(tracker, time).report("VelocityBytes")[0], memory_bytes("RssAnon"))
            for time in range(70)
        ]
        (early_velocity, early_process), (late_velocity, late_process) = held[10], held[-1]
        self.assertEqual(late_velocity, early_velocity)
        # To keep the snapshots in between would take twelve windows.
        self.assertLess(late_process - early_process, 2 * early_velocity)


class Scratch(Case):
    """The window is 17 snapshots of 0.2 MB or more."""

    def spilling(self, name="LCSRidgeTracker", source=None, **properties):
        options = {
            "MemoryLimit": 1,
            "ScratchFolder": str(self.folder),
            "IntegrationTime": 16,
            "Resolution": 24,
        }
        return create(name, source or solid_gyre(cells=(48, 24, 16)), **options | properties)

    def test_window_on_disk_gives_the_same_output_in_few_passes(self):
        grid = meshes.image(sources.GYRE_BOX, [32, 16, 12])

        def breathing(time):
            mesh = meshes.moved(grid, lambda p: p + 0.02 * np.sin(np.pi * p) * np.sin(time))
            return meshes.sampled(mesh, flows.twisted_gyre, time)

        for name, source, properties in (
            ("LCSRidgeTracker", None, {"Surface": "Smooth"}),
            ("FTLEField", None, {}),
            ("LCSRidgeTracker", None, {"Measure": "FSLE"}),
            (
                "LCSRidgeTracker",
                sources.series(breathing, range(17)),
                {"Resolution": 12, "MinimumArea": 0, "Surface": "Smooth"},
            ),
        ):
            with self.subTest(name, moving=source is not None, **properties):
                on_disk = execute(self.spilling(name, source, **properties))
                in_memory = execute(self.spilling(name, source, MemoryLimit=0, **properties))
                self.assert_identical(on_disk, in_memory)
                self.assertTrue(
                    1 <= on_disk.report("ScratchPasses") <= 20, on_disk.report("ScratchPasses")
                )
                self.assertEqual(in_memory.report("ScratchPasses"), 0)
                self.assertLessEqual(on_disk.report("VelocityBytes"), 2**20)

    def test_window_on_disk_gives_the_same_crests(self):
        on_disk = execute(self.spilling())
        self.assert_identical(on_disk, execute(self.spilling(MemoryLimit=0)))
        self.assertGreater(on_disk.report("ScratchPasses"), 0)

    def test_pages_of_vorticity_are_given_back_like_those_of_velocity(self):
        probe = create(
            "LagrangianProbe",
            solid_gyre(cells=(48, 24, 16)),
            Arrays=["LAVD"],
            IntegrationTime=16,
            MemoryLimit=1,
            ScratchFolder=str(self.folder),
        )
        self.assert_made(execute(probe))
        mapped = rf"{self.folder}.*?^Rss: +(\d+) kB"
        held = re.findall(mapped, Path("/proc/self/smaps").read_text(), re.MULTILINE | re.DOTALL)
        self.assertGreater(len(held), 20)
        self.assertLessEqual(sum(map(int, held)), 1024)

    def test_files_have_no_name_that_could_outlive_the_process(self):
        tracker, seen = self.spilling(), []
        tracker.GetClientSideObject().AddObserver(
            "ProgressEvent", lambda *_: seen.append([*self.folder.iterdir()])
        )
        self.assertGreater(execute(tracker).report("ScratchPasses"), 0)
        self.assertTrue(seen)
        self.assertFalse(any(seen), seen)

    def test_full_disk_is_an_error_and_the_filter_works_once_there_is_room(self):
        self.addCleanup(
            signal.signal,
            signal.SIGXFSZ,
            signal.signal(signal.SIGXFSZ, signal.SIG_IGN) or signal.SIG_DFL,
        )
        tracker = self.spilling()
        with limited(resource.RLIMIT_FSIZE, 100_000):
            output = execute(tracker)
        self.assert_refused(output, str(self.folder), "Scratch Folder")
        tracker.Threads = 1
        self.assert_identical(execute(tracker), execute(self.spilling(MemoryLimit=0)))

    def test_folder_that_is_not_there(self):
        output = execute(self.spilling(ScratchFolder=str(self.folder / "absent")))
        self.assert_refused(output, "absent", "Scratch Folder")
