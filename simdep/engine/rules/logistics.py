"""The counts of parts, the calendar of shifts, and the stages of a job on its way to a crew."""

from simdep.engine.rules.accounts import account_stock, update_account
from simdep.engine.rules.basics import note, sample
from simdep.engine.rules.books import Note
from simdep.engine.rules.records import hot
from simdep.engine.rules.state import NEVER, Crew, Job, Stage, Stock, Unit, World
from simdep.engine.rules.tasks import partner_is_down
from simdep.plan.tables import WEEK


@hot
def enter(world: World, unit: Unit, stage: Stage) -> None:
    update_account(world, unit)
    unit.stage = stage


def begin_delay(world: World, unit: Unit, job: Job) -> float:
    """Tell when the job's delay will end."""
    enter(world, unit, Stage.DELAY)
    return world.now + (0.0 if job.delay is None else sample(world, job.delay, unit.delays))


def request_part(world: World, unit: Unit, stock: Stock) -> None:
    enter(world, unit, Stage.PART)
    stock.requests += 1.0
    if stock.balance <= 0:
        stock.stock_outs += 1.0
        note(world, Note.WAITS_FOR_PART, unit.index, stock.index)
    add_parts(world, stock, -1)


def add_parts(world: World, stock: Stock, count: int) -> None:
    account_stock(world, stock)
    stock.balance += count


def place_order(world: World, stock: Stock) -> float:
    """Order parts if the rule calls for it, and tell when they will come."""
    if stock.lead_time is None or stock.balance + stock.on_order > stock.reorder_at:
        return NEVER
    stock.on_order += stock.order
    note(world, Note.ORDER, stock.index, stock.order)
    return world.now + sample(world, stock.lead_time, stock.lead_times)


@hot
def join_queue(world: World, unit: Unit, crew: Crew) -> float:
    """Give the time that sets the job's place. Work that needs no crew goes in listed order."""
    enter(world, unit, Stage.QUEUE)
    crew.jobs += 1.0
    return world.now if crew.index < len(world.crews) - 1 else -NEVER


@hot
def may_start(unit: Unit, job: Job) -> bool:
    return not job.defer or unit.offline or not partner_is_down(unit)


def stop_work(world: World, unit: Unit, stage: Stage) -> None:
    """Leave work undone, for a pause or to go back into the queue."""
    note(world, Note.WORK_STOPS, unit.index, task_number(unit))
    enter(world, unit, stage)


def resume_work(world: World, unit: Unit) -> None:
    note(world, Note.WORK_RESUMES, unit.index, task_number(unit))
    enter(world, unit, Stage.WORK)


@hot
def task_number(unit: Unit) -> int:
    return -1 if unit.task is None else unit.task.number


def next_change(crew: Crew) -> float:
    """Tell when the crew next goes on or off shift."""
    count = len(crew.changes)
    if count == 0:
        return NEVER
    return crew.began_at + crew.changed // count * WEEK + crew.changes[crew.changed % count]


def set_shift(world: World, crew: Crew, on_shift: bool) -> None:
    if crew.on_shift != on_shift:
        for unit in world.units:
            if unit.job is not None and unit.job.crew is crew:
                update_account(world, unit)
        crew.on_shift = on_shift
        note(world, Note.SHIFT_STARTS if on_shift else Note.SHIFT_ENDS, crew.index, 0)
