"""Which failures a sequence or a mutual exclusion bars."""

import math

from simdep.engine.rules.ageing import catch_up, change_pace, set_dues
from simdep.engine.rules.state import Node, Restraint, Restriction
from simdep.engine.rules.world import World
from simdep.plan.tables import Kind


def is_barred(restraint: Restraint) -> bool:
    """Tell whether the unit's failure would break a restriction. The blocks have settled."""
    node = restraint.unit.node
    node.falling = node.up
    for block in restraint.blocks:
        block.falling = block.up and would_fall(block)
    barred = False
    for restriction in restraint.restrictions:
        barred = barred or would_break(restriction)
    node.falling = False
    for block in restraint.blocks:
        block.falling = False
    return barred


def would_fall(block: Node) -> bool:
    falling = 0
    for member in block.members:
        falling += member.falling
    if falling == 0:
        return False
    left = block.members_up - falling
    if block.kind == Kind.ORDER:
        return would_fall_first(block, left) if block.first_alone else would_fall_last(block, left)
    if block.standby is not None:
        for seat in block.standby.seats:
            member = seat.member
            left -= member.up and not member.falling and member.taken and not seat.serving
    return left < block.need


def would_fall_first(block: Node, left: int) -> bool:
    others_up = left if block.exclusive else block.members_up - 1
    return block.members[0].falling and others_up == len(block.members) - 1


def would_fall_last(block: Node, left: int) -> bool:
    previous = -1.0
    for member in block.members:
        fell_in = math.inf if member.falling else float(member.fell_in)
        if fell_in < previous or (block.exclusive and fell_in == previous):
            return False
        previous = fell_in
    return left == 0


def would_break(restriction: Restriction) -> bool:
    falling = staying_up = 0
    for member in restriction.members:
        if member.falling and restriction.ordered and staying_up > 0:
            return True
        falling += member.falling
        staying_up += member.up and not member.falling
    return not restriction.ordered and falling > 0 and staying_up < len(restriction.members) - 1


def hold(restraint: Restraint, mode: int, known: bool, waits: bool) -> None:
    """Keep an imposed failure until the event is over or, if it `waits`, until it is allowed."""
    if restraint.mode < 0 or (waits and not restraint.waits):
        restraint.mode = mode
        restraint.known = known
        restraint.waits = waits


def is_released(restraint: Restraint) -> bool:
    return restraint.mode >= 0 and restraint.unit.node.up and not is_barred(restraint)


def follow_restrictions(world: World) -> None:
    """Stop the ageing of the units that are barred, and let that of the others go on."""
    for restraint in world.restraints:
        if not restraint.waits:
            restraint.mode = -1
        unit = restraint.unit
        if unit.barred != is_barred(restraint):
            catch_up(world, unit)
            unit.barred = not unit.barred
            change_pace(world, unit)
            set_dues(world, unit)
