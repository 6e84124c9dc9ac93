"""What the start and the end of a job's work do."""

from simdep.engine.interface import Cost
from simdep.engine.rules.accounts import charge_work, update_job
from simdep.engine.rules.ageing import catch_up, draw_life, restore, set_dues
from simdep.engine.rules.basics import job_detail, note, sample
from simdep.engine.rules.books import Note
from simdep.engine.rules.clock import begin
from simdep.engine.rules.elements import Cause, Health, Purpose, Tilt
from simdep.engine.rules.failures import assign
from simdep.engine.rules.judging import conclude, conclude_any
from simdep.engine.rules.machines import complete_move
from simdep.engine.rules.partial_failures import dismantle, end_partial_repair
from simdep.engine.rules.records import hot
from simdep.engine.rules.shutdowns import begin_shutdown, review_shutdown
from simdep.engine.rules.state import Job, Task, Unit, Work
from simdep.engine.rules.stocks import return_repaired
from simdep.engine.rules.structure import impose, set_state
from simdep.engine.rules.tasks import complete_inspection, complete_preventive, release_held
from simdep.engine.rules.tilting import sample_long
from simdep.engine.rules.world import World


@hot
def note_job(world: World, what: Note, job: Job) -> None:
    if job.unit is not None:
        note(world, what, job.unit.index, job_detail(job))
    else:
        note(world, what, -1 - job.owner, job.purpose.value)


@hot
def draw_length(world: World, job: Job, work: Work) -> float:
    if world.tilt == Tilt.REPAIRS and job.task is None:
        return sample_long(world, work.duration, job.durations)
    return sample(world, work.duration, job.durations if job.task is None else job.task.durations)


@hot
def start_work(world: World, job: Job, work: Work) -> None:
    """Start on a job for the first time. Its length has been drawn."""
    note_job(world, Note.WORK_STARTS, job)
    if world.has_costs:
        charge_work(world, job.unit, work)
    if job.task is not None:
        start_task(world, job.task.unit, job.task, job.length)
    elif job.purpose == Purpose.SHUTDOWN:
        begin_shutdown(world, world.shutdowns[job.owner])
        conclude_any(world)
    elif job.number >= 0 and work.offline:
        start_partial_repair(world, job)


def start_partial_repair(world: World, job: Job) -> None:
    unit = job.unit
    if unit is not None and job.length > 0.0:
        begin(world, unit.index)
        world.cause = Cause.PLANNED
        dismantle(world, unit, unit.mode_ages[job.number])
        conclude_any(world)


def start_task(world: World, unit: Unit, task: Task, duration: float) -> None:
    if task.work.kind == Cost.PREVENTIVE:
        unit.preventive_jobs += 1.0
    if task.work.offline and duration > 0.0:
        begin(world, unit.index)
        world.cause = Cause.PLANNED
        catch_up(world, unit)
        unit.offline = True
        impose(world, unit.node, False, Cause.PLANNED)
        set_dues(world, unit)
        conclude_any(world)


@hot
def end_work(world: World, job: Job, work: Work) -> None:
    unit, task = job.unit, job.task
    begin(world, world.anything_else if unit is None else unit.index)
    note_job(world, Note.WORK_ENDS, job)
    update_job(world, job)
    assign(world, job, None, None)
    if unit is None:
        if job.purpose == Purpose.PART:
            return_repaired(world, job)
        else:
            review_shutdown(world, world.shutdowns[job.owner])
        return
    if task is not None:
        end_task(world, unit, task)
    elif job.number >= 0:
        if unit.machine is not None:
            complete_move(world, unit, unit.machine, job)
        else:
            end_partial_repair(world, unit, unit.mode_ages[job.number], work)
    else:
        if len(unit.aspects) > 0:
            impose(world, unit.aspects[unit.mode], True, Cause.KNOWN)
        unit.health = Health.WORKING
        unit.worn_at = world.now
        restore(world, unit, work)
        draw_life(world, unit)
        set_state(world, unit.node, unit.dismantled == 0, Cause.KNOWN)
        set_dues(world, unit)
    conclude(world)


def end_task(world: World, unit: Unit, task: Task) -> None:
    catch_up(world, unit)
    unit.offline = False
    if task.work.kind == Cost.PREVENTIVE:
        complete_preventive(world, task)
    else:
        complete_inspection(world, task)
    if unit.health == Health.WORKING:
        for mode in range(len(unit.aspects)):
            if len(unit.jobs) == 0 or unit.mode_ages[mode].health == Health.WORKING:
                impose(world, unit.aspects[mode], True, Cause.KNOWN)
        impose(world, unit.node, unit.dismantled == 0, Cause.KNOWN)
    release_held(world, task)
