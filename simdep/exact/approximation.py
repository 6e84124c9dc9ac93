"""Numerical values of a plan's measures, each with a bound on its error. Times are in ticks."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

from analytic.ages import Work
from simdep.exact.answer import Answer
from simdep.exact.nodes import OnlyTheChain
from simdep.exact.numerical.limits import has_ages
from simdep.exact.numerical.refining import AIM, refined, relative_error
from simdep.exact.numerical.solver import Resolution
from simdep.exact.refusal import NoExactMethod
from simdep.exact.solver import FAILURES, ByParts, WholeChain
from simdep.plan.accounts import Account
from simdep.plan.definitions import Span
from simdep.plan.measures import Measure
from simdep.plan.tables import Plan

Outcome = Answer | NoExactMethod


def approximations(
    plan: Plan, measures: Sequence[Measure], seconds: float
) -> Iterator[tuple[Measure, Outcome]]:
    """Give each measure's value or the reason for none, or nothing if a chain would do as well.

    The measures that share a grid may take about `seconds` together.
    """
    groups = defaultdict(list)
    for measure in measures if has_ages(plan) else ():
        definition = measure.definition
        groups[definition.span, definition.account is Account.FAILED].append(measure)
    for (span, _), group in groups.items():
        horizon = plan.horizon if span is Span.MISSION and plan.horizon else math.inf
        yield from _together(plan, group, horizon, seconds)


def _together(
    plan: Plan, measures: Sequence[Measure], horizon: float, seconds: float
) -> Iterator[tuple[Measure, Outcome]]:
    """Try the independent parts, and then the whole for what they leave rough or unsolved."""
    work = Work(seconds)
    resolution = Resolution(work, horizon)
    parts = ByParts(plan, resolution)

    def by_parts(measure: Measure) -> Answer:
        try:
            return parts.answer(measure)
        except (OnlyTheChain, *FAILURES) as obstacle:
            raise NoExactMethod(parts.explain(obstacle, measure)) from obstacle

    found = dict(zip(measures, refined(by_parts, measures, resolution), strict=True))
    rough = [measure for measure in measures if _precision(found[measure], measure) > AIM]
    if work.spent < seconds / 2:
        resolution = Resolution(work, horizon)
        whole = refined(WholeChain(plan, resolution).answer, rough, resolution)
        for measure, outcome in zip(rough, whole, strict=True):
            if _precision(outcome, measure) <= _precision(found[measure], measure):
                found[measure] = outcome
    return iter(found.items())


def _precision(outcome: Outcome, measure: Measure) -> float:
    return math.inf if isinstance(outcome, NoExactMethod) else relative_error(outcome, measure)
