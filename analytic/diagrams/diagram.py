"""A decision diagram as arrays, and the sums over its paths. Nothing is ever subtracted."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from analytic.diagrams.course import Array, Course

Indices = NDArray[np.int64]

MOST_NODES = 1_000_000
_MOST_PAIRS = 5_000_000
_MOST_VALUES = 8_000_000  # held at once, over nodes and times

# How the outcome changes from the first of a pair of nodes to the second.
_SAME, _RISES, _FALLS = range(3)


class TooLargeError(ValueError):
    """A decision diagram passed its limit of size."""


class Diagram:
    """`layers[level][n, s]` is the node that follows that level's node n for state s.

    The first numbers are the outcomes (0 false, 1 true); the layers follow, the last level first.
    """

    def __init__(self, layers: Sequence[Indices], root: int, *, outcomes: int = 2) -> None:
        self.layers, self.root, self.outcomes = layers, root, outcomes
        counts = [outcomes] + [len(layer) for layer in reversed(layers)]
        ends = np.cumsum(counts).tolist()
        self.size: int = ends[-1]
        self.spans = [slice(ends[i - 1], ends[i]) for i in range(len(layers), 0, -1)]
        self.levels = np.repeat(np.arange(len(layers), -1, -1), counts)

    def chances(self, courses: Sequence[Course], outcomes: Sequence[int] = (0, 1)) -> Array:
        """Give the probability of reaching each outcome, by node, outcome and time."""
        values = np.zeros((self.size, len(outcomes), courses[0].states.shape[1]))
        values[outcomes, range(len(outcomes))] = 1.0
        for level in reversed(range(len(self.layers))):
            self._average(values, level, courses[level])
        return values

    def _average(self, values: Array, level: int, course: Course) -> None:
        for children, chance in zip(self.layers[level].T, course.states, strict=True):
            values[self.spans[level]] += values[children] * chance

    def course(self, courses: Sequence[Course]) -> Course:
        """Give the course of the function from those of its variables, level by level."""
        moving = any(course.flows for course in courses)
        at_once = max(1, _MOST_VALUES // (self.size + (self._pairs[0].size if moving else 0)))
        rows = []
        for start in range(0, max(courses[0].states.shape[1], 1), at_once):
            some = [course.during(slice(start, start + at_once)) for course in courses]
            chances = self.chances(some)[self.root]
            rows.append(np.concatenate([chances, self._flows(some)]) if moving else chances.copy())
        return Course.of(*np.concatenate(rows, axis=1))

    def _flows(self, courses: Sequence[Course]) -> Array:
        """Give the rates at which the function turns true and false."""
        changes = self.changes(courses)
        values = np.zeros((self.size, 2, courses[0].states.shape[1]))
        for level in reversed(range(len(self.layers))):
            self._average(values, level, courses[level])
            for (before, after), flow in courses[level].flows.items():
                values[self.spans[level]] += flow * self.change(changes, level, before, after)
        return np.asarray(values[self.root])

    def changes(self, courses: Sequence[Course]) -> Array:
        """Work out the table that `change` reads."""
        return self._pairs[0].chances(courses, (_RISES, _FALLS))

    def change(self, changes: Array, level: int, before: int, after: int) -> Array:
        """Give, for a level's nodes, the chances that a move turns the outcome true, and false."""
        found = changes[self._pairs[1][level, min(before, after), max(before, after)]]
        return found if before < after else found[:, ::-1]

    @cached_property
    def _pairs(self) -> tuple["Diagram", dict[tuple[int, int, int], Indices]]:
        """Make the diagram that follows two children of a node together.

        It gives the probability that they differ directly, where the difference of their own
        probabilities would lose a small value.
        """
        starts = {
            (level, a, b): self._key(layer[:, a], layer[:, b])
            for level, layer in enumerate(self.layers)
            for a, b in combinations(range(layer.shape[1]), 2)
        }
        found = list(self._follow_pairs(np.concatenate(list(starts.values()))))
        keys = np.concatenate([np.arange(3), *(own for own, _ in reversed(found))])
        order = np.argsort(keys)
        ranked = keys[order]

        def number(wanted: Indices) -> Indices:
            return order[np.searchsorted(ranked, wanted)]

        pairs = Diagram([number(children) for _, children in found], _SAME, outcomes=3)
        return pairs, {place: number(key) for place, key in starts.items()}

    def _key(self, first: Indices, second: Indices) -> Indices:
        keys = np.where((first == 1) & (second == 0), _FALLS, first * self.size + second)
        # The pair (0, 1) is _RISES already; the other pairs are moved clear of the outcomes.
        return np.where(first == second, _SAME, keys + 3 * (np.maximum(first, second) > 1))

    def _follow_pairs(self, keys: Indices) -> Iterator[tuple[Indices, Indices]]:
        """Yield for each level the pairs that are split there, and their children."""
        waiting: list[list[Indices]] = [[np.empty(0, dtype=np.int64)] for _ in self.layers]
        total = 0
        for level, layer in enumerate(self.layers):
            keys = keys[keys > _FALLS]
            levels = self.levels[np.maximum(*np.divmod(keys - 3, self.size))]
            order = np.argsort(levels)
            distinct, firsts = np.unique(levels[order], return_index=True)
            for later, some in zip(distinct, np.split(keys[order], firsts)[1:], strict=True):
                waiting[later].append(some)
            own = np.unique(np.concatenate(waiting[level]))
            waiting[level].clear()
            if (total := total + len(own)) > _MOST_PAIRS:
                raise TooLargeError(f"its decision diagram has over {_MOST_PAIRS:,} pairs of nodes")
            sides = []
            for nodes in np.divmod(own - 3, self.size):
                children = np.repeat(nodes[:, None], layer.shape[1], axis=1)
                here = self.levels[nodes] == level
                children[here] = layer[nodes[here] - self.spans[level].start]
                sides.append(children)
            keys = self._key(*sides)
            yield own, keys
            keys = keys.ravel()
