"""Durations and conditional lives, against SciPy's distributions."""

import math

import numpy as np
import pytest
from scipy import special, stats

from simdep.engine.compiled import CompiledEngine
from simdep.engine.processes import ProcessEngine
from simdep.engine.rules.hazard import hazard, life_left
from simdep.engine.rules.sampling import sampler_of
from simdep.engine.rules.special import exp, gamma_hazard, log, normal_exceeded, normal_hazard
from tests.engine.running import HOUR, Run, alone, never, short_plan, within_errors

WEAR = "{dist: weibull, shape: 3, scale: 20}"
EARLY = "{dist: gamma, shape: 0.5, scale: 40}"
wear, early = stats.weibull_min(3, scale=20), stats.gamma(0.5, scale=40)
bathtub = f"{{dist: first_of, of: [{EARLY}, {WEAR}]}}"


def mixed(*parts):
    return lambda t: np.logaddexp.reduce([math.log(weight) + own(t) for weight, own in parts])


def competing(t):
    return early.logsf(t) + wear.logsf(t)


# Each law as it is written, and the logarithm of its survival function.
LAWS = {
    "{dist: exponential, mean: 10}": stats.expon(scale=10).logsf,
    "{dist: exponential, rate: 0.25}": stats.expon(scale=4).logsf,
    WEAR: wear.logsf,
    "{dist: weibull, shape: 0.5, mean: 23, location: 3}": stats.weibull_min(0.5, 3, 10).logsf,
    "{dist: weibull, shape: 2, scale: 5, location: 9}": stats.weibull_min(2, 9, 5).logsf,
    "{dist: weibull, shape: 1, scale: 5, location: 9}": stats.expon(9, 5).logsf,
    "{dist: lognormal, mu: 2, sigma: 1.5}": stats.lognorm(1.5, scale=math.exp(2)).logsf,
    "{dist: lognormal, mean: 10, sd: 7.5}": stats.lognorm(math.log(25 / 16) ** 0.5, scale=8).logsf,
    "{dist: normal, mean: 4, sd: 8}": stats.truncnorm(-0.5, np.inf, 4, 8).logsf,
    EARLY: early.logsf,
    "{dist: gamma, shape: 3.5, mean: 14}": stats.gamma(3.5, scale=4).logsf,
    "{dist: erlang, stages: 200, mean: 8}": stats.erlang(200, scale=0.04).logsf,
    "{dist: uniform, low: 2, high: 12}": stats.uniform(2, 10).logsf,
    "{dist: triangular, low: 2, mode: 9, high: 12}": stats.triang(0.7, 2, 10).logsf,
    "{dist: triangular, low: 2, mode: 2, high: 12}": stats.triang(0, 2, 10).logsf,
    "{dist: triangular, low: 2, mode: 12, high: 12}": stats.triang(1, 2, 10).logsf,
    bathtub: competing,
    f"{{dist: mixture, of: [{EARLY}, {WEAR}], weights: [1, 3]}}": mixed(
        (0.25, early.logsf), (0.75, wear.logsf)
    ),
    f"{{dist: mixture, of: [{bathtub}, {WEAR}], weights: [0.6, 0.4]}}": mixed(
        (0.6, competing), (0.4, wear.logsf)
    ),
}
AGES = [0, 7]
LEAST_P_VALUE = 0.001 / (len(LAWS) * len(AGES))


def lives(engine_class, law, age, count):
    engine = Run(engine_class, alone(f"life: {law}, age: {age}")).engine
    return engine.first_failures(0, count, 0, never).times / HOUR


def sampler(law):
    return sampler_of(short_plan(alone(f"life: {law}")).units[0].modes[0].life)


@pytest.mark.parametrize("age", AGES)
@pytest.mark.parametrize("law", LAWS)
def test_lives_follow_their_law_given_the_age(law, age):
    drawn, log_survival = lives(CompiledEngine, law, age, 10_000), LAWS[law]
    chances = np.exp(log_survival(age + drawn) - log_survival(age))
    assert stats.kstest(chances, "uniform").pvalue > LEAST_P_VALUE
    assert lives(ProcessEngine, law, age, 5).tolist() == drawn[:5].tolist()


@pytest.mark.parametrize("law", [*LAWS, "fixed(3)", "{dist: empirical, values: [9, 2, 5]}"])
def test_the_short_cut_for_plain_units_draws_bit_for_bit_what_simpy_does(law):
    model = f"""
        horizon: 2000
        components: {{unit: {{life: {law}, repair: {law}}}, rock: {{}}}}
        blocks: {{top: {{parallel: [unit, rock]}}}}
        system: top
    """
    compiled, simpy = (Run(engine, model, 2) for engine in (CompiledEngine, ProcessEngine))
    assert compiled.each("downtime", "unit").tolist() == simpy.each("downtime", "unit").tolist()


@pytest.mark.parametrize("law", LAWS)
def test_the_hazard_is_minus_the_logarithm_of_survival(law):
    ages = np.array([0, 0.01, 2.5, 7, 8.5, 11.9])
    found = [hazard(sampler(law), age * HOUR) for age in ages]
    assert found == pytest.approx(-LAWS[law](ages), rel=1e-9, abs=1e-15)


def log_gamma_survival(shape, scale):
    """SciPy's own underflows; Tricomi's function does not."""
    return lambda t: (
        np.log(special.hyperu(1 - shape, 1 - shape, t / scale)) - t / scale - math.lgamma(shape)
    )


def log_erlang_survival(stages, scale):
    k = np.arange(stages)
    return lambda t: special.logsumexp(stats.poisson.logpmf(k, t / scale))


far_early = log_gamma_survival(0.5, 40)
# The chance of reaching these ages is about 1e-250, 1e-300, and far below any float. The mixture's
# first is where its weak part gives way to its strong one.
TAILS = [
    (WEAR, wear.logsf, [166, 177, 2000]),
    ("{dist: weibull, shape: 0.5, scale: 1}", lambda t: -(t**0.5), [3.3e5, 4.8e5, 1e9]),
    ("{dist: exponential, mean: 1}", lambda t: -t, [575, 690, 1e5]),
    ("{dist: normal, mean: 50, sd: 2}", stats.norm(50, 2).logsf, [117, 124, 900]),
    ("{dist: lognormal, mu: 0, sigma: 0.1}", stats.lognorm(0.1).logsf, [29, 41, 1e6]),
    (EARLY, far_early, [23_000, 27_600, 1e6]),
    ("{dist: erlang, stages: 20, mean: 20}", log_erlang_survival(20, 1), [660, 778, 1e5]),
    (bathtub, lambda t: far_early(t) + wear.logsf(t), [166, 177, 2000]),
    (
        f"{{dist: mixture, of: [{EARLY}, {WEAR}], weights: [1e-99, 1]}}",
        mixed((1e-99, far_early), (1, wear.logsf)),
        [122.7, 177, 1e6],
    ),
]


@pytest.mark.parametrize(("law", "log_survival", "ages"), TAILS, ids=[row[0] for row in TAILS])
def test_a_conditional_life_stays_right_far_into_the_tail(law, log_survival, ages):
    for age in ages:
        for exposure in (0.01, 1, 30):
            left = life_left(sampler(law), age * HOUR, exposure) / HOUR
            assert log_survival(age) - log_survival(age + left) == pytest.approx(exposure, rel=1e-6)


@pytest.mark.parametrize(("law", "ages"), [(law, ages) for law, _, ages in TAILS])
def test_both_engines_draw_the_same_lives_far_into_the_tail(law, ages):
    for age in ages[1:]:
        drawn = lives(CompiledEngine, law, age, 3)
        assert drawn.tolist() == lives(ProcessEngine, law, age, 3).tolist()
        assert (drawn > 0).all()


VALUES = "{dist: empirical, values: [9, 2, 5, 5]}"
CAPPED = "{dist: first_of, of: [fixed(9), {dist: exponential, mean: 10}]}"
SOMETIMES = "{dist: mixture, of: [fixed(9), {dist: uniform, low: 0, high: 20}], weights: [1, 1]}"


@pytest.mark.parametrize(
    ("law", "age", "atoms"),
    [
        ("fixed(9)", 4, {9: 1}),
        (VALUES, 0, {2: 0.25, 5: 0.5, 9: 0.25}),
        (VALUES, 1, {2: 0.25, 5: 0.5, 9: 0.25}),
        (VALUES, 2, {2: 0, 5: 2 / 3, 9: 1 / 3}),
        (VALUES, 8, {9: 1}),
        (CAPPED, 0, {9: math.exp(-0.9)}),
        (CAPPED, 4, {9: math.exp(-0.5)}),
        (SOMETIMES, 0, {9: 0.5}),
        (SOMETIMES, 5, {9: 0.5 / (0.5 + 0.5 * 0.75)}),
        (SOMETIMES, 9, {9: 0}),
    ],
)
def test_an_atom_is_hit_exactly_and_as_often_as_its_share_of_what_is_left(law, age, atoms):
    drawn = lives(CompiledEngine, law, age, 5000)
    for value, chance in atoms.items():
        assert within_errors(drawn == value - age, chance)


def test_the_logarithm_has_13_digits_even_next_to_1():
    near = np.logspace(-15, -0.1, 50)
    values = np.concatenate([np.logspace(-300, 300, 999), 1 - near, 1 + near, [0.5**0.5, 2**0.5]])
    assert [log(float(x)) for x in values] == pytest.approx(np.log(values), rel=1e-13, abs=0)


def test_the_exponential_has_13_digits_and_never_overflows():
    values = np.linspace(-700, 700, 1999)
    assert [exp(float(x)) for x in values] == pytest.approx(np.exp(values), rel=1e-13, abs=0)
    assert 0 < exp(-1e9) < 1e-300 < 1e300 < exp(1e9) < math.inf


def test_the_normal_quantile_has_all_its_digits():
    chances = [*np.logspace(-299, -1, 150), *np.linspace(0.05, 0.95, 37), 1 - 1e-6, 1 - 2**-53]
    found = [normal_exceeded(float(chance)) for chance in chances]
    assert found == pytest.approx(stats.norm.isf(chances), rel=1e-14, abs=1e-15)


def test_the_normal_hazard_has_its_digits_in_both_tails():
    values = [*np.linspace(-30, 40, 141), 34.999, 35.001, 1e3, 1e6]
    found = [normal_hazard(float(z)) for z in values]
    assert found == pytest.approx(-special.log_ndtr(-np.array(values)), rel=1e-12, abs=0)


@pytest.mark.parametrize("shape", [0.01, 0.5, 2, 37.5, 10_000])
def test_the_gamma_hazard_has_its_digits_in_both_tails(shape):
    law = stats.gamma(shape)
    below, above = np.array([0.5, 0.03]), np.array([0.3, 1e-3, 1e-20, 1e-290])
    values = [*law.ppf(below), *law.isf(above), shape + 1]
    found = [gamma_hazard(shape, math.lgamma(shape), float(x)) for x in values]
    assert found == pytest.approx(-law.logsf(values), rel=1e-9, abs=0)
