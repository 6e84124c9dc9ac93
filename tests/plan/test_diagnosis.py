import copy

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from simdep.formats.draft import Draft
from simdep.formats.model_file import draft_yaml
from simdep.model import Model, ModelError
from simdep.model.document import Source
from simdep.model.errors import dotted
from simdep.plan.diagnosis import all_errors
from simdep.plan.lowering import lower
from tests.formats.test_reference import KEYS, TREES, VALUES, paths_in

FAULTY = """
horizon: soon
parameters: {n: 2, x: -5}
crews: {fitters: {premt: true}}
components:
  pump: {count: $n, mtff: 3, crew: fiters, stock: seals}
  valve: {mttf: $x}
  fan: {mttr: $y}
  a.b: {}
blocks:
  pumps: {need: 3, of: [pump]}
  loop: {series: [loop]}
  pair: {need: 2, of: [pumpp, vlave]}
measures: [availabilty]
"""


def paths_of(text):
    return [dotted(problem.path) for problem in all_errors(draft_yaml(text, "m.yaml")).problems]


def test_errors_of_every_step_are_reported_together_in_the_order_of_the_file():
    assert paths_of(FAULTY) == [
        "",
        "horizon",
        "crews.fitters.premt",
        "components.pump.mtff",
        "components.pump.crew",
        "components.pump.stock",
        "components.valve.mttf",
        "components.fan.mttr",
        "components.a.b",
        "blocks.pumps.need",
        "blocks.loop",
        "blocks.pair.of[0]",
        "blocks.pair.of[1]",
        "measures[0]",
    ]


@pytest.mark.parametrize(
    ("text", "path"),
    [
        ("components: {a: {cuont: 2}}\nblocks: {s: {need: 2, of: [a]}}", "components.a.cuont"),
        ("components: {a: {}}\nblokcs: {s: {series: [a]}}", "blokcs"),
        (
            "components: {a: {}}\n"
            "blocks: {t: {count: 2, series: [u]}, u: {seires: [a]}, s: {series: [t.a]}}",
            "blocks.u.seires",
        ),
        (
            "components: {s: {mttf: 1, x: 1}, b: {mttf: 1}}\n"
            "common_causes: {c: {members: [s, b], beta: 0.1}}",
            "components.s.x",
        ),
    ],
)
def test_the_consequences_of_an_error_are_not_reported(text, path):
    assert paths_of(text + "\nsystem: s") == [path]


def paths_raised(keys):
    try:
        lower(Model(**keys))
    except ModelError as error:
        return {problem.path for problem in error.problems}
    return set()


@settings(derandomize=True, database=None, deadline=None, max_examples=150)
@given(st.sampled_from(TREES), st.data())
def test_any_damage_gives_at_least_the_first_errors_and_none_if_it_is_harmless(tree, data):
    keys = copy.deepcopy(tree)
    for _ in range(2):
        parent = keys
        *steps, last = data.draw(st.sampled_from(list(paths_in(keys))))
        for step in steps:
            parent = parent[step]
        if isinstance(parent, dict):
            last = data.draw(st.just(last) | st.sampled_from(KEYS))
        parent[last] = data.draw(VALUES)
    first = paths_raised(keys)
    found = {problem.path for problem in all_errors(Draft(keys, Source())).problems}
    assert first <= found
    assert bool(first) == bool(found)
