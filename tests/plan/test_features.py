"""No field of a plan can be overlooked: each has a feature, and each consumer a stance on that."""

import dataclasses
import pkgutil
from collections import Counter
from enum import Enum
from importlib import import_module

import pytest

from docs import capability_table
from simdep.plan import laws, net_rows, tables
from simdep.plan.capabilities import STANCES, Consumer
from simdep.plan.features import Feature, features_of, nodes_touched, uses
from simdep.plan.indices import columns, references, renumbered
from simdep.plan.influences import bearing_on, influences
from tests.support import plan_of

PLANT = """
    system: plant
    crews: {idle: {}, fitters: {size: 1, preempt: true}}
    stocks: {shelf: {initial: 1}}
    components:
      pump: {count: 2, mttf: 100, mttr: 5, crew: fitters}
      valve: {mttf: 100, mttr: 5, delay: 2, stock: shelf}
      fan: {mttf: 100, mttr: 5}
      mains: {mttf: 100, mttr: 5}
    blocks:
      pumps: {parallel: [pump], load: {1: 2}}
      plant: {series: [pumps, valve, fan]}
    dependencies: [{trigger: mains, fails: [fan]}]
"""


def names(plan, nodes):
    return {plan.nodes[node].name for node in nodes}


def everything_declared():
    files = pkgutil.iter_modules(tables.__path__, f"{tables.__name__}.")
    for module in (*(import_module(file.name) for file in files), laws, net_rows):
        for kind in vars(module).values():
            if isinstance(kind, type) and kind.__module__ == module.__name__:
                parts = kind if issubclass(kind, Enum) else columns(kind)
                yield from ((kind.__name__, part.name) for part in parts)


def test_each_field_and_member_belongs_to_one_feature():
    owned = Counter(each for feature in Feature for each in feature.owns)
    assert owned == Counter(everything_declared()), "list it in simdep/plan/features.py"


def test_each_consumer_has_a_stance_on_each_feature():
    missing = [(f.name, c.name) for f in Feature for c in Consumer if c not in STANCES.get(f, {})]
    assert missing == [], "add it to simdep/plan/capabilities.py"


def test_the_manual_has_the_current_table():
    written = capability_table.PAGE.read_text(encoding="utf-8")
    assert written == capability_table.page(), "run: python -m docs.capability_table"


def test_each_kind_of_node_says_what_its_detail_refers_to():
    assert set(tables.DETAILS) == set(tables.Kind)


@pytest.mark.parametrize(
    "hint", [int, tuple[int, ...] | None, tuple[tables.CrewIndex, float], dict]
)
def test_a_field_that_could_hide_an_index_is_refused(hint):
    with pytest.raises(TypeError, match=r"Row\.team must hold one type"):
        columns(dataclasses.make_dataclass("Row", [("team", hint)]))


def test_a_field_with_no_feature_stops_every_consumer():
    plan = plan_of(PLANT)
    new = dataclasses.make_dataclass("Crew", [("colour", float, 0.0)], frozen=True)
    with pytest.raises(TypeError, match=r"Crew\.colour belongs to no feature"):
        features_of(dataclasses.replace(plan, crews=(new(), new())))


def test_a_plan_has_the_features_that_it_uses_and_no_others():
    assert features_of(plan_of("{system: a, components: {a: {mttf: 9, mttr: 1}}}")) == {
        Feature.BASIC
    }
    assert {feature.name for feature in features_of(plan_of(PLANT))} == {
        *("BASIC", "DISTRIBUTIONS", "DELAY", "CREW", "PREEMPTION", "STOCK"),
        *("LOAD_SHARING", "DEPENDENCY"),
    }


@pytest.mark.parametrize(
    ("feature", "said", "touched"),
    [
        (Feature.DELAY, '"valve" has a logistic delay', {"valve"}),
        (Feature.PREEMPTION, '"fitters" has pre-emption', {"pump.1", "pump.2"}),
        (Feature.LOAD_SHARING, '"pumps" has load sharing', {"pumps", "pump.1", "pump.2"}),
        (Feature.DEPENDENCY, "the model has dependent failures", {"mains", "fan"}),
    ],
)
def test_a_feature_touches_its_rows_and_those_that_they_link_to(feature, said, touched):
    plan = plan_of(PLANT)
    assert [use.describe(plan) for use in uses(plan, feature)] == [said]
    assert names(plan, nodes_touched(plan, feature)) == touched


def test_a_feature_of_the_whole_plan_touches_everything():
    plan = plan_of(PLANT + "    when_down: freeze")
    assert nodes_touched(plan, Feature.FREEZE) == set(range(len(plan.nodes)))


def test_influence_runs_one_way_from_a_trigger_and_both_ways_in_a_queue():
    plan = plan_of(PLANT)
    number = {node.name: index for index, node in enumerate(plan.nodes)}
    assert names(plan, bearing_on(plan, [number["fan"]])) == {"fan", "mains"}
    assert names(plan, bearing_on(plan, [number["mains"]])) == {"mains"}
    rivals = bearing_on(plan, [number["pump.1"]], Feature.CREW)
    assert names(plan, rivals) == {"pump.1", "pump.2"}
    assert [each.reason for each in influences(plan)] == [
        'the queue for the crew "fitters"',
        'the stock "shelf"',
        'the load sharing in "pumps"',
        'the dependency on "mains"',
    ]


def test_indices_are_found_and_renumbered_at_any_depth():
    block = tables.Standby(
        node=7, lost=8, level=1, running=1, starts=(True,), units=((3,),),
        strikes=((tables.Failure(3, 2),),),
    )  # fmt: skip
    assert list(references(block)) == [("nodes", 7), ("nodes", 8), ("nodes", 3), ("nodes", 3)]
    moved = renumbered(block, lambda table, index: index + 10)
    assert (moved.node, moved.level, moved.units, moved.strikes) == (17, 1, ((13,),), (((13, 2),),))
