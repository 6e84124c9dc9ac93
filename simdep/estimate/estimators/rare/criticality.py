"""A rough fault tree, which tells how much it matters to one node that others are down.

Chances are complex numbers. The imaginary part carries the rate at which the chance is entered,
so the same sums give both (the complex-step derivative).
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from simdep.estimate.estimators.rare.event import InitiatingEvent
from simdep.plan.tables import Kind, Network, Plan
from simdep.plan.walks import beneath

_STEP = 1e-12  # ticks
_LEAST, _MOST = 1e-30, 0.999
_MOST_EFFORT = 200_000  # members visited for the events that strike several nodes
_MOST_LINKS = 200
_MOST_STEPS = 30


class Criticality:
    def __init__(
        self, plan: Plan, top: int, events: Iterable[InitiatingEvent], needs: Mapping[int, int]
    ) -> None:
        self._top, self._effort = top, 0
        self._gates: dict[int, tuple[Sequence[int], int]] = {}  # members; how many bring it down
        for index in beneath(plan.nodes, top):
            self._add(plan, index, needs)
        loads: defaultdict[int, complex] = defaultdict(complex)
        for event in events:
            for node in event.nodes:
                loads[node] += event.rate * complex(event.outage, _STEP * event.failures)
        self._own = {
            node: complex(min(load.real / (1 + load.real), _MOST), load.imag)
            for node, load in loads.items()
        }
        self._down, sums = self._chances(())
        self._slopes: defaultdict[int, complex] = defaultdict(complex, {top: 1.0})
        for gate, (members, steps) in reversed(self._gates.items()):
            for member in members:
                chance = self._down[member]
                ways = (
                    (sums[gate][0] / (1 - chance), sums[gate][1] / chance, 1.0) if steps else (1,)
                )
                self._slopes[member] += self._slopes[gate] * min(ways, key=lambda way: way.real)

    @property
    def up_time(self) -> float:
        """The mean time for which the top stays up."""
        down = self._down[self._top]
        return (1 - down.real) * _STEP / down.imag if down.imag > 0 else math.inf

    def effect(self, nodes: tuple[int, ...]) -> tuple[float, float]:
        """Give the chance that these nodes decide the top's state, and the rate of coming to."""
        struck = [node for node in nodes if self._slopes.get(node)]
        slope = sum((self._slopes[node] for node in struck), 0j)
        if len(struck) > 1:
            self._effort += len(self._down)
            slope = 1.0
            if self._effort < _MOST_EFFORT:
                slope = self._chances(struck)[0][self._top] - self._down[self._top]
        return min(abs(slope.real), 1.0), max(slope.imag, 0.0) / _STEP

    def _add(self, plan: Plan, index: int, needs: Mapping[int, int]) -> None:
        node = plan.nodes[index]
        if node.kind is Kind.LOST:
            self._gates[index] = self._gates[node.members[0]]
        elif node.kind is Kind.NOT:
            self._gates[index] = node.members, 0
        elif node.kind is Kind.NETWORK:  # any two members are taken to cut it
            alone = _single_cuts(plan.networks[node.detail])
            self._gates[-1 - index] = [m for m in node.members if m not in alone], 2
            self._gates[index] = [*alone, -1 - index], 1
        elif node.kind in (Kind.GATE, Kind.STANDBY, Kind.ORDER, Kind.BUFFER):
            steps = len(node.members) + 1 - max(needs.get(index, node.need), 1)
            self._gates[index] = node.members, steps

    def _chances(
        self, struck: Sequence[int]
    ) -> tuple[dict[int, complex], dict[int, tuple[complex, complex]]]:
        """Give each node's chance of being down; each gate's of being just up, and just down."""
        down: defaultdict[int, complex] = defaultdict(lambda: _LEAST)
        down |= {node: chance + _LEAST for node, chance in self._own.items()}
        down |= dict.fromkeys(struck, 1.0)
        sums = {}
        for gate, (members, steps) in self._gates.items():
            chance = 1 - down[members[0]] if not steps else 0j
            if steps:
                counts = _counts([down[member] for member in members], steps)
                sums[gate], chance = (counts[-3], counts[-2]), counts[-2] + counts[-1]
            own = 1.0 if gate in struck else self._own.get(gate, 0.0)
            chance += own * (1 - chance) + _LEAST
            down[gate] = chance if struck or chance.real < _MOST else complex(_MOST, chance.imag)
        return down, sums


def _counts(chances: Sequence[complex], steps: int) -> list[complex]:
    """Give the chances that 0, 1, ... `steps` members are down, and then that more are."""
    if steps > _MOST_STEPS:  # so many that their count is nearly normal
        mean = sum(chances, 0j)
        spread = np.sqrt(mean + 1)
        at = complex(np.exp(-(((steps - mean) / spread) ** 2) / 2) / spread / 2.5)
        return [at, at, float(mean.real > steps)]
    counts: list[complex] = [1 + 0j] + [0j] * (steps + 1)
    for chance in chances:
        counts[-1] += counts[-2] * chance
        for count in range(steps, 0, -1):
            counts[count] += (counts[count - 1] - counts[count]) * chance
        counts[0] *= 1 - chance
    return counts


def _single_cuts(network: Network) -> list[int]:
    nodes = {link.node for link in network.links} | set(network.junctions)
    found = sorted(node for node in nodes if node is not None)
    if len(network.links) > _MOST_LINKS:
        return found
    return [node for node in found if not _connects(network, node)]


def _connects(network: Network, without: int) -> bool:
    ways = defaultdict(list)
    for link in network.links:
        if without not in (link.node, network.junctions[link.tail], network.junctions[link.head]):
            ways[link.tail].append(link.head)
            ways[link.head] += [] if network.directed else [link.tail]
    reached, stack = {network.source}, [network.source]
    while stack:
        fresh = set(ways[stack.pop()]) - reached
        reached |= fresh
        stack += fresh
    return network.sink in reached


def needs_for_demand(plan: Plan, top: int) -> dict[int, int]:
    """Give the members that each block must have up, if it loses its largest ones first."""
    order = beneath(plan.nodes, top)
    full: dict[int, float] = {}
    for index in order:
        node = plan.nodes[index]
        flows = sorted((full[member] for member in node.members), reverse=True)
        if node.kind is Kind.UNIT:
            full[index] = plan.units[index].capacity
        elif node.in_series:
            full[index] = flows[-1]
        elif node.kind is Kind.STANDBY:
            full[index] = sum(flows[: plan.standbys[node.detail].running])
        else:
            full[index] = math.inf if node.kind is Kind.NOT else sum(flows)
    wanted, needs = {top: min(plan.demand or 0.0, full[top])}, {}
    for index in reversed(order):
        node, flow = plan.nodes[index], wanted.get(index, 0.0)
        if node.kind in (Kind.GATE, Kind.STANDBY) and not node.in_series:
            total, need = 0.0, 0
            for each in sorted(full[member] for member in node.members):
                need += total < flow * (1 - 1e-9)
                total += each
            needs[index] = max(need, node.need)
        for member in node.members:
            wanted[member] = max(wanted.get(member, 0.0), min(flow, full[member]))
    return needs
