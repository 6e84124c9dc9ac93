"""Sequences, mutual exclusions and the priority gates."""

import pytest

import simdep
from tests.engine.running import short_plan
from tests.support import model_of

LIVES = "a: {life: fixed(10)}, b: {life: fixed(4)}, c: {life: fixed(6)}"


def model(restriction, blocks="", components=LIVES, more=""):
    return f"""{{horizon: 30, system: a, components: {{{components}}}, blocks: {{{blocks}}},
        restrictions: [{restriction}], {more}}}"""


def failures(ran):
    return [" ".join(line.split()[:2]) for line in ran.log("fails")]


@pytest.mark.parametrize(
    ("restriction", "blocks", "expected"),
    [
        ("{seq: [a, b, c]}", "", ["10 a", "14 b", "20 c"]),
        ("{mutex: [b, c]}", "", ["4 b", "10 a"]),
        ("{seq: [a, g]}", "g: {parallel: [b, c]}", ["4 b", "10 a", "12 c"]),
        ("{seq: [a, g]}", "g: {series: [b, c]}", ["10 a", "14 b", "16 c"]),
        ("{seq: [a, g]}", "g: {standby: [b, c], dormancy: cold}", ["4 b", "10 a", "16 c"]),
        ("{seq: [a, g]}", "g: {fails_in_order: [b, c]}", ["4 b", "10 a", "12 c"]),
        ("{seq: [a, g]}", "g: {fails_in_order: [c, b]}", ["4 b", "6 c", "10 a"]),
        ("{seq: [a, g]}", "g: {fails_if_first: [b, c]}", ["6 c", "10 a", "10 b"]),
        ("{seq: [g, b]}", "g: {series: [b]}", ["4 b", "6 c", "10 a"]),
        ("{mutex: [g, b]}", "g: {series: [b]}", ["6 c", "10 a"]),
    ],
)
def test_a_unit_does_not_age_while_its_failure_is_barred(run, restriction, blocks, expected):
    assert failures(run(model(restriction, blocks))) == expected


def test_a_spare_that_another_block_has_taken_is_not_counted_on(run):
    blocks = "g: {standby: [c, s], dormancy: cold}, h: {standby: [b, s], dormancy: cold}"
    ran = run(model("{seq: [a, g]}", blocks, LIVES + ", s: {}"))
    assert failures(ran) == ["4 b", "10 a", "12 c"]


def test_a_failure_that_is_due_as_it_is_barred_follows_the_repair(run):
    units = "a: {life: fixed(12), repair: fixed(9)}, b: {life: fixed(12)}"
    assert failures(run(model("{mutex: [a, b]}", "", units))) == ["12 a", "21 b"]


@pytest.mark.parametrize(
    ("b", "more", "expected"),
    [
        ("failed_at_start: 1", "", ["6 c", "10 a", "10 b"]),
        ("", "dependencies: [{trigger: c, fails: [b]}]", ["6 c", "10 a", "10 b"]),
        ("", "common_causes: {x: {members: [b], life: fixed(7)}}", ["6 c", "10 a", "14 b"]),
        ("", "common_causes: {x: {members: [b, a], life: fixed(7)}}", ["6 c", "7 a", "7 b"]),
    ],
)
def test_an_imposed_failure_waits_unless_it_is_a_shock(run, b, more, expected):
    units = LIVES.replace("life: fixed(4)", b)
    assert failures(run(model("{seq: [a, b]}", "", units, more))) == expected


@pytest.mark.parametrize(
    ("gate", "spells"),
    [
        ("fails_if_first: [b, a]", [(4, 12), (16, 24)]),
        ("fails_if_first: [a, b]", []),
        ("fails_if_first: [c, b]", []),  # and the repair of b does not bring it down
        ("fails_if_first: [c, same]", [(6, None)]),
        ("fails_if_first: [c, same], exclusive: true", []),
        ("fails_in_order: [c, same], exclusive: true", []),
        ("fails_in_order: [c, a], exclusive: true", [(10, 11), (21, 22)]),
    ],
)
def test_priority_gates(run, gate, spells):
    units = LIVES.replace("(4)", "(4), repair: fixed(8)").replace("(10)", "(10), repair: fixed(1)")
    text = model("", f"same: {{series: [c]}}, g: {{{gate}}}", units).replace("30", "25")
    assert run(text).spells("g") == spells


@pytest.mark.parametrize(
    ("blocks", "message"),
    [
        ("g: {fails_unless: b}", '"g" cannot be held back'),
        ("g: {standby: [b, c], dormancy: 0, takeover: {fails: 0.1}}", "can fail in a takeover"),
        ("", 'no component or block "g"'),
    ],
)
def test_what_cannot_be_held_back_is_refused(blocks, message):
    with pytest.raises(simdep.ModelError, match=rf"restrictions\[0\].seq.*{message}"):
        short_plan(model("{seq: [a, g]}", blocks))


TANGLED = """
    horizon: 20
    system: top
    components:
      a: {mttf: 5, mttr: 4}
      b: {mttf: 6, mttr: 3, failed_at_start: 0.4}
      c: {life: {dist: erlang, stages: 2, mean: 4}, mttr: 5}
      d: {mttf: 4, mttr: 2}
    blocks:
      either: {series: [b, c]}
      g: {GATE}
      top: {parallel: [g, d]}
    common_causes: {x: {members: [d, c], life: {dist: exponential, mean: 9}}}
    dependencies: [{trigger: d, fails: [b], probability: 0.5}]
    restrictions: [RESTRICTION]
"""


@pytest.mark.parametrize(
    ("gate", "restriction"),
    [
        ("standby: [b, c], dormancy: 0.5", "{seq: [a, g]}"),
        ("fails_if_first: [either, c], exclusive: true", "{seq: [a, g, d]}"),
        ("fails_if_first: [b, either, a]", "{mutex: [a, top]}"),
        ("fails_in_order: [either, c], exclusive: true", "{mutex: [a, g]}, {seq: [c, d]}"),
    ],
)
def test_the_solver_and_the_simulation_agree(gate, restriction):
    tangled = model_of(TANGLED.replace("GATE", gate).replace("RESTRICTION", restriction))
    names = ["unreliability", "g:downtime", "b:failures", "c:downtime", "d:failures"]
    exact = simdep.solve(tangled, measures=names)
    simulated = simdep.simulate(tangled, measures=names, replications=20_000, seed=1, jobs=1)
    for name in names:
        assert abs(simulated[name].estimate - exact[name].value) < 4 * simulated[name].std_error
