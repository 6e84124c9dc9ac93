"""Summaries of replications that merge with `+`, and do not grow with the replications.

Each is an immutable record of plain arrays, so a merge is never seen half done.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from simdep.engine.interface import Floats, Sums

# Dropping these bits of a float leaves 512 bins between one power of two and the next.
_BITS_WITHIN_BIN = 43


@dataclass(frozen=True, slots=True)
class Tally:
    """The moments and extremes of several quantities, with one entry for each."""

    count: int
    total: Floats
    squares: Floats  # of the deviations from the mean
    least: Floats
    most: Floats
    nonzero: Floats

    @classmethod
    def of(cls, values: Floats) -> Self:
        """Summarise values that are laid out by quantity and replication."""
        values = np.ascontiguousarray(values)
        total = values.sum(axis=1)
        return cls(
            count=values.shape[1],
            total=total,
            squares=_co_moment(values, total, values, total),
            least=values.min(axis=1),
            most=values.max(axis=1),
            nonzero=(values != 0).sum(axis=1, dtype=np.int32).astype(np.float64),
        )

    @classmethod
    def of_sums(cls, sums: Sums, count: int) -> Self:
        """Summarise `count` replications, of which those that the sums leave out had 0."""
        return cls(
            count=count,
            total=sums.total,
            squares=np.maximum(sums.squares - sums.total**2 / count, 0.0),
            least=np.where(sums.hits < count, 0.0, sums.least),
            most=sums.most,
            nonzero=sums.hits,
        )

    def take(self, indices: Sequence[int]) -> "Tally":
        arrays = self.total, self.squares, self.least, self.most, self.nonzero
        return Tally(self.count, *(array[list(indices)] for array in arrays))

    @property
    def mean(self) -> Floats:
        return self.total / self.count

    def __add__(self, other: "Tally") -> "Tally":
        return Tally(
            count=self.count + other.count,
            total=self.total + other.total,
            squares=self.squares + other.squares + _between(self, other, self, other),
            least=np.minimum(self.least, other.least),
            most=np.maximum(self.most, other.most),
            nonzero=self.nonzero + other.nonzero,
        )


@dataclass(frozen=True, slots=True)
class Sample:
    """Amounts by replication and, for a ratio, the counts that they are divided by."""

    amounts: Tally
    counts: Tally | None = None
    products: Floats | None = None  # of the deviations of the two from their means

    @classmethod
    def of(cls, amounts: Floats, counts: Floats | None = None) -> Self:
        above = Tally.of(amounts)
        if counts is None:
            return cls(above)
        below = Tally.of(counts)
        return cls(above, below, _co_moment(amounts, above.total, counts, below.total))

    def __add__(self, other: "Sample") -> "Sample":
        amounts = self.amounts + other.amounts
        if self.counts is None or other.counts is None:
            return Sample(amounts)
        assert self.products is not None
        assert other.products is not None
        between = _between(self.amounts, other.amounts, self.counts, other.counts)
        return Sample(amounts, self.counts + other.counts, self.products + other.products + between)


@dataclass(frozen=True, slots=True)
class Histogram:
    """Non-negative values in bins that are at most 0.2% wide."""

    zeros: int
    first_bin: int
    counts: Floats
    totals: Floats

    @classmethod
    def of(cls, values: Floats) -> Self:
        positive = values[values > 0]
        bins = positive.view(np.int64) >> _BITS_WITHIN_BIN
        first = int(bins.min()) if len(bins) else 0
        bins -= first
        counts, totals = np.bincount(bins), np.bincount(bins, weights=positive)
        zeros = len(values) - len(positive)
        return cls(zeros, first, counts.astype(np.float64), totals.astype(np.float64))

    def __add__(self, other: "Histogram") -> "Histogram":
        parts = [part for part in (self, other) if len(part.counts)]
        first = min((part.first_bin for part in parts), default=0)
        end = max((part.first_bin + len(part.counts) for part in parts), default=0)
        counts, totals = np.zeros((2, end - first))
        for part in parts:
            place = slice(part.first_bin - first, part.first_bin - first + len(part.counts))
            counts[place] += part.counts
            totals[place] += part.totals
        return Histogram(self.zeros + other.zeros, first, counts, totals)

    def quantiles(self, levels: Sequence[float]) -> Floats:
        """Give, for each level, the mean of the bin that holds that quantile."""
        counts = np.concatenate(([self.zeros], self.counts))
        totals = np.concatenate(([0.0], self.totals))
        ranks = np.ceil(np.multiply(levels, counts.sum()) - 1e-6).clip(min=1)
        bins = np.searchsorted(counts.cumsum(), ranks)
        return np.asarray(totals[bins] / counts[bins])


def _co_moment(x: Floats, x_total: Floats, y: Floats, y_total: Floats) -> Floats:
    count = x.shape[1]
    deviations = x - (x_total / count)[:, None]
    deviations *= deviations if y is x else y - (y_total / count)[:, None]
    return np.asarray(deviations.sum(axis=1))


def _between(x_a: Tally, x_b: Tally, y_a: Tally, y_b: Tally) -> Floats:
    """Give what the gap between the means of two batches adds to their co-moment."""
    weight = x_a.count * x_b.count / (x_a.count + x_b.count)
    return weight * (x_a.mean - x_b.mean) * (y_a.mean - y_b.mean)
