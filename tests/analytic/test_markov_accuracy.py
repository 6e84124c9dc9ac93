"""Random stiff chains against exact fractions and 120-digit decimals."""

from decimal import Decimal, localcontext
from fractions import Fraction

import numpy as np
import pytest
from numpy.testing import assert_allclose

from analytic.markov import ContinuousChain, Cycle, DiscreteChain, Phase

SEEDS = range(20)


def stiff_rates(seed):
    """An irreducible chain whose rates span fourteen orders of magnitude."""
    random = np.random.default_rng(seed)
    size = random.integers(3, 7)
    present = (random.random((size, size)) < 0.3) | np.roll(np.eye(size, dtype=bool), 1, axis=1)
    np.fill_diagonal(present, False)
    return present * 10 ** random.uniform(-11, 3, (size, size))


def generator(rates, number):
    matrix = np.vectorize(number, otypes=[object])(rates)
    return matrix - np.diag(matrix.sum(axis=1))


def solve(matrix, vector):
    """Return the x with x @ matrix = vector, exactly."""
    rows = np.column_stack([matrix.T, vector])
    for pivot in range(len(rows)):
        rows[pivot] /= rows[pivot, pivot]
        for other in set(range(len(rows))) - {pivot}:
            rows[other] -= rows[other, pivot] * rows[pivot]
    return rows[:, -1]


def exact_run(rates, time):
    """Return the transition probabilities and their integral, by a plain Taylor series."""
    with localcontext(prec=120):
        step = Decimal(time) / 2**90
        scaled = generator(rates, Decimal) * step
        term = end = np.eye(len(rates), dtype=object)
        spent = term * step
        for order in range(1, 12):
            term = term @ scaled / order
            end, spent = end + term, spent + term * step / (order + 1)
        for _ in range(90):
            end, spent = end @ end, spent + spent @ end
        return end.astype(float), spent.astype(float)


@pytest.mark.parametrize("seed", SEEDS)
def test_long_run_keeps_its_digits_in_every_state(seed):
    rates = stiff_rates(seed)
    exact = generator(rates, Fraction)
    weights = np.append(1, solve(-exact[1:, 1:], exact[0, 1:]))
    assert_allclose(
        ContinuousChain(rates).long_run(), (weights / sum(weights)).astype(float), 1e-13
    )


@pytest.mark.parametrize("seed", SEEDS)
def test_absorption_keeps_its_digits(seed):
    rates = stiff_rates(seed)
    exact = generator(rates, Fraction)
    times = solve(-exact[:-2, :-2], np.eye(len(rates) - 2, dtype=object)[0])
    chain = ContinuousChain(rates).with_absorbing([len(rates) - 2, len(rates) - 1])
    assert_allclose(chain.mean_time_to_absorption(start=0), float(sum(times)), 1e-13)
    arrivals = (times @ exact[:-2, -2:]).astype(float)
    assert_allclose(chain.absorption_probabilities(start=0)[-2:], arrivals, 1e-13)


@pytest.mark.parametrize("seed", SEEDS)
def test_transient_and_occupancy_keep_their_digits_at_all_times(seed):
    rates = stiff_rates(seed)
    rates[-1] *= seed % 2
    times = [1e-7, 0.3, 262_800.0, 1e11]
    run = ContinuousChain(rates).run(times, start=0)
    for row, time in enumerate(times):
        end, spent = exact_run(rates, time)
        assert_allclose(run.end[row], end[0], 1e-9, 1e-230)
        assert_allclose(run.occupancy[row], spent[0], 1e-9)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_matrices_of_a_repeated_phase_keep_their_digits(seed):
    rates, duration = stiff_rates(seed), 10.0 ** (seed / 2 - 5)
    run = Cycle([Phase(ContinuousChain(rates), duration=duration)]).run(100, start=0)
    end, spent = exact_run(rates, 100 * Decimal(duration))
    assert_allclose(run.end[-1, 0], end[0], 1e-9)
    assert_allclose(run.occupancy.sum(axis=(0, 1)), spent[0], 1e-9)


@pytest.mark.parametrize("unit", [1e-30, 1 / 3.6e6, 1e30])
def test_results_do_not_depend_on_the_unit_of_time(unit):
    hours, other = (ContinuousChain(stiff_rates(3) * factor) for factor in (1, unit))
    assert_allclose(other.long_run(), hours.long_run(), 1e-13)
    assert_allclose(other.time_average(1e5 / unit, start=0), hours.time_average(1e5, start=0), 1e-9)
    means = [chain.first_passage([2], start=0).mean for chain in (hours, other)]
    assert_allclose(means[1] * unit, means[0], 1e-13)


def test_repairs_in_a_second_over_thirty_years_give_an_unavailability_of_1e_minus_25():
    rate, repair, horizon = 1e-9, 3600.0, 262_800.0
    pair = ContinuousChain([[0, 2 * rate, 0], [repair, 0, rate], [0, 2 * repair, 0]])
    down, mttf = (rate / (rate + repair)) ** 2, (3 * rate + repair) / (2 * rate**2)
    assert_allclose([pair.limiting()[2], pair.transient(horizon, start=0)[2]], down, 1e-12)
    failure = pair.first_passage([2], start=0)
    assert_allclose(failure.mean, mttf, 1e-13)
    assert_allclose(failure.cdf(horizon), (horizon - 1 / repair) / mttf, 1e-10)
    assert_allclose(failure.survival(300 * mttf), np.exp(-300), 1e-9)


def test_a_step_probability_below_rounding_error_still_counts():
    chain = DiscreteChain.from_transitions([("up", "down", 1e-20)])
    failure = chain.first_passage(["down"], start="up")
    assert_allclose(failure.mean, 1e20, 1e-13)
    assert_allclose(failure.cdf([1e3, 1e20]), [1e-17, -np.expm1(-1)], 1e-10)
