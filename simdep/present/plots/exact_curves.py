"""The exact curves of a plan's system over its horizon, worked out once."""

import math
from functools import cached_property
from importlib import import_module

import numpy as np
from scipy.integrate import cumulative_trapezoid

from simdep.engine.interface import CURVE_STEPS
from simdep.exact.laws import is_exponential
from simdep.exact.time_limit import within
from simdep.plan.tables import WEEK, Clock, Plan
from simdep.plan.walks import laws
from simdep.present.plots.curves import Curve, Evidence, is_stepped

_FEWEST_STEPS, _MOST_STEPS = 400, 1200
_STEPS_IN_A_CYCLE, _FEWEST_IN_A_CYCLE = 20, 4
# How far a line through instants may be from the means: in all, and in a step against the highest.
# The jumps of a sawtooth with the fewest steps to a cycle stay within both.
_AREA_ERROR, _STEP_ERROR = 0.12, 0.25
_NEARLY_GONE = 1 - 1e-4  # beyond this, too few digits are left for a hazard


class ExactCurves:
    """There are none without a plan, or if they need more than `seconds` of processor time."""

    def __init__(self, plan: Plan | None, seconds: float = math.inf) -> None:
        self._plan, self._seconds = plan, seconds

    def curve(self, kind: str) -> Curve | None:
        """Give a probability or its complement, or the hazard; None if no method applies."""
        if kind == "hazard":
            return self._hazard()
        curve = self._down if "availability" in kind else (self._chances or {}).get("reliability")
        return curve if curve is None or kind.startswith("un") else (curve[0], 1 - curve[1])

    def evidence(self, kind: str) -> Evidence:
        return Evidence(exact=self.curve(kind))

    def caveat(self, kind: str, evidence: Evidence) -> str:
        """Say if the exact curve was given up, or if a curve's steps cannot follow a timetable."""
        left_out = "availability" in kind and kind.removeprefix("un") in (self._chances or {})
        if self._chances is None or (left_out and not evidence.exact):
            return 'The exact curve is slow to work out. "simdep solve --plot" waits for it.'
        band, exact = evidence.band, evidence.exact
        instants = [len(band.times)] if band and not band.is_stepped else []
        instants += [len(exact[0])] if exact and not is_stepped(exact) else []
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
        gaps = (task.every for task in tasks if task.every and task.clock is Clock.CALENDAR)
        periods = [law.longest for law in gaps if not law.is_random]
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
    def _down(self) -> Curve | None:
        """Give the unavailability at instants, or as means where those miss or widen its peaks."""
        from simdep.exact.solver import mean_curve

        plan, instants = self._plan, (self._chances or {}).get("availability")
        if plan is None or plan.horizon is None or instants is None:
            return None
        stepping = any(unit.machine and unit.machine.step for unit in plan.units)
        if not (self._cycles() or stepping) and all(map(is_exponential, laws(plan))):
            return instants
        edges = np.linspace(0, plan.horizon, CURVE_STEPS + 1)
        means = within(self._seconds, lambda: mean_curve(plan, plan.system, edges))
        if means is None:
            return None if self._cycles() else instants
        steps = edges / plan.ticks, means
        return instants if _follows(instants, steps) else steps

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


def _follows(instants: Curve, steps: Curve) -> bool:
    """Tell whether a line through some instants has, step by step, about the right area."""
    (times, values), (edges, means) = instants, steps
    areas = np.interp(edges, times, cumulative_trapezoid(values, times, initial=0))
    errors = np.diff(areas) / np.diff(edges) - means
    in_all = abs(errors.sum()) <= _AREA_ERROR * means.sum()
    return bool(in_all and np.abs(errors).max() <= _STEP_ERROR * means.max())
