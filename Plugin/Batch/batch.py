"""Tracks Lagrangian coherent structures through a time series, into a .pvd series of surfaces."""

import argparse
import math
import os
import signal
import sys
from contextlib import closing
from datetime import timedelta
from time import monotonic

from arguments import parse_arguments
from choice import Choice, choose
from export import export, require_our_export
from gather import Gatherer
from interrupts import uninterrupted
from job import Job, new_job, resumed_job
from messages import BatchError, say
from paraview import simple
from readers import require_readable
from record import read_record
from series import Series, record_file_of
from windows import frame_times


def track(job: Job, missing: list[float], done: int, series: Series) -> None:
    gatherer = Gatherer(job.tracker)
    began, total = monotonic(), done + len(missing)
    for count, time in enumerate(missing, 1):
        output = gatherer.output_at(time)
        with uninterrupted():
            series.add(time, output, job.record)
        left = timedelta(seconds=math.ceil((monotonic() - began) / count * (len(missing) - count)))
        cells = output.GetNumberOfCells()
        say(f"frame {done + count}/{total}, time {time:.12g}: {cells} cells, {left} left")


def complete(series: Series, choice: Choice, arguments: argparse.Namespace) -> None:
    earlier = None if arguments.overwrite else series.earlier_record()
    job = resumed_job(arguments, choice, earlier, series) if earlier else new_job(arguments, choice)
    frames = frame_times(job.tracker, job.times, arguments)
    series.require_room(frames, arguments.sources)
    if earlier:
        with uninterrupted():
            series.resume()
    kept = series.whole_frames() if earlier else {}
    missing = [time for time in frames if time not in kept]
    done = len(frames) - len(missing)
    count = "1 frame" if len(frames) == 1 else f"{len(frames)} frames"
    say(f"{count} from time {frames[0]:.12g} to {frames[-1]:.12g}; {done} done before")
    track(job, missing, done, series)
    say(f"Wrote {series.index}" if missing else f"{series.index} is complete")


def run(words: list[str]) -> None:
    arguments = parse_arguments(words)
    if not hasattr(simple, "LCSRidgeTracker"):
        simple.LoadPlugin(os.path.realpath(os.environ["RIDGELCS_PLUGIN"]), ns=vars(simple))
    require_readable(arguments.files)
    recorded = None if arguments.overwrite else read_record(record_file_of(arguments.index))
    choice = choose(arguments, recorded)
    product = choice.product
    with closing(Series(arguments.index, product.frame_suffix)) as series:
        if product.writer:
            require_our_export(arguments.output, series)
        series.open()
        complete(series, choice, arguments)
        if product.writer:
            with uninterrupted():
                export(arguments.output, series, product.writer)
            say(f"Wrote {arguments.output}")


def main() -> None:
    # ParaView's stand-ins for these hold text back, and a job's log should show it at once.
    sys.stdout, sys.stderr = sys.__stdout__, sys.__stderr__
    # A limit on the size of files is then an error, as a full disk is.
    signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    # Python would hold Ctrl-C back until the frame is done, and then print a traceback.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    try:
        run(sys.argv[1:])
    except (BatchError, OSError) as error:
        sys.exit(f"ridgelcs-batch: {error}")


if __name__ == "__main__":
    main()
