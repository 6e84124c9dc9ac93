"""Open-PSA expressions: numbers, multiples of the mission time, and the laws of basic events."""

import functools
import itertools
import math
import operator
import re
import statistics
from collections.abc import Callable
from typing import Any, NamedTuple

from simdep.formats.openpsa.definitions import Definitions
from simdep.formats.openpsa.elements import Element
from simdep.model.errors import quoted
from simdep.model.expressions import NUMERAL


class Time(NamedTuple):
    """A multiple of the mission time."""

    speed: float


Keys = dict[str, Any]
"""A component, whose probability of being down at the mission time is the value meant."""


class PeriodicTest(NamedTuple):
    """The arguments of the law's full form."""

    rate: float
    rate_in_test: float
    repair_rate: float
    every: float
    first: float
    fails: float  # the probability that the start of a test fails the component
    duration: float
    available: float  # during a test, if not 0
    detects: float
    bad_restart: float


Value = float | Time | Keys | PeriodicTest


def _folded(operation: Callable[[float, float], float]) -> Callable[..., float]:
    return lambda *numbers: functools.reduce(operation, numbers)


def _lognormal_mean(*numbers: float) -> float:
    """Its arguments are a mean, an error factor and a level, or else mu and sigma."""
    return numbers[0] if len(numbers) == 3 else math.exp(numbers[0] + numbers[1] ** 2 / 2)


_ONE_ARGUMENT = "acos asin atan cos cosh sin sinh tan tanh exp log log10 sqrt ceil floor"
_COMPARISONS = {"eq": "eq", "df": "ne", "lt": "lt", "gt": "gt", "leq": "le", "geq": "ge"}
# For each function, the numbers of arguments that it takes (by default any), and its value.
_FUNCTIONS: dict[str, tuple[tuple[int, ...], Callable[..., float]]] = {
    **{name: ((1,), getattr(math, name)) for name in _ONE_ARGUMENT.split()},
    **{tag: ((2,), getattr(operator, name)) for tag, name in _COMPARISONS.items()},
    "pi": ((0,), lambda: math.pi),
    "neg": ((1,), operator.neg),
    "abs": ((1,), abs),
    "add": ((), _folded(operator.add)),
    "sub": ((), _folded(operator.sub)),
    "mul": ((), _folded(operator.mul)),
    "div": ((), _folded(operator.truediv)),
    "mod": ((2,), math.fmod),
    "pow": ((2,), math.pow),
    "min": ((), _folded(min)),
    "max": ((), _folded(max)),
    "mean": ((), lambda *numbers: statistics.fmean(numbers)),
    "not": ((1,), operator.not_),
    "and": ((), lambda *numbers: all(numbers)),
    "or": ((), lambda *numbers: any(numbers)),
    "uniform-deviate": ((2,), lambda low, high: (low + high) / 2),
    "normal-deviate": ((2,), lambda mean, _: mean),
    "lognormal-deviate": ((2, 3), _lognormal_mean),
    "gamma-deviate": ((2,), operator.mul),
    "beta-deviate": ((2,), lambda a, b: a / (a + b)),
}
_LAWS = {"exponential": (2,), "GLM": (4,), "Weibull": (4,), "periodic-test": (4, 5, 11)}
_TRUTHS = {"true": True, "1": True, "false": False, "0": False}


def truth(element: Element) -> bool:
    element.arguments(0)
    if element["value"].lower() not in _TRUTHS:
        raise element.fault(f"takes true or false, not {quoted(element['value'])}.")
    return _TRUTHS[element["value"].lower()]


class Evaluator:
    def __init__(self, definitions: Definitions, *, bins_are_weights: bool = False) -> None:
        self.definitions, self.bins_are_weights = definitions, bins_are_weights
        self.histograms: dict[tuple[int, str | None], str] = {}  # by place: how the readings differ
        self.parameters: dict[str, Value] = {}
        self.first_deviate: Element | None = None

    def value(self, element: Element, home: str) -> Value:
        if element.tag.endswith("-deviate") or element.tag == "histogram":
            self.first_deviate = self.first_deviate or element
        if element.attributes.get("unit") in ("years", "years-1", "fit"):
            raise element.fault(f'has the unit "{element["unit"]}". Give times in hours.')
        try:
            value = self._value(element, home)
        except (ArithmeticError, ValueError) as error:
            if hasattr(error, "problems"):
                raise
            value = math.nan
        if isinstance(value, float) and not math.isfinite(value):
            raise element.fault("has no finite value. Check its arguments.")
        return value

    def _value(self, element: Element, home: str) -> Value:
        match element.tag:
            case "define-parameter" | "define-basic-event":
                if not element.children:
                    raise element.fault(f"{quoted(element['name'])} has no value. Give it one.")
                return self.value(element.arguments(1)[0], home)
            case "float" | "int":
                element.arguments(0)
                if not re.fullmatch(rf"[-+]?{NUMERAL}", element["value"]):
                    raise element.fault(f"takes a number, not {quoted(element['value'])}.")
                return float(element["value"])
            case "bool":
                return float(truth(element))
            case "system-mission-time":
                element.arguments(0)
                return Time(1.0)
            case "parameter":
                return self.parameters[self.definitions.find(element, home).name]
            case "ite":
                condition, then, otherwise = element.arguments(3)
                return self.value(then if self.number(condition, home) else otherwise, home)
            case "histogram":
                return self._histogram_mean(element, home)
            case tag if tag in _LAWS:
                return self._law(element, home)
            case tag if tag in _FUNCTIONS:
                return self._function(element, home)
        raise element.unread()

    def number(self, element: Element, home: str) -> float:
        value = self.value(element, home)
        if not isinstance(value, float):
            raise _varies(element)
        return value

    def _function(self, element: Element, home: str) -> Value:
        counts, function = _FUNCTIONS[element.tag]
        values = [self.value(argument, home) for argument in element.arguments(*counts)]
        varying = [n for n, value in enumerate(values) if not isinstance(value, float)]
        if not varying:
            return float(function(*values))
        time = values[varying[0]]
        scales = element.tag == "mul" or (element.tag == "div" and varying == [0])
        if len(varying) > 1 or not scales or not isinstance(time, Time):
            raise _varies(element)
        values[varying[0]] = time.speed
        return Time(function(*values))

    def _histogram_mean(self, element: Element, home: str) -> float:
        """In the standard a bin holds a value, and its width is the weight. SCRAM swaps the two."""
        first, *bins = element.arguments()
        bounds, heights = [self.number(first, home)], []
        for entry in bins:
            if entry.tag != "bin":
                raise entry.unread()
            bound, height = (self.number(argument, home) for argument in entry.arguments(2))
            bounds.append(bound)
            heights.append(height)
        spans = list(itertools.pairwise(bounds))
        if not spans or any(a >= b for a, b in spans):
            raise element.fault("takes a lower bound, and then bins whose bounds rise.")
        standard = statistics.fmean(heights, [b - a for a, b in spans])
        if min(heights) < 0 or not any(heights):
            return standard  # they cannot be weights
        scram = statistics.fmean([(a + b) / 2 for a, b in spans], heights)
        if not math.isclose(standard, scram):
            self.histograms[element.place] = (
                f"this histogram's mean is {standard:.6g} by the standard, where a bin's second "
                f"number is a value, and {scram:.6g} in SCRAM, where it is a weight."
            )
        return scram if self.bins_are_weights else standard

    def _law(self, element: Element, home: str) -> Value:
        *arguments, last = element.arguments(*_LAWS[element.tag])
        numbers = [self.number(argument, home) for argument in arguments]
        time = self.value(last, home)
        if not isinstance(time, float | Time):
            raise _varies(element)
        if min(*numbers, time.speed if isinstance(time, Time) else time) < 0:
            raise element.fault("takes no argument below 0.")
        if isinstance(time, Time) and time.speed and len(numbers) == len(PeriodicTest._fields):
            return _full_test(element, PeriodicTest(*numbers), time.speed)
        if isinstance(time, Time) and time.speed:
            return _component(element.tag, numbers, time.speed)
        return _probability(element, numbers, time if isinstance(time, float) else 0.0)


def _varies(element: Element) -> Exception:
    return element.fault(
        "varies with the mission time in a way that is not read. A multiple of that time may only "
        "be the last argument of exponential, Weibull, GLM or periodic-test, as an event's value."
    )


def _full_test(element: Element, test: PeriodicTest, speed: float) -> PeriodicTest:
    if max(test.fails, test.detects, test.bad_restart) > 1:
        raise element.fault("takes probabilities as its 6th, 9th and 10th arguments.")
    if not test.every or test.duration > test.every:
        raise element.fault("needs an interval above 0, and a duration no longer than that.")
    rates = {key: getattr(test, key) * speed for key in ("rate", "rate_in_test", "repair_rate")}
    times = {key: getattr(test, key) / speed for key in ("every", "first", "duration")}
    return test._replace(**rates, **times)


def _component(law: str, numbers: list[float], speed: float) -> Keys:
    """Give the component that follows a law, on a clock that runs `speed` times as fast."""

    def repair(rate: float) -> Keys:
        return {"repair": {"dist": "exponential", "rate": rate * speed}} if rate else {}

    if law == "Weibull":
        scale, shape, location = numbers
        times = {"scale": scale / speed, "location": location / speed}
        return {"life": {"dist": "weibull", "shape": shape, **times}}
    if law == "GLM":
        on_demand, rate, repair_rate = numbers
        return {"failed_at_start": on_demand, "failure_rate": rate * speed, **repair(repair_rate)}
    if law == "exponential":
        return {"failure_rate": numbers[0] * speed}
    rate, *repair_rates, every, first = numbers
    # At the very instant of a test, Open-PSA gives the state before it and our rules that after.
    test = {"every": every / speed, "first": f"{(first or every) / speed} h + 1 ms"}
    mending = repair(repair_rates[0]) if repair_rates else {"mttr": 0}
    return {"failure_rate": rate * speed, "coverage": 0, **mending, "inspection": test}


def _probability(element: Element, numbers: list[float], time: float) -> float:
    """Give the value of a law at a fixed time."""
    match element.tag, numbers:
        case "exponential", [rate]:
            return -math.expm1(-rate * time)
        case "Weibull", [scale, shape, location]:
            return -math.expm1(-math.pow(max(time - location, 0) / scale, shape))
        case "GLM", [on_demand, rate, repair_rate]:
            both = rate + repair_rate
            settled = -math.expm1(-both * time)
            return on_demand * (1 - settled) + (rate / both * settled if both else 0.0)
        case "periodic-test", [rate, every, first]:
            untested = time if time <= first else (time - first) % every or every
            return -math.expm1(-rate * untested)
    raise element.fault("with a repair rate is read only at the mission time.")
