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
    Figure,
    Floats,
    Missions,
    Takeover,
    period_ends,
)
from simdep.estimate.estimators.context import RunContext
from simdep.estimate.estimators.experiment import Summary
from simdep.estimate.estimators.observations import as_reported, dearest_job, make_gauge, scale_of
from simdep.estimate.statistics import intervals
from simdep.estimate.statistics.intervals import Interval, Scale
from simdep.estimate.statistics.tallies import Histogram, Sample, Tally
from simdep.plan.tables import Plan

Table = dict[str, list[Any]]
"""Columns of equal length, by name."""

_FIGURES = {
    "node": ("unavailability", "downtime", "failures", "unreliability"),
    "crew": ("utilisation", "wait", "jobs"),
    "stock": ("fill_rate", "requests", "stock_outs"),
}
_LEVELS = {"p10": 0.1, "p50": 0.5, "p90": 0.9}


class Details:
    def __init__(self, context: RunContext, horizon: float) -> None:
        plan = context.plan
        self.plan, self.horizon, self.certain = plan, horizon, context.certain
        self.context = context
        self.names = {
            "node": [node.name for node in plan.nodes],
            "crew": [crew.name for crew in plan.crews],
            "stock": [stock.name for stock in plan.stocks],
        }
        self.gauges = {
            figure: make_gauge(context, horizon, figure, *range(len(self.names[kind])))
            for kind, figures in _FIGURES.items()
            for figure in figures
            if self.names[kind]
        }
        amounts = ("downtime", "failures", "shortfall", "cost")
        self.scales = {amount: scale_of(context, horizon, amount) for amount in amounts}
        self.times = np.arange(CURVE_STEPS + 1) * horizon / CURVE_STEPS
        self.profiled = [Figure.DOWNTIME, Figure.FAILURES]
        self.profiled += [Figure.SHORTFALL] if plan.demand is not None else []
        self.profiled += [Figure.COST] if plan.has_costs else []

    def summarise(self, missions: Missions) -> Summary:
        accounts, count = missions.accounts, len(missions.first_failure)
        gauges = {name: gauge for name, gauge in self.gauges.items() if name != "unavailability"}
        samples = {f"each {name}": gauge.sample(accounts) for name, gauge in gauges.items()}
        samples["each unavailability"] = samples["each downtime"]
        for figure in self.profiled:
            samples[f"profile {figure.name}"] = Sample.of(missions.profile[:, :, figure].T)
        spreads = {"downtime": accounts.downtime[:, self.plan.system]}
        if self.plan.demand is not None:
            spreads["shortfall"] = accounts.shortfall[:, 0]
        if self.plan.has_costs:
            spreads["cost"] = accounts.cost.sum(axis=1)
            samples["each cost"] = Sample.of(accounts.cost.T)
        if self.plan.standbys:
            samples["each takeover"] = Sample.of(accounts.takeovers.reshape(count, -1).T)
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
            "nodes": partial(reader.figures, "node"),
            "crews": partial(reader.figures, "crew") if plan.crews else None,
            "stocks": partial(reader.figures, "stock") if plan.stocks else None,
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
        stake = min(self.details.scales["downtime"].stake, step)
        return self._downtime(self.summary.samples["each step"].amounts, stake).over(step).capped(1)

    def figures(self, kind: str) -> Table:
        table: Table = {kind: list(self.details.names[kind])}
        for figure in _FIGURES[kind]:
            gauge, sample = self.details.gauges[figure], self.summary.samples[f"each {figure}"]
            interval = gauge.interval(sample, self.tail, exact=self.details.certain)
            interval = interval.over(np.where(gauge.sizes, 1.0, np.nan))  # a crew of nobody
            interval = self._without_impossible(figure, interval) if kind == "node" else interval
            table |= _columns(figure, as_reported(interval, figure, self.details.plan))
        return table

    def _without_impossible(self, figure: str, interval: Interval) -> Interval:
        """Allow for nothing unseen in a node that can never fail, or never be down."""
        if (reachability := self.details.context.reachability) is None:
            return interval
        of_time = figure in ("unavailability", "downtime")
        never = reachability.never_down if of_time else reachability.never_fails
        nil = [not seen and never(node) for node, seen in enumerate(interval.estimate)]
        return replace(interval, high=np.where(nil, 0.0, interval.high))

    def causes(self) -> Table:
        details, blame = self.details, self.summary.samples["each cause"].amounts
        order = np.argsort(-blame.total, kind="stable")[: np.count_nonzero(blame.total)].tolist()
        causes = [_cause(details.plan, index) for index in order]
        scales = (scale_of(details.context, details.horizon, "downtime", u) for _, u in causes)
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
        plan, interval = self.details.plan, self._mean("each cost", "cost")
        low, high = interval.low, interval.high
        if not self.details.certain:  # only two kinds need allow for a long outage not yet seen
            tally = self.summary.samples["each cost"].amounts
            of_work = intervals.mean(tally, Scale(dearest_job(plan)), self.tail)
            of_outages = np.isin(list(Cost), [Cost.DOWNTIME, Cost.LOST_PRODUCTION])
            low, high = np.where(of_outages, (low, high), (of_work.low, of_work.high))
        low, high = np.where(
            np.isin(list(Cost), _fixed_costs(plan)), interval.estimate, (low, high)
        )
        return kinds | _columns("cost", replace(interval, low=low, high=high))

    def takeovers(self) -> Table:
        plan = self.details.plan
        rows = [(plan.nodes[block.node], kind) for block in plan.standbys for kind in Takeover]
        table: Table = {
            "block": [node.name for node, _ in rows],
            "outcome": [kind.name.lower() for _, kind in rows],
        }
        return table | _columns("count", self._mean("each takeover", "failures"))

    def percentiles(self) -> Table:
        rows, levels = {}, list(_LEVELS.values())
        for name, histogram in self.summary.histograms.items():
            values = histogram.quantiles(levels)
            if name == "shortfall":
                rows["production"] = (1 - values[::-1] / self.details.horizon).tolist()
            else:
                rows[name] = self._in_time_unit(values) if name == "downtime" else values.tolist()
        columns = {level: [row[i] for row in rows.values()] for i, level in enumerate(_LEVELS)}
        return {"quantity": list(rows), **columns}

    def profile(self) -> Table:
        plan = self.details.plan
        edges = np.array([0.0, *period_ends(plan)])
        table = {"start": self._in_time_unit(edges[:-1]), "end": self._in_time_unit(edges[1:])}
        for figure in self.details.profiled:
            name = figure.name.lower()
            interval = self._mean(f"profile {figure.name}", name)
            if figure is Figure.SHORTFALL:
                name, interval = "production", interval.over(np.diff(edges)).capped(1.0)
            table |= _columns(name, as_reported(interval, name, plan))
        return table

    def _mean(self, key: str, amount: str) -> Interval:
        tally = self.summary.samples[key].amounts
        if self.details.certain:
            return Interval.point(tally.mean)
        return intervals.mean(tally, self.details.scales[amount], self.tail)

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
    return "(other)" + suffix, None


def _fixed_costs(plan: Plan) -> list[Cost]:
    """List the kinds of cost that chance has no part in: salaries, and those with no price."""
    tasks = [task for unit in plan.units for task in unit.tasks]
    priced = {
        Cost.REPAIR: any(mode.cost for unit in plan.units for mode in unit.modes),
        Cost.PREVENTIVE: any(task.cost for task in tasks if task.preventive),
        Cost.INSPECTION: any(task.cost for task in tasks if not task.preventive),
        Cost.PARTS: any(stock.unit_cost for stock in plan.stocks),
        Cost.LABOUR: any(crew.work_cost for crew in plan.crews),
        Cost.HOLDING: any(stock.holding_cost for stock in plan.stocks),
        Cost.DOWNTIME: bool(plan.costs.downtime),
        Cost.LOST_PRODUCTION: bool(plan.costs.lost_production),
    }
    return [kind for kind in Cost if not priced.get(kind)]


def _columns(name: str, interval: Interval) -> Table:
    return {
        name: interval.estimate.tolist(),
        f"{name}_low": interval.low.tolist(),
        f"{name}_high": interval.high.tolist(),
    }
