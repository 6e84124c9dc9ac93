"""The parameters that a study varies: their lists and ranges, and the plans that they give."""

import math
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from simdep.model import Model
from simdep.model.errors import ModelError, quoted, suggest, under
from simdep.model.expressions import NUMERAL, TICKS, Amount, evaluate
from simdep.model.quantities import Raw, tidy
from simdep.plan.lowering import lower
from simdep.plan.tables import Plan

Vary = Mapping[str, str | Iterable[float | str]]
"""For each parameter, a list of values or a text such as "1..4", "1mo..2y" or "1mo,3mo"."""

MOST_VALUES = 1000
_FINE_STEPS = 4096
_END = re.compile(rf"([-+]?{NUMERAL})\s*(.*)")
_MOST_UNIT_STEPS = 20


@dataclass(frozen=True)
class Variable:
    name: str
    values: Sequence[Raw]  # as a model takes them
    is_range: bool = False
    continuous: bool = False  # the values are so close that they stand for all between


@dataclass(frozen=True)
class Range:
    """Two ends in the one unit, as it was written."""

    low: Decimal
    high: Decimal
    suffix: str

    def written(self, size: Decimal | float) -> Raw:
        number = Decimal(str(size)).normalize()
        text = f"{number:f}" if -5 < number.adjusted() < 15 else f"{number:e}"
        return tidy(text + " " * self.suffix[:1].isalpha() + self.suffix)

    def stepped(self, step: Decimal) -> list[Raw]:
        if step <= 0 or (count := int((self.high - self.low) / step)) >= MOST_VALUES:
            raise ModelError(f"the step must be above 0, and give at most {MOST_VALUES:,} values.")
        return [self.written(self.low + step * number) for number in range(count + 1)]

    def coarse(self) -> list[Raw]:
        """Give the ends, and some ten round values between."""
        low, high, span = self.low, self.high, self.high - self.low
        if low % 1 == high % 1 == 0 and 2 <= span <= _MOST_UNIT_STEPS:
            return self.stepped(Decimal(1))
        if 0 < 100 * low <= high:
            firsts = (1, 2, 5) if high <= 10**4 * low else (1,)
            powers = range(low.adjusted(), high.adjusted() + 1)
            sizes = [Decimal(first).scaleb(power) for power in powers for first in firsts]
        else:
            steps = (Decimal(first).scaleb(span.adjusted() - 1) for first in (1, 2, 5, 10))
            step = next(step for step in steps if span <= 12 * step)
            sizes = [(low // step + number) * step for number in range(14)]
        return [self.written(size) for size in (low, *(s for s in sizes if low < s < high), high)]

    def fine(self) -> list[Raw]:
        """Give thousands of values; where the ends are far apart, in equal ratios."""
        low, high = float(self.low), float(self.high)
        ratio = high / low if 0 < 4 * low <= high else None
        inner = []
        for number in range(1, _FINE_STEPS):
            share = number / _FINE_STEPS
            size = low * ratio**share if ratio else low + (high - low) * share
            step = (size * math.log(ratio) if ratio else high - low) / _FINE_STEPS
            inner.append(round(size, -math.floor(math.log10(step))))
        return [self.written(size) for size in (self.low, *inner, self.high)]


def read_variables(
    model: Model, vary: Vary, spread: Callable[[Range], list[Raw]]
) -> list[Variable]:
    """Read what to vary; `spread` gives the values of a range that need not be whole."""
    if not isinstance(vary, Mapping) or not vary:
        raise ModelError('name a parameter and its values, such as "fitters=1..4".', "vary")
    variables = []
    for name, given in vary.items():
        check_parameter(model, name, "vary")
        with under("vary", name):
            if isinstance(given, str) and ".." in given:
                variables.append(_read_range(model, name, given, spread))
            else:
                variables.append(Variable(name, _read_list(given)))
    return variables


def check_parameter(model: Model, name: str, option: str) -> None:
    if name not in model.parameters:
        hint = suggest(str(name), model.parameters)
        if not model.parameters:
            hint = f'Define it under "parameters", and write "${name}" where it is used.'
        raise ModelError(f"there is no parameter {quoted(name)}. {hint}", option)


def _read_list(given: str | Iterable[float | str]) -> list[Raw]:
    if isinstance(given, str):
        given = given.split(",")
    values = list(map(tidy, given)) if isinstance(given, Iterable) else []
    if not values or "" in values:
        raise ModelError('give a list of values, such as "1,2,4", or a range, such as "1..4".')
    return list(dict.fromkeys(values))


def _read_range(
    model: Model, name: str, text: str, spread: Callable[[Range], list[Raw]]
) -> Variable:
    ends, colon, step = text.partition(":")
    span = read_range(model, ends)
    if colon:
        return Variable(name, span.stepped(_in_unit_of(model, step, span.suffix)), is_range=True)
    if span.low == span.high:
        return Variable(name, [span.written(span.low)])
    if not span.suffix and needs_whole(model, name, float(span.low)):
        if span.low % 1 or span.high % 1 or span.high > 10**9:
            raise ModelError("the model needs a whole number here, so the ends must be whole.")
        return Variable(name, range(int(span.low), int(span.high) + 1), is_range=True)
    return Variable(name, spread(span), is_range=True, continuous=True)


def read_range(model: Model, text: str) -> Range:
    """Read "LOW..HIGH". A unit on one end is that of both."""
    low, _, high = text.partition("..")
    suffix = _split(low)[1] or _split(high)[1]
    span = Range(_in_unit_of(model, low, suffix), _in_unit_of(model, high, suffix), suffix)
    if span.low > span.high:
        raise ModelError(f"{quoted(text)} runs backwards. Put the lower end first.")
    return span


def written_range(text: str) -> Range | None:
    """Give the range that holds just one value, if that is a plain number and a unit."""
    try:
        size, suffix = _split(text)
    except ModelError:
        return None
    return Range(Decimal(size), Decimal(size), suffix)


def _split(text: str) -> tuple[str, str]:
    end = _END.fullmatch(text.strip())
    if not end or not re.fullmatch(r"(/?\s*[^\W\d_]+|%|%\s*/\s*[^\W\d_]+)?", end[2]):
        raise ModelError(f'cannot read {quoted(text)}. A range is like "1..4" or "100h..2y".')
    return end[1], end[2]


def _in_unit_of(model: Model, text: str, suffix: str) -> Decimal:
    size, own = _split(text)
    given, unit = amount_of(model, f"{size} {own or suffix}"), amount_of(model, f"1 {suffix}")
    if given.time_power != unit.time_power:
        raise ModelError(f"{quoted(text)} is not of the same kind as the rest of the range.")
    return Decimal(f"{given.size / unit.size:.12g}")


def needs_whole(model: Model, name: str, near: float) -> bool:
    try:
        plan_with(model, {name: math.floor(near) + 0.37})
    except ModelError as error:
        return "whole number" in str(error)
    return False


def plan_with(model: Model, settings: Mapping[str, Raw]) -> Plan:
    try:
        return lower(model.with_settings(parameters=settings))
    except ModelError as error:
        named = (replace(p, message=f"with {label(settings)}: {p.message}") for p in error.problems)
        raise ModelError(named) from None


def label(settings: Mapping[str, Raw]) -> str:
    return ", ".join(f"{name}={value}" for name, value in settings.items())


def amount_of(model: Model, raw: Raw) -> Amount:
    def parameter(name: str) -> Amount:
        check_parameter(model, name, "parameters")
        return amount_of(model, model.parameters[name])

    return evaluate(str(raw), TICKS[model.time_unit], parameter)


def number_of(model: Model, raw: Raw) -> Raw:
    """Give a value as results do, in the model's unit of time. A word stays as it is."""
    if not isinstance(raw, str):
        return raw
    try:
        size, power = amount_of(model, raw)
    except ModelError:
        return raw
    return float(size / Decimal(TICKS[model.time_unit]) ** power)


def unit_of(model: Model, *values: Raw) -> str:
    """Give the unit of `number_of`, from the first of some values that has one."""
    for raw in values:
        if number_of(model, raw) != raw and (power := amount_of(model, raw).time_power):
            return {1: model.time_unit, -1: f"/{model.time_unit}"}.get(power, "")
    return ""


def units_of(model: Model, variables: Iterable[Variable]) -> dict[str, str]:
    return {v.name: unit_of(model, v.values[0], model.parameters[v.name]) for v in variables}


def cautions(model: Model, variables: Iterable[Variable]) -> Iterator[str]:
    """Warn of bare numbers where the model itself writes another unit than its `time_unit`."""
    for variable in variables:
        own = model.parameters[variable.name]
        written, unit = _END.fullmatch(str(own)), unit_of(model, own)
        bare = not all(isinstance(value, str) for value in variable.values[:MOST_VALUES])
        if bare and unit and written and float(written[1]) != number_of(model, own):
            yield f'the bare values of "{variable.name}" are in {unit}; the model has "{own}".'


def columns(parameters: Mapping[str, Raw], rest: Mapping[str, object]) -> dict[str, object]:
    """Give a row of a frame. A parameter with the name of another column gets its "$"."""
    return {f"${k}" if k in rest else k: value for k, value in parameters.items()} | dict(rest)
