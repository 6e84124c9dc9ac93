"""Recurring work on a unit."""

from typing import Annotated

from simdep.model.base import Part, make_one_or_more
from simdep.model.distributions import Time
from simdep.model.errors import ModelError
from simdep.model.fields import (
    Duration,
    Flag,
    Money,
    PositiveCount,
    Probability,
    ReadBy,
    Reference,
    References,
    Share,
    takes,
)
from simdep.model.quantities import Choice


class Task(Part):
    """The keys that inspections and preventive maintenance share."""

    every: Time | None = None
    first: Time | None = None
    stagger: Flag | None = None
    duration: Time | None = None
    offline: Flag | None = None
    crew: Reference | None = None
    priority: PositiveCount | None = None
    cost: Money | None = None


class Inspection(Task):
    """A check by the calendar that finds hidden failures or, with `warning`, coming ones."""

    detects: Probability | None = None
    warning: Duration | None = None

    def _check(self) -> None:
        if self.every is None:
            raise ModelError('"every" is missing. Say how often the inspection is made.')


class Preventive(Task):
    """Work that restores a unit before it fails."""

    clock: Annotated[str, takes(Choice.of("age", "calendar", "condition"))] | None = None
    restoration: Share | None = None
    stock: Reference | None = None
    opportunity: Duration | None = None
    defer: Flag | None = None
    modes: References | None = None
    reveals: Flag | None = None

    def _check(self) -> None:
        self._only_with("every", "first")


Inspections = Annotated[
    Inspection | list[Inspection], ReadBy(lambda given: make_one_or_more(Inspection, given))
]
Preventives = Annotated[
    Preventive | list[Preventive], ReadBy(lambda given: make_one_or_more(Preventive, given))
]
