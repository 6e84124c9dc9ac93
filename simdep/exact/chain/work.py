"""A job on its way: the delay, the part, the queue and the start of work."""

from bisect import bisect

from simdep.exact.chain import shutdowns, structure, teams
from simdep.exact.chain.instant import Cause, Event, Instant, Reward, Step
from simdep.exact.chain.lumping import Marks
from simdep.exact.chain.scope import price
from simdep.exact.chain.state import JobKey, Stage, side_of
from simdep.exact.chain.timers import OVER, UNTIL_DATE, Timer, starts
from simdep.plan.laws import Law
from simdep.plan.tables import LEAST_URGENT, Mode, Task
from simdep.plan.walks import above, needs, suppliers


def job_of(now: Instant, key: JobKey) -> Mode | Task:
    return now.scope.job_in(now.state, key)


def _duration(job: Mode | Task) -> Law | None:
    return job.repair if isinstance(job, Mode) else job.duration


def open_date(now: Instant, occasion: frozenset[Event]) -> None:
    """Let all that the timetable has for a date fall due."""
    now.occasion = occasion
    for event in occasion:
        if event.step is not Step.TIME_UP:
            now.due.add(event)
            continue
        condition = now.state.conditions[event.subject]
        if condition.job == event.detail and condition.timer is UNTIL_DATE:
            now.state.change(event.subject, timer=OVER)
            now.due.add(Event(Step.WORK_END, event.subject))


def _ends_on_a_date(now: Instant, key: JobKey) -> bool:
    """Say whether a job that starts now is a task of fixed duration, on its due date."""
    task = now.state.of(key).job
    return (key, task) in now.scope.timetabled and (Step.TASK, key, task) in now.occasion


def order_repair(now: Instant, key: JobKey, mode: Mode) -> None:
    if mode.repair is None:
        return
    if mode.delay is None:
        request_part(now, key)
        return
    timer = now.draw(mode.delay)
    now.state.change(key, stage=Stage.DELAY, timer=timer)
    if timer is OVER:
        now.due.add(Event.of_job(Step.DELAY_END, key))


def end_delay(now: Instant, key: JobKey) -> None:
    now.state.change(key, timer=None)
    request_part(now, key)


def request_part(now: Instant, key: JobKey) -> None:
    job = job_of(now, key)
    if (stock := job.stock) is None:
        _join_queue(now, key, job)
        return
    *_, source = suppliers(now.plan, stock)
    marks = now.requests.setdefault(source, {})
    unit = int(key)
    marks[unit] = (marks.get(unit), side_of(key), now.lumping.mark(now.state, unit))
    now.lumping.check(marks)
    now.state.change(key, stage=Stage.PART)
    _ask(now, stock, key)


def _ask(now: Instant, stock: int, key: JobKey) -> None:
    shelf, repair = now.state.shelves[stock], now.plan.stocks[stock].repair
    now.count(Reward.REQUESTS, stock)
    now.count(Reward.MET, stock, float(shelf.on_hand > 0))
    if shelf.withdrawn:
        shelf = shelf._replace(withdrawn=shelf.withdrawn - 1)
    elif repair and now.happens(repair.share):
        shelf = shelf._replace(coming=shelf.coming + 1)
        now.arrivals.append(now.scope.organisation.key_of(stock))
    now.state.shelves[stock] = shelf._replace(waiting=(*shelf.waiting, key))
    _hand_out(now, stock, 0)
    reorder(now, stock)


def _hand_out(now: Instant, stock: int, added: int) -> None:
    """Add parts to a shelf, and give them to those who have waited longest."""
    shelf = now.state.shelves[stock]
    on_hand = shelf.on_hand + added
    served, waiting = shelf.waiting[:on_hand], shelf.waiting[on_hand:]
    now.state.shelves[stock] = shelf._replace(on_hand=on_hand - len(served), waiting=waiting)
    for key in served:
        if (base := now.scope.organisation.stock_of(key)) < 0:
            _join_queue(now, key, job_of(now, key))
        else:
            _count_coming(now, base, -1)
            lead_time = now.draw(now.plan.stocks[base].lead_time)
            _set_orders(now, base, [*now.state.shelves[base].orders, lead_time])


def _count_coming(now: Instant, stock: int, more: int) -> None:
    shelf = now.state.shelves[stock]
    now.state.shelves[stock] = shelf._replace(coming=shelf.coming + more)


def _lot(now: Instant, stock: int) -> int:
    """Give the number of parts that come together."""
    terms = now.plan.stocks[stock]
    return terms.order if terms.supplier is None else 1


def reorder(now: Instant, stock: int) -> None:
    terms = now.plan.stocks[stock]
    while terms.lead_time is not None:
        shelf = now.state.shelves[stock]
        on_order = _lot(now, stock) * len(shelf.orders) + shelf.coming
        if shelf.on_hand + on_order - len(shelf.waiting) > terms.reorder_at:
            return
        if terms.supplier is None:
            _set_orders(now, stock, [*shelf.orders, now.draw(terms.lead_time)])
            continue
        _count_coming(now, stock, terms.order)
        for _ in range(terms.order):
            _ask(now, terms.supplier, now.scope.organisation.key_of(stock))


def run_repair(now: Instant, stock: int, timer: Timer | None, old: Timer | None = None) -> None:
    """Put the timer of a part's repair in the place of another. Either may be missing."""
    shelf = now.state.shelves[stock]
    repairs = [*shelf.repairs, *filter(None, [timer])]
    if old is not None:
        repairs.remove(old)
    now.state.shelves[stock] = shelf._replace(repairs=tuple(sorted(repairs, key=id)))
    if OVER in repairs:
        now.due.add(Event(Step.PART_REPAIRED, stock))


def return_repaired(now: Instant, stock: int) -> None:
    run_repair(now, stock, None, old=OVER)
    _count_coming(now, stock, -1)
    _hand_out(now, stock, 1)


def run_call(now: Instant, crew: int, timer: Timer) -> None:
    now.state.calls[crew] = timer


def advance_order(now: Instant, stock: int, timer: Timer, successor: Timer) -> None:
    orders = [*now.state.shelves[stock].orders, successor]
    orders.remove(timer)
    _set_orders(now, stock, orders)


def deliver(now: Instant, stock: int) -> None:
    orders = list(now.state.shelves[stock].orders)
    orders.remove(OVER)
    _set_orders(now, stock, orders)
    _hand_out(now, stock, _lot(now, stock))


def _set_orders(now: Instant, stock: int, orders: list[Timer]) -> None:
    shelves = now.state.shelves
    shelves[stock] = shelves[stock]._replace(orders=tuple(sorted(orders, key=id)))
    if OVER in orders:
        is_bought = now.plan.stocks[stock].supplier is None
        now.due.add(Event(Step.DELIVERY if is_bought else Step.SHIPMENT, stock))


def _join_queue(now: Instant, key: JobKey, job: Mode | Task) -> None:
    def rank(other: JobKey) -> tuple[int, JobKey]:
        return job_of(now, other).priority, other if other in now.joined else -1

    awaited = job.wait_for if isinstance(job, Mode) else None
    if awaited is not None and not shutdowns.is_on(now, awaited):
        now.state.change(key, stage=Stage.HELD)
        return
    now.state.change(key, stage=Stage.QUEUE)
    _note_readiness(now, key, joins=True)
    queue = now.state.queues[job.crew]
    if job.crew is None:
        place = bisect(queue, key)
    else:
        for need in needs(job):
            now.count(Reward.JOBS, need.crew)
        now.tied = bool(now.joined)
        now.joined.add(key)
        place = bisect(queue, (job.priority, key), key=rank)
    now.state.queues[job.crew] = (*queue[:place], key, *queue[place:])


def _note_readiness(now: Instant, key: JobKey, *, joins: bool) -> None:
    if (unit := int(key)) in now.scope.torn:
        others = (side for side in now.state.conditions[unit].ready if side != side_of(key))
        now.state.change(unit, ready=(*others, *[side_of(key)] * joins))


def _without(keys: tuple[JobKey, ...], key: JobKey) -> tuple[JobKey, ...]:
    if key not in keys:
        return keys
    place = keys.index(key)
    return keys[:place] + keys[place + 1 :]


def close_job(now: Instant, key: JobKey) -> None:
    """Take a job, done or dropped, out of every line, and put back a part that it has not used."""
    state, job = now.state, job_of(now, key)
    condition = state.of(key)
    state.change(key, job=None, stage=Stage.IDLE, timer=None, offline=False)
    _note_readiness(now, key, joins=False)
    if condition.stage is Stage.QUEUE or now.scope.is_interruptible(job):
        state.queues[job.crew] = _without(state.queues[job.crew], key)
    if job.crew is not None:
        state.hands[job.crew] = _without(state.hands[job.crew], key)
    unused = condition.stage is Stage.TRAVEL or not (
        condition.timer or condition.stage is Stage.IDLE
    )
    if job.stock is not None and unused:
        shelf, repair = state.shelves[job.stock], now.plan.stocks[job.stock].repair
        state.shelves[job.stock] = shelf._replace(
            waiting=_without(shelf.waiting, key), withdrawn=shelf.withdrawn + bool(repair)
        )
        _hand_out(now, job.stock, int(condition.stage is not Stage.PART))
    if condition.timer is OVER:
        now.due -= {Event.of_job(s, key) for s in (Step.WORK_END, Step.DELAY_END, Step.TRAVEL_END)}
    if isinstance(job, Mode) and job.wait_for in state.stops:
        now.due.add(Event(Step.SHUTDOWN_END, job.wait_for))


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
    state.queues[head] = _without(state.queues[head], key)
    if key < first_key:
        state.change(key, stage=Stage.TRAVEL, timer=travel)
        state.hands[head] = (key, *state.hands[head])
    else:
        _start_other(now, int(key))
    return True


def arrive(now: Instant, key: JobKey) -> None:
    if (head := job_of(now, key).crew) is not None:
        now.state.hands[head] = _without(now.state.hands[head], key)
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
            _join_queue(now, unit, job_of(now, unit))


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
    state.hands[crew] = _without(state.hands[crew], key)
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
        timer = UNTIL_DATE if _ends_on_a_date(now, key) else now.draw(_duration(job))
        if charge := price(now.plan, job):
            for node in now.scope.payers[int(key)]:
                now.count(Reward.COST, node, charge)
    offline = _takes_down(job) and timer is not OVER
    state.change(key, stage=Stage.WORK, timer=timer, offline=offline)
    if job.crew is not None and now.scope.is_interruptible(job):
        _line_up_for_interruption(now, job.crew, key)
    else:
        state.queues[job.crew] = _without(state.queues[job.crew], key)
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
