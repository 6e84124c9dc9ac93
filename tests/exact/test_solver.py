"""Each method of the solver against a result that is worked out by hand."""

import math

import numpy as np
import pytest
from scipy import integrate, special

from simdep.exact.refusal import NoExactMethod
from simdep.exact.solver import answers, curves
from simdep.plan.measures import parse_measure
from tests.support import plan_of

WEIBULL = "{dist: weibull, shape: 2, scale: 100}"
WEIBULL_MEAN = 50 * math.sqrt(math.pi)
LOGNORMAL = "{dist: lognormal, mean: 10, sd: 20}"


def fixed(value):
    return f"{{dist: fixed, value: {value}}}"


def model(unit, block="series: [u]", *, more="", horizon=150):
    """Make a plan of one component, `u`, under one block."""
    return plan_of(
        f"format: 1\nhorizon: {horizon}\ncomponents: {{u: {{{unit}}}}}\n"
        f"blocks: {{top: {{{block}}}}}\nsystem: top\n{more}"
    )


def found(plan, name, **options):
    return answers(plan, [parse_measure(name, plan)], **options)[name]


def value(plan, name):
    result = found(plan, name)
    if isinstance(result, NoExactMethod):
        raise result
    return parse_measure(name, plan).in_time_unit(result[0].value, plan)


def close(expected):
    return pytest.approx(expected, rel=1e-7, abs=0)


def area(function, end):
    return integrate.quad(function, 0, end, epsabs=0, epsrel=1e-11)[0]


def test_every_method_adds_the_whole_chain_as_a_second_opinion():
    plan = model("count: 2, mttf: 100, mttr: 5", "parallel: [u]")
    first, second = found(plan, "unavailability", every_method=True)
    assert (first.method, second.method) == ("closed form", "Markov chain, 3 states")
    assert first.value == close(second.value)
    assert len(found(plan, "unavailability")) == 1


def test_tiny_unavailability_and_failure_rate_keep_their_digits():
    plan = model("count: 5, mttf: 99999, mttr: 1", "parallel: [u]")
    assert value(plan, "steady_unavailability") == close(1e-25)
    assert value(plan, "steady_failure_rate") == close(5e-25)
    assert value(plan, "mdt") == close(0.2)


def test_age_and_failure_at_the_start_both_shorten_the_life():
    plan = model(f"life: {WEIBULL}, age: 50, failed_at_start: 0.1")
    assert value(plan, "reliability") == close(0.9 * math.exp(0.25 - 4))
    assert value(plan, "mttf") == close(0.9 * WEIBULL_MEAN * special.erfcx(0.5))


def test_a_fixed_life_that_ends_at_the_horizon_has_failed():
    plan = model(f"count: 2, life: {fixed(150)}", "parallel: [u]")
    assert (value(plan, "failures"), value(plan, "downtime")) == (1, 0)
    assert value(plan, "mttf") == close(150)


@pytest.mark.parametrize(
    ("life", "block", "expected"),
    [
        ("{dist: exponential, mean: 1}", "series: [u]", 1 / 3000),
        (
            "{dist: weibull, shape: 0.3, scale: 1}",
            "series: [u]",
            math.gamma(13 / 3) / 3000 ** (10 / 3),
        ),
        ("{dist: uniform, low: 1, high: 2}", "series: [u]", 1 + 1 / 3001),
        ("{dist: uniform, low: 1, high: 2}", "need: 1499, of: [u]", 1 + 1502 / 3001),
    ],
)
def test_the_sudden_failure_of_a_great_many_units_is_not_missed(life, block, expected):
    plan = model(f"count: 3000, life: {life}", block)
    assert value(plan, "mttf") == close(expected)
    assert value(plan, "availability") == close(expected / 150)


def test_a_narrow_peak_in_the_failure_rate_is_not_missed():
    plan = plan_of("""
        format: 1
        horizon: 150
        components:
          u: {count: 5000, life: {dist: uniform, low: 0, high: 140}}
          spare: {failed_at_start: 1, mttf: 1e15, mttr: 1e15}
        blocks: {all: {series: [u]}, top: {parallel: [all, spare]}}
        system: top
    """)
    assert value(plan, "failures") == close(1)


def test_mttf_reaches_the_end_of_a_heavy_tail():
    plan = model("count: 2, life: {dist: lognormal, mu: 0, sigma: 5}", "parallel: [u]")
    assert value(plan, "mttf") == close(2 * math.exp(12.5) * special.ndtr(5 / math.sqrt(2)))


def test_a_node_that_may_never_fail_has_no_finite_mttf_and_one_never_down_no_mdt():
    assert value(model("count: 2, failed_at_start: 0.5", "parallel: [u]"), "mttf") == math.inf
    assert math.isnan(value(model("capacity: 1"), "mdt"))
    assert value(model("mttf: 5"), "mdt") == math.inf


def test_wearing_modes_exclude_each_other():
    modes = f"modes: {{open: {{life: {WEIBULL}}}, shut: {{mttf: 200}}}}"
    plan = model(f"count: 2, {modes}", "fails_if_all: [u.shut]")
    shut = area(lambda t: math.exp(-((t / 100) ** 2) - t / 200) / 200, 150)
    assert value(plan, "unreliability") == close(shut**2)


def test_fails_unless_counts_the_failure_that_is_later_undone():
    plan = plan_of("""
        format: 1
        horizon: 150
        components:
          a: {life: {dist: weibull, shape: 0.7, scale: 100, location: 5}}
          b: {mttf: 100}
        blocks: {b_works: {fails_unless: b}, top: {fails_if_all: [a, b_works]}}
        system: top
    """)
    # With x = ((t − 5) / 100) ** 0.7, the life of a is a unit exponential.
    expected = area(lambda x: math.exp(-x - 0.05 - x ** (1 / 0.7)), 1.45**0.7)
    assert value(plan, "failures") == close(expected)


def test_long_run_comes_from_the_means_with_delay_and_an_ample_crew():
    unit = f"count: 2, life: {WEIBULL}, repair: {LOGNORMAL}, delay: 3, crew: shop, cost: 40"
    plan = model(unit, "parallel: [u]", more="crews: {shop: {size: 2, work_cost: 5, salary: 1}}")
    cycle = WEIBULL_MEAN + 13
    assert value(plan, "steady_unavailability") == close((13 / cycle) ** 2)
    assert value(plan, "mtbf") == close(cycle**2 / 26)
    assert value(plan, "shop:steady_utilisation") == close(10 / cycle)
    assert value(plan, "shop:steady_wait") == 0
    assert value(plan, "steady_cost_rate") == close(2 + 2 * 90 / cycle)


def test_renewal_equation_gives_the_course_of_a_fixed_repair():
    plan = model(f"mttf: 100, repair: {fixed(60)}")
    failures = sum(special.gammainc(n + 1, (150 - 60 * n) / 100) for n in range(3))
    repairs = sum(special.gammainc(n, (150 - 60 * n) / 100) for n in (1, 2))
    assert value(plan, "failures") == close(failures)
    assert value(plan, "point_unavailability") == close(failures - repairs)


def test_repair_cannot_affect_the_first_failure_of_a_series():
    unit = f"count: 4, life: {WEIBULL}, repair: {LOGNORMAL}, crew: shop"
    plan = model(unit, more="crews: {shop: {size: 1}}\nwhen_down: freeze")
    assert value(plan, "mttf") == close(WEIBULL_MEAN / 2)


def test_five_hundred_pairs_need_only_the_chain_of_one():
    text = """
        format: 1
        horizon: 100
        components: {u: {count: 2, mttf: 1000, mttr: 10}}
        blocks:
          pair: {standby: [u], dormancy: cold, count: %d}
          top: {series: [pair]}
        system: top
    """
    one, many = plan_of(text % 1), plan_of(text % 500)
    assert value(many, "reliability") == close(value(one, "reliability") ** 500)
    assert found(many, "mttf")[0].method == "product of 500 independent parts: Markov chain"


@pytest.mark.parametrize(
    ("unit", "block", "expected"),
    [
        ("count: 5, mttf: 100, repair: " + LOGNORMAL, "need: 3, of: [u]", 0.0870308992914),
        (
            "count: 4, mttf: 1 y, repair: {dist: lognormal, mean: 8, sd: 4}",
            "parallel: [u]",
            2.6531776445e-12,
        ),
        ("count: 2, mttf: 100, repair: " + fixed(0), "parallel: [u]", 0),
    ],
)
def test_one_repairer_may_have_any_repair_time(unit, block, expected):
    plan = model(f"{unit}, crew: shop", block, more="crews: {shop: {size: 1}}")
    assert value(plan, "steady_unavailability") == close(expected)


def test_cold_spares_are_convolved_with_their_chance_of_failing_to_start():
    life = "{dist: weibull, shape: 2.5, scale: 1000}"
    block = "standby: [u], dormancy: cold, takeover: {fails: 0.05}"
    plan = model(f"count: 2, life: {life}", block, horizon=1500)
    assert value(plan, "reliability") == close(0.649574922435)
    assert value(plan, "mttf") == close(1950 * math.gamma(1.4))


def test_a_flawless_hot_standby_is_a_parallel_block():
    plan = model(f"count: 2, life: {WEIBULL}", "standby: [u], dormancy: hot")
    assert value(plan, "unreliability") == close(math.expm1(-2.25) ** 2)


def test_a_hot_spare_produces_nothing():
    plan = model(
        "count: 2, mttf: 1e12, capacity: 1", "standby: [u], dormancy: hot", more="demand: 1"
    )
    assert value(plan, "u.2:production") < 1e-9


def test_age_replacement_follows_renewal_reward_and_its_stops_are_no_failures():
    task = "preventive: {every: 50, duration: 2, cost: 1}"
    plan = model(f"life: {WEIBULL}, mttr: 10, cost: 5, {task}")
    lasts, uptime = math.exp(-0.25), WEIBULL_MEAN * math.erf(0.5)
    downtime = 10 * (1 - lasts) + 2 * lasts
    cycle = uptime + downtime
    assert value(plan, "steady_availability") == close(uptime / cycle)
    assert value(plan, "steady_cost_rate") == close((5 - 4 * lasts) / cycle)
    assert value(plan, "steady_failure_rate") == close((1 - lasts) / cycle)
    assert value(plan, "mdt") == close(downtime)
    assert value(plan, "mttf") == close((uptime + 2 * lasts) / (1 - lasts))


@pytest.mark.parametrize(("clock", "ages"), [("age", (60, 60, 50)), ("calendar", (70, 60, 40))])
def test_only_the_age_clock_counts_the_starting_age(clock, ages):
    task = f"preventive: {{every: 60, clock: {clock}}}"
    plan = model(f"life: {WEIBULL}, age: 10, {task}", horizon=160)
    assert value(plan, "reliability") == close(math.exp(0.01 - sum((a / 100) ** 2 for a in ages)))


def test_minimal_repair_fails_at_the_hazard_rate_and_pays_for_an_overhaul_at_the_horizon():
    unit = f"life: {WEIBULL}, repair: {fixed(0)}, restoration: 0, cost: 8"
    assert value(model(unit), "failures") == close(2.25)
    overhauled = f"{unit}, preventive: {{every: 50, clock: calendar, cost: 1}}"
    assert value(model(overhauled), "cost") == close(8 * 0.75 + 3)
    assert value(model(f"count: 2, {overhauled}"), "steady_failure_rate") == close(0.5 / 50)
    discounted = model(unit, more="costs: {discount_rate: 0.01}")
    assert value(discounted, "cost") == close(area(lambda t: 16e-4 * t * math.exp(-t / 100), 150))


def test_production_sums_the_capacities_of_independent_units():
    unit = f"count: 3, life: {WEIBULL}, repair: {LOGNORMAL}, capacity: 40"
    plan = model(unit, "parallel: [u]", more="demand: 100")
    p = WEIBULL_MEAN / (WEIBULL_MEAN + 10)
    expected = p**3 + 0.8 * 3 * p**2 * (1 - p) + 0.4 * 3 * p * (1 - p) ** 2
    assert value(plan, "steady_production") == close(expected)


def test_units_tested_on_the_same_dates_are_not_multiplied_in_the_long_run():
    unit = f"count: 2, mttf: 100, coverage: 0, repair: {fixed(0)}, inspection: {{every: 50}}"
    expected = area(lambda t: math.expm1(-t / 100) ** 2, 50) / 50
    plan = model(unit, "parallel: [u]")
    assert value(plan, "steady_unavailability") == close(expected)
    assert value(plan, "unavailability") == close(expected)


@pytest.mark.parametrize(
    ("unit", "more", "words"),
    [
        (f"life: {fixed(9)}, repair: {fixed(1)}", "", 'fixed times of "u" keep units in step'),
        (f"life: {WEIBULL}, mttr: 1, crew: shop", "crews: {shop: {size: 1}}", 'the crew "shop"'),
        (f"life: {WEIBULL}, mttr: 1", "when_down: freeze", "when_down: freeze"),
        (f"life: {WEIBULL}, mttr: 1, restoration: 0.5", "", 'imperfect repair of "u"'),
        (f"life: {WEIBULL}, mttr: 1, coverage: 0.9", "", 'hidden failures of "u"'),
        (f"life: {WEIBULL}, mttr: 1, stock: s", "stocks: {s: {initial: 1}}", 'the stock "s"'),
    ],
)
def test_a_refusal_names_what_prevents_each_method(unit, more, words):
    refusal = found(model(f"count: 2, {unit}", "parallel: [u]", more=more), "steady_availability")
    assert isinstance(refusal, NoExactMethod)
    assert words in str(refusal)
    assert "Markov chain" in str(refusal)


def test_minimal_repair_beyond_the_longest_life_is_refused():
    unit = f"life: {{dist: uniform, low: 0, high: 100}}, repair: {fixed(0)}, restoration: 0"
    with pytest.raises(NoExactMethod, match="longest possible life"):
        value(model(f"count: 2, {unit}"), "failures")


def test_curves_end_at_the_point_measures_and_leave_out_what_has_no_method():
    plan = model("count: 2, mttf: 100, mttr: 5", "parallel: [u]")
    down, failed = curves(plan, plan.system, np.linspace(0, plan.horizon, 4))
    assert down[[0, -1]] == close([0, value(plan, "point_unavailability")])
    assert failed[[0, -1]] == close([0, value(plan, "unreliability")])
    wearing = model(f"count: 2, life: {WEIBULL}, mttr: 5", "parallel: [u]")
    down, failed = curves(wearing, wearing.system, [0, wearing.horizon])
    assert down[-1] == close(value(wearing, "point_unavailability"))
    assert failed is None
