"""How much each node carries."""

import math

from simdep.engine.rules.elements import NEVER
from simdep.engine.rules.networks import maximum_flow
from simdep.engine.rules.state import Node, Seat, Term, Unit
from simdep.engine.rules.world import World
from simdep.plan.tables import Kind, Operation


def counts(seat: Seat, node: Node) -> bool:
    """Tell whether a member counts towards a standby block, or towards its lost node."""
    return seat.serving and seat.member.up and (seat.ready_at == NEVER or node.kind == Kind.LOST)


def mark_flow_stale(world: World, node: Node) -> None:
    if world.demand > 0.0 and not node.flow_stale:
        node.flow_stale = True
        world.stale_flows.append(node)


def set_share(world: World, unit: Unit, share: float) -> None:
    if share != unit.share:
        unit.share = share
        mark_flow_stale(world, unit.node)
        for aspect in unit.aspects:
            mark_flow_stale(world, aspect)


def update_flows(world: World) -> None:
    while len(world.stale_flows) > 0:
        node = world.stale_flows.pop()
        node.flow_stale = False
        flow = flow_of(world, node) if node.up else 0.0
        if flow != node.flow:
            node.flow = flow
            for parent in node.parents:
                mark_flow_stale(world, parent)
        for reader in node.readers:
            mark_flow_stale(world, reader)


def flow_of(world: World, node: Node) -> float:
    """Give the flow of a node that is up."""
    if node.unit is not None:
        unit = node.unit
        return unit.capacity * unit.share if unit.node.drivers > 0 and unit.share > 0.0 else 0.0
    if node.network is not None:
        return maximum_flow(node.network)
    phasing = world.phasing
    if phasing is not None and node.kind == Kind.PHASED:
        supplier = phasing.current.supplier
        return math.inf if supplier is None else supplier.flow
    if node.kind == Kind.NOT or node.holding:
        return math.inf
    flow = 0.0
    if len(node.terms) > 0:
        for term in node.terms:
            flow = term.flow = flow_of_term(term)
    elif node.standby is not None:
        for seat in node.standby.seats:
            if counts(seat, node):
                flow += seat.member.flow
    elif node.in_series:
        flow = math.inf
        for member in node.members:
            flow = min(flow, member.flow)
    else:
        for member in node.members:
            flow += member.flow
    return flow


def flow_of_term(term: Term) -> float:
    least, total = math.inf, 0.0
    for part in term.parts:
        least = min(least, part.flow)
        total += part.flow
    node = term.node
    if node is None:
        return least if term.operation == Operation.LEAST else total
    if term.operation == Operation.FLOW:
        return node.flow
    if term.operation == Operation.STORED:
        return math.inf if node.holding else 0.0
    if term.operation == Operation.WHILE_SERVING and node.standby is not None:
        return total if counts(node.standby.seats[term.seat], node) else 0.0
    return total if node.up else 0.0
