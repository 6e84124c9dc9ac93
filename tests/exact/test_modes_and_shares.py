"""Modes that age apart, what an imposed failure breaks, tasks that meet, and shared capacity."""

import math

import pytest
from scipy.integrate import quad

import simdep
from simdep.exact.chain.scope import Scope, Subjects
from simdep.exact.chain.symmetry import find_twins
from tests.exact.chain.support import Written, near, plan_with, refusal, value
from tests.support import model_of

SENSORS = """
horizon: 10 y
components:
  sensor:
    count: 2
    mttr: 8 h
    modes:
      detected: {failure_rate: 9e-6/h}
      undetected: {failure_rate: 1e-6/h, coverage: 0, inspection: {every: 1 y}}
common_causes: {tap: {members: [sensor], beta: 10%}}
blocks: {vote: {parallel: [sensor]}}
system: vote
"""
TRAINS = """
components:
  compressor: {mttf: 10 y, mttr: 2000 h}
  panel: {mttf: 1000 h, mttr: 4 h}
blocks:
  train: {series: [compressor, panel], count: 2}
  station: {standby: [train], dormancy: cold, takeover: {fails: 0.03, strikes: panel}}
system: station
"""
HEADER = """
demand: 200
components:
  pump: {mttf: 2000 h, mttr: 20 h, capacity: 100}
  header: {mttf: 5 y, mttr: 2 h, capacity: 120}
blocks:
  train: {series: [pump, header], count: 2, shares: [header]}
  station: {parallel: [train]}
system: station
"""
GREASED = """
horizon: 10 y
components:
  valve:
    failure_rate: 2e-5/h
    coverage: 0
    mttr: 8 h
    inspection: {every: 1 y}
    preventive: {clock: calendar, every: 1 mo, restoration: 0, offline: false, reveals: false}
system: valve
"""


def alone(keys, more=""):
    return f"horizon: 100\ncomponents: {{unit: {{{keys}}}}}\nsystem: unit\n{more}"


def solved(text, name):
    return simdep.solve(model_of("format: 1\n" + text), measures=[name])[name]


@pytest.mark.parametrize(
    ("text", "name", "expected"),
    [
        (SENSORS, "unavailability", 0.000462902402212),
        (TRAINS, "steady_unavailability", 0.000410122537896),
        (
            TRAINS.replace("compressor, panel", "panel, compressor"),
            "steady_unavailability",
            0.000410122537896,
        ),
        (HEADER, "steady_production", 0.597953286335),
        (GREASED, "unavailability", 0.0828114730388),
    ],
    ids=["beta", "failed start", "failed start, reordered", "header", "greasing"],
)
def test_values_derived_apart_from_the_solver(text, name, expected):
    assert solved(text, name).value == pytest.approx(expected, rel=1e-6)
    assert value(text, name) == pytest.approx(expected, rel=1e-6)


def test_each_shock_of_a_beta_factor_is_a_cut_set_with_its_own_modes_downtime():
    events = simdep.importance(model_of("format: 1" + SENSORS)).events
    chances = {row.event: row.probability for row in events}
    assert chances["tap.undetected"] == pytest.approx(1e-7 * (4380 + 8), rel=2e-3)
    assert chances["tap.detected"] == pytest.approx(9e-7 * 8, rel=2e-3)


def test_many_trains_on_one_header_need_no_chain():
    text = HEADER.replace("count: 2", "count: 40").replace("mttr: 20 h", "mttr: 38000 h")
    none, one = 0.95**40, 40 * 0.05 * 0.95**39
    flow = 43800 / 43802 * (100 * one + 120 * (1 - none - one))
    found = solved(text, "steady_production")
    assert found.value == near(flow / 200)
    assert found.method.startswith("flow distribution")


WORN = "{life: {dist: erlang, stages: 2, mean: 20}, mttr: 4}"
APART = f"renews: mode, modes: {{trip: {{mttf: 5, mttr: 1}}, gears: {WORN}}}"


def test_a_trip_leaves_the_gears_as_worn_as_they_were():
    chain = Written(
        {
            "new": {"worn": 0.1, "new, tripped": 0.2},
            "worn": {"broken": 0.1, "worn, tripped": 0.2},
            "new, tripped": {"new": 1},
            "worn, tripped": {"worn": 1},
            "broken": {"new": 0.25},
        }
    )
    assert value(alone(APART), "point_availability") == near(chain.at(100, "new", "worn"))
    found = solved(alone(APART), "unit.gears:steady_unavailability")
    assert found.value == near(chain.steady("broken"))
    assert found.method == "renewal reward, mode by mode"


@pytest.mark.parametrize("name", ["failures", "unit.gears:failures", "cost"])
def test_instant_repairs_count_each_modes_renewals(name):
    keys = APART.replace("mttr: 1", "mttr: 0, cost: 1").replace("mttr: 4", "mttr: 0, cost: 1")
    renewals = 100 / 20 - (1 - math.exp(-20)) / 4
    found = solved(alone(keys), name)
    assert found.value == pytest.approx(renewals + 20 * ("gears" not in name), rel=1e-6)
    assert found.method == "renewal equation, mode by mode"


def test_a_mode_that_is_replaced_by_age_stands_still_while_the_other_is_repaired():
    keys = """renews: mode, preventive: {every: 8, duration: 2, modes: seal}, modes: {
        seal: {life: {dist: weibull, shape: 3, scale: 10}, mttr: 5},
        shaft: {life: {dist: uniform, low: 10, high: 50}, mttr: 9}}"""
    lasts = math.exp(-(0.8**3))
    uptime = quad(lambda age: math.exp(-((age / 10) ** 3)), 0, 8)[0]
    up = 1 / (1 + 9 / 30 + (5 * (1 - lasts) + 2 * lasts) / uptime)
    assert solved(alone(keys), "steady_availability").value == near(up)
    rate = up * (1 / 30 + (1 - lasts) / uptime)
    assert solved(alone(keys), "steady_failure_rate").value == near(rate)


def test_work_on_one_mode_does_not_put_off_the_other():
    task = "preventive: {clock: calendar, every: 7, modes: trip}"
    expected = solved(alone(APART), "mttf").value
    assert solved(alone(f"{APART}, {task}"), "mttf").value == pytest.approx(expected, rel=1e-8)


def test_the_age_of_the_oldest_mode_is_declined_by_name():
    task = "preventive: {every: {dist: exponential, mean: 9}}"
    assert '"renews: mode"' in refusal(alone(f"{APART}, {task}"), "availability")


@pytest.mark.parametrize("ask", [value, lambda *args: solved(*args).value])
def test_a_unit_starts_failed_in_the_stated_mode(ask):
    text = alone("modes: {opens: {}, sticks: {failed_at_start: 0.25}}")
    assert ask(text, "unit.sticks:unavailability") == near(0.25)
    assert ask(text, "unit.opens:unavailability") == 0


@pytest.mark.parametrize(
    ("causes", "twins"),
    [("members: [a.trip, b.trip]", 1), ("members: [a.trip, b.gears]", 0)],
)
def test_units_that_a_shock_fails_in_unlike_modes_are_not_lumped(causes, twins):
    plan = plan_with(f"""
    components: {{a: {{{APART}}}, b: {{{APART}}}}}
    common_causes: {{flood: {{{causes}, life: {{dist: exponential, mean: 9}}}}}}
    blocks: {{pair: {{parallel: [a, b]}}}}
    system: pair
    """)
    assert len(find_twins(Scope(plan, Subjects((plan.system,))), ())) == twins


def test_greasing_is_paid_for_beside_an_inspection_on_its_date():
    greasing = "{clock: calendar, every: 10, restoration: 0, reveals: false, cost: 3}"
    text = alone(f"preventive: {greasing}, inspection: {{every: 20, cost: 100}}")
    assert value(text, "cost") == near(10 * 3 + 5 * 100)
