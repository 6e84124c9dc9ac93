"""State machines."""

import math

import pytest

from tests.engine.running import HOUR, alone, within_errors


def machine(*moves, start="ok", keys="", horizon=30):
    transitions = ", ".join(f"{{from: {a}, to: {b}, {timing}}}" for a, b, timing in moves)
    states = "{ok: up, worn: up, broken: down, waiting: down}"
    return alone(f"states: {states}, start: {start}, transitions: [{transitions}], {keys}", horizon)


ROUND = [
    ("ok", "worn", "after: 10"),
    ("worn", "broken", "after: 5"),
    ("broken", "waiting", "after: 2"),
    ("waiting", "ok", "after: 1"),
]


def test_a_machine_is_down_in_its_down_states_and_fails_once_on_the_way_through(run):
    result = run(machine(*ROUND, horizon=20))
    assert result.log() == [
        "10 unit moves worn",
        "15 unit moves broken",
        "15 unit down",
        "17 unit moves waiting",
        "18 unit moves ok",
        "18 unit up",
    ]
    assert result.failures() == 1


def test_a_state_is_a_node_that_is_down_while_the_machine_is_in_it(run):
    result = run(machine(*ROUND, horizon=20))
    assert [result.downtime(f"unit.{state}") for state in ("ok", "worn", "broken")] == [12, 5, 2]
    assert result.failures("unit.ok") == 2


def test_a_machine_that_starts_down_has_failed_at_time_0(run):
    result = run(machine(*ROUND, start="broken", horizon=10))
    assert (result.spells("unit"), result.missions.first_failure[0]) == ([(0, 3)], 0)


@pytest.mark.parametrize(("rival", "winner"), [(9, "broken"), (10, "worn"), (11, "worn")])
def test_transitions_race_and_the_first_listed_wins_a_tie(run, rival, winner):
    result = run(machine(("ok", "worn", "after: 10"), ("ok", "broken", f"after: {rival}")))
    assert result.log("moves") == [f"{min(rival, 10)} unit moves {winner}"]


def test_the_race_starts_afresh_on_each_entry(run):
    moves = ("ok", "worn", "after: 4"), ("worn", "ok", "after: 1"), ("ok", "broken", "after: 6")
    assert run(machine(*moves)).failures() == 0


def test_rates_compete_in_proportion(run):
    result = run(machine(("ok", "worn", "rate: 3"), ("ok", "broken", "rate: 1")), 300)
    assert within_errors(result.each("down"), 0.25)


def test_a_discrete_chain_moves_at_multiples_of_its_step(run):
    moves = ("ok", "broken", "probability: 1"), ("broken", "ok", "probability: 1")
    result = run(machine(*moves, keys="step: 6 min", horizon="18 min"))
    assert result.spells("unit") == [(0.1, 0.2), (0.3, None)]


def test_what_probability_is_left_over_stays(run):
    moves = ("ok", "broken", "probability: 0.3"), ("ok", "worn", "probability: 0.1")
    result = run(machine(*moves, keys="step: 2", horizon=7), 400)
    assert within_errors(result.each("down"), 0.75 * (1 - 0.6**3))
    assert set(result.missions.first_failure / HOUR) == {2, 4, 6, math.inf}


def test_a_machine_runs_at_full_speed_in_standby_and_its_failure_is_known(run):
    result = run("""
        horizon: 30
        components:
          duty: {states: {a: up, b: down}, start: a, transitions: [{from: a, to: b, after: 9}]}
          idle: {states: {a: up, b: down}, start: a, transitions: [{from: a, to: b, after: 12}]}
        blocks: {top: {standby: [duty, idle], dormancy: cold}}
        system: top
    """)
    assert result.spells("top") == [(12, None)]


def test_a_move_between_two_states_of_one_gate_is_one_event(run):
    blocks = "blocks: {either: {fails_if_any: [unit.worn, unit.broken]}}, system: either"
    result = run(machine(*ROUND, horizon=20).replace("system: unit", blocks))
    assert result.spells("either") == [(10, 17)]
