"""When crews can work by their shifts and their weather limits, which is known in advance."""

import heapq
import math
from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from simdep.plan.tables import WEEK, Crew, Limit

_MOST_CHANGES = 200_000  # that are looked at for windows


class Calendar(NamedTuple):
    """Periods of one length. Each says whether it starts on, and at which times that changes."""

    periods: tuple[tuple[bool, tuple[float, ...]], ...]  # if several, they are shuffled
    length: float  # infinite if it does not repeat
    source: str = ""  # of the shuffling
    finish: bool = False  # work in hand goes on while it is off


def calendars(crew: Crew) -> list[Calendar]:
    found = [_of_limit(limit) for limit in crew.works_if]
    if shift := crew.shift:
        week = shift.on_at_start, tuple(time for time in shift.changes if time < WEEK)
        found.append(Calendar((week,), WEEK if shift.changes else math.inf, finish=shift.finish))
    return found


@lru_cache(maxsize=32)
def _of_limit(limit: Limit) -> Calendar:
    profile = limit.profile
    within = [limit.at_least <= value <= limit.at_most for value in profile.values]
    if len(set(within)) == 1:
        return Calendar(((within[0], ()),), math.inf)
    count, periods = profile.stretch or len(within), []
    for first in range(0, len(within), count):
        steps = enumerate(pairwise(within[first : first + count]), start=1)
        periods.append((within[first], tuple(n * profile.step for n, (a, b) in steps if a != b)))
    return Calendar(tuple(periods), profile.period if profile.repeat else math.inf, profile.source)


def longest_window(crews: tuple[Crew, ...]) -> float:
    """Give the longest time for which crews can all work, with any data in their own order."""
    return _spells(tuple(each for crew in crews for each in calendars(crew)))[True]


def share_of_fair_weather(crew: Crew) -> float:
    """Give at least the share of the time for which a crew's weather limits are kept."""
    shares = [1.0]
    for limit in crew.works_if:
        values = limit.profile.values
        shares.append(sum(limit.at_least <= each <= limit.at_most for each in values) / len(values))
    return min(shares) if all(limit.profile.repeat for limit in crew.works_if) else 1.0


def longest_closure(crew: Crew) -> float:
    """Give the longest time for which the weather keeps a crew from work, if it ever lets it."""
    longest = _spells(tuple(calendars(crew)))[False] if crew.works_if else 0.0
    return longest if math.isfinite(longest) else 0.0


@lru_cache(maxsize=32)
def _spells(listed: tuple[Calendar, ...]) -> dict[bool, float]:
    """Give the longest spells for which all are on, and not all, until they have repeated twice."""
    cycles = (round(len(c.periods) * c.length) or 1 for c in listed if math.isfinite(c.length))
    settled = max((t for c in listed for _, changes in c.periods for t in changes[-1:]), default=0)
    end = settled + 2 * min(math.lcm(*cycles), 2**200)
    off, longest, since, was = set[int](), {True: 0.0, False: 0.0}, 0.0, True
    changes = heapq.merge(*(_changes(calendar, number) for number, calendar in enumerate(listed)))
    for count, ((time, number, on), (later, *_)) in enumerate(pairwise(changes)):
        if math.isinf(time):
            break
        (off.discard if on else off.add)(number)
        if later > time and was != (not off):
            longest[was] = max(longest[was], time - since)
            since, was = time, not off
        if time > end or count > _MOST_CHANGES:
            return longest | {was: max(longest[was], time - since if since else math.inf)}
    return longest | {was: math.inf}


def _changes(calendar: Calendar, number: int) -> Iterator[tuple[float, int, bool]]:
    start = 0.0
    while True:
        for on, changes in calendar.periods:
            for place, time in enumerate((0.0, *changes)):
                yield start + time, number, on == (place % 2 == 0)
            start += calendar.length
