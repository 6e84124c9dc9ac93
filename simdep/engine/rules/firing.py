"""When a transition of a Petri net is enabled, and what its firing does to the marking."""

import math

from simdep.engine.rules.basics import note, roll, sample
from simdep.engine.rules.books import Note
from simdep.engine.rules.elements import NEVER
from simdep.engine.rules.formulas import value_of
from simdep.engine.rules.net_state import Net, NetArc, NetError, Place, Transition
from simdep.engine.rules.world import World
from simdep.plan.net_faults import Fault
from simdep.plan.net_rows import MOST_TOKENS

SPARE_STEPS = 50_000  # in one event, beyond those that the tokens may need
STEPS_PER_TOKEN = 10.0


def refuse(net: Net, fault: Fault, transition: int, value: float) -> None:
    net.fault = fault
    net.at_fault = transition
    net.faulty_value = value
    raise NetError


def count_step(world: World, net: Net) -> None:
    """Stop a net that would never be done with this event."""
    if net.event != world.events:
        net.event = world.events
        net.steps = 0
    net.steps += 1
    if net.steps == SPARE_STEPS:
        net.most_steps = SPARE_STEPS + 0.0
        for place in net.places:
            net.most_steps += STEPS_PER_TOKEN * min(place.tokens, 1e6)
    if net.steps > SPARE_STEPS and net.steps > net.most_steps:
        refuse(net, Fault.ENDLESS, -1, 0.0)


def weigh_arc(net: Net, arc: NetArc) -> bool:
    """Work out an arc's tokens, and tell whether there can be so many."""
    if len(arc.formula.steps) == 0:
        return True
    arc.tokens = value_of(net, arc.formula)
    whole = (arc.tokens + 0.5) // 1.0
    if abs(arc.tokens - whole) <= 1e-9 and 0.0 <= whole <= MOST_TOKENS:
        arc.tokens = whole
        return True
    return False


def speed_in_marking(net: Net, transition: Transition) -> float:
    """Give its whole rate, its weight, or 1 for a time that runs; 0 if it is disabled."""
    times, fault, value = NEVER, Fault.NONE, 0.0
    for arc in transition.takes:
        if not weigh_arc(net, arc):
            fault, value = Fault.ARC, arc.tokens
        elif arc.place.tokens < arc.tokens:
            return 0.0
        elif arc.tokens > 0.0:
            times = min(times, int(arc.place.tokens / arc.tokens) + 0.0)
    for arc in transition.unless:
        if not weigh_arc(net, arc):
            fault, value = Fault.ARC, arc.tokens
        elif arc.place.tokens >= arc.tokens:
            return 0.0
    guard = value_of(net, transition.guard)
    if guard == 0.0:
        return 0.0
    rate, servers = value_of(net, transition.rate), value_of(net, transition.servers)
    if math.isnan(guard):
        fault, value = Fault.GUARD, guard
    elif not (0.0 <= rate < NEVER and servers >= 0.0):
        fault, value = Fault.RATE, rate if servers >= 0.0 else servers
    if fault != Fault.NONE:
        refuse(net, fault, transition.number, value)
    servers = min(servers, times)
    return rate * servers if servers < NEVER else rate


def mark_stale(net: Net, transition: Transition) -> None:
    if not transition.stale:
        transition.stale = True
        if transition.priority > 0:
            net.stale_immediates.append(transition)
        else:
            net.stale_timers.append(transition)


def set_tokens(world: World, place: Place, tokens: float) -> None:
    if tokens != place.tokens:
        place.token_time += place.tokens * (world.now - place.accounted_at)
        place.accounted_at = world.now
        place.tokens = tokens
        place.net.stale_state |= place.is_watched
        for transition in place.affects:
            mark_stale(place.net, transition)


def fire(world: World, net: Net, transition: Transition) -> None:
    """Fire a transition whose input arcs were worked out in this marking."""
    note(world, Note.FIRES, net.unit, transition.number)
    transition.firings += 1.0
    transition.last_firing = net.firings
    net.firings += 1
    for arc in transition.gives:
        if not weigh_arc(net, arc):
            refuse(net, Fault.ARC, transition.number, arc.tokens)
    for arc in transition.takes:
        set_tokens(world, arc.place, arc.place.tokens - arc.tokens)
    for arc in transition.gives:
        set_tokens(world, arc.place, arc.place.tokens + arc.tokens)
    for arc in transition.sets:
        if not weigh_arc(net, arc):
            refuse(net, Fault.TOKENS, transition.number, arc.tokens)
    for arc in transition.sets:
        set_tokens(world, arc.place, arc.tokens)


def fire_immediates(world: World, net: Net) -> None:
    while True:
        count_step(world, net)
        for transition in net.stale_immediates:
            transition.stale = False
            weight = speed_in_marking(net, transition)
            if weight > 0.0 and transition.speed == 0.0:
                net.enabled.append(transition)
            transition.speed = weight
        net.stale_immediates.clear()
        number = len(net.enabled)
        while number > 0:
            number -= 1
            if net.enabled[number].speed == 0.0:
                net.enabled[number] = net.enabled[len(net.enabled) - 1]
                net.enabled.pop()
        if len(net.enabled) == 0:
            return
        fire(world, net, choose_immediate(world, net))


def choose_immediate(world: World, net: Net) -> Transition:
    chosen, total = net.enabled[0], 0.0
    for transition in net.enabled:
        if transition.priority < chosen.priority:
            chosen, total = transition, 0.0
        if transition.priority == chosen.priority:
            total += transition.speed
    if len(net.enabled) > 1:
        point = roll(world, world.units[net.unit].chances) * total
        for transition in net.enabled:
            if transition.priority == chosen.priority and point >= 0.0:
                point -= transition.speed
                chosen = transition
    return chosen


def time_transition(world: World, net: Net, transition: Transition) -> None:
    """Start, stop or change the speed of a timer. An exponential one may as well resume."""
    speed = speed_in_marking(net, transition)
    if speed == transition.speed:
        return
    if transition.speed > 0.0:
        left = (transition.due - world.now) * transition.speed
        transition.left = left if transition.resumes else -1.0
    if speed > 0.0 and transition.left < 0.0:
        transition.left = transition.length = sample(world, transition.law, transition.times)
    transition.speed = speed
    set_due(net, transition, world.now + transition.left / speed if speed > 0.0 else NEVER)


def set_due(net: Net, transition: Transition, due: float) -> None:
    transition.due = due
    entry = (len(net.contest) // 2 + transition.number) >> 1
    while entry > 0:
        first, second = net.contest[2 * entry], net.contest[2 * entry + 1]
        net.contest[entry] = second if second.due < first.due else first
        entry >>= 1
