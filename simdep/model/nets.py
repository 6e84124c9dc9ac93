"""The transitions of a stochastic Petri net."""

from collections.abc import Mapping
from typing import Annotated

from simdep.model.base import Part, optional
from simdep.model.distributions import Time
from simdep.model.errors import ModelError, quoted, under
from simdep.model.fields import (
    Name,
    PositiveCount,
    Quantity,
    ReadBy,
    read_reference,
    takes,
)
from simdep.model.quantities import Choice, Raw, tidy


def _read_formulas(given: object) -> dict[str, Raw]:
    if not isinstance(given, Mapping):
        raise ModelError(f'a mapping, such as "{{failed: 2}}", belongs here, not {quoted(given)}.')
    formulas = {}
    for place, formula in given.items():
        with under(str(place)):
            formulas[read_reference(place)] = tidy(formula)
    return formulas


def _read_arcs(given: object) -> list[str] | dict[str, Raw]:
    if isinstance(given, Mapping):
        return _read_formulas(given)
    places = given if isinstance(given, list | tuple) else [given]
    return [read_reference(place) for place in places]


Formula = Annotated[Quantity | bool, ReadBy(tidy)]
"""An expression that may read places, and so is checked only with its net."""

_MEMORY = takes(Choice.of("restart", "resume"))
_Arcs = Annotated[str | list[str] | dict[str, Formula], ReadBy(_read_arcs)]


class NetTransition(Part):
    """A transition of a Petri net: at a `rate`, `after` a time, or else immediate."""

    name: Name | None = optional(
        "Its name in measures and traces", default="`transition_1` for the first, and so on"
    )
    takes: _Arcs | None = optional("Input arcs: a list of places, or each place with a number")
    gives: _Arcs | None = optional("Output arcs, written likewise")
    unless: _Arcs | None = optional(
        "Inhibitor arcs: it is disabled while one of these places has at least that number"
    )
    if_: Formula | None = optional("A guard, which must hold for it to be enabled")
    sets: Annotated[dict[str, Formula], ReadBy(_read_formulas)] | None = optional(
        "Places with their new tokens, all worked out after the arcs have acted"
    )
    rate: Formula | None = optional("The rate of an exponential transition, for each server")
    servers: Formula | None = optional(
        "With `rate`: how many firings can be under way at once, or `all`", default="1"
    )
    after: Time | None = optional("In place of `rate`: the time for which it must be enabled")
    memory: Annotated[str, _MEMORY] | None = optional(
        "With `after`: when disabled, it forgets its time (`restart`) or keeps what is left"
        " (`resume`)",
        default="`restart`",
    )
    weight: Formula | None = optional(
        "Of an immediate transition: its odds against others of its priority", default="1"
    )
    priority: PositiveCount | None = optional(
        "Of an immediate transition: its rank, from 1 for the most urgent", default="last"
    )

    def _check(self) -> None:
        self._at_most_one("rate", "after")
        self._only_with("rate", "servers")
        self._only_with("after", "memory")
        if timed := self._given("rate", "after"):
            reason = f'is for an immediate transition. Remove it, or remove "{timed[0]}".'
            self._refuse(reason, "weight", "priority")
