"""Runs the product's programs from a test that is itself inside pvpython."""

import os
import subprocess
from pathlib import Path

from paraview import simple

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ["RIDGELCS_BUILD_FOLDER"])
# A child must not take itself for a part of this process's MPI job.
ENVIRONMENT = {
    name: value
    for name, value in os.environ.items()
    if not name.startswith(("OMPI_", "PMIX_", "ORTE_", "PYTHONPATH"))
} | {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",  # The same, for Open MPI 5.
}


def start(*command, cwd=None, **environment):
    return subprocess.Popen(
        [str(word) for word in command],
        cwd=cwd,
        env=ENVIRONMENT | {name: str(value) for name, value in environment.items()},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )


def run(*command, status=0, **options):
    """All that the command printed. It must end with the given status, and on 0 with no error."""
    with start(*command, **options) as process:
        try:
            printed = process.communicate(timeout=240)[0]
        finally:
            process.terminate()
    assert process.returncode == status, f"Status {process.returncode}:\n{printed}"
    assert status or "ERR|" not in printed, printed
    return printed


def write_gyre(path, flow="Double Gyre"):
    """Snapshots at times 0, 1, ... 12."""
    gyre = simple.AnalyticFlow(Flow=flow, Resolution=24, EndTime=12, NumberOfTimeSteps=13)
    simple.SaveData(str(path), gyre, WriteTimeSteps=1, DataMode="Binary")
    simple.Delete(gyre)
    return path
