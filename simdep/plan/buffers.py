"""Buffers: their sizes, and the nodes through which flow is drawn from or into them."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

from simdep.model import Block, Model, limits
from simdep.model.errors import ModelError
from simdep.plan.context import Context
from simdep.plan.tables import Buffer, Kind, Node, Plan
from simdep.plan.walks import above, once_per_plan, reachable


def lower_buffer(block: Block, context: Context) -> Buffer:
    """The size is in ticks of the highest demand if the block `holds`, and is then to be scaled."""
    size = context.number(block, "holds") + context.number(block, "size") * context.values.ticks
    return Buffer(size, context.number(block, "start", 1.0), context.number(block, "refill"))


def complete_buffers(plan: Plan, model: Model, context: Context) -> Plan:
    nodes = list(plan.nodes)
    buffers = tuple(index for index, node in enumerate(nodes) if node.buffer)
    if len(buffers) > limits.BUFFERS:
        message = (
            f'with its copies, the model has over {limits.BUFFERS:,} buffers. Lower a "count".'
        )
        raise ModelError(message, "blocks", block_name(nodes[buffers[-1]]))
    for index in buffers:
        if (row := nodes[index].buffer) and model.blocks[block_name(nodes[index])].size is None:
            nodes[index] = replace(
                nodes[index], buffer=replace(row, size=row.size * (plan.demand or 1.0))
            )
    plan = replace(plan, nodes=tuple(nodes), buffers=buffers) if buffers else plan
    _warn_of_surprises(plan, context)
    return plan


def block_name(node: Node) -> str:
    """Give the name under which the model lists a block, or a copy of one."""
    *_, name = (part for part in node.name.split(".") if not part.isdecimal())
    return name


def carriers(plan: Plan, index: int) -> tuple[int, ...]:
    """List the members whose flows a node passes on."""
    node = plan.nodes[index]
    if node.kind is Kind.LOST:
        return plan.nodes[node.members[0]].members
    return () if node.kind in (Kind.NOT, Kind.MODE, Kind.STATE, Kind.PHASED) else node.members


def _feeding(plan: Plan, tops: Iterable[int]) -> set[int]:
    return reachable(tops, lambda index: carriers(plan, index))


@once_per_plan
def drawn_through(plan: Plan) -> set[int]:
    """Give the blocks in which it matters which members are drawn on.

    They are those above a buffer, and those that share a limited unit with another part of these.
    """
    opened = set(plan.buffers)
    if not opened:
        return opened
    for index in range(min(opened), len(plan.nodes)):
        if not opened.isdisjoint(carriers(plan, index)):
            opened.add(index)
    while True:
        ends = {*plan.systems, *(m for index in opened for m in carriers(plan, index))} - opened
        limited = {end: _limited_units(plan, end) for end in ends}
        users = Counter(unit for units in limited.values() for unit in units)
        sharing = {
            end
            for end, units in limited.items()
            if carriers(plan, end) and any(users[unit] > 1 for unit in units)
        }
        if not sharing:
            return opened
        opened |= sharing


def _limited_units(plan: Plan, top: int) -> list[int]:
    units = (index for index in _feeding(plan, [top]) if index < len(plan.units))
    return [index for index in units if math.isfinite(plan.units[index].least_capacity)]


def refill_order(plan: Plan) -> list[int]:
    """List the buffers, each before any that it draws on."""
    buffers = set(plan.buffers)
    return sorted(plan.buffers, key=lambda index: len(above(plan, index) & buffers))


def rated_flow(plan: Plan, top: int) -> float:
    """Give roughly what a node carries with every unit sound, and nothing stored."""
    flows: dict[int, float] = {}
    for index in sorted(_feeding(plan, [top])):
        members = [flows[member] for member in carriers(plan, index)]
        if index < len(plan.units):
            flows[index] = plan.units[index].capacity
        elif plan.nodes[index].in_series or not members:
            flows[index] = min(members, default=math.inf)
        else:
            flows[index] = sum(members)
    return flows[top]


def _warn_of_surprises(plan: Plan, context: Context) -> None:
    in_use = _feeding(plan, plan.systems) if plan.buffers else set()
    for index in plan.buffers:
        node = plan.nodes[index]
        if index not in in_use:
            context.warn(
                "only the system draws on a buffer, so this one never drains. List it in a block "
                "beneath the system.",
                *("blocks", block_name(node)),
            )
        elif _has_nothing_to_spare(plan, index):
            context.warn(
                f'"{plan.nodes[node.members[0]].name}" carries no more than the demand, so this '
                'refills only while less is drawn from it. Check each "capacity".',
                *("blocks", block_name(node)),
            )
    for index in sorted(drawn_through(plan)):
        if _may_be_drawn_badly(plan, index):
            context.warn(
                "with buffers, flow is drawn route by route in listed order, which here may leave "
                "some capacity unused. Production may be understated.",
                *("blocks", block_name(plan.nodes[index])),
            )


def _has_nothing_to_spare(plan: Plan, index: int) -> bool:
    """Tell whether a buffer must give the whole demand, and its node can give no more."""
    blocks = (plan.nodes[block] for block in above(plan, index))
    is_alone = all(block.in_series or len(block.members) == 1 for block in blocks)
    return is_alone and not plan.demand_varies and rated_flow(plan, index) <= (plan.demand or 1.0)


def _may_be_drawn_badly(plan: Plan, index: int) -> bool:
    """Tell whether a block is a network, or a series whose members choose among shared units."""
    node = plan.nodes[index]
    if node.kind is Kind.NETWORK:
        return len(_limited_units(plan, index)) > 1
    if not node.in_series:
        return False
    users = Counter(unit for member in node.members for unit in _limited_units(plan, member))
    shared = {unit for unit, count in users.items() if count > 1}
    return bool(shared) and any(
        len(carriers(plan, inner)) > 1
        and not plan.nodes[inner].in_series
        and not shared.isdisjoint(_limited_units(plan, inner))
        for inner in _feeding(plan, [index])
    )
