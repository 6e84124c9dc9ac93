"""The phases of a mission, each with its own needs."""

from typing import Annotated

from pydantic import Field

from simdep.model.base import Part, optional
from simdep.model.distributions import Time
from simdep.model.fields import Flag, Number, Quantity, Reference, Text, takes
from simdep.model.profiles import Profile, number_or_profile
from simdep.model.quantities import NUMBER, Choice


class Phase(Part):
    """One stretch of a mission. Ages, failures and work carry over from the one before."""

    description: Text | None = optional("Free text")
    duration: Time = Field(description="How long it lasts: a duration or a distribution")
    system: Reference | None = optional("The node that is needed in it", default="the model's")
    demand: Annotated[Quantity | Profile, number_or_profile(NUMBER)] | None = optional(
        "The flow wanted in it: a bare number, which may be 0, or a profile", default="the model's"
    )
    counts_as: Annotated[str, takes(Choice.of("up", "down"))] | None = optional(
        "In place of `system`: `up` if nothing is needed, and the demand is then 0 unless given;"
        " `down` for a planned outage"
    )
    ages: dict[Reference, Number] | None = optional(
        "Nodes, each with the speed of ageing of the units beneath it; 0 rests them", default="1"
    )
    work: Flag | None = optional(
        "Whether work may start. Work in hand goes on in any case", default="`true`"
    )
    until: Annotated[str, takes(Choice.of("repaired"))] | None = optional(
        "`repaired`: after its duration, it lasts until no job is left, in hand or waiting"
    )
    next: Reference | None = optional(
        "The phase that follows", default="the next listed; after the last, the first"
    )
    on_failure: Reference | None = optional("The phase that a system failure begins at once")

    def _check(self) -> None:
        self._at_most_one("system", "counts_as")
