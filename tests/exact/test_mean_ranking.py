import pytest

import simdep
from tests.support import model_of


def function(valves="valve.1", horizon="10 y", every="1 y"):
    return model_of(f"""
        horizon: {horizon}
        components:
          sensor: {{failure_rate: 1e-6/h, mttr: 8 h}}
          valve:
            count: 2
            failure_rate: 2e-6/h
            coverage: 0
            mttr: 0
            inspection: {{every: {every}}}
        blocks:
          pair: {{parallel: [valve]}}
          trip: {{series: [sensor, {valves}]}}
        system: trip
    """)


def pfd(model):
    return simdep.solve(model, measures=["unavailability"])["unavailability"].value


@pytest.mark.parametrize("horizon", ["1 y", "10 y", "3651 d"])
def test_a_proof_test_at_or_just_before_the_horizon_does_not_hide_the_valve(horizon):
    model = function(horizon=horizon)
    found, cuts = simdep.importance(model), simdep.cut_sets(model)
    valve = found.events[0]
    assert (found.basis, cuts.basis, valve.event) == ("mean", "mean", "valve.1")
    assert found.unavailability == pytest.approx(pfd(model), rel=1e-6)
    assert (valve.criticality, valve.fussell_vesely) == pytest.approx((0.999, 0.999), abs=2e-4)
    assert valve.achievement_worth == pytest.approx(1 / pfd(model), rel=1e-6)
    assert valve.reduction_worth == pytest.approx(pfd(model) / 8e-6, rel=2e-3)
    assert cuts.cut_sets[0].probability == pytest.approx(valve.probability)


@pytest.mark.parametrize(("every", "hours"), [("1 y", 8760), ("1 mo", 730)])
def test_valves_tested_together_are_averaged_together(every, hours):
    model = function("pair", every=every)
    both = (2e-6 * hours) ** 2 / 3  # the product of their means would have a 4
    listed = {each.events: each.probability for each in simdep.cut_sets(model).cut_sets}
    assert listed["valve.1", "valve.2"] == pytest.approx(both, rel=0.015)
    rated = {each.event: each.criticality for each in simdep.importance(model).events}
    assert rated["valve.1"] == pytest.approx(listed["valve.1", "valve.2"] / pfd(model), rel=1e-3)


def test_before_the_first_test_the_horizon_itself_is_used():
    assert simdep.importance(function(horizon="6 mo")).basis == "horizon"
