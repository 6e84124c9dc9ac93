"""From an engine's accounts to a measure: its value in each replication, and its interval."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from simdep.engine.interface import Accounts, Floats
from simdep.estimate.estimators.context import RunContext
from simdep.estimate.estimators.timescales import reach
from simdep.estimate.statistics import intervals
from simdep.estimate.statistics.intervals import Form, Interval, Scale
from simdep.estimate.statistics.tallies import Sample
from simdep.plan.capabilities import Consumer, declined
from simdep.plan.measures import DEFINITIONS
from simdep.plan.tables import Plan
from simdep.plan.walks import jobs

# An unseen outage is taken to be this many times the size-biased mean of the longest kind.
_STAKE = 2.0


@dataclass(frozen=True, slots=True)
class Recipe:
    amount: str  # a field of Accounts, "failed" or "first_failure"
    per: str | None = None  # "time", or the field of Accounts that counts events
    form: Form = Form.PLAIN


RECIPES = {
    "availability": Recipe("downtime", "time", Form.COMPLEMENT),
    "unavailability": Recipe("downtime", "time"),
    "point_availability": Recipe("down", form=Form.COMPLEMENT),
    "point_unavailability": Recipe("down"),
    "reliability": Recipe("failed", form=Form.COMPLEMENT),
    "unreliability": Recipe("failed"),
    "failures": Recipe("failures"),
    "outages": Recipe("outages"),
    "downtime": Recipe("downtime"),
    "production": Recipe("shortfall", "time", Form.COMPLEMENT),
    "cost": Recipe("cost"),
    "failure_rate": Recipe("failures", "time"),
    "cost_rate": Recipe("cost", "time"),
    "mttf": Recipe("first_failure"),
    "mtbf": Recipe("failures", "time", Form.INVERSE),
    "mdt": Recipe("downtime", "outages"),
    "utilisation": Recipe("worked", "time"),
    "wait": Recipe("waited", "jobs"),
    "fill_rate": Recipe("stock_outs", "requests", Form.COMPLEMENT),
    # Only in the explanatory tables:
    "jobs": Recipe("jobs"),
    "requests": Recipe("requests"),
    "stock_outs": Recipe("stock_outs"),
}


def recipe_of(quantity: str) -> Recipe:
    return RECIPES[quantity.removeprefix("steady_")]


@dataclass(frozen=True, slots=True)
class Gauge:
    """Reads one quantity, for one or more subjects, from accounts that cover `span`."""

    recipe: Recipe
    columns: tuple[int, ...]
    span: float
    scale: Scale
    sizes: tuple[int, ...] = (1,)  # of the crews
    units: tuple[int, ...] | None = None  # whose cost is wanted, if not the whole system's

    def readings(self, accounts: Accounts) -> Floats:
        """Give the amounts, then for a ratio the counts, each by subject and replication."""
        amounts, per = self._amounts(accounts), self.recipe.per
        if per is None or per == "time":
            return amounts[None]
        return np.stack((amounts, self._read(getattr(accounts, per))))

    def sample(self, accounts: Accounts) -> Sample:
        return Sample.of(*self.readings(accounts))

    def interval(self, sample: Sample, tail: float, *, exact: bool = False) -> Interval:
        """Give the interval in ticks. A complement is left untaken, to keep its digits."""
        amounts = sample.amounts
        if exact:
            found = Interval.point(amounts.total)
            found = found.over(sample.counts.total if sample.counts else amounts.count)
        elif sample.counts:
            found = intervals.ratio(sample, self.scale, tail)
            found = found.capped(1.0) if self.recipe.form is Form.COMPLEMENT else found
        elif self.recipe.amount in ("failed", "down"):
            found = intervals.probability(amounts.total, amounts.count, tail)
        else:
            found = intervals.mean(amounts, self.scale, tail)
        found = found.over(self.span) if self.recipe.per == "time" else found
        return found.inverse() if self.recipe.form is Form.INVERSE else found

    def _amounts(self, accounts: Accounts) -> Floats:
        if self.recipe.amount == "failed":
            return (self._read(accounts.failures) > 0).astype(np.float64)
        if self.recipe.amount == "cost":
            parts = accounts.cost if self.units is None else accounts.unit_cost[:, self.units]
            return np.asarray(np.ascontiguousarray(parts).sum(axis=1)[None])
        amounts = self._read(getattr(accounts, self.recipe.amount))
        if self.recipe.amount == "worked":
            amounts /= np.maximum(self.sizes, 1)[:, None]
        return amounts

    def _read(self, table: Floats) -> Floats:
        return np.ascontiguousarray(table.T[list(self.columns)], dtype=np.float64)


def as_reported(interval: Interval, quantity: str, plan: Plan) -> Interval:
    """Take any complement, and convert from ticks to the model's unit."""
    if recipe_of(quantity).form is Form.COMPLEMENT:
        interval = interval.complement()
    power = DEFINITIONS[quantity].time_power if quantity in DEFINITIONS else 0
    return interval.over(plan.ticks**power)


def make_gauge(context: RunContext, span: float, quantity: str, *subjects: int) -> Gauge:
    plan, recipe = context.plan, recipe_of(quantity)
    columns, paid_for, stoppers = subjects, None, None
    sizes: tuple[int, ...] = (1,)
    if recipe.amount in ("downtime", "cost") and len(subjects) == 1:
        stoppers = plan.units_beneath(*subjects)
    if recipe.amount == "shortfall":
        columns = tuple(context.producers.index(node) for node in subjects)
    elif recipe.amount == "cost" and subjects != (plan.system,):
        paid_for = stoppers
    elif recipe.amount == "worked":
        sizes = tuple(plan.crews[crew].size for crew in subjects)
    scale = scale_of(context, span, recipe.amount, stoppers)
    return Gauge(recipe, columns, span, scale, sizes, paid_for)


def scale_of(
    context: RunContext, span: float, amount: str, units: Iterable[int] | None = None
) -> Scale:
    """Say what one event can add to an amount, if it is an outage of one of `units`, or of any."""
    plan = context.plan
    if amount not in ("downtime", "shortfall", "worked", "waited", "cost"):
        return Scale(1.0, whole=True)
    longest = context.scales.outage(range(len(plan.units)) if units is None else units)
    is_bounded = longest and not (context.extended or declined(plan, Consumer.TIME_SCALES))
    outage = min(_STAKE * longest, span) if is_bounded else span
    if amount == "cost":
        return Scale(
            dearest_job(plan) + (plan.costs.downtime + plan.costs.lost_production) * outage
        )
    return Scale(outage, ceiling=math.inf if amount == "waited" else span)


def dearest_job(plan: Plan) -> float:
    fees = [job.cost for job in jobs(plan)]
    times = [reach(mode.repair) for unit in plan.units for mode in unit.modes]
    wages = [crew.work_cost for crew in plan.crews]
    parts = [stock.unit_cost for stock in plan.stocks]
    fee, time, wage, part = (max(each, default=0.0) for each in (fees, times, wages, parts))
    return fee + part + _STAKE * time * wage
