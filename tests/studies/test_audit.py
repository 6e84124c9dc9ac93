import math

import pytest
from scipy.integrate import quad

import simdep
from tests.studies.examples import SIMULATED, SINGLE, errors_off, scenario
from tests.support import model_of

EVERYTHING = model_of("""
    horizon: 2000 h
    crews: {shop: {size: 1}}
    stocks: {shelf: {initial: 1, lead_time: 50 h}}
    components:
      pump:
        count: 2
        life: {dist: weibull, shape: 2, scale: 300 h}
        repair: {dist: fixed, value: 20 h}
        restoration: 0.5
        coverage: 0.7
        inspection: {every: 100 h}
        crew: shop
        stock: shelf
    common_causes: {flood: {members: [pump], life: {dist: exponential, mean: 1000 h}}}
    blocks: {pumps: {standby: [pump], dormancy: hot, takeover: {fails: 0.2}}}
    system: pumps
""")


def test_random_checks_overstate_the_stuck_trains_by_a_quarter():
    found = simdep.audit(
        scenario("locomotive-yearly"), measures=["control.lost:mtbf"], seed=1, replications=20
    )
    effect = found["random inspection"]["control.lost:mtbf"]
    assert (effect.verdict, effect.method) == ("slanders", "exact")
    assert effect.factor == pytest.approx(1.27, abs=0.005)
    assert found.assumptions[0].name == "perfect coverage"
    assert found.check["control.lost:mtbf"].verdict != "disagree"


def test_each_simplification_is_applied_and_all_together_match_their_exact_value():
    found = simdep.audit(EVERYTHING, measures=["unavailability"], replications=400, **SIMULATED)
    verdicts = {each.name: each.measures["unavailability"].verdict for each in found.assumptions}
    assert verdicts.keys() == {
        "exponential lives", "exponential repairs", "unlimited crews", "parts always in stock",
        "perfect coverage", "bumpless takeover", "perfect repair", "random inspection",
        "no common cause", "all together",
    }  # fmt: skip
    for name in ("parts always in stock", "perfect coverage", "perfect repair", "all together"):
        assert verdicts[name] == "flatters"
    check = found.check["unavailability"]
    assert errors_off(check, check.value) < 4
    row = found.to_dict()["assumptions"][0]["measures"]["unavailability"]
    assert row["change"] == pytest.approx(
        row["estimate"] - found.baseline["unavailability"].estimate
    )
    assert row["low"] < row["change"] < row["high"]


def test_a_shared_age_hides_the_wear_of_the_gears():
    name = "gearbox.gears:steady_failure_rate"
    found = simdep.audit(scenario("gearbox"), measures=[name], seed=1, replications=20)
    effect = found["shared age"][name]
    assert (effect.verdict, effect.method) == ("flatters", "exact")

    def lasts(age):
        return math.exp(-age / 2000 - (age / 10_000) ** 4)

    uptime = quad(lasts, 0, 50_000)[0]
    trips = uptime / 2000  # the share of the cycles that a trip ends
    assert effect.estimate == pytest.approx((1 - trips) / (uptime + trips + 120 * (1 - trips)))


def test_the_textbook_model_has_nothing_to_audit():
    assert simdep.audit(SINGLE, replications=20, seed=1).assumptions == ()
