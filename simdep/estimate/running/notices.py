"""Word to the user while a run goes on."""

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

_PROGRESS_WIDTH = 60


def on_a_terminal() -> bool:
    return bool(sys.stderr and sys.stderr.isatty())


def notify(notice: str) -> None:
    """Print a line on standard error, over any line of progress."""
    _write(f"\r{notice:{_PROGRESS_WIDTH}}\n" if on_a_terminal() else f"{notice}\n")


@contextmanager
def progress_line(seconds: float, line: Callable[[], str | None]) -> Iterator[None]:
    """Keep a line up to date on standard error, and wipe it at the end. None leaves it as it is."""

    def show(text: str | None) -> None:
        if text is not None:
            _write(f"\r{text[:_PROGRESS_WIDTH]:{_PROGRESS_WIDTH}}\r")

    try:
        with every(seconds, lambda: show(line())):
            yield
    finally:
        show("")


@contextmanager
def every(seconds: float, action: Callable[[], None]) -> Iterator[None]:
    finished = threading.Event()

    def repeat() -> None:
        while not finished.wait(seconds):
            action()

    thread = threading.Thread(target=repeat, daemon=True)
    thread.start()
    try:
        yield
    finally:
        finished.set()
        thread.join()


def _write(text: str) -> None:
    # A program with no console has no stream, and a broken one is no reason to lose a run.
    if sys.stderr:
        with suppress(OSError):
            print(text, end="", file=sys.stderr, flush=True)
