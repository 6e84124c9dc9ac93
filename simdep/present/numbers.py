"""Figures as text: with the digits that an interval supports, and in everyday terms."""

import math

from simdep.engine.interface import YEAR
from simdep.estimate.statistics.digits import exact, plus_or_minus, rough, solved, with_interval
from simdep.model.quantities import read_duration
from simdep.plan.accounts import Account, Amount
from simdep.plan.definitions import DEFINITIONS, Form, Span

__all__ = ["exact", "in_words", "plus_or_minus", "rough", "solved", "with_interval"]

_LEAST_SHOWN = 1e-8  # nearer than this to 0 or 1, a percentage has too many digits to read


def in_words(quantity: str, value: float, time_unit: str, horizon: float | None) -> str:
    """Say a value as people quote it: a percentage, downtime a year, once in so long."""
    if not 0 < value < math.inf:
        return ""
    ticks = read_duration(1, time_unit)
    year = YEAR / ticks
    years = (horizon or math.nan) / year
    definition = DEFINITIONS[quantity]
    account, steady = definition.account, definition.span is Span.LONG_RUN
    loss = 1 - value if definition.form is Form.COMPLEMENT else value
    if definition.share:
        if account is Account.DOWNTIME:
            return _time_down(loss, yearly=steady or years >= 1)
        happens = {Account.FAILED: "fails", Account.DOWN: "is down"}
        return _odds(loss, happens[account]) if account in happens else ""
    if not definition.is_linear:
        words = _duration(value * ticks) if definition.time_power == 1 else ""
        return "" if words.endswith(f" {time_unit}") else words
    if account.amount is Amount.VOLUME:
        return f"{rough(value / years)} a year" if years > 1 else ""
    if steady and account.amount is Amount.MONEY:
        return f"{rough(value * year)} a year"
    if account.amount is Amount.COUNT and (steady or years >= 1):
        return _frequency(value * year if steady else value / years)
    if definition.time_power == 1 and years >= 1:
        return f"{_duration(value * ticks / years)} a year"
    return ""


def _time_down(share: float, *, yearly: bool) -> str:
    words = []
    if (lesser := min(share, 1 - share)) >= _LEAST_SHOWN:
        # Two digits of the lesser share, so that neither 100% nor 0% is shown.
        places = max(1, -1 - math.floor(math.log10(lesser) + 1e-6))
        words.append(f"up {1 - share:.{places}%}")
    if 0 < share < 1 and yearly:
        words.append(f"down {_duration(share * YEAR)} a year")
    return ", ".join(words)


def _odds(chance: float, happens: str) -> str:
    return f"1 in {rough(1 / chance)} {happens}" if 0 < chance <= 0.2 else ""


def _frequency(per_year: float) -> str:
    return f"{rough(per_year)} a year" if per_year >= 1 else f"once in {_years(1 / per_year)}"


def _years(count: float) -> str:
    return "1 year" if rough(count) == "1" else f"{rough(count)} years"


def _duration(ticks: float) -> str:
    if ticks >= YEAR:
        return _years(ticks / YEAR)
    for unit, least in (("d", "10 d"), ("h", "0.25 h"), ("min", "1 min")):
        if ticks >= read_duration(least, unit):
            return f"{rough(ticks / read_duration(1, unit))} {unit}"
    return f"{rough(ticks / 1000)} s"
