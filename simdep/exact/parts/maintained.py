"""Methods for a unit that stands alone, and is replaced on time or gets minimal repairs."""

import math

import numpy as np

from analytic.diagrams import Course
from analytic.lifetimes import Lifetime, Overhauled, PrecisionError
from analytic.lifetimes.quadrature import Array
from analytic.renewal import age_replacement
from analytic.renewal.replacement import ReplacedAtAge
from simdep.exact.laws import has_atoms, is_instant, lifetime, mean
from simdep.exact.parts.process import Need, Process, Span
from simdep.exact.parts.units import (
    first_life,
    has_continuous_life,
    has_life,
    is_repaired_at_once,
    job_cost,
    life_of,
    work_cost,
)
from simdep.plan.laws import Law
from simdep.plan.tables import Clock, Plan, Task, Unit


def is_replacement(task: Task) -> bool:
    """Say whether a task makes its modes new after a fixed time, and waits for nothing."""
    is_fixed = task.every is not None and not task.every.is_random
    is_plain = task.stock is None and task.opportunity is None and not task.defer
    stops = is_instant(task.duration) or (task.offline and not _may_be_instant(task.duration))
    starts_on_time = task.first is None or not task.first.is_random
    renews = task.preventive and task.restoration == 1 and task.clock is not Clock.CONDITION
    return renews and is_fixed and is_plain and stops and starts_on_time


def _is_overhaul(task: Task, unit: Unit) -> bool:
    return is_replacement(task) and len(task.modes) == len(unit.modes)


def _may_be_instant(law: Law | None) -> bool:
    return law is None or bool(lifetime(law).failed(0.0) > 0)


def _counts_a_random_age(unit: Unit) -> bool:
    return unit.age_law is not None and any(task.clock is Clock.AGE for task in unit.tasks)


def _overhauled(unit: Unit, start: Lifetime) -> Overhauled:
    task = unit.tasks[0]
    every = mean(task.every)
    first = every * task.phase if task.first is None else mean(task.first)
    if task.clock is Clock.AGE:
        first = max(first - unit.age, 0.0)
    return Overhauled(start, first, life_of(unit), every)


class Replaced(Process):
    """A unit that is made new at a set age, or by the calendar if that takes no time."""

    method = "renewal reward"

    def __init__(self, plan: Plan, by_mode: bool) -> None:
        self._plan, self._unit = plan, plan.units[0]
        self._mode, self._task = mode, task = self._unit.modes[0], self._unit.tasks[0]
        self._life = _overhauled(self._unit, first_life(self._unit))
        self.is_planned = not is_instant(task.duration)
        by_age = task.clock is Clock.AGE
        has_dates = not _counts_a_random_age(self._unit)
        if has_continuous_life(self._unit) and has_dates and (by_age or not self.is_planned):
            self.offers |= Need.MTTF | (Need(0) if self.is_planned else Need.SURVIVAL)
        renews = is_repaired_at_once(mode) and mode.restoration == 1
        if by_age and renews and len(self._unit.modes) == 1 and self._life.life.survival(0.0) > 0:
            self.offers |= Need.LONG_RUN | Need.COST_RATE
            self._cycle = age_replacement(
                self._life.life,
                self._life.every,
                repair_time=mean(mode.delay) + mean(mode.repair),
                replacement_time=mean(task.duration),
            )

    @staticmethod
    def fits(plan: Plan, by_mode: bool) -> bool:
        unit = plan.units[0]
        is_simple = has_life(unit) and not by_mode
        return is_simple and len(unit.tasks) == 1 and _is_overhaul(unit.tasks[0], unit)

    def is_periodic(self) -> bool:
        return has_atoms(self._mode.life) or not self._cycle.failures

    def survival(self, times: Array, fineness: int) -> Course:
        lost = self._unit.failed_at_start
        up, down = self._life.survival(times), self._life.failed(times)
        return Course.of((1 - lost) * up, lost + (1 - lost) * down)

    def landmarks(self, end: float) -> Array:
        return self._life.landmarks() if math.isinf(end) else self._life.landmarks_to(end)

    def mttf(self) -> float:
        starts = 1 - self._unit.failed_at_start
        return starts and starts * self._life.mean(outage=mean(self._task.duration))

    def long_run(self, *, outages: bool = False) -> Course:
        cycle = self._cycle
        stops = 1 / cycle.length if self.is_planned else cycle.failure_rate
        going_down = stops if outages else cycle.failure_rate
        return Course.of(cycle.availability, cycle.unavailability, going_down, stops)

    def cost_rate(self) -> float:
        return self._cycle.cost_rate(
            failure=job_cost(self._plan, self._mode, self._mode.repair),
            replacement=job_cost(self._plan, self._task, self._task.duration),
        )


class ReplacedInTime(Process):
    """A new unit that is replaced at a set age, in a fixed time, followed over the horizon."""

    method = "renewal equation"
    is_refined = True

    def __init__(self, plan: Plan, by_mode: bool) -> None:
        self._plan, unit = plan, plan.units[0]
        self._mode, self._task = mode, task = unit.modes[0], unit.tasks[0]
        stages = [lifetime(law) for law in (mode.delay, mode.repair) if law is not None]
        self._unit = ReplacedAtAge(life_of(unit), mean(task.every), mean(task.duration), stages)
        self.is_planned = not is_instant(task.duration)
        self.offers = (
            Need.COURSE | Need.SURVIVAL | (Need.COST if is_instant(mode.delay) else Need(0))
        )

    @staticmethod
    def fits(plan: Plan, by_mode: bool) -> bool:
        unit = plan.units[0]
        if not Replaced.fits(plan, by_mode) or unit.age or unit.failed_at_start:
            return False
        mode, task = unit.modes[0], unit.tasks[0]
        is_regular = task.clock is Clock.AGE and task.first is None and task.phase == 1
        is_fixed = task.duration is None or not task.duration.is_random
        renews = len(unit.modes) == 1 and is_repaired_at_once(mode) and mode.restoration == 1
        return is_regular and is_fixed and renews and has_continuous_life(unit)

    def changes_on_dates(self, end: float, *, upwards: bool) -> bool:
        return upwards and self.is_planned

    def course(self, times: Array, fineness: int) -> Course:
        found = self._unit.course(times, fineness)
        down = found.in_repair + found.in_replacement
        up = np.where(down < 0.5, 1 - down, found.up)
        return Course.of(up, down, found.failure_rate, found.repair_rate)

    def survival(self, times: Array, fineness: int) -> Course:
        hazard = self._unit.first_failure(times)
        return Course.of(np.exp(-hazard), -np.expm1(-hazard))

    def landmarks(self, end: float) -> Array:
        return self._unit.landmarks(end)

    def cost(self, span: Span) -> float:
        mode, task = self._mode, self._task

        def spending(times: Array) -> Array:
            found = self._unit.course(times, span.fineness)
            repairs = mode.cost * found.failure_rate + work_cost(self._plan, mode) * found.in_repair
            planned = work_cost(self._plan, task) * found.in_replacement
            return repairs + planned + task.cost * found.replacement_rate

        dates, chances = self._unit.dates(span.end)
        dated = task.cost * float(chances @ span.worth(dates))
        return dated + span.integral(spending, self.landmarks(span.end))


class MinimallyRepaired(Process):
    """A unit whose repairs take no time and leave its age, so that it fails at its hazard rate."""

    method = "cumulative hazard"
    offers = Need.COURSE | Need.COST
    is_never_down = True

    def __init__(self, plan: Plan, by_mode: bool) -> None:
        self._unit = unit = plan.units[0]
        self._life = first_life(unit, minimal_repair=True)
        if unit.tasks:
            self._life = _overhauled(unit, self._life)
            self.offers |= Need.LONG_RUN | Need.COST_RATE

    @staticmethod
    def fits(plan: Plan, by_mode: bool) -> bool:
        unit = plan.units[0]
        if by_mode or unit.failed_at_start or not has_continuous_life(unit):
            return False
        if _counts_a_random_age(unit):
            return False
        repairs_fit = len({mode.cost for mode in unit.modes}) == 1 and all(
            is_repaired_at_once(mode)
            and mode.restoration == 0
            and is_instant(mode.repair)
            and is_instant(mode.delay)
            for mode in unit.modes
        )
        overhauls_fit = all(_is_overhaul(t, unit) and is_instant(t.duration) for t in unit.tasks)
        return repairs_fit and overhauls_fit and len(unit.tasks) <= 1

    def is_periodic(self) -> bool:
        return True

    def _finite(self, hazard: Array) -> float:
        if not np.isfinite(hazard).all():
            raise PrecisionError(f'"{self._unit.name}" reaches its longest possible life')
        return float(hazard.max(initial=0.0))

    def course(self, times: Array, fineness: int) -> Course:
        self._finite(self._life.cumulative_hazard(times))
        rates = self._life.hazard(times)
        return Course.of(np.ones_like(times), np.zeros_like(times), rates, rates)

    def landmarks(self, end: float) -> Array:
        life = self._life
        return life.landmarks_to(end) if isinstance(life, Overhauled) else life.landmarks()

    def failures(self, end: float) -> float:
        return self._finite(self._life.cumulative_hazard(end))

    def long_run(self, *, outages: bool = False) -> Course:
        every = mean(self._unit.tasks[0].every)
        rate = self._finite(life_of(self._unit).cumulative_hazard(every)) / every
        return Course.of(1.0, 0.0, rate, rate)

    def cost(self, span: Span) -> float:
        # By parts, which needs no hazard rate: that may be infinite after each overhaul.
        failures = self.failures(span.end) * float(span.worth(np.array(span.end)))
        if span.discount_rate:
            area = span.integral(self._life.cumulative_hazard, self.landmarks(span.end))
            failures += span.discount_rate * area
        total = self._unit.modes[0].cost * failures
        if isinstance(self._life, Overhauled):
            total += self._unit.tasks[0].cost * float(span.worth(self._life.dates(span.end)).sum())
        return total

    def cost_rate(self) -> float:
        mode, task = self._unit.modes[0], self._unit.tasks[0]
        return mode.cost * float(self.long_run().failure_rate[0]) + task.cost / mean(task.every)
