"""Exact and numerical values, as users see them."""

import math
import time
from collections.abc import Iterator, Mapping, Sequence, Sized
from dataclasses import dataclass, field, replace
from functools import cached_property
from importlib import import_module
from typing import TYPE_CHECKING

from simdep.estimate import presenting
from simdep.estimate.estimators.experiment import Reason
from simdep.estimate.records import ByMeasure, heading
from simdep.estimate.running.progress import solving_shown
from simdep.exact.refusal import NoExactMethod
from simdep.exact.time_limit import within
from simdep.plan.definitions import Span
from simdep.plan.measures import Measure
from simdep.plan.tables import Plan

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from simdep.exact.answer import Answer

EXACT_ERROR = 2e-6
"""The share by which two exact values of one measure may differ: each has six good digits."""

GRID_SECONDS = 60.0
"""The nominal seconds that the numerical solver may take for the measures that share a grid."""

INTERRUPTED = "The exact method was interrupted."


@dataclass(frozen=True, kw_only=True)
class ExactValue:
    """The value of a measure, NaN if it is undefined, and the method that gave it.

    `error` is a cautious bound on the absolute error of a numerical value, and 0 for an exact one.
    """

    value: float
    method: str
    unit: str
    error: float = 0.0


@dataclass(frozen=True, kw_only=True, eq=False)
class Solution(ByMeasure[ExactValue]):
    """Exact or numerical values by measure. `unsolved` says why each of the others has none."""

    unsolved: Mapping[str, str]
    stop: str = Reason.EXACT.value  # or "time" or "interrupted", if solving was cut short
    _plan: Plan = field(repr=False)

    def __getitem__(self, name: str) -> ExactValue:
        if name in self.unsolved:
            raise KeyError(f'"{name}" has no exact value: {self.unsolved[name]}')
        return super().__getitem__(name)

    @property
    def pictures(self) -> tuple[str, ...]:
        """The kinds of `plot` that suit this model."""
        return tuple(self._pictures.telling())

    def plot(self, kind: str | None = None, *, ax: "Axes | None" = None) -> "Axes":
        """Draw an exact curve of the system over the horizon: by default the first of `pictures`.

        The kinds are "reliability", "availability", their complements with "un", and "hazard".
        """
        return self._pictures.draw(kind, ax)

    @cached_property
    def _pictures(self) -> presenting.Pictures:
        return presenting.pictures(self)

    def _repr_html_(self) -> str:
        return presenting.html(self)


def exact_values(
    plan: Plan,
    measures: Sequence[Measure],
    *,
    every_method: bool,
    progress: bool | None = False,
    grid_seconds: float = 0.0,
) -> tuple[dict[str, list[ExactValue]], dict[str, str]]:
    """Give the values of the measures that have any, and the reasons of those that have none.

    With `grid_seconds`, a numerical value will do where there is no exact one.
    """
    found: dict[str, list[ExactValue] | str] = {}
    with solving_shown(lambda: f"{len(found)} of {len(measures)} measures", progress):
        found.update(_in_turn(plan, measures, every_method=every_method, grid_seconds=grid_seconds))
    return _sorted_out({measure.name: found[measure.name] for measure in measures})


def solve_plan(
    plan: Plan,
    measures: Sequence[Measure],
    *,
    approximate: bool = False,
    seconds: float = math.inf,
    progress: bool | None = False,
) -> Solution:
    """Solve until the time limit or Ctrl-C, and keep the values that were found by then."""
    # A mission takes longest, as a rule.
    queue = sorted(measures, key=lambda measure: measure.definition.span is Span.MISSION)
    found: dict[str, list[ExactValue] | str] = {}
    stop, why = Reason.TIME, f"The time limit of {seconds:g} s came first."
    try:
        load_solver()
        grid_seconds = min(GRID_SECONDS, seconds / 2) if approximate else 0.0
        outcomes = _in_turn(plan, queue, every_method=False, grid_seconds=grid_seconds)
        with solving_shown(lambda: f"{len(found)} of {len(measures)} measures", progress):
            within(seconds, lambda: found.update(outcomes), time.monotonic)
    except KeyboardInterrupt:
        stop, why = Reason.INTERRUPTED, INTERRUPTED
    solved, unsolved = _sorted_out({m.name: found.get(m.name, why) for m in measures})
    return Solution(
        measures={name: values[0] for name, values in solved.items()},
        unsolved=unsolved,
        stop=(Reason.EXACT if all(m.name in found for m in measures) else stop).value,
        warnings=plan.warnings,
        _plan=plan,
        **heading(plan),
    )


def with_curves(solution: Solution, seconds: float) -> Solution:
    """Work out the curves for its pictures, or else say in `stop` what came first."""
    try:
        pictures = solution._pictures  # its imports must not be cut short
        with solving_shown(lambda: "the curves"):
            found = within(seconds, pictures.telling, time.monotonic)
    except KeyboardInterrupt:
        return replace(solution, stop=Reason.INTERRUPTED.value)
    return replace(solution, stop=Reason.TIME.value) if found is None else solution


def load_solver() -> None:
    """Import it before a time limit starts, since an import must not be cut short."""
    for module in ("simdep.exact.solver", "simdep.exact.chain", "simdep.exact.approximation"):
        import_module(module)


def _in_turn(
    plan: Plan, measures: Sequence[Measure], *, every_method: bool, grid_seconds: float
) -> Iterator[tuple[str, list[ExactValue] | str]]:
    from simdep.exact.solver import answers_in_turn

    outcomes, refused = answers_in_turn(plan, measures, every_method=every_method), {}
    for measure, (name, outcome) in zip(measures, outcomes, strict=True):
        if not isinstance(outcome, NoExactMethod):
            yield name, [_in_time_unit(answer, measure, plan) for answer in outcome]
        elif grid_seconds:
            refused[measure] = str(outcome)
        else:
            yield name, str(outcome)
    if refused:
        from simdep.exact.approximation import approximations

        for measure, found in approximations(plan, list(refused), grid_seconds):
            if isinstance(found, NoExactMethod):
                refused[measure] += f" The numerical solver declines too: {found}"
            else:
                del refused[measure]
                yield measure.name, [_in_time_unit(found, measure, plan)]
    yield from ((measure.name, reason) for measure, reason in refused.items())


def _in_time_unit(answer: "Answer", measure: Measure, plan: Plan) -> ExactValue:
    value, error = (float(measure.in_time_unit(x, plan)) for x in (answer.value, answer.error))
    return ExactValue(value=value, method=answer.method, unit=measure.unit(plan), error=error)


def _sorted_out(
    found: Mapping[str, list[ExactValue] | str],
) -> tuple[dict[str, list[ExactValue]], dict[str, str]]:
    solved = {name: values for name, values in found.items() if not isinstance(values, str)}
    return solved, {name: reason for name, reason in found.items() if isinstance(reason, str)}


def falls_short(unsolved: Sized, measures: Sized, *, asked: bool) -> bool:
    """Say whether a measure that was asked for by name, or else every measure, is unsolved."""
    return len(unsolved) > 0 if asked else len(unsolved) == len(measures)
