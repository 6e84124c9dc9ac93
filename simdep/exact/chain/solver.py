"""The measures of some nodes, crews and stocks, from their Markov chain. Times are in ticks."""

import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from analytic.lifetimes import PrecisionError
from analytic.markov import SolverError
from simdep.exact import shortfalls
from simdep.exact.answer import Answer
from simdep.exact.chain.evolution import Evolution, Exposure
from simdep.exact.chain.explore import FAILED, LIMIT, Array, explore
from simdep.exact.chain.flow_levels import ChainedFlow
from simdep.exact.chain.instant import Reward
from simdep.exact.chain.scope import Scope, Subjects, with_every_cost
from simdep.exact.chain.semi_markov import averaged
from simdep.exact.chain.timetable import Occasion, Timetable
from simdep.exact.ratios import ratio
from simdep.exact.refusal import NoExactMethod
from simdep.plan.accounts import Account, Amount, Subject
from simdep.plan.definitions import Form, Span
from simdep.plan.measures import Measure
from simdep.plan.tables import Plan

_REWARDS = {
    Account.DOWNTIME: Reward.DOWN,
    Account.DOWN: Reward.DOWN,
    Account.FAILURES: Reward.FAILURES,
    Account.OUTAGES: Reward.OUTAGES,
    Account.COST: Reward.COST,
    Account.WORKED: Reward.WORKING,
    Account.WAITED: Reward.WAITING,
    Account.JOBS: Reward.JOBS,
    Account.ON_DUTY: Reward.ON_DUTY,
    Account.CALL_OUTS: Reward.CALL_OUTS,
    Account.BACKORDERS: Reward.BACKORDERS,
    Account.REQUESTS: Reward.REQUESTS,
    Account.DEMANDED: Reward.DEMANDED,
    Account.LOST_VOLUME: Reward.LOST_VOLUME,
    Account.SHORTFALL_TIME: Reward.SHORT,
    Account.PHASE_DOWNTIME: Reward.PHASE_DOWN,
    Account.PHASE_FAILURES: Reward.PHASE_FAILURES,
    Account.PHASE_FAILED: Reward.PHASE_FAILURES,  # in the chain that ends at the first
    Account.TOKEN_TIME: Reward.TOKENS,
    Account.FIRINGS: Reward.FIRINGS,
}
# A complement has a reward of its own, since a subtraction would lose its digits.
_COMPLEMENTS = {
    Account.DOWNTIME: Reward.UP,
    Account.DOWN: Reward.UP,
    Account.SHORTFALL: Reward.PRODUCTION,
    Account.STOCK_OUTS: Reward.MET,
}
_FIRST_FAILURE = (Account.FAILED, Account.FIRST_FAILURE, Account.PHASE_FAILED)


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
    intensities: dict[Reward, Array]

    @property
    def failure_rate(self) -> Array:
        return self._intensity(Reward.FAILURES, "fail")

    @property
    def outage_rate(self) -> Array:
        return self._intensity(Reward.OUTAGES, "go down")

    @property
    def repair_rate(self) -> Array:
        return self._intensity(Reward.RECOVERIES, "come up")

    def _intensity(self, reward: Reward, verb: str) -> Array:
        if reward not in self.intensities:
            raise NoExactMethod(f'"{self.name}" can {verb} on a fixed date, not only at a rate.')
        return self.intensities[reward]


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
        definition, account = measure.definition, measure.definition.account
        with self._refusing():
            evolution = self._evolution(*self._question(measure))
            if definition.span is Span.FIRST_FAILURE:
                return evolution.time_to_failure
            if definition.span is Span.LONG_RUN:
                return self._read(measure, evolution.long_run, 1.0)
            horizon = self._horizon()
            discount = self._plan.costs.discount_rate if account.amount is Amount.MONEY else 0.0
            end, exposure = evolution.mission(horizon, discount)
        if account is Account.FAILED:
            share = end[FAILED] if definition.form is Form.PLAIN else np.delete(end, FAILED).sum()
            return min(float(share), 1.0)
        if account is Account.DOWN:
            column = _reward(account, definition.form), measure.subject
            return min(evolution.chain.rates.earned(end, column), 1.0)
        return self._read(measure, exposure, horizon)

    def shortfall(self, measure: Measure, solve: Callable[[Plan], Answer]) -> Answer:
        """Give a measure that needs the distribution of a flow; see `shortfalls.answer`."""
        until = self._horizon() if measure.definition.span is Span.MISSION else math.inf

        def course() -> ChainedFlow:
            evolution = self._evolution(self._subjects, None, until)
            return ChainedFlow(evolution, measure.subject, self._plan.demand or 0.0)

        with self._refusing():
            return shortfalls.answer(self._plan, measure, course, solve)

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
        rewards = [Reward.UP, Reward.DOWN, Reward.FAILURES, Reward.OUTAGES, Reward.RECOVERIES]
        rewards = [reward for reward in rewards if (reward, node) not in dated]
        nothing = np.zeros(chain.size)
        columns = [chain.rates.earnings.get((reward, node), nothing) for reward in rewards]
        up, down, *rates = self._means(evolution, times, columns)
        intensities = dict(zip(rewards[2:], rates, strict=True))
        return Course(self._plan.nodes[node].name, up.clip(max=1), down.clip(max=1), intensities)

    def shares(self, times: Array | None) -> Array:
        """Return the chances of a lone unit's `shares`, and last of its being down.

        They are at some times, or else in the long run.
        """
        count = len(self._plan.units[0].shares)
        columns = [*((Reward.SHARE, number) for number in range(count)), (Reward.DOWN, 0)]
        with self._refusing():
            until = math.inf if times is None else times.max(initial=0.0)
            evolution = self._evolution(self._subjects, None, until)
            if times is None:
                return np.array([[evolution.long_run.total(column)] for column in columns])
        earnings, nothing = evolution.chain.rates.earnings, np.zeros(evolution.chain.size)
        return np.array(self._means(evolution, times, [earnings.get(c, nothing) for c in columns]))

    def downtimes(self, node: int, edges: Array) -> Array:
        """Return the expected downtime between edges, which rise from 0."""
        self._require_listed(Subject.NODE, node)
        with self._refusing():
            evolution = self._evolution(self._subjects, None, edges[-1])
            return evolution.earned_between(edges, (Reward.DOWN, node))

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
        rewards = Reward.UP, Reward.DOWN, Reward.FAILURES, Reward.OUTAGES
        up, down, *rates = (exposure.total((reward, node)) for reward in rewards)
        return LongRun(min(up, 1.0), min(down, 1.0), *rates)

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

    def _read(self, measure: Measure, exposure: Exposure, time: float) -> float:
        definition, subject = measure.definition, measure.subject
        total = exposure.total((_reward(definition.account, definition.form), subject))
        if isinstance(per := definition.per, Account):
            below = exposure.total((_reward(per), subject))
            # Time down with no new outage is an outage without end.
            return ratio(total, below) if below or per is Account.OUTAGES else math.nan
        value = ratio(total, measure.divisor(self._plan, time))
        if definition.form is Form.INVERSE:
            return ratio(1.0, value)
        return min(value, 1.0) if definition.share else value

    def _horizon(self) -> float:
        if self._plan.horizon is None:
            raise NoExactMethod('the model has no "horizon".')
        return self._plan.horizon

    def _require_listed(self, kind: Subject, subject: int) -> None:
        if subject not in getattr(self._subjects, f"{kind.value}s"):
            raise ValueError(f"This solver was not made for {kind.value} {subject}.")

    def _question(self, measure: Measure) -> tuple[Subjects, int | None, float]:
        """Say what a measure's chain is about, whose failure ends it, and how far it must go."""
        account = measure.definition.account
        of, subject = measure.holder(self._plan)
        self._require_listed(of, subject)
        until = self._horizon() if measure.definition.span is Span.MISSION else math.inf
        if account in _FIRST_FAILURE:
            return Subjects((subject,)), subject, until
        _reward(account, measure.definition.form)  # to decline it before any chain is built
        if account is Account.COST and subject == self._plan.system:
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


def _reward(account: Account, form: Form = Form.PLAIN) -> Reward:
    rewards = _COMPLEMENTS if form is Form.COMPLEMENT else _REWARDS
    if account not in rewards:
        raise NoExactMethod(
            f'the Markov chain keeps no account of {account.words}. Use "simdep run".'
        )
    return rewards[account]
