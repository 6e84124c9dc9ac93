"""Find the fixed times that end on or near a date, which a grid would blur across it.

Fixed times that follow one another from time 0, or from a date, end at set times. They are
followed here by the kinds of their axes, which finds every such time and perhaps some more.
"""

import math
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from heapq import heappop, heappush
from itertools import pairwise
from typing import NamedTuple

from analytic.ages import END, Axis, Move, Reading
from simdep.exact.chain.timetable import Occasion, Timetable, on_paper
from simdep.exact.numerical.skeleton import Skeleton

_MOST_STEPS = 20_000
_PERIODS = 3


class _Kind(NamedTuple):
    end: float
    speed: float


class SetTimes:
    """`ends` holds each time at which a fixed time may end for certain, with its length."""

    def __init__(self, skeleton: Skeleton, timetable: Timetable, horizon: float) -> None:
        self._stages, self._horizon = skeleton.stages, horizon
        kinds = {_Kind(a.end, v) for s in skeleton.stages for a, v in zip(*s, strict=True) if v}
        self._longest = max((k.end / k.speed for k in kinds if k.end < horizon), default=0.0)
        span = float(timetable.lead + _PERIODS * (timetable.period or 0)) + 2 * self._longest
        dates = timetable.dates(Fraction(0), on_paper(min(span, horizon))) if self._longest else []
        self._dates, self._occasions = [float(d) for d, _ in dates], [o for _, o in dates]
        # What a kind of axis can become, and where that then stands: by occasion, END or None.
        self._next: dict[tuple[object, _Kind | None], set[tuple[_Kind, float]]] = defaultdict(set)
        self._link("start", skeleton.opening if math.isfinite(horizon) else [])
        self._link(None, skeleton.moves)
        for occasion, moves in skeleton.jumps.items():
            self._link(occasion, moves)
        self.ends = set(self._follow(span if math.isinf(horizon) else horizon + self._longest))

    def nodes_for_dates(self) -> float:
        """Give the fewest nodes that tell on which side of a date each fixed time ends."""
        gaps = [later - date for date, later in pairwise(self._dates)]
        needed = self._longest / min(gaps, default=math.inf)
        for time, length in self.ends:
            place = bisect_left(self._dates, time)
            for date in self._dates[max(place - 1, 0) : place + 1]:
                if abs(date - time) < length or date >= time:
                    needed = max(needed, length / abs(date - time) if date != time else math.inf)
        return needed / 2

    def blur_at_horizon(self, nodes: int) -> float:
        """Give the time over which an end near the horizon is spread, or 0 if none is near."""
        widths = ((time, 3 * length / nodes) for time, length in self.ends)
        return max((w for time, w in widths if abs(time - self._horizon) < w), default=0.0)

    def _link(self, when: Occasion | str | None, moves: list[Move]) -> None:
        for move in moves:
            source, target = self._stages[move.source], self._stages[move.target]
            ended = move.cause[0] if move.cause and move.cause[1] == END else None
            for axis, speed, age in zip(*target, move.ages, strict=True):
                if math.isinf(axis.end):
                    continue
                before = _kind_read(source.axes, source.speeds, age)
                after = _Kind(axis.end, speed), age.constant
                if before is None and ended is not None:
                    self._next[END, _Kind(source.axes[ended].end, source.speeds[ended])].add(after)
                elif when is not None or (before is not None and before.speed == speed):
                    self._next[when, before].add(after)

    def _follow(self, until: float) -> Iterator[tuple[float, float]]:
        heap = [(0.0, *after) for after in self._next["start", None]]
        for date, occasion in zip(self._dates, self._occasions, strict=True):
            heap += ((date, *after) for after in self._next[occasion, None])
        heap.sort()
        seen = set(heap)
        while heap and len(seen) < _MOST_STEPS + len(self._dates):
            time, kind, age = heappop(heap)
            following = [(time, new, age + shift) for new, shift in self._next[None, kind]]
            end = time + (kind.end - age) / kind.speed if kind.speed else math.inf
            place = bisect_right(self._dates, time)
            if place < len(self._dates) and (date := self._dates[place]) < end:
                age += kind.speed * (date - time)
                after = self._next[self._occasions[place], kind]
                following += ((date, new, age + shift) for new, shift in after)
            elif end <= until:
                yield end, kind.end / kind.speed
                following += ((end, *after) for after in self._next[END, kind])
            for item in following:
                if item not in seen and item[2] < item[1].end:
                    seen.add(item)
                    heappush(heap, item)


def _kind_read(axes: tuple[Axis, ...], speeds: tuple[float, ...], age: Reading) -> _Kind | None:
    return next((_Kind(axes[axis].end, speeds[axis]) for axis, _ in age.terms), None)
