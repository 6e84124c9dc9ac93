"""Which causes the system's downtime is put down to."""

import pytest

EARLY = "life: fixed(10), repair: fixed(5)"
LATE = "life: fixed(12), repair: fixed(5)"
SERVICED = "preventive: {every: 15, duration: 2}"
DEAD = "failed_at_start: 1"


def model(blocks, more="", **units):
    components = ", ".join(f"{name}: {{{keys}}}" for name, keys in units.items())
    return (
        f"{{horizon: 20, components: {{{components}}}, blocks: {{{blocks}}}, system: top, {more}}}"
    )


@pytest.mark.parametrize(
    ("top", "blame"),
    [
        ("series: [a, b]", {"a": 5, "b": 2}),
        ("parallel: [a, b]", {"b": 3}),
        ("standby: [a, b], dormancy: cold, takeover: {outage: 2}", {"a": 2}),
        ("standby: [a, b], dormancy: cold, takeover: {outage: 7}", {"a": 7}),
        ("fails_unless: a", {"other": 10, "a": 5}),
    ],
)
def test_an_outage_is_blamed_on_its_first_cause_until_another_takes_over(run, top, blame):
    assert run(model(f"top: {{{top}}}", a=EARLY, b=LATE)).blame() == blame


@pytest.mark.parametrize("top", ["series", "parallel"])
@pytest.mark.parametrize(
    ("keys", "kind", "hours"), [(SERVICED, " planned", 1), (EARLY, "", 2.5), (DEAD, "", 10)]
)
def test_units_that_stop_together_share_the_blame(run, top, keys, kind, hours):
    blame = run(model(f"top: {{{top}: [a, b]}}", a=keys, b=keys)).blame()
    assert blame == {"a" + kind: hours, "b" + kind: hours}


def test_a_unit_that_stops_with_them_but_does_no_harm_is_not_blamed(run):
    blocks = "top: {series: [a, pair]}, pair: {parallel: [b, c]}"
    assert run(model(blocks, a=SERVICED, b=SERVICED, c="")).blame() == {"a planned": 2}


def test_a_unit_in_several_blocks_has_one_share(run):
    blocks = "top: {parallel: [x, y]}, x: {series: [a, b]}, y: {series: [a, c]}"
    blame = run(model(blocks, a=SERVICED, b=SERVICED, c="")).blame()
    assert blame == {"a planned": 1, "b planned": 1}


def test_the_longer_of_two_jobs_takes_the_rest_of_the_outage(run):
    longer = SERVICED.replace("2", "4")
    blame = run(model("top: {series: [a, b]}", a=SERVICED, b=longer)).blame()
    assert blame == {"a planned": 1, "b planned": 3}


def test_planned_work_is_not_blamed_for_a_repair_that_outlasts_it(run):
    blame = run(model("top: {series: [a, b]}", a=SERVICED, b="life: fixed(16)")).blame()
    assert blame == {"a planned": 2, "b": 3}


def test_the_blame_leaves_a_unit_whose_block_has_come_up(run):
    blocks = "top: {series: [pair, c]}, pair: {parallel: [a, b]}"
    blame = run(model(blocks, a=EARLY, b="life: fixed(12)", c="life: fixed(13)")).blame()
    assert blame == {"b": 3, "c": 5}


@pytest.mark.parametrize(
    ("a", "more", "blame"),
    [
        ("", "common_causes: {flood: {members: [a, b, c], life: fixed(14)}}", {"flood": 6}),
        (EARLY, "dependencies: [{trigger: a, fails: [b, c]}]", {"b": 5, "c": 5}),
    ],
)
def test_a_shock_takes_the_blame_itself_and_so_do_dependent_units(run, a, more, blame):
    assert run(model("top: {parallel: [b, c]}", more, a=a, b="", c="")).blame() == blame


def test_twins_share_takeover_outages_that_outlast_their_repairs(run):
    rule = "dormancy: cold, takeover: {outage: 7}"
    pairs = f"x: {{standby: [a, c], {rule}}}, y: {{standby: [b, d], {rule}}}"
    blocks = "top: {series: [x, y]}, " + pairs
    assert run(model(blocks, a=EARLY, b=EARLY, c="", d="")).blame() == {"a": 3.5, "b": 3.5}


def test_a_failed_start_belongs_to_the_failure_that_called_for_it(run):
    blocks = "top: {standby: [a, b], dormancy: cold, takeover: {fails: 1}}"
    assert run(model(blocks, a=EARLY, b="")).blame() == {"a": 5}
