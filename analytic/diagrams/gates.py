"""The gates of a fault tree. Each is true for a fault, and names earlier gates by their places."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Protocol, Self, TypeVar


@dataclass(frozen=True, slots=True)
class Event:
    """True while a variable is in one of `states`, none of which is 0."""

    variable: int
    states: tuple[int, ...] = (1,)

    @property
    def inputs(self) -> tuple[int, ...]:
        return ()


@dataclass(frozen=True, slots=True)
class AtLeast:
    """True when at least `count` inputs are: 1 makes an OR gate, and all of them an AND gate."""

    count: int
    inputs: tuple[int, ...]


@dataclass(frozen=True, slots=True)
class Not:
    input: int

    @property
    def inputs(self) -> tuple[int, ...]:
        return (self.input,)


@dataclass(frozen=True, slots=True)
class Severed:
    """True when no path joins two junctions of a network.

    Each link (tail, head, gate) and each junction is out while its gate is true; with None, never.
    """

    junctions: tuple[int | None, ...]
    links: tuple[tuple[int, int, int | None], ...]
    source: int
    sink: int
    directed: bool = False

    def arcs(self) -> list[tuple[int, int, int | None]]:
        """List the one-way links that can be reached, nearest to the source first."""
        leaving: list[list[tuple[int, int | None]]] = [[] for _ in self.junctions]
        for tail, head, gate in self.links:
            leaving[tail].append((head, gate))
            if not self.directed:
                leaving[head].append((tail, gate))
        arcs, reached, seen = [], [self.source], {self.source}
        for tail in reached:
            for head, gate in leaving[tail]:
                arcs.append((tail, head, gate))
                if head not in seen:
                    seen.add(head)
                    reached.append(head)
        return arcs

    @property
    def inputs(self) -> tuple[int, ...]:
        gates = [self.junctions[self.source]]
        for _, head, gate in self.arcs():
            gates += [gate, self.junctions[head]]
        return tuple(gate for gate in dict.fromkeys(gates) if gate is not None)


Gate = Event | AtLeast | Not | Severed


class _Truth(Protocol):
    def __and__(self, other: Self, /) -> Self: ...
    def __or__(self, other: Self, /) -> Self: ...
    def __invert__(self) -> Self: ...


Truth = TypeVar("Truth", bound=_Truth)


def truth(gate: AtLeast | Not | Severed, values: Mapping[int, Truth], true: Truth) -> Truth:
    """Work out a gate from its inputs' values, in any Boolean algebra."""
    match gate:
        case Not():
            return ~values[gate.input]
        case AtLeast():
            return _at_least(gate.count, [values[index] for index in gate.inputs], true)
        case Severed():
            return ~_joined(gate, values, true)


def _at_least(count: int, inputs: Sequence[Truth], true: Truth) -> Truth:
    reached = [true] + [~true] * count
    for done, value in enumerate(reversed(inputs), 1):
        still_useful = max(1, count - (len(inputs) - done))
        for number in range(min(count, done), still_useful - 1, -1):
            reached[number] = reached[number] | (value & reached[number - 1])
    return reached[count]


def _joined(network: Severed, values: Mapping[int, Truth], true: Truth) -> Truth:
    def works(gate: int | None) -> Truth:
        return true if gate is None else ~values[gate]

    reached = [~true] * len(network.junctions)
    reached[network.source] = works(network.junctions[network.source])
    arcs = [(a, b, works(gate) & works(network.junctions[b])) for a, b, gate in network.arcs()]
    while True:
        before = list(reached)
        for tail, head, passable in arcs:
            reached[head] = reached[head] | (reached[tail] & passable)
        if reached == before:
            return reached[network.sink]
