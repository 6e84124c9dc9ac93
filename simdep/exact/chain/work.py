"""A job on its way: the delay, the part, the queue and the start of work."""

from bisect import bisect

from simdep.exact.chain import shutdowns
from simdep.exact.chain.instant import Event, Instant, Reward, Step
from simdep.exact.chain.state import JobKey, Stage, side_of
from simdep.exact.chain.timers import OVER, UNTIL_DATE, Timer
from simdep.plan.laws import Law
from simdep.plan.tables import Mode, Task
from simdep.plan.walks import needs, suppliers


def job_of(now: Instant, key: JobKey) -> Mode | Task:
    return now.scope.job_in(now.state, key)


def duration_of(job: Mode | Task) -> Law | None:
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


def ends_on_a_date(now: Instant, key: JobKey) -> bool:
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
        join_queue(now, key, job)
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
            join_queue(now, key, job_of(now, key))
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


def join_queue(now: Instant, key: JobKey, job: Mode | Task) -> None:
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


def without(keys: tuple[JobKey, ...], key: JobKey) -> tuple[JobKey, ...]:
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
        state.queues[job.crew] = without(state.queues[job.crew], key)
    if job.crew is not None:
        state.hands[job.crew] = without(state.hands[job.crew], key)
    unused = condition.stage is Stage.TRAVEL or not (
        condition.timer or condition.stage is Stage.IDLE
    )
    if job.stock is not None and unused:
        shelf, repair = state.shelves[job.stock], now.plan.stocks[job.stock].repair
        state.shelves[job.stock] = shelf._replace(
            waiting=without(shelf.waiting, key), withdrawn=shelf.withdrawn + bool(repair)
        )
        _hand_out(now, job.stock, int(condition.stage is not Stage.PART))
    if condition.timer is OVER:
        now.due -= {Event.of_job(s, key) for s in (Step.WORK_END, Step.DELAY_END, Step.TRAVEL_END)}
    if isinstance(job, Mode) and job.wait_for in state.stops:
        now.due.add(Event(Step.SHUTDOWN_END, job.wait_for))
