"""What a state earns for each tick that it lasts."""

import math
from collections import defaultdict, deque
from collections.abc import Iterator
from functools import lru_cache

from simdep.exact.chain import structure, teams
from simdep.exact.chain.instant import Column, Reward
from simdep.exact.chain.scope import Scope
from simdep.exact.chain.state import State
from simdep.exact.chain.timers import OVER
from simdep.plan.tables import Kind, Network, Operation, Plan


def levels(scope: Scope, state: State) -> Iterator[tuple[Column, float]]:
    plan = scope.plan
    flows = {} if plan.demand is None or not scope.watched else flows_in(scope, state)
    demand = _demand(plan, state)
    for node in scope.watched:
        yield (Reward.DOWN if node in state.down else Reward.UP, node), 1.0
        if plan.demand is not None:
            missing = _missing(demand, flows[node])
            yield (Reward.PRODUCTION, node), min(flows[node], demand) / plan.demand
            yield (Reward.DEMANDED, node), demand / plan.demand
            yield (Reward.LOST_VOLUME, node), missing
            yield (Reward.SHORT, node), float(missing > 0)
    if plan.phases and plan.system in state.down:
        yield (Reward.PHASE_DOWN, state.progress.phase), 1.0
    if len(plan.units) == 1 and 0 in state.conditions.keys() - state.down:
        yield (Reward.SHARE, plan.units[0].shares.index(_share(plan, state, 0))), 1.0
    for unit in scope.watched.intersection(scope.nets):
        held = zip(scope.nets[unit].places, state.conditions[unit].marking, strict=False)
        yield from (((Reward.TOKENS, place), tokens) for place, tokens in held)
    if plan.system in scope.watched:
        yield (Reward.COST, plan.system), _overheads(scope, state, flows.get(plan.system, 0.0))
    for crew in scope.crews:
        if crew in scope.organisation.heads:
            continue
        if plan.crews[crew].work_cost and not scope.is_paused(state, crew):
            payers = (node for key in state.hands[crew] for node in scope.payers[int(key)])
            yield from (((Reward.COST, node), plan.crews[crew].work_cost) for node in payers)
    yield from teams.levels(scope, state)
    for stock in scope.subjects.stocks:
        yield (Reward.BACKORDERS, stock), len(state.shelves[stock].waiting)
    for crew in scope.subjects.crews:
        yield (Reward.ON_DUTY, crew), plan.crews[crew].size * scope.is_on_duty(state, crew)
        if crew in scope.organisation.heads:
            continue
        hands = state.hands[crew]
        yield (Reward.WORKING, crew), 0.0 if scope.is_paused(state, crew) else len(hands)
        yield (Reward.WAITING, crew), len(set(state.queues[crew]).difference(hands))


def _demand(plan: Plan, state: State) -> float:
    return plan.phases[state.progress.phase].demand if plan.phases else plan.demand or 0.0


def _missing(demand: float, flow: float) -> float:
    """Return the demand that is not met. Capacities that meet it on paper do."""
    return demand - flow if demand - flow > 1e-12 * demand else 0.0


def _share(plan: Plan, state: State, unit: int) -> float:
    terms, condition = plan.units[unit], state.conditions[unit]
    if terms.machine is not None:
        return terms.machine.share(condition.place)
    failed = (terms.modes[side.fault] for side in condition.sides if side.fault is not None)
    return min((mode.carries or 0.0 for mode in failed), default=1.0)


def _overheads(scope: Scope, state: State, flow: float) -> float:
    """Return the rate of the costs that belong to no unit."""
    plan = scope.plan
    total = plan.costs.downtime * (plan.system in state.down)
    if plan.demand is not None and (missing := _missing(demand := _demand(plan, state), flow)):
        total += (plan.costs.lost_production / demand + plan.costs.lost_volume) * missing
    for number, crew in enumerate(plan.crews):
        total += crew.salary * crew.size * (not crew.call_out or state.calls.get(number) is OVER)
    for stock, shelf in state.shelves.items():
        total += plan.stocks[stock].holding_cost * shelf.on_hand
    return total


def flows_in(scope: Scope, state: State) -> dict[int, float]:
    plan, asleep = scope.plan, structure.in_standby(scope, state)
    flows: dict[int, float] = {}
    for index in sorted(scope.nodes):
        node = plan.nodes[index]
        if index in state.down:
            flows[index] = 0.0
        elif index in scope.nets and index not in asleep:
            flows[index] = scope.nets[index].capacity(state.conditions[index].marking)
        elif node.kind in (Kind.UNIT, Kind.MODE, Kind.STATE):
            unit = node.members[0] if node.members else index
            share = 0.0 if unit in asleep else _share(plan, state, unit)
            flows[index] = share and share * plan.units[unit].capacity
        elif node.kind is Kind.PHASED:
            supplier = plan.phases[state.progress.phase].system
            flows[index] = math.inf if supplier is None else flows[supplier]
        elif node.kind is Kind.NOT:
            flows[index] = math.inf
        elif index in scope.shared_flows:
            flows[index] = _least_cut(scope, state, index, flows)
        elif node.kind is Kind.NETWORK:
            carried = tuple((member, flows[member]) for member in node.members)
            flows[index] = _maximum_flow(plan.networks[node.detail], carried)
        elif node.kind in (Kind.STANDBY, Kind.LOST):
            flows[index] = sum(flows[member] for member in structure.counting(state, node))
        elif node.in_series:
            flows[index] = min(flows[member] for member in node.members)
        else:
            flows[index] = sum(flows[member] for member in node.members)
    return flows


def _least_cut(scope: Scope, state: State, block: int, flows: dict[int, float]) -> float:
    """Give the flow of a block that is up, and whose members share some capacity."""
    plan, values = scope.plan, list[float]()
    for operation, parts, node, seat in scope.shared_flows[block]:
        inputs = [values[part] for part in parts]
        if node is None:
            values.append(sum(inputs) if operation is Operation.SUM else min([math.inf, *inputs]))
        elif operation is Operation.FLOW:
            values.append(flows[node])
        elif operation is Operation.WHILE_UP:
            values.append(0.0 if node in state.down else inputs[0])
        else:
            row = plan.nodes[node]
            member = plan.nodes[plan.standbys[row.detail].node].members[seat]
            values.append(inputs[0] if member in structure.counting(state, row) else 0.0)
    return values[-1]


@lru_cache(maxsize=4096)
def _maximum_flow(network: Network, carried: tuple[tuple[int, float], ...]) -> float:
    """Push flow along shortest paths. Junction j is entered at ~j and left at j."""
    capacity: dict[int | None, float] = {None: math.inf, **dict(carried)}
    room: dict[int, dict[int, float]] = defaultdict(lambda: defaultdict(float))
    for junction, node in enumerate(network.junctions):
        room[~junction][junction] = capacity[node]
    for link in network.links:
        room[link.tail][~link.head] += capacity[link.node]
        if not network.directed:
            room[link.head][~link.tail] += capacity[link.node]
    total = 0.0
    while path := _shortest_path(room, ~network.source, network.sink):
        amount = min(room[tail][head] for tail, head in path)
        if amount == math.inf:
            return amount
        total += amount
        for tail, head in path:
            room[tail][head] -= amount
            room[head][tail] += amount
    return total


def _shortest_path(
    room: dict[int, dict[int, float]], source: int, sink: int
) -> list[tuple[int, int]]:
    paths: dict[int, list[tuple[int, int]]] = {source: []}
    front = deque([source])
    while front:
        tail = front.popleft()
        for head, amount in room[tail].items():
            if amount > 0 and head not in paths:
                paths[head] = [*paths[tail], (tail, head)]
                front.append(head)
    return paths.get(sink, [])
