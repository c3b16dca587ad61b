"""Runs a VTK algorithm as Python would: with exceptions, warnings, a progress bar and Ctrl-C."""

import signal
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from tqdm import tqdm
from vtkmodules.vtkCommonCore import VTK_STRING

Progress = bool | Callable[[float], object]


class Error(RuntimeError):
    """The input or an option cannot be used. The message says what to change."""


class FlowWarning(UserWarning):
    """There is a result, but it may not be the one that was meant."""


class Execution:
    """Hears algorithms while they run. VTK drops what a callback raises, so that is kept."""

    def __init__(self, algorithm: Any) -> None:
        self.algorithm = algorithm
        self.fault: BaseException | None = None
        self.warnings: list[str] = []

    def fail(self, fault: BaseException) -> None:
        self.fault = self.fault or fault

    def interrupt(self, fault: BaseException) -> None:
        self.fail(fault)
        self.algorithm.SetAbortExecute(True)

    def hear(self, _: object, event: str, message: str) -> None:
        # "ERROR: In file, line n\nvtkClass (address): words"
        words = message.partition("): ")[2].strip()
        if event == "ErrorEvent":
            self.fail(Error(words))
        else:
            self.warnings.append(words)

    hear.CallDataType = VTK_STRING  # type: ignore[attr-defined]

    def report(self, show: Callable[[float], object]) -> None:
        try:
            if not self.fault:
                show(self.algorithm.GetProgress())
        except BaseException as fault:
            self.interrupt(fault)


@contextmanager
def executing(algorithm: Any, progress: Progress = False) -> Iterator[Execution]:
    """On leaving, raises the first fault of the algorithm or of its input, and warns."""
    execution = Execution(algorithm)
    with ExitStack() as stack:

        def observe(subject: Any, event: str, callback: Callable[..., None]) -> None:
            stack.callback(subject.RemoveObserver, subject.AddObserver(event, callback))

        has_input = algorithm.GetNumberOfInputPorts() > 0
        for speaker in [algorithm, algorithm.GetInputAlgorithm()] if has_input else [algorithm]:
            observe(speaker, "ErrorEvent", execution.hear)
            observe(speaker, "WarningEvent", execution.hear)
        # Python handles a signal only while it runs, as it does for this event ten times a second.
        show = progress if callable(progress) else stack.enter_context(progress_bar(progress))
        observe(algorithm, "ProgressEvent", lambda *_: execution.report(show))
        stack.enter_context(interruptible(execution))
        yield execution
    algorithm.SetAbortExecute(False)
    for words in execution.warnings:
        warnings.warn(words, FlowWarning, skip_file_prefixes=PASSED_OVER)
    if execution.fault:
        raise execution.fault


# A warning names the user's line.
PASSED_OVER = (str(Path(__file__).parent), contextmanager.__code__.co_filename[:-3])


@contextmanager
def progress_bar(is_shown: bool) -> Iterator[Callable[[float], object]]:
    form = "{percentage:3.0f}%|{bar}| {elapsed}"
    with tqdm(
        total=1, disable=not is_shown, delay=1, miniters=0, leave=False, bar_format=form
    ) as bar:
        yield lambda fraction: bar.update(fraction - bar.n)


@contextmanager
def interruptible(execution: Execution) -> Iterator[None]:
    previous = signal.getsignal(signal.SIGINT)
    if threading.current_thread() is not threading.main_thread() or not callable(previous):
        yield
        return

    def handle(number: int, frame: Any) -> None:
        try:
            previous(number, frame)
        except BaseException as fault:
            execution.interrupt(fault)

    signal.signal(signal.SIGINT, handle)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)
