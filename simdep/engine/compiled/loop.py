"""The event loop: take the next event, let the rules handle it, follow their notices."""

from simdep.engine.compiled.agenda import Agenda
from simdep.engine.compiled.short_cuts import pass_idle_shifts, run_plain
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
from simdep.engine.rules.clock import move_origin, set_clock
from simdep.engine.rules.jobs import dispatch, finish, reach_job, start_next, turn_of
from simdep.engine.rules.order import Turn, rank
from simdep.engine.rules.readings import runs_to
from simdep.engine.rules.records import hot
from simdep.engine.rules.state import Unit
from simdep.engine.rules.tasks import next_task
from simdep.engine.rules.world import World


def fill_agenda(agenda: Agenda) -> None:
    """Schedule all that follows from the start of a replication."""
    world, tree = agenda.world, agenda.tree
    open_all(tree)
    follow_notices(agenda)
    if world.queued > 0:
        put(tree, 0.0, rank(Turn.WORK_STARTS, len(world.units) + len(world.timers)))
    close_all(tree)


def run_until(agenda: Agenda, end: float, most_events: int) -> bool:
    """Handle events up to a time. Tell whether it was reached within a limit on their count.

    The clock's origin may move on the way.
    """
    world, tree = agenda.world, agenda.tree
    # A trace and the sharing of losses need every event. So does a rare-event branch, which asks
    # for one at a time.
    short_cuts = not (world.books.tracing or world.books.sharing_losses)
    short_cuts = short_cuts and most_events > world.events + 1
    while True:
        if short_cuts and world.queued == 0:
            limit = min(runs_to(world, end), world.clock_range)
            if len(agenda.plain) > 0:
                run_plain(agenda, limit, most_events)
            if first_rank(tree) >> 32 == Turn.SHIFT and agenda.passes_idle_shifts:
                pass_idle_shifts(agenda, limit, most_events)
        if first_time(tree) > runs_to(world, end):
            return True
        if world.events >= most_events:
            return False
        if first_time(tree) > world.clock_range:
            end -= restart_clock(agenda)
        set_clock(world, first_time(tree))
        handle(world, take(tree))
        follow_notices(agenda)
        if world.queued > 0 and not has_due(tree, world.now):
            while world.queued > 0 and start_next(world):
                follow_notices(agenda)
        close(tree)


def restart_clock(agenda: Agenda) -> float:
    """Move the origin to just before the next event, and tell by how much."""
    shift = move_origin(agenda.world, first_time(agenda.tree))
    bring_forward(agenda.tree, shift)
    return shift


@hot
def handle(world: World, event: int) -> None:
    turn, slot = event >> 32, event & SLOT_MASK
    if slot < len(world.units) and turn == Turn.FAILURE:
        events.reach_life(world, world.units[slot])
    elif slot < len(world.units) and turn == Turn.WORK_ENDS:
        finish(world, world.jobs[slot])
    else:
        handle_other(world, turn, slot)


def handle_other(world: World, turn: int, slot: int) -> None:
    if slot >= len(world.units):
        if turn != Turn.WORK_STARTS:
            events.reach_timer(world, world.timers[slot - len(world.units)])
    elif turn == Turn.TASK:
        events.reach_task(world, world.units[slot])
    else:
        reach_job(world, world.jobs[slot])


@hot
def follow_notices(agenda: Agenda) -> None:
    world = agenda.world
    dispatch(world)
    for unit in world.touched:
        unit.touched = False
        schedule_unit(agenda, unit)
    world.touched.clear()
    if len(world.moved) > 0:
        schedule_timers(agenda)


@hot
def schedule_unit(agenda: Agenda, unit: Unit) -> None:
    """Put into a unit's slot the first of its job's next step, its failure and its tasks."""
    due, turn = unit.job.due, turn_of(unit.job)
    late = turn == Turn.TRAVEL_ENDS  # it comes after the others in an instant
    if unit.job.under_way is None or unit.due < due or (late and unit.due == due):
        due = unit.due
        turn = Turn.FAILURE
    if len(unit.tasks) > 0:
        task_due = next_task(unit).due
        if task_due < due or (task_due == due and turn == Turn.TRAVEL_ENDS):
            due = task_due
            turn = Turn.TASK
    put(agenda.tree, due, rank(turn, unit.index))


def schedule_timers(agenda: Agenda) -> None:
    for timer in agenda.world.moved:
        timer.moved = False
        put(agenda.tree, timer.due, rank(timer.turn, timer.slot))
    agenda.world.moved.clear()
