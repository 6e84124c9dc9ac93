"""SIGTERM and SIGHUP end a command as Ctrl-C does: with its figures, its files and no workers."""

import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from simdep.cli.common import Status

_ENDINGS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
_SECONDS_FOR_AN_ECHO = 2.0
_writing = threading.Lock()


@contextmanager
def as_interruptions() -> Iterator[None]:
    """Raise KeyboardInterrupt on such a signal, and exit with 128 plus its number."""
    received: dict[int, float] = {}  # the time of the first of each kind

    def interrupt(number: int, _frame: object) -> None:
        now, is_first = time.monotonic(), not received
        received.setdefault(number, now)
        # `timeout` and a closing terminal send two at once, and the second must not undo the first.
        insists = now - min(received.values()) > _SECONDS_FOR_AN_ECHO
        if insists or (is_first and not _writing.locked()):
            raise KeyboardInterrupt

    may_handle = threading.current_thread() is threading.main_thread()
    # One that is ignored, as under `nohup`, stays so.
    taken = [each for each in _ENDINGS if may_handle and signal.getsignal(each) == signal.SIG_DFL]
    for number in taken:
        signal.signal(number, interrupt)
    try:
        yield
    except SystemExit as ending:
        if received and ending.code in (0, Status.INTERRUPTED):
            sys.exit(128 + next(iter(received)))
        raise
    finally:
        for number in taken:
            signal.signal(number, signal.SIG_IGN if received else signal.SIG_DFL)


@contextmanager
def put_off() -> Iterator[None]:
    """Let a finished run be written out before such a signal ends the command."""
    with _writing:
        yield
