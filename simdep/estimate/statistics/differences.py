"""Intervals for the difference of two estimates, paired or not."""

import math
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from scipy import special

from simdep.engine.interface import Floats
from simdep.plan.definitions import Form

BATCHES = 256
"""Replications are dealt in turn into so many batches, whose totals are kept."""

_FEWEST_PAIRS = 4
# The batch allowed for is this share of the highest, plus so much for its share of the scatter.
_EXTRA, _REACH = 0.5, 1.5
# With k hits and no disagreement, _UNSEEN / √k of the unpaired margin stays: about one more hit,
# on one side only. That fades once so many batches have shown how the two sides disagree.
_UNSEEN, _FADING = 2.0, 4.0
_ROUNDING = 1e-10


class Limits(Protocol):
    @property
    def estimate(self) -> float: ...
    @property
    def low(self) -> float: ...
    @property
    def high(self) -> float: ...


@dataclass(frozen=True, slots=True)
class Batches:
    """One side's totals of a measure, in each batch that has any replication."""

    form: Form
    hits: float  # the replications with any amount
    sizes: Floats
    amounts: Floats
    counts: Floats  # that the amounts are divided by
    losses: Floats  # the part of the amounts that outages cause

    def errors(self, estimate: float) -> Floats:
        """Give what each batch adds to the error of the estimate, by the delta method."""
        if not self.amounts.any() or not self.counts.any():
            return np.zeros_like(self.amounts)
        slope = {Form.PLAIN: estimate, Form.COMPLEMENT: estimate - 1, Form.INVERSE: -estimate}
        shares = self.amounts / self.amounts.sum() - self.counts / self.counts.sum()
        return np.asarray(slope[self.form] * shares)


def batch_totals(rows: Floats, first: int) -> Floats:
    """Total each row of readings, from replication `first` on, by batch."""
    batch = np.arange(first, first + rows.shape[1]) % BATCHES
    return np.array([np.bincount(batch, row, BATCHES) for row in rows])


def difference(new: Limits, old: Limits) -> tuple[float, float, float]:
    """Give `new` less `old`, with limits recovered from theirs (MOVER: Zou and Donner, 2008)."""
    if new.low == new.high == old.low == old.high:  # which may be infinite
        return 0.0, 0.0, 0.0
    change = new.estimate - old.estimate
    if not math.isfinite(change):
        low, high = new.low - old.high, new.high - old.low
        if math.isnan(new.low) or math.isnan(old.low):
            return change, low, high
        return change, -math.inf if math.isnan(low) else low, math.inf if math.isnan(high) else high
    below = math.hypot(new.estimate - new.low, old.high - old.estimate)
    above = math.hypot(new.high - new.estimate, old.estimate - old.low)
    return change, change - below, change + above


def paired_difference(
    new: Limits, old: Limits, pair: tuple[Batches, Batches], tail: float, *, same_events: bool
) -> tuple[float, float, float]:
    """Give `new` less `old`, with limits from the scatter of their differences.

    With `same_events`, the two sides are known to differ only in their prices.
    """
    change, low, high = difference(new, old)
    ours, theirs = pair
    if len(ours.sizes) < _FEWEST_PAIRS or not math.isfinite(high - low):
        return change, low, high
    errors = ours.errors(new.estimate) - theirs.errors(old.estimate)
    unseen = 0.0 if same_events else _share_for_unseen(ours, theirs)
    # A difference is never known better than the gap between the two sides' own margins.
    up = (new.high - new.estimate) - (old.high - old.estimate)
    down = (new.estimate - new.low) - (old.estimate - old.low)
    below = max(_margin(-errors, tail), unseen * (change - low), -up, down)
    above = max(_margin(errors, tail), unseen * (high - change), up, -down)
    return change, change - below, change + above


def _margin(errors: Floats, tail: float) -> float:
    """Give Student's upper margin, had there been one more high batch."""
    count, squares, highest = len(errors), float((errors**2).sum()), float(errors.max())
    if highest <= 0:
        return 0.0
    # The more that one batch makes up the scatter, the further the next may reach.
    extra = highest * (_EXTRA + _REACH * highest**2 / squares)
    spread = math.sqrt(squares * count / (count - 1) + extra**2)
    return extra - float(special.stdtrit(count - 1, tail)) * spread


def _share_for_unseen(one: Batches, other: Batches) -> float:
    """Give the share of the unpaired margin to keep, since pairs that agree may not go on so."""
    gaps = (one.losses - other.losses) / one.sizes
    rounding = _ROUNDING * (one.losses + other.losses).max() / one.sizes.max()
    disagreements = int(np.count_nonzero(np.abs(gaps - np.median(gaps)) > rounding))
    hits = max(one.hits, other.hits, 1)
    return min(_UNSEEN / math.sqrt(hits), 1.0) * math.exp(-((disagreements / _FADING) ** 2))
