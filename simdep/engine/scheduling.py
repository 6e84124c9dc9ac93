"""A plan's profiles turned into those of a world, with the timers that some need."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import accumulate

from simdep.engine.rules import elements, observers, state
from simdep.engine.rules.order import Turn
from simdep.engine.rules.streams import fingerprint
from simdep.plan import tables
from simdep.plan.tables import Plan

NewTimer = Callable[[Turn, int], elements.Timer]
_ENDLESS = 1e300


def build_profile(given: tables.Profile | float, ceiling: float = math.inf) -> elements.Profile:
    if not isinstance(given, tables.Profile):
        given = tables.Profile((given,), _ENDLESS, repeat=False)
    values = tuple(min(value, ceiling) for value in given.values)
    return elements.Profile(
        values=values,
        sums=tuple(accumulate(values, initial=0.0)),
        highest=max(values),
        step=given.step,
        repeat=given.repeat,
        stretch=given.stretch,
        source=fingerprint(f"{given.source}:shuffle"),
    )


def follow_profiles(
    plan: Plan, units: Sequence[state.Unit], new_timer: NewTimer
) -> tuple[observers.Schedule, ...]:
    """Give the units their speeds of ageing and their capacities."""
    # By identity, since the units of one component share a profile that may be long.
    ageing, carrying = defaultdict(list), defaultdict(list)
    for row, unit in zip(plan.units, units, strict=True):
        if row.ageing_profile:
            ageing[id(row.ageing_profile)].append(unit)
        elif row.ages != 1:
            unit.loads += (state.Load((), (), row.ages),)
        if row.capacity_profile and plan.highest_flow:
            carrying[id(row.capacity_profile)].append(unit)
    wanted = []
    for group in ageing.values():
        profile = build_profile(plan.units[group[0].index].ageing_profile or 1.0)
        for unit in group:
            unit.ages = profile
        if profile.stretch:
            wanted.append((profile, tuple(group), True))
    for group in carrying.values():
        # A change that stays above every demand needs no event.
        row = plan.units[group[0].index]
        ceiling = plan.highest_flow if row.least_capacity == row.capacity else math.inf
        profile = build_profile(row.capacity_profile or 0.0, ceiling)
        if min(profile.values) < profile.highest:
            wanted.append((profile, tuple(group), False))
    return tuple(
        observers.Schedule(*each, new_timer(Turn.PROFILE, number))
        for number, each in enumerate(wanted)
    )
