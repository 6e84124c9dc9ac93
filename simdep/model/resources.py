"""The people and the parts that work needs."""

from typing import Annotated

from pydantic import Field

from simdep.model.base import Part, make_one_or_more, optional
from simdep.model.distributions import Time
from simdep.model.errors import ModelError
from simdep.model.fields import (
    Count,
    Flag,
    Money,
    MoneyRate,
    PositiveCount,
    PositiveDuration,
    Probability,
    Quantity,
    ReadBy,
    Reference,
    Team,
    Text,
    takes,
)
from simdep.model.profiles import ANY_NUMBER, Profile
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
    last_start: Text | None = optional(
        "The last time of day at which a job may take a member", default="the shift's end"
    )


_Bound = Annotated[Quantity, takes(ANY_NUMBER)]


class Limit(Profile):
    """A profile, such as the height of the waves, with the values at which a crew can work."""

    at_most: _Bound | None = optional("The highest value at which the crew works")
    at_least: _Bound | None = optional("The lowest value at which the crew works")

    def _check(self) -> None:
        super()._check()
        if not self._given("at_most", "at_least"):
            raise ModelError('say at which values the crew works. Add "at_most" or "at_least".')


class CallOut(Part):
    """The terms on which a crew that is otherwise away is called."""

    jobs: PositiveCount | None = optional(
        "The jobs that must be in its queue before it is called", default="1"
    )
    delay: Time | None = optional("The time from the call to its arrival", default="0")
    cost: Money | None = optional("Money for each call", default="0")
    stays: PositiveDuration | None = optional(
        "The duration of a charter, from its arrival", default="until no job is left"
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
    travel: Time | None = optional(
        "The time for which a job holds its people before the work starts", default="0"
    )
    works_while: Reference | None = optional(
        "A node, such as the weather. While it is down, the crew pauses", default="always"
    )
    works_if: (
        Annotated[Limit | list[Limit], ReadBy(lambda given: make_one_or_more(Limit, given))] | None
    ) = optional(
        "A list of profiles with limits. While any is outside them, the crew pauses",
        default="always",
    )
    unbroken: Flag | None = optional(
        "Whether a job starts only if its travel and work fit before `works_if` or the shift's end"
        " would pause it",
        default="`false`",
    )
    call_out: CallOut | None = optional("The terms of calling it", default="always here")

    def _check(self) -> None:
        if self.shift is None:
            self._only_with("works_if", "unbroken")


class PartRepair(Part):
    """The repair of a failed part, which then goes back on the shelf."""

    time: Time = Field(description="The time that the repair of a part takes")
    share: Probability | None = optional(
        "The probability that a part is repaired; the others are scrapped", default="1"
    )
    crew: Team | None = optional("The crew or team that repairs it", default="not needed")
    cost: Money | None = optional("Money for each part repaired", default="0")


class Stock(Part):
    """A shelf of spare parts, and the rule that refills it."""

    description: Text | None = optional("Free text")
    initial: Annotated[Quantity, takes(whole_numbers(0, 10**9))] = Field(
        description="The parts on the shelf at time 0"
    )
    lead_time: Time | None = optional(
        "The time from an order to its delivery", default="never refilled; 0 with `from`"
    )
    reorder_at: Annotated[Quantity, takes(whole_numbers(-1))] | None = optional(
        "The level at or below which parts are ordered; −1 orders only for a waiting job. Needs"
        " `lead_time` or `from`",
        default="`initial` − 1",
    )
    order: PositiveCount | None = optional(
        "The parts in each order. Needs `reorder_at`", default="1"
    )
    unit_cost: Money | None = optional("Money for each part used", default="0")
    price: Money | None = optional(
        "What one part is worth as an investment, for `simdep spares`. It enters no `cost`",
        default="that of `from`, or else `unit_cost`",
    )
    holding_cost: MoneyRate | None = optional(
        "Money per time for each part on the shelf", default="0"
    )
    repair: PartRepair | None = optional(
        "How the failed part of each request is repaired", default="scrapped"
    )
    from_: Reference | None = optional(
        "The stock, such as a depot, that its orders draw on", default="an outside supplier"
    )

    def _check(self) -> None:
        if self.from_ is None:
            self._only_with("lead_time", "reorder_at", "order")
        self._only_with("reorder_at", "order")
