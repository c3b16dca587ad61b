"""Serves PyVista's meshes to the filters as a time series."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from vtkmodules.util.vtkAlgorithm import VTKPythonAlgorithmBase
from vtkmodules.vtkCommonDataModel import vtkDataObject, vtkMultiBlockDataSet
from vtkmodules.vtkCommonExecutionModel import vtkStreamingDemandDrivenPipeline as Pipeline


class MeshSeries(VTKPythonAlgorithmBase):  # type: ignore[misc]
    """Each mesh is the one block of the output, so that its kind and extent may change in time."""

    def __init__(self, times: Sequence[float], read: Callable[[int], Any]) -> None:
        super().__init__(nInputPorts=0, nOutputPorts=1, outputType="vtkMultiBlockDataSet")
        self.times = [float(time) for time in times]
        self.read = read
        self.on_fault: Callable[[BaseException], None] | None = None

    def RequestInformation(self, request: Any, inputs: Any, outputs: Any) -> int:
        if len(self.times) > 1:
            output = outputs.GetInformationObject(0)
            output.Set(Pipeline.TIME_STEPS(), self.times, len(self.times))
            output.Set(Pipeline.TIME_RANGE(), [self.times[0], self.times[-1]], 2)
        return 1

    def RequestData(self, request: Any, inputs: Any, outputs: Any) -> int:
        asked = outputs.GetInformationObject(0).Get(Pipeline.UPDATE_TIME_STEP())
        step = max(int(np.searchsorted(self.times, asked, side="right")) - 1, 0)
        output = vtkMultiBlockDataSet.GetData(outputs)
        try:
            mesh = self.read(step)
        except Exception as fault:
            if self.on_fault:
                self.on_fault(fault)
            return 1  # The filter stops at an empty snapshot.
        output.SetBlock(0, mesh)
        output.GetFieldData().ShallowCopy(mesh.GetFieldData())
        if len(self.times) > 1:
            output.GetInformation().Set(vtkDataObject.DATA_TIME_STEP(), self.times[step])
        return 1
