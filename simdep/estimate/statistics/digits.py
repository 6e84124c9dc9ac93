"""Figures as text, with the digits that an interval supports."""

import math
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal

_EXACT_DIGITS = 6
_MOST_DIGITS = 15


def exact(value: float, *, share: bool = False) -> str:
    """Show six digits; for a share that is close to 1, six digits of what it lacks."""
    if not math.isfinite(value) or value == 0:
        return _word(value, "undefined")
    scale = 1 - value if share and 0.9 < value < 1 else value
    return _rounded(value, _magnitude(scale) - _EXACT_DIGITS + 1, trim=True)


def solved(value: float, error: float, *, share: bool = False) -> str:
    """Show an exact value, or a numerical one with its error, which is rounded up."""
    if not error or not math.isfinite(error):
        return exact(value, share=share)
    place = _magnitude(error) - 1
    return f"{_rounded(value, place)} ± {_rounded(error + 10.0**place / 2, place, ROUND_CEILING)}"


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


def plus_or_minus(value: float, margin: float) -> str:
    """Show a value to one digit of its margin, which is rounded up; to two, if the first is 1."""
    place = _magnitude(margin / 2)
    shown = "0" if abs(value) < 10.0**place / 2 else _rounded(value, place)
    bound = _rounded(margin, place, ROUND_CEILING)
    return (
        f"{shown} ± {Decimal(bound):f}"
        if "e-" in bound and "e" not in shown
        else f"{shown} ± {bound}"
    )


def rough(value: float) -> str:
    """Show three digits."""
    if not math.isfinite(value) or value == 0:
        return _word(value, "undefined")
    return _rounded(value, _magnitude(value) - 2, trim=True)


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
