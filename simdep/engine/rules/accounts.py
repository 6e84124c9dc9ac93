"""Where time and money go. Each account is brought up to date before its rate changes."""

import math

from simdep.engine.interface import CURVE_STEPS, Cost, Downtime
from simdep.engine.rules.blame import begin_blame, end_blame
from simdep.engine.rules.discounting import present_length
from simdep.engine.rules.elements import Health, Stage
from simdep.engine.rules.organisation import CallOut
from simdep.engine.rules.production import account_producer
from simdep.engine.rules.records import hot
from simdep.engine.rules.rosters import bring_up_to_date
from simdep.engine.rules.state import Crew, Job, Stock, Unit, Work
from simdep.engine.rules.tallying import add_amount, end_replication
from simdep.engine.rules.world import World

DOWNTIME_KINDS = len(Downtime)


def charge(world: World, unit: Unit | None, kind: Cost, amount: float) -> None:
    world.costs[kind] += amount
    if unit is not None:
        unit.cost += amount


def charge_work(world: World, unit: Unit | None, work: Work) -> None:
    discount = math.exp(-world.books.discount_rate * (world.origin + world.now))
    charge(world, unit, work.kind, work.cost * discount)
    if work.stock is not None:
        charge(world, unit, Cost.PARTS, work.stock.unit_cost * discount)


@hot
def account_unit(world: World, unit: Unit) -> None:
    span = world.now - unit.accounted_at
    if not unit.node.up:
        world.books.unit_downtime[unit.index * DOWNTIME_KINDS + why_down(world, unit)] += span
    work, stage = unit.job.work, unit.job.stage
    if work is not None:
        if work.crew.organised:
            account_job(world, unit.job, work, unit.accounted_at)
        elif stage == Stage.WORK:
            if work is unit.modes[0].repair:
                unit.worked += span
            else:
                work.crew.worked += span
            if work.crew.work_cost > 0.0:
                wage = work.crew.work_cost * present_length(world, unit.accounted_at)
                charge(world, unit, Cost.LABOUR, wage)
        elif stage == Stage.QUEUE:
            work.crew.waited += span
    unit.accounted_at = world.now


@hot
def update_account(world: World, unit: Unit) -> None:
    if unit.accounted_at < world.now:
        account_unit(world, unit)


def account_job(world: World, job: Job, work: Work, start: float) -> None:
    """Add the time since `start` to the accounts of a job's crews."""
    for need in work.team:
        crew = need.crew
        if job.stage == Stage.WORK or job.stage == Stage.TRAVEL:
            crew.worked += need.members * (world.now - start)
            wage = need.members * crew.work_cost * present_length(world, start)
            charge(world, job.unit, Cost.LABOUR, wage)
        elif job.stage == Stage.QUEUE:
            crew.waited += world.now - start


def update_team_jobs(world: World, crew: Crew) -> None:
    """Bring up to date the jobs of an organised crew, and of those that share its queue."""
    for queue in (crew.queue, crew.in_hand):
        job = queue.first
        while job is not None:
            update_job(world, job)
            job = job.behind


@hot
def update_job(world: World, job: Job) -> None:
    """Bring up to date the accounts that depend on a job's work and stage."""
    if job.unit is not None:
        update_account(world, job.unit)
    if job.timer is not None:
        if job.work is not None:
            account_job(world, job, job.work, job.accounted_at)
        job.accounted_at = world.now


@hot
def why_down(world: World, unit: Unit) -> Downtime:
    if unit.offline or (unit.node.stops > 0 and is_sound(unit)):
        return Downtime.PLANNED
    if unit.health == Health.HIDDEN:
        return Downtime.HIDDEN
    job = unit.job if len(unit.jobs) == 0 else foremost_job(unit)
    work, stage = job.work, job.stage
    if work is None:
        return Downtime.NO_REPAIR
    if stage == Stage.WORK:
        return Downtime.WORK
    if stage == Stage.DELAY:
        return Downtime.DELAY
    if stage == Stage.PART:
        return Downtime.PART
    if work.crew.organised or stage == Stage.HELD:
        return why_waiting(world, job, work)
    return Downtime.CREW if work.crew.on_shift and not world.work_barred else Downtime.OFF_SHIFT


def is_sound(unit: Unit) -> bool:
    """Tell whether a unit would be up, but for a shutdown."""
    if unit.machine is not None:
        if unit.machine.net is not None:
            return unit.machine.net.is_up
        return unit.machine.states[unit.machine.state].up
    return unit.health == Health.WORKING and not unit.offline and unit.dismantled == 0


def why_waiting(world: World, job: Job, work: Work) -> Downtime:
    if job.stage == Stage.HELD:
        return Downtime.SHUTDOWN
    if job.stage == Stage.TRAVEL:
        return Downtime.TRAVEL
    closed = job.stage == Stage.PAUSE or job.too_long or world.work_barred
    for need in work.team:
        if job.stage == Stage.QUEUE and not need.crew.engaged:
            return Downtime.CREW
        closed = closed or need.crew.late or not need.crew.on_shift
    return Downtime.OFF_SHIFT if closed else Downtime.CREW


def foremost_job(unit: Unit) -> Job:
    """Of a unit's several jobs, find the one that its downtime is put down to."""
    found = unit.job
    for job in unit.jobs:
        if job.work is None:
            continue
        if job.stage == Stage.WORK:
            return job
        if unit.health != Health.FAILED and (found.work is None or job.stage > found.stage):
            found = job
    return found


def account_system(world: World) -> None:
    start = world.system_accounted_at
    if not world.system.judged_up:
        world.costs[Cost.DOWNTIME] += world.downtime_cost * present_length(world, start)
    world.system_accounted_at = world.now


def follow_outage(world: World) -> None:
    """Note that the system has gone down or come up, in a mission."""
    books = world.books
    point = math.ceil((world.origin + world.now) / books.horizon * CURVE_STEPS - 1e-12)
    books.down_steps[point] += -1.0 if world.system.up else 1.0
    if world.system.up:
        account_outage(world)
    else:
        begin_blame(world)


def account_outage(world: World) -> None:
    """Share out the outage that ends now among its causes, and among the steps of the curve."""
    end_blame(world)
    books = world.books
    start, end = world.origin + world.system.down_since, world.origin + world.now
    step = books.horizon / CURVE_STEPS
    # The slack keeps rounding from leaving a sliver in the step before or after.
    first = min(int(start / step + 1e-12), CURVE_STEPS - 1)
    last = math.ceil(end / step - 1e-12) - 1
    if last <= first:
        add_amount(books.part_steps, first, world.now - world.system.down_since)
    else:
        add_amount(books.part_steps, first, (first + 1) * step - start)
        add_amount(books.part_steps, last, end - last * step)
        books.whole_steps[first + 1] += 1.0
        books.whole_steps[last] -= 1.0


def end_mission(world: World) -> None:
    if not world.system.up:
        account_outage(world)
    end_replication(world.books.blame)
    end_replication(world.books.part_steps)


def account_stock(world: World, stock: Stock) -> None:
    rate = stock.holding_cost * max(stock.balance, 0)
    world.costs[Cost.HOLDING] += rate * present_length(world, stock.accounted_at)
    stock.backorders += max(-stock.balance, 0) * (world.now - stock.accounted_at)
    stock.accounted_at = world.now


def account_salary(world: World, call_out: CallOut, crew: Crew) -> None:
    if crew.here:
        world.costs[Cost.SALARY] += call_out.salary * present_length(world, call_out.paid_at)
    call_out.paid_at = world.now


def credit_crew(unit: Unit, repair: Work | None) -> None:
    """Add up work in the units' order, so that rounding is the same if some have run ahead."""
    if repair is not None:
        repair.crew.worked += unit.worked
    unit.worked = 0.0


def account_all(world: World) -> None:
    for unit in world.units:
        update_account(world, unit)
        if unit.worked > 0.0:
            credit_crew(unit, unit.modes[0].repair)
    for number in range(len(world.units), len(world.jobs)):
        update_job(world, world.jobs[number])
    for producer in world.producers:
        account_producer(world, producer)
    for stock in world.stocks:
        account_stock(world, stock)
    for roster in world.rosters:
        bring_up_to_date(world, roster)
        if roster.call_out is not None:
            account_salary(world, roster.call_out, roster.crew)
    if world.has_costs:
        length = present_length(world, world.salaries_paid_at)
        for crew in world.crews:
            world.costs[Cost.SALARY] += crew.salary * crew.size * length
        world.salaries_paid_at = world.now
    account_system(world)
