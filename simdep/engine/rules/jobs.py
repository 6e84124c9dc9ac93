"""A job's way through delay, part, crew and work, and who is served next."""

from simdep.engine.rules.accounts import update_job
from simdep.engine.rules.basics import sample, set_timer, touch
from simdep.engine.rules.berths import has_berths, is_deferred, review_berth
from simdep.engine.rules.books import Note
from simdep.engine.rules.clock import begin
from simdep.engine.rules.elements import NEVER, Stage
from simdep.engine.rules.order import Turn
from simdep.engine.rules.partial_failures import has_its_turn, job_in_the_way
from simdep.engine.rules.phase_accounts import end_if_repaired
from simdep.engine.rules.queues import insert, insert_by_urgency, least_urgent, remove
from simdep.engine.rules.records import hot
from simdep.engine.rules.shutdowns import review_shutdown
from simdep.engine.rules.state import Crew, Job, Work
from simdep.engine.rules.stocks import add_parts, pass_on, request_part, stop_waiting
from simdep.engine.rules.teams import can_be_staffed, count_free, count_waiting, has_anyone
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
    if world.waits_ended:
        end_waits(world)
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
    elif work.stock is not None or work.wait_for >= 0:
        seek_part(world, job, work)
    else:
        seek_crew(world, job, work)


def drop(world: World, job: Job, work: Work) -> None:
    """Give up whatever a job holds or waits for."""
    if job.stage == Stage.QUEUE:
        leave_queue(world, job, work)
    elif job.stage == Stage.HELD:
        remove(world.shutdowns[work.wait_for].held, job)
    elif job.stage > Stage.QUEUE:
        release(world, job, work)
    if work.stock is not None and job.left < 0.0 and job.stage != Stage.DELAY:
        if job.stage == Stage.PART:
            stop_waiting(job, work.stock)
        add_parts(world, work.stock, 1)
        work.stock.withdrawn += 1
    set_due(world, job, NEVER)
    tell_followers(world, job, work)


def tell_followers(world: World, job: Job, work: Work) -> None:
    """Have the berths and the shutdown that depend on a job look again, later in this instant."""
    if job.unit is not None:
        for number in job.unit.berths:
            set_timer(world, world.berths[number].timer, world.now)
    if work.wait_for >= 0:
        review_shutdown(world, world.shutdowns[work.wait_for])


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
    if job.stage == Stage.TRAVEL:
        return Turn.TRAVEL_ENDS
    return Turn.DELAY_ENDS if job.stage == Stage.DELAY else Turn.WORK_ENDS


def reach_job(world: World, job: Job) -> None:
    """End a job's delay, its travel or its work."""
    work = job.under_way
    if job.stage == Stage.WORK or work is None:
        finish(world, job)
        return
    begin(world, world.anything_else if job.unit is None else job.unit.index)
    if job.stage == Stage.DELAY:
        set_due(world, job, NEVER)
        seek_part(world, job, work)
    elif is_deferred(job, work):
        send_back(world, job)
    else:
        arrive(world, job, work)


@hot
def finish(world: World, job: Job) -> None:
    work = job.under_way
    if work is not None:
        release(world, job, work)
        if world.follows_jobs:
            tell_followers(world, job, work)
        job.under_way = None
        job.due = NEVER
        end_work(world, job, work)


def seek_part(world: World, job: Job, work: Work) -> None:
    if work.stock is None:
        seek_shutdown(world, job, work)
    else:
        enter(world, job, Stage.PART)
        request_part(world, job, work.stock)


def end_waits(world: World) -> None:
    """Hand out the parts that have come, and release the repairs of shutdowns that are on."""
    world.waits_ended = False
    for stock in world.stocks:
        job = stock.queue.first
        while job is not None and stock.waiting > -stock.balance:
            stop_waiting(job, stock)
            if job.under_way is None:
                pass_on(world, job)
            else:
                seek_shutdown(world, job, job.under_way)
            job = stock.queue.first
    for shutdown in world.shutdowns:
        job = shutdown.held.first
        while shutdown.on and job is not None and job.under_way is not None:
            remove(shutdown.held, job)
            seek_shutdown(world, job, job.under_way)
            job = shutdown.held.first


def seek_shutdown(world: World, job: Job, work: Work) -> None:
    if work.wait_for < 0 or world.shutdowns[work.wait_for].on:
        seek_crew(world, job, work)
    else:
        held = world.shutdowns[work.wait_for].held
        enter(world, job, Stage.HELD)
        insert(held, job, held.last)


@hot
def seek_crew(world: World, job: Job, work: Work) -> None:
    enter(world, job, Stage.QUEUE)
    for need in work.team:
        need.crew.jobs += 1.0
    # Work that needs no crew goes in listed order.
    job.joined = world.now if work.crew.index < len(world.crews) - 1 else -NEVER
    job.priority = work.priority
    job.length = -1.0
    join_queue(world, job, work)
    if world.follows_jobs:
        tell_followers(world, job, work)


@hot
def join_queue(world: World, job: Job, work: Work) -> None:
    insert_by_urgency(work.crew.queue, job)
    world.queued += 1
    if work.crew.organised:
        job.travel = -1.0
        job.too_long = False
        count_waiting(world, work, 1)


@hot
def leave_queue(world: World, job: Job, work: Work) -> None:
    remove(work.crew.queue, job)
    world.queued -= 1
    if work.crew.organised:
        count_waiting(world, work, -1)


@hot
def start_next(world: World) -> bool:
    """Start the first job that can start, and tell whether there was any."""
    if world.work_barred:
        return False
    for berth in world.watched_berths:
        if review_berth(world, berth):
            return True
    for crew in world.crews:
        job = crew.queue.first
        if job is not None and crew.organised:
            if start_team(world, crew):
                return True
            continue
        if job is None or not crew.on_shift or (crew.free == 0 and not crew.preempt):
            continue
        while job is not None and job.under_way is not None:
            if may_start(world, job, job.under_way):
                if crew.preempt:
                    free_unit(world, job)
                if crew.free == 0 and not preempt(world, crew, job):
                    break
                take_up(world, job, job.under_way)
                return True
            job = job.behind
    return False


def start_team(world: World, crew: Crew) -> bool:
    """Do as `start_next` for the queue that an organised crew heads."""
    job = crew.queue.first if crew.first_in_queue and has_anyone(world, crew) else None
    while job is not None and job.under_way is not None:
        work, was_too_long = job.under_way, job.too_long
        if may_start(world, job, work) and can_be_staffed(world, job, work):
            free_unit(world, job)
            for other in world.preempted:
                send_back(world, other)
            count_free(world, work, -1)
            leave_queue(world, job, work)
            insert(crew.in_hand, job, crew.in_hand.last)
            if job.travel > 0.0:
                job.travelling = True
                resume(world, job)
            else:
                arrive(world, job, work)
            return True
        if job.too_long and not was_too_long:
            return True  # look again: another job on its unit may have given way to it
        job = job.behind
    return False


@hot
def may_start(world: World, job: Job, work: Work) -> bool:
    unit = job.unit
    if unit is None:
        return True
    if len(unit.jobs) > 0 and unit.machine is None and not has_its_turn(unit, job, work):
        return False
    if len(unit.berths) > 0 and not has_berths(world, unit):
        return False
    return not (work.defer and is_deferred(job, work))


def free_unit(world: World, urgent: Job) -> None:
    """Interrupt the less urgent job, if any, that a crew has in hand on the same unit."""
    job = job_in_the_way(urgent)
    if job is not None:
        send_back(world, job)


def preempt(world: World, crew: Crew, urgent: Job) -> bool:
    job = least_urgent(crew.in_hand)
    if job is None or job.priority <= urgent.priority:
        return False
    send_back(world, job)
    return True


def send_back(world: World, job: Job) -> None:
    """Take a job's people away. It keeps its place in the queue, and what is left of its work."""
    work = job.under_way
    if work is not None:
        interrupt(world, job, Stage.QUEUE)
        release(world, job, work)
        join_queue(world, job, work)


def interrupt(world: World, job: Job, stage: Stage) -> None:
    """Leave work or travel undone, for a pause or to go back into the queue."""
    if job.stage != Stage.PAUSE:
        note_job(world, Note.WORK_STOPS, job)
    if job.stage == Stage.TRAVEL:
        job.travel = job.due - world.now
    elif job.stage == Stage.WORK:
        job.left = job.due - world.now
    enter(world, job, stage)
    set_due(world, job, NEVER)


@hot
def take_up(world: World, job: Job, work: Work) -> None:
    crew = work.crew
    leave_queue(world, job, work)
    crew.free -= 1
    if crew.interrupts:
        insert(crew.in_hand, job, crew.in_hand.last)
    if job.left < 0.0:
        job.length = draw_length(world, job, work)
    set_to_work(world, job, work)


def arrive(world: World, job: Job, work: Work) -> None:
    job.travelling = False
    set_to_work(world, job, work)


@hot
def set_to_work(world: World, job: Job, work: Work) -> None:
    if job.left >= 0.0:
        resume(world, job)
        return
    enter(world, job, Stage.WORK)
    job.left = job.length
    start_work(world, job, work)
    job.began = world.now
    set_due(world, job, world.now + job.left)


def resume(world: World, job: Job) -> None:
    """Go on with a job's travel, or with work that has begun."""
    note_job(world, Note.TRAVELS if job.travelling else Note.WORK_RESUMES, job)
    enter(world, job, Stage.TRAVEL if job.travelling else Stage.WORK)
    job.began = world.now
    set_due(world, job, world.now + (job.travel if job.travelling else job.left))


@hot
def release(world: World, job: Job, work: Work) -> None:
    crew = work.crew
    if crew.organised:
        job.travelling = False
        count_free(world, work, 1)
    else:
        crew.free += 1
    if crew.interrupts:
        remove(crew.in_hand, job)
