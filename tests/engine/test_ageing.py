"""How fast units age, and how much of it work undoes."""

import pytest

from tests.engine.running import HOUR, alone, within_errors


def pair(dormancy, spare=""):
    return f"""
        horizon: 100
        components: {{duty: {{life: fixed(10)}}, spare: {{life: fixed(20), {spare}}}}}
        blocks: {{top: {{standby: [duty, spare], dormancy: {dormancy}}}}}
        system: top
    """


@pytest.mark.parametrize(("dormancy", "failure"), [("hot", 20), ("cold", 30), (0.3, 27)])
def test_a_spare_ages_at_its_dormancy_until_it_takes_over(run, dormancy, failure):
    assert run(pair(dormancy)).times("spare", "fails") == [failure]


def test_a_components_dormancy_overrides_its_blocks(run):
    assert run(pair("cold", "dormancy: 0.5")).times("spare", "fails") == [25]


def test_a_unit_takes_the_dormancy_of_the_nearest_standby_block(run):
    result = run("""
        horizon: 100
        components: {main: {}, a: {life: fixed(10)}, b: {life: fixed(20)}}
        blocks:
          inner: {standby: [a, b], dormancy: 0.5}
          top: {standby: [main, inner], dormancy: cold}
        system: top
    """)
    assert result.log("fails") == ["20 a fails", "40 b fails"]


def test_a_unit_is_in_service_if_any_path_from_the_system_is(run):
    result = run("""
        horizon: 100
        components: {duty: {}, pump: {life: fixed(10)}, feed: {life: fixed(10)}}
        blocks:
          train: {series: [pump, feed]}
          group: {standby: [duty, train], dormancy: cold}
          top: {parallel: [group, feed]}
        system: top
    """)
    assert result.log("fails") == ["10 feed fails"]


def test_a_block_that_the_system_does_not_reach_wakes_none_of_its_spares(run):
    result = run("""
        horizon: 100
        components: {duty: {life: fixed(30)}, spare: {life: fixed(10)}}
        blocks: {top: {standby: [duty, spare], dormancy: cold}, both: {series: [duty, spare]}}
        system: top
    """)
    assert result.times("spare", "fails") == [40]


def test_a_standby_block_that_the_system_does_not_reach_still_runs(run):
    result = run("""
        horizon: 100
        components: {main: {}, duty: {life: fixed(30)}, spare: {life: fixed(10)}}
        blocks: {aside: {standby: [duty, spare], dormancy: cold}}
        system: main
    """)
    assert result.spells("aside") == [(40, None)]


def test_the_survivor_ages_faster_only_while_it_bears_the_load(run):
    result = run("""
        horizon: 25
        components: {a: {life: fixed(10), repair: fixed(4)}, b: {life: fixed(25)}}
        blocks: {top: {parallel: [a, b], load: {1: 2.5}}}
        system: top
    """)
    # b is 20 h old at 14 h. From 19 h on, a has 5 h left and bears the load.
    assert result.log("fails") == ["10 a fails", "19 b fails", "21 a fails"]


def test_load_applies_with_all_members_up_too(run):
    result = run("""
        horizon: 25
        components: {a: {life: fixed(10)}, b: {life: fixed(20)}, c: {life: fixed(30)}}
        blocks: {top: {need: 2, of: [a, b, c], load: {3: 0.5, 2: 5}}}
        system: top
    """)
    assert result.log("fails") == ["20 a fails", "22 b fails"]


def test_load_multiplies_dormancy_and_other_loads(run):
    result = run("""
        horizon: 100
        components: {gone: {life: fixed(10)}, duty: {}, spare: {life: fixed(35)}}
        blocks:
          group: {standby: [duty, spare], dormancy: 0.5}
          inner: {parallel: [gone, group], load: {1: 2}}
          top: {parallel: [gone, inner], load: {1: 3}}
        system: top
    """)
    assert result.times("spare", "fails") == [20]


def test_a_change_of_speed_never_redraws_the_life(run):
    model = """
        horizon: 1e6
        components: {duty: {life: fixed(10)}, spare: {life: {dist: weibull, shape: 3, scale: 900}}}
        blocks: {top: {standby: [duty, spare], dormancy: %s}}
        system: top
    """
    hot, cold = (run(model % word).times("spare", "fails")[0] for word in ("hot", "cold"))
    assert cold == pytest.approx(hot + 10, rel=1e-12)


def in_series(when_down, other):
    return f"""
        horizon: 24
        when_down: {when_down}
        components: {{a: {{life: fixed(10), repair: fixed(5)}}, b: {other}}}
        blocks: {{top: {{series: [a, b]}}}}
        system: top
    """


@pytest.mark.parametrize(("when_down", "failure"), [("run", 12), ("freeze", 17)])
def test_freeze_stops_ageing_while_the_system_is_down(run, when_down, failure):
    assert run(in_series(when_down, "{life: fixed(12)}")).times("b", "fails") == [failure]


def test_a_failure_that_is_already_due_happens_despite_freeze(run):
    assert run(in_series("freeze", "{life: fixed(10)}")).times("b", "fails") == [10]


def test_a_state_machine_goes_on_despite_freeze(run):
    machine = "{states: {x: up, y: up}, start: x, transitions: [{from: x, to: y, after: 12}]}"
    assert run(in_series("freeze", machine)).times("b", "moves") == [12]


def test_freeze_stops_the_age_clock_but_not_the_calendar(run):
    other = "{preventive: {every: 11}, inspection: {every: 13}}"
    assert run(in_series("freeze", other)).log("due") == [
        "13 b due inspection",
        "16 b due preventive",
    ]


def test_a_unit_that_is_repaired_while_the_system_stays_down_is_frozen_too(run):
    result = run(in_series("freeze", "{life: fixed(10), repair: fixed(1)}").replace("24", "25"))
    assert result.times("b", "fails") == [10, 25]


def test_planned_work_freezes_the_others_too(run):
    result = run(in_series("freeze", "{preventive: {every: 8, duration: 3}}"))
    assert result.times("a", "fails") == [13]


def test_an_initial_age_shortens_the_first_life_only(run):
    result = run(alone("life: fixed(10), age: 7, repair: fixed(1)"))
    assert result.times("unit", "fails") == [3, 14, 25]


@pytest.mark.parametrize(
    ("keys", "failures"),
    [
        ("kijima: 1", [16, 25, 30, 33]),  # ages of 8, 12 and 14 h after the repairs
        ("kijima: 2", [16, 25, 34]),  # 8 h each time
        ("", [16, 25, 34]),
        ("kijima: 1, age: 8", [8, 13, 16, 18, 19.5, 20.75, 21.875, 22.9375]),
        ("kijima: 2, age: 8", [8, 17, 26]),
    ],
)
def test_imperfect_repair_leaves_kijimas_age(run, keys, failures):
    model = alone(f"life: fixed(16), repair: fixed(1), restoration: 0.5, {keys}", failures[-1])
    assert run(model).times("unit", "fails") == failures


@pytest.mark.parametrize(("kijima", "failure"), [(1, 27.5), (2, 30)])
def test_preventive_work_follows_the_components_kijima_type(run, kijima, failure):
    task = "{every: 10, clock: calendar, restoration: 0.5}"
    model = alone(f"life: fixed(17.5), kijima: {kijima}, preventive: {task}")
    assert run(model).times("unit", "fails") == [failure]


def test_full_restoration_clears_the_initial_age_under_kijima_1_too(run):
    result = run(alone("life: fixed(10), age: 7, kijima: 1, repair: fixed(1)", 14))
    assert result.times("unit", "fails") == [3, 14]


def test_a_unit_left_at_its_longest_life_fails_again_at_once(run):
    result = run(alone("life: fixed(10), repair: fixed(2), restoration: 0", 15))
    assert result.spells("unit") == [(10, 12), (12, 14), (14, None)]


def test_minimal_repair_gives_as_many_failures_as_the_cumulative_hazard(run):
    keys = "life: {dist: weibull, shape: 2, scale: 10}, repair: fixed(0), restoration: 0, age: 10"
    assert within_errors(run(alone(keys, 10), 400).each("failures"), 2**2 - 1**2)


def test_the_modes_share_one_age_and_each_repair_has_its_own_restoration(run):
    modes = "{worn: {life: fixed(10), restoration: 0.8}, slow: {life: fixed(11), restoration: 0}}"
    result = run(alone(f"repair: fixed(1), modes: {modes}", 28))
    assert result.log("fails") == ["10 unit fails worn", "19 unit fails worn", "28 unit fails worn"]


def test_a_unit_does_not_age_while_its_failure_is_hidden(run):
    keys = (
        "life: fixed(10), coverage: 0, inspection: {every: 14}, repair: fixed(1), restoration: 0.5"
    )
    assert run(alone(keys, 20)).times("unit", "fails hidden") == [10, 20]


def test_a_unit_that_is_struck_keeps_the_age_that_it_had(run):
    result = run("""
        horizon: 13
        components: {unit: {life: fixed(10), repair: fixed(1), restoration: 0}}
        common_causes: {flood: {members: [unit], life: fixed(7)}}
        system: unit
    """)
    assert result.times("unit", "fails")[:2] == [7, 11]


def test_the_first_life_is_conditional_on_the_age(run):
    result = run(alone("life: {dist: uniform, low: 0, high: 30}, age: 20"), 300)
    lives = result.missions.first_failure / HOUR
    assert lives.min() > 0
    assert lives.max() < 10
    assert within_errors(lives, 5)
