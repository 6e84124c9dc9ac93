"""The designs that give the most dependability for their cost."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from simdep.plan.accounts import Account
from simdep.plan.definitions import Span, definition_of
from simdep.plan.tables import Plan
from simdep.studies.figures import exact_error, more_is_better
from simdep.studies.optimise.goal import Goal, value_of
from simdep.studies.optimise.stage import Score


@dataclass(frozen=True)
class TradeOff:
    cost: str | None  # a measure; None for the parameter that is the objective
    worth: str

    @property
    def measures(self) -> list[str]:
        return [self.worth] if self.cost is None else [self.cost, self.worth]

    def front(self, scores: Iterable[Score]) -> list[Score]:
        """Give, from the cheapest up, those that are better than all cheaper ones."""
        sign = 1 if more_is_better(self.worth) else -1

        def worth(score: Score) -> float:
            return sign * value_of(score.figures[self.worth])

        known = (s for s in scores if math.isfinite(self._cost(s)) and not math.isnan(worth(s)))
        front: list[Score] = []
        for score in sorted(known, key=lambda score: (self._cost(score), -worth(score))):
            error = exact_error(self.worth, sign * worth(front[-1])) if front else 0.0
            if not front or worth(score) > worth(front[-1]) + error:
                front.append(score)
        return front

    def thinned(self, front: Sequence[Score], most: int) -> list[Score]:
        """Keep the ends, and drop one by one those whose neighbours are closest in cost."""
        kept = list(front)
        while len(kept) > most:
            gaps = [self._cost(b) - self._cost(a) for a, b in zip(kept, kept[2:], strict=False)]
            del kept[1 + gaps.index(min(gaps))]
        return kept

    def _cost(self, score: Score) -> float:
        return score.loss if self.cost is None else score.figures[self.cost].estimate


def trade_off(goal: Goal, plan: Plan) -> TradeOff | None:
    """Take the two sides from the goal, and any that it lacks from the model."""
    costs = [name for name in goal.measures if definition_of(name).account is Account.COST]
    others = [name for name in goal.measures if name not in costs]
    over_mission = definition_of(goal.measures[0]).span is Span.MISSION
    usual = "availability" if plan.demand is None else "production"
    worth = others[0] if others else usual if over_mission else f"steady_{usual}"
    if costs:
        return TradeOff(costs[0], worth)
    if plan.has_costs:
        return TradeOff("cost" if over_mission else "steady_cost_rate", worth)
    return TradeOff(None, worth) if goal.is_parameter else None
