"""The repair of partial failures. Each has a job of its own, and a unit's jobs take turns."""

from simdep.engine.rules.accounts import update_job
from simdep.engine.rules.ageing import catch_up, choose_mode, draw_mode_life, restore, set_dues
from simdep.engine.rules.basics import job_detail, note
from simdep.engine.rules.books import Note
from simdep.engine.rules.elements import Cause, Health, Stage
from simdep.engine.rules.failures import assign, follow_partial_failures
from simdep.engine.rules.queues import goes_before
from simdep.engine.rules.records import hot
from simdep.engine.rules.state import Job, ModeAge, Unit, Work
from simdep.engine.rules.structure import impose
from simdep.engine.rules.world import World


@hot
def job_in_the_way(urgent: Job) -> Job | None:
    """Find the job in hand on the same unit, if its jobs take turns."""
    unit = urgent.unit
    if unit is not None and unit.machine is None:
        for job in unit.jobs:
            if job.under_way is not None and job.stage > Stage.QUEUE:
                return job
    return None


def has_its_turn(unit: Unit, job: Job, work: Work) -> bool:
    """Tell whether the other jobs of a unit let one start."""
    for other in unit.jobs:
        rival = other.under_way
        if rival is None or other is job or other.stage < Stage.QUEUE:
            continue
        if other.stage > Stage.QUEUE:
            if not (rival.crew is work.crew and work.crew.preempt):
                return False
            if job.priority >= other.priority:
                return False
        elif rival.crew is not work.crew and goes_before(other, job) and is_staffed(other, rival):
            return False
    return True


def is_staffed(job: Job, work: Work) -> bool:
    staffed = not (work.defer or job.too_long)
    for need in work.team:
        crew = need.crew
        at_hand = crew.on_shift and crew.engaged and not crew.late
        staffed = staffed and at_hand and crew.free >= need.members
    return staffed


def dismantle(world: World, unit: Unit, own: ModeAge) -> None:
    """Take a unit down for the repair of a partial failure."""
    catch_up(world, unit)
    own.dismantled = True
    unit.dismantled += 1
    impose(world, unit.node, False, Cause.PLANNED)
    set_dues(world, unit)


def end_partial_repair(world: World, unit: Unit, own: ModeAge, work: Work) -> None:
    catch_up(world, unit)
    restore(world, unit, work)
    clear(world, unit, own)
    if unit.health == Health.WORKING and not unit.offline and unit.dismantled == 0:
        impose(world, unit.node, True, Cause.KNOWN)
    set_dues(world, unit)


@hot
def clear_renewed(world: World, unit: Unit, work: Work) -> None:
    """End the partial failures whose modes preventive work has renewed, and drop their jobs."""
    for own in unit.mode_ages:
        job = own.job
        if job is not None and own.health != Health.WORKING and work.modes[own.mode.index]:
            if job.work is not None:
                note(world, Note.DROPPED, unit.index, job_detail(job))
                update_job(world, job)
                assign(world, job, None, None)
            clear(world, unit, own)


def clear(world: World, unit: Unit, own: ModeAge) -> None:
    unit.dismantled -= own.dismantled
    own.dismantled = False
    own.health = Health.WORKING
    draw_mode_life(world, own)
    if unit.health == Health.WORKING:
        choose_mode(unit)
    follow_partial_failures(world, unit, own)
