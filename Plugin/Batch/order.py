"""Puts numbered files that a shell has sorted as text into the order of their numbers."""

import locale
import re
from collections.abc import Sequence
from contextlib import suppress
from decimal import Decimal
from itertools import groupby
from pathlib import Path

NUMBER = re.compile(r"-?[0-9]+(?:\.[0-9]+)?(?:[eE][-+][0-9]{1,3})?")


def natural_order(files: list[Path]) -> list[Path]:
    """An order that no shell gives is the user's own, and stays."""
    ordered: list[Path] = []
    for _, alike in groupby(files, lambda file: NUMBER.sub("#", str(file))):
        run = list(alike)
        if is_sorted_as_text(run):
            ordered += by_number(run)
            continue
        # A pattern for each folder, such as run2/f*.vti run1/f*.vti.
        for _, neighbours in groupby(run, lambda file: file.parent):
            part = list(neighbours)
            ordered += by_number(part) if is_sorted_as_text(part) else part
    return ordered


def is_sorted_as_text(files: list[Path]) -> bool:
    """By bytes, by the user's locale, or as the many locales that pass over punctuation do."""
    names = [str(file) for file in files]
    keys = [names, [re.sub(r"[\W_]", "", name) for name in names]]
    with suppress(locale.Error, ValueError):
        before = locale.setlocale(locale.LC_COLLATE)
        locale.setlocale(locale.LC_COLLATE, "")
        try:
            keys.append([locale.strxfrm(name) for name in names])
        finally:
            locale.setlocale(locale.LC_COLLATE, before)
    return any(key == sorted(key) for key in keys)


def by_number(files: list[Path]) -> list[Path]:
    """The names differ only in their numbers."""
    columns = zip(*(NUMBER.findall(str(file)) for file in files))
    keys = dict(zip(files, zip(*map(values_of, columns))))
    return sorted(files, key=lambda file: keys.get(file, ()))


def values_of(numbers: Sequence[str]) -> list[tuple[Decimal, ...]]:
    """What the numbers at one place in all the names stand for."""
    if all(number.startswith("-") for number in numbers):
        numbers = [number[1:] for number in numbers]  # A hyphen, as in f-10.vti.
    if count_after_the_point(numbers):
        return [tuple(map(Decimal, number.split("."))) for number in numbers]
    return [(Decimal(number),) for number in numbers]


def count_after_the_point(numbers: Sequence[str]) -> bool:
    """As in run2.9 and run2.10: fractions are either padded alike or not padded at all."""
    tails = [number.partition(".")[2] for number in numbers]
    return (
        all(tail.isdigit() for tail in tails)
        and len(set(map(len, tails))) > 1
        and any(len(tail) > 1 and tail.endswith("0") for tail in tails)
    )
