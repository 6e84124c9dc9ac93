import math

import pytest

import simdep
from simdep.studies.budget import Budget
from simdep.studies.optimise import search
from tests.studies.examples import SIMULATED, SINGLE, errors_off, scenario
from tests.support import model_of

BOTH_WAYS = pytest.mark.parametrize("how", [{}, SIMULATED | {"replications": 128}])
AGES = {"age": "100h..2000h"}


def said(found, words):
    return any(words in warning for warning in found.warnings)


@BOTH_WAYS
@pytest.mark.parametrize(("least", "fitters"), [(0.98, 2), (0.989, 3), (0.995, None)])
def test_the_fewest_fitters(least, fitters, how):
    found = simdep.optimise(
        scenario("crew-sizing"),
        {"fitters": "1..5"},
        minimise="fitters",
        require=f"steady_availability>={least}",
        **(how and how | {"replications": 512}),
    )
    assert (found.best and found.best.parameters["fitters"]) == fitters
    assert said(found, "nothing meets") if fitters is None else not found.warnings
    assert [each.parameters["fitters"] for each in found.front][:3] == [1, 2, 3]


def test_the_cheapest_age():
    found = simdep.optimise(scenario("age-replacement"), AGES, minimise="steady_cost_rate")
    assert found.best.parameters["age"] == pytest.approx(493.05, abs=1.5)
    assert found.best.measures["steady_cost_rate"].estimate == pytest.approx(0.00346204, rel=1e-5)
    assert not found.warnings


def test_a_simulated_search_comes_within_a_tenth_of_its_precision():
    model = scenario("age-replacement")
    found = simdep.optimise(model, AGES, minimise="steady_cost_rate", precision="1%", **SIMULATED)
    there = model.with_settings(parameters=found.best.parameters)
    cost = simdep.solve(there, measures=["steady_cost_rate"])["steady_cost_rate"].value
    assert cost < 0.00346204 * 1.001
    assert errors_off(found.best.measures["steady_cost_rate"], cost) < 4
    assert found.best.confirmed
    assert found.stop == "precision"


@BOTH_WAYS
def test_without_wear_the_answer_is_to_run_to_failure(how):
    model = scenario("age-replacement", shape=1)
    found = simdep.optimise(model, AGES, minimise="steady_cost_rate", **how)
    assert said(found, "running to failure is as good as any")
    assert said(found, "upper edge")


def test_a_limit_that_the_interval_straddles_is_not_met():
    options = SIMULATED | {"replications": 20, "confidence": 0.9999}
    limit = f"steady_unavailability<={1 / 11}"
    found = simdep.optimise(
        SINGLE, {"mttr": [5, 10, 20]}, maximise="mttr", require=limit, **options
    )
    again = simdep.optimise(
        SINGLE, {"mttr": [5, 10, 20]}, maximise="mttr", require=limit, **options
    )
    assert again.candidates == found.candidates
    verdicts = {each.parameters["mttr"]: each.verdict for each in found.candidates}
    assert verdicts == {5: "best", 10: "unsure", 20: "fails"}
    assert said(found, "mttr=10 seems better")


@BOTH_WAYS
def test_a_continuous_parameter_goes_up_to_the_limit_and_not_beyond(how):
    limit = "steady_availability>=90%"
    found = simdep.optimise(SINGLE, {"mttr": "1h..2d"}, maximise="mttr", require=limit, **how)
    assert (0.9 if how else 0.999) < found.best.parameters["mttr"] / (100 / 9) <= 1
    assert found.best.measures["steady_availability"].low >= 0.9


def test_two_continuous_parameters_follow_a_slanting_limit():
    model = model_of("""
        parameters: {a: 1 h, b: 1 h}
        components:
          x: {mttf: 1000 h, mttr: $a, cost: 100 h / $a}
          y: {mttf: 1000 h, mttr: $b, cost: 900 h / $b}
        blocks: {both: {series: [x, y]}}
        system: both
    """)
    found = simdep.optimise(
        model,
        {"a": "0.5h..30h", "b": "0.5h..30h"},
        minimise="steady_cost_rate",
        require="steady_unavailability<=0.01",
    )

    def cost(a):
        b = 1000 / 0.99 / (1 + a / 1000) - 1000
        return 100 / a / (1000 + a) + 900 / b / (1000 + b)

    least = min(cost(step / 100) for step in range(50, 900))
    assert found.best.measures["steady_cost_rate"].estimate == pytest.approx(least, rel=0.002)


def test_designs_that_cannot_be_told_apart_are_listed():
    options = SIMULATED | {"replications": 20}
    found = simdep.optimise(
        scenario("crew-sizing"), {"fitters": "1,8,9"}, minimise="downtime", **options
    )
    assert {each.parameters["fitters"] for each in (found.best, *found.ties)} == {8, 9}


def test_a_search_with_no_time_claims_nothing():
    found = simdep.optimise(
        SINGLE, {"mttr": "1..9"}, minimise="downtime", max_time=1e-9, **SIMULATED
    )
    assert found.best is None
    assert said(found, "not known for any setting")


def test_a_wide_whole_range_is_searched_to_the_last_unit():
    model, limit = scenario("crew-sizing"), "steady_availability>=0.9899"
    found = simdep.optimise(model, {"fitters": "0..1000"}, minimise="fitters", require=limit)
    assert found.best.parameters == {"fitters": 4}
    assert len(found.candidates) < 30


def test_crew_stock_and_interval_together():
    found = simdep.optimise(
        scenario("pumping-station").with_settings(horizon="5 y"),
        {"fitters": "2,5", "kits": "2,20", "overhaul": "1000h,4000h"},
        minimise="cost",
        replications=32,
        **SIMULATED,
    )
    assert found.best.parameters == {"fitters": 2, "kits": 2, "overhaul": 4000}


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({}, 'either "minimise" or "maximise"'),
        ({"minimise": "mttr"}, "needs a requirement"),
        ({"minimise": "unused"}, "not varied"),
        ({"minimise": "cost"}, "no costs"),
        ({"minimise": "downtime", "require": "availability=1"}, "cannot read"),
        ({"minimise": "downtime", "require": "availability>=98"}, "not a probability"),
        ({"minimise": "downtime", "vary": {"mttr": (1, 2)}}, "could mean two things"),
        ({"minimise": "downtime", "vary": {"mttr": "-1..2"}}, "with mttr=-1"),
    ],
)
def test_bad_questions_are_refused(keys, words):
    with pytest.raises(simdep.ModelError, match=words):
        simdep.optimise(SINGLE, **{"vary": {"mttr": "1..2"}} | keys)


def test_a_best_count_of_one_is_not_told_to_widen_its_range():
    goal = {"minimise": "fitters", "require": "steady_availability>=0.01"}
    found = simdep.optimise(scenario("crew-sizing"), {"fitters": "1..3"}, **goal)
    assert said(found, "fitters=1. Only 0 lies below that.")


def test_lucky_long_intervals_do_not_crowd_out_those_that_pass():
    # Most missions see no failure, so the first estimates are mostly 0. The limit binds at 14 mo.
    model = model_of("""
        horizon: 10 y
        parameters: {every: 1 y}
        components:
          valve: {failure_rate: 2e-6/h, coverage: 0, mttr: 8 h, inspection: {every: $every}}
        system: valve
    """)
    options = SIMULATED | {"replications": 2000, "rare": "off"}
    found = simdep.optimise(
        model, {"every": "1mo..3y"}, maximise="every", require="unavailability<=0.01", **options
    )
    assert 10 * 730 < found.best.parameters["every"] < 15 * 730
    for each in found.candidates:
        figure = each.measures["unavailability"]
        assert each.verdict != "unsure" or figure.low <= 0.01 < figure.high


TWO_INTERVALS = model_of("""
    parameters: {a: 500 h, b: 500 h}
    components:
      x:
        life: {dist: weibull, shape: 3, scale: 1000 h}
        mttr: 20 h
        cost: 10
        preventive: {every: $a, duration: 1 h, cost: 1}
      y:
        life: {dist: weibull, shape: 3, scale: 2000 h}
        mttr: 10 h
        cost: 3
        preventive: {every: $b, duration: 1 h, cost: 1}
    blocks: {both: {series: [x, y]}}
    system: both
""")
INTERVALS = {"a": [300, 400, 600, 900], "b": [500, 1300, 3000]}


@BOTH_WAYS
def test_running_to_failure_holds_the_other_interval_at_its_best(how):
    found = simdep.optimise(TWO_INTERVALS, INTERVALS, minimise="steady_cost_rate", **how)
    assert found.best.parameters == {"a": 400, "b": 1300}
    rows = [each.parameters for each in found.run_to_failure]
    assert rows == [{"a": math.inf, "b": 1300}, {"a": 400, "b": math.inf}]


def test_the_other_interval_makes_up_for_the_one_that_is_dropped():
    limit = "steady_unavailability<=0.0115"
    found = simdep.optimise(TWO_INTERVALS, INTERVALS, maximise="a", require=limit)
    assert found.best.parameters["a"] == 600
    row = found.run_to_failure[1]
    assert (row.parameters, row.verdict) == ({"a": 400, "b": math.inf}, "worse")


def test_a_costly_search_settles_for_its_precision(monkeypatch):
    model, options = scenario("age-replacement"), SIMULATED | {"precision": "2%"}
    fine = simdep.optimise(model, AGES, minimise="steady_cost_rate", **options)
    monkeypatch.setattr(search, "COSTLY_EVENTS", 0)
    found = simdep.optimise(model, AGES, minimise="steady_cost_rate", **options)
    there = model.with_settings(parameters=found.best.parameters)
    cost = simdep.solve(there, measures=["steady_cost_rate"])["steady_cost_rate"].value
    assert cost < 0.00346204 * 1.02
    assert (found.stop, said(found, "closed in")) == ("precision", False)
    assert found.events < fine.events / 2


def test_searches_under_uncertain_inputs_keep_within_the_time(monkeypatch):
    note, spent = Budget.note, []

    def charged(budget, run, replications, **keys):  # a clock on which each run takes 100 s
        note(budget, run, replications, **keys)
        budget.seconds += 100
        spent.append(budget.seconds)

    monkeypatch.setattr(Budget, "note", charged)
    question = {"vary": {"mttr": [5, 10]}, "minimise": "downtime", "uncertain": {"mttf": "90..110"}}
    options = SIMULATED | {"replications": 4, "rare": "off"}
    found = simdep.optimise(SINGLE, max_time=2500, **question, **options)
    assert 8 <= found.uncertainty.draws < 20
    assert found.uncertainty.parameters["mttr"].noise_low == 5
    assert spent[-1] <= 2500
    found = simdep.optimise(SINGLE, max_time=1200, **question, **options)
    assert found.uncertainty is None
    assert said(found, "too little time")
    assert spent[-1] <= 1200 + 100  # the run that the limit ends
