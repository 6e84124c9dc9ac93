"""When a block is up, given when its members are."""

import pytest

# a is down from 10 to 40, b from 20 to 50, and c from 30 to 35.
THREE_UNITS = """
horizon: 49
components:
  a: {life: fixed(10), repair: fixed(30)}
  b: {life: fixed(20), repair: fixed(30)}
  c: {life: fixed(30), repair: fixed(5)}
system: top
"""


def with_blocks(blocks):
    return f"{THREE_UNITS}blocks: {{{blocks}}}"


def test_a_unit_fails_and_is_repaired_in_turn(run):
    result = run("""
        horizon: 25
        components: {pump: {life: fixed(10), repair: fixed(2)}}
        system: pump
    """)
    assert result.log() == [
        "10 pump fails",
        "10 pump down",
        "10 pump work starts repair",
        "12 pump work ends repair",
        "12 pump up",
        "22 pump fails",
        "22 pump down",
        "22 pump work starts repair",
        "24 pump work ends repair",
        "24 pump up",
    ]


def test_a_unit_with_no_life_never_fails(run):
    assert run("{horizon: 1000 y, components: {rock: {mttr: 1}}, system: rock}").log() == []


@pytest.mark.parametrize(
    ("block", "spells"),
    [
        ("{series: [a, b, c]}", [(10, None)]),
        ("{parallel: [a, b, c]}", [(30, 35)]),
        ("{need: 2, of: [a, b, c]}", [(20, 40)]),
        ("{fails_if_any: [a, c]}", [(10, 40)]),
        ("{fails_if_all: [a, b]}", [(20, 40)]),
        ("{fails_if: 1, of: [a, b, c]}", [(10, None)]),
        ("{fails_if: 2, of: [a, b, c]}", [(20, 40)]),
        ("{fails_if: 3, of: [a, b, c]}", [(30, 35)]),
        ("{fails_unless: c}", [(0, 30), (35, None)]),
        ("{fails_in_order: [a, b, c]}", [(30, 35)]),
        ("{fails_in_order: [b, a, c]}", []),
        ("{fails_in_order: [a, c, b]}", []),
    ],
)
def test_a_gate_follows_its_members(run, block, spells):
    assert run(with_blocks(f"top: {block}")).spells("top") == spells


def test_a_node_in_two_blocks_is_one_thing(run):
    result = run(with_blocks("x: {series: [a, b]}, y: {series: [a, c]}, top: {parallel: [x, y]}"))
    assert result.spells("top") == [(10, 40)]
    assert result.failures("a") == 1


@pytest.mark.parametrize("members", ["a, not_a", "not_a, a"])
def test_a_node_is_not_judged_in_the_middle_of_an_event(run, members):
    result = run(with_blocks(f"not_a: {{fails_unless: a}}, top: {{parallel: [{members}]}}"))
    assert result.outages() == 0


def test_a_repair_can_fail_a_block_through_a_not_gate(run):
    assert run(with_blocks("top: {fails_unless: c}")).failures() == 2


def test_an_order_gate_looks_at_the_last_time_that_each_went_down(run):
    result = run("""
        horizon: 30
        components:
          a: {life: fixed(10), repair: fixed(4)}
          b: {life: fixed(12)}
        blocks: {ab: {fails_in_order: [a, b]}, ba: {fails_in_order: [b, a]}}
        system: ab
    """)
    assert result.spells("ab") == [(12, 14)]
    assert result.spells("ba") == [(24, 28)]


@pytest.mark.parametrize("order", ["x, y", "y, x"])
def test_inputs_that_one_event_brings_down_are_in_order(run, order):
    gates = f"x: {{series: [a]}}, y: {{series: [a, c]}}, top: {{fails_in_order: [{order}]}}"
    assert run(with_blocks(gates)).spells("top") == [(10, 40)]


def test_two_failures_of_one_instant_come_in_listed_order(run):
    result = run("""
        horizon: 20
        components: {a: {life: fixed(10)}, b: {life: fixed(10)}}
        blocks: {ab: {fails_in_order: [a, b]}, ba: {fails_in_order: [b, a]}}
        system: ab
    """)
    assert (result.spells("ab"), result.spells("ba")) == ([(10, None)], [])


@pytest.mark.parametrize(
    ("network", "spells"),
    [
        ("links: [[s, m, a], [m, t, c]]", [(10, 40)]),
        ("links: [[s, t, a], [s, t, b]]", [(20, 40)]),
        ("links: [[s, m], [m, t, c]]", [(30, 35)]),
        ("links: [[s, c], [c, t]]", [(30, 35)]),
        ("links: [[s, t, a], [t, s, c]]", [(30, 35)]),
        ("links: [[s, t, a], [t, s, c]], directed: true", [(10, 40)]),
        ("links: [[s, x, a], [s, y], [x, t], [y, t, b], [x, y, c]]", [(30, 35)]),
        ("links: [[s, x, a], [s, y], [x, t], [y, t, b], [x, y, c]], directed: true", [(20, 40)]),
    ],
)
def test_a_network_is_up_while_a_path_joins_its_ends(run, network, spells):
    result = run(with_blocks(f"top: {{network: {{from: s, to: t, {network}}}}}"))
    assert result.spells("top") == spells


@pytest.mark.parametrize("ends", ["from: c, to: x", "from: x, to: c"])
def test_a_network_fails_with_the_junction_at_either_end(run, ends):
    result = run(with_blocks(f"top: {{network: {{{ends}, links: [[c, x]]}}}}"))
    assert result.spells("top") == [(30, 35)]


def test_a_counted_block_copies_all_but_what_it_shares_and_the_crew(run):
    result = run("""
        horizon: 16
        crews: {fitters: {size: 1}}
        components:
          pump: {life: fixed(10), repair: fixed(2), crew: fitters}
          feed: {life: fixed(15)}
        blocks:
          line: {series: [pump, feed], count: 2, shares: [feed]}
          top: {parallel: [line]}
        system: top
    """)
    assert result.log("fails") == ["10 line.1.pump fails", "10 line.2.pump fails", "15 feed fails"]
    assert result.spells("line.2") == [(10, 14), (15, None)]
    assert result.spells("top") == [(10, 12), (15, None)]


def test_copies_draw_their_own_lives(run):
    result = run("""
        horizon: 1000
        components: {pump: {mttf: 10, count: 2}}
        blocks: {pair: {parallel: [pump], count: 3}, top: {series: [pair]}}
        system: top
    """)
    assert len({event.time for event in result.trace if event.event == "fails"}) == 6


MODES = """
horizon: 30
components:
  brake:
    repair: fixed(5)
    modes:
      shut: {life: fixed(12)}
      open: {life: fixed(10), repair: fixed(3)}
system: brake
"""


def test_the_shortest_mode_wins_and_its_repair_restores_the_whole_unit(run):
    result = run(MODES)
    assert result.log("fails") == ["10 brake fails open", "23 brake fails open"]
    assert result.spells("brake") == [(10, 13), (23, 26)]


def test_a_mode_is_a_node_that_is_down_while_the_unit_is_failed_in_it(run):
    result = run(MODES)
    assert (result.downtime("brake.open"), result.downtime("brake.shut")) == (6, 0)


def test_the_first_listed_mode_wins_a_tie_and_inherits_the_repair(run):
    result = run(MODES.replace("fixed(12)", "fixed(10)"))
    assert result.spells("brake") == [(10, 15), (25, 30)]
    assert result.downtime("brake.shut") == 10


def test_a_failure_at_the_start_takes_the_first_mode(run):
    result = run(MODES.replace("  modes:", "  failed_at_start: 1\n    modes:"))
    assert result.log("fails") == [
        "0 brake fails shut",
        "15 brake fails open",
        "28 brake fails open",
    ]
