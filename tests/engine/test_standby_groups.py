"""Standby with trains, shared spares, and blocks within blocks."""

import pytest

SERVICE = ("takes over", "takes over with outage")


def trains(pump="", valve="", spare_pump="", spare_valve="", takeover="{}"):
    return f"""
        horizon: 30
        components: {{p1: {{{pump}}}, v1: {{{valve}}}, p2: {{{spare_pump}}}, v2: {{{spare_valve}}}}}
        blocks:
          one: {{series: [p1, v1]}}
          two: {{series: [p2, v2]}}
          top: {{standby: [one, two], dormancy: cold, takeover: {takeover}}}
        system: top
    """


def test_a_whole_train_rests_when_it_leaves_service_and_wakes_when_it_takes_over(run):
    pump = "life: fixed(10), repair: fixed(2)"
    result = run(trains(pump, "life: fixed(14)", spare_valve="life: fixed(7)"))
    assert result.log("fails") == ["10 p1 fails", "17 v2 fails", "21 v1 fails"]


def test_a_train_fails_on_demand_in_its_first_unit(run):
    result = run(trains(valve="life: fixed(10)", takeover="{fails: 1}"))
    assert result.log("fails") == ["10 v1 fails", "10 p2 fails"]


def test_every_hidden_failure_of_a_train_that_is_passed_over_is_found(run):
    dead = "failed_at_start: 1, coverage: 0"
    result = run(trains("life: fixed(10)", "", dead, dead))
    assert result.log("found") == ["10 p2 found", "10 v2 found"]


def test_a_stuck_train_stays_in_service_and_its_other_units_age(run):
    result = run(trains("life: fixed(10), coverage: 0, repair: fixed(5)", "life: fixed(12)"))
    assert result.times("v1", "fails") == [12]
    assert result.log(*SERVICE) == []


@pytest.mark.parametrize(
    ("first", "second", "takeovers"), [(0, 1, ["12 spare takes over top"]), (1, 0, [])]
)
def test_the_event_that_brings_a_member_down_selects_the_rule(run, first, second, takeovers):
    result = run(f"""
        horizon: 30
        components:
          x: {{life: fixed(10), coverage: {first}}}
          y: {{life: fixed(12), coverage: {second}}}
          spare: {{}}
        blocks: {{pair: {{parallel: [x, y]}}, top: {{standby: [pair, spare], dormancy: cold}}}}
        system: top
    """)
    assert result.log(*SERVICE) == takeovers


def sharing(a, b, spare="", left=""):
    return f"""
        horizon: 24
        components: {{a: {{{a}}}, b: {{{b}}}, spare: {{{spare}}}}}
        blocks:
          left: {{standby: [a, spare], dormancy: cold, {left}}}
          right: {{standby: [b, spare], dormancy: cold}}
          top: {{series: [left, right]}}
        system: top
    """


def test_a_shared_spare_serves_one_block_at_a_time(run):
    result = run(sharing("life: fixed(10), repair: fixed(5)", "life: fixed(12), repair: fixed(8)"))
    assert result.log(*SERVICE) == ["10 spare takes over left", "20 b takes over right"]
    assert (result.spells("left"), result.spells("right")) == ([], [(12, 20)])


def test_failback_frees_a_shared_spare_for_the_block_that_waits(run):
    model = sharing("life: fixed(10), repair: fixed(5)", "life: fixed(12)", left="failback: true")
    assert run(model).spells("right") == [(12, 15)]


def test_the_first_listed_block_wins_a_shared_spare_however_long_the_other_has_waited(run):
    spare = "failed_at_start: 1, repair: fixed(20)"
    result = run(sharing("life: fixed(12)", "life: fixed(10)", spare))
    assert result.log(*SERVICE) == ["20 spare takes over left"]


def test_the_first_listed_block_wins_the_spare_when_one_event_hits_both(run):
    shock = "        common_causes: {flood: {members: [b, a], life: fixed(10)}}"
    result = run(sharing("", "").rstrip() + "\n" + shock)
    assert result.log(*SERVICE) == ["10 spare takes over left"]


def test_a_block_starts_with_the_first_members_that_no_earlier_block_has_taken(run):
    result = run("""
        horizon: 15
        components: {unit: {count: 3, life: fixed(10)}}
        blocks:
          left: {standby: [unit], dormancy: cold}
          right: {standby: [unit], dormancy: cold}
          top: {parallel: [left, right]}
        system: top
    """)
    assert result.log("leaves service", *SERVICE) == [
        "10 unit.1 leaves service left",
        "10 unit.3 takes over left",
        "10 unit.2 leaves service right",
    ]


def nested(a, b="", inner="{}", outer="{}"):
    return f"""
        horizon: 24
        components: {{a: {{{a}}}, b: {{{b}}}, c: {{}}}}
        blocks:
          top: {{standby: [inner, c], dormancy: cold, takeover: {outer}}}
          inner: {{standby: [a, b], dormancy: cold, takeover: {inner}}}
        system: top
    """


def test_the_innermost_block_settles_first(run):
    result = run(nested("life: fixed(10)", "life: fixed(5)"))
    assert result.log(*SERVICE) == ["10 b takes over inner", "15 c takes over top"]
    assert result.outages() == 0


def test_an_inner_blocks_outage_makes_the_outer_block_take_over(run):
    result = run(nested("life: fixed(10)", "life: fixed(5)", inner="{outage: 1}"))
    assert result.log(*SERVICE) == ["10 b takes over with outage inner", "10 c takes over top"]
    assert result.times("b", "fails") == []  # it rests with its block


def test_a_hidden_failure_makes_a_member_stuck_in_every_block_above(run):
    result = run(nested("life: fixed(10), coverage: 0, repair: fixed(5)"))
    assert (result.log(*SERVICE), result.spells("top")) == ([], [(10, 15)])


def test_the_outer_block_waits_for_an_inner_manual_takeover(run):
    result = run(nested("life: fixed(10), coverage: 0", inner="{manual: 2}"))
    assert result.log(*SERVICE) == ["10 b takes over with outage inner"]
    assert result.spells("top") == [(10, 12)]


def test_planned_work_is_bumpless_in_the_outer_block_too(run):
    task = "preventive: {every: 20, duration: 2}"
    result = run(nested(task, "failed_at_start: 1", outer="{outage: 1}"))
    assert (result.times("c", "takes over"), result.outages()) == ([20], 0)


def test_a_unit_that_every_train_needs_leaves_no_spare(run):
    result = run("""
        horizon: 14
        components: {feed: {life: fixed(10), repair: fixed(3)}, p1: {}, p2: {}}
        blocks:
          one: {series: [feed, p1]}
          two: {series: [feed, p2]}
          top: {standby: [one, two], dormancy: cold, takeover: {outage: 5}}
        system: top
    """)
    assert result.log(*SERVICE) == ["13 one takes over top"]
    assert result.spells("top") == [(10, 13)]


def test_a_unit_that_every_train_needs_ages_on_through_a_changeover(run):
    result = run("""
        horizon: 14
        components: {feed: {life: fixed(10)}, p1: {life: fixed(4)}, p2: {}}
        blocks:
          one: {series: [feed, p1]}
          two: {series: [feed, p2]}
          top: {standby: [one, two], dormancy: cold}
        system: top
    """)
    assert result.spells("top") == [(10, None)]


def test_members_that_leave_together_are_not_tried_for_each_other(run):
    result = run("""
        horizon: 14
        components: {feed: {life: fixed(10)}, p1: {}, p2: {life: fixed(5), coverage: 0}}
        blocks:
          one: {series: [feed, p1]}
          two: {parallel: [feed, p2]}
          top: {standby: [one, two], need: 2, dormancy: cold}
        system: top
    """)
    assert (result.log("found"), result.takeovers()) == ([], {"no_spare": 2})


def test_a_member_that_a_rotation_brings_down_is_replaced_as_for_planned_work(run):
    result = run("""
        horizon: 3 h
        components: {a: {failed_at_start: 1, coverage: 0}, b: {}, spare: {}}
        blocks:
          rota: {standby: [a, b], dormancy: cold, rotate: 2 h}
          idle: {fails_unless: rota}
          top: {standby: [idle, spare], dormancy: cold, takeover: {outage: 0 h}}
        system: top
    """)
    assert (result.times("spare", "takes over"), result.outages()) == ([2], 0)
