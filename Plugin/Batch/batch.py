"""Tracks Lagrangian coherent structures through a time series, into a .pvd series of surfaces."""

import argparse
import difflib
import hashlib
import math
import os
import sys
from datetime import timedelta
from pathlib import Path
from time import monotonic
from typing import Any

from paraview import servermanager, simple
from series import BatchError, Series

EPILOG = """\
NAME is a property as pvpython spells it. Commas separate a property's values.

example:
  ridgelcs-batch flow.pvd -o lcs.pvd IntegrationTime=15 Direction=Both Periodic=1,0,0

Run the same command again to resume. For MPI, put mpiexec or srun in front of it."""

# The surfaces do not depend on these, so a run may resume with others.
RESOURCES = {"Threads", "MemoryLimit", "ScratchFolder", "Distribution"}


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="ridgelcs-batch",
        usage="%(prog)s FILE... -o OUTPUT.pvd [options] [NAME=VALUE...]",
        description=__doc__,
        epilog=EPILOG,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add(
        "words",
        nargs="+",
        metavar="FILE, NAME=VALUE",
        help="any file that ParaView reads, or a series of files in order of time; "
        "and properties of LCSRidgeTracker",
    )
    add(
        "-o", "--output", type=Path, required=True, help="the .pvd; frames go to a folder beside it"
    )
    add(
        "--from",
        dest="first",
        type=float,
        metavar="TIME",
        help="the first frame (default: the first snapshot with a whole window)",
    )
    add(
        "--to",
        dest="last",
        type=float,
        metavar="TIME",
        help="the last frame (default: the last snapshot with a whole window)",
    )
    add("--every", type=int, default=1, metavar="N", help="take every Nth snapshot as a frame")
    add(
        "--reader",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="a property of the reader; may be repeated",
    )
    add("--overwrite", action="store_true", help="discard the frames of an earlier run")

    arguments = parser.parse_intermixed_args()
    words = arguments.words
    arguments.properties = [word for word in words if "=" in word and not Path(word).exists()]
    arguments.files = [Path(word).absolute() for word in words if word not in arguments.properties]
    if not arguments.files:
        parser.error("name a file to read")
    if arguments.output.suffix != ".pvd":
        parser.error(f"--output is {arguments.output}, and must end in .pvd")
    if arguments.output.resolve() in [file.resolve() for file in arguments.files]:
        parser.error(f"--output is {arguments.output}, which is the input")
    if arguments.every < 1:
        parser.error(f"--every is {arguments.every}, and must be 1 or more")
    return arguments


def parse_value(proxy: Any, name: str, text: str) -> Any:
    """The value that a property takes for the words on the command line."""
    target = proxy.GetProperty(name)
    words = text.split(",")
    if isinstance(target, servermanager.ArraySelectionProperty):
        if words[0] in ("POINTS", "CELLS"):
            return words
        proxy.Input.UpdatePipeline()
        points, cells = proxy.Input.PointData.keys(), proxy.Input.CellData.keys()
        return ["CELLS" if text in cells and text not in points else "POINTS", text]
    if isinstance(target, servermanager.EnumerationProperty):
        if text not in target.Available:
            raise ValueError(f"use one of {', '.join(target.Available)}")
        return text
    repeats = target.SMProperty.GetRepeatable()
    if target.SMProperty.IsA("vtkSMStringVectorProperty"):
        return words if repeats else text
    if not repeats and len(words) != len(target):
        raise ValueError(f"give {len(target)} value(s)")
    number = int if target.SMProperty.IsA("vtkSMIntVectorProperty") else float
    return [number(word) for word in words]


def assign(proxy: Any, assignments: list[str]) -> None:
    names = [name for name in proxy.ListProperties() if name != "Input"]
    for assignment in assignments:
        name, _, text = assignment.partition("=")
        if name not in names:
            choices = ", ".join(difflib.get_close_matches(name, names) or names)
            raise BatchError(f"{proxy.GetXMLLabel()} has no property {name}. Try {choices}.")
        try:
            setattr(proxy, name, parse_value(proxy, name, text))
        except (ValueError, TypeError, OverflowError) as error:
            raise BatchError(f"Cannot take {assignment}: {error}.") from error


def open_reader(files: list[Path], assignments: list[str]) -> Any:
    for file in files:
        if not file.exists():
            raise BatchError(f"There is no file {file}.")
    try:
        reader = simple.OpenDataFile([str(file) for file in files])
    except RuntimeError as error:
        raise BatchError(f"ParaView cannot read {files[0]}.") from error
    assign(reader, assignments)
    reader.UpdatePipelineInformation()
    return reader


def snapshot_times(reader: Any) -> list[float]:
    times = reader.GetProperty("TimestepValues")
    return [] if times is None else [float(time) for time in times]


def require_success(proxy: Any, time: float) -> None:
    if proxy.GetClientSideObject().GetErrorCode():
        raise BatchError(f"Stopped at time {time:.12g}, for the reason above.")


def figures_of(proxy: Any) -> Any:
    return proxy.GetClientSideObject().GetOutputDataObject(0).GetFieldData()


def automatic_integration_time(tracker: Any, times: list[float]) -> float:
    """What the filter would choose, as a dense field of next to no nodes reports it."""
    probe = simple.FTLEField(Input=tracker.Input)
    for name in set(probe.ListProperties()) - {"Input", "Direction", "AxisResolution"}:
        probe.GetProperty(name).SMProperty.Copy(tracker.GetProperty(name).SMProperty)
    probe.Resolution = 8
    probe.Direction, time = (
        ("Backward", times[-1]) if tracker.Direction == "Backward" else ("Forward", times[0])
    )
    probe.UpdatePipeline(time)
    require_success(probe, time)
    duration = float(figures_of(probe).GetArray("IntegrationTime").GetValue(0))
    simple.Delete(probe)
    return duration


def frame_times(tracker: Any, times: list[float], arguments: argparse.Namespace) -> list[float]:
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


def settings_of(tracker: Any, arguments: argparse.Namespace) -> dict[str, Any]:
    """All that the frames depend on, as far as it can be known without reading them all."""
    stamps = [(str(file), file.stat().st_size, file.stat().st_mtime_ns) for file in arguments.files]
    digest = hashlib.sha256(repr(stamps).encode()).hexdigest()[:12]
    settings: dict[str, Any] = {
        "the input": f"{arguments.files[0]} (names, sizes and dates: {digest})",
        "--reader": arguments.reader,
    }
    unused = {"SamplingBounds"} if tracker.UseInputBounds else set()
    for name in sorted(set(tracker.ListProperties()) - RESOURCES - unused - {"Input"}):
        settings[name] = str(tracker.GetPropertyValue(name))
    return settings


def track(tracker: Any, frames: list[float], series: Series) -> None:
    missing = [time for time in frames if not series.has(time)]
    done = len(frames) - len(missing)
    say(f"{len(frames)} frames from time {frames[0]:.12g} to {frames[-1]:.12g}; {done} done before")
    gathered = servermanager.filters.ReductionFilter(
        Input=tracker, PostGatherHelperName="vtkAppendPolyData"
    )
    began = monotonic()
    for count, time in enumerate(missing, 1):
        gathered.UpdatePipeline(time)
        require_success(tracker, time)
        surface = gathered.GetClientSideObject().GetOutputDataObject(0)
        surface.GetFieldData().ShallowCopy(figures_of(tracker))
        series.add(time, surface)
        left = timedelta(seconds=math.ceil((monotonic() - began) / count * (len(missing) - count)))
        cells = surface.GetNumberOfCells()
        say(f"frame {done + count}/{len(frames)}, time {time:.12g}: {cells} cells, {left} left")
    say(f"Wrote {series.index}")


def say(line: str) -> None:
    print(line, flush=True)


def run(arguments: argparse.Namespace) -> None:
    if not hasattr(simple, "LCSRidgeTracker"):
        simple.LoadPlugin(os.path.realpath(os.environ["RIDGELCS_PLUGIN"]))
    reader = open_reader(arguments.files, arguments.reader)
    tracker = simple.LCSRidgeTracker(Input=reader)
    if any(assignment.startswith("SamplingBounds=") for assignment in arguments.properties):
        tracker.UseInputBounds = 0
    assign(tracker, arguments.properties)

    settings = settings_of(tracker, arguments)
    times = snapshot_times(reader)
    if tracker.IntegrationTime == 0 and len(times) > 1:
        tracker.IntegrationTime = automatic_integration_time(tracker, times)
        say(f"IntegrationTime is {tracker.IntegrationTime:.12g}")
    frames = frame_times(tracker, times, arguments)
    track(tracker, frames, Series(arguments.output, settings, arguments.overwrite))


def main() -> None:
    # ParaView's stand-ins for these hold text back, and a job's log should show it at once.
    sys.stdout, sys.stderr = sys.__stdout__, sys.__stderr__
    try:
        run(parse_arguments())
    except (BatchError, OSError) as error:
        sys.exit(f"ridgelcs-batch: {error}")


if __name__ == "__main__":
    main()
