"""The events. An engine sets `World.now`, calls one of these, and then follows the notices."""

from simdep.engine.interface import Cost
from simdep.engine.rules.accounts import charge_job, update_account
from simdep.engine.rules.ageing import catch_up, draw_life, draw_mode_life, restore, set_dues
from simdep.engine.rules.basics import note, on_paper, roll, sample
from simdep.engine.rules.blame import settle_blame
from simdep.engine.rules.books import Books, Note
from simdep.engine.rules.failures import assign, can_be_struck, coverage, fail, is_covered, strike
from simdep.engine.rules.judging import conclude
from simdep.engine.rules.logistics import add_parts, enter, task_number
from simdep.engine.rules.machines import choose_move, move
from simdep.engine.rules.records import hot
from simdep.engine.rules.standby import next_ready, rotate, set_outage
from simdep.engine.rules.state import (
    NEVER,
    Cause,
    CommonCause,
    Crew,
    Failure,
    Health,
    Job,
    Stage,
    Standby,
    Stock,
    Task,
    Tilt,
    Unit,
    World,
)
from simdep.engine.rules.streams import Bits, branch
from simdep.engine.rules.structure import impose, set_state
from simdep.engine.rules.tasks import (
    complete_inspection,
    complete_preventive,
    fall_due,
    next_task,
    release_held,
    start_clock,
    turn_calendar,
)
from simdep.engine.rules.tilting import sample_long
from simdep.plan.tables import Clock


class TimeStoppedError(Exception):
    """One instant has had so many events that they will never end."""


@hot
def set_clock(world: World, time: float) -> None:
    if time > world.now:
        if world.blame_stale:
            settle_blame(world)
        world.now = time
        world.ties = 0


@hot
def begin(world: World, culprit: int) -> None:
    world.events += 1
    world.culprit = culprit
    world.cause = Cause.KNOWN
    world.ties += 1
    if world.ties > world.most_ties:
        raise TimeStoppedError


def conclude_any(world: World) -> None:
    """Do as `conclude`, in places too rarely passed to be worth a copy of its code."""
    conclude(world)


def start(world: World, books: Books, seed: Bits, replication: int) -> None:
    """Begin a replication in a world that has been reset."""
    world.books = books
    world.key = branch(seed, replication)
    world.target = world.nodes[books.target]
    world.culprit = world.anything_else
    for unit in world.units:
        if unit.machine is not None:
            choose_move(world, unit, unit.machine)
            continue
        for own in unit.mode_ages:
            draw_mode_life(world, own)
        draw_life(world, unit)
        for task in unit.tasks:
            start_clock(world, task)
        set_dues(world, unit)
    if len(world.doubtful) > 0:
        fail_at_start(world)
    conclude_any(world)


def fail_at_start(world: World) -> None:
    """Fail units together, those whose failure is known before the others."""
    for unit in world.doubtful:
        if roll(world, unit.chances) < unit.failed_at_start:
            known = is_covered(world, unit, unit.start_mode)
            unit.health = Health.FAILED if known else Health.HIDDEN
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


def impose_failure(world: World, failure: Failure) -> None:
    unit, mode = failure.unit, failure.mode
    begin(world, unit.index)
    if can_be_struck(unit):
        strike(world, unit, mode, is_covered(world, unit, mode))
    conclude_any(world)


def next_shock(world: World, cause: CommonCause) -> float:
    return world.now + sample(world, cause.life, cause.lives)


def shock(world: World, cause: CommonCause) -> None:
    begin(world, len(world.units) + cause.index)
    note(world, Note.SHOCK, cause.index, 0)
    cause.struck_at = world.now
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


def end_delay(world: World, unit: Unit) -> None:
    begin(world, unit.index)


def deliver(world: World, stock: Stock) -> None:
    world.events += 1  # any number may come in one instant, so these are no sign of stopped time
    note(world, Note.DELIVERY, stock.index, stock.order)
    stock.on_order -= stock.order
    add_parts(world, stock, stock.order)


def change_shift(world: World, crew: Crew) -> None:
    begin(world, world.anything_else)
    crew.changed += 1


@hot
def start_work(world: World, unit: Unit, job: Job) -> float:
    """Start on a job for the first time, and tell how long it takes."""
    note(world, Note.WORK_STARTS, unit.index, task_number(unit))
    enter(world, unit, Stage.WORK)
    if world.has_costs:
        charge_job(world, unit, job)
    if unit.task is not None:
        return start_task(world, unit, unit.task)
    if world.tilt == Tilt.REPAIRS:
        return sample_long(world, job.duration, unit.repairs)
    return sample(world, job.duration, unit.repairs)


def start_task(world: World, unit: Unit, task: Task) -> float:
    duration = sample(world, task.job.duration, task.durations)
    if task.job.offline and duration > 0.0:
        begin(world, unit.index)
        world.cause = Cause.PLANNED
        catch_up(world, unit)
        unit.offline = True
        impose(world, unit.node, False, Cause.PLANNED)
        set_dues(world, unit)
        conclude_any(world)
    return duration


@hot
def end_work(world: World, unit: Unit, job: Job) -> None:
    begin(world, unit.index)
    note(world, Note.WORK_ENDS, unit.index, task_number(unit))
    update_account(world, unit)
    task = unit.task
    assign(world, unit, None, None)
    if task is not None:
        end_task(world, unit, task)
    else:
        if len(unit.aspects) > 0:
            impose(world, unit.aspects[unit.mode], True, Cause.KNOWN)
        unit.health = Health.WORKING
        unit.worn_at = world.now
        restore(world, unit, job)
        draw_life(world, unit)
        set_state(world, unit.node, True, Cause.KNOWN)
        set_dues(world, unit)
    conclude(world)


def end_task(world: World, unit: Unit, task: Task) -> None:
    catch_up(world, unit)
    unit.offline = False
    if task.job.kind == Cost.PREVENTIVE:
        complete_preventive(world, task)
    else:
        complete_inspection(world, task)
    if unit.health == Health.WORKING:
        for aspect in unit.aspects:
            impose(world, aspect, True, Cause.KNOWN)
        impose(world, unit.node, True, Cause.KNOWN)
    release_held(world, task)


def end_outage(world: World, standby: Standby) -> None:
    begin(world, world.anything_else)
    seat = next_ready(standby)
    note(world, Note.OUTAGE_ENDS, standby.node.index, seat.member.index)
    set_outage(world, seat, NEVER)
    conclude_any(world)


def next_rotation(standby: Standby) -> float:
    return standby.began_at + on_paper((standby.rotations + 1) * standby.rotate)


def reach_rotation(world: World, standby: Standby) -> None:
    begin(world, world.anything_else)
    world.cause = Cause.PLANNED
    standby.rotations += 1
    rotate(world, standby)
    conclude_any(world)
