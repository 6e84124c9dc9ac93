"""Petri nets as they are written: expressions, names and mistakes."""

import pytest

from simdep.engine.building import build_world
from simdep.engine.rules.formulas import value_of
from simdep.plan.measures import parse_measure, usual_measures
from simdep.plan.net_values import value_in
from tests.support import plan_of, refusal_of

HOUR = 3_600_000


def net(transition, more=""):
    return f"""
        horizon: 10
        parameters: {{n: 2, wear: 0.5/d, low: a<$n}}
        system: net
        components:
          fan: {{count: 2}}
          net:
            places: {{a: 3, b: 0, on-bench: 1, d: 4}}
            transitions: [{transition}]
            {more}
    """


def both_values(key, text, field):
    """Give the value at time 0 as the solver finds it, and as the engines do."""
    plan = plan_of(net(f'{{{key}: "{text}"}}'))
    row, built = plan.units[-1].net, build_world(plan, ()).units[-1].machine.net
    marking = (*row.tokens, *[1] * len(row.reads))
    ours = value_in(getattr(row.transitions[0], field), marking)
    return [ours, value_of(built, getattr(built.transitions[0], field))]


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("a - 1 - 1", 1),
        ("2 + a * -d ^ 2 / 8", -4),
        ("a ^ -1 * d ^ 0.5", 2 / 3),
        ("1 < a < 3", 0),
        ("a>=$n and not $low", 1),
        ("not a == 3 or b != 0", 0),
        ("(a > 0) + (d > 0) + true", 3),
        ("0.1 * a <= 30%", 1),
        ("b > 0 and a / b > 1", 0),
        ("b == 0 or a / b > 1", 1),
        ("a / b > 1", float("nan")),
        ("min(a, d, 9) + max(b, 1) + floor(a / 2)", 5),
        ("on-bench + up(fan.2) - down(fan.1)", 2),
        ("a / d", 0.75),
    ],
)
def test_an_expression_has_the_same_value_for_the_solver_and_the_engines(text, value):
    assert both_values("if", text, "guard") == pytest.approx([value] * 2, nan_ok=True)


@pytest.mark.parametrize(
    ("text", "per_hour"),
    [
        ("0.1 * a", 0.3),
        ("0.1/h * a", 0.3),
        ("a / 10 h", 0.3),
        ("$wear * a + 1", 1.0625),
        ("a / (2 d)", 0.0625),
        ("6 / (d)", 1.5),
        ("a * 1000 FIT", 3e-6),
        ("max(1/min, a)", 60),
    ],
)
def test_a_rate_may_have_units(text, per_hour):
    assert both_values("rate", text, "rate") == pytest.approx([per_hour / HOUR] * 2, rel=1e-12)


@pytest.mark.parametrize(
    ("transition", "words"),
    [
        ("{takes: [c]}", 'transitions[1].takes: there is no place "c"'),
        ("{if: c > 1}", 'there is no place "c"'),
        ("{if: a = 1}", 'Write "=="'),
        ("{if: down(fan)}", '"fan" stands for 2 nodes'),
        ("{if: down(fen)}", 'Did you mean "fan"'),
        ("{if: (a}", "closing bracket"),
        ("{rate: -1}", "is not a rate of 0 or more"),
        ("{rate: a * 1 h}", "wrong unit of time"),
        ("{rate: 1/d}", "both a place and a unit"),
        ("{rate: 2*10-6}", "power of ten"),
        ("{takes: {a: 1.5}}", "is not a whole number"),
        ("{rate: 1, priority: 1}", "is for an immediate transition"),
        ("{after: 1, servers: 2}", 'no effect without "rate"'),
        ("{name: x}, {name: x}", 'two are called "x"'),
        ("{from: a, to: b}", 'there is no key "from"'),
    ],
)
def test_mistakes_are_refused(transition, words):
    assert words in refusal_of(net(transition)).replace("[0]", "[1]")


def test_a_net_takes_no_key_of_a_plain_unit_and_cannot_be_struck():
    assert "does not apply to a Petri net" in refusal_of(net("", "mttf: 9"))
    struck = net("") + "    dependencies: [{trigger: fan.1, fails: [net]}]"
    assert '"net" is a Petri net' in refusal_of(struck)


def test_one_rate_for_many_tokens_is_warned_of_until_the_servers_are_stated():
    assert "servers: all" in plan_of(net("{takes: [a], rate: 1}")).warnings[0]
    for sound in ("{takes: [a], rate: 1, servers: 1}", "{takes: [a], rate: a}"):
        assert not plan_of(net(sound)).warnings


def test_each_copy_reads_the_nodes_of_its_own_block():
    plan = plan_of("""
        horizon: 1
        system: top
        components:
          fan: {}
          supply: {}
          motor: {places: {hot: 0}, down_if: down(fan) or down(supply)}
        blocks:
          train: {series: [motor, fan, supply], count: 2, shares: [supply]}
          top: {parallel: [train]}
    """)
    assert [plan.nodes[n].name for n in plan.units[-1].net.reads] == ["train.2.fan", "supply"]
    assert parse_measure("train.2.motor.hot:tokens", plan).subjects == (1,)
    assert parse_measure("train.motor.hot:tokens", plan).subjects == (0, 1)


def test_a_net_that_is_never_down_reports_its_tokens():
    assert usual_measures(plan_of(net("")))[:2] == ["net.a:tokens", "net.b:tokens"]
    assert "availability" in usual_measures(plan_of(net("", "down_if: a == 0")))
