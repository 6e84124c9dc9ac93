"""The things that fail and are repaired."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import Field

from simdep.model.base import Part, make
from simdep.model.distributions import Life, Repair, Time
from simdep.model.fields import (
    Count,
    Dormancy,
    Duration,
    Money,
    Name,
    PositiveCount,
    PositiveDuration,
    Probability,
    Quantity,
    Rate,
    ReadBy,
    Reference,
    Share,
    Text,
    check_literal,
    takes,
)
from simdep.model.maintenance import Inspections, Preventives
from simdep.model.quantities import PROBABILITY, UNLIMITED, Choice, Domain, Raw

_MTTF = Domain('a duration above 0, such as "10 y"', time_power=1, positive=True, words=UNLIMITED)
_CAPACITY = Domain('a bare number of 0 or more, or "unlimited"', words=UNLIMITED)
_KIJIMA = Domain("a Kijima type: 1 or 2", low=1, high=2, whole=True)
_MACHINE_KEYS = ("description", "count", "capacity", "states", "start", "transitions", "step")
UP_OR_DOWN = Choice.of("up", "down")
_UpOrDown = Annotated[str, takes(UP_OR_DOWN)]


class Coverage(Part):
    """The probability that a failure is known at once, by the unit's role. Each defaults to 1."""

    in_service: Probability | None = None
    standby: Probability | None = None


def _read_coverage(given: object) -> Coverage | Raw:
    if isinstance(given, Coverage | Mapping):
        return make(Coverage, given)
    return check_literal(given, PROBABILITY)


class Failure(Part):
    """The keys that a component and its modes share."""

    description: Text | None = None
    life: Life | None = None
    mttf: Annotated[Quantity, takes(_MTTF)] | None = None
    failure_rate: Rate | None = None
    coverage: Annotated[Coverage | Quantity, ReadBy(_read_coverage, PROBABILITY)] | None = None
    repair: Repair | None = None
    mttr: Duration | None = None
    delay: Time | None = None
    stock: Reference | None = None
    crew: Reference | None = None
    priority: PositiveCount | None = None
    cost: Money | None = None
    restoration: Share | None = None
    kijima: Annotated[Quantity, takes(_KIJIMA)] | None = None
    inspection: Inspections | None = None
    failed_at_start: Probability | None = None

    def _check(self) -> None:
        self._at_most_one("life", "mttf", "failure_rate")
        self._at_most_one("repair", "mttr")


class Mode(Failure):
    """One way for a component to fail. Keys that are left out come from the component."""

    def _stated(self) -> dict[str, Any]:
        # A key that is null clears what the mode would inherit.
        return {key: value for key, value in self if key in self.model_fields_set}


class Transition(Part):
    """A move of a state machine: at a `rate`, `after` a time, or with a `probability` a step."""

    from_: Reference
    to: Reference
    rate: Rate | None = None
    after: Time | None = None
    probability: Probability | None = None

    def _check(self) -> None:
        self._exactly_one("rate", "after", "probability")


class Component(Failure):
    """One unit, or `count` like units: with a life and a repair, or else with `states`."""

    count: Count | None = None
    age: Duration | None = None
    dormancy: Dormancy | None = None
    capacity: Annotated[Quantity, takes(_CAPACITY)] | None = None
    modes: Annotated[dict[Name, Mode], Field(min_length=1)] | None = None
    renews: Annotated[str, takes(Choice.of("unit", "mode"))] | None = None
    preventive: Preventives | None = None
    states: Annotated[dict[Name, _UpOrDown], Field(min_length=1)] | None = None
    start: Reference | None = None
    transitions: list[Transition] | None = None
    step: PositiveDuration | None = None

    def _check(self) -> None:
        super()._check()
        self._only_with("states", "start", "transitions", "step")
        if self.states is not None:
            self._refuse(
                'does not apply to a state machine. Express it in "transitions", or move it to '
                "another component.",
                *(key for key in type(self).model_fields if key not in _MACHINE_KEYS),
            )
