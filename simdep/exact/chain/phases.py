"""The change from one phase of a mission to another."""

from enum import IntEnum

from simdep.exact.chain import structure
from simdep.exact.chain.instant import Event, Instant, Reward, Step
from simdep.exact.chain.state import Progress
from simdep.exact.chain.timers import OVER, Timer
from simdep.plan.tables import CountsAs


class Ending(IntEnum):
    """Why a phase ends. Of several reasons in one instant, the first counts."""

    FAILURE = -1
    DATE = 0  # which holds only while the mission keeps to its timetable
    TIME = 1


def enter(now: Instant, number: int, *, on_time: bool) -> None:
    duration = now.plan.phases[number].duration
    on_time = on_time and not (duration and duration.is_random)
    now.state.progress = Progress(number, None, on_time)
    if duration and not (on_time and duration.longest):
        run(now, now.draw(duration))


def run(now: Instant, timer: Timer) -> None:
    """Set what is left of the phase."""
    progress = now.state.progress
    now.state.progress = progress._replace(timer=None if timer is OVER else timer)
    if timer is OVER:
        now.due.add(Event(Step.PHASE, progress.phase, Ending.TIME))


def end(now: Instant, number: int, why: Ending) -> None:
    progress, phase = now.state.progress, now.plan.phases[number]
    if number != progress.phase or (why is Ending.DATE and not progress.on_time):
        return
    now.due -= {Event(Step.PHASE, number, other) for other in Ending}
    if why is Ending.FAILURE and phase.on_failure is not None:
        enter(now, phase.on_failure, on_time=False)
    elif phase.until_repaired and _has_jobs(now):
        now.state.progress = Progress(number, None, on_time=False, overtime=True)
    else:
        enter(now, phase.next, on_time=progress.on_time)
    structure.update(now, [now.plan.system])


def end_if_repaired(now: Instant) -> None:
    if not _has_jobs(now):
        run(now, OVER)


def _has_jobs(now: Instant) -> bool:
    return any(condition.has_work for condition in now.state.conditions.values())


def is_failure(now: Instant) -> bool:
    """Judge a fall of the system that no planned work began, and follow it if it is a failure."""
    number = now.state.progress.phase
    if now.plan.phases[number].counts_as is CountsAs.DOWN:
        return False
    now.count(Reward.PHASE_FAILURES, number)
    if now.plan.phases[number].on_failure is not None:
        now.due.add(Event(Step.PHASE, number, Ending.FAILURE))
    return True
