"""Methods for a unit that stands alone, and whose modes each have their own age."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from analytic.diagrams import Course
from analytic.lifetimes.quadrature import Array
from analytic.renewal import AlternatingRenewal, age_replacement
from simdep.exact.laws import has_atoms, is_exponential, is_instant, lifetime, mean
from simdep.exact.parts.maintained import is_replacement
from simdep.exact.parts.process import Need, Process, Span
from simdep.exact.parts.units import (
    balanced,
    first_life,
    has_life,
    is_repaired_at_once,
    job_cost,
)
from simdep.plan.tables import Clock, Mode, Plan


class RenewedByMode(Process):
    """Counted in the unit's time up, each mode is a renewal process that owes the others nothing.

    A mode may have a task of its own that replaces it at a set age.
    """

    def __init__(self, plan: Plan, by_mode: bool) -> None:
        self._plan, self._by_mode = plan, by_mode
        self._unit = unit = plan.units[0]
        self.is_planned = not all(is_instant(task.duration) for task in unit.tasks)
        self.offers = Need(0) if by_mode and self.is_planned else Need.LONG_RUN | Need.COST_RATE
        self.is_never_down = not (self.is_planned or any(map(_downtime, unit.modes)))
        is_smooth = not (unit.tasks or any(has_atoms(mode.life) for mode in unit.modes))
        if self.is_never_down and is_smooth and not unit.failed_at_start:
            self.offers |= Need.COURSE | Need.COST
            self.is_refined = True

    @staticmethod
    def fits(plan: Plan, by_mode: bool) -> bool:
        unit = plan.units[0]
        replaced = [mode for task in unit.tasks for mode in task.modes]
        return (
            unit.renews_mode
            and has_life(unit)
            and len(unit.tasks) == len(replaced) == len(set(replaced))
            and all(is_replacement(task) and task.clock is Clock.AGE for task in unit.tasks)
            and all(
                unit.modes[mode].life and unit.modes[mode].restoration == 1 for mode in replaced
            )
            and all(
                is_repaired_at_once(mode)
                and (mode.life is None or lifetime(mode.life).survival(0.0) == 1)
                and (mode.life is None or mode.restoration == 1 or is_exponential(mode.life))
                for mode in unit.modes
            )
        )

    def method_for(self, need: Need) -> str:
        timed = need & (Need.COURSE | Need.COST)
        return "renewal equation, mode by mode" if timed else "renewal reward, mode by mode"

    def is_periodic(self) -> bool:
        modes = self._unit.modes
        never_fails = any(not self._rates[0][task.modes[0]] for task in self._unit.tasks)
        return never_fails or any(has_atoms(mode.life) for mode in modes)

    @cached_property
    def _rates(self) -> tuple[Array, Array, Array]:
        """Give the long-run rates of each mode's failures and of each task, and the shares of time.

        Those are of being up, in each mode, and stopped for a task.
        """
        unit = self._unit
        failures = np.array([1 / mean(mode.life) if mode.life else 0.0 for mode in unit.modes])
        replacements = np.zeros(len(unit.tasks))
        for number, task in enumerate(unit.tasks):
            life = unit.modes[task.modes[0]].life
            assert life is not None
            cycle = age_replacement(lifetime(life), mean(task.every))
            failures[task.modes[0]] = cycle.failure_rate
            replacements[number] = float(lifetime(life).survival(mean(task.every))) / cycle.length
        stopped = replacements @ [mean(task.duration) for task in unit.tasks]
        times = np.array([1.0, *(failures * [_downtime(mode) for mode in unit.modes]), stopped])
        return failures / times.sum(), replacements / times.sum(), times / times.sum()

    def long_run(self, *, outages: bool = False) -> Course:
        failures, replacements, shares = self._rates
        if not self.is_planned:
            return balanced(shares[:-1, None], failures[:, None], self._by_mode)
        lasting = [not is_instant(task.duration) for task in self._unit.tasks]
        stops = failures.sum() + replacements[lasting].sum()
        return Course.of(shares[0], shares[1:].sum(), stops if outages else failures.sum(), stops)

    def cost_rate(self) -> float:
        plan, unit = self._plan, self._unit
        repairs = [job_cost(plan, mode, mode.repair) for mode in unit.modes]
        tasks = [job_cost(plan, task, task.duration) for task in unit.tasks]
        return float(self._rates[0] @ repairs + self._rates[1] @ tasks)

    @cached_property
    def _renewals(self) -> dict[int, AlternatingRenewal]:
        renewals, age = {}, self._unit.age
        for number, mode in enumerate(self._unit.modes):
            if mode.life and mode.repair:
                first = first_life(replace(self._unit, modes=(mode,))) if age else None
                life, repair = lifetime(mode.life), lifetime(mode.repair)
                renewals[number] = AlternatingRenewal(life, [repair], first_life=first)
        return renewals

    def _failure_rates(self, times: Array, fineness: int) -> Array:
        rates = np.zeros((len(self._unit.modes), len(times)))
        for number, renewal in self._renewals.items():
            rates[number] = Course.of(*renewal.course(times, fineness)).failure_rate
        return rates

    def course(self, times: Array, fineness: int) -> Course:
        rates = self._failure_rates(times, fineness)
        return balanced(
            np.vstack([np.ones(len(times)), np.zeros_like(rates)]), rates, self._by_mode
        )

    def landmarks(self, end: float) -> Array:
        return np.concatenate([renewal.landmarks(end) for renewal in self._renewals.values()])

    def cost(self, span: Span) -> float:
        costs = np.array([mode.cost for mode in self._unit.modes])
        return span.integral(
            lambda times: costs @ self._failure_rates(times, span.fineness),
            self.landmarks(span.end),
        )


def _downtime(mode: Mode) -> float:
    return mean(mode.delay) + mean(mode.repair)
