"""Simulated and exact values side by side, with a verdict on each measure."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any

from simdep.estimate.options import Options
from simdep.estimate.origin import FALSE_ALARM
from simdep.estimate.result import Estimate, Simulated
from simdep.estimate.simulation import Simulation
from simdep.plan.measures import Measure
from simdep.plan.tables import Plan
from simdep.present.notebook import results as display
from simdep.studies.figures import rounding
from simdep.studies.solution import EXACT_ERROR, ExactValue, exact_values

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["FALSE_ALARM", "Comparison", "Validation", "compared", "judge", "validate_plan"]

_WIDEST = 0.1  # the precision beyond which an interval cannot confirm a value


@dataclass(frozen=True, kw_only=True)
class Comparison(Estimate):
    """An estimate beside the exact value of its measure, which is NaN where there is none."""

    value: float
    method: str | None
    verdict: str  # "agree", "disagree", "inconclusive" or "no exact value"
    reason: str | None  # for any verdict but "agree"
    exact_values: tuple[ExactValue, ...]  # by every method that applies


@dataclass(frozen=True, kw_only=True, eq=False)
class Validation(Simulated[Comparison]):
    """Comparisons by measure. `unsolved` says why some have no exact value."""

    unsolved: Mapping[str, str]
    disagreements: tuple[str, ...]

    def plot(self, *, ax: "Axes | None" = None) -> "Axes":
        """Draw how far each estimate and its interval lie from the exact value."""
        from simdep.present.plots import agreement, canvas
        from simdep.present.plots.results import rows_of

        ax = canvas.axes(ax)
        agreement.draw_agreement(ax, rows_of(self), self.confidence, self.warnings)
        return ax

    def _repr_html_(self) -> str:
        rows = [
            (
                *display.estimate_cells(name, row),
                display.exact_cell(name, row.value) if row.exact_values else "",
                row.verdict,
                row.method or "",
            )
            for name, row in self.items()
        ]
        interval = display.interval_heading(self.confidence)
        headings = ("Measure", "Simulated", interval, "Exact", "Verdict", "Method")
        notes = [f"{name}: {row.reason}" for name, row in self.items() if row.reason]
        notes.append(display.account(self))
        return display.measures_html(self, headings, rows, align="lrlrll", notes=notes)


def validate_plan(plan: Plan, measures: Sequence[Measure], options: Options) -> Validation:
    solved, unsolved = exact_values(plan, measures, every_method=True, progress=options.progress)
    simulation = Simulation(plan, measures, options)
    estimates = simulation.estimates(options.confidence)
    # Bonferroni: the comparisons share the chance of a false alarm.
    strict = simulation.estimates(1 - FALSE_ALARM / max(len(solved), 1))
    return compared(measures, estimates, strict, solved, unsolved, simulation.account(estimates))


def compared(
    measures: Sequence[Measure],
    estimates: Mapping[str, Estimate],
    strict: Mapping[str, Estimate],
    solved: Mapping[str, Sequence[ExactValue]],
    unsolved: Mapping[str, str],
    account: Mapping[str, Any],
) -> Validation:
    """Judge each estimate. `account` has the fields that describe the model and the run."""
    rows = {}
    for measure in measures:
        name, values = measure.name, solved.get(measure.name, [])
        verdict, reason = "no exact value", unsolved.get(name)
        if values:
            verdict, reason = judge(measure, estimates[name], strict[name], values)
        rows[name] = Comparison(
            **asdict(estimates[name]),
            value=values[0].value if values else math.nan,
            method=values[0].method if values else None,
            verdict=verdict,
            reason=reason,
            exact_values=tuple(values),
        )
    wrong = tuple(name for name, row in rows.items() if row.verdict == "disagree")
    return Validation(measures=rows, unsolved=unsolved, disagreements=wrong, **account)


def judge(
    measure: Measure, shown: Estimate, strict: Estimate, values: Sequence[ExactValue]
) -> tuple[str, str | None]:
    """Give a verdict and its reason. `strict` has the interval that allows for all comparisons."""
    best, *others = values
    for other in others:
        if not _within(measure, best.value, other.value, other.value):
            return "disagree", f"two exact methods differ: {best.method}, and {other.method}."
    unknown = math.isnan(strict.estimate) and not strict.exact
    if math.isnan(best.value) and unknown:
        return "inconclusive", "the measure is undefined, which sampling cannot confirm."
    if not _within(measure, best.value, strict.low, strict.high):
        return "disagree", "the exact value lies outside the interval, by more than chance allows."
    if shown.exact or (shown.hits and shown.precision <= _WIDEST):
        return "agree", None
    return "inconclusive", "the interval is too wide to tell."


def _within(measure: Measure, value: float, low: float, high: float) -> bool:
    if math.isnan(value) or math.isnan(low):
        return math.isnan(value) and math.isnan(low)
    if math.isinf(value):
        return high == value
    slack = EXACT_ERROR * abs(value)
    if measure.definition.share and value > 0.5:
        slack = EXACT_ERROR * abs(1 - value) + rounding(measure.quantity)
    return low - slack <= value <= high + slack
