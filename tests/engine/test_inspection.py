"""Hidden failures, and the calendar of the tasks that look for them."""

import pytest

from tests.engine.running import HOUR, alone, within_errors

HIDDEN = "life: fixed(10), coverage: 0, repair: fixed(1)"


def test_nobody_repairs_a_hidden_failure(run):
    result = run(alone(HIDDEN))
    assert result.log() == ["10 unit fails hidden", "10 unit down"]
    assert (result.failures(), result.why_down("unit")) == (1, {"hidden": 20})


def test_coverage_is_the_chance_that_a_failure_is_known_at_once(run):
    result = run(alone("life: fixed(10), coverage: 0.7, repair: fixed(1)", 15), 400)
    assert within_errors(result.each("down"), 0.3)


def test_an_inspection_finds_a_hidden_failure_at_its_end(run):
    result = run(alone(f"{HIDDEN}, inspection: {{every: 12, duration: 2}}", 20))
    assert result.log()[2:] == [
        "12 unit due inspection",
        "12 unit work starts inspection",
        "14 unit work ends inspection",
        "14 unit found",
        "14 unit work starts repair",
        "15 unit work ends repair",
        "15 unit up",
    ]


def test_an_inspection_finds_a_failure_that_came_while_it_was_under_way(run):
    result = run(alone(f"{HIDDEN}, inspection: {{every: 9, duration: 2}}", 15))
    assert result.spells("unit") == [(10, 12)]


def test_an_inspection_finds_a_failure_of_the_instant_at_which_it_is_due(run):
    assert run(alone(f"{HIDDEN}, inspection: {{every: 10}}", 15)).spells("unit") == [(10, 11)]


def test_an_inspection_that_ends_as_the_unit_fails_misses_it(run):
    result = run(alone(f"{HIDDEN}, inspection: {{every: 8, duration: 2}}", 20))
    assert result.times("unit", "found") == [18]


def test_each_inspection_detects_on_a_fresh_draw(run):
    keys = "failed_at_start: 1, coverage: 0, mttr: 0, inspection: {every: 1, detects: 0.4}"
    assert within_errors(run(alone(keys, 25), 200).each("downtime") / HOUR, 1 / 0.4)


def test_an_online_inspection_neither_stops_nor_renews_the_unit(run):
    result = run(alone("life: fixed(10), inspection: {every: 4, duration: 1}"))
    assert result.spells("unit") == [(10, None)]


def test_an_offline_inspection_is_an_outage_in_which_the_unit_does_not_age(run):
    result = run(alone("life: fixed(10), inspection: {every: 4, duration: 1, offline: true}"))
    assert result.spells("unit") == [(4, 5), (8, 9), (12, None)]
    assert (result.outages(), result.failures()) == (3, 1)


def test_a_task_of_no_duration_causes_no_outage(run):
    result = run(alone("inspection: {every: 4, offline: true}, preventive: {every: 5}"))
    assert result.outages() == 0
    assert len(result.log("work ends")) == 7 + 6 - 1


def test_an_offline_inspection_of_a_failed_unit_does_not_bring_it_up(run):
    result = run(alone(f"{HIDDEN}, inspection: {{every: 12, duration: 2, offline: true}}", 20))
    assert result.spells("unit") == [(10, 15)]
    assert result.why_down("unit") == {"hidden": 2, "planned": 2, "work": 1}


@pytest.mark.parametrize(("first", "dates"), [(0, [0, 12, 24]), (5, [5, 17, 29]), (20, [20])])
def test_first_moves_the_whole_calendar(run, first, dates):
    assert run(alone(f"inspection: {{every: 12, first: {first}}}")).times("unit", "due") == dates


@pytest.mark.parametrize("kind", ["inspection", "preventive"])
def test_stagger_starts_unit_i_of_n_at_i_nths_of_the_interval(run, kind):
    task = "{every: 12, stagger: true}"
    result = run(f"{{horizon: 24, components: {{u: {{count: 3, {kind}: {task}}}}}, system: u.1}}")
    assert [result.times(f"u.{i}", "due") for i in (1, 2, 3)] == [[4, 16], [8, 20], [12, 24]]


def test_a_random_interval_is_drawn_for_each_unit_and_each_time(run):
    task = "{every: {dist: uniform, low: 9, high: 10}}"
    result = run(
        f"{{horizon: 20, components: {{u: {{count: 2, inspection: {task}}}}}, system: u.1}}"
    )
    (a, b), (c, d) = result.times("u.1", "due"), result.times("u.2", "due")
    intervals = {a, b - a, c, d - c}
    assert len(intervals) == 4
    assert all(9 < interval < 10 for interval in intervals)


def test_a_calendar_task_recurs_from_its_due_time_however_long_it_takes(run):
    result = run(alone("inspection: {every: 5, duration: 7}", 20))
    assert (result.times("unit", "due"), result.times("unit", "skipped")) == ([5, 15], [10, 20])


def test_a_task_that_falls_due_during_a_repair_is_skipped(run):
    result = run(alone("life: fixed(10), repair: fixed(3), inspection: {every: 6}", 20))
    assert (result.times("unit", "due"), result.times("unit", "skipped")) == ([6, 18], [12])


def test_a_task_that_falls_due_as_a_repair_ends_is_done(run):
    result = run(alone("life: fixed(10), repair: fixed(2), inspection: {every: 6}", 20))
    assert result.times("unit", "due") == [6, 12, 18]


def test_a_known_failure_drops_the_task_in_hand_and_frees_its_crew(run):
    keys = (
        "life: fixed(10), repair: fixed(1), crew: c, inspection: {every: 8, duration: 5, crew: c}"
    )
    result = run(alone(keys, 15, "crews: {c: {size: 1}}"))
    assert result.log("dropped", "work ends") == [
        "10 unit dropped inspection",
        "11 unit work ends repair",
    ]
    assert result.crew() == (3, 0, 2)


def test_a_task_inherits_neither_crew_nor_cost_nor_stock_from_its_component(run):
    keys = "mttr: 1, crew: c, cost: 9, stock: s, delay: 3, preventive: {every: 20, duration: 1}"
    result = run(alone(keys, more="crews: {c: {size: 0}}, stocks: {s: {initial: 0}}"))
    assert (result.spells("unit"), result.costs()) == ([(20, 21)], {})


def overhauled(proof_test):
    modes = "{tested: {life: fixed(99)}, missed: {life: fixed(10), inspection: {every: 24}}}"
    return alone(f"coverage: 0, repair: fixed(1), inspection: {proof_test}, modes: {modes}")


def test_a_proof_test_misses_the_mode_that_has_an_inspection_of_its_own(run):
    assert run(overhauled("{every: 5}")).log("found") == ["24 unit found missed"]


@pytest.mark.parametrize("duration", [0, 2])
def test_an_inspection_for_another_mode_follows_the_one_that_it_meets(run, duration):
    result = run(overhauled(f"{{every: 12, duration: {duration}}}"))
    assert (result.times("unit", "found"), result.log("skipped")) == ([24 + duration], [])


def test_an_inspection_that_was_to_follow_is_forgotten_once_a_failure_is_known(run):
    result = run(overhauled("{every: 24, duration: 2}").replace("fixed(99)", "fixed(9)"))
    assert result.log("due", "found") == ["24 unit due inspection 1", "26 unit found tested"]


def test_of_two_inspections_that_look_for_the_same_only_the_first_is_done(run):
    result = run(alone("inspection: [{every: 20}, {every: 10}]", 20))
    assert result.log("due", "skipped") == [
        "10 unit due inspection 2",
        "20 unit due inspection 1",
        "20 unit skipped inspection 2",
    ]


def test_preventive_work_goes_before_an_inspection_of_the_same_instant(run):
    result = run(alone("inspection: {every: 20}, preventive: {every: 20, duration: 1}"))
    assert result.log("due", "skipped") == ["20 unit due preventive", "20 unit skipped inspection"]


def watched(warning, detects=1, life=19):
    inspection = f"{{every: 8, warning: {warning}, detects: {detects}}}"
    task = "{clock: condition, duration: 1}"
    return alone(f"life: fixed({life}), inspection: {inspection}, preventive: {task}", 25)


@pytest.mark.parametrize(("warning", "spells"), [(2, [(19, None)]), (3, [(16, 17)])])
def test_a_warning_starts_the_condition_task_if_the_failure_is_that_near(run, warning, spells):
    assert run(watched(warning)).spells("unit") == spells


def test_a_warning_is_subject_to_the_chance_of_detection(run):
    assert within_errors(run(watched(3, detects=0.7), 300).each("failures"), 0.3)


def test_a_warning_is_in_age_rather_than_in_time(run):
    result = run("""
        horizon: 8
        components:
          duty: {}
          spare:
            life: fixed(3)
            inspection: {every: 8, warning: 3}
            preventive: {clock: condition}
        blocks: {top: {standby: [duty, spare], dormancy: cold}}
        system: top
    """)
    assert result.log("due") == ["8 spare due inspection", "8 spare due preventive"]
