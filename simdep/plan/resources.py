"""Crews, their shifts, and stocks."""

import re

from simdep.model import resources as written
from simdep.model.errors import ModelError, quoted, under
from simdep.plan.context import Context
from simdep.plan.distributions import finite_law
from simdep.plan.tables import WEEK, Crew, Shift, Stock

_DAY = WEEK / 7
_TIME_OF_DAY = re.compile(r"([0-9]{1,2}):([0-5][0-9])(?::([0-5][0-9]))?")


def lower_crew(name: str, crew: written.Crew, context: Context) -> Crew:
    with under("shift"):
        shift = _lower_shift(crew.shift, context) if crew.shift else None
    return Crew(
        name=name,
        size=context.whole(crew, "size", 1),
        preempt=context.flag(crew, "preempt"),
        shift=shift,
        work_cost=context.number(crew, "work_cost"),
        salary=context.number(crew, "salary"),
    )


def lower_stock(name: str, stock: written.Stock, context: Context) -> Stock:
    initial = context.whole(stock, "initial")
    return Stock(
        name=name,
        initial=initial,
        lead_time=finite_law(stock, "lead_time", context),
        reorder_at=context.whole(stock, "reorder_at", initial - 1),
        order=context.whole(stock, "order", 1),
        unit_cost=context.number(stock, "unit_cost"),
        holding_cost=context.number(stock, "holding_cost"),
    )


def _lower_shift(shift: written.Shift, context: Context) -> Shift | None:
    start = _time_of_day(shift.from_, "00:00", "from", context)
    end = _time_of_day(shift.to, "24:00", "to", context)
    if start == _DAY:
        raise ModelError('a day starts at "00:00", not at "24:00".', "from")
    if end <= start:
        end += _DAY
    finish = context.word(shift, "at_end", "pause") == "finish"
    days = _days(shift, context)
    # Where one window ends as the next starts, the two changes cancel.
    changes: set[float] = set()
    for day in days:
        changes ^= {(day * _DAY + time) % WEEK or WEEK for time in (start, end)}
    on_at_start = (0 in days and start == 0) or (6 in days and end > _DAY)
    if on_at_start and not changes:
        return None
    return Shift(on_at_start, tuple(sorted(changes)), finish)


def _days(shift: written.Shift, context: Context) -> list[int]:
    days: list[int] = []
    for position, raw in enumerate(written.DAYS if shift.days is None else shift.days):
        with under("days", position):
            day = written.DAYS.index(context.values.word(raw, written.DAY))
            if day in days:
                raise ModelError(f"{quoted(raw)} is listed twice. List each day once.")
        days.append(day)
    return days


def _time_of_day(raw: str | None, default: str, key: str, context: Context) -> float:
    with under(key):
        text = default if raw is None else context.values.text(raw.strip())
        if match := _TIME_OF_DAY.fullmatch(text):
            hours, minutes, seconds = map(int, match.groups("0"))
            if (ticks := ((hours * 60 + minutes) * 60 + seconds) * 1000.0) <= _DAY:
                return ticks
        raise ModelError(f'{quoted(text)} is not a time of day from "00:00" to "24:00".')
