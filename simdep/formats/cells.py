"""The numbers and units that people type into tables, rewritten as a model file has them."""

import functools
import re
import unicodedata
from collections.abc import Iterable

from simdep.model.errors import ModelError, quoted
from simdep.model.expressions import TIME_UNITS

_NOTHING = frozenset(("", "-", "–", "—", "n/a", "na", "null", "none"))
_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_TIME = "|".join(sorted(TIME_UNITS, key=len, reverse=True))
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
_SCALE = r"10\^-?[0-9]+|1e[-+]?[0-9]+|10+"
_UNIT = re.compile(
    rf"(?:[x×*] ?)?(?:(?P<scale>{_SCALE})|1(?= ?/)|(?P<percent>%))? ?"
    rf"(?:(?P<per>/ ?)?(?:(?P<many>{_SCALE}) ?)?(?P<time>{_TIME})(?P<inverse>\^?-1)?"
    rf"|(?P<rate>fit|fpmh)s?)?\.?"
)
_WORDS = {
    r"^(?:failures?|f) ?(?=/|per\b)|^in ": "",
    r"\bper ?cent\b|\bpct\b": "%",
    r"\bper\b": "/",
    r"\bmillion\b": "1e6",
    r"\b10-(?=[0-9])": "10^-",
}
_CURRENCY = re.compile(r"[€£¥₹]|\$(?= ?[0-9]|$)|\b(?:USD|EUR|GBP|CHF|JPY|CNY|INR|CAD|AUD)\b")
_CLOCK = re.compile(r"([0-9]{1,9}):([0-5][0-9]):([0-5][0-9](?:\.[0-9]+)?)")
_LONGEST = 1_000


def is_nothing(text: str) -> bool:
    """Tell whether a cell is empty, or marked as not applying."""
    return text.lower() in _NOTHING


def is_number(text: str) -> bool:
    return _split(text) is not None


def without_currency(text: str) -> str:
    return _CURRENCY.sub("", text).strip()


@functools.lru_cache(maxsize=1024)
def read_unit(text: str) -> str | None:
    """Return what follows a number to give it this unit: " h" for "Hours", "/y" for "per year"."""
    text = _plain(text).lower()
    for words, symbol in _WORDS.items():
        text = re.sub(words, symbol, text)
    unit = _UNIT.fullmatch(text.strip())
    if not unit or not any(unit.groups()) or (unit["per"] and unit["inverse"]):
        return None
    written = f" * {unit['scale']}" if unit["scale"] else "%" if unit["percent"] else ""
    if unit["rate"]:
        return f"{written} {unit['rate'].upper()}"
    if not unit["time"]:
        return written
    time = TIME_UNITS[unit["time"]]
    if unit["per"] or unit["inverse"]:
        return f"{written}/({unit['many']} {time})" if unit["many"] else f"{written}/{time}"
    return None if unit["many"] else f"{written} {time}"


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
    """Rewrite a cell with a decimal point, and with `unit` unless it has its own.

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
    return number["sign"] + digits + (read_unit(number["rest"]) or unit)


def _plain(text: str) -> str:
    if text.isascii():
        return text
    text = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺]+", lambda raised: "^" + raised[0].translate(_RAISED), text)
    return unicodedata.normalize("NFKC", text).replace("−", "-")


def _split(text: str) -> re.Match[str] | None:
    number = _NUMBER.fullmatch(_plain(text)) if len(text) < _LONGEST else None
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
