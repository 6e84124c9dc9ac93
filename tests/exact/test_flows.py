"""Exact values with a stepwise demand, a buffer, a restart or a block that freezes."""

import math

import numpy as np
import pytest

import simdep
from analytic.fluid import FluidQueue
from simdep.exact.solver import answers
from simdep.plan.measures import parse_measure
from tests.support import model_of, plan_of

SHORTFALLS = ["production", "lost_volume", "shortfall_time", "shortfalls", "cost"]
STEADY = ["steady_production", "steady_shortfall", "steady_cost_rate"]
STORED = [
    "steady_unavailability",
    "steady_failure_rate",
    "mttf",
    "tank:steady_empty",
    "tank:steady_full",
]


def station(demand, unit="mttf: 150, mttr: 20", more=""):
    return f"""
        horizon: 100
        demand: {demand}
        costs: {{lost_volume: 3, lost_production: 7, discount_rate: 0.01}}
        components: {{set: {{count: 3, capacity: 50, cost: 9, {unit}}}}}
        blocks: {{station: {{parallel: [set]}}}}
        system: station
        {more}
    """


def solved(text, *names):
    solution = simdep.solve(model_of(text), measures=names)
    return [solution[name].value for name in names]


def assert_as_simulated(text, names):
    model = model_of(text)
    exact = simdep.solve(model, measures=names)
    options = {"replications": 2000, "seed": 1, "jobs": 1, "engine": "compiled", "rare": "off"}
    result = simdep.simulate(model, measures=names, **options)
    for name in names:
        assert abs(result[name].estimate - exact[name].value) <= 4 * result[name].std_error, name


def test_a_unit_in_its_steady_state_against_two_levels_of_demand():
    text = """
        horizon: 25
        demand: {values: [0, 30, 80], step: 5}
        components: {a: {mttf: 8, mttr: 2, failed_at_start: 0.2, capacity: 50}}
        system: a
    """
    lost = 10 * 0.2 * 30 + 5 * (0.2 * 80 + 0.8 * 30)
    spells = 2 * (0.2 + 5 * 0.8 / 8) + 0.8
    assert solved(text, *SHORTFALLS[:4]) == pytest.approx([1 - lost / 700, lost, 7, spells])
    assert solved(text, *STEADY[:2]) == pytest.approx([1 - 46 / 110, 0.4])


@pytest.mark.parametrize(
    "demand",
    ["120", "{values: [40, 100, 130], step: 8}", "{values: [130, 20, 60], step: 7, repeat: false}"],
)
def test_independent_units_and_their_chain_agree(demand):
    plan = plan_of(station(demand))
    measures = [parse_measure(name, plan) for name in (*SHORTFALLS, *STEADY)]
    for parts, chain in answers(plan, measures, every_method=True).values():
        assert "Markov" in chain.method
        assert parts.value == pytest.approx(chain.value, rel=1e-7)


@pytest.mark.parametrize(
    ("text", "names"),
    [
        (
            station(
                "{values: [40, 100, 130], step: 8}",
                "mttf: 150, mttr: 20, crew: c",
                "crews: {c: {}}",
            ),
            SHORTFALLS + STEADY,
        ),
        (
            station("{values: [40, 130], step: 8}", "life: {dist: weibull, shape: 2, scale: 60}"),
            SHORTFALLS,
        ),
        (station("{values: [40, 100, 130, 0], step: 8, shuffle: 16}"), SHORTFALLS[:3] + STEADY),
        (
            station(120, "mttf: 50, mttr: 5, ages: 2")
            .replace("[set]", "[set], freeze: true, restart: {dist: erlang, stages: 2, mean: 30}")
            .replace("parallel:", "need: 2, of:"),
            ["downtime", "failures", "mttf", "mdt", "shortfalls"],
        ),
    ],
    ids=["crew", "wear", "shuffled", "restart"],
)
def test_simulation_agrees(text, names):
    assert_as_simulated(text, names)


def test_a_frozen_line_with_a_restart_has_its_closed_form():
    text = """
        components: {a: {mttf: 100, mttr: 20}, b: {mttf: 50, mttr: 5}}
        blocks: {line: {series: [a, b], freeze: true, restart: {dist: exponential, mean: 8}}}
        system: line
    """
    assert solved(text, "steady_availability") == pytest.approx([1 / (1 + 28 / 100 + 13 / 50)])


@pytest.mark.parametrize("holds", [1.5, 60])
def test_a_battery_rides_through_all_outages_but_the_longest(holds):
    text = f"""
        components: {{mains: {{mttf: 40, mttr: 1}}}}
        blocks: {{ups: {{buffer: mains, holds: {holds}}}}}
        system: ups
    """
    rate = math.exp(-holds) / 41
    found = solved(text, "steady_unavailability", "mtbf", "mttf")
    assert found == pytest.approx([rate, 1 / rate, 1 / rate - 1], rel=1e-7, abs=0)


def test_a_queue_with_no_drift_is_empty_for_a_share_that_falls_with_its_size():
    queue = FluidQueue(np.array([[0, 1.0], [1, 0]]), np.zeros(2), np.array([1.0, -1]), 1000)
    empty, full, running_empty = queue.long_run(np.array([1.0, 0]))
    assert [empty[1], full[0], running_empty[1]] == pytest.approx([1 / 2002] * 3, rel=1e-8)


@pytest.mark.parametrize(
    "top", ["series: [tank, export]", "parallel: [export, tank]", "need: 2, of: [tank, export]"]
)
def test_a_fluid_queue_agrees_with_simulation(top):
    text = f"""
        demand: 10
        costs: {{lost_volume: 7, downtime: 2}}
        crews: {{fitter: {{}}}}
        components:
          well: {{count: 2, mttf: 40, mttr: 10, capacity: 6, crew: fitter, cost: 5}}
          export: {{mttf: 30, mttr: 10, capacity: 9}}
        blocks:
          wells: {{parallel: [well]}}
          tank: {{buffer: wells, size: 50, refill: 20}}
          top: {{{top}}}
        system: top
    """
    assert_as_simulated(text, STEADY + STORED)


TANK = "blocks: {tank: {buffer: a, holds: 2}}, system: tank"


@pytest.mark.parametrize(
    ("keys", "measure", "reason"),
    [
        (f"components: {{a: {{mttf: 9, mttr: 1}}}}, {TANK}", "downtime", "only in the long run"),
        (
            f"components: {{a: {{mttf: 9, repair: 1}}}}, {TANK}".replace(
                "repair: 1", "repair: {dist: fixed, value: 1}"
            ),
            "mtbf",
            'the repair time of "a" is fixed',
        ),
        (f"components: {{a: {{mttf: 9}}}}, when_down: freeze, {TANK}", "mtbf", "when_down"),
        (
            "components: {a: {capacity: {values: [1, 2], step: 1}}}, demand: 2, system: a",
            "production",
            '"a" has a capacity that varies',
        ),
        (
            "components: {a: {mttf: 9, ages: {values: [1, 2], step: 1}}}, system: a",
            "downtime",
            '"a" has a speed of ageing that varies',
        ),
    ],
)
def test_the_rest_is_declined_by_name(keys, measure, reason):
    with pytest.raises(simdep.NoExactMethod, match=reason):
        solved(f"{{horizon: 9, {keys}}}", measure)
