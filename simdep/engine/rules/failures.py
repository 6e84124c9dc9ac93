"""How a unit fails, and how its failure becomes known."""

from simdep.engine.rules.accounts import update_account, update_job
from simdep.engine.rules.ageing import catch_up, choose_mode, set_dues
from simdep.engine.rules.basics import note
from simdep.engine.rules.books import Note
from simdep.engine.rules.elements import Cause, Health
from simdep.engine.rules.flows import set_share
from simdep.engine.rules.records import hot
from simdep.engine.rules.restrictions import hold
from simdep.engine.rules.state import Job, ModeAge, Task, Unit, Work
from simdep.engine.rules.structure import impose, set_state, unsettle
from simdep.engine.rules.tilting import toss
from simdep.engine.rules.world import World


@hot
def coverage(unit: Unit, mode: int) -> float:
    if unit.node.drivers > 0:
        return unit.modes[mode].coverage_in_service
    return unit.modes[mode].coverage_standby


@hot
def is_covered(world: World, unit: Unit, mode: int) -> bool:
    chance = coverage(unit, mode)
    return chance == 1.0 or toss(world, unit.chances, 0.0, chance) < chance


@hot
def fail(world: World, unit: Unit, mode: int, known: bool) -> None:
    """Fail a unit that is up."""
    if len(unit.jobs) > 0 and unit.mode_ages[mode].job is not None:
        fail_partly(world, unit, unit.mode_ages[mode], known)
        return
    update_account(world, unit)
    catch_up(world, unit)
    unit.mode = mode
    unit.health = Health.HIDDEN
    note(world, Note.FAILS if known else Note.FAILS_HIDDEN, unit.index, mode)
    cause = Cause.KNOWN if known else Cause.HIDDEN
    set_state(world, unit.node, False, cause)
    if len(unit.aspects) > 0:
        impose(world, unit.aspects[mode], False, cause)
    set_dues(world, unit)
    if known:
        call_repair(world, unit)
    else:
        for standby in unit.standbys:
            unsettle(world, standby)  # a block that is already down finds it at once


def fail_partly(world: World, unit: Unit, own: ModeAge, known: bool) -> None:
    unit.health = Health.WORKING  # which `fail_at_start` has changed
    if own.health != Health.WORKING:
        return
    catch_up(world, unit)
    own.life = unit.wear
    own.health = Health.FAILED if known else Health.HIDDEN
    note(world, Note.FAILS if known else Note.FAILS_HIDDEN, unit.index, own.mode.index)
    follow_partial_failures(world, unit, own)
    choose_mode(unit)
    call_partial_repair(world, unit, own)
    for standby in unit.standbys:
        unsettle(world, standby)  # a block that is already down finds it at once


def follow_partial_failures(world: World, unit: Unit, changed: ModeAge) -> None:
    share = 1.0
    for own in unit.mode_ages:
        if own.health != Health.WORKING:
            share = min(share, own.carries)
    set_share(world, unit, share)
    if len(unit.aspects) > 0:
        cause = Cause.HIDDEN if changed.health == Health.HIDDEN else Cause.KNOWN
        impose(world, unit.aspects[changed.mode.index], changed.health == Health.WORKING, cause)


def call_partial_repair(world: World, unit: Unit, own: ModeAge) -> None:
    """Ask for the repair, if the failure is known. The unit has caught up."""
    if own.job is not None and own.health == Health.FAILED:
        update_job(world, own.job)
        assign(world, own.job, own.mode.repair, None)
    set_dues(world, unit)


def reveal_partial(world: World, unit: Unit, own: ModeAge) -> None:
    if own.health == Health.HIDDEN:
        note(world, Note.FOUND, unit.index, own.mode.index)
        own.health = Health.FAILED
        catch_up(world, unit)
        call_partial_repair(world, unit, own)


def strike(world: World, unit: Unit, mode: int, known: bool) -> None:
    """Impose a failure from outside."""
    if unit.restraint is None:
        fail_now(world, unit, mode, known)
    else:
        hold(unit.restraint, mode, known, waits=False)


def fail_now(world: World, unit: Unit, mode: int, known: bool) -> None:
    """Do as `fail`, in places too rarely passed to be worth a copy of its code."""
    fail(world, unit, mode, known)


def can_be_struck(unit: Unit) -> bool:
    return unit.node.up and unit.machine is None


def reveal(world: World, unit: Unit) -> None:
    """Make all the hidden failures of a unit known."""
    reveal_total(world, unit)
    for own in unit.mode_ages:
        reveal_partial(world, unit, own)


def reveal_total(world: World, unit: Unit) -> None:
    if unit.health == Health.HIDDEN:
        update_account(world, unit)
        note(world, Note.FOUND, unit.index, unit.mode)
        call_repair(world, unit)


@hot
def call_repair(world: World, unit: Unit) -> None:
    unit.health = Health.FAILED
    if len(unit.tasks) > 0:
        drop_tasks(world, unit)
    assign(world, unit.job, unit.modes[unit.mode].repair, None)


def drop_tasks(world: World, unit: Unit) -> None:
    if unit.job.task is not None:
        note(world, Note.DROPPED, unit.index, unit.job.task.number)
    unit.offline = False
    for task in unit.tasks:
        task.held = False


@hot
def assign(world: World, job: Job, work: Work | None, task: Task | None) -> None:
    """Give a job whose account is up to date new work, or none, in place of any that it has."""
    job.work = work
    job.task = task
    job.changes += 1
    world.reassigned.append(job)
