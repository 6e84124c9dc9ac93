from pathlib import Path

import numpy as np
import pytest

import simdep
from simdep.exact import solver
from simdep.present.plots import canvas, results
from tests.present.plots.looking import (
    assert_legible,
    drawn,
    key,
    lines,
    rows,
    simulated,
    texts,
    words,
)
from tests.support import model_of

SIMPLEX = "horizon: 200 h\ncomponents: {unit: {mttf: 100 h, mttr: 25 h}}\nsystem: unit"
BRIEF = "horizon: 4 y\ncomponents: {unit: {mttf: 1000 h, mttr: 1 h}}\nsystem: unit"
SAFE = """
horizon: 1 y
components: {unit: {count: 2, mttf: 100 y, mttr: 10 h}}
blocks: {pair: {parallel: [unit]}}
system: pair
"""
TESTED = """
horizon: 30 y
components:
  unit:
    count: {count}
    mttf: 1e9 y
    mttr: 1 h
    inspection: {{every: 1 y, duration: {duration}, offline: true}}
blocks: {{line: {{series: [unit]}}}}
system: line
"""
SHOP = """
horizon: 1000 h
costs: {downtime: 10/h}
crews: {shop: {size: 1}}
components:
  weak: {life: {dist: weibull, shape: 2, scale: 100}, mttr: 20 h, crew: shop, cost: 5}
  strong: {mttf: 400 h, mttr: 5 h, delay: 2 h, crew: shop}
blocks: {line: {series: [strong, weak]}}
system: line
"""


def test_a_curve_has_the_table_its_band_and_the_exact_curve():
    result = simulated(SIMPLEX)
    ax, table = drawn(result, "reliability"), result.to_frame("curves")
    ((times, estimates),) = lines(ax, canvas.BLUE)
    assert (list(times), list(estimates)) == (list(table.time), list(table.reliability))
    outline = set(ax.collections[0].get_paths()[0].vertices[:, 1])
    assert outline == {*table.reliability_low, *table.reliability_high}
    assert key(ax) == ["Simulated, with 95% band", "Exact"]
    assert (ax.get_xlabel(), ax.get_yscale(), ax.get_xlim()) == ("Time (h)", "linear", (0, 200))


def test_availability_is_drawn_as_the_mean_of_each_step():
    result = simulated(SIMPLEX)
    ax, table = drawn(result, "availability"), result.to_frame("curves")
    ((times, means),) = lines(ax, canvas.BLUE)
    assert (list(times), list(means[:-1])) == (list(table.time), list(table.mean_availability[1:]))
    ((times, exact),) = lines(ax, canvas.INK)
    assert exact == pytest.approx(0.8 + 0.2 * np.exp(-0.05 * times))
    assert key(ax) == ["Simulated mean of each step, with 95% band", "Exact"]


def test_times_and_rates_are_in_the_unit_of_the_model():
    ax = drawn(simulated("time_unit: min\n" + SIMPLEX), "hazard")
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("Time (min)", "First failures (per min)")
    assert ax.get_xlim() == (0, 12_000)
    assert lines(ax, canvas.INK)[0][1] == pytest.approx(1 / 6000)


def test_the_hazard_is_the_share_of_survivors_lost():
    result = simulated(SIMPLEX)
    ((times, rates),) = lines(drawn(result, "hazard"), canvas.BLUE)
    survival = np.exp(-np.cumsum(rates[:-1] * np.diff(times)))
    curves = result.to_frame("curves")
    assert survival == pytest.approx(np.interp(times[1:], curves.time, curves.reliability))


def test_the_failure_rate_adds_up_to_the_failures():
    result = simulated(BRIEF, 50, "failures")
    assert "failure_rate" in result.pictures
    ((times, rates),) = lines(drawn(result, "failure_rate"), canvas.BLUE)
    assert rates[:-1] @ np.diff(times) == pytest.approx(result["failures"].estimate)


def test_outages_that_slip_between_instants_are_in_the_means():
    result = simulated(BRIEF, 50, "unavailability")
    ax = drawn(result, "unavailability")
    ((_, means),) = lines(ax, canvas.BLUE)
    assert np.mean(means[:-1]) == pytest.approx(result["unavailability"].estimate)
    assert (ax.get_yscale(), key(ax)[0]) == ("log", "Simulated mean of each step, with 95% band")


def test_a_model_with_nothing_random_loses_no_outage_between_instants():
    clockwork = "{life: {dist: fixed, value: 103}, repair: {dist: fixed, value: 0.5}}"
    result = simulated(f"horizon: 1000 h\ncomponents: {{unit: {clockwork}}}\nsystem: unit")
    ((_, means),) = lines(drawn(result, "unavailability"), canvas.BLUE)
    assert means[means > 0] == pytest.approx([0.5 / 10] * 9)


def test_a_run_that_saw_no_failure_shows_a_bound_and_no_estimate():
    result = simulated(SAFE)
    assert result.pictures[0] == "unreliability"
    assert "causes" not in result.pictures
    for kind in ("reliability", "unreliability", "availability", "unavailability", "hazard"):
        ax = drawn(result, kind)
        assert key(ax) == ["None seen in plain simulation: 95% bound only", "Exact"]
        assert not lines(ax, canvas.BLUE)
    ax = drawn(result)
    low, high = ax.get_ylim()
    assert ax.get_yscale() == "log"
    assert low < lines(ax, canvas.INK)[0][1][-1] < 1 - 0.025 ** (1 / 200) < high
    assert "never seen down" in words(drawn(result, "causes"))
    ax = drawn(result, "measures")
    assert "a bound only" in texts(ax)
    assert f"Warning: {result.warnings[0]}" in words(ax)


def test_the_few_points_of_a_sparse_curve_are_not_shown_on_a_log_scale():
    result = simulated(SIMPLEX.replace("100 h", "10000 h").replace("25 h", "5 h"))
    assert 0 < result.to_frame("curves").failed.iloc[-1] < 10
    ax = drawn(result, "unavailability")
    assert key(ax)[0] == "Few seen in plain simulation: 95% limits only"
    assert not lines(ax, canvas.BLUE)
    assert "Too few failures" in words(drawn(result, "causes"))


def test_a_rare_event_estimate_marks_the_end_of_the_exact_curve():
    result = simulated(SAFE, 2000, "unreliability", "on")
    ax, row = drawn(result), result["unreliability"]
    interval, point = lines(ax, canvas.RED)
    assert (list(interval[1]), list(point[0])) == ([row.low, row.high], [8760])
    assert list(point[1]) == [row.estimate]
    assert "measures" in result.pictures
    with pytest.raises(simdep.ModelError, match='rare="off"'):
        result.plot("causes")


def test_without_a_horizon_the_measures_are_drawn():
    result = simulated(SIMPLEX.partition("\n")[2], 50, "mttf")
    ax, row = drawn(result), result["mttf"]
    assert (result.pictures, rows(ax)) == (("measures",), ["mttf (h)"])
    limits = [row.low / row.estimate - 1, row.high / row.estimate - 1]
    assert list(lines(ax, canvas.BLUE)[0][0]) == pytest.approx(limits)
    with pytest.raises(simdep.ModelError, match="needs a horizon"):
        result.plot("reliability")


def test_a_run_with_processes_is_not_set_against_the_exact_curve():
    def vandal(plant):
        yield plant.env.timeout(1)
        plant.fail("unit")

    result = simdep.simulate(
        model_of(SIMPLEX), measures=["availability"], replications=5, seed=1, processes=[vandal]
    )
    assert key(drawn(result, "reliability")) == ["Simulated, with 95% band"]


def test_a_slow_exact_curve_is_given_up_and_the_picture_says_so(monkeypatch):
    def endless(*_):
        while True:
            sum(range(100))

    monkeypatch.setattr(solver, "curves", endless)
    monkeypatch.setattr(results, "EXACT_SECONDS", 0.0)
    ax = drawn(simulated(SIMPLEX, 20), "reliability")
    assert "Exact" not in key(ax)
    assert "simdep solve --plot" in words(ax)


def test_a_yearly_test_of_4_hours_is_drawn_every_year_and_for_4_hours():
    result = simulated(TESTED.format(count=1, duration="4 h"))
    assert {"unavailability", "causes"} <= set(result.pictures)
    ax = drawn(result, "unavailability")
    ((times, means),) = lines(ax, canvas.BLUE)
    hours = means[:-1] * np.diff(times)
    assert hours[hours > 0] == pytest.approx([4] * 29)
    assert ax.get_yscale() == "linear"


@pytest.mark.parametrize(("count", "hours"), [(1, 4), (2, 6)])
def test_an_exact_curve_with_brief_peaks_is_drawn_as_means(count, hours):
    text = TESTED.format(count=count, duration="{dist: exponential, mean: 4 h}")
    ax = drawn(simdep.solve(model_of(text), measures=["downtime"]), "unavailability")
    ((times, means),) = lines(ax, canvas.INK)
    found = means[:-1] * np.diff(times)
    assert found[found > 0.01] == pytest.approx([hours] * 29, rel=1e-4)
    assert (key(ax), words(ax)) == (["Exact mean of each step"], "")


def test_the_sawtooth_of_a_proof_test_keeps_its_peaks():
    unit = "{mttf: 50 y, mttr: 8 h, coverage: 0, inspection: {every: 1 y}}"
    model = model_of(f"horizon: 10 y\ncomponents: {{unit: {unit}}}\nsystem: unit")
    ax = drawn(simdep.solve(model, measures=["downtime"]), "unavailability")
    assert key(ax) == ["Exact"]
    assert lines(ax, canvas.INK)[0][1].max() == pytest.approx(-np.expm1(-1 / 50), rel=1e-3)


@pytest.mark.parametrize("kind", ["availability", "causes"])
def test_a_stored_result_without_means_or_intervals_is_drawn(kind):
    result = simdep.load_result(Path(__file__).parents[2] / "estimate/stored/stored-format-1.json")
    assert result.pictures
    assert drawn(result, kind).has_data()


def test_causes_are_drawn_with_their_intervals():
    result = simulated(SHOP)
    ends = [line[:, 0].tolist() for line in drawn(result, "causes").collections[0].get_segments()]
    assert ends == result.to_frame("causes")[["downtime_low", "downtime_high"]].to_numpy().tolist()


@pytest.mark.parametrize(
    ("kind", "name", "amount"), [("causes", "cause", "downtime"), ("costs", "kind", "cost")]
)
def test_bars_are_the_table_with_the_largest_first(kind, name, amount):
    result = simulated(SHOP)
    table = result.to_frame(kind).sort_values(amount, ascending=False).query(f"{amount} > 0")
    ax = drawn(result, kind)
    assert rows(ax) == list(table[name])
    assert [bar.get_width() for bar in ax.patches] == list(table[amount])
    assert texts(ax)[0] == f"{table[amount].iloc[0] / table[amount].sum():.1%}"
    assert "Missions simulated: 200" in words(ax)


def test_the_waits_stack_up_to_the_downtime_of_each_unit():
    result = simulated(SHOP)
    ax = drawn(result, "waits")
    assert (rows(ax), key(ax)) == (["weak", "strong"], ["Delay", "Waiting for people", "Repair"])
    ends = [bar.get_x() + bar.get_width() for bar in ax.patches[-2:]]
    assert ends == pytest.approx(list(result.to_frame("unit_downtime").total))


@pytest.mark.parametrize("kind", ["causes", "waits"])
def test_200_components_stay_legible(kind):
    name = "cooling_water_booster_pump_motor_bearing"
    result = simulated(
        f"horizon: 1000 h\ncomponents: {{{name}: {{count: 200, mttf: 5000 h, mttr: 2 h}}}}\n"
        f"blocks: {{all: {{series: [{name}]}}}}\nsystem: all",
        50,
    )
    ax = drawn(result, kind)
    assert rows(ax)[-1] == f"mean of {201 - len(rows(ax))} others"
    assert len(set(rows(ax))) == len(rows(ax))
    assert_legible(ax)


def test_what_cannot_be_drawn_is_refused_with_the_way_out():
    with pytest.raises(simdep.ModelError, match='Did you mean "causes"'):
        simulated(SIMPLEX).plot("cause")
    with pytest.raises(simdep.ModelError, match="needs a model with costs"):
        simulated(SIMPLEX).plot("costs")


def test_a_solution_keeps_the_digits_of_a_tiny_probability():
    model = model_of("horizon: 10 h\ncomponents: {unit: {failure_rate: 1e-20/h}}\nsystem: unit")
    solution = simdep.solve(model, measures=["unreliability"])
    assert solution.pictures == ("unreliability", "hazard")
    ax = drawn(solution)
    ((times, chances),) = lines(ax, canvas.INK)
    assert chances == pytest.approx(1e-20 * times, rel=1e-6, abs=0)
    assert (ax.get_yscale(), key(ax)) == ("log", ["Exact"])


def test_exact_curves_on_the_same_axes_are_told_apart_and_all_in_view():
    ax = canvas.offscreen()
    for mttf, horizon in ((100, 300), (1000, 200)):
        text = f"horizon: {horizon}\ncomponents: {{unit: {{mttf: {mttf}}}}}\nsystem: unit"
        simdep.solve(model_of(text), measures=["reliability"]).plot("reliability", ax=ax)
    assert key(ax) == ["Exact 1", "Exact 2"]
    assert len({line.get_color() for line in ax.lines}) == 2
    assert ax.get_ylim()[0] < np.exp(-3)
    assert ax.get_xlim() == (0, 300)


def test_a_solution_with_no_curve_says_why():
    with pytest.raises(simdep.ModelError, match="needs a horizon"):
        simdep.solve(model_of(SIMPLEX.partition("\n")[2])).plot()
    with pytest.raises(simdep.NoExactMethod, match='"availability"'):
        simdep.solve(model_of(SHOP)).plot("availability")
