"""The people that a job takes from organised crews, all at once or not at all."""

from simdep.engine.rules.accounts import update_job
from simdep.engine.rules.basics import sample
from simdep.engine.rules.call_outs import review_call_out
from simdep.engine.rules.elements import Purpose
from simdep.engine.rules.organisation import Access
from simdep.engine.rules.partial_failures import job_in_the_way
from simdep.engine.rules.queues import yields_before
from simdep.engine.rules.rosters import bring_up_to_date, time_open, time_roster
from simdep.engine.rules.state import Crew, Job, Work
from simdep.engine.rules.work import draw_length
from simdep.engine.rules.world import World


def count_waiting(world: World, work: Work, step: int) -> None:
    """Tell each crew of a team that a job has joined their queue, or left it."""
    for need in work.team:
        roster = world.rosters[need.crew.index]
        roster.waiting += step
        if step > 0 and roster.waiting == 1:
            if roster.crew.free == roster.crew.size:
                world.events += bring_up_to_date(world, roster)
            roster.crew.late = time_open(world, roster) >= roster.lasts
            if roster.crew.timer.due > world.now:
                time_roster(world, roster)
        review_call_out(world, roster)


def count_free(world: World, work: Work, step: int) -> None:
    """Give back a team's members, or with a step of -1 take them."""
    for need in work.team:
        need.crew.free += step * need.members
        review_call_out(world, world.rosters[need.crew.index])


def takes_jobs(world: World, crew: Crew) -> bool:
    roster = world.rosters[crew.index]
    on_time = not crew.late or time_open(world, roster) == roster.lasts
    return crew.on_shift and crew.engaged and on_time


def has_anyone(world: World, crew: Crew) -> bool:
    """Tell whether any of the crews that share a queue could give a job a member."""
    found = False
    for other in world.rosters[crew.index].partners:
        found = found or ((other.free > 0 or other.preempt) and takes_jobs(world, other))
    return found


def must_pause(world: World, work: Work) -> bool:
    paused = False
    for need in work.team:
        roster = world.rosters[need.crew.index]
        paused = paused or roster.halted or roster.access == Access.NONE
    return paused


def can_be_staffed(world: World, job: Job, work: Work) -> bool:
    """Tell whether a job can start now, once those in `world.preempted` have made way."""
    unbroken = False
    for need in work.team:
        if not takes_jobs(world, need.crew):
            return False
        unbroken = unbroken or world.rosters[need.crew.index].unbroken
    if job.travel < 0.0:
        draw_times(world, job, work)
    if unbroken and job.purpose != Purpose.BERTH and not fits_window(world, job, work):
        if not job.too_long:
            update_job(world, job)
            job.too_long = True
        return False
    return find_members(world, job, work)


def draw_times(world: World, job: Job, work: Work) -> None:
    if job.length < 0.0:
        job.length = draw_length(world, job, work)
    job.travel = 0.0
    for need in work.team:
        roster = world.rosters[need.crew.index]
        if roster.travel is not None:
            job.travel = max(job.travel, sample(world, roster.travel, roster.travels))


def fits_window(world: World, job: Job, work: Work) -> bool:
    end = world.now + job.travel + (job.length if job.left < 0.0 else job.left)
    fits = True
    for need in work.team:
        fits = fits and end <= world.rosters[need.crew.index].changes_at
    return fits


def find_members(world: World, job: Job, work: Work) -> bool:
    """List the fewest jobs to interrupt, the least urgent first, and tell whether that will do."""
    preempted = world.preempted
    preempted.clear()
    for need in work.team:
        world.rosters[need.crew.index].spare = need.crew.free - need.members
    own = job_in_the_way(job)
    if own is not None:
        count_spare(world, own, 1)
    while is_short(world, work):
        other = next_to_yield(world, job, work)
        if other is None:
            return False
        preempted.append(other)
        count_spare(world, other, 1)
    # One that was chosen late may free enough by itself.
    for number in range(len(preempted) - 2, -1, -1):
        count_spare(world, preempted[number], -1)
        if is_short(world, work):
            count_spare(world, preempted[number], 1)
        else:
            for later in range(number + 1, len(preempted)):
                preempted[later - 1] = preempted[later]
            preempted.pop()
    return True


def is_short(world: World, work: Work) -> bool:
    short = False
    for need in work.team:
        short = short or world.rosters[need.crew.index].spare < 0
    return short


def count_spare(world: World, job: Job, step: int) -> None:
    if job.under_way is not None:
        for need in job.under_way.team:
            world.rosters[need.crew.index].spare += step * need.members


def next_to_yield(world: World, urgent: Job, work: Work) -> Job | None:
    """Find the next job to interrupt, of those that hold a member who is lacking and may go."""
    found, chosen = None, world.preempted
    job = work.crew.in_hand.first if work.crew.preempts_any else None
    while job is not None and job.under_way is not None:
        useful = False
        for need in job.under_way.team:
            for wanted in work.team:
                lacking = wanted.crew is need.crew and world.rosters[need.crew.index].spare < 0
                useful = useful or (lacking and need.crew.preempt)
        if (
            useful
            and job.priority > urgent.priority
            and job.purpose != Purpose.BERTH
            and job is not job_in_the_way(urgent)
            and (len(chosen) == 0 or yields_before(chosen[len(chosen) - 1], job))
            and (found is None or yields_before(job, found))
        ):
            found = job
        job = job.behind
    return found
