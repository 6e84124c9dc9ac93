"""A process as stages, each with its ages, and the moves between them."""

from collections.abc import Hashable, Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse import csgraph

from analytic.ages.basis import Axis

END = -1
"""In place of a life: the fixed time at the end of an axis."""


class Reading(NamedTuple):
    """An age, as a constant and multiples of the axes of a stage."""

    constant: float = 0.0
    terms: tuple[tuple[int, float], ...] = ()  # an axis and its factor, in the order of the axes

    def times(self, factor: float) -> "Reading":
        terms = tuple((axis, factor * own) for axis, own in self.terms if factor)
        return Reading(factor * self.constant, terms)

    def plus(self, other: "Reading") -> "Reading":
        factors = dict(self.terms)
        for axis, factor in other.terms:
            factors[axis] = factors.get(axis, 0.0) + factor
        return Reading(self.constant + other.constant, tuple(sorted(factors.items())))


class Stage(NamedTuple):
    axes: tuple[Axis, ...] = ()
    speeds: tuple[float, ...] = ()


class Move(NamedTuple):
    source: int
    target: int
    weight: float  # a rate or a probability; with a cause, the factor on its rate
    cause: tuple[int, int] | None  # an axis, and the life on it that ends, or END
    ages: tuple[Reading, ...]  # for each axis of the target
    earnings: tuple[tuple[Hashable, float], ...] = ()


def without_idle_axes(
    stages: Sequence[Stage], tables: Sequence[Sequence[Move]], opening: Sequence[Move]
) -> tuple[list[Stage], list[list[Move]], list[Move]]:
    """Drop the ages that stand still and are never read, such as that of a unit to be renewed."""
    readers: dict[tuple[int, int], set[tuple[int, int]]] = {}
    for move in (move for table in tables for move in table):
        for axis, age in enumerate(move.ages):
            read = readers.setdefault((move.target, axis), set())
            read.update((move.source, source) for source, _ in age.terms)
    stack = [(s, a) for s, stage in enumerate(stages) for a, v in enumerate(stage.speeds) if v]
    needed = set(stack)
    while stack:
        fresh = readers.get(stack.pop(), set()) - needed
        needed |= fresh
        stack += fresh
    kept = [[a for a in range(len(each.axes)) if (s, a) in needed] for s, each in enumerate(stages)]

    def renumbered(move: Move) -> Move:
        number = kept[move.source].index
        ages = tuple(
            Reading(age.constant, tuple((number(axis), factor) for axis, factor in age.terms))
            for age in (move.ages[axis] for axis in kept[move.target])
        )
        return move._replace(cause=move.cause and (number(move.cause[0]), move.cause[1]), ages=ages)

    smaller = [
        Stage(tuple(stage.axes[a] for a in axes), tuple(stage.speeds[a] for a in axes))
        for stage, axes in zip(stages, kept, strict=True)
    ]
    return smaller, [list(map(renumbered, t)) for t in tables], list(map(renumbered, opening))


def lasting(count: int, moves: Iterable[Move]) -> NDArray[np.int32]:
    """Label each stage with its closed class, or with -1 if it is left for good."""
    sources, targets = np.array([(m.source, m.target) for m in moves], dtype=int).reshape(-1, 2).T
    links = sparse.csr_array((np.ones(len(sources)), (sources, targets)), shape=(count, count))
    labels = csgraph.connected_components(links, connection="strong")[1]
    leaking = labels[sources[labels[sources] != labels[targets]]]
    return np.where(np.isin(labels, leaking), -1, labels).astype(np.int32)
