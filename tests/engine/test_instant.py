"""Events that fall together, at the start, and at the horizon."""

import pytest

from simdep.model import ModelError
from tests.engine.running import alone


def test_the_events_of_one_instant_run_in_the_stated_order(run):
    # Listed in the reverse of that order, lest the listing decide.
    result = run("""
        horizon: 10
        crews: {day: {size: 1, shift: {from: "10:00", to: "18:00"}}}
        stocks: {shelf: {initial: 0, reorder_at: 0, lead_time: 10}, bin: {initial: 0}}
        components:
          left: {}
          right: {}
          checked: {inspection: {every: 10, duration: 1}}
          wet: {}
          worn: {life: fixed(10)}
          duty: {life: fixed(7)}
          spare: {}
          delayed: {life: fixed(6), delay: 4, mttr: 1, stock: bin}
          mended: {life: fixed(8), repair: fixed(2)}
        blocks:
          rota: {standby: [left, right], dormancy: cold, rotate: 10}
          group: {standby: [duty, spare], dormancy: cold, takeover: {outage: 3}}
        common_causes: {flood: {members: [wet], life: fixed(10)}}
        system: rota
    """)
    verdicts = (" up", " down", "leaves service rota")
    assert [
        line[3:] for line in result.log() if line[:2] == "10" and not line.endswith(verdicts)
    ] == [
        "mended work ends repair",
        "delayed waits for part bin",
        "spare outage ends group",
        "shelf delivery 1",
        "day shift starts",
        "worn fails",
        "flood shock",
        "wet fails",
        "checked due inspection",
        "right takes over rota",
        "checked work starts inspection",
    ]


def two(a, b, horizon=15):
    return f"""
        horizon: {horizon}
        components: {{a: {{{a}}}, b: {{{b}}}}}
        blocks: {{top: {{parallel: [a, b]}}}}
        system: top
    """


def test_a_repair_ends_before_a_failure_of_the_same_instant(run):
    assert run(two("life: fixed(12)", "life: fixed(10), repair: fixed(2)")).failures() == 0


def test_a_failure_with_an_instant_repair_is_a_failure(run):
    result = run(alone("life: fixed(10), repair: fixed(0)"))
    assert (result.failures(), result.downtime()) == (3, 0)


def test_an_instant_repair_starts_only_after_the_other_failures_of_its_instant(run):
    unit = "life: fixed(10), repair: fixed(0)"
    assert run(two(unit, unit)).spells("top") == [(10, 10)]


def test_work_of_no_duration_ends_after_all_work_has_started(run):
    result = run(two("life: fixed(10), repair: fixed(0)", "preventive: {every: 10, duration: 1}"))
    assert result.log("work starts", "work ends")[:3] == [
        "10 a work starts repair",
        "10 b work starts preventive",
        "10 a work ends repair",
    ]


def test_one_member_gets_through_a_queue_of_instant_jobs_in_one_instant(run):
    result = run("""
        horizon: 10
        crews: {fitters: {size: 1}}
        components: {unit: {count: 3, life: fixed(10), repair: fixed(0), crew: fitters}}
        system: unit.3
    """)
    assert result.spells("unit.3") == [(10, 10)]


def test_a_failure_comes_before_the_task_that_would_have_prevented_it(run):
    assert run(alone("life: fixed(10), preventive: {every: 10}")).spells("unit") == [(10, None)]


@pytest.mark.parametrize(
    ("step", "horizon"),
    [
        ("6 min", "18 min"),
        ("0.1", "0.3"),
        ("0.7 s", "2.1 s"),
        ("0.1 y", "0.3 y"),
        ("1.1 mo", "3.3 mo"),
    ],
)
@pytest.mark.parametrize(
    "keys", ["life: fixed(%s), mttr: 0", "inspection: {every: %s}", "preventive: {every: %s}"]
)
def test_three_steps_end_at_a_horizon_of_three_steps(run, keys, step, horizon):
    assert len(run(alone(keys % step, horizon)).log("work ends")) == 3


@pytest.mark.parametrize(("dormancy", "life"), [(0.1, 0.3), (0.3, 0.9), (0.7, 2.1), (0.35, 1.05)])
def test_a_warm_spare_fails_in_the_instant_that_it_does_on_paper(run, dormancy, life):
    result = run(f"""
        horizon: 3
        components: {{duty: {{}}, spare: {{life: fixed({life})}}}}
        blocks: {{top: {{standby: [duty, spare], dormancy: {dormancy}}}}}
        system: top
    """)
    assert result.times("spare", "fails") == [3]


@pytest.mark.parametrize("load", [3, 7, 11, 13, 17])
def test_lives_under_load_add_up_as_they_do_on_paper(run, load):
    result = run(f"""
        horizon: 1
        components: {{unit: {{life: fixed(1), mttr: 0}}}}
        blocks: {{top: {{parallel: [unit], load: {{1: {load}}}}}}}
        system: top
    """)
    assert result.failures() == load
    assert result.times("unit", "fails")[-1] == 1


def test_a_failure_at_the_horizon_counts(run):
    result = run(alone("life: fixed(10)", 10))
    assert (result.failures(), result.downtime(), result.each("down")[0]) == (1, 0, 1)


def test_a_repair_that_ends_at_the_horizon_counts(run):
    result = run(alone("life: fixed(10), repair: fixed(2)", 12))
    assert (result.downtime(), result.each("down")[0]) == (2, 0)


@pytest.mark.parametrize("keys", ["failed_at_start: 1", "life: fixed(0)"])
def test_a_node_that_is_down_at_time_0_has_failed_at_time_0(run, keys):
    result = run(alone(keys))
    assert (result.failures(), result.missions.first_failure[0], result.downtime()) == (1, 0, 30)


def test_units_that_are_failed_at_the_start_fail_as_one_event(run):
    model = two("failed_at_start: 1", "failed_at_start: 1")
    assert run(model.replace("parallel: [a, b]", "fails_in_order: [b, a]")).failures() == 1


def test_a_not_gate_over_a_unit_that_is_failed_at_the_start_was_never_down(run):
    model = two("failed_at_start: 1", "").replace("parallel: [a, b]", "fails_unless: a")
    assert run(model).outages() == 0


@pytest.mark.parametrize(
    "keys",
    [
        "life: fixed(5), repair: fixed(0), restoration: 0.5, kijima: 1",
        "life: {dist: uniform, low: 0, high: 5}, repair: fixed(0), restoration: 0",
    ],
)
def test_time_that_stops_advancing_is_an_error_that_names_the_unit(run, keys):
    with pytest.raises(ModelError, match=r'time stops advancing.*"b"'):
        run(two("life: fixed(1), repair: fixed(1)", keys)).log()
