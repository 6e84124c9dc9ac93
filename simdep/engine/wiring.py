"""The links between a world's nodes: parents, drivers, networks and loads."""

from simdep.engine.rules import state
from simdep.engine.rules.records import Bounded
from simdep.plan import tables
from simdep.plan.restrictions import blocks_between, restrictions_on
from simdep.plan.tables import Kind, Plan
from simdep.plan.walks import reachable


def wire_nodes(plan: Plan, nodes: list[state.Node], units: list[state.Unit]) -> None:
    parents: list[list[state.Node]] = [[] for _ in nodes]
    for row, node in zip(plan.nodes, nodes, strict=True):
        node.members = tuple(nodes[index] for index in row.members)
        node.drives = tuple(nodes[index] for index in row.drives)
        node.first_alone, node.exclusive = row.first_alone, row.exclusive
        if row.kind is Kind.UNIT:
            node.unit = units[node.index]
        elif row.kind in (Kind.MODE, Kind.STATE):
            node.unit = units[row.members[0]]
            node.unit.aspects += (node,)
        else:
            # A lost node changes with the block's members, even when the block does not.
            watched = plan.nodes[row.members[0]] if row.kind is Kind.LOST else row
            for index in watched.members:
                parents[index].append(node)
        if row.kind is Kind.NETWORK:
            node.network = _network(plan.networks[row.detail], nodes)
    for node, above in zip(nodes, parents, strict=True):
        node.parents = tuple(above)
    for unit in units:
        unit.aspects = tuple(sorted(unit.aspects, key=lambda node: plan.nodes[node.index].detail))
    for load in plan.loads:
        shared = state.Load(load.factors, tuple(units[i] for i in load.units), load.factors[-1])
        nodes[load.node].load = shared
        for unit in shared.units:
            unit.loads += (shared,)
    for flow in plan.shared_flows:
        _wire_terms(flow, nodes)
    _count_drivers(plan, nodes)


def _wire_terms(flow: tables.SharedFlow, nodes: list[state.Node]) -> None:
    block, terms = nodes[flow.node], list[state.Term]()
    for operation, parts, node, seat in flow.terms:
        read = None if node is None else nodes[node]
        terms.append(state.Term(operation, tuple(terms[part] for part in parts), read, seat))
    block.terms = tuple(terms)
    for read in dict.fromkeys(term.node for term in terms):
        if read is not None and read is not block:
            read.readers += (block,)


def _count_drivers(plan: Plan, nodes: list[state.Node]) -> None:
    for node in reversed(nodes):
        node.drivers += plan.nodes[node.index].root
        if node.drivers == 0:
            continue
        driven = node.drives
        if node.standby is not None and node.kind is Kind.STANDBY:
            driven = tuple(s.member for s in node.standby.seats if s.serving and s.driven)
        for member in driven:
            member.drivers += 1


def _network(network: tables.Network, nodes: list[state.Node]) -> state.Network:
    """Make each junction an entry and an exit, joined by an arc that fails with it."""
    entries = [state.Junction() for _ in network.junctions]
    exits = [state.Junction() for _ in network.junctions]
    ways = list(zip(entries, exits, network.junctions, strict=True))
    for link in network.links:
        ways.append((exits[link.tail], entries[link.head], link.node))
        if not network.directed:
            ways.append((exits[link.head], entries[link.tail], link.node))
    arcs = []
    for tail, head, index in ways:
        arc = state.Arc(tail, head, None if index is None else nodes[index], forward=True)
        arc.twin = state.Arc(head, tail, None, forward=False, twin=arc)
        tail.arcs += (arc,)
        head.arcs += (arc.twin,)
        arcs += [arc, arc.twin]
    ends = entries[network.source], exits[network.sink]
    return state.Network(*ends, tuple(arcs), Bounded(2 * len(entries)))


def wire_restraints(
    plan: Plan, nodes: list[state.Node], units: list[state.Unit]
) -> tuple[state.Restraint, ...]:
    built = {
        row: state.Restriction(tuple(nodes[index] for index in row.members), row.ordered)
        for row in plan.restrictions
    }
    for index, rows in restrictions_on(plan).items():
        blocks = tuple(nodes[block] for block in blocks_between(plan, index))
        units[index].restraint = state.Restraint(
            units[index], tuple(built[r] for r in rows), blocks
        )
    return tuple(unit.restraint for unit in units if unit.restraint is not None)


def list_defer_scope(plan: Plan, units: list[state.Unit]) -> None:
    """For each unit with a task that defers, list the blocks above it and their members' units."""
    listed: set[state.Node] = set()
    restarts = any(node.restart for node in plan.nodes)
    for unit in units:
        if not any(task.work.defer for task in unit.tasks):
            continue
        above = dict.fromkeys((unit.node, *unit.aspects))
        stack = list(above)
        while stack:
            fresh = [parent for parent in stack.pop().parents if parent not in above]
            above.update(dict.fromkeys(fresh))
            stack += fresh
        unit.above = tuple(above)
        for block in above.keys() - listed:
            for member in block.members:
                member.beneath = tuple(units[i] for i in plan.units_beneath(member.index))
                nodes = reachable([member], lambda node: node.members) if restarts else ()
                member.restarting = tuple(node for node in nodes if plan.nodes[node.index].restart)
        listed.update(above)
