"""Reading the accounts into rows of numbers, which `engine.batches` takes apart again."""

from simdep.engine.rules.accounts import account_all, account_producer, end_mission
from simdep.engine.rules.books import Books
from simdep.engine.rules.records import hot
from simdep.engine.rules.state import Node
from simdep.engine.rules.world import World


def read(world: World, mark: int) -> None:
    """Write what the books ask for at one of their marks, which is now."""
    books = world.books
    last = mark == len(books.marks) - 1
    if books.until_failure:
        books.rows.append(world.first_failure)
        return
    if world.has_costs or last or not books.mission:
        account_all(world)
    if books.mission:
        read_profile(world)
    if last or not books.mission:
        read_accounts(world)
    if last:
        books.rows.append(world.first_failure)
        if books.mission:
            end_mission(world)


def mark_time(books: Books, number: int, mark: int) -> float:
    """Tell how long after time 0 a mark comes in the batch's replication of this number."""
    return books.marks[mark] + (books.offsets[number] if len(books.offsets) > 0 else 0.0)


@hot
def runs_to(world: World, end: float) -> float:
    """Tell the time of the last event to handle before the next reading."""
    return min(world.first_failure - world.origin, end) if world.books.until_failure else end


def downtime_of(world: World, node: Node) -> float:
    return node.downtime if node.up else node.downtime + (world.now - node.down_since)


def read_profile(world: World) -> None:
    rows = world.books.rows
    rows.append(downtime_of(world, world.system))
    rows.append(world.system.failures)
    shortfall = cost = 0.0
    if len(world.producers) > 0:
        account_producer(world, world.producers[0])
        shortfall = world.producers[0].shortfall
    if world.has_costs:
        for amount in world.costs:
            cost += amount
    rows.append(shortfall)
    rows.append(cost)


def read_accounts(world: World) -> None:
    rows = world.books.rows
    for node in world.nodes:
        rows.append(downtime_of(world, node))
        rows.append(node.failures)
        rows.append(node.outages)
        rows.append(0.0 if node.up else 1.0)
    for producer in world.producers:
        rows.append(producer.shortfall)
    if world.has_costs:
        for amount in world.costs:
            rows.append(amount)
        for unit in world.units:
            rows.append(unit.cost)
    for number in range(len(world.crews) - 1):
        rows.append(world.crews[number].worked)
        rows.append(world.crews[number].waited)
        rows.append(world.crews[number].jobs)
    for stock in world.stocks:
        rows.append(stock.requests)
        rows.append(stock.stock_outs)
    for standby in world.standbys:
        for count in standby.takeovers:
            rows.append(count)
