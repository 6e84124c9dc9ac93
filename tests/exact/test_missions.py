"""Exact values with partial failures, transitions that take work, and phases."""

import math

import pytest

import simdep
from simdep.engine.compiled import CompiledEngine
from simdep.estimate.estimators.context import RunContext
from simdep.estimate.estimators.proofs import prove
from simdep.exact.refusal import NoExactMethod
from simdep.exact.solver import answers
from simdep.model import Model
from simdep.plan.accounts import Account
from simdep.plan.lowering import lower
from simdep.plan.measures import parse_measure
from tests.engine.running import alone, never, short_plan
from tests.markov_missions import markov_mission
from tests.support import model_of


def solved(plan, name):
    """Give a measure's value by every method that applies, or else the refusal."""
    measure = parse_measure(name, plan)
    found = answers(plan, [measure], every_method=True)[name]
    if isinstance(found, NoExactMethod):
        return str(found)
    return [measure.in_time_unit(answer.value, plan) for answer in found]


PUMPS = """
    horizon: 500
    demand: 95
    crews: {fitter: {size: 1}}
    components: {pump: {count: 3, mttf: 100, mttr: 25, crew: fitter, capacity: 40, carries: 50%}}
    blocks: {station: {parallel: [pump]}}
    system: station
"""
MILLS = """
    horizon: 1000
    demand: 100
    crews: {fitter: {size: 1}}
    components:
      mill:
        count: 2
        capacity: 60
        states: {good: up, worn: 50%, broken: down}
        transitions:
          - {from: good, to: worn, rate: 0.01}
          - {from: worn, to: broken, rate: 0.02}
          - {from: worn, to: good, rate: 0.05, crew: fitter, priority: 2, cost: 200}
          - {from: broken, to: good, rate: 0.025, crew: fitter, priority: 1, cost: 1000}
    blocks: {plant: {parallel: [mill]}}
    system: plant
"""
CAMPAIGNS = """
    horizon: 2000
    crews: {fitter: {size: 1}}
    components: {pump: {count: 3, mttf: 400, mttr: 15, crew: fitter}}
    blocks: {plant: {need: 2, of: [pump]}}
    system: plant
    phases:
      campaign: {duration: {dist: exponential, mean: 200}, work: false, on_failure: stop}
      stop: {duration: {dist: exponential, mean: 10}, counts_as: down, until: repaired,
             ages: {plant: 0}}
"""
WEEK = """
    horizon: 3 w
    demand: 100
    crews: {fitter: {size: 1}}
    components: {pump: {count: 3, mttf: 120, mttr: 20, crew: fitter, capacity: 50}}
    blocks: {two: {need: 2, of: [pump]}, one: {parallel: [pump]}}
    system: two
    phases:
      weekdays: {duration: 5 d, ages: {pump: 1.5}}
      weekend: {duration: 2 d, system: one, demand: 70, work: false}
"""
FLIGHT = """
    components: {engine: {count: 3, mttf: 100}, gear: {mttf: 800}}
    blocks:
      one: {parallel: [engine]}
      two: {need: 2, of: [engine]}
      approach: {series: [two, gear]}
    phases:
      climb: {duration: 2, system: two, ages: {engine: 5}}
      cruise: {duration: 30, system: one, ages: {gear: 0.5}}
      landing: {duration: 1, system: approach, ages: {engine: 2, gear: 20}}
"""


# Each value is from a chain, or a sum, that was written out for that model alone.
@pytest.mark.parametrize(
    ("text", "name", "value"),
    [
        (PUMPS, "steady_production", 0.859896219422),
        (PUMPS, "steady_shortfall", 0.549295774648),
        (PUMPS, "lost_volume", 6197.58099174),
        (PUMPS.replace("50%", "50%, offline: false"), "lost_volume", 1801.87526565),
        (MILLS, "steady_production", 0.857337207965),
        (MILLS, "fitter:steady_utilisation", 0.402174728534),
        (MILLS, "steady_cost_rate", 7.87563833884),
        (CAMPAIGNS, "steady_unavailability", 0.120492524186),
        (CAMPAIGNS, "mttf", 499),
        (CAMPAIGNS, "stop:downtime", 235.26222727),
        (CAMPAIGNS, "campaign:failures", 3.67388614861),
        (CAMPAIGNS, "outages", 12.4975750123),
        (WEEK, "production", 0.81520360388),
        (WEEK, "failures", 3.78486637656),
        (WEEK, "weekend:downtime", 5.71469407285),
        (WEEK, "weekend:unreliability", 0.0194393054087),
        (FLIGHT, "unreliability", 0.305071753701),
        (FLIGHT, "cruise:unreliability", 0.0285994483163),
        (FLIGHT, "landing:unreliability", 0.251028123255),
    ],
    ids=lambda each: each if isinstance(each, str) and "\n" not in each else "",
)
def test_values_that_were_derived_apart(text, name, value):
    values = solved(short_plan(text), name)
    assert values == pytest.approx([value] * len(values), rel=1e-8)


@pytest.mark.parametrize("repair", ["", ", mttr: 9"])
@pytest.mark.parametrize(
    "name", ["availability", "point_unavailability", "landing:downtime", "production"]
)
def test_independent_units_give_what_their_chain_does(name, repair):
    text = FLIGHT.replace("mttf: 100", f"capacity: 4, mttf: 100{repair}") + "    demand: 10"
    text = text.replace("engine: 5", "").replace("engine: 2,", "") if repair else text
    by_units, by_chain = solved(short_plan(text), name)
    assert by_units == pytest.approx(by_chain, rel=1e-7)


def test_a_mission_of_many_units_that_wear():
    text = """
        components: {cell: {count: 40, life: {dist: weibull, shape: 2, scale: 100}}}
        blocks: {any: {parallel: [cell]}, all: {series: [cell]}}
        phases:
          launch: {duration: 1, system: all, ages: {cell: 5}}
          coast: {duration: 9, system: any, ages: {cell: 0.5}}
          entry: {duration: 1, system: all}
    """
    [share] = solved(short_plan(text), "entry:unreliability")
    assert share == pytest.approx(math.exp(-40 * 0.05**2) - math.exp(-40 * 0.105**2))


def test_many_independent_units_that_fail_partly():
    unit = "count: 30, capacity: 1, mttf: 90, mttr: 10, carries: 0.25, offline: false"
    text = f"demand: 30\ncomponents: {{a: {{{unit}}}}}\nblocks: {{b: {{parallel: [a]}}}}\nsystem: b"
    assert solved(short_plan(text), "steady_production") == pytest.approx([0.925, 0.925])


def test_a_lone_unit_that_fails_partly_needs_only_its_means_in_the_long_run():
    keys = "life: {dist: weibull, shape: 3, mean: 80}, delay: 15, repair: fixed(5), cost: 7"
    plan = short_plan(alone(f"{keys}, capacity: 1, carries: 0.4", more="demand: 1"))
    assert solved(plan, "steady_production")[0] == pytest.approx(0.86)
    assert solved(plan, "steady_cost_rate")[0] == pytest.approx(0.07)
    assert "is weibull" in solved(plan, "production")


def test_a_lone_machine_with_jobs_is_semi_markov():
    moves = """{from: a, to: b, after: 6}, {from: b, to: a, after: 4, cost: 10},
        {from: b, to: b, after: {dist: uniform, low: 0, high: 8}}"""
    plan = short_plan(alone(f"states: {{a: up, b: down}}, transitions: [{moves}]"))
    # Each outage has two tries on average, each of three hours.
    assert solved(plan, "steady_cost_rate")[0] == pytest.approx(20 / 12)


@pytest.mark.parametrize(
    ("text", "name", "proved"),
    [(PUMPS, "mttf", True), (PUMPS, "downtime", False), (CAMPAIGNS, "stop:failures", True)],
    ids=range(3),
)
def test_what_needs_no_simulation(text, name, proved):
    plan = short_plan(text)
    proof = prove(parse_measure(name, plan), RunContext(plan, 1, (), extended=False))
    assert (proof is not None) == proved


def test_a_run_gives_each_phase_its_share_of_the_risk():
    result = simdep.simulate(model_of(FLIGHT), replications=20_000, seed=1, jobs=1)
    *_, landing = rows = result.to_dict()["tables"]["phases"]
    assert [row["time"] for row in rows] == [2, 30, 1]
    assert sum(row["share"] for row in rows) == pytest.approx(1)
    assert abs(landing["unreliability"] - 0.251028) < 4 * math.sqrt(0.25 * 0.75 / 20_000)


def test_fixed_phases_that_a_failure_can_shift_are_solved_only_up_to_it():
    plan = short_plan(WEEK.replace("ages:", "on_failure: weekend, ages:"))
    assert solved(plan, "weekend:unreliability") == pytest.approx([0.0194393054087])
    assert '"weekend" has a duration that may start at any time' in solved(plan, "downtime")


def compare_with_simulation(seed, count):
    plan = lower(Model(**markov_mission(seed)))
    accounts = CompiledEngine(plan, seed=seed).missions(0, count, never).accounts
    simulated = {
        "downtime": accounts[Account.DOWNTIME][:, plan.system] / plan.ticks,
        "failures": accounts[Account.FAILURES][:, plan.system],
        "outages": accounts[Account.OUTAGES][:, plan.system],
        "lost_volume": accounts[Account.LOST_VOLUME][:, 0] / plan.ticks,
        "cost": accounts[Account.COST_BY_KIND].sum(axis=1),
        "fitters:jobs": accounts[Account.JOBS][:, 0],
    }
    if plan.phases:
        simulated["q:unreliability"] = accounts[Account.PHASE_FAILED][:, 1]
    found = answers(plan, [parse_measure(name, plan) for name in simulated])
    for name, values in simulated.items():
        exact = parse_measure(name, plan).in_time_unit(found[name][0].value, plan)
        error = (values.std() + values.max() / count**0.5 + 1e-6) / count**0.5
        assert abs(values.mean() - exact) <= 4.5 * error, (name, values.mean(), exact)


@pytest.mark.parametrize("seed", [2, 4, 6, 8])
def test_the_solver_agrees_with_simulation(seed):
    compare_with_simulation(seed, 20_000)


def test_no_downtime_is_proved_for_an_idle_phase_in_which_all_systems_are_shut_down():
    plan = short_plan("""
        components: {a: {}, b: {}}
        shutdowns: {stop: {first: 22, duration: 3}}
        phases:
          out: {duration: 10, system: a}
          back: {duration: 10, system: b}
          idle: {duration: 10, counts_as: up}
    """)
    assert "even in a phase that counts as up" in plan.warnings[0]
    assert prove(parse_measure("idle:downtime", plan), RunContext(plan, 1, (), False)) is None


def test_deferred_work_waits_for_a_restart_in_the_chain():
    plan = short_plan("""
        horizon: 10
        components:
          a: {failed_at_start: 1, mttr: 1}
          b: {preventive: {every: {dist: exponential, mean: 1}, clock: calendar, defer: true,
                           duration: {dist: exponential, mean: 1}}}
        blocks:
          train: {series: [a], restart: {dist: exponential, mean: 2}}
          plant: {parallel: [train, b]}
        system: plant
    """)
    assert solved(plan, "downtime") == [pytest.approx(0, abs=1e-12)]


def test_stopping_a_standby_block_reveals_no_hidden_failure_in_the_chain():
    plan = short_plan("""
        horizon: 10
        shutdowns:
          stop: {every: {dist: exponential, mean: 2}, duration: {dist: exponential, mean: 1},
                 restores: []}
        components: {a: {failed_at_start: 1, coverage: 0, mttr: 1}, b: {}, c: {}}
        blocks: {fans: {standby: [a, b, c], running: 2, need: 1, dormancy: hot}}
        system: fans
    """)
    assert solved(plan, "a:downtime") == [pytest.approx(10)]
