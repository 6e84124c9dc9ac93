"""Figures that are right in themselves must not point the reader the wrong way."""

import pytest

import simdep
from simdep.present.numbers import in_words, rough
from tests.studies.examples import SIMULATED
from tests.support import model_of

DAYS = "{days: [mon, tue, wed, thu, fri], from: '08:00', to: '16:00'}"


def downtimes(count):
    model = model_of(f"""
        horizon: 10 d
        crews: {{days: {{size: 1, shift: {DAYS}}}}}
        components:
          press:
            count: {count}
            life: {{dist: fixed, value: 120 h}}
            repair: {{dist: fixed, value: 2 h}}
            crew: days
        blocks: {{line: {{series: [press]}}}}
        system: line
    """)
    found = simdep.audit(model, measures=["downtime"], replications=4, **SIMULATED)
    effects = {each.name: each.measures["downtime"].estimate for each in found.assumptions}
    return found.baseline["downtime"].estimate, effects


def test_the_audit_tells_the_size_of_a_crew_from_its_shift():
    # Both presses fail as Saturday begins, 56 h before the next shift.
    real, effects = downtimes(2)
    assert (real, effects["unlimited crews"], effects["no shifts"]) == pytest.approx((60, 58, 4))


def test_a_crew_that_is_never_short_of_hands_has_only_its_shift_audited():
    assert "unlimited crews" not in downtimes(1)[1]


@pytest.mark.parametrize("count", [1, 2, 7])
@pytest.mark.parametrize("keys", ["mttf: 100 h, mttr: 0", ""])
def test_rounding_in_the_solver_is_no_disagreement_and_no_nines(keys, count):
    model = model_of(f"""
        horizon: 1 y
        demand: 1
        components: {{a: {{count: {count}, {keys}}}}}
        blocks: {{s: {{series: [a]}}}}
        system: s
    """)
    names = ["availability", "point_availability", "steady_availability", "unavailability"]
    options = {"replications": 5, "seed": 1, "jobs": 1, "rare": "off"}
    found = simdep.validate(model, measures=[*names, "production", "steady_production"], **options)
    assert not found.disagreements
    assert [in_words(name, found[name].value, "h", 8760) for name in names] == [""] * 4


def test_an_unavailability_keeps_all_its_nines():
    assert in_words("steady_unavailability", 1e-15, "h", 1) == f"down {rough(3.1536e-8)} s a year"
    model = model_of("{horizon: 1 y, components: {a: {mttf: 1e12 h, mttr: 1 h}}, system: a}")
    found = simdep.solve(model, measures=["availability"])["availability"].value
    assert 1 - found == pytest.approx(1e-12, rel=1e-3, abs=0)


def test_a_node_that_cannot_fail_has_no_interval():
    model = model_of("""
        horizon: 1 y
        components:
          pipe: {}
          pump: {mttf: 100 h, mttr: 8 h, cost: 5}
          seal: {mttf: 1e9 h, mttr: 8 h}
        blocks: {s: {series: [pipe, pump, seal]}}
        system: s
    """)
    found = simdep.simulate(model, measures=["cost", "pipe:cost"], replications=20, seed=1, jobs=1)
    assert found["pipe:cost"].high == 0 < found["cost"].low
    highs = found.to_frame("nodes").set_index("node").filter(like="_high")
    assert (highs.loc["pipe"] == 0).all()
    assert (highs.loc["seal"] > 0).all()
