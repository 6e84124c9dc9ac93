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
    for position, link in enumerate(given.links):
        with under("links", position):
            ends = [junctions.setdefault(_junction(end, view), len(junctions)) for end in link[:2]]
            if ends[0] == ends[1]:
                raise ModelError("this link joins a junction to itself. Name two junctions.")
            links.append(Link(ends[0], ends[1], view.one(link[2]) if len(link) > 2 else None))
    network = Network(
        junctions=tuple(key if isinstance(key, int) else None for key in junctions),
        source=junctions[_terminal(given.from_, "from", given, view)],
        sink=junctions[_terminal(given.to, "to", given, view)],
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


def _terminal(name: str, key: str, given: written.Network, view: Viewpoint) -> int | str:
    ends = dict.fromkeys(end for link in given.links for end in link[:2])
    if name not in ends:
        raise ModelError(f"no link touches {quoted(name)}. {suggest(name, ends)}", key)
    return _junction(name, view)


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
