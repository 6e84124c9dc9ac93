"""The distribution of a node's flow over time, from its Markov chain."""

from collections.abc import Callable
from fractions import Fraction

import numpy as np

from simdep.exact.chain.evolution import Evolution
from simdep.exact.chain.explore import Array
from simdep.exact.chain.instant import Reward
from simdep.exact.chain.timetable import on_paper
from simdep.exact.refusal import NoExactMethod
from simdep.exact.shortfalls import Levels

_MOST_VALUES = 30_000_000  # states times flows


class ChainedFlow:
    def __init__(self, evolution: Evolution, node: int, highest: float) -> None:
        self._evolution, self._chain = evolution, evolution.chain
        shares = self._chain.rates.earnings.get((Reward.PRODUCTION, node))
        shares = np.zeros(self._chain.size) if shares is None else shares
        self._flows, self._level = np.unique(shares * highest, return_inverse=True)
        if len(self._flows) * self._chain.size > _MOST_VALUES:
            raise NoExactMethod('the chain has too many states and flows. Use "simdep run".')
        self._at_level = np.eye(len(self._flows))[self._level]

    def method(self) -> str:
        return f"Markov chain, {self._chain.size:,} states"

    def landmarks(self, end: float) -> Array:
        dates = self._evolution.timetable.dates(Fraction(0), on_paper(end))
        fastest = self._chain.rates.matrix.sum(axis=1).max()
        return np.array([1 / fastest if fastest else end, *(float(date) for date, _ in dates)])

    def settled(self, compute: Callable[[int], float]) -> float:
        return compute(0)

    def levels(self, times: Array, _fineness: int, *, falls: bool) -> Levels:
        if not falls:
            return Levels(self._flows, self._evolution.at(times, self._at_level).T)
        self._refuse_dates("which the rate of shortfalls leaves out")
        lower = self._level[:, None] < np.arange(len(self._flows))
        rates = (self._chain.rates.matrix @ lower.astype(float)) * ~lower
        return Levels(
            self._flows,
            *np.split(self._evolution.at(times, np.hstack([self._at_level, rates])).T, 2),
        )

    def steady_levels(self, *, must_settle: bool) -> Levels:
        if must_settle and self._evolution.timetable.period is not None:
            self._refuse_dates("which may keep in step with the demand")
        return Levels(self._flows, (self._evolution.long_run.time @ self._at_level)[:, None])

    def _refuse_dates(self, why: str) -> None:
        if self._chain.jumps:
            name = self._evolution.timetable.names[0]
            raise NoExactMethod(f'"{name}" has fixed dates, {why}. Use "simdep run".')
