"""Figures as text: with the digits that an interval supports, and in everyday terms."""

import math

from simdep.engine.interface import YEAR
from simdep.estimate.statistics.digits import exact, rough, solved, with_interval
from simdep.model.quantities import read_duration

__all__ = ["exact", "in_words", "rough", "solved", "with_interval"]

_LEAST_SHOWN = 1e-8  # nearer than this to 0 or 1, a percentage has too many digits to read


def in_words(quantity: str, value: float, time_unit: str, horizon: float | None) -> str:
    """Say a value as people quote it: a percentage, downtime a year, once in so long."""
    if not 0 < value < math.inf:
        return ""
    ticks = read_duration(1, time_unit)
    year = YEAR / ticks
    years = (horizon or math.nan) / year
    match quantity.removeprefix("steady_"):
        case "availability" | "unavailability":
            down = value if quantity.endswith("unavailability") else 1 - value
            return _time_down(down, yearly=quantity.startswith("steady_") or years >= 1)
        case "point_availability" | "reliability":
            return _odds(1 - value, "fails" if quantity == "reliability" else "is down")
        case "point_unavailability" | "unreliability":
            return _odds(value, "fails" if quantity == "unreliability" else "is down")
        case "downtime" if years >= 1:
            return f"{_duration(value * ticks / years)} a year"
        case "failures" | "outages" if years >= 1:
            return _frequency(value / years)
        case "failure_rate":
            return _frequency(value * year)
        case "cost_rate":
            return f"{rough(value * year)} a year"
        case "mttf" | "mtbf" | "mdt" | "wait":
            words = _duration(value * ticks)
            return "" if words.endswith(f" {time_unit}") else words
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
