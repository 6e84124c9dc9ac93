"""The rules of standby blocks, against chains that are written out."""

from math import exp

import pytest

from tests.exact.chain.support import Written, near, value


def pair(block="", unit="", dormancy="cold"):
    return f"""
    horizon: 10 h
    components:
      a: {{failure_rate: 1, {unit}}}
      b: {{failure_rate: 2, {unit}}}
    blocks:
      top: {{standby: [a, b], dormancy: {dormancy}, {block}}}
    system: top
    """


def test_a_warm_spare_ages_at_its_dormancy():
    chain = Written({"ab": {"b": 1, "a": 0.5}, "a": {"none": 1}, "b": {"none": 2}})
    assert value(pair(dormancy=0.25), "mttf") == near(chain.time_to("none"))


def test_a_spare_can_fail_on_demand():
    assert value(pair("takeover: {fails: 0.2}"), "mttf") == near(1 + 0.8 / 2)


def test_a_bumped_takeover_fails_the_block_but_does_not_lose_it():
    model = pair("takeover: {bumpless: 0.7, outage: {dist: exponential, mean: 1 h}}")
    assert value(model, "mttf") == near(1 + 0.7 / 2)
    assert value(model, "top.lost:mttf") == near(1 + 1 / 2)


def test_a_spare_ages_in_service_during_its_outage():
    model = pair("takeover: {outage: {dist: exponential, rate: 5}}")
    chain = Written({"a": {"bump": 1}, "bump": {"b": 5, "none": 2}, "b": {"none": 2}})
    assert value(model, "point_availability") == near(chain.at(10, "a", "b"))


def test_an_outage_of_no_time_is_still_a_failure():
    assert value(pair("takeover: {outage: 0 h}"), "mttf") == near(1)


def test_nothing_takes_over_from_a_hidden_failure():
    chain = Written(
        {
            "a": {"a stuck": 1},
            "a stuck": {"a": 4},  # known at once, since the block is down
        }
    )
    model = pair(unit="coverage: 0, mttr: 0.25")
    assert value(model, "steady_unavailability") == near(chain.steady("a stuck"))


def test_a_manual_takeover_follows_a_hidden_failure():
    model = pair("takeover: {fails: 0.1, manual: {dist: exponential, rate: 5}}", "coverage: 0")
    chain = Written(
        {"a": {"manual": 0.9, "none": 0.1}, "manual": {"b": 5, "none": 2}, "b": {"none": 2}}
    )
    assert value(model, "point_availability") == near(chain.at(10, "a", "b"))


def test_a_hidden_failure_stays_hidden_while_the_block_is_up():
    model = """
    components:
      u: {count: 2, failure_rate: 1, mttr: 0.2, coverage: 0}
    blocks:
      top: {standby: [u], running: 2, need: 1, dormancy: hot}
    system: top
    """
    chain = Written(
        {
            "both": {"hidden": 2},
            "hidden": {"none": 1},
            "none": {"known": 10},
            "known": {"both": 5, "none": 1},
        }
    )
    assert value(model, "steady_unavailability") == near(chain.steady("none"))


def test_a_spare_that_is_passed_over_is_found_to_have_failed():
    model = """
    components:
      a: {failure_rate: 1}
      b: {failed_at_start: 1, coverage: 0, mttr: 1}
    blocks:
      top: {standby: [a, b], dormancy: cold}
    system: top
    horizon: 2 h
    """
    chain = Written({"a": {"repair": 1}, "repair": {"b": 1}})
    assert value(model, "point_unavailability") == near(chain.at(2, "repair"))


@pytest.mark.parametrize(("failback", "after_repair"), [("true", "A b"), ("false", "a B")])
def test_failback_returns_a_repaired_member_to_service(failback, after_repair):
    chain = Written(
        {
            "A b": {"B": 1},
            "a B": {"A": 2},
            "B": {after_repair: 4, "none": 2},
            "A": {"A b": 4, "none": 1},
            "none": {"A": 4, "B": 4},
        }
    )
    model = pair(f"failback: {failback}", "mttr: 0.25")
    assert value(model, "steady_unavailability") == near(chain.steady("none"))


def test_a_shared_spare_serves_one_block_at_a_time():
    model = """
    components:
      a: {failure_rate: 1}
      b: {failure_rate: 2}
      spare: {failure_rate: 4}
    blocks:
      left: {standby: [a, spare], dormancy: cold}
      right: {standby: [b, spare], dormancy: cold}
      top: {series: [left, right]}
    system: top
    """
    chain = Written({"all": {"mine": 1, "taken": 2}, "mine": {"down": 4}, "taken": {"down": 1}})
    assert value(model, "left:mttf") == near(chain.time_to("down"))


def test_a_train_in_standby_keeps_all_its_units_dormant():
    model = """
    components:
      pump: {failure_rate: 1}
      valve: {failure_rate: 2}
    blocks:
      train: {series: [pump, valve], count: 3}
      top: {standby: [train], dormancy: cold}
    system: top
    """
    assert value(model, "mttf") == near(3 / 3)


def test_a_hidden_failure_sticks_in_every_block_above():
    model = """
    components:
      u: {count: 2, failure_rate: 1, coverage: 0.75}
    blocks:
      inner: {standby: [u], dormancy: cold, count: 2}
      top: {standby: [inner], dormancy: cold}
    system: top
    """
    assert value(model, "mttf") == near(sum(0.75**k for k in range(4)))


def test_rotation_hands_over_on_its_dates():
    model = pair("rotate: 4 h").replace("blocks:", "blocks:\n      both: {series: [a, b]}")
    # Until either fails, a serves for 4 + 2 hours and b for 4.
    assert value(model, "both:reliability") == near(exp(-6 * 1 - 4 * 2))


def test_a_changeover_for_planned_work_is_bumpless():
    model = """
    horizon: 10 h
    components:
      a: {preventive: {every: 3 h, clock: calendar, duration: {dist: exponential, mean: 1 h}}}
      b: {}
    blocks:
      top: {standby: [a, b], dormancy: cold, failback: true, takeover: {fails: 1}}
    system: top
    """
    assert value(model, "outages") == 0
    assert value(model, "a:outages") > 2


def test_only_the_members_in_service_produce():
    model = """
    demand: 10
    components:
      u: {count: 2, capacity: 4}
    blocks:
      top: {standby: [u], dormancy: hot}
    system: top
    """
    assert value(model, "steady_production") == near(0.4)


def test_members_that_leave_together_are_not_tried_for_each_other():
    model = """
    horizon: 1 h
    components: {feed: {failure_rate: 1}, pump: {failed_at_start: 1, coverage: 0, mttr: 1}}
    blocks:
      train: {parallel: [feed, pump]}
      top: {standby: [feed, train], need: 2, dormancy: hot}
    system: top
    """
    assert value(model, "pump:point_unavailability") == near(1)


def test_a_member_that_a_rotation_brings_down_is_replaced_as_for_planned_work():
    model = """
    horizon: 3 h
    components: {a: {failed_at_start: 1, coverage: 0}, b: {}, spare: {}}
    blocks:
      rota: {standby: [a, b], dormancy: cold, rotate: 2 h}
      idle: {fails_unless: rota}
      top: {standby: [idle, spare], dormancy: cold, takeover: {outage: 0 h}}
    system: top
    """
    assert (value(model, "idle:outages"), value(model, "outages")) == (near(1), 0)
