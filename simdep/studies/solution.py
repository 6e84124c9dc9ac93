"""Exact values, as users see them."""

from collections.abc import Mapping, Sequence, Sized
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

from simdep.estimate import display
from simdep.estimate.records import ByMeasure, heading
from simdep.exact.refusal import NoExactMethod
from simdep.model.errors import ModelError
from simdep.plan.measures import Measure
from simdep.plan.tables import Plan

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from simdep.plots.exact_curves import ExactCurves

EXACT_ERROR = 2e-6
"""The share by which two exact values of one measure may differ: each has six good digits."""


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
    _plan: Plan = field(repr=False)

    def __getitem__(self, name: str) -> ExactValue:
        if name in self.unsolved:
            raise KeyError(f'"{name}" has no exact value: {self.unsolved[name]}')
        return super().__getitem__(name)

    @property
    def pictures(self) -> tuple[str, ...]:
        """The kinds of `plot` that suit this model."""
        from simdep.plots import curves

        return tuple(curves.telling(self._curves.evidence))

    def plot(self, kind: str | None = None, *, ax: "Axes | None" = None) -> "Axes":
        """Draw an exact curve of the system over the horizon: by default the first of `pictures`.

        The kinds are "reliability", "availability", their complements with "un", and "hazard".
        """
        from simdep.plots import canvas, curves

        if self.horizon is None:
            raise ModelError(
                'a curve needs a horizon. Add "horizon" to the model, or use --horizon.'
            )
        kind = next(iter(self.pictures), "reliability") if kind is None else kind
        canvas.check_kind(kind, curves.KINDS)
        if not (evidence := self._curves.evidence(kind)):
            raise NoExactMethod(f'No exact method gives the curve "{kind}". Simulate it instead.')
        caveat = self._curves.caveat(kind, evidence)
        curves.draw(ax := canvas.axes(ax), kind, evidence, self.time_unit, caveat)
        return ax

    @cached_property
    def _curves(self) -> "ExactCurves":
        from simdep.plots.exact_curves import ExactCurves

        return ExactCurves(self._plan)

    def _repr_html_(self) -> str:
        rows = [
            (display.label(name, row.unit), display.exact_cell(name, row.value), row.method)
            for name, row in self.items()
        ]
        notes = [f"No exact value for {name}: {why}" for name, why in self.unsolved.items()]
        headings = ("Measure", "Exact value", "Method")
        return display.measures_html(self, headings, rows, align="lrl", notes=notes)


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
    return Solution(
        measures=best, unsolved=unsolved, warnings=plan.warnings, _plan=plan, **heading(plan)
    )


def falls_short(unsolved: Sized, measures: Sized, *, asked: bool) -> bool:
    """Say whether a measure that was asked for by name, or else every measure, is unsolved."""
    return len(unsolved) > 0 if asked else len(unsolved) == len(measures)
