"""Ends the run tidily on Ctrl-C, or on the SIGTERM that a scheduler sends."""

import os
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, Optional

SIGNALS = (signal.SIGINT, signal.SIGTERM)


class Interrupts:
    """An exception could not pass through a running filter, so the handler ends the process."""

    def __init__(self, tidy: Callable[[], None]) -> None:
        self._tidy = tidy
        self._is_deferring = False
        self._pending: Optional[int] = None

    def __enter__(self) -> "Interrupts":
        self._before = {number: signal.signal(number, self._stop) for number in SIGNALS}
        return self

    def __exit__(self, *_: object) -> None:
        for number, handler in self._before.items():
            signal.signal(number, signal.SIG_DFL if handler is None else handler)

    @staticmethod
    def heed_during(proxy: Any) -> None:
        """Python handles a signal only while it runs, so let it run as the filter advances."""
        proxy.GetClientSideObject().AddObserver("ProgressEvent", lambda *_: None)

    @contextmanager
    def deferred(self) -> Iterator[None]:
        self._is_deferring = True
        try:
            yield
        finally:
            self._is_deferring = False
        if self._pending is not None:
            self._stop(self._pending, None)

    def _stop(self, number: int, _: object) -> None:
        if self._is_deferring:
            self._pending = number
            return
        try:
            self._tidy()
            name = signal.Signals(number).name
            sys.stderr.write(f"ridgelcs-batch: Stopped by {name}. Run it again to resume.\n")
            sys.stderr.flush()
        finally:
            signal.signal(number, signal.SIG_DFL)
            os.kill(os.getpid(), number)
            # The first process of a container does not die of a signal.
            os._exit(128 + number)
