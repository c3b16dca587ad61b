"""Under MPI and through pvserver, the result is the one that a single rank gives."""

import json
import os
import pickle
import re
import subprocess
import tempfile
from functools import cache
from pathlib import Path

import numpy as np
from support import flows, foam, harness, meshes, ocean, sources
from support.harness import DATA, Case
from support.sources import GYRE_BOX
from vtkmodules import vtkCommonDataModel as model

RUN_JOBS = Path(__file__).with_name("run_jobs.py")
MODES = ("Replicate", "Partition")
TIMES = range(1, 10, 2)
FOLDER = tempfile.TemporaryDirectory(prefix="ridgelcs-test-")
# This process has started MPI for itself, and its settings would mislead another launch.
ENVIRONMENT = {
    name: value for name, value in os.environ.items() if not re.match("OMPI_|PMIX_|ORTE_", name)
} | {
    "OMP_NUM_THREADS": "1",
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "OMPI_MCA_hwloc_base_binding_policy": "none",
    "OMPI_MCA_mpi_yield_when_idle": "1",
    "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",  # For Open MPI 5.
    "PRTE_MCA_hwloc_default_binding_policy": "none",
}


def tearDownModule():
    FOLDER.cleanup()


def job(path, name="LCSRidgeTracker", reader=None, times=(1,), **properties):
    window = {} if name == "ScalarRidges" else {"IntegrationTime": 6}
    properties = {"Resolution": 32, **window, **properties}
    return {
        "file": str(path),
        "filter": name,
        "reader": reader or {},
        "times": times,
        "properties": {key: value for key, value in properties.items() if value is not None},
    }


def written(name, mesh, flow=flows.twisted_gyre):
    return sources.write_series(
        Path(FOLDER.name, name), lambda t: meshes.sampled(mesh, flow, t), TIMES
    )


def in_blocks(convert):
    return [convert(slab) for slab in meshes.slabs(GYRE_BOX, [16, 8, 4], 4)]


def mixer(time):
    """A rotor whose nodes meet its stator's at the first time alone, in a light crosswind."""

    def ring(inner, outer, sides, angle):
        def bent(points):
            turned = points[:, 1] + angle
            return points[:, :1] * np.column_stack([np.cos(turned), np.sin(turned), 0 * turned])

        return meshes.moved(meshes.image([inner, outer, 0, 2 * np.pi, 0, 0], [6, sides, 0]), bent)

    def swirl(points, _):
        return np.cross([0, 0, 1], points) * (0.5 - 0.1 * points[:, :1] ** 2) + [0.02, 0, 0]

    # 40 sides make the bounds round: Fetch sends an image's origin and spacing in six digits.
    return meshes.sampled([ring(0.4, 1, 48, 0.3 * time), ring(1, 1.5, 40, 0)], swirl)


@cache
def basic_jobs():
    """The image's reader splits it; the .vtu stays on rank 0; the blocks are dealt out."""
    image = written("image", meshes.image(GYRE_BOX, [64, 32, 16]))
    return {
        "image": job(image, Resolution=48),
        "tetrahedra on rank 0": job(
            written("whole", meshes.tetrahedra(meshes.image(GYRE_BOX, [16, 8, 4])))
        ),
        "tetrahedra in blocks": job(written("blocks", in_blocks(meshes.tetrahedra))),
        "dense field": job(image, "FTLEField", Resolution=16),
    }


@cache
def further_jobs():
    folder, image = Path(FOLDER.name), basic_jobs()["image"]["file"]
    grid, flat = (
        meshes.image(GYRE_BOX, [16, 8, 4]),
        meshes.image(sources.FLAT_GYRE_BOX, [32, 16, 0]),
    )
    case = foam.write_decomposed_case(
        folder / "foam", in_blocks(lambda slab: slab), flows.twisted_gyre, TIMES
    )
    decomposed = {"CaseType": "Decomposed Case"}
    on_cells = sources.write_series(
        folder / "cells",
        lambda t: meshes.with_arrays(
            grid, on_cells=True, velocity=flows.twisted_gyre(meshes.centres(grid), t)
        ),
        TIMES,
    )

    def holed(points, time):
        return np.where(
            np.abs(points[:, [0]] - 1) + np.abs(points[:, [1]] - 0.5) < 0.07,
            np.nan,
            flows.double_gyre(points, time),
        )

    def drifting(points, time):
        return flows.double_gyre(points, time) + np.array([0.3, 0, 0])

    def in_ocean(points, time):
        return 1e5 * flows.double_gyre(points - [10, 40, 0], time)

    def in_netcdf(form):
        (folder / form.__name__).mkdir()
        files = os.pathsep.join(map(str, form(folder / form.__name__)))
        # Round, since Fetch sends an image's origin and spacing in six digits.
        box = {"SamplingBounds": [18, 22, 38, 42, 0, 0], "AxisResolution": [16, 16, 0]}
        return job(files, "FTLEField", times=[0], IntegrationTime=0, **box)

    axes = [np.linspace(0, 1, count) ** 1.2 for count in (17, 9, 5)]
    drift = written("drift", flat, drifting)
    return {
        "decomposed OpenFOAM": job(case, reader=decomposed),
        "decomposed OpenFOAM, cell data": job(case, reader=decomposed, Velocity=["CELLS", "U"]),
        "cell data on an image": job(on_cells),
        "rectilinear": job(
            written("rectilinear", meshes.rectilinear(2 * axes[0], axes[1][::-1], axes[2]))
        ),
        "curvilinear": job(
            written("curvilinear", meshes.moved(grid, lambda p: p + 0.03 * np.sin(np.pi * p)))
        ),
        "two blocks of polyhedra": job(
            written(
                "polyhedra",
                [meshes.polyhedra(slab) for slab in meshes.slabs(GYRE_BOX, [8, 4, 2], 2)],
            ),
            Resolution=20,
        ),
        "triangles": job(
            written("triangles", meshes.unstructured(flat, model.VTK_TRIANGLE)), Resolution=80
        ),
        "gap across a border": job(written("holed", flat, holed), FillGaps=20, Resolution=80),
        "periodic": job(drift, Periodic=[1, 0, 0], Resolution=80),
        "outlet": job(drift, "FTLEField"),
        "both directions": job(
            image, times=[5], IntegrationTime=4, Direction="Both", MinimumArea=60
        ),
        "automatic window": job(image, IntegrationTime=0),
        "Grid": job(image, Surface="Grid"),
        "FSLE": job(image, Measure="FSLE", SeparationRatio=4),
        "path length": job(image, Measure="PathLength", Threshold=0.7),
        "path length to an outlet": job(drift, "FTLEField", Measure="PathLength"),
        "geographic": job(
            written("ocean", meshes.image([10, 12, 40, 41, 0, 0], [32, 16, 0]), in_ocean),
            Geometry="Geographic",
            Resolution=80,
        ),
        "geographic levels": job(
            written("levels", meshes.image([10, 12, 40, 41, -30, 0], [32, 16, 3]), in_ocean),
            Geometry="Geographic",
            SamplingBounds=[10, 12, 40, 41, -25, -5],
            AxisResolution=[0, 0, 6],
            Resolution=48,
        ),
        "geographic triangles": job(
            written(
                "coast",
                meshes.unstructured(
                    meshes.image([10, 12, 40, 41, 0, 0], [32, 16, 0]), model.VTK_TRIANGLE
                ),
                in_ocean,
            ),
            "FTLEField",
            Geometry="Geographic",
        ),
        "NEMO's files": in_netcdf(ocean.nemo),
        "FVCOM's triangles": in_netcdf(ocean.fvcom),
        "scalar on an image": job(image, "ScalarRidges", Scalars=["POINTS", "velocity_Magnitude"]),
        "scalar on cells of blocks": job(
            case, "ScalarRidges", reader=decomposed, Scalars=["CELLS", "U_X"], Threshold=0.6
        ),
        "scalar on a plane": job(
            drift, "ScalarRidges", Scalars=["POINTS", "velocity_Y"], MinimumArea=2
        ),
        "turning zone": job(sources.write_series(folder / "mixer", mixer, TIMES), "FTLEField"),
        "second frame": job(image, times=[1, 3]),
        "window on disk": job(image, MemoryLimit=1),
        "moving and axisymmetric": job(
            DATA / "Jellyfish/jellyfish.pvd",
            times=[0.5],
            IntegrationTime=0.15,
            Geometry="Axisymmetric",
            Resolution=96,
        ),
    }


@cache
def transport_jobs():
    folder = Path(FOLDER.name)
    grid = meshes.image(sources.FLAT_GYRE_BOX, [32, 16, 0])
    flat = written("flat", grid, flows.double_gyre)
    image = written("coarse", meshes.image(GYRE_BOX, [16, 8, 4]))
    # Its reader gives each rank a piece.
    sheet = meshes.image([0.75, 1.125, 0.25, 0.625, 0.375, 0.375], [6, 3, 0])
    seeds = str(sources.write_series(folder / "seeds", lambda _: sheet, [0]))
    probe = {"name": "LagrangianProbe", "Resolution": None}
    material = {"name": "MaterialSurface", "Resolution": None, "IntegrationTime": 0, "StartTime": 1}
    return {
        "probe of the mesh": job(flat, **probe),
        "probe of seeds": job(image, Seeds=seeds, **probe),
        "material surface": job(image, times=[4, 6], Seeds=seeds, **material),
        "flux": job(flat, ComputeFlux=1),
        "vortices": job(flat, "VortexBoundaries", Resolution=48),
        "tubes": job(image, "VortexBoundaries", Resolution=24),
        "shrink lines": job(flat, "VariationalLCS", MaximumLines=2),
    }


@cache
def failing_jobs():
    """The last of four blocks, which the last rank reads, is at fault at time 5."""
    blocks = in_blocks(meshes.tetrahedra)

    def lacking(time):
        whole = meshes.sampled(blocks, flows.twisted_gyre, time)
        if time == 5:
            whole.SetBlock(3, blocks[3])
        return whole

    cut = written("cut", blocks)
    sources.cut_short(max(cut.with_name("2").iterdir()))
    return {
        "array absent": job(sources.write_series(Path(FOLDER.name, "lacking"), lacking, TIMES)),
        "file cut short": job(cut),
        "the first file that is read": job(cut, times=[5]),
        "dense field": job(cut, "FTLEField"),
        "scalar": job(cut, "ScalarRidges", times=[5], Scalars=["POINTS", "velocity_X"]),
    }


def distributed(each, mode):
    return {} if each["filter"] == "ScalarRidges" else {"Distribution": mode}


def in_each_mode(jobs):
    return {
        f"{name}/{mode}": each | {"properties": each["properties"] | distributed(each, mode)}
        for name, each in jobs.items()
        for mode in MODES
    }


def mpiexec(ranks):
    return [os.environ.get("MPIEXEC") or "mpiexec", "-n", str(ranks)]


def launch(command, jobs, *more):
    """Each job's results, and all that the processes printed."""
    listing, results = Path(FOLDER.name, "jobs.json"), Path(FOLDER.name, "results.pickle")
    listing.write_text(json.dumps(jobs))
    results.unlink(missing_ok=True)
    process = subprocess.Popen(
        [*command, RUN_JOBS, harness.plugin, listing, results, *more],
        env=ENVIRONMENT,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )
    try:
        printed, _ = process.communicate(timeout=200)
    finally:
        process.terminate()  # which, unlike a kill, mpiexec passes on to its ranks
    assert process.returncode == 0 and results.exists(), printed
    return pickle.loads(results.read_bytes()), printed


@cache
def on_ranks(ranks):
    jobs = basic_jobs() | (further_jobs() | transport_jobs() if ranks in (1, 3) else {})
    return launch([*mpiexec(ranks), "pvbatch"], in_each_mode(jobs) if ranks > 1 else jobs)[0]


def distinct_rows(table):
    return np.unique(np.concatenate(table), axis=0)


def cell_rows(result):
    """Each triangle or segment once for each time that it occurs, whichever corner comes first."""
    corners = np.concatenate([piece["corners"] for piece in result["pieces"]])
    return sorted(sorted(cell) for cell in corners.tolist())


def point_rows(result):
    """Points with their arrays; one that two ranks share counts once if they agree on it."""
    return distinct_rows(
        [
            np.column_stack(
                [
                    piece["points"],
                    *(
                        values
                        for name, values in sorted(piece["arrays"].items())
                        if name != "vtkGhostType"
                    ),
                ]
            )
            for piece in result["pieces"]
        ]
    )


class SameAsOneRank(Case):
    def assert_same(self, result, name):
        alone = on_ranks(1)[name]
        self.assertTrue(alone["pieces"], alone["log"])
        self.assertTrue(result["pieces"], result["log"])
        np.testing.assert_allclose(point_rows(result), point_rows(alone), rtol=0, atol=1e-12)
        if alone["pieces"][0]["corners"] is not None:
            self.assertTrue(cell_rows(result) == cell_rows(alone), "The cells differ.")
        for figure in {"IntegrationTime", "StepSize", "Threshold"} & set(
            alone["pieces"][0]["report"]
        ):
            np.testing.assert_array_equal(
                result["pieces"][0]["report"][figure], alone["pieces"][0]["report"][figure]
            )

    def test_images_and_tetrahedra_on_two_to_four_ranks(self):
        for ranks in (2, 3, 4):
            results = on_ranks(ranks)
            for name in in_each_mode(basic_jobs()):
                with self.subTest(name, ranks=ranks):
                    self.assert_same(results[name], name.split("/")[0])

    def test_other_meshes_and_options_on_three_ranks(self):
        results = on_ranks(3)
        for name in in_each_mode(further_jobs()):
            with self.subTest(name):
                self.assert_same(results[name], name.split("/")[0])

    def test_transport_on_three_ranks(self):
        results = on_ranks(3)
        for name in in_each_mode(transport_jobs()):
            with self.subTest(name):
                self.assert_same(results[name], name.split("/")[0])

    def test_client_of_a_server_on_two_ranks(self):
        server = subprocess.Popen(
            # Port 0 lets it take a free one, which it then prints.
            [*mpiexec(2), "pvserver", "--hostname=localhost", "--server-port=0"],
            env=ENVIRONMENT,
            stdout=subprocess.PIPE,
            text=True,
        )
        with server:
            try:
                port = next(
                    found[1]
                    for line in server.stdout
                    if (found := re.search(r"Accepting .*:([1-9]\d*)", line))
                )
                results, _ = launch(["pvpython"], basic_jobs(), port)
            finally:
                server.terminate()
        for name, result in results.items():
            with self.subTest(name):
                self.assert_same(result, name)


class Sharing(Case):
    def test_output_and_work_are_spread_over_the_ranks(self):
        for mode in MODES:
            pieces = on_ranks(4)[f"image/{mode}"]["pieces"]
            self.assertGreater(len(pieces), 1, mode)
            self.assertTrue((pieces[0]["report"]["ParticleSteps"] > 0).all(), mode)
        steps = on_ranks(4)["image/Replicate"]["pieces"][0]["report"]["ParticleSteps"]
        self.assertLess(steps.max() / steps.mean(), 1.2)

    def test_partitioned_memory_falls_with_more_ranks(self):
        def held(ranks):
            script = Path(__file__).with_name("rank_memory.py")
            command = [*mpiexec(ranks), "pvbatch", "--symmetric", script, harness.plugin]
            printed = subprocess.check_output(command, env=ENVIRONMENT, text=True, timeout=200)
            return int(re.search(r"held (-?\d+)", printed)[1])

        window = 16 * 81**3 * 12
        whole, two, four = map(held, (1, 2, 4))
        self.assertAlmostEqual(whole / window, 1, delta=0.15)
        self.assertTrue(four < two < whole, (four, two, whole))
        self.assertLess(four, 0.4 * whole)


class FailureOnOneRank(Case):
    def test_one_message_comes_and_every_rank_goes_on_to_the_next_job(self):
        failing = in_each_mode(failing_jobs())
        results, printed = launch(
            [*mpiexec(3), "pvbatch"], failing | {"sound": basic_jobs()["image"]}
        )
        for name in failing:
            with self.subTest(name):
                self.assertEqual(results[name]["pieces"], [])
                keys = ["could not be read"] if name.startswith("scalar") else [5]
                self.assert_refused(
                    harness.Output(model.vtkPolyData(), results[name]["log"]), *keys
                )
        self.assertTrue(results["sound"]["pieces"])
        self.assertNotIn("vtkLCSRidgeTracker", printed)
