"""A job's way through delay, part, crew and work, and who is served next."""

from simdep.engine.rules.accounts import update_job
from simdep.engine.rules.basics import sample, set_timer, touch
from simdep.engine.rules.books import Note
from simdep.engine.rules.clock import begin
from simdep.engine.rules.order import Turn
from simdep.engine.rules.partial_failures import has_its_turn, job_in_hand
from simdep.engine.rules.phase_accounts import end_if_repaired
from simdep.engine.rules.queues import insert, insert_by_urgency, least_urgent, remove
from simdep.engine.rules.records import hot
from simdep.engine.rules.state import NEVER, Crew, Job, Stage, Work
from simdep.engine.rules.stocks import add_parts, request_part, stop_waiting
from simdep.engine.rules.tasks import partner_is_down
from simdep.engine.rules.work import draw_length, end_work, note_job, start_work
from simdep.engine.rules.world import World


@hot
def dispatch(world: World) -> None:
    """Once an event is over, send on their way the jobs that it has changed, and hand out parts."""
    for job in world.reassigned:
        job.changes -= 1
        if job.changes == 0:
            replace_work(world, job)
    world.reassigned.clear()
    if world.parts_moved:
        hand_out_parts(world)
    if world.overtime:
        end_if_repaired(world)


@hot
def replace_work(world: World, job: Job) -> None:
    if job.under_way is not None:
        drop(world, job, job.under_way)
    work = job.under_way = job.work
    if work is None:
        return
    job.left = -1.0
    if work.delay is not None:
        enter(world, job, Stage.DELAY)
        set_due(world, job, world.now + sample(world, work.delay, job.delays))
    elif work.stock is not None:
        seek_part(world, job, work)
    else:
        seek_crew(world, job, work)


def drop(world: World, job: Job, work: Work) -> None:
    """Give up whatever a job holds or waits for."""
    if job.stage == Stage.QUEUE:
        leave_queue(world, job, work.crew)
    elif job.stage == Stage.WORK or job.stage == Stage.PAUSE:
        release(job, work.crew)
    if work.stock is not None and job.left < 0.0 and job.stage != Stage.DELAY:
        if job.stage == Stage.PART:
            stop_waiting(job, work.stock)
        add_parts(world, work.stock, 1)
    set_due(world, job, NEVER)


@hot
def enter(world: World, job: Job, stage: Stage) -> None:
    update_job(world, job)
    job.stage = stage


@hot
def set_due(world: World, job: Job, due: float) -> None:
    job.due = due
    if job.timer is not None:
        job.timer.turn = turn_of(job)
        set_timer(world, job.timer, due)
    elif job.unit is not None:
        touch(world, job.unit)


@hot
def turn_of(job: Job) -> Turn:
    return Turn.DELAY_ENDS if job.stage == Stage.DELAY else Turn.WORK_ENDS


def reach_job(world: World, job: Job) -> None:
    """End a job's delay, or its work."""
    if job.stage != Stage.DELAY:
        finish(world, job)
    elif job.under_way is not None:
        begin(world, world.anything_else if job.unit is None else job.unit.index)
        set_due(world, job, NEVER)
        seek_part(world, job, job.under_way)


@hot
def finish(world: World, job: Job) -> None:
    work = job.under_way
    if work is not None:
        release(job, work.crew)
        job.under_way = None
        job.due = NEVER
        end_work(world, job, work)


def seek_part(world: World, job: Job, work: Work) -> None:
    if work.stock is None:
        seek_crew(world, job, work)
    else:
        enter(world, job, Stage.PART)
        request_part(world, job, work.stock)


def hand_out_parts(world: World) -> None:
    world.parts_moved = False
    for stock in world.stocks:
        job = stock.queue.first
        while job is not None and job.under_way is not None and stock.waiting > -stock.balance:
            stop_waiting(job, stock)
            seek_crew(world, job, job.under_way)
            job = stock.queue.first


@hot
def seek_crew(world: World, job: Job, work: Work) -> None:
    enter(world, job, Stage.QUEUE)
    work.crew.jobs += 1.0
    # Work that needs no crew goes in listed order.
    job.joined = world.now if work.crew.index < len(world.crews) - 1 else -NEVER
    job.priority = work.priority
    join_queue(world, job, work.crew)


@hot
def join_queue(world: World, job: Job, crew: Crew) -> None:
    insert_by_urgency(crew.queue, job)
    world.queued += 1


@hot
def leave_queue(world: World, job: Job, crew: Crew) -> None:
    remove(crew.queue, job)
    world.queued -= 1


@hot
def start_next(world: World) -> bool:
    """Start the first job that can start, and tell whether there was any."""
    if world.work_barred:
        return False
    for crew in world.crews:
        job = crew.queue.first
        if job is None or not crew.on_shift or (crew.free == 0 and not crew.preempt):
            continue
        while job is not None and job.under_way is not None:
            if may_start(job, job.under_way):
                if crew.preempt:
                    free_unit(world, job, crew)
                if crew.free == 0 and not preempt(world, crew, job):
                    break
                take_up(world, job, job.under_way)
                return True
            job = job.behind
    return False


@hot
def may_start(job: Job, work: Work) -> bool:
    unit = job.unit
    if unit is None:
        return True
    if len(unit.jobs) > 0 and unit.machine is None and not has_its_turn(unit, job, work):
        return False
    return not work.defer or unit.offline or not partner_is_down(unit)


def free_unit(world: World, urgent: Job, crew: Crew) -> None:
    """Interrupt the less urgent job, if any, that a crew has in hand on the same unit."""
    unit = urgent.unit
    if unit is not None and unit.machine is None:
        job = job_in_hand(unit)
        if job is not None:
            send_back(world, job, crew)


def preempt(world: World, crew: Crew, urgent: Job) -> bool:
    job = least_urgent(crew.in_hand)
    if job is None or job.priority <= urgent.priority:
        return False
    send_back(world, job, crew)
    return True


def send_back(world: World, job: Job, crew: Crew) -> None:
    interrupt(world, job, Stage.QUEUE)
    release(job, crew)
    join_queue(world, job, crew)


def interrupt(world: World, job: Job, stage: Stage) -> None:
    """Leave work undone, for a pause or to go back into the queue."""
    note_job(world, Note.WORK_STOPS, job)
    enter(world, job, stage)
    job.left = job.due - world.now
    set_due(world, job, NEVER)


@hot
def take_up(world: World, job: Job, work: Work) -> None:
    crew = work.crew
    leave_queue(world, job, crew)
    crew.free -= 1
    if crew.interrupts:
        insert(crew.in_hand, job, crew.in_hand.last)
    if job.left >= 0.0:
        resume(world, job)
        return
    enter(world, job, Stage.WORK)
    job.left = job.length = draw_length(world, job, work)
    start_work(world, job, work)
    set_to_work(world, job)


def resume(world: World, job: Job) -> None:
    note_job(world, Note.WORK_RESUMES, job)
    enter(world, job, Stage.WORK)
    set_to_work(world, job)


@hot
def set_to_work(world: World, job: Job) -> None:
    job.began = world.now
    set_due(world, job, world.now + job.left)


@hot
def release(job: Job, crew: Crew) -> None:
    crew.free += 1
    if crew.interrupts:
        remove(crew.in_hand, job)
