"""Which times become frames, and how long their particles travel."""

import argparse
import math
from pathlib import Path
from typing import Any

from messages import BatchError
from paraview import simple
from properties import INPUTS
from vtkmodules.vtkIOXML import vtkXMLPolyDataReader


def snapshot_times(reader: Any) -> list[float]:
    times = reader.GetProperty("TimestepValues")
    return [] if times is None else [float(time) for time in times]


def has_window(tracker: Any) -> bool:
    """A material surface goes from its start to each frame instead."""
    return bool(tracker.GetXMLName() != "MaterialSurface")


def require_success(proxy: Any, time: float, reason: str = "") -> None:
    if proxy.GetClientSideObject().GetErrorCode():
        ending = f". {reason}" if reason else ", for the reason above."
        raise BatchError(f"Stopped at time {time:.12g}{ending}")


def figures_of(proxy: Any) -> Any:
    return proxy.GetClientSideObject().GetOutputDataObject(0).GetFieldData()


def automatic_integration_time(tracker: Any, times: list[float]) -> float:
    """What the filter would choose, as a copy of it with next to no particles reports it."""
    trial = getattr(simple, tracker.GetXMLName())(Input=tracker.Input)
    for name in set(trial.ListProperties()) - INPUTS - {"Direction", "AxisResolution"}:
        trial.GetProperty(name).SMProperty.Copy(tracker.GetProperty(name).SMProperty)
    if "Seeds" in trial.ListProperties():
        trial.Seeds = simple.PointSource()
    else:
        trial.Resolution = 8
    # Its warnings would be of its own grid. The frames give those that matter.
    trial.GetClientSideObject().AddObserver("WarningEvent", lambda *_: None)
    trial.Direction, time = (
        ("Backward", times[-1]) if tracker.Direction == "Backward" else ("Forward", times[0])
    )
    trial.UpdatePipeline(time)
    require_success(trial, time)
    duration = float(figures_of(trial).GetArray("IntegrationTime").GetValue(0))
    simple.Delete(trial)
    return duration


def integration_time_of(frames: dict[float, Path], tracker: Any, times: list[float]) -> float:
    """The automatic time that made these frames, which version 1.0 did not record."""
    automatic = automatic_integration_time(tracker, times)
    longest = 0.0
    for time, frame in frames.items():
        reader = vtkXMLPolyDataReader()
        reader.SetFileName(str(frame))
        reader.Update()
        figures = reader.GetOutput().GetFieldData().GetArray("IntegrationTime")
        if figures is None:
            raise BatchError(f"Cannot read {frame}. Delete it, and it is computed again.")
        ahead, behind = times[-1] - time, time - times[0]
        rooms = {"Forward": [ahead], "Backward": [behind], "Both": [ahead, behind]}
        for number, room in enumerate(rooms[tracker.Direction.GetData()]):
            duration = float(figures.GetValue(number))
            if not math.isclose(duration, room):
                # The frame's figure is a difference of two times, and so is rounded.
                return automatic if math.isclose(duration, automatic) else duration
            longest = max(longest, duration)
    # Every window ends where the series does, so any time this long gives the same frames.
    return max(automatic, longest)


def frame_times(tracker: Any, times: list[float], arguments: argparse.Namespace) -> list[float]:
    if len(times) < 2 and not has_window(tracker):
        if arguments.last is None:
            raise BatchError("The flow is steady. Give --to, the time to carry the seeds to.")
        return [arguments.last]
    if len(times) < 2:
        return times or [0.0]
    first, last = times[0], times[-1]
    if tracker.OutsideTimeRange in ("Shorten", "Error"):
        first += tracker.IntegrationTime if tracker.Direction != "Forward" else 0
        last -= tracker.IntegrationTime if tracker.Direction != "Backward" else 0
    first = first if arguments.first is None else arguments.first
    last = last if arguments.last is None else arguments.last
    rounding = 1e-4 * (times[-1] - times[0]) / len(times)
    frames = [time for time in times if first - rounding <= time <= last + rounding]
    if not frames:
        raise BatchError(
            f"No snapshot lies from time {first:.12g} to {last:.12g}. The series runs from "
            f"{times[0]:.12g} to {times[-1]:.12g}, and IntegrationTime is "
            f"{tracker.IntegrationTime:.12g}. Change that, or --from and --to."
        )
    return frames[:: arguments.every]
