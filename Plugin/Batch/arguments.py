"""The command line."""

import argparse
import os
from collections.abc import Sequence
from pathlib import Path

from products import FRAME_SUFFIXES, PRODUCTS

DESCRIPTION = """\
Tracks Lagrangian coherent structures through a time series, into a .pvd series of surfaces or
GeoJSON curves. With an output that ends in .nc, it writes the dense FTLE field as CF NetCDF.
--filter runs any other of the plugin's filters that advect."""

EPILOG = """\
NAME is a property as pvpython spells it. Commas separate a property's values.

example:
  ridgelcs-batch flow.pvd -o lcs.pvd IntegrationTime=15 Direction=Both Periodic=1,0,0

Run the same command again to resume. For MPI, put mpiexec or srun in front of it."""


def parse_arguments(words: Sequence[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="ridgelcs-batch",
        usage="%(prog)s FILE... -o OUTPUT [options] [NAME=VALUE...]",
        description=DESCRIPTION,
        epilog=EPILOG,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add(
        "words",
        nargs="+",
        metavar="FILE, NAME=VALUE",
        help="any file that ParaView reads, or a series of files in order of time; "
        "and properties of the filter",
    )
    add(
        "-o",
        "--output",
        type=Path,
        required=True,
        help="the .pvd, .geojson or .nc; frames go to a folder beside it",
    )
    add(
        "--filter",
        choices=FRAME_SUFFIXES,
        metavar="NAME",
        help=f"one of {', '.join(FRAME_SUFFIXES)} (default: the first, or the second for a .nc)",
    )
    add(
        "--seeds",
        type=Path,
        metavar="FILE",
        help="any file that ParaView reads, as the Seeds of LagrangianProbe or MaterialSurface",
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
        metavar="READER, NAME=VALUE",
        help="the reader to use, such as PIVReader, or a property of it; may be repeated",
    )
    add(
        "--groups",
        type=int,
        default=1,
        metavar="N",
        help="split the MPI ranks into N groups, each of which takes a run of the frames",
    )
    add("--overwrite", action="store_true", help="discard the frames of an earlier run")

    arguments = parser.parse_intermixed_args(words)
    words = arguments.words
    arguments.properties = [word for word in words if "=" in word and not os.path.exists(word)]
    arguments.files = [Path(word).absolute() for word in words if word not in arguments.properties]
    if not arguments.files:
        parser.error("name a file to read")
    if arguments.output.suffix not in PRODUCTS:
        parser.error(f"--output is {arguments.output}, and must end in {' or '.join(PRODUCTS)}")
    arguments.index = PRODUCTS[arguments.output.suffix].index_of(arguments.output)
    if not arguments.output.name.isprintable():
        parser.error(f"--output is {arguments.output.name!a}, a name that a .pvd cannot hold")
    arguments.sources = [*arguments.files, *([arguments.seeds] if arguments.seeds else [])]
    for written in (arguments.output, arguments.index):
        if os.path.realpath(written) in map(os.path.realpath, arguments.sources):
            parser.error(f"--output is {arguments.output}, and {written} is the input")
    if arguments.every < 1:
        parser.error(f"--every is {arguments.every}, and must be 1 or more")
    if arguments.groups < 1:
        parser.error(f"--groups is {arguments.groups}, and must be 1 or more")
    return arguments
