import math

import pytest

from simdep.plan.laws import Family, Law
from tests.support import plan_of, refusal_of

WEAR = "{dist: weibull, shape: 2, scale: 5}"
WEAR_LAW = Law(Family.WEIBULL, (2, 5, 0))


def with_life(life, unit="ms"):
    return f"{{time_unit: {unit}, components: {{a: {{life: {life}}}}}, system: a}}"


def law_of(life, unit="ms"):
    return plan_of(with_life(life, unit)).units[0].modes[0].life


def fixed(value):
    return f"{{dist: fixed, value: {value}}}"


def mixture(*parts, weights="[1, 1]"):
    return f"{{dist: mixture, of: [{', '.join(parts)}], weights: {weights}}}"


def first_of(*parts):
    return f"{{dist: first_of, of: [{', '.join(parts)}]}}"


@pytest.mark.parametrize(
    "life",
    [
        "{dist: exponential, rate: 0.1}",
        "{dist: weibull, shape: 1, mean: 10}",
        "{dist: Gamma, shape: 1, scale: 10}",
        "{dist: erlang, stages: 1, mean: 10}",
        first_of("{dist: exponential, mean: 15}", "{dist: exponential, mean: 30}"),
        first_of("{dist: exponential, mean: 10}", "{dist: exponential, rate: 0}"),
        mixture("{dist: exponential, mean: 10}", WEAR, weights="[1, 0]"),
    ],
)
def test_a_constant_rate_arrives_as_exponential(life):
    assert law_of(life) == Law(Family.EXPONENTIAL, (10,))


@pytest.mark.parametrize(
    "life",
    [
        "{dist: normal, mean: 4, sd: 0}",
        "{dist: lognormal, mean: 4, sd: 0}",
        "{dist: uniform, low: 4, high: 4}",
        "{dist: triangular, low: 4, mode: 4, high: 4}",
        "{dist: empirical, values: [4, 4]}",
        mixture(fixed(4), fixed(4)),
        first_of(fixed(4), fixed(9)),
    ],
)
def test_no_spread_arrives_as_fixed(life):
    assert law_of(life) == Law(Family.FIXED, (4,))


@pytest.mark.parametrize(
    "keys",
    [
        "weibull, shape: 2.5, location: 3",
        "lognormal, sd: 20",
        "gamma, shape: 3",
        "erlang, stages: 4",
    ],
)
def test_a_law_given_by_its_mean_has_that_mean(keys):
    assert law_of(f"{{dist: {keys}, mean: 10}}").moments()[0] == pytest.approx(10)


def test_a_lognormal_has_the_given_sd():
    assert law_of("{dist: lognormal, mean: 3, sd: 4}").moments()[1] == pytest.approx(25)


def test_mu_refers_to_the_time_unit():
    mu, sigma = law_of("{dist: lognormal, mu: -1, sigma: 0.5}", "s").parameters
    assert (math.exp(mu), sigma) == pytest.approx((1000 / math.e, 0.5))


def test_empirical_values_are_sorted():
    assert law_of("{dist: empirical, values: [1 s, 2, 2]}").parameters == (2, 2, 1000)


def test_nested_mixtures_are_flattened():
    law = law_of(mixture(mixture(fixed(1), WEAR), fixed(1)))
    assert law == Law(Family.MIXTURE, (0.75, 0.25), (Law(Family.FIXED, (1,)), WEAR_LAW))


def test_risks_among_mixtures_become_a_mixture_of_risks():
    law = law_of(first_of(WEAR, mixture(fixed(1), fixed(2), weights="[1, 3]")))
    risks = (Law(Family.FIRST_OF, (), (Law(Family.FIXED, (v,)), WEAR_LAW)) for v in (1, 2))
    assert law == Law(Family.MIXTURE, (0.25, 0.75), tuple(risks))
    assert law.longest == 2


@pytest.mark.parametrize(
    ("life", "reason"),
    [
        ("10 h", 'Use "mttf"'),
        ("{shape: 2}", '"dist" is missing'),
        ("{dist: wiebull}", 'Did you mean "weibull"'),
        ("{dist: weibull, shape: 2, scale: 1, mean: 1}", "not both"),
        ("{dist: weibull, shape: 2, mean: 1, location: 1}", "must be greater"),
        ("{dist: weibull, shape: 0.001, scale: 1}", "too wide"),
        ("{dist: lognormal, mean: 1, sigma: 1}", 'or else "mu" and "sigma"'),
        ("{dist: lognormal, mu: 4000, sigma: 1}", "too wide"),
        ("{dist: uniform, low: 2, high: 1}", "must not fall"),
        ("{dist: triangular, low: 1, mode: 3, high: 2}", "must not fall"),
        ("{dist: empirical, values: []}", "is empty"),
        (mixture(WEAR), "one for each"),
        (mixture(WEAR, weights="[0]"), "above 0"),
        (mixture(WEAR, "{dist: exponential, rate: 0}"), "endless"),
        (first_of(*[mixture(WEAR, fixed(1))] * 13), "multiplied out"),
    ],
    ids=lambda value: value[:30],
)
def test_an_impossible_distribution_is_refused(life, reason):
    assert reason in refusal_of(with_life(life))
