"""A time series of velocity, and the running of a filter on it."""

from collections.abc import Mapping
from datetime import date, timedelta
from functools import cached_property
from numbers import Real
from typing import Any, TypeAlias

import cftime
import numpy as np
import pyvista
from vtkmodules.vtkCommonExecutionModel import vtkStreamingDemandDrivenPipeline as Pipeline

from .execution import Error, Progress, executing
from .meshes import MeshSeries
from .settings import configure

Time: TypeAlias = float | str | date | np.datetime64 | cftime.datetime


class Flow:
    """What `open_flow` and its fellows give.

    It keeps the snapshots and particles of the latest call, so that another time or threshold costs
    only what is new. Delete it to free them.
    """

    def __init__(self, source: Any) -> None:
        self._source = source
        self._latest: tuple[object, Any] = (None, None)
        with executing(source):
            source.UpdateInformation()

    @property
    def times(self) -> tuple[float, ...]:
        """Those of the snapshots. A steady flow has none."""
        return tuple(self._source.GetOutputInformation(0).Get(Pipeline.TIME_STEPS()) or ())

    @property
    def dates(self) -> tuple[cftime.datetime, ...]:
        """The same as dates."""
        return tuple(cftime.num2date(self.times, *self._clock))

    def snapshot(self, time: Time | None = None) -> Any:
        """The PyVista mesh of the last snapshot that is not after that time, or of the first."""
        return self._execute(self._source, self.time_of(time), progress=False)[0]

    def time_of(self, time: Time | None, direction: str = "Forward") -> float:
        """A date as one of the flow's times. None is the time with the most room for a window."""
        if time is None:
            times = self.times or (0.0,)
            return times[{"backward": -1, "both": len(times) // 2}.get(direction.lower(), 0)]
        if isinstance(time, Real):
            return float(time)
        if not isinstance(time, cftime.datetime):
            time = np.datetime64(str(np.asarray(time)), "us").item()
        return float(cftime.date2num(time, *self._clock))

    @cached_property
    def _clock(self) -> tuple[str, str]:
        """CF's units and calendar of the times."""
        notes = self.snapshot().field_data
        units = str(notes["time_units"][0]) if "time_units" in notes else ""
        if " since " not in units:
            raise Error("The flow has no dates, so give times and durations as numbers.")
        return units, str(notes["time_calendar"][0]) if "time_calendar" in notes else "standard"

    def _in_own_terms(self, name: str, value: Any) -> Any:
        """Durations become numbers, and bounds in x and y get the flow's in z."""
        if isinstance(value, timedelta | np.timedelta64):
            first, second = cftime.num2date([0, 1], *self._clock)
            return float(np.timedelta64(value) / np.timedelta64(second - first))
        if name == "sampling_bounds" and np.shape(value) == (4,):
            return [*value, *self.snapshot().bounds[4:]]
        return value

    def _apply(
        self,
        kind: type,
        known: type,
        options: Mapping[str, object],
        time: Time | None,
        progress: Progress,
        seeds: Any = None,
    ) -> list[Any]:
        """The outputs of a filter of that kind, whose options are those of `known`."""
        # With the same options named, none can be left over from the call before.
        call = (kind, set(options), seeds is None)
        algorithm = self._latest[1] if self._latest[0] == call else kind()
        self._latest = (None, None)
        configure(algorithm, known, {key: self._in_own_terms(key, options[key]) for key in options})
        algorithm.SetInputConnection(self._source.GetOutputPort())
        if seeds is not None:
            algorithm.SetInputDataObject(1, seeds)
        start = self.time_of(time, str(options.get("direction")))
        algorithm.Modified()  # So that it warns again.
        outputs = self._execute(algorithm, start, progress)
        self._latest = (call, algorithm)
        return outputs

    def _execute(self, algorithm: Any, time: float, progress: Progress) -> list[Any]:
        try:
            with executing(algorithm, progress) as execution:
                if isinstance(self._source, MeshSeries):
                    self._source.on_fault = execution.fail
                algorithm.UpdateTimeStep(time)
        except BaseException:
            self._source.Modified()  # It would count as up to date, with no data.
            raise
        finally:
            if isinstance(self._source, MeshSeries):
                self._source.on_fault = None
        ports = range(algorithm.GetNumberOfOutputPorts())
        return [copy_of(algorithm.GetOutputDataObject(port)) for port in ports]


def copy_of(output: Any) -> Any:
    """The user may change it, and the algorithm may fill the original again."""
    return pyvista.wrap(output).copy(deep=True)
