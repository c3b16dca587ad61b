"""Collective calls among the ranks that run this script, which fail together.

With --groups, pvbatch runs the script on every rank. Otherwise only the first runs it, and ParaView
drives the others, so these calls involve nobody else."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, Optional, TypeVar, cast

from messages import FAULTS
from paraview import servermanager
from vtkmodules.vtkParallelCore import vtkMultiProcessController

Value = TypeVar("Value")


def is_symmetric() -> bool:
    """Whether every rank runs the script."""
    return bool(servermanager.vtkProcessModule.GetSymmetricMPIMode())


class Ranks:
    """Those of the global controller, as it is now."""

    def __init__(self) -> None:
        self.controller = vtkMultiProcessController.GetGlobalController()
        self.size: int = self.controller.GetNumberOfProcesses() if is_symmetric() else 1
        self.rank: int = self.controller.GetLocalProcessId()
        self.is_first = self.rank == 0
        self.communicator = communicator_of(self.controller) if self.size > 1 else None

    def all_gather(self, value: Value) -> list[Value]:
        return list(self.communicator.allgather(value)) if self.communicator else [value]

    @contextmanager
    def together(self) -> Iterator[None]:
        """If the block fails on any rank, all raise the fault of the lowest."""
        mine: Optional[BaseException] = None
        try:
            yield
        except (*FAULTS, SystemExit) as fault:
            mine = fault
        for each in self.all_gather(mine):
            if each:
                raise each

    def from_first(self, work: Callable[..., Value], *arguments: Any) -> Value:
        """Only the first rank does the work. All get its result, or its fault."""
        with self.together():
            result = work(*arguments) if self.is_first else None
        return cast(Value, self.communicator.bcast(result) if self.communicator else result)


def communicator_of(controller: Any) -> Any:
    """For mpi4py, as Python has none of the controller's calls that do not block."""
    # A ParaView without MPI lacks this module.
    from vtkmodules.vtkParallelMPI4Py import vtkMPI4PyCommunicator

    return vtkMPI4PyCommunicator.ConvertToPython(controller.GetCommunicator())


@contextmanager
def as_global(controller: Any) -> Iterator[None]:
    """ParaView's proxies and parallel readers know of no other controller than the global one."""
    before = vtkMultiProcessController.GetGlobalController()
    vtkMultiProcessController.SetGlobalController(controller)
    try:
        yield
    finally:
        vtkMultiProcessController.SetGlobalController(before)
