"""The event loop: take the next event, let the rules handle it, follow their notices."""

from simdep.engine.compiled.agenda import Agenda, Ticket
from simdep.engine.compiled.express import pass_idle_shifts, run_plain
from simdep.engine.compiled.jobs import (
    hand_out_parts,
    receive,
    release,
    reorder,
    replace_job,
    seek_part,
    start_next,
    turn_shift,
)
from simdep.engine.compiled.tree import (
    SLOT_MASK,
    bring_forward,
    close,
    close_all,
    first_rank,
    first_time,
    has_due,
    open_all,
    put,
    take,
)
from simdep.engine.rules import events
from simdep.engine.rules.basics import touch, touch_standby
from simdep.engine.rules.clock import move_origin
from simdep.engine.rules.logistics import next_change
from simdep.engine.rules.order import Turn, rank
from simdep.engine.rules.readings import runs_to
from simdep.engine.rules.records import hot
from simdep.engine.rules.standby import next_ready
from simdep.engine.rules.state import NEVER, Stage, Standby
from simdep.engine.rules.tasks import next_task


def fill_agenda(agenda: Agenda) -> None:
    """Schedule all that follows from the start of a replication."""
    world, tree = agenda.world, agenda.tree
    open_all(tree)
    for store in agenda.stores:
        reorder(agenda, store)
    for standby in world.standbys:
        touch_standby(world, standby)
    for index in range(len(world.crews) - 1):
        put(tree, next_change(world.crews[index]), rank(Turn.SHIFT, agenda.crew_slots + index))
    for cause in world.common_causes:
        slot = agenda.shock_slots + cause.index
        put(tree, events.next_shock(world, cause), rank(Turn.SHOCK, slot))
    follow_notices(agenda)
    if agenda.queued > 0:
        put(tree, 0.0, rank(Turn.WORK_STARTS, agenda.start_slot))
    close_all(tree)


def run_until(agenda: Agenda, end: float, most_events: int) -> bool:
    """Handle events up to a time. Tell whether it was reached within a limit on their count.

    The clock's origin may move on the way.
    """
    world, tree = agenda.world, agenda.tree
    # A trace needs every event, and so does a rare-event branch, which asks for one at a time.
    express = not world.books.tracing and most_events > world.events + 1
    while True:
        if express and agenda.queued == 0:
            limit = min(runs_to(world, end), world.clock_range)
            if len(agenda.plain) > 0:
                run_plain(agenda, limit, most_events)
            if first_rank(tree) >> 32 == Turn.SHIFT:
                pass_idle_shifts(agenda, limit, most_events)
        if first_time(tree) > runs_to(world, end):
            return True
        if world.events >= most_events:
            return False
        if first_time(tree) > world.clock_range:
            end -= restart_clock(agenda)
        events.set_clock(world, first_time(tree))
        handle(agenda, take(tree))
        follow_notices(agenda)
        if agenda.queued > 0 and not has_due(tree, world.now):
            while agenda.queued > 0 and start_next(agenda):
                follow_notices(agenda)
        close(tree)


def restart_clock(agenda: Agenda) -> float:
    """Move the origin to just before the next event, and tell by how much."""
    shift = move_origin(agenda.world, first_time(agenda.tree))
    bring_forward(agenda.tree, shift)
    for ticket in agenda.tickets:
        ticket.due -= shift
        ticket.joined -= shift
        ticket.began -= shift
    for store in agenda.stores:
        for place in range(len(store.arrivals)):
            store.arrivals[place] -= shift
    return shift


@hot
def handle(agenda: Agenda, event: int) -> None:
    turn, slot = event >> 32, event & SLOT_MASK
    if turn == Turn.FAILURE:
        events.reach_life(agenda.world, agenda.world.units[slot])
    elif turn == Turn.WORK_ENDS:
        ticket = agenda.tickets[slot]
        job = ticket.job
        if job is not None:
            release(agenda.workshops[job.crew.index], ticket)
            ticket.job = None
            ticket.due = NEVER
            events.end_work(agenda.world, ticket.unit, job)
    else:
        handle_other(agenda, turn, slot)


def handle_other(agenda: Agenda, turn: int, slot: int) -> None:
    world = agenda.world
    if turn == Turn.TASK:
        events.reach_task(world, world.units[slot])
    elif turn == Turn.DELAY_ENDS:
        ticket = agenda.tickets[slot]
        events.end_delay(world, ticket.unit)
        if ticket.job is not None:
            seek_part(agenda, ticket, ticket.job)
        touch(world, ticket.unit)
    elif turn == Turn.OUTAGE_ENDS or turn == Turn.ROTATION:
        standby = world.standbys[slot - agenda.standby_slots]
        if turn == Turn.ROTATION:
            events.reach_rotation(world, standby)
        else:
            events.end_outage(world, standby)
        touch_standby(world, standby)
    elif turn == Turn.DELIVERY:
        receive(agenda, agenda.stores[slot - agenda.stock_slots])
    elif turn == Turn.SHIFT:
        workshop = agenda.workshops[slot - agenda.crew_slots]
        turn_shift(agenda, workshop)
        put(agenda.tree, next_change(workshop.crew), rank(Turn.SHIFT, slot))
    elif turn == Turn.SHOCK:
        cause = world.common_causes[slot - agenda.shock_slots]
        events.shock(world, cause)
        put(agenda.tree, events.next_shock(world, cause), rank(Turn.SHOCK, slot))


@hot
def follow_notices(agenda: Agenda) -> None:
    world = agenda.world
    for unit in world.reassigned:
        unit.new_jobs -= 1
        if unit.new_jobs == 0:
            replace_job(agenda, agenda.tickets[unit.index])
    world.reassigned.clear()
    for unit in world.touched:
        unit.touched = False
        schedule_unit(agenda, agenda.tickets[unit.index])
    world.touched.clear()
    if agenda.parts_moved:
        hand_out_parts(agenda)
    while len(world.touched_standbys) > 0:
        schedule_standby(agenda, world.touched_standbys.pop())


@hot
def schedule_unit(agenda: Agenda, ticket: Ticket) -> None:
    """Put into a unit's slot the first of its job's next step, its failure and its tasks."""
    unit = ticket.unit
    due = ticket.due
    turn = Turn.DELAY_ENDS if ticket.stage == Stage.DELAY else Turn.WORK_ENDS
    if ticket.job is None or unit.due < due:
        due = unit.due
        turn = Turn.FAILURE
    if len(unit.tasks) > 0 and next_task(unit).due < due:
        due = next_task(unit).due
        turn = Turn.TASK
    put(agenda.tree, due, rank(turn, unit.index))


def schedule_standby(agenda: Agenda, standby: Standby) -> None:
    standby.touched = False
    slot = agenda.standby_slots + standby.index
    ready_at, rotation = next_ready(standby).ready_at, events.next_rotation(standby)
    turn = Turn.OUTAGE_ENDS if ready_at <= rotation else Turn.ROTATION
    put(agenda.tree, min(ready_at, rotation), rank(turn, slot))
