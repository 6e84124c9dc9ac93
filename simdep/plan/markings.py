"""The markings that a Petri net can reach, and the rates between those in which time passes."""

from collections import defaultdict
from enum import Enum, auto
from itertools import count

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from simdep.model.errors import ModelError
from simdep.plan.net_faults import Fault, named, net_error
from simdep.plan.net_firing import Choice, Firing, Indices
from simdep.plan.net_values import Array, Markings

_VANISHING_PER_TANGIBLE = 4
_MOST_ENTRIES = 250_000_000  # markings times places
_LONGEST_CYCLE = 24  # of firings, that is tried for repeating
_LONG_RUN = 200  # repeats, from which listing them at once is quicker
_NEGLIGIBLE = 1e-30  # the chance of still being in a loop of immediate firings


class TooManyMarkingsError(Exception):
    """The message, if any, says which places grow, and by which transitions."""


class Reach(Enum):
    """Which tangible markings are followed further."""

    ALL = auto()
    UP = auto()
    NEAR = auto()  # those found before the limit is; the others are left as dead ends
    NONE = auto()


class Reachability:
    """A breadth-first search, a layer at a time, from which vanishing markings are then removed."""

    def __init__(self, firing: Firing, start: tuple[int, ...], reach: Reach, limit: int) -> None:
        self.firing, self.is_whole = firing, True
        self._reach, self._limit = reach, limit
        self._numbers: dict[bytes, int] = defaultdict(count().__next__)
        self._layers: list[Markings] = []
        self._tangible: list[Indices] = []
        none = np.zeros(0, dtype=np.int32)
        self._moves = [(none, none, none, np.zeros(0))]  # source, target, transition, weight
        self._search(self._number(np.array(start, dtype=np.int32)[:, None])[1])
        del self._numbers
        self._remove_vanishing(np.concatenate(self._tangible))

    def firings(self, transition: int) -> tuple[Array, float]:
        """Give the rate of its firings from each tangible marking, and their number at time 0."""
        own = self._transitions == transition
        direct = np.bincount(self._sources[own], self._weights[own], self._size).astype(float)
        if not self.firing.net.transitions[transition].priority:
            return direct[self._kept], 0.0
        for power in self._powers:
            direct += power @ direct
        return self._timed @ direct, float(direct[0])

    def after_firing(self, values: Array) -> Array:
        """Give, by tangible marking and timed transition, the mean of some values after it."""
        table = np.zeros((self._size, len(self.firing.net.transitions)))
        table[self._sources, self._transitions] = np.asarray(self._ends @ values)[self._targets]
        return table[self._kept]

    def _number(self, markings: Markings) -> tuple[Indices, Markings]:
        """Give the numbers of some markings, and those of them that are new, in their order."""
        known, rows = len(self._numbers), np.ascontiguousarray(markings.T)
        keys = rows.ravel().view(f"V{rows.itemsize * rows.shape[1]}").tolist()
        numbers = np.fromiter(map(self._numbers.__getitem__, keys), np.intp, len(keys))
        seen = np.maximum.accumulate(np.append(known - 1, numbers))
        return numbers, markings[:, numbers > seen[:-1]]

    def _choices(self, markings: Markings, *, onward: bool = True) -> tuple[list[Choice], Indices]:
        choices, tangible = self.firing.immediate_choices(markings)
        followed = tangible if onward and self._reach is not Reach.NONE else tangible[:0]
        if self._reach is Reach.UP:
            followed = followed[~self.firing.is_down(markings[:, followed])]
        return [*choices, *self.firing.timed_choices(markings, followed)], tangible

    def _search(self, frontier: Markings) -> None:
        first = tangibles = 0
        depth_to_look, size_to_look = 16, 20_000
        while frontier.size:
            self._layers.append(frontier)
            choices, tangible = self._choices(frontier, onward=self.is_whole)
            self._tangible.append(first + tangible)
            tangibles += tangible.size
            fresh = self._follow(frontier, choices, first)
            first, frontier = first + frontier.shape[1], fresh
            size = len(self._numbers)
            is_vast = size > (1 + _VANISHING_PER_TANGIBLE) * max(self._limit, 20_000)
            is_vast = is_vast or size * len(frontier) > _MOST_ENTRIES
            if self._reach is Reach.NEAR:
                self.is_whole = self.is_whole and (tangibles < self._limit or not frontier.size)
                is_vast = is_vast or size > 20 * self._limit
            elif frontier.size and (len(self._layers) > depth_to_look or size > size_to_look):
                depth_to_look, size_to_look = 2 * len(self._layers), max(4 * size, size_to_look)
                frontier = np.hstack([frontier, self._number(self._repeats(frontier))[1]])
            if is_vast or (tangibles > self._limit and self._reach is not Reach.NEAR):
                raise TooManyMarkingsError

    def _follow(self, markings: Markings, choices: list[Choice], first: int) -> Markings:
        if not choices:
            return markings[:, :0]
        results = [self.firing.fired(number, markings[:, where]) for number, where, _ in choices]
        targets, fresh = self._number(np.hstack(results))
        numbers, places, weights = zip(*choices, strict=True)
        sources, transitions = first + np.concatenate(places), np.array(numbers, dtype=np.int32)
        self._moves.append(
            (
                sources.astype(np.int32),
                targets.astype(np.int32),
                transitions.repeat([len(where) for where in places]),
                np.concatenate(weights),
            )
        )
        return fresh

    def _repeats(self, frontier: Markings) -> Markings:
        """Repeat the firings that led to the fullest new marking, for as long as that is possible.

        This finds an unbounded net at once, and a long row of markings without a layer for each.
        """
        fullest = int(frontier.sum(axis=0).argmax())
        number, cycle = len(self._numbers) - frontier.shape[1] + fullest, list[int]()
        marking = frontier[:, [fullest]]
        for sources, targets, transitions, _ in reversed(self._moves[1:][-_LONGEST_CYCLE:]):
            if not (ways := np.flatnonzero(targets == number)).size:
                break
            number = int(sources[ways[0]])
            cycle.insert(0, int(transitions[ways[0]]))
            if (row := self._repeated(marking, cycle)).shape[1] > _LONG_RUN:
                return row
        return frontier[:, :0]

    def _repeated(self, marking: Markings, cycle: list[int]) -> Markings:
        step, row = self._replay(marking, cycle), marking
        if not (step.size and (step := step - marking).any()):
            return row
        most = max(self._limit, 100_000) + 1
        while (times := min(8 * row.shape[1], most)) > row.shape[1]:
            tried = marking + step * np.arange(times)
            tried = tried[:, ((tried >= 0) & (tried < 2**30)).all(axis=0)].astype(np.int32)
            ends = self._replay(tried, cycle)
            row = tried[:, : 1 + _leading((ends == tried[:, : ends.shape[1]] + step).all(axis=0))]
            if row.shape[1] < times:
                return row
        net = self.firing.net
        is_timeless = all(net.transitions[number].priority for number in cycle)
        if (step < 0).any():
            return row
        if is_timeless:
            raise net_error(self.firing.unit, Fault.ENDLESS, cycle, 0.0, marking[:, 0].tolist())
        grown = ", ".join(f'"{net.places[place]}"' for place in step.nonzero()[0])
        raise TooManyMarkingsError(f"firing {named(net, cycle)} keeps adding tokens to {grown}")

    def _replay(self, markings: Markings, cycle: list[int]) -> Markings:
        """Fire some transitions in turn, in the first markings: as many as allow it."""
        try:
            for transition in cycle:
                possible = np.zeros(markings.shape[1], dtype=bool)
                for number, where, _ in self._choices(markings)[0]:
                    possible[where] |= number == transition
                markings = self.firing.fired(transition, markings[:, : _leading(possible)])
        except ModelError:  # in a marking that may be out of reach
            return markings[:, :0]
        return markings

    def _remove_vanishing(self, kept: Indices) -> None:
        columns = map(np.concatenate, zip(*self._moves, strict=True))
        self._sources, self._targets, self._transitions, self._weights = columns
        every = np.hstack(self._layers)
        self._size = size = every.shape[1]
        self._kept, self._moves, self._layers = kept, [], []
        moves = sparse.csr_array((self._weights, (self._sources, self._targets)), (size, size))
        vanishes = np.ones(size)
        vanishes[kept] = 0.0
        self._timed = sparse.csr_array(moves[kept])
        self._powers: list[sparse.csr_array[np.float64]] = []
        self._ends = sparse.csr_array(sparse.eye_array(size, format="csr")[:, kept])
        if kept.size < size:
            self._follow_immediates(sparse.diags_array(vanishes) @ moves, vanishes, every)
        self.markings: Markings = every[:, kept]
        self.start: Array = self._ends[[0]].toarray()[0]
        self.rates = sparse.csr_array(self._timed @ self._ends)

    def _follow_immediates(
        self, moves: "sparse.csr_array[np.float64]", vanishes: Array, every: Markings
    ) -> None:
        """Find where the immediate firings end, doubling their number at each round."""
        _, groups = csgraph.connected_components(moves, connection="strong")
        immediate = vanishes[self._sources] > 0
        leaving = immediate & (groups[self._sources] != groups[self._targets])
        trapped = (vanishes > 0) & ~np.isin(groups, groups[self._sources[leaving]])
        if trapped.any():
            loop = self._transitions[groups[self._sources] == groups[trapped.argmax()]].tolist()
            tokens = every[:, trapped.argmax()].tolist()
            raise net_error(self.firing.unit, Fault.ENDLESS, loop, 0.0, tokens)
        ends, within = (
            sparse.csr_array(moves @ self._ends),
            sparse.csr_array(moves @ sparse.diags_array(vanishes)),
        )
        while within.nnz and within.data.max() > _NEGLIGIBLE:
            self._powers.append(within)
            ends, within = ends + within @ ends, within @ within
            # Rounding would otherwise grow with each round of a loop that is seldom left.
            scale = sparse.diags_array(1 / (ends.sum(axis=1) + within.sum(axis=1) + (1 - vanishes)))
            ends, within = sparse.csr_array(scale @ ends), sparse.csr_array(scale @ within)
        self._ends = sparse.csr_array(self._ends + ends)


def _leading(flags: "np.ndarray[tuple[int], np.dtype[np.bool_]]") -> int:
    """Count those that are true before the first that is not."""
    return flags.size if flags.all() else int(flags.argmin())
