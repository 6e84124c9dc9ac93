"""Planned stops: when they fall due, what they stop, and what they restore."""

from simdep.engine.rules.accounts import is_sound, update_account, update_job
from simdep.engine.rules.ageing import catch_up, change_pace, draw_life, restore, set_dues
from simdep.engine.rules.basics import note, on_paper, sample, set_timer
from simdep.engine.rules.blame import note_stop
from simdep.engine.rules.books import Note
from simdep.engine.rules.clock import begin
from simdep.engine.rules.elements import Cause, Health, Purpose
from simdep.engine.rules.failures import assign
from simdep.engine.rules.organisation import Shutdown
from simdep.engine.rules.partial_failures import clear_renewed
from simdep.engine.rules.state import Unit, Work
from simdep.engine.rules.structure import impose, members_allow
from simdep.engine.rules.world import World
from simdep.plan.laws import Family


def note_shutdown(world: World, what: Note, shutdown: Shutdown) -> None:
    note(world, what, -1 - shutdown.index, Purpose.SHUTDOWN.value)


def begin_event(world: World, shutdown: Shutdown) -> None:
    begin(world, len(world.units) + len(world.common_causes) + shutdown.index)


def start_calendar(world: World, shutdown: Shutdown) -> None:
    first = shutdown.every if shutdown.first is None else shutdown.first
    if first is not None:
        shutdown.first_due = sample(world, first, shutdown.intervals)
        set_timer(world, shutdown.calendar, shutdown.first_due)


def reach_date(world: World, shutdown: Shutdown) -> None:
    begin_event(world, shutdown)
    shutdown.times_due += 1
    every = shutdown.every
    if every is not None:
        due = world.now + sample(world, every, shutdown.intervals)
        if every.family == Family.FIXED:
            due = on_paper(shutdown.first_due + shutdown.times_due * every.shift)
        set_timer(world, shutdown.calendar, due)
    call_shutdown(world, shutdown)


def call_shutdown(world: World, shutdown: Shutdown) -> None:
    if shutdown.on or shutdown.job.work is not None:
        note_shutdown(world, Note.SKIPPED, shutdown)
        return
    note_shutdown(world, Note.DUE, shutdown)
    update_job(world, shutdown.job)
    assign(world, shutdown.job, shutdown.work, None)


def begin_shutdown(world: World, shutdown: Shutdown) -> None:
    """Its own work starts. One that takes no time, and has no repair to do, stops nothing."""
    begin_event(world, shutdown)
    shutdown.on = world.waits_ended = True
    if shutdown.job.length > 0.0 or has_repairs(shutdown):
        set_stopped(world, shutdown, True)


def has_repairs(shutdown: Shutdown) -> bool:
    found = False
    for job in shutdown.repairs:
        found = found or (job.work is not None and job.work.wait_for == shutdown.index)
    return found


def review_shutdown(world: World, shutdown: Shutdown) -> None:
    if shutdown.on and shutdown.job.work is None:
        set_timer(world, shutdown.end, world.now)


def reach_end(world: World, shutdown: Shutdown) -> None:
    """End a shutdown whose own work is over, unless it has repairs left."""
    begin_event(world, shutdown)
    left = has_repairs(shutdown)
    if shutdown.on and not left:
        note_shutdown(world, Note.ENDS, shutdown)
        shutdown.on = False
        shutdown.ended_at = world.now
        for restoration in shutdown.restorations:
            overhaul(world, restoration.unit, restoration.work)
    if shutdown.stopped != (shutdown.on and left):
        set_stopped(world, shutdown, not shutdown.stopped)


def set_stopped(world: World, shutdown: Shutdown, stopped: bool) -> None:
    node, step = shutdown.node, 1 if stopped else -1
    shutdown.stopped = stopped
    if stopped:
        world.cause = Cause.PLANNED
    if node.unit is not None:
        update_account(world, node.unit)
    for unit in shutdown.units:
        unit.stops += step
        change_pace(world, unit)
    node.stops += step
    node.shutdowns += step
    if node.unit is None:
        note_stop(world, node)
    up = members_allow(world, node) if node.unit is None else is_sound(node.unit)
    impose(world, node, up, world.cause)
    if node.unit is not None and node.unit.machine is None:
        catch_up(world, node.unit)
        set_dues(world, node.unit)


def overhaul(world: World, unit: Unit, work: Work) -> None:
    update_account(world, unit)
    catch_up(world, unit)
    restore(world, unit, work)
    if work.restoration == 1.0:
        if unit.health == Health.FAILED and unit.job.work is not None:
            note(world, Note.DROPPED, unit.index, -1)
            assign(world, unit.job, None, None)
        unit.health = Health.WORKING
        clear_renewed(world, unit, work)
        if not unit.offline:
            for aspect in unit.aspects:
                impose(world, aspect, True, Cause.KNOWN)
            impose(world, unit.node, True, Cause.KNOWN)
    if unit.health == Health.WORKING:
        draw_life(world, unit)
    set_dues(world, unit)
