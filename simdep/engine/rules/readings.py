"""Reading the accounts into the columns that the books ask for."""

from simdep.engine.interface import Takeover
from simdep.engine.rules.accounts import account_all, end_mission
from simdep.engine.rules.books import Books, Columns
from simdep.engine.rules.buffers import account_buffer
from simdep.engine.rules.losses import write_losses
from simdep.engine.rules.phase_accounts import phase_balance
from simdep.engine.rules.production import production_balance
from simdep.engine.rules.records import hot
from simdep.engine.rules.world import World
from simdep.plan.accounts import Account

OUTCOMES = len(Takeover)


def read(world: World, mark: int) -> None:
    """Write what the books ask for at one of their marks, which is now."""
    books = world.books
    last = mark == len(books.marks) - 1
    if books.until_failure:
        books.rows.append(world.first_failure)
        return
    if books.update_all or last:
        account_all(world)
    write(world, books.at_the_end if last else books.at_each_mark)
    if last and books.mission:
        end_mission(world)
        write_losses(world)


def mark_time(books: Books, number: int, mark: int) -> float:
    """Tell how long after time 0 a mark comes in the batch's replication of this number."""
    return books.marks[mark] + (books.offsets[number] if len(books.offsets) > 0 else 0.0)


@hot
def runs_to(world: World, end: float) -> float:
    """Tell the time of the last event to handle before the next reading."""
    return min(world.first_failure - world.origin, end) if world.books.until_failure else end


def write(world: World, wanted: tuple[Columns, ...]) -> None:
    rows = world.books.rows
    for columns in wanted:
        for subject in range(columns.first, columns.first + columns.count):
            rows.append(balance(world, columns.account, subject))


@hot
def balance(world: World, account: Account, subject: int) -> float:
    """Tell what an account stands at, for the subject of this number."""
    if account == Account.DOWNTIME:
        node = world.nodes[subject]
        return node.downtime if node.up else node.downtime + (world.now - node.down_since)
    if account == Account.FAILURES:
        return world.nodes[subject].failures
    if account == Account.OUTAGES:
        return world.nodes[subject].outages
    if account == Account.DOWN:
        return 0.0 if world.nodes[subject].up else 1.0
    if account == Account.FIRST_FAILURE:  # kept for the target alone
        return world.first_failure
    if Account.SHORTFALL <= account <= Account.SHORTFALLS:
        return production_balance(world, account, world.producers[subject])
    if account in (Account.TIME_EMPTY, Account.TIME_FULL):
        buffer = world.buffers[subject]
        account_buffer(world, buffer)
        return buffer.time_empty if account == Account.TIME_EMPTY else buffer.time_full
    if account == Account.COST:  # kept for the system alone
        return total_cost(world)
    if account == Account.COST_BY_KIND:
        return world.costs[subject]
    if account == Account.COST_OF_WORK:
        return world.units[subject].cost
    if account == Account.PREVENTIVE_JOBS:
        return world.units[subject].preventive_jobs
    if account == Account.WORKED:
        return world.crews[subject].worked
    if account == Account.WAITED:
        return world.crews[subject].waited
    if account == Account.JOBS:
        return world.crews[subject].jobs
    if account == Account.ON_DUTY:
        return world.crews[subject].on_duty
    if account == Account.CALL_OUTS:
        return world.crews[subject].call_outs
    if account == Account.BACKORDERS:
        return world.stocks[subject].backorders
    if account == Account.REQUESTS:
        return world.stocks[subject].requests
    if account == Account.STOCK_OUTS:
        return world.stocks[subject].stock_outs
    if Account.PHASE_TIME <= account <= Account.PHASE_FAILED and world.phasing is not None:
        return phase_balance(world, world.phasing, account, subject)
    if account == Account.TOKEN_TIME:
        place = world.places[subject]
        return place.token_time + place.tokens * (world.now - place.accounted_at)
    if account == Account.FIRINGS:
        return world.transitions[subject].firings
    if account == Account.TAKEOVERS:
        return world.standbys[subject // OUTCOMES].takeovers[subject % OUTCOMES]
    raise NotImplementedError


def total_cost(world: World) -> float:
    total = 0.0
    for amount in world.costs:
        total += amount
    return total
