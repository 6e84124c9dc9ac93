"""Demand, capacity and ageing that change in steps."""

import math

import numpy as np
import pytest

import simdep
from simdep.plan.accounts import Account
from tests.engine.running import HOUR, alone, never, within_errors
from tests.support import model_of


def shortfall(ran):
    """Give the lost volume, the time of shortfall, and the number of spells."""
    volume, time, count = (
        ran.accounts[account][:, 0].mean()
        for account in (Account.LOST_VOLUME, Account.SHORTFALL_TIME, Account.SHORTFALLS)
    )
    return pytest.approx((volume / HOUR, time / HOUR, count))


def supplying(demand, keys="capacity: 50", horizon=30, more=""):
    return alone(keys, horizon, f"demand: {demand}, {more}")


@pytest.mark.parametrize(
    ("demand", "expected"),
    [
        ("{values: [60, 50, 70], step: 4}", (3 * 40 + 2 * 80, 20, 3)),  # 70 and 60 touch
        ("{values: [60, 50, 70], step: 4, repeat: false}", (40 + 22 * 20, 26, 2)),
        ("{values: [30, 25, 0], step: 10, scale: 2}", (100, 10, 1)),
        ("{values: [40, 40, 40, 60], step: 10}", (0, 0, 0)),  # it begins at the horizon
        ("{values: [40, 60], step: 1 min}", (150, 15, 900)),
        ("60", (300, 30, 1)),
    ],
)
def test_a_flow_is_held_against_each_step_of_the_demand_with_no_event(run, demand, expected):
    ran = run(supplying(demand))
    assert expected == shortfall(ran)
    assert ran.missions.events == 0


def test_a_demand_that_is_met_on_paper_is_met(run):
    assert shortfall(
        run(supplying("{values: [0.7, 0.1], step: 1, scale: 3}", "capacity: 2.1"))
    ) == (0, 0, 0)


def test_shortfalls_that_touch_are_one_and_those_of_no_length_are_none(run):
    demand = "{values: [40, 60, 40, 40], step: 10}"
    assert shortfall(run(supplying(demand, "capacity: 50, life: fixed(20), repair: fixed(5)"))) == (
        100 + 200,
        15,
        1,
    )
    assert shortfall(run(supplying(40, "life: fixed(7), repair: fixed(0)"))) == (0, 0, 0)


def test_lost_volume_is_priced_by_the_unit_and_lost_production_by_the_share(run):
    demand = "{values: [100, 0, 200], step: 10}"
    for costs, total in (("lost_volume: 3", 3 * 2000), ("lost_production: 8", 40 + 60)):
        assert run(supplying(demand, more=f"costs: {{{costs}}}")).costs() == {
            "lost_production": pytest.approx(total)
        }
    ran = run(supplying(demand, more="costs: {lost_volume: 1, discount_rate: 0.1}"))
    present = 500 * (1 - math.exp(-1)) + 1500 * (math.exp(-2) - math.exp(-3))
    assert ran.costs() == {"lost_production": pytest.approx(present)}


def test_production_is_a_share_of_the_volume_demanded():
    model = model_of(supplying("{values: [100, 0, 200], step: 1 y}", horizon="3 y"))
    result = simdep.simulate(model, measures=["production"], engine="simpy", jobs=1)
    assert result["production"].estimate == pytest.approx(1 / 3)
    np.testing.assert_allclose(result.to_frame("profile")["production"], [0.5, np.nan, 0.25])
    assert result.to_frame("percentiles")["p50"].iloc[1] == pytest.approx(1 / 3, rel=0.01)


def test_only_a_change_of_capacity_that_can_matter_is_an_event(run):
    ran = run(supplying(50, "capacity: {values: [20, 20, 70, 90, 0], step: 5}"))
    assert ran.log() == [
        "0 unit capacity changes 20",
        "10 unit capacity changes 70",
        "20 unit capacity changes 0",
        "25 unit capacity changes 20",
    ]
    assert shortfall(ran) == (300 + 250 + 150, 20, 2)


@pytest.mark.parametrize(
    ("ages", "failures"),
    [
        ("2", [5, 11, 17, 23, 29]),
        ("0", []),
        ("{values: [1, 0, 2], step: 4}", [11, 23]),
        ("{values: [0.1, 0.7, 0.2, 0], step: 1, scale: 10}", [3, 7, 11, 15, 19, 23, 27]),
        ("{values: [3, 0], step: 4, repeat: false}", [10 / 3]),
        ("{values: [0, 1], step: 4, repeat: false}", [14, 25]),
        ("{values: [0, 2], step: 1 min}", [10, 21]),
    ],
)
def test_a_unit_ages_at_its_speed_with_no_event_for_a_step(run, ages, failures):
    ran = run(alone(f"life: fixed(10), repair: fixed(1), ages: {ages}"))
    assert ran.times("unit", "fails") == pytest.approx(failures)
    assert ran.missions.events <= 2 * len(failures)


def test_an_age_task_counts_the_ageing(run):
    keys = "ages: {values: [0, 1], step: 5}, preventive: {every: 7, clock: age, duration: 1}"
    assert run(alone(keys, 40)).times("unit", "work starts") == [17, 30]


def test_stretches_are_drawn_with_replacement_and_alike_for_one_source(run):
    def hours_short(source):
        values = "values: [10, 20, 30, 40], step: 1, shuffle: 2"
        text = supplying(f"{{{values}, source: a}}", f"capacity: {{{values}, source: {source}}}", 4)
        return run(text, replications=200).accounts[Account.SHORTFALL_TIME][:, 0] / HOUR

    assert set(hours_short("a")) == {0}
    assert set(hours_short("b")) == {0, 2, 4}
    assert within_errors(hours_short("b"), 1)


def test_shuffled_ageing_follows_the_stretches_that_are_drawn(run):
    """The unit fails as it ends its third hour in use, which are those in which it is wanted."""
    days = "{values: [0, 0, 1, 1], step: 1, shuffle: 2, source: a}"
    ran = run(supplying(days, f"life: fixed(3), ages: {days}"), replications=20)
    in_use = ran.accounts[Account.DEMANDED][:, 0] / HOUR
    assert len(set(in_use)) > 3
    assert ran.accounts[Account.SHORTFALL_TIME][:, 0] / HOUR == pytest.approx(in_use - 3)


def test_a_header_is_shared_whenever_its_profile_can_limit_the_flow(run):
    ran = run("""
        horizon: 20
        demand: 100
        components: {header: {capacity: {values: [200, 70], step: 10}}, pump: {capacity: 60}}
        blocks:
          line: {series: [header, pump], count: 2, shares: [header]}
          top: {parallel: [line]}
        system: top
    """)
    assert shortfall(ran) == (300, 10, 1)


def test_a_partial_failure_leaves_a_share_of_the_whole_capacity(run):
    keys = "life: fixed(10), carries: 0.5, capacity: {values: [200, 120], step: 10}"
    assert shortfall(run(supplying(100, keys))) == (400, 10, 1)


def test_a_long_run_meets_the_demand_in_its_window(run):
    ran = run(supplying("{values: [40, 60, 80], step: 1}"))
    early, _ = ran.engine.long_runs(0, np.array([3e9 + 0.5]) * HOUR, 6 * HOUR, never).halves
    assert early[Account.LOST_VOLUME][0, 0] / HOUR == pytest.approx(40, rel=1e-5)
    assert early[Account.DEMANDED][0, 0] / HOUR == pytest.approx(180 / 80, rel=1e-5)
