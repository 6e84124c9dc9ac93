"""Numbers with no unit of time, whose neighbours suggest another one than the model's."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import Any

from simdep.model.document import Model
from simdep.model.errors import KeyPath, ModelError, Problem, quoted
from simdep.model.expressions import NUMERAL, TIME_UNITS
from simdep.model.quantities import NUMBER, Values

_OF_A_LAW = ("mean", "sd", "scale", "location", "low", "mode", "high")
_OF_A_TASK = ("every", "first")
_WITH_UNIT = re.compile(rf"({NUMERAL}) ?([A-Za-z]+)")
# Beside "2 y", 0.5 may well be years, whereas 4000 can only be hours.
_MOST_RATIO = 10

Entry = tuple[KeyPath, Any]


def walk(keys: dict[str, Any]) -> Iterator[Entry]:
    """Give every value of a file's keys, at any depth, with its path."""
    waiting: list[Entry] = [((), keys)]
    while waiting:
        path, value = waiting.pop()
        yield path, value
        if isinstance(value, dict | list):
            items = list(value.items() if isinstance(value, dict) else enumerate(value))
            waiting += (((*path, key), item) for key, item in reversed(items))


def doubtful_times(keys: dict[str, Any], model: Model, listed: Collection[str]) -> list[Problem]:
    """Warn once for each key. `listed` are the components that came from tables."""
    values, unit = Values(model.parameters, model.time_unit), model.time_unit
    found: dict[str | int, list[Problem]] = defaultdict(list)
    for entries in _kin(keys, listed):
        for problem in _suspicions(entries, values, unit):
            found[problem.path[-1]].append(problem)
    return [
        replace(first, message=f"{first.message} The same goes for {len(more):,} more.")
        if more
        else first
        for first, *more in found.values()
    ]


def _kin(keys: dict[str, Any], listed: Collection[str]) -> Iterator[list[Entry]]:
    """Give the groups of values that an author thinks of in one unit."""
    column: list[Entry] = []
    for path, part in walk({key: value for key, value in keys.items() if key != "parameters"}):
        if isinstance(part, dict) and len(path) > 1:
            kin = (*_OF_A_LAW, "rate") if "dist" in part else (*_OF_A_TASK, "failure_rate")
            yield [((*path, k), part[k]) for k in kin if isinstance(part.get(k), str)]
            in_a_row = len(path) == 2 or (len(path) == 4 and path[2] == "modes")
            if in_a_row and path[0] == "components" and path[1] in listed and "mttf" in part:
                column.append(((*path, "mttf"), part["mttf"]))
    yield column


def _suspicions(entries: list[Entry], values: Values, unit: str) -> Iterator[Problem]:
    if len(entries) < 2 and not any("%" in raw or "$" in raw for _, raw in entries):
        return
    texts = {path: _text(raw, values) for path, raw in entries}
    typed = filter(None, map(_WITH_UNIT.fullmatch, texts.values()))
    others = [time for time in typed if TIME_UNITS.get(time[2].lower(), unit) != unit]
    other = max(others, key=lambda time: float(time[1]), default=None)
    for path, text in texts.items():
        if not (other or text.endswith("%")) or not (number := _bare(text, values)):
            continue
        if text.endswith("%") and str(path[-1]).endswith("rate"):
            if unit != "y":
                message = f'so it is {text} per {unit}. Write its unit, such as "{text}/y".'
                yield Problem(f"this has no unit of time, {message}", path)
        elif text.endswith("%"):
            message = (
                f"{quoted(text)} is read as {number:g} {unit}, not as a share of another time."
            )
            yield Problem(f"{message} Write a time with its unit.", path)
        elif other and number <= _MOST_RATIO * float(other[1]):
            message = (
                f"this has no unit, so it is {number:g} {unit}, beside {quoted(other[0])}. "
                f'Write "{number:g} {other[2]}" or "{number:g} {unit}".'
            )
            yield Problem(message, path)


def _text(raw: str, values: Values) -> str:
    try:
        return values.text(raw).strip()
    except ModelError:  # which the lowering reports
        return ""


def _bare(text: str, values: Values) -> float | None:
    try:
        return float(values.exact(text, NUMBER))
    except ModelError:
        return None
