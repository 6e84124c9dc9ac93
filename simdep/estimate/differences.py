"""Intervals for the difference of two estimates, paired or not.

The limits are recovered from those of the two sides and their correlation (MOVER: Zou and Donner,
2008), so they inherit each side's skew and its allowance for what has not been seen.
"""

import math
from collections.abc import Sequence
from typing import Protocol

import numpy as np

from simdep.engine.interface import Floats
from simdep.estimate.tallies import Sample

# Each side is taken to have this many more replications, as extreme as any that it has had, in
# which the other side was ordinary. So runs that have always agreed are not trusted to go on so.
_UNSEEN_DISAGREEMENTS = 2


class Limits(Protocol):
    @property
    def estimate(self) -> float: ...
    @property
    def low(self) -> float: ...
    @property
    def high(self) -> float: ...


def difference(new: Limits, old: Limits, correlation: float) -> tuple[float, float, float]:
    """Give `new` less `old`, and the limits of that."""
    if new.low == new.high == old.low == old.high:  # which may be infinite
        return 0.0, 0.0, 0.0
    change = new.estimate - old.estimate
    if not math.isfinite(change):
        low, high = new.low - old.high, new.high - old.low
        if math.isnan(new.low) or math.isnan(old.low):
            return change, low, high
        return change, -math.inf if math.isnan(low) else low, math.inf if math.isnan(high) else high
    below = _combined(new.estimate - new.low, old.high - old.estimate, correlation)
    above = _combined(new.high - new.estimate, old.estimate - old.low, correlation)
    return change, change - below, change + above


def _combined(one: float, other: float, correlation: float) -> float:
    if math.isinf(one + other):
        return math.inf
    return math.sqrt((one - other) ** 2 + 2 * (1 - correlation) * max(one * other, 0.0))


def products_of(readings: Sequence[Floats]) -> Floats:
    """Sum, over the replications, the products of every two rows of all the sides' readings."""
    rows = np.concatenate(readings)
    # A matrix product would be quicker, but its last bits vary with the number of threads.
    return np.asarray(np.einsum("ir,jr->ij", rows, rows))


def correlations(samples: Sequence[Sample], products: Floats) -> Floats:
    """Give the correlation of every two sides' estimates, erring towards none."""
    amounts = [sample.amounts for sample in samples]
    tallies = [t for sample in samples for t in (sample.amounts, sample.counts) if t is not None]
    totals = np.concatenate([tally.total for tally in tallies])
    moments = products - np.outer(totals, totals) / amounts[0].count
    if len(tallies) > len(samples):  # ratios, which the delta method makes into their residuals
        above, below = totals[0::2], totals[1::2]
        ratios = np.divide(above, below, out=np.zeros_like(above), where=below > 0)
        residuals = np.kron(np.eye(len(samples)), [1.0, 0.0])
        residuals -= np.kron(np.diag(ratios), [0.0, 1.0])
        moments = residuals @ moments @ residuals.T
    extremes = np.concatenate([np.maximum(t.most - t.mean, t.mean - t.least) for t in amounts])
    spreads = np.sqrt(np.maximum(moments.diagonal(), 0.0) + _UNSEEN_DISAGREEMENTS * extremes**2)
    # Readings that are all but constant lose their co-moments to rounding.
    spreads[spreads < 1e-6 * np.concatenate([tally.most for tally in amounts])] = 0.0
    scales = np.outer(spreads, spreads)
    found = np.divide(moments, scales, out=np.zeros_like(scales), where=scales > 0)
    return np.asarray(found.clip(-1.0, 1.0))
