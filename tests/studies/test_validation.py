import dataclasses
import math

import pytest

import simdep
from simdep.exact import solver
from simdep.plan.measures import Measure
from simdep.studies.validation import judge
from tests.support import model_of

INF, NAN = math.inf, math.nan
SIMPLEX = model_of("{horizon: 500 h, components: {unit: {mttf: 100 h, mttr: 10 h}}, system: unit}")


def estimate(value, low, high, *, hits=100, stop="precision"):
    precision = (high - low) / 2 / value if 0 < value < INF else INF
    figures = {"estimate": value, "low": low, "high": high, "std_error": 0.0, "unit": ""}
    figures |= {"stop": stop, "exact": stop == "exact"}
    return simdep.Estimate(**figures, precision=precision, hits=hits, replications=100)


def verdict(simulated, *values, share=False):
    exact = [simdep.ExactValue(value=value, method="a method", unit="") for value in values]
    measure = Measure("it", "availability" if share else "downtime", 0)
    return judge(measure, simulated, simulated, exact)[0]


@pytest.mark.parametrize(
    ("simulated", "value", "expected"),
    [
        (estimate(10, 9.9, 10.1), 10.05, "agree"),
        (estimate(10, 9.9, 10.1), 10.2, "disagree"),
        (estimate(10, 8, 12), 10, "inconclusive"),
        (estimate(10, 8, 12), 13, "disagree"),
        (estimate(0, 0, 0.01, hits=0), 1e-9, "inconclusive"),
        (estimate(0, 0, 0.01, hits=0), 0.5, "disagree"),
        (estimate(INF, INF, INF, stop="exact"), INF, "agree"),
        (estimate(INF, INF, INF, stop="exact"), 1e12, "disagree"),
        (estimate(10, 9.9, 10.1), INF, "disagree"),
        (estimate(NAN, 1e6, INF, hits=0), INF, "inconclusive"),
        (estimate(NAN, NAN, NAN, stop="exact"), NAN, "agree"),
        (estimate(NAN, 0, INF, hits=0), NAN, "inconclusive"),
        (estimate(10, 9.9, 10.1), NAN, "disagree"),
        (estimate(1 / 3, 1 / 3, 1 / 3, stop="exact"), 0.33333333, "agree"),
    ],
)
def test_the_verdict_follows_from_the_interval(simulated, value, expected):
    assert verdict(simulated, value) == expected


def test_two_exact_methods_that_differ_are_a_disagreement():
    assert verdict(estimate(10, 9, 11), 10, 10 + 1e-7) == "agree"
    assert verdict(estimate(10, 9, 11), 10, 10.01) == "disagree"


def test_shares_close_to_one_are_compared_by_what_they_lack():
    assert verdict(estimate(1, 0.99, 1), 1 - 1e-9, 1 - 2e-9, share=True) == "disagree"


def validation_with_error(monkeypatch, standard_errors):
    """Validate against an exact value that lies so far above the estimate."""
    options = {"measures": ["mttf"], "replications": 1000, "seed": 1, "engine": "simpy"}
    mttf = simdep.simulate(SIMPLEX, **options)["mttf"]
    [answer] = solver.answers(*simdep.api.prepare(SIMPLEX, ["mttf"]))["mttf"]
    value = (mttf.estimate + standard_errors * mttf.std_error) * 3_600_000
    planted = {"mttf": [dataclasses.replace(answer, value=value)]}
    monkeypatch.setattr(solver, "answers_in_turn", lambda *_, **__: planted.items())
    return simdep.validate(SIMPLEX, **options)


def test_a_near_miss_of_the_interval_shown_is_no_disagreement(monkeypatch):
    row = validation_with_error(monkeypatch, 3)["mttf"]
    assert row.value > row.high
    assert row.verdict == "agree"


def test_a_wrong_value_is_caught(monkeypatch):
    assert validation_with_error(monkeypatch, 6).disagreements == ("mttf",)
