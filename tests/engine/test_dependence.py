"""Shocks, and failures that bring on others."""

import pytest

from tests.engine.running import within_errors


def flooded(a="", b="", cause="life: fixed(10)", top="parallel: [a, b]", horizon=25):
    return f"""
        horizon: {horizon}
        crews: {{fitters: {{size: 1}}}}
        components: {{a: {{{a}}}, b: {{{b}}}}}
        blocks: {{top: {{{top}}}}}
        common_causes: {{flood: {{members: [a, b], {cause}}}}}
        system: top
    """


def test_a_shock_recurs_by_the_calendar_and_each_member_needs_its_own_repair(run):
    unit = "repair: fixed(2), crew: fitters"
    result = run(flooded(unit, unit))
    assert (result.spells("a"), result.spells("b")) == ([(10, 12), (20, 22)], [(10, 14), (20, 24)])


def test_a_shock_leaves_alone_a_member_that_is_down(run):
    result = run(flooded("life: fixed(9), repair: fixed(3)", "preventive: {every: 9, duration: 2}"))
    assert result.log("fails") == ["9 a fails", "20 a fails", "20 b fails"]


def test_a_shock_fails_a_cold_spare_before_any_takeover(run):
    result = run(flooded(top="standby: [a, b], dormancy: cold"))
    assert (result.log("takes over"), result.takeovers()) == ([], {"no_spare": 1})
    assert result.spells("top") == [(10, None)]


@pytest.mark.parametrize("order", ["a, b", "b, a"])
def test_the_members_of_a_shock_fail_in_any_order_that_a_gate_asks_for(run, order):
    assert run(flooded(top=f"fails_in_order: [{order}]")).spells("top") == [(10, None)]


def test_one_coverage_draw_serves_all_members_of_a_shock(run):
    unit = "coverage: 0.6, repair: fixed(1)"
    result = run(flooded(unit, unit, horizon=15), 300)
    assert (result.each("down", "a") == result.each("down", "b")).all()
    assert within_errors(result.each("down", "a"), 0.4)


def test_a_shock_takes_the_first_mode(run):
    result = run(flooded("modes: {wet: {}, worn: {life: fixed(99)}}"))
    assert result.log("fails") == ["10 a fails wet", "10 b fails"]


def test_a_beta_factor_splits_the_rate_between_the_shock_and_each_member(run):
    unit = "mttf: 10, repair: fixed(0)"
    result = run(flooded(unit, unit, "beta: 0.25", horizon=40), 150)
    assert within_errors(result.each("failures", "a"), 4)
    assert within_errors(result.each("failures", "top"), 1)


def test_shocks_go_on_despite_freeze(run):
    model = flooded("life: fixed(5)", top="series: [a, b]") + "    when_down: freeze"
    assert run(model).times("b", "fails") == [10]


def knock_on(dependencies, a="life: fixed(10)", b="", c="", top="parallel: [a, b, c]"):
    return f"""
        horizon: 15
        components: {{a: {{{a}}}, b: {{{b}}}, c: {{{c}}}}}
        blocks: {{top: {{{top}}}}}
        dependencies: [{dependencies}]
        system: top
    """


A_FAILS_C_AND_B = "{trigger: a, fails: [c, b]}"


def test_dependent_units_fail_one_after_another_in_listed_order(run):
    result = run(knock_on(A_FAILS_C_AND_B))
    assert result.log("fails") == ["10 a fails", "10 c fails", "10 b fails"]


@pytest.mark.parametrize(("order", "failures"), [("a, c, b", 1), ("a, b, c", 0), ("c, a", 0)])
def test_each_dependent_failure_is_an_event_of_its_own(run, order, failures):
    assert run(knock_on(A_FAILS_C_AND_B, top=f"fails_in_order: [{order}]")).failures() == failures


def test_takeovers_come_between_dependent_failures(run):
    result = run(knock_on("{trigger: a, fails: [b]}", top="standby: [a, b, c], dormancy: cold"))
    assert result.log("fails", "takes over") == [
        "10 a fails",
        "10 b takes over top",
        "10 b fails",
        "10 c takes over top",
    ]


def test_one_draw_decides_for_all_the_units_of_a_dependency(run):
    result = run(knock_on("{trigger: a, fails: [b, c], probability: 0.3}"), 300)
    assert (result.each("down", "b") == result.each("down", "c")).all()
    assert within_errors(result.each("down", "b"), 0.3)


def test_each_dependent_failure_has_its_own_coverage_draw(run):
    unit = "coverage: 0.5, repair: fixed(1)"
    result = run(knock_on(A_FAILS_C_AND_B, b=unit, c=unit), 300)
    assert within_errors(result.each("down", "b") * result.each("down", "c"), 0.25)


def test_dependencies_chain_and_a_ring_of_them_comes_to_an_end(run):
    ring = "{trigger: c, fails: [a]}, {trigger: b, fails: [c]}, {trigger: a, fails: [b]}"
    assert run(knock_on(ring)).log("fails") == ["10 a fails", "10 b fails", "10 c fails"]


@pytest.mark.parametrize(
    ("trigger", "time"),
    [
        ("life: fixed(10), coverage: 0", 10),
        ("failed_at_start: 1", 0),
        ("preventive: {every: 10, duration: 1}", 10),
    ],
)
def test_a_trigger_that_goes_down_for_any_reason_counts(run, trigger, time):
    result = run(knock_on("{trigger: a, fails: [b]}", a=trigger))
    assert (result.times("b", "fails"), result.failures("b")) == ([time], 1)


def test_a_dependent_unit_is_repaired_while_its_trigger_is_still_down(run):
    assert run(knock_on(A_FAILS_C_AND_B, b="repair: fixed(2)")).spells("b") == [(10, 12)]


@pytest.mark.parametrize(("takeover", "failures"), [("{}", 0), ("{outage: 1}", 1)])
def test_a_standby_block_triggers_only_if_the_takeover_is_bumped(run, takeover, failures):
    top = f"standby: [a, b], dormancy: cold, takeover: {takeover}"
    assert run(knock_on("{trigger: top, fails: [c]}", top=top)).failures("c") == failures


def test_failed_at_start_is_drawn_for_each_unit(run):
    unit = "failed_at_start: 0.6"
    result = run(knock_on("", a=unit, b=unit, top="parallel: [a, b]"), 300)
    assert within_errors(result.each("down"), 0.36)


@pytest.mark.parametrize("top", ["parallel: [a, b]", "parallel: [a, b], load: {1: 2}"])
def test_the_trigger_is_first_in_line_for_a_part(run, top):
    a, b = (f"life: fixed({life}), repair: fixed(1), stock: shelf" for life in (10, 99))
    model = (
        knock_on("{trigger: a, fails: [b]}", a, b, top=top) + "    stocks: {shelf: {initial: 1}}"
    )
    assert run(model).log("work starts") == ["10 a work starts repair"]


def test_a_dependency_that_is_triggered_meanwhile_follows_the_one_in_hand(run):
    model = knock_on("{trigger: b, fails: [d]}, {trigger: a, fails: [b, c]}")
    result = run(model.replace("components: {", "components: {d: {}, "))
    assert result.log("fails") == ["10 a fails", "10 b fails", "10 c fails", "10 d fails"]
