"""Inspections, preventive work and shifts, on fixed dates and at random."""

from math import exp, inf

import numpy as np
import pytest

from simdep.exact.chain import ChainSolver
from simdep.exact.refusal import NoExactMethod
from tests.exact.chain.support import HOUR, Written, near, plan_with, value

INSTANT = "repair: {dist: fixed, value: 0}"
AN_HOUR = "{dist: exponential, mean: 1 h}"


def inspected(task, unit="", horizon=12, top="series: [u]"):
    return f"""
    horizon: {horizon} h
    components:
      u: {{failure_rate: 0.1, coverage: 0, {INSTANT}, inspection: {task}, {unit}}}
    blocks: {{top: {{{top}}}}}
    system: top
    """


def uptime(time):
    return (1 - exp(-0.1 * time)) / 0.1


@pytest.mark.parametrize("horizon", [4, 12, 4e6])
def test_a_proof_test_renews_a_unit_on_its_dates(horizon):
    model = inspected("{every: 4 h}", horizon=horizon)
    assert value(model, "availability") == near(uptime(4) / 4)
    assert value(model, "steady_failure_rate") == near((1 - exp(-0.4)) / 4)


def test_a_task_exactly_at_the_horizon_counts():
    model = inspected("{every: 6 min, cost: 1}", horizon=0.3)
    assert value(model, "point_unavailability") == 0
    assert value(model, "cost") == near(3)


@pytest.mark.parametrize(("first", "gaps"), [(0, [4, 4, 4]), (1, [1, 4, 4, 3]), (9, [9, 3])])
def test_the_first_date_can_be_set(first, gaps):
    model = inspected(f"{{every: 4 h, first: {first} h}}")
    assert value(model, "availability") == near(sum(map(uptime, gaps)) / 12)


def test_staggered_tests_alternate():
    model = inspected("{every: 4 h, stagger: true}", "count: 2", top="parallel: [u]")
    up = uptime(2) * (1 + exp(-0.2)) - exp(-0.2) * uptime(4) / 2
    assert value(model, "steady_availability") == near(up / 2)


def test_an_inspection_can_miss():
    found = 0.5 / (1 - 0.5 * exp(-0.4))  # the chance of being up just after one
    model = inspected("{every: 4 h, detects: 0.5}")
    assert value(model, "steady_availability") == near(found * uptime(4) / 4)


def test_the_mttf_runs_through_the_periods():
    model = inspected("{every: 4 h}", "count: 2", top="parallel: [u]")
    alive = 2 * uptime(4) - uptime(8) / 2
    assert value(model, "mttf") == near(alive / (1 - exp(-0.4)) ** 2)


def test_the_mttf_in_phases_is_infinite_where_failure_is_not_certain():
    model = inspected("{every: 4 h}", top="parallel: [u, v]").replace(
        "components:", "components:\n      v: {failed_at_start: 0.5}"
    )
    assert value(model, "mttf") == inf


@pytest.mark.parametrize("periods", [3, 300])
def test_costs_on_dates_are_discounted(periods):
    model = inspected("{every: 4 h, cost: 1}", horizon=4 * periods + 1)
    expected = sum(exp(-0.04 * k) for k in range(1, periods + 1))
    assert value(model + "costs: {discount_rate: 0.01}", "cost") == near(expected)


def test_an_inspection_follows_one_that_does_not_look_for_its_mode():
    model = f"""
    components:
      u:
        coverage: 0
        {INSTANT}
        modes:
          x: {{failure_rate: 0.04, inspection: {{every: 4 h}}}}
          y: {{failure_rate: 0.06, inspection: {{every: 4 h}}}}
    system: u
    """
    assert value(model, "steady_availability") == near(uptime(4) / 4)


def test_of_tasks_that_fall_due_together_only_the_first_is_done():
    model = inspected(
        "{every: 2 h, cost: 1}", "preventive: {every: 4 h, clock: calendar, cost: 10}"
    )
    assert value(model, "cost") == near(33)


def test_planned_work_is_an_outage_but_no_failure():
    model = f"""
    components:
      u: {{failure_rate: 0.1, mttr: 2, preventive: {{every: {AN_HOUR}, duration: {AN_HOUR}}}}}
    system: u
    """
    chain = Written({"up": {"failed": 0.1, "work": 1}, "failed": {"up": 0.5}, "work": {"up": 1}})
    assert value(model, "mtbf") == near(1 / chain.steady(up=0.1))
    assert value(model, "mdt") == near(chain.steady("failed", "work") / chain.steady(up=1.1))
    assert value(model, "mttf") == near(20)


def test_a_known_failure_drops_a_task_in_hand():
    model = f"""
    crews: {{shop: {{size: 1}}}}
    components:
      u:
        failure_rate: 3
        mttr: 2
        inspection: {{every: {AN_HOUR}, duration: {AN_HOUR}, crew: shop}}
    system: u
    """
    chain = Written(
        {"up": {"failed": 3, "look": 1}, "look": {"failed": 3, "up": 1}, "failed": {"up": 0.5}}
    )
    assert value(model, "shop:steady_utilisation") == near(chain.steady("look"))


def test_imperfect_preventive_work_makes_a_hidden_failure_known():
    model = f"""
    components:
      u:
        failure_rate: 0.1
        coverage: 0
        mttr: 2
        preventive: {{every: {AN_HOUR}, clock: calendar, restoration: RESTORATION}}
    system: u
    """
    assert value(model.replace("RESTORATION", "1"), "mdt") == near(1)
    assert value(model.replace("RESTORATION", "0.5"), "mdt") == near(3)


def test_deferred_work_waits_for_the_other_member():
    model = f"""
    components:
      a: {{preventive: {{every: {AN_HOUR}, duration: {{dist: exponential, rate: 4}}, defer: true}}}}
      b: {{failure_rate: 2, mttr: 0.2}}
    blocks: {{top: {{parallel: [a, b]}}}}
    system: top
    """
    chain = Written(
        {
            "up": {"a": 1, "b": 2},
            "a": {"up": 4, "ab": 2},
            "b": {"up": 5, "held": 1},
            "held": {"a": 5},
            "ab": {"b": 4, "a": 5},
        }
    )
    assert value(model, "steady_unavailability") == near(chain.steady("ab"))


@pytest.mark.parametrize(("at_end", "worked"), [("pause", 8 + 2), ("finish", 26)])
def test_work_in_hand_at_the_end_of_a_shift(at_end, worked):
    model = f"""
    horizon: 34 h
    crews:
      days: {{size: 1, shift: {{from: "08:00", to: "16:00", days: [mon, tue], at_end: {at_end}}}}}
    components: {{u: {{failed_at_start: 1, mttr: 10, crew: days}}}}
    system: u
    """
    assert value(model, "point_unavailability") == near(exp(-worked / 10))
    assert value(model, "days:utilisation") == near(uptime(worked) / 34)
    assert value(model, "days:wait") == near(8)


def test_the_course_jumps_at_a_date_and_has_no_rate_for_that():
    plan = plan_with(inspected("{every: 4 h}"))
    solver = ChainSolver(plan, nodes=[plan.system])
    times = np.array([4001, 3, 4, 0]) * HOUR
    course = solver.course(plan.system, times)
    up = np.exp(-0.1 * np.array([1, 3, 0, 0]))
    assert course.up == near(up)
    assert course.failure_rate * HOUR == near(0.1 * up)
    with pytest.raises(NoExactMethod, match="come up on a fixed date"):
        _ = course.repair_rate
    assert solver.survival(plan.system, times)[0] == near(np.exp(-0.1 * times / HOUR))


def test_online_work_that_was_interrupted_is_deferred_again():
    model = f"""
    horizon: 2 h
    crews: {{shop: {{size: 1, preempt: true}}}}
    components:
      a:
        preventive:
          {{every: 9 h, first: 0, clock: calendar, duration: {AN_HOUR}, offline: false,
            defer: true, crew: shop}}
      b: {{}}
      c: {{mttr: 0, crew: shop, priority: 1}}
    common_causes: {{flood: {{members: [b, c], life: {{dist: fixed, value: 1 h}}}}}}
    blocks: {{top: {{parallel: [a, b]}}}}
    system: top
    """
    assert value(model, "shop:utilisation") == near((1 - exp(-1)) / 2)
