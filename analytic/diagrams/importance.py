"""How much each event matters to the top event."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from oxidd.bdd import BDDFunction

from analytic.diagrams.building import Space, smallest
from analytic.diagrams.course import Array, Course
from analytic.diagrams.diagram import Diagram, TooLargeError
from analytic.diagrams.families import EMPTY_SET, NO_SETS, Family
from analytic.diagrams.minimal import Item
from analytic.diagrams.modules import Module
from analytic.diagrams.tree import FaultTree

_MOST_UNION_STEPS = 1_000_000


@dataclass(frozen=True, slots=True)
class Importance:
    """With q the event's probability, Q the top's, and Q₁ and Q₀ that with and without it."""

    birnbaum: float  # Q₁ − Q₀
    criticality: float  # q (Q₁ − Q₀) / Q
    fussell_vesely: float | None  # P(a minimal cut set with the event occurs) / Q
    achievement_worth: float  # Q₁ / Q
    reduction_worth: float  # Q / Q₀


@dataclass(frozen=True, slots=True)
class _Influence:
    """What an input's state does to a module, or to the top."""

    given: Array  # the probabilities of false and true, with the input in that state
    without: Array  # the same with the input in state 0
    birnbaum: float
    partners: float  # P(the rest of a minimal cut set with the input occurs); nan if not known

    def through(self, outer: "_Influence") -> "_Influence":
        """Carry the influence on a module up to the top."""
        passes = np.array([outer.without, outer.given])
        return _Influence(
            self.given @ passes,
            self.without @ passes,
            self.birnbaum * outer.birnbaum,
            self.partners * outer.partners,
        )


def importance(tree: FaultTree, variables: Sequence[Course]) -> dict[Item, Importance]:
    """Rate each state but 0 of each variable that the top depends on, from courses of one time.

    Fussell-Vesely is None for a tree that is not coherent, or whose cut sets are too tangled.
    """
    if any(course.states.shape[1] != 1 for course in variables):
        raise ValueError("importance is worked out for one time")
    courses = tree.slots([Course(course.states) for course in variables])
    top = float(courses[-1].down[0])
    partners = 1.0 if tree.is_coherent else math.nan
    found = {(len(courses) - 1, 1): _Influence(np.array([0, 1.0]), np.array([1.0, 0]), 1, partners)}
    for slot, module in reversed(list(enumerate(tree.modules, len(variables)))):
        outer = found.pop((slot, 1))
        inputs = [courses[index] for index in module.inputs]
        for (level, state), inner in _influences(module, inputs, not math.isnan(outer.partners)):
            found[module.inputs[level], state] = inner.through(outer)
    return {
        (variable, state): _rate(influence, float(courses[variable].states[state, 0]), top)
        for (variable, state), influence in sorted(found.items())
    }


def _rate(influence: _Influence, chance: float, top: float) -> Importance:
    union = None if math.isnan(influence.partners) else _ratio(chance * influence.partners, top)
    return Importance(
        birnbaum=influence.birnbaum,
        criticality=_ratio(chance * influence.birnbaum, top),
        fussell_vesely=union,
        achievement_worth=_ratio(float(influence.given[1]), top),
        reduction_worth=_ratio(top, float(influence.without[1])),
    )


def _ratio(above: float, below: float) -> float:
    if below:
        return above / below
    return math.copysign(math.inf, above) if above else math.nan


def _influences(
    module: Module, inputs: Sequence[Course], with_cut_sets: bool
) -> Iterator[tuple[Item, _Influence]]:
    diagram = module.diagram
    chances, changes = diagram.chances(inputs)[:, :, 0], diagram.changes(inputs)
    is_vote = not isinstance(module.rule, Diagram)
    unions = _unions(diagram, inputs) if with_cut_sets and not is_vote else {}
    reach = np.zeros(diagram.size)  # from the root, through the levels passed so far
    reach[diagram.root] = 1.0
    for level, (layer, span) in enumerate(zip(diagram.layers, diagram.spans, strict=True)):
        here = reach[span]
        skipping = reach[: span.start] @ chances[: span.start]
        given = [skipping + here @ chances[children] for children in layer.T]
        for state in range(1, len(given)):
            rises, falls = here @ diagram.change(changes, level, 0, state)[:, :, 0]
            # The cut sets of a vote are all its sets of that size, so any partners will do.
            partners = given[state][1] if is_vote else unions.get((level, state), math.nan)
            influence = _Influence(given[state], given[0], float(rises - falls), float(partners))
            yield (level, state), influence
        np.add.at(reach, layer, here[:, None] * inputs[level].states[:, 0])


def _unions(diagram: Diagram, inputs: Sequence[Course]) -> dict[Item, float]:
    """Give for each item the probability that the rest of one of its minimal cut sets occurs."""
    try:
        family = Family(diagram, coherent=True)
        nodes = family.nodes()
        if len(nodes) * len(family.meanings) > _MOST_UNION_STEPS:
            return {}
        return {
            meaning: float(_union(family, nodes, item, inputs).course(inputs).down[0])
            for item, meaning in enumerate(family.meanings)
        }
    except TooLargeError:
        return {}


def _union(family: Family, nodes: list[int], item: int, inputs: Sequence[Course]) -> Diagram:
    def formula(space: Space, _: Sequence[int]) -> BDDFunction:
        occurs = {NO_SETS: ~space.true, EMPTY_SET: space.true}  # any set of a node after the item
        rest: dict[int, BDDFunction] = {}  # the rest of any of a node's sets that hold the item
        for node in nodes:
            low, high = family.lows[node], family.highs[node]
            if family.items[node] == item:
                rest[node] = occurs[high]
                continue
            event = space.state(*family.meanings[family.items[node]])
            table = occurs if family.items[node] > item else rest
            table[node] = table.get(low, ~space.true) | (event & table.get(high, ~space.true))
        return rest.get(family.root, ~space.true)

    return smallest([range(len(inputs))], [len(course.states) for course in inputs], formula)[1]
