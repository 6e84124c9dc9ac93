"""Crews, stocks, dependent failures, and the keys at the top."""

import pytest

from simdep.plan.tables import Dependency, Shift
from tests.support import plan_of, refusal_of

HOUR = 3_600_000
BASE = """
time_unit: ms
components:
  a: {count: 2, mttf: 100}
  b: {mttf: 50}
  w: {life: {dist: weibull, shape: 2, scale: 5}}
  m: {states: {ok: up}}
system: b
"""


def shift_of(keys):
    return plan_of(f"{BASE}crews: {{c: {{shift: {{{keys}}}}}}}").crews[0].shift


@pytest.mark.parametrize(
    ("keys", "on_at_start", "hours"),
    [
        ("days: [tue], from: 08:00, to: 16:30", False, [32, 40.5]),
        ("days: [Monday, tue]", True, [48, 168]),
        ("days: [sun], from: 22:00, to: 6:00", True, [6, 166]),
        ("days: [sun], from: 22:00, to: 24:00", False, [166, 168]),
        ("days: [sun, mon], from: 08:00, to: 08:00", True, [32, 152]),
        ("days: [sun, mon]", True, [24, 144]),
        ("days: []", False, []),
    ],
)
def test_a_shift_is_its_changes_in_a_week(keys, on_at_start, hours):
    assert shift_of(keys) == Shift(on_at_start, tuple(h * HOUR for h in hours), finish=False)


@pytest.mark.parametrize("keys", ["", "from: 00:00, to: 24:00", "from: 06:00, to: 06:00"])
def test_a_shift_that_never_ends_is_none(keys):
    assert shift_of(keys) is None


@pytest.mark.parametrize(
    ("keys", "rule"),
    [("", (2, 1)), ("reorder_at: -1", (-1, 1)), ("reorder_at: 0, order: 5", (0, 5))],
)
def test_each_request_orders_one_unless_a_rule_is_given(keys, rule):
    (stock,) = plan_of(f"{BASE}stocks: {{s: {{initial: 3, lead_time: 1, {keys}}}}}").stocks
    assert (stock.reorder_at, stock.order) == rule


def test_betas_come_out_of_the_members_own_rate():
    plan = plan_of(
        BASE + "common_causes: {x: {members: [a], beta: 0.1}, y: {members: [a.1], beta: 0.4}}"
    )
    assert [cause.life.parameters for cause in plan.common_causes] == [(1000,), (250,)]
    assert [unit.modes[0].life.parameters for unit in plan.units[:2]] == [(200,), (1000 / 9,)]


def test_a_beta_of_0_or_1_leaves_one_kind_of_failure():
    none, whole = (
        plan_of(f"{BASE}common_causes: {{x: {{members: [a], beta: {b}}}}}") for b in "01"
    )
    assert none == plan_of(BASE)
    assert (whole.units[0].modes[0].life, whole.common_causes[0].life.parameters) == (None, (100,))


def test_a_dependency_is_certain_by_default():
    plan = plan_of(BASE + "dependencies: [{trigger: m, fails: [b, a]}]")
    assert plan.dependencies == (Dependency(4, (2, 0, 1), 1, (0, 0, 0)),)


def test_a_bare_discount_rate_gets_a_warning():
    assert "a year" in plan_of(BASE + "costs: {discount_rate: 5%}").warnings[0]
    assert plan_of(BASE + "costs: {discount_rate: 5%/y}").warnings == ()


def test_listed_measures_may_wait_for_their_horizon():
    assert plan_of(BASE + "measures: [a.1:availability]").measures == ("a.1:availability",)


@pytest.mark.parametrize(
    ("more", "reason"),
    [
        ("horizon: 0", "above 0"),
        ("when_down: frozen", 'Did you mean "freeze"'),
        ("when_down: r$n", "not a choice"),
        ("parameters: {a-b: 1}", "cannot name a parameter"),
        ("parameters: {a: $b}", 'no parameter "b"'),
        ("measures: [mtff]", 'measures[0]: there is no measure "mtff"'),
        ("costs: {lost_production: 1/h}", 'Add "demand"'),
        ("crews: {c: {shift: {from: 8}}}", "not a time of day"),
        ("crews: {c: {shift: {to: 24:30}}}", "not a time of day"),
        ("crews: {c: {shift: {days: [mon, Monday]}}}", "listed twice"),
        ("stocks: {s: {initial: 1, reorder_at: 0}}", 'without "lead_time"'),
        ("stocks: {s: {initial: 1, lead_time: 1, order: 2}}", 'without "reorder_at"'),
        ("common_causes: {x: {members: [a]}}", 'give "life" or "beta"'),
        ("common_causes: {x: {members: [a, b], beta: 0.1}}", "different failure rates"),
        ("common_causes: {x: {members: [w], beta: 0.1}}", "no constant failure rate"),
        ("common_causes: {x: &x {members: [a], beta: 0.6}, y: *x}", "more than 1"),
        ("common_causes: {x: {members: [a], life: {dist: fixed, value: 0}}}", "always 0"),
        ("common_causes: {x: {members: [m], beta: 0.1}}", "state machine"),
        ("dependencies: [{trigger: a, fails: [b]}]", "stands for 2 nodes"),
        ("dependencies: [{trigger: b, fails: [m]}]", "state machine"),
        ("dependencies: [{trigger: b, fails: [m.ok]}]", "not a unit"),
        ("blocks: {s: {standby: [b, m], dormancy: 0, takeover: {fails: 0.1}}}", "on demand"),
    ],
)
def test_a_faulty_section_is_refused(more, reason):
    assert reason in refusal_of(BASE + more)
