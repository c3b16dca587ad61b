"""Prints the most memory that any rank holds for a field's window, by the system's own count.

pvbatch --symmetric rank_memory.py PLUGIN
"""

import sys

from mpi4py import MPI
from paraview import simple
from support import harness

harness.load(sys.argv[1])
flow = simple.AnalyticFlow(Flow="ABC", Resolution=80, EndTime=1.5, NumberOfTimeSteps=16)
field = harness.create(
    "FTLEField", flow, IntegrationTime=1.5, Resolution=4, Distribution="Partition"
)
field.UpdatePipelineInformation()
before = harness.memory_bytes("RssAnon")
field.UpdatePipeline(0)
held = MPI.COMM_WORLD.gather(harness.memory_bytes("RssAnon") - before)
if held:
    print("held", max(held), file=sys.__stdout__)
