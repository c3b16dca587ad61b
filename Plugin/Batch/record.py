"""settings.json: all that the frames depend on, as far as it is known without reading the input."""

import ast
import hashlib
import json
import os
import re
from dataclasses import asdict, dataclass, fields
from pathlib import Path
from typing import Any, Optional

from files import MARK, digest_of, is_plain_file, not_ours, text_of, write_whole
from messages import BatchError
from properties import by_name

FORMAT = 2
INPUT = re.compile(r".+ \(names, sizes and dates: [0-9a-f]{12}\)", re.DOTALL)


@dataclass(frozen=True)
class Record:
    format: int
    input: str
    # Format 1 names no reader: it was ParaView's choice.
    reader: str
    reader_properties: dict[str, str]
    properties: dict[str, str]
    # What an IntegrationTime of 0 came to, or 0. Format 1 does not say.
    automatic_integration_time: float

    @property
    def digest(self) -> str:
        """Frames carry this, so the formula holds for good for formats 1 and 2."""
        facts = [self.input, self.reader, self.reader_properties, self.properties]
        text = json.dumps([*facts, float(self.automatic_integration_time)], sort_keys=True)
        return digest_of(text.encode())


def describe_input(files: list[Path]) -> str:
    stamps = [(str(file), file.stat().st_size, file.stat().st_mtime_ns) for file in files]
    digest = hashlib.sha256(repr(stamps).encode()).hexdigest()[:12]
    return f"{files[0]} (names, sizes and dates: {digest})"


def first_file_of(description: str) -> Path:
    return Path(description.rpartition(" (names, sizes and dates: ")[0])


def write_record(path: Path, record: Record) -> None:
    write_whole(path, json.dumps({"about": MARK, **asdict(record)}, indent=1).encode(), b"\n")


def read_record(path: Path) -> Optional[Record]:
    """None if there is no such file."""
    if not os.path.lexists(path):
        return None
    try:
        entries = json.loads(text_of(path)) if is_plain_file(path) else None
        record = parse_entries(path, entries) if isinstance(entries, dict) else None
    except (ValueError, SyntaxError, RecursionError):
        record = None
    if record is None:
        raise not_ours(path, "a record of settings")
    return record


def parse_entries(path: Path, entries: dict[str, Any]) -> Optional[Record]:
    is_marked = entries.pop("about", None) == MARK
    number = entries.get("format")
    if (is_marked or "the input" in entries) and isinstance(number, int) and number > FORMAT:
        raise BatchError(
            f"{path} has format {number}, and this version of RidgeLCS knows formats up to "
            f"{FORMAT}. Use the newer version that wrote it, or choose another --output."
        )
    return from_format_2(entries) if is_marked else from_format_1(entries)


def are_texts(values: Any) -> bool:
    return all(isinstance(value, str) for value in values)


def from_format_2(entries: dict[str, Any]) -> Optional[Record]:
    if set(entries) != {field.name for field in fields(Record)}:
        return None
    record = Record(**entries)
    tables = [record.reader_properties, record.properties]
    is_sound = (
        record.format == 2
        and are_texts([record.input, record.reader])
        and all(isinstance(table, dict) and are_texts(table.values()) for table in tables)
        and isinstance(record.automatic_integration_time, (int, float))
    )
    return record if is_sound else None


def from_format_1(entries: dict[str, Any]) -> Optional[Record]:
    source, assignments = entries.pop("the input", None), entries.pop("--reader", None)
    is_sound = (
        isinstance(source, str)
        and INPUT.fullmatch(source)
        and isinstance(assignments, list)
        and are_texts([*assignments, *entries.values()])
        and "IntegrationTime" in entries
    )
    if not is_sound:
        return None
    properties = {name: from_python(text) for name, text in entries.items()}
    return Record(1, source, "", by_name(assignments), properties, 0.0)


def from_python(text: str) -> str:
    """Format 1 has values as Python prints them. Some, such as inf, are not literals."""
    value = ast.parse(text, mode="eval").body
    items = value.elts if isinstance(value, ast.List) else [value]
    return ",".join(
        str(item.value) if isinstance(item, ast.Constant) else ast.unparse(item) for item in items
    )
