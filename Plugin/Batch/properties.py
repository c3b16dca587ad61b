"""A proxy's properties, to and from the text that the command line gives them."""

import difflib
from typing import Any

from messages import BatchError
from paraview import servermanager
from ranks import Ranks

# The frames do not depend on these, so a run may resume with others.
RESOURCES = {"Threads", "MemoryLimit", "ScratchFolder", "Distribution"}
INPUTS = {"Input", "Seeds"}


def by_name(assignments: list[str]) -> dict[str, str]:
    """Of several values for one name, the last counts."""
    return dict(assignment.partition("=")[::2] for assignment in assignments)


def association_of(array: str, source: Any) -> str:
    source.UpdatePipeline()
    points, cells = source.PointData.keys(), source.CellData.keys()
    # A rank that runs the script sees only its own piece, which may be empty.
    on_points, on_cells = map(any, zip(*Ranks().all_gather((array in points, array in cells))))
    return "CELLS" if on_cells and not on_points else "POINTS"


def parse_value(proxy: Any, name: str, text: str) -> Any:
    target = proxy.GetProperty(name)
    words = text.split(",")
    if isinstance(target, servermanager.ArraySelectionProperty):
        if words[0] in ("POINTS", "CELLS"):
            return text.split(",", 1)
        return [association_of(text, proxy.Input), text]
    if isinstance(target, servermanager.EnumerationProperty):
        if text not in target.Available:
            raise ValueError(f"use one of {', '.join(target.Available)}")
        return text
    if not isinstance(target, servermanager.VectorProperty):
        raise ValueError("it is not a number or a word")
    repeats = target.SMProperty.GetRepeatable()
    if target.SMProperty.IsA("vtkSMStringVectorProperty"):
        return words if repeats else text
    if not repeats and len(words) != len(target):
        raise ValueError(f"give {len(target)} value(s)")
    number = int if target.SMProperty.IsA("vtkSMIntVectorProperty") else float
    return [number(word) for word in words]


def assign(proxy: Any, values: dict[str, str]) -> None:
    names = [name for name in proxy.ListProperties() if name not in INPUTS]
    for name, text in values.items():
        if name not in names:
            choices = ", ".join(difflib.get_close_matches(name, names) or names)
            raise BatchError(f"{proxy.GetXMLLabel()} has no property {name}. Try {choices}.")
        try:
            setattr(proxy, name, parse_value(proxy, name, text))
        except (ValueError, TypeError, OverflowError, RuntimeError) as error:
            raise BatchError(f"Cannot take {name}={text}: {str(error).rstrip('.')}.") from error


def information_of(proxy: Any) -> set[str]:
    """The properties that only report, and cannot be set."""
    return {
        n for n in proxy.ListProperties() if proxy.GetProperty(n).SMProperty.GetInformationOnly()
    }


def deciding_values(tracker: Any) -> dict[str, str]:
    """The properties that the frames depend on, as `assign` takes them."""
    unused = {"SamplingBounds"} if getattr(tracker, "UseInputBounds", 0) else set()
    names = set(tracker.ListProperties()) - RESOURCES - unused - INPUTS - information_of(tracker)
    return {name: ",".join(map(str, tracker.GetProperty(name)[:])) for name in sorted(names)}
