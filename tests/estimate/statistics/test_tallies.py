import functools
import operator

import numpy as np
import pytest

from simdep.estimate.statistics.tallies import Histogram, Sample, Tally

CUTS = [1, 2, 40, 700]


def merged(parts):
    return functools.reduce(operator.add, parts)


def test_merged_tallies_equal_the_tally_of_all_values():
    values = np.random.default_rng(1).poisson(2.0, (3, 1000)).astype(float)
    tally = merged(Tally.of(part) for part in np.split(values, CUTS, axis=1))
    assert tally.count == 1000
    assert tally.mean == pytest.approx(values.mean(axis=1))
    assert tally.squares / 1000 == pytest.approx(values.var(axis=1))
    assert tally.most.tolist() == values.max(axis=1).tolist()
    assert tally.nonzero.tolist() == np.count_nonzero(values, axis=1).tolist()


def test_a_small_spread_survives_a_large_mean():
    values = 1e12 + np.random.default_rng(1).normal(size=(1, 1000))
    tally = merged(Tally.of(part) for part in np.split(values, CUTS, axis=1))
    assert tally.squares[0] / 1000 == pytest.approx((values - 1e12).var(), rel=1e-3)


def test_merged_samples_keep_the_covariance_of_a_ratio():
    random = np.random.default_rng(1)
    counts = random.poisson(3.0, (1, 1000)).astype(float)
    amounts = random.gamma(counts + 1)
    pairs = zip(np.split(amounts, CUTS, axis=1), np.split(counts, CUTS, axis=1), strict=True)
    sample = merged(Sample.of(*pair) for pair in pairs)
    assert sample.products[0] / 999 == pytest.approx(np.cov(amounts[0], counts[0])[0, 1])


def test_quantiles_are_right_to_the_width_of_a_bin():
    values = np.random.default_rng(1).lognormal(10, 2, 20_000)
    values[::5] = 0
    histogram = merged(Histogram.of(part) for part in np.split(values, CUTS))
    levels = [0.1, 0.5, 0.9]
    expected = np.quantile(values, levels, method="inverted_cdf")
    assert histogram.quantiles(levels) == pytest.approx(expected, rel=2e-3)


def test_a_histogram_does_not_grow_with_more_values_of_the_same_range():
    once = Histogram.of(np.linspace(1, 100, 1000))
    assert len(merged([once] * 20).counts) == len(once.counts)
