"""Times and rates written with no unit, where the model's own unit is unlikely to be meant."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from simdep.exact.laws import mean
from simdep.model import Model
from simdep.model.base import plain
from simdep.model.errors import KeyPath, Problem
from simdep.model.expressions import TICKS
from simdep.model.quantities import DURATION, RATE, Values
from simdep.plan.tables import Plan

_TIMES = ("every", "rotate", "lead_time", "horizon")
_RATES = ("salary", "holding_cost")
# A count of days, weeks, months or years is seldom above this, if it is taken for hours.
_SHORT = 366 * TICKS["h"]
_TIMES_IN_A_LIFE = 50  # with more, a short time is out of proportion
_MOST_AN_HOUR = {"salary": 500.0, "holding_cost": 50.0}


def bare_numbers(model: Model, plan: Plan) -> Iterator[Problem]:
    own = Values(model.parameters, model.time_unit)
    other = Values(model.parameters, "y" if own.ticks != TICKS["y"] else "h")
    lives: defaultdict[str | None, list[float]] = defaultdict(list)  # None: of all components
    for component, laws in {u.component: [m.life for m in u.modes] for u in plan.units}.items():
        for key in (component, None):
            lives[key] += (mean(law) for law in laws if law)
    for path, raw in _times_and_rates(plain(model)):
        domain = RATE if path[-1] in _RATES else DURATION
        value = float(own.exact(raw, domain))
        if value == float(other.exact(raw, domain)):  # it has a unit, or is 0
            continue
        if domain is RATE:
            warning = _warning_of_rate(path, value, plan)
        else:
            among = lives[str(path[1]) if path[0] == "components" else None]
            warning = _warning_of_time(path, value, min(among, default=0.0), plan)
        if warning:
            yield Problem(warning, path)


def _times_and_rates(value: Any, path: KeyPath = ()) -> Iterator[tuple[KeyPath, Any]]:
    if isinstance(value, dict | list):
        for key, entry in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _times_and_rates(entry, (*path, key))
    elif path[-1] in (*_TIMES, *_RATES) and not {"parameters", "states"} & set(path[-2:-1]):
        yield path, value


def _warning_of_rate(path: KeyPath, rate: float, plan: Plan) -> str | None:
    key, yearly = str(path[-1]), rate * TICKS["y"]
    price = sum(s.unit_cost for s in plan.stocks if path[:2] == ("stocks", s.name))
    # To keep a part for a year seldom costs twice what it is worth.
    is_high = yearly > 2 * price if price else rate * TICKS["h"] > _MOST_AN_HOUR[key]
    if not is_high or plan.ticks >= TICKS["y"]:
        return None
    number = f"{rate * plan.ticks:.10g}"
    return (
        f"a bare number is per {plan.time_unit}, so this is {yearly:,.0f} a year. "
        f'Write its unit, such as "{number}/y" or "{number}/{plan.time_unit}".'
    )


def _warning_of_time(path: KeyPath, time: float, life: float, plan: Plan) -> str | None:
    if time <= _SHORT and life > _TIMES_IN_A_LIFE * time:
        why = f"though the shortest mean life is {life / plan.ticks:,.6g} {plan.time_unit}"
        likely = "y" if path == ("horizon",) else "mo"
    elif plan.horizon and time > plan.horizon and plan.ticks > TICKS["h"]:
        why, likely = "which is beyond the horizon", "h"
    else:
        return None
    number = f"{time / plan.ticks:.10g}"
    return (
        f"a bare number is in {plan.time_unit}, so this is {number} {plan.time_unit}, {why}. "
        f'Write its unit, such as "{number} {likely}" or "{number} {plan.time_unit}".'
    )
