"""The tables that explain a mission: what is kept of each chunk for them, and how they read."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from simdep.engine.interface import (
    CURVE_STEPS,
    Cost,
    Downtime,
    Floats,
    Missions,
    Takeover,
    period_ends,
)
from simdep.estimate.estimators.context import RunContext
from simdep.estimate.estimators.experiment import Summary
from simdep.estimate.estimators.observations import (
    as_reported,
    dearest_job,
    estimator_of_each,
    scale_of,
)
from simdep.estimate.estimators.proofs import is_certain_part
from simdep.estimate.statistics import intervals
from simdep.estimate.statistics.intervals import Interval, Scale
from simdep.estimate.statistics.tallies import Histogram, Sample, Tally
from simdep.plan.accounts import Account, Subject
from simdep.plan.definitions import BY_YEAR, DEFINITIONS, Definition, Span
from simdep.plan.tables import Mode, PartRepair, Plan
from simdep.plan.walks import all_work

Table = dict[str, list[Any]]
"""Columns of equal length, by name."""

_FIGURES = {
    Subject.NODE: ("unavailability", "downtime", "failures", "unreliability"),
    Subject.CREW: ("utilisation", "wait", "jobs", "load", "call_outs"),
    Subject.STOCK: ("fill_rate", "requests", "stock_outs", "backorders"),
    Subject.BUFFER: ("time_empty", "time_full"),
    Subject.PHASE: ("phase:time", "phase:downtime", "phase:failures", "phase:unreliability"),
}
_DEFINITIONS = DEFINITIONS | {
    "stock_outs": Definition(Span.MISSION, "", Account.STOCK_OUTS),
    "phase:time": Definition(Span.MISSION, "", Account.PHASE_TIME),
}
LEVELS = {"p10": 0.1, "p50": 0.5, "p90": 0.9}


class Details:
    def __init__(self, context: RunContext, horizon: float) -> None:
        plan = context.plan
        self.plan, self.horizon, self.certain = plan, horizon, context.certain
        self.context = context
        self.names = {kind: kind.names(plan) for kind in _FIGURES}
        self.estimators = {
            figure: estimator_of_each(context, horizon, _DEFINITIONS[figure], range(len(names)))
            for kind, names in self.names.items()
            for figure in _FIGURES[kind]
            if names and (figure != "call_outs" or any(crew.call_out for crew in plan.crews))
        }
        self.times = np.arange(CURVE_STEPS + 1) * horizon / CURVE_STEPS

    def scale(self, account: Account, units: Iterable[int] | None = None) -> Scale:
        return scale_of(self.context, self.horizon, account, units)

    def summarise(self, missions: Missions) -> Summary:
        accounts, count = missions.accounts, len(missions.first_failure)
        estimators = {
            name: estimator
            for name, estimator in self.estimators.items()
            if name != "unavailability"
        }
        samples = {
            f"each {name}": estimator.sample(accounts) for name, estimator in estimators.items()
        }
        samples["each unavailability"] = samples["each downtime"]
        for account, by_period in missions.profile.items():
            samples[f"profile {account.name}"] = Sample.of(by_period.T)
        spreads = {"downtime": accounts[Account.DOWNTIME][:, self.plan.system]}
        if self.plan.demand is not None:
            spreads["shortfall"] = accounts[Account.SHORTFALL][:, 0]
        if self.plan.demand_varies:
            demanded = np.maximum(accounts[Account.DEMANDED][:, 0], 1e-300)
            spreads["shortfall"] = spreads["shortfall"] / demanded * self.horizon
        if self.plan.has_costs:
            spreads["cost"] = accounts[Account.COST_BY_KIND].sum(axis=1)
            samples["whole cost"] = Sample.of(spreads["cost"][None])
            samples["each cost"] = Sample.of(accounts[Account.COST_BY_KIND].T)
        if self.plan.standbys:
            samples["each takeover"] = Sample.of(accounts[Account.TAKEOVERS].T)
        samples["each step"] = Sample(Tally.of_sums(missions.step_downtime, count))
        samples["each cause"] = Sample(Tally.of_sums(missions.blame, count))
        failed = missions.first_failure[np.isfinite(missions.first_failure)]
        steps = np.ceil(failed * CURVE_STEPS / self.horizon).clip(max=CURVE_STEPS).astype(np.intp)
        sums = {
            "failed by": np.bincount(steps, minlength=CURVE_STEPS + 1).cumsum().astype(np.float64),
            "down at": missions.down_at,
            "unit downtime": missions.unit_downtime,
        }
        histograms = {name: Histogram.of(values) for name, values in spreads.items()}
        return Summary(count, missions.events, samples, sums, histograms)

    def tables(self, summary: Summary, tail: float) -> dict[str, Callable[[], Table]]:
        """Name the tables that this model has, each with the means to make it when it is wanted."""
        plan, reader = self.plan, _Reader(self, summary, tail)
        makers: dict[str, Callable[[], Table] | None] = {
            "curves": reader.curves,
            "nodes": partial(reader.figures, Subject.NODE),
            "crews": partial(reader.figures, Subject.CREW) if plan.crews else None,
            "stocks": partial(reader.figures, Subject.STOCK) if plan.stocks else None,
            "buffers": partial(reader.figures, Subject.BUFFER) if plan.buffers else None,
            "phases": reader.phases if plan.phases else None,
            "causes": reader.causes,
            "unit_downtime": reader.unit_downtime,
            "costs": reader.costs if plan.has_costs else None,
            "takeovers": reader.takeovers if plan.standbys else None,
            "percentiles": reader.percentiles,
            "profile": reader.profile,
        }
        return {name: maker for name, maker in makers.items() if maker}


@dataclass(frozen=True)
class _Reader:
    details: Details
    summary: Summary
    tail: float

    @property
    def _missions(self) -> int:
        """Count those that kept accounts: one that ended at its first failure did not."""
        return self.summary.samples["each downtime"].amounts.count

    def curves(self) -> Table:
        table = {"time": self._in_time_unit(self.details.times)}
        for name, key in (("reliability", "failed by"), ("availability", "down at")):
            hits, count = self.summary.sums[key], self._missions
            interval = intervals.probability(hits, count, self.tail)
            interval = Interval.point(interval.estimate) if self.details.certain else interval
            table |= _columns(name, interval.complement())
        failed = self.summary.sums["failed by"].astype(np.int64)
        table |= {"failed": failed.tolist(), "survived": (count - failed).tolist()}
        means = _columns("mean_availability", self._step_unavailability().complement())
        # No step ends at time 0, where the mean is the value itself.
        return table | {key: [table[key.removeprefix("mean_")][0], *means[key]] for key in means}

    def _step_unavailability(self) -> Interval:
        step = self.details.horizon / CURVE_STEPS
        stake = min(self.details.scale(Account.DOWNTIME).stake, step)
        return self._downtime(self.summary.samples["each step"].amounts, stake).over(step).capped(1)

    def figures(self, kind: Subject) -> Table:
        table: Table = {kind.value: list(self.details.names[kind])}
        for figure in filter(self.details.estimators.__contains__, _FIGURES[kind]):
            estimator, sample = (
                self.details.estimators[figure],
                self.summary.samples[f"each {figure}"],
            )
            interval = estimator.interval(sample, self.tail, exact=self.details.certain)
            interval = interval.over(np.where(estimator.sizes, 1.0, np.nan))  # a crew of nobody
            if figure == "call_outs":
                called = [crew.call_out is not None for crew in self.details.plan.crews]
                interval = replace(interval, high=np.where(called, interval.high, 0.0))
            if kind is Subject.NODE:
                interval = self._without_impossible(estimator.definition.account, interval)
            elif kind is Subject.PHASE:
                interval = self._without_unseen(estimator.definition.account, interval)
            reported = as_reported(interval, estimator.definition, self.details.plan)
            table |= _columns(figure.rpartition(":")[2], reported)
        return table

    def phases(self) -> Table:
        table = self.figures(Subject.PHASE)
        risk = sum(table["unreliability"])
        return table | {"share": [part / (risk or 1.0) for part in table["unreliability"]]}

    def _without_unseen(self, account: Account, interval: Interval) -> Interval:
        """Allow for nothing unseen in the parts of phases that chance has no say in."""
        plan = self.details.plan
        sure = [is_certain_part(plan, phase, account) for phase in plan.phases]
        low, high = np.where(sure, interval.estimate, (interval.low, interval.high))
        return replace(interval, low=low, high=high)

    def _without_impossible(self, account: Account, interval: Interval) -> Interval:
        """Allow for nothing unseen in a node that can never fail, or never be down."""
        if (reachability := self.details.context.reachability) is None:
            return interval
        never = reachability.never_down if account is Account.DOWNTIME else reachability.never_fails
        nil = [not seen and never(node) for node, seen in enumerate(interval.estimate)]
        return replace(interval, high=np.where(nil, 0.0, interval.high))

    def causes(self) -> Table:
        details, blame = self.details, self.summary.samples["each cause"].amounts
        order = np.argsort(-blame.total, kind="stable")[: np.count_nonzero(blame.total)].tolist()
        causes = [_cause(details.plan, index) for index in order]
        scales = (details.scale(Account.DOWNTIME, units) for _, units in causes)
        downtime = self._downtime(blame.take(order), np.array([scale.stake for scale in scales]))
        columns = _columns("downtime", downtime.capped(details.horizon).over(details.plan.ticks))
        return {
            "cause": [name for name, _ in causes],
            "downtime": columns["downtime"],
            "share": (blame.total[order] / blame.total.sum()).tolist(),
        } | columns

    def unit_downtime(self) -> Table:
        parts = self.summary.sums["unit downtime"] / self._missions
        table: Table = {"unit": [unit.name for unit in self.details.plan.units]}
        table |= {kind.name.lower(): self._in_time_unit(parts[:, kind]) for kind in Downtime}
        return table | {"total": self._in_time_unit(parts.sum(axis=1))}

    def costs(self) -> Table:
        kinds: Table = {"kind": [kind.name.lower() for kind in Cost]}
        plan, interval = self.details.plan, self._mean("each cost", Account.COST)
        low, high = interval.low, interval.high
        if not self.details.certain:  # only two kinds need allow for a long outage not yet seen
            tally = self.summary.samples["each cost"].amounts
            of_work = intervals.mean(tally, Scale(dearest_job(plan)), self.tail)
            of_outages = np.isin(list(Cost), [Cost.DOWNTIME, Cost.LOST_PRODUCTION])
            low, high = np.where(of_outages, (low, high), (of_work.low, of_work.high))
        low, high = np.where(np.isin(list(Cost), fixed_costs(plan)), interval.estimate, (low, high))
        return kinds | _columns("cost", replace(interval, low=low, high=high))

    def takeovers(self) -> Table:
        plan = self.details.plan
        rows = [(plan.nodes[block.node], kind) for block in plan.standbys for kind in Takeover]
        table: Table = {
            "block": [node.name for node, _ in rows],
            "outcome": [kind.name.lower() for _, kind in rows],
        }
        return table | _columns("count", self._mean("each takeover", Account.TAKEOVERS))

    def percentiles(self) -> Table:
        rows, levels = {}, list(LEVELS.values())
        for name, histogram in self.summary.histograms.items():
            values = histogram.quantiles(levels)
            if name == "shortfall":
                rows["production"] = (1 - values[::-1] / self.details.horizon).tolist()
            else:
                rows[name] = self._in_time_unit(values) if name == "downtime" else values.tolist()
        columns = {level: [row[i] for row in rows.values()] for i, level in enumerate(LEVELS)}
        return {"quantity": list(rows), **columns}

    def profile(self) -> Table:
        plan = self.details.plan
        edges = np.array([0.0, *period_ends(plan)])
        table = {"start": self._in_time_unit(edges[:-1]), "end": self._in_time_unit(edges[1:])}
        for name in BY_YEAR:
            definition, account = DEFINITIONS[name], DEFINITIONS[name].account
            if account.is_kept(plan):
                interval = self._mean(f"profile {account.name}", account)
                if account is Account.SHORTFALL and plan.demand_varies:
                    demanded = self.summary.samples["profile DEMANDED"].amounts.mean
                    interval = interval.over(np.where(demanded > 0, demanded, np.nan))
                elif definition.per:
                    interval = interval.over(np.diff(edges))
                interval = interval.capped(1.0) if definition.share else interval
                table |= _columns(name, as_reported(interval, definition, plan))
        return table

    def _mean(self, key: str, account: Account) -> Interval:
        tally = self.summary.samples[key].amounts
        if self.details.certain:
            return Interval.point(tally.mean)
        return intervals.mean(tally, self.details.scale(account), self.tail)

    def _downtime(self, tally: Tally, stake: float | Floats) -> Interval:
        """Give the mean of a part of the downtime, to which one outage may add `stake`."""
        if self.details.certain:
            return Interval.point(tally.mean)
        return intervals.mean(tally, Scale(stake), self.tail)

    def _in_time_unit(self, ticks: Floats) -> list[Any]:
        return list((ticks / self.details.plan.ticks).tolist())


def _cause(plan: Plan, index: int) -> tuple[str, Iterable[int] | None]:
    """Name an entry of `Missions.blame`, and the units that it brings down, if they are known."""
    culprit, planned = divmod(index, 2)
    shock, suffix = culprit - len(plan.units), " (planned work)" * planned
    if shock < 0:
        return plan.units[culprit].name + suffix, (culprit,)
    if shock < len(plan.common_causes):
        return plan.common_causes[shock].name, plan.common_causes[shock].members
    if (stop := shock - len(plan.common_causes)) < len(plan.shutdowns):
        return f"{plan.shutdowns[stop].name} (shutdown)", None
    return "(planned phases)" if planned and plan.phases else "(other)" + suffix, None


def fixed_costs(plan: Plan) -> list[Cost]:
    """List the kinds of cost that chance has no part in: salaries, and those with no price."""
    tasks = [task for unit in plan.units for task in unit.tasks]
    priced = {
        Cost.REPAIR: any(job.cost for job in all_work(plan) if isinstance(job, Mode | PartRepair)),
        Cost.PREVENTIVE: any(task.cost for task in tasks if task.preventive)
        or any(shutdown.cost for shutdown in plan.shutdowns),
        Cost.INSPECTION: any(task.cost for task in tasks if not task.preventive),
        Cost.PARTS: any(stock.unit_cost for stock in plan.stocks),
        Cost.LABOUR: any(c.work_cost or (c.call_out and c.call_out.cost) for c in plan.crews),
        Cost.SALARY: any(crew.salary and crew.call_out for crew in plan.crews),
        Cost.HOLDING: any(stock.holding_cost for stock in plan.stocks),
        Cost.DOWNTIME: bool(plan.costs.downtime),
        Cost.LOST_PRODUCTION: bool(plan.shortfall_cost),
    }
    return [kind for kind in Cost if not priced.get(kind)]


def _columns(name: str, interval: Interval) -> Table:
    return {
        name: interval.estimate.tolist(),
        f"{name}_low": interval.low.tolist(),
        f"{name}_high": interval.high.tolist(),
    }
