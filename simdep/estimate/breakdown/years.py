"""The table "yearly": what each year brings, with its mean, interval and percentiles."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from simdep.engine.interface import YEAR, Accounts, Cost, Floats, period_ends
from simdep.estimate.breakdown.groups import Groups, type_of
from simdep.estimate.estimators.context import RunContext
from simdep.estimate.estimators.details import LEVELS, Table, fixed_costs
from simdep.estimate.estimators.experiment import Summary
from simdep.estimate.estimators.observations import dearest_job, scale_of
from simdep.estimate.statistics import intervals
from simdep.estimate.statistics.intervals import Interval, Scale
from simdep.estimate.statistics.tallies import Tally
from simdep.plan.accounts import Account
from simdep.plan.tables import Kind, Plan

SYSTEM, ALL, MAINTENANCE = "(system)", "(all)", "(maintenance)"
WHOLE = "all"  # stands for the year in the rows of the whole horizon

_QUANTITIES = {
    "production": Account.SHORTFALL,
    "downtime": Account.DOWNTIME,
    "failures": Account.FAILURES,
    "preventive_jobs": Account.PREVENTIVE_JOBS,
    "requests": Account.REQUESTS,
    "crew_time": Account.WORKED,
    "cash_cost": Account.COST_BY_KIND,
}
_OF_OUTAGES = (Cost.DOWNTIME, Cost.LOST_PRODUCTION)
_MOST_KEPT = 20_000_000  # numbers, from the first missions, of which the percentiles are taken
_ENOUGH_KEPT = 20_000  # missions


class Years:
    def __init__(self, context: RunContext, tail: float) -> None:
        self._context, self._plan, self._tail = context, context.plan, tail
        self._edges = np.array([0.0, *period_ends(context.plan)])
        self._groups: dict[str, Groups[str]] = {}
        self._tallies: dict[str, Tally] = {}
        self._kept: list[dict[str, Floats]] = []  # each by item, period and replication
        self._demanded: Floats = np.zeros(len(self._edges))
        self._missions = self._numbers = 0

    def add(self, accounts: Accounts) -> None:
        """Take in accounts that are by replication, period and subject."""
        found = {}
        for quantity, account in _QUANTITIES.items():
            if width := accounts[account].shape[2]:
                if quantity not in self._groups:
                    self._groups[quantity] = Groups(_items(self._plan, account), width)
                found[quantity] = sums = _with_total(self._groups[quantity].sums(accounts[account]))
                tally = Tally.of(sums.reshape(-1, sums.shape[2]))
                earlier = self._tallies.get(quantity)
                self._tallies[quantity] = earlier + tally if earlier else tally
        count = len(accounts[Account.FAILURES])
        if "production" in found:
            demanded = np.broadcast_to(
                np.diff(self._edges)[:, None], (1, len(self._edges) - 1, count)
            )
            if self._plan.demand_varies:
                demanded = accounts[Account.DEMANDED].T
            demanded = _with_total(demanded)
            self._demanded += demanded[0].sum(axis=1)
            found["lost_volume"] = found["production"]
            found["production"] = 1 - found["production"] / np.maximum(demanded, 1e-300)
        if self._missions < _ENOUGH_KEPT and self._numbers < _MOST_KEPT:
            self._kept.append(found)
            self._numbers += sum(each.size for each in found.values())
        self._missions += count

    def table(self, missions: Summary) -> Table:
        """Give the table. Discounted costs are taken from the `missions` of the result itself."""
        plan, parts = self._plan, []
        for quantity, groups in self._groups.items():
            mean, spread = self._mean(quantity), self._percentiles(quantity)
            if quantity == "production":
                demanded = np.where(self._demanded > 0, self._demanded / self._missions, np.nan)
                share = mean.over(demanded).capped(1.0).complement()
                parts.append(self._rows(quantity, groups.labels, share, spread))
                quantity, spread = "lost_volume", self._percentiles("lost_volume")
            unit = {"lost_volume": plan.ticks / (plan.demand or 1.0)}.get(quantity, 1.0)
            unit = plan.ticks if quantity in ("downtime", "crew_time") else unit
            parts.append(self._rows(quantity, groups.labels, mean.over(unit), spread / unit))
        if plan.has_costs and plan.costs.discount_rate:
            parts.append(self._discounted(missions))
        return {key: [value for part in parts for value in part[key]] for key in parts[0]}

    def _mean(self, quantity: str) -> Interval:
        tally, account = self._tallies[quantity], _QUANTITIES[quantity]
        scale = replace(scale_of(self._context, self._edges[-1], account), ceiling=np.inf)
        if account is not Account.COST_BY_KIND:
            return self._interval(tally, scale)
        items = np.repeat(self._groups[quantity].labels, len(self._edges))
        of_outages = np.isin(items, [ALL, *(kind.name.lower() for kind in _OF_OUTAGES)])
        mean = self._interval(
            tally, Scale(np.where(of_outages, scale.stake, dearest_job(self._plan)))
        )
        fixed = np.isin(items, [kind.name.lower() for kind in fixed_costs(self._plan)])
        low, high = np.where(fixed, mean.estimate, (mean.low, mean.high))
        return replace(mean, low=low, high=high)

    def _interval(self, tally: Tally, scale: Scale) -> Interval:
        if self._context.certain:
            return Interval.point(tally.mean)
        return intervals.mean(tally, scale, self._tail)

    def _percentiles(self, quantity: str) -> Floats:
        values = np.concatenate([kept[quantity] for kept in self._kept], axis=2)
        levels = np.quantile(values, list(LEVELS.values()), axis=2, method="inverted_cdf")
        return np.asarray(levels.reshape(len(LEVELS), -1))

    def _discounted(self, missions: Summary) -> Table:
        scale = scale_of(self._context, self._edges[-1], Account.COST)
        tallies = (missions.samples[key].amounts for key in ("profile COST", "whole cost"))
        parts = [self._interval(tally, scale) for tally in tallies]
        figures = np.concatenate([(part.estimate, part.low, part.high) for part in parts], axis=1)
        mean = replace(Interval.point(figures[0]), low=figures[1], high=figures[2])
        spread = np.full((len(LEVELS), len(self._edges)), np.nan)
        spread[:, -1] = missions.histograms["cost"].quantiles(list(LEVELS.values()))
        return self._rows("discounted_cost", [ALL], mean, spread)

    def _rows(self, quantity: str, items: list[str], mean: Interval, spread: Floats) -> Table:
        """List every period of each item, leaving out the items that never came to anything."""
        edges, periods = self._edges / self._plan.ticks, len(self._edges)
        years = [*_year_names(self._edges), WHOLE]
        columns = {
            "quantity": np.full(len(items) * periods, quantity),
            "item": np.repeat(items, periods),
            "year": np.tile(years, len(items)),
            "start": np.tile([*edges[:-1], 0.0], len(items)),
            "end": np.tile([*edges[1:], edges[-1]], len(items)),
            "mean": mean.estimate,
            "mean_low": mean.low,
            "mean_high": mean.high,
            **dict(zip(LEVELS, spread, strict=True)),
        }
        seen = (mean.estimate[periods - 1 :: periods] > 0) | np.isin(items, [SYSTEM, ALL])
        return {key: values[np.repeat(seen, periods)].tolist() for key, values in columns.items()}


def _year_names(edges: Floats) -> Iterator[str]:
    for start, end in zip(edges[:-1] / YEAR, edges[1:] / YEAR, strict=True):
        first, last = round(start) + 1, math.ceil(end)
        yield (f"{first}" if first >= last else f"{first} to {last}") + " (part)" * bool(end < last)


def _with_total(amounts: Floats) -> Floats:
    return np.concatenate((amounts, amounts.sum(axis=1, keepdims=True)), axis=1)


def _items(plan: Plan, account: Account) -> Iterator[tuple[str, int]]:
    """Say which of an account's subjects count towards each item."""
    if account in (Account.SHORTFALL, Account.DOWNTIME):  # of which only the system's is read
        yield SYSTEM, 0
    elif account is Account.FAILURES:
        yield SYSTEM, plan.system
        yield from ((ALL, unit) for unit in range(len(plan.units)))
        for index, node in enumerate(plan.nodes):
            if node.kind in (Kind.UNIT, Kind.MODE):
                yield type_of(plan, index), index
    elif account is Account.COST_BY_KIND:
        yield from ((ALL, kind) for kind in Cost)
        if plan.costs.downtime or plan.shortfall_cost:
            yield from ((MAINTENANCE, kind) for kind in Cost if kind not in _OF_OUTAGES)
        yield from ((kind.name.lower(), kind) for kind in Cost)
    else:
        by_unit = account is Account.PREVENTIVE_JOBS
        names = [unit.component for unit in plan.units] if by_unit else account.of.names(plan)
        # A berth is held while people work, so adding it would count that time twice.
        berths = {berth.crew for berth in plan.berths} if account is Account.WORKED else set()
        berths = berths if len(berths) < len(names) else set()
        yield from ((ALL, index) for index in range(len(names)) if index not in berths)
        yield from ((name, index) for index, name in enumerate(names))
