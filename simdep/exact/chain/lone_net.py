"""The chain of an exponential net on its own, built from whole layers of markings at a time."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial

import numpy as np
from scipy import sparse

from simdep.exact.chain import rewards, size
from simdep.exact.chain.instant import Column, Reward
from simdep.exact.chain.net_rules import NetRules, unbounded
from simdep.exact.chain.scope import Scope
from simdep.exact.chain.state import NEW, State, changed
from simdep.exact.refusal import NoExactMethod
from simdep.plan.markings import Reach, Reachability, TooManyMarkingsError
from simdep.plan.net_values import Array

LIMIT = 1_000_000
"""The most tangible markings, where the usual limit on states applies."""

Table = tuple["sparse.csr_array[np.float64]", Mapping[Column, Array]]
_KEPT = """UP DOWN FAILURES OUTAGES RECOVERIES PRODUCTION DEMANDED LOST_VOLUME SHORT SHARE COST
    TOKENS FIRINGS"""


def is_lone_net(scope: Scope) -> bool:
    if (
        len(scope.nodes) > 1
        or scope.plan.phases
        or scope.plan.shutdowns
        or scope.crews
        or scope.stocks
    ):
        return False
    return any(not (rules.timers or rules.net.reads) for rules in scope.nets.values())


def tables(scope: Scope, *, until_failure: bool, limit: int) -> tuple[Table, Table]:
    """Give the opening and the rates. Until a failure, the first state stands for all down."""
    ((unit, rules),) = scope.nets.items()
    try:
        reach = Reach.UP if until_failure else Reach.ALL
        found = Reachability(rules.firing, rules.net.tokens, reach, limit)
    except TooManyMarkingsError as error:
        how = str(error)
        raise unbounded(rules.firing.unit, how) if how else size.too_large(scope, limit) from None
    down, start = rules.firing.is_down(found.markings), sparse.csr_array(found.start[None])
    if not until_failure:
        opening, rates = _earnings(scope, unit, rules, found)
        return (start, opening), (found.rates, rates)
    up = np.flatnonzero(~down)
    states = np.where(down, 0, np.cumsum(~down))
    merge = sparse.csr_array(
        (np.ones(down.size), (np.arange(down.size), states)), (down.size, up.size + 1)
    )
    rows = sparse.vstack([sparse.csr_array((1, up.size + 1)), found.rates[up] @ merge])
    return (start @ merge, {}), (sparse.csr_array(rows), {})


class _Earnings(Mapping[Column, Array]):
    """Works out each column when it is asked for, since all together would fill the memory."""

    def __init__(self, columns: dict[Column, Callable[[], Array]]) -> None:
        self._columns = columns

    def __getitem__(self, column: Column) -> Array:
        return self._columns[column]()

    def __contains__(self, column: object) -> bool:
        if isinstance(column, tuple) and column[0].name not in _KEPT.split():
            raise NoExactMethod(f'the chain of a net keeps no {column[0]}. Use "simdep run".')
        return column in self._columns

    def __iter__(self) -> Iterator[Column]:
        return iter(self._columns)

    def __len__(self) -> int:
        return len(self._columns)


def _earnings(
    scope: Scope, unit: int, rules: NetRules, found: Reachability
) -> tuple[_Earnings, _Earnings]:
    down = rules.firing.is_down(found.markings).astype(float)
    opening: dict[Column, Callable[[], Array]] = {}
    rates = _levels(scope, unit, rules, found, down)
    for reward in (Reward.FAILURES, Reward.OUTAGES):
        opening[reward, unit] = lambda: np.array([found.start @ down])
        rates[reward, unit] = lambda: (1 - down) * (found.rates @ down)
    rates[Reward.RECOVERIES, unit] = lambda: down * (found.rates @ (1 - down))
    for number, place in enumerate(rules.places):
        rates[Reward.TOKENS, place] = partial(found.markings[number].astype, float)
    for number, transition in enumerate(rules.transitions):
        opening[Reward.FIRINGS, transition] = partial(_first_firings, found, number)
        rates[Reward.FIRINGS, transition] = partial(_later_firings, found, number)
    return _Earnings(opening), _Earnings(rates)


def _first_firings(found: Reachability, transition: int) -> Array:
    return np.array([found.firings(transition)[1]])


def _later_firings(found: Reachability, transition: int) -> Array:
    return found.firings(transition)[0]


def _levels(
    scope: Scope, unit: int, rules: NetRules, found: Reachability, down: Array
) -> dict[Column, Callable[[], Array]]:
    """Value one marking for each flow that the net can carry, and one in which it is down."""
    flows = 0.0 if scope.plan.demand is None else rules.firing.capacity(found.markings)
    _, samples, kinds = np.unique(np.where(down, -1, flows), return_index=True, return_inverse=True)
    levels: dict[Column, Array] = {}
    for kind, sample in enumerate(samples.tolist()):
        condition = changed(NEW, marking=tuple(found.markings[:, sample].tolist()))
        state = State({unit: condition}, {unit} if down[sample] else set())
        for column, amount in rewards.levels(scope, state):
            levels.setdefault(column, np.zeros(samples.size))[kind] += amount
    return {column: partial(np.take, amounts, kinds) for column, amounts in levels.items()}
