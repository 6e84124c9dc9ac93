"""Raise the size of the grid until the values are good enough, or the allowance is spent."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

from analytic.ages import Refinement
from analytic.ages.refinement import NODES
from simdep.exact.answer import Answer
from simdep.exact.numerical.solver import Resolution
from simdep.exact.refusal import NoExactMethod
from simdep.plan.definitions import COMPLEMENTS
from simdep.plan.measures import Measure

AIM = 1e-3
WORST = 0.05
"""A value whose bound is a larger share of it is not given."""

_GOALS = ((2e-5, 0.0), (1e-4, 0.005), (AIM, 0.025), (1e-2, 0.25))
"""A relative error, and the share of the allowance after which it will do."""
_LEAST_SHARE = 1e-13
_CERTAIN = 1e-10  # what a probability near 1 lacks need not have digits below this


class _Question:
    def __init__(self, measure: Measure) -> None:
        self.measure, self.is_turned = measure, False
        self.refinement, self.best = Refinement(), Answer(math.nan, "", math.inf)
        self.obstacle = ""

    def ask(self, answer: Callable[[Measure], Answer], resolution: Resolution) -> None:
        resolution.blur = 0.0
        found = answer(self.measure)
        other = COMPLEMENTS.get(self.measure.quantity)
        if other and found.value > 0.5 and not (self.is_turned or self.refinement.results):
            self.measure, self.is_turned = replace(self.measure, quantity=other), True
            self.ask(answer, resolution)  # since the smaller share holds the digits
            return
        if resolution.nodes < resolution.fewest_nodes:
            return
        self.refinement.add(resolution.nodes, value := found.value)
        error = self.refinement.error()
        if value and math.isfinite(value):
            error += resolution.blur * abs(value) + _LEAST_SHARE * self.measure.definition.share
        self.best = Answer(value, found.method, error)

    @property
    def precision(self) -> float:
        return relative_error(self.best, self.measure)

    def outcome(self) -> Answer | NoExactMethod:
        best = self.best
        size = max(abs(best.value), _CERTAIN * self.is_turned)
        if best.error and not best.error <= WORST * size:
            return NoExactMethod(self.obstacle or "its values do not settle as the grid grows.")
        value = 1 - best.value if self.is_turned else best.value
        if not math.isnan(value):
            value = min(max(value, 0.0), 1.0 if self.measure.definition.share else math.inf)
        return replace(best, value=value, method=f"numerical: {best.method}")


def relative_error(answer: Answer, measure: Measure) -> float:
    """Give the error as a share of the value, or for a probability near 1, of what it lacks."""
    size = abs(answer.value)
    if measure.definition.share:
        size = min(size, max(1 - size, 0.0 if measure.quantity in COMPLEMENTS else 0.01))
    return answer.error and (answer.error / size if size > 0 else math.inf)


def refined(
    answer: Callable[[Measure], Answer], measures: Sequence[Measure], resolution: Resolution
) -> list[Answer | NoExactMethod]:
    """Work out some measures on one grid after another. `answer` reads the `resolution`."""
    work = resolution.work
    questions = [_Question(measure) for measure in measures]
    unsettled, costs = list(questions), list[float]()
    for resolution.nodes in NODES:
        if costs and resolution.nodes < resolution.fewest_nodes:
            continue
        before = work.spent
        for question in unsettled:
            try:
                question.ask(answer, resolution)
            except NoExactMethod as refusal:
                question.obstacle = str(refusal)
        goal = max(error for error, share in _GOALS if work.spent >= share * work.seconds)
        unsettled = [each for each in unsettled if not each.obstacle and each.precision > goal]
        costs.append(work.spent - before)
        if not unsettled:
            break
        # The first grid also pays for the states, so it tells nothing of how the cost grows.
        growth = max(costs[-1] / costs[-2], 1.0) if len(costs) > 2 and costs[-2] else 1.0
        if len(costs) > 1 and work.spent + growth * costs[-1] > work.seconds:
            for each in unsettled:
                each.obstacle = f"a fine enough grid needs more than about {work.seconds:.0f} s."
            break
    return [question.outcome() for question in questions]
