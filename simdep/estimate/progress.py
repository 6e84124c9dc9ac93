"""A line of progress on standard error."""

import math
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from simdep.estimate.notices import PROGRESS_WIDTH
from simdep.estimate.options import Options
from simdep.estimate.scheduler import Scheduler

_SECONDS_BETWEEN_LINES = 0.25


@contextmanager
def progress_shown(scheduler: Scheduler, options: Options) -> Iterator[None]:
    wanted = options.progress
    if not (sys.stderr and (sys.stderr.isatty() if wanted is None else wanted)):
        yield
        return
    finished = threading.Event()

    def show() -> None:
        while not finished.wait(_SECONDS_BETWEEN_LINES):
            if not scheduler.halted:
                _write(_line(scheduler, options))

    thread = threading.Thread(target=show, daemon=True)
    thread.start()
    try:
        yield
    finally:
        finished.set()
        thread.join()
        _write("")


def _line(scheduler: Scheduler, options: Options) -> str:
    lanes = scheduler.lanes
    done = min(1.0 if lane.reason else lane.replications / lane.needed for lane in lanes)
    done = max(done, scheduler.seconds / options.seconds)
    count = max(lane.replications for lane in lanes)
    percent = min(math.floor(100 * done), 99)
    return f"Simulating: {percent}%, {count:,} replications, {scheduler.seconds:.0f} s"


def _write(line: str) -> None:
    print(f"\r{line:{PROGRESS_WIDTH}}\r", end="", file=sys.stderr, flush=True)
