import pytest

from simdep.model import Model
from simdep.plan.lowering import lower
from simdep.plan.tables import Kind, Link
from tests.support import plan_of, refusal_of

PARTS = "a: {}, b: {}, c: {}, p: {count: 2}, m: {count: 2, modes: {x: {}, y: {}}}"


def text_of(blocks, parts=PARTS, system="top"):
    return f"{{components: {{{parts}}}, blocks: {{{blocks}}}, system: {system}}}"


def plan_with(*args, **keys):
    return plan_of(text_of(*args, **keys))


def node(plan, name):
    return next(node for node in plan.nodes if node.name == name)


def names(plan, numbers):
    return " ".join(plan.nodes[number].name for number in numbers)


def members(plan, name):
    return names(plan, node(plan, name).members)


@pytest.mark.parametrize(
    ("block", "need", "in_series"),
    [
        ("series:", 3, True), ("fails_if_any:", 3, True), ("parallel:", 1, False),
        ("fails_if_all:", 1, False), ("need: 3, of:", 3, False), ("fails_if: 1, of:", 3, False),
        ("fails_if: 3, of:", 1, False),
    ],
)  # fmt: skip
def test_a_gate_needs_so_many_members_up(block, need, in_series):
    top = node(plan_with(f"top: {{{block} [a, p]}}"), "top")
    assert (top.kind, top.need, top.in_series) == (Kind.GATE, need, in_series)


def test_a_counted_block_copies_all_but_what_it_shares():
    plan = plan_with(
        "bus: {series: [b]}, t: {series: [p, bus, b], count: 2, shares: [bus]},"
        "top: {parallel: [t]}",
        "p: {count: 2}, b: {}",
    )
    assert " ".join(u.name for u in plan.units) == "t.1.p.1 t.1.p.2 t.2.p.1 t.2.p.2 b"
    assert members(plan, "t.2") == "t.2.p.1 t.2.p.2 bus b"


def test_what_an_inner_block_shares_is_still_copied_by_the_outer():
    plan = plan_with("i: {series: [a, b], count: 2, shares: [b]}, top: {series: [i], count: 1}")
    assert members(plan, "top.1.i.2") == "top.1.i.2.a top.1.b"
    assert plan.nodes[plan.system].name == "top.1"


def test_two_counted_blocks_each_have_their_own_copies():
    plan = plan_with("s: {series: [a], count: 1}, top: {series: [a], count: 1}", "a: {}")
    assert [unit.name for unit in plan.units] == ["s.1.a", "top.1.a"]


@pytest.mark.parametrize(
    ("reference", "expected"),
    [
        ("m.y", "m.1.y m.2.y"),
        ("m.2.x", "m.2.x"),
        ("t.lost", "t.1.lost t.2.lost"),
        ("t.p", "t.1.p.1 t.1.p.2 t.2.p.1 t.2.p.2"),
        ("t.p.2", "t.1.p.2 t.2.p.2"),
        ("t.2.p.1", "t.2.p.1"),
    ],
)
def test_a_path_stands_for_all_that_it_leaves_unnumbered(reference, expected):
    plan = plan_with(f"t: {{standby: [p], dormancy: 0, count: 2}}, top: {{series: [{reference}]}}")
    assert members(plan, "top") == expected


def test_a_count_of_0_stands_for_no_members():
    assert members(plan_with("top: {series: [a, z]}", "a: {}, z: {count: 0}"), "top") == "a"


def test_a_long_chain_of_blocks_needs_no_recursion():
    blocks = {f"b{n}": {"series": [f"b{n + 1}"]} for n in range(3000)}
    plan = lower(Model(components={"b3000": {}}, blocks=blocks, system="b0"))
    assert plan.units_beneath(plan.system) == (0,)


def test_only_the_system_decides_the_use_of_what_it_reaches():
    plan = plan_with("top: {standby: [a, b], dormancy: cold}, watch: {series: [b, c, top]}")
    assert names(plan, node(plan, "watch").drives) == "c"
    assert {n.name for n in plan.nodes if n.root} == {"top", "watch", "p.1", "p.2", "m.1", "m.2"}


def test_a_facet_drives_only_if_something_refers_to_it():
    plan = plan_with("s: {standby: [m.1.x], dormancy: 0}", system="s.lost")
    drives = {n.name: names(plan, n.drives) for n in plan.nodes if n.drives}
    assert drives == {"s.lost": "s", "s": "m.1.x", "m.1.x": "m.1"}
    assert not node(plan, "s").root


def test_dormancy_comes_from_the_unit_or_the_nearest_block_that_counts():
    plan = plan_with(
        "top: {standby: [i, b, c], dormancy: 0.2}, i: {standby: [a], dormancy: cold},"
        "aside: {standby: [b], dormancy: hot}",
        "a: {}, b: {}, c: {dormancy: 0.7}, d: {}",
    )
    assert [unit.dormancy for unit in plan.units] == [0, 0.2, 0.7, 1]
    assert [standby.level for standby in plan.standbys] == [1, 0, 0]
    assert plan.standbys[0].units == ((0,), (1,), (2,))


def test_a_block_starts_with_the_first_members_that_no_earlier_block_took():
    plan = plan_with(
        "top: {standby: [a, b], dormancy: 0}, s: {standby: [a, p, b], dormancy: 0, running: 2}"
    )
    assert [s.starts for s in plan.standbys] == [(True, False), (False, True, True, False)]


@pytest.mark.parametrize(
    ("takeover", "expected"),
    [
        ("", (0, 1, False)),
        ("fails: 0.25", (0.25, 0.75, False)),
        ("fails: 0.25, outage: 1", (0.25, 0, True)),
        ("fails: 0.1, bumpless: 0.9", (0.1, 0.9, False)),
        ("bumpless: 1, outage: 1", (0, 1, False)),
    ],
)
def test_takeover_defaults(takeover, expected):
    (s,) = plan_with(f"top: {{standby: [p], dormancy: 0, takeover: {{{takeover}}}}}").standbys
    assert (s.fails, s.bumpless, s.outage is not None) == expected


def test_load_is_1_where_it_is_not_given():
    (load,) = plan_with("top: {need: 1, of: [a, p], load: {2: 1.5}}").loads
    assert (load.factors, load.units) == ((1, 1, 1.5, 1), (0, 3, 4))


def test_a_junction_named_as_a_node_fails_with_it():
    plan = plan_with("top: {network: {from: 1, to: 2, links: [[1, b, a], [b, 2], [1, 2, a]]}}")
    (network,) = plan.networks
    assert (network.junctions, network.source, network.sink) == ((None, 1, None), 0, 2)
    assert network.links == (Link(0, 1, 0), Link(1, 2, None), Link(0, 2, 0))
    assert members(plan, "top") == "b a"


COPIED = "t: {series: [a], count: 2}, "
SPARES = "top: {standby: [p], dormancy: 0, "


@pytest.mark.parametrize(
    ("blocks", "reason"),
    [
        ("top: {}", "what kind of block"),
        ("top: {series: []}", "is empty"),
        ("top: {series: [a], parallel: [b]}", "not both"),
        ("top: {series: [a], need: 1}", 'does not go with "series"'),
        ("top: {parallel: [a], failback: true}", 'belongs in a "standby" block'),
        ("top: {need: 1}", 'List them in "of"'),
        ("top: {need: 3, of: [p]}", "more than the members"),
        ("top: {series: [pp]}", 'Did you mean "p"'),
        ("top: {series: [p.]}", 'stray "."'),
        ("top: {series: [p.3]}", "has a count of 2"),
        ("top: {series: [a.1]}", 'Give it a "count"'),
        ("top: {series: [m.z]}", "Choose from: x, y"),
        ("top: {series: [p, p.2]}", '"p.2" is listed twice'),
        ("top: {series: [s]}, s: {series: [top]}", "top -> s -> top"),
        ("top: {series: [a]}, a: {series: [b]}", "also the name of a component"),
        ("top: {series: [a]}, x.y: {series: [b]}", 'cannot hold "."'),
        ("top: {fails_unless: p}", "stands for 2 nodes"),
        ("top: {series: [a], count: 2}", 'system: "top" stands for 2 nodes'),
        (COPIED + "top: {series: [t, a]}", 'write "t.1.a" for one copy or "t.a" for all'),
        (COPIED + "top: {series: [t], count: 1, shares: [a]}", 'in its "shares" too'),
        ("top: {series: [a], count: 1, shares: [b]}", "not beneath"),
        ("top: {series: [p], count: 1, shares: [p.1]}", "whole or not at all"),
        ("top: {series: [a], shares: [a]}", 'without "count"'),
        ("t: {series: [a], count: 0}, top: {series: [t]}", "no members"),
        ("t: {series: [a], count: 1e6}, top: {series: [t], count: 1e6}", "Lower a"),
        ("top: {parallel: [p], load: {3: 2}}", "from 1 to 2"),
        ("top: {standby: [p]}", '"dormancy" is missing'),
        (SPARES + "need: 2, running: 1}", "never be up"),
        (SPARES + "running: 3}", "more than the 2 members"),
        (SPARES + "takeover: {fails: 0.2, bumpless: 0.9}}", "sum to 1.1"),
        (SPARES + "takeover: {bumpless: 0.9}}", 'Add the "outage"'),
        (
            "s: {standby: [a], dormancy: 0}, t: {standby: [a], dormancy: 1}, top: {series: [s, t]}",
            "different dormancies",
        ),
        ("top: {network: {from: s, to: t, links: [[s, u]]}}", 'no link touches "t"'),
        ("top: {network: {from: s, to: s, links: [[s, u]]}}", "different junctions"),
        ("top: {network: {from: s, to: t, links: [[s]]}}", "write a link as"),
        ("top: {network: {from: s, to: t, links: [[s, t, p]]}}", "stands for 2 nodes"),
        ("top: {network: {from: s, to: t, links: [[t, s]], directed: true}}", "no path"),
    ],
)
def test_a_faulty_structure_is_refused(blocks, reason):
    assert reason in refusal_of(text_of(blocks))
