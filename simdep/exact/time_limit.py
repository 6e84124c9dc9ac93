"""A limit on the time that an exact method may take."""

import ctypes
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TypeVar

Found = TypeVar("Found")

_SECONDS_BETWEEN_LOOKS = 0.05


def within(
    seconds: float, function: Callable[[], Found], clock: Callable[[], float] = time.process_time
) -> Found | None:
    """Call a function, and give None instead if it needs longer: by default, in processor time."""

    class OutOfTime(BaseException):
        """Arrives between any two steps, as Ctrl-C does, and passes any other limit within."""

    with suppress(OutOfTime), _limited(seconds, clock, OutOfTime):
        return function()
    return None


@contextmanager
def _limited(
    seconds: float, clock: Callable[[], float], alarm: type[BaseException]
) -> Iterator[None]:
    """Raise the alarm in this thread once the clock has run for so long."""
    solver, finished, lock = threading.get_ident(), threading.Event(), threading.Lock()
    deadline = clock() + seconds

    def send(error: object) -> None:
        ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(solver), error)

    def watch() -> None:
        while not finished.wait(_SECONDS_BETWEEN_LOOKS):
            with lock:
                if clock() > deadline and not finished.is_set():
                    send(ctypes.py_object(alarm))
                    return

    threading.Thread(target=watch, daemon=True).start()
    try:
        yield
    finally:
        with lock:  # so that nothing is sent once the block is left
            finished.set()
