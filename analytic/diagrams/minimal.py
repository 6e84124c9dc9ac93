"""Minimal cut and path sets: counted without listing them, and listed most probable first."""

import heapq
import math
from collections.abc import Callable, Iterator
from itertools import count as serial_numbers
from typing import TypeAlias

from analytic.diagrams.diagram import Diagram
from analytic.diagrams.families import EMPTY_SET, NO_SETS, Family
from analytic.diagrams.tree import FaultTree

Item = tuple[int, int]
"""A variable and its state."""

_Chain: TypeAlias = "tuple[int, _Chain] | None"


class MinimalSets:
    """The minimal sets of events that cause the top event, when no other event occurs.

    With `paths`, they are the minimal sets of events whose absence prevents it.
    """

    def __init__(self, tree: FaultTree, *, paths: bool = False) -> None:
        if paths and not (tree.is_coherent and all(size == 2 for size in tree.sizes)):
            raise ValueError("path sets need a coherent tree, and variables of two states")
        # A node is a single event, or offers the sets of `low` and those of `part` with `high`.
        self._events: list[Item] = [
            (variable, state)
            for variable, size in enumerate(tree.sizes)
            for state in range(1, size)
        ]
        self._choices: dict[int, tuple[int, int, int]] = {}
        nodes = {event: number for number, event in enumerate(self._events, 2)}
        families: dict[Diagram, Family] = {}
        for slot, module in enumerate(tree.modules, len(tree.sizes)):
            if (diagram := module.diagram) not in families:
                families[diagram] = Family(diagram, coherent=tree.is_coherent, dual=paths)
            family, own = families[diagram], {NO_SETS: NO_SETS, EMPTY_SET: EMPTY_SET}
            for node in family.nodes():
                level, state = family.meanings[family.items[node]]
                low, high = own[family.lows[node]], own[family.highs[node]]
                own[node] = self._choice(low, nodes[module.inputs[level], state], high)
            self._root = nodes[slot, 1] = own[family.root]

    def _choice(self, low: int, part: int, high: int) -> int:
        if NO_SETS in (part, high):  # a module may need states that exclude each other
            return low
        node = 2 + len(self._events) + len(self._choices)
        self._choices[node] = low, part, high
        return node

    @property
    def count(self) -> int:
        counts = [0, 1] + [1] * len(self._events)
        for low, part, high in self._choices.values():
            counts.append(counts[low] + counts[part] * counts[high])
        return counts[self._root]

    def singles(self) -> list[Item]:
        """List the events that are a set by themselves."""
        found, stack = [], [self._root]
        while stack:
            node = stack.pop()
            if node in self._choices:
                low, part, high = self._choices[node]
                stack += [low, part] if high == EMPTY_SET else [low]
            elif node > EMPTY_SET:
                found.append(self._events[node - 2])
        return sorted(found)

    def ranked(self, chance: Callable[[Item], float] | None = None) -> Iterator[tuple[Item, ...]]:
        """Yield the sets by falling product of their events' chances; with none, smallest first."""
        # The small term puts the shorter set first among those of equal probability.
        costs = [math.inf, 0.0] + [
            1.0 if chance is None else _surprise(chance(event)) + 1e-12 for event in self._events
        ]
        for low, part, high in self._choices.values():
            costs.append(min(costs[low], costs[part] + costs[high]))
        serial = serial_numbers()
        # Each entry is a start that the sets so far have passed over: its best total cost, the
        # nodes still to be expanded, and the events taken.
        heap: list[tuple[float, int, _Chain, _Chain]] = []
        if self._root != NO_SETS:
            heap.append((costs[self._root], next(serial), (self._root, None), None))
        while heap:
            cost, _, pending, taken = heapq.heappop(heap)
            while pending:
                node, pending = pending
                if node in self._choices:
                    low, part, high = self._choices[node]
                    pending, other = (part, (high, pending)), (low, pending)
                    loss = costs[low] - (costs[part] + costs[high])
                    if loss < 0:
                        pending, other = other, pending
                    if low != NO_SETS:
                        heapq.heappush(heap, (cost + abs(loss), next(serial), other, taken))
                elif node != EMPTY_SET:
                    taken = (node, taken)
            yield tuple(sorted(self._events[node - 2] for node in _unchain(taken)))


def _surprise(chance: float) -> float:
    return -math.log(min(chance, 1.0)) if chance > 0 else 1e4


def _unchain(chain: _Chain) -> Iterator[int]:
    while chain:
        node, chain = chain
        yield node
