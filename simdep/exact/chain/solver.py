"""The measures of some nodes, crews and stocks, from their Markov chain. Times are in ticks."""

import math
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from analytic.lifetimes import PrecisionError
from analytic.markov import SolverError
from simdep.exact.chain.evolution import Evolution, Exposure
from simdep.exact.chain.explore import FAILED, Array, explore
from simdep.exact.chain.instant import Account
from simdep.exact.chain.scope import Scope, Subjects, with_every_cost
from simdep.exact.chain.semi_markov import averaged
from simdep.exact.chain.timetable import Occasion, Timetable
from simdep.exact.refusal import NoExactMethod
from simdep.plan.measures import Measure, Span, Subject
from simdep.plan.tables import Plan

LIMIT = 300_000
"""The most states that a chain may have, unless another limit is given."""

_SHARES = {
    "availability": Account.UP,
    "unavailability": Account.DOWN,
    "production": Account.PRODUCTION,
}
_TOTALS = {
    "failures": Account.FAILURES,
    "failure_rate": Account.FAILURES,
    "outages": Account.OUTAGES,
    "downtime": Account.DOWN,
    "cost": Account.COST,
    "cost_rate": Account.COST,
}
_RATIOS = {
    "wait": (Account.WAITING, Account.JOBS),
    "fill_rate": (Account.MET, Account.REQUESTS),
    "mdt": (Account.DOWN, Account.OUTAGES),
}
_FIRST_FAILURE = ("reliability", "unreliability", "mttf")


class LongRun(NamedTuple):
    up: float
    down: float
    failure_rate: float
    outage_rate: float


@dataclass(frozen=True, slots=True)
class Course:
    """A node's chances of being up and down at some times, and its intensities of changing.

    An intensity is refused if the node can also make that change on a fixed date after time 0.
    """

    name: str
    up: Array
    down: Array
    intensities: dict[Account, Array]

    @property
    def failure_rate(self) -> Array:
        return self._intensity(Account.FAILURES, "fail")

    @property
    def outage_rate(self) -> Array:
        return self._intensity(Account.OUTAGES, "go down")

    @property
    def repair_rate(self) -> Array:
        return self._intensity(Account.RECOVERIES, "come up")

    def _intensity(self, account: Account, verb: str) -> Array:
        if account not in self.intensities:
            raise NoExactMethod(f'"{self.name}" can {verb} on a fixed date, not only at a rate.')
        return self.intensities[account]


class ChainSolver:
    """Builds, when first needed, the chain of just what the given subjects depend on."""

    def __init__(
        self,
        plan: Plan,
        *,
        nodes: Iterable[int],
        crews: Iterable[int] = (),
        stocks: Iterable[int] = (),
        limit: int = LIMIT,
    ) -> None:
        self._plan, self._limit = plan, limit
        self._subjects = Subjects(*(tuple(sorted(set(rows))) for rows in (nodes, crews, stocks)))
        self._scope = cache(lambda subjects: Scope(plan, subjects))
        self._timetable = cache(lambda subjects: Timetable(self._scope(subjects)))
        self._averaged = cache(lambda subjects: averaged(self._scope(subjects)))
        self._built: dict[tuple[Scope, int | None, frozenset[Occasion]], Evolution | str] = {}

    def value(self, measure: Measure) -> float:
        quantity, subject = measure.quantity, measure.subject
        with self._refusing():
            evolution = self._evolution(*self._question(measure))
            if quantity == "mttf":
                return evolution.time_to_failure
            if measure.definition.span is Span.LONG_RUN:
                return self._read(quantity.removeprefix("steady_"), subject, evolution.long_run, 1)
            horizon = self._horizon()
            discount = self._plan.costs.discount_rate if quantity == "cost" else 0.0
            end, exposure = evolution.mission(horizon, discount)
        if quantity in _FIRST_FAILURE:
            share = end[FAILED] if quantity == "unreliability" else np.delete(end, FAILED).sum()
            return min(float(share), 1.0)
        if quantity.startswith("point_"):
            column = _SHARES[quantity.removeprefix("point_")], subject
            return min(evolution.chain.rates.earned(end, column), 1.0)
        return self._read(quantity, subject, exposure, horizon)

    def method(self, measure: Measure) -> str:
        subjects, failing, until = self._question(measure)
        chain = self._evolution(subjects, failing, until).chain
        embedded = math.isinf(until) and self._averaged(subjects) is not self._scope(subjects)
        name = "semi-Markov process" if embedded else "Markov chain"
        states = "1 state" if chain.size == 1 else f"{chain.size:,} states"
        return f"{name}, {states}" + (", in phases" if chain.jumps else "")

    def course(self, node: int, times: ArrayLike) -> Course:
        self._require_listed(Subject.NODE, node)
        times = np.asarray(times, dtype=float)
        with self._refusing():
            evolution = self._evolution(self._subjects, None, times.max(initial=0.0))
        chain = evolution.chain
        dated = {column for jump in chain.jumps.values() for column in jump.earnings}
        accounts = [Account.UP, Account.DOWN, Account.FAILURES, Account.OUTAGES, Account.RECOVERIES]
        accounts = [account for account in accounts if (account, node) not in dated]
        nothing = np.zeros(chain.size)
        columns = [chain.rates.earnings.get((account, node), nothing) for account in accounts]
        up, down, *rates = self._means(evolution, times, columns)
        intensities = dict(zip(accounts[2:], rates, strict=True))
        return Course(self._plan.nodes[node].name, up.clip(max=1), down.clip(max=1), intensities)

    def downtimes(self, node: int, edges: Array) -> Array:
        """Return the expected downtime between edges, which rise from 0."""
        self._require_listed(Subject.NODE, node)
        with self._refusing():
            evolution = self._evolution(self._subjects, None, edges[-1])
            return evolution.earned_between(edges, (Account.DOWN, node))

    def survival(self, node: int, times: ArrayLike) -> tuple[Array, Array]:
        """Return the chances, at some times, of no failure yet and of at least one."""
        self._require_listed(Subject.NODE, node)
        times = np.asarray(times, dtype=float)
        with self._refusing():
            evolution = self._evolution(Subjects((node,)), node, times.max(initial=0.0))
        failed = (np.arange(evolution.chain.size) == FAILED).astype(float)
        none, some = self._means(evolution, times, [1 - failed, failed])
        return none.clip(max=1), some.clip(max=1)

    def long_run(self, node: int) -> LongRun:
        self._require_listed(Subject.NODE, node)
        with self._refusing():
            exposure = self._evolution(self._subjects, None, math.inf).long_run
        quantities = "availability", "unavailability", "failure_rate", "outages"
        return LongRun(*(self._read(quantity, node, exposure, 1) for quantity in quantities))

    @contextmanager
    def _refusing(self) -> Iterator[None]:
        try:
            yield
        except (SolverError, PrecisionError) as error:
            raise self._refusal(error) from error

    def _refusal(self, error: ArithmeticError) -> NoExactMethod:
        return NoExactMethod(f'the Markov chain cannot be solved. {error} Use "simdep run".')

    def _means(self, evolution: Evolution, times: Array, columns: list[Array]) -> list[Array]:
        with self._refusing():
            means = evolution.at(times.ravel(), np.column_stack(columns))
        return [mean.reshape(times.shape) for mean in means.T]

    def _read(self, quantity: str, subject: int, exposure: Exposure, span: float) -> float:
        def total(account: Account) -> float:
            return exposure.total((account, subject))

        if quantity in _SHARES:
            return min(total(_SHARES[quantity]) / span, 1.0)
        if quantity in _TOTALS:
            return total(_TOTALS[quantity])
        if quantity == "utilisation":
            return _ratio(total(Account.WORKING), span * self._plan.crews[subject].size)
        if quantity == "mtbf":
            return _ratio(1.0, total(Account.FAILURES))
        above, below = map(total, _RATIOS[quantity])
        return _ratio(above, below) if below or quantity == "mdt" else math.nan

    def _horizon(self) -> float:
        if self._plan.horizon is None:
            raise NoExactMethod('the model has no "horizon".')
        return self._plan.horizon

    def _require_listed(self, kind: Subject, subject: int) -> None:
        if subject not in getattr(self._subjects, f"{kind.value}s"):
            raise ValueError(f"This solver was not made for {kind.value} {subject}.")

    def _question(self, measure: Measure) -> tuple[Subjects, int | None, float]:
        """Say what a measure's chain is about, whose failure ends it, and how far it must go."""
        subject, quantity = measure.subject, measure.quantity
        self._require_listed(measure.definition.of, subject)
        until = self._horizon() if measure.definition.span is Span.MISSION else math.inf
        if quantity in _FIRST_FAILURE:
            return Subjects((subject,)), subject, until
        if "cost" in quantity and subject == self._plan.system:
            return with_every_cost(self._scope(self._subjects)), None, until
        return self._subjects, None, until

    def _evolution(self, subjects: Subjects, failing: int | None, until: float) -> Evolution:
        timetable = self._timetable(subjects)
        scope = self._averaged(subjects) if math.isinf(until) else self._scope(subjects)
        occasions = timetable.occasions(until)
        if (key := (scope, failing, occasions)) not in self._built:
            try:
                chain = explore(scope, timetable.opening, occasions, failing, self._limit)
                self._built[key] = Evolution(chain, timetable)
            except NoExactMethod as refusal:
                self._built[key] = str(refusal)
        if isinstance(built := self._built[key], str):
            raise NoExactMethod(built)
        return built


def _ratio(above: float, below: float) -> float:
    if below:
        return above / below
    return math.inf if above else math.nan
