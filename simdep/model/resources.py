"""The people and the parts that work needs."""

from typing import Annotated

from simdep.model.base import Part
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

    days: list[Annotated[str, takes(DAY)]] | None = None
    from_: Text | None = None
    to: Text | None = None
    at_end: Annotated[str, takes(Choice.of("pause", "finish"))] | None = None


class Crew(Part):
    """Repairers who serve one queue of jobs."""

    description: Text | None = None
    size: Count | None = None
    preempt: Flag | None = None
    shift: Shift | None = None
    work_cost: MoneyRate | None = None
    salary: MoneyRate | None = None


class Stock(Part):
    """A shelf of spare parts, and the rule that refills it."""

    description: Text | None = None
    initial: Annotated[Quantity, takes(whole_numbers(0, 10**9))]
    lead_time: Time | None = None
    reorder_at: Annotated[Quantity, takes(whole_numbers(-1))] | None = None
    order: PositiveCount | None = None
    unit_cost: Money | None = None
    holding_cost: MoneyRate | None = None

    def _check(self) -> None:
        self._only_with("lead_time", "reorder_at", "order")
        self._only_with("reorder_at", "order")
