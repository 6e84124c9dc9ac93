"""Find the units, and the copies of blocks, that can change places without changing the model."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from heapq import heappop, heappush

from simdep.exact.chain.scope import Scope
from simdep.plan.capabilities import Consumer, unhandled
from simdep.plan.features import nodes_touched
from simdep.plan.indices import nameless, renumbered
from simdep.plan.tables import DETAILS, Failure, Kind, Standby, Unit
from simdep.plan.walks import speeds_by_phase

_VIEWS = (Kind.MODE, Kind.STATE, Kind.LOST)
Make = tuple[Unit, ...]
"""The units of one copy, without names. Twins of one make are lumped, or not, together."""


@dataclass(frozen=True, eq=False)
class Twins:
    """Interchangeable copies. Each lists the nodes that are its alone, in corresponding order."""

    copies: list[list[int]]
    make: Make
    single: bool  # each copy is one unit
    adjacent: bool  # nothing else is listed among them, anywhere


def find_twins(scope: Scope, barred: Collection[Make]) -> list[Twins]:
    """List the sets of twins, the largest copies first."""
    graph = _Graph(scope)
    sets = [(graph.make(copies[0]), copies) for copies in graph.alike()]
    barred = {*barred, *(make for make, copies in sets if not graph.settle_together(copies))}
    scattered = {make for make, copies in sets if not graph.are_adjacent(copies)}
    found = [
        Twins(copies, make, graph.is_single(copies[0]), make not in scattered)
        for make, copies in sets
        if make and make not in barred
    ]
    return sorted(found, key=lambda twins: (-len(twins.copies[0]), twins.copies[0]))


def _is_run(places: Sequence[int]) -> bool:
    return not places or max(places) - min(places) < len(places)


class _Graph:
    def __init__(self, scope: Scope) -> None:
        self.scope, self.plan, self.nodes = scope, scope.plan, scope.plan.nodes
        self.parents = {
            node: {*scope.wakers.get(node, ()), *scope.nodes.intersection(scope.parents[node])}
            for node in scope.nodes
        }
        self.drives = {p: set(self.nodes[p].drives) for ps in self.parents.values() for p in ps}
        self.loads = {load.node: load for load in scope.loads}
        unknown = nodes_touched(self.plan, *unhandled(self.plan, Consumer.LUMPING))
        self.unique = scope.singled_out | unknown
        # What each shock, dependency and failed start breaks; the last with the member called on.
        self.victims: list[tuple[int | None, Sequence[Failure]]] = [
            *((None, failures) for failures in scope.shocks.values()),
            *((None, failures) for _, failures in scope.dependencies),
            *(
                (None, [Failure(unit, 0) for unit in shutdown.restores])
                for shutdown in scope.organisation.shutdowns.values()
            ),
        ]
        self.strikes: dict[int, list[Sequence[Failure]]] = defaultdict(list)
        for standby in (self.plan.standbys[block] for block in scope.standbys):
            members = self.nodes[standby.node].members
            for member, failures in zip(members, standby.strikes, strict=False):
                self.victims.append((member, failures))
                self.strikes[member].append(failures)
        self.listings: dict[int, list[tuple[int, int, int]]] = defaultdict(list)
        for number, (_, listed) in enumerate(self.victims):
            for place, (unit, mode) in enumerate(listed):
                self.listings[unit].append((number, place, mode))
        self.rank = {unit: rank for rank, unit in enumerate(scope.units)}

    def alike(self) -> list[list[list[int]]]:
        siblings: dict[Hashable, list[int]] = defaultdict(list)
        for node in sorted(self.scope.nodes):
            if self.nodes[node].kind not in _VIEWS:
                siblings[self.position(node)].append(node)
        shapes: dict[Hashable, list[list[int]]] = defaultdict(list)
        for position, heads in siblings.items():
            if position is not None and len(heads) > 1:
                for copy in filter(self.can_be_lumped, map(self.owned, heads)):
                    shapes[position, self.shape(copy)].append(copy)
        return [copies for copies in shapes.values() if len(copies) > 1]

    def faces(self, head: int) -> set[int]:
        """Return a node with its modes, its states or its `lost`."""
        views = (p for p in self.parents[head] if self.nodes[p].kind in _VIEWS)
        return {head, *self.scope.nodes.intersection(views)}

    def position(self, head: int) -> Hashable:
        """Describe where a node stands, or return None if a block above tells its members apart."""
        faces, edges = self.faces(head), set()
        for face in faces:
            node = self.nodes[face]
            detail = node.detail if node.kind in (Kind.MODE, Kind.STATE) else 0
            for parent in self.parents[face] - faces:
                if not self.is_impartial(parent):
                    return None
                edges.add((face != head, detail, parent, face in self.drives[parent]))
        return frozenset(edges)

    def is_impartial(self, block: int) -> bool:
        node = self.nodes[block]
        if node.kind is Kind.STANDBY:
            standby = self.plan.standbys[node.detail]
            return not standby.failback and standby.rotate is None
        return node.kind is Kind.GATE

    def owned(self, head: int) -> list[int]:
        """List a node's faces, and the nodes that can be reached only through it."""
        own, heap = self.faces(head), [-head]
        while heap:
            for member in self.nodes[-heappop(heap)].members:
                if member not in own and self.parents[member] <= own:
                    own.add(member)
                    heappush(heap, -member)
        return sorted(own)

    def can_be_lumped(self, copy: list[int]) -> bool:
        standbys = [self.plan.standbys[block] for block in self.standbys(copy)]
        return self.unique.isdisjoint(copy) and all(
            standby.rotate is None and set(self.scope.beneath(standby.node)) <= set(copy)
            for standby in standbys
        )

    def standbys(self, nodes: Iterable[int]) -> list[int]:
        return sorted(self.nodes[n].detail for n in nodes if self.nodes[n].kind is Kind.STANDBY)

    def make(self, copy: list[int]) -> Make:
        units = self.plan.units
        return tuple(nameless(units[n]) for n in copy if n < len(units))

    def shape(self, copy: list[int]) -> Hashable:
        local = {node: ~place for place, node in enumerate(copy)}
        listed = sorted((*entry, local[n]) for n in copy for entry in self.listings.get(n, ()))
        return (
            self.make(copy),
            tuple(self.describe(node, local) for node in copy),
            tuple(local[self.plan.standbys[block].node] for block in self.standbys(copy)),
            tuple((n, mode, u) for n, _, mode, u in listed if self.victims[n][0] not in local),
            tuple(
                (local[node], *((local.get(unit, unit), mode) for unit, mode in failures))
                for node in copy
                for failures in self.strikes.get(node, ())
            ),
        )

    def describe(self, index: int, local: dict[int, int]) -> Hashable:
        """Describe a node in terms that are the same in every copy."""

        def within(table: str, row: int) -> int:
            return local.get(row, row) if table == "nodes" else row

        node, rules = self.nodes[index], list[Hashable]()
        if table := DETAILS[node.kind]:
            row = getattr(self.plan, table)[node.detail]
            if isinstance(row, Standby):  # who starts in service is part of the state
                row = replace(row, node=index, lost=index, starts=(), units=(), strikes=())
                rules.append(node.detail in self.scope.timed_outages)
            rules.append(renumbered(row, within))
            node = replace(node, detail=0)
        rules.append(speeds_by_phase(self.plan).get(index))
        if index in self.loads:
            rules.append(renumbered(replace(self.loads[index], units=()), within))
        return renumbered(nameless(node), within), *rules

    def is_single(self, copy: list[int]) -> bool:
        views = copy[1:]
        return all(self.nodes[v].kind in _VIEWS and not self.scope.blocks_of[v] for v in views)

    def settle_together(self, copies: list[list[int]]) -> bool:
        """Say whether no other standby block is listed among those of the copies."""
        blocks = self.standbys(node for copy in copies for node in copy)
        return _is_run([self.scope.standbys.index(block) for block in blocks])

    def are_adjacent(self, copies: list[list[int]]) -> bool:
        inside = {node for copy in copies for node in copy}
        ranks = [[self.rank[node] for node in copy if node in self.rank] for copy in copies]
        outside = {parent for node in inside for parent in self.parents[node]} - inside
        struck = ([failure.unit for failure in failures] for _, failures in self.victims)
        lists = [self.scope.units, *struck, *(self.nodes[p].members for p in outside)]
        return all(map(_is_run, ranks)) and all(
            _is_run([place for place, node in enumerate(nodes) if node in inside])
            for nodes in lists
        )
