"""Runs the filters of a list of jobs, and saves what each rank returned.

pvbatch run_jobs.py PLUGIN JOBS.json RESULTS.pickle
pvpython run_jobs.py PLUGIN JOBS.json RESULTS.pickle PORT
"""

import json
import os
import pickle
import sys
from pathlib import Path

from paraview import servermanager, simple
from support import harness

plugin, jobs, results, *port = sys.argv[1:]
if port:
    simple.Connect("localhost", int(port[0]))
simple.LoadPlugin(plugin, remote=True, ns=vars(simple))
ranks = servermanager.ActiveConnection.GetNumberOfDataPartitions()


def described(piece):
    output = harness.Output(piece)
    if not len(output):
        return None
    field_data = piece.GetFieldData()
    names = map(field_data.GetArrayName, range(field_data.GetNumberOfArrays()))
    return {
        "points": output.points,
        "arrays": output.arrays(),
        "corners": output.corners if piece.IsA("vtkPolyData") else None,
        "report": {
            name: output.report(name) for name in names if name and field_data.GetArray(name)
        },
    }


found = {}
for name, job in json.loads(Path(jobs).read_text()).items():
    if job["file"].endswith(".nc"):
        reader = simple.NetCDFFlowReader(FileName=job["file"].split(os.pathsep), **job["reader"])
    else:
        reader = simple.OpenDataFile(job["file"], **job["reader"])
    properties = dict(job["properties"])
    if "Seeds" in properties:
        properties["Seeds"] = simple.OpenDataFile(properties["Seeds"])
    proxy = harness.create(job["filter"], reader, **properties)
    with harness.captured_messages() as window:
        for time in job["times"]:
            proxy.UpdatePipeline(time)
    # Fetch asks for the time keeper's time, and would execute the filter again.
    frozen = simple.ForceTime(Input=proxy, ForcedTime=job["times"][-1], IgnorePipelineTime=1)
    pieces = [described(servermanager.Fetch(frozen, rank)) for rank in range(ranks)]
    found[name] = {"log": window.GetOutput(), "pieces": [piece for piece in pieces if piece]}
    for source in (frozen, proxy, reader):
        simple.Delete(source)
Path(results).write_bytes(pickle.dumps(found))
