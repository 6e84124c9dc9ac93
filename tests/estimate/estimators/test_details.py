import math

import numpy as np
import pytest

import simdep
from tests.support import model_of

PLANT = """
    horizon: 30 mo
    demand: 100
    costs: {downtime: 10/h, lost_production: 5/h}
    crews: {shop: {size: 1, work_cost: 2/h}, nobody: {size: 0}}
    stocks: {shelf: {initial: 1, lead_time: 20 d, unit_cost: 30}}
    components:
      pump: {count: 2, mttf: 2000, mttr: 99, delay: 9, crew: shop, stock: shelf, capacity: 100}
      valve: {mttf: 2 y, mttr: 5 h, crew: shop, cost: 7}
    blocks:
      pumps: {standby: [pump], dormancy: cold, takeover: {bumpless: 0.5, outage: 1 h}}
      plant: {series: [pumps, valve]}
    system: plant
"""
MEASURES = [
    "downtime", "reliability", "point_availability", "production", "cost", "valve:cost",
    "valve:failures", "shop:utilisation", "shop:wait", "shelf:fill_rate", "nobody:utilisation",
]  # fmt: skip


@pytest.fixture(scope="module")
def result():
    model = model_of(PLANT)
    return simdep.simulate(model, measures=MEASURES, replications=200, seed=1, engine="simpy")


@pytest.mark.parametrize(
    ("table", "column", "whole"),
    [
        ("causes", "downtime", "downtime"),
        ("profile", "downtime", "downtime"),
        ("costs", "cost", "cost"),
        ("profile", "cost", "cost"),
    ],
)
def test_the_parts_sum_to_the_whole(result, table, column, whole):
    assert result.to_frame(table)[column].sum() == pytest.approx(result[whole].estimate)


def test_a_units_downtime_by_kind_sums_to_its_downtime_as_a_node(result):
    kinds = result.to_frame("unit_downtime").set_index("unit")
    nodes = result.to_frame("nodes").set_index("node").loc[kinds.index]
    assert kinds.drop(columns="total").sum(axis=1).tolist() == pytest.approx(
        nodes.downtime.tolist()
    )
    assert kinds.loc["pump.1", ["delay", "part", "work"]].min() > 0


@pytest.mark.parametrize(
    ("table", "name", "figure"),
    [
        ("nodes", "valve", "failures"),
        ("crews", "shop", "utilisation"),
        ("crews", "shop", "wait"),
        ("stocks", "shelf", "fill_rate"),
    ],
)
def test_a_table_agrees_with_the_measure_of_the_same_name(result, table, name, figure):
    row = result.to_frame(table).set_index(table[:-1]).loc[name]
    measure = result[f"{name}:{figure}"]
    assert [row[figure], row[f"{figure}_low"], row[f"{figure}_high"]] == pytest.approx(
        [measure.estimate, measure.low, measure.high]
    )


def test_the_curves_run_from_one_to_the_measures_at_the_horizon(result):
    curves = result.to_frame("curves")
    first, last = curves.iloc[0], curves.iloc[-1]
    assert (first.time, first.reliability, first.availability) == (0, 1, 1)
    assert last.time == result.horizon
    assert last.reliability_low == pytest.approx(result["reliability"].low)
    assert last.availability == pytest.approx(result["point_availability"].estimate)
    assert curves.reliability.is_monotonic_decreasing


def test_the_means_of_the_steps_add_up_to_the_downtime(result):
    means = result.to_frame("curves").mean_availability
    assert means[0] == 1
    assert (1 - means[1:]).mean() * result.horizon == pytest.approx(result["downtime"].estimate)


def test_the_intervals_of_causes_and_steps_hold_the_true_values():
    units = "{a: {mttf: 90, mttr: 10}, b: {count: 2, preventive: {every: 50, duration: 2}}}"
    blocks = "{top: {series: [a, pair]}, pair: {parallel: [b]}}"
    model = model_of(f"{{horizon: 99, components: {units}, blocks: {blocks}, system: top}}")
    found = simdep.simulate(model, measures=["downtime"], replications=2000, seed=1, jobs=1)

    def down(time):
        return 0.1 * -np.expm1(-time / 9)

    causes = found.to_frame("causes").set_index("cause")
    assert causes.loc["b.1 (planned work)"].equals(causes.loc["b.2 (planned work)"])
    # The work is blamed if "a" is up when it begins, or from when "a" comes up.
    planned = 2 - down(50) * 10 * -np.expm1(-2 / 10)
    row = causes.loc["b.1 (planned work)"]
    assert abs(row.downtime - planned / 2) < row.downtime_high - row.downtime_low < 0.05
    steps = found.to_frame("curves").iloc[1:50]
    true = 1 - down(steps.time - 0.495)
    width = steps.mean_availability_high - steps.mean_availability_low
    assert (abs(steps.mean_availability - true) < width).all()
    assert (width < 0.04).all()


def test_the_profile_weighs_up_to_the_production(result):
    profile = result.to_frame("profile")
    assert profile.end.tolist() == [8760, 17520, 21900]
    mean = np.average(profile.production, weights=profile.end - profile.start)
    assert mean == pytest.approx(result["production"].estimate)


def test_percentiles_rise_and_straddle_the_mean(result):
    for name, row in result.to_frame("percentiles").set_index("quantity").iterrows():
        assert row.p10 < row.p50 < row.p90
        assert row.p10 < result[name].estimate < row.p90


def test_takeovers_split_as_their_probabilities_say(result):
    counts = result.to_frame("takeovers").set_index("outcome")["count"] * result.replications
    bumpless, bumped = counts["bumpless"], counts["bumped"]
    assert abs(bumpless - bumped) < 4 * math.sqrt(bumpless + bumped)
    assert counts["failed"] == 0


def test_a_node_costs_the_work_on_its_own_units(result):
    cost, failures = result["valve:cost"], result["valve:failures"]
    assert abs(cost.estimate - (7 + 2 * 5) * failures.estimate) < 4 * cost.std_error


def test_a_cost_that_chance_has_no_part_in_has_no_interval(result):
    costs = result.to_frame("costs").set_index("kind")
    widths = costs.cost_high - costs.cost_low
    assert widths["salary"] == 0 < widths["repair"]
    assert (widths[costs.cost == 0] == 0).all()


def test_a_crew_of_nobody_has_no_utilisation(result):
    assert math.isnan(result["nobody:utilisation"].estimate)
    assert math.isnan(result.to_frame("crews").utilisation.iloc[1])


def test_an_unknown_table_is_refused_with_a_hint(result):
    with pytest.raises(KeyError, match='Did you mean "curves"'):
        result.to_frame("curve")
