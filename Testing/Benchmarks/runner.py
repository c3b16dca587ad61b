"""Runs measurements in processes of their own, and prints tables."""

import json
import os
import subprocess
from pathlib import Path

TRACKER, FIELD = "LCSRidgeTracker", "FTLEField"
PAPER = {"ThresholdMode": "Relative", "Threshold": 0.7}
GRID = PAPER | {"Surface": "Grid"}
GIGABYTE, MEGABYTE = 2**30, 2**20
MPIEXEC = ["mpiexec", "--allow-run-as-root", "--oversubscribe", "--bind-to", "none", "-np"]


def run(name, **properties):
    return "filter_run", {"name": name, "properties": properties}


def table(heading, rows):
    for row in [heading, ["---"] * len(heading), *rows]:
        print("| " + " | ".join(map(str, row)) + " |")
    print(flush=True)


def figures(*rows):
    table(["Measure", "Measured"], rows)


def gain(fast, slow):
    return f"{slow / fast:.3g}x ({fast:.3g} s against {slow:.4g} s)"


def fastest(results):
    return min(results, key=lambda result: result.get("seconds", 0))


class Runner:
    def __init__(self, options, scratch):
        self.build, self.plot, self.repeats = options.build, options.plot, options.repeats
        self.threads, self.scratch = options.threads, scratch
        self.plugin, self.baseline = self.build / "lib/RidgeLCS/RidgeLCS.so", options.baseline

    def measure(
        self, case, tasks, repeats=None, ranks=1, threads=None, plugin=None, prefix=(), **options
    ):
        """The case is one of cases.py's, with its options, and the tasks are measure.py's."""
        repeats = repeats or self.repeats
        job, results = self.scratch / "job.json", self.scratch / "results.json"
        job.write_text(json.dumps({"case": case, "options": options, "tasks": tasks * repeats}))
        launch = [*MPIEXEC, str(ranks), *prefix] if ranks > 1 else []
        script = Path(__file__).with_name("measure.py")
        self.output([*launch, "pvbatch", script, plugin or self.plugin, job, results], threads)
        found = json.loads(results.read_text())
        return [fastest(found[task :: len(tasks)]) for task in range(len(tasks))]

    def stored(self, case, **options):
        task = "store", {"folder": str(self.scratch / case)}
        return self.measure(case, [task], 1, **options)[0]

    def calls(self, case, task, ranks, **options):
        """The task's result, with the real MPI calls that each rank made, by their kinds."""
        counts = self.scratch / "calls.json"
        counter = self.build.resolve() / "Testing/Benchmarks/libBenchmarkCountCalls.so"
        counting = ["env", f"LD_PRELOAD={counter}", f"RIDGELCS_CALLS={counts}"]
        [result] = self.measure(case, [task], 1, ranks, 1, prefix=counting, **options)
        return result | {"calls": json.loads(counts.read_text())}

    def output(self, command, threads=None):
        environment = os.environ | {"OMP_NUM_THREADS": str(threads or self.threads)}
        return subprocess.run(
            command, check=True, stdout=subprocess.PIPE, text=True, env=environment
        ).stdout
