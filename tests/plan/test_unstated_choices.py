"""Where a default can mislead, a model warns until it states its choice."""

import pytest

from simdep.model import ModelError
from tests.engine.running import HOUR, alone, short_plan

GEARS = "mttr: 1, modes: {trip: {mttf: 500}, gears: {life: {dist: weibull, shape: 4, scale: 9000}}}"
SENSOR = "mttr: 8, modes: {seen: {mttf: 100}, unseen: {mttf: 900, coverage: 0}}"
HIDDEN = "mttf: 9000, mttr: 8, coverage: 0, inspection: {every: 1 y}"
SHOCK = "common_causes: {flood: {members: [unit], life: fixed(9)%s}}"


def service(keys):
    return f"{HIDDEN}, preventive: {{restoration: 0, {keys}}}"


def trains(takeover, member="{series: [pump, panel], count: 2}"):
    return f"""
    components: {{pump: {{mttf: 9, mttr: 2}}, panel: {{{SENSOR}}}}}
    blocks:
      train: {member}
      top: {{standby: [train], dormancy: cold, takeover: {{{takeover}}}}}
    system: top
    """


@pytest.mark.parametrize(
    ("model", "word"),
    [
        (alone(GEARS), "renews"),
        (alone(service("clock: calendar, every: 1 mo")), "reveals"),
        (alone(service("every: 20 y, opportunity: 1 y")), "reveals"),
        (alone(SENSOR, more=SHOCK % ""), "mode: seen"),
        (alone(SENSOR + ", failed_at_start: 0.1"), "failed_at_start"),
        (alone(SENSOR, more="dependencies: [{trigger: unit, fails: [unit]}]"), "unit.seen"),
        (trains("fails: 0.1"), "strikes: pump"),
        (trains("fails: 0.1, strikes: panel"), "strikes: panel.seen"),
        (alone("inspection: [{every: 2, detects: 0.5}, {every: 3}]"), "skipped whenever"),
    ],
)
def test_an_unstated_choice_warns(model, word):
    (warning,) = short_plan(model).warnings
    assert word in warning


@pytest.mark.parametrize(
    "model",
    [
        alone(GEARS + ", renews: unit"),
        alone(GEARS + ", renews: mode"),
        alone(SENSOR),
        alone(service("clock: calendar, every: 1 mo, reveals: true")),
        alone(service("clock: calendar, every: 2 y")),
        alone(service("every: 1 mo")),
        alone(HIDDEN + ", preventive: {clock: calendar, every: 1 mo}"),
        alone(SENSOR, more=SHOCK % ", mode: unseen"),
        alone("mttr: 1, modes: {a: {mttf: 5}, b: {mttf: 7}}", more=SHOCK % ""),
        trains("fails: 0.1, strikes: pump"),
        trains("fails: 0.1, strikes: unseen"),
        trains("fails: 0.1", "{series: [pump], count: 2}"),
        trains("fails: 0"),
    ],
)
def test_a_stated_or_harmless_choice_is_quiet(model):
    assert not short_plan(model).warnings


@pytest.mark.parametrize(
    ("model", "words"),
    [
        (trains("fails: 0.1, strikes: pannel"), 'Did you mean "panel"'),
        (alone(SENSOR, more=SHOCK % ", mode: unsen"), 'Did you mean "unseen"'),
        (alone("mttf: 5", more=SHOCK % ", mode: a"), "no member has"),
        (alone(GEARS + ", preventive: {every: 9, modes: [gears]}"), "renews: mode"),
        (alone(GEARS + ", renews: unit, preventive: {every: 9, modes: [gears]}"), "share one age"),
        (alone(GEARS + ", renews: mode, preventive: {every: 9, modes: gear}"), '"gears"'),
    ],
)
def test_a_choice_that_names_nothing_is_refused(model, words):
    with pytest.raises(ModelError, match=words):
        short_plan(model)


def shocks(components, members):
    plan = short_plan(f"""
    components: {components}
    common_causes: {{tap: {{members: {members}, beta: 10%}}}}
    system: a
    """)
    found = {c.name: (round(c.life.rough_mean / HOUR), c.modes) for c in plan.common_causes}
    return plan, found


def test_a_beta_factor_is_one_shock_for_each_mode_in_any_listed_order():
    other = "modes: {unseen: {mttf: 900}, seen: {mttf: 100}}"
    plan, found = shocks(f"{{a: {{{SENSOR}}}, b: {{{other}}}}}", "[a, b]")
    assert found == {"tap.seen": (1000, (0, 1)), "tap.unseen": (9000, (1, 0))}
    assert [m.life.rough_mean / HOUR for m in plan.units[0].modes] == pytest.approx([1e3 / 9, 1e3])
    assert not plan.warnings


def test_a_beta_factor_may_apply_to_one_mode():
    plan, found = shocks(f"{{a: {{{SENSOR}}}, b: {{mttf: 900}}}}", "[a.unseen, b]")
    assert found == {"tap": (9000, (1, 0))}
    assert plan.units[0].modes[0].life.rough_mean == 100 * HOUR


def test_unlike_modes_each_keep_their_rate_and_warn():
    other = "modes: {x: {mttf: 180}, y: {mttf: 180, coverage: 0}}"
    plan, found = shocks(f"{{a: {{{SENSOR}}}, b: {{{other}}}}}", "[a, b]")
    assert sorted(found.values()) == [(1800, (0, 0)), (2250, (0, 1)), (9000, (1, 1))]
    assert "pair them" in plan.warnings[0]
