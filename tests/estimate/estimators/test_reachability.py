import pytest

from simdep.estimate.estimators.reachability import Reachability, ages_without_end, is_random
from tests.support import plan_of

REPAIRED = "{mttf: 100 h, mttr: 1 h}"
LOST = "{mttf: 100 h}"
PERFECT = "{}"
WEARS = "life: {dist: weibull, shape: 2, scale: 100 h}"
FIXED = "life: {dist: fixed, value: 9 h}, repair: {dist: fixed, value: 1 h}"
ABSORBED = """{states: {new: up, safe: up, dead: down}, start: new, transitions: [
    {from: new, to: safe, rate: 1}, {from: new, to: dead, rate: 1}]}""".replace("\n", "")


def pair(a, b=PERFECT, block="{series: [a, b]}", more=""):
    return plan_of(f"components: {{a: {a}, b: {b}}}\nblocks: {{top: {block}}}\nsystem: top\n{more}")


def facts(plan):
    names = ("never_down", "never_fails", "may_never_fail", "comes_to_rest", "ends_down")
    return {name for name in names if getattr(Reachability(plan), name)(plan.system)}


def test_nothing_is_claimed_of_an_ordinary_repairable_system():
    assert facts(pair(REPAIRED, REPAIRED, "{parallel: [a, b]}")) == set()


@pytest.mark.parametrize("block", ["{parallel: [a, b]}", "{standby: [a, b], dormancy: cold}"])
def test_a_perfect_spare_keeps_a_system_up(block):
    assert facts(pair(REPAIRED, PERFECT, block)) == {"never_down", "never_fails", "may_never_fail"}


@pytest.mark.parametrize("takeover", ["{outage: 1 min}", "{fails: 0.1}"])
def test_an_imperfect_takeover_can_bring_down_a_system_with_a_perfect_spare(takeover):
    block = f"{{standby: [a, b], dormancy: cold, takeover: {takeover}}}"
    assert facts(pair(REPAIRED, PERFECT, block)) == set()


def test_planned_outages_alone_are_no_failures():
    plan = pair("{preventive: {every: 1 y, duration: 1 d}}")
    assert facts(plan) == {"never_fails", "may_never_fail"}


@pytest.mark.parametrize("unit", ["{failed_at_start: 0.5}", ABSORBED])
def test_a_failure_that_may_never_come_is_seen(unit):
    assert facts(pair(unit)) == {"may_never_fail", "comes_to_rest"}


@pytest.mark.parametrize(
    ("unit", "more"),
    [
        (LOST, ""),
        ("{mttf: 9 h, mttr: 1 h, crew: nobody}", "crews: {nobody: {size: 0}}"),
        ("{mttf: 9 h, mttr: 1 h, stock: shelf}", "stocks: {shelf: {initial: 5}}"),
        ("{mttf: 9 h, mttr: 1 h, coverage: 0.99}", ""),
    ],
)
def test_a_unit_whose_repairs_come_to_an_end_takes_a_series_down_for_good(unit, more):
    assert facts(pair(unit, REPAIRED, more=more)) == {"comes_to_rest", "ends_down"}


def test_cold_spares_that_are_never_repaired_run_out():
    assert "ends_down" in facts(pair(LOST, LOST, "{standby: [a, b], dormancy: cold}"))


def test_a_repairable_partner_keeps_a_system_going():
    assert facts(pair(LOST, REPAIRED, "{parallel: [a, b]}")) == set()


def test_replacement_may_avert_the_failure_of_a_unit_that_is_never_repaired():
    unit = "{life: {dist: uniform, low: 10 h, high: 20 h}, preventive: {every: 5 h}}"
    assert "ends_down" not in facts(pair(unit))


def test_replacement_clears_the_unseen_failures_of_a_spare_that_is_never_repaired():
    spare = "{mttf: 100 h, coverage: {standby: 0}, preventive: {every: 50 h, clock: calendar}}"
    plan = pair(PERFECT, spare, "{standby: [a, b], dormancy: hot}")
    assert not Reachability(plan).ends_down(1)


def test_a_unit_that_stops_ageing_when_its_block_is_down_may_last():
    plan = plan_of(f"""
        components: {{a: {LOST}, b: {LOST}, c: {LOST}}}
        blocks: {{train: {{series: [a, b]}}, top: {{parallel: [train, c], load: {{0: 0}}}}}}
        system: top""")
    assert not Reachability(plan).ends_down(0)


def test_a_network_follows_its_paths():
    network = "{network: {from: s, to: t, links: [[s, m, a], [m, t, b], [s, %s, b]]}}"
    assert "never_down" in facts(pair(LOST, PERFECT, network % "m"))
    assert "ends_down" in facts(pair(LOST, PERFECT, network % "elsewhere"))


@pytest.mark.parametrize(
    ("unit", "random"),
    [
        (f"{{{FIXED}}}", False),
        (f"{{{FIXED}, coverage: 0}}", False),
        (f"{{{FIXED}, coverage: 0.5}}", True),
        (f"{{{FIXED}, failed_at_start: 0.5}}", True),
        (f"{{{FIXED}, delay: {{dist: exponential, mean: 1 h}}}}", True),
    ],
)
def test_any_law_or_draw_makes_a_plan_random(unit, random):
    assert is_random(pair(unit)) is random


@pytest.mark.parametrize(
    ("keys", "names"),
    [
        ("restoration: 0", ["a"]),
        ("restoration: 0.5, kijima: 1", ["a"]),
        ("restoration: 0.5, kijima: 2", []),
        ("restoration: 0, preventive: {every: 1 y}", []),
    ],
)
def test_a_unit_that_is_never_renewed_is_named(keys, names):
    assert ages_without_end(pair(f"{{{WEARS}, mttr: 1 h, {keys}}}")) == names
