"""Blocks that must hold a berth, such as a workshop's bay, for any work beneath them."""

from simdep.engine.rules.accounts import update_job
from simdep.engine.rules.books import Note
from simdep.engine.rules.elements import Stage
from simdep.engine.rules.failures import assign
from simdep.engine.rules.organisation import Berth
from simdep.engine.rules.records import hot
from simdep.engine.rules.state import Job, Unit, Work
from simdep.engine.rules.tasks import partner_is_down
from simdep.engine.rules.work import note_job
from simdep.engine.rules.world import World


@hot
def is_deferred(job: Job, work: Work) -> bool:
    unit = job.unit
    return work.defer and unit is not None and not unit.offline and partner_is_down(unit)


def has_berths(world: World, unit: Unit) -> bool:
    return first_lacking(world, unit) == len(unit.berths)


def first_lacking(world: World, unit: Unit) -> int:
    """Find the place among a unit's berths of the outermost that is not held."""
    for place in range(len(unit.berths)):
        holder = world.berths[unit.berths[place]].job
        if holder.work is None or holder.stage != Stage.WORK:
            return place
    return len(unit.berths)


def has_outer_berths(world: World, job: Job, berth: Berth) -> bool:
    """Berths are taken from the outside in, or two blocks could each hold what the other needs."""
    unit = job.unit
    if unit is not None:
        for place in range(first_lacking(world, unit) + 1, len(unit.berths)):
            if unit.berths[place] == berth.job.owner:
                return False
    return True


def review_berth(world: World, berth: Berth) -> bool:
    """Ask for a berth or give it back, as the jobs beneath call for. Tell whether it did either."""
    wanted = False
    for job in berth.jobs:
        work, stage = job.under_way, job.stage
        if work is not None and stage == Stage.QUEUE:
            # Deferred work must not keep a berth from the partner that it waits for.
            wanted = wanted or (not is_deferred(job, work) and has_outer_berths(world, job, berth))
        elif work is not None:
            wanted = wanted or stage > Stage.QUEUE
    if wanted == (berth.job.work is not None):
        return False
    if not wanted:
        note_job(
            world, Note.DROPPED if berth.job.stage == Stage.QUEUE else Note.WORK_ENDS, berth.job
        )
    update_job(world, berth.job)
    assign(world, berth.job, berth.work if wanted else None, None)
    return True
