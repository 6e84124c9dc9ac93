"""Lumping makes chains small, and never changes an answer."""

import math

import pytest

from simdep.exact.chain import lumping
from tests.exact.chain.support import method, near, value

AN_HOUR = "{dist: exponential, mean: 1 h}"
SHOCK = "common_causes: {all: {members: [u], life: {dist: exponential, mean: 30 h}}}"


def fleet(unit="", top="need: 2, of: [u]", rest="", count=3, size=1):
    return f"""
    horizon: 50 h
    crews: {{shop: {{size: {size}, preempt: true}}}}
    components:
      u: {{count: {count}, mttf: 20 h, mttr: 4 h, crew: shop, {unit}}}
      v: {{mttf: 30 h, mttr: 2 h, crew: shop}}
    blocks:
      top: {{{top}}}
      {rest}
    system: top
    """


def copies(block, count=2, top="parallel: [copy]", unit=""):
    return fleet(unit, top, f"copy: {{{block}, count: {count}}}", count=2)


MODELS = {
    "queue": fleet(),
    "interrupted": fleet("cost: 1", size=2).replace("mttr: 2 h", "mttr: 2 h, priority: 1"),
    "shock": fleet("coverage: 0.5, inspection: {every: 10 h, detects: 0.8}") + SHOCK,
    "shock around another": fleet() + SHOCK.replace("[u]", "[u.1, v, u.2, u.3]"),
    "dependency": fleet("coverage: 0.5") + "dependencies: [{trigger: v, fails: [u]}]",
    "start": fleet("failed_at_start: 0.3"),
    "modes found together": fleet(
        "coverage: 0, inspection: {every: 10 h}, modes: {x: {}, y: {mttr: 20 h}}", count=2
    ),
    "tests in the queue": fleet(
        f"coverage: 0, inspection: {{every: 10 h, crew: shop, duration: {AN_HOUR}}}", count=2
    ),
    "deferred": fleet(
        "coverage: 0, preventive: "
        f"{{every: 9 h, clock: calendar, defer: true, duration: {AN_HOUR}}}",
        "parallel: [u]",
        count=2,
    ),
    "parts": fleet("stock: s")
    + f"stocks: {{s: {{initial: 1, reorder_at: 0, order: 2, lead_time: {AN_HOUR}}}}}",
    "spares": fleet(top="standby: [u], dormancy: 0.5, takeover: {fails: 0.2}"),
    "hidden spares": fleet("coverage: 0.5", "standby: [u], dormancy: hot"),
    "pairs": copies("parallel: [u]", top="series: [copy]"),
    "trains": copies("series: [u]", top="standby: [copy], dormancy: 0.5, takeover: {fails: 0.2}"),
    "standby pairs": copies(
        "standby: [u], dormancy: cold",
    ),
}


@pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
def test_lumping_changes_no_answer(model, monkeypatch):
    measures = ["unavailability", "failures", "mttf", "shop:wait", "v:downtime"]
    lumped = [value(model, name) for name in measures]
    monkeypatch.setattr(lumping, "find_twins", lambda scope, barred: [])
    assert lumped == near([value(model, name) for name in measures])


def machines(count, size, need):
    return f"""
    crews: {{shop: {{size: {size}}}}}
    components: {{u: {{count: {count}, mttf: 1000 h, mttr: 1 h, crew: shop}}}}
    blocks: {{top: {{need: {need}, of: [u]}}}}
    system: top
    """


def test_a_fleet_is_a_birth_death_chain_that_keeps_its_smallest_probabilities():
    weights = [1.0]
    for down in range(1000):
        weights.append(weights[-1] * (1000 - down) / 1000 / min(down + 1, 10))
    expected = math.fsum(weights[41:]) / math.fsum(weights)
    assert expected < 1e-30
    assert value(machines(1000, 10, 960), "steady_unavailability") == near(expected)


def test_a_unit_that_is_asked_about_stands_apart_from_its_twins():
    assert method(machines(20, 1, 2), "mdt") == "Markov chain, 21 states"
    assert method(machines(20, 1, 2), "u.7:mdt") == f"Markov chain, {20 + 20 * 21 // 2} states"


def test_a_crew_that_is_never_short_couples_nothing():
    assert method(machines(20, 20, 2), "u.7:mdt") == "Markov chain, 2 states"


def test_copies_of_a_block_are_lumped():
    model = """
    components: {u: {count: 2, mttf: 100 h, mttr: 1 h}}
    blocks:
      pair: {parallel: [u], count: 10}
      top: {series: [pair]}
    system: top
    """
    assert method(model, "mdt") == f"Markov chain, {math.comb(12, 2)} states"
    assert value(model, "steady_availability") == near((1 - 101**-2) ** 10)
