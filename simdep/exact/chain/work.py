"""A job on its way: the delay, the part, the queue and the start of work."""

from bisect import bisect

from simdep.exact.chain import structure
from simdep.exact.chain.instant import Cause, Event, Instant, Reward, Step
from simdep.exact.chain.scope import price
from simdep.exact.chain.state import Stage, changed
from simdep.exact.chain.timers import OVER, UNTIL_DATE, Timer, starts
from simdep.plan.laws import Law
from simdep.plan.tables import Mode, Task


def job_of(now: Instant, unit: int) -> Mode | Task:
    return now.scope.job(unit, now.state.conditions[unit])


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


def _ends_on_a_date(now: Instant, unit: int) -> bool:
    """Say whether a job that starts now is a task of fixed duration, on its due date."""
    task = now.state.conditions[unit].job
    return (unit, task) in now.scope.timetabled and (Step.TASK, unit, task) in now.occasion


def order_repair(now: Instant, unit: int, mode: Mode) -> None:
    if mode.repair is None:
        return
    if mode.delay is None:
        request_part(now, unit)
        return
    timer = now.draw(mode.delay)
    now.state.change(unit, stage=Stage.DELAY, timer=timer)
    if timer is OVER:
        now.due.add(Event(Step.DELAY_END, unit))


def end_delay(now: Instant, unit: int) -> None:
    now.state.change(unit, timer=None)
    request_part(now, unit)


def request_part(now: Instant, unit: int) -> None:
    job = job_of(now, unit)
    if (stock := job.stock) is None:
        _join_queue(now, unit, job)
        return
    marks = now.requests.setdefault(stock, {})
    marks[unit] = (marks.get(unit), now.lumping.mark(now.state, unit))
    now.lumping.check(marks)
    shelf = now.state.shelves[stock]
    now.count(Reward.REQUESTS, stock)
    now.count(Reward.MET, stock, float(shelf.on_hand > 0))
    now.state.change(unit, stage=Stage.PART)
    now.state.shelves[stock] = shelf._replace(waiting=(*shelf.waiting, unit))
    _hand_out(now, stock, 0)
    reorder(now, stock)


def _hand_out(now: Instant, stock: int, added: int) -> None:
    """Add parts to a shelf, and give them to those who have waited longest."""
    shelf = now.state.shelves[stock]
    on_hand = shelf.on_hand + added
    served, waiting = shelf.waiting[:on_hand], shelf.waiting[on_hand:]
    now.state.shelves[stock] = shelf._replace(on_hand=on_hand - len(served), waiting=waiting)
    for unit in served:
        _join_queue(now, unit, job_of(now, unit))


def reorder(now: Instant, stock: int) -> None:
    terms, shelf = now.plan.stocks[stock], now.state.shelves[stock]
    if terms.lead_time is None:
        return
    orders = list(shelf.orders)
    while shelf.on_hand + terms.order * len(orders) - len(shelf.waiting) <= terms.reorder_at:
        orders.append(now.draw(terms.lead_time))
    _set_orders(now, stock, orders)


def advance_order(now: Instant, stock: int, timer: Timer, successor: Timer) -> None:
    orders = [*now.state.shelves[stock].orders, successor]
    orders.remove(timer)
    _set_orders(now, stock, orders)


def deliver(now: Instant, stock: int) -> None:
    orders = list(now.state.shelves[stock].orders)
    orders.remove(OVER)
    _set_orders(now, stock, orders)
    _hand_out(now, stock, now.plan.stocks[stock].order)


def _set_orders(now: Instant, stock: int, orders: list[Timer]) -> None:
    shelves = now.state.shelves
    shelves[stock] = shelves[stock]._replace(orders=tuple(sorted(orders, key=id)))
    if OVER in orders:
        now.due.add(Event(Step.DELIVERY, stock))


def _join_queue(now: Instant, unit: int, job: Mode | Task) -> None:
    def rank(other: int) -> tuple[int, int]:
        return job_of(now, other).priority, other if other in now.joined else -1

    now.state.change(unit, stage=Stage.QUEUE)
    queue = now.state.queues[job.crew]
    if job.crew is None:
        place = bisect(queue, unit)
    else:
        now.count(Reward.JOBS, job.crew)
        now.tied = bool(now.joined)
        now.joined.add(unit)
        place = bisect(queue, (job.priority, unit), key=rank)
    now.state.queues[job.crew] = (*queue[:place], unit, *queue[place:])


def _without(units: tuple[int, ...], unit: int) -> tuple[int, ...]:
    if unit not in units:
        return units
    place = units.index(unit)
    return units[:place] + units[place + 1 :]


def close_job(now: Instant, unit: int) -> None:
    """Take a job, done or dropped, out of every line, and put back a part that it has not used."""
    state, job = now.state, job_of(now, unit)
    condition = state.conditions[unit]
    state.change(unit, job=None, stage=Stage.IDLE, timer=None, offline=False)
    if condition.stage is Stage.QUEUE or now.scope.is_interruptible(job):
        state.queues[job.crew] = _without(state.queues[job.crew], unit)
    if job.crew is not None:
        state.hands[job.crew] = _without(state.hands[job.crew], unit)
    if job.stock is not None and condition.timer is None:
        shelf = state.shelves[job.stock]
        state.shelves[job.stock] = shelf._replace(waiting=_without(shelf.waiting, unit))
        _hand_out(now, job.stock, int(condition.stage is Stage.QUEUE))
    if condition.timer is OVER:
        now.due.discard(Event(Step.WORK_END, unit))


def start_next(now: Instant) -> bool:
    """Start the first job that can start, and say whether there was one."""
    state = now.state
    if now.tied:
        _declare_ties(now)
    for crew in now.scope.manned:
        if state.queues[crew] and crew not in state.off_shift and _serve(now, crew):
            return True
    if not state.queues[None]:
        return False
    ready = [unit for unit in state.queues[None] if not _is_deferred(now, unit)]
    if len(ready) > 1:
        now.in_turn([unit for unit in ready if _start_is_felt(now, unit)])
    if ready:
        _start(now, ready[0])
    return bool(ready)


def _declare_ties(now: Instant) -> None:
    """Declare that jobs which joined a queue together stand in listed order."""
    now.tied = False
    for crew in now.scope.ordered:
        tied = now.joined.intersection(now.state.queues[crew])
        now.lumping.check({unit: now.lumping.likeness(now.state, unit) for unit in tied})


def _start_is_felt(now: Instant, unit: int) -> bool:
    """Say whether it can matter to others when, within the instant, this work starts."""
    job = job_of(now, unit)
    if isinstance(job, Mode):
        return False
    if now.scope.dependencies or now.scope.partners:
        return True
    return job.offline and job.duration is not None and now.state.conditions[unit].up


def _serve(now: Instant, crew: int) -> bool:
    state = now.state
    hands = state.hands[crew]
    busy = len(hands) == now.plan.crews[crew].size
    if busy and crew not in now.scope.most_urgent:
        return False
    for unit in state.queues[crew]:
        if state.conditions[unit].stage is Stage.WORK or _is_deferred(now, unit):
            continue
        if busy:
            if job_of(now, unit).priority >= job_of(now, hands[-1]).priority:
                return False
            _interrupt(now, crew)
        _start(now, unit)
        return True
    return False


def _is_deferred(now: Instant, unit: int) -> bool:
    if unit not in now.scope.partners:
        return False
    job, conditions, down = job_of(now, unit), now.state.conditions, now.state.down
    if isinstance(job, Mode) or not job.defer or conditions[unit].offline:
        return False
    return any(
        other in down and (conditions[other].offline or not conditions[other].hidden)
        for partner in now.scope.partners[unit]
        if partner in down
        for other in now.scope.beneath(partner)
    )


def _interrupt(now: Instant, crew: int) -> None:
    state = now.state
    unit = state.hands[crew][-1]
    state.hands[crew] = state.hands[crew][:-1]
    job, timer = job_of(now, unit), state.conditions[unit].timer
    # A free repair that is no further on than a new one needs no state of its own.
    as_new = isinstance(job, Mode) and starts(job.repair) == ((1.0, timer),)
    forget = as_new and not price(now.plan, job)
    state.change(unit, stage=Stage.QUEUE, timer=None if forget else timer)
    now.due.discard(Event(Step.WORK_END, unit))


def _start(now: Instant, unit: int) -> None:
    state, job = now.state, job_of(now, unit)
    condition = state.conditions[unit]
    if (timer := condition.timer) is None:
        timer = UNTIL_DATE if _ends_on_a_date(now, unit) else now.draw(_duration(job))
        if charge := price(now.plan, job):
            for node in now.scope.payers[unit]:
                now.count(Reward.COST, node, charge)
    offline = isinstance(job, Task) and job.offline and timer is not OVER
    state.conditions[unit] = changed(condition, stage=Stage.WORK, timer=timer, offline=offline)
    if job.crew is not None and now.scope.is_interruptible(job):
        _line_up_for_interruption(now, job.crew, unit)
    else:
        state.queues[job.crew] = _without(state.queues[job.crew], unit)
        if job.crew is not None:
            state.hands[job.crew] = (unit, *state.hands[job.crew])
    if timer is OVER:
        now.due.add(Event(Step.WORK_END, unit))
    if offline:
        structure.update(now, [unit], Cause.PLANNED)


def _line_up_for_interruption(now: Instant, crew: int, unit: int) -> None:
    def rank(other: int) -> tuple[int, int]:
        job = job_of(now, other)
        is_tied = other in now.started and now.scope.is_interruptible(job)
        return job.priority, now.state.queues[crew].index(other) if is_tied else -1

    now.started.add(unit)
    now.state.hands[crew] = tuple(sorted((*now.state.hands[crew], unit), key=rank))
