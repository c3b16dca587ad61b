"""A proxy's properties, to and from the text that the command line gives them."""

import difflib
from typing import Any

from messages import BatchError
from paraview import servermanager

# The surfaces do not depend on these, so a run may resume with others.
RESOURCES = {"Threads", "MemoryLimit", "ScratchFolder", "Distribution"}
INPUTS = {"Input", "Seeds"}


def by_name(assignments: list[str]) -> dict[str, str]:
    """Of several values for one name, the last counts."""
    return dict(assignment.partition("=")[::2] for assignment in assignments)


def parse_value(proxy: Any, name: str, text: str) -> Any:
    target = proxy.GetProperty(name)
    words = text.split(",")
    if isinstance(target, servermanager.ArraySelectionProperty):
        if words[0] in ("POINTS", "CELLS"):
            return text.split(",", 1)
        proxy.Input.UpdatePipeline()
        points, cells = proxy.Input.PointData.keys(), proxy.Input.CellData.keys()
        return ["CELLS" if text in cells and text not in points else "POINTS", text]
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


def deciding_values(tracker: Any) -> dict[str, str]:
    """The properties that the frames depend on, as `assign` takes them."""
    unused = {"SamplingBounds"} if getattr(tracker, "UseInputBounds", 0) else set()
    names = set(tracker.ListProperties()) - RESOURCES - unused - INPUTS
    return {name: ",".join(map(str, tracker.GetProperty(name)[:])) for name in sorted(names)}
