"""Which events branches stand for in a stretch between two events, and how one is forced."""

import math

from simdep.engine.compiled.agenda import Agenda
from simdep.engine.compiled.loop import schedule_unit
from simdep.engine.compiled.tree import first_rank, first_time, put
from simdep.engine.rare.danger import danger_after
from simdep.engine.rare.state import Branching, Channel, Path
from simdep.engine.rules.elements import Stage
from simdep.engine.rules.firing import set_due
from simdep.engine.rules.hazard import hazard, life_left
from simdep.engine.rules.net_state import Net, Transition
from simdep.engine.rules.order import Turn, rank
from simdep.engine.rules.streams import Bits, branch, uniform
from simdep.engine.rules.world import World
from simdep.plan.laws import Family

EVEN_SHARE = 0.25  # of the branches, spread evenly in case the danger is misjudged
CROWD = 0.7  # failures for each repair, above which they come often enough by themselves


def speed_of(world: World, channel: Channel) -> float:
    """Tell how fast a channel's clock runs, which is 0 if it cannot happen now."""
    if channel.joint is not None:
        return 1.0
    if channel.transition >= 0:
        return world.transitions[channel.transition].speed
    unit = world.units[channel.subject]
    if unit.machine is not None:
        return 1.0 if unit.machine.state == channel.state else 0.0
    return unit.speed


def age_of(world: World, channel: Channel) -> float:
    if channel.joint is not None:
        return world.now - world.common_causes[channel.subject].struck_at
    if channel.transition >= 0:
        return time_run(world.transitions[channel.transition], world.now)
    unit = world.units[channel.subject]
    age = unit.age
    if len(unit.mode_ages) > 0:
        age = unit.mode_ages[channel.way].age - unit.mode_ages[channel.way].restored_at
    return age + unit.wear + (world.now - unit.worn_at) * speed_of(world, channel)


def time_run(transition: Transition, time: float) -> float:
    return max(transition.length - (transition.due - time) * transition.speed, 0.0)


def exposure_of(world: World, channel: Channel, length: float) -> float:
    gain = length * speed_of(world, channel)
    if channel.law.family == Family.EXPONENTIAL:
        return gain / channel.law.scale
    age = age_of(world, channel)
    return hazard(channel.law, age + gain) - hazard(channel.law, age)


def rank_of(agenda: Agenda, channel: Channel) -> int:
    if channel.joint is not None:
        return rank(Turn.SHOCK, agenda.world.common_causes[channel.subject].timer.slot)
    return rank(Turn.FAILURE, channel.subject)


def is_next(agenda: Agenda, channel: Channel) -> bool:
    if first_rank(agenda.tree) != rank_of(agenda, channel):
        return False
    if channel.joint is not None:
        return True
    unit = agenda.world.units[channel.subject]
    if unit.machine is not None and unit.machine.net is not None:
        return channel.way == 1 + unit.machine.net.contest[1].number
    return channel.way == (unit.mode if unit.machine is None else unit.machine.next_state)


def delegate(agenda: Agenda, branching: Branching, path: Path, end: float) -> float:
    """Leave to branches the events that would lift the danger past the path's threshold.

    Return their summed promise. The choice looks at the state alone, never at what is to come.
    """
    world = agenda.world
    count, crowd = 0, 0.0
    for channel in branching.channels:
        channel.promise = channel.exposure = 0.0
        if speed_of(world, channel) > 0.0:
            danger = danger_after(branching, channel)
            if danger >= path.threshold:
                channel.promise = danger * channel.outage
                count += 1
                crowd += channel.commonness
    common = crowd / (4 * count) if crowd > CROWD * max(branching.units_down, 1) else math.inf
    total = 0.0
    for channel in branching.channels:
        if channel.promise > 0.0 and channel.commonness < common:
            exposure = exposure_of(world, channel, min(first_time(agenda.tree), end) - world.now)
            if 0.0 < exposure < math.inf:
                channel.exposure = exposure
                path.delegates = path.delegates or is_next(agenda, channel)
        channel.promise *= channel.exposure
        total += channel.promise
    return total


def choose_channel(branching: Branching, promise: float, luck: float) -> Channel:
    """Pick a delegated channel, and leave in its `promise` the chance that it had."""
    count = 0
    for channel in branching.channels:
        count += channel.exposure > 0.0
    chosen = branching.channels[0]
    for channel in branching.channels:
        if channel.exposure > 0.0 and luck >= 0.0:
            channel.promise = (1.0 - EVEN_SHARE) * channel.promise / promise + EVEN_SHARE / count
            luck -= channel.promise
            chosen = channel
    return chosen


def force(agenda: Agenda, channel: Channel, share: float, end: float) -> float:
    """Make a channel's event the next, when it has had this share of its exposure. Tell when."""
    world = agenda.world
    gain = life_left(channel.law, age_of(world, channel), share * channel.exposure)
    speed = speed_of(world, channel)
    time = world.now + gain / speed
    # Rounding must not let the stretch's own event come first.
    time = max(min(time, min(first_time(agenda.tree), end) * (1.0 - 3e-16)), world.now)
    if channel.joint is None:
        unit = world.units[channel.subject]
        unit.due = time
        if unit.machine is not None and unit.machine.net is not None:
            set_due(unit.machine.net, world.transitions[channel.transition], time)
        elif unit.machine is not None:
            unit.machine.next_state = channel.way
        else:
            unit.mode = channel.way
            unit.life = unit.wear + (time - unit.worn_at) * speed
            if len(unit.mode_ages) > 0:
                unit.mode_ages[channel.way].life = unit.life
    put(agenda.tree, time, rank_of(agenda, channel))
    return time


def redraw_repairs(agenda: Agenda, time: float, bits: Bits) -> None:
    """Draw afresh what is left at a time of each repair in hand, given the work done by then.

    Nothing has looked at those ends. If branches shared them, a deep failure would need them all
    to be late by luck.
    """
    for unit in agenda.world.units:
        if unit.machine is not None and unit.machine.net is not None:
            unit.due = redraw_timers(unit.machine.net, time, branch(bits, unit.index))
            schedule_unit(agenda, unit)
        job = unit.job
        if job.under_way is None or job.stage != Stage.WORK or job.task is not None:
            continue
        law = job.under_way.duration
        if law.family == Family.FIXED or law.family == Family.EMPIRICAL or len(law.parts) > 0:
            continue
        done = max(job.length - (job.due - time), 0.0)
        left = life_left(law, done, -math.log(uniform(branch(bits, job.index))))
        job.length = done + left
        job.due = max(time + left, time * (1.0 + 3e-16))  # the forced event stays first
        schedule_unit(agenda, unit)


def redraw_timers(net: Net, time: float, bits: Bits) -> float:
    """Do the same for a net's transitions, but for a forced one. Tell when the first is due."""
    for transition in net.transitions:
        law = transition.law
        if law.family == Family.FIXED or law.family == Family.EMPIRICAL or len(law.parts) > 0:
            continue
        if transition.speed > 0.0 and transition.due > time:
            done = time_run(transition, time)
            left = life_left(law, done, -math.log(uniform(branch(bits, transition.number))))
            transition.length = done + left
            set_due(net, transition, max(time + left / transition.speed, time * (1.0 + 3e-16)))
        elif transition.speed == 0.0 and law.family == Family.EXPONENTIAL:
            transition.left = -1.0
    return net.contest[1].due if len(net.contest) > 0 else math.inf
