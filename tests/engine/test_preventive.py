"""Preventive work: its clocks, what it restores, and what it waits for."""

import pytest

from tests.engine.running import alone

HIDDEN = "life: fixed(10), coverage: 0, repair: fixed(3)"


def test_age_replacement_prevents_failure_at_the_price_of_planned_outages(run):
    result = run(alone("life: fixed(10), preventive: {every: 8, duration: 1}"))
    assert result.spells("unit") == [(8, 9), (17, 18), (26, 27)]
    assert (result.failures(), result.why_down("unit")) == (0, {"planned": 3})


def test_a_calendar_task_ignores_the_units_history(run):
    keys = "life: fixed(7), repair: fixed(1), preventive: {every: 10, duration: 1, clock: calendar}"
    assert run(alone(keys, 25)).spells("unit") == [(7, 8), (10, 11), (18, 19), (20, 21)]


def test_a_repair_that_renews_the_unit_restarts_the_age_clock(run):
    assert run(alone("life: fixed(7), repair: fixed(1), preventive: {every: 10}")).log("due") == []


def test_an_imperfect_repair_leaves_the_age_clock_counting(run):
    keys = "life: fixed(8), repair: fixed(1), restoration: 0.75, preventive: {every: 10}"
    assert run(alone(keys, 12)).times("unit", "due") == [11]


def test_the_age_clock_starts_at_the_units_age(run):
    assert run(alone("age: 7, preventive: {every: 10}")).times("unit", "due") == [3, 13, 23]


def test_a_unit_that_starts_overdue_is_served_at_once(run):
    assert run(alone("age: 25, preventive: {every: 20}")).times("unit", "due") == [0, 20]


def test_first_sets_the_first_count_of_an_age_task(run):
    assert run(alone("preventive: {every: 12, first: 3}")).times("unit", "due") == [3, 15, 27]


def test_the_age_clock_counts_ageing_rather_than_time(run):
    result = run("""
        horizon: 45
        components: {duty: {life: fixed(30)}, spare: {preventive: {every: 10}}}
        blocks: {top: {standby: [duty, spare], dormancy: 0.5}}
        system: top
    """)
    assert result.times("spare", "due") == [20, 35, 45]


def test_an_imperfect_task_restarts_its_own_count_and_a_renewal_restarts_all(run):
    result = run(alone("preventive: [{every: 10}, {every: 4, restoration: 0.5}]", 19))
    assert result.log("due") == [
        "4 unit due preventive 2",
        "8 unit due preventive 2",
        "10 unit due preventive 1",
        "14 unit due preventive 2",
        "18 unit due preventive 2",
    ]


def test_an_age_task_that_was_missed_falls_due_when_the_unit_is_next_up(run):
    keys = "life: fixed(10), repair: fixed(3), restoration: 0.5, preventive: {every: 10}"
    assert run(alone(keys, 15)).times("unit", "due") == [13]


def test_an_age_task_that_was_missed_is_forgotten_if_the_unit_is_renewed(run):
    assert run(alone("life: fixed(10), repair: fixed(3), preventive: {every: 10}")).log("due") == []


def test_an_age_task_that_meets_other_work_follows_it(run):
    result = run(alone("inspection: {every: 9, duration: 3}, preventive: {every: 10}", 15))
    assert result.log("due") == ["9 unit due inspection", "12 unit due preventive"]


@pytest.mark.parametrize(("restoration", "failures"), [(0, [15]), (0.4, [19]), (1, [])])
def test_restoration_is_the_share_of_the_age_that_is_taken_off(run, restoration, failures):
    task = f"{{every: 10, restoration: {restoration}}}"
    assert run(alone(f"life: fixed(15), preventive: {task}")).times("unit", "fails") == failures


def test_work_that_restores_nothing_leaves_the_drawn_life_alone(run):
    life = "life: {dist: weibull, shape: 3, scale: 50}"
    served = run(alone(f"{life}, preventive: {{every: 5, restoration: 0}}", 500))
    assert served.times("unit", "fails") == pytest.approx(
        run(alone(life, 500)).times("unit", "fails")
    )


def test_online_work_renews_the_unit_at_its_end(run):
    task = "{every: 100, first: 5, duration: 2, offline: false, clock: calendar}"
    assert run(alone(f"life: fixed(10), preventive: {task}")).spells("unit") == [(17, None)]


def test_a_renewal_clears_a_hidden_failure_with_no_repair(run):
    result = run(alone(f"{HIDDEN}, preventive: {{every: 12, duration: 1, clock: calendar}}", 20))
    assert result.spells("unit") == [(10, 13)]
    assert result.log("found", "work starts") == ["12 unit work starts preventive"]


def test_lesser_work_only_makes_a_hidden_failure_known(run):
    task = "{every: 12, duration: 1, clock: calendar, restoration: 0.9}"
    result = run(alone(f"{HIDDEN}, preventive: {task}", 20))
    assert (result.times("unit", "found"), result.spells("unit")) == ([13], [(10, 16)])


def test_the_age_clock_stands_still_during_a_hidden_failure(run):
    assert run(alone(f"{HIDDEN}, preventive: {{every: 12}}")).log("due") == []


def beside_a_repair(unit, crew="", stock="initial: 0, lead_time: 4"):
    """The crew repairs the other unit from 18 h to 23 h."""
    return f"""
        horizon: 30
        crews: {{fitters: {{size: 1, {crew}}}}}
        stocks: {{shelf: {{{stock}}}}}
        components:
          unit: {{{unit}}}
          other: {{life: fixed(18), repair: fixed(5), crew: fitters, priority: 2}}
        system: unit
    """


@pytest.mark.parametrize(("needs", "start"), [("crew: fitters", 23), ("stock: shelf", 24)])
def test_a_unit_keeps_running_while_its_task_waits(run, needs, start):
    result = run(beside_a_repair(f"preventive: {{every: 20, duration: 1, {needs}}}"))
    assert result.spells("unit") == [(start, start + 1)]


def test_an_urgent_task_interrupts_a_repair(run):
    task = "preventive: {every: 20, duration: 1, crew: fitters, priority: 1}"
    result = run(beside_a_repair(task, "preempt: true"))
    assert (result.spells("unit"), result.spells("other")) == ([(20, 21)], [(18, 24)])


def test_a_unit_stays_offline_while_its_task_is_interrupted(run):
    task = "preventive: {every: 17, duration: 3, crew: fitters}"
    result = run(beside_a_repair(task, "preempt: true"))
    assert (result.spells("unit"), result.why_down("unit")) == ([(17, 25)], {"planned": 8})


def test_a_unit_stays_offline_while_the_crew_is_off_shift(run):
    task = "preventive: {every: 16, duration: 3, crew: fitters, priority: 1}"
    result = run(beside_a_repair(task, 'shift: {from: "02:00", to: "17:00"}'))
    assert result.spells("unit") == [(16, 28)]


def test_a_dropped_task_leaves_the_queue_and_returns_its_part(run):
    task = "preventive: {every: 20, duration: 1, crew: fitters, stock: shelf}"
    unit = f"life: fixed(21), repair: fixed(1), stock: shelf, {task}"
    result = run(beside_a_repair(unit, stock="initial: 1, lead_time: 9"))
    assert result.log("dropped", "order") == ["20 shelf order 1", "21 unit dropped preventive"]
    assert result.spells("unit") == [(21, 22)]
    assert result.crew()[:2] == (5, 1)


def test_a_dropped_task_withdraws_its_request_and_its_order_serves_the_repair(run):
    unit = "life: fixed(21), repair: fixed(1), stock: shelf, preventive: {every: 20, stock: shelf}"
    result = run(beside_a_repair(unit))
    assert (result.log("order"), result.spells("unit")) == (["20 shelf order 1"], [(21, 25)])


def test_a_task_that_is_dropped_in_hand_has_used_its_part(run):
    task = "preventive: {every: 20, duration: 5, offline: false, stock: shelf}"
    unit = f"life: fixed(21), repair: fixed(1), stock: shelf, {task}"
    assert run(beside_a_repair(unit, stock="initial: 1")).spells("unit") == [(21, None)]


def pair(task, other, kind="parallel: [unit, other]"):
    return f"""
        horizon: 19
        components: {{unit: {{preventive: {{{task}}}}}, other: {{{other}}}}}
        blocks: {{top: {{{kind}}}}}
        system: top
    """


SERIES = "series: [unit, other]"
DEFERRED = "every: 12, duration: 1, defer: true"
DOWN_10_TO_15 = "life: fixed(10), repair: fixed(5)"


@pytest.mark.parametrize(("counted", "spells"), [(10, [(10, 12)]), (11, [])])
def test_a_system_failure_is_an_opportunity_once_enough_has_been_counted(run, counted, spells):
    task = f"every: 50, opportunity: {counted}, duration: 2"
    assert run(pair(task, DOWN_10_TO_15, SERIES)).spells("unit") == spells


@pytest.mark.parametrize(("clock", "dates"), [("age", [10]), ("calendar", [10, 16])])
def test_an_opportunity_restarts_the_age_clock_but_not_the_calendar(run, clock, dates):
    task = f"every: 16, opportunity: 5, clock: {clock}"
    assert run(pair(task, DOWN_10_TO_15, SERIES)).times("unit", "due") == dates


def test_a_planned_outage_is_no_opportunity(run):
    result = run(pair("opportunity: 1", "preventive: {every: 10, duration: 1}", SERIES))
    assert result.times("unit", "due") == []


def test_a_failure_that_the_system_survives_is_no_opportunity(run):
    assert run(pair("opportunity: 1", DOWN_10_TO_15)).log("due") == []


@pytest.mark.parametrize(
    ("kind", "start"),
    [
        ("parallel: [unit, other]", 15),
        ("standby: [unit, other], dormancy: hot", 15),
        ("fails_in_order: [other, unit]", 15),
        ("network: {from: s, to: t, links: [[s, t, unit], [s, t, other]]}", 15),
        (SERIES, 12),
    ],
)
def test_defer_holds_the_work_while_a_redundant_partner_is_down(run, kind, start):
    assert run(pair(DEFERRED, DOWN_10_TO_15, kind)).spells("unit") == [(start, start + 1)]


def test_defer_knows_nothing_of_a_hidden_failure(run):
    assert run(pair(DEFERRED, f"{DOWN_10_TO_15}, coverage: 0")).spells("top") == [(12, 13)]


def test_partners_that_defer_and_fall_due_together_take_turns(run):
    result = run(pair(DEFERRED, f"preventive: {{{DEFERRED}}}"))
    assert (result.spells("unit"), result.spells("other")) == ([(12, 13)], [(13, 14)])


def test_other_jobs_pass_one_that_is_deferred(run):
    result = run("""
        horizon: 19
        crews: {fitters: {size: 1}}
        components:
          unit: {preventive: {every: 12, duration: 1, defer: true, crew: fitters, priority: 1}}
          other: {life: fixed(10), delay: 3, repair: fixed(2), crew: fitters}
        blocks: {top: {parallel: [unit, other]}}
        system: top
    """)
    assert (result.spells("other"), result.spells("unit")) == ([(10, 15)], [(15, 16)])


def test_deferred_work_that_needs_no_crew_starts_in_listed_order(run):
    result = run("""
        horizon: 19
        components:
          a: {preventive: {every: 13, duration: 1, defer: true}}
          b: {preventive: {every: 12, duration: 1, defer: true}}
          c: {life: fixed(10), repair: fixed(5)}
        blocks: {top: {parallel: [a, b, c]}}
        system: top
    """)
    assert (result.spells("a"), result.spells("b")) == ([(15, 16)], [(16, 17)])


@pytest.mark.parametrize(("offline", "resumes"), [("true", 11), ("false", 15)])
def test_interrupted_work_is_deferred_again_only_if_it_is_online(run, offline, resumes):
    result = run(f"""
        horizon: 17
        crews: {{fitters: {{size: 1, preempt: true}}}}
        components:
          unit:
            preventive: {{every: 9, duration: 3, defer: true, crew: fitters, offline: {offline}}}
          other: {{{DOWN_10_TO_15}}}
          urgent: {{life: fixed(10), repair: fixed(1), crew: fitters, priority: 1}}
        blocks: {{top: {{parallel: [unit, other]}}}}
        system: top
    """)
    assert result.times("unit", "work resumes") == [resumes]
