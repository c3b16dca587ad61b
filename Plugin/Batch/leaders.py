"""The first rank of each group writes its frames, and the first of all ranks lists them.

No group waits for another between frames, as frames differ in their cost. Each looks at its
messages then, and so a fault in one group stops the others after the frames that they are at."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from enum import Enum, auto
from typing import Any

from groups import Groups
from interrupts import uninterrupted
from messages import FAULTS
from record import Record
from series import Deputy, Series

Announce = Callable[[float, int], None]


class News(Enum):
    BEGUN = auto()  # The series has this job's record, and no frames of other settings.
    WRITTEN = auto()  # With the frame's time and its number of cells.
    ENDED = auto()  # A group's last message, with whether it has failed.


class Leader:
    """What a group does with its frames. All ranks construct it together, and only a group's first
    calls its methods."""

    def __init__(
        self, groups: Groups, series: Series, deputy: Deputy, record: Record, announce: Announce
    ) -> None:
        self._series, self._deputy, self._record, self._announce = series, deputy, record, announce
        self._is_first = groups.number == 0
        self._others = [number for number in range(groups.count) if number != groups.number]
        self._running = set(self._others)
        self._has_begun = groups.world.from_first(lambda: series.has_begun)
        self._is_stopping = False
        self._sends: list[Any] = []
        self._number = groups.number
        # Among the groups' first ranks, a rank's number is its group's.
        world = groups.world.communicator
        self._leaders: Any = world.Split(groups.own.is_first) if world else None

    def may_go_on(self) -> bool:
        # The first look may do no more than bring in what has come.
        while self._running and (self._leaders.iprobe() or self._leaders.iprobe()):
            self._receive()
        return not self._is_stopping

    def keep(self, time: float, output: Any) -> None:
        if self._is_first:
            with uninterrupted():
                self._series.add(time, output, self._record)
            self._announce(time, output.GetNumberOfCells())
            if not self._has_begun:
                self._has_begun = True
                self._send(self._others, News.BEGUN)
            return
        while not self._has_begun and 0 in self._running:
            self._receive()
        if self._has_begun:
            with uninterrupted():
                self._deputy.write(time, output, self._record)
            self._send([0], News.WRITTEN, time, output.GetNumberOfCells())

    @contextmanager
    def leading(self) -> Iterator[None]:
        """Ends once every group has."""
        try:
            yield
            # Listing a frame may yet fail, and the others must hear of that.
            while self._is_first and self._running and not self._is_stopping:
                self._receive()
        except FAULTS:
            self._end(has_failed=True)
            raise
        self._end(has_failed=False)

    def _end(self, has_failed: bool) -> None:
        self._send(self._others, News.ENDED, has_failed)
        while self._running:
            # A frame is left to list only after a fault, and that fault is the one to report.
            with suppress(*FAULTS):
                self._receive()
        for send in self._sends:
            send.wait()

    def _send(self, groups: list[int], news: News, *facts: Any) -> None:
        self._sends += [self._leaders.isend((self._number, news, facts), to) for to in groups]

    def _receive(self) -> None:
        sender, news, facts = self._leaders.recv()
        if news is News.BEGUN:
            self._has_begun = True
        elif news is News.WRITTEN:
            with uninterrupted():
                self._series.adopt(facts[0], self._record)
            self._announce(*facts)
        else:
            self._running.remove(sender)
            self._is_stopping |= facts[0]
