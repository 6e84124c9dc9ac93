"""What a batch hands back: totals, the profile, the curve, long runs and first failures."""

import math

import numpy as np
import pytest

from simdep.estimate.statistics.tallies import Tally
from simdep.model import ModelError
from simdep.plan.accounts import Account
from tests.engine.running import HOUR, alone, never

CYCLE = "life: fixed(10), repair: fixed(5)"


def test_a_units_downtime_is_split_by_what_it_waits_for(run):
    result = run("""
        horizon: 30
        crews: {fitters: {size: 1, shift: {from: "00:00", to: "22:00"}}}
        stocks: {shelf: {initial: 0, lead_time: 3}}
        components:
          pump:
            life: fixed(10)
            coverage: 0
            inspection: {every: 100, first: 11}
            delay: 2
            stock: shelf
            crew: fitters
            repair: fixed(5)
            preventive: {every: 28, clock: calendar, duration: 9}
          other: {life: fixed(15), repair: fixed(5), crew: fitters}
        system: pump
    """)
    assert result.why_down("pump") == {
        "hidden": 1,
        "delay": 2,
        "part": 3,
        "crew": 4,
        "off_shift": 2,
        "work": 5,
        "planned": 2,
    }
    assert result.downtime() == 19


def test_work_and_waits_that_the_horizon_cuts_off_count_up_to_it(run):
    result = run("""
        horizon: 12
        crews: {fitters: {size: 1}}
        components: {unit: {count: 3, life: fixed(10), repair: fixed(5), crew: fitters}}
        system: unit.1
    """)
    assert result.crew() == (2, 4, 3)


def pair(a, b, top, more=""):
    return f"""
        horizon: 20
        components: {{a: {{{a}}}, b: {{{b}}}}}
        blocks: {{top: {{{top}}}}}
        system: top
        {more}
    """


def test_an_outage_that_planned_work_begins_is_no_failure_however_it_goes_on(run):
    result = run(
        pair(CYCLE, "preventive: {every: 9, duration: 2}", "series: [a, b]").replace("20", "19")
    )
    assert (result.spells("top"), result.failures()) == ([(9, 15)], 0)
    assert result.missions.first_failure[0] == math.inf


def test_a_failure_during_a_partners_planned_work_is_a_failure(run):
    result = run(pair(CYCLE, "preventive: {every: 9, duration: 2}", "parallel: [a, b]"))
    assert (result.spells("top"), result.failures()) == ([(10, 11)], 1)


def test_the_curve_counts_the_replications_that_are_down_at_each_hundredth(run):
    down_at = run(alone("life: fixed(3), repair: fixed(0.75)", 10), 4).missions.down_at
    assert len(down_at) == 101
    assert np.flatnonzero(down_at).tolist() == [*range(30, 38), *range(68, 75)]
    assert set(down_at) == {0, 4}


def test_the_curve_has_both_its_ends(run):
    keys = "failed_at_start: 1, life: fixed(99.5), repair: fixed(0.5)"
    assert np.flatnonzero(run(alone(keys, 100)).missions.down_at).tolist() == [0, 100]


def test_each_step_of_the_curve_has_its_part_of_every_outage(run):
    steps = run(alone("life: fixed(30.5), repair: fixed(3.25)", 100), 4).missions.step_downtime
    hours = {30: 0.5, 31: 1, 32: 1, 33: 0.75, 64: 0.75, 65: 1, 66: 1, 67: 0.5, 98: 1, 99: 1}
    expected = HOUR * np.array([hours.get(step, 0) for step in range(100)])
    assert steps.total == pytest.approx(4 * expected)
    assert steps.squares == pytest.approx(4 * expected**2)
    assert steps.hits.tolist() == (4 * (expected > 0)).tolist()


@pytest.mark.parametrize("repair", [0.3, 5])
def test_the_tallies_of_a_batch_are_those_of_its_missions(run, repair):
    keys = f"mttf: 6, mttr: {repair}"
    result = run(pair(keys, keys, "series: [a, b]"), 12)
    singles = [result.engine.missions(number, 1, never) for number in range(12)]
    for name in ("step_downtime", "blame"):
        whole = Tally.of(np.array([getattr(one, name).total for one in singles]).T / HOUR)
        sparse = Tally.of_sums(getattr(result.missions, name), 12)
        assert sparse.nonzero.tolist() == whole.nonzero.tolist()
        assert sparse.squares / HOUR**2 == pytest.approx(whole.squares, abs=1e-9)
        for figure in ("total", "least", "most"):
            assert getattr(sparse, figure) / HOUR == pytest.approx(getattr(whole, figure))


def test_the_profile_splits_an_outage_between_its_years(run):
    keys = "life: fixed(0.75 y), repair: fixed(0.5 y), cost: 7"
    profile = run(alone(keys, "2.25 y", "demand: 1")).missions.profile
    assert profile[Account.DOWNTIME][0] / HOUR == pytest.approx([2190, 2190, 2190])
    assert profile[Account.SHORTFALL][0] / HOUR == pytest.approx([2190, 2190, 2190])
    assert profile[Account.FAILURES][0].tolist() == [1, 1, 0]
    assert profile[Account.COST][0].tolist() == [7, 7, 0]


@pytest.mark.parametrize(("years", "periods"), [(0.5, 1), (100, 100), (101, 51), (1000, 100)])
def test_the_profile_has_a_hundred_periods_at_most(run, years, periods):
    profile = run(alone("failed_at_start: 1", f"{years} y")).missions.profile
    assert profile[Account.DOWNTIME].size == periods
    assert profile[Account.DOWNTIME][0].sum() == years * 8760 * HOUR


def test_a_long_run_keeps_accounts_of_each_half_of_the_window_after_its_warm_up(run):
    engine = run(alone(f"{CYCLE}, cost: 3")).engine
    first, second = engine.long_runs(0, np.array([0, 12]) * HOUR, 28 * HOUR, never).halves
    # It is down from 10 to 15, from 25 to 30, and from 40.
    assert (first[Account.DOWNTIME][:, 0] / HOUR).tolist() == [4, 4]
    assert (second[Account.DOWNTIME][:, 0] / HOUR).tolist() == [4, 4]
    assert (first[Account.FAILURES][:, 0].tolist(), second[Account.FAILURES][:, 0].tolist()) == (
        [1, 1],
        [1, 1],
    )
    assert second[Account.COST_BY_KIND].sum(axis=1).tolist() == [3, 3]


def test_a_long_run_leaves_out_what_happened_in_its_warm_up(run):
    engine = run(alone("life: fixed(10), repair: fixed(5), age: 9")).engine
    first, second = engine.long_runs(0, np.array([4 * HOUR]), 8 * HOUR, never).halves
    assert (
        first[Account.DOWNTIME][0, 0],
        first[Account.FAILURES][0, 0],
        first[Account.DOWN][0, 0],
    ) == (2 * HOUR, 0, 0)
    assert second[Account.DOWNTIME][0, 0] == 0


def test_a_first_failure_is_never_cut_at_the_horizon(run):
    result = run(pair("life: fixed(500)", "life: fixed(700)", "parallel: [a, b]"))
    times = [result.engine.first_failures(0, 2, result.node(n), never).times for n in ("top", "a")]
    assert np.array(times).tolist() == [[700 * HOUR] * 2, [500 * HOUR] * 2]


def test_planned_outages_do_not_end_the_wait_for_a_first_failure(run):
    engine = run(
        alone("life: fixed(10), inspection: {every: 4, duration: 1, offline: true}")
    ).engine
    assert engine.first_failures(0, 1, 0, never).times.tolist() == [12 * HOUR]


def test_a_first_failure_is_infinite_once_nothing_more_can_happen(run):
    result = run(pair("life: fixed(5)", "", "parallel: [a, b]"))
    assert result.engine.first_failures(0, 1, result.node(), never).times.tolist() == [math.inf]


def test_a_mission_and_the_wait_for_a_first_failure_see_the_same_history(run):
    result = run(pair("mttf: 5, mttr: 2", "mttf: 5, mttr: 2", "parallel: [a, b]"), 30)
    times = result.engine.first_failures(0, 30, result.node(), never).times
    assert (np.where(times <= 20 * HOUR, times, math.inf) == result.missions.first_failure).all()


def test_a_mission_needs_a_horizon(run):
    with pytest.raises(ModelError, match="needs a horizon"):
        run("{components: {a: {mttf: 1}}, system: a}").engine.missions(0, 1, never)
