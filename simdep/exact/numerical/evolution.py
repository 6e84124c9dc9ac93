"""A skeleton on a grid, followed through time as a chain is."""

import math
from collections import defaultdict, deque
from collections.abc import Hashable
from fractions import Fraction
from functools import cache, cached_property
from typing import NamedTuple, cast

import numpy as np
from scipy.interpolate import CubicSpline

from analytic.ages import Flow, Grid, Work, lasting, limit, powers
from analytic.ages.grid import Matrix
from simdep.exact.chain.evolution import ZERO, Evolution, Exposure, Leg
from simdep.exact.chain.explore import FAILED, Array, Chain, Table
from simdep.exact.chain.instant import Column
from simdep.exact.chain.timetable import Timetable, on_paper
from simdep.exact.numerical.skeleton import Skeleton

_GONE = 1e-12  # a share of a curve's highest value that is taken for rounding
_REMEMBERED = 7  # like legs in one period: the shifts of a week


def _table(matrix: Matrix, earnings: dict[Hashable, Array]) -> Table:
    return Table(matrix, cast(dict[Column, Array], earnings))


class GridEvolution(Evolution):
    def __init__(self, skeleton: Skeleton, timetable: Timetable, nodes: int, work: Work) -> None:
        self._skeleton, self.timetable, self._work = skeleton, timetable, work
        self._grid = grid = Grid(skeleton.stages, nodes)
        self._ageing = Flow(grid, skeleton.moves, work)
        rates = _table(self._ageing.matrix, self._ageing.earnings)
        rates = Table(rates.matrix, earned := dict(rates.earnings))
        for column in {column for levels in skeleton.levels for column in levels}:
            level = grid.spread(np.array([levels.get(column, 0.0) for levels in skeleton.levels]))
            earned[column] = earned.get(column, 0.0) + level
        matrix, earnings = grid.table(skeleton.opening)
        opening = _table(matrix[[FAILED]], {c: row[[FAILED]] for c, row in earnings.items()})
        jumps = {date: _table(*grid.table(moves)) for date, moves in skeleton.jumps.items()}
        self.chain = Chain(opening, rates, jumps)
        self.mission = cache(self._mission)
        self._curves: dict[bytes, _Curve] = {}

    def at(self, times: Array, values: Array) -> Array:
        if (key := values.tobytes()) not in self._curves:
            self._curves[key] = _Curve(self._ageing, self.chain, values)
        curve, last = self._curves[key], on_paper(float(times.max(initial=0.0)))
        if last > curve.reached:
            curve.extend(self._legs(curve.reached, last), last)
        self._work.spend(2e-3 + 1e-6 * len(times))
        return curve.at(times)

    @cached_property
    def _classes(self) -> Array:
        classes = lasting(len(self._skeleton.stages), self._skeleton.every_move)
        return self._grid.spread(classes)

    @cached_property
    def long_run(self) -> Exposure:
        exposure = Exposure(self.chain, from_start=False)
        start = self._advance(self.chain.start, ZERO, self.timetable.lead, Exposure(self.chain))
        closed = (self._classes >= 0) & (np.arange(self.chain.size) != FAILED)
        if self.timetable.period is None:
            is_one = len(np.unique(self._classes[closed])) == 1
            exposure.time = self._ageing.occupancy(start, closed, has_one_end=is_one)
        else:
            average = limit(self._one_period, start, closed, self._grid, self._work)
            self._walk(average, self._period, exposure, 1 / float(self.timetable.period))
        return exposure

    @cached_property
    def time_to_failure(self) -> float:
        alive, early = np.arange(self.chain.size) != FAILED, Exposure(self.chain)
        if (self._classes[alive] >= 0).any():
            return math.inf
        start = alive * self._advance(self.chain.start, ZERO, self.timetable.lead, early)
        if not start.any():
            return float(early.time @ alive)
        # The time for each failure keeps its digits, however rare the failures are.
        if self.timetable.period is None:
            time = self._ageing.occupancy(start, alive, has_one_end=True)
            failures = np.asarray(time @ self.chain.rates.matrix)[FAILED]
        else:
            period, grid = Exposure(self.chain), self._grid
            average = limit(lambda x: alive * self._one_period(x), start, alive, grid, self._work)
            failures, time = self._walk(average, self._period, period, 1.0)[FAILED], period.time
        rest = float(time @ alive) / float(failures) if failures else math.inf
        return float(early.time @ alive) + float(start.sum()) * rest

    def _one_period(self, current: Array) -> Array:
        return self._walk(current, self._period, Exposure(self.chain), 0.0)

    def _repeat(self, current: Array, count: int, discount: float) -> tuple[Array, Array]:
        end, mean = powers(self._one_period, current, count, discount, self._grid, self._work)
        return end, count * mean

    def _run(self, current: Array, duration: float, discount: float) -> tuple[Array, Array]:
        return self._ageing.run(current, duration, discount)


class _Traced(NamedTuple):
    start: Array
    end: Array  # after the leg's occasion
    means: CubicSpline


class _Curve:
    """The means of some values, as splines between the dates."""

    def __init__(self, flow: Flow, chain: Chain, values: Array) -> None:
        self._flow, self._chain, self._values = flow, chain, values
        self.reached, self._current = ZERO, chain.start
        self._pieces: list[CubicSpline] = []
        self._starts = [0.0]
        self._recent: dict[Leg, deque[_Traced]] = defaultdict(lambda: deque(maxlen=_REMEMBERED))
        self._highest = np.abs(self._current @ values)

    def extend(self, legs: list[Leg], end: Fraction) -> None:
        for leg in legs:
            _, self._current, means = self._traced(leg)
            self._pieces.append(means)
            self._starts.append(self._starts[-1] + leg[0])
        self.reached, self._starts[-1] = end, float(end)

    def _traced(self, leg: Leg) -> _Traced:
        """Follow a leg, unless it repeats an earlier one, as all do once the flow has settled."""
        start, (duration, occasion) = self._current, leg
        for earlier in self._recent[leg]:
            if self._flow.is_same(earlier.start, start):
                return earlier
        end, times, means = self._flow.trace(start, duration, self._values)
        if occasion is not None:
            end = np.asarray(end @ self._chain.jumps[occasion].matrix)
        self._highest = np.maximum(self._highest, means.max(axis=0))
        self._recent[leg].append(_Traced(start, end, CubicSpline(times, means)))
        return self._recent[leg][-1]

    def at(self, times: Array) -> Array:
        means = np.tile(self._current @ self._values, (len(times), 1))
        order = np.argsort(times)
        firsts = np.searchsorted(times[order], self._starts)
        for piece in np.flatnonzero(np.diff(firsts)).tolist():
            within = order[firsts[piece] : firsts[piece + 1]]
            means[within] = self._pieces[piece](times[within] - self._starts[piece])
        return np.maximum(means - _GONE * self._highest, 0.0)
