"""The order of events within an instant, and the judgement that follows each."""

from collections.abc import Iterable
from itertools import pairwise

from simdep.exact.chain import (
    dispatch,
    nets,
    phases,
    restrictions,
    shutdowns,
    standby,
    structure,
    units,
    work,
)
from simdep.exact.chain.instant import Cause, Event, FirstFailure, Instant, Reward, Step
from simdep.exact.chain.restrictions import is_released
from simdep.exact.chain.scope import work_on
from simdep.exact.chain.timers import OVER, Timer
from simdep.exact.refusal import NoExactMethod
from simdep.plan.tables import Failure, Task

_CLASS = dict.fromkeys(Step, 1) | {
    Step.PHASE: 0,
    Step.SHUTDOWN_END: 0,
    Step.SHIPMENT: 0,
    Step.SHUTDOWN: 3,
    Step.TRAVEL_END: 3,
    Step.MOVE: 2,
    Step.SHOCK: 2,
    Step.TASK: 3,
    Step.ROTATION: 3,
}
SPARE_ROUNDS = 200


def conclude(now: Instant, *, planned: bool = False) -> None:
    """Let an event run its course: the takeovers, the judgement, and the failures it triggers."""
    _cascade(now, _judge(now, planned))
    while (unit := next((u for u in now.scope.held if is_released(now, u)), None)) is not None:
        _cascade(now, _release(now, unit))
    restrictions.drop_barred_shocks(now)


def _cascade(now: Instant, triggered: set[int]) -> None:
    while triggered:
        dependency, victims = now.scope.dependencies[first := min(triggered)]
        triggered.remove(first)
        if not now.happens(dependency.probability):
            continue
        for place, (unit, mode) in enumerate(victims):
            if unit not in now.state.down:
                now.in_turn([other for other, _ in victims[place:] if other not in now.state.down])
                triggered |= _fail_dependent(now, Failure(unit, mode))


def _fail_dependent(now: Instant, failure: Failure) -> set[int]:
    known = now.happens(units.coverage(now, *failure))
    if restrictions.hold(now, [failure], known=known, waits=True):
        units.strike(now, [failure], known=known)
        return _judge(now, planned=False)
    return _release(now, failure.unit) if is_released(now, failure.unit) else set()


def _release(now: Instant, unit: int) -> set[int]:
    imposed = now.state.conditions[unit].imposed
    assert imposed is not None
    now.state.change(unit, imposed=None)
    units.strike(now, [Failure(unit, imposed.mode)], known=imposed.known)
    return _judge(now, planned=False)


def _judge(now: Instant, planned: bool) -> set[int]:
    """Settle and judge the nodes. Return the numbers of the dependencies that this triggers."""
    scope, down, flipped = now.scope, now.state.down, now.flipped
    if scope.standbys:
        standby.settle(now)
    if scope.nets:
        nets.answer(now)
    _follow_restarts(now)
    if not flipped:
        return set()
    for node in scope.orders:
        now.state.late[node] = structure.late_members(now, node)
    failed = _taken_by_nets(now) if planned else flipped & down
    if now.plan.phases and now.plan.system in failed and not phases.is_failure(now):
        failed.remove(now.plan.system)
    for node in scope.watched & flipped:
        if node == now.until and node in failed:
            raise FirstFailure
        now.count(Reward.OUTAGES if node in down else Reward.RECOVERIES, node)
        if node in failed:
            now.count(Reward.FAILURES, node)
    now.flipped = set()
    for number, shutdown in scope.organisation.shutdowns.items():
        if shutdown.trigger in failed:
            shutdowns.call_for(now, number)
    if not (scope.dependencies or scope.opportunists):
        return set()
    fallen = flipped & down
    if scope.opportunists and now.plan.system in failed:
        raise NoExactMethod(
            f'a task of "{now.plan.units[scope.opportunists[0]].component}" has an "opportunity", '
            "so a Markov chain would have to remember the time that it has counted."
        )
    return {number for number, (d, _) in enumerate(scope.dependencies) if d.trigger in fallen}


def _follow_restarts(now: Instant) -> None:
    restarts = now.state.restarts
    for block in now.scope.restarts:
        if not structure.would_be_up(now, block):
            restarts[block] = None
            now.due.discard(Event(Step.RESTART_END, block))
        elif block in restarts and restarts[block] is None:
            time_restart(now, block, now.draw(now.plan.nodes[block].restart))


def time_restart(now: Instant, block: int, left: Timer) -> None:
    now.state.restarts[block] = left
    if left is OVER:
        now.due.add(Event(Step.RESTART_END, block))


def _taken_by_nets(now: Instant) -> set[int]:
    """Give the nodes that went down by a net's answer to planned work, which is a failure."""
    fallen, scope = now.flipped & now.state.down, now.scope
    if fallen.isdisjoint(scope.nets):
        return set()
    plain = now.state.conditions.keys() - scope.nets.keys()
    return {node for node in fallen - plain if now.causes[node] is Cause.KNOWN}


def finish(now: Instant, reached: Step = Step.WORK_END) -> None:
    """Run all that is due and start all that can start, in rounds, until time must move on."""
    if now.gathering:
        return
    floor = _CLASS[reached]
    for _ in range(SPARE_ROUNDS + 4 * len(now.scope.units)):
        while now.due and (
            ready := [event for event in now.due if not 0 < _CLASS[event.step] < floor]
        ):
            event = min(ready)
            if len(ready) > 1:
                _declare_order(now, (other for other in ready if other.step is event.step))
            now.due.remove(event)
            floor = _CLASS[event.step] or floor
            done = work.job_of(now, event.job) if event.step is Step.WORK_END else None
            _handle(now, event)
            conclude(now, planned=event.step in (Step.ROTATION, Step.TRAVEL_END))
            if done is not None:
                units.take_up_owed(now, event.subject, done)
            if now.state.progress.overtime:
                phases.end_if_repaired(now)
        while dispatch.start_next(now):
            if now.flipped:
                conclude(now, planned=True)
        if not now.due:
            return
        floor = 1
    raise _endless(now, min(now.due))


def _endless(now: Instant, event: Event) -> NoExactMethod:
    name = event.name(now.plan)
    return NoExactMethod(f'"{name}" can go on changing for ever without time advancing.')


def _declare_order(now: Instant, events: Iterable[Event]) -> None:
    """Declare that events of one kind run in listed order, where that can make a difference."""
    nodes = []
    for step, subject, detail in events:
        if step is Step.OUTAGE_END:
            nodes.append(now.plan.nodes[now.plan.standbys[subject].node].members[detail])
        elif step is Step.MOVE or (step is Step.WORK_END and _end_is_felt(now, subject)):
            nodes.append(subject)
    now.in_turn(nodes)


def _end_is_felt(now: Instant, unit: int) -> bool:
    """Say whether the end of some work can matter to the events that follow it at once."""
    if unit in now.scope.sides:
        return True
    job, condition = work.job_of(now, unit), now.state.conditions[unit]
    if now.scope.dependencies or any(j.stock is not None for j in work_on(now.plan.units[unit])):
        return True
    only_looks = isinstance(job, Task) and not job.preventive and not condition.offline
    return not (condition.up or only_looks)


def _handle(now: Instant, event: Event) -> None:
    step, subject, detail = event
    match step:
        case Step.PHASE:
            _count_move(now, event)
            phases.end(now, subject, phases.Ending(detail))
        case Step.WORK_END:
            units.end_work(now, event.job)
        case Step.DELAY_END:
            work.end_delay(now, event.job)
        case Step.OUTAGE_END:
            members = now.plan.nodes[now.plan.standbys[subject].node].members
            standby.set_outage(now, members[detail], None)
        case Step.RESTART_END:
            del now.state.restarts[subject]
            structure.update(now, [subject])
        case Step.TRAVEL_END:
            dispatch.arrive(now, event.job)
        case Step.SHUTDOWN:
            shutdowns.fall_due(now, subject)
        case Step.SHUTDOWN_END:
            units.review_shutdown(now, subject, is_date=bool(detail))
        case Step.PART_REPAIRED:
            work.return_repaired(now, subject)
        case Step.DELIVERY | Step.SHIPMENT:
            work.deliver(now, subject)
        case Step.SHIFT:
            off = now.state.off_shift
            now.state.off_shift = off - {subject} if detail else off | {subject}
        case Step.MOVE:
            _count_move(now, event)
            (nets.end_timer if subject in now.scope.nets else units.move)(now, subject)
        case Step.SHOCK:
            _shock(now, subject)
        case Step.TASK:
            units.fall_due(now, subject, detail)
        case Step.ROTATION:
            standby.rotate(now, subject)


def _count_move(now: Instant, event: Event) -> None:
    now.moves += 1
    if now.moves > SPARE_ROUNDS + 4 * len(now.scope.units) + len(now.plan.phases):
        raise _endless(now, event)


def _shock(now: Instant, index: int) -> None:
    if index in now.state.shocks:
        now.state.shocks[index] = now.draw(now.plan.common_causes[index].life)
    struck = [each for each in now.scope.shocks[index] if each.unit not in now.state.down]
    coverages = {each: units.coverage(now, *each) for each in struck}
    # The one draw matters only by the least coverage that it lies below.
    levels = sorted({0.0, 1.0, *coverages.values()})
    level = now.choose([(high - low, high) for low, high in pairwise(levels)])
    for known in (True, False):
        failures = (each for each in struck if (coverages[each] >= level) == known)
        units.strike(now, restrictions.hold(now, failures, known=known, waits=False), known=known)
