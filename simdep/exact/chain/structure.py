"""Which nodes are up, and which are in standby."""

from collections.abc import Iterable
from heapq import heappop, heappush

from simdep.exact.chain.instant import Cause, Instant
from simdep.exact.chain.scope import Scope
from simdep.exact.chain.state import State
from simdep.plan.tables import CountsAs, Kind, Network, Node


def update(now: Instant, nodes: Iterable[int], cause: Cause = Cause.KNOWN) -> None:
    """Work out these nodes afresh, and the nodes above any that change."""
    down, flipped, dependants = now.state.down, now.flipped, now.scope.dependants
    heap, previous = sorted(nodes), -1
    while heap:
        node = heappop(heap)
        if node == previous:
            continue
        previous = node
        if (would_be_up(now, node) and node not in now.state.restarts) == (node in down):
            down ^= {node}
            flipped ^= {node}
            now.causes[node] = cause
        elif node not in now.state.conditions:
            continue  # but a unit's mode or state can have changed all the same
        for dependant in dependants[node]:
            heappush(heap, dependant)


def would_be_up(now: Instant, index: int) -> bool:
    """Say whether a node is up, but for any restart."""
    node, state = now.plan.nodes[index], now.state
    if state.stops and any(state.stops[n].stopped for n in now.scope.organisation.stopping[index]):
        return False
    match node.kind:
        case Kind.UNIT if marking := state.conditions[index].marking:
            return not now.scope.nets[index].is_down(marking)
        case Kind.UNIT:
            machine, condition = now.plan.units[index].machine, state.conditions[index]
            return condition.up if machine is None else machine.up[condition.place]
        case Kind.GATE | Kind.BUFFER:  # one that stores nothing
            return members_up(now.scope, state, index) >= node.need
        case Kind.MODE:
            condition = state.conditions[node.members[0]]
            return all(each.fault != node.detail for each in (condition, *condition.sides))
        case Kind.PHASED:
            phase = now.plan.phases[state.progress.phase]
            return phase.counts_as is not CountsAs.DOWN and phase.needs not in state.down
        case Kind.STATE:
            return state.conditions[node.members[0]].place != node.detail
        case Kind.NOT:
            return node.members[0] in state.down
        case Kind.ORDER if node.first_alone:
            return node.members[0] not in state.down or bool(late_members(now, index))
        case Kind.ORDER:
            return members_up(now.scope, state, index) > 0 or bool(late_members(now, index))
        case Kind.NETWORK:
            return _is_joined(now.plan.networks[node.detail], state.down)
        case Kind.STANDBY | Kind.LOST:
            need = now.plan.nodes[now.plan.standbys[node.detail].node].need
            return len(counting(state, node)) >= need


def members_up(scope: Scope, state: State, node: int) -> int:
    members = scope.members[node]
    return len(members) - len(members & state.down)


def counting(state: State, node: Node) -> list[int]:
    """List the members that count towards the `need` of a standby block, or of its `lost` node."""
    return [
        member
        for member, post in state.posts.items()
        if post.block == node.detail
        and member not in state.down
        and (post.outage is None or node.kind is Kind.LOST)
    ]


def late_members(now: Instant, node: int) -> frozenset[int]:
    """Find the places in a priority gate whose member went down too late."""
    gate, down, flipped = now.plan.nodes[node], now.state.down, now.flipped
    members, late = gate.members, now.state.late[node]

    def has_followed(member: int, other: int) -> bool:
        return member in flipped and other in down and (gate.exclusive or other not in flipped)

    if gate.first_alone:
        followed = late or any(has_followed(members[0], other) for other in members[1:])
        return frozenset([0] if members[0] in down and followed else [])
    return frozenset(
        i
        for i in range(len(members) - 1)
        if members[i] in down
        and members[i + 1] in down
        and (i in late or has_followed(members[i], members[i + 1]))
    )


def _is_joined(network: Network, down: set[int]) -> bool:
    links = [(link.tail, link.head) for link in network.links if link.node not in down]
    if not network.directed:
        links += [(head, tail) for tail, head in links]
    reached, front = set[int](), {network.source}
    while front := {j for j in front - reached if network.junctions[j] not in down}:
        reached |= front
        front = {head for tail, head in links if tail in front}
    return network.sink in reached


def in_standby(scope: Scope, state: State) -> set[int]:
    """Find the nodes to which every path passes through a member that is not in service."""
    asleep, nodes = set[int](), scope.plan.nodes
    for node, wakers in scope.wakers_in.get(state.progress.phase, scope.wakers).items():
        post = state.posts.get(node)
        for parent in wakers:
            chooses = nodes[parent].kind is Kind.STANDBY and parent in scope.nodes
            if parent not in asleep and (
                not chooses or (post is not None and post.block == nodes[parent].detail)
            ):
                break
        else:
            asleep.add(node)
    return asleep
