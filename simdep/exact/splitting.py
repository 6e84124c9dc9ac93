"""Splitting what a node depends on into independent parts, joined by a fault tree."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from analytic.diagrams import AtLeast, Event, FaultTree, Gate, Not, Severed, TooLargeError
from simdep.exact.coupling import Coupling, Groups
from simdep.exact.extraction import Extractor, likeness, likeness_of_unit
from simdep.exact.parts import Part
from simdep.exact.refusal import NoExactMethod, require_features
from simdep.plan.capabilities import Consumer
from simdep.plan.tables import Kind, Network, Node, Plan
from simdep.plan.walks import beneath

if TYPE_CHECKING:
    from simdep.exact.numerical.solver import Resolution

_OF_ONE_UNIT = (Kind.UNIT, Kind.MODE, Kind.STATE)
_MIXED = -1


@dataclass(frozen=True, slots=True)
class Split:
    """A fault tree with one variable for each part. Parts that are alike are the same object."""

    tree: FaultTree
    parts: tuple[Part, ...]
    is_one_part: bool  # the node is its only part, with nothing above


class Splitter:
    """Splits the nodes of one plan, and shares the parts among them."""

    def __init__(
        self, plan: Plan, *, limit: int | None = None, resolution: "Resolution | None" = None
    ) -> None:
        """`limit` is on the states of a part's chain, if not the usual one.

        With a `resolution`, a part that has no exact method is solved on a grid.
        """
        self.plan, self._limit, self.resolution = plan, limit, resolution
        self.coupling = Coupling(plan)
        self._extractor = Extractor(plan)
        self._parts: dict[Hashable, Part] = {}
        self._variants: dict[Plan, Splitter] = {}
        self._splits: dict[Hashable, Split | TooLargeError] = {}

    def of(self, plan: Plan) -> "Splitter":
        """Give a like splitter for a variant of the plan."""
        if plan not in self._variants:
            self._variants[plan] = Splitter(plan, limit=self._limit, resolution=self.resolution)
        return self._variants[plan]

    def split(self, top: int, whole: Sequence[int] = ()) -> Split:
        """Split a node as finely as possible, but never within one of the `whole` nodes."""
        require_features(self.plan, Consumer.PARTS)
        if (key := (top, *whole)) not in self._splits:
            try:
                self._splits[key] = _TreeBuilder(self, _Layout(self.coupling, top, whole)).build()
            except TooLargeError as error:
                self._splits[key] = error  # finding that out once is enough
        if isinstance(found := self._splits[key], TooLargeError):
            raise found
        return found

    def unit(self, unit: int, *, by_state: bool = False) -> Part:
        """Give the part in which one unit is watched."""
        return self.part(self.coupling.groups, unit, unit, by_state=by_state)

    def part(
        self, groups: Groups, unit: int, watched: int | Node, *, by_state: bool = False
    ) -> Part:
        """Give the part for a unit's group, with a node of it watched."""
        require_features(self.plan, Consumer.PARTS)
        units, row = groups.members(unit), self.plan.units[unit]
        if watched == unit and len(units) == 1 and self.coupling.groups.reason(unit) is None:
            # A lone unit is told by its own row, which is far quicker than cutting it out.
            key = likeness_of_unit(row), by_state
            if key not in self._parts:
                plan, node = self._extractor.extract(units, unit)
                self._parts[key] = Part(plan, node, None, by_state, resolution=self.resolution)
            return self._parts[key]
        plan, node = self._extractor.extract(units, watched)
        part = Part(plan, node, groups.reason(unit), limit=self._limit, resolution=self.resolution)
        return self._parts.setdefault((likeness(plan), node), part)


class _Layout:
    """Grows the groups until the rest of the structure sees each through one node or gate."""

    def __init__(self, coupling: Coupling, top: int, whole: Sequence[int]) -> None:
        self.nodes, self.top = coupling.nodes, top
        self.order = beneath(self.nodes, top)
        self.groups = coupling.groups.copy()
        for index in self.order:
            node = self.nodes[index]
            if node.kind is Kind.ORDER:
                self.groups.tie([index], f'the order of failures in "{node.name}"')
            elif node.kind is not Kind.UNIT and not node.members:
                raise NoExactMethod(f'"{node.name}" has no members to split it into')
        for index in whole:
            if self.nodes[index].kind is not Kind.UNIT:
                self.groups.tie([index], f'repair within "{self.nodes[index].name}"')
        self.owners = self._find_owners()
        while tangled := self._tangled():
            self._untangle(tangled)
            self.owners = self._find_owners()

    def _find_owners(self) -> dict[int, int]:
        """Give for each node the leader of the one group beneath it, or _MIXED."""
        owners: dict[int, int] = {}
        for index in self.order:
            node = self.nodes[index]
            found = {owners[member] for member in node.members} or {self.groups.leader(index)}
            owner = found.pop() if len(found) == 1 else _MIXED
            # The gates over the modes of a lone unit belong to the tree.
            is_open = node.kind not in _OF_ONE_UNIT and self.groups.reason(owner) is None
            owners[index] = _MIXED if is_open else owner
        return owners

    def views(self) -> dict[int, dict[int, list[int]]]:
        """Give for each group the nodes that mixed parents see of it, by parent."""
        views: dict[int, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
        for index in self.order:
            if self.owners[index] == _MIXED:
                for member in self.nodes[index].members:
                    if self.owners[member] != _MIXED:
                        views[self.owners[member]][index].append(member)
        return views

    def _tangled(self) -> list[set[int]]:
        tangled = []
        for leader, by_parent in self.views().items():
            seen = {member for members in by_parent.values() for member in members}
            can_gather = len(by_parent) == 1 and _is_and_or(self.nodes[min(by_parent)])
            if len(seen) > 1 and not can_gather and self.groups.reason(leader) is not None:
                tangled.append(seen)
        return tangled

    def _untangle(self, tangled: list[set[int]]) -> None:
        parents: dict[int, list[int]] = defaultdict(list)
        dominators: dict[int, int] = {}
        for index in reversed(self.order):
            if index != self.top:
                dominators[index] = _meeting(parents[index], dominators)
            for member in self.nodes[index].members:
                parents[member].append(index)
        for seen in tangled:
            meeting = _meeting(seen, dominators)
            above, stack = set(seen), list(seen)
            while stack:
                fresh = set(parents[stack.pop()]) - above - {meeting}
                above |= fresh
                stack += fresh
            self.groups.tie(above if _is_and_or(self.nodes[meeting]) else [meeting], "")


def _meeting(nodes: Iterable[int], dominators: dict[int, int]) -> int:
    """Find the lowest node through which every path from the top to the given nodes passes."""
    first, *others = nodes
    for other in others:
        while first != other:
            first, other = dominators[min(first, other)], max(first, other)
    return first


def _is_and_or(node: Node) -> bool:
    return node.kind is Kind.GATE and node.need in (1, len(node.members))


class _TreeBuilder:
    def __init__(self, splitter: Splitter, layout: _Layout) -> None:
        self._splitter, self._layout, self._plan = splitter, layout, splitter.plan
        self._gates: list[Gate] = []
        self._places: dict[int, int] = {}  # of the nodes, among the gates
        self._parts: list[Part] = []

    def build(self) -> Split:
        layout = self._layout
        views = layout.views() or {layout.owners[layout.top]: {layout.top: [layout.top]}}
        for leader, by_parent in views.items():
            seen = sorted({member for members in by_parent.values() for member in members})
            if layout.groups.reason(leader) is None and seen != [leader]:
                self._add_states(leader, seen)
            else:
                self._add_part(leader, seen, layout.nodes[min(by_parent)])
        for index in layout.order:
            if layout.owners[index] == _MIXED:
                self._add(gate_of(self._plan, layout.nodes[index], self._places), [index])
        tree = FaultTree(self._gates, sizes=[part.size for part in self._parts])
        is_plain = tree.is_coherent and tree.is_series_parallel
        return Split(tree, tuple(self._parts), len(self._parts) == 1 and is_plain)

    def _add(self, gate: Gate, nodes: Iterable[int]) -> None:
        self._places.update(dict.fromkeys(nodes, len(self._gates)))
        self._gates.append(gate)

    def _add_states(self, unit: int, seen: list[int]) -> None:
        part = self._splitter.unit(unit, by_state=True)
        machine = self._plan.units[unit].machine
        down = tuple(s for s in range(1, part.size) if machine is None or not machine.up[s - 1])
        if unit in seen and not down:
            raise NoExactMethod(f'"{self._plan.units[unit].name}" has no state in which it is down')
        for index in seen:
            states = down if index == unit else (self._plan.nodes[index].detail + 1,)
            self._add(Event(len(self._parts), states), [index])
        self._parts.append(part)

    def _add_part(self, leader: int, seen: list[int], parent: Node) -> None:
        watched: int | Node = seen[0]
        if len(seen) > 1:
            need = 1 if parent.need == 1 else len(seen)
            watched = replace(parent, members=tuple(seen), need=need, root=False, drives=())
        while isinstance(watched, int) and _only_passes_on(self._plan.nodes[watched]):
            watched = self._plan.nodes[watched].members[0]
        self._add(Event(len(self._parts)), seen)
        self._parts.append(self._splitter.part(self._layout.groups, leader, watched))


def _only_passes_on(node: Node) -> bool:
    return node.kind is Kind.GATE and len(node.members) == 1


def gate_of(plan: Plan, node: Node, places: dict[int, int]) -> Gate:
    """State a gate, a negation or a network as a fault-tree gate over its members' `places`."""
    if node.kind is Kind.NOT:
        return Not(places[node.members[0]])
    if node.kind is Kind.NETWORK:
        return severed(plan.networks[node.detail], places.__getitem__)
    # Members that were gathered into one part share a place, which only AND and OR gates allow.
    inputs = tuple(dict.fromkeys(places[member] for member in node.members))
    if _is_and_or(node):
        return AtLeast(len(inputs) if node.need == 1 else 1, inputs)
    return AtLeast(len(inputs) - node.need + 1, inputs)


def severed(network: Network, place_of: Callable[[int], int]) -> Severed:
    def place(node: int | None) -> int | None:
        return None if node is None else place_of(node)

    links = tuple((link.tail, link.head, place(link.node)) for link in network.links)
    junctions = tuple(map(place, network.junctions))
    return Severed(junctions, links, network.source, network.sink, network.directed)
