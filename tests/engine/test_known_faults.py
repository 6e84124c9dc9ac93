"""Faults that other simulators have had. For options with no effect, see test_keys.py."""

import pytest

from simdep.engine.processes import ProcessEngine
from tests.engine.running import Run, alone


@pytest.mark.parametrize(("when_down", "failure"), [("run", 25), ("freeze", 29)])
def test_a_repair_leaves_the_clocks_of_untouched_parts_alone(run, when_down, failure):
    result = run(f"""
        horizon: 30
        when_down: {when_down}
        components:
          seal: {{life: fixed(10), repair: fixed(2)}}
          shaft: {{life: fixed(25), inspection: {{every: 15}}}}
        blocks: {{pump: {{series: [seal, shaft]}}}}
        system: pump
    """)
    assert (result.times("shaft", "fails"), result.times("shaft", "due")) == ([failure], [15])


def test_a_unit_is_up_after_each_repair_whatever_else_befell_it(run):
    result = run("""
        horizon: 300
        crews: {fitters: {size: 1, preempt: true, shift: {from: "06:00", to: "22:00"}}}
        components:
          pump:
            count: 2
            mttf: 12
            repair: fixed(2)
            coverage: 0.7
            crew: fitters
            inspection: {every: 5, duration: 0.5, offline: true, crew: fitters, priority: 1}
        blocks: {top: {standby: [pump], dormancy: hot, takeover: {fails: 0.3, outage: 1}}}
        common_causes: {flood: {members: [pump], life: fixed(25)}}
        system: top
    """)
    ends = [line for line in result.log("work ends") if line.endswith("repair")]
    assert len(ends) > 20
    assert {line.replace("work ends repair", "up") for line in ends} <= set(result.log("up"))


def test_one_job_takes_one_member_however_often_its_unit_is_struck(run):
    result = run("""
        horizon: 9
        crews: {fitters: {size: 3}}
        components: {pump: {life: fixed(5), repair: fixed(4), crew: fitters}, fan: {life: fixed(6)}}
        common_causes: {flood: {members: [pump], life: fixed(5)}}
        dependencies: [{trigger: fan, fails: [pump]}]
        system: pump
    """)
    assert (result.spells("pump"), result.crew()) == ([(5, 9)], (4, 0, 1))


def on_shift(shift, horizon):
    keys = "life: fixed(20), repair: fixed(200), crew: fitters"
    return alone(keys, horizon, f"crews: {{fitters: {{size: 1, shift: {{{shift}}}}}}}")


def test_a_crew_with_nobody_ever_on_shift_repairs_nothing(run):
    result = run(on_shift('days: [], from: "08:00", to: "16:00"', 1000))
    assert result.why_down("unit") == {"off_shift": 980}


@pytest.mark.parametrize(
    ("start", "end"), [("00:00", "24:00"), ("00:00", "00:00"), ("06:00", "06:00")]
)
def test_a_shift_of_24_hours_never_stops_the_work(run, start, end):
    result = run(on_shift(f'from: "{start}", to: "{end}"', 230))
    assert (result.spells("unit"), result.log("work stops", "shift ends")) == ([(20, 220)], [])


@pytest.mark.parametrize(
    ("keys", "why"),
    [("crew: nobody", "crew"), ("stock: empty", "part"), ("delay: 1000 y", "delay")],
)
def test_a_job_that_waits_until_the_horizon_costs_no_events(run, keys, why):
    resources = "crews: {nobody: {size: 0}}, stocks: {empty: {initial: 0}}"
    result = run(alone(f"life: fixed(1 y), mttr: 1, {keys}", "100 y", resources))
    assert (result.why_down("unit"), result.missions.events) == ({why: 99 * 8760}, 1)


def test_a_system_of_one_unit_has_that_units_downtime(run):
    result = run(
        """
        horizon: 100
        components:
          pump:
            mttf: 9
            mttr: 2
            coverage: 0.5
            preventive: {every: 7, duration: 1, clock: calendar}
        blocks: {top: {series: [pump]}}
        system: top
        """,
        replications=10,
    )
    assert result.each("downtime", "top").tolist() == result.each("downtime", "pump").tolist()
    assert sum(result.why_down("pump").values()) == pytest.approx(result.downtime())
    assert result.blame().keys() == {"pump", "pump planned"}
    assert sum(result.blame().values()) == pytest.approx(result.downtime())


REPLACED = alone("life: fixed(10 y), preventive: {every: 1}", 1000)


def test_a_replacement_cancels_the_failure_that_was_coming(run):
    result = run(REPLACED.replace("10 y", "1.5"))
    assert (result.failures(), result.missions.events) == (0, 2000)


def test_cancelled_failures_do_not_pile_up_in_simpys_queue():
    lengths = []

    def watcher(plant):
        while True:
            yield plant.env.timeout(7)
            lengths.append(len(plant.env._queue))

    assert Run(ProcessEngine, REPLACED, processes=[watcher]).failures() == 0
    assert max(lengths) < 100
