"""Lesser work must not cancel work that does more."""

import pytest

from tests.engine.running import alone

GREASING = "{clock: calendar, every: 10, restoration: 0, offline: false, reveals: false}"


def test_greasing_does_not_cancel_the_inspection(run):
    keys = f"""
    life: fixed(100), repair: fixed(30), inspection: {{every: 30, warning: 20}},
    preventive: [{{clock: condition, duration: 2}}, {GREASING}]
    """
    assert run(alone(keys, 200)).spells("unit") == [(90, 92), (180, 182)]


def test_an_inspection_that_falls_due_during_a_service_follows_it(run):
    service = "{clock: calendar, every: 28, duration: 5, restoration: 0.5}"
    result = run(alone(f"inspection: {{every: 30}}, preventive: {service}", 40))
    assert result.log("work starts") == [
        "28 unit work starts preventive",
        "33 unit work starts inspection",
    ]


def test_an_inspection_that_meets_a_renewal_is_skipped(run):
    result = run(alone("inspection: {every: 30}, preventive: {clock: calendar, every: 30}", 40))
    assert result.log("skipped") == ["30 unit skipped inspection"]


def test_greasing_does_not_cancel_the_overhaul_nor_save_the_inspection_behind_it(run):
    keys = f"inspection: {{every: 30}}, preventive: [{GREASING}, {{clock: calendar, every: 30}}]"
    assert run(alone(keys, 35)).log("work starts", "skipped")[2:] == [
        "30 unit work starts preventive 1",
        "30 unit skipped inspection",
        "30 unit work starts preventive 2",
    ]


def test_an_inspection_that_finds_nothing_does_not_cancel_one_that_does(run):
    keys = "life: fixed(5), coverage: 0, inspection: [{every: 10, detects: 0}, {every: 20}]"
    assert run(alone(keys)).times("unit", "found") == [20]


@pytest.mark.parametrize(("reveals", "found"), [("true", 10), ("false", 25)])
def test_work_that_does_not_reveal_leaves_a_failure_to_the_inspection(run, reveals, found):
    task = GREASING.replace("reveals: false", f"reveals: {reveals}")
    keys = f"life: fixed(5), coverage: 0, inspection: {{every: 25}}, preventive: {task}"
    assert run(alone(keys)).times("unit", "found") == [found]


def test_a_renewal_clears_a_hidden_failure_even_if_it_does_not_reveal(run):
    keys = "life: fixed(5), coverage: 0, preventive: {clock: calendar, every: 8, reveals: false}"
    assert run(alone(keys, 10)).spells("unit") == [(5, 8)]


def test_greasing_does_not_lose_a_unit_its_place_in_the_queue(run):
    inspection = "inspection: {every: 10, duration: 2, crew: fitter}"
    model = f"""
    horizon: 15
    crews: {{fitter: {{size: 1}}}}
    components: {{a: {{{inspection}, preventive: {GREASING}}}, b: {{{inspection}}}}}
    system: a
    """
    assert run(model).log("work starts")[1:] == [
        "10 a work starts inspection",
        "12 b work starts inspection",
    ]
