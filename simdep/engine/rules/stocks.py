"""The counts of parts, and the orders and repairs that refill them."""

from simdep.engine.rules.accounts import account_stock, update_job
from simdep.engine.rules.basics import note, roll, sample, set_timer
from simdep.engine.rules.books import Note
from simdep.engine.rules.elements import NEVER
from simdep.engine.rules.failures import assign
from simdep.engine.rules.queues import insert, remove
from simdep.engine.rules.state import Job, Stock
from simdep.engine.rules.world import World


def request_part(world: World, job: Job, stock: Stock) -> None:
    join_line(world, job, stock)
    reorder(world, stock)


def join_line(world: World, job: Job, stock: Stock) -> None:
    stock.requests += 1.0
    if stock.balance <= 0:
        stock.stock_outs += 1.0
        if job.unit is not None:
            note(world, Note.WAITS_FOR_PART, job.unit.index, stock.index)
    add_parts(world, stock, -1)
    insert(stock.queue, job, stock.queue.last)
    stock.waiting += 1
    if stock.withdrawn > 0:
        stock.withdrawn -= 1  # a part has gone for repair that no work ever took out
    elif stock.repair is not None and roll(world, stock.chances) < stock.repaired_share:
        stock.on_order += 1
        repair = stock.idle_jobs.pop()
        update_job(world, repair)
        assign(world, repair, stock.repair, None)


def stop_waiting(job: Job, stock: Stock) -> None:
    remove(stock.queue, job)
    stock.waiting -= 1


def add_parts(world: World, stock: Stock, count: int) -> None:
    account_stock(world, stock)
    stock.balance += count
    world.waits_ended = True


def reorder(world: World, stock: Stock) -> None:
    """Order parts for as long as the rule calls for it, and so on up the chain of supply."""
    while True:
        supplier = stock.supplier
        while stock.lead_time is not None and stock.balance + stock.on_order <= stock.reorder_at:
            stock.on_order += stock.order
            note(world, Note.ORDER, stock.index, stock.order)
            if supplier is None:
                ship(world, stock)
            else:
                for _ in range(stock.order):
                    join_line(world, stock.idle_jobs.pop(), supplier)
        if supplier is None:
            return
        stock = supplier


def ship(world: World, stock: Stock) -> None:
    """Start the lead time of an order, or of one part that another stock has given."""
    if stock.lead_time is not None:
        arrivals = stock.arrivals
        arrival, place = world.now + sample(world, stock.lead_time, stock.lead_times), len(arrivals)
        arrivals.append(arrival)
        while place > 0 and arrivals[place - 1] < arrival:
            arrivals[place] = arrivals[place - 1]
            place -= 1
        arrivals[place] = arrival
        set_timer(world, stock.timer, arrivals[len(arrivals) - 1])


def deliver(world: World, stock: Stock) -> None:
    world.events += 1  # any number may come in one instant, so these are no sign of stopped time
    arrivals = stock.arrivals
    arrivals.pop()
    set_timer(world, stock.timer, arrivals[len(arrivals) - 1] if len(arrivals) > 0 else NEVER)
    receive(world, stock, stock.order if stock.supplier is None else 1)


def receive(world: World, stock: Stock, count: int) -> None:
    note(world, Note.DELIVERY, stock.index, count)
    stock.on_order -= count
    add_parts(world, stock, count)


def pass_on(world: World, job: Job) -> None:
    """Send a stock the part that its supplier has given for one of its orders."""
    stock = world.stocks[job.owner]
    stock.idle_jobs.append(job)
    ship(world, stock)


def return_repaired(world: World, job: Job) -> None:
    stock = world.stocks[job.owner]
    stock.idle_jobs.append(job)
    receive(world, stock, 1)
