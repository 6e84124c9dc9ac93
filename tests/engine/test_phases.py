"""Phased missions."""

import pytest

from simdep.model import ModelError
from simdep.plan.accounts import Account
from tests.engine.running import HOUR, short_plan


def mission(phases, horizon=40, a="life: fixed(10), repair: fixed(4)", b="", more=""):
    return f"""
        {f"horizon: {horizon}" if horizon else ""}
        components: {{a: {{{a}}}, b: {{{b}}}}}
        blocks: {{both: {{series: [a, b]}}, either: {{parallel: [a, b]}}}}
        phases: {{{phases}}}
        {more}
    """


def by_phase(result, account):
    amounts = result.accounts[Account[f"PHASE_{account.upper()}"]].mean(axis=0)
    return (amounts / (HOUR if "time" in account else 1)).tolist()


def test_a_phase_that_finds_the_system_down_has_the_failure(run):
    phases = "cruise: {duration: 12, system: either}, landing: {duration: 3, system: both}"
    result = run(mission(phases, horizon=None))
    assert result.log("phase begins", "down", "up") == [
        "0 cruise phase begins",
        "10 a down",
        "10 both down",
        "12 landing phase begins",
        "12 system down",
        "14 a up",
        "14 both up",
        "14 system up",
    ]
    assert result.plan.horizon == 15 * HOUR
    assert [by_phase(result, each) for each in ("time", "downtime", "failures", "failed")] == [
        [12, 3],
        [0, 2],
        [0, 1],
        [0, 1],
    ]
    assert result.blame() == {"a": 2}


def test_the_change_comes_first_in_its_instant_but_not_at_the_horizon(run):
    phases = "one: {duration: 10, system: b}, two: {duration: 4, system: a}"
    assert by_phase(run(mission(phases, 14)), "failures") == [0, 1]
    assert run(mission(phases, 10)).failures() == 0
    swapped = "one: {duration: 14, system: b}, two: {duration: 4, system: a}"
    assert run(mission(swapped, 15)).spells("system") == [(14, 14)]


def test_a_planned_outage_goes_on_into_the_next_phase(run):
    phases = "stop: {duration: 12, counts_as: down}, duty: {duration: 8, system: a}"
    result = run(mission(phases, 20))
    assert result.spells("system") == [(0, 14)]
    assert (result.failures(), by_phase(result, "downtime")) == (0, [12, 2])
    assert result.blame() == {"other planned": 12, "a": 2}


def test_a_failure_ends_its_phase_even_if_the_outage_has_no_length(run):
    phases = "out: {duration: 30, system: a, on_failure: home}, home: {duration: 5, counts_as: up}"
    result = run(mission(phases, 20))
    assert result.spells("system") == [(10, 10)]
    assert result.times("out", "phase begins") == [0, 15]
    assert by_phase(result, "failures") == [1, 0]


def test_a_failure_at_the_start_ends_the_first_phase(run):
    phases = "out: {duration: 30, system: a, on_failure: home}, home: {duration: 5, counts_as: up}"
    result = run(mission(phases, 4, a="failed_at_start: 1"))
    assert by_phase(result, "time") == [0, 4]


def test_speeds_multiply_and_units_that_are_not_named_age_as_usual(run):
    phases = """rest: {duration: 5, counts_as: up, ages: {a: 0}},
            duty: {duration: 9, system: b, ages: {a: 2, both: 2}}"""
    result = run(mission(phases, 14, a="life: fixed(20), ages: 2", b="life: fixed(11)"))
    assert [result.times(unit, "fails") for unit in "ab"] == [[7.5], [8]]


def test_no_work_starts_but_work_in_hand_goes_on(run):
    phases = "one: {duration: 11, system: a}, two: {duration: 9, system: a, work: false}"
    result = run(mission(phases, 23, b="life: fixed(12), repair: fixed(2)"))
    assert [result.spells(unit) for unit in "ab"] == [[(10, 14)], [(12, 22)]]
    assert result.why_down("b") == {"off_shift": 8, "work": 2}


def test_a_phase_lasts_until_no_job_is_left(run):
    phases = """duty: {duration: 11, system: b, work: false},
            yard: {duration: 1, counts_as: down, until: repaired}"""
    result = run(mission(phases, 20, b="life: fixed(14), repair: fixed(1), delay: 2"))
    assert result.times("duty", "phase begins") == [0, 17]
    assert result.spells("system") == [(11, 17)]


def test_next_passes_over_a_phase_and_a_phase_may_be_its_own(run):
    phases = """one: {duration: 2, system: b, next: three}, two: {duration: 2, system: a},
            three: {duration: 3, system: b, next: three}"""
    assert by_phase(run(mission(phases, 10)), "time") == [2, 0, 8]


def test_each_phase_has_its_demand_and_its_supplier(run):
    phases = """one: {duration: 2, system: a}, two: {duration: 2, demand: 120},
            idle: {duration: 2, counts_as: up}, low: {duration: 2, counts_as: up, demand: 95},
            stop: {duration: 2, counts_as: down, demand: {values: [1, 2], step: 1}}"""
    more = "demand: 100\n        system: either"
    result = run(mission(phases, None, a="capacity: 60", b="capacity: 30", more=more))
    lost = result.accounts[Account.LOST_VOLUME][0, 0] / HOUR
    assert lost == pytest.approx(2 * 40 + 2 * 30 + 2 * 5 + 3)
    assert result.accounts[Account.DEMANDED][0, 0] / HOUR * 120 == pytest.approx(633)


def test_a_spare_is_cold_in_the_phases_that_keep_it_in_standby(run):
    result = run("""
        horizon: 30
        components: {a: {}, b: {life: fixed(7)}}
        blocks: {pair: {standby: [a, b], dormancy: cold}, both: {series: [a, b]}}
        phases:
          cruise: {duration: 8, system: pair}
          rest: {duration: 2, counts_as: up}
          landing: {duration: 4, system: both}
    """)
    assert result.times("b", "fails") == [27]


def test_a_buffer_is_drawn_on_only_in_the_phases_that_need_it(run):
    result = run("""
        horizon: 20
        components: {mains: {life: fixed(1)}, diesel: {}}
        blocks: {battery: {buffer: mains, holds: 5}}
        phases:
          one: {duration: 3, system: battery}
          two: {duration: 2, system: diesel}
          three: {duration: 2, counts_as: up}
    """)
    assert result.times("battery", "empty") == [10]
    assert result.spells("system") == [(14, 17)]


@pytest.mark.parametrize(
    ("phases", "message"),
    [
        ("p: {duration: 1, system: a, next: q}", r"phases\.p\.next: this leads nowhere"),
        ("p: {duration: 1, system: a, on_failure: q}", r"p\.on_failure: this leads nowhere"),
        ("p: {duration: 1}", "not said what this phase needs"),
        ("p: {system: a}", '"duration" is missing'),
        ("p: {duration: 1, system: c}", r'p\.system: there is no component or block "c"'),
        ("p: {duration: 1, system: a, ages: {c: 1}}", r"p\.ages\.c: there is no component"),
        ("p: {duration: 1, system: a, counts_as: up}", "not both"),
        ("p: {duration: 0, system: a}", "with no time passing"),
        ("p: {duration: 1, system: a, work: false, until: repaired}", "could wait for ever"),
        (", ".join(f"p{n}: {{duration: 1}}" for n in range(1001)), "at most 1,000 phases"),
    ],
    ids=range(10),
)
def test_bad_phases_are_refused(phases, message):
    with pytest.raises(ModelError, match=message):
        short_plan(mission(phases))


@pytest.mark.parametrize(
    ("phases", "message"),
    [
        ("p: {duration: 1, system: a, next: p}, q: {duration: 1, system: b}", "no phase leads"),
        ("both: {duration: 1, system: both}", "a node has this name too"),
        ("p: {duration: 1, counts_as: up, on_failure: p}", "cannot fail"),
        ("p: {duration: 1, counts_as: up, demand: 1}", "always met"),
        (
            "p: {duration: 1, system: a, on_failure: q}, "
            "q: {duration: 1, counts_as: down, next: q}",
            "every mission ends in this phase",
        ),
    ],
)
def test_doubtful_phases_are_warned_of(phases, message):
    [warning] = short_plan(mission(phases)).warnings
    assert message in warning
