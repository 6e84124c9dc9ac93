"""The things that fail and are repaired."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import Field, ValidationInfo, ValidatorFunctionWrapHandler, field_validator

from simdep.model.base import Part, make, make_one_or_more, optional
from simdep.model.distributions import Ages, Life, Repair, Time
from simdep.model.errors import ModelError, quoted
from simdep.model.fields import (
    Count,
    Dormancy,
    Duration,
    Flag,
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
    Team,
    Text,
    check_literal,
    takes,
)
from simdep.model.maintenance import Inspections, Preventives
from simdep.model.nets import Formula, NetTransition
from simdep.model.profiles import Profile, number_or_profile
from simdep.model.quantities import NUMBER, PROBABILITY, UNLIMITED, Choice, Domain, Raw, tidy

_MTTF = Domain('a duration above 0, such as "10 y"', time_power=1, positive=True, words=UNLIMITED)
_CAPACITY = Domain('a bare number of 0 or more, or "unlimited"', words=UNLIMITED)
_KIJIMA = Domain("a Kijima type: 1 or 2", low=1, high=2, whole=True)
_NET_KEYS = ("description", "count", "capacity", "places", "transitions", "down_if")
_MACHINE_KEYS = ("description", "count", "capacity", "states", "start", "transitions", "step")
DOWN = -1
STATE_VALUE = Domain(
    '"up", "down" or a share of the capacity, such as "50%"', high=1, words={"up": 1, "down": DOWN}
)
_StateValue = Annotated[Quantity, takes(STATE_VALUE)]


class Coverage(Part):
    """The probability that a failure is known at once, by the unit's role. Each defaults to 1."""

    in_service: Probability | None = optional("The coverage of a failure in service", default="1")
    standby: Probability | None = optional("The coverage of a failure in standby", default="1")


def _read_coverage(given: object) -> Coverage | Raw:
    if isinstance(given, Coverage | Mapping):
        return make(Coverage, given)
    return check_literal(given, PROBABILITY)


class Failure(Part):
    """The keys that a component and its modes share."""

    description: Text | None = optional("Free text")
    life: Life | None = optional("The distribution of the age at failure", default="never fails")
    mttf: Annotated[Quantity, takes(_MTTF)] | None = optional(
        "In place of `life`: the mean of an exponential life"
    )
    failure_rate: Rate | None = optional("In place of `life`: a constant rate of failure")
    coverage: Annotated[Coverage | Quantity, ReadBy(_read_coverage, PROBABILITY)] | None = optional(
        "The probability that a failure is known at once, or one for each role", default="1"
    )
    repair: Repair | None = optional(
        "The distribution of the active repair time", default="never repaired"
    )
    mttr: Duration | None = optional("In place of `repair`: the mean of an exponential repair time")
    delay: Time | None = optional(
        "The logistic delay: a time before a repair asks for its part and crew", default="0"
    )
    stock: Reference | None = optional(
        "The stock that a repair takes its part from", default="not needed"
    )
    wait_for: Reference | None = optional(
        "The shutdown for which the repair is held", default="not held"
    )
    crew: Team | None = optional(
        "The crew that does the repair, or a team: `{fitters: 2, crane: 1}`", default="not needed"
    )
    priority: PositiveCount | None = optional(
        "The repair's rank in the crew's queue, from 1", default="last"
    )
    cost: Money | None = optional("Money for each repair", default="0")
    restoration: Share | None = optional("The share of age that a repair removes", default="1")
    kijima: Annotated[Quantity, takes(_KIJIMA)] | None = optional(
        "Whether `restoration` is of all the age (2), or of that since the last work (1)",
        default="2",
    )
    inspection: Inspections | None = optional("One inspection, or a list")
    failed_at_start: Probability | None = optional(
        "The probability of being failed at time 0; in the component, or in one mode", default="0"
    )
    carries: Share | None = optional(
        "Makes the failure partial: the unit stays up, with this share of its capacity. In a"
        " component without modes, or in a mode under `renews: mode`",
        default="the unit is down",
    )
    offline: Flag | None = optional(
        "Beside `carries`: whether the unit is down during the work of repair", default="`true`"
    )

    def _check(self) -> None:
        self._only_with("carries", "offline")
        self._at_most_one("life", "mttf", "failure_rate")
        self._at_most_one("repair", "mttr")


class Mode(Failure):
    """One way for a component to fail. Keys that are left out come from the component."""

    def _stated(self) -> dict[str, Any]:
        # A key that is null clears what the mode would inherit.
        return {key: value for key, value in self if key in self.model_fields_set}


class Transition(Part):
    """A move of a state machine: at a `rate`, `after` a time, or with a `probability` a step."""

    from_: Reference = Field(description="The state that is left")
    to: Reference = Field(description="The state that is entered")
    rate: Rate | None = optional("The constant rate of the transition")
    after: Time | None = optional(
        "In place of `rate`: the time from entering the state to the transition"
    )
    probability: Probability | None = optional(
        "With `step`: the probability in each step. Those out of a state sum to at most 1"
    )
    crew: Team | None = optional(
        "The crew or team that does its work. Its time then starts when the work does",
        default="not needed",
    )
    priority: PositiveCount | None = optional(
        "The job's rank in the crew's queue, from 1", default="last"
    )
    stock: Reference | None = optional("The stock that its part comes from", default="not needed")
    cost: Money | None = optional("Money for each time that its work starts", default="0")

    def _check(self) -> None:
        self._exactly_one("rate", "after", "probability")
        if self.probability is not None:
            self._refuse(
                'makes a job, which takes a time of its own. Give "rate" or "after" in place of '
                '"probability", and remove "step".',
                *("crew", "priority", "stock", "cost"),
            )


def _is_net(info: ValidationInfo) -> bool:
    return info.data.get("places", "faulty, and so left out") is not None


class Component(Failure):
    """One unit, or `count` like units: with a life and a repair, or else `states` or `places`."""

    count: Count | None = optional(
        "The number of like units. It may be 0 while no block is left empty",
        default="one, unnumbered",
    )
    age: Ages | None = optional(
        "The age at time 0, at most the longest possible life: one for all, a list with one for"
        " each copy, or a distribution",
        default="0",
    )
    dormancy: Dormancy | None = optional(
        "The speed of ageing in standby", default="its standby block's"
    )
    ages: Annotated[Quantity | Profile, number_or_profile(NUMBER)] | None = optional(
        "The speed of ageing, or a profile of it: a duty cycle, a season", default="1"
    )
    places: Annotated[dict[Name, Count], Field(min_length=1)] | None = optional(
        "The places of a Petri net: each name, with its tokens at time 0"
    )
    down_if: Formula | None = optional("The condition in which a net is down", default="never")
    capacity: Annotated[Quantity | Profile, number_or_profile(_CAPACITY)] | None = optional(
        "The flow that a unit carries, in the units of `demand`, or a profile of it",
        default="`unlimited`",
    )
    modes: Annotated[dict[Name, Mode], Field(min_length=1)] | None = optional("Named failure modes")
    renews: Annotated[str, takes(Choice.of("unit", "mode"))] | None = optional(
        "What a repair restores: the `unit`, whose modes share one age, or only the `mode` that"
        " failed",
        default="`unit`",
    )
    preventive: Preventives | None = optional("One preventive task, or a list")
    states: Annotated[dict[Name, _StateValue], Field(min_length=1)] | None = optional(
        "The states of a state machine: each name, with `up`, `down`, or the share of the capacity"
        " with which it is up"
    )
    start: Reference | None = optional("The state at time 0", default="the first")
    transitions: list[Transition] | list[NetTransition] | None = optional(
        "A list of the transitions between `states`, or those of a net"
    )
    step: PositiveDuration | None = optional(
        "The duration of a step. Every transition then takes `probability`",
        default="continuous time",
    )

    @field_validator("transitions", mode="wrap")
    @classmethod
    def _of_its_kind(cls, given: Any, _: ValidatorFunctionWrapHandler, info: ValidationInfo) -> Any:
        if given is not None and not isinstance(given, list | tuple):
            raise ModelError(f'a list, such as "[a, b]", belongs here, not {quoted(given)}.')
        kind: type[Part] = NetTransition if _is_net(info) else Transition
        return None if given is None else make_one_or_more(kind, given)

    @field_validator("capacity", mode="wrap")
    @classmethod
    def _or_formula(
        cls, given: Any, read: ValidatorFunctionWrapHandler, info: ValidationInfo
    ) -> Any:
        return tidy(given) if _is_net(info) and isinstance(given, str) else read(given)

    def _check(self) -> None:
        super()._check()
        self._only_with("places", "down_if")
        if self.places is not None:
            self._refuse(
                'does not apply to a Petri net. Express it in "transitions", or move it to '
                "another component.",
                *(key for key in type(self).model_fields if key not in _NET_KEYS),
            )
            return
        self._only_with("states", "start", "transitions", "step")
        if self.modes is not None:
            self._refuse("belongs to one way of failing. Move it into that mode.", "carries")
        if self.states is not None:
            self._refuse(
                'does not apply to a state machine. Express it in "transitions", or move it to '
                "another component.",
                *(key for key in type(self).model_fields if key not in _MACHINE_KEYS),
            )
