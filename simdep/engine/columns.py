"""Which accounts an engine hands back for a plan, and in which columns."""

from collections.abc import Sequence

from simdep.engine.interface import Accounts, Cost, Floats, Takeover
from simdep.engine.rules.books import Columns
from simdep.plan.accounts import Account, Subject
from simdep.plan.definitions import BY_YEAR, DEFINITIONS
from simdep.plan.tables import Plan

# These follow from other accounts, or need a run of their own.
_NOT_BY_NODE = (Account.FAILED, Account.FIRST_FAILURE, Account.COST)


def every_account(plan: Plan, producers: int) -> tuple[Columns, ...]:
    kept = (account for account in Account if account not in _NOT_BY_NODE)
    return tuple(_columns(plan, account, producers) for account in kept)


def profile_columns(plan: Plan) -> tuple[Columns, ...]:
    accounts = dict.fromkeys([*(DEFINITIONS[name].account for name in BY_YEAR), Account.DEMANDED])
    return tuple(
        Columns(account, plan.system, 1) if account.of is Subject.NODE else _columns(plan, account)
        for account in accounts
        if account.is_kept(plan)
    )


def yearly_columns(plan: Plan) -> tuple[Columns, ...]:
    of_each = (Account.FAILURES, Account.PREVENTIVE_JOBS, Account.REQUESTS, Account.WORKED)
    in_all = (Account.COST_BY_KIND, Account.SHORTFALL, Account.DEMANDED)
    columns = (_columns(plan, account) for account in (*of_each, *in_all))
    return (*columns, Columns(Account.DOWNTIME, plan.system, 1))


def width(columns: Sequence[Columns]) -> int:
    return sum(each.count for each in columns)


def by_account(table: Floats, columns: Sequence[Columns]) -> Accounts:
    """Cut a table, along its last axis, into the accounts that were written there."""
    accounts, start = {}, 0
    for each in columns:
        accounts[each.account] = table[..., start : (start := start + each.count)]
    return accounts


def _columns(plan: Plan, account: Account, producers: int = 1) -> Columns:
    unlisted = {
        Subject.PRODUCER: producers,
        Subject.KIND_OF_COST: len(Cost),
        Subject.TAKEOVER: len(Takeover) * len(plan.standbys),
    }
    count = unlisted[account.of] if account.of in unlisted else len(account.of.names(plan))
    return Columns(account, 0, count * account.is_kept(plan))
