"""Times RidgeLCS beside its peers and itself, and prints the tables of docs/performance.md.

Whatever is compared is run turn about in the same process or minute, and the fastest of a few
runs counts. The exit status is 1 if two answers that should agree do not.
"""

import argparse
import os
import tempfile
from pathlib import Path

import peers
import sections
from runner import Runner


def main():
    known = {section.__name__: section for section in peers.SECTIONS + sections.SECTIONS}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="the build folder")
    parser.add_argument("sections", nargs="*", help=f"some of: {' '.join(known)}")
    parser.add_argument("--threads", type=int, default=len(os.sched_getaffinity(0)))
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--plot", type=Path, help="where the timing plot goes")
    parser.add_argument("--baseline", type=Path, help="another RidgeLCS.so, to run meshes beside")
    options = parser.parse_intermixed_args()
    if unknown := set(options.sections) - set(known):
        parser.error(f"no such section: {', '.join(unknown)}")
    with tempfile.TemporaryDirectory() as scratch:
        runner = Runner(options, Path(scratch))
        for name in options.sections or known:
            known[name](runner)


if __name__ == "__main__":
    main()
