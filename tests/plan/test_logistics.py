"""What is refused, or named, in teams, access, shutdowns and depots."""

import pytest

from simdep.model import ModelError
from tests.support import plan_of

WAVES = "{values: [1, 1, 3, 1, 1, 1, 1, 3], step: 6, at_most: 2}"
WIND = "{values: [8, 8, 14, 8], step: 12, at_most: 12}"


def model(keys="", more=""):
    unit = f"mttf: 99, repair: {{dist: fixed, value: 13}}, {keys}"
    return f"{{system: a, components: {{a: {{{unit}}}}}, {more}}}"


@pytest.mark.parametrize(
    ("keys", "more", "said"),
    [
        ("crew: {men: 1, crain: 1}", "crews: {men: {}, crane: {}}", 'Did you mean "crane"'),
        ("crew: [men]", "crews: {men: {}}", "say how many of each crew"),
        ("wait_for: stop", "", 'there is no shutdown "stop"'),
        ("", "shutdowns: {stop: {duration: 1}}", "nothing begins this shutdown"),
        ("", "stocks: {x: {initial: 1, from: y}, y: {initial: 1, from: x}}", "in a circle"),
        ("", "stocks: {x: {initial: 1, from: x}}", "in a circle"),
        ("", "stocks: {x: {initial: 10001, repair: {time: 1}}}", "at most 10,000 parts"),
        ("", 'crews: {men: {shift: {to: "16:00", last_start: "17:00"}}}', "outside the shift"),
        ("", "crews: {men: {unbroken: true}}", 'no effect without "works_if"'),
        ("", "crews: {men: {works_if: [{values: [1], step: 1}]}}", 'Add "at_most"'),
        (
            "",
            "crews: {x: {}}, blocks: {b: {series: [a], berth: x}, c: {series: [b], berth: x}}",
            "each could wait for the other",
        ),
    ],
)
def test_what_makes_no_sense_is_refused(keys, more, said):
    with pytest.raises(ModelError, match=said):
        plan_of(model(keys, more))


@pytest.mark.parametrize(
    ("keys", "more", "said"),
    [
        ("crew: {men: 2}", "crews: {men: {}}", 'never start: it needs 2 of "men", which has 1'),
        (
            "crew: boat",
            f"crews: {{boat: {{unbroken: true, works_if: [{WAVES}, {WIND}]}}}}",
            'longest window of "boat", 12 h',
        ),
        (
            "crew: {day: 1, night: 1}",
            'crews: {day: {shift: {to: "12:00"}}, night: {shift: {from: "12:00"}}}',
            'no time at which "day" and "night" can work',
        ),
        ("crew: boat", "crews: {boat: {call_out: {jobs: 2}}}", "never called"),
        ("crew: men", "crews: {men: {works_while: a}}", "the crew itself works on"),
        (
            "",
            "crews: {m: {works_while: a}}, shutdowns: {stop: {every: 9, duration: 1, crew: m}}",
            "depends on what it stops",
        ),
        (
            "crew: m, wait_for: stop",
            "crews: {m: {call_out: {jobs: 2}}}, shutdowns: {stop: {every: 9, crew: m}}",
            "comes only for 2 jobs",
        ),
        ("stock: x", "stocks: {x: {initial: 1, repair: {time: 1, share: 0.5}}}", "runs out"),
    ],
)
def test_work_that_can_never_start_is_named(keys, more, said):
    (warning,) = plan_of(model(keys, more)).warnings
    assert said in warning


def test_work_that_fits_a_window_is_not_named():
    crews = f"crews: {{boat: {{unbroken: true, travel: 11, works_if: [{WAVES}]}}}}"
    assert plan_of(model("crew: boat", crews)).warnings == ()


def test_a_team_of_one_is_its_crew():
    alone, team = (plan_of(model(f"crew: {c}", "crews: {m: {}}")) for c in ("m", "{m: 1}"))
    assert alone == team


@pytest.mark.parametrize(("size", "warnings"), [(1, 1), (2, 0)])
def test_a_berth_that_takes_the_people_for_its_own_work_is_named(size, warnings):
    plan = plan_of(f"""
        horizon: 10
        crews: {{men: {{size: {size}}}}}
        components: {{a: {{mttf: 5, mttr: 1, crew: men}}}}
        blocks: {{truck: {{series: [a], berth: men}}}}
        system: truck
    """)
    assert sum("a crew of its own" in warning for warning in plan.warnings) == warnings
