"""Teams, travel, access, call-outs and berths."""

import pytest

from simdep.plan.accounts import Account
from tests.engine.running import HOUR

DAYS = 'shift: {from: "08:00", to: "16:00"}'
SEA = "{values: [1, 1, 3, 1, 3, 1, 1, 1], step: 2, at_most: 2}"  # calm at 0-4, 6-8 and 10-20


def site(crews, *units, horizon=40, more=""):
    """State units a, b, c and so on as (life, repair, crew, further keys)."""
    rows = ", ".join(
        f"{name}: {{life: fixed({life}), repair: fixed({repair}), crew: {crew}, {''.join(keys)}}}"
        for name, (life, repair, crew, *keys) in zip("abcd", units, strict=False)
    )
    return f"{{horizon: {horizon}, crews: {{{crews}}}, components: {{{rows}}}, system: a, {more}}}"


def starts(result):
    return [result.times(unit.name, "work starts")[0] for unit in result.plan.units]


def hours(result, account):
    return (result.accounts[account][0] / HOUR).tolist()


def test_a_team_holds_nobody_while_it_waits_and_is_passed(run):
    lift = (22, 4, "{men: 2, crane: 1}", "priority: 1")
    result = run(site("men: {size: 2}, crane: {}", (20, 10, "men"), lift, (23, 3, "crane")))
    assert starts(result) == [20, 30, 23]
    assert hours(result, Account.WORKED) == [10 + 2 * 4, 4 + 3]
    assert hours(result, Account.WAITED) == [8, 8]
    assert result.accounts[Account.JOBS][0].tolist() == [2, 2]


def test_crews_that_a_team_ties_together_serve_one_queue_in_order(run):
    units = (20, 5, "{men: 1, crane: 1}"), (21, 2, "crane"), (22, 2, "{men: 1, crane: 1}")
    assert starts(run(site("men: {}, crane: {}", *units))) == [20, 25, 27]


def test_a_team_pauses_with_any_of_its_crews_and_keeps_its_people(run):
    crews = f"men: {{}}, crane: {{{DAYS}}}"
    result = run(site(crews, (14, 4, "{men: 1, crane: 1}"), (20, 1, "men")))
    assert result.times("b", "work starts") == [34]
    assert result.why_down("a") == {"work": 4, "off_shift": 16}
    assert hours(result, Account.ON_DUTY) == [40, 16]


def test_a_job_preempts_only_if_it_can_then_start(run):
    urgent = (23, 2, "{men: 1, crane: 1}", "priority: 1")
    result = run(site("men: {preempt: true}, crane: {}", (20, 10, "men"), (21, 5, "crane"), urgent))
    assert result.log("work stops", "work resumes") == [
        "26 a work stops repair",
        "28 a work resumes repair",
    ]


def test_no_job_is_interrupted_that_the_urgent_one_can_do_without(run):
    units = (20, 9, "men"), (20, 9, "{men: 2}", "priority: 2"), (22, 1, "{men: 2}", "priority: 1")
    result = run(site("men: {size: 3, preempt: true}", *units))
    assert result.log("work stops") == ["22 b work stops repair"]


def test_travel_is_the_longest_of_a_team_and_pauses_but_is_not_repeated(run):
    crews = f"men: {{travel: 1}}, boat: {{travel: 3, work_cost: 10, {DAYS}}}"
    result = run(site(crews, (14, 2, "{men: 1, boat: 1}")))
    assert result.log("travels", "work stops", "work starts") == [
        "14 a travels repair",
        "16 a work stops repair",
        "32 a travels repair",
        "33 a work starts repair",
    ]
    assert result.why_down("a") == {"travel": 3, "off_shift": 16, "work": 2}
    assert result.costs() == {"labour": pytest.approx(50)}


def test_a_preempted_job_travels_again(run):
    crew = "men: {travel: 2, preempt: true}"
    result = run(site(crew, (20, 4, "men"), (23, 1, "men", "priority: 1")))
    assert (result.times("a", "travels"), result.spells("a")) == ([20, 26], [(20, 31)])


def test_a_unit_runs_and_can_fail_while_the_crew_for_its_task_travels(run):
    task = "preventive: {every: 8, duration: 1, crew: men}"
    result = run(site("men: {travel: 2}", (10, 1, "men", task), horizon=14))
    assert result.log("travels", "fails", "dropped", "work starts") == [
        "8 a travels preventive",
        "10 a fails",
        "10 a dropped preventive",
        "10 a travels repair",
        "12 a work starts repair",
    ]


@pytest.mark.parametrize("shift", ['from: "08:00", to: "16:00"', 'from: "08:00", to: "08:00"'])
def test_the_last_start_is_itself_included(run, shift):
    crew = f'men: {{size: 2, shift: {{{shift}, last_start: "14:00"}}}}'
    result = run(site(crew, (14, 1, "men"), (14.5, 1, "men"), horizon=33))
    assert starts(result) == [14, 32]
    assert result.why_down("b") == {"off_shift": 17.5, "work": 1}


def test_a_crew_pauses_while_its_node_is_down_even_if_it_finishes_after_hours(run):
    crew = 'men: {works_while: b, shift: {to: "23:00", at_end: finish}}'
    result = run(site(crew, (10, 4, "men"), (12, 3, "null"), horizon=20))
    assert result.spells("a") == [(10, 17)]
    assert hours(result, Account.ON_DUTY) == [17]


def test_work_pauses_while_a_profile_is_outside_its_limits(run):
    result = run(site(f"boat: {{works_if: [{SEA}]}}", (3, 4, "boat"), horizon=12))
    assert result.spells("a") == [(3, 11)]
    assert result.times("boat", "access ends") == [4, 8]


def test_unbroken_work_waits_for_a_window_that_it_fits_even_exactly(run):
    crew = f"boat: {{works_if: [{SEA}], unbroken: true, travel: 1}}"
    result = run(site(crew, (2.5, 9, "boat"), (5, 1, "boat"), horizon=20))
    assert (result.spells("a"), result.spells("b")[0]) == ([(2.5, 20)], (5, 8))
    assert result.why_down("a") == {"off_shift": 7.5, "travel": 1, "work": 9}


def test_changes_of_access_are_accounted_for_while_a_crew_has_no_job(run):
    result = run(site(f"boat: {{works_if: [{SEA}]}}", (15_995, 2, "boat"), horizon=16_000))
    assert (hours(result, Account.ON_DUTY), result.downtime()) == ([12_000], 2)


def test_shuffled_weather_is_alike_for_all_profiles_from_one_source(run):
    data = "values: [1, 1, 3, 3], step: 1, shuffle: 2, source: buoy"
    crews = f"boat: {{works_if: [{{{data}, at_most: 2}}]}}"
    never_up = 99, 1, "null", "failed_at_start: 1, delay: 99"
    accounts = run(site(crews, never_up, more=f"demand: {{{data}}}"), replications=9).accounts
    calm = accounts[Account.ON_DUTY][:, 0]
    assert len(set(calm)) > 1
    assert accounts[Account.LOST_VOLUME][:, 0] == pytest.approx(3 * 40 * HOUR - 2 * calm)


def test_a_crew_is_called_for_a_batch_and_leaves_when_it_has_no_job(run):
    crew = "boat: {salary: 1, call_out: {jobs: 2, delay: 3, cost: 100}}"
    result = run(site(crew, (20, 2, "boat"), (22, 2, "boat"), (28, 1, "boat")))
    assert result.log("called", "arrives", "leaves") == [
        "22 boat called",
        "25 boat arrives",
        "30 boat leaves",
    ]
    assert result.costs() == pytest.approx({"labour": 100, "salary": 5})


def test_a_charter_starts_nothing_at_its_end_and_is_then_renewed(run):
    crew = "boat: {call_out: {delay: 1, stays: 4}}"
    result = run(site(crew, (20, 4, "boat"), (21, 6, "boat")))
    assert (result.times("boat", "arrives"), result.times("boat", "leaves")) == ([21, 26], [25, 32])


TRUCKS = """
horizon: 30
crews: {bays: {}}
components: {engine: {life: fixed(%s), repair: fixed(4)}, box: {preventive: %s}}
blocks: {truck: {series: [engine, box], count: 2, berth: bays}, fleet: {parallel: [truck]}}
system: fleet
"""


def test_a_block_keeps_its_berth_until_all_its_work_is_done(run):
    result = run(TRUCKS % (18, "{opportunity: 1, opportunity_of: truck, duration: 5}"))
    assert (result.spells("truck.1"), result.spells("truck.2")) == ([(18, 23)], [(18, 28)])
    assert result.crew() == (10, 5, 2)


def test_deferred_work_does_not_keep_the_berth_that_its_partner_needs(run):
    result = run(TRUCKS % (20, "{every: 99, first: 21, clock: calendar, defer: true}"))
    assert result.times("truck.2.engine", "work ends") == [28]


def test_an_inspection_can_be_deferred(run):
    test = "inspection: {every: 11, duration: 1, offline: true, defer: true}"
    model = site("", (10, 3, "null"), (99, 1, "null", test), more="blocks: {p: {parallel: [a, b]}}")
    assert run(model).spells("b")[0] == (13, 14)


def test_a_repair_does_not_give_way_to_one_on_its_unit_that_fits_no_window(run):
    result = run("""
        horizon: 9
        crews:
          men: {}
          boat: {unbroken: true, works_if: [{values: [0, 1], step: 10, at_most: 0.5}]}
        components:
          unit:
            renews: mode
            modes:
              leak: {life: fixed(5), carries: 50%, repair: fixed(8), crew: boat, priority: 1}
              trip: {life: fixed(5), repair: fixed(1), crew: men}
        system: unit
    """)
    assert result.spells("unit") == [(5, 6)]


def test_deferred_work_waits_for_its_partner_to_restart(run):
    result = run("""
        horizon: 11.5
        components:
          a: {life: fixed(5), repair: fixed(2)}
          b: {preventive: {every: 100, first: 6, clock: calendar, duration: 1, defer: true}}
        blocks:
          train: {series: [a], restart: 4}
          plant: {parallel: [train, b]}
        system: plant
    """)
    assert (result.spells("b"), result.downtime()) == ([(11, None)], 0)


def test_nested_berths_are_taken_from_the_outside_in(run):
    result = run("""
        horizon: 7.5
        crews: {bay: {}, stand: {}}
        components:
          axle: {life: fixed(1), repair: fixed(5)}
          engine1: {life: fixed(3), repair: fixed(2)}
          engine2: {life: fixed(2), repair: fixed(1)}
        blocks:
          drive1: {series: [engine1], berth: stand}
          drive2: {series: [engine2], berth: stand}
          truck1: {series: [axle, drive1], berth: bay}
          truck2: {series: [drive2], berth: bay}
          fleet: {parallel: [truck1, truck2]}
        system: fleet
    """)
    assert (result.spells("engine1"), result.spells("engine2")) == ([(3, 5)], [(2, 7)])


def test_deferred_work_waits_for_the_repair_of_a_partial_failure_beside_a_hidden_one(run):
    result = run("""
        horizon: 12
        components:
          a:
            renews: mode
            modes:
              leak: {life: fixed(2), carries: 50%, delay: 3, repair: fixed(4)}
              trip: {life: fixed(4), coverage: 0}
          b: {preventive: {every: 100, first: 6, clock: calendar, duration: 1, defer: true}}
        blocks: {plant: {parallel: [a, b]}}
        system: plant
    """)
    assert result.spells("b") == [(9, 10)]
