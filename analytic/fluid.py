"""A finite store that fills and drains at a rate set by the state of a Markov chain.

The passages between its two bounds come from those through a thin layer, doubled until it is as
deep as the store (van de Hulst's method). All terms are positive, so any size or drift will do.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import linalg

from analytic.markov import ContinuousChain, SolverError

Floats = NDArray[np.float64]

_THIN = 0.1  # expected changes of state in the first layer
_WORST_CONDITION = 1e9


class _Passage(NamedTuple):
    """From one side of a layer, by state: where it ends, and what it gains on the way."""

    through: Floats
    back: Floats
    gains: Floats  # two columns: the mean time, and the chance of leaking away

    def doubled(self, opposite: "_Passage") -> "_Passage":
        echoes = np.eye(len(self.through)) - self.back @ opposite.back
        inner = np.linalg.solve(echoes.T, self.through.T).T  # the crossings of the middle
        through = inner @ self.through
        back = self.back + inner @ self.back @ opposite.through
        gains = self.gains + inner @ (self.gains + self.back @ opposite.gains)
        total = (through.sum(axis=1) + back.sum(axis=1) + gains[:, 1])[:, None]
        return _Passage(through / total, back / total, gains / total)


class FluidQueue:
    """`moves` are the rates between states, and `leaks` those at which the process ends.

    A rate of filling may be infinite. The queue is stood for by a chain with the same long-run
    shares and mean times. It has four states for each given one, and a last for the end.
    """

    EMPTY, FULL, RISING, FALLING = range(4)

    def __init__(self, moves: Floats, leaks: Floats, filling: Floats, size: float) -> None:
        self._count, self._filling = len(filling), filling
        self._moves = moves = moves - np.diag(moves.diagonal())
        self.end = 4 * self._count
        self.rates = np.zeros((self.end + 1, self.end + 1))
        everyone, up, down = (
            np.arange(self._count),
            *map(np.flatnonzero, (filling > 0, filling < 0)),
        )
        for bound, staying in ((self.EMPTY, filling <= 0), (self.FULL, filling >= 0)):
            rows = self.index(bound, everyone[staying])
            self.rates[rows[:, None], self.entered(bound)] = moves[staying]
            self.rates[rows, self.end] = leaks[staying]
        rising, falling = self._passages(leaks, up, down, size)
        empty, full = self.index(self.EMPTY, down), self.index(self.FULL, up)
        self._add(self.index(self.RISING, up), rising, full, empty)
        self._add(self.index(self.FALLING, down), falling, empty, full)

    def index(self, place: int, states: NDArray[np.intp]) -> NDArray[np.intp]:
        return place * self._count + states

    def entered(self, bound: int) -> NDArray[np.intp]:
        """Give, for each state, where the queue is if it comes into that at a bound."""
        filling = self._filling
        places = np.where(filling < 0, self.FALLING, self.FULL)
        if bound == self.EMPTY:
            places = np.where(filling > 0, self.RISING, self.EMPTY)
            places[np.isinf(filling)] = self.FULL
        return np.asarray(places * self._count + np.arange(self._count))

    def start(self, bound: int, chances: Floats) -> Floats:
        return np.bincount(self.entered(bound), chances, self.end + 1).astype(np.float64)

    def long_run(self, chances: Floats) -> tuple[Floats, Floats, Floats]:
        """Give by state the shares of time empty and full, and the rate of running empty."""
        shares = ContinuousChain(self.rates).long_run(start=self.start(self.FULL, chances))
        count = self._count
        running_empty = shares[2 * count :] @ self.rates[2 * count :, :count]
        return shares[:count], shares[count : 2 * count], running_empty

    def _add(
        self,
        rows: NDArray[np.intp],
        passage: _Passage,
        far: NDArray[np.intp],
        near: NDArray[np.intp],
    ) -> None:
        lasting = passage.gains[:, 0] > 0
        ends = np.hstack([passage.through, passage.back, passage.gains[:, 1:]])[lasting]
        columns = np.concatenate([far, near, [self.end]])
        self.rates[rows[lasting, None], columns] = ends.clip(min=0) / passage.gains[lasting, :1]

    def _passages(
        self, leaks: Floats, up: NDArray[np.intp], down: NDArray[np.intp], size: float
    ) -> tuple[_Passage, _Passage]:
        moving, still = np.concatenate([up, down]), np.flatnonzero(self._filling == 0)
        onward = np.column_stack([self._moves[:, moving], np.ones(self._count), leaks])
        rows = onward[moving]
        if len(still):  # time passes in these, but the level does not change
            waiting = np.diag(self._moves.sum(axis=1) + leaks) - self._moves
            waiting = waiting[np.ix_(still, still)]
            scales = waiting.diagonal()[:, None]
            if not scales.all() or np.linalg.cond(waiting / scales) > _WORST_CONDITION:
                raise SolverError("The level stands still for too long.")
            rows += self._moves[np.ix_(moving, still)] @ np.linalg.solve(waiting, onward[still])
        count, rising = len(moving), len(up)
        np.fill_diagonal(rows, 0.0)
        leaving = rows[:, :count].sum(axis=1) + rows[:, -1]
        np.fill_diagonal(rows, -leaving)
        speeds = self._filling[moving]
        changes = size * float(np.max(leaving / np.abs(speeds), initial=0.0))
        doublings = math.ceil(math.log2(max(changes / _THIN, 1.0)))
        # What is gained from a level on obeys a linear equation in the level.
        slopes = np.vstack(
            [-rows / speeds[:, None] * (size / 2**doublings), np.zeros((2, count + 2))]
        )
        unit = float(np.abs(slopes[:, count]).max()) or 1.0
        slopes[:, count] /= unit
        step = linalg.expm(slopes)[:count]
        step[:, count] *= unit
        upper, lower = step[:rising], step[rising:]
        through: Floats = linalg.inv(upper[:, :rising])
        rest = -through @ upper[:, rising:]
        ups = _Passage(through, rest[:, :-2], rest[:, -2:])
        rest = lower[:, rising:] + lower[:, :rising] @ rest
        downs = _Passage(rest[:, :-2], lower[:, :rising] @ through, rest[:, -2:])
        for _ in range(doublings):
            ups, downs = ups.doubled(downs), downs.doubled(ups)
        return ups, downs
