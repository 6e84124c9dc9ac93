"""The numbers that people type into tables, rewritten as a model file has them."""

import re
from collections.abc import Iterable

from simdep.formats.tables.units import combined, parts, plain, read_unit
from simdep.model.errors import ModelError, quoted

_NOTHING = frozenset(("", "-", "–", "—", "n/a", "na", "null", "none"))
_NUMBER = re.compile(
    r"(?P<sign>[-+]?) ?(?P<digits>[0-9](?:[0-9.,]|[ '’_](?=[0-9]{3}))*|[.,][0-9]+)"
    r"(?:e(?P<power>[-+]?[0-9]+)| ?[x×*·] ?10\^(?P<ten>[-+]?[0-9]+))? ?(?P<rest>.*)",
    re.IGNORECASE | re.DOTALL,
)
# For each decimal mark, the digits that can be read with it.
_READINGS = {
    mark: re.compile(
        rf"(?:[0-9]*|[1-9][0-9]{{0,2}}([{group} '’_])[0-9]{{3}}(?:\1[0-9]{{3}})*)"
        rf"(?:[{mark}][0-9]*)?"
    )
    for mark, group in (".,", ",.")
}
_CURRENCY = re.compile(r"[€£¥₹]|\$(?= ?[0-9]|$)|\b(?:USD|EUR|GBP|CHF|JPY|CNY|INR|CAD|AUD)\b")
_CLOCK = re.compile(r"([0-9]{1,9}):([0-5][0-9]):([0-5][0-9](?:\.[0-9]+)?)")
_LONGEST = 1_000


def is_nothing(text: str) -> bool:
    """Tell whether a cell is empty, or marked as not applying."""
    return text.lower() in _NOTHING


def is_number(text: str) -> bool:
    return _split(text) is not None


def own_unit(text: str) -> str:
    """Return the unit of time that a cell gives its number, if any."""
    number = _split(text)
    unit = number and read_unit(number["rest"])
    return unit if unit and parts(unit)[1] else ""


def without_currency(text: str) -> str:
    return _CURRENCY.sub("", text).strip()


def decimal_marks(texts: Iterable[str]) -> set[str]:
    """Find the decimal marks of those numbers that can be read in only one way."""
    marks: set[str] = set()
    for text in texts:
        if ("," in text or "." in text) and (number := _split(text)):
            readings = _readings(number)
            if len(readings) == 1:
                marks.update(readings)
    return marks


def read_quantity(text: str, unit: str, mark: str | None) -> str:
    """Rewrite a cell with a decimal point, and with what its own unit leaves of `unit`.

    `mark` is the file's decimal mark, if that is known. Words and parameters pass as they are.
    """
    if text.isdecimal() and text.isascii():
        return text + unit
    if clock := _CLOCK.fullmatch(text):
        return f"{clock[1]} h + {clock[2]} min + {clock[3]} s"
    if text.isalpha() or re.search(r"\$[^\W\d]", text):
        return text
    if text == "∞":
        return "inf"
    if not (number := _split(text)):
        raise ModelError(
            f"{quoted(text)} is not one number, with or without a unit. "
            'Write it as 1200.5, "8 h" or "2e-6/h".'
        )
    power = number["power"] or number["ten"]
    digits = _choose(_readings(number), mark, text) + (f"e{power}" if power else "")
    return number["sign"] + digits + combined(read_unit(number["rest"]) or "", unit)


def _split(text: str) -> re.Match[str] | None:
    number = None
    if len(text) < _LONGEST:
        number = _NUMBER.fullmatch(re.sub(r"^10\^", "1x10^", plain(text)))
    if not number or not _readings(number):
        return None
    rest = number["rest"]
    if re.match(r"(?!1 ?/)[0-9]", rest):  # a second number, not the 1 of "1/h"
        return None
    return number if not rest or read_unit(rest) else None


def _readings(number: re.Match[str]) -> dict[str, str]:
    """Read the digits with each decimal mark that fits them."""
    digits = number["digits"]
    readings = {}
    for mark, pattern in _READINGS.items():
        fit = pattern.fullmatch(digits)
        if fit and not (fit[1] and (number["power"] or number["ten"])):
            readings[mark] = digits.replace(fit[1] or "_", "").replace(",", ".")
    return readings


def _choose(readings: dict[str, str], mark: str | None, text: str) -> str:
    values = set(readings.values())
    if len(values) == 1:
        return values.pop()
    if mark and mark in text:
        return readings[mark]
    fraction, whole = sorted(values, key=len, reverse=True)
    raise ModelError(
        f"{quoted(text)} is ambiguous: it may mean {whole} or {float(fraction):g}. "
        f"Write {whole}, or else {fraction}0 with its fourth decimal."
    )
