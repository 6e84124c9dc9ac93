"""Crews with teams, access or call-outs: who is at work, and which job can start."""

from collections import Counter
from collections.abc import Callable, Iterator

from simdep.exact.chain.instant import Column, Instant, Reward
from simdep.exact.chain.scope import Scope
from simdep.exact.chain.state import JobKey, Stage, State
from simdep.exact.chain.timers import OVER
from simdep.plan.tables import Mode, Task


def in_hand(scope: Scope, state: State, head: int) -> list[tuple[JobKey, Mode | Task]]:
    """List the jobs that hold members of the crews of one queue, the safest first."""
    organisation = scope.organisation
    found = [(key, scope.job(key, state.of(key))) for key in state.hands[head]]
    for key, job in organisation.other_jobs.items():
        if job.crew == head and (stock := organisation.stock_of(key)) >= 0:
            found += [(key, job)] * len(state.shelves[stock].repairs)
        elif job.crew == head and state.stops[key - organisation.first_key].stage is Stage.WORK:
            found.append((key, job))
    return found


def waiting(scope: Scope, state: State, head: int) -> Iterator[tuple[JobKey, Mode | Task]]:
    for key in state.queues[head]:
        if key not in state.hands[head]:
            yield key, scope.job_in(state, key)


def next_to_start(
    now: Instant, head: int, is_held: Callable[[JobKey], bool]
) -> tuple[JobKey, list[JobKey]] | None:
    """Find the first job of a queue that can start, and those that it interrupts."""
    scope, state = now.scope, now.state
    holders = in_hand(scope, state, head)
    for key, job in waiting(scope, state, head):
        if is_held(key) or not all(scope.is_on_duty(state, need.crew) for need in job.team):
            continue
        if (interrupted := _making_way(now, job, holders)) is not None:
            return key, interrupted
    return None


def _making_way(
    now: Instant, job: Mode | Task, holders: list[tuple[JobKey, Mode | Task]]
) -> list[JobKey] | None:
    crews = now.plan.crews

    def lacking(gone: list[int]) -> set[int]:
        used = Counter(dict(job.team))
        for place, (_, other) in enumerate(holders):
            used.update({} if place in gone else dict(other.team))
        return {crew for crew, _ in job.team if used[crew] > crews[crew].size}

    gone: list[int] = []
    for place, (_, other) in reversed(list(enumerate(holders))) if lacking([]) else ():
        takes = (crew for crew, _ in other.team if crews[crew].preempt)
        if other.priority > job.priority and not lacking(gone).isdisjoint(takes):
            gone.append(place)
    if lacking(gone):
        return None
    for place in gone[-2::-1]:
        if not lacking(others := [each for each in gone if each != place]):
            gone = others
    return [holders[place][0] for place in gone]


def review_call_outs(now: Instant) -> None:
    """Call the crews for which enough jobs wait, and send away those that have none."""
    scope, state = now.scope, now.state
    for crew, terms in scope.organisation.call_outs.items():
        head = scope.organisation.heads[crew]
        queued = sum(crew in dict(job.team) for _, job in waiting(scope, state, head))
        if state.calls[crew] is None and queued >= terms.jobs:
            now.count(Reward.CALL_OUTS, crew)
            charge(now, terms.cost)
            state.calls[crew] = now.draw(terms.delay)
        elif state.calls[crew] is OVER and not queued:
            is_busy = any(crew in dict(job.team) for _, job in in_hand(scope, state, head))
            state.calls[crew] = OVER if is_busy else None


def charge(now: Instant, amount: float) -> None:
    """Count a cost that belongs to no unit."""
    if amount and now.plan.system in now.scope.watched:
        now.count(Reward.COST, now.plan.system, amount)


def levels(scope: Scope, state: State) -> Iterator[tuple[Column, float]]:
    plan, asked = scope.plan, scope.subjects.crews
    for head in dict.fromkeys(scope.organisation.heads.values()):
        for key, job in in_hand(scope, state, head):
            is_own = key < scope.organisation.first_key
            payers = scope.payers[int(key)] if is_own else scope.watched & {plan.system}
            for crew, members in () if scope.is_held_up(state, job) else job.team:
                wage = members * plan.crews[crew].work_cost
                yield from (((Reward.COST, node), wage) for node in payers)
                yield (Reward.WORKING, crew), members * (crew in asked)
        for _, job in waiting(scope, state, head) if asked else ():
            yield from (((Reward.WAITING, crew), 1.0) for crew, _ in job.team if crew in asked)
