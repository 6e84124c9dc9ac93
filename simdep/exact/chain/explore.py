"""Gather every state that the rules can reach into sparse matrices."""

import math
from array import array
from collections import defaultdict, deque
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from simdep.exact.chain import lone_net, rewards, size, start
from simdep.exact.chain.instant import Column, Story, outcomes
from simdep.exact.chain.lumping import Lumping, OrderMatters
from simdep.exact.chain.moves import Moves, keep_date
from simdep.exact.chain.scope import Scope
from simdep.exact.chain.state import State
from simdep.exact.chain.symmetry import Make
from simdep.exact.chain.timetable import Occasion
from simdep.exact.refusal import require_features
from simdep.plan.capabilities import Consumer

Array = NDArray[np.float64]
FAILED = 0
"""The number of the absorbing state, in a chain that stops at a node's first failure."""
LIMIT = 300_000
"""The most states that a chain may have, unless another limit is given."""
MOVES_PER_STATE = 20
UNIT_STATES = 60_000_000
"""The most that states times units may come to, since each state names every unit."""


@dataclass(frozen=True, slots=True)
class Table:
    """Rates or probabilities from row to column, and what each row earns by them."""

    matrix: "sparse.csr_array[np.float64]"
    earnings: Mapping[Column, Array]

    def earned(self, weights: Array, column: Column) -> float:
        return float(weights @ self.earnings[column]) if column in self.earnings else 0.0


@dataclass(frozen=True, slots=True)
class Chain:
    opening: Table  # one row: the distribution at time 0, and what has happened by then
    rates: Table  # earnings are for each tick
    jumps: dict[Occasion, Table]

    @property
    def size(self) -> int:
        return int(self.rates.matrix.shape[0])

    @property
    def start(self) -> Array:
        return np.asarray(self.opening.matrix.toarray()[0])


def explore(
    scope: Scope,
    opening: Occasion,
    occasions: Iterable[Occasion],
    until: int | None,
    limit: int,
    *,
    kept: list[State] | None = None,
) -> Chain:
    """Build the chain of a scope. It stops at the first failure of `until`, if that is given.

    The states are put in `kept`, in their order, if that is given.
    """
    require_features(scope.plan, Consumer.CHAIN, scope.rows)
    scope.organisation.require_markov(scope.sides, scope.most_urgent)
    if kept is None and not (opening or occasions) and lone_net.is_lone_net(scope):
        limit = lone_net.LIMIT if limit == LIMIT else limit
        first, rates = lone_net.tables(scope, until_failure=until is not None, limit=limit)
        return Chain(Table(*first), Table(*rates), {})
    barred: set[Make] = set()
    limit = min(limit, UNIT_STATES // max(len(scope.units), 1))
    while True:
        try:
            return _Explorer(Lumping(scope, barred), until, limit).run(opening, occasions, kept)
        except OrderMatters as finding:
            barred.add(finding.make)


class _Rows:
    """A table, as it is written row by row."""

    def __init__(self) -> None:
        self.ends, self.columns, self.values = array("q", [0]), array("q"), array("d")
        self.earnings: dict[Column, dict[int, float]] = defaultdict(lambda: defaultdict(float))

    def earn(self, entries: Iterable[tuple[Column, float]], weight: float) -> None:
        row = len(self.ends) - 1
        for column, amount in entries:
            if amount:
                self.earnings[column][row] += weight * amount

    def add(self, column: int, value: float) -> None:
        self.columns.append(column)
        self.values.append(value)

    def end_row(self) -> None:
        self.ends.append(len(self.values))

    def table(self, width: int) -> Table:
        height = len(self.ends) - 1
        parts = np.array(self.values), np.array(self.columns), np.array(self.ends)
        matrix = sparse.csr_array(parts, shape=(height, width))
        matrix.sum_duplicates()
        earnings = {column: np.zeros(height) for column in self.earnings}
        for column, amounts in self.earnings.items():
            earnings[column][list(amounts)] = list(amounts.values())
        return Table(matrix, earnings)


class _Explorer:
    def __init__(self, lumping: Lumping, until: int | None, limit: int) -> None:
        self.lumping, self.scope, self.until, self.limit = lumping, lumping.scope, until, limit
        self.moves = Moves(lumping)
        self.numbers: dict[Hashable, int] = {} if until is None else {None: FAILED}
        self.frontier: deque[State] = deque()
        self.played = 0

    def run(
        self, opening: Occasion, occasions: Iterable[Occasion], kept: list[State] | None
    ) -> Chain:
        if kept is not None:
            kept.clear()  # of an attempt that lumped too much
        first, rates = _Rows(), _Rows()
        jumps = {occasion: _Rows() for occasion in sorted(occasions, key=sorted)}
        dates: list[Story] = [partial(keep_date, occasion) for occasion in jumps]
        for probability, state in start.beginnings(self.lumping, self.limit):
            self._follow(first, state, probability, partial(start.begin, opening))
        first.end_row()
        if self.until is not None:
            rates.end_row()
            for rows in jumps.values():
                rows.add(FAILED, 1.0)
                rows.end_row()
        look_at = max(self.limit / 15, 2_000)
        while self.frontier:
            if len(self.numbers) > look_at:
                look_at = math.inf
                self._look_ahead(dates)
            state = self.frontier.popleft()
            if kept is not None:
                kept.append(state)
            self._leave(rates, state)
            for rows, story in zip(jumps.values(), dates, strict=True):
                self._follow(rows, state, 1.0, story)
                rows.end_row()
        count = len(self.numbers)
        tables = {occasion: rows.table(count) for occasion, rows in jumps.items()}
        return Chain(first.table(count), rates.table(count), tables)

    def _leave(self, rates: _Rows, state: State) -> None:
        if self.until is None:
            rates.earn(rewards.levels(self.scope, state), 1.0)
        for rate, story in self.moves.out_of(state):
            self._follow(rates, state, rate, story)
        rates.end_row()

    def _follow(self, rows: _Rows, state: State, weight: float, story: Story) -> None:
        numbers = self.numbers
        for now in outcomes(self.lumping, state, self.until, story):
            count = len(numbers)
            number = numbers.setdefault(None if now.ended else self.lumping.key(now.state), count)
            if number == count:
                self.frontier.append(now.state)
                if count >= self.limit:
                    raise size.too_large(self.scope, self.limit)
            rows.add(number, weight * now.probability)
            if now.entries:
                rows.earn(now.entries, weight * now.probability)
            self.played += 1
        if self.played > (most := MOVES_PER_STATE * max(self.limit, 10_000)):
            raise size.too_large(self.scope, most, "transitions")

    def _look_ahead(self, dates: list[Story]) -> None:
        frontier = list(self.frontier)
        if size.is_hopeless(self.moves, dates, self.until, frontier, self.numbers, self.limit):
            raise size.too_large(self.scope, self.limit)
