"""A job's way through delay, part, crew and work, step by step."""

from simdep.engine.compiled.agenda import Agenda, Store, Ticket, Workshop
from simdep.engine.compiled.lines import insert, insert_by_urgency, least_urgent, remove
from simdep.engine.compiled.tree import put
from simdep.engine.rules.basics import touch
from simdep.engine.rules.events import change_shift, deliver, start_work
from simdep.engine.rules.logistics import (
    add_parts,
    begin_delay,
    join_queue,
    may_start,
    place_order,
    request_part,
    resume_work,
    set_shift,
    stop_work,
)
from simdep.engine.rules.order import Turn, rank
from simdep.engine.rules.records import hot
from simdep.engine.rules.state import NEVER, Job, Stage


@hot
def replace_job(agenda: Agenda, ticket: Ticket) -> None:
    if ticket.job is not None:
        drop(agenda, ticket, ticket.job)
    job = ticket.unit.job
    if job is None:
        return
    ticket.job = job
    ticket.left = -1.0
    if job.delay is not None:
        ticket.stage = Stage.DELAY
        ticket.due = begin_delay(agenda.world, ticket.unit, job)
    elif job.stock is not None:
        seek_part(agenda, ticket, job)
    else:
        seek_crew(agenda, ticket, job)


def drop(agenda: Agenda, ticket: Ticket, job: Job) -> None:
    """Give up whatever a task holds or waits for."""
    workshop = agenda.workshops[job.crew.index]
    if ticket.stage == Stage.QUEUE:
        remove(workshop.queue, ticket)
        agenda.queued -= 1
    elif ticket.stage == Stage.WORK or ticket.stage == Stage.PAUSE:
        release(workshop, ticket)
    if job.stock is not None and ticket.left < 0.0:
        store = agenda.stores[job.stock.index]
        if ticket.stage == Stage.PART:
            remove(store.queue, ticket)
            store.waiting -= 1
        add_parts(agenda.world, job.stock, 1)
        agenda.parts_moved = True
    ticket.job = None
    ticket.due = NEVER


def seek_part(agenda: Agenda, ticket: Ticket, job: Job) -> None:
    ticket.due = NEVER
    if job.stock is None:
        seek_crew(agenda, ticket, job)
        return
    store = agenda.stores[job.stock.index]
    ticket.stage = Stage.PART
    request_part(agenda.world, ticket.unit, job.stock)
    reorder(agenda, store)
    insert(store.queue, ticket, store.queue.last)
    store.waiting += 1
    agenda.parts_moved = True


def reorder(agenda: Agenda, store: Store) -> None:
    arrivals = store.arrivals
    arrival = place_order(agenda.world, store.stock)
    while arrival < NEVER:
        place = len(arrivals)
        arrivals.append(arrival)
        while place > 0 and arrivals[place - 1] < arrival:
            arrivals[place] = arrivals[place - 1]
            place -= 1
        arrivals[place] = arrival
        arrival = place_order(agenda.world, store.stock)
    due = arrivals[len(arrivals) - 1] if len(arrivals) > 0 else NEVER
    put(agenda.tree, due, rank(Turn.DELIVERY, agenda.stock_slots + store.stock.index))


def receive(agenda: Agenda, store: Store) -> None:
    store.arrivals.pop()
    deliver(agenda.world, store.stock)
    reorder(agenda, store)
    agenda.parts_moved = True


def hand_out_parts(agenda: Agenda) -> None:
    agenda.parts_moved = False
    for store in agenda.stores:
        ticket = store.queue.first
        while (
            ticket is not None and ticket.job is not None and store.waiting > -store.stock.balance
        ):
            remove(store.queue, ticket)
            store.waiting -= 1
            seek_crew(agenda, ticket, ticket.job)
            ticket = store.queue.first


@hot
def seek_crew(agenda: Agenda, ticket: Ticket, job: Job) -> None:
    ticket.joined = join_queue(agenda.world, ticket.unit, job.crew)
    ticket.priority = job.priority
    enqueue(agenda, agenda.workshops[job.crew.index], ticket)


@hot
def enqueue(agenda: Agenda, workshop: Workshop, ticket: Ticket) -> None:
    ticket.stage = Stage.QUEUE
    insert_by_urgency(workshop.queue, ticket)
    agenda.queued += 1


@hot
def start_next(agenda: Agenda) -> bool:
    """Start the first job that can start, and tell whether there was any."""
    for workshop in agenda.workshops:
        ticket = workshop.queue.first
        if ticket is None or not workshop.crew.on_shift:
            continue
        if workshop.free == 0 and not workshop.crew.preempt:
            continue
        while ticket is not None and ticket.job is not None:
            if may_start(ticket.unit, ticket.job):
                if workshop.free == 0 and not preempt(agenda, workshop, ticket):
                    break
                take_up(agenda, workshop, ticket, ticket.job)
                return True
            ticket = ticket.behind
    return False


def preempt(agenda: Agenda, workshop: Workshop, urgent: Ticket) -> bool:
    ticket = least_urgent(workshop.in_hand)
    if ticket is None or ticket.priority <= urgent.priority:
        return False
    interrupt(agenda, ticket, Stage.QUEUE)
    release(workshop, ticket)
    enqueue(agenda, workshop, ticket)
    return True


def interrupt(agenda: Agenda, ticket: Ticket, stage: Stage) -> None:
    ticket.left = ticket.due - agenda.world.now
    ticket.due = NEVER
    ticket.stage = stage
    stop_work(agenda.world, ticket.unit, stage)
    touch(agenda.world, ticket.unit)


@hot
def take_up(agenda: Agenda, workshop: Workshop, ticket: Ticket, job: Job) -> None:
    remove(workshop.queue, ticket)
    agenda.queued -= 1
    workshop.free -= 1
    if workshop.interrupts:
        insert(workshop.in_hand, ticket, workshop.in_hand.last)
    if ticket.left < 0.0:
        ticket.left = ticket.length = start_work(agenda.world, ticket.unit, job)
    else:
        resume_work(agenda.world, ticket.unit)
    set_to_work(agenda, ticket)


@hot
def set_to_work(agenda: Agenda, ticket: Ticket) -> None:
    ticket.stage = Stage.WORK
    ticket.began = agenda.world.now
    ticket.due = agenda.world.now + ticket.left
    touch(agenda.world, ticket.unit)


@hot
def release(workshop: Workshop, ticket: Ticket) -> None:
    workshop.free += 1
    if workshop.interrupts:
        remove(workshop.in_hand, ticket)


def turn_shift(agenda: Agenda, workshop: Workshop) -> None:
    crew = workshop.crew
    change_shift(agenda.world, crew)
    set_shift(agenda.world, crew, not crew.on_shift)
    ticket = workshop.in_hand.first
    while ticket is not None and not crew.finish:
        if crew.on_shift:
            resume_work(agenda.world, ticket.unit)
            set_to_work(agenda, ticket)
        else:
            interrupt(agenda, ticket, Stage.PAUSE)
        ticket = ticket.behind
