"""From an engine's accounts to a measure: its value in each replication, and its interval."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import assert_never

import numpy as np

from simdep.engine.interface import Accounts, Floats
from simdep.estimate.estimators.context import RunContext
from simdep.estimate.estimators.durations import reach
from simdep.estimate.statistics import intervals
from simdep.estimate.statistics.intervals import Interval, Scale
from simdep.estimate.statistics.tallies import Sample
from simdep.plan.accounts import Account, Amount, Subject
from simdep.plan.capabilities import Consumer, declined
from simdep.plan.definitions import Definition, Form, Per
from simdep.plan.measures import Measure
from simdep.plan.tables import Plan
from simdep.plan.walks import all_work, jobs

# An unseen outage is taken to be this many times the size-biased mean of the longest kind.
_STAKE = 2.0


@dataclass(frozen=True, slots=True)
class Estimator:
    """Estimates one quantity, for one or more subjects, from accounts that cover `span`."""

    definition: Definition
    columns: tuple[int, ...]
    span: float
    scale: Scale
    binomial: bool  # each replication gives 0 or 1
    sizes: tuple[int, ...] = (1,)  # of the crews
    # For an account that is kept by unit, those of each subject; None for the system's whole cost.
    units: tuple[tuple[int, ...] | None, ...] = ()
    pooled: bool = False  # the subjects are copies, which give one value together

    def observations(self, accounts: Accounts) -> Floats:
        """Give the amounts, then for a ratio what they are per, each by subject and replication."""
        account, per = self.definition.account, self.definition.per
        amounts = self._read(accounts, account)
        if per is Per.MEMBER_TIME:
            amounts /= np.maximum(self.sizes, 1)[:, None]
        if isinstance(per, Account):
            return np.stack((amounts, self._read(accounts, per)))
        if self.pooled:
            amounts = (np.mean if self.definition.share else np.sum)(amounts, axis=0, keepdims=True)
        return amounts[None]

    def sample(self, accounts: Accounts) -> Sample:
        return Sample.of(*self.observations(accounts))

    def interval(self, sample: Sample, tail: float, *, exact: bool = False) -> Interval:
        """Give the interval in ticks. A complement is left untaken, to keep its digits."""
        amounts, definition = sample.amounts, self.definition
        if exact:
            found = Interval.point(amounts.total)
            found = found.over(sample.counts.total if sample.counts else amounts.count)
        elif sample.counts:
            found = intervals.ratio(
                sample, self.scale, tail, counted=definition.per is not Account.DEMANDED
            )
            found = found.capped(1.0) if definition.share else found
        elif self.binomial:
            found = intervals.probability(amounts.total, amounts.count, tail)
        else:
            found = intervals.mean(amounts, self.scale, tail)
        found = found.over(self.span) if isinstance(definition.per, Per) else found
        return found.inverse() if definition.form is Form.INVERSE else found

    def _read(self, accounts: Accounts, account: Account) -> Floats:
        if account is Account.FAILED:
            return (self._read(accounts, Account.FAILURES) > 0).astype(np.float64)
        if self.units:
            by_unit = accounts[Account.COST_OF_WORK if account is Account.COST else account]
            by_kind = accounts[Account.COST_BY_KIND]
            parts = (by_kind if units is None else by_unit[:, units] for units in self.units)
            return np.stack([np.ascontiguousarray(part).sum(axis=1) for part in parts])
        return np.ascontiguousarray(accounts[account].T[list(self.columns)], dtype=np.float64)


def as_reported(interval: Interval, definition: Definition, plan: Plan) -> Interval:
    """Take any complement, and convert from ticks to the model's unit."""
    if definition.form is Form.COMPLEMENT:
        interval = interval.complement()
    return interval.over(plan.ticks**definition.time_power)


def estimator_of(context: RunContext, span: float, measure: Measure) -> Estimator:
    definition, copies = measure.definition, len(measure.subjects)
    estimator = estimator_of_each(context, span, definition, measure.subjects)
    if copies == 1:
        return estimator
    scale = estimator.scale
    if definition.account.amount is Amount.INDICATOR:
        scale = Scale(1.0, ceiling=1.0)
    elif not definition.share:  # one event may strike every copy
        scale = replace(scale, stake=copies * scale.stake, ceiling=copies * scale.ceiling)
    return replace(estimator, scale=scale, binomial=False, pooled=True)


def estimator_of_each(
    context: RunContext, span: float, definition: Definition, subjects: Sequence[int]
) -> Estimator:
    plan, account = context.plan, definition.account
    stoppers = None
    if account in (Account.DOWNTIME, Account.COST) and len(subjects) == 1:
        stoppers = plan.units_beneath(*subjects)
    scale, binomial = scale_of(context, span, account, stoppers), account.amount is Amount.INDICATOR
    estimator = Estimator(definition, tuple(subjects), span, scale, binomial)
    if account.of is Subject.PRODUCER:
        return replace(estimator, columns=tuple(map(context.producers.index, subjects)))
    if account.of is Subject.UNIT or account is Account.COST:
        whole = plan.system if account is Account.COST else None
        units = (None if node == whole else plan.units_beneath(node) for node in subjects)
        return replace(estimator, units=tuple(units))
    if definition.per is Per.MEMBER_TIME:
        return replace(estimator, sizes=tuple(plan.crews[crew].size for crew in subjects))
    return estimator


def scale_of(
    context: RunContext, span: float, account: Account, units: Iterable[int] | None = None
) -> Scale:
    """Say what one event can add to an account, if it is an outage of one of `units`, or of any."""
    plan = context.plan

    def outage() -> float:
        longest = context.scales.outage(range(len(plan.units)) if units is None else units)
        is_bounded = longest and not (context.extended or declined(plan, Consumer.TIME_SCALES))
        return min(_STAKE * longest, span) if is_bounded else span

    match account.amount:
        # Branches estimate a time to an event by counting such events.
        case Amount.COUNT | Amount.INDICATOR | Amount.TIME_TO_EVENT:
            return Scale(1.0, whole=True)
        case Amount.TIME:
            return Scale(outage(), ceiling=span)
        case Amount.TIME_IN_QUEUE:
            return Scale(outage(), ceiling=math.inf)
        case Amount.VOLUME:
            return Scale(outage() * (plan.demand or 0.0), ceiling=span * (plan.demand or 0.0))
        case Amount.MONEY:
            losses = (plan.costs.downtime + plan.shortfall_cost) * outage()
            return Scale(dearest_job(plan) + losses)
    assert_never(account.amount)


def dearest_job(plan: Plan) -> float:
    fees = [job.cost for job in (*jobs(plan), *all_work(plan))]
    fees += (crew.call_out.cost for crew in plan.crews if crew.call_out)
    times = [reach(mode.repair) for unit in plan.units for mode in unit.modes]
    wages = [crew.work_cost for crew in plan.crews]
    parts = [stock.unit_cost for stock in plan.stocks]
    fee, time, wage, part = (max(each, default=0.0) for each in (fees, times, wages, parts))
    return fee + part + _STAKE * time * wage
