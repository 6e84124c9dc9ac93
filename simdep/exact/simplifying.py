"""Leaving out of a plan what cannot affect the question, so that more methods apply.

A plan with a feature that these arguments do not allow for is left as it is.
"""

from dataclasses import replace

from simdep.exact.laws import is_instant
from simdep.plan.capabilities import Consumer, declined
from simdep.plan.restrictions import restrictions_on
from simdep.plan.tables import Kind, Mode, Plan, Unit
from simdep.plan.walks import beneath, is_series, shared_spares, standby_units, struck_units


def never_repaired(mode: Mode) -> Mode:
    if mode.carries is not None:  # its job holds up others, while the unit is still up
        return mode
    return replace(mode, repair=None, delay=None, crew=None, stock=None, cost=0.0)


def simplified(plan: Plan) -> Plan:
    """Drop repairs that never start, and `freeze` where the system is the only unit."""
    if declined(plan, Consumer.SIMPLIFYING):
        return plan
    in_standby = standby_units(plan)

    def never_starts(index: int, mode: Mode) -> bool:
        if mode.repair is None or mode.stock is not None:
            return False
        unseen = not (mode.coverage_in_service or plan.units[index].tasks or index in in_standby)
        return unseen or (mode.crew is not None and plan.crews[mode.crew].size == 0)

    units = list(plan.units)
    for index, unit in enumerate(units):
        if any(never_starts(index, mode) for mode in unit.modes):
            modes = (never_repaired(m) if never_starts(index, m) else m for m in unit.modes)
            units[index] = replace(unit, modes=tuple(modes))
    is_alone = len(units) == 1 and in_series(plan, plan.system) == [0]
    return replace(plan, units=tuple(units), freeze=plan.freeze and not is_alone)


def until_first_failure(plan: Plan, node: int) -> Plan:
    """Drop what happens only once a node has failed: repairs in series with it, and `freeze`."""
    if has_planned_outages(plan, node):
        return plan
    units = list(plan.units)
    for index in in_series(plan, node):
        if index < len(units):
            unit = units[index]
            matter = any(task.preventive or task.crew is not None for task in unit.tasks)
            matter = matter or any(mode.carries is not None for mode in unit.modes)
            modes = tuple(map(never_repaired, unit.modes))
            units[index] = replace(unit, modes=modes, tasks=unit.tasks if matter else ())
    return without_freeze(replace(plan, units=tuple(units)), node)


def without_freeze(plan: Plan, node: int) -> Plan:
    """Drop `freeze` if the node is the system, for a question that ends when that goes down."""
    thaws = plan.freeze and node == plan.system and not declined(plan, Consumer.SIMPLIFYING)
    return replace(plan, freeze=False) if thaws else plan


def in_series(plan: Plan, node: int) -> list[int]:
    """List the nodes that a node has in series, through any depth of series blocks."""
    found, passed, stack = [], {node}, [node]
    while stack:
        index = stack.pop()
        if is_series(plan.nodes[index]):
            stack += (member for member in plan.nodes[index].members if member not in passed)
            passed.update(plan.nodes[index].members)
        else:
            found.append(index)
    return found


def stops_for_work(unit: Unit) -> bool:
    partial = (mode for mode in unit.modes if mode.carries is not None and mode.repair)
    return any(task.offline and not is_instant(task.duration) for task in unit.tasks) or any(
        mode.offline and not is_instant(mode.repair) for mode in partial
    )


def has_planned_outages(plan: Plan, node: int) -> bool:
    """Say whether a node might go down without a failure."""
    if declined(plan, Consumer.SIMPLIFYING):
        return True
    if any(stops_for_work(plan.units[unit]) for unit in plan.units_beneath(node)):
        return True
    # Work on a unit elsewhere, or a rotation, can still take a spare from a standby block.
    nodes = beneath(plan.nodes, node)
    return any(plan.nodes[index].kind is Kind.STANDBY for index in nodes) and (
        any(stops_for_work(plan.units[unit]) for unit in standby_units(plan))
        or any(block.rotate is not None for block in plan.standbys)
    )


def permanent_nodes(plan: Plan) -> set[int]:
    """Find the nodes that, once down, stay down."""
    if declined(plan, Consumer.SIMPLIFYING):
        return set()
    struck = struck_units(plan) | standby_units(plan) | set(restrictions_on(plan))
    permanent = {index for index, unit in enumerate(plan.units) if _stays_down(unit)}
    constant = {
        index
        for index in permanent - struck
        if all(mode.life is None for mode in plan.units[index].modes)
    }
    recovering = _recovering_blocks(plan, permanent)
    for index, node in enumerate(plan.nodes[len(plan.units) :], len(plan.units)):
        recovers = node.kind is Kind.NOT or index in recovering
        if constant.issuperset(node.members):
            constant.add(index)
        if index in constant or (permanent.issuperset(node.members) and not recovers):
            permanent.add(index)
    return permanent


def _stays_down(unit: Unit) -> bool:
    renewed = any(task.preventive for task in unit.tasks) or stops_for_work(unit)
    return not (unit.machine or renewed or any(mode.repair for mode in unit.modes))


def _recovering_blocks(plan: Plan, permanent_units: set[int]) -> set[int]:
    """Find the standby blocks that might come back up though none of their own units does."""
    pausing = {b.node for b in plan.standbys if b.outage or b.manual or b.rotate is not None}
    members = {block.node: plan.nodes[block.node].members for block in plan.standbys}
    if not pausing and all(map(permanent_units.issuperset, members.values())):
        return set()
    # A shared spare may be set free when another block gets a member back.
    shared = shared_spares(plan)
    return pausing | {node for node, listed in members.items() if shared.intersection(listed)}
