"""Methods for a unit that stands alone and has no maintenance tasks."""

import math
from functools import cached_property

import numpy as np

from analytic.diagrams import Course
from analytic.lifetimes import Aged, Discrete, Exponential, FirstOf, Lifetime
from analytic.lifetimes.quadrature import Array
from analytic.lifetimes.random_age import AgedAtRandom
from analytic.renewal import AlternatingRenewal
from simdep.exact.laws import has_atoms, is_exponential, is_instant, lifetime, mean
from simdep.exact.parts.process import CLOSED_FORM, Need, Process, Span
from simdep.plan.laws import Family, Law
from simdep.plan.tables import Mode, Plan, Task, Unit


def life_of(unit: Unit, *, age: float = 0.0) -> Lifetime:
    """Give the time to a unit's next failure in any mode. It must have a life."""
    laws = [mode.life for mode in unit.modes if mode.life is not None]
    if all(map(is_exponential, laws)):
        return Exponential(math.fsum(1 / law.parameters[0] for law in laws))
    life = lifetime(laws[0]) if len(laws) == 1 else FirstOf(tuple(map(lifetime, laws)))
    if not age:
        return life
    return Aged(life, age) if np.isfinite(life.cumulative_hazard(age)) else Discrete((0.0,))


def first_life(unit: Unit, *, minimal_repair: bool = False) -> Lifetime:
    """Give the time to a unit's first failure, from its age at the start."""
    if unit.age_law is None or isinstance(new := life_of(unit), Exponential):
        return life_of(unit, age=unit.age)
    return AgedAtRandom(new, lifetime(unit.age_law), minimal_repair)


def has_first_life(unit: Unit) -> bool:
    """Say whether `first_life` applies: a random age needs lives with no corners."""

    def is_smooth(law: Law) -> bool:
        is_shifted = law.family is Family.WEIBULL and law.parameters[2] > 0
        return math.isinf(law.longest) and not is_shifted and all(map(is_smooth, law.parts))

    return unit.age_law is None or all(is_smooth(mode.life) for mode in unit.modes if mode.life)


def has_life(unit: Unit) -> bool:
    return any(mode.life is not None for mode in unit.modes)


def has_continuous_life(unit: Unit) -> bool:
    return has_life(unit) and not any(len(life_of(unit, age=a).jumps()) for a in (0.0, unit.age))


def job_cost(plan: Plan, job: Mode | Task, work: Law | None) -> float:
    """Give the mean cost of one job that needs no part."""
    return job.cost + work_cost(plan, job) * mean(work)


def work_cost(plan: Plan, job: Mode | Task) -> float:
    return 0.0 if job.crew is None else plan.crews[job.crew].work_cost


class _Modes:
    """How a unit's first failure is shared among its modes."""

    def __init__(self, unit: Unit, age: float) -> None:
        self._age = age
        self._laws = [mode.life for mode in unit.modes]
        self._life = life_of(unit, age=age)

    @staticmethod
    def can_be_told_apart(unit: Unit) -> bool:
        return len(unit.modes) == 1 or not any(has_atoms(mode.life) for mode in unit.modes)

    def rates(self, times: Array) -> Array:
        hazards = [
            0 * self._life.survival(times)
            if law is None
            else lifetime(law).hazard(self._age + times)
            for law in self._laws
        ]
        return np.array(hazards) * self._life.survival(times)

    def failed(self, times: Array) -> Array:
        rows = [row for row, law in enumerate(self._laws) if law is not None]
        lives = [lifetime(law) for law in self._laws if law is not None]
        failed = np.zeros((len(self._laws), len(times)))
        if len(lives) == 1:
            failed[rows] = self._life.failed(times)
        elif isinstance(self._life, Exponential):
            shares = [life.hazard(0.0) / self._life.rate for life in lives]
            failed[rows] = np.outer(shares, self._life.failed(times))
        else:
            race = FirstOf(tuple(Aged(life, self._age) if self._age else life for life in lives))
            failed[rows] = [race.failed_by(part, times) for part in range(len(lives))]
        return failed


class Unrepaired(Process):
    """A unit that stays down once it has failed."""

    offers = ~Need(0)

    def __init__(self, plan: Plan, by_mode: bool) -> None:
        self._unit = unit = plan.units[0]
        self._by_mode = by_mode
        self._life = first_life(unit) if has_life(unit) else None

    @staticmethod
    def fits(plan: Plan, by_mode: bool) -> bool:
        unit = plan.units[0]
        if unit.tasks or any(mode.repair or mode.stock is not None for mode in unit.modes):
            return False
        if not by_mode or not has_life(unit):
            return True
        is_spent = isinstance(life_of(unit, age=unit.age), Discrete) and len(unit.modes) > 1
        return _Modes.can_be_told_apart(unit) and not is_spent and unit.age_law is None

    def changes_on_dates(self, end: float, *, upwards: bool) -> bool:
        return not upwards and self._life is not None and bool((self._life.jumps() <= end).any())

    def course(self, times: Array, fineness: int) -> Course:
        unit, starts = self._unit, 1 - self._unit.failed_at_start
        states = np.zeros((1 + len(unit.modes) if self._by_mode else 2, len(times)))
        states[0] = starts
        states[1 + unit.start_mode if self._by_mode else 1] = unit.failed_at_start
        if self._life is None:
            return Course(states)
        states[0] *= self._life.survival(times)
        if self._by_mode:
            modes = _Modes(unit, unit.age)
            failed, rates = modes.failed(times), modes.rates(times)
        else:
            failed, rates = self._life.failed(times)[None], self._life.density(times)[None]
        states[1:] += starts * failed
        return Course(states, {(0, state): starts * rate for state, rate in enumerate(rates, 1)})

    def landmarks(self, end: float) -> Array:
        return np.empty(0) if self._life is None else self._life.landmarks()

    def forever(self) -> Course:
        return Course(self.course(np.array([math.inf]), 0).states)

    def mttf(self) -> float:
        starts = 1 - self._unit.failed_at_start
        return starts and starts * (math.inf if self._life is None else self._life.mean())

    def long_run(self, *, outages: bool = False) -> Course:
        return self.forever()

    def cost(self, span: Span) -> float:
        return 0.0

    def cost_rate(self) -> float:
        return 0.0


class Repaired(Process):
    """A unit whose every failure is known, and is repaired to as good as new with no queue."""

    def __init__(self, plan: Plan, by_mode: bool) -> None:
        self._plan, self._by_mode = plan, by_mode
        self._unit = unit = plan.units[0]
        self._life, self._mode = life_of(unit), unit.modes[0]
        self.offers = Need.LONG_RUN | Need.COST_RATE
        self._is_markov = isinstance(self._life, Exponential) and (
            is_exponential(self._mode.repair) and is_instant(self._mode.delay)
        )
        self._is_uniform = len({(m.delay, m.repair, m.cost, m.crew) for m in unit.modes}) == 1
        if self._is_uniform and not by_mode and self._is_smooth():
            self.offers |= Need.COURSE | (Need.COST if is_instant(self._mode.delay) else Need(0))
            self.is_refined = not self._is_markov

    @staticmethod
    def fits(plan: Plan, by_mode: bool) -> bool:
        unit = plan.units[0]
        if unit.tasks or not has_life(unit) or not _Modes.can_be_told_apart(unit):
            return False
        life = life_of(unit)
        if unit.renews_mode and not isinstance(life, Exponential):
            return False
        return float(life.survival(0.0)) > 0 and all(
            is_repaired_at_once(mode) and (mode.restoration == 1 or isinstance(life, Exponential))
            for mode in unit.modes
        )

    def _is_smooth(self) -> bool:
        """Say whether the unit's failures and repairs have rates, with no set dates."""
        unit = self._unit
        if unit.failed_at_start and may_end_on_a_date(self._mode):
            return False
        return has_continuous_life(unit)

    def is_periodic(self) -> bool:
        modes = self._unit.modes
        return any(has_atoms(mode.life) for mode in modes) and any(map(may_end_on_a_date, modes))

    def method_for(self, need: Need) -> str:
        if self._is_markov and self._is_uniform:
            return CLOSED_FORM
        return "renewal equation" if need & (Need.COURSE | Need.COST) else "renewal, from the means"

    @cached_property
    def _renewal(self) -> AlternatingRenewal:
        unit, mode = self._unit, self._mode
        return AlternatingRenewal(
            self._life,
            [lifetime(law) for law in (mode.delay, mode.repair) if law is not None],
            first_life=first_life(unit) if unit.age else None,
            failed_at_start=unit.failed_at_start,
        )

    def course(self, times: Array, fineness: int) -> Course:
        if not self._is_markov:
            return Course.of(*self._renewal.course(times, fineness))
        fails, mends = 1 / self._life.mean(), 1 / mean(self._mode.repair)
        fading, start = np.exp(-(fails + mends) * times), self._unit.failed_at_start
        settled = -np.expm1(-(fails + mends) * times) / (fails + mends)
        up, down = mends * settled + (1 - start) * fading, fails * settled + start * fading
        return Course.of(up, down, fails * up, mends * down)

    def landmarks(self, end: float) -> Array:
        if self._is_markov:
            return Exponential(1 / self._life.mean() + 1 / mean(self._mode.repair)).landmarks()
        return self._renewal.landmarks(end)

    @cached_property
    def _cycle(self) -> tuple[Array, Array]:
        """Give the share of time in each state, and the rate of failures in each mode."""
        chances = _Modes(self._unit, 0.0).failed(np.array([math.inf]))[:, 0]
        downtimes = chances * [mean(mode.delay) + mean(mode.repair) for mode in self._unit.modes]
        times = np.append(self._life.mean(), downtimes)
        return times / times.sum(), chances / times.sum()

    def long_run(self, *, outages: bool = False) -> Course:
        shares, rates = self._cycle
        return balanced(shares[:, None], rates[:, None], self._by_mode)

    def cost(self, span: Span) -> float:
        each, running = self._mode.cost, work_cost(self._plan, self._mode)

        def spending(times: Array) -> Array:
            course = self.course(times, span.fineness)
            return each * course.failure_rate + running * course.down

        at_start = each * self._unit.failed_at_start
        return at_start + span.integral(spending, self.landmarks(span.end))

    def cost_rate(self) -> float:
        costs = [job_cost(self._plan, mode, mode.repair) for mode in self._unit.modes]
        return float(self._cycle[1] @ costs)


def balanced(shares: Array, rates: Array, by_mode: bool) -> Course:
    """Give the course of a unit that leaves each mode as often as it enters it."""
    if not by_mode:
        return Course.of(shares[0], shares[1:].sum(axis=0), rates.sum(axis=0), rates.sum(axis=0))
    flows = {(0, state): rate for state, rate in enumerate(rates, 1)}
    return Course(shares, flows | {(b, a): flow for (a, b), flow in flows.items()})


def may_end_on_a_date(mode: Mode) -> bool:
    return has_atoms(mode.repair) and (mode.delay is None or has_atoms(mode.delay))


def is_repaired_at_once(mode: Mode) -> bool:
    """Say whether a failure is always known, and its repair needs no part."""
    return mode.repair is not None and mode.coverage_in_service == 1 and mode.stock is None
