"""A VTK source that serves snapshots from memory, broken ones included."""

from vtkmodules.util.vtkAlgorithm import VTKPythonAlgorithmBase
from vtkmodules.vtkCommonDataModel import vtkDataObject
from vtkmodules.vtkCommonExecutionModel import vtkStreamingDemandDrivenPipeline as Pipeline


class MemorySource(VTKPythonAlgorithmBase):
    def __init__(self, snapshot, times):
        super().__init__(nInputPorts=0, nOutputPorts=1, outputType="vtkDataObject")
        self.reads = []
        self.stamp = None  # A time to put on every snapshot, in place of its own.
        self.snapshot, self.times = snapshot, [float(time) for time in times]
        self.first = snapshot(self.times[0] if self.times else 0.0)

    def RequestDataObject(self, request, inputs, outputs):
        output = vtkDataObject.GetData(outputs)
        if output is None or output.GetClassName() != self.first.GetClassName():
            outputs.GetInformationObject(0).Set(
                vtkDataObject.DATA_OBJECT(), self.first.NewInstance()
            )
        return 1

    def RequestInformation(self, request, inputs, outputs):
        information = outputs.GetInformationObject(0)
        if self.times:
            information.Set(Pipeline.TIME_STEPS(), self.times, len(self.times))
            information.Set(Pipeline.TIME_RANGE(), [self.times[0], self.times[-1]], 2)
        if hasattr(self.first, "GetExtent"):
            information.Set(Pipeline.WHOLE_EXTENT(), self.first.GetExtent(), 6)
        return 1

    def RequestData(self, request, inputs, outputs):
        asked = outputs.GetInformationObject(0).Get(Pipeline.UPDATE_TIME_STEP())
        time = max((time for time in self.times if time <= asked), default=(self.times or [0.0])[0])
        self.reads.append(time)
        output = vtkDataObject.GetData(outputs)
        output.ShallowCopy(self.snapshot(time))
        if self.times:
            stamp = time if self.stamp is None else self.stamp
            output.GetInformation().Set(vtkDataObject.DATA_TIME_STEP(), stamp)
        return 1
