"""The counts of parts, and the orders that refill them."""

from simdep.engine.rules.accounts import account_stock
from simdep.engine.rules.basics import note, sample, set_timer
from simdep.engine.rules.books import Note
from simdep.engine.rules.queues import insert, remove
from simdep.engine.rules.state import NEVER, Job, Stock
from simdep.engine.rules.world import World


def request_part(world: World, job: Job, stock: Stock) -> None:
    stock.requests += 1.0
    if stock.balance <= 0:
        stock.stock_outs += 1.0
        if job.unit is not None:
            note(world, Note.WAITS_FOR_PART, job.unit.index, stock.index)
    add_parts(world, stock, -1)
    reorder(world, stock)
    insert(stock.queue, job, stock.queue.last)
    stock.waiting += 1


def stop_waiting(job: Job, stock: Stock) -> None:
    remove(stock.queue, job)
    stock.waiting -= 1


def add_parts(world: World, stock: Stock, count: int) -> None:
    account_stock(world, stock)
    stock.balance += count
    world.parts_moved = True


def reorder(world: World, stock: Stock) -> None:
    """Order parts for as long as the rule calls for it."""
    arrivals = stock.arrivals
    while stock.lead_time is not None and stock.balance + stock.on_order <= stock.reorder_at:
        stock.on_order += stock.order
        note(world, Note.ORDER, stock.index, stock.order)
        arrival, place = world.now + sample(world, stock.lead_time, stock.lead_times), len(arrivals)
        arrivals.append(arrival)
        while place > 0 and arrivals[place - 1] < arrival:
            arrivals[place] = arrivals[place - 1]
            place -= 1
        arrivals[place] = arrival
    set_timer(world, stock.timer, arrivals[len(arrivals) - 1] if len(arrivals) > 0 else NEVER)


def deliver(world: World, stock: Stock) -> None:
    world.events += 1  # any number may come in one instant, so these are no sign of stopped time
    note(world, Note.DELIVERY, stock.index, stock.order)
    stock.arrivals.pop()
    stock.on_order -= stock.order
    add_parts(world, stock, stock.order)
    reorder(world, stock)
