"""Lost volume and shortfalls: the distribution of a flow, held against each step of the demand.

The distribution changes smoothly, however short the steps. So it is worked out at a few times, and
a polynomial through those is integrated over each step.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple, Protocol

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import NDArray

from analytic.lifetimes import PrecisionError
from analytic.lifetimes.quadrature import Array, graded
from simdep.exact.answer import Answer
from simdep.exact.ratios import ratio
from simdep.exact.refusal import NoExactMethod
from simdep.plan.accounts import Account, Subject
from simdep.plan.definitions import Form, Span
from simdep.plan.measures import Measure
from simdep.plan.tables import Plan, Profile

MOST_STEPS = 3_000_000
_ON_PAPER = 1e-12
_TOLERANCE = 1e-8
_HALVINGS = 6
_PANELS_AT_ONCE = 50
_POINTS = legendre.leggauss(12)[0]
_BASIS = np.linalg.inv(legendre.legvander(_POINTS, len(_POINTS) - 1))  # by degree and point
_AREAS = legendre.legint(_BASIS)


class Levels(NamedTuple):
    """The flows that a node can have, in rising order. The tables have a column for each time."""

    flows: Array
    chances: Array
    falls: Array | None = None  # for each flow, the rate of going from that or more to less


class FlowCourse(Protocol):
    def method(self) -> str: ...

    def landmarks(self, end: float) -> Array: ...

    def settled(self, compute: Callable[[int], float]) -> float: ...

    def levels(self, times: Array, fineness: int, *, falls: bool) -> Levels: ...

    def steady_levels(self, *, must_settle: bool) -> Levels: ...


def needs_levels(plan: Plan, measure: Measure) -> bool:
    """Tell whether a measure needs more than what each state of the units earns."""
    account = measure.definition.account
    priced = account is Account.COST and measure.subject == plan.system and plan.shortfall_cost
    varies = plan.demand_profile or any(unit.capacity_profile for unit in plan.units)
    is_of_flow = priced or account.of is Subject.PRODUCER
    return account is Account.SHORTFALLS or bool(varies and is_of_flow)


def answer(
    plan: Plan,
    measure: Measure,
    course_of: Callable[[], FlowCourse],
    solve: Callable[[Plan], Answer],
) -> Answer:
    """`solve` gives the measure of another plan, by the method that gives the course."""
    definition, account = measure.definition, measure.definition.account
    for unit in (plan.units[index] for index in plan.units_beneath(measure.subject)):
        if unit.capacity_profile:
            raise NoExactMethod(f'"{unit.component}" has a capacity that varies')
    if plan.demand_varies and plan.phases:
        raise NoExactMethod(
            f"no account is kept of {account.words} with both phases and a varying demand"
        )
    course, horizon = course_of(), plan.horizon if definition.span is Span.MISSION else None
    losses = _Losses(plan, account, horizon)
    if horizon is None:
        value = losses.in_long_run(course.steady_levels(must_settle=losses.demand.repeat))
    else:
        value = course.settled(lambda fineness: losses.over_horizon(course, fineness))
    found = Answer(value, course.method() + (", step by step" if plan.demand_profile else ""))
    if account is Account.COST:
        rest = solve(replace(plan, costs=replace(plan.costs, lost_production=0, lost_volume=0)))
        methods = dict.fromkeys(each.method for each in (found, rest) if each.value)
        return Answer(value + rest.value, " + ".join(methods) or found.method)
    if definition.form is Form.COMPLEMENT:
        return replace(found, value=1 - ratio(value, losses.demanded()))
    return found


class _Losses:
    def __init__(self, plan: Plan, account: Account, horizon: float | None) -> None:
        self._plan, self._account, self._horizon = plan, account, horizon or 0.0
        self.demand = plan.demand_profile or Profile((plan.demand or 0.0,), math.inf, repeat=False)
        values = np.array(self.demand.values)
        # Every stretch is as likely in any place, so each may be taken to repeat by itself.
        self._courses = values.reshape(-1, self.demand.stretch or len(values))
        steps = self._horizon / self.demand.step
        if (steps if self.demand.repeat else 0) * len(self._courses) > MOST_STEPS:
            raise NoExactMethod(f"the demand has over {MOST_STEPS:,} steps within the horizon")
        if self.demand.stretch and account is Account.SHORTFALLS:
            raise NoExactMethod(
                "shortfalls are not counted across the stretches of a shuffled demand"
            )
        self._discount = plan.costs.discount_rate if account is Account.COST else 0.0

    def _lasting_values(self) -> Array:
        return self._courses.ravel() if self.demand.repeat else self._courses[0, -1:]

    def demanded(self) -> float:
        if not self._horizon:
            return float(self._lasting_values().mean())
        edges, steps = self._steps(0.0, self._horizon)
        return float(
            np.mean([self._values(course, steps) @ np.diff(edges) for course in self._courses])
        )

    def in_long_run(self, levels: Levels) -> float:
        return float(self._rates(levels, self._lasting_values()).mean())

    def over_horizon(self, course: FlowCourse, fineness: int) -> float:
        marks = np.append(course.landmarks(self._horizon), 1 / (self._discount or math.inf))
        edges, before = graded(marks, self._horizon), math.nan
        for _ in range(_HALVINGS):
            total = math.fsum(self._by_panel(course, fineness, edges))
            if abs(total - before) <= _TOLERANCE * abs(total):
                return max(total, 0.0)
            edges, before = np.union1d(edges, (edges[1:] + edges[:-1]) / 2), total
        raise PrecisionError("the shortfall does not settle to six digits")

    def _by_panel(self, course: FlowCourse, fineness: int, edges: Array) -> Iterator[float]:
        counting = self._account is Account.SHORTFALLS
        for first in range(0, len(edges) - 1, _PANELS_AT_ONCE):
            some = edges[first : first + _PANELS_AT_ONCE + 1]
            times = some[:-1, None] + np.diff(some)[:, None] * (1 + _POINTS) / 2
            flows, *tables = course.levels(times.ravel(), fineness, falls=counting)
            for number, at in enumerate(times):
                own = slice(number * len(at), (number + 1) * len(at))
                chances, falls = (None if table is None else table[:, own] for table in tables)
                assert chances is not None
                levels, worth = Levels(flows, chances, falls), np.exp(-self._discount * at)
                yield from self._in_panel(levels, some[number], some[number + 1], worth)

    def _in_panel(self, levels: Levels, start: float, end: float, worth: Array) -> Iterator[float]:
        edges, steps = self._steps(start, end)
        places = 2 * (edges - start) / (end - start) - 1
        weights = np.diff(legendre.legvander(places, len(_POINTS)) @ _AREAS, axis=0)
        weights *= worth * (end - start) / 2 / len(self._courses)
        for course in self._courses:
            yield float((self._rates(levels, self._values(course, steps)) * weights).sum())
        if (
            levels.falls is not None
        ):  # a shortfall also begins where the demand steps above the flow
            (course,) = self._courses
            begins = (edges[:-1] > start) | (edges[:-1] == steps * min(self.demand.step, end))
            earlier = np.where(steps > 0, self._values(course, steps - 1), 0.0)
            rises = _short(levels, self._values(course, steps)) - _short(levels, earlier)
            basis = legendre.legvander(places[:-1], len(_POINTS) - 1) @ _BASIS
            yield float((rises.clip(min=0) * basis)[begins].sum())

    def _steps(self, start: float, end: float) -> tuple[Array, Array]:
        """Cut a stretch of time where the demand steps. Give the edges, and the steps' numbers."""
        step, last = (
            self.demand.step,
            math.inf if self.demand.repeat else len(self.demand.values) - 1,
        )
        first = min(start // step, last)
        steps = np.arange(first, max(min(-(-end // step) - 1, last), first) + 1)
        return np.concatenate([[start], steps[1:] * step, [end]]), steps

    @staticmethod
    def _values(course: Array, steps: Array) -> Array:
        return np.asarray(course[steps.astype(np.intp) % len(course)])

    def _rates(self, levels: Levels, demands: Array) -> Array:
        """Give the rate at which the account grows, by demand and time."""
        flows, met = levels.flows, _first_to_meet(levels, demands)
        if levels.falls is not None:
            return np.asarray(np.vstack([levels.falls, np.zeros_like(levels.falls[0])])[met])
        short = _short(levels, demands)
        if self._account is Account.SHORTFALL_TIME:
            return short
        # Summed in layers, so that nothing is subtracted.
        layers = np.diff(flows)[:, None] * levels.chances.cumsum(axis=0)[:-1]
        below = np.vstack([np.zeros((2, short.shape[1])), layers.cumsum(axis=0)])
        lost = below[met] + (demands - flows[met - 1])[:, None] * short
        if self._account is not Account.COST:
            return np.asarray(lost)
        costs = self._plan.costs
        prices = costs.lost_volume + costs.lost_production / np.where(demands > 0, demands, np.inf)
        return np.asarray(lost * prices[:, None])


def _first_to_meet(levels: Levels, demands: Array) -> NDArray[np.intp]:
    return np.searchsorted(levels.flows, demands * (1 - _ON_PAPER))


def _short(levels: Levels, demands: Array) -> Array:
    below = np.vstack([np.zeros_like(levels.chances[0]), levels.chances.cumsum(axis=0)])
    return np.asarray(below[_first_to_meet(levels, demands)])
