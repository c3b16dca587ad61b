"""The ridgelcs-batch command: runs a filter through a time series, a frame at a time."""

import argparse
import io
import math
import os
import signal
import sys
import traceback
from contextlib import closing, nullcontext
from datetime import timedelta
from pathlib import Path
from time import monotonic
from typing import Union

from arguments import parse_arguments
from choice import Choice, choose
from export import export, require_our_export
from gather import Gatherer
from groups import Groups, in_groups
from interrupts import uninterrupted
from job import Job, joined_job, new_job, resumed_job, shared_values
from leaders import Leader
from messages import FAULTS, say
from paraview import simple
from ranks import Ranks, as_global
from record import read_record
from series import Series, record_file_of
from vtkmodules.vtkParallelCore import vtkDummyController
from windows import frame_times


class Progress:
    def __init__(self, done: int, missing: int) -> None:
        self._done, self._missing, self._count, self._began = done, missing, 0, monotonic()

    def announce(self, time: float, cells: int) -> None:
        self._count += 1
        seconds = (monotonic() - self._began) / self._count * (self._missing - self._count)
        place = f"{self._done + self._count}/{self._done + self._missing}"
        left = timedelta(seconds=math.ceil(seconds))
        say(f"frame {place}, time {time:.12g}: {cells} cells, {left} left")


def set_up(
    series: Series, choice: Choice, arguments: argparse.Namespace, groups: Groups
) -> tuple[Job, bool]:
    """The first group settles all that is automatic, and the others take it from there. Also
    tells whether the job resumes."""
    world = groups.world
    earlier = None if arguments.overwrite else world.from_first(series.earlier_record)
    kept = world.from_first(series.whole_frames)
    with world.together():
        if groups.number == 0 and earlier:
            job = resumed_job(arguments, choice, earlier, kept, series)
        elif groups.number == 0:
            job = new_job(arguments, choice)
    record, values = world.from_first(lambda: (job.record, shared_values(job, arguments)))
    with world.together():
        if groups.number > 0:
            job = joined_job(arguments, choice, record, values, series)
    groups.share_memory(job.tracker)
    return job, earlier is not None


def plan(
    job: Job, resumes: bool, series: Series, arguments: argparse.Namespace
) -> tuple[list[float], int]:
    """The frames that are missing, and the number of those that are not."""
    frames = frame_times(job.tracker, job.times, arguments)
    series.require_room(frames, arguments.sources)
    if resumes:
        with uninterrupted():
            series.resume()
    kept = series.whole_frames() if resumes else {}
    missing = [time for time in frames if time not in kept]
    done = len(frames) - len(missing)
    count = "1 frame" if len(frames) == 1 else f"{len(frames)} frames"
    say(f"{count} from time {frames[0]:.12g} to {frames[-1]:.12g}; {done} done before")
    return missing, done


def track(job: Job, times: list[float], leader: Leader, groups: Groups) -> None:
    gatherer, group = Gatherer(job.tracker), groups.own
    if groups.count > 1:
        gatherer.hold_back_errors()
    with groups.world.together(), leader.leading() if group.is_first else nullcontext():
        for time in times:
            if not group.from_first(leader.may_go_on):
                break
            gatherer.update(time)
            with group.together():
                if group.is_first:
                    leader.keep(time, gatherer.output())


def complete(series: Series, choice: Choice, arguments: argparse.Namespace, groups: Groups) -> None:
    world = groups.world
    deputy = world.from_first(series.deputy)
    with world.together():
        if not world.is_first:
            deputy.require_same_folder()
    job, resumes = set_up(series, choice, arguments, groups)
    missing, done = world.from_first(plan, job, resumes, series, arguments)
    leader = Leader(groups, series, deputy, job.record, Progress(done, len(missing)).announce)
    track(job, groups.run_of(missing), leader, groups)
    say(f"Wrote {series.index}" if missing else f"{series.index} is complete")


def join(output: Path, series: Series, writer: str, groups: Groups) -> None:
    # The other ranks that run the script are only waiting.
    alone = as_global(vtkDummyController()) if groups.world.size > 1 else nullcontext()
    with alone, uninterrupted():
        export(output, series, writer)
    say(f"Wrote {output}")


def run_in(groups: Groups, arguments: argparse.Namespace) -> None:
    """Only the first rank opens the series."""
    world = groups.world
    groups.require_same_files(arguments.files)
    record_file = record_file_of(arguments.index)
    recorded = None if arguments.overwrite else world.from_first(read_record, record_file)
    choice = world.from_first(choose, arguments, recorded)
    if choice.seeds:
        groups.require_same_files([choice.seeds])
    product = choice.product
    with closing(Series(arguments.index, product.frame_suffix)) as series:
        if product.writer:
            world.from_first(require_our_export, arguments.output, series)
        world.from_first(series.open)
        complete(series, choice, arguments, groups)
        if product.writer:
            world.from_first(join, arguments.output, series, product.writer, groups)


def run(words: list[str]) -> None:
    arguments = Ranks().from_first(parse_arguments, words)
    if not hasattr(simple, "LCSRidgeTracker"):
        simple.LoadPlugin(os.path.realpath(os.environ["RIDGELCS_PLUGIN"]), ns=vars(simple))
    with in_groups(arguments.groups) as groups:
        run_in(groups, arguments)


def end(world: Ranks, outcome: Union[str, int, None]) -> None:
    """As sys.exit. That would leave the ranks that ParaView drives waiting, to be killed, and each
    would print its stack. After an exception, ParaView ends them in order, with status 1."""
    if world.size == world.controller.GetNumberOfProcesses() or not isinstance(outcome, str):
        sys.exit(outcome)
    print(outcome, file=sys.stderr)
    sys.excepthook = lambda *_: None
    raise RuntimeError(outcome)


def main() -> None:
    world = Ranks()
    # ParaView's stand-ins for these hold text back, and a job's log should show it at once.
    sys.stdout, sys.stderr = sys.__stdout__, sys.__stderr__
    if not world.is_first:
        sys.stdout = io.StringIO()  # The first rank speaks for all.
    # A limit on the size of files is then an error, as a full disk is.
    signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    # Python would hold Ctrl-C back until the frame is done, and then print a traceback.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    # ParaView would print its stack, on every rank, when a scheduler ends the job.
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    try:
        run(sys.argv[1:])
    except (*FAULTS, SystemExit) as fault:
        # All ranks have it. If another ended with it, the launcher might kill the first too soon.
        if world.is_first:
            end(world, fault.code if isinstance(fault, SystemExit) else f"ridgelcs-batch: {fault}")
    except Exception:
        if not world.communicator:
            raise
        # The other ranks know nothing of it, and would wait for ever.
        traceback.print_exc()
        world.communicator.Abort(1)


if __name__ == "__main__":
    main()
