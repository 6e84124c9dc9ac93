"""The way along the curve: a survey, closing in on the requirement, and a confirmation."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from analytic.spares import Curve
from simdep.estimate.options import Options
from simdep.studies.budget import Budget, fresh_seed
from simdep.studies.figures import Figure
from simdep.studies.optimise.goal import Requirement, Standing
from simdep.studies.spares.supply import Supply
from simdep.studies.trial import Trial

_SURVEYED, _BETWEEN = 10, 4  # points in the survey, and in each later round
_SHARE_FOR_SURVEY, _SHARE_FOR_A_ROUND = 0.3, 0.25  # of the time that is left
_MOST_ROUNDS = 3
_CLOSE_ENOUGH = 0.005  # as a share of the investment
_MARGINS = (0.0, 0.01, 0.03, 0.1)  # of more investment, in case the first does not pass again
_SEED_KEY = 2**31


class CurveSearch:
    """`figures` has the latest of each step that was measured; `fresh` are those confirmed."""

    def __init__(self, budget: Budget, supply: Supply, curve: Curve, names: Sequence[str]) -> None:
        self._budget, self._supply, self._curve, self._names = budget, supply, curve, names
        self.figures: dict[int, dict[str, Figure]] = {}
        self.fresh: list[int] = []

    def survey(self, aim: int, end: int, last: int) -> None:
        """Measure the aim, and steps spread evenly in investment up to `end`, and the last."""
        steps = [aim, *self._spread(0, end, _SURVEYED), last]
        self._measure(steps, self._budget.share(_SHARE_FOR_SURVEY))

    def close_in(self, requirement: Requirement) -> int | None:
        """Give the cheapest step that is shown to meet the requirement."""
        costs = self._curve.investment
        for _ in range(_MOST_ROUNDS):
            met = self.cheapest(requirement, self.figures)
            below = max((step for step in self.figures if step < (met or 0)), default=None)
            if met is None or below is None or self._budget.interrupted:
                break
            if met - below == 1 or costs[met] - costs[below] <= _CLOSE_ENOUGH * costs[met]:
                break
            steps = {*self._spread(below, met, _BETWEEN + 2), below + 1} - {below, met}
            some = sorted(steps, reverse=True)[:_BETWEEN]
            self._measure(some, self._budget.share(_SHARE_FOR_A_ROUND))
        return self.cheapest(requirement, self.figures)

    def finalists(self, requirement: Requirement, aim: int, last: int) -> list[int]:
        """Give the cheapest step that passes, and a few dearer in case it does not pass again.

        If only a far dearer one is shown to, they start from the cheapest that is likely to.
        """
        costs, met = self._curve.investment, self.cheapest(requirement, self.figures)
        met = last if met is None else min(met, last)
        first = min([met, *self.undecided(requirement, aim)])
        first = first if costs[met] > (1 + _MARGINS[-1]) * costs[first] else met
        dearer = np.searchsorted(costs, costs[first] * (1 + np.array(_MARGINS))).tolist()
        return [*(min(max(step, first + n), last) for n, step in enumerate(dearer)), met]

    def undecided(self, requirement: Requirement, aim: int) -> list[int]:
        """List those not shown to pass that seem to: by their estimates, or else by formula."""
        figures = {step: each[requirement.measure] for step, each in self.figures.items()}
        return [
            step
            for step, figure in sorted(figures.items())
            if requirement.standing(figure) is Standing.UNSURE
            if (requirement.slack(figure) >= 0 if figure.replications else step >= aim)
        ]

    def confirm(
        self, steps: Sequence[int], levels: Sequence[int]
    ) -> tuple[dict[str, Figure], list[str]]:
        """Measure steps on fresh random numbers; give the figures of other levels, and warnings."""
        options = self._budget.share(1)
        options = replace(options, seed=fresh_seed(options.seed, _SEED_KEY))
        steps = [] if self._budget.interrupted else list(dict.fromkeys(steps))
        plans = [*map(self._supply.with_levels, [*self._levels(steps), levels])]
        trial = Trial(self._budget, plans, self._names, options, against_first=True)
        if not self._budget.interrupted:
            self.figures |= {step: trial.of(n, self._names) for n, step in enumerate(steps)}
            self.fresh = steps
        labels = [f"investment {self._curve.investment[step]:,.0f}" for step in steps]
        return trial.of(len(steps), self._names), trial.warnings([*labels, "as written"])

    def cheapest(self, requirement: Requirement, steps: Iterable[int]) -> int | None:
        standings = {s: requirement.standing(self.figures[s][requirement.measure]) for s in steps}
        return min(
            (s for s, standing in standings.items() if standing is Standing.MET), default=None
        )

    def _measure(self, steps: Sequence[int], options: Options) -> None:
        """No step need be known more closely than the first."""
        steps, budget = list(dict.fromkeys(steps)), self._budget
        plans = [*map(self._supply.with_levels, self._levels(steps))]
        trial = Trial(budget, plans, self._names, options, against_first=True, has_goal=False)
        self.figures |= {step: trial.of(n, self._names) for n, step in enumerate(steps)}

    def _levels(self, steps: Sequence[int]) -> list[list[int]]:
        return [self._curve.stocks[:, step].tolist() for step in steps]

    def _spread(self, first: int, last: int, count: int) -> list[int]:
        costs = self._curve.investment
        return list(np.searchsorted(costs, np.linspace(costs[first], costs[last], count)).tolist())
