"""Chooses a reader for the files, and opens them in their order of time."""

from collections import Counter
from pathlib import Path
from typing import Any

from defaults import take_domain_defaults
from messages import BatchError
from order import natural_order
from paraview import make_name_valid, servermanager, simple
from properties import assign
from windows import snapshot_times

# Each puts its files in order by itself.
OURS = ("NetCDFFlowReader", "PIVReader")
NETCDF = "NetCDFReader"
# It claims every NetCDF file, and can read one only with a second file that a property names.
CAM = "NetCDFCAMreader"


def prototypes(file: Any = None) -> dict[str, Any]:
    """The readers that claim the file, or else all of them, by their names in pvpython."""
    factory, session = reader_factory(), servermanager.ActiveConnection.Session
    found = factory.GetReaders(session) if file is None else factory.GetReaders(str(file), session)
    # Each has a group, a name and a label.
    words = [found.GetString(number) for number in range(found.GetLength())]
    manager = servermanager.ProxyManager()
    proxies = map(manager.GetPrototypeProxy, words[::3], words[1::3])
    return {make_name_valid(proxy.GetXMLLabel()): proxy for proxy in proxies}


def reader_factory() -> Any:
    factory = servermanager.vtkSMProxyManager.GetProxyManager().GetReaderFactory()
    if not factory.GetNumberOfRegisteredPrototypes():
        factory.UpdateAvailableReaders()
    return factory


def require_readable(files: list[Path]) -> None:
    for file in files:
        if not file.exists():
            raise BatchError(f"There is no file {file}.")
        if file.is_file():
            file.open("rb").close()


def split_reader_words(words: list[str], file: Path) -> tuple[str, list[str]]:
    """The reader that --reader names, if any, and the words that are left to set its properties."""
    bare = [word for word in words if "=" not in word]
    known = {name.lower(): name for name in prototypes()} if bare else {}
    named = [word for word in bare if word.lower() in known]
    for word in bare:
        if word not in named and not any(has(each, word) for each in prototypes(file).values()):
            raise BatchError(f"There is no reader {word}. {offer(file)}")
    return known[named[-1].lower()] if named else "", [word for word in words if word not in named]


def has(prototype: Any, name: str) -> bool:
    """pvpython names a property after its label."""
    iterator = servermanager.PropertyIterator(prototype)
    return any(
        name in (iterator.GetKey(), make_name_valid(each.GetXMLLabel() or "")) for each in iterator
    )


def offer(file: Path) -> str:
    claiming = ", ".join(prototypes(file))
    if not claiming:
        return f"No reader claims {file.name}. If one can read it, name that with --reader."
    return f"The readers that claim {file.name} are {claiming}. Name one with --reader."


def paraviews_choice(file: Path) -> str:
    for name in prototypes(file):
        return name
    raise BatchError(f"ParaView cannot read {file}. {offer(file)}")


def choose_reader(file: Path, properties: dict[str, str]) -> str:
    """Ours, if one claims the file and has the properties. Else ParaView's choice, except for
    NetCDF, where that is CAM whatever the file holds."""
    claiming = prototypes(file)
    for name in OURS:
        if name in claiming and all(has(claiming[name], each) for each in properties):
            return name
    first = paraviews_choice(file)
    if first != CAM:
        return first
    if "ConnectivityFileName" in properties:
        return CAM
    del claiming[CAM]
    fitting = [
        name for name, reader in claiming.items() if all(has(reader, each) for each in properties)
    ] or list(claiming)
    if len(fitting) != 1:
        raise BatchError(f"Cannot tell which reader suits {file}. {offer(file)}")
    return fitting[0]


def create_reader(name: str, files: list[Path]) -> Any:
    prototype = prototypes().get(name)
    if prototype is None:
        raise BatchError(f"There is no reader {name}. {offer(files[0])}")
    key = servermanager.vtkSMCoreUtilities.GetFileNameProperty(prototype)
    target = prototype.GetProperty(key)
    if len(files) > 1 and not target.GetRepeatable():
        raise BatchError(f"{name} reads one file, and was given {len(files)}.")
    try:
        reader = getattr(simple, name)(**{key: [str(file) for file in files]})
    except (RuntimeError, AttributeError) as error:
        raise BatchError(f"{name} cannot read {files[0]}.") from error
    take_domain_defaults(reader, [key])
    return reader


def order_of_time(name: str, files: list[Path], properties: dict[str, str]) -> list[Path]:
    """Files that state their times are sorted by the reader, in whatever order they come."""
    ordered = natural_order(files)
    if name in OURS or ordered == files:
        return files
    last = open_reader(name, ordered[-1:], properties)
    states_time = any(snapshot_times(last))
    simple.Delete(last)
    return files if states_time else ordered


def open_reader(name: str, files: list[Path], properties: dict[str, str]) -> Any:
    reader = create_reader(name, files)
    assign(reader, properties)
    reader.UpdatePipelineInformation()
    return reader


def suggested_properties(name: str, reader: Any, given: dict[str, str]) -> dict[str, str]:
    """Left alone, the NetCDF reader loads any one grid's variables, and bends them on a sphere."""
    if name != NETCDF:
        return {}
    suggested = {"SphericalCoordinates": "0", "ReplaceFillValueWithNan": "1"}
    if "Dimensions" not in given:
        suggested["Dimensions"] = velocity_dimensions(reader)
    return {key: text for key, text in suggested.items() if key not in given}


def velocity_dimensions(reader: Any) -> str:
    """Velocity needs two variables or more, on two dimensions or more."""
    counts = Counter(reader.GetProperty("VariableDimensionInfo")[:])
    fitting = [grid for grid, count in counts.items() if count > 1 and "," in grid]
    if len(fitting) == 1:
        return str(fitting[0])
    if not counts:
        raise BatchError(f"{NETCDF} finds no variables in {reader.FileName[0]}.")
    names = reader.GetProperty("VariableArrayInfo")[:]
    grids = list(zip(names, reader.GetProperty("VariableDimensionInfo")[:]))
    choices = "; ".join(
        f"{grid} has {', '.join(name for name, own in grids if own == grid)}"
        for grid in fitting or counts
    )
    raise BatchError(
        f"Cannot tell which dimensions hold the velocity: {choices}. "
        f'Name them, as in --reader "Dimensions={(fitting or list(counts))[0]}".'
    )
