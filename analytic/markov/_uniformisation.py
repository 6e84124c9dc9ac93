"""A continuous chain as a discrete one that ticks at the times of a Poisson process."""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import gammainc, gammaln, xlogy

from analytic.markov import _graph as graph
from analytic.markov._graph import Floats, Matrix
from analytic.markov._limits import NEGLIGIBLE, dense_cost, sparse_cost

TRUNCATION = 1e-12
"""The relative error allowed, in every probability, for the terms left out of a series."""
UNDERFLOW = 2.0**-1000
"""Smaller probabilities are set to zero, since subnormal numbers are very slow."""


class Run(NamedTuple):
    """Where a chain is after some time, and where it has been."""

    end: Floats
    """The probability of each state at the end."""
    occupancy: Floats
    """The expected time spent in each state."""


def poisson(counts: Floats, mean: Floats | float) -> Floats:
    """Return Poisson probabilities."""
    return np.asarray(np.exp(xlogy(counts, mean) - mean - gammaln(counts + 1)), dtype=float)


class Uniformised:
    """The rate of the ticks, and the matrix of what one tick does."""

    def __init__(self, moves: Matrix) -> None:
        exit_rates = graph.row_sums(moves)
        self.moves = moves
        self.size = len(exit_rates)
        # The margin keeps every chance of staying put well clear of rounding error.
        self.rate = 1.05 * float(exit_rates.max()) or 1.0
        self.tick = graph.with_diagonal(moves * (1 / self.rate), 1 - exit_rates / self.rate)
        self._inflows = graph.transposed(self.tick)

    def series_cost(self, time: float, count: int = 1) -> float:
        """Return the cost of `series` for `count` times up to `time`."""
        ticks = self.rate * time
        terms = ticks + 15 * math.sqrt(ticks) + 40
        weighing = count * (2e-7 + dense_cost(2 * self.size))
        return terms * (sparse_cost(self.tick.nnz + 2 * self.size) + weighing)

    def series(self, start: Floats, times: Floats) -> Run:
        """Sum over the number of ticks, until the rest cannot matter to the rarest state."""
        means = self.rate * times[:, None]
        end, ticks = np.zeros((2, len(times), self.size))
        chunk = np.empty((32, self.size))
        counts, current, reached = np.arange(float(len(chunk))), start, -1
        while True:
            for row in chunk:
                row[:] = current
                current = graph.apply(self._inflows, current)
            current[current < UNDERFLOW] = 0
            chances, later = poisson(counts, means), gammainc(counts + 1, means)
            if chances.any():
                end += chances @ chunk
            ticks += later @ chunk
            counts += len(chunk)
            if later[:, -1].max() < TRUNCATION:
                before, reached = reached, int(np.count_nonzero(ticks))
                rarest = np.min(end, axis=1, where=ticks > 0, initial=1.0).clip(NEGLIGIBLE)
                if before == reached and (later[:, -1] <= TRUNCATION * rarest).all():
                    return Run(end / end.sum(axis=1, keepdims=True), ticks / self.rate)
