"""Sets up the reader and the filter, from the command line and from an earlier run's record."""

import argparse
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Optional

from choice import Choice, entries_in
from messages import BatchError, say
from properties import RESOURCES, assign, by_name, deciding_values, information_of
from readers import (
    choose_reader,
    open_reader,
    order_of_time,
    paraviews_choice,
    split_reader_words,
    suggested_properties,
)
from record import FORMAT, Record, describe_input
from series import Series
from windows import automatic_integration_time, has_window, integration_time_of, snapshot_times

# For each property that is younger than version 1.0, the value at which the tracker works as it did
# without it. A record that lacks the property stands for that value, whatever its default is.
VALUES_BEFORE_THEY_EXISTED: dict[str, str] = {
    "ClosedBoundaries": "0",
    "ComputeFlux": "0",
    "KeepBaffles": "0",
}


@dataclass(frozen=True)
class Job:
    tracker: Any  # Whichever filter makes the frames.
    times: list[float]
    record: Record


def new_job(arguments: argparse.Namespace, choice: Choice) -> Job:
    name, words = split_reader_words(arguments.reader, arguments.files[0])
    given = by_name(words)
    name = name or choose_reader(arguments.files[0], given)
    files = files_in_order(name, arguments.files, given)
    reader = open_reader(name, files, given)
    if suggested := suggested_properties(name, reader, given):
        assign(reader, suggested)
        reader.UpdatePipelineInformation()
        say(f"Reading with {name}: {spelled(suggested)}")

    tracker = choice.create(reader)
    assign(tracker, named_properties(arguments))
    values = deciding_values(tracker) | choice.entries()
    times = snapshot_times(reader)
    automatic = 0.0
    if needs_automatic_time(tracker, times):
        automatic = use_integration_time(tracker, automatic_integration_time(tracker, times))
    record = Record(FORMAT, describe_input(files), name, given | suggested, values, automatic)
    return Job(tracker, times, record)


def resumed_job(
    arguments: argparse.Namespace,
    choice: Choice,
    record: Record,
    frames: dict[float, Path],
    series: Series,
) -> Job:
    """What the command line does not name stays as the record has it."""
    require_same(entries_in(record), choice.entries(), series)
    reader = reopen_reader(arguments, record, series)
    tracker = choice.create(reader)
    defaults, named = deciding_values(tracker), named_properties(arguments)
    older = {key: text for key, text in VALUES_BEFORE_THEY_EXISTED.items() if key in defaults}
    # Older records of the probe hold what it reports, too.
    others = choice.entries().keys() | information_of(tracker)
    recorded = {key: text for key, text in record.properties.items() if key not in others}
    try:
        assign(tracker, older | recorded)
    except BatchError as error:
        raise series.refusal(f"settings that this version lacks ({error})") from error

    times, before = snapshot_times(reader), deciding_values(tracker)
    automatic: Optional[float] = None
    if needs_automatic_time(tracker, times):
        automatic = record.automatic_integration_time or integration_time_of(frames, tracker, times)
    assign(tracker, named)
    if automatic and f"{tracker.IntegrationTime:.12g}" == f"{automatic:.12g}":
        tracker.IntegrationTime = 0  # The user has named the time that the first run printed.
    require_same(before, deciding_values(tracker), series)

    kept = {
        key: text for key, text in before.items() if text != defaults.get(key) and key not in named
    }
    if kept:
        say(f"As in the earlier frames: {spelled(kept)}")
    if automatic:
        use_integration_time(tracker, automatic)
    return Job(tracker, times, record)


def shared_values(job: Job, arguments: argparse.Namespace) -> dict[str, str]:
    """All that makes another filter the same as the job's, with its automatic IntegrationTime."""
    named = by_name(arguments.properties)
    return deciding_values(job.tracker) | {name: named[name] for name in RESOURCES & named.keys()}


def joined_job(
    arguments: argparse.Namespace,
    choice: Choice,
    record: Record,
    values: dict[str, str],
    series: Series,
) -> Job:
    """The job that another group has set up."""
    reader = reopen_reader(arguments, record, series)
    tracker = choice.create(reader)
    assign(tracker, values)
    return Job(tracker, snapshot_times(reader), record)


def reopen_reader(arguments: argparse.Namespace, record: Record, series: Series) -> Any:
    named, words = split_reader_words(arguments.reader, arguments.files[0])
    name = record.reader or paraviews_choice(arguments.files[0])
    before = {f"the reader's {key}": text for key, text in record.reader_properties.items()}
    now = {f"the reader's {key}": text for key, text in by_name(words).items()}
    require_same(
        before | {"the reader": name}, before | now | {"the reader": named or name}, series
    )

    files = files_in_order(name, arguments.files, record.reader_properties)
    if files != arguments.files and record.input == describe_input(arguments.files):
        raise series.refusal("a wrong order of time, as their files were read in the shell's order")
    require_same({"the input": record.input}, {"the input": describe_input(files)}, series)
    return open_reader(name, files, record.reader_properties)


def files_in_order(reader: str, files: list[Path], properties: dict[str, str]) -> list[Path]:
    ordered = order_of_time(reader, files, properties)
    if ordered != files:
        names = [file.name for file in ordered]
        shown = names if len(names) < 6 else [*names[:3], "...", names[-1]]
        say(f"Reading the files in the order of their numbers: {', '.join(shown)}")
    return ordered


def named_properties(arguments: argparse.Namespace) -> dict[str, str]:
    named = by_name(arguments.properties)
    return {"UseInputBounds": "0"} | named if "SamplingBounds" in named else named


def require_same(before: dict[str, str], now: dict[str, str], series: Series) -> None:
    changes = [
        f"{name} was {before.get(name, 'not set')} and is {now.get(name, 'not set')}"
        for name in sorted({*before, *now})
        if before.get(name) != now.get(name)
    ]
    if changes:
        raise series.refusal(f"other settings: {'; '.join(changes)}")


def needs_automatic_time(tracker: Any, times: list[float]) -> bool:
    return has_window(tracker) and bool(tracker.IntegrationTime == 0) and len(times) > 1


def use_integration_time(tracker: Any, duration: float) -> float:
    tracker.IntegrationTime = duration
    say(f"IntegrationTime is {duration:.12g}")
    return duration


def spelled(values: dict[str, str]) -> str:
    return " ".join(f"{name}={text}" for name, text in values.items())
