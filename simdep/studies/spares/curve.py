"""Marginal analysis for one measure of a model, and the value that the formulas predict for it."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from analytic.spares import Curve, Site, marginal_analysis, metric
from simdep.engine.interface import Floats
from simdep.estimate.result import Result
from simdep.exact.production import FlowDistribution
from simdep.exact.refusal import NoExactMethod
from simdep.plan.measures import Measure
from simdep.plan.tables import Kind, Plan
from simdep.studies.spares.supply import Supply

_ROUNDS = 3
_NUDGE = 1e-4  # of a backorder
_MOST_CASES = 256  # of the units that several blocks share
_AS_GATES = (Kind.STANDBY, Kind.LOST, Kind.ORDER)


class Prediction:
    """The share of time or of production that is lost, if the units were independent.

    Each is down as much as with ample parts, and also waits for its share of its stock's
    backorders. A standby block counts as a plain redundant one, and a unit that is up as whole.
    """

    def __init__(self, plan: Plan, measure: Measure, supply: Supply, demand: Result) -> None:
        nodes = (replace(n, kind=Kind.GATE) if n.kind in _AS_GATES else n for n in plan.nodes)
        plan = replace(plan, nodes=tuple(nodes))
        if "production" not in measure.quantity:
            units = (replace(unit, capacity=math.inf) for unit in plan.units)
            plan = replace(plan, units=tuple(units), demand=1.0, shared_flows=())
        self._flows = [FlowDistribution(plan, node, _MOST_CASES) for node in measure.subjects]
        down = demand.to_frame("nodes")["unavailability"].to_numpy()
        self._up = 1 - down[: len(plan.units), None]
        self._partial_states = [len(unit.shares) - 1 for unit in plan.units]
        self._users = [supply.users[row] for row in supply.rows]

    def __call__(self, backorders: Floats) -> Floats:
        """Give the loss for each column of backorders, which have a row for each stock."""
        waiting = np.zeros((len(self._up), backorders.shape[1]))
        for users, row in zip(self._users, backorders, strict=True):
            waiting[users] += row / max(len(users), 1)
        # Backorders are reckoned for units that never stop, so they are odds against being up.
        up = self._up / (1 + waiting)
        states = [
            np.vstack((np.zeros((partial, len(row))), row, 1 - row))
            for row, partial in zip(up, self._partial_states, strict=True)
        ]
        losses = [each.share([states[u] for u in each.units], lost=True) for each in self._flows]
        return np.asarray(np.mean(losses, axis=0))

    def slopes(self, backorders: Floats) -> Floats:
        """Give what one more backorder of each stock would lose."""
        count = len(backorders)
        losses = self(backorders[:, None] + _NUDGE * np.eye(count, count + 1))
        return np.asarray(np.maximum(losses[:-1] - losses[-1], 0.0) / _NUDGE)


class Analysis:
    """The efficient holdings, with their `backorders` in all, and the `losses` predicted.

    A stock's backorders are weighted by what they cost the measure at the step that `aim` picks.
    Where there is no prediction, `obstacle` says why; they then count alike, and losses are NaN.
    """

    def __init__(
        self,
        sites: Sequence[Site],
        prediction: Callable[[], Prediction],
        aim: Callable[["Analysis"], int],
    ) -> None:
        self._sites, self.obstacle = sites, ""
        waiting = self._follow(np.ones(len(sites)))
        try:
            predict = prediction()
            self.losses = predict(waiting)
            for _ in range(_ROUNDS - 1):
                slopes = predict.slopes(waiting[:, aim(self)])
                if slopes.any():
                    waiting = self._follow(slopes / slopes.max())
                    self.losses = predict(waiting)
        except NoExactMethod as refusal:
            self.obstacle = str(refusal)
            self._follow(np.ones(len(sites)))

    def _follow(self, weights: Floats) -> Floats:
        sites = [replace(s, weight=w) for s, w in zip(self._sites, weights, strict=True)]
        self.curve: Curve = marginal_analysis(sites=sites)
        waiting = metric(sites=sites, stocks=self.curve.stocks, vari=True, own=True)
        self.backorders = waiting.sum(axis=0)
        self.losses = np.full_like(self.backorders, np.nan)
        return np.asarray(waiting)

    def step_leaving(self, share: float) -> int:
        """Give the first step that leaves only a share of the weighted backorders."""
        harms = self.curve.backorders
        return min(int(np.count_nonzero(harms > share * harms[0])), len(harms) - 1)
