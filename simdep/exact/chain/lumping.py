"""Treat as one the states that differ only in which twin is which.

Twins are alike in all but their listed order, which the rules use to break ties. Wherever they do,
they call `Lumping.check`. If the order could have changed what happens, the chain is built again
with those twins apart, so lumping never changes an answer.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Hashable, Iterator, Mapping
from dataclasses import dataclass, field, fields
from typing import Any, cast

from simdep.exact.chain.scope import Scope
from simdep.exact.chain.state import JobKey, State, side_of
from simdep.exact.chain.symmetry import Make, Twins, find_twins

Marks = dict[int, Hashable]
"""For some nodes, all that tells each from its twins."""

# What `Lumping.key` knows how to compare among twins. `down` follows from the rest.
_UNDERSTOOD = "conditions down posts queues hands off_shift shelves seniority late shocks progress"
_UNDERSTOOD += " calls stops"


class OrderMatters(Exception):
    """The listed order of some twins decides something, so they cannot be lumped."""

    def __init__(self, make: Make) -> None:
        self.make = make


@dataclass(eq=False)
class _Layout:
    """One copy, or the whole scope: its nodes that have a state, and the twins within it."""

    units: list[int] = field(default_factory=list)
    nodes: list[int] = field(default_factory=list)  # those units, and blocks
    pools: list[list[int]] = field(default_factory=list)  # twins that are single units
    families: list[list["_Layout"]] = field(default_factory=list)  # other twins

    def signature(self, marks: Mapping[int, Hashable]) -> Hashable:
        parts: list[Hashable] = [*map(marks.get, self.nodes)]
        for pool in self.pools:
            parts.append(frozenset(Counter(map(marks.get, pool)).items()))
        for family in self.families:
            parts.append(frozenset(Counter([copy.signature(marks) for copy in family]).items()))
        return tuple(parts)


class Lumping:
    def __init__(self, scope: Scope, barred: Collection[Make]) -> None:
        self.scope = scope
        self.pools: list[list[int]] = []
        self.copied = set[int]()  # the nodes within twins that are more than single units
        self._whole = _Layout()
        self._paths: dict[int, list[tuple[Twins, int]]] = defaultdict(list)
        self._twins = find_twins(scope, barred)
        self._other_fields = [f.name for f in fields(State) if f.name not in _UNDERSTOOD.split()]
        self._arrange(self._twins)
        # What a line shows of a unit. A copied one shows its own place in the line instead.
        self._badge = {unit: -1 if unit in self.copied else unit for unit in scope.units}
        self._badge |= {unit: pool[0] for pool in self._whole.pools for unit in pool}
        self._badge |= {key: key for key in range(len(scope.plan.nodes), scope.last_key)}

    def _arrange(self, found: list[Twins]) -> None:
        scope = self.scope
        owner = dict.fromkeys(sorted(scope.nodes), self._whole)
        for twins in found:
            outer, family = owner[twins.copies[0][0]], [_Layout() for _ in twins.copies]
            if twins.single:
                self.pools.append([copy[0] for copy in twins.copies])
                outer.pools.append(self.pools[-1])
            else:
                outer.families.append(family)
                self.copied.update(*twins.copies)
            for number, copy in enumerate(twins.copies):
                for node in copy:
                    owner[node] = family[number]
                    self._paths[node].append((twins, number))
        for node, layout in owner.items():
            is_unit = node < len(scope.plan.units)
            if is_unit:
                layout.units.append(node)
            if is_unit or scope.blocks_of[node] or node in scope.orders:
                layout.nodes.append(node)

    def _lines(self, state: State) -> list[tuple[int, ...]]:
        """List the units in each line."""
        lines = self._lines_of_jobs(state)
        return [tuple(map(int, line)) for line in lines] if self.scope.sides else cast(Any, lines)

    def _lines_of_jobs(self, state: State) -> list[tuple[JobKey, ...]]:
        lines = [state.queues[crew] for crew in self.scope.ordered]
        for stock in self.scope.refilled:
            lines.append(state.shelves[stock].waiting)
        return lines

    def _marks(self, state: State, lines: list[tuple[int, ...]]) -> Mapping[int, Hashable]:
        if not (state.posts or state.late or self.copied):
            return state.conditions
        marks: Marks = {**state.conditions, **state.late}
        for member, post in state.posts.items():
            seat = self.scope.blocks_of[member].index(post.block)
            marks[member] = marks.get(member), seat, post[1:]
        for line in lines if self.copied else ():
            for place, unit in enumerate(line):
                if unit in self.copied:
                    marks[unit] = marks[unit], place
        return marks

    def key(self, state: State) -> Hashable:
        """Return something that is equal for two states only if they have the same future."""
        lines = self._lines(state)
        marks = self._marks(state, lines)
        parts = [self._whole.signature(marks)]
        for line in lines:
            parts.append(tuple(map(self._badge.get, line)))
            if self._whole.pools:
                parts.append(tuple(map(marks.get, line)))
        if self.scope.sides:  # which job stands in each place, and which are of one unit
            keys = [key for line in self._lines_of_jobs(state) for key in line]
            owners = [*map(int, keys)]
            parts.append(tuple([(side_of(key), owners.index(int(key))) for key in keys]))
        parts += state.progress, *state.calls.values(), *state.stops.values()
        for crew in self.scope.most_urgent:
            queue = state.queues[crew]
            parts.append(tuple([queue.index(unit) for unit in state.hands[crew] if unit in queue]))
        for shelf in state.shelves.values():
            parts.append(shelf._replace(waiting=()) if shelf.waiting else shelf)
        for name in self._other_fields:
            held = getattr(state, name)
            if held and self._twins:  # it may tell them apart
                raise OrderMatters(self._twins[0].make)
            parts.append(frozenset(held.items()) if isinstance(held, dict) else held)
        return (*parts, state.off_shift, *state.seniority.values(), *state.shocks.values())

    def arranged(self, state: State, rank: Callable[[Hashable], int]) -> list[int]:
        """List the nodes in an order in which those of two states with one key correspond.

        `rank` puts marks in some order that never changes.
        """
        lines = self._lines(state)
        marks = self._marks(state, lines)
        places = {unit: place for line in lines for place, unit in enumerate(line)}
        nodes, stack = [], [self._whole]
        while stack:
            layout = stack.pop()
            nodes += layout.nodes
            for pool in layout.pools:
                nodes += sorted(pool, key=lambda u: (rank(marks.get(u)), places.get(u, -1)))
            for family in layout.families:
                stack += sorted(family, key=lambda copy: rank(copy.signature(marks)))
        return nodes

    def delegates(self, state: State, active: Callable[[int], object]) -> Iterator[tuple[int, int]]:
        """Pick one from each set of interchangeable `active` units, with the size of the set."""
        marks = self._marks(state, self._lines(state))
        stack = [(self._whole, 1)]
        while stack:
            layout, times = stack.pop()
            yield from ((unit, times) for unit in layout.units)
            for pool in layout.pools:
                marked = list(map(marks.get, pool))
                for mark, count in Counter(marked).items():
                    unit = pool[marked.index(mark)]
                    if count == 1 or not self.scope.is_in_line(unit, state.conditions[unit]):
                        yield unit, times * count
                    elif active(unit):
                        yield from ((other, times) for other in pool if marks[other] == mark)
            for family in layout.families:
                alike = defaultdict(list)
                for copy in family:
                    alike[copy.signature(marks)].append(copy)
                stack += ((copies[0], times * len(copies)) for copies in alike.values())

    def likeness(self, state: State, node: int) -> Hashable:
        """Describe a node, apart from its place in any line."""
        return state.conditions.get(node), state.posts.get(node)

    def mark(self, state: State, node: int) -> Hashable:
        in_line = node in state.conditions and self.scope.is_in_line(node, state.conditions[node])
        return node if in_line else self.likeness(state, node)

    def check(self, marks: Marks) -> None:
        """Make sure that taking these nodes in listed order favours no twin over another."""
        taken: dict[Twins, list[tuple[int, Hashable]]] = defaultdict(list)
        for node, mark in marks.items():
            for twins, copy in self._paths.get(node, ()):
                taken[twins].append((copy, mark))
        for twins, entries in taken.items():
            differing = {mark if twins.single else copy for copy, mark in entries}
            if len(differing) > 1 or (not twins.adjacent and len(entries) < len(marks)):
                raise OrderMatters(twins.make)
