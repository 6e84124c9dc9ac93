"""Networks of junctions and links."""

from simdep.model import blocks as written
from simdep.model.errors import ModelError, quoted, suggest, under
from simdep.plan.context import Context
from simdep.plan.numbering import Viewpoint
from simdep.plan.tables import Link, Network


def lower_network(given: written.Network, view: Viewpoint, context: Context) -> Network:
    # A junction is known by the node that it fails with, or else by its name.
    junctions: dict[int | str, int] = {}
    links = []
    for position, (*ends, through) in enumerate((*link, None)[:3] for link in given.links):
        with under("links", position):
            tail, head = (
                junctions.setdefault(_junction(str(end), view), len(junctions)) for end in ends
            )
            if tail == head:
                raise ModelError("this link joins a junction to itself. Name two junctions.")
            links.append(Link(tail, head, None if through is None else view.one(through)))
    terminals = []
    for key, name in (("from", given.from_), ("to", given.to)):
        with under(key):
            if name not in (
                ends_of_links := dict.fromkeys(end for link in given.links for end in link[:2])
            ):
                raise ModelError(f"no link touches {quoted(name)}. {suggest(name, ends_of_links)}")
            terminals.append(junctions[_junction(name, view)])
    network = Network(
        junctions=tuple(key if isinstance(key, int) else None for key in junctions),
        source=terminals[0],
        sink=terminals[1],
        links=tuple(links),
        directed=context.flag(given, "directed"),
    )
    if network.source == network.sink:
        raise ModelError('"from" and "to" must be different junctions.', "to")
    if not _is_joined(network):
        raise ModelError(
            f"no path leads from {quoted(given.from_)} to {quoted(given.to)}, even with all up. "
            "Check the junctions' names, and the direction of the links."
        )
    return network


def members_of(network: Network) -> tuple[int, ...]:
    """List the distinct nodes of a network, in the order in which its links name them."""
    junctions = network.junctions
    nodes = (
        n for link in network.links for n in (junctions[link.tail], junctions[link.head], link.node)
    )
    return tuple(dict.fromkeys(node for node in nodes if node is not None))


def _junction(name: str, view: Viewpoint) -> int | str:
    if view.numbering.scopes.names_a_node(name):
        return view.one(name)
    view.numbering.count_memberships(1)
    return name


def _is_joined(network: Network) -> bool:
    onward: list[set[int]] = [set() for _ in network.junctions]
    for link in network.links:
        onward[link.tail].add(link.head)
        if not network.directed:
            onward[link.head].add(link.tail)
    reached, pending = {network.source}, [network.source]
    while pending:
        fresh = onward[pending.pop()] - reached
        reached |= fresh
        pending += fresh
    return network.sink in reached
