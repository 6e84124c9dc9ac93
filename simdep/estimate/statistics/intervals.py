"""Confidence intervals that hold with few hits and skewed values. Each works on whole arrays.

`tail` is the probability that is left beyond each end: 0.025 for a 95% interval.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from simdep.engine.interface import Floats
from simdep.estimate.statistics.tallies import Sample, Tally

# With k hits, the next large value is taken to be (1 + _REACH / k) times the largest so far.
_REACH = 10.0
# After this many hits, half of the allowance for an unseen kind of event is left.
_FADING_HITS = 100.0
_ROUNDING = 1e-10


@dataclass(frozen=True, slots=True)
class Interval:
    """Estimates with their limits. An estimate is NaN where the sample gives none."""

    estimate: Floats
    low: Floats
    high: Floats
    std_error: Floats
    hits: Floats  # the replications that showed what is being measured

    @classmethod
    def point(cls, value: ArrayLike) -> Self:
        """Make the interval of values that are known without error."""
        values = np.atleast_1d(np.asarray(value, dtype=np.float64))
        return cls(values, values, values, np.zeros_like(values), np.zeros_like(values))

    @classmethod
    def between(cls, low: float, high: float) -> Self:
        """Make the interval of a value of which nothing is known but its limits."""
        return cls(*np.array([[np.nan], [low], [high], [np.nan], [0.0]]))

    def precision(self, *, share: bool) -> Floats:
        """Give the half-width over the estimate, or over the lesser of p and 1 - p for a share."""
        scale = np.minimum(self.estimate, 1 - self.estimate) if share else self.estimate
        with np.errstate(divide="ignore", invalid="ignore"):
            relative = (self.high - self.low) / 2 / scale
        return np.where(self.high == self.low, 0.0, np.where(relative >= 0, relative, np.inf))

    def over(self, divisor: ArrayLike) -> Self:
        by = np.asarray(divisor, dtype=np.float64)
        with np.errstate(divide="ignore", invalid="ignore"):
            return type(self)(
                self.estimate / by, self.low / by, self.high / by, self.std_error / by, self.hits
            )

    def capped(self, most: float) -> Self:
        estimate, low, high = np.minimum((self.estimate, self.low, self.high), most)
        return replace(self, estimate=estimate, low=low, high=high)

    def complement(self) -> Self:
        return replace(self, estimate=1 - self.estimate, low=1 - self.high, high=1 - self.low)

    def inverse(self) -> Self:
        # A rate that was merely seen to be 0 does not make its inverse infinite.
        unseen = (self.estimate == 0) & (self.high > 0)
        with np.errstate(divide="ignore", invalid="ignore"):
            estimate = np.where(unseen, np.nan, 1 / self.estimate)
            error = np.where(self.std_error == 0, 0.0, self.std_error * estimate**2)
            return type(self)(estimate, 1 / self.high, 1 / self.low, error, self.hits)


@dataclass(frozen=True, slots=True)
class Scale:
    """What the model says of an amount before it is sampled."""

    stake: float | Floats  # what one event of the costliest kind would add to a replication
    ceiling: float = np.inf  # the most that one replication can show
    whole: bool = False  # the amount is a count of events


def probability(hits: Floats, count: int, tail: float) -> Interval:
    """Give the exact binomial interval of Clopper and Pearson."""
    misses = count - hits
    share = hits / count
    low = np.where(hits > 0, special.betaincinv(hits, misses + 1, tail), 0.0)
    high = np.where(misses > 0, special.betainccinv(hits + 1, misses, tail), 1.0)
    error = np.sqrt(share * (1 - share) / count)
    return _interval(share, low, high, error, np.minimum(hits, misses), tail)


@np.errstate(divide="ignore", invalid="ignore")
def mean(tally: Tally, scale: Scale, tail: float) -> Interval:
    """Give a gamma interval for the mean of non-negative values, after Fay and Feuer."""
    n, average = tally.count, tally.mean
    flat = tally.most - tally.least <= _ROUNDING * tally.most
    variance = np.where(flat, 0.0, tally.squares * n / max(n - 1, 1))  # of the total
    widening = _student(n - 1, tail)

    excess = np.maximum(tally.total - n * tally.least, 0.0)
    high = average + _rise(excess, variance, _allowance(tally, scale), tail) * widening / n
    low = average * _shrinkage(tally.total, variance, tail) ** widening
    # Values that are skewed to the left, or all alike, need the allowance on the lower side.
    dip = average - tally.least
    deficit = np.maximum(n * tally.most - tally.total, 0.0)
    allowance = dip * (1 + _REACH * dip / deficit)
    reflected = average - _rise(deficit, variance, allowance, tail) * widening / n
    low = np.where(dip > tally.most - average, np.clip(reflected, 0.0, low), low)

    unseen = _unseen_share(n, tail)
    surprise = scale.ceiling - average if np.isfinite(scale.ceiling) else average + scale.stake
    bound = average + surprise * (unseen if np.isfinite(scale.ceiling) else unseen / (1 - unseen))
    low = np.where(flat, average * (1 - unseen), low)
    high = np.where(flat, bound if n > 1 else scale.ceiling, high)
    hits = np.where(tally.least >= scale.ceiling * (1 - _ROUNDING), 0.0, tally.nonzero)
    error = np.sqrt(variance) / n
    return _interval(average, low, high, error, hits, tail).capped(scale.ceiling)


@np.errstate(divide="ignore", invalid="ignore")
def ratio(sample: Sample, scale: Scale, tail: float, *, counted: bool = True) -> Interval:
    """Give an interval for an amount per event: the delta method, with the gamma allowance.

    If what it is per is not `counted`, one replication's worth of that stands for an event.
    """
    amounts, counts = sample.amounts, sample.counts
    assert counts is not None
    assert sample.products is not None
    hits = counts.nonzero
    one = 1.0 if counted else counts.total / hits
    value = np.where(hits > 0, amounts.total / counts.total, np.nan)
    residuals = amounts.squares - 2 * value * sample.products + value**2 * counts.squares
    residuals = np.where(residuals > _ROUNDING * amounts.squares, residuals, 0.0)
    variance = residuals * hits / np.maximum(hits - 1, 1)
    widening = _student(hits - 1, tail)

    rise = _rise(amounts.total, variance, _allowance(amounts, scale), tail)
    high = value + rise * widening / counts.total
    high = np.where(amounts.nonzero > 0, high, _unseen_share(hits, tail) * scale.stake / one)
    # The lower side allows for events that add nothing to the amount.
    spared = np.where(variance > 0, 1.0, -np.log(tail))
    low = amounts.total / (counts.total + spared * one)
    low = low * _shrinkage(amounts.total, variance, tail) ** widening
    low, high = np.where(hits > 1, low, 0.0), np.where(hits > 1, high, np.inf)
    error = np.sqrt(variance) / counts.total
    return _interval(value, low, high, error, np.minimum(hits, amounts.nonzero), tail)


def censored_mean(exposure: float, count: int, tail: float) -> Interval:
    """Bound a mean time from below, given at most `count` ends within a total `exposure`."""
    return Interval.between(exposure / float(special.gammainccinv(count + 1, tail)), np.inf)


def _allowance(tally: Tally, scale: Scale) -> Floats:
    """Give the size of the one more large value that the upper limit allows for."""
    hits = np.maximum(tally.nonzero, 1)
    grain = 1.0 if scale.whole else 0.0
    seen = grain + np.maximum(tally.most - tally.mean - grain, 0.0) * (1 + _REACH / hits)
    return np.asarray(np.maximum(seen, scale.stake / (1 + (hits / _FADING_HITS) ** 2)))


def _rise(total: Floats, variance: Floats, allowance: Floats, tail: float) -> Floats:
    """Give how far the upper limit of a total lies above it."""
    centre, spread = total + allowance, variance + allowance**2
    return np.asarray(special.gammainccinv(centre**2 / spread, tail) * spread / centre - total)


def _shrinkage(total: Floats, variance: Floats, tail: float) -> Floats:
    """Give the lower limit of a total as a share of it."""
    shape = total**2 / variance
    return np.where(variance > 0, special.gammaincinv(shape, tail) / shape, 1.0)


def _student(freedom: Floats | int, tail: float) -> Floats:
    """Give the factor by which a variance that is itself estimated widens an interval."""
    return np.asarray(special.stdtrit(np.maximum(freedom, 1), tail) / special.ndtri(tail))


def _unseen_share(count: Floats | int, tail: float) -> Floats:
    """Give the largest probability that an outcome can plausibly have without being seen."""
    return np.asarray(-np.expm1(np.log(tail) / count))


def _interval(
    estimate: Floats, low: Floats, high: Floats, error: Floats, hits: Floats, tail: float
) -> Interval:
    """Where a sample has no spread, let the standard error follow from the bounds."""
    implied = (low - high) / (2 * special.ndtri(tail))
    return Interval(estimate, low, high, np.where(error > 0, error, implied), hits)
