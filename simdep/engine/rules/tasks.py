"""When inspections and preventive work fall due, and what they achieve."""

from simdep.engine.interface import Cost
from simdep.engine.rules.accounts import charge_work, update_account
from simdep.engine.rules.ageing import (
    catch_up,
    draw_life,
    has_work,
    restart_count,
    restore,
    set_dues,
)
from simdep.engine.rules.basics import note, on_paper, roll, sample, touch
from simdep.engine.rules.books import Note
from simdep.engine.rules.elements import NEVER, Health
from simdep.engine.rules.failures import assign, reveal, reveal_partial, reveal_total
from simdep.engine.rules.partial_failures import clear_renewed
from simdep.engine.rules.state import ModeAge, Node, Task, Unit
from simdep.engine.rules.world import World
from simdep.plan.laws import Family
from simdep.plan.tables import Clock, Kind


def start_clock(world: World, task: Task) -> None:
    first = NEVER
    if task.first is not None:
        first = sample(world, task.first, task.intervals)
    elif task.every is not None:
        first = on_paper(sample(world, task.every, task.intervals) * task.phase)
    if task.clock == Clock.CALENDAR:
        task.due = task.first_due = first
    else:
        task.counts_from = -task.unit.age
        task.interval = first


def turn_calendar(world: World, task: Task) -> None:
    task.times_due += 1
    if task.every is None:
        task.due = NEVER
    elif task.every.family == Family.FIXED:
        task.due = on_paper(task.first_due + task.times_due * task.every.shift)
    else:
        task.due += sample(world, task.every, task.intervals)
    touch(world, task.unit)


def next_task(unit: Unit) -> Task:
    """Find the task that falls due first, of a unit that has any."""
    first = unit.tasks[0]
    for task in unit.tasks:
        if task.due < first.due:
            first = task
    return first


def is_free(unit: Unit) -> bool:
    return not has_work(unit) and unit.health != Health.FAILED


def fall_due(world: World, task: Task) -> None:
    unit, current = task.unit, task.unit.job.task
    if is_free(unit) and task.is_only_a_cost:
        note(world, Note.DUE, unit.index, task.number)
        note(world, Note.WORK_STARTS, unit.index, task.number)
        note(world, Note.WORK_ENDS, unit.index, task.number)
        if world.has_costs:
            charge_work(world, unit, task.work)
    elif is_free(unit):
        note(world, Note.DUE, unit.index, task.number)
        update_account(world, unit)
        assign(world, unit.job, task.work, task)
        touch(world, unit)
        for other in unit.tasks:
            if other.clock == Clock.AGE:
                other.due = NEVER
    elif current is not None and task.follows[current.number]:
        task.held = True
    else:
        note(world, Note.SKIPPED, unit.index, task.number)
    if task.clock == Clock.CALENDAR:
        task.counts_from = world.now


def take_opportunity(world: World, tasks: tuple[Task, ...]) -> None:
    for task in tasks:
        unit = task.unit
        if is_free(unit):
            catch_up(world, unit)
            reading = world.now if task.clock == Clock.CALENDAR else unit.wear
            if reading - task.counts_from >= task.opportunity:
                fall_due(world, task)


def partner_is_down(unit: Unit) -> bool:
    """Tell whether another member of a redundant block above the unit is known to be down."""
    for block in unit.above:
        if block.members_up < len(block.members) and is_redundant(block):
            for member in block.members:
                if not member.up and not is_above(member, unit) and is_known_down(member):
                    return True
    return False


def is_redundant(block: Node) -> bool:
    if block.kind == Kind.GATE:
        return block.need < len(block.members)
    return block.kind == Kind.STANDBY or block.kind == Kind.NETWORK or block.kind == Kind.ORDER


def is_above(node: Node, unit: Unit) -> bool:
    found = False
    for block in unit.above:
        found = found or block is node
    return found


def is_known_down(node: Node) -> bool:
    known = False
    for unit in node.beneath:
        planned = unit.offline or unit.stops > 0 or unit.dismantled > 0
        known = known or planned or (not unit.node.up and unit.health != Health.HIDDEN)
    for block in node.restarting:
        stoppage = block.stoppage
        if stoppage is not None and stoppage.timer.due < NEVER:
            known = True
    return known


def complete_preventive(world: World, task: Task) -> None:
    unit = task.unit
    if task.work.restoration > 0.0:
        restore(world, unit, task.work)
        if task.work.restoration == 1.0:
            clear_renewed(world, unit, task.work)
        clears = task.work.restoration == 1.0 and task.work.modes[unit.mode]
        if unit.health == Health.WORKING or clears:
            unit.health = Health.WORKING
            draw_life(world, unit)
    if task.clock != Clock.CALENDAR and task.work.restoration < 1.0:
        restart_count(world, task, unit.wear)
    if task.reveals:
        reveal(world, unit)


def complete_inspection(world: World, task: Task) -> None:
    unit = task.unit
    failed = unit.health == Health.HIDDEN
    sees = task.work.modes[unit.mode] if failed else sees_failure_coming(task)
    sees_partial = False
    for own in unit.mode_ages:
        sees_partial = sees_partial or looks_for(task, own)
    if not (sees or sees_partial):
        return
    if task.detects < 1.0 and roll(world, task.findings) >= task.detects:
        return
    for own in unit.mode_ages:
        if looks_for(task, own):
            reveal_partial(world, unit, own)
    if sees and failed:
        reveal_total(world, unit)
    elif sees:
        for other in unit.tasks:
            if other.clock == Clock.CONDITION:
                fall_due(world, other)


def looks_for(task: Task, own: ModeAge) -> bool:
    return own.health == Health.HIDDEN and task.work.modes[own.mode.index]


def sees_failure_coming(task: Task) -> bool:
    unit = task.unit
    coming = task.work.modes[unit.mode] and unit.life - unit.wear <= task.warning
    for own in unit.mode_ages:
        coming = coming or (
            task.work.modes[own.mode.index] and own.life - unit.wear <= task.warning
        )
    return coming


def release_held(world: World, done: Task) -> None:
    unit = done.unit
    # Work that looks for nothing must not change which of the tasks behind it are skipped.
    afresh = done.work.kind == Cost.PREVENTIVE or done.detects == 0.0
    for task in unit.tasks:
        if task.held and (afresh or unit.job.work is None):
            task.held = False
            fall_due(world, task)
    set_dues(world, unit)
