"""The gates of a fault tree. Each is true for a fault, and names earlier gates by their places."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Protocol, Self, TypeVar

from analytic.diagrams.frontier import decisions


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

    def reachable_links(self) -> list[tuple[int, int, int | None]]:
        """List the links that the source can reach, the nearest first."""
        leaving: list[list[tuple[int, int]]] = [[] for _ in self.junctions]
        for place, (tail, head, _) in enumerate(self.links):
            leaving[tail].append((head, place))
            if not self.directed:
                leaving[head].append((tail, place))
        links: dict[int, tuple[int, int, int | None]] = {}
        reached, seen = [self.source], {self.source}
        for tail in reached:
            for head, place in leaving[tail]:
                links.setdefault(place, (tail, head, self.links[place][2]))
                if head not in seen:
                    seen.add(head)
                    reached.append(head)
        return list(links.values())

    @property
    def inputs(self) -> tuple[int, ...]:
        gates = [self.junctions[self.source]]
        for _, head, gate in self.reachable_links():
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

    junctions, links = network.junctions, network.reachable_links()
    if network.source == network.sink:
        return works(junctions[network.source])
    gates = [(gate, junctions[tail], junctions[head]) for tail, head, gate in links]
    shape = tuple((a, b, set(own) != {None}) for (a, b, _), own in zip(links, gates, strict=True))
    table = decisions(shape, network.source, network.sink, directed=network.directed)
    joined: list[Truth] = []
    for rows, (link, tail, head) in zip(reversed(table), reversed(gates), strict=True):
        passable = works(link) & works(tail) & works(head)
        after = [*joined, true, ~true]  # the outcomes are numbered from the end
        joined = [after[without] | (passable & after[with_it]) for without, with_it in rows]
    return joined[0] if joined else ~true
