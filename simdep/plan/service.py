"""What follows from the whole structure: who puts whom to use, and how fast spares age."""

from dataclasses import replace

from simdep.model.errors import ModelError
from simdep.plan.structure import Structure
from simdep.plan.tables import Kind, Load, Node, Plan, Standby

_FACETS = (Kind.MODE, Kind.STATE, Kind.LOST)


def mark_use(nodes: list[Node], system: int) -> tuple[Node, ...]:
    """Fill in `root` and `drives`, going down from the top."""
    reached = {system}
    for number in range(system, -1, -1):
        if number in reached:
            reached.update(nodes[number].members)
    has_parent: set[int] = set()
    marked = []
    for number in reversed(range(len(nodes))):
        node = nodes[number]
        root = number == system or (number not in has_parent and node.kind not in _FACETS)
        if root or number in has_parent:
            has_parent.update(node.members)
            drives = node.members
            if number not in reached:
                drives = tuple(member for member in drives if member not in reached)
            if root or drives:
                node = replace(node, root=root, drives=drives)
        marked.append(node)
    return tuple(reversed(marked))


def dormancies_above(nodes: tuple[Node, ...], structure: Structure) -> list[dict[float, str]]:
    """For each node, find up to two dormancies of the nearest standby blocks, with their names."""
    above: list[dict[float, str]] = [{}] * len(nodes)
    for number in reversed(range(len(nodes))):
        own = structure.dormancies.get(number)
        if handed_down := dict([own]) if own else above[number]:
            for member in nodes[number].drives:
                if len(above[member]) < 2:
                    above[member] = handed_down | above[member]
    return above


def complete_standbys(plan: Plan, structure: Structure) -> tuple[Standby, ...]:
    heights: list[int] = []  # the most standby blocks on a path down from each node
    for node in plan.nodes:
        beneath = max((heights[member] for member in node.members), default=0)
        heights.append(beneath + (node.kind is Kind.STANDBY))
    taken: set[int] = set()
    standbys = []
    for standby in structure.standbys:
        members = plan.nodes[standby.node].members
        starters = set([member for member in members if member not in taken][: standby.running])
        taken |= starters
        units = tuple(_units_beneath(member, plan, structure) for member in members)
        for member, beneath_it in zip(members, units, strict=True):
            if standby.fails and not any(plan.units[unit].modes for unit in beneath_it):
                raise ModelError(
                    f'"{plan.nodes[member].name}" cannot fail on demand, since a state machine '
                    "or a net moves only by its transitions. Put it in series with a plain "
                    "component.",
                    *("blocks", structure.dormancies[standby.node][1], "takeover", "fails"),
                )
        starts = tuple(member in starters for member in members)
        standbys.append(
            replace(standby, level=heights[standby.node] - 1, starts=starts, units=units)
        )
    return tuple(standbys)


def complete_loads(plan: Plan, structure: Structure) -> tuple[Load, ...]:
    return tuple(
        replace(load, units=_units_beneath(load.node, plan, structure)) for load in structure.loads
    )


def _units_beneath(node: int, plan: Plan, structure: Structure) -> tuple[int, ...]:
    units = plan.units_beneath(node)
    structure.numbering.count_memberships(len(units))
    return units
