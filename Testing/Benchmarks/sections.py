"""The sections that time RidgeLCS against itself."""

import json
import time
from itertools import product
from pathlib import Path

import numpy as np
from matplotlib import pyplot
from runner import (
    FIELD,
    GIGABYTE,
    GRID,
    MEGABYTE,
    MPIEXEC,
    PAPER,
    TRACKER,
    fastest,
    figures,
    gain,
    run,
    table,
)


def exponent(sizes, results):
    return np.polyfit(np.log(sizes), np.log([result["seconds"] for result in results]), 1)[0]


def kernels(runner):
    program = runner.build / "Testing/Benchmarks/BenchmarkKernels"
    report = runner.output(
        [
            program,
            "--benchmark_format=json",
            f"--benchmark_repetitions={runner.repeats}",
            "--benchmark_enable_random_interleaving=true",
        ]
    )
    rates = {}
    for entry in sorted(json.loads(report)["benchmarks"], key=lambda entry: entry["family_index"]):
        if entry["run_type"] == "iteration" and "steps" in entry:
            rates[entry["name"]] = max(rates.get(entry["name"], 0), entry["steps"])
    plain = rates["scalarReference"]
    table(
        ["Kernel, on one thread", "Million RK4 steps a second", "Against the reference"],
        [[name, f"{rate / 1e6:.1f}", f"{rate / plain:.1f}x"] for name, rate in rates.items()],
    )


def tracking(runner):
    rows = []
    for size, repeats in ((256, runner.repeats), (512, 1)):
        tasks = [
            run(FIELD, Resolution=size),
            run(TRACKER, Resolution=size, **GRID),
            run(TRACKER, Resolution=size, Surface="Smooth", **PAPER),
        ]
        dense, grid, smooth = runner.measure("abc", tasks, repeats)
        share = grid["ParticlesAdvected"][0] / grid["GridNodes"][0]
        rows += [
            [
                f"ABC at {size}: share of nodes advected",
                f"{share:.1%}",
            ],
            [
                f"ABC at {size}: tracked against dense",
                gain(grid["seconds"], dense["seconds"]),
            ],
            [
                f"ABC at {size}: time of Smooth against Grid",
                f"{smooth['seconds'] / grid['seconds']:.2f}x",
            ],
        ]
    figures(*rows)


def crests(runner):
    sizes, rows, crests = [96, 192, 384], [], []
    for size in sizes:
        # Each in its own process, so that neither finds pages that the other has freed, and by
        # turns, so that both meet the machine's slow spells.
        turns = [
            [
                runner.measure("abc", [run(TRACKER, Resolution=size, Surface=kind)], 1)[0]
                for kind in ("Crest", "Smooth")
            ]
            for _ in range(3)
        ]
        crest, smooth = (
            sorted(runs, key=lambda result: result["seconds"])[1] for runs in zip(*turns)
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


def scaling(runner):
    sizes, dense_sizes, rows = [128, 256, 512, 1024], [64, 128, 256], []
    figure, panels = pyplot.subplots(1, 3, figsize=(11, 3.6), sharey=True, constrained_layout=True)
    for panel, (case, title, threshold) in zip(
        panels,
        [
            ("abc", "ABC", PAPER),
            ("gyre", "Double gyre", PAPER | {"Threshold": 0.8}),
            ("jellyfish", "Jellyfish", PAPER),
        ],
    ):
        tasks = [run(TRACKER, Resolution=size, Surface="Grid", **threshold) for size in sizes]
        tracked = runner.measure(case, tasks[:2]) + runner.measure(case, tasks[2:], 1)
        dense = runner.measure(case, [run(FIELD, Resolution=size) for size in dense_sizes], 1)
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
                f"{exponent(sizes, tracked):.2f} ({seconds} s)",
            ]
        )
        if case == "abc":
            rows.append(
                [
                    "ABC at 1024: peak memory of the process, with Grid",
                    f"{tracked[-1]['peak'] / GIGABYTE:.1f} GB",
                ]
            )
    figure.savefig(runner.plot or runner.build / "timing.png", dpi=90)
    figures(*rows)


def planes(runner):
    counts, seedings, rows = range(1, 7), ["Lines", "Automatic"], []
    tasks = [run(TRACKER, Resolution=512, Surface="Grid", Seeding=kind) for kind in seedings]
    by_count = [runner.measure("planes", tasks, count=count) for count in counts]
    for seeding, results in zip(seedings, zip(*by_count)):
        seconds = [result["seconds"] for result in results]
        slope, constant = np.polyfit(counts, seconds, 1)
        straightness = np.corrcoef(counts, seconds)[0, 1] ** 2
        rows.append(
            [
                f"Planes at 512, with Seeding {seeding}: constant term of the time",
                f"{constant / slope:.2f} planes ({slope:.2f} s a plane, R² {straightness:.3f})",
            ]
        )
        assert all(result["vertices"] >= n * 513**2 for n, result in zip(counts, results))
    figures(*rows)


def cores(runner):
    rows = []
    for title, case, task, options in (
        ("ABC at 256", "abc", run(TRACKER, Resolution=256, **GRID), {}),
        *(
            (
                f"tetrahedra at {size}",
                "cellular",
                run(TRACKER, Resolution=size, Surface="Smooth"),
                {"kind": "tetrahedra", "cells": 20},
            )
            for size in (64, 192)
        ),
    ):
        files = runner.stored(case, **options)
        one, threads, ranks = (
            runner.measure("stored", [task], ranks=r, threads=t, **files)[0]
            for r, t in ((1, 1), (1, 2), (2, 1))
        )
        rows += [
            [
                f"Two threads against one: {title}",
                gain(threads["seconds"], one["seconds"]),
            ],
            [
                f"Two ranks against one: {title}",
                gain(ranks["seconds"], one["seconds"]),
            ],
        ]
    figures(*rows)


def meshes(runner):
    rows = []
    for title, kind, cells, snapshots in (
        ("119³ nodes", "image", 118, 20),
        ("256³ nodes", "image", 255, 2),
        ("100³ stretched cells", "rectilinear", 100, 6),
        ("98,000 tetrahedra", "tetrahedra", 27, 6),
        ("1,030,000 tetrahedra", "tetrahedra", 59, 6),
        ("97,000 warped hexahedra", "hexahedra", 46, 6),
        ("1,000,000 warped hexahedra", "hexahedra", 100, 6),
        ("97,000 moving hexahedra", "moving", 46, 6),
    ):
        task = "phases", {"resolution": 160 if kind == "image" else 80}
        options = {"kind": kind, "cells": cells, "snapshots": snapshots}
        # The baseline's figures, if there is one, follow in brackets.
        plugins = [runner.plugin, *filter(None, [runner.baseline])]
        runs = [
            [runner.measure("cellular", [task], 1, plugin=each, **options)[0] for each in plugins]
            for _ in range(runner.repeats)
        ]
        row = [title, snapshots]
        for name, best, unit in (("ready", min, 1), ("growth", min, MEGABYTE), ("rate", max, 1e6)):
            ours, *others = (best(run[name] for run in side) / unit for side in zip(*runs))
            row.append(f"{ours:.3g}" + "".join(f" ({other:.3g})" for other in others))
        rows.append(row)
    heading = ["Mesh", "Snapshots", "Seconds to the first particle", "Megabytes"]
    table([*heading, "Million RK4 steps a second"], rows)


def ranks(runner):
    def task(mode):
        return run(TRACKER, Resolution=256, Surface="Smooth", Distribution=mode)

    files = runner.stored("cellular", cells=128, snapshots=3)
    [alone] = runner.measure("stored", [task("Replicate")], 1, threads=1, **files)
    rows = []
    for mode, count in product(("Replicate", "Partition"), (2, 4, 8, 16)):
        result = runner.calls("stored", task(mode), count, **files)
        assert result["Threshold"] == alone["Threshold"]
        steps = np.array(result["ParticleSteps"])
        calls = {kind: np.mean(counts) for kind, counts in result["calls"].items()}
        rows.append(
            [
                count,
                mode,
                f"{steps.max() / steps.mean():.2f}",
                f"{max(result['VelocityBytes']) / alone['VelocityBytes'][0]:.0%}",
                f"{result['CommunicationRounds'][0]:,.0f}",
                f"{calls['sends']:,.0f}",
                f"{sum(calls.values()):,.0f}",
                f"{result['BytesSent'][0] / MEGABYTE:,.0f}",
            ]
        )
    heading = ["Ranks", "Distribution", "Busiest against mean", "Velocity on a rank", "Rounds"]
    table([*heading, "Messages a rank", "MPI calls a rank", "Megabytes sent"], rows)


def two_ranks(runner):
    rows = []
    for title, case in (("One file", "cellular"), ("Two files", "cellular_in_slabs")):
        files = runner.stored(case, cells=128, snapshots=3)
        task = run(TRACKER, Resolution=256, Surface="Smooth")
        turns = [
            [runner.measure("stored", [task], 1, count, 1, **files)[0] for count in (1, 2)]
            for _ in range(runner.repeats)
        ]
        one, two = (fastest(side)["seconds"] for side in zip(*turns))
        [reading] = runner.measure("stored", [run(FIELD, Resolution=1)], 1, threads=1, **files)
        rows.append([f"{title} a snapshot", gain(two, one), f"{reading['seconds']:.1f}"])
    table(["Input", "Two ranks against one", "Seconds that one rank reads"], rows)


def peaks(runner):
    def measured(count, kind):
        script = Path(__file__).with_name("peaks.py")
        command = [*MPIEXEC, str(count), "pvbatch", "--symmetric", script, runner.plugin, kind]
        added, triangles = np.transpose(json.loads(runner.output(command, 1).split("peaks")[-1]))
        return added.max() / MEGABYTE, triangles.sum()

    counts = (1, 2, 4, 8, 16)
    columns = []
    for kind in ("image", "cells"):
        added, triangles = np.transpose([measured(count, kind) for count in counts])
        assert triangles[0] > 0 and np.ptp(triangles) == 0, triangles
        columns.append([f"{each:,.0f} ({each / added[0]:.0%})" for each in added])
    table(
        ["Ranks", "Image: 257³ nodes, 6 snapshots", "Cells: 128³, 3 snapshots"],
        zip(counts, *columns),
    )


def groups(runner):
    path = runner.stored("long_gyre", frames=40)["path"]
    command = [runner.build / "bin/ridgelcs-batch", path, "--overwrite", "IntegrationTime=10"]
    seconds = []
    for count in (1, 2):
        options = ["Resolution=192", "--groups", str(count), "-o", runner.scratch / f"{count}.pvd"]
        began = time.perf_counter()
        runner.output([*MPIEXEC, str(count), *command, *options], 1)
        seconds.append(time.perf_counter() - began)
    figures(["Two groups against one rank, over 40 frames", gain(seconds[1], seconds[0])])


def series(runner):
    counts = (200, 2000)
    tasks = [("long_series", {"folder": str(runner.scratch / str(n)), "files": n}) for n in counts]
    results = runner.measure("small_gyre", tasks)
    table(
        ["Files in a .pvd", "Seconds in ParaView's reader", "Seconds in all else"],
        [
            [count, f"{result['reading']:.2f}", f"{result['seconds'] - result['reading']:.2f}"]
            for count, result in zip(counts, results)
        ],
    )


def lavd(runner):
    rows = []
    for kind, cells in (("image", 64), ("tetrahedra", 32), ("hexahedra", 32)):
        tasks = [("probe_run", {"arrays": [name]}) for name in ("EndPosition", "LAVD")]
        plain, lavd = runner.measure("cellular", tasks, kind=kind, cells=cells, snapshots=3)
        times = f"{lavd['seconds']:.2f} s against {plain['seconds']:.2f} s"
        ratio = lavd["seconds"] / plain["seconds"]
        rows.append([f"LAVD against end positions, {kind}", f"{ratio:.2f}x ({times})"])
    figures(*rows)


def animation(runner):
    [result] = runner.measure("long_gyre", [("animation", {"frames": 200})], 1, frames=200)
    held = np.array(result["held"]) / MEGABYTE
    figures(
        [
            "Memory over 200 frames",
            f"{held[20:40].max():.0f} MB in frames 21 to 40, "
            f"{held[-20:].max():.0f} MB in the last 20",
        ]
    )


def memory(runner):
    [smooth] = runner.measure("abc", [run(TRACKER, Resolution=1024, Surface="Smooth", **PAPER)], 1)
    peak = f"{smooth['peak'] / GIGABYTE:.2f} GB, for {smooth['vertices']:,} vertices"
    figures(["ABC at 1024: peak memory of the process, with Smooth", peak])


SECTIONS = [
    kernels,
    tracking,
    crests,
    scaling,
    planes,
    cores,
    meshes,
    ranks,
    two_ranks,
    peaks,
    groups,
    series,
    lavd,
    animation,
    memory,
]
