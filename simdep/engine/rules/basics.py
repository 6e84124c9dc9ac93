"""What every rule needs: time, chance, and a way to tell the engine and the trace."""

from simdep.engine.rules.books import Note
from simdep.engine.rules.elements import Timer
from simdep.engine.rules.records import hot
from simdep.engine.rules.sampling import Sampler, draw
from simdep.engine.rules.state import Job, Unit
from simdep.engine.rules.streams import Stream, advance, uniform
from simdep.engine.rules.world import World

ROUNDER = 2.0**52


def on_paper(ticks: float) -> float:
    """Undo the rounding error in a product or quotient that is a whole number on paper."""
    whole = (ticks + ROUNDER) - ROUNDER
    return whole if abs(ticks - whole) < 1e-14 * ticks else ticks


@hot
def sample(world: World, law: Sampler, stream: Stream) -> float:
    return draw(law, advance(stream, world.key))


@hot
def roll(world: World, stream: Stream) -> float:
    return uniform(advance(stream, world.key))


@hot
def touch(world: World, unit: Unit) -> None:
    """Tell the engine to look at a unit's due times."""
    if not unit.touched:
        unit.touched = True
        world.touched.append(unit)


def set_timer(world: World, timer: Timer, due: float) -> None:
    timer.due = due
    if not timer.moved:
        timer.moved = True
        world.moved.append(timer)


@hot
def note(world: World, what: Note, subject: int, detail: int) -> None:
    if world.books.tracing:
        write_note(world, what, subject, detail)


@hot
def job_detail(job: Job) -> int:
    """Number a unit's job for the trace: tasks from 0 up, and the others from -1 down."""
    return -2 - job.number if job.task is None else job.task.number


def write_note(world: World, what: int, subject: int, detail: int) -> None:
    log = world.books.log
    log.append(world.origin + world.now)
    log.append(what + 0.0)
    log.append(subject + 0.0)
    log.append(detail + 0.0)
