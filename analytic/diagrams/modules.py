"""Splitting a fault tree into modules: gates that share nothing with the rest of the tree."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import reduce
from operator import or_

from oxidd.bdd import BDDFunction

from analytic.diagrams.building import Space, smallest
from analytic.diagrams.diagram import Diagram
from analytic.diagrams.gates import AtLeast, Event, Gate, truth
from analytic.diagrams.voting import voting_diagram


@dataclass(frozen=True, slots=True)
class Module:
    """A function of independent inputs, which are slots: the variables, then earlier modules."""

    inputs: tuple[int, ...]
    rule: int | Diagram  # a number: true when at least so many inputs are

    @property
    def diagram(self) -> Diagram:
        if isinstance(self.rule, Diagram):
            return self.rule
        return voting_diagram(self.rule, len(self.inputs))


class Splitter:
    """Finds the `modules` of a tree, each after its inputs. The last is the whole tree."""

    def __init__(self, gates: Sequence[Gate], sizes: Sequence[int]) -> None:
        self.modules: list[Module] = []
        self._gates = list(gates)
        self._sizes = list(sizes)  # of each slot
        self._slots: dict[int, int] = {}  # of the gates that are modules
        self._weights: dict[int, float] = {}
        top = len(gates) - 1
        order, separate = _separate_gates(gates)
        separate &= _ordinary_gates(gates, order)
        self._parents = Counter(index for gate in order for index in gates[gate].inputs)
        for index in order:
            self._visit(index, index in separate or index == top)
        if not self.modules:
            self._add(Module((self._slots[top],), 1))

    def _add(self, module: Module) -> int:
        self.modules.append(module)
        self._sizes.append(2)
        return len(self._sizes) - 1

    def _visit(self, index: int, is_module: bool) -> None:
        gate = self._gates[index]
        own = [i for i in gate.inputs if i in self._slots and self._parents[i] == 1]
        if isinstance(gate, AtLeast) and len(own) == len(gate.inputs):
            self._slots[index] = self._add(Module(tuple(self._slots[i] for i in own), gate.count))
            return
        if isinstance(gate, AtLeast) and len(own) > 1 and gate.count in (1, len(gate.inputs)):
            self._gates[index] = gate = self._gather(gate, own)
        self._weights[index] = sum(self._weights.get(i, 1.0) for i in gate.inputs) or 1.0
        if is_module:
            is_plain = isinstance(gate, Event) and self._sizes[gate.variable] == 2
            self._slots[index] = gate.variable if is_plain else self._add(self._compile(index))  # type: ignore[union-attr]
            del self._weights[index]

    def _gather(self, gate: AtLeast, own: list[int]) -> AtLeast:
        """Make one module of the inputs that only this AND or OR gate has."""
        gathered = AtLeast(1 if gate.count == 1 else len(own), tuple(own))
        self._gates.append(gathered)
        index = len(self._gates) - 1
        self._slots[index] = self._add(Module(tuple(self._slots[i] for i in own), gathered.count))
        taken = set(own)
        inputs = (index, *(i for i in gate.inputs if i not in taken))
        return AtLeast(1 if gate.count == 1 else len(inputs), inputs)

    def _compile(self, top: int) -> Module:
        def weight(index: int) -> float:
            return self._weights.get(index, 1.0)

        # No order of the variables suits every tree: as listed, small gates first, large first.
        keys: list[Callable[[int], float]] = [lambda i: -weight(i), lambda _: 0.0, weight]
        walks = [self._walk(top, key) for key in keys]
        orders = list(dict.fromkeys(self._inputs_along(walk) for walk in walks))
        order, diagram = smallest(
            orders, self._sizes, lambda space, order: self._formula(walks[0], space, order)
        )
        return Module(tuple(order), diagram)

    def _walk(self, top: int, key: Callable[[int], float]) -> list[int]:
        """List a module's gates depth first, each after its inputs, stopping at inner modules."""
        done: dict[int, None] = {}
        stack = [(top, False)]
        while stack:
            index, opened = stack.pop()
            if opened or index in self._slots:
                done[index] = None
            elif index not in done:
                gate = self._gates[index]
                inputs = sorted(gate.inputs, key=key) if isinstance(gate, AtLeast) else gate.inputs
                stack += [(index, True), *((i, False) for i in reversed(inputs))]
        return list(done)

    def _inputs_along(self, walk: list[int]) -> tuple[int, ...]:
        slots = []
        for index in walk:
            if index in self._slots:
                slots.append(self._slots[index])
            elif isinstance(gate := self._gates[index], Event):
                slots.append(gate.variable)
        return tuple(dict.fromkeys(slots))

    def _formula(self, walk: list[int], space: Space, order: Sequence[int]) -> BDDFunction:
        levels = {slot: level for level, slot in enumerate(order)}
        values: dict[int, BDDFunction] = {}
        for index in walk:
            gate = self._gates[index]
            if index in self._slots:
                values[index] = space.state(levels[self._slots[index]], 1)
            elif isinstance(gate, Event):
                states = (space.state(levels[gate.variable], state) for state in gate.states)
                values[index] = reduce(or_, states)
            else:
                values[index] = truth(gate, values, space.true)
        return values[walk[-1]]


def _separate_gates(gates: Sequence[Gate]) -> tuple[list[int], set[int]]:
    """List the top's gates, each after its inputs, and find those that share nothing.

    This is Dutuit and Rauzy's test: in a depth-first walk, all that is beneath a module is met
    only between entering and leaving it. Variable v takes part as the node -1 - v.
    """

    def beneath(index: int) -> tuple[int, ...]:
        if index < 0:
            return ()
        gate = gates[index]
        return (-1 - gate.variable,) if isinstance(gate, Event) else gate.inputs

    entered: dict[int, int] = {}
    left: dict[int, int] = {}
    last: dict[int, int] = {}
    stack, clock = [(len(gates) - 1, False)], 0
    while stack:
        index, leaving = stack.pop()
        last[index] = clock = clock + 1
        if leaving:
            left[index] = clock
        elif index not in entered:
            entered[index] = clock
            stack += [(index, True), *((i, False) for i in reversed(beneath(index)))]
    separate = set()
    for index in left:
        earliest = min((entered[i] for i in beneath(index)), default=entered[index])
        latest = max((last[i] for i in beneath(index)), default=left[index])
        if entered[index] < earliest and latest < left[index]:
            separate.add(index)
        entered[index], last[index] = min(entered[index], earliest), max(last[index], latest)
    return [index for index in left if index >= 0], separate


def _ordinary_gates(gates: Sequence[Gate], order: list[int]) -> set[int]:
    """Find the gates that are false with no event and true with all.

    Only those can stand for an event in a minimal cut or path set.
    """
    values: dict[int, int] = {}  # bit 0: with no event; bit 1: with all
    for index in order:
        gate = gates[index]
        is_vote = isinstance(gate, AtLeast) and all(values[i] == 0b10 for i in gate.inputs)
        values[index] = 0b10 if is_vote or isinstance(gate, Event) else truth(gate, values, -1) & 3
    return {index for index, value in values.items() if value == 0b10}
