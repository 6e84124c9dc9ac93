"""The kinds of value that keys take, and how they are read given the parameters."""

import decimal
import graphlib
import math
import numbers
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal

from simdep.model import limits
from simdep.model.errors import Findings, ModelError, quoted, suggest
from simdep.model.expressions import (
    NO_CURRENCY,
    NUMERAL,
    PARAMETER_NAME,
    TICKS,
    TIME_UNITS,
    Amount,
    arithmetic,
    evaluate,
    out_of_range,
)

Raw = bool | int | float | str
"""A value as it was written."""

_PARAMETER = re.compile(rf"\$({PARAMETER_NAME})")
_SIGNED_NUMERAL = re.compile(rf"[-+]?{NUMERAL}")
_KINDS = {1: "a duration", -1: "a rate", 0: "a bare number"}
# Fewer digits than the arithmetic has, so that three thirds are 1.
_ROUNDING = decimal.Context(prec=36)


@dataclass(frozen=True, eq=False)
class Domain:
    """The numbers that a key accepts."""

    wanted: str  # completes "... is not"
    time_power: int = 0
    low: float = 0
    high: float = math.inf
    positive: bool = False
    whole: bool = False
    words: Mapping[str, float] = field(default_factory=dict)

    def holds(self, size: Decimal) -> bool:
        return (
            self.low <= float(size) <= self.high
            and not (self.positive and size == 0)
            and not (self.whole and size != size.to_integral_value())
        )


@dataclass(frozen=True, eq=False)
class Choice:
    """The words that a key accepts: for each spelling, in lower case, the word that it means."""

    spellings: Mapping[str, str]

    @classmethod
    def of(cls, *words: str) -> "Choice":
        return cls({word: word for word in words})


def whole_numbers(low: int, high: int = limits.WHOLE_NUMBER) -> Domain:
    return Domain(f"a whole number from {low} to {high:,}", low=low, high=high, whole=True)


UNLIMITED = dict.fromkeys(("inf", ".inf", "infinity", "unlimited"), math.inf)
DURATION = Domain('a duration of 0 or more, such as "10 h"', time_power=1)
POSITIVE_DURATION = Domain('a duration above 0, such as "10 h"', time_power=1, positive=True)
RATE = Domain('a rate of 0 or more, such as "0.5/y"', time_power=-1)
PROBABILITY = Domain('a probability from 0 to 1, such as 0.9 or "90%"', high=1)
NUMBER = Domain("a bare number of 0 or more")
POSITIVE_NUMBER = Domain("a bare number above 0", positive=True)
COUNT = whole_numbers(0)
FLAG = Choice({"true": "true", "yes": "true", "false": "false", "no": "false"})


def tidy(value: object) -> Raw:
    """Give a single value its plain type, so that "2" from a file equals 2 from Python."""
    if isinstance(value, bool):
        return value
    if isinstance(value, numbers.Integral):
        if abs(int(value)) > 10**limits.EXPONENT:
            raise out_of_range(f"1e{math.log10(abs(int(value))):.0f}")
        return int(value)
    if isinstance(value, float):
        return "inf" if value == math.inf else float(value)
    if not isinstance(value, str | numbers.Real | Decimal):
        raise ModelError(f"a single value belongs here, not {quoted(value)}.")
    text = str(value).strip()
    if text.lower() in ("true", "false"):
        return text.lower() == "true"
    if len(text) < 30 and _SIGNED_NUMERAL.fullmatch(text):
        if text.lstrip("+-").isdecimal():
            return int(text)
        with arithmetic(text):
            if Decimal(repr(float(text))) == Decimal(text):
                return float(text)
    return text


class Values:
    """Reads raw values, given a model's parameters and its unit of time."""

    def __init__(self, parameters: Mapping[str, Raw], time_unit: str) -> None:
        self.ticks = TICKS[TIME_UNITS[time_unit.lower()]]
        self._known: dict[tuple[str, Domain], Decimal] = {}
        self._texts: dict[str, str] = {}
        self._amounts: dict[str, Amount | ModelError] = {}
        for name in _in_order_of_use(parameters):
            self._texts[name] = self.text(parameters[name])
            try:
                self._amounts[name] = evaluate(self._texts[name], self.ticks, self.amount)
            except ModelError as error:
                # It may be a word, so this is an error only where a number is wanted.
                self._amounts[name] = error

    def text(self, raw: Raw) -> str:
        """Return a value as text; a lone parameter gives way to what it holds."""
        text = str(raw).lower() if isinstance(raw, bool) else str(raw)
        if not (lone := _PARAMETER.fullmatch(text)):
            return text
        if lone[1] not in self._texts:
            raise _no_parameter(lone[1], self._texts)
        return self._texts[lone[1]]

    def word(self, raw: Raw, choice: Choice) -> str:
        text = self.text(raw)
        if text.lower() not in choice.spellings:
            hint = suggest(text, dict.fromkeys(choice.spellings.values()))
            raise ModelError(f"{self._show(raw)} is not a choice here. {hint}")
        return choice.spellings[text.lower()]

    def exact(self, raw: Raw, domain: Domain) -> Decimal:
        """Return a number of the domain, with time in ticks."""
        key = (str(raw), domain)
        if key not in self._known:
            self._known[key] = self._read(raw, domain)
        return self._known[key]

    def _read(self, raw: Raw, domain: Domain) -> Decimal:
        text = self.text(raw)
        if text.lower() in domain.words:
            return Decimal(domain.words[text.lower()])
        if not text or text.lstrip("+-.").isalpha():
            raise ModelError(f"{self._show(raw)} is not {domain.wanted}.{self._hint(text)}")
        size, power = evaluate(str(raw), self.ticks, self.amount)
        if power not in (0, domain.time_power):
            kind = _KINDS.get(power, f"a time to the power {power}")
            raise ModelError(f"{self._show(raw)} is {kind}, not {domain.wanted}.")
        if size and abs(size.adjusted()) > limits.EXPONENT:
            raise out_of_range(text)
        if power != domain.time_power:
            with arithmetic(text):
                size *= Decimal(self.ticks) ** domain.time_power
        size = _ROUNDING.plus(size)
        if not domain.holds(size):
            raise ModelError(f"{self._show(raw)} is not {domain.wanted}.")
        return size

    def amount(self, name: str) -> Amount:
        if name not in self._amounts:
            raise _no_parameter(name, self._amounts)
        amount = self._amounts[name]
        if isinstance(amount, ModelError):
            raise amount.with_traceback(None)
        return amount

    def _hint(self, word: str) -> str:
        return f' Did you mean "${word}"?' if word in self._texts else ""

    def _show(self, raw: Raw) -> str:
        """Quote a value, along with the parameters in it."""
        names = dict.fromkeys(_PARAMETER.findall(str(raw)))
        given = ", ".join(f"{name} = {self._texts[name]}" for name in names if name in self._texts)
        return f"{quoted(raw)} (with {given})" if given else quoted(raw)


def _no_parameter(name: str, known: Mapping[str, object], *path: str) -> ModelError:
    hint = f"If this is a price, {NO_CURRENCY}" if name[0].isdigit() else suggest(name, known)
    return ModelError(f"there is no parameter {quoted(name)}. {hint}", *path)


def _in_order_of_use(parameters: Mapping[str, Raw]) -> list[str]:
    """Order the parameters so that each follows those that it refers to."""
    if not parameters:
        return []
    uses = {name: _PARAMETER.findall(str(raw)) for name, raw in parameters.items()}
    findings = Findings()
    for name, used in uses.items():
        with findings.at("parameters"):
            for other in used:
                if other not in parameters:
                    raise _no_parameter(other, parameters, name)
    findings.raise_any()
    return in_dependency_order(uses, "parameters")


def in_dependency_order(uses: Mapping[str, list[str]], section: str) -> list[str]:
    """Order names so that each follows those that it uses, or else show a cycle."""
    try:
        return list(graphlib.TopologicalSorter(uses).static_order())
    except graphlib.CycleError as error:
        cycle = error.args[1][::-1]
        shown = " -> ".join(cycle if len(cycle) <= 12 else [*cycle[:10], "...", cycle[-1]])
        message = f"these {section} form a cycle: {shown}. Remove one of the references."
        raise ModelError(message, section, cycle[0]) from None


def read_duration(value: float | str, time_unit: str) -> float:
    """Read a duration such as "90 s" as ticks. A bare number is in `time_unit`."""
    return float(Values({}, time_unit).exact(tidy(value), DURATION))


def read_probability(value: float | str) -> float:
    """Read a probability such as 0.95 or "95%"."""
    return float(Values({}, "h").exact(tidy(value), PROBABILITY))
