"""Exact values, as far as the solver has them within a ration of time."""

import ctypes
import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from importlib import import_module
from typing import TypeVar

from simdep.plan.measures import Measure
from simdep.plan.tables import Plan
from simdep.studies.solution import ExactValue, exact_values

Found = TypeVar("Found")

TOO_SLOW = 'The exact method needs longer than a study waits for it. Use "--method exact" to wait.'

_SECONDS_FOR_A_PLAN = 3.0
_SECONDS_BETWEEN_LOOKS = 0.05


class QuickSolver:
    """Solves plans until its `seconds` of processor time are spent; infinity waits for all."""

    def __init__(self, seconds: float) -> None:
        self._left = seconds
        self.solve = cache(self._solve)

    def _solve(
        self, plan: Plan, measures: tuple[Measure, ...]
    ) -> tuple[dict[str, ExactValue], dict[str, str]]:
        """Give the values that were found, and the reasons for the others."""
        if self._left > 0:
            for module in ("simdep.exact.solver", "simdep.exact.chain"):  # not part of the ration
                import_module(module)
            began = time.thread_time()
            try:
                found = within(
                    self._ration(), lambda: exact_values(plan, measures, every_method=False)
                )
            finally:
                self._left -= time.thread_time() - began
            if found:
                solved, unsolved = found
                return {name: values[0] for name, values in solved.items()}, unsolved
        return {}, dict.fromkeys((measure.name for measure in measures), TOO_SLOW)

    def _ration(self) -> float:
        return self._left if math.isinf(self._left) else min(self._left, _SECONDS_FOR_A_PLAN)


def within(seconds: float, function: Callable[[], Found]) -> Found | None:
    """Call a function, and give None instead if it needs more processor time than this."""
    with suppress(_OutOfTime), _limited(seconds):
        return function()
    return None


class _OutOfTime(BaseException):
    """Arrives between any two steps of the solver, as Ctrl-C does."""


@contextmanager
def _limited(seconds: float) -> Iterator[None]:
    """Raise _OutOfTime in this thread once the process has worked for so long."""
    solver, finished, lock = threading.get_ident(), threading.Event(), threading.Lock()
    deadline = time.process_time() + seconds

    def send(error: object) -> None:
        ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(solver), error)

    def watch() -> None:
        while not finished.wait(_SECONDS_BETWEEN_LOOKS):
            with lock:
                if time.process_time() > deadline and not finished.is_set():
                    send(ctypes.py_object(_OutOfTime))
                    return

    threading.Thread(target=watch, daemon=True).start()
    try:
        yield
    finally:
        with lock:  # so that nothing is sent once the block is left
            finished.set()
