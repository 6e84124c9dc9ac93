"""Which job starts next, and which gives way to it."""

from bisect import bisect

from simdep.exact.chain import shutdowns, structure, teams
from simdep.exact.chain.instant import Cause, Event, Instant, Reward, Step
from simdep.exact.chain.lumping import Marks
from simdep.exact.chain.scope import price
from simdep.exact.chain.state import JobKey, Stage, side_of
from simdep.exact.chain.timers import OVER, UNTIL_DATE, starts
from simdep.exact.chain.work import (
    duration_of,
    ends_on_a_date,
    job_of,
    join_queue,
    run_repair,
    without,
)
from simdep.plan.tables import LEAST_URGENT, Mode, Task
from simdep.plan.walks import above


def start_next(now: Instant) -> bool:
    """Start the first job that can start, and say whether there was one."""
    state = now.state
    if now.tied:
        _declare_ties(now)
    if now.arrivals:
        _queue_arrivals(now)
    if state.calls:
        teams.review_call_outs(now)
    if now.plan.phases and not now.plan.phases[state.progress.phase].work:
        return False
    for crew in now.scope.manned:
        if crew in now.scope.organisation.heads:
            if state.queues[crew] and _serve_team(now, crew):
                return True
        elif state.queues[crew] and crew not in state.off_shift and _serve(now, crew):
            return True
    if not (state.queues[None] or now.arrivals):
        return False
    ready = [key for key in state.queues[None] if not _is_held(now, key)]
    if len(ready) > 1:
        now.in_turn([int(key) for key in ready if _start_is_felt(now, key)])
    if ready:
        _start(now, ready[0])
    elif now.arrivals:
        _start_other(now, now.arrivals.pop(0))
        return True
    return bool(ready)


def _queue_arrivals(now: Instant) -> None:
    """Let the jobs on no unit join their queues. Those that need no crew are left."""
    jobs, queues = now.scope.organisation.other_jobs, now.state.queues
    arrivals, now.arrivals = sorted(now.arrivals), []
    for key in arrivals:
        if (head := jobs[key].crew) is None:
            now.arrivals.append(key)
            continue
        for need in jobs[key].team:
            now.count(Reward.JOBS, need.crew)
        if key not in queues[head]:
            now.joined.add(key)
        place = bisect(queues[head], jobs[key].priority, key=lambda k: job_of(now, k).priority)
        queues[head] = (*queues[head][:place], key, *queues[head][place:])


def _serve_team(now: Instant, head: int) -> bool:
    state, first_key = now.state, now.scope.organisation.first_key
    found = teams.next_to_start(now, head, lambda key: key < first_key and _is_held(now, key))
    if found is None:
        return False
    key, interrupted = found
    for other in interrupted:
        _interrupt(now, head, other)
    crews = (now.plan.crews[need.crew] for need in job_of(now, key).team)
    travel = now.draw(next((crew.travel for crew in crews if crew.travel), None))
    if key < first_key and travel is OVER:
        _start(now, key)
        return True
    state.queues[head] = without(state.queues[head], key)
    if key < first_key:
        state.change(key, stage=Stage.TRAVEL, timer=travel)
        state.hands[head] = (key, *state.hands[head])
    else:
        _start_other(now, int(key))
    return True


def arrive(now: Instant, key: JobKey) -> None:
    if (head := job_of(now, key).crew) is not None:
        now.state.hands[head] = without(now.state.hands[head], key)
    now.state.change(key, timer=None)
    _start(now, key)


def _start_other(now: Instant, key: int) -> None:
    """Start the repair of a part, or a shutdown and with it the repairs that it held."""
    organisation = now.scope.organisation
    if (stock := organisation.stock_of(key)) >= 0:
        teams.charge(now, organisation.other_jobs[key].cost)
        run_repair(now, stock, now.draw(organisation.other_jobs[key].repair))
        return
    shutdowns.begin(now, number := key - organisation.first_key)
    for unit in shutdowns.repairs(now, number):
        if now.state.conditions[unit].stage is Stage.HELD:
            join_queue(now, unit, job_of(now, unit))


def _declare_ties(now: Instant) -> None:
    """Declare that jobs which joined a queue together stand in listed order."""
    now.tied = False
    for crew in now.scope.ordered:
        tied = now.joined.intersection(now.state.queues[crew])
        marks: Marks = {}
        for key in sorted(key for key in tied if key < now.scope.organisation.first_key):
            unit = int(key)
            marks[unit] = marks.get(unit), side_of(key), now.lumping.likeness(now.state, unit)
        now.lumping.check(marks)


def _start_is_felt(now: Instant, key: JobKey) -> bool:
    """Say whether it can matter to others when, within the instant, this work starts."""
    job = job_of(now, key)
    if isinstance(job, Mode):
        return _takes_down(job)
    if now.scope.dependencies or now.scope.partners:
        return True
    return job.offline and job.duration is not None and now.state.of(key).up


def _takes_down(job: Mode | Task) -> bool:
    return job.offline and (isinstance(job, Task) or job.carries is not None)


def _serve(now: Instant, crew: int) -> bool:
    state = now.state
    hands = state.hands[crew]
    busy = len(hands) == now.plan.crews[crew].size
    if busy and crew not in now.scope.most_urgent:
        return False
    for key in state.queues[crew]:
        if state.of(key).stage is Stage.WORK or _is_held(now, key):
            continue
        if own := [other for other in _other_jobs(now, key) if other in hands]:
            _interrupt(now, crew, own[0])
        elif busy:
            if job_of(now, key).priority >= job_of(now, hands[-1]).priority:
                return False
            _interrupt(now, crew, hands[-1])
        _start(now, key)
        return True
    return False


def _other_jobs(now: Instant, key: JobKey) -> list[JobKey]:
    """List the ready jobs, and the one in hand, with which a job must take turns on its unit."""
    unit = int(key)
    if unit not in now.scope.sides or now.plan.units[unit].machine:
        return []
    jobs = now.state.conditions[unit].jobs(unit)
    return [k for k, job in jobs if k != key and job.stage in (Stage.QUEUE, Stage.WORK)]


def _is_held(now: Instant, key: JobKey) -> bool:
    if any(_gives_way(now, key, other) for other in _other_jobs(now, key)):
        return True
    return not key % 1 and _is_deferred(now, int(key))


def _gives_way(now: Instant, key: JobKey, other: JobKey) -> bool:
    state, job, rival = now.state, job_of(now, key), job_of(now, other)
    if state.of(other).stage is Stage.WORK:
        preempts = job.crew == rival.crew and job.crew in now.scope.most_urgent
        return not (preempts and job.priority < rival.priority)
    if job.crew == rival.crew or (isinstance(rival, Task) and rival.defer):
        return False

    def place(each: JobKey, terms: Mode | Task) -> tuple[int, int]:
        ready = state.conditions[int(each)].ready
        if terms.crew is None:
            return LEAST_URGENT, -1
        return terms.priority, ready.index(side_of(each)) if ready else 0

    crew = rival.crew
    return place(other, rival) < place(key, job) and (
        crew is None
        or (crew not in state.off_shift and len(state.hands[crew]) < now.plan.crews[crew].size)
    )


def _is_deferred(now: Instant, unit: int) -> bool:
    if unit not in now.scope.partners:
        return False
    job, conditions, down = job_of(now, unit), now.state.conditions, now.state.down
    if isinstance(job, Mode) or not job.defer or conditions[unit].offline:
        return False
    for block, left in now.state.restarts.items():
        holds = () if left is None else (block, *above(now.plan, block))
        if any(node in down and node in now.scope.partners[unit] for node in holds):
            return True
    return any(
        now.scope.is_resting(now.state, other)
        or (other in down and not conditions[other].hidden)
        or any(job.offline for _, job in conditions[other].jobs(other))
        for partner in now.scope.partners[unit]
        if partner in down
        for other in now.scope.beneath(partner)
    )


def _interrupt(now: Instant, crew: int, key: JobKey) -> None:
    state = now.state
    state.hands[crew] = without(state.hands[crew], key)
    job, timer = job_of(now, key), state.of(key).timer
    # A free repair that is no further on than a new one needs no state of its own.
    as_new = isinstance(job, Mode) and starts(job.repair) == ((1.0, timer),)
    keeps_part = job.stock is not None and (key % 1 or state.stops)  # if it is dropped
    forget = as_new and not price(now.plan, job) and not keeps_part
    state.change(key, stage=Stage.QUEUE, timer=None if forget else timer)
    now.due.discard(Event.of_job(Step.WORK_END, key))


def _start(now: Instant, key: JobKey) -> None:
    state, job = now.state, job_of(now, key)
    condition = state.of(key)
    if (timer := condition.timer) is None:
        timer = UNTIL_DATE if ends_on_a_date(now, key) else now.draw(duration_of(job))
        if charge := price(now.plan, job):
            for node in now.scope.payers[int(key)]:
                now.count(Reward.COST, node, charge)
    offline = _takes_down(job) and timer is not OVER
    state.change(key, stage=Stage.WORK, timer=timer, offline=offline)
    if job.crew is not None and now.scope.is_interruptible(job):
        _line_up_for_interruption(now, job.crew, key)
    else:
        state.queues[job.crew] = without(state.queues[job.crew], key)
        if job.crew is not None:
            state.hands[job.crew] = (key, *state.hands[job.crew])
    if timer is OVER:
        now.due.add(Event.of_job(Step.WORK_END, key))
    if offline:
        structure.update(now, [int(key)], Cause.PLANNED)


def _line_up_for_interruption(now: Instant, crew: int, key: JobKey) -> None:
    def rank(other: JobKey) -> tuple[int, int]:
        job = job_of(now, other)
        is_tied = other in now.started and now.scope.is_interruptible(job)
        return job.priority, now.state.queues[crew].index(other) if is_tied else -1

    now.started.add(key)
    now.state.hands[crew] = tuple(sorted((*now.state.hands[crew], key), key=rank))
