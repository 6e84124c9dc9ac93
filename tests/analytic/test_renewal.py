import math
from fractions import Fraction

import numpy as np
import pytest
from scipy import linalg, special

from analytic.lifetimes import (
    Discrete,
    Exponential,
    Gamma,
    Lognormal,
    PrecisionError,
    Uniform,
    Weibull,
)
from analytic.renewal import (
    AlternatingRenewal,
    ColdStandby,
    age_replacement,
    refined,
    repair_queue,
)


def close(value, rel=1e-7):
    return pytest.approx(value, rel=rel, abs=0)


def settled(process, times):
    return refined(lambda fineness: process.course(times, fineness))


def test_renewal_equation_agrees_with_a_chain_of_phases():
    unit = AlternatingRenewal(
        Gamma(2, 50), [Exponential(1), Exponential(0.2)], failed_at_start=0.25
    )
    rates = np.array([0.02, 0.02, 1, 0.2])
    generator = np.roll(np.diag(rates), 1, axis=1) - np.diag(rates)
    for time in (1e-3, 7, 130, 1e5):
        p = np.array([0.75, 0, 0.25, 0]) @ linalg.expm(generator * time)
        expected = [p[0] + p[1], p[2] + p[3], 0.02 * p[1], 0.2 * p[3]]
        assert settled(unit, [time])[:, 0] == close(expected)


def test_renewal_equation_copes_with_an_infinite_density_and_a_fixed_repair():
    # The n-th failure comes after a gamma time and n − 1 repairs, so the sum is known.
    n, time = np.arange(1, 13), 100
    failed = special.gammainc(0.4 * n, (time - 8 * (n - 1)) / 30)
    repaired = special.gammainc(0.4 * n, (time - 8 * n) / 30)
    last = special.gammainc(0.4 * 13, 4 / 30)
    unit = AlternatingRenewal(Gamma(0.4, 30), [Discrete((8.0,))])
    down = refined(lambda fineness: unit.course([time], fineness)[1, 0])
    assert down == close((failed - repaired).sum() + last)


def test_renewal_equation_ends_at_the_ratio_of_the_means():
    life, repair = Weibull(2, 1e12), Lognormal(0, 1)
    down = settled(AlternatingRenewal(life, [repair]), [3e13])[1, 0]
    assert down == close(repair.mean() / life.mean())


def test_lives_with_atoms_are_refused():
    with pytest.raises(ValueError, match="no atoms"):
        AlternatingRenewal(Discrete((1.0,)), [Exponential(1)])


def test_a_result_that_never_settles_is_refused():
    with pytest.raises(PrecisionError):
        refined(lambda fineness: 1 + 0.5**fineness)


@pytest.mark.parametrize("shape", [0.5, 3])
def test_cold_gamma_spares_add_their_shapes_in_both_tails(shape):
    times = np.array([1e-4, 1, 60])
    up, down, _ = settled(ColdStandby([Gamma(shape, 1)] * 3, fails=1e-9), times)
    chances = np.array([1e-18, 2e-9 * (1 - 1e-9), (1 - 1e-9) ** 2])
    shapes = shape * np.arange(1, 4)[:, None]
    assert down == close(chances @ special.gammainc(shapes, times))
    assert up == close(chances @ special.gammaincc(shapes, times))


def test_cold_uniform_spares_give_the_triangle():
    assert settled(ColdStandby([Uniform(0, 1)] * 2), [1.5])[:2, 0] == close([0.125, 0.875])


def test_age_replacement_does_nothing_for_a_constant_rate():
    cycle = age_replacement(Exponential(0.01), 30)
    assert cycle.failure_rate == close(0.01)
    assert cycle.cost_rate(failure=5, replacement=1) == close(0.05 + 0.01 / math.expm1(0.3))


@pytest.mark.parametrize(("units", "load"), [(1, 0.5), (6, 1e-5), (40, 0.5), (300, 0.003)])
def test_queue_with_exponential_repairs_is_the_birth_death_chain(units, load):
    weights = [math.perm(units, j) * Fraction(load) ** j for j in range(units + 1)]
    total = sum(weights)
    queue = repair_queue(units, load, Exponential(1))
    assert queue.shares == close([float(weight / total) for weight in weights])


def test_queue_with_fixed_repairs_follows_the_formula_for_two_units():
    queue = repair_queue(2, 0.1, Discrete((4.0,)))
    assert queue.utilisation == close(4 / (4 + math.exp(-0.4) / 0.2))
    assert queue.wait == close(2 / queue.throughput - 10 - 4)
    assert queue.voting(1, of=1)[0] == close(queue.throughput * 10 / 2)


def test_a_swamped_queue_does_not_underflow():
    queue = repair_queue(200, 1.0, Discrete((50.0,)))
    assert queue.throughput == close(1 / 50)
