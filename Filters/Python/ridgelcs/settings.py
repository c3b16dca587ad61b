"""Passes a function's options on to its VTK object."""

import difflib
import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal, get_args, get_origin, get_type_hints

from vtkmodules.vtkCommonCore import vtkDataArraySelection
from vtkmodules.vtkCommonDataModel import vtkDataObject

from .vtk.vtkRidgeLCSFilters import vtkLCSFlowSettings

GROUPS = ("GetFlowSettings", "GetGridSettings", "GetTrackingSettings")


def configure(algorithm: Any, known: type, options: Mapping[str, object]) -> None:
    """The options must be among those of the TypedDict `known`."""
    types = get_type_hints(known)
    for name, value in options.items():
        if name not in types:
            alike = difflib.get_close_matches(name.lower(), types, n=1)
            hint = f"Did you mean {alike[0]}?" if alike else f"There are {', '.join(types)}."
            raise TypeError(f"There is no option {name}. {hint}")
        if get_origin(types[name]) is Literal:
            value = number_of(name, value, get_args(types[name]))
        try:
            set_option(
                algorithm, name, os.fspath(value) if isinstance(value, os.PathLike) else value
            )
        except (TypeError, OverflowError):
            raise TypeError(
                f"{name} cannot be {value!r}. It takes {wanted(name, types[name])}."
            ) from None


def wanted(name: str, hint: object) -> str:
    if name == "velocity":
        return "an array's name, or a name for each of two or three components"
    if get_origin(hint) is Sequence:
        count = {"valid_range": "two", "sampling_bounds": "four or six"}.get(name, "three")
        return "a list of names" if get_args(hint) == (str,) else f"{count} numbers"
    words: dict[object, str] = {str: "text", bool: "True or False", int: "a whole number"}
    return words.get(hint, "a number")


def number_of(name: str, value: object, choices: tuple[str, ...]) -> int:
    for number, choice in enumerate(choices):
        if choice.lower() == str(value).lower():
            return number
    raise ValueError(f"{name} cannot be {value!r}. Choose from {', '.join(choices)}.")


def set_option(algorithm: Any, name: str, value: Any) -> None:
    if name == "velocity":
        choose_velocity(algorithm, listed(value))
    elif name in ("mask_array", "scalars"):
        choose_array(algorithm, vtkLCSFlowSettings.MASK if name == "mask_array" else 0, value)
    elif name == "arrays":
        select(algorithm.GetArraySelection(), name, listed(value))
    elif name == "variables":
        for variable in listed(value):
            algorithm.GetVariableSelection().EnableArray(variable)
    else:
        setter = "Set" + name.title().replace("_", "")
        groups = [getattr(algorithm, group)() for group in GROUPS if hasattr(algorithm, group)]
        owner = next(owner for owner in (algorithm, *groups) if hasattr(owner, setter))
        getattr(owner, setter)(value)
        if name == "sampling_bounds":
            owner.SetUseInputBounds(False)


def listed(names: str | Iterable[str]) -> list[str]:
    return [names] if isinstance(names, str) else list(names)


def choose_array(algorithm: Any, index: int, name: str) -> None:
    if not isinstance(name, str):
        raise TypeError(name)
    first_tried = vtkDataObject.FIELD_ASSOCIATION_POINTS
    algorithm.SetInputArrayToProcess(index, 0, 0, first_tried, name)


def choose_velocity(algorithm: Any, names: list[str]) -> None:
    if not 1 <= len(names) <= 3:
        raise TypeError(names)
    if len(names) == 1:
        algorithm.GetFlowSettings().SetVelocityFrom(vtkLCSFlowSettings.VECTOR)
        choose_array(algorithm, vtkLCSFlowSettings.VELOCITY, names[0])
    else:
        algorithm.GetFlowSettings().SetVelocityFrom(vtkLCSFlowSettings.COMPONENTS)
        for axis, name in enumerate([*names, "None"][:3]):
            choose_array(algorithm, vtkLCSFlowSettings.VELOCITY_X + axis, name)


def select(selection: vtkDataArraySelection, option: str, names: list[str]) -> None:
    known = [selection.GetArrayName(index) for index in range(selection.GetNumberOfArrays())]
    chosen = [number_of(option, name, tuple(known)) for name in names]
    for index, name in enumerate(known):
        selection.SetArraySetting(name, index in chosen)
