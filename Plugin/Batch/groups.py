"""Splits the ranks into groups, and shares the frames and the memory among them."""

import socket
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from messages import BatchError
from paraview import servermanager
from ranks import Ranks, as_global
from readers import require_readable
from record import describe_input


@dataclass(frozen=True)
class Groups:
    world: Ranks
    own: Ranks
    # Of the own group. The first rank is in group 0.
    number: int
    sizes: list[int]

    @property
    def count(self) -> int:
        return len(self.sizes)

    def run_of(self, frames: list[float]) -> list[float]:
        """Consecutive frames have most of their snapshots in common."""
        lengths = run_lengths(len(frames), self.sizes)
        start = sum(lengths[: self.number])
        return frames[start : start + lengths[self.number]]

    def require_same_files(self, files: list[Path]) -> None:
        """A rank that alone found fault with them would leave the others waiting in a reader."""
        with self.world.together():
            require_readable(files)
            mine = describe_input(files)
        for rank, theirs in enumerate(described := self.world.all_gather(mine)):
            if theirs != described[0]:
                raise BatchError(
                    f"Rank {rank} finds other sizes or dates than rank 0 for {files[0]} or the "
                    "files with it. With --groups, give all ranks the same files."
                )

    def share_memory(self, tracker: Any) -> None:
        """Left to itself, each group's filter would take half of what is free on a machine."""
        if self.count == 1:
            return
        host = socket.gethostname()
        neighbours = self.world.all_gather(host).count(host)
        if tracker.MemoryLimit == 0:
            tracker.MemoryLimit = max(available_megabytes() / neighbours / 2, 1)


@contextmanager
def in_groups(count: int) -> Iterator[Groups]:
    """Meanwhile, the global controller is that of this rank's group."""
    world = Ranks()
    if count > world.size:
        ranks = "is 1 rank" if world.size == 1 else f"are {world.size} ranks"
        raise BatchError(
            f"--groups is {count}, and there {ranks}. Each group needs one: lower --groups, or "
            "start more ranks with mpiexec or srun."
        )
    # A launcher gives each machine consecutive ranks.
    numbers = [rank * count // world.size for rank in range(world.size)]
    number, controller = numbers[world.rank], world.controller
    if count > 1:
        controller = controller.PartitionController(number, world.rank)
    with as_global(controller):
        yield Groups(world, Ranks(), number, list(Counter(numbers).values()))


def run_lengths(frames: int, sizes: list[int]) -> list[int]:
    """Each frame goes to the group that would be done with it first; of equals, to the idlest."""
    lengths = [0] * len(sizes)
    for _ in range(frames):
        claims = [((length + 1) / size, length) for length, size in zip(lengths, sizes)]
        lengths[claims.index(min(claims))] += 1
    return lengths


def available_megabytes() -> float:
    settings = servermanager.ProxyManager().NewProxy("ridgelcs", "FlowSettings")
    settings.UpdateVTKObjects()
    settings.UpdatePropertyInformation()
    return float(settings.GetProperty("AvailableMemory").GetElement(0))
