"""Numerical values in the studies, and what is checked where there are none."""

from dataclasses import replace

import pytest

import simdep
from simdep.exact import identities
from simdep.exact.pieces import on_its_own
from simdep.plan.measures import find_node, parse_measure
from simdep.studies.solution import ExactValue
from simdep.studies.verdicts import judge
from tests.support import model_of, plan_of

PLANT = """
    format: 1
    horizon: 3000
    crews: {shop: {size: 1}}
    stocks: {kits: {initial: 6, lead_time: 100}}
    components:
      pump:
        count: COUNT
        life: {dist: weibull, shape: 2, scale: 1000}
        repair: {dist: lognormal, mean: 30, sd: 15}
        crew: shop
      valve: {mttf: 900, mttr: 9, stock: kits}
      mains: {mttf: 500, mttr: 5}
    common_causes: {flood: {members: [valve], life: {dist: exponential, mean: 5000}}}
    blocks:
      pumps: {parallel: [pump]}
      plant: {series: [mains, pumps, valve]}
    system: plant
    """
PAIR, MANY = PLANT.replace("COUNT", "2"), PLANT.replace("COUNT", "12")
RUN = {"replications": 2000, "seed": 1, "jobs": 1}


@pytest.fixture(scope="module")
def validation():
    return simdep.validate(model_of(MANY), measures=["availability"], **RUN)


def test_validate_and_audit_use_a_numerical_value():
    asked = {"measures": ["pumps:failures"], **RUN}
    found = simdep.validate(model_of(PAIR), **asked | {"replications": 20_000})
    row = found["pumps:failures"]
    assert (row.verdict, found.partial_checks) == ("agree", ())
    assert row.method.startswith("numerical")
    assert 0 < row.error < 0.01 * row.value
    checked = simdep.audit(model_of(PAIR), **asked).model_check["pumps:failures"]
    assert checked.value == pytest.approx(row.value, abs=row.error + checked.error)


def test_the_error_counts_in_the_verdict(validation):
    measure = parse_measure("failures", plan_of(MANY))
    seen = replace(validation["availability"], estimate=10, low=9.9, high=10.1, precision=0.01)

    def verdict(error):
        return judge(measure, seen, seen, [ExactValue(value=10.3, method="", unit="", error=error)])

    assert [verdict(error)[0] for error in (0.1, 0.3, 2)] == ["disagree", "agree", "inconclusive"]


def test_a_model_out_of_reach_gets_each_kind_of_partial_check(validation):
    assert validation["availability"].verdict == "no exact value"
    assert "ages running at once" in validation.unsolved["availability"]
    checks = {(check.kind, check.name): check for check in validation.partial_checks}
    assert {
        ("bound", "availability"),
        ("part", "mains on its own: unavailability"),
        ("identity", "pump.1:steady_failure_rate"),
        ("identity", "shop:steady_utilisation"),
        ("identity", "kits: parts on hand or on order"),
    } <= set(checks)
    assert checks["bound", "availability"].relation == "at most"
    assert validation.disagreements == ()


def test_a_partial_check_that_fails_is_a_disagreement(monkeypatch):
    lives = identities.mean_lives
    monkeypatch.setattr(identities, "mean_lives", lambda p: {u: 2 * t for u, t in lives(p).items()})
    monkeypatch.setattr("simdep.studies.partial_checks._SOLVING_SECONDS", 0.0)
    found = simdep.validate(model_of(MANY), measures=["availability"], **RUN)
    assert "mains:steady_failure_rate" in found.disagreements


def test_a_piece_keeps_the_shocks_on_its_own_units_only():
    plan = plan_of(MANY.replace("members: [valve]", "members: [valve, mains]"))
    piece = on_its_own(plan, find_node("valve", plan))
    assert [unit.name for unit in piece.units] == ["valve"]
    assert [cause.members for cause in piece.common_causes] == [(0,)]
    assert (len(piece.stocks), piece.crews) == (1, ())


def test_planned_outages_leave_the_first_failure_without_a_bound():
    plan = plan_of(PAIR.replace("mttr: 5}", "mttr: 5, preventive: {every: 99, duration: 9}}"))
    assert not list(identities.bounding(plan, parse_measure("reliability", plan)))
    assert list(identities.bounding(plan, parse_measure("downtime", plan)))
