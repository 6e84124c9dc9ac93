"""The clock, which starts again before it grows so large that short durations are rounded away."""

from simdep.engine.rules.blame import settle_blame
from simdep.engine.rules.elements import Cause
from simdep.engine.rules.production import account_producer
from simdep.engine.rules.records import hot
from simdep.engine.rules.world import World
from simdep.plan.tables import Clock


class TimeStoppedError(Exception):
    """One instant has had so many events that they will never end."""


@hot
def set_clock(world: World, time: float) -> None:
    if time > world.now:
        if world.blame_stale:
            settle_blame(world)
        world.now = time
        world.ties = 0
        if world.books.sharing_losses:  # while all is still as it was
            account_producer(world, world.producers[0])


@hot
def begin(world: World, culprit: int) -> None:
    world.events += 1
    world.culprit = culprit
    world.cause = Cause.KNOWN
    world.ties += 1
    if world.ties > world.most_ties:
        raise TimeStoppedError


def move_origin(world: World, time: float) -> float:
    """Bring a time within the clock's range. Tell what was taken off every instant in the world.

    The range is a power of 2, so that whole times stay whole, and equal ones equal.
    """
    if world.blame_stale:
        settle_blame(world)  # before the shift rounds the instants that it compares
    shift = time // world.clock_range * world.clock_range
    world.origin += shift
    world.now -= shift
    world.system_accounted_at -= shift
    world.salaries_paid_at -= shift
    world.demand_accounted_at -= shift
    if world.phasing is not None:
        world.phasing.accounted_at -= shift
    for node in world.nodes:
        node.down_since -= shift
    for unit in world.units:
        unit.due -= shift
        unit.worn_at -= shift
        unit.accounted_at -= shift
        for task in unit.tasks:
            task.due -= shift
            task.first_due -= shift
            if task.clock == Clock.CALENDAR:
                task.counts_from -= shift
    for held in world.places:
        held.accounted_at -= shift
    for transition in world.transitions:
        transition.due -= shift
    for timer in world.timers:
        timer.due -= shift
    for job in world.jobs:
        job.due -= shift
        job.joined -= shift
        job.began -= shift
        job.accounted_at -= shift
    for standby in world.standbys:
        standby.began_at -= shift
        for seat in standby.seats:
            seat.since -= shift
            seat.ready_at -= shift
    for cause in world.common_causes:
        cause.struck_at -= shift
    for crew in world.crews:
        crew.began_at -= shift
        crew.accounted_at -= shift
    shift_organisation(world, shift)
    for stock in world.stocks:
        stock.accounted_at -= shift
        for place in range(len(stock.arrivals)):
            stock.arrivals[place] -= shift
    for buffer in world.buffers:
        buffer.accounted_at -= shift
    for producer in world.producers:
        producer.accounted_at -= shift
    return shift


def shift_organisation(world: World, shift: float) -> None:
    for roster in world.rosters:
        roster.changes_at -= shift
        for calendar in roster.calendars:
            calendar.began_at -= shift
            calendar.until -= shift
        if roster.call_out is not None:
            roster.call_out.paid_at -= shift
    for shutdown in world.shutdowns:
        shutdown.ended_at -= shift
        shutdown.first_due -= shift
