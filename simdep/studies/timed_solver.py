"""Exact values, as far as the solver has them within a ration of time."""

import math
import time
from functools import cache, partial

from simdep.exact.time_limit import within
from simdep.plan.measures import Measure
from simdep.plan.tables import Plan
from simdep.studies.solution import ExactValue, exact_values, load_solver

TOO_SLOW = 'The exact method needs longer than a study waits for it. Use "--method exact" to wait.'

_SECONDS_FOR_A_PLAN = 3.0
_LEAST_FOR_A_PLAN = 0.3
_SECONDS_FOR_REFUSALS = 1.5  # after which a model that has had nothing else is given up


class TimedSolver:
    """Solves plans until its `seconds` of processor time are spent; infinity waits for all."""

    def __init__(self, seconds: float, progress: bool | None = False) -> None:
        self._progress = progress
        self._left, self._for_a_plan = seconds, _SECONDS_FOR_A_PLAN
        self._any_solved, self._hope = False, seconds - _SECONDS_FOR_REFUSALS
        self.solve = cache(self._solve)

    def extend(self, seconds: float) -> None:
        """Allow more time, which would otherwise go to simulation."""
        self._left = max(self._left, seconds)

    def _solve(
        self, plan: Plan, measures: tuple[Measure, ...]
    ) -> tuple[dict[str, ExactValue], dict[str, str]]:
        """Give the values that were found, and the reasons for the others."""
        if self._left > 0:
            load_solver()
            began = time.thread_time()
            try:
                solve = partial(exact_values, every_method=False, progress=self._progress)
                found = within(self._ration(), lambda: solve(plan, measures))
            finally:
                self._left -= time.thread_time() - began
            if found:
                solved, unsolved = found
                self._any_solved |= bool(solved)
                if not self._any_solved and self._left < self._hope:
                    self._left = 0.0
                return {name: values[0] for name, values in solved.items()}, unsolved
            # Others are likely to be as slow, and should leave some time for the easy ones.
            self._for_a_plan = max(self._for_a_plan / 2, _LEAST_FOR_A_PLAN)
        return {}, dict.fromkeys((measure.name for measure in measures), TOO_SLOW)

    def _ration(self) -> float:
        return self._left if math.isinf(self._left) else min(self._left, self._for_a_plan)
