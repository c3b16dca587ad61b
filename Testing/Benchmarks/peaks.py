"""Prints what an Apply adds to each rank's peak memory, reading included, by the system's count.

pvbatch --symmetric peaks.py PLUGIN image|cells
"""

import json
import sys
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1] / "Pipeline"))

from mpi4py import MPI
from paraview import simple
from support import harness

plugin, kind = sys.argv[1:]
harness.load(plugin)
cells, snapshots = (256, 6) if kind == "image" else (128, 3)
flow = simple.AnalyticFlow(Flow="ABC", Resolution=cells, EndTime=2, NumberOfTimeSteps=snapshots)
source = flow if kind == "image" else simple.AppendDatasets(Input=flow)
tracker = harness.create(
    "LCSRidgeTracker",
    source,
    IntegrationTime=2,
    Resolution=32,
    Surface="Smooth",
    Periodic=[1, 1, 1],
    Distribution="Partition",
)
before = harness.memory_bytes("VmRSS")
Path("/proc/self/clear_refs").write_text("5")  # Forgets the peak so far.
tracker.UpdatePipeline(0)
triangles = tracker.GetClientSideObject().GetOutputDataObject(0).GetNumberOfCells()
rows = MPI.COMM_WORLD.gather([harness.memory_bytes("VmHWM") - before, triangles])
if rows:
    print("peaks", json.dumps(rows), file=sys.__stdout__)
