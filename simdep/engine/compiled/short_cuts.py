"""Short cuts for the commonest events, which change no block: plain outages, and idle shifts.

They leave everything as the general rules would, which the comparison with SimPy checks. Whatever
is more than that (a queue, a tie, a block that goes down) is left to the rules.
"""

from simdep.engine.compiled.agenda import Agenda, Plain, PlainGroup
from simdep.engine.compiled.buffered_draws import put_back, take_draw
from simdep.engine.compiled.tree import (
    SLOT_MASK,
    earliest_rival,
    first_rank,
    first_time,
    put,
    replace_first,
)
from simdep.engine.interface import Downtime
from simdep.engine.rules.accounts import DOWNTIME_KINDS
from simdep.engine.rules.blame import note_fall, settle_blame
from simdep.engine.rules.elements import NEVER, Health, Stage
from simdep.engine.rules.flows import mark_flow_stale, update_flows
from simdep.engine.rules.order import Turn, rank
from simdep.engine.rules.primitives import bits_of, choose, float_of
from simdep.engine.rules.production import follow_production
from simdep.engine.rules.records import hot
from simdep.engine.rules.rosters import account_duty
from simdep.engine.rules.shifts import next_change
from simdep.engine.rules.world import World


def run_plain(agenda: Agenda, end: float, most_events: int) -> None:
    """Handle events up to a time, for as long as they are plain and no job waits."""
    world, tree = agenda.world, agenda.tree
    while world.now < first_time(tree) <= end and world.events < most_events:
        time, slot = first_time(tree), first_rank(tree) & SLOT_MASK
        plain = agenda.plain[slot]
        if plain is None or plain.node is world.target:
            return
        if world.blame_stale:
            settle_blame(world)
        block = plain.block
        if first_rank(tree) >> 32 == Turn.FAILURE:
            if block.members_up == block.need or plain.crew.free == 0:
                return
            if len(plain.group.members) > 0 and run_ahead(agenda, plain.group, end, most_events):
                continue
            rival = earliest_rival(tree, slot)
            if rival == time:
                return
            unfelt = world.demand == 0.0 or is_ample(world, block.flow - plain.node.flow)
            if unfelt and pass_outage(world, plain, min(rival, end), most_events):
                replace_first(tree, plain.unit.due, rank(Turn.FAILURE, slot))
                continue
            due = time + take_draw(world, plain.repairs)
            replace_first(tree, due, rank(Turn.WORK_ENDS, slot))
            fail_plain(world, plain, time, due)
        else:
            if block.members_up + 1 == block.need or plain.node.blamed:
                return
            life = take_draw(world, plain.lives)
            replace_first(tree, time + life, rank(Turn.FAILURE, slot))
            return_plain(world, plain, time, life)
        world.events += 1
        world.ties = 1
        if world.demand > 0.0:
            follow_flow(world, plain)


@hot
def is_ample(world: World, flow: float) -> bool:
    return flow > world.demand * (1.0 + 1e-6)


def follow_flow(world: World, plain: Plain) -> None:
    """Pass on a change of flow. Above the demand one flow is as good as another, so rounding is."""
    node, block = plain.node, plain.block
    flow = plain.unit.capacity if node.up else 0.0
    total = block.flow + flow - node.flow
    if is_ample(world, total) and is_ample(world, block.flow):
        node.flow, block.flow = flow, total
    else:
        mark_flow_stale(world, node)
        update_flows(world)
        follow_production(world)


def run_ahead(agenda: Agenda, group: PlainGroup, end: float, most_events: int) -> bool:
    """Take a group past all its outages until two overlap. Tell whether there was any."""
    world, members = agenda.world, group.members
    # A run to failure has no known end, and must not count events that lie beyond it.
    if members[0].block.members_up < len(members) or world.books.until_failure:
        return False
    before = world.events
    while True:
        first, earliest, second = 0, bits_of(members[0].unit.due), bits_of(end)
        for number in range(1, len(members)):
            due = bits_of(members[number].unit.due)
            second = min(second, max(due, earliest))
            first = choose(due < earliest, number, first)
            earliest = min(due, earliest)
        if not pass_outage(world, members[first], float_of(second), most_events):
            break
    if world.events == before:
        return False
    for plain in members:
        put(agenda.tree, plain.unit.due, rank(Turn.FAILURE, plain.unit.index))
    return True


@hot
def pass_outage(world: World, plain: Plain, limit: float, most_events: int) -> bool:
    """Account for a unit's next failure and repair at once, if both come before a time."""
    unit, node = plain.unit, plain.node
    start = unit.due
    end = start + take_draw(world, plain.repairs)
    if not start < end < limit or world.events + 2 > most_events:
        put_back(plain.repairs)
        return False
    world.events += 2
    world.books.unit_downtime[unit.index * DOWNTIME_KINDS + Downtime.WORK] += end - start
    unit.worked += end - start
    node.downtime += end - start
    node.failures += 1.0
    node.outages += 1.0
    plain.crew.jobs += 1.0
    unit.worn_at = unit.accounted_at = end
    unit.age = unit.wear = 0.0
    unit.life = take_draw(world, plain.lives)
    unit.due = end + unit.life
    return True


@hot
def fail_plain(world: World, plain: Plain, now: float, due: float) -> None:
    unit, node, job = plain.unit, plain.node, plain.job
    world.now = unit.worn_at = unit.accounted_at = node.down_since = now
    unit.wear = unit.life
    unit.speed = 0.0
    unit.due = NEVER
    unit.health = Health.FAILED
    job.work = job.under_way = plain.repair
    job.stage = Stage.WORK
    job.due = due
    node.up = node.told_up = node.judged_up = False
    node.failures += 1.0
    node.outages += 1.0
    note_fall(world, node, 2 * unit.index)
    plain.block.members_up -= 1
    plain.crew.free -= 1
    plain.crew.jobs += 1.0


@hot
def return_plain(world: World, plain: Plain, now: float, life: float) -> None:
    unit, node, job = plain.unit, plain.node, plain.job
    worked = now - unit.accounted_at
    world.books.unit_downtime[unit.index * DOWNTIME_KINDS + Downtime.WORK] += worked
    unit.worked += worked
    node.downtime += now - node.down_since
    world.now = unit.worn_at = unit.accounted_at = now
    unit.age = unit.wear = 0.0
    unit.life = life
    unit.speed = 1.0
    unit.due = now + life
    unit.health = Health.WORKING
    job.work = job.under_way = None
    job.due = NEVER
    node.up = node.told_up = node.judged_up = True
    plain.block.members_up += 1
    plain.crew.free += 1


def pass_idle_shifts(agenda: Agenda, end: float, most_events: int) -> None:
    """Go past the changes of shift before the next other event, if no job depends on them."""
    world, tree = agenda.world, agenda.tree
    for job in world.jobs:
        if job.work is not None and len(job.work.crew.changes) > 0:
            return
    for index in range(len(world.crews) - 1):
        if not world.crews[index].organised:
            put(tree, NEVER, rank(Turn.SHIFT, world.crews[index].timer.slot))
    limit = min(first_time(tree), end)
    for index in range(len(world.crews) - 1):
        crew = world.crews[index]
        if crew.organised:
            continue
        while next_change(crew) < limit and world.events < most_events:
            account_duty(crew, next_change(crew))
            crew.changed += 1
            crew.on_shift = not crew.on_shift
            world.events += 1
        crew.timer.due = next_change(crew)
        put(tree, crew.timer.due, rank(Turn.SHIFT, crew.timer.slot))
