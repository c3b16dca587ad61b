"""Brings a filter's output from all ranks to the first."""

from typing import Any

from paraview import servermanager
from vtkmodules.util.misc import calldata_type
from vtkmodules.vtkCommonCore import VTK_STRING
from vtkmodules.vtkFiltersCore import vtkImageAppend
from windows import figures_of, require_success


def as_one_grid(source: Any) -> Any:
    """Whatever kind of data set it gives, as an unstructured grid."""
    blocks = servermanager.filters.GroupDatasets(Input=[source])
    return servermanager.filters.MergeBlocks(Input=blocks, MergePoints=0)


class Gatherer:
    def __init__(self, source: Any) -> None:
        self._source = source
        self._reason = ""
        self._is_field = source.GetXMLName() == "FTLEField"
        helper = "vtkMultiBlockDataGroupFilter" if self._is_field else "vtkAppendPolyData"
        if source.GetXMLName() == "LagrangianProbe":
            source, helper = as_one_grid(source), "vtkAppendFilter"
        self._reduction = servermanager.filters.ReductionFilter(
            Input=source, PostGatherHelperName=helper
        )

    def hold_back_errors(self) -> None:
        """The filter's error then comes with the fault, so that of several groups' one is shown."""

        def hear(_sender: Any, _event: str, message: str) -> None:
            # It reads "ERROR: In file, line n\nvtkClass (address): words".
            self._reason = message.split("): ", 1)[-1].strip()

        self._source.GetClientSideObject().AddObserver(
            "ErrorEvent", calldata_type(VTK_STRING)(hear)
        )

    def update(self, time: float) -> None:
        self._reduction.UpdatePipeline(time)
        require_success(self._source, time, self._reason)

    def output(self) -> Any:
        """On the first rank."""
        output = self._reduction.GetClientSideObject().GetOutputDataObject(0)
        if self._is_field:
            output = self._joined(output)
        output.GetFieldData().ShallowCopy(figures_of(self._source))
        return output

    def _joined(self, blocks: Any) -> Any:
        append = vtkImageAppend()
        append.PreserveExtentsOn()
        for piece in map(blocks.GetBlock, range(blocks.GetNumberOfBlocks())):
            if piece and piece.GetNumberOfPoints():
                append.AddInputData(piece)
        append.Update()
        # An image's placing is rounded on its way from another rank.
        whole, own = append.GetOutput(), self._source.GetClientSideObject().GetOutputDataObject(0)
        whole.SetOrigin(own.GetOrigin())
        whole.SetSpacing(own.GetSpacing())
        whole.SetDirectionMatrix(own.GetDirectionMatrix())
        return whole
