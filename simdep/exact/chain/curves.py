"""A chain's curves at many times between many dates, by uniformisation.

The mean of some values, k ticks after a date, is that date's distribution times Pᵏ times the
values. Working Pᵏ out on the side of the values serves all the dates at once.
"""

import math

import numpy as np
from scipy import sparse, special

from simdep.exact.chain.explore import Array

_MOST_TICKS = 400_000
_MOST_NUMBERS = 30_000_000
_MOST_WORK = 2e11
_SPREAD, _MARGIN = 12, 40  # the ticks that count: standard deviations about their mean, and more
_BATCH = 256
_DENSE_STATES, _STEP_TICKS = 1_500, 256
_UNDERFLOW = -600.0  # the logarithm of a chance that is taken for 0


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

    def step(self, dates: Array, columns: int) -> float | None:
        """Give the time after which to start afresh between dates, or None if it costs too much."""
        size, gaps = self.tick.shape[0], np.diff(dates)
        step = float(gaps.max())
        if size <= _DENSE_STATES:  # the matrix of one step then makes a fresh start cheap
            ticks = max(_STEP_TICKS, math.sqrt(self.rate * dates[-1]))
            step = min(2.0 ** round(math.log2(ticks / self.rate)), 2 * step)
        if not self.rate * step < _MOST_TICKS:
            return None
        numbers = self.ticks_within(step) * np.ceil(gaps / step).sum() * columns
        return step if numbers <= _MOST_NUMBERS and numbers * size <= _MOST_WORK else None


class Curves:
    """The means of some columns of values, from distributions at rising times, up to `end`."""

    def __init__(
        self, chain: Uniformised, starts: dict[float, Array], end: float, values: Array
    ) -> None:
        self._chain, self._times, self.end = chain, np.array(list(starts)), end
        self._depth = _depth(chain, values)
        count = chain.ticks_within(np.diff(self._times, append=end).max()) + self._depth
        distributions = np.array(list(starts.values()))
        self._means = np.empty((len(starts), count, values.shape[1]))
        for first in range(0, count, _BATCH):
            batch = np.empty((min(_BATCH, count - first), *values.shape))
            for row in batch:
                row[:], values = values, np.asarray(chain.tick @ values)
            self._means[:, first : first + len(batch)] = np.tensordot(distributions, batch, (1, 1))
        self._ticks = np.arange(float(count))
        self._log_factorials = special.gammaln(self._ticks + 1)

    def at(self, times: Array) -> Array:
        """Give a row of means for each time."""
        starts = np.searchsorted(self._times, times * (1 + 1e-15), side="right") - 1
        # Times since a start that are alike but for their rounding are worked out once.
        grain = 4 * np.spacing(np.maximum(self._times[starts], 1e-200))
        later = np.round(np.maximum(times - self._times[starts], 0.0) / grain) * grain
        result = np.empty((len(times), self._means.shape[2]))
        order = np.argsort(later)
        for rows in np.array_split(order, 1 + len(order) // (4 * _BATCH)) if len(order) else ():
            distinct, places = np.unique(later[rows], return_inverse=True)
            ticks, chances = self._chances(distinct)
            for start in np.unique(starts[rows]):
                own = starts[rows] == start
                result[rows[own]] = chances[places[own]] @ self._means[start, ticks]
        return result

    def _chances(self, times: Array) -> tuple[slice, Array]:
        """Give the numbers of ticks that matter to some rising times, and their chances by each."""
        means = self._chain.rate * times[:, None]
        first = max(0, int(means[0, 0] - _SPREAD * math.sqrt(means[0, 0])) - _MARGIN)
        ticks = slice(first, self._chain.ticks_within(times[-1]) + self._depth)
        logs = self._ticks[ticks] * np.log(np.maximum(means, 1e-300))
        logs -= means + self._log_factorials[ticks]
        chances = np.exp(logs, out=np.zeros_like(logs), where=logs > _UNDERFLOW)
        return ticks, chances / chances.sum(axis=1, keepdims=True)


def _depth(chain: Uniformised, values: Array) -> int:
    """Count the ticks from the farthest state to any value, which a rare one may need."""
    reached, depth = values > 0, 0
    while ((wider := chain.tick @ reached.astype(float) > 0) != reached).any():
        reached, depth = wider, depth + 1
    return depth
