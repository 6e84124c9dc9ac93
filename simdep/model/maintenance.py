"""Recurring work on a unit."""

from typing import Annotated

from simdep.model.base import Part, make_one_or_more, optional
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
    Team,
    Text,
    read_references,
    takes,
)
from simdep.model.quantities import Choice


class Task(Part):
    """The keys that inspections and preventive maintenance share."""

    every: Time | None = optional("The time between due dates, above 0. Required for an inspection")
    first: Time | None = optional("The time to the first due date", default="`every`")
    stagger: Flag | None = optional(
        "In place of `first`: unit i of n starts at i/n of `every`. n is the component's "
        "`count` or, without one, the copies that counted blocks make",
        default="`false`",
    )
    duration: Time | None = optional("The time that the work takes", default="0")
    offline: Flag | None = optional(
        "Whether the unit is down meanwhile", default="`true` for preventive work only"
    )
    crew: Team | None = optional("The crew or team that does the work", default="not needed")
    priority: PositiveCount | None = optional(
        "The task's rank in the crew's queue, from 1", default="last"
    )
    cost: Money | None = optional("Money for each time that it is done", default="0")
    defer: Flag | None = optional(
        "Whether it waits while a redundant partner is known to be down", default="`false`"
    )


class Inspection(Task):
    """A check by the calendar that finds hidden failures or, with `warning`, coming ones."""

    detects: Probability | None = optional("The probability of finding what is there", default="1")
    warning: Duration | None = optional(
        "How far ahead, in age, it sees a failure. Needs a task with `clock: condition`"
    )

    def _check(self) -> None:
        if self.every is None:
            raise ModelError('"every" is missing. Say how often the inspection is made.')


class Preventive(Task):
    """Work that restores a unit before it fails."""

    clock: Annotated[str, takes(Choice.of("age", "calendar", "condition"))] | None = optional(
        "What makes it due: `age`, `calendar`, or `condition` (one to a unit, with no `every`)",
        default="`age`",
    )
    restoration: Share | None = optional(
        "The share of age removed, by the component's `kijima` type", default="1"
    )
    stock: Reference | None = optional(
        "The stock that it takes its part from", default="not needed"
    )
    opportunity: Duration | None = optional(
        "The duration after which a system failure also starts it"
    )
    opportunity_of: Reference | None = optional(
        "The node whose failure gives the `opportunity`; in a counted block, that copy's",
        default="the system",
    )
    modes: References | None = optional(
        "With `renews: mode`: the modes that it restores and whose age it counts", default="all"
    )
    reveals: Flag | None = optional(
        "Whether it finds a hidden failure that it does not clear", default="`true`"
    )

    def _check(self) -> None:
        self._only_with("every", "first")
        self._only_with("opportunity", "opportunity_of")


def _read_restored(given: object) -> str | list[str]:
    return [] if given in ([], ()) else read_references(given)


class Shutdown(Part):
    """A planned stop of the system, or of a part of it, such as a turnaround."""

    description: Text | None = optional("Free text")
    of: Reference | None = optional("The unit or block that is stopped", default="the system")
    every: Time | None = optional("The time between due dates, above 0")
    first: Time | None = optional("The time to the first due date", default="`every`")
    trigger: Reference | None = optional("A node whose failure also begins it")
    opportunity: Duration | None = optional(
        "With `trigger`: the duration that must have passed since it last ended", default="0"
    )
    duration: Time | None = optional("The time that its own work takes", default="0")
    crew: Team | None = optional("The crew or team that does that work", default="not needed")
    priority: PositiveCount | None = optional(
        "Its rank in the crew's queue, from 1", default="last"
    )
    cost: Money | None = optional("Money for each shutdown", default="0")
    restores: Annotated[str | list[str], ReadBy(_read_restored)] | None = optional(
        "The units, or blocks of them, that are restored at its end; `[]` for none",
        default="every unit beneath `of`",
    )
    restoration: Share | None = optional(
        "The share of age removed. With 1, a failed unit is as good as new too", default="1"
    )

    def _check(self) -> None:
        if not self._given("every", "first", "trigger"):
            raise ModelError('nothing begins this shutdown. Add "every", "first" or "trigger".')
        self._only_with("trigger", "opportunity")
        self._only_with("crew", "priority")


Inspections = Annotated[
    Inspection | list[Inspection], ReadBy(lambda given: make_one_or_more(Inspection, given))
]
Preventives = Annotated[
    Preventive | list[Preventive], ReadBy(lambda given: make_one_or_more(Preventive, given))
]
