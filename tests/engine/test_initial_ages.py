"""Ages at the start, as a list, a distribution or a table."""

import numpy as np
import pytest
from scipy import integrate

import simdep
from simdep.plan.lowering import lower
from tests.engine.running import HOUR, within_errors
from tests.support import model_of, refusal_of

WEIBULL = "life: {dist: weibull, shape: 3, scale: 100}"
SPREAD = "age: {dist: uniform, low: 0, high: 150}"


def one(keys):
    return f"horizon: 40\nsystem: a\ncomponents: {{a: {{{keys}}}}}"


def test_a_list_goes_through_the_copies_of_counted_blocks_in_order(run):
    trucks = run("""
        horizon: 100
        components: {tyre: {count: 2, life: fixed(100), age: [90, 80, 70, 60]}}
        blocks: {truck: {series: [tyre], count: 2}, fleet: {parallel: [truck]}}
        system: fleet
    """)
    names = [f"truck.{truck}.tyre.{tyre}" for truck in (1, 2) for tyre in (1, 2)]
    assert [trucks.spells(name)[0][0] for name in names] == [10, 20, 30, 40]


def test_a_drawn_age_is_counted_by_modes_and_tasks(run):
    keys = """
        renews: mode, modes: {x: {life: fixed(60)}, y: {life: fixed(500)}},
        preventive: {every: 55, modes: y, duration: 1}, age: {dist: empirical, values: [20, 50]}"""
    spells = {tuple(run(one(keys.replace("\n", "")), seed=s).spells("a")) for s in range(8)}
    assert spells == {((5, 6), (11, None)), ((35, 36),)}


def test_each_copy_and_mission_draws_its_own_age(run):
    pair = run(
        """
        horizon: 100
        components: {a: {count: 2, life: fixed(100), age: {dist: uniform, low: 0, high: 100}}}
        blocks: {pair: {parallel: [a]}}
        system: pair
        """,
        replications=400,
    )
    assert within_errors(pair.each("downtime") / HOUR, 100 / 3)  # the lesser of two ages


@pytest.mark.parametrize(
    ("keys", "measure", "given_hazard"),
    [
        ("", "unreliability", lambda gained: -np.expm1(-gained)),
        ("mttr: 0, restoration: 0", "failures", lambda gained: gained),
    ],
)
def test_the_solver_averages_over_the_ages(keys, measure, given_hazard):
    total, _ = integrate.quad(lambda a: given_hazard(((a + 40) ** 3 - a**3) / 1e6), 0, 150)
    found = simdep.solve(model_of(one(f"{WEIBULL}, {SPREAD}, {keys}")), measures=[measure])
    assert found[measure].value == pytest.approx(total / 150, rel=1e-7)


@pytest.mark.parametrize(
    "age",
    ["age: {dist: lognormal, mean: 60, sd: 20}", "age: {dist: empirical, values: [0, 90]}"],
)
def test_renewals_from_a_drawn_age_agree_with_simulation(age):
    model = model_of(one(f"{WEIBULL}, {age}, mttr: 5"))
    checked = simdep.validate(model, measures=["failures"], replications=100_000, seed=1, jobs=1)
    assert checked["failures"].verdict == "agree"


@pytest.mark.parametrize(
    "keys", [f"{WEIBULL}, mttr: 1, preventive: {{every: 90}}", "life: {dist: fixed, value: 160}"]
)
def test_the_solver_declines_what_it_cannot_average(keys):
    with pytest.raises(simdep.NoExactMethod, match="age"):
        simdep.solve(model_of(one(f"{keys}, {SPREAD}")), measures=["reliability"], approximate=True)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ("mttf: 9, age: [1, 2]", "a.age: this lists 2 for 1 unit"),
        ("life: {dist: fixed, value: 9}, age: [20]", "beyond the longest"),
        (f"life: {{dist: fixed, value: 9}}, {SPREAD}", "can be beyond the longest"),
        ("mttf: 9, age: [-1]", "not a duration"),
        ("mttf: 9, age: {file: a.csv}", '"file" and "column"'),
    ],
)
def test_bad_ages_are_refused(keys, words):
    assert words in refusal_of(one(keys))


@pytest.mark.parametrize(
    ("components", "table"),
    [
        ("{a: {count: 2, mttf: 9, age: {file: t.csv, column: Run}}}", "Truck,Run (d)\nA,1\nB,2\n"),
        ("t.csv", "name,count,mttf,age (d)\na,2,9,1; 2\n"),
        ("t.csv", 'name,count,mttf,age\na,2,9,"[24, 2 d]"\n'),
    ],
)
def test_ages_come_from_tables_and_are_saved(tmp_path, components, table):
    (tmp_path / "t.csv").write_text(table)
    file = tmp_path / "m.yaml"
    file.write_text(f"components: {components}\nblocks: {{b: {{series: [a]}}}}\nsystem: b")
    simdep.save(simdep.load(file), file)
    assert [unit.age / HOUR for unit in lower(simdep.load(file)).units] == [24, 48]


def test_columns_give_a_distribution_of_ages(tmp_path):
    file = tmp_path / "t.csv"
    file.write_text("name,parent,mttf,age dist,age low (d),age high (d)\na,b,9,uniform,1,2\n")
    assert lower(simdep.load(file)).units[0].age_law.parameters == (24 * HOUR, 48 * HOUR)
