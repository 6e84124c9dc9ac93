import numpy as np
import pytest
from scipy import stats

from simdep.estimate.statistics import intervals
from simdep.estimate.statistics.intervals import Interval, Scale
from simdep.estimate.statistics.tallies import Sample, Tally

RUNS = 1000
TAIL = 0.025


def lognormal(cv):
    sigma = np.sqrt(np.log1p(cv**2))
    return lambda random, size: random.lognormal(-(sigma**2) / 2, sigma, size)


def mixture(random, size):
    return random.exponential(size=size) * np.where(random.random(size) < 0.05, 100, 1) / 5.95


# Outages of mean 1, each with its size-biased mean.
OUTAGES = {
    "fixed": (lambda random, size: np.ones(size), 1),
    "exponential": (lambda random, size: random.exponential(size=size), 2),
    "lognormal, sd 2": (lognormal(2), 5),
    "lognormal, sd 3": (lognormal(3), 10),
    "mixture": (mixture, 28.3),
}


def downtimes(outage, failures, replications):
    """Simulate RUNS runs that each see `failures` outages on average."""
    draw, reach = OUTAGES[outage]
    random = np.random.default_rng(1)
    counts = random.poisson(failures / replications, RUNS * replications)
    owners = np.repeat(np.arange(len(counts)), counts)
    totals = np.bincount(owners, draw(random, len(owners)), len(counts))
    sample = Sample.of(totals.reshape(RUNS, -1), counts.reshape(RUNS, -1).astype(float))
    return sample, Scale(2 * reach, ceiling=1e4)


def coverage(interval, truth):
    return np.mean((interval.low <= truth) & (truth <= interval.high))


@pytest.mark.parametrize("outage", OUTAGES)
@pytest.mark.parametrize(
    ("failures", "replications"), [(1, 200), (3, 200), (10, 200), (100, 500), (10, 2), (150, 30)]
)
def test_intervals_cover_a_skewed_downtime_and_its_mean_per_outage(outage, failures, replications):
    sample, scale = downtimes(outage, failures, replications)
    assert coverage(intervals.mean(sample.amounts, scale, TAIL), failures / replications) >= 0.93
    assert coverage(intervals.ratio(sample, scale, TAIL), 1.0) >= 0.93


@pytest.mark.parametrize("failures", [0.5, 3, 10, 100])
def test_intervals_cover_a_count(failures):
    sample, _ = downtimes("fixed", failures, 200)
    interval = intervals.mean(sample.counts, Scale(1.0, whole=True), TAIL)
    assert coverage(interval, failures / 200) >= 0.93


def test_intervals_cover_values_that_are_skewed_to_the_left():
    values = 1000 - np.random.default_rng(1).exponential(size=(RUNS, 20))
    assert coverage(intervals.mean(Tally.of(values), Scale(1.0, 1000), TAIL), 999) >= 0.93


def test_a_large_run_is_hardly_wider_than_the_normal_interval():
    values = np.random.default_rng(1).exponential(size=(1, 40_000))
    interval = intervals.mean(Tally.of(values), Scale(4.0), TAIL)
    assert (interval.high - interval.low) / 2 < 1.03 * 1.96 * interval.std_error


@pytest.mark.parametrize("hits", [0, 1, 7, 50])
def test_a_probability_has_the_exact_binomial_interval(hits):
    interval = intervals.probability(np.array([float(hits)]), 50, TAIL)
    expected = stats.binomtest(hits, 50).proportion_ci(0.95, "exact")
    assert (interval.low[0], interval.high[0]) == pytest.approx(tuple(expected))


@pytest.mark.parametrize("value", [0.0, 3.0, 10.0])
def test_values_with_no_spread_still_get_a_bound(value):
    interval = intervals.mean(Tally.of(np.full((1, 100), value)), Scale(1.0, ceiling=10), TAIL)
    assert 0 <= interval.low <= value <= interval.high <= 10
    assert interval.high - interval.low == pytest.approx(10 * (1 - TAIL ** (1 / 100)))


def test_one_replication_bounds_nothing_from_above():
    assert intervals.mean(Tally.of(np.array([[3.0]])), Scale(1.0), TAIL).high == np.inf


def test_a_ratio_of_one_hit_is_unbounded():
    sample = Sample.of(np.array([[0.0, 5.0, 0.0]]), np.array([[0.0, 1.0, 0.0]]))
    interval = intervals.ratio(sample, Scale(1.0), TAIL)
    assert (interval.estimate, interval.low, interval.high) == (5, 0, np.inf)


def test_a_rate_that_was_merely_seen_to_be_zero_has_no_infinite_inverse():
    rate = intervals.mean(Tally.of(np.zeros((1, 100))), Scale(1.0, whole=True), TAIL)
    assert np.isnan(rate.inverse().estimate)
    assert rate.inverse().low == 1 / rate.high
    assert Interval.point(0.0).inverse().estimate == np.inf
