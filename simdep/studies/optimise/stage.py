"""Some designs measured side by side, and judged by the goal."""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass

from simdep.estimate.options import Options
from simdep.estimate.statistics.differences import difference
from simdep.model import Model
from simdep.studies.budget import Budget
from simdep.studies.figures import Figure, lack
from simdep.studies.optimise.goal import Goal, Standing, value_of
from simdep.studies.optimise.space import NEVER, Design
from simdep.studies.trial import Trial
from simdep.studies.variables import number_of


@dataclass(frozen=True, eq=False)
class Score:
    design: Design
    figures: Mapping[str, Figure]
    objective: Figure
    loss: float  # the objective, with the sign that makes less better
    slack: float  # of the tightest requirement; below 0 if the estimate misses it
    standing: Standing

    @property
    def rank(self) -> tuple[float, ...]:
        """Less is better: first what is missed, then the loss, and then the room to spare."""
        return (max(-self.slack, 0.0), self.loss, -self.slack, *self.design.place)


@dataclass(frozen=True)
class Scorer:
    """What all the stages of a search share."""

    budget: Budget
    model: Model
    goal: Goal

    def score(self, design: Design, figures: Mapping[str, Figure]) -> Score:
        goal = self.goal
        if goal.is_parameter:
            raw = design.settings[goal.objective]
            value = math.inf if raw == NEVER else float(number_of(self.model, raw))
            objective = Figure(
                estimate=value, low=value, high=value, method="exact", replications=0
            )
        else:
            objective = figures[goal.objective]
        loss = goal.sense * value_of(objective)
        slacks = [each.slack(figures[each.measure]) for each in goal.requirements]
        standing = self.standing(figures)
        # A lower bound alone can only commend a design where more is better.
        if math.isnan(objective.estimate) and not (loss < 0 and objective.replications):
            loss, standing = math.inf, max(standing, Standing.UNSURE)
        return Score(design, figures, objective, loss, min(slacks, default=math.inf), standing)

    def standing(self, figures: Mapping[str, Figure], widening: float = 1.0) -> Standing:
        standings = (r.standing(figures[r.measure], widening) for r in self.goal.requirements)
        return max(standings, default=Standing.MET)

    def scale(self, score: Score) -> float:
        """Give what a relative change of the objective is a share of."""
        value = value_of(score.objective)
        return abs(value if self.goal.is_parameter else lack(self.goal.objective, value))

    def is_exact(self, score: Score) -> bool:
        return all(score.figures[name].exact for name in self.goal.measures)


class Stage:
    def __init__(
        self,
        scorer: Scorer,
        designs: Iterable[Design],
        names: Sequence[str],
        options: Options,
        rare: Collection[str],
    ) -> None:
        self._goal = scorer.goal
        self._numbers = {design: n for n, design in enumerate(dict.fromkeys(designs))}
        plans, budget = [design.plan for design in self._numbers], scorer.budget
        seconds, events = budget.seconds, budget.events
        self.trial = Trial(budget, plans, names, options, rare=rare, has_goal=False)
        self.seconds, self.events = budget.seconds - seconds, budget.events - events
        self.scores = {
            d: scorer.score(d, self.trial.of(n, names)) for d, n in self._numbers.items()
        }

    @property
    def replications(self) -> int:
        """Give the fewest that any simulated figure had."""
        figures = self.trial.figures.values()
        return min((each.replications for each in figures if not each.exact), default=0)

    def excess(self, score: Score, other: Score) -> tuple[float, float]:
        """Give the limits of one design's loss less another's: paired, if both ran here."""
        goal, numbers = self._goal, self._numbers
        if goal.is_parameter or score.design not in numbers or other.design not in numbers:
            _, low, high = difference(score.objective, other.objective)
        else:
            change = self.trial.change(goal.objective, numbers[score.design], numbers[other.design])
            low, high = change.low, change.high
        return (low, high) if goal.sense > 0 else (-high, -low)

    def is_worse(self, score: Score, other: Score) -> bool:
        return self.excess(score, other)[0] > 0


def best_met(scores: Iterable[Score]) -> Score | None:
    met = (score for score in scores if score.standing is Standing.MET)
    return min(met, key=lambda score: score.rank, default=None)
