from pathlib import Path

import jsonschema
import pytest
import yaml
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import simdep
from simdep.formats.model_file import parse_model
from simdep.formats.yaml.schema import model_schema
from simdep.formats.yaml.writer import model_text
from tests.random_models import models

SEEDED = settings(derandomize=True, database=None, deadline=None, suppress_health_check=HealthCheck)
SCENARIOS = sorted((Path(__file__).parents[3] / "scenarios").glob("*.yaml"))
SCHEMA = jsonschema.Draft7Validator(model_schema())


@settings(SEEDED, max_examples=15)
@given(models())
def test_any_model_reads_back_equal_and_fits_the_schema(keys):
    model = simdep.Model(**keys)
    text = model_text(model)
    assert parse_model(text) == model
    SCHEMA.validate(yaml.safe_load(text))


@settings(SEEDED, max_examples=150)
@given(st.text() | st.sampled_from(["null", "~", "007", "no", "a, b", "- a", "#", "<<", "*a"]))
def test_any_text_reads_back_equal(text):
    name = text if text.isprintable() and not set(text) & set(".:$ ") and text else "a"
    model = simdep.Model(name=text, components={name: {"description": text}}, system=name)
    assert parse_model(model_text(model)) == model


def test_a_model_built_in_python_saves_and_loads(tmp_path):
    valve = simdep.Component(
        life=simdep.Weibull(shape=0.1 + 0.2, scale=1e22),
        mttr=3,
        capacity=float("inf"),
        modes={"sticks": simdep.Mode(repair=None)},
    )
    model = simdep.Model(components={"阀": valve}, system="阀")
    simdep.save(model, tmp_path / "m.yaml")
    assert simdep.load(tmp_path / "m.yaml") == model
    with pytest.raises(simdep.ModelError, match="saved as YAML"):
        simdep.save(model, tmp_path / "m.dft")


def test_the_schema_is_one_and_accepts_every_scenario():
    SCHEMA.check_schema(SCHEMA.schema)
    for path in SCENARIOS:
        SCHEMA.validate(yaml.safe_load(path.read_text(encoding="utf-8")))


@pytest.mark.parametrize(
    ("components", "fits"),
    [
        ("list.csv", True),
        ("[list.csv, {a: {mttf: 1}}, {name: b, mttf: 1}]", True),
        ("{a: {life: {dist: Weibull, shape: 2, scale: $x}, crew: 7, mttr: null}}", True),
        ("{a: {mtff: 1}}", False),
        ("[{name: a, mtff: 1}]", False),
        ("{a: {life: {dist: weibull, shape: 2, scael: 1}}}", False),
        ("{a: {life: {dist: first_of, of: [{dist: fixed, vaule: 1}]}}}", False),
        ("{a: {preventive: [{every: 1, clock: calender}]}}", False),
        ("{a: {}}\nhorizen: 1", False),
    ],
)
def test_the_schema_refuses_a_misspelt_key(components, fits):
    assert SCHEMA.is_valid(yaml.safe_load(f"system: a\ncomponents: {components}")) is fits
