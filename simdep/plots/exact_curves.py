"""The exact curves of a plan's system over its horizon, worked out once."""

import math
from functools import cached_property
from importlib import import_module

import numpy as np

from simdep.exact.patience import within
from simdep.plan.tables import WEEK, Clock, Plan
from simdep.plots.curves import Curve, Evidence

_FEWEST_STEPS, _MOST_STEPS = 400, 1200
_STEPS_IN_A_CYCLE, _FEWEST_IN_A_CYCLE = 20, 4
_NEARLY_GONE = 1 - 1e-4  # beyond this, too few digits are left for a hazard


class ExactCurves:
    """There are none without a plan, or if they need more than `seconds` of processor time."""

    def __init__(self, plan: Plan | None, seconds: float = math.inf) -> None:
        self._plan, self._seconds = plan, seconds

    def curve(self, kind: str) -> Curve | None:
        """Give a probability or its complement, or the hazard; None if no method applies."""
        if kind == "hazard":
            return self._hazard()
        curve = (self._chances or {}).get(kind.removeprefix("un"))
        return curve if curve is None or kind.startswith("un") else (curve[0], 1 - curve[1])

    def evidence(self, kind: str) -> Evidence:
        return Evidence(exact=self.curve(kind))

    def caveat(self, kind: str, evidence: Evidence) -> str:
        """Say if the exact curve was given up, or if a curve's steps cannot follow a timetable."""
        if self._chances is None:
            return 'The exact curve is slow to work out. "simdep solve --plot" waits for it.'
        band, exact = evidence.band, evidence.exact
        instants = [len(band.times)] if band and not band.is_stepped else []
        instants += [len(exact[0])] if exact else []
        needed = _FEWEST_IN_A_CYCLE * self._cycles()
        if "availability" in kind and any(count < needed for count in instants):
            return "Values at instants, which may miss the peaks of recurring tasks and shifts."
        return ""

    def _cycles(self) -> float:
        """Count how often the quickest timetable recurs in the horizon."""
        plan = self._plan
        if plan is None or plan.horizon is None:
            return 0.0
        tasks = (task for unit in plan.units for task in unit.tasks)
        laws = (task.every for task in tasks if task.every and task.clock is Clock.CALENDAR)
        periods = [law.longest for law in laws if not law.is_random]
        periods += [WEEK for crew in plan.crews if crew.shift]
        periods += [block.rotate for block in plan.standbys if block.rotate]
        return plan.horizon / min(periods, default=math.inf)

    def _hazard(self) -> Curve | None:
        if (curve := self.curve("unreliability")) is None:
            return None
        times, failed = curve
        failed = np.where(failed < _NEARLY_GONE, failed, np.nan)
        rates = -np.diff(np.log1p(-failed)) / np.diff(times)
        return None if np.isnan(rates).all() else ((times[1:] + times[:-1]) / 2, rates)

    @cached_property
    def _chances(self) -> dict[str, Curve] | None:
        """Give the chances of being down and of having failed, named by their complements."""
        import_module("simdep.exact.chain")  # an import must not be cut short
        from simdep.exact.solver import curves

        plan = self._plan
        if plan is None or plan.horizon is None:
            return {}
        wanted = _STEPS_IN_A_CYCLE * round(self._cycles())
        steps = max(wanted, _FEWEST_STEPS) if wanted <= _MOST_STEPS else _FEWEST_STEPS
        times = np.arange(steps + 1) * plan.horizon / steps
        solved = within(self._seconds, lambda: curves(plan, plan.system, times))
        if solved is None:
            return None
        found = zip(("availability", "reliability"), solved, strict=True)
        return {name: (times / plan.ticks, values) for name, values in found if values is not None}
