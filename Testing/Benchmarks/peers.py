"""The sections that time RidgeLCS beside other tools, and check that the answers agree."""

from pathlib import Path

import numpy as np
from runner import FIELD, GRID, TRACKER, figures, gain, run, table


def viskores(runner):
    size, velocity = 128, str(runner.scratch / "velocity.raw")
    ours_file, theirs_file = str(runner.scratch / "ours.npy"), str(runner.scratch / "theirs.raw")
    saving = ("filter_run", run(FIELD, Resolution=size)[1] | {"save": ours_file})
    _, dense = runner.measure("cellular", [("raw_velocity", {"path": velocity}), saving])
    program = runner.build / "Testing/Benchmarks/BenchmarkViskores"
    command = [program, "ftle", velocity, "65", str(size), "10", "50", theirs_file]
    theirs = min(float(runner.output(command)) for _ in range(runner.repeats))
    [surfaces] = runner.measure("abc", [run(TRACKER, Resolution=512, **GRID)])

    # Viskores stops the particles that rounding puts outside a wall, so those are left out.
    inner = (slice(2, -2),) * 3
    fields = np.load(ours_file), np.fromfile(theirs_file, "f4")
    difference = np.abs(np.subtract(*fields).reshape((size + 1,) * 3)[inner])
    miss = np.percentile(difference, 99) / fields[0].max()
    scaled = theirs * (513 / (size + 1)) ** 3
    figures(
        [
            f"Dense FTLE at {size}, against Viskores",
            f"{gain(dense['seconds'], theirs)}; 99% agree to {miss:.0e} of the peak",
        ],
        [
            "ABC surfaces at 512, against Viskores' field scaled to 512",
            gain(surfaces["seconds"], scaled),
        ],
    )
    assert miss < 1e-3, "Viskores' field differs from ours."


def viskores_particles(runner):
    """Both times include building what finds a particle's cell."""
    rows, folder = [], runner.scratch
    command = [runner.build / "Testing/Benchmarks/BenchmarkViskores", "ends", folder, "10", "50"]
    for kind in ("rectilinear", "tetrahedra", "hexahedra"):
        tasks = [("raw_mesh", {"folder": str(folder)}), ("probe_ends", {"folder": str(folder)})]
        _, ours = runner.measure("cellular", tasks, kind=kind, cells=32)
        theirs = min(float(runner.output([*command, kind])) for _ in range(runner.repeats))
        apart = np.load(folder / "ends.npy") - np.fromfile(folder / "ends.raw", "f4").reshape(-1, 3)
        miss = np.percentile(np.linalg.norm(apart, axis=1), 99)
        rows.append([kind, gain(ours["seconds"], theirs), f"{miss:.0e}"])
        assert miss < 1e-3, "Viskores' particles end elsewhere than ours."
    table(["Mesh", "Against Viskores' ParticleAdvection", "99% of the ends agree to"], rows)


def parcels(runner):
    """Parcels has no threads, so each side gets one."""
    folder = runner.scratch
    tasks = [("sea_arrays", {"folder": str(folder)}), ("probe_sea", {"folder": str(folder)})]
    _, ours = runner.measure("sea", tasks, threads=1)
    python = runner.build / "parcels/bin/python"
    command = [python, Path(__file__).with_name("run_parcels.py"), folder]
    theirs = min(float(runner.output(command, 1).split()[-1]) for _ in range(runner.repeats))
    apart = np.load(folder / "ends.npy")[:, :2] - np.load(folder / "parcels.npy")
    metres = 111e3 * np.percentile(np.linalg.norm(apart, axis=1), 99)
    agreement = f"99% of the ends agree to {metres:.1f} m"
    figures(["Particles at sea, against Parcels", f"{gain(ours['seconds'], theirs)}; {agreement}"])
    assert metres < 100, "Parcels' particles end elsewhere than ours."


def tracer(runner):
    rows, count = [], 5000
    for kind, cells, size in (("image", 32, 160), ("tetrahedra", 20, 96)):
        tasks = [("particle_tracer", {"count": count}), run(FIELD, Resolution=size)]
        theirs, ours = runner.measure(
            "cellular", tasks, threads=1, kind=kind, cells=cells, snapshots=26
        )
        rates = ours["GridNodes"][0] / ours["seconds"], count / theirs["seconds"]
        rows.append(
            [
                f"Particles a second against ParticleTracer, one thread each: {kind}",
                f"{rates[0] / rates[1]:.0f}x ({rates[0]:,.0f} and {rates[1]:,.0f})",
            ]
        )
        assert theirs["arrived"] > 0.95 * count, "ParticleTracer lost its particles."
        assert theirs["miss"] < 0.05, "ParticleTracer followed another flow."
    figures(*rows)


SECTIONS = [viskores, viskores_particles, parcels, tracer]
