"""Whether a network connects, and how much it carries."""

import math

from simdep.engine.rules.state import Network


def connects(network: Network) -> bool:
    for arc in network.arcs:
        arc.room = 1.0 if arc.forward and (arc.node is None or arc.node.up) else 0.0
    return find_path(network)


def maximum_flow(network: Network) -> float:
    for arc in network.arcs:
        if not arc.forward:
            arc.room = 0.0
        else:
            arc.room = math.inf if arc.node is None else arc.node.flow
    return fill_paths(network)


def connectivity(network: Network) -> int:
    """Count the fewest further failures that would cut the network."""
    for arc in network.arcs:
        arc.room = 0.0
        if arc.forward:
            arc.room = math.inf if arc.node is None else 1.0 * arc.node.up
    return int(min(fill_paths(network), 1e9))


def fill_paths(network: Network) -> float:
    """Fill shortest paths until none has room (Edmonds and Karp)."""
    total = 0.0
    while find_path(network):
        amount = math.inf
        step = network.sink.reached_by
        while step is not None:
            amount = min(amount, step.room)
            step = step.tail.reached_by
        if amount == math.inf:
            return amount
        step = network.sink.reached_by
        while step is not None:
            step.room -= amount
            if step.twin is not None:
                step.twin.room += amount
            step = step.tail.reached_by
        total += amount
    return total


def find_path(network: Network) -> bool:
    """Search breadth first along arcs with room, noting how each junction was reached."""
    for junction in network.reached:
        junction.reached_by = None
    network.reached.clear()
    network.reached.append(network.source)
    for junction in network.reached:
        if junction is network.sink:
            return True
        for arc in junction.arcs:
            if arc.room > 0.0 and arc.head.reached_by is None and arc.head is not network.source:
                arc.head.reached_by = arc
                network.reached.append(arc.head)
    return False
