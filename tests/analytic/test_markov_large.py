"""Chains large enough for each of the methods, against product forms."""

from functools import reduce
from itertools import pairwise

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import sparse, stats

from analytic import birth_death
from analytic.markov import (
    AccuracyError,
    ContinuousChain,
    Cycle,
    Phase,
    TooLargeError,
    _elimination,
)
from analytic.repairable import unit_availability, unit_mean_availability


def line(births, deaths):
    return sparse.diags_array([births, deaths], offsets=[1, -1], format="csr", dtype=float)


def fleet(count, rate, repair, fitters):
    down = np.arange(count)
    return (count - down) * rate, np.minimum(down + 1, fitters) * repair


def independent(parts):
    return ContinuousChain(reduce(lambda a, b: sparse.kronsum(b, a, format="csr"), parts))


def units(rates, repairs):
    return independent(line([rate], [repair]) for rate, repair in zip(rates, repairs, strict=True))


def joint(chance):
    return reduce(np.kron, np.column_stack([chance.working, chance.failed]))


@pytest.mark.parametrize("rate", [1e-6, 1e-3, 1e-2])
def test_a_thousand_units_span_the_whole_range_of_floats(rate):
    births, deaths = fleet(1000, rate, 0.125, 10)
    chain = ContinuousChain(line(births, deaths))
    assert_allclose(
        chain.long_run(), birth_death.long_run(births=births, deaths=deaths), 1e-9, 1e-280
    )
    for top in (20, 1000):
        mean = birth_death.mean_time_to_top(births=births[:top], deaths=deaths[:top])
        assert_allclose(chain.first_passage([top], start=0).mean, mean, 1e-11)


@pytest.mark.parametrize("time", [1e-3, 3.0, 40.0, 8760.0])
def test_units_with_a_fitter_each_are_binomial_far_into_the_tail(time):
    chain = ContinuousChain(line(*fleet(400, 1e-2, 0.125, 400)))
    down = unit_availability(failure_rate=1e-2, repair_rate=0.125, time=time).failed
    assert_allclose(
        chain.transient(time, start=0), stats.binom.pmf(range(401), 400, down), 1e-8, 1e-220
    )


def test_two_likely_regions_joined_by_less_than_the_smallest_float_keep_their_shares():
    births = np.repeat([1e-5, 1e5], 100)
    shares = ContinuousChain(line(births, np.ones(200))).long_run()
    assert_allclose(shares[[0, -1]], (1 - 1e-5) / 2, 1e-12)


def test_a_mean_beyond_the_largest_float_leaves_the_absorption_probabilities_right():
    steps = [(i, i + 1, 1e-5) for i in range(99)] + [(i + 1, i, 1) for i in range(99)]
    chain = ContinuousChain.from_transitions([*steps, (99, "a", 1), (99, "b", 3)])
    assert chain.mean_time_to_absorption(start=0) == np.inf
    assert_allclose(chain.absorption_probabilities(start=0)[-2:], [0.25, 0.75], 1e-12)


def test_a_long_chain_that_can_always_be_reset_is_eliminated_in_a_narrow_order():
    size, order = 8000, np.random.default_rng(0).permutation(7999)
    path = np.append(size - 1, order)
    steps = [(a, b, 1.0) for a, b in pairwise(path)]
    resets = [(state, size - 1, 1e-3) for state in order]
    shares = ContinuousChain.from_transitions(steps + resets, states=range(size)).long_run()[path]
    assert_allclose(shares[1:-1] / shares[:-2], 1 / 1.001, 1e-11)


@pytest.mark.parametrize("count", [9, 14], ids=["eliminated", "iterated"])
def test_stiff_independent_units_have_a_product_form(count):
    rates, repairs = np.geomspace(1e-8, 1e-3, count), np.geomspace(3600, 1e-3, count)
    chance = unit_availability(failure_rate=rates, repair_rate=repairs, time=1e9)
    assert_allclose(units(rates, repairs).long_run(), joint(chance), 1e-8)


def test_iteration_solves_a_heavily_loaded_lattice():
    groups = [fleet(29, 2e-2, 0.1, 2), fleet(29, 0.2, 1, 3), fleet(29, 1e-4, 0.05, 1)]
    exact = reduce(np.kron, [birth_death.long_run(births=b, deaths=d) for b, d in groups])
    assert_allclose(independent(line(*group) for group in groups).long_run(), exact, 1e-8)


def test_iteration_keeps_the_digits_of_a_very_rare_passage():
    births, deaths = fleet(14, 1e-4, 0.1, 14)
    lumped = birth_death.mean_time_to_top(births=births, deaths=deaths)
    failure = units([1e-4] * 14, [0.1] * 14).first_passage([2**14 - 1], start=0)
    assert lumped > 1e40
    assert_allclose(failure.mean, lumped, 1e-8)


def test_a_large_chain_that_settles_is_followed_for_any_time():
    rates, repairs = np.geomspace(1e-6, 1e-3, 13), np.linspace(1, 3, 13)
    times = [0.5, 30.0, 1e9]
    run = units(rates, repairs).run(times, start=0)
    for end, time in zip(run.end, times, strict=True):
        chance = unit_availability(failure_rate=rates, repair_rate=repairs, time=time)
        assert_allclose(end, joint(chance), 1e-8)
    first = unit_mean_availability(failure_rate=rates[0], repair_rate=repairs[0], time=times)
    assert_allclose(run.occupancy[:, 2**12 :].sum(axis=1) / times, first.failed, 1e-8)


def test_a_large_chain_with_repairs_in_seconds_is_followed_for_thirty_years():
    rates, repairs = np.full(13, 1e-6), np.linspace(1000, 3600, 13)
    chance = unit_availability(failure_rate=rates, repair_rate=repairs, time=262_800)
    assert_allclose(units(rates, repairs).transient(262_800, start=0), joint(chance), 1e-8)


def test_a_large_chain_that_drains_steadily_is_followed_for_any_time():
    large = units([1e-3] * 13, [1.0] * 13).with_absorbing(np.bitwise_count(np.arange(2**13)) >= 8)
    lumped = ContinuousChain(line(*fleet(13, 1e-3, 1.0, 13))).with_absorbing([8])
    times, down = [1e6, 1e20, 1e22], np.bitwise_count(np.arange(2**13))
    for detailed, expected in zip(
        large.run(times, start=0), lumped.run(times, start=0), strict=True
    ):
        assert_allclose([np.bincount(down, row) for row in detailed], expected, 1e-7)


def test_a_large_cycle_is_iterated_to_its_periodic_regime():
    rates, repairs = np.geomspace(1e-6, 1e-3, 13), np.full(13, 0.1)
    states = np.arange(2**13)
    renew_last = sparse.csr_array((np.ones(2**13), (states, states & ~1)), shape=(2**13, 2**13))
    cycle = Cycle([Phase(units(rates, repairs), duration=50, jump=renew_last)])
    down = cycle.long_run(start=0).occupancy[0] / 50
    last = unit_mean_availability(failure_rate=1e-3, repair_rate=0.1, time=50)
    assert_allclose([down[1::2].sum(), down[2**12 :].sum()], [last.failed, 1e-6 / 0.100001], 1e-9)


def test_a_large_stiff_transient_is_refused():
    chain = units([1e-6] * 14, np.geomspace(3600, 1e-3, 14))
    with pytest.raises(TooLargeError, match="16,384 states"):
        chain.transient(262_800, start=0)


def test_a_large_chain_that_mixes_too_slowly_to_prove_six_digits_is_refused():
    rates = [1.0] * 14 + [1e-13]
    with pytest.raises(AccuracyError, match="six digits"):
        units(rates, rates).long_run()


def test_an_answer_that_fails_the_balance_equations_is_not_returned(monkeypatch):
    eliminate = _elimination._eliminate
    monkeypatch.setattr(_elimination, "_eliminate", lambda *given: eliminate(*given) * (1 + 1e-8))
    with pytest.raises(AccuracyError, match="balance"):
        ContinuousChain(line(*fleet(3, 1e-9, 1, 1))).long_run()
