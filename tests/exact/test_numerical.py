"""The numerical solver against truths that are derived apart from it."""

import math

import pytest
from scipy import integrate, stats

import simdep
from analytic.ages import Refinement
from simdep.exact.approximation import approximations
from simdep.plan.measures import parse_measure
from tests.support import model_of, plan_of

WEIBULL = "{dist: weibull, shape: 2, scale: 1000}"


def pumps(pump, block="parallel: [pump]", top="horizon: 2500"):
    return f"""
        format: 1
        {top}
        crews: {{shop: {{size: 1}}}}
        components: {{pump: {{{pump}}}}}
        blocks: {{pumps: {{{block}}}}}
        system: pumps
        """


def numerical(text, name, seconds=3.0):
    """Give a value and its error in hours, or the reason for none."""
    plan = plan_of(text)
    ((measure, found),) = approximations(plan, [parse_measure(name, plan)], seconds)
    if isinstance(found, simdep.NoExactMethod):
        return str(found)
    assert "grid of ages" in found.method
    return measure.in_time_unit(found.value, plan), measure.in_time_unit(found.error, plan)


def assert_holds(found, truth, precision=2e-3):
    value, error = found
    assert abs(value - truth) <= error <= precision * truth


def test_a_worn_cold_pair_has_the_values_of_the_renewal_argument():
    pump = f"count: 2, life: {WEIBULL}, repair: {{dist: fixed, value: 150}}, crew: shop"
    model = model_of(pumps(pump, "standby: [pump], dormancy: cold"))
    life = stats.weibull_min(2, scale=1000)
    stopped = integrate.quad(life.cdf, 0, 150)[0]
    truths = {
        "mttf": life.mean() * (1 + 1 / life.cdf(150)),
        "steady_unavailability": stopped / (life.mean() + stopped),
    }
    with pytest.raises(simdep.NoExactMethod):
        simdep.solve(model, measures=truths)
    for name, row in simdep.solve(model, measures=truths, approximate=True).items():
        assert row.method.startswith("numerical")
        assert_holds((row.value, row.error), truths[name])


def test_an_exact_value_has_no_error():
    model = model_of(pumps("mttf: 100, mttr: 10"))
    assert simdep.solve(model, measures=["mtbf"], approximate=True)["mtbf"].error == 0


@pytest.mark.parametrize(
    ("more", "block", "name"),
    [
        ("count: 3", "need: 2, of: [pump]", "steady_unavailability"),
        ("count: 2", "parallel: [pump], load: {1: 2}", "unreliability"),
        ("count: 3", "standby: [pump], dormancy: 0.4, takeover: {fails: 0.1}", "mttf"),
        ("count: 2, coverage: 0.2, inspection: {every: 400}", "parallel: [pump]", "downtime"),
        ("count: 2, coverage: 0.2, inspection: {every: 400}", "parallel: [pump]", "mttf"),
        ("count: 2, preventive: {every: 600, clock: calendar}", "parallel: [pump]", "mtbf"),
        ("count: 2", "parallel: [pump]", "shop:wait"),
        ("count: 2", "parallel: [pump]", "mttf"),
    ],
)
def test_nearly_erlang_times_give_the_values_of_the_chain(more, block, name):
    def text(shape):
        life = f"life: {{dist: gamma, shape: {shape}, scale: 300}}"
        return pumps(f"{life}, mttr: 60, crew: shop, {more}", block)

    truth = simdep.solve(model_of(text(3)), measures=[name])[name].value
    assert_holds(numerical(text(3.000000001), name), truth, 0.01)


def test_modes_with_their_own_ages_give_the_value_of_the_chain():
    def text(shape):
        mode = f"{{life: {{dist: gamma, shape: {shape}, scale: 300}}}}"
        return pumps(f"renews: mode, mttr: 60, modes: {{seal: {mode}, shaft: {mode}}}")

    truth = simdep.solve(model_of(text(3)), measures=["failures"])["failures"].value
    assert_holds(numerical(text(3.000000001), "failures"), truth)


def test_minimal_repair_from_an_age_fails_at_the_hazard_rate():
    # With a crew that is shared, so that no closed form applies.
    pump = f"count: 2, life: {WEIBULL}, mttr: 0, restoration: 0, age: 500, crew: shop"
    assert_holds(numerical(pumps(pump), "pump.1:failures"), 3**2 - 0.5**2, 0.01)


@pytest.mark.parametrize(("kijima", "ages"), [(1, (0, 400, 800)), (2, (0, 400, 600))])
def test_imperfect_overhauls_leave_the_ages_of_their_kijima_type(kijima, ages):
    task = "{every: 800, clock: calendar, restoration: 0.5}"
    pump = f"life: {{dist: weibull, shape: 2, scale: 3000}}, kijima: {kijima}, preventive: {task}"
    hazard = sum((age + 800) ** 2 - age**2 for age in ages) / 3000**2
    found = numerical(pumps(pump, top="horizon: 2400"), "unreliability")
    assert_holds(found, -math.expm1(-hazard), 0.01)


def test_fixed_times_that_start_together_end_together():
    life = "{dist: uniform, low: 200, high: 300}"
    text = pumps(f"count: 2, life: {life}, mttr: 5, preventive: {{every: 100, duration: 2}}")
    assert_holds(numerical(text, "steady_unavailability"), 2 / 102)


def test_a_replacement_at_the_horizon_is_not_half_counted():
    pump = f"count: 2, life: {WEIBULL}, mttr: 5, crew: shop, preventive: {{every: 250, cost: 1}}"
    found = numerical(pumps(pump, top="horizon: 500"), "cost", seconds=0.5)
    assert isinstance(found, str)


@pytest.mark.parametrize(
    ("pump", "name", "reason"),
    [
        ("count: 12", "steady_availability", "ages running at once"),
        ("count: 2, restoration: 0", "mtbf", "no long run"),
        ("count: 2, preventive: {every: 900, opportunity: 300}", "mtbf", "opportunistic"),
        ("count: 2, preventive: {every: 500}", "point_availability", "near the horizon"),
        ("count: 2, preventive: {every: 800}, inspection: {every: 400}", "failures", "a date"),
    ],
)
def test_it_declines_and_says_why(pump, name, reason):
    assert reason in numerical(pumps(f"life: {WEIBULL}, mttr: 50, crew: shop, {pump}"), name)


@pytest.mark.parametrize("power", [1, 2, 4])
def test_the_bound_holds_for_errors_that_fall_as_a_power(power):
    refinement = Refinement()
    for nodes in (3, 4, 5, 6, 8):
        refinement.add(nodes, 1 + nodes**-power)
        assert refinement.error() >= nodes**-power


REPLACED = f"life: {WEIBULL}, cost: 5, preventive: {{every: 400, cost: 1, duration: OUTAGE}}"


def test_age_replacement_is_exact_within_its_first_cycle():
    text = pumps(f"{REPLACED.replace('OUTAGE', '8')}, repair: {{dist: fixed, value: 500}}")
    found = simdep.solve(over(text, 404), measures=["downtime", "cost", "reliability"])
    life = stats.weibull_min(2, scale=1000)
    down = integrate.quad(life.cdf, 0, 400)[0] + 4
    truths = [down, 5 * life.cdf(400) + life.sf(400), life.sf(400)]
    assert [row.value for row in found.values()] == pytest.approx(truths, rel=1e-6)


@pytest.mark.parametrize(("outage", "repair"), [(0, 0), (20, 60)])
def test_age_replacement_over_a_horizon_settles_to_its_long_run(outage, repair):
    pump = REPLACED.replace("OUTAGE", str(outage)).replace("400", "1200")
    text = pumps(f"{pump}, repair: {{dist: fixed, value: {repair}}}")
    early, late = (
        simdep.solve(over(text, hours), measures=["cost", "steady_cost_rate"])
        for hours in (14_400, 15_600)
    )
    growth = (late["cost"].value - early["cost"].value) / 1200
    assert growth == pytest.approx(late["steady_cost_rate"].value, rel=1e-5)


def over(text, hours):
    return model_of(text).with_settings(horizon=hours)


def test_a_fixed_life_that_ends_at_the_horizon_is_not_read_from_a_blurred_curve():
    text = """
        format: 1
        horizon: 210
        components:
          timer: {life: {dist: fixed, value: 100}, repair: {dist: fixed, value: 10}}
          valve: {mttf: 1000, mttr: 10}
        blocks: {line: {series: [timer, valve]}}
        system: line
        """
    assert "near the horizon" in numerical(text, "point_availability")
