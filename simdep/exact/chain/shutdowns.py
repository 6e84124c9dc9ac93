"""When a shutdown is called for, and what it stops."""

from simdep.exact.chain import structure, teams
from simdep.exact.chain.instant import Cause, Event, Instant, Step
from simdep.exact.chain.organisation import has_fixed_end
from simdep.exact.chain.state import REPAIR, Stage, Stop
from simdep.exact.chain.timers import OVER, UNTIL_DATE, Timer, can_be_zero
from simdep.exact.refusal import NoExactMethod


def start_clocks(now: Instant) -> None:
    for number, terms in now.scope.organisation.shutdowns.items():
        if can_be_zero(terms.every):
            raise NoExactMethod(f'the shutdown "{terms.name}" can recur after no time at all.')
        if (law := terms.first or terms.every) and law.is_random:
            run_clock(now, number, now.draw(law))


def run_clock(now: Instant, number: int, timer: Timer) -> None:
    change(now, number, clock=None if timer is OVER else timer)
    if timer is OVER:
        now.due.add(Event(Step.SHUTDOWN, number))


def change(now: Instant, number: int, **changes: Timer | Stage | bool | None) -> None:
    stop: Stop = now.state.stops[number]
    now.state.stops[number] = stop._replace(**changes)  # type: ignore[arg-type]


def fall_due(now: Instant, number: int) -> None:
    if (every := now.plan.shutdowns[number].every) and every.is_random:
        change(now, number, clock=now.draw(every))
    call_for(now, number)


def call_for(now: Instant, number: int) -> None:
    if now.state.stops[number].stage is Stage.IDLE:
        change(now, number, stage=Stage.QUEUE)
        now.arrivals.append(now.scope.organisation.first_key + number)


def begin(now: Instant, number: int) -> None:
    terms = now.plan.shutdowns[number]
    teams.charge(now, terms.cost)
    timer = UNTIL_DATE if has_fixed_end(terms) else now.draw(terms.duration)
    run_work(now, number, timer)
    if timer is not OVER or repairs(now, number):
        set_stopped(now, number, stopped=True)


def run_work(now: Instant, number: int, timer: Timer) -> None:
    change(now, number, stage=Stage.WORK, timer=timer)
    if timer is OVER:
        now.due.add(Event(Step.SHUTDOWN_END, number))


def is_on(now: Instant, number: int) -> bool:
    return now.state.stops[number].stage in (Stage.WORK, Stage.HELD)


def repairs(now: Instant, number: int) -> list[int]:
    """List the units whose repairs are for a shutdown, at whatever stage."""
    return [
        unit
        for unit, condition in now.state.conditions.items()
        if condition.job == REPAIR and condition.fault is not None
        if condition.stage is not Stage.IDLE
        and now.plan.units[unit].modes[condition.fault].wait_for == number
    ]


def set_stopped(now: Instant, number: int, *, stopped: bool) -> None:
    change(now, number, stopped=stopped)
    cause = Cause.PLANNED if stopped else Cause.KNOWN
    structure.update(now, [now.plan.shutdowns[number].node], cause)
