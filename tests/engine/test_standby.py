"""The rules of one standby block."""

import pytest

from tests.engine.running import within_errors

SERVICE = ("takes over", "takes over with outage")
KNOWN = "life: fixed(10), repair: fixed(5)"
HIDDEN = f"{KNOWN}, coverage: 0"
DEAD = "failed_at_start: 1, coverage: 0"  # and nobody knows


def group(*members, horizon=24, dormancy="cold", **keys):
    """State one block of the members a, b, c and so on."""
    units = ", ".join(f"{name}: {{{own}}}" for name, own in zip("abcd", members, strict=False))
    options = "".join(f", {key}: {value}" for key, value in keys.items())
    return f"""
        horizon: {horizon}
        components: {{{units}}}
        blocks:
          top: {{standby: [{", ".join("abcd"[: len(members)])}], dormancy: {dormancy}{options}}}
        system: top
    """


def test_a_known_failure_hands_over_to_the_first_spare_with_no_break(run):
    result = run(group(KNOWN, "", ""))
    assert result.log() == [
        "10 a fails",
        "10 a leaves service top",
        "10 b takes over top",
        "10 a down",
        "10 a work starts repair",
        "15 a work ends repair",
        "15 a up",
    ]
    assert (result.outages(), result.takeovers()) == (0, {"bumpless": 1})


def test_a_bumped_takeover_is_a_failure_that_the_lost_node_leaves_out(run):
    result = run(group(KNOWN, "", takeover="{outage: 6 min}"))
    assert result.spells("top") == [(10, 10.1)]
    assert (result.failures(), result.outages("top.lost")) == (1, 0)
    assert result.takeovers() == {"bumped": 1}


def test_a_spare_ages_in_service_during_its_outage_and_its_failure_ends_the_outage(run):
    result = run(group("life: fixed(10)", "life: fixed(1)", "", takeover="{outage: 3}"))
    assert result.times("b", "fails") == [11]
    assert result.spells("top") == [(10, 14)]


def test_a_member_that_is_repaired_during_an_outage_does_not_shorten_it(run):
    assert run(group(KNOWN, "", takeover="{outage: 8}")).spells("top") == [(10, 18)]


def test_a_spare_that_fails_on_demand_needs_repair_and_the_next_is_tried(run):
    spare = "repair: fixed(2), coverage: 0"
    result = run(group(KNOWN, spare, spare, takeover="{fails: 1}"))
    assert result.log("fails") == ["10 a fails", "10 b fails", "10 c fails"]
    assert result.takeovers() == {"failed": 2, "no_spare": 1}
    assert result.spells("top") == [(10, 12)]


def test_one_draw_decides_between_failed_bumpless_and_bumped(run):
    takeover = "{fails: 0.3, bumpless: 0.5, outage: 1}"
    downtimes = run(group(KNOWN, "", takeover=takeover), 400).each("downtime") / 3_600_000
    for hours, chance in [(5, 0.3), (0, 0.5), (1, 0.2)]:
        assert within_errors(downtimes == hours, chance)


def test_a_spare_that_is_down_is_passed_over_and_its_hidden_failure_found(run):
    result = run(group(KNOWN, DEAD, "", DEAD))
    assert result.log("found", *SERVICE) == ["10 b found", "10 c takes over top"]


def test_a_spares_failure_goes_by_the_coverage_in_standby(run):
    unit = "life: fixed(10), coverage: {in_service: 1, standby: 0}"
    result = run(group(unit, unit.replace("10", "4"), dormancy="hot"))
    assert result.log("fails", "fails hidden", "found") == [
        "4 b fails hidden",
        "10 a fails",
        "10 b found",
    ]


def test_an_empty_place_is_taken_with_no_draw_by_the_first_member_to_be_up(run):
    spare = "failed_at_start: 1, repair: fixed(12)"
    result = run(group(KNOWN, spare, takeover="{fails: 0.99, outage: 1}"))
    assert result.log(*SERVICE) == ["12 b takes over top"]
    assert result.spells("top") == [(10, 12)]


def test_a_hidden_failure_brings_the_block_down_and_is_found_but_nothing_takes_over(run):
    result = run(group(HIDDEN, ""))
    assert result.log("found", *SERVICE) == ["10 a found"]
    assert result.spells("top") == result.spells("top.lost") == [(10, 15)]


def test_a_hidden_failure_stays_hidden_until_the_block_is_down(run):
    result = run(group(HIDDEN, "life: fixed(13), coverage: 0", "", running=2, need=1))
    assert result.log("found", *SERVICE) == ["13 a found", "13 b found"]
    assert result.spells("top") == [(13, 18)]


def test_a_bumped_takeover_shows_up_the_hidden_failure_of_the_other_running_member(run):
    model = group(HIDDEN, "life: fixed(13)", "", running=2, need=1, takeover="{outage: 1}")
    result = run(model)
    assert result.times("a", "found") == [13]
    assert result.spells("top") == [(13, 14)]


def test_a_bumpless_takeover_leaves_the_other_members_failure_hidden(run):
    result = run(group(HIDDEN, "life: fixed(13)", "", running=2, need=1))
    assert (result.log("found"), result.outages()) == ([], 0)


def test_a_stuck_member_keeps_its_place_even_once_an_inspection_has_found_it(run):
    result = run(group(f"{HIDDEN}, inspection: {{every: 12}}", "", "", running=2, need=1))
    assert result.log("found", "leaves service", *SERVICE) == ["12 a found"]


def test_a_manual_takeover_is_never_bumpless_and_has_its_own_outage(run):
    result = run(group(HIDDEN, "", takeover="{bumpless: 0.99, outage: 4, manual: 2}"))
    assert result.log(*SERVICE) == ["10 b takes over with outage top"]
    assert result.spells("top") == [(10, 12)]
    assert (result.takeovers(), result.outages("top.lost")) == ({"manual": 1}, 0)


def test_a_manual_takeover_can_fail_on_demand(run):
    result = run(group(HIDDEN, "", takeover="{fails: 1, manual: 2}"))
    assert result.times("b", "fails") == [10]
    assert result.spells("top") == [(10, 15)]


def test_a_known_failure_does_not_wait_for_a_manual_takeover(run):
    assert run(group(KNOWN, "", takeover="{manual: 2}")).outages() == 0


def test_each_stuck_member_is_replaced_by_hand_once_the_block_is_down(run):
    second = "life: fixed(13), coverage: 0"
    result = run(group(HIDDEN, second, "", "", running=2, need=1, takeover="{manual: 2}"))
    assert result.times("c", SERVICE[1]) == result.times("d", SERVICE[1]) == [13]
    assert result.spells("top") == [(13, 15)]


def test_planned_work_hands_over_with_no_draw(run):
    task = "preventive: {every: 10, duration: 2}"
    result = run(group(task, DEAD, "", horizon=15, takeover="{fails: 0.99, outage: 1}"))
    assert result.log("found", *SERVICE) == ["10 b found", "10 c takes over top"]
    assert (result.outages(), result.takeovers()) == (0, {"planned": 1})


def test_planned_work_with_no_spare_is_an_outage_but_no_failure(run):
    result = run(group("preventive: {every: 10, duration: 2}", DEAD, horizon=15))
    assert (result.spells("top"), result.failures()) == ([(10, 12)], 0)


def test_the_block_needs_only_some_of_its_running_members(run):
    units = [f"life: fixed({life})" for life in (4, 8, 12, 20)]
    result = run(group(*units, running=3, need=2, takeover="{outage: 5}"))
    assert result.spells("top") == [(8, 9), (12, None)]
    assert result.spells("top.lost") == [(12, None)]


def test_as_many_members_run_as_are_needed_unless_told_otherwise(run):
    unit = "life: fixed(10)"
    assert run(group(unit, unit, unit, need=2)).log("fails") == [
        "10 a fails",
        "10 b fails",
        "20 c fails",
    ]


def test_a_repaired_member_becomes_a_spare(run):
    result = run(group(KNOWN, KNOWN, horizon=35))
    assert result.log("fails") == ["10 a fails", "20 b fails", "30 a fails"]


def test_failback_displaces_the_last_listed_member_with_no_draw(run):
    result = run(group(KNOWN, "", "", running=2, need=2, failback="true", takeover="{outage: 1}"))
    assert result.log("leaves service", *SERVICE)[2:] == [
        "15 a takes over top",
        "15 c leaves service top",
    ]
    assert result.spells("top") == [(10, 11)]


def test_failback_does_not_displace_a_member_that_is_listed_earlier(run):
    result = run(group("", f"{KNOWN}", dormancy="hot", failback="true"))
    assert result.log(*SERVICE) == []


def test_failback_cuts_a_takeover_outage_short(run):
    result = run(group(KNOWN, "", failback="true", takeover="{outage: 8}"))
    assert result.spells("top") == [(10, 15)]


def test_a_member_that_is_displaced_rests_and_keeps_its_age(run):
    result = run(group(KNOWN, "life: fixed(8)", horizon=29, failback="true"))
    assert result.times("b", "fails") == [28]


def test_a_failure_at_the_start_calls_on_the_spare(run):
    result = run(group("failed_at_start: 1", "", takeover="{outage: 2}"))
    assert (result.spells("top"), result.failures()) == ([(0, 2)], 1)


def test_rotation_goes_round_the_members_with_no_draw(run):
    result = run(group("", "", "", rotate=6, takeover="{fails: 0.99, outage: 1}"))
    assert [line.split()[:2] for line in result.log(*SERVICE)] == [
        ["6", "b"],
        ["12", "c"],
        ["18", "a"],
        ["24", "b"],
    ]
    assert (result.outages(), result.takeovers()) == (0, {"planned": 4})


def test_the_longest_serving_member_hands_over(run):
    result = run(group("", "", "", need=2, rotate=6, horizon=18))
    assert result.log("leaves service") == [
        "6 a leaves service top",
        "12 b leaves service top",
        "18 c leaves service top",
    ]


def test_rotation_exposes_the_hidden_failure_of_a_spare(run):
    result = run(group("", DEAD, "", rotate=6, horizon=6))
    assert result.log("found", *SERVICE) == ["6 b found", "6 c takes over top"]


def test_a_member_with_nobody_to_hand_over_to_stays(run):
    result = run(group("", DEAD, rotate=6))
    assert (result.log("leaves service"), result.outages()) == ([], 0)


def test_rotation_shares_the_wear(run):
    result = run(group("life: fixed(10)", "life: fixed(10)", rotate=4))
    assert result.log("fails") == ["18 a fails", "20 b fails"]


@pytest.mark.parametrize("keys", [{}, {"failback": "true"}])
def test_a_member_with_an_instant_repair_is_still_replaced(run, keys):
    result = run(group("life: fixed(10), mttr: 0", "", horizon=15, **keys))
    assert (result.times("b", "takes over"), result.outages()) == ([10], 0)
