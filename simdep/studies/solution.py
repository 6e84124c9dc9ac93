"""Exact values, as users see them."""

from collections.abc import Mapping, Sequence, Sized
from dataclasses import dataclass

from simdep.estimate.records import ByMeasure, heading
from simdep.exact.refusal import NoExactMethod
from simdep.plan.measures import Measure
from simdep.plan.tables import Plan


@dataclass(frozen=True, kw_only=True)
class ExactValue:
    """The value of a measure, NaN if it is undefined, and the method that gave it."""

    value: float
    method: str
    unit: str


@dataclass(frozen=True, kw_only=True, eq=False)
class Solution(ByMeasure[ExactValue]):
    """Exact values by measure. `unsolved` says why each of the others has none."""

    unsolved: Mapping[str, str]

    def __getitem__(self, name: str) -> ExactValue:
        if name in self.unsolved:
            raise KeyError(f'"{name}" has no exact value: {self.unsolved[name]}')
        return super().__getitem__(name)


def exact_values(
    plan: Plan, measures: Sequence[Measure], *, every_method: bool
) -> tuple[dict[str, list[ExactValue]], dict[str, str]]:
    """Give the values of the measures that have any, and the reasons of those that have none."""
    from simdep.exact.solver import answers

    found = answers(plan, measures, every_method=every_method)
    solved, unsolved = {}, {}
    for measure in measures:
        outcome = found[measure.name]
        if isinstance(outcome, NoExactMethod):
            unsolved[measure.name] = str(outcome)
            continue
        solved[measure.name] = [
            ExactValue(
                value=float(measure.in_time_unit(answer.value, plan)),
                method=answer.method,
                unit=measure.unit(plan),
            )
            for answer in outcome
        ]
    return solved, unsolved


def solve_plan(plan: Plan, measures: Sequence[Measure]) -> Solution:
    solved, unsolved = exact_values(plan, measures, every_method=False)
    best = {name: values[0] for name, values in solved.items()}
    return Solution(measures=best, unsolved=unsolved, warnings=plan.warnings, **heading(plan))


def falls_short(unsolved: Sized, measures: Sized, *, asked: bool) -> bool:
    """Say whether a measure that was asked for by name, or else every measure, is unsolved."""
    return len(unsolved) > 0 if asked else len(unsolved) == len(measures)
