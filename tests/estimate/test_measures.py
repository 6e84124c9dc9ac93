"""Counts of work, totals over copies, and what follows from a measure's one definition."""

import math

import pytest

import simdep
from simdep.engine import batches, columns
from simdep.engine.processes.engine import ProcessEngine
from simdep.exact.chain import solver as chain
from simdep.plan.accounts import Account
from simdep.plan.definitions import COMPLEMENTS, DEFINITIONS, Definition, Form, Per, Span
from simdep.plan.lowering import lower

FLEET = """
horizon: 200
demand: 4
crews: {fitters: {size: 1}}
stocks: {shelf: {initial: 1, lead_time: {dist: exponential, mean: 20}}}
components:
  engine: {mttf: 100, mttr: 10, crew: fitters, stock: shelf, cost: 3, capacity: 2}
  body: {mttf: 400, mttr: 5}
blocks:
  truck: {series: [engine, body], count: 2}
  fleet: {parallel: [truck]}
system: fleet
"""
SERVICED = """
horizon: 100
costs: {discount_rate: 0.01/h}
components:
  pump:
    count: 2
    mttf: 50
    mttr: 5
    preventive: {every: 30, duration: {dist: exponential, mean: 2}, cost: 9}
  pipe: {mttf: 500, mttr: 1, inspection: {every: 10}}
blocks:
  line: {series: [pump, pipe]}
system: line
"""
SUMS = ["failures", "outages", "downtime", "cost", "steady_failure_rate", "steady_cost_rate"]
MEANS = ["availability", "point_unavailability", "reliability", "production", "steady_availability"]


@pytest.fixture
def load(tmp_path):
    def load(text):
        (tmp_path / "model.yaml").write_text(f"format: 1\n{text}")
        return simdep.load(tmp_path / "model.yaml")

    return load


def solved(model, *names):
    return [row.value for row in simdep.solve(model, measures=names).values()]


def assert_simulation_agrees(model, names):
    result = simdep.simulate(
        model, measures=names, replications=300, seed=1, engine="simpy", jobs=1
    )
    for name, value in zip(names, solved(model, *names), strict=True):
        assert abs(result[name].estimate - value) <= 4 * result[name].std_error, name


@pytest.mark.parametrize("quantity", SUMS + MEANS)
def test_copies_are_summed_but_their_shares_are_averaged(load, quantity):
    names = [f"{node}:{quantity}" for node in ("truck", "truck.1", "truck.2")]
    model, divisor = load(FLEET), 1 if quantity in SUMS else 2
    result = simdep.simulate(model, measures=names, replications=6, seed=1, engine="simpy", jobs=1)
    for total, *each in (solved(model, *names), [result[name].estimate for name in names]):
        assert total == pytest.approx(sum(each) / divisor)


def test_totals_and_counts_of_work_agree_with_the_chain(load):
    names = ["truck.engine:failures", "truck:unreliability", "fitters:jobs", "shelf:requests"]
    assert_simulation_agrees(load(FLEET), names)


def test_each_failure_that_needs_a_part_is_one_request(load):
    requests, failures = solved(load(FLEET), "shelf:requests", "truck.engine:failures")
    assert requests == pytest.approx(failures)


@pytest.mark.parametrize("quantity", ["mttf", "mtbf", "mdt"])
def test_a_mean_time_is_of_one_copy(load, quantity):
    with pytest.raises(simdep.ModelError, match=r'does not add up.*"truck\.1"'):
        simdep.solve(load(FLEET), measures=[f"truck:{quantity}"])


def test_a_total_over_copies_is_never_one_copy_s_branches(load):
    name = "truck:unreliability"
    result = simdep.simulate(load(FLEET), measures=[name], replications=50, rare="on", jobs=1)
    assert result[name].sampling == "plain"


def test_preventive_jobs_are_counted_whatever_their_price_and_without_inspections(load):
    model = load(SERVICED.replace("mttf: 50\n    mttr: 5", "mttf: 1e15\n    mttr: 5"))
    names = ["pump.1:preventive_jobs", "pump:preventive_jobs", "preventive_jobs"]
    names.append("pipe:preventive_jobs")
    result = simdep.simulate(model, measures=names, replications=2, seed=1, engine="simpy", jobs=1)
    assert [result[name].estimate for name in names] == [3, 6, 6, 0]


def test_preventive_jobs_agree_with_the_solver(load):
    model = load(SERVICED.replace("every: 30", "every: {dist: exponential, mean: 30}"))
    assert_simulation_agrees(model, ["pump:preventive_jobs", "line:preventive_jobs"])


def test_units_and_complements_follow_from_the_definitions():
    powers = {name: each.time_power for name, each in DEFINITIONS.items()}
    assert [powers[name] for name in ("mtbf", "mdt", "wait", "mttf", "downtime")] == [1] * 5
    assert (powers["steady_cost_rate"], powers["utilisation"], powers["jobs"]) == (-1, 0, 0)
    assert DEFINITIONS["utilisation"].share
    assert not DEFINITIONS["wait"].share
    assert COMPLEMENTS["reliability"] == "unreliability"
    assert "production" not in COMPLEMENTS


def test_a_new_measure_of_an_old_account_takes_one_line(load, monkeypatch):
    cycle = Definition(Span.LONG_RUN, "", Account.OUTAGES, Per.TIME, Form.INVERSE)
    monkeypatch.setitem(DEFINITIONS, "cycle", cycle)
    monkeypatch.setitem(
        DEFINITIONS, "queue", Definition(Span.MISSION, "", Account.WAITED, Per.TIME)
    )
    assert solved(load(FLEET), "truck.1.body:cycle") == [pytest.approx(405)]
    assert_simulation_agrees(load(FLEET), ["fitters:queue"])


def test_two_kinds_of_subject_may_share_a_measure_s_name(load, monkeypatch):
    monkeypatch.setitem(DEFINITIONS, "stock:failures", DEFINITIONS["requests"])
    failures, requests, own = solved(load(FLEET), "shelf:failures", "shelf:requests", "failures")
    assert failures == requests != own


def test_the_chain_names_an_account_that_it_lacks(load, monkeypatch):
    monkeypatch.delitem(chain._REWARDS, Account.REQUESTS)
    with pytest.raises(simdep.NoExactMethod, match="no account of requests for parts"):
        solved(load(FLEET), "shelf:requests")


def test_any_account_can_be_kept_by_year(load, monkeypatch):
    for module in (columns, batches):
        monkeypatch.setattr(module, "BY_YEAR", ("utilisation",))
    plan = lower(load(FLEET.replace("horizon: 200", "horizon: 2 y").replace("cost: 3, ", "")))
    missions = ProcessEngine(plan, seed=1).missions(0, 1, lambda: False)
    first, second = missions.profile[Account.WORKED][0]
    assert math.isclose(first + second, missions.accounts[Account.WORKED].sum())
    assert 0.5 < first / second < 2
