"""The quantities, parts counts and protection formulas."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import quad

from analytic import parts, protection, quantities, systems
from analytic.chance import Chance
from analytic.markov import ContinuousChain, Cycle, Phase

BATHTUB = quantities.Bathtub(
    early_scale=1e7, early_shape=0.5, random_rate=1e-6, wear_scale=1e5, wear_shape=4
)
RELAY = {"failure_rate": 1e-7, "dangerous_share": 0.5, "coverage": 0.9, "mttr": 8}
CHANNEL = {"dangerous_rate": 1e-7, "coverage": 0.6, "mttr": 8, "test_interval": 8760}


def simplex(time):
    return quantities.reliability(failure_rate=1e-3, time=time)


def test_a_constant_rate_is_its_own_hazard():
    times = [0, 500, 9000]
    density = quantities.density(failure_rate=1e-3, time=times)
    assert_allclose(quantities.hazard(density=density, reliability=simplex(times).working), 1e-3)
    assert_allclose(simplex([1e-20, 1000]).failed, [1e-23, 1 - 1 / math.e], 1e-14)


def test_the_bathtub_falls_then_rises():
    early, middle, late = BATHTUB.hazard(time=[10, 1e4, 1e5])
    assert BATHTUB.hazard(time=0) == np.inf
    assert early > middle < late


def test_the_density_of_the_bathtub_adds_up_to_its_unreliability():
    area, _ = quad(lambda time: BATHTUB.density(time=time), 0, 8e4)
    assert_allclose(area, BATHTUB.reliability(time=8e4).failed, 1e-8)


@pytest.mark.parametrize("scale", [1e-9, 1, 1e15])
@pytest.mark.parametrize("shape", [0.2, 1, 12])
def test_mttf_is_the_area_under_the_reliability_in_any_unit(scale, shape):
    area = quantities.mttf(reliability=lambda time: math.exp(-((time / scale) ** shape)))
    assert_allclose(area, scale * math.gamma(1 + 1 / shape), 1e-9)


@pytest.mark.parametrize(
    ("curve", "area"),
    [
        (lambda time: float(time < 7), 7),
        (lambda time: (1 + time) ** -2, 1),
        (lambda time: (1 - 1e-8) * math.exp(-time) + 1e-8 * math.exp(-time / 1e9), 11 - 1e-8),
        (lambda time: 0.0, 0),
        (lambda time: 1 / (1 + time), np.inf),
        (lambda time: 0.1 + 0.9 * math.exp(-time), np.inf),
    ],
)
def test_mttf_follows_steps_and_long_tails(curve, area):
    assert_allclose(quantities.mttf(reliability=curve), area, 1e-8)


def test_mission_time_ends_where_the_reliability_falls_to_the_requirement():
    for required in (1e-30, 0.8, 1 - 1e-12):
        time = quantities.mission_time(reliability=simplex, required=required)
        assert_allclose(time, -1000 * math.log(required), 1e-12)
    assert quantities.mission_time(reliability=lambda time: 0.9, required=0.95) == 0
    assert quantities.mission_time(reliability=lambda time: 0.9, required=0.85) == np.inf


def test_tmr_lengthens_a_mission_at_0_8_by_1_5168():
    factor = quantities.mission_time_improvement(
        before=simplex, after=lambda time: systems.tmr(unit=simplex(time)), required=0.8
    )
    assert round(factor, 4) == 1.5168


def test_a_duplex_improves_on_one_unit_by_100_5():
    duplex = systems.one_of_two(unit=simplex(10))
    assert round(quantities.improvement_factor(before=simplex(10), after=duplex), 1) == 100.5


def test_availability_is_mttf_over_mtbf():
    chance = quantities.availability(mttf=999, mttr=1)
    assert chance.working == 999 / quantities.mtbf(mttf=999, mttr=1)
    assert_allclose(quantities.downtime_per_year(availability=chance), 8.76)


def test_the_availability_class_counts_whole_nines():
    given = [0.5, 0.9, 0.9989, 0.999, 0.99995, 0.999999999, 1]
    assert list(quantities.availability_class(availability=given)) == [0, 1, 2, 3, 4, 9, np.inf]
    assert quantities.availability_class(availability=Chance.of_failure(probability=1e-25)) == 25


def test_half_the_repairs_are_done_by_the_median():
    assert_allclose(quantities.maintainability(mttr=8, time=8 * math.log(2)), 0.5)


def test_a_fit_is_one_failure_in_a_thousand_million_hours():
    assert_allclose([quantities.to_fit(per_hour=2e-7), quantities.from_fit(fit=200)], [200, 2e-7])


def test_the_controller_has_1019_fit_and_its_processor_is_weakest():
    lines = [
        ("RAM", 2, 1),
        ("processor", 1, 500),
        ("flash", 1, 12),
        ("dry capacitor", 50, 0.5),
        ("electrolytic", 5, 10),
        ("resistor", 200, 0.1),
        ("solder", 1000, 0.01),
        ("battery", 1, 400),
    ]
    total = parts.parts_count(parts=[parts.Part(name=n, count=c, fit=f) for n, c, f in lines])
    assert (total.fit, round(total.mttf_hours / 8760, 2)) == (1019, 112.03)
    assert (total.weakest, total.shares["battery"]) == ("processor", 400 / 1019)


def test_handbook_factors_multiply_the_base_rates():
    factors = {"environment": 3, "quality": 5, "temperature": 7}
    assert parts.discrete_part_rate(base_rate=2, application=11, **factors) == 2310
    rate = parts.circuit_rate(die_rate=2, package_rate=13, voltage=11, learning=17, **factors)
    assert rate == 5 * 17 * (2 * 7 * 11 + 13 * 3)


def test_heat_speeds_failures_by_the_arrhenius_law():
    factors = parts.arrhenius(activation_ev=0.7, kelvin=[328.15, 398.15], reference_kelvin=328.15)
    assert_allclose(factors, [1, 77.65], 1e-4)


def test_the_relay_figure_belongs_to_a_six_month_test():
    half_year, quarter = protection.relay_pfd(**RELAY, test_interval=[4380, 2190])
    assert (f"{half_year:.3e}", f"{quarter:.1e}") == ("1.131e-05", "5.8e-06")


@pytest.mark.parametrize("architecture", ["1oo1", "1oo2", "2oo2", "1oo3", "2oo3"])
def test_the_iec_equations_agree_with_a_proof_tested_chain_while_failures_are_rare(architecture):
    need, count = int(architecture[0]), int(architecture[-1])
    steps = [(down, down + 1, (count - down) * 1e-8) for down in range(count)]
    test = {(down, 0): 1 for down in range(count + 1)}
    cycle = Cycle([Phase(ContinuousChain.from_transitions(steps), duration=8760, jump=test)])
    exact = cycle.long_run(start=0).occupancy[0, count - need + 1 :].sum() / 8760
    pfd = protection.iec_61508_pfd(
        architecture=architecture, dangerous_rate=1e-8, coverage=0, mttr=0, test_interval=8760
    )
    assert exact < pfd < exact * (1 + count * 1e-8 * 8760)


def test_the_iec_equation_for_1oo2_adds_common_causes_and_repair_times():
    pfd = protection.iec_61508_pfd(
        architecture="1oo2", **CHANNEL, beta=0.1, beta_detected=0.05, mrt=24
    )
    one, both = 0.4 * (4380 + 24) + 0.6 * 8, 0.4 * (2920 + 24) + 0.6 * 8
    independent = 2 * (0.9 * 4e-8 + 0.95 * 6e-8) ** 2 * one * both
    assert_allclose(pfd, independent + 0.1 * 4e-8 * (4380 + 24) + 0.05 * 6e-8 * 8, 1e-13)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: simplex([1, -2]), "time must be finite and zero or more, not -2"),
        (lambda: simplex(np.nan), "time must be"),
        (lambda: simplex("1 y"), "time must be"),
        (lambda: quantities.availability(mttf=0, mttr=1), "mttf must be"),
        (lambda: quantities.hazard(density=0, reliability=0), "survivors"),
        (lambda: quantities.improvement_factor(before=1, after=1), "Chance"),
        (lambda: quantities.mission_time(reliability=simplex, required=[0.9]), "one number"),
        (lambda: quantities.mttf(reliability=lambda time: 2), "between 0 and 1"),
        (lambda: Chance(working=0.9, failed=0.2), "sum to 1"),
        (lambda: parts.Part(name="screw", fit=1, count=1.5), "whole number"),
        (lambda: parts.parts_count(parts=[]), "at least one"),
        (lambda: parts.arrhenius(activation_ev=0.7, kelvin=-40), "kelvin must be"),
        (lambda: protection.iec_61508_pfd(architecture="3oo4", **CHANNEL), "one of 1oo1"),
        (lambda: protection.iec_61508_pfd(architecture="2oo2", beta=0.1, **CHANNEL), "no common"),
        (lambda: protection.iec_61508_pfd(architecture="1oo1", mrt=-1, **CHANNEL), "mrt must be"),
    ],
)
def test_bad_input_is_refused_with_its_reason(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()
