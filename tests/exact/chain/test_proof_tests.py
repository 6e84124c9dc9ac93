"""Tests of fixed duration, and curves with many dates."""

import math

import numpy as np
import pytest

import simdep
from simdep.exact.chain import ChainSolver
from tests.support import model_of, plan_of

HOUR = 3_600_000.0
VALVES = """
    horizon: 4 y
    components:
      stroke: {failure_rate: 2e-5, coverage: 0, mttr: 8, inspection: {every: 3 mo, stagger: true}}
      untested: {failure_rate: 3e-6}
      logic: {failure_rate: 1e-7}
    blocks:
      leg: {series: [stroke, untested], count: 2}
      valves: {parallel: [leg]}
      trip: {series: [logic, valves]}
    common_causes: {strokes: {members: [leg.stroke], beta: 0.1}}
    system: trip
"""


def test_a_bypass_of_fixed_length_is_exact():
    model = model_of("""
        horizon: 250
        components:
          a: {mttf: 500, coverage: 0, mttr: 0, inspection: {every: 100, duration: 4, offline: true}}
        system: a
    """)
    up = sum(500 * -math.expm1(-length / 500) for length in (100, 96, 46))
    found = simdep.solve(model, measures=["availability"])["availability"]
    assert found.value == pytest.approx(up / 250, rel=1e-9)


@pytest.mark.parametrize(
    "task",
    [
        "inspection: {every: 50, duration: 10, offline: true, stagger: true}",
        "inspection: {every: 50, first: 0, duration: 30, detects: 0.7}",
        "preventive: {every: 40, clock: calendar, duration: 20, stagger: true, crew: two, cost: 9}",
    ],
)
def test_tasks_of_fixed_duration_agree_with_simulation(task):
    model = model_of(f"""
        horizon: 230
        crews: {{two: {{size: 2, work_cost: 1}}}}
        components:
          a: {{count: 2, mttf: 60, coverage: 0.4, mttr: 9, {task}}}
          b: {{mttf: 900, mttr: 5}}
        blocks: {{pair: {{parallel: [a]}}, all: {{series: [pair, b]}}}}
        common_causes: {{both: {{members: [a], beta: 0.2}}}}
        system: all
    """)
    measures = ["unavailability", "failures", "outages", "unreliability", "cost"]
    simdep.solve(model, measures=measures)  # with no grid
    found = simdep.validate(model, measures=measures, replications=40_000, seed=1, jobs=1)
    assert not found.disagreements
    assert found["unavailability"].verdict == "agree"


def test_a_task_that_waits_for_its_crew_has_no_date_to_end_on():
    model = model_of("""
        horizon: 230
        crews: {one: {size: 1}}
        components: {a: {count: 2, mttf: 60, inspection: {every: 50, duration: 10, crew: one}}}
        blocks: {pair: {parallel: [a]}}
        system: pair
    """)
    with pytest.raises(simdep.NoExactMethod, match="duration of a task"):
        simdep.solve(model, measures=["one:utilisation"])


def test_a_curve_at_many_times_is_that_at_each():
    plan = plan_of(VALVES)
    solver = ChainSolver(plan, nodes=[plan.system])
    times = np.append(np.arange(97) * 365.0, np.geomspace(1e-6, 35_000, 50)) * HOUR
    many = solver.course(plan.system, times)
    few = [solver.course(plan.system, part) for part in np.array_split(times[::4], 2)]
    assert many.down[::4] == pytest.approx(np.concatenate([c.down for c in few]), rel=1e-9, abs=0)


def test_joined_curves_give_what_the_whole_chain_does():
    model, plan = model_of(VALVES), plan_of(VALVES)
    whole = ChainSolver(plan, nodes=[plan.system]).downtimes(
        plan.system, np.array([0, plan.horizon])
    )
    found = simdep.solve(model, measures=["unavailability"])["unavailability"]
    assert found.method.startswith("product of 2")
    assert found.value == pytest.approx(whole[0] / plan.horizon, rel=1e-7)
