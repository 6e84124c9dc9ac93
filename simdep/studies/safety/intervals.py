"""The longest proof-test interval, in whole months, that keeps a target."""

import itertools
import math
from bisect import bisect_left
from collections.abc import Callable, Collection
from dataclasses import replace

from simdep.studies.safety.design import MOST_TESTS, YEAR, Group
from simdep.studies.safety.solving import Solver

MONTH = YEAR / 12
_SECANTS = 6


def longest_interval(solver: Solver, varied: Collection[Group], target: float) -> float | None:
    """Give the interval in hours for some subsystems, with the others as they are, or None."""
    design = solver.design
    others = [group for group in design.groups if group not in varied]
    if others and solver.judged(*others) >= target:
        return None

    def tested_every(months: int) -> list[Group]:
        interval = months * MONTH
        return [replace(g, test_interval=interval) if g in varied else g for g in design.groups]

    def excess(months: int) -> float:
        return solver.judged(*tested_every(months)) - target

    def guide(months: int) -> float:
        figures = map(solver.simplified, tested_every(months))
        return sum(each.pfd_avg if design.low_demand else each.pfh for each in figures)

    shortest = max(design.mission_time / MOST_TESTS, *(group.time_bypassed for group in varied))
    least, most = math.floor(shortest / MONTH) + 1, math.ceil(design.mission_time / MONTH)
    start = round(min(group.test_interval for group in varied) / MONTH)
    good = _any_that_meets(excess, least, min(max(start, least), most), most)
    if good is None:
        return None
    return min(_last_that_meets(excess, guide, good, most) * MONTH, design.mission_time)


def _any_that_meets(excess: Callable[[int], float], low: int, start: int, high: int) -> int | None:
    """Search down the valley that bypasses make: they cost more as the interval shortens."""
    if low > high:
        return None
    while excess(start) >= 0:
        if low == high:
            return None
        left, right = (start, start + 1) if start < high else (start - 1, start)
        if excess(right) < 0:
            return right
        low, high = (low, left) if excess(left) <= excess(right) else (right, high)
        start = (low + high) // 2
    return start


def _last_that_meets(
    excess: Callable[[int], float], guide: Callable[[int], float], good: int, most: int
) -> int:
    """Close in by secants against a `guide` that rises much as the excess does, then by halves."""
    bad, last, slope = most + 1, good, 1.0
    for step in itertools.count():
        if bad - good <= 1:
            break
        months = (good + bad) // 2
        if step < _SECANTS and slope > 0:
            level = guide(last) - excess(last) / slope
            months = max(good + bisect_left(range(good + 1, bad), level, key=guide), good + 1)
        good, bad = (months, bad) if excess(months) < 0 else (good, months)
        rise = guide(months) - guide(last)
        last, slope = months, (excess(months) - excess(last)) / rise if rise else 0.0
    return good
