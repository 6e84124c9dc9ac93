"""The accounts of production. Between events a flow is constant, and is held against each step of
the demand, so those steps are no events."""

from simdep.engine.interface import Cost
from simdep.engine.rules.discounting import present_span
from simdep.engine.rules.elements import Profile
from simdep.engine.rules.losses import share_loss
from simdep.engine.rules.observers import Producer
from simdep.engine.rules.profiles import integral_since, step_at, step_end, value_in
from simdep.engine.rules.world import World
from simdep.plan.accounts import Account

ON_PAPER = 1e-12  # capacities that fall short of a demand by less than this share meet it


def follow_production(world: World) -> None:
    for producer in world.producers:
        flow = producer.node.flow
        if world.demand - flow < ON_PAPER * world.demand:
            flow = world.demand
        if flow != producer.flow:
            account_producer(world, producer)
            producer.flow = flow


def account_producer(world: World, producer: Producer) -> None:
    demand = world.wanted
    if producer.flow >= demand.highest or world.books.until_failure:
        producer.short = producer.short and producer.accounted_at == world.now
    else:
        period = len(demand.values) * demand.step
        cycles = (world.now - producer.accounted_at) // period - 2.0
        if cycles > 0.0 and demand.repeat and demand.stretch + world.books.discount_rate == 0.0:
            # After the first, every period adds the same.
            add_shortfalls(world, producer, producer.accounted_at + period, 1.0)
            add_shortfalls(world, producer, producer.accounted_at + period, cycles + 1.0)
            producer.accounted_at += cycles * period
        add_shortfalls(world, producer, world.now, 1.0)
    producer.accounted_at = world.now


def add_shortfalls(world: World, producer: Producer, end: float, times: float) -> None:
    """Take an account up to some time, and count what happens on the way this many times."""
    demand, start = world.wanted, producer.accounted_at
    priced = world.has_costs and producer.node is world.system
    step = step_at(world, demand, start)
    while start < end:
        until, wanted = min(step_end(world, demand, step), end), value_in(world, demand, step)
        missing = wanted - producer.flow
        short = missing > ON_PAPER * wanted
        if short:
            lost = times * (missing / world.demand * (until - start))
            producer.shortfall += lost
            if world.books.sharing_losses and producer is world.producers[0]:
                share_loss(world, wanted, producer.flow, lost)
            producer.shortfall_time += times * (until - start)
            producer.shortfalls += times * (not producer.short)
            if priced:
                rate = world.shortfall_cost * (missing / wanted) + world.volume_cost * missing
                world.costs[Cost.LOST_PRODUCTION] += (
                    times * rate * present_span(world, start, until)
                )
        producer.short = short
        start = until
        step += 1
    producer.accounted_at = end


def account_demand(world: World) -> None:
    world.demanded += integral_since(world, world.wanted, world.demand_accounted_at) / world.demand
    world.demand_accounted_at = world.now


def change_demand(world: World, demand: Profile) -> None:
    """Put another demand in force, which is never above `world.demand`."""
    for producer in world.producers:
        account_producer(world, producer)
    account_demand(world)
    world.wanted = demand


def production_balance(world: World, account: Account, producer: Producer) -> float:
    account_producer(world, producer)
    if account == Account.DEMANDED:
        account_demand(world)
        return world.demanded
    if account == Account.SHORTFALL_TIME:
        return producer.shortfall_time
    if account == Account.SHORTFALLS:
        return producer.shortfalls
    return producer.shortfall * (world.demand if account == Account.LOST_VOLUME else 1.0)
