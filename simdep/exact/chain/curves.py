"""A chain's curves at many times between many dates, by uniformisation.

The mean of some values, k ticks after a date, is that date's distribution times Pᵏ times the
values. Working Pᵏ out on the side of the values serves all the dates at once.
"""

import math

import numpy as np
from numpy.typing import NDArray
from scipy import sparse, special

from simdep.exact.chain.explore import Array

_MOST_TICKS = 400_000
_MOST_NUMBERS = 30_000_000
_MOST_WORK = 2e11
_SPREAD, _MARGIN = 12, 40  # the ticks that count: standard deviations about their mean, and more
_BATCH = 256


class Uniformised:
    """A chain that moves at the ticks of a Poisson process."""

    def __init__(self, rates: "sparse.csr_array[np.float64]") -> None:
        leaving: Array = np.asarray(rates.sum(axis=1)).ravel()
        self.rate = 1.05 * float(leaving.max()) or 1.0
        self.tick = sparse.csr_array(
            rates / self.rate + sparse.diags_array(1 - leaving / self.rate)
        )

    def ticks_within(self, time: float) -> int:
        mean = self.rate * time
        return math.ceil(mean + _SPREAD * math.sqrt(mean)) + _MARGIN

    def can_follow(self, dates: int, columns: int, longest: float) -> bool:
        """Say whether the curves of that many dates, each followed that long, are affordable."""
        if not self.rate * longest < _MOST_TICKS:
            return False
        numbers = self.ticks_within(longest) * dates * columns
        return numbers <= _MOST_NUMBERS and numbers * self.tick.shape[0] <= _MOST_WORK


class Curves:
    """The means of some columns of values, for a while after each of some starts."""

    def __init__(self, chain: Uniformised, starts: Array, values: Array, longest: float) -> None:
        self._chain = chain
        self._depth = _depth(chain, values)
        count = chain.ticks_within(longest) + self._depth
        self._means = np.empty((len(starts), values.shape[1], count))
        for first in range(0, count, _BATCH):
            batch = np.empty((min(_BATCH, count - first), *values.shape))
            for row in batch:
                row[:], values = values, chain.tick @ values
            means = np.tensordot(starts, batch, (1, 1))
            self._means[..., first : first + len(batch)] = means.transpose(0, 2, 1)
        self._ticks = np.arange(float(count))
        self._log_factorials = special.gammaln(self._ticks + 1)

    def at(self, starts: NDArray[np.intp], later: Array) -> Array:
        """Give a row of means for each start, by its number, at a time after it."""
        result = np.empty((len(later), self._means.shape[1]))
        order = np.argsort(later, kind="stable")
        for rows in np.split(order, 1 + np.flatnonzero(np.diff(later[order]))):
            time = float(later[rows[0]])
            mean = self._chain.rate * time
            first = max(0, int(mean - _SPREAD * math.sqrt(mean)) - _MARGIN)
            ticks = slice(first, self._chain.ticks_within(time) + self._depth)
            chances = np.exp(
                special.xlogy(self._ticks[ticks], mean) - mean - self._log_factorials[ticks]
            )
            result[rows] = self._means[starts[rows], :, ticks] @ chances / chances.sum()
        return result


def _depth(chain: Uniformised, values: Array) -> int:
    """Count the ticks from the farthest state to any value, which a rare one may need."""
    reached, depth = values > 0, 0
    while ((wider := chain.tick @ reached.astype(float) > 0) != reached).any():
        reached, depth = wider, depth + 1
    return depth
