"""The manual's examples: as they stand, and damaged at random."""

import contextlib
import copy
import pydoc
import re
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import simdep.model
from docs import key_tables
from simdep.formats.yaml.schema import model_schema
from simdep.formats.yaml.tree import read_tree
from simdep.model import Model, ModelError, limits
from simdep.model.base import Part, key_of, keys_of
from simdep.model.distributions import Distribution
from simdep.plan.lowering import lower
from tests.support import plan_of

PAGE = (Path(__file__).parents[2] / "docs/reference/format.md").read_text(encoding="utf-8")
EXAMPLES = re.findall(r"```yaml\n(.*?)```", PAGE, re.DOTALL)
TREES = [read_tree(example)[0] for example in EXAMPLES]
PARTS = [getattr(simdep.model, name) for name in simdep.model.__all__ if name != "ModelError"]
KEYS = sorted({key.removesuffix("_") for part in PARTS for key in part.model_fields})
SEEDED = settings(derandomize=True, database=None, deadline=None, max_examples=400)


@pytest.mark.parametrize("example", EXAMPLES, ids=range(len(EXAMPLES)))
def test_every_example_lowers_without_a_warning(example):
    assert plan_of(example).warnings == ()


def test_the_python_example_is_the_first_yaml_example():
    names = {}
    exec(re.search(r"```python\n(.*?)```", PAGE, re.DOTALL)[1], names)
    assert lower(names["model"]) == plan_of(EXAMPLES[0])


def test_the_tables_of_keys_are_current():
    assert key_tables.with_tables(PAGE) == PAGE, "run: python -m docs.key_tables"


def test_every_class_with_keys_has_a_table():
    marked = set(re.split("[ =]", " ".join(key_tables.MARK.findall(PAGE))))
    for part in filter(key_tables.own_keys, key_tables.parts_beneath(Part)):
        assert part.__name__ in marked or issubclass(part, Distribution)


@pytest.mark.parametrize("part", PARTS, ids=lambda part: part.__name__)
def test_every_key_explains_itself_in_help_and_in_editors(part):
    schema = model_schema()
    properties = schema["definitions"].get(part.__name__, schema)["properties"]
    for name, key in keys_of(part).items():
        assert key.meaning, name
        assert f"{name}: {key.meaning}" in pydoc.getdoc(part)
        assert properties[key_of(name)]["description"].startswith(key.meaning)


def test_a_description_gives_the_meaning_the_default_and_the_kind_of_value():
    size = model_schema()["definitions"]["Crew"]["properties"]["size"]["description"]
    assert size.startswith("The number of repairers, which may be 0. Default: 1. Takes a whole")


def test_the_manual_states_the_limits():
    for limit in (limits.UNITS, limits.NODES, limits.MEMBERS, limits.MIXTURE_PARTS):
        assert f"{limit:,}" in PAGE


def assert_sound(plan):
    for number, node in enumerate(plan.nodes):
        assert len(set(node.members)) == len(node.members)
        assert all(member < number for member in node.members)
        assert set(node.drives) <= set(node.members)
    assert [node.name for node in plan.nodes[: len(plan.units)]] == [u.name for u in plan.units]
    assert plan.nodes[plan.system].root


@SEEDED
@given(
    st.sampled_from(EXAMPLES),
    st.integers(0, 500),
    st.integers(0, 4),
    st.text(max_size=3) | st.text("{}[]:,-&*!|>?%#'\"\\\n\t $.0", max_size=3),
)
def test_any_text_gives_a_plan_or_a_model_error(example, place, length, insert):
    place %= len(example)
    with contextlib.suppress(ModelError):
        assert_sound(plan_of(example[:place] + insert + example[place + length :]))


SCALARS = st.sampled_from(
    [None, True, 0, 1, 2, -1, 0.5, 1e-99, 1e99, float("nan"), "", "$x", "1 h", "1/h", "hot",
     "condition", "pump", "pump.1", "train", "train.pump", "pumps.lost", "valve.leaks", "fixed"]
)  # fmt: skip
VALUES = (
    SCALARS
    | st.lists(SCALARS, max_size=2)
    | st.dictionaries(st.sampled_from(KEYS), SCALARS, max_size=2)
)


def paths_in(tree):
    if isinstance(tree, dict | list):
        for key, value in tree.items() if isinstance(tree, dict) else enumerate(tree):
            yield (key,)
            yield from ((key, *path) for path in paths_in(value))


@SEEDED
@given(st.sampled_from(TREES), st.data())
def test_any_mutated_model_gives_a_plan_or_a_model_error(tree, data):
    keys = parent = copy.deepcopy(tree)
    *steps, last = data.draw(st.sampled_from(list(paths_in(tree))))
    for step in steps:
        parent = parent[step]
    if isinstance(parent, dict):
        last = data.draw(st.just(last) | st.sampled_from(KEYS))
    parent[last] = data.draw(VALUES)
    with contextlib.suppress(ModelError):
        assert_sound(lower(Model(**keys)))
