"""Arithmetic on numbers, units and parameters. It is decimal, so `0.1 h` is exactly `6 min`."""

import decimal
import re
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from decimal import Decimal
from typing import NamedTuple

from simdep.model import limits
from simdep.model.errors import ModelError, quoted, suggest

_HOUR = 3_600_000
TICKS = {
    "ms": 1,
    "s": 1_000,
    "min": 60_000,
    "h": _HOUR,
    "d": 24 * _HOUR,
    "w": 168 * _HOUR,
    "mo": 730 * _HOUR,
    "y": 8760 * _HOUR,
}
_LONG_NAMES = {
    "ms": "millisecond milliseconds",
    "s": "sec secs second seconds",
    "min": "mins minute minutes",
    "h": "hr hrs hour hours",
    "d": "day days",
    "w": "wk wks week weeks",
    "mo": "month months",
    "y": "yr yrs year years",
}
TIME_UNITS = {word: unit for unit, more in _LONG_NAMES.items() for word in (unit, *more.split())}
"""The symbol for each way to spell a unit of time."""

NUMERAL = r"(?:[0-9]+(?:_[0-9]+)*\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
PARAMETER_NAME = r"[^\s$+\-*/^()%,.:×−{}\[\]]+"
_TOKEN = re.compile(rf"{NUMERAL}|\${PARAMETER_NAME}|[^\W\d_]+|\*\*|\S")
_PLAIN = re.compile(r"([0-9]{1,20}(?:\.[0-9]{1,20})?) ?([a-z]+)")
_SYNONYMS = {"**": "^", "×": "*", "·": "*", "x": "*", "per": "/"}
_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
# Powers of ten as they are mistyped, or pasted with the raised digits let down. Each is also sound
# arithmetic with another value: 2*10-6 is 14.
_MISTYPED_POWER = re.compile(
    r"""(?<![\w.$^])10 (?: -[0-9]{1,2}(?![0-9.]) | \ ?-\ ?[0-9]{1,2}\ ?(?:/|per) )
    | [*×·x]\ ?10 (?: -[0-9] | \ -[0-9] | \+[0-9] | \ ?-\ ?[0-9]{1,2}\ ?(?:/|per) )
    | [×·x]\ ?10[3-9](?![0-9.])
    | [0-9]\ ?[*×·x]\ ?10e[-+]?[0-9]
    | (?<![\w$])[0-9.]*[0-9] (?: \.10(?:\^|\*\*|-) | e10[-^] ) -?[0-9]""",
    re.IGNORECASE | re.VERBOSE,
)
_ARITHMETIC = decimal.Context(
    prec=50,
    Emax=999,
    Emin=-999,
    traps=[decimal.InvalidOperation, decimal.DivisionByZero, decimal.Overflow, decimal.Underflow],
)


class Amount(NamedTuple):
    size: Decimal  # with time in ticks
    time_power: int  # 1 for a duration, -1 for a rate, 0 for a bare number


_UNITS = {word: Amount(Decimal(TICKS[unit]), 1) for word, unit in TIME_UNITS.items()} | {
    "%": Amount(Decimal("0.01"), 0),
    "fit": Amount(_ARITHMETIC.divide(1, 10**9 * _HOUR), -1),
    "fits": Amount(_ARITHMETIC.divide(1, 10**9 * _HOUR), -1),
    "fpmh": Amount(_ARITHMETIC.divide(1, 10**6 * _HOUR), -1),
}
_CURRENCIES = ("USD", "EUR", "GBP", "CHF", "NOK", "SEK", "DKK", "JPY", "CNY", "INR", "CAD", "AUD")
NO_CURRENCY = "write money with no currency, as in 400 or 80/h."


@contextmanager
def arithmetic(text: str) -> Iterator[None]:
    """Work in 50 digits, and explain a calculation on `text` that has no answer."""
    try:
        with decimal.localcontext(_ARITHMETIC):
            yield
    except (decimal.Overflow, decimal.Underflow):
        raise out_of_range(text) from None
    except ZeroDivisionError:
        raise ModelError(f"{quoted(text)} divides by zero.") from None
    except decimal.InvalidOperation:
        raise ModelError(f"{quoted(text)} has no value as a number.") from None


def out_of_range(text: str) -> ModelError:
    bounds = f"1e-{limits.EXPONENT} and 1e{limits.EXPONENT}"
    return ModelError(f"{quoted(text)} is out of range. A number is 0, or between {bounds}.")


def with_carets(text: str) -> str:
    """Write 10⁻⁶ as 10^-6."""
    return re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺]+", lambda raised: "^" + raised[0].translate(_RAISED), text)


def evaluate(text: str, ticks: int, parameter: Callable[[str], Amount]) -> Amount:
    """Work out an expression. A bare number that is added to a time counts `ticks` each."""
    if len(text) > limits.EXPRESSION_LENGTH:
        raise ModelError(
            f"{quoted(text)} is longer than {limits.EXPRESSION_LENGTH:,} characters. "
            "Move parts of it into parameters."
        )
    if (plain := _PLAIN.fullmatch(text)) and (unit := _UNITS.get(plain[2])):
        # Most values are as simple as "10 h", and a model may hold a million.
        return Amount(_ARITHMETIC.multiply(Decimal(plain[1]), unit.size), unit.time_power)
    with arithmetic(text):
        return _Parser(text, ticks, parameter).whole()


class _Parser:
    """Recursive descent. A unit binds tighter than division, so `1/10 h` is a rate."""

    def __init__(self, text: str, ticks: int, parameter: Callable[[str], Amount]) -> None:
        self.text = text
        self.ticks = Decimal(ticks)
        self.parameter = parameter
        typed = with_carets(text).replace("−", "-")
        if _MISTYPED_POWER.search(typed):
            raise self.refuse(
                "write a power of ten as in 2e-6 or 2*10^-6. For a range, use a distribution; "
                "for other arithmetic, put the 10 in brackets."
            )
        if re.search(r"\+/?-|±", typed):
            raise self.refuse('give one number. For a spread, use a distribution with an "sd".')
        tokens = _TOKEN.findall(typed)
        self.tokens: list[str] = ["", *(_SYNONYMS.get(t.lower(), t) for t in reversed(tokens))]
        self.depth = 0

    def whole(self) -> Amount:
        amount = self.sum()
        if self.tokens[-1]:
            raise self.unexpected()
        return amount

    def sum(self) -> Amount:
        left = self.product()
        while sign := self.take("+", "-"):
            right = self.product()
            power = left.time_power or right.time_power
            if right.time_power not in (0, power):
                raise self.refuse("it adds amounts of different kinds, such as a time and a rate.")
            a, b = (x.size * self.ticks ** (power - x.time_power) for x in (left, right))
            left = Amount(a + b if sign == "+" else a - b, power)
        return left

    def product(self) -> Amount:
        size, power = self.with_units()
        while sign := self.take("*", "/"):
            if sign == "*":
                right = self.with_units()
                size, power = size * right.size, power + right.time_power
            else:
                right = self.raised(self.unit()) if self.at_unit() else self.with_units()
                size, power = size / right.size, power - right.time_power
        return Amount(size, power)

    def with_units(self) -> Amount:
        size, power = self.signed()
        while self.at_unit():
            unit = self.raised(self.unit())
            size, power = size * unit.size, power + unit.time_power
        return Amount(size, power)

    def signed(self) -> Amount:
        self.depth += 1
        if self.depth > limits.EXPRESSION_NESTING:
            raise self.refuse(f"it is nested more than {limits.EXPRESSION_NESTING} deep.")
        sign = self.take("+", "-")
        size, power = self.signed() if sign else self.raised(self.atom())
        self.depth -= 1
        return Amount(-size if sign == "-" else size, power)

    def raised(self, base: Amount) -> Amount:
        if not self.take("^"):
            return base
        exponent = self.signed()
        power = base.time_power * exponent.size
        if exponent.time_power or power != int(power) or abs(power) > limits.EXPONENT:
            raise self.refuse("a power must be a bare number, and a small whole one on a unit.")
        size = base.size**exponent.size
        if not size.is_finite():
            raise ZeroDivisionError
        return Amount(size, int(power))

    def atom(self) -> Amount:
        token = self.tokens[-1]
        if self.take("("):
            amount = self.sum()
            if not self.take(")"):
                raise self.unexpected()
            return amount
        if token.startswith("$") and token != "$":
            return self.parameter(self.tokens.pop()[1:])
        if re.fullmatch(NUMERAL, token):
            return Amount(+Decimal(self.tokens.pop()), 0)
        if token.isalpha():
            raise self.refuse(f'{quoted(token)} is not a number. A parameter starts with "$".')
        raise self.unexpected()

    def at_unit(self) -> bool:
        return self.tokens[-1].isalpha() or self.tokens[-1] == "%"

    def unit(self) -> Amount:
        word = self.tokens.pop()
        if word.lower() in _UNITS:
            return _UNITS[word.lower()]
        if word.lower() == "m":
            raise self.refuse('write "min" for minutes, or "mo" for months.')
        if word.upper() in _CURRENCIES:
            raise self.refuse(NO_CURRENCY)
        if word.lower() in ("k", "thousand", "million", "billion"):
            raise self.refuse("write thousands in full, or as in 80e3 and 1.5e6.")
        if word.lower() == "oo":
            raise self.refuse('write a vote such as 2oo3 as "need: 2", with three members in "of".')
        known = [*TICKS, "FIT", "FPMH"] if len(word) < 4 else [*TIME_UNITS, "FIT", "FPMH"]
        raise self.refuse(f"there is no unit {quoted(word)}. {suggest(word, known)}")

    def take(self, *wanted: str) -> str:
        return self.tokens.pop() if self.tokens[-1] in wanted else ""

    def unexpected(self) -> ModelError:
        token = self.tokens[-1]
        if not token:
            return self.refuse("a number or a closing bracket is missing at its end.")
        if token in (",", "'") or re.fullmatch(NUMERAL, token):
            return self.refuse("write one number, with a decimal point and no grouping: 1200.5.")
        if unicodedata.category(token[0]) == "Sc" and token[0] != "$":
            return self.refuse(NO_CURRENCY)
        return self.refuse(f"{quoted(token)} is out of place.")

    def refuse(self, reason: str) -> ModelError:
        return ModelError(f"cannot read {quoted(self.text)}: {reason}")
