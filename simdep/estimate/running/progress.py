"""A line of progress on standard error."""

import math
import time
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext

from simdep.estimate.options import Options
from simdep.estimate.running.notices import every, notify, on_a_terminal, progress_line
from simdep.estimate.running.scheduler import Scheduler

_SECONDS_BETWEEN_LINES = 0.25
_SECONDS_BETWEEN_LOG_LINES = 10.0


def progress_shown(scheduler: Scheduler, options: Options) -> AbstractContextManager[None]:
    if not (on_a_terminal() if options.progress is None else options.progress):
        return nullcontext()
    return progress_line(
        _SECONDS_BETWEEN_LINES, lambda: None if scheduler.halted else _line(scheduler, options)
    )


def solving_shown(
    stage: Callable[[], str], wanted: bool | None = None
) -> AbstractContextManager[None]:
    """Show what an exact method is at. With no end in sight, a log gets a line now and then too."""
    began = time.monotonic()

    def line() -> str:
        return f"Solving: {stage()}, {time.monotonic() - began:.0f} s"

    if wanted is None and not on_a_terminal():
        return every(_SECONDS_BETWEEN_LOG_LINES, lambda: notify(line()))
    return nullcontext() if wanted is False else progress_line(_SECONDS_BETWEEN_LINES, line)


def _line(scheduler: Scheduler, options: Options) -> str:
    sequences = scheduler.sequences
    done = min(
        1.0 if sequence.reason else sequence.replications / sequence.needed
        for sequence in sequences
    )
    done = max(done, scheduler.seconds / options.seconds)
    count = max(sequence.replications for sequence in sequences)
    percent = min(math.floor(100 * done), 99)
    return f"Simulating: {percent}%, {count:,} replications, {scheduler.seconds:.0f} s"
