"""Exact values of a plan's measures, each with the method that gave it. Times are in ticks."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from simdep.exact.refusal import NoExactMethod
from simdep.plan.measures import Measure, Subject
from simdep.plan.tables import Plan

Array = NDArray[np.float64]


@dataclass(frozen=True, slots=True)
class Answer:
    value: float
    method: str


def answers(
    plan: Plan, measures: Sequence[Measure], *, every_method: bool = False
) -> dict[str, list[Answer] | NoExactMethod]:
    """Give each measure's answers, the best method first, or the reason why there is none."""
    from simdep.exact.chain import ChainSolver

    found: dict[str, list[Answer] | NoExactMethod] = {}
    for measure in measures:
        of, subject = measure.definition.of, (measure.subject,)
        try:
            chain = ChainSolver(
                plan,
                nodes=subject if of is Subject.NODE else (),
                crews=subject if of is Subject.CREW else (),
                stocks=subject if of is Subject.STOCK else (),
            )
            found[measure.name] = [Answer(chain.value(measure), chain.method(measure))]
        except NoExactMethod as refusal:
            found[measure.name] = refusal
    return found


def curves(plan: Plan, node: int, times: Array) -> tuple[Array | None, Array | None]:
    """Give a node's point unavailability and unreliability, each None where no method applies."""
    return None, None
