"""Events too rare for a plain run to draw, which still bear on its result."""

import math

import pytest

import simdep
from simdep.estimate.estimators.context import RunContext
from simdep.estimate.estimators.rare.screening import Screening, long_lives
from simdep.estimate.estimators.rare.stratified import share_out
from simdep.plan.lowering import lower
from simdep.plan.measures import Measure
from tests.sample_models import sample_models
from tests.support import model_of

LINE = "line: {mttf: 40, mttr: 0.1, cost: 200}"
SERIES = "blocks: {top: {series: [line, x]}}"
PAIR = "blocks: {pair: {parallel: [x]}, top: {series: [line, pair]}}"
STICKING = """{states: {good: up, trip: down, stuck: down}, transitions: [
  {from: good, to: trip, rate: 0.01}, {from: trip, to: good, rate: 100},
  {from: trip, to: stuck, rate: 0.02}]}"""


def mixture(rare, mean, usual):
    parts = ", ".join(f"{{dist: exponential, mean: {each}}}" for each in (usual, mean))
    return f"{{dist: mixture, weights: [{1 - rare!r}, {rare}], of: [{parts}]}}"


def model(*lines):
    return model_of("\n".join([*lines, "horizon: 1000", "system: top"]))


def beside_line(x, *lines):
    return model(f"components: {{{LINE}, x: {x}}}", *(lines or [SERIES]))


def backed_up(mttf, chance):
    return model(
        "components:",
        f"  a: {{count: 2, mttf: {mttf}, mttr: 1}}",
        f"  bad: {{failed_at_start: {chance}}}",
        "blocks: {backup: {series: [a.2, bad]}, top: {parallel: [a.1, backup]}}",
    )


# Each rare event makes up a good part of the measure.
FORCED = {
    "a costly failure": (beside_line("{mttf: 1e9, mttr: 1, cost: 3e9}"), "cost"),
    "a costly failure in the long run": (
        beside_line("{mttf: 1e9, mttr: 1, cost: 3e9}"),
        "steady_cost_rate",
    ),
    "a costly mode": (
        beside_line("{mttr: 1, modes: {a: {mttf: 500}, b: {mttf: 1e9, cost: 3e9}}}"),
        "cost",
    ),
    "a costly mode with an age of its own": (
        beside_line("{renews: mode, mttr: 1, modes: {a: {mttf: 50}, b: {mttf: 1e9, cost: 3e9}}}"),
        "cost",
    ),
    "a costly shock": (
        beside_line(
            "{mttr: 1, cost: 3e9}",
            "common_causes: {flood: {members: [x], life: {dist: exponential, mean: 1e9}}}",
            SERIES,
        ),
        "cost",
    ),
    "a costly dependency": (
        beside_line(
            "{mttr: 1, cost: 3e9}",
            "dependencies: [{trigger: line, fails: [x], probability: 4e-8}]",
            SERIES,
        ),
        "cost",
    ),
    "a costly failed start": (beside_line("{failed_at_start: 1e-6, mttr: 1, cost: 3e9}"), "cost"),
    "a costly failed takeover": (
        model(
            f"components: {{{LINE}, x: {{mttr: 1, cost: 3e9}}}}",
            "blocks:",
            "  top: {standby: [line, x], dormancy: cold, failback: true, takeover: {fails: 4e-8}}",
        ),
        "cost",
    ),
    "a move that seldom wins its race": (
        beside_line(STICKING),
        "downtime",
    ),
    "a weak batch": (
        beside_line(f"{{life: {mixture(1e-6, 100, 1e15)}, mttr: 1, cost: 3e9}}"),
        "cost",
    ),
    "a failure for good": (beside_line("{mttf: 5e5}"), "downtime"),
    "a long delay": (
        beside_line(f"{{mttf: 10, mttr: 0.001, delay: {mixture(1e-5, 1e4, 0.001)}}}"),
        "downtime",
    ),
    "a missed detection": (beside_line("{mttf: 1e3, mttr: 1, coverage: 0.998}"), "downtime"),
    "a costly double failure": (
        model(
            "components:",
            "  line: {mttf: 40, mttr: 0, cost: 200}",
            "  x: {count: 2, mttf: 1e6, mttr: 10}",
            PAIR,
            "costs: {downtime: 3e10}",
        ),
        "cost",
    ),
    "a double failure that stops production": (
        model(
            "components: {x: {count: 3, mttf: 1e5, mttr: 10, capacity: 1}}",
            "blocks: {top: {parallel: [x]}}",
            "demand: 1",
        ),
        "steady_production",
    ),
    "a double failure that lowers production": (
        model(
            "components: {x: {count: 3, mttf: 1e5, mttr: 10, capacity: 1}}",
            "blocks: {top: {parallel: [x]}}",
            "demand: 2",
        ),
        "production",
    ),
    "a stock-out": (
        model(
            "components: {top: {mttf: 1e5, mttr: 0.0001, stock: s}}",
            "stocks: {s: {initial: 2, lead_time: {dist: exponential, mean: 100}}}",
        ),
        "steady_unavailability",
    ),
    "a long lead time": (
        model(
            "components: {top: {mttf: 100, mttr: 0.01, stock: s}}",
            f"stocks: {{s: {{initial: 1, lead_time: {mixture(1e-5, 1e4, 0.001)}}}}}",
        ),
        "downtime",
    ),
    "a long repair of a redundant unit": (
        model(
            f"components: {{x: {{count: 2, mttf: 1e7, repair: {mixture(1e-5, 1e5, 1)}}}}}",
            "blocks: {top: {parallel: [x]}}",
        ),
        "steady_failure_rate",
    ),
    "a back-up that never works": (
        backed_up(1e6, 0.1),
        "mttf",
    ),
    "a back-up that seldom works": (
        backed_up(1e6, 0.999999),
        "mttf",
    ),
}


def simulate(subject, measure, **options):
    return simdep.simulate(subject, measures=[measure], **{"seed": 1, "jobs": 1} | options)


@pytest.mark.parametrize("case", FORCED)
def test_what_plain_runs_would_miss_is_forced(case):
    subject, measure = FORCED[case]
    exact = simdep.solve(subject, measures=[measure])[measure].value
    result = simulate(subject, measure, precision="10%")
    found = result[measure]
    assert found.stop == "precision"
    assert found.sampling != "plain"
    assert abs(found.estimate - exact) < 4 * found.std_error
    assert not result.warnings


@pytest.mark.parametrize(
    ("subject", "measure", "cause"),
    [
        (FORCED["a costly failure"][0], "cost", 'a failure of "x"'),
        (FORCED["a costly shock"][0], "cost", 'the common cause "flood"'),
        (model(f"components: {{top: {{life: {mixture(1e-7, 1e9, 100)}}}}}"), "mttf", "a long life"),
        (
            model(
                "components:",
                "  top: {mttf: 100, mttr: 1e-4, crew: fitter}",
                "  x: {mttf: 1e9, mttr: 1e4, crew: fitter}",
                "crews: {fitter: {size: 1}}",
            ),
            "unavailability",
            'a failure of "x"',
        ),
    ],
)
def test_what_is_not_forced_is_named_and_allowed_for(subject, measure, cause):
    exact = simdep.solve(subject, measures=[measure])[measure].value
    result = simulate(subject, measure, replications=20_000, engine="compiled")
    assert result[measure].low < exact < result[measure].high
    (warning,) = result.warnings
    assert warning.startswith(f"{measure}: {cause}")
    assert "drawn too seldom" in warning


def test_a_rare_event_that_adds_little_changes_nothing():
    result = simulate(beside_line("{mttf: 1e9, mttr: 1, cost: 1000}"), "cost", precision="1%")
    alone = simulate(beside_line("{mttr: 1}"), "cost", precision="1%")
    assert (result["cost"].sampling, result.warnings) == ("plain", ())
    assert result["cost"].estimate == pytest.approx(alone["cost"].estimate, rel=0.01)
    assert result.replications < 2 * alone.replications


def test_a_hazard_that_depends_on_an_early_turn_gives_a_lower_bound():
    subject = model(
        "components:",
        "  a: {count: 2, mttf: 1e5, mttr: 1}",
        "  x:",
        "    states: {new: up, sound: up, bad: down}",
        "    transitions: [{from: new, to: sound, rate: 9}, {from: new, to: bad, rate: 1}]",
        "blocks: {backup: {series: [a.2, x]}, top: {parallel: [a.1, backup]}}",
    )
    result = simulate(subject, "mttf", replications=300, rare="on")
    assert result["mttf"].low < simdep.solve(subject, measures=["mttf"])["mttf"].value
    assert result["mttf"].high == math.inf
    assert any('the states in which "x" ends up' in warning for warning in result.warnings)


def test_a_slow_change_of_regime_is_named():
    subject = model(
        "components:",
        "  top:",
        "    states: {good: up, trip: down, worn: up}",
        "    transitions:",
        "      - {from: good, to: trip, rate: 0.01}",
        "      - {from: trip, to: good, after: {dist: uniform, low: 0.5, high: 1.5}}",
        "      - {from: trip, to: worn, after: {dist: weibull, shape: 6, scale: 20}}",
        "      - {from: worn, to: good, rate: 1e-9}",
    )
    result = simulate(subject, "steady_unavailability", max_time=0.1, engine="compiled")
    assert result.stop == "time"
    assert '"top" changes between some of its states so seldom' in result.warnings[0]


@pytest.mark.parametrize(
    "case", ["a costly failure", "a costly double failure", "a back-up that never works"]
)
def test_workers_and_a_break_change_nothing(case, tmp_path):
    (subject, measure), file = FORCED[case], tmp_path / "run.json"
    simulate(subject, measure, precision="20%", out=file)
    resumed = simdep.simulate(subject, precision="3%", out=file, resume=True, jobs=2)
    assert repr(resumed[measure]) == repr(simulate(subject, measure, precision="3%")[measure])


def test_a_shock_costs_what_its_own_mode_does():
    subject = beside_line(
        "{mttr: 0, modes: {a: {mttf: 500}, b: {mttf: 1e15, cost: 3e9}}}",
        "common_causes: {flood: {members: [x], mode: b, life: {dist: exponential, mean: 1e9}}}",
        SERIES,
    )
    found = simulate(subject, "cost", precision="5%")["cost"]
    assert abs(found.estimate - (200 * 1000 / 40.1 + 3000)) < 4 * found.std_error


def test_a_picked_replication_has_its_unlucky_draw():
    subject = model("components: {top: {failed_at_start: 1e-12}}")
    found = simulate(subject, "unavailability", precision="1%")["unavailability"]
    assert found.estimate == pytest.approx(1e-12, rel=1e-3, abs=0)


def test_any_model_can_be_screened():
    for keys in sample_models():
        check_screening(keys)


def check_screening(keys):
    plan = lower(simdep.Model(**keys))
    screening = Screening(RunContext(plan, 1, (plan.system,), False), plan.horizon, plan.horizon)
    quantities = ["downtime", "failures", "unreliability", "point_availability", "cost"]
    measures = [Measure(name, name, plan.system) for name in quantities]
    for measure in measures:
        assert math.isfinite(screening.contributions(measure).variance)
    assert math.isfinite(long_lives(plan, plan.system).variance)
    shares = share_out(screening, measures)
    assert not shares or sum(shares.values()) == pytest.approx(1)
