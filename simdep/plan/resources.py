"""Crews, their shifts, and stocks."""

import math
import re
from dataclasses import replace

from simdep.model import Profile, limits
from simdep.model import resources as written
from simdep.model.errors import ModelError, quoted, under
from simdep.plan.context import Context
from simdep.plan.distributions import finite_law, fixed, lasting_law
from simdep.plan.profiles import lower_profile
from simdep.plan.tables import DAY, WEEK, CallOut, Crew, LastStart, Limit, PartRepair, Shift, Stock

_TIME_OF_DAY = re.compile(r"([0-9]{1,2}):([0-5][0-9])(?::([0-5][0-9]))?")


def lower_crew(name: str, crew: written.Crew, context: Context) -> Crew:
    with under("shift"):
        shift = _lower_shift(crew.shift, context) if crew.shift else None
        last_start = _last_start(crew.shift, context) if crew.shift else None
    with under("call_out"):
        call_out = _call_out(crew.call_out, context) if crew.call_out else None
    return Crew(
        name=name,
        size=context.whole(crew, "size", 1),
        preempt=context.flag(crew, "preempt"),
        shift=shift,
        work_cost=context.number(crew, "work_cost"),
        salary=context.number(crew, "salary"),
        travel=lasting_law(crew, "travel", context),
        last_start=last_start,
        works_if=_limits(name, crew, context),
        unbroken=context.flag(crew, "unbroken"),
        call_out=call_out,
    )


def lower_stock(name: str, stock: written.Stock, context: Context) -> Stock:
    initial = context.whole(stock, "initial")
    context.number(stock, "price")  # only checked: it bears on no event
    with under("repair"):
        repair = _part_repair(stock.repair, context) if stock.repair else None
    row = Stock(
        name=name,
        initial=initial,
        lead_time=finite_law(stock, "lead_time", context),
        reorder_at=context.whole(stock, "reorder_at", initial - 1),
        order=context.whole(stock, "order", 1),
        unit_cost=context.number(stock, "unit_cost"),
        holding_cost=context.number(stock, "holding_cost"),
        repair=repair,
        supplier=context.row(stock, "from_", "stock"),
    )
    if (repair or stock.from_) and most_held(row) > limits.TRACKED_PARTS:
        raise ModelError(
            f'with "repair" or "from", a stock holds at most {limits.TRACKED_PARTS:,} parts. '
            'Lower "initial", "reorder_at" or "order".'
        )
    return replace(row, lead_time=fixed(0.0)) if stock.from_ and not row.lead_time else row


def most_held(stock: Stock) -> int:
    """Give the most that a stock's rule lets it have on hand and on order."""
    return max(stock.initial, stock.reorder_at + stock.order)


def _part_repair(given: written.PartRepair, context: Context) -> PartRepair | None:
    duration = finite_law(given, "time", context) or fixed(0.0)
    share, cost = context.number(given, "share", 1.0), context.number(given, "cost")
    repair = PartRepair(duration, share, *context.people(given), cost)
    return repair if share else None


def _limits(name: str, crew: written.Crew, context: Context) -> tuple[Limit, ...]:
    listed = crew.works_if or []
    rows = []
    for position, given in enumerate(listed if isinstance(listed, list) else [listed]):
        path = ("works_if", position) if isinstance(listed, list) else ("works_if",)
        with under(*path):
            keys = {key: value for key, value in given if key in Profile.model_fields}
            profile = lower_profile(
                Profile.model_construct(**keys), context, ("crews", name, *path)
            )
            low = context.number(given, "at_least", -math.inf)
            high = context.number(given, "at_most", math.inf)
            if low > high:
                raise ModelError('this is above "at_most", so no value will do.', "at_least")
            rows.append(Limit(profile, low, high))
    return tuple(rows)


def _call_out(given: written.CallOut, context: Context) -> CallOut:
    return CallOut(
        jobs=context.whole(given, "jobs", 1),
        delay=lasting_law(given, "delay", context),
        cost=context.number(given, "cost"),
        stays=context.number(given, "stays", None),
    )


def _last_start(shift: written.Shift, context: Context) -> LastStart | None:
    if shift.last_start is None:
        return None
    start, end = _hours(shift, context)
    last = _time_of_day(shift.last_start, "", "last_start", context)
    lasts = last - start if last >= start else last + DAY - start
    if lasts > end - start:
        raise ModelError(
            'this is outside the shift. Give a time from "from" to "to".', "last_start"
        )
    return LastStart(start, lasts) if lasts < end - start else None


def _hours(shift: written.Shift, context: Context) -> tuple[float, float]:
    start = _time_of_day(shift.from_, "00:00", "from", context)
    end = _time_of_day(shift.to, "24:00", "to", context)
    if start == DAY:
        raise ModelError('a day starts at "00:00", not at "24:00".', "from")
    return start, end + DAY if end <= start else end


def _lower_shift(shift: written.Shift, context: Context) -> Shift | None:
    start, end = _hours(shift, context)
    finish = context.word(shift, "at_end", "pause") == "finish"
    days = _days(shift, context)
    # Where one window ends as the next starts, the two changes cancel.
    changes: set[float] = set()
    for day in days:
        changes ^= {(day * DAY + time) % WEEK or WEEK for time in (start, end)}
    on_at_start = (0 in days and start == 0) or (6 in days and end > DAY)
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
            if (ticks := ((hours * 60 + minutes) * 60 + seconds) * 1000.0) <= DAY:
                return ticks
        raise ModelError(f'{quoted(text)} is not a time of day from "00:00" to "24:00".')
