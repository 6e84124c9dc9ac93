import math

import numpy as np
import pytest
from scipy import special

from analytic.lifetimes import (
    Aged,
    Discrete,
    Exponential,
    FirstOf,
    Gamma,
    Lifetime,
    Lognormal,
    Mixture,
    Normal,
    Overhauled,
    PrecisionError,
    Triangular,
    Uniform,
    Weibull,
    integrate,
)

LAWS = [
    Discrete((0.0, 2.0, 2.0, 7.0)),
    Exponential(1e-9),
    Weibull(0.3, 100),
    Weibull(40, 100),
    Weibull(1.5, 3, location=1000),
    Lognormal(2, 3),
    Lognormal(2, 1e-3),
    Normal(1, 2),
    Normal(1000, 0.5),
    Gamma(0.4, 10),
    Gamma(300, 10),
    Uniform(3, 5),
    Triangular(0, 1, 4),
    Triangular(1, 1, 4),
    Triangular(1, 4, 4),
    Mixture((Discrete((5.0,)), Weibull(2, 1), Exponential(1e-12)), (0.3, 0.7 - 1e-9, 1e-9)),
    FirstOf((Weibull(0.5, 100), Weibull(4, 50), Discrete((60.0,)))),
    Aged(Weibull(3, 10), 80),
    Aged(Lognormal(1, 1), 30),
    Aged(Gamma(2, 1), 1000),
    Aged(Discrete((0.1, 0.7, 0.9)), 0.3),
    Aged(Uniform(3, 5), 4.5),
]


def close(value, rel=1e-8):
    return pytest.approx(value, rel=rel, abs=0)


@pytest.mark.parametrize("law", LAWS, ids=repr)
def test_density_and_atoms_hold_all_the_probability(law):
    assert law.expect(np.ones_like) == close(1)


@pytest.mark.parametrize("law", LAWS, ids=repr)
def test_mean_is_the_area_under_survival_and_the_first_moment(law):
    assert Lifetime.mean(law) == close(law.mean())
    assert law.expect(lambda times: times) == close(law.mean())


@pytest.mark.parametrize(
    ("law", "time", "expected"),
    [
        (Exponential(1e-20), 1e-5, 1e-25),
        (Weibull(5, 1), 1e-5, 1e-25),
        (Gamma(2, 1), 1e-12, 0.5e-24),
        (Lognormal(0, 1), math.exp(-10), special.ndtr(-10)),
        (Normal(1, 1), 1e-20, 1e-20 * math.exp(-0.5) / math.sqrt(2 * math.pi) / special.ndtr(1)),
        (Triangular(0, 1, 2), 1e-12, 0.5e-24),
        (Mixture((Exponential(1), Exponential(3)), (0.5, 0.5)), 1e-25, 2e-25),
        (Aged(Weibull(2, 1), 3), 1e-25, 6e-25),
    ],
)
def test_tiny_probabilities_of_failure_keep_their_digits(law, time, expected):
    assert law.failed(time) == close(expected)


def test_gamma_hazard_goes_on_where_survival_underflows():
    assert Gamma(2, 1).cumulative_hazard(5000) == close(5000 - math.log(5001), 1e-13)
    assert Gamma(2, 1).hazard(5000) == close(5000 / 5001, 1e-13)


def test_an_atom_counts_as_failed_at_its_own_time():
    assert Discrete((1.0, 2.0)).failed([0.5, 1, 2]).tolist() == [0, 0.5, 1]


def test_competing_risks_of_one_shape_share_failures_by_their_hazards():
    race = FirstOf((Weibull(0.5, 1), Weibull(0.5, 4)))
    times = np.array([1e-20, 3, math.inf])
    assert race.failed_by(0, times) == close(race.failed(times) * 2 / 3)


def test_overhauls_restart_the_cumulative_hazard():
    life = Weibull(2, 10)
    overhauled = Overhauled(Aged(life, 1), 2, life, 5)
    assert overhauled.cumulative_hazard(15) == close(0.09 - 0.01 + 2 * 0.25 + 0.09)
    assert overhauled.mean() == close(Lifetime.mean(overhauled))


def test_an_age_beyond_the_longest_life_is_refused():
    with pytest.raises(ValueError, match="longest possible life"):
        Aged(Uniform(1, 2), 2)


def test_a_divergent_integral_is_refused():
    with pytest.raises(PrecisionError):
        integrate(lambda times: 1 / times, [0, 1])
