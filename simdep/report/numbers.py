"""Figures as text: with the digits that an interval supports, and in everyday terms."""

import math
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal

from simdep.engine.interface import YEAR
from simdep.model.quantities import read_duration

_EXACT_DIGITS = 6
_MOST_DIGITS = 15


def exact(value: float, *, share: bool = False) -> str:
    """Show six digits; for a share that is close to 1, six digits of what it lacks."""
    if not math.isfinite(value) or value == 0:
        return _word(value, "undefined")
    scale = 1 - value if share and 0.9 < value < 1 else value
    return _rounded(value, _magnitude(scale) - _EXACT_DIGITS + 1, trim=True)


def with_interval(value: float, low: float, high: float, *, share: bool = False) -> tuple[str, str]:
    """Show an estimate and its interval, to two digits of the half-width, rounded outwards."""
    if math.isnan(low):
        return "undefined", ""
    if low == high:
        return exact(value, share=share), "exact"
    if math.isinf(high):
        bound = _rounded(low, _magnitude(low) - 2, ROUND_FLOOR) if low else "0"
        return rough(value) if math.isfinite(value) else "unknown", f"{bound} or more"
    # The nearer limit sets the digits, so that a lopsided interval does not hide the estimate.
    sides = [side for side in (value - low, high - value) if side > 0] or [high - low]
    place = min(_magnitude(max(sides)) - 1, _magnitude(min(sides)))
    limits = f"{_rounded(low, place, ROUND_FLOOR)} to {_rounded(high, place, ROUND_CEILING)}"
    return _rounded(value, place), limits


def rough(value: float) -> str:
    """Show three digits."""
    if not math.isfinite(value) or value == 0:
        return _word(value, "undefined")
    return _rounded(value, _magnitude(value) - 2, trim=True)


def in_words(quantity: str, value: float, time_unit: str, horizon: float | None) -> str:
    """Say a value in the terms that people quote: nines, downtime a year, once in so long."""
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
        case "cost" if years >= 1:
            return f"{rough(value / years)} a year"
        case "cost_rate":
            return f"{rough(value * year)} a year"
        case "mttf" | "mtbf" | "mdt" | "wait":
            words = _duration(value * ticks)
            return "" if words.endswith(f" {time_unit}") else words
    return ""


def _time_down(share: float, *, yearly: bool) -> str:
    words = []
    if 0 < share <= 0.1:
        words.append(f"{math.floor(-10 * math.log10(share) + 1e-6) / 10:.1f} nines")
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


def _word(value: float, missing: str) -> str:
    return missing if math.isnan(value) else "infinite" if value else "0"


def _magnitude(value: float) -> int:
    return math.floor(math.log10(abs(value)))


def _rounded(value: float, place: int, how: str = ROUND_HALF_EVEN, *, trim: bool = False) -> str:
    """Round to a multiple of 10 ** place."""
    if not math.isfinite(value) or value == 0:
        return _word(value, "unknown")
    place = max(min(place, _magnitude(value)), _magnitude(value) - _MOST_DIGITS)
    number = Decimal(repr(value)).quantize(Decimal(1).scaleb(place), how, Context())
    number = number.normalize() if trim or number == 1 else number
    return f"{number:,f}" if -4 <= number.adjusted() < 9 else f"{number:e}".replace("e+", "e")
