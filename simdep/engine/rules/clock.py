"""A clock that starts again before it grows so large that short durations are rounded away."""

from simdep.engine.rules.blame import settle_blame
from simdep.engine.rules.state import World
from simdep.plan.tables import Clock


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
    for standby in world.standbys:
        standby.began_at -= shift
        for seat in standby.seats:
            seat.since -= shift
            seat.ready_at -= shift
    for cause in world.common_causes:
        cause.struck_at -= shift
    for crew in world.crews:
        crew.began_at -= shift
    for stock in world.stocks:
        stock.accounted_at -= shift
    for producer in world.producers:
        producer.accounted_at -= shift
    return shift
