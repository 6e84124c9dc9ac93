"""How a change in one node reaches the blocks above it, and the units beneath."""

from simdep.engine.rules.ageing import change_pace, share_load
from simdep.engine.rules.blame import event_cause, note_fall
from simdep.engine.rules.elements import Cause
from simdep.engine.rules.flows import counts, mark_flow_stale
from simdep.engine.rules.networks import connects
from simdep.engine.rules.records import hot
from simdep.engine.rules.state import Node, Standby
from simdep.engine.rules.world import World
from simdep.plan.tables import Kind


@hot
def set_state(world: World, node: Node, up: bool, cause: Cause) -> None:
    """Put a node up or down, and with it every block that follows from that."""
    node.up = up and node.stops == 0
    while True:
        if node.up != node.told_up:
            tell_parents(world, node, cause)
        if len(world.untold) == 0:
            return
        node = world.untold.pop()


def impose(world: World, node: Node, up: bool, cause: Cause) -> None:
    """Do as `set_state`, in places too rarely passed to be worth a copy of its code."""
    set_state(world, node, up, cause)


@hot
def tell_parents(world: World, node: Node, cause: Cause) -> None:
    node.told_up = node.up
    if not node.changed:
        node.changed = True
        world.changed.append(node)
    if not node.up:
        node.cause = cause
        if node.judged_up:
            node.fell_in = world.events
            if node.unit is not None:
                note_fall(world, node, event_cause(world))
    step = 1 if node.up else -1
    for parent in node.parents:
        parent.members_up += step
        if parent.kind == Kind.GATE:
            up = parent.members_up >= parent.need
            if parent.load is not None:
                share_load(world, parent.load, parent.members_up)
        else:
            up = evaluate(world, parent)
        if up != parent.up and parent.stops == 0:
            parent.up = up
            if up != parent.told_up:
                world.untold.append(parent)


def evaluate(world: World, block: Node) -> bool:
    """Tell whether a block other than a gate is up."""
    if block.standby is not None:
        unsettle(world, block.standby)
        counting = 0
        for seat in block.standby.seats:
            counting += counts(seat, block)
        return counting >= block.need
    if block.network is not None:
        return connects(block.network)
    phasing = world.phasing
    if phasing is not None and block.kind == Kind.PHASED:
        needed = phasing.current.needs
        return not phasing.stopped and (needed is None or needed.up)
    if block.kind == Kind.NOT:
        return block.members_up == 0
    if block.first_alone:
        return not is_first_down(block)
    if block.members_up > 0 or block.kind == Kind.BUFFER:
        return block.members_up > 0 or block.holding
    for number in range(1, len(block.members)):
        if block.members[number].fell_in < block.members[number - 1].fell_in + block.exclusive:
            return True
    return False


def is_first_down(block: Node) -> bool:
    """Tell whether the first member of a priority OR gate is down, and was the first to be."""
    first = block.members[0]
    if first.judged_up:
        block.preceded = False
        for other in block.members:
            if other is not first and not other.told_up:
                block.preceded = block.preceded or block.exclusive or not other.judged_up
    return not (first.told_up or block.preceded)


def members_allow(world: World, block: Node) -> bool:
    """Tell whether a block's members would have it up."""
    return block.members_up >= block.need if block.kind == Kind.GATE else evaluate(world, block)


def unsettle(world: World, standby: Standby) -> None:
    if not standby.unsettled:
        standby.unsettled = True
        world.unsettled.append(standby)


def change_use(world: World, node: Node, step: int) -> None:
    """Give a node one driver more or fewer, and wake or rest what lies beneath it."""
    add_driver(world, node, step)
    while len(world.switched) > 0:
        node = world.switched.pop()
        if node.standby is not None and node.kind == Kind.STANDBY:
            for seat in node.standby.seats:
                if seat.serving and seat.driven:
                    add_driver(world, seat.member, step)
        elif node.unit is not None and node.kind == Kind.UNIT:
            change_pace(world, node.unit)
            mark_flow_stale(world, node)
            for aspect in node.unit.aspects:
                mark_flow_stale(world, aspect)
        else:
            for member in node.drives:
                add_driver(world, member, step)


def add_driver(world: World, node: Node, step: int) -> None:
    node.drivers += step
    if node.drivers == max(step, 0):
        world.switched.append(node)
