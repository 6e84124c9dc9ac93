"""Find the fixed times that end on or near a date, which a grid would blur across it.

Fixed times that follow one another from time 0, or from any state on a date, end at set times.
Each such run is followed for as long as nothing random happens.
"""

import math
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from heapq import heapify, heappop, heappush
from itertools import pairwise
from typing import NamedTuple

from analytic.ages import END, Move
from simdep.exact.chain.timetable import Timetable, on_paper
from simdep.exact.numerical.skeleton import Skeleton

_MOST_STEPS = 50_000
_BLUR = 3.0  # a fixed time is spread over this many times its length over the nodes


class _Run(NamedTuple):
    """An axis whose age at some time is known."""

    time: float
    stage: int
    axis: int
    age: float
    length: float  # of the longest fixed time that has led here


class SetTimes:
    def __init__(self, skeleton: Skeleton, timetable: Timetable, horizon: float) -> None:
        self._stages, self._horizon = skeleton.stages, horizon
        lengths = (a.end / v for s in skeleton.stages for a, v in zip(*s, strict=True) if v)
        self._longest = max((n for n in lengths if n <= 2 * horizon and n < math.inf), default=0.0)
        seeding = float(timetable.lead + (timetable.period or 0))
        last = min(2 * seeding + 4 * self._longest, horizon) if self._longest else 0.0
        dates = timetable.dates(Fraction(0), on_paper(last))
        self._dates, self._occasions = [float(d) for d, _ in dates], [o for _, o in dates]
        self._moves: dict[tuple[object, int], list[Move]] = defaultdict(list)
        for move in skeleton.moves:
            self._moves[move.cause, move.source].append(move)
        for occasion, moves in skeleton.jumps.items():
            for move in moves:
                self._moves[occasion, move.source].append(move)
        begun = [(0.0, skeleton.opening)] if math.isfinite(horizon) else []
        begun += ((float(d), skeleton.jumps[occasion]) for d, occasion in dates if d <= seeding)
        runs = {run for time, moves in begun for run in self._after(moves, time, None, 0.0, 0.0)}
        until = last if math.isinf(horizon) else horizon + self._longest
        self._ends = set(self._follow(runs, until))

    def nodes_for_dates(self) -> float:
        """Give the fewest nodes that tell on which side of a date each fixed time ends."""
        gaps = [later - date for date, later in pairwise(self._dates)]
        needed = self._longest / min(gaps, default=math.inf)
        for time, length in self._ends:
            place = bisect_left(self._dates, time)
            for date in self._dates[max(place - 1, 0) : place + 1]:
                needed = max(needed, length / abs(date - time) if date != time else math.inf)
        return needed / 2

    def blur_at_horizon(self, nodes: int) -> float:
        """Give the time over which an end near the horizon is spread, or 0 if none is near."""
        widths = ((time, _BLUR * length / nodes) for time, length in self._ends)
        return max((w for time, w in widths if abs(time - self._horizon) < w), default=0.0)

    def _after(
        self, moves: list[Move], time: float, read: int | None, age: float, length: float
    ) -> Iterator[_Run]:
        """Give the fixed axes that carry on from the axis `read`, or that start at known ages."""
        for move in moves:
            for axis, (kind, reading) in enumerate(
                zip(self._stages[move.target].axes, move.ages, strict=True)
            ):
                sources = [source for source, _ in reading.terms]
                if math.isfinite(kind.end) and sources == ([] if read is None else [read]):
                    yield _Run(time, move.target, axis, age + reading.constant, length)

    def _follow(self, seen: set[_Run], until: float) -> Iterator[tuple[float, float]]:
        """Give each time at which a run's axis ends, and the length that blurs it."""
        heap, most = list(seen), len(seen) + _MOST_STEPS
        heapify(heap)
        while heap and len(seen) < most:
            time, stage, axis, age, length = heappop(heap)
            top, speed = self._stages[stage].axes[axis].end, self._stages[stage].speeds[axis]
            end = time + max(top - age, 0.0) / speed if speed else math.inf
            place = bisect_right(self._dates, time)
            if place < len(self._dates) and (date := self._dates[place]) < end:
                moves = self._moves[self._occasions[place], stage]
                following = self._after(moves, date, axis, age + speed * (date - time), length)
            elif end <= until:
                yield end, (length := max(length, top / speed))
                following = self._after(self._moves[(axis, END), stage], end, None, 0.0, length)
            else:
                continue
            for run in set(following) - seen:
                seen.add(run)
                heappush(heap, run)
