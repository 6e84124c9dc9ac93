"""A fit in words and rows, which the terminal and Jupyter share."""

import math
from collections.abc import Iterator, Mapping

from simdep.estimate.statistics import digits
from simdep.studies.fitting.histories import Trend
from simdep.studies.fitting.result import Fit, Fitted, Parameter
from simdep.studies.fitting.wear_out import WearOut

_TRENDS = {
    "worsening": "The machines are getting worse: failures come more often with total age",
    "improving": "The machines are getting better: failures come less often with total age",
    "not shown": "No trend is shown: a constant rate of failures could give these histories",
}
_RENEWS = {
    "mode": 'With "renews: mode", a repair restores only the mode that failed. If it replaces the '
    'whole unit, write "renews: unit".',
    "unit": 'With "renews: unit", each repair makes every mode as good as new, as these lives '
    "were counted.",
}


def counts(fit: Fit) -> str:
    if fit.trend:
        return f"{fit.failures:,} failure{'s' * (fit.failures != 1)}"
    return f"{fit.failures:,} failed and {fit.running:,} still running"


def p_text(test: Trend | WearOut) -> str:
    return f"(p = {digits.rough(max(test.p_value, 1e-300))})"


def trend_note(trend: Trend) -> str:
    if trend.verdict not in _TRENDS:
        return "There are too few failures to test for a trend."
    return f"{_TRENDS[trend.verdict]} {p_text(trend)}."


def pasting_notes(fit: Fit) -> Iterator[str]:
    """Say what the lines for the model mean, where that is more than a life."""
    if "renews" in fit.component:
        yield _RENEWS[fit.component["renews"]]
    if "restoration" in fit.lines:
        yield '"restoration" is the share of age that a repair removes. Give the repair a time.'


def shown_fits(fit: Fit) -> Mapping[str, Fitted]:
    """Give the fits by rank. Beside models of repair, only the best lives are of interest."""
    kept = (fit.best, fit.chosen, "weibull", "exponential", *fit.recurrent)
    return {n: each for n, each in fit._ranking.items() if not fit.recurrent or n in kept}


def cells(name: str, parameter: Parameter) -> tuple[str, str, str]:
    value, low, high = parameter.estimate, parameter.low, parameter.high
    estimate, interval = digits.with_interval(value, low, high)
    if low == high:
        interval = "given"
    elif high - low > value / 10:
        # These are copied into models, so a wide interval must not round them to one digit.
        estimate = digits.rough(value)
    if 0 < 1000 * low < high < math.inf:
        interval = f"{digits.rough(low)} to {digits.rough(high)}"
    return f"{name} ({parameter.unit})" if parameter.unit else name, estimate, interval
