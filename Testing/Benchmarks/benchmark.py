"""Times RidgeLCS beside its peers and itself, and prints the tables of docs/performance.md.

Whatever is compared is run turn about in the same process or minute, and the fastest of a few
runs counts. The exit status is 1 if two answers that should agree do not.
"""

import argparse
import json
import os
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from matplotlib import pyplot

TRACKER, FIELD = "LCSRidgeTracker", "FTLEField"
PAPER = {"ThresholdMode": "Relative", "Threshold": 0.7}
GRID = PAPER | {"Surface": "Grid"}
GIGABYTE, MEGABYTE = 2**30, 2**20


def run(name, **properties):
    return "filter_run", {"name": name, "properties": properties}


def table(heading, rows):
    for row in [heading, ["---"] * len(heading), *rows]:
        print("| " + " | ".join(map(str, row)) + " |")
    print(flush=True)


def targets(*rows):
    table(["Measure", "Target", "Measured"], rows)


def gain(fast, slow):
    return f"{slow / fast:.3g}x ({fast:.3g} s against {slow:.4g} s)"


def exponent(sizes, results):
    return np.polyfit(np.log(sizes), np.log([result["seconds"] for result in results]), 1)[0]


class Benchmarks:
    """Each public method is a section."""

    def __init__(self, options, scratch):
        self.build, self.plot, self.repeats = options.build, options.plot, options.repeats
        self.threads, self.scratch = options.threads, scratch

    def _measure(self, case, tasks, repeats=None, ranks=1, threads=None, **options):
        repeats = repeats or self.repeats
        job, results = self.scratch / "job.json", self.scratch / "results.json"
        job.write_text(json.dumps({"case": case, "options": options, "tasks": tasks * repeats}))
        launch = [
            "mpiexec",
            "--allow-run-as-root",
            "--oversubscribe",
            "--bind-to",
            "none",
            "-np",
            str(ranks),
        ]
        script, plugin = (
            Path(__file__).with_name("measure.py"),
            self.build / "lib/RidgeLCS/RidgeLCS.so",
        )
        self._output(
            [*(launch if ranks > 1 else []), "pvbatch", script, plugin, job, results], threads
        )
        found = json.loads(results.read_text())
        return [
            min(found[task :: len(tasks)], key=lambda result: result.get("seconds", 0))
            for task in range(len(tasks))
        ]

    def _stored(self, case, **options):
        return self._measure(case, [("store", {"folder": str(self.scratch / case)})], 1, **options)[
            0
        ]

    def _output(self, command, threads=None):
        environment = os.environ | {"OMP_NUM_THREADS": str(threads or self.threads)}
        return subprocess.run(
            command, check=True, stdout=subprocess.PIPE, text=True, env=environment
        ).stdout

    def kernels(self):
        program = self.build / "Testing/Benchmarks/BenchmarkKernels"
        report = self._output(
            [
                program,
                "--benchmark_format=json",
                f"--benchmark_repetitions={self.repeats}",
                "--benchmark_enable_random_interleaving=true",
            ]
        )
        rates = {}
        for entry in sorted(
            json.loads(report)["benchmarks"], key=lambda entry: entry["family_index"]
        ):
            if entry["run_type"] == "iteration" and "steps" in entry:
                rates[entry["name"]] = max(rates.get(entry["name"], 0), entry["steps"])
        plain = rates["scalarReference"]
        table(
            ["Kernel, on one thread", "Million RK4 steps a second", "Against the reference"],
            [[name, f"{rate / 1e6:.1f}", f"{rate / plain:.1f}x"] for name, rate in rates.items()],
        )

    def viskores(self):
        size, velocity = 128, str(self.scratch / "velocity.raw")
        ours_file, theirs_file = str(self.scratch / "ours.npy"), str(self.scratch / "theirs.raw")
        saving = ("filter_run", run(FIELD, Resolution=size)[1] | {"save": ours_file})
        _, dense = self._measure("cellular", [("raw_velocity", {"path": velocity}), saving])
        program = self.build / "Testing/Benchmarks/BenchmarkViskores"
        command = [program, velocity, "65", str(size), "10", "50", theirs_file]
        theirs = min(float(self._output(command)) for _ in range(self.repeats))
        [surfaces] = self._measure("abc", [run(TRACKER, Resolution=512, **GRID)])

        # Viskores stops the particles that rounding puts outside a wall, so those are left out.
        inner = (slice(2, -2),) * 3
        fields = np.load(ours_file), np.fromfile(theirs_file, "f4")
        difference = np.abs(np.subtract(*fields).reshape((size + 1,) * 3)[inner])
        miss = np.percentile(difference, 99) / fields[0].max()
        scaled = theirs * (513 / (size + 1)) ** 3
        targets(
            [
                f"Dense FTLE at {size}, against Viskores",
                "15x",
                f"{gain(dense['seconds'], theirs)}; 99% agree to {miss:.0e} of the peak",
            ],
            [
                "ABC surfaces at 512, against Viskores' field scaled to 512",
                "150x",
                gain(surfaces["seconds"], scaled),
            ],
        )
        assert miss < 1e-3, "Viskores' field differs from ours."

    def tracking(self):
        rows = []
        for size, target, repeats in ((256, 4, self.repeats), (512, 8, 1)):
            tasks = [
                run(FIELD, Resolution=size),
                run(TRACKER, Resolution=size, **GRID),
                run(TRACKER, Resolution=size, **PAPER),
            ]
            dense, grid, smooth = self._measure("abc", tasks, repeats)
            share = grid["ParticlesAdvected"][0] / grid["GridNodes"][0]
            rows += [
                [
                    f"ABC at {size}: share of nodes advected",
                    "22%" if size == 256 else "",
                    f"{share:.1%}",
                ],
                [
                    f"ABC at {size}: tracked against dense",
                    f"{target}x",
                    gain(grid["seconds"], dense["seconds"]),
                ],
                [
                    f"ABC at {size}: time of Smooth against Grid",
                    "2x at most",
                    f"{smooth['seconds'] / grid['seconds']:.2f}x",
                ],
            ]
        targets(*rows)

    def crests(self):
        sizes, rows, crests = [96, 192, 384], [], []
        for size in sizes:
            # Each in its own process, so that neither finds pages that the other has freed.
            crest, smooth = (
                self._measure("abc", [run(TRACKER, Resolution=size, Surface=kind)], 1)[0]
                for kind in ("Crest", "Smooth")
            )
            crests.append(crest)
            rows.append(
                [
                    size,
                    f"{crest['vertices']:,}",
                    f"{crest['ParticlesAdvected'][0] / crest['vertices']:.0f}",
                    f"{crest['seconds']:.1f}",
                    f"{crest['seconds'] / smooth['seconds']:.1f}x",
                    f"{crest['growth'] / smooth['growth']:.1f}x",
                ]
            )
        heading = ["Resolution", "Vertices", "Particles a vertex", "Seconds"]
        table([*heading, "Time against Smooth", "Memory against Smooth"], rows)
        print(f"Crest's time grows as Resolution to the power {exponent(sizes, crests):.2f}.\n")

    def scaling(self):
        sizes, dense_sizes, rows = [128, 256, 512, 1024], [64, 128, 256], []
        figure, panels = pyplot.subplots(1, 3, figsize=(11, 3.6), constrained_layout=True)
        for panel, (case, title, threshold) in zip(
            panels,
            [
                ("abc", "ABC", PAPER),
                ("gyre", "Double gyre", PAPER | {"Threshold": 0.8}),
                ("jellyfish", "Jellyfish", PAPER),
            ],
        ):
            tasks = [run(TRACKER, Resolution=size, Surface="Grid", **threshold) for size in sizes]
            tracked = self._measure(case, tasks[:2]) + self._measure(case, tasks[2:], 1)
            dense = self._measure(case, [run(FIELD, Resolution=size) for size in dense_sizes], 1)
            for label, at, results in (("dense", dense_sizes, dense), ("tracked", sizes, tracked)):
                panel.loglog(
                    at,
                    [result["seconds"] for result in results],
                    "o-",
                    label=f"{label}, slope {exponent(at, results):.2f}",
                )
            panel.set(title=title, xlabel="Resolution", ylabel="Seconds")
            panel.set_xticks([64, *sizes], [64, *sizes])
            panel.set_xticks([], minor=True)
            panel.legend()
            seconds = ", ".join(f"{result['seconds']:.2f}" for result in tracked)
            rows.append(
                [
                    f"{title}: exponent of time, 128 to 1024",
                    "2.05 at most",
                    f"{exponent(sizes, tracked):.2f} ({seconds} s)",
                ]
            )
            if case == "abc":
                rows.append(
                    [
                        "ABC at 1024: peak memory of the process",
                        "4 GB",
                        f"{tracked[-1]['peak'] / GIGABYTE:.1f} GB",
                    ]
                )
        figure.savefig(self.plot or self.build / "timing.png", dpi=90)
        targets(*rows)

    def planes(self):
        counts, seedings, rows = range(1, 7), ["Lines", "Automatic"], []
        tasks = [run(TRACKER, Resolution=512, Surface="Grid", Seeding=kind) for kind in seedings]
        by_count = [self._measure("planes", tasks, count=count) for count in counts]
        for seeding, results in zip(seedings, zip(*by_count)):
            seconds = [result["seconds"] for result in results]
            slope, constant = np.polyfit(counts, seconds, 1)
            straightness = np.corrcoef(counts, seconds)[0, 1] ** 2
            rows.append(
                [
                    f"Planes at 512, with Seeding {seeding}: constant term of the time",
                    "Below one plane",
                    f"{constant / slope:.2f} planes ({slope:.2f} s a plane, R² {straightness:.3f})",
                ]
            )
            assert all(result["vertices"] >= n * 513**2 for n, result in zip(counts, results))
        targets(*rows)

    def tracer(self):
        rows, count = [], 5000
        for kind, cells, size, target in (("image", 32, 160, 150), ("tetrahedra", 20, 96, 40)):
            tasks = [("particle_tracer", {"count": count}), run(FIELD, Resolution=size)]
            theirs, ours = self._measure(
                "cellular", tasks, threads=1, kind=kind, cells=cells, snapshots=26
            )
            rates = ours["GridNodes"][0] / ours["seconds"], count / theirs["seconds"]
            rows.append(
                [
                    f"Particles a second against ParticleTracer, one thread each: {kind}",
                    f"{target}x",
                    f"{rates[0] / rates[1]:.0f}x ({rates[0]:,.0f} and {rates[1]:,.0f})",
                ]
            )
            assert theirs["arrived"] > 0.95 * count, "ParticleTracer lost its particles."
            assert theirs["miss"] < 0.05, "ParticleTracer followed another flow."
        targets(*rows)

    def cores(self):
        rows = []
        for title, case, task, options in (
            ("ABC at 256", "abc", run(TRACKER, Resolution=256, **GRID), {}),
            (
                "tetrahedra at 64",
                "cellular",
                run(TRACKER, Resolution=64, Surface="Smooth"),
                {"kind": "tetrahedra", "cells": 20},
            ),
        ):
            files = self._stored(case, **options)
            one, threads, ranks = (
                self._measure("stored", [task], ranks=r, threads=t, **files)[0]
                for r, t in ((1, 1), (1, 2), (2, 1))
            )
            rows += [
                [
                    f"Two threads against one: {title}",
                    "1.8x",
                    gain(threads["seconds"], one["seconds"]),
                ],
                [
                    f"Two ranks against one: {title}",
                    "1.7x",
                    gain(ranks["seconds"], one["seconds"]),
                ],
            ]
        targets(*rows)

    def meshes(self):
        rows = []
        for title, kind, cells, snapshots in (
            ("119³ nodes", "image", 118, 20),
            ("256³ nodes", "image", 255, 2),
            ("256³ nodes", "image", 255, 20),
            ("100³ stretched cells", "rectilinear", 100, 6),
            ("98,000 tetrahedra", "tetrahedra", 27, 6),
            ("1,030,000 tetrahedra", "tetrahedra", 59, 6),
            ("97,000 warped hexahedra", "hexahedra", 46, 6),
            ("1,000,000 warped hexahedra", "hexahedra", 100, 6),
            ("97,000 moving hexahedra", "moving", 46, 6),
        ):
            # A field of eight nodes costs only what comes before the first particle.
            tasks = [
                run(FIELD, Resolution=1),
                run(FIELD, Resolution=160 if kind == "image" else 64),
            ]
            ready, whole = self._measure(
                "cellular", tasks, 1, kind=kind, cells=cells, snapshots=snapshots
            )
            rate = whole["ParticleSteps"][0] / (whole["seconds"] - ready["seconds"])
            rows.append(
                [
                    title,
                    snapshots,
                    f"{ready['seconds']:.2f}",
                    f"{ready['growth'] / MEGABYTE:.0f}",
                    f"{rate / 1e6:.1f}",
                ]
            )
        table(
            [
                "Mesh",
                "Snapshots",
                "Seconds to the first particle",
                "Megabytes",
                "Million RK4 steps a second",
            ],
            rows,
        )

    def ranks(self):
        rows, alone, files = [], None, self._stored("cellular", cells=128, snapshots=3)
        for count in (1, 2, 4, 8, 16):
            modes = ["Replicate", "Partition"] if count > 1 else ["Replicate"]
            tasks = [
                run(TRACKER, Resolution=256, Surface="Smooth", Distribution=mode) for mode in modes
            ]
            results = self._measure("stored", tasks, 1, count, 1, **files)
            alone = alone or results[0]
            for mode, result in zip(modes, results):
                steps = np.array(result["ParticleSteps"])
                rows.append(
                    [
                        count,
                        mode,
                        f"{steps.mean() / 50:,.0f}",
                        f"{steps.max() / steps.mean():.2f}",
                        f"{max(result['VelocityBytes']) / alone['VelocityBytes'][0]:.0%}",
                        f"{result['CommunicationRounds'][0]:.0f}",
                        f"{result['BytesSent'][0] / MEGABYTE:,.0f}",
                    ]
                )
                assert result["Threshold"] == alone["Threshold"]
        table(
            [
                "Ranks",
                "Distribution",
                "Particles a rank",
                "Busiest against mean",
                "Velocity on a rank",
                "Rounds",
                "Megabytes sent",
            ],
            rows,
        )
        [reading] = self._measure("stored", [run(FIELD, Resolution=1)], threads=1, **files)
        print(f"One rank: {alone['seconds']:.1f} s, of which reading {reading['seconds']:.1f} s.\n")

    def series(self):
        counts = (200, 2000)
        tasks = [
            ("long_series", {"folder": str(self.scratch / str(n)), "files": n}) for n in counts
        ]
        results = self._measure("small_gyre", tasks)
        table(
            ["Files in a .pvd", "Seconds in ParaView's reader", "Seconds in all else"],
            [
                [count, f"{result['reading']:.2f}", f"{result['seconds'] - result['reading']:.2f}"]
                for count, result in zip(counts, results)
            ],
        )

    def lavd(self):
        rows = []
        for kind, cells in (("image", 64), ("tetrahedra", 32), ("hexahedra", 32)):
            tasks = [("probe_run", {"arrays": [name]}) for name in ("EndPosition", "LAVD")]
            plain, lavd = self._measure("cellular", tasks, kind=kind, cells=cells, snapshots=3)
            times = f"{lavd['seconds']:.2f} s against {plain['seconds']:.2f} s"
            ratio = lavd["seconds"] / plain["seconds"]
            rows.append(
                [f"LAVD against end positions, {kind}", "2x at most", f"{ratio:.2f}x ({times})"]
            )
        targets(*rows)

    def animation(self):
        [result] = self._measure("long_gyre", [("animation", {"frames": 200})], 1, frames=200)
        held = np.array(result["held"]) / MEGABYTE
        targets(
            [
                "Memory over 200 frames",
                "Level",
                f"{held[20:40].max():.0f} MB in frames 21 to 40, "
                f"{held[-20:].max():.0f} MB in the last 20",
            ]
        )


def main():
    sections = [name for name in vars(Benchmarks) if not name.startswith("_")]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="the build folder")
    parser.add_argument("sections", nargs="*", help=f"some of: {' '.join(sections)}")
    parser.add_argument("--threads", type=int, default=len(os.sched_getaffinity(0)))
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--plot", type=Path, help="where the timing plot goes")
    options = parser.parse_intermixed_args()
    if unknown := set(options.sections) - set(sections):
        parser.error(f"no such section: {', '.join(unknown)}")
    with tempfile.TemporaryDirectory() as scratch:
        benchmarks = Benchmarks(options, Path(scratch))
        for section in options.sections or sections:
            getattr(benchmarks, section)()


if __name__ == "__main__":
    main()
