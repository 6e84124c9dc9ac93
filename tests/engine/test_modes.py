"""Modes that age apart, and the mode that a failure from outside takes."""

import math

import pytest

from tests.engine.running import alone, within_errors

PUMP = """
renews: mode, repair: fixed(5),
modes: {seal: {life: fixed(100)}, shaft: {life: fixed(260)}}
"""
VALVE = "modes: {trips: {repair: fixed(1)}, sticks: {repair: fixed(7)}}"


def test_a_repair_restores_only_the_mode_that_failed(run):
    result = run(alone(PUMP, 1000))
    assert result.log("fails")[:4] == [
        "100 unit fails seal",
        "205 unit fails seal",
        "270 unit fails shaft",
        "315 unit fails seal",
    ]
    assert (result.failures("unit.seal"), result.failures("unit.shaft")) == (9, 3)
    assert result.downtime() == 60


def test_modes_that_are_due_together_fail_one_after_the_other(run):
    keys = PUMP.replace("260", "100")
    assert run(alone(keys, 120)).log("fails") == ["100 unit fails seal", "105 unit fails shaft"]


def test_each_mode_starts_at_the_age_of_the_unit(run):
    assert run(alone(PUMP + ", age: 70", 210)).times("unit", "fails") == [30, 135, 200]


def test_imperfect_repair_leaves_age_in_its_own_mode_alone(run):
    keys = PUMP.replace("fixed(100)", "fixed(100), restoration: 0.5, kijima: 1")
    assert run(alone(keys, 190)).times("unit", "fails") == [100, 155, 185]


def test_a_frequent_trip_does_not_renew_the_gears(run):
    keys = """
    renews: mode, repair: fixed(0),
    modes: {trip: {mttf: 5}, gears: {life: {dist: weibull, shape: 4, scale: 100}}}
    """
    broken = run(alone(keys, 90), 400).each("failures", "unit.gears") > 0
    assert within_errors(broken, -math.expm1(-(0.9**4)))


def test_a_task_restores_and_counts_the_modes_that_it_names(run):
    result = run(alone(PUMP + ", preventive: {every: 150, modes: [shaft]}", 330))
    assert result.times("unit", "due") == [155, 315]
    assert result.failures("unit.shaft") == 0
    assert result.times("unit", "fails") == [100, 205, 310]


def test_the_repair_of_its_mode_restarts_a_task_s_count(run):
    assert not run(alone(PUMP + ", preventive: {every: 150, modes: seal}", 900)).log("due")


def test_a_task_for_all_modes_counts_the_oldest(run):
    result = run(alone(PUMP + ", preventive: {every: 280}", 520))
    # The shaft is new at 260 h of running; by then the seal was new at 200 h.
    assert result.times("unit", "due") == []
    assert run(alone(PUMP + ", preventive: {every: 250}", 300)).times("unit", "due") == [260]


def test_an_inspection_sees_its_own_mode_coming_though_another_comes_first(run):
    keys = """
    renews: mode, repair: fixed(5), preventive: {clock: condition, modes: shaft},
    modes: {
      seal: {life: fixed(100)}, shaft: {life: fixed(110), inspection: {every: 90, warning: 30}}
    }
    """
    assert run(alone(keys, 150)).log("fails") == ["100 unit fails seal"]


@pytest.mark.parametrize(("restored", "downtime"), [("seal", 20), ("shaft", 50)])
def test_a_hidden_failure_is_cleared_only_with_its_mode(run, restored, downtime):
    task = f"{{clock: calendar, every: 120, modes: {restored}, reveals: false}}"
    assert run(alone(f"{PUMP}, coverage: 0, preventive: {task}", 150)).downtime() == downtime


@pytest.mark.parametrize(
    "more",
    [
        "common_causes: {flood: {members: [unit], life: fixed(20), mode: sticks}}",
        "common_causes: {flood: {members: [unit.sticks], life: fixed(20)}}",
    ],
)
def test_a_shock_imposes_the_stated_mode(run, more):
    assert run(alone(VALVE, 30, more)).spells("unit") == [(20, 27)]


def test_a_dependency_imposes_the_stated_mode(run):
    model = f"""
    horizon: 30
    components: {{unit: {{{VALVE}}}, fan: {{life: fixed(20)}}}}
    dependencies: [{{trigger: fan, fails: [unit.sticks]}}]
    system: unit
    """
    assert run(model).spells("unit") == [(20, 27)]


def test_a_unit_may_start_failed_in_any_mode(run):
    keys = VALVE.replace("fixed(7)", "fixed(7), failed_at_start: 1")
    assert run(alone(keys)).spells("unit") == [(0, 7)]


@pytest.mark.parametrize("listed", ["diesel, panel", "panel, diesel"])
@pytest.mark.parametrize(
    ("strikes", "failure"),
    [("panel", "set.2.panel fails"), ("diesel.no_start", "set.2.diesel fails no_start")],
)
def test_a_failed_start_breaks_what_is_named_in_any_order(run, listed, strikes, failure):
    model = f"""
    horizon: 11
    components:
      diesel: {{modes: {{seizes: {{life: fixed(10)}}, no_start: {{}}}}}}
      panel: {{}}
    blocks:
      set: {{series: [{listed}], count: 2}}
      top: {{standby: [set], dormancy: cold, takeover: {{fails: 1, strikes: {strikes}}}}}
    system: top
    """
    assert run(model).log("fails") == ["10 set.1.diesel fails seizes", f"10 {failure}"]
