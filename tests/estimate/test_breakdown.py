"""Lost production by cause, what removing a cause regains, and the table by year."""

import math
import re

import pytest
from scipy import stats

import simdep
from simdep.formats.model_file import parse_model


def run(text, engine="simpy", replications=1, **options):
    model = parse_model(re.sub(r"fixed\((.*?)\)", r"{dist: fixed, value: \1}", text))
    options = {"measures": ["availability"], "breakdown": True, "jobs": 1} | options
    return simdep.simulate(model, replications=replications, seed=1, engine=engine, **options)


def volumes(result, by="mode and kind"):
    rows = result.to_frame("losses").query("by == @by")
    return {f"{row.cause} {row.kind}".strip(): row.volume for row in rows.itertuples()}


def regained(result, by):
    rows = result.to_frame("losses").query("by == @by")
    volume = (rows["volume"] / rows["loss"]).iloc[0]
    return dict(zip(rows["cause"], rows["regain"] * volume, strict=True))


def years(result, quantity, item, column="mean"):
    return result.to_frame("yearly").query("quantity == @quantity and item == @item")[column].values


def line(components, blocks="{line: {series: [a, b]}}", more="", demand=10):
    return (
        f"horizon: 100 h\ndemand: {demand}\ncomponents: {{{components}}}\n"
        f"blocks: {blocks}\nsystem: line\n{more}"
    )


ONCE = "life: fixed(60), repair: fixed(10)"
WAITING = line(
    f"a: {{{ONCE}, delay: fixed(2), stock: s, crew: c}}, spare: {{life: fixed(59), "
    "repair: fixed(9), crew: c}, b: {preventive: {every: 90, duration: 4}}",
    more="crews: {c: {}}\nstocks: {s: {initial: 0, lead_time: fixed(3)}}",
)
TIMELINES = {
    "waiting": (
        WAITING,
        {
            "a delay": 20,
            "a part": 30,
            "a crew": 30,
            "a repair": 100,
            "b (planned work) planned": 40,
        },
    ),
    "ties share": (line(f"a: {{{ONCE}}}, b: {{{ONCE}}}"), {"a repair": 50, "b repair": 50}),
    "in parallel, by what each lacks": (
        line(
            f"a: {{{ONCE}, capacity: 9}}, b: {{{ONCE}, capacity: 3}}", "{line: {parallel: [a, b]}}"
        ),
        {"a repair": 75, "b repair": 25},
    ),
    "a stop outweighs a lower flow": (
        line(
            f"a: {{{ONCE}, capacity: 6}}, c: {{capacity: 6}}, b: {{life: fixed(65), "
            "repair: fixed(2)}",
            "{pair: {parallel: [a, c]}, line: {series: [pair, b]}}",
        ),
        {"a repair": 32, "b repair": 20},
    ),
    "too small a plant": (
        line(f"a: {{{ONCE}, capacity: 8}}, b: {{}}"),
        {"line (capacity) capacity": 200, "a repair": 80},
    ),
    "modes, hidden or never repaired": (
        line(
            "a: {modes: {leak: {life: fixed(60), coverage: 0}, burst: {life: fixed(70)}}, "
            "inspection: {every: 75}}, b: {}"
        ),
        {"a.leak hidden": 150, "a.leak failed": 250},
    ),
    "a changeover, and no idle spare": (
        line(
            f"a: {{{ONCE}, capacity: 10}}, b: {{capacity: 10}}",
            "{line: {standby: [a, b], dormancy: cold, takeover: {outage: fixed(3)}}}",
        ),
        {"a changeover": 30},
    ),
    "a partial failure": (
        line(f"a: {{{ONCE}, capacity: 10, carries: 60%, delay: fixed(5)}}, b: {{}}"),
        {"a delay": 20, "a repair": 100},
    ),
    "the least share holds": (
        line(
            "a: {capacity: 10, renews: mode, modes: {worn: {life: fixed(60), carries: 90%}, "
            "fouled: {life: fixed(80), carries: 50%, coverage: 0}}}, b: {}"
        ),
        {"a.worn failed": 20, "a.fouled hidden": 100},
    ),
    "a degraded state": (
        line(
            "a: {capacity: 10, states: {new: up, worn: 70%}, transitions: [{from: new, to: worn, "
            "after: fixed(60)}, {from: worn, to: new, after: fixed(10), cost: 1}]}, b: {}"
        ),
        {"a.worn repair": 30},
    ),
    "a net": (
        line(
            "a: {places: {on: 1}, transitions: [{takes: [on], after: 90}], down_if: on < 1}, b: {}"
        ),
        {"a failed": 100},
    ),
    "a shutdown covers a repair": (
        line(
            f"a: {{{ONCE}}}, b: {{}}",
            more="shutdowns: {stop: {every: 65, duration: 2, restores: []}}",
        ),
        {"a repair": 80, "line (planned work) planned": 20},
    ),
    "travel, and a repair that is held": (
        line(
            f"a: {{{ONCE}, capacity: 10, carries: 50%, wait_for: stop}}, b: {{{ONCE}, crew: c}}",
            more="crews: {c: {travel: fixed(1)}}\nshutdowns: {stop: {every: 80, restores: []}}",
        ),
        {"b crew": 10, "b repair": 100, "a delay": 45, "line (planned work) planned": 100},
    ),
    "a tank would have met the peak": (
        line(
            f"a: {{capacity: 8}}, b: {{{ONCE}}}",
            "{tank: {buffer: a, size: 200}, line: {series: [tank, b]}}",
        ),
        {"b repair": 100},
    ),
    "phases": (
        line(
            f"a: {{{ONCE}}}, b: {{}}",
            more="phases: {run: {duration: 65}, dock: {duration: 3, counts_as: down}}",
        ),
        {"a repair": 70, "system (planned work) planned": 30},
    ),
    "a demand that varies": (
        line(f"a: {{{ONCE}, capacity: 8}}, b: {{}}", demand="{values: [4, 10], step: 65 h}"),
        {"line (capacity) capacity": 70, "a repair": 60},
    ),
    "a capacity that varies": (
        line(f"a: {{{ONCE}, capacity: {{values: [10, 4], step: 65 h}}}}, b: {{}}"),
        {"a (capacity) capacity": 210, "a repair": 70},
    ),
}


@pytest.mark.parametrize("engine", ["simpy", "compiled"])
@pytest.mark.parametrize("name", TIMELINES)
def test_a_shortfall_goes_to_what_limits_the_flow(name, engine):
    text, expected = TIMELINES[name]
    assert volumes(run(text, engine)) == pytest.approx(expected)


def test_removing_a_cause_regains_what_no_other_cause_takes_over():
    stopped = run(TIMELINES["a shutdown covers a repair"][0])
    assert regained(stopped, "mode") == pytest.approx({"a": 80, "line (planned work)": 0})
    assert regained(run(TIMELINES["ties share"][0]), "component") == {"a": 0, "b": 0}
    result = run(WAITING)
    assert regained(result, "component") == pytest.approx({"a": 180, "b": 40})
    # The crew is busy until 68, however soon the part comes.
    expected = {"repair": 130, "planned": 40, "part": 0, "crew": 30, "delay": 0}
    assert regained(result, "kind") == pytest.approx(expected)


def test_removing_a_mode_leaves_the_timing_of_preventive_work_alone():
    """Each mode is repaired before its age of 80 would call for the overhaul."""
    modes = f"seal: {{{ONCE}}}, shaft: {{life: fixed(50), repair: fixed(1)}}"
    pump = (
        f"a: {{renews: mode, modes: {{{modes}}}, preventive: {{every: 80, duration: 5}}}}, b: {{}}"
    )
    assert regained(run(line(pump)), "mode") == pytest.approx({"a.seal": 100, "a.shaft": 10})


PLANT = """
horizon: 3 y
demand: 100
components:
  pump: {count: 2, capacity: 50, mttf: 900, mttr: 100, cost: 7}
  valve: {mttf: 990, mttr: 10}
blocks: {pumps: {parallel: [pump]}, line: {series: [pumps, valve]}}
system: line
"""


@pytest.fixture(scope="module")
def plant():
    return run(PLANT, "compiled", 2000, measures=["production", "cost"])


def test_every_division_adds_up_to_the_loss_of_the_result(plant):
    sums = plant.to_frame("losses").groupby("by")["loss"].sum()
    assert list(sums) == pytest.approx([1 - plant["production"].estimate] * 6)
    assert years(plant, "production", "(system)")[-1] == pytest.approx(plant["production"].estimate)


def test_losses_and_regains_agree_with_the_formulas(plant):
    """The valve stops all for 1% of the time, unless both pumps do too; each pump is 10% down."""
    rows = plant.to_frame("losses").set_index(["by", "cause"])
    lag = 1 - 90 / (3 * 8760)  # the pumps start as new
    for by, cause, key, value in [
        ("unit", "pump.1", "loss", (0.99 * 0.05 + 0.01 * 0.01 / 4) * lag),
        ("unit", "pump.2", "loss", (0.99 * 0.05 + 0.01 * 0.01 / 4) * lag),
        ("unit", "valve", "loss", 0.01 * (1 - 0.01 / 2)),
        ("component", "pump", "regain", 0.99 * 0.1 * lag),
        ("component", "valve", "regain", 0.01 * 0.9),
    ]:
        found, low, high = (rows.loc[(by, cause), key + end] for end in ("", "_low", "_high"))
        assert abs(found - value) < high - low < 0.05 * value


def test_a_breakdown_changes_no_figure_and_is_made_only_on_request(plant):
    plain = run(PLANT, "compiled", 2000, measures=["production", "cost"], breakdown=False)
    assert plain["production"].estimate == plant["production"].estimate
    assert set(plant.tables) - set(plain.tables) == {"yearly", "losses"}


def test_the_low_percentile_of_production_is_the_poor_case(plant):
    p10, p50, p90 = (years(plant, "production", "(system)", p) for p in ("p10", "p50", "p90"))
    assert ((p10 < p50) & (p50 < p90)).all()
    assert p10[:-1].max() < p10[-1] < p90[-1] < p90[:-1].min()
    whole = plant.to_frame("percentiles").set_index("quantity").loc["production"]
    assert [p10[-1], p90[-1]] == pytest.approx([whole["p10"], whole["p90"]], abs=3e-4)


FLEET = """
horizon: 2.5 y
costs: {discount_rate: 10%/y, downtime: 1/h}
crews: {shop: {size: 2}}
stocks: {kits: {initial: 50, unit_cost: 10}}
components:
  truck:
    count: 2
    renews: mode
    crew: shop
    modes:
      engine: {life: fixed(0.8 y), repair: fixed(5), stock: kits, cost: 100}
      gearbox: {life: fixed(1.5 y), repair: fixed(3)}
  crane: {preventive: {every: 1.2 y, clock: calendar, cost: 1000}}
blocks: {fleet: {series: [truck, crane]}}
system: fleet
"""


@pytest.mark.parametrize("engine", ["simpy", "compiled"])
def test_each_year_has_its_failures_work_parts_and_cash(engine):
    result = run(FLEET, engine, measures=["cost"])
    assert list(years(result, "failures", "truck", "year")) == ["1", "2", "3 (part)", "all"]
    for quantity, item, expected in [
        ("failures", "truck", [2, 4, 2, 8]),
        ("failures", "truck.gearbox", [0, 2, 0, 2]),
        ("failures", "(system)", [1, 2, 1, 4]),
        ("preventive_jobs", "crane", [0, 1, 1, 2]),
        ("requests", "kits", [2, 2, 2, 6]),
        ("crew_time", "shop", [10, 16, 10, 36]),
        ("cash_cost", "parts", [20, 20, 20, 60]),
        ("cash_cost", "(maintenance)", [220, 1220, 1220, 2660]),
        ("cash_cost", "(all)", [225, 1228, 1225, 2678]),
    ]:
        for column in ("mean", "p90"):
            assert years(result, quantity, item, column) == pytest.approx(expected)
    discounted = years(result, "discounted_cost", "(all)")
    assert discounted[0] == pytest.approx(225 * math.exp(-0.08), rel=1e-4)
    assert discounted[-1] == pytest.approx(result["cost"].estimate)


def test_the_percentiles_of_a_year_s_failures_are_poisson_s():
    text = "horizon: 2 y\ncomponents: {a: {failure_rate: 4/y, mttr: 0}}\nsystem: a"
    result = run(text, "compiled", 5000, measures=["failures"])
    for level in (10, 50, 90):
        share, found = level / 100, years(result, "failures", "a", f"p{level}")
        margin = 4 * math.sqrt(share * (1 - share) / 5000)
        assert (stats.poisson.ppf(share - margin, [4, 4, 8]) <= found).all()
        assert (found <= stats.poisson.ppf(share + margin, [4, 4, 8])).all()


def test_a_stored_result_keeps_its_breakdown(tmp_path):
    result = run(WAITING, out=tmp_path / "run.json")
    assert simdep.load_result(tmp_path / "run.json").to_dict() == result.to_dict()


def test_a_restart_and_an_empty_tank_go_to_the_unit_that_stopped_them():
    blocks = "{train: {series: [a], restart: 5}, line: {buffer: train, holds: 4}}"
    result = run(line(f"a: {{{ONCE}}}", blocks))
    assert volumes(result) == pytest.approx({"a repair": 60, "a restart": 50})
    assert regained(result, "kind") == pytest.approx({"repair": 100, "restart": 50})


def test_the_time_in_a_berth_is_not_added_to_that_of_the_people():
    truck = line(
        "a: {life: fixed(60), repair: fixed(10), crew: c}, b: {}",
        "{line: {series: [a, b], berth: bay}}",
        "crews: {bay: {}, c: {}}",
    )
    result = run(truck)
    assert [years(result, "crew_time", item)[-1] for item in ("bay", "c", "(all)")] == [10, 10, 10]
