"""The people and the parts that work needs."""

from typing import Annotated

from pydantic import Field

from simdep.model.base import Part, optional
from simdep.model.distributions import Time
from simdep.model.fields import (
    Count,
    Flag,
    Money,
    MoneyRate,
    PositiveCount,
    Quantity,
    Text,
    takes,
)
from simdep.model.quantities import Choice, whole_numbers

_DAY_NAMES = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
DAYS = tuple(name[:3] for name in _DAY_NAMES)
DAY = Choice({spelling: name[:3] for name in _DAY_NAMES for spelling in (name[:3], name)})


class Shift(Part):
    """The hours of the week in which a crew works. Time 0 is Monday 00:00."""

    days: list[Annotated[str, takes(DAY)]] | None = optional(
        "A list from `mon` to `sun`. Time 0 is Monday 00:00", default="every day"
    )
    from_: Text | None = optional("The time of day at which work starts", default="`00:00`")
    to: Text | None = optional(
        "The time of day at which it ends; on the next day, unless later than `from`",
        default="`24:00`",
    )
    at_end: Annotated[str, takes(Choice.of("pause", "finish"))] | None = optional(
        "Whether to `pause` or `finish` the job in hand", default="`pause`"
    )


class Crew(Part):
    """Repairers who serve one queue of jobs."""

    description: Text | None = optional("Free text")
    size: Count | None = optional("The number of repairers, which may be 0", default="1")
    preempt: Flag | None = optional(
        "Whether a more urgent job interrupts another", default="`false`"
    )
    shift: Shift | None = optional("The working hours", default="round the clock")
    work_cost: MoneyRate | None = optional("Money per time worked", default="0")
    salary: MoneyRate | None = optional(
        "Money per time for each repairer, working or not", default="0"
    )


class Stock(Part):
    """A shelf of spare parts, and the rule that refills it."""

    description: Text | None = optional("Free text")
    initial: Annotated[Quantity, takes(whole_numbers(0, 10**9))] = Field(
        description="The parts on the shelf at time 0"
    )
    lead_time: Time | None = optional(
        "The time from an order to its delivery", default="never refilled"
    )
    reorder_at: Annotated[Quantity, takes(whole_numbers(-1))] | None = optional(
        "The level at or below which parts are ordered; −1 orders only for a waiting job. Needs"
        " `lead_time`",
        default="`initial` − 1",
    )
    order: PositiveCount | None = optional(
        "The parts in each order. Needs `reorder_at`", default="1"
    )
    unit_cost: Money | None = optional("Money for each part used", default="0")
    holding_cost: MoneyRate | None = optional(
        "Money per time for each part on the shelf", default="0"
    )

    def _check(self) -> None:
        self._only_with("lead_time", "reorder_at", "order")
        self._only_with("reorder_at", "order")
