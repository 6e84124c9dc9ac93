"""Whether an estimate agrees with what mathematics gives."""

import math
from collections.abc import Sequence

from simdep.estimate.result import Estimate
from simdep.plan.measures import Measure
from simdep.studies.figures import rounding
from simdep.studies.solution import EXACT_ERROR, ExactValue

_WIDEST = 0.1  # the precision beyond which an interval cannot confirm a value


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
    if not _within(measure, best.value, strict.low - best.error, strict.high + best.error):
        what, allow = ("value", "and its error allow") if best.error else ("exact value", "allows")
        return "disagree", f"the {what} lies outside the interval, by more than chance {allow}."
    size = min(best.value, 1 - best.value) if measure.definition.share else abs(best.value)
    if best.error and best.error > _WIDEST * size:
        return "inconclusive", "the error of the value is too large to tell."
    if shown.exact or (shown.hits and shown.precision <= _WIDEST):
        return "agree", None
    return "inconclusive", "the interval is too wide to tell."


def judge_bound(
    measure: Measure, strict: Estimate, bound: ExactValue, *, from_below: bool
) -> tuple[str, str | None]:
    if math.isnan(strict.low) or math.isnan(bound.value) or strict.stop == "drift":
        return "inconclusive", "the run gave no interval to hold against the bound."
    low, high = (-math.inf, strict.high) if from_below else (strict.low, math.inf)
    if _within(measure, bound.value, low - bound.error, high + bound.error):
        return "agree", None
    return "disagree", "the interval lies beyond the bound, by more than chance allows."


def _within(measure: Measure, value: float, low: float, high: float) -> bool:
    if math.isnan(value) or math.isnan(low):
        return math.isnan(value) and math.isnan(low)
    if math.isinf(value):
        return high == value
    slack = EXACT_ERROR * abs(value)
    if measure.definition.share and value > 0.5:
        slack = EXACT_ERROR * abs(1 - value) + rounding(measure.quantity)
    return low - slack <= value <= high + slack
