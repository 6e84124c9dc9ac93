"""The events. An engine sets the clock, calls one of these, and then `jobs.dispatch`."""

from simdep.engine.rules.ageing import draw_age, draw_life, draw_mode_life, set_dues
from simdep.engine.rules.basics import note, roll, sample, set_timer
from simdep.engine.rules.berths import review_berth
from simdep.engine.rules.books import Books, Note
from simdep.engine.rules.buffers import reach_level
from simdep.engine.rules.call_outs import reach_call_out
from simdep.engine.rules.clock import begin
from simdep.engine.rules.elements import NEVER, Cause, Health, Timer
from simdep.engine.rules.failures import can_be_struck, coverage, fail, is_covered, strike
from simdep.engine.rules.jobs import reach_job
from simdep.engine.rules.judging import conclude, conclude_any
from simdep.engine.rules.machines import choose_move, move
from simdep.engine.rules.observers import CommonCause
from simdep.engine.rules.order import Turn
from simdep.engine.rules.phases import end_phase, enter_phase, judge_phase
from simdep.engine.rules.records import hot
from simdep.engine.rules.restarts import end_restart
from simdep.engine.rules.restrictions import hold
from simdep.engine.rules.schedules import follow_schedule
from simdep.engine.rules.shifts import change_shift, start_roster
from simdep.engine.rules.shutdowns import reach_date, reach_end, start_calendar
from simdep.engine.rules.standby import next_ready, rotate, set_outage, time_standby
from simdep.engine.rules.state import Failure, Standby, Unit
from simdep.engine.rules.stocks import deliver, reorder
from simdep.engine.rules.streams import Bits, branch
from simdep.engine.rules.tasks import fall_due, next_task, start_clock, turn_calendar
from simdep.engine.rules.world import World
from simdep.plan.tables import Clock


def start(world: World, books: Books, seed: Bits, replication: int) -> None:
    """Begin a replication in a world that has been reset."""
    world.books = books
    world.key = branch(seed, replication)
    world.target = world.nodes[books.target]
    world.culprit = world.anything_else
    for unit in world.units:
        if unit.machine is not None:
            if unit.machine.net is None:
                choose_move(world, unit, unit.machine)
            continue
        if unit.initial_age is not None:
            draw_age(world, unit, unit.initial_age)
        for own in unit.mode_ages:
            draw_mode_life(world, own)
        draw_life(world, unit)
        for task in unit.tasks:
            start_clock(world, task)
        set_dues(world, unit)
    for schedule in world.schedules:
        follow_schedule(world, schedule)
    phasing = world.phasing
    if phasing is not None:
        enter_phase(world, phasing, phasing.current)
    if len(world.doubtful) > 0:
        fail_at_start(world)
    conclude_any(world)
    if phasing is not None:
        judge_phase(world, phasing)
    for stock in world.stocks:
        reorder(world, stock)
    for standby in world.standbys:
        time_standby(world, standby)
    for roster in world.rosters:
        start_roster(world, roster)
    for shutdown in world.shutdowns:
        start_calendar(world, shutdown)
    for cause in world.common_causes:
        time_shock(world, cause)


def fail_at_start(world: World) -> None:
    """Fail units together, those whose failure is known before the others."""
    for unit in world.doubtful:
        if roll(world, unit.chances) < unit.failed_at_start:
            known = is_covered(world, unit, unit.start_mode)
            if unit.restraint is None:
                unit.health = Health.FAILED if known else Health.HIDDEN
            else:
                hold(unit.restraint, unit.start_mode, known, waits=True)
    for known in (True, False):
        for unit in world.doubtful:
            if unit.node.up and unit.health == (Health.FAILED if known else Health.HIDDEN):
                world.culprit = unit.index
                strike(world, unit, unit.start_mode, known)


@hot
def reach_life(world: World, unit: Unit) -> None:
    """Fail a unit of its own accord, or move its state machine."""
    begin(world, unit.index)
    if unit.machine is not None:
        move(world, unit, unit.machine)
    else:
        fail(world, unit, unit.mode, is_covered(world, unit, unit.mode))
    conclude(world)


def reach_timer(world: World, timer: Timer) -> None:
    turn, subject = timer.turn, timer.subject
    timer.due = NEVER
    if turn == Turn.OUTAGE_ENDS:
        end_outage(world, world.standbys[subject])
    elif turn == Turn.ROTATION:
        reach_rotation(world, world.standbys[subject])
    elif turn == Turn.DELIVERY:
        deliver(world, world.stocks[subject])
    elif turn == Turn.SHIFT:
        change_shift(world, world.crews[subject])
    elif turn in (Turn.PROFILE, Turn.DEMAND, Turn.LEVEL, Turn.RESTART_ENDS):
        reach_flow_timer(world, turn, subject)
    elif turn == Turn.PHASE and world.phasing is not None:
        end_phase(world, world.phasing)
    elif turn == Turn.SHOCK:
        shock(world, world.common_causes[subject])
    elif turn == Turn.CALL_OUT:
        reach_call_out(world, world.rosters[subject])
    elif turn == Turn.SHUTDOWN:
        reach_date(world, world.shutdowns[subject])
    elif turn == Turn.SHUTDOWN_ENDS:
        reach_end(world, world.shutdowns[subject])
        conclude_any(world)
    elif turn == Turn.BERTH:
        review_berth(world, world.berths[subject])
    else:
        reach_job(world, world.jobs[subject])


def reach_flow_timer(world: World, turn: Turn, subject: int) -> None:
    if turn == Turn.LEVEL:
        reach_level(world, world.buffers[subject])
    elif turn == Turn.RESTART_ENDS:
        end_restart(world, world.nodes[subject])
    else:
        begin(world, world.anything_else)
        if turn == Turn.PROFILE:
            follow_schedule(world, world.schedules[subject])
    conclude_any(world)


def impose_failure(world: World, failure: Failure) -> None:
    unit, mode = failure.unit, failure.mode
    begin(world, unit.index)
    if can_be_struck(unit):
        strike(world, unit, mode, is_covered(world, unit, mode))
    conclude_any(world)


def time_shock(world: World, cause: CommonCause) -> None:
    set_timer(world, cause.timer, world.now + sample(world, cause.life, cause.lives))


def shock(world: World, cause: CommonCause) -> None:
    begin(world, len(world.units) + cause.index)
    note(world, Note.SHOCK, cause.index, 0)
    cause.struck_at = world.now
    time_shock(world, cause)
    luck = roll(world, cause.chances)
    for known in (True, False):
        for failure in cause.failures:
            unit, mode = failure.unit, failure.mode
            if can_be_struck(unit) and (not known or luck < coverage(unit, mode)):
                strike(world, unit, mode, known)
    conclude_any(world)


def reach_task(world: World, unit: Unit) -> None:
    begin(world, unit.index)
    task = next_task(unit)
    if task.clock == Clock.CALENDAR:
        turn_calendar(world, task)
    fall_due(world, task)


def end_outage(world: World, standby: Standby) -> None:
    begin(world, world.anything_else)
    seat = next_ready(standby)
    note(world, Note.OUTAGE_ENDS, standby.node.index, seat.member.index)
    set_outage(world, seat, NEVER)
    conclude_any(world)


def reach_rotation(world: World, standby: Standby) -> None:
    begin(world, world.anything_else)
    world.cause = Cause.PLANNED
    standby.rotations += 1
    time_standby(world, standby)
    rotate(world, standby)
    conclude_any(world)
