"""Buffers, whose levels change continuously, and blocks that freeze or restart."""

import pytest

import simdep
from simdep.model import ModelError
from simdep.plan.accounts import Account
from tests.engine.running import HOUR, short_plan
from tests.support import model_of

LEVELS = ("drains", "empty", "fills", "full")
WELL = "well: {life: fixed(20), repair: fixed(10), capacity: 15}"


def plant(components, blocks, demand=10, horizon=40):
    return f"""
        horizon: {horizon}
        {f"demand: {demand}" if demand else ""}
        components: {{{components}}}
        blocks: {{{blocks}}}
        system: top
    """


def lost(ran):
    return ran.accounts[Account.LOST_VOLUME][0, 0] / HOUR


def test_a_buffer_gives_what_is_drawn_and_refills_from_what_is_to_spare(run):
    ran = run(plant(WELL, "top: {buffer: well, size: 80, start: 25%}", horizon=48))
    assert ran.log(*LEVELS) == [
        *("0 top fills", "12 top full", "20 top drains", "28 top empty", "30 top fills"),
        "46 top full",
    ]
    assert (ran.spells("top"), ran.failures(), lost(ran)) == ([(28, 30)], 1, 20)
    assert ran.accounts[Account.TIME_EMPTY][0, 0] == 2 * HOUR
    assert ran.accounts[Account.TIME_FULL][0, 0] == 10 * HOUR
    assert ran.blame() == {"well": 2}


def test_refilling_is_no_faster_than_its_limit(run):
    ran = run(plant(WELL, "top: {buffer: well, size: 80, start: 25%, refill: 40}"))
    assert ran.spells("top") == [(26, 30)]


def test_nothing_is_drawn_while_the_system_is_down(run):
    parts = f"{WELL}, export: {{life: fixed(22), repair: fixed(3)}}"
    ran = run(plant(parts, "tank: {buffer: well, size: 60}, top: {series: [tank, export]}"))
    assert ran.spells("tank") == [(29, 30)]


@pytest.mark.parametrize(
    ("holds", "spells"), [(1, [(6, 7), (13, 14)]), (2, []), (0, [(5, 7), (12, 14)])]
)
def test_with_no_demand_a_buffer_rides_through_and_fills_at_once(run, holds, spells):
    mains = "mains: {life: fixed(5), repair: fixed(2)}"
    ran = run(plant(mains, f"top: {{buffer: mains, holds: {holds}}}", None, 15))
    assert ran.spells("top") == spells


def test_an_empty_buffer_gives_what_its_node_gives(run):
    ran = run(plant("well: {capacity: 6}", "top: {buffer: well, holds: 4}"))
    assert (ran.log(*LEVELS), ran.downtime(), lost(ran)) == (
        ["0 top drains", "10 top empty"],
        0,
        120,
    )


def test_a_redundant_block_draws_on_stores_last_and_in_listed_order(run):
    parts = "a: {capacity: 1}, b: {capacity: 2}, c: {capacity: 3}"
    blocks = "x: {buffer: a, size: 40}, y: {buffer: b, size: 20}, top: {parallel: [x, y, c]}"
    ran = run(plant(parts, blocks))
    assert ran.log(*LEVELS) == ["0 x drains", "10 x empty", "10 y drains", "15 y empty"]


def test_a_series_draws_the_same_from_each_member_and_once_from_one_that_it_meets_twice(run):
    blocks = """x: {buffer: a, size: 40}, y: {buffer: a, size: 80},
          line: {series: [x, y]}, top: {series: [line, x]}"""
    ran = run(plant("a: {failed_at_start: 1}", blocks))
    assert (ran.log("empty"), ran.downtime("y")) == (["4 x empty"], 0)


def test_a_buffer_that_two_branches_share_gives_their_sum(run):
    blocks = """tank: {buffer: a, size: 40}, line: {series: [tank, pump], count: 2, shares: [tank]},
          top: {parallel: [line]}"""
    assert run(plant("a: {capacity: 2}, pump: {capacity: 6}", blocks)).log("empty") == [
        "5 tank empty"
    ]


def test_buffers_share_the_capacity_of_one_supply_though_it_is_above_the_demand(run):
    blocks = """tank: {buffer: well, size: 20, start: 0, count: 2, shares: [well]},
          top: {parallel: [tank]}"""
    ran = run(plant("well: {capacity: 15}", blocks))
    assert ran.log("full") == ["4 tank.1 full", "8 tank.2 full"]


def test_a_branch_with_a_store_leaves_a_shared_supply_to_one_without(run):
    blocks = """tank: {buffer: well, size: 20}, x: {series: [tank, pipe.1]},
          y: {series: [well, pipe.2]}, top: {parallel: [x, y]}"""
    ran = run(plant("well: {capacity: 8}, pipe: {count: 2, capacity: 6}", blocks))
    assert (ran.log("empty"), lost(ran)) == (["10 tank empty"], 60)


@pytest.mark.parametrize(
    ("refill", "log"),
    [
        (
            "refill: 4",
            ["0 main drains", "0 top fills", "1.5 main empty", "1.5 top drains", "3 top empty"],
        ),
        ("", ["0 main drains", "0 top drains", "0 main empty", "3 top empty"]),
    ],
)
def test_a_buffer_refills_from_another(run, refill, log):
    blocks = f"main: {{buffer: a, size: 30}}, top: {{buffer: main, size: 40, start: 0, {refill}}}"
    found = run(plant("a: {failed_at_start: 1}", blocks)).log(*LEVELS)
    assert sorted(found) == sorted(log)


def test_a_spare_is_drawn_on_only_while_it_serves(run):
    parts = "mains: {life: fixed(10), repair: fixed(5)}, charger: {failed_at_start: 1}"
    blocks = "cells: {buffer: charger, holds: 3}, top: {standby: [mains, cells], dormancy: cold}"
    assert run(plant(parts, blocks, None, 20)).spells("top") == [(13, 15)]


def test_a_network_draws_on_a_store_last(run):
    links = "[[in, out, tank], [in, out, b]]"
    blocks = (
        f"tank: {{buffer: a, size: 30}}, top: {{network: {{from: in, to: out, links: {links}}}}}"
    )
    assert run(plant("a: {capacity: 1}, b: {capacity: 6}", blocks)).log("empty") == [
        "10 tank empty"
    ]


@pytest.mark.parametrize(("other", "failures"), [("{}", 0), ("{life: fixed(11)}", 1)])
def test_emptying_is_no_failure_during_planned_work(run, other, failures):
    work = f"{{every: 10, clock: calendar, duration: {2 if failures else 5}}}"
    blocks = "both: {series: [a, b]}, top: {buffer: both, holds: 3}"
    ran = run(plant(f"a: {{preventive: {work}}}, b: {other}", blocks, horizon=16))
    assert (ran.times("top", "down"), ran.failures()) == ([13], failures)


def test_a_buffer_rides_through_part_of_a_shutdown_and_its_restart(run):
    blocks = "train: {series: [a], restart: 2}, top: {buffer: train, holds: 3}"
    text = plant("a: {}", blocks) + "    shutdowns: {stop: {of: a, every: 30, duration: 4}}"
    ran = run(text)
    assert (ran.spells("top"), ran.failures()) == ([(33, 36)], 0)


def test_a_buffer_is_drawn_on_by_the_demand_of_each_phase(run):
    phases = "{day: {duration: 4, demand: 15}, night: {duration: 2, counts_as: up}}"
    text = plant("a: {capacity: 10}", "top: {buffer: a, holds: 1}", horizon=12)
    ran = run(f"{text}    phases: {phases}")
    assert (ran.times("top", "empty"), ran.times("top", "full")) == ([3, 9], [5.5, 11.5])


def test_a_buffer_follows_the_steps_of_the_demand_only_while_they_matter(run):
    demand = "{values: [4, 12], step: 1}"
    ran = run(plant(WELL.replace("15", "12"), "top: {buffer: well, holds: 3}", demand, 30))
    assert (ran.spells("top"), lost(ran)) == ([(25, 30)], 80 - 36)
    assert ran.missions.events <= 8


def test_a_buffer_that_would_switch_endlessly_is_named_with_its_line():
    text = """
        horizon: 60
        demand: 10
        components: {a: {capacity: 8}, b: {capacity: 6}}
        blocks:
          first: {buffer: a, size: 20, start: 0}
          second: {buffer: a, size: 20, refill: 5}
          line: {series: [b, second]}
          day: {buffer: first, size: 10}
          spare: {buffer: b, size: 20, refill: 5}
          top: {parallel: [line, spare, day]}
        system: top
    """
    with pytest.raises(ModelError, match=r"yaml:8: blocks.day: .* switch endlessly .* at 15 h"):
        simdep.simulate(model_of(text), engine="compiled", replications=1, jobs=1)


def test_a_buffer_shaves_a_peak(run):
    demand = "{values: [5, 15], step: 4}"
    ran = run(plant("a: {capacity: 10}", "top: {buffer: a, size: 15}", demand, 16))
    assert (ran.times("top", "empty"), ran.times("top", "full"), lost(ran)) == ([7, 15], [11], 10)


@pytest.mark.parametrize(
    ("blocks", "message"),
    [
        ("top: {buffer: a}", 'blocks.top: give "size" or "holds"'),
        ("top: {series: [a], size: 3}", 'blocks.top.size: "size" does not go with "series"'),
        ("top: {buffer: b, size: 3}", "blocks.top.buffer"),
        ("x: {buffer: a, size: 1, count: 201}, top: {series: [x]}", "over 200 buffers"),
    ],
)
def test_a_faulty_buffer_is_refused(blocks, message):
    with pytest.raises(ModelError, match=message):
        short_plan(plant("a: {}, b: {count: 2}", blocks))


@pytest.mark.parametrize(
    ("blocks", "message"),
    [
        ("x: {buffer: a, size: 1}, top: {series: [a]}", "never drains"),
        ("x: {buffer: b, size: 1}, y: {parallel: [a, b]}, top: {series: [x, y]}", "understated"),
        ("top: {buffer: a, size: 1}", "carries no more than the demand"),
    ],
)
def test_a_buffer_that_may_not_do_as_meant_is_noted(blocks, message):
    (warning,) = short_plan(plant("a: {capacity: 10}, b: {capacity: 11}", blocks)).warnings
    assert message in warning


LINE = "oven: {life: fixed(40), repair: fixed(10)}, belt: {life: fixed(52), repair: fixed(2)}"


@pytest.mark.parametrize(
    ("keys", "spells"),
    [
        ("restart: 5", [(40, 59), (90, 105), (106, 113)]),
        ("restart: 5, freeze: true", [(40, 55), (67, 74), (102, 117)]),
        ("freeze: true", [(40, 50), (62, 64), (92, 102)]),
    ],
)
def test_a_restart_begins_again_unless_the_block_freezes(run, keys, spells):
    ran = run(plant(LINE, f"top: {{series: [oven, belt], {keys}}}", None, 120))
    assert (ran.spells("top"), ran.failures()) == (spells, len(spells))


def test_a_restart_after_planned_work_is_no_failure(run):
    ran = run(plant("a: {preventive: {every: 30, duration: 2}}", "top: {series: [a], restart: 3}"))
    assert (ran.spells("top"), ran.failures(), lost(ran)) == ([(30, 35)], 0, 50)


@pytest.mark.parametrize(("takeover", "spells"), [("{}", []), ("{outage: 1}", [(10, 14)])])
def test_only_a_takeover_with_a_break_needs_a_restart(run, takeover, spells):
    blocks = f"top: {{standby: [a, b], dormancy: cold, takeover: {takeover}, restart: 3}}"
    assert run(plant("a: {life: fixed(10)}, b: {}", blocks)).spells("top") == spells


def test_a_branch_that_restarts_carries_nothing_of_a_shared_supply(run):
    parts = "header: {capacity: 9}, a: {life: fixed(30), repair: fixed(1)}, b: {capacity: 4}"
    blocks = (
        "x: {series: [header, a], restart: 2}, y: {series: [header, b]}, top: {parallel: [x, y]}"
    )
    assert lost(run(plant(parts, blocks))) == pytest.approx(40 + 3 * 5)
