"""A node as a fault tree over basic events, which is what cut sets and importance are about."""

from collections import defaultdict
from dataclasses import dataclass, replace
from itertools import accumulate

from analytic.diagrams import AtLeast, Event, FaultTree, Gate, Severed, TooLargeError
from simdep.exact.coupling import Coupling
from simdep.exact.refusal import NoExactMethod, require_features
from simdep.exact.splitting import gate_of
from simdep.plan.capabilities import Consumer
from simdep.plan.tables import Kind, Node, Plan
from simdep.plan.walks import shared_spares


@dataclass(frozen=True, slots=True)
class Cause:
    """Basic events of which at most one holds at a time: a unit's failure, or its modes."""

    names: tuple[str, ...]
    nodes: tuple[int, ...] = ()  # for each event, the node that is down while it holds
    shock: int | None = None  # or the one event is this common cause,
    probability: float | None = None  # or that a dependency takes effect


class BasicEvents:
    """The `causes` of a node's being down, and `notes` on what was simplified to list them."""

    def __init__(self, plan: Plan, node: int) -> None:
        require_features(plan, Consumer.CUT_SETS)
        self.plan, self.name = plan, plan.nodes[node].name
        self.causes: list[Cause] = []
        self.notes: list[str] = []
        self._nodes = Coupling(plan).nodes
        self._gates: list[Gate] = []
        self._places: dict[int, int] = {}
        self._shocks: dict[int, int] = {}
        self._dependencies: dict[int, int] = {}
        self._parts: dict[int, list[int]] = defaultdict(list)  # the modes or states of each unit
        for index, row in enumerate(plan.nodes):
            if row.kind in (Kind.MODE, Kind.STATE):
                self._parts[row.members[0]].append(index)
        # For each unit: whether a shock or a dependency strikes it, which one, and in what mode.
        self._striking: dict[int, list[tuple[bool, int, int]]] = defaultdict(list)
        for index, shock in enumerate(plan.common_causes):
            for unit, mode in zip(shock.members, shock.modes, strict=True):
                self._striking[unit].append((True, index, mode))
        for index, dependency in enumerate(plan.dependencies):
            for unit, mode in zip(dependency.fails, dependency.modes, strict=True):
                self._striking[unit].append((False, index, mode))
        order = self._order(node)
        self._watched = set(order)
        for index in order:
            self._add_node(index)
        self._gates.append(AtLeast(1, (self._places[node],)))

    def tree(self, *, exclusive: bool = True) -> FaultTree:
        """Give the tree, with a variable for each cause, or if not `exclusive` for each event."""
        gates, sizes = list(self._gates), [1 + len(cause.names) for cause in self.causes]
        if not exclusive:
            gates, sizes = _one_variable_each(gates, sizes), [2] * (sum(sizes) - len(sizes))
        try:
            return FaultTree(gates, sizes=sizes)
        except TooLargeError as error:
            raise NoExactMethod(f'"{self.name}" is too large: {error}.') from error

    def _order(self, top: int) -> list[int]:
        """List the nodes that the top rests on, each after its members and its triggers."""
        done: dict[int, None] = {}
        opened, stack = set(), [(top, False)]
        while stack:
            index, is_ready = stack.pop()
            if is_ready:
                done[index] = None
            elif index in opened and index not in done:
                raise NoExactMethod(
                    f'"{self._nodes[index].name}" depends on itself through a dependency, so it has'
                    " no fault tree."
                )
            elif index not in opened:
                opened.add(index)
                struck = self._striking.get(index, ())
                triggers = [
                    self.plan.dependencies[i].trigger for shock, i, _ in struck if not shock
                ]
                inputs = (*self._nodes[index].members, *triggers)
                stack += [(index, True), *((member, False) for member in reversed(inputs))]
        return list(done)

    def _add(self, gate: Gate) -> int:
        self._gates.append(gate)
        return len(self._gates) - 1

    def _add_cause(self, cause: Cause) -> int:
        self.causes.append(cause)
        return len(self.causes) - 1

    def _note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def _add_node(self, index: int) -> None:
        node = self._nodes[index]
        if node.kind is Kind.UNIT:
            self._add_unit(index)
        elif node.kind not in (Kind.MODE, Kind.STATE):
            self._places[index] = self._add(gate_of(self.plan, self._static(node), self._places))

    def _static(self, node: Node) -> Node:
        """Give the plain gate that stands for a block with a memory."""
        if node.kind is Kind.ORDER:
            self._note("A fails_in_order gate counts as fails_if_all: the order is left out.")
            return replace(node, kind=Kind.GATE, need=1)
        if node.kind is Kind.STANDBY:
            self._check_spares(node)
            self._note(
                "A standby block counts as a vote on its members: takeover outages, and a hidden"
                " failure that holds up a takeover, are left out."
            )
            return replace(node, kind=Kind.GATE)
        return replace(node, kind=Kind.GATE, need=1) if node.kind is Kind.LOST else node

    def _check_spares(self, node: Node) -> None:
        shared = shared_spares(self.plan)
        for member in node.members:
            if member in shared:
                raise NoExactMethod(
                    f'"{self._nodes[member].name}" is a spare of several standby blocks, so whether'
                    f' "{node.name}" is down depends on the order of failures. Use "simdep run".'
                )

    def _add_unit(self, index: int) -> None:
        unit, imposed = self.plan.units[index], self._imposed(index)
        parts = sorted(self._parts[index], key=lambda part: self._nodes[part].detail)
        if not self._watched.intersection(parts):
            parts, down = [index], [index]
        elif unit.machine is None:
            down = parts
        else:
            down = [part for part in parts if not unit.machine.up[self._nodes[part].detail]]
            parts = [part for part in parts if part in down or part in self._watched]
        names = tuple(self._nodes[part].name for part in parts)
        variable = self._add_cause(Cause(names, tuple(parts)))
        for state, part in enumerate(parts, 1):
            place = self._add(Event(variable, (state,)))
            struck = [
                at for at, mode in imposed if part == index or mode == self._nodes[part].detail
            ]
            self._places[part] = self._add(AtLeast(1, (place, *struck))) if struck else place
        if down and down != [index]:
            self._places[index] = self._add(AtLeast(1, tuple(self._places[p] for p in down)))
        elif not down:
            self._places[index] = self._add(Severed((None,), (), 0, 0))  # never down

    def _imposed(self, unit: int) -> list[tuple[int, int]]:
        """List the places of the events that strike a unit, each with the mode that it imposes."""
        return [
            (self._shock(index) if is_shock else self._dependency(index), mode)
            for is_shock, index, mode in self._striking.get(unit, ())
        ]

    def _shock(self, index: int) -> int:
        if index not in self._shocks:
            self._note(
                "A common cause is an event of its own, as probable as its first member would be"
                " down if nothing else could fail it. A unit's event is its own failure alone."
            )
            cause = Cause((self.plan.common_causes[index].name,), shock=index)
            self._shocks[index] = self._add(Event(self._add_cause(cause)))
        return self._shocks[index]

    def _dependency(self, index: int) -> int:
        if index not in self._dependencies:
            self._note("The units of a dependency count as down while its trigger is down.")
            dependency = self.plan.dependencies[index]
            place = self._places[dependency.trigger]
            if dependency.probability < 1:
                name = f"dependency {index + 1} on {self._nodes[dependency.trigger].name}"
                draw = Event(self._add_cause(Cause((name,), probability=dependency.probability)))
                place = self._add(AtLeast(2, (place, self._add(draw))))
            self._dependencies[index] = place
        return self._dependencies[index]


def _one_variable_each(gates: list[Gate], sizes: list[int]) -> list[Gate]:
    firsts = list(accumulate((size - 1 for size in sizes), initial=-1))
    return [
        Event(firsts[gate.variable] + gate.states[0]) if isinstance(gate, Event) else gate
        for gate in gates
    ]
