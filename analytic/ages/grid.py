"""A process on a grid: each stage has a point for each combination of the nodes of its axes.

Its matrices act as those of a Markov chain do, from row to column, but may have negative entries.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import cached_property

import numpy as np
from scipy import sparse

from analytic.ages.basis import Axis, basis
from analytic.ages.stages import END, Move, Reading, Stage
from analytic.lifetimes.quadrature import Array

Matrix = sparse.csr_array
Entries = tuple[np.ndarray, np.ndarray, np.ndarray]
"""Rows, columns and values."""


def assembled(parts: Iterable[Entries], shape: tuple[int, int]) -> Matrix:
    none = np.empty(0, np.int32)
    rows, columns, values = map(np.concatenate, zip((none, none, np.empty(0)), *parts, strict=True))
    return sparse.csr_array((values, (rows, columns)), shape=shape)


class Grid:
    """The points are listed stage by stage, with the stages of fewest axes first."""

    def __init__(self, stages: Sequence[Stage], nodes: int) -> None:
        self.stages, self.nodes = stages, nodes
        self._depths = np.array([len(stage.axes) for stage in stages])
        self._order = np.argsort(self._depths, kind="stable")
        self._sizes = nodes ** self._depths[self._order]
        self._starts = np.cumsum(self._sizes) - self._sizes
        self._first = self._starts[np.argsort(self._order)]
        self.size = int(self._sizes.sum())

    @staticmethod
    def entries(stages: Sequence[Stage], moves: Iterable[Move], nodes: int) -> float:
        """Count, without making them, the numbers that a grid's matrices would hold."""
        count = sum(float(nodes) ** (len(s.axes) + 1) * len(s.axes) / 2 for s in stages)
        for move in moves:
            source, target = stages[move.source].axes, stages[move.target].axes
            read = sum(
                _copied(source, *pair) is None for pair in zip(target, move.ages, strict=True)
            )
            count += float(nodes) ** (len(source) + read + _is_read(move))
        return count

    def spread(self, by_stage: np.ndarray) -> np.ndarray:
        """Give each point the value of its stage."""
        return np.repeat(by_stage[self._order], self._sizes)

    def gather(self, by_point: Array) -> Array:
        """Add up the points of each stage, in the order of the points."""
        return np.add.reduceat(by_point, self._starts, axis=-1)

    def groups(self) -> Iterator[tuple[slice, list[Stage]]]:
        """List the runs of points whose stages have equally many axes."""
        for depth in np.unique(self._depths):
            members = np.flatnonzero(self._depths == depth)
            first = int(self._first[members[0]])
            stages = [self.stages[member] for member in members.tolist()]
            yield slice(first, first + len(members) * self.nodes ** int(depth)), stages

    @cached_property
    def scale(self) -> Array:
        """The root of each point's share of its stage, by which probabilities are compared."""
        parts = []
        for _, stages in self.groups():
            shares = np.ones((len(stages), 1))
            for axis in range(len(stages[0].axes)):
                own = np.array([basis(stage.axes[axis], self.nodes).shares for stage in stages])
                shares = (shares[:, :, None] * own[:, None, :]).reshape(len(stages), -1)
            parts.append(shares.ravel())
        return np.sqrt(np.concatenate(parts))

    def along(self, points: slice, axis: int, matrices: np.ndarray, where: np.ndarray) -> Entries:
        """Give the entries, `where` that is true, of a matrix for each stage on one of its axes."""
        index = np.arange(points.start, points.stop, dtype=np.int32)
        index = index.reshape(len(matrices), self.nodes**axis, self.nodes, -1)
        i, j = np.nonzero(where)
        rows = index[:, :, i]
        values = np.broadcast_to(matrices[:, i, j][:, None, :, None], rows.shape)
        return rows.ravel(), index[:, :, j].ravel(), values.ravel()

    def table(self, moves: Iterable[Move]) -> tuple[Matrix, dict[Hashable, Array]]:
        """Give the matrix of some moves, and what each point earns by them."""
        alike: dict[Hashable, list[Move]] = defaultdict(list)
        for move in moves:
            axes = self.stages[move.source].axes, self.stages[move.target].axes
            alike[axes, move.cause, move.ages].append(move)
        parts, earnings = [], defaultdict[Hashable, Array](lambda: np.zeros(self.size))
        for same in alike.values():
            (rows, columns, values), rates = self._pattern(same[0])
            for move in same:
                first, target = int(self._first[move.source]), int(self._first[move.target])
                parts.append((rows + first, columns + target, move.weight * values))
                for column, amount in move.earnings:
                    earnings[column][first : first + len(rates)] += move.weight * amount * rates
        return assembled(parts, (self.size, self.size)), dict(earnings)

    def _pattern(self, move: Move) -> tuple[Entries, Array]:
        """Give a move's entries within its two stages, and its rate from each point."""
        n, source = self.nodes, self.stages[move.source].axes
        rows = np.arange(n ** len(source), dtype=np.int32)
        places = [rows // n**later % n for later in reversed(range(len(source)))]
        rates = factors = np.ones(len(rows))
        if move.cause is not None:
            axis, life = move.cause
            own = basis(source[axis], n)
            rates = factors = (own.outflow if life == END else own.hazards[life].sum(1))[
                places[axis]
            ]
            if _is_read(move):  # so each point needs an entry for each age at which the life ends
                factors = own.hazards[life][places[axis]].ravel()
                places = [np.repeat(place, n) for place in places]
                places[axis] = np.tile(np.arange(n, dtype=np.int32), len(rows))
                rows = np.repeat(rows, n)
        columns: np.ndarray = np.zeros((len(rows), 1), np.int32)
        values = factors[:, None]
        for target, age in zip(self.stages[move.target].axes, move.ages, strict=True):
            copied = _copied(source, target, age)
            if copied is None:
                columns = n * columns[:, :, None] + np.arange(n, dtype=np.int32)
                values = values[:, :, None] * self._weights(source, places, target, age)[:, None, :]
                columns, values = columns.reshape(len(rows), -1), values.reshape(len(rows), -1)
            else:
                columns = n * columns + (places[copied[0]][:, None] if copied else 0)
        return (np.repeat(rows, columns.shape[1]), columns.ravel(), values.ravel()), rates

    def _weights(
        self, source: Sequence[Axis], places: Sequence[np.ndarray], target: Axis, age: Reading
    ) -> Array:
        """Interpolate on an axis, at the age that each point leads to."""
        ages, index = np.array([age.constant]), np.zeros(1, int)
        for axis, factor in age.terms:
            ages = (ages[:, None] + factor * basis(source[axis], self.nodes).nodes).ravel()
            index = self.nodes * index + places[axis]
        return np.asarray(basis(target, self.nodes).at(ages)[index])


def _copied(source: Sequence[Axis], target: Axis, age: Reading) -> tuple[int, ...] | None:
    """Give the axis whose nodes an age keeps, no axis for age 0, or None if it falls between."""
    kept = all(factor == 1 and source[axis] == target for axis, factor in age.terms)
    if age.constant or len(age.terms) > 1 or not kept:
        return None
    return tuple(axis for axis, _ in age.terms)


def _is_read(move: Move) -> bool:
    """Say whether what follows the end of a life depends on the age at which it ends."""
    read = {axis for age in move.ages for axis, _ in age.terms}
    return move.cause is not None and move.cause[0] in read
