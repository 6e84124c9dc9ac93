"""Profiles whose values are a column of a table."""

from pathlib import Path

import numpy as np
import pytest

import simdep
from simdep.plan.lowering import lower
from tests.support import plan_of, refusal_of


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def model_with(table, keys="column: MW"):
    Path("load.csv").write_text(table, encoding="utf-8")
    return f"system: a\ncomponents: {{a: {{}}}}\ndemand: {{file: load.csv, step: 1 h, {keys}}}"


@pytest.mark.parametrize(
    ("table", "column", "values"),
    [
        ("hour,MW\n0,5\n1,7.5\n", "mw", (5, 7.5)),
        ("MW\n5\n7\n\n\n", "MW", (5, 7)),
        ("Zeit;Last (MW)\n0;1.200,5\n1;7,25\n", "Last", (1200.5, 7.25)),
        ("Flow (A),Flow (B)\n1,2\n3,4\n", "Flow (B)", (2, 4)),
        ("day,Gas (t/h)\n1,2\n2,4\n", "Gas (t/h)", (2, 4)),
        ("hour,Load (%)\n0,50\n1,75\n", "Load", (0.5, 0.75)),
    ],
)
def test_a_column_is_read_like_any_table(table, column, values):
    plan = plan_of(model_with(table, f'column: "{column}"'))
    assert (plan.demand_profile.values, plan.warnings) == (values, ())


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (
            "hour,MW\n0,5\n1,\n2,6\n",
            "load.csv:3: cell B3: demand: this value of the profile",
        ),
        ("hour,MW\n0,5\n1,high\n", 'load.csv:3: cell B3: demand: "high" is not a number'),
        ("MW\n5\n6\n\n7\n", "load.csv:4: demand: this row of the profile has no value"),
        ("hour,kW\n0,5\n", 'model.yaml:3: demand.column: load.csv has no column "MW"'),
        ("hour,MW\n", "model.yaml:3: demand.file: load.csv has no rows"),
        ("hour,MW\n0,5\n1,-2\n", "model.yaml:3: demand: value 2 is -2"),
        ("hour,MW\n0,0\n", "model.yaml:3: demand: this is always 0"),
    ],
)
def test_a_fault_is_located(table, message):
    assert message in refusal_of(model_with(table))


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("shuffle: 90 min", "demand.shuffle: this is 1.5 steps"),
        ("shuffle: 1 d", "demand.shuffle: this is 24 steps, but there are only 3 values"),
        ("shuffle: 1 h, repeat: false", "demand.repeat: shuffled stretches never run out"),
        ("values: [1]", 'give "values" or "file", not both'),
    ],
)
def test_keys_that_do_not_fit_are_refused(keys, message):
    assert message in refusal_of(model_with("MW\n1\n2\n3\n", f"column: MW, {keys}"))


@pytest.mark.parametrize("times", ["0 1 2 4 5", " ".join(f"2026-01-0{d}" for d in (1, 2, 3, 5, 6))])
def test_a_jump_in_time_is_noted(times):
    table = "time,MW\n" + "".join(f"{time},{n + 1}\n" for n, time in enumerate(times.split()))
    (warning,) = plan_of(model_with(table)).warnings
    assert "load.csv:5: cell A5: rows seem to be missing" in warning


@pytest.mark.parametrize("in_python", [False, True])
def test_a_saved_model_holds_the_values_and_is_shuffled_as_before(in_python):
    Path("model.yaml").write_text(model_with("MW\n1\n2\n", "column: MW, shuffle: 1 h"))
    model = simdep.load("model.yaml")
    if in_python:
        demand = simdep.Profile(file="load.csv", column="MW", step="1 h", shuffle="1 h")
        model = simdep.Model(system="a", components={"a": {}}, demand=demand)
    before = lower(model).demand_profile
    simdep.save(model, "saved.yaml")
    Path("load.csv").unlink()
    assert lower(simdep.load("saved.yaml")).demand_profile == before
    assert before.source == "load.csv"


def test_values_may_be_an_array_but_have_no_gap():
    assert simdep.Profile(values=np.array([1.5, 2]), step=1).values == [1.5, 2]
    with pytest.raises(simdep.ModelError, match=r"values\[1\]: this value is missing"):
        simdep.Profile(values=np.array([1.5, np.nan]), step=1)
