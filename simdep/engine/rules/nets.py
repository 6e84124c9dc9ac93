"""A Petri net among the other nodes: what it reads of them, and what they see of it."""

import math

from simdep.engine.rules.accounts import update_account
from simdep.engine.rules.basics import touch
from simdep.engine.rules.elements import Cause
from simdep.engine.rules.firing import (
    fire,
    fire_immediates,
    mark_stale,
    refuse,
    set_tokens,
    time_transition,
)
from simdep.engine.rules.flows import mark_flow_stale
from simdep.engine.rules.formulas import value_of
from simdep.engine.rules.net_state import Net
from simdep.engine.rules.standby import settle
from simdep.engine.rules.state import Unit
from simdep.engine.rules.structure import impose
from simdep.engine.rules.world import World
from simdep.plan.net_faults import Fault


def fire_timed(world: World, net: Net) -> None:
    transition = net.contest[1]
    fire(world, net, transition)
    transition.left = transition.speed = -1.0  # no speed equals this, so its timer is set anew
    mark_stale(net, transition)
    call_on(world, net)


def call_on(world: World, net: Net) -> None:
    """Put a net among those that are yet to answer, of which the last goes first."""
    if net.unanswered:
        return
    net.unanswered = True
    waiting, place = world.unanswered, len(world.unanswered)
    waiting.append(net)
    while place > 0 and waiting[place - 1].turn < net.turn:
        waiting[place] = waiting[place - 1]
        place -= 1
    waiting[place] = net


def tell_nets(world: World) -> None:
    for node in world.changed:
        for place in node.signals:
            if node.up != (place.tokens > 0.0):
                set_tokens(world, place, 1.0 - place.tokens)
                call_on(world, place.net)


def follow_nets(world: World) -> bool:
    """Let the nets answer what has changed, and each other. Only then do their timers change.

    Tell whether any has gone down.
    """
    tell_nets(world)
    has_failed = False
    while len(world.unanswered) > 0:
        net = world.unanswered.pop()
        net.unanswered = False
        if not net.untimed:
            net.untimed = True
            world.untimed.append(net)
        fire_immediates(world, net)
        if net.stale_state and show_state(world, world.units[net.unit], net):
            has_failed |= not net.is_up
            if len(world.unsettled) > 0:
                settle(world)
            tell_nets(world)
    for net in world.untimed:
        net.untimed = False
        for transition in net.stale_timers:
            transition.stale = False
            time_transition(world, net, transition)
        net.stale_timers.clear()
        if len(net.contest) > 0:
            world.units[net.unit].due = net.contest[1].due
            touch(world, world.units[net.unit])
    world.untimed.clear()
    return has_failed


def show_state(world: World, unit: Unit, net: Net) -> bool:
    """Give the unit its capacity and its state. Tell whether the state has changed."""
    net.stale_state = False
    down = value_of(net, net.down_if)
    if math.isnan(down):
        refuse(net, Fault.DOWN_IF, -1, down)
    if down == 0.0 and world.demand > 0.0 and len(net.capacity.steps) > 0:
        unit.capacity = value_of(net, net.capacity)
        if not unit.capacity >= 0.0:
            refuse(net, Fault.CAPACITY, -1, unit.capacity)
        mark_flow_stale(world, unit.node)
    if net.is_up == (down == 0.0):
        return False
    update_account(world, unit)
    net.is_up = down == 0.0
    culprit, cause = world.culprit, world.cause
    world.culprit, world.cause = unit.index, Cause.KNOWN
    impose(world, unit.node, net.is_up, Cause.KNOWN)
    world.culprit, world.cause = culprit, cause
    return True
