"""Partial failures, degraded states, and transitions that take work."""

import pytest

from simdep.model import ModelError
from tests.engine.running import alone, short_plan

WORK = ("work starts", "work stops", "work resumes", "work ends", "dropped")


def pump(modes, more="", crew="{size: 1}", horizon=40):
    return f"""
        horizon: {horizon}
        demand: 100
        system: pump
        crews: {{fitter: {crew}, sparks: {{size: 1}}}}
        components:
          pump: {{capacity: 100, crew: fitter, renews: mode, modes: {{{modes}}}, {more}}}
    """


def lost(result):
    """Give the hours of full demand that were lost."""
    return pytest.approx((1 - result.production()) * result.plan.horizon / 3_600_000)


def test_the_unit_runs_on_until_the_work_starts_and_is_then_down_as_for_planned_work(run):
    keys = "life: fixed(10), repair: fixed(2), delay: 5, capacity: 100, carries: 60%"
    result = run(alone(keys, 20, "demand: 100"))
    assert result.log() == [
        "10 unit fails partly",
        "15 unit work starts repair of partial failure",
        "15 unit down",
        "17 unit work ends repair of partial failure",
        "17 unit up",
    ]
    assert (result.failures(), result.outages(), lost(result)) == (0, 1, 5 * 0.4 + 2)
    assert result.why_down("unit") == {"work": 2}


@pytest.mark.parametrize(("repair", "hours"), [("fixed(2), offline: false", 7), ("fixed(0)", 5)])
def test_a_repair_on_line_or_of_no_length_is_no_outage(run, repair, hours):
    keys = f"life: fixed(10), repair: {repair}, delay: 5, capacity: 100, carries: 60%"
    result = run(alone(keys, 20, "demand: 100"))
    assert (result.outages(), lost(result)) == (0, hours * 0.4)


def test_other_modes_go_on_and_the_least_share_holds(run):
    modes = "a: {life: fixed(10), carries: 50%}, b: {life: fixed(20), carries: 80%}"
    result = run(pump(modes + ", c: {life: fixed(30), carries: 10%}"))
    assert lost(result) == 20 * 0.5 + 10 * 0.9
    assert [result.downtime(f"pump.{mode}") for mode in "abc"] == [30, 20, 10]
    assert (result.failures("pump.a"), result.failures()) == (1, 0)


LEAK = "leak: {life: fixed(10), repair: fixed(8), carries: 50%, offline: false, priority: 2}"
TRIP = "trip: {life: fixed(12), repair: fixed(3), priority: 1}"


def test_the_jobs_of_a_unit_are_worked_one_at_a_time(run):
    result = run(pump(f"{LEAK}, {TRIP}", crew="{size: 2}", horizon=25))
    assert result.log(*WORK) == [
        "10 pump work starts repair of leak",
        "18 pump work ends repair of leak",
        "18 pump work starts repair",
        "21 pump work ends repair",
    ]
    assert result.spells("pump") == [(12, 21)]
    assert result.crew() == (11, 6, 2)


def test_a_crew_that_preempts_leaves_one_job_of_a_unit_for_a_more_urgent_one(run):
    result = run(pump(f"{LEAK}, {TRIP}", crew="{size: 2, preempt: true}", horizon=25))
    assert result.log(*WORK)[1:] == [
        "12 pump work stops repair of leak",
        "12 pump work starts repair",
        "15 pump work ends repair",
        "15 pump work resumes repair of leak",
        "21 pump work ends repair of leak",
    ]


def test_the_queue_order_holds_across_crews(run):
    noise = "noise: {life: fixed(11), repair: fixed(1), carries: 1, priority: 3}"
    trip = TRIP.replace("priority", "crew: sparks, priority")
    result = run(pump(f"{LEAK}, {noise}, {trip}", horizon=22))
    assert result.log("work starts")[1:] == [
        "18 pump work starts repair",
        "21 pump work starts repair of noise",
    ]


def test_a_unit_that_is_dismantled_stays_down_through_a_more_urgent_repair(run):
    leak = "leak: {life: fixed(10), repair: fixed(8), carries: 50%, delay: 3, priority: 2}"
    trip = TRIP.replace("priority", "delay: 2, priority")
    result = run(pump(f"{leak}, {trip}", crew="{size: 1, preempt: true}", horizon=30))
    assert result.times("pump", "work ends") == [17, 24]
    assert result.spells("pump") == [(12, 24)]


def test_jobs_that_join_together_go_in_the_order_of_their_units(run):
    result = run("""
        horizon: 12
        system: a
        crews: {fitter: {size: 1}}
        components:
          a: {life: fixed(10), repair: fixed(1), crew: fitter, carries: 0.5}
          b: {life: fixed(10), repair: fixed(1), crew: fitter}
    """)
    assert [result.times(unit, "work starts") for unit in "ab"] == [[10], [11]]


def test_a_failed_mode_does_not_age(run):
    keys = "life: fixed(10), repair: fixed(1), delay: 5, carries: 0.5, restoration: 0.5"
    assert run(alone(keys, 25)).times("unit", "fails partly") == [10, 21]


def test_a_hidden_partial_failure_waits_for_an_inspection(run):
    keys = "life: fixed(10), repair: fixed(1), carries: 0.5, coverage: 0, inspection: {every: 14}"
    assert run(alone(keys, 20)).log("fails partly hidden", "found", "down", "up") == [
        "10 unit fails partly hidden",
        "14 unit found",
        "14 unit down",
        "15 unit up",
    ]


@pytest.mark.parametrize(("restoration", "hours"), [(1, 5), (0.5, 10)])
def test_preventive_work_clears_a_partial_failure_if_it_renews_the_mode(run, restoration, hours):
    wash = f"preventive: {{clock: calendar, every: 15, restoration: {restoration}}}"
    result = run(pump("fouling: {life: fixed(10), carries: 0.5}", wash, horizon=20))
    assert (result.downtime("pump.fouling"), lost(result)) == (hours, hours / 2)


def test_a_renewal_that_was_in_hand_drops_the_job_of_a_partial_failure(run):
    wash = "preventive: {clock: calendar, every: 9, duration: 3, offline: false}"
    assert run(pump(LEAK, wash, horizon=15)).log(*WORK) == [
        "9 pump work starts preventive",
        "12 pump work ends preventive",
        "12 pump dropped repair of leak",
    ]


def test_an_age_task_waits_until_the_unit_is_free_of_work(run):
    service = "preventive: {every: 11, modes: [trip]}"
    result = run(pump(f"{LEAK}, trip: {{}}", service, horizon=20))
    assert result.times("pump", "due") == [18]


MILL = """
    horizon: 30
    demand: 100
    system: mill
    crews: {fitter: {size: 1}}
    stocks: {liners: {initial: 0, reorder_at: 0, lead_time: 12, unit_cost: 7}}
    components:
      mill:
        capacity: 100
        states: {good: up, worn: 40%, broken: down}
        transitions:
          - {from: good, to: worn, after: 10}
          - {from: worn, to: broken, after: BREAKS}
          - {from: worn, to: good, after: 5, crew: fitter, stock: liners, cost: 200}
          - {from: broken, to: good, after: 10, crew: fitter, cost: 1000}
"""


def test_the_time_of_a_transition_starts_with_its_work(run):
    result = run(MILL.replace("BREAKS", "9").replace("horizon: 30", "horizon: 20"))
    assert result.log("moves", "waits for part", *WORK) == [
        "10 mill moves worn",
        "10 mill waits for part liners",
        "12 mill work starts worn to good",
        "17 mill work ends worn to good",
        "17 mill moves good",
    ]
    assert (result.downtime(), lost(result)) == (0, 7 * 0.6)


def test_a_rival_transition_drops_the_job_whose_cost_stays_charged(run):
    result = run(MILL.replace("BREAKS", "4"))
    assert result.log(*WORK) == [
        "12 mill work starts worn to good",
        "14 mill dropped worn to good",
        "14 mill work starts broken to good",
        "24 mill work ends broken to good",
    ]
    assert result.costs() == {"repair": 1200, "parts": 7}
    assert (result.crew(), result.why_down("mill")) == ((12, 0, 2), {"work": 10})


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("modes: {a: {carries: 0.5}, b: {}}", r'modes\.a\.carries: .* Add "renews: mode"'),
        ("carries: 0.5, modes: {a: {}}", "Move it into that mode"),
        ("offline: false", 'has no effect without "carries"'),
        ("carries: 60", "is not a share from 0 to 1"),
        ("states: {a: 50}", 'is not "up", "down" or a share'),
        (
            "states: {a: up}, step: 1, transitions: [{from: a, to: a, probability: 1, cost: 1}]",
            "makes a job, which takes a time of its own",
        ),
    ],
)
def test_bad_input_is_refused(keys, message):
    with pytest.raises(ModelError, match=message):
        short_plan(alone(keys))


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("mttf: 9, carries: 0.5", "a share of an unlimited flow"),
        ("states: {a: up, b: down}, transitions: [{from: a, to: b, rate: 1, cost: 5}]", "as soon"),
        (
            "states: {a: up, b: down}, transitions: "
            "[{from: b, to: a, rate: 1, crew: c}, {from: b, to: b, rate: 1, crew: c}]",
            "call on one crew",
        ),
    ],
)
def test_likely_mistakes_are_warned_of(keys, message):
    [warning] = short_plan(alone(keys, more="demand: 1, crews: {c: {}}")).warnings
    assert message in warning
