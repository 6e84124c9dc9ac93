"""The share of the demand that is met, for independent units with capacities."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import islice, product

import numpy as np

from analytic.diagrams import Event, FaultTree, MinimalSets
from analytic.lifetimes.quadrature import Array
from simdep.exact.answer import Answer
from simdep.exact.composing import Parts
from simdep.exact.laws import has_atoms
from simdep.exact.parts import Need, Span
from simdep.exact.refusal import NoExactMethod
from simdep.exact.shared_flows import DOWN, Flows, LeastCut
from simdep.exact.shortfalls import Levels
from simdep.exact.splitting import Splitter, severed
from simdep.plan.tables import Kind, Network, Node, Plan
from simdep.plan.walks import beneath, standby_units

_MOST_CASES = 20_000
_IMAGINARY_STEP = 1e-20


class Production:
    """A node's production over time, from the courses of its units."""

    def __init__(self, splitter: Splitter, node: int, need: Need) -> None:
        plan = splitter.plan
        self._flows, spares = FlowDistribution(plan, node), standby_units(plan)
        for unit in self._flows.units:
            if (net := plan.units[unit].net) and net.capacity:
                raise NoExactMethod(f'the capacity of "{plan.units[unit].name}" varies')
            if unit in spares:
                raise NoExactMethod(f'"{plan.units[unit].name}" carries nothing while in standby')
            if splitter.coupling.groups.reason(unit) is not None:
                raise NoExactMethod(splitter.unit(unit).obstacle(need))
        self._parts = Parts(map(splitter.unit, self._flows.units), need)

    def over(self, span: Span, *, lost: bool = False, per: float = 1.0) -> Answer:
        """Give the share of the demand that is met, or lost, integrated over a span."""
        parts, marks = self._parts, self._parts.landmarks(span.end)

        def share(times: Array, fineness: int) -> Array:
            return self._flows.share(parts.ask(lambda p: p.shares(times, fineness)), lost)

        value = parts.settled(lambda f: span.integral(lambda t: share(t, f), marks))
        return Answer(value / per, self.method())

    def long_run(self, *, lost: bool = False) -> Answer:
        self._parts.check_averages()
        shares = self._flows.share(self._parts.ask(lambda process: process.shares(None, 0)), lost)
        return Answer(float(shares[0]), self.method())

    def method(self) -> str:
        return self._parts.method("flow distribution of")

    def landmarks(self, end: float) -> Array:
        return self._parts.landmarks(end)

    def settled(self, compute: Callable[[int], float]) -> float:
        return self._parts.settled(compute)

    def levels(self, times: Array, fineness: int, *, falls: bool) -> Levels:
        if not falls:
            return Levels(*self._flows.table(self._parts.ask(lambda p: p.shares(times, fineness))))
        self._flows.require_smooth_falls()
        courses = self._parts.ask(lambda process: process.course(times, fineness))
        # The table is linear in each unit's chances, so an imaginary step gives what failures move.
        step = np.array([[-1j], [1j]]) * _IMAGINARY_STEP
        flows, table = self._flows.table([c.states + step * c.failure_rate for c in courses])
        below = np.vstack([np.zeros(len(times)), table.imag.cumsum(axis=0)[:-1]])
        return Levels(flows, table.real, below / _IMAGINARY_STEP)

    def steady_levels(self, *, must_settle: bool) -> Levels:
        self._parts.check_averages()
        for name in self._parts.having(lambda process: must_settle and process.is_periodic()):
            raise NoExactMethod(f'the fixed times of "{name}" may keep in step with the demand')
        return Levels(*self._flows.table(self._parts.ask(lambda p: p.shares(None, 0))))


class FlowDistribution:
    """The distribution of a node's flow, by convolution and by conditioning on shared units."""

    def __init__(self, plan: Plan, node: int, most_shared: int = _MOST_CASES) -> None:
        self._plan = plan
        assert plan.demand is not None
        self._demand, self._order = plan.demand, beneath(plan.nodes, node)
        self.units = [index for index in self._order if index < len(plan.units)]
        for index in self._order:
            if plan.nodes[index].kind not in (Kind.UNIT, Kind.GATE, Kind.NOT, Kind.NETWORK):
                raise NoExactMethod(f'the flow of "{plan.nodes[index].name}" needs a chain')
        listed = Counter(member for index in self._order for member in plan.nodes[index].members)
        repeated = [index for index, count in listed.items() if count > 1]
        self._shared = sorted({unit for index in repeated for unit in plan.units_beneath(index)})
        cases = (len(plan.units[unit].shares) + 1 for unit in self._shared)
        self._check(math.prod(cases), plan.nodes[node], most_shared)
        within = set(self._order)
        self._least_cuts = {
            flow.node: LeastCut(plan, flow) for flow in plan.shared_flows if flow.node in within
        }

    def share(self, states: Sequence[Array], lost: bool) -> Array:
        """Give the share of the demand met, or lost, from each unit's chances of its states."""
        total = np.zeros_like(states[0][0])
        for met, chance in self._outcomes(states):
            total += chance * (self._demand - met if lost else met)
        return np.asarray(total / self._demand)

    def table(self, states: Sequence[Array]) -> tuple[Array, Array]:
        """Give the flows in rising order, and a row of chances for each."""
        chances: dict[float, Array] = defaultdict(lambda: np.zeros(1))
        for flow, chance in self._outcomes(states):
            chances[flow] = chances[flow] + chance
        flows = sorted(chances)
        return np.array(flows), np.array([chances[flow] for flow in flows])

    def require_smooth_falls(self) -> None:
        """Refuse unless the flow falls only by failures, which come at a rate and last a while."""
        plan = self._plan
        for node in (plan.nodes[index] for index in self._order):
            if node.kind is Kind.NOT:
                raise NoExactMethod(f'a repair may lower the flow of "{node.name}"')
        for unit in (plan.units[index] for index in self.units):
            times = (law for mode in unit.modes for law in (mode.life, mode.repair))
            is_partial = any(mode.carries is not None for mode in unit.modes)
            if unit.tasks or unit.machine or is_partial or any(map(has_atoms, times)):
                raise NoExactMethod(
                    f'no formula counts the shortfalls that "{unit.component}" causes'
                )

    def _outcomes(self, states: Sequence[Array]) -> Iterator[tuple[float, Array]]:
        units = {u: self._of_unit(u, rows) for u, rows in zip(self.units, states, strict=True)}
        certain = np.ones_like(states[0][0])
        for case in product(*(units[unit].items() for unit in self._shared)):
            flows: dict[int, Flows] = dict(units)
            flows |= {u: {flow: certain} for u, (flow, _) in zip(self._shared, case, strict=True)}
            for index in self._order[len(units) :]:
                flows[index] = self._flows(index, flows)
            weight = math.prod((chance for _, chance in case), start=certain)
            for flow, chance in flows[self._order[-1]].items():
                yield max(flow, 0.0), weight * chance

    def _of_unit(self, unit: int, chances: Array) -> Flows:
        row, found = self._plan.units[unit], dict[float, Array]()
        for share, chance in zip(row.shares, chances[:-1], strict=True):
            flow = min(share and share * row.capacity, self._demand)
            found[flow] = found.get(flow, 0.0) + chance
        return found | {DOWN: chances[-1]}

    def _flows(self, index: int, flows: Mapping[int, Flows]) -> Flows:
        node = self._plan.nodes[index]
        if index in self._least_cuts:
            return self._least_cuts[index].flows(flows, lambda cases: self._check(cases, node))
        members = [flows[member] for member in node.members]
        if node.kind is Kind.GATE:
            return self._gate(node, members)
        cuts = _cuts(self._plan.networks[node.detail]) if node.kind is Kind.NETWORK else []
        self._check(max(math.prod(map(len, members)), len(cuts)), node)
        found: dict[float, Array] = defaultdict(lambda: np.zeros(1))
        for case in product(*(member.items() for member in members)):
            if node.kind is Kind.NOT:
                flow = self._demand if case[0][0] == DOWN else DOWN
            else:
                carried = {m: f for m, (f, _) in zip(node.members, case, strict=True)}
                flow = self._through(cuts, carried)
            found[flow] = found[flow] + math.prod(chance for _, chance in case)
        return found

    def _through(self, cuts: list[list[int]], carried: Mapping[int, float]) -> float:
        """Give a network's maximum flow, which is what its narrowest cut carries."""
        flow = self._demand
        for cut in cuts:
            working = [carried[member] for member in cut if carried[member] != DOWN]
            flow = min(flow, sum(working) if working else DOWN)
        return flow

    def _gate(self, node: Node, members: Sequence[Flows]) -> Flows:
        """Add one member at a time, keeping the number up (as far as needed) and the flow."""
        cases = {(0, self._demand if node.in_series else 0.0): np.ones(1)}
        for left, member in zip(range(len(members), 0, -1), members, strict=True):
            grown: dict[tuple[int, float], Array] = defaultdict(lambda: np.zeros(1))
            for ((up, flow), chance), (own, own_chance) in product(cases.items(), member.items()):
                count, carried = min(up + (own != DOWN), node.need), max(own, 0.0)
                joint = min(flow, carried) if node.in_series else min(flow + carried, self._demand)
                key = (count, joint) if count + left > node.need else (-len(members), DOWN)
                grown[key] = grown[key] + chance * own_chance
            cases = grown
            self._check(len(cases), node)
        return {flow: chance for (_, flow), chance in cases.items()}

    def _check(self, cases: int, node: Node, most: int = _MOST_CASES) -> None:
        if cases > most:
            raise NoExactMethod(f'the flow of "{node.name}" has over {most:,} cases')


@lru_cache(maxsize=16)
def _cuts(network: Network) -> list[list[int]]:
    """List the nodes in each minimal cut of a network, a node once for each of its places."""
    members: list[int] = []

    def place(node: int) -> int:
        members.append(node)
        return len(members) - 1

    top = severed(network, place)
    cuts = MinimalSets(FaultTree([*map(Event, range(len(members))), top])).ranked()
    return [[members[index] for index, _ in cut] for cut in islice(cuts, _MOST_CASES + 1)]
