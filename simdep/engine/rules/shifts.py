"""When a crew is at work."""

from simdep.engine.rules.accounts import update_job, update_team_jobs
from simdep.engine.rules.basics import note, set_timer
from simdep.engine.rules.books import Note
from simdep.engine.rules.clock import begin
from simdep.engine.rules.elements import NEVER, Purpose, Stage
from simdep.engine.rules.jobs import interrupt, resume
from simdep.engine.rules.organisation import Roster
from simdep.engine.rules.rosters import (
    account_duty,
    bring_up_to_date,
    read_calendar,
    set_on_shift,
    time_roster,
)
from simdep.engine.rules.state import Crew, Job
from simdep.engine.rules.teams import must_pause
from simdep.engine.rules.world import World
from simdep.plan.tables import WEEK


def next_change(crew: Crew) -> float:
    """Tell when the crew next goes on or off shift."""
    count = len(crew.changes)
    if count == 0:
        return NEVER
    return crew.began_at + crew.changed // count * WEEK + crew.changes[crew.changed % count]


def start_roster(world: World, roster: Roster) -> None:
    for calendar in roster.calendars:
        read_calendar(world, calendar)
    if roster.crew.organised:
        follow_access(world, roster)
    else:
        set_timer(world, roster.crew.timer, next_change(roster.crew))


def change_shift(world: World, crew: Crew) -> None:
    begin(world, world.anything_else)
    crew.changed += 1
    follow_roster(world, crew)
    if not crew.organised:
        set_timer(world, crew.timer, next_change(crew))


def follow_roster(world: World, crew: Crew) -> None:
    """Pause or resume the work in hand, after a change of shift or a stop."""
    if crew.organised:
        follow_access(world, world.rosters[crew.index])
        return
    rostered = crew.starts_on_shift == (crew.changed % 2 == 0)
    set_shift(world, crew, rostered and crew.stops == 0)
    paused = crew.stops > 0 or not (rostered or crew.finish)
    job = crew.in_hand.first
    while job is not None:
        if paused and job.stage == Stage.WORK:
            interrupt(world, job, Stage.PAUSE)
        elif not paused and job.stage == Stage.PAUSE:
            resume(world, job)
        job = job.behind


def set_shift(world: World, crew: Crew, on_shift: bool) -> None:
    if crew.on_shift != on_shift:
        for job in world.jobs:
            if job.work is not None and job.work.crew is crew:
                update_job(world, job)
        account_duty(crew, world.now)
        crew.on_shift = on_shift
        note(world, Note.SHIFT_STARTS if on_shift else Note.SHIFT_ENDS, crew.index, 0)


def follow_access(world: World, roster: Roster) -> None:
    """Do as `follow_roster` for an organised crew, whose jobs also depend on other crews."""
    crew, node = roster.crew, roster.works_while
    update_team_jobs(world, crew)
    world.events += bring_up_to_date(world, roster)
    roster.halted = crew.stops > 0 or (node is not None and not node.up)
    set_on_shift(world, roster)
    time_roster(world, roster)
    job = crew.queue.first
    while job is not None:
        job.too_long = False
        job = job.behind
    job = crew.in_hand.first
    while job is not None and job.under_way is not None:
        paused = must_pause(world, job.under_way)
        if paused and can_pause(world, job):
            interrupt(world, job, Stage.PAUSE)
        elif not paused and job.stage == Stage.PAUSE:
            resume(world, job)
        job = job.behind


def can_pause(world: World, job: Job) -> bool:
    if job.stage == Stage.TRAVEL:
        return job.due > world.now or job.length > 0.0  # or else it is as good as done
    return job.stage == Stage.WORK and job.purpose != Purpose.BERTH
