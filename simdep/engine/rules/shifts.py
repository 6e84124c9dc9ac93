"""When a crew is at work."""

from simdep.engine.rules.accounts import update_job
from simdep.engine.rules.basics import note, set_timer
from simdep.engine.rules.books import Note
from simdep.engine.rules.clock import begin
from simdep.engine.rules.jobs import interrupt, resume
from simdep.engine.rules.state import NEVER, Crew, Stage
from simdep.engine.rules.world import World
from simdep.plan.tables import WEEK


def next_change(crew: Crew) -> float:
    """Tell when the crew next goes on or off shift."""
    count = len(crew.changes)
    if count == 0:
        return NEVER
    return crew.began_at + crew.changed // count * WEEK + crew.changes[crew.changed % count]


def change_shift(world: World, crew: Crew) -> None:
    begin(world, world.anything_else)
    crew.changed += 1
    follow_roster(world, crew)
    set_timer(world, crew.timer, next_change(crew))


def follow_roster(world: World, crew: Crew) -> None:
    """Pause or resume the work in hand, after a change of shift or a stop."""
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
        crew.on_shift = on_shift
        note(world, Note.SHIFT_STARTS if on_shift else Note.SHIFT_ENDS, crew.index, 0)
