"""The table "losses": the lost production by cause, and what removing a cause would regain."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
from scipy import special

from simdep.engine.interface import Floats, Loss
from simdep.estimate.breakdown.groups import Groups, type_of, unit_of
from simdep.estimate.estimators.context import RunContext
from simdep.estimate.estimators.details import Table
from simdep.estimate.estimators.observations import scale_of
from simdep.estimate.statistics import intervals
from simdep.estimate.statistics.intervals import Interval, Scale
from simdep.estimate.statistics.tallies import Tally
from simdep.plan.accounts import Account
from simdep.plan.tables import Plan

BY = ("total", "kind", "component", "mode", "unit", "mode and kind")
"""The ways to divide the loss. The rows of each add up to the total."""
PLANNED_WORK = " (planned work)"
_NOT_OF_A_MODE = {Loss.PLANNED: PLANNED_WORK, Loss.CAPACITY: " (capacity)"}
MOST_PAIRS = 2_000  # missions that are run again without a cause
_MOST_KEPT = 10_000_000


class Cause(NamedTuple):
    by: str
    name: str
    kind: str = ""


class Losses:
    def __init__(self, context: RunContext, tail: float) -> None:
        self._context, self._plan, self._tail = context, context.plan, tail
        self._groups = Groups(_causes(context.plan), len(context.plan.nodes) * len(Loss))
        self._numbers = {cause: number for number, cause in enumerate(self._groups.labels)}
        self._tally: Tally | None = None
        self._kept: list[Floats] = []  # by cause and replication, for the first missions
        self._demanded = 0.0
        self.kept = 0  # missions

    def add(self, losses: Floats, demanded: float) -> None:
        sums = self._groups.sums(losses.reshape(len(losses), -1))
        self._tally = self._tally + Tally.of(sums) if self._tally else Tally.of(sums)
        self._demanded += demanded
        if self.kept < MOST_PAIRS and self.kept * len(sums) < _MOST_KEPT:
            self._kept.append(sums)
            self.kept += len(losses)

    def ranked(self) -> list[Cause]:
        """List the total, and then the causes that were seen, the largest first."""
        assert self._tally is not None
        total = self._tally.total
        order = np.argsort(-total[1:], kind="stable")[: np.count_nonzero(total[1:])] + 1
        return [self._groups.labels[number] for number in (0, *order)]

    def table(self, remaining: Mapping[Cause, Floats]) -> Table:
        """`remaining` is the loss in each of the first missions, without a cause."""
        assert self._tally is not None
        plan, causes = self._plan, sorted(self.ranked(), key=lambda cause: BY.index(cause.by))
        tally = self._tally.take([self._numbers[cause] for cause in causes])
        loss = Interval.point(tally.mean)
        if not self._context.certain:
            stake = scale_of(self._context, plan.horizon or 0.0, Account.SHORTFALL).stake
            # Of a cause that was seen, the largest loss so far tells more than the plant's worst.
            stakes = np.where(np.arange(len(causes)) == 0, stake, np.minimum(stake, tally.most))
            loss = intervals.mean(tally, Scale(stakes), self._tail)
        regain = np.full((3, len(causes)), np.nan)
        kept = np.concatenate(self._kept, axis=1)
        for row, cause in enumerate(causes):
            if cause in remaining:
                own, whole = kept[[self._numbers[cause], 0], : len(remaining[cause])]
                limits = loss.estimate[row], loss.low[row], loss.high[row]
                regain[:, row] = self._regain(whole - remaining[cause] - own, *limits)
        demanded = self._demanded / tally.count or np.nan
        shares = loss.over(demanded).capped(1.0)
        figures = {
            "loss": shares.estimate,
            "loss_low": shares.low,
            "loss_high": shares.high,
            "volume": loss.estimate * (plan.demand or 0.0) / plan.ticks,
            "share": tally.total / (tally.total[0] or np.nan),
            **dict(zip(("regain", "regain_low", "regain_high"), regain / demanded, strict=True)),
        }
        labels = dict(
            zip(("by", "cause", "kind"), map(list, zip(*causes, strict=True)), strict=True)
        )
        return labels | {key: values.tolist() for key, values in figures.items()}

    def _regain(self, excess: Floats, loss: float, low: float, high: float) -> list[float]:
        """Add to a loss the mean `excess` of regain over it, which few pairs suffice to show."""
        count, margin = len(excess), 0.0
        if not self._context.certain:
            error = excess.std(ddof=1) / np.sqrt(count) if count > 1 else np.nan
            margin = -float(special.stdtrit(count - 1, self._tail) * error)
        regain = loss + float(excess.mean())
        regain = 0.0 if abs(regain) < 1e-9 * loss else regain
        return [
            regain,
            regain - np.hypot(loss - low, margin),
            regain + np.hypot(high - loss, margin),
        ]


def _causes(plan: Plan) -> Iterator[tuple[Cause, int]]:
    """Say which causes each entry of `Breakdowns.losses` counts towards. The total is first."""
    for node in range(len(plan.nodes)):
        unit = unit_of(plan, node)
        owner, mode = node if unit is None else unit, type_of(plan, node)
        component = type_of(plan, owner)
        has_modes = unit == node and any(each.name for each in plan.units[node].modes)
        for loss in Loss:
            kind, column = loss.name.lower(), node * len(Loss) + loss
            named = mode + _NOT_OF_A_MODE.get(loss, " (after work)" * has_modes)
            yield Cause("total", "(all)"), column
            yield Cause("kind", kind, kind), column
            yield Cause("component", component), column
            yield Cause("mode", named), column
            yield Cause("unit", plan.nodes[owner].name), column
            yield Cause("mode and kind", named, kind), column
