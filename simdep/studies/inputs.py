"""The numbers of a model that a sensitivity study moves, and the values to try for each."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from simdep.model import Model, ModelError
from simdep.model.base import plain
from simdep.model.document import build_model, source_of
from simdep.model.errors import KeyPath, dotted
from simdep.model.quantities import Raw, tidy
from simdep.plan.lowering import lower
from simdep.plan.tables import Plan
from simdep.studies.variables import Range, number_of, unit_of, written_range

_SECTIONS = (
    "components",
    "crews",
    "stocks",
    "shutdowns",
    "blocks",
    "common_causes",
    "dependencies",
    "costs",
)
# The keys that hold an estimate or a policy, rather than the structure or a name.
_KEYS = {
    "mttf", "failure_rate", "mttr", "mean", "scale", "shape", "sd", "sigma", "rate", "value",
    "mode", "every", "duration", "delay", "lead_time", "outage", "manual", "after", "warning",
    "size", "initial", "coverage", "in_service", "standby", "fails", "bumpless", "beta",
    "probability", "detects", "dormancy", "restoration", "failed_at_start",
    "low", "high", "location", "rotate", "opportunity",
    "travel", "time", "share", "stays", "holds", "refill", "restart",
}  # fmt: skip
_MONEY = {
    "cost",
    "salary",
    "work_cost",
    "unit_cost",
    "holding_cost",
    "downtime",
    "lost_production",
    "lost_volume",
}


@dataclass(frozen=True)
class Input:
    """A parameter, or a number that is written in place."""

    path: KeyPath
    value: Raw

    @property
    def name(self) -> str:
        return dotted(self.path if self.path[0] in ("costs", "dependencies") else self.path[1:])


def parameter(model: Model, name: str) -> Input:
    return Input(("parameters", name), model.parameters[name])


def inputs_of(model: Model, *, money: bool) -> list[Input]:
    """List the parameters and then the other numbers; sums of `money` only if wanted."""
    keys, wanted = plain(model), _KEYS | _MONEY if money else _KEYS
    found = [parameter(model, name) for name in model.parameters]
    for section in _SECTIONS:
        written = _values_in(keys.get(section, {}), (section,))
        found += (e for e in written if e.path[-1] in wanted and "$" not in str(e.value))
    return [each for each in found if not isinstance(number_of(model, each.value), str | bool)]


def _values_in(keys: Any, path: KeyPath) -> Iterator[Input]:
    if not isinstance(keys, dict | list):
        yield Input(path, keys)
        return
    for key, entry in keys.items() if isinstance(keys, dict) else enumerate(keys):
        yield from _values_in(entry, (*path, key))


def plan_at(model: Model, values: Mapping[Input, Raw]) -> Plan:
    keys = plain(model)
    for each, value in values.items():
        holder = keys
        for key in each.path[:-1]:
            holder = holder[key]
        holder[each.path[-1]] = value
    return lower(build_model(keys, source_of(model)))


def swung(model: Model, each: Input, swing: float) -> tuple[Raw, Raw]:
    """Give a value less and plus a share of itself; on a side that the model refuses, itself.

    A probability moves by a share of the lesser of p and 1 - p. A whole number moves by at least
    1, but not down to 0, since having no crew at all would dwarf everything else.
    """
    size = float(number_of(model, each.value))
    span = written_range(str(each.value)) or Range(
        Decimal(repr(size)), Decimal(repr(size)), unit_of(model, each.value)
    )
    step = abs(span.low) * Decimal(repr(swing))
    if not unit_of(model, each.value):
        if size.is_integer() and "whole number" in _refusal(model, each, size + 0.37):
            whole, least = max(round(step), 1), min(int(size), 1)
            ends = max(int(size) - whole, least), int(size) + whole
            return _if_accepted(model, each, ends[0]), _if_accepted(model, each, ends[1])
        if 0.5 < size <= 1 and _refusal(model, each, 1.001):
            step *= Decimal(repr((1 - size) / size))
    low, high = (span.written(float(f"{span.low + side * step:.12g}")) for side in (-1, 1))
    return _if_accepted(model, each, low), _if_accepted(model, each, high)


def _if_accepted(model: Model, each: Input, value: Raw) -> Raw:
    return each.value if _refusal(model, each, value) else value


def _refusal(model: Model, each: Input, value: Raw) -> str:
    try:
        plan_at(model, {each: tidy(value)})
    except ModelError as error:
        return str(error)
    return ""
