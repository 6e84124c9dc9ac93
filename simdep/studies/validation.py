"""Simulated and exact values side by side, with a verdict on each measure."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from typing import TYPE_CHECKING, Any

from simdep.estimate import presenting
from simdep.estimate.options import Options
from simdep.estimate.origin import FALSE_ALARM
from simdep.estimate.result import Estimate, Simulated
from simdep.estimate.simulation import Simulation
from simdep.plan.measures import Measure
from simdep.plan.tables import Plan
from simdep.studies.partial_checks import PartialCheck, partial_checks
from simdep.studies.solution import ExactValue, exact_values
from simdep.studies.verdicts import judge

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["FALSE_ALARM", "Comparison", "Validation", "compared", "judge", "validate_plan"]

_GRID_SECONDS = 15.0


@dataclass(frozen=True, kw_only=True)
class Comparison(Estimate):
    """An estimate beside the exact or numerical value of its measure, or NaN for neither."""

    value: float
    method: str | None
    verdict: str  # "agree", "disagree", "inconclusive" or "no exact value"
    reason: str | None  # for any verdict but "agree"
    exact_values: tuple[ExactValue, ...]  # by every method that applies
    error: float = 0.0  # a bound on that of a numerical value, which the verdict allows for


@dataclass(frozen=True, kw_only=True, eq=False)
class Validation(Simulated[Comparison]):
    """Comparisons by measure. `unsolved` says why some have no exact or numerical value.

    If any has none, `partial_checks` holds what could be checked instead. `disagreements` names
    the measures, and then the partial checks, that fail.
    """

    unsolved: Mapping[str, str]
    disagreements: tuple[str, ...]
    partial_checks: tuple[PartialCheck, ...] = ()

    def plot(self, *, ax: "Axes | None" = None) -> "Axes":
        """Draw how far each estimate and its interval lie from the exact value."""
        return presenting.plot(self, ax)

    def _repr_html_(self) -> str:
        return presenting.html(self)


def validate_plan(plan: Plan, measures: Sequence[Measure], options: Options) -> Validation:
    solved, unsolved = exact_values(
        plan, measures, every_method=True, progress=options.progress, grid_seconds=_GRID_SECONDS
    )
    validation, strict = simulated_against(plan, measures, solved, unsolved, options)
    return with_partial_checks(validation, plan, measures, strict, options)


def simulated_against(
    plan: Plan,
    measures: Sequence[Measure],
    solved: Mapping[str, Sequence[ExactValue]],
    unsolved: Mapping[str, str],
    options: Options,
) -> tuple[Validation, dict[str, Estimate]]:
    """Simulate and judge. Give also the wider intervals that the verdicts go by."""
    simulation = Simulation(plan, measures, options)
    estimates = simulation.estimates(options.confidence)
    # Bonferroni: the comparisons share the chance of a false alarm.
    strict = simulation.estimates(1 - FALSE_ALARM / max(len(solved), 1))
    account = simulation.account(estimates)
    return compared(measures, estimates, strict, solved, unsolved, account), strict


def with_partial_checks(
    validation: Validation,
    plan: Plan,
    measures: Sequence[Measure],
    strict: Mapping[str, Estimate],
    options: Options,
) -> Validation:
    """Add what can be checked in place of the unsolved measures. Ctrl-C keeps what is done."""
    unsolved = {
        m: (validation[m.name], strict[m.name]) for m in measures if m.name in validation.unsolved
    }
    if not unsolved or validation.stop == "interrupted":
        return validation
    checks: list[PartialCheck] = []
    try:
        checks += partial_checks(plan, unsolved, options)
    except KeyboardInterrupt:
        validation = replace(validation, stop="interrupted")
    wrong = (*validation.disagreements, *(c.name for c in checks if c.verdict == "disagree"))
    return replace(validation, partial_checks=tuple(checks), disagreements=wrong)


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
            error=values[0].error if values else 0.0,
        )
    wrong = tuple(name for name, row in rows.items() if row.verdict == "disagree")
    return Validation(measures=rows, unsolved=unsolved, disagreements=wrong, **account)
