"""Markov chains in continuous and in discrete time."""

import math
from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterable, Sequence
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from analytic.markov import _graph as graph
from analytic.markov import _transient as transient
from analytic.markov._graph import Floats, Mask, Matrix
from analytic.markov._inputs import (
    SUM_TOLERANCE,
    MatrixLike,
    PerState,
    PerTransition,
    Start,
    States,
    Transition,
    non_negative,
    read_transitions,
    square_matrix,
    stochastic,
)
from analytic.markov._long_run import Escape, escape, long_run
from analytic.markov._uniformisation import Run, Uniformised


class Chain(ABC):
    """What continuous and discrete chains share.

    A `start` is a state, a mapping from states to probabilities, or a list or array with a
    probability for each state. Results have one entry for each state, in the order of `states`;
    an array of times adds its axes in front. A `discount` is a rate: what happens at time t is
    weighed by exp(-discount * t).
    """

    def __init__(self, matrix: MatrixLike, *, states: Iterable[Hashable] | None = None) -> None:
        given = square_matrix(matrix, "The matrix")
        self._states = States(states, given.shape[0])
        self._matrix = self._checked(given)
        self._moves = graph.without_loops(self._matrix)

    @classmethod
    def from_transitions(
        cls, transitions: Iterable[Transition], *, states: Iterable[Hashable] | None = None
    ) -> Self:
        """Build a chain from (from, to, rate or probability) triples; repeated ones add up.

        The states are in order of first appearance, unless `states` lists them.
        """
        matrix, names = read_transitions(transitions, states)
        return cls(cls._completed(matrix), states=names)

    @abstractmethod
    def _checked(self, matrix: Matrix) -> Matrix:
        """Return the non-negative matrix that the given one stands for."""

    @staticmethod
    @abstractmethod
    def _completed(matrix: Matrix) -> Matrix:
        """Add what a list of transitions may leave unsaid."""

    @abstractmethod
    def _follow(self, matrix: Matrix, start: Floats, times: Floats) -> Run:
        """Follow a chain of this kind through time."""

    @abstractmethod
    def _discounted(self, discount: float) -> Matrix:
        """Return the chain that also drains, at the discount rate, into one more state."""

    def __len__(self) -> int:
        return len(self.states)

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {len(self)} states, {self._moves.nnz} transitions>"

    @property
    def states(self) -> Sequence[Hashable]:
        """The names of the states: 0, 1, 2, ... unless they were given."""
        return self._states.names

    def index(self, state: Hashable) -> int:
        """Return the position of a state in every result."""
        return self._states.index(state)

    def closed_classes(self) -> list[list[Hashable]]:
        """List the sets of states that the chain never leaves; an absorbing state is one."""
        classes = sorted(graph.members(graph.closed_classes(self._moves)), key=min)
        return [[self.states[state] for state in states] for states in classes]

    def with_absorbing(self, targets: Iterable[Hashable]) -> Self:
        """Return the chain that stops in `targets`: states by name, or a Boolean array."""
        matrix = self._completed(graph.without_rows(self._matrix, self._states.mask(targets)))
        return type(self)(matrix, states=None if isinstance(self.states, range) else self.states)

    def run(self, time: ArrayLike, *, start: Start) -> Run:
        """Return `transient` and `occupancy` together, for the cost of one."""
        distribution = self._states.distribution(start)
        return self._follow(self._matrix, distribution, non_negative(time, "time"))

    def transient(self, time: ArrayLike, *, start: Start) -> Floats:
        """Return the probability of each state at `time`."""
        return self.run(time, start=start).end

    def occupancy(self, time: ArrayLike, *, start: Start, discount: float = 0.0) -> Floats:
        """Return the expected time in each state before `time`, which may be infinite."""
        times = non_negative(time, "time", finite=False)
        matrix, distribution = self._matrix, self._states.distribution(start)
        if non_negative(discount, "discount") > 0:
            matrix, distribution = self._discounted(discount), np.append(distribution, 0.0)
        endless = np.isinf(times)
        result = self._follow(matrix, distribution, np.where(endless, 0.0, times)).occupancy
        if endless.any():
            moves = graph.without_loops(matrix)
            closed = graph.closed_classes(moves) >= 0
            for_ever = closed & graph.reachable(moves, distribution)
            result[endless] = np.where(for_ever, np.inf, escape(moves, distribution, ~closed).times)
        return result[..., : len(self)]

    def time_average(self, time: ArrayLike, *, start: Start) -> Floats:
        """Return the expected share of the time before `time` spent in each state."""
        end, occupancy = self.run(time, start=start)
        times = np.asarray(time, dtype=float)[..., None]
        return np.asarray(np.divide(occupancy, times, out=end, where=times > 0), dtype=float)

    def long_run(self, *, start: Start | None = None) -> Floats:
        """Return the long-run share of time in each state.

        `start` is needed only if the chain has several closed classes.
        """
        if start is not None:
            return long_run(self._moves, self._states.distribution(start))
        labels = graph.closed_classes(self._moves)
        if (count := len(graph.members(labels))) > 1:
            raise ValueError(
                f"The chain has {count} closed classes, so its long run depends on where it "
                "begins. Give start."
            )
        return long_run(self._moves, (labels >= 0) / np.count_nonzero(labels >= 0))

    def limiting(self, *, start: Start | None = None) -> Floats:
        """Return the limit of `transient`, which is `long_run` wherever it exists."""
        return self.long_run(start=start)

    def first_passage(self, targets: Iterable[Hashable], *, start: Start) -> "FirstPassage":
        """Describe the time until the chain is first in `targets`: names, or a Boolean array."""
        mask = self._states.mask(targets)
        return FirstPassage(self.with_absorbing(mask), mask, self._states.distribution(start))

    def absorption_probabilities(self, *, start: Start) -> Floats:
        """Return, for each state, the probability that a closed class is entered there."""
        return self._absorption(self._states.distribution(start)).arrivals

    def mean_time_to_absorption(self, *, start: Start) -> float:
        """Return the mean time until the chain enters a closed class."""
        return _total(self._absorption(self._states.distribution(start)).times)

    def _absorption(self, start: Floats) -> Escape:
        return escape(self._moves, start, graph.closed_classes(self._moves) < 0)

    def accumulated_reward(
        self,
        time: ArrayLike,
        *,
        start: Start,
        state_rewards: PerState | None = None,
        transition_rewards: "PerTransition | None" = None,
        discount: float = 0.0,
    ) -> Floats:
        """Return the expected reward before `time`, which may be infinite.

        A state earns its reward for each unit of time, and a transition each time it happens.
        """
        rates = self._reward_rates(state_rewards, transition_rewards)
        earning = self.occupancy(time, start=start, discount=discount)[..., rates != 0]
        rates = rates[rates != 0]
        endless = np.isinf(earning)
        if ((endless @ (rates > 0)) & (endless @ (rates < 0))).any():
            raise ValueError(
                "Both gains and losses go on for ever, so they have no total. "
                "Give a discount, or use long_run_reward."
            )
        return np.asarray(earning @ rates, dtype=float)[()]

    def long_run_reward(
        self,
        *,
        start: Start | None = None,
        state_rewards: PerState | None = None,
        transition_rewards: "PerTransition | None" = None,
    ) -> float:
        """Return the long-run reward for each unit of time."""
        rates = self._reward_rates(state_rewards, transition_rewards)
        return float(self.long_run(start=start) @ rates)

    def _reward_rates(self, states: PerState | None, transitions: "PerTransition | None") -> Floats:
        if states is None and transitions is None:
            raise ValueError("Give state_rewards, transition_rewards or both.")
        rates = self._states.vector({} if states is None else states, "state_rewards")
        if transitions is None:
            return rates
        rewards = self._states.per_transition(transitions, "transition_rewards")
        return rates + graph.row_sums(self._matrix * rewards)


class ContinuousChain(Chain):
    """A chain in continuous time, from a dense or sparse matrix of rates from row to column.

    The diagonal may be zero or that of a generator. A positive entry on it is an event that
    leaves the state as it is, which matters only to transition rewards.
    """

    def _checked(self, matrix: Matrix) -> Matrix:
        moves, diagonal = graph.without_loops(matrix), matrix.diagonal()
        self._states.refuse_negative(moves)
        exit_rates = graph.row_sums(moves)
        wrong = (diagonal < 0) & (np.abs(diagonal + exit_rates) > SUM_TOLERANCE * exit_rates)
        if wrong.any():
            state = int(wrong.argmax())
            raise ValueError(
                f"The rates out of state {self.states[state]!r} sum to {exit_rates[state]}, but "
                f"its diagonal entry is {diagonal[state]}. Rates go from row to column, and the "
                "diagonal may be left at zero."
            )
        return graph.with_diagonal(moves, diagonal.clip(min=0))

    @staticmethod
    def _completed(matrix: Matrix) -> Matrix:
        return matrix

    @cached_property
    def _uniformised(self) -> Uniformised:
        return Uniformised(self._moves)

    def _follow(self, matrix: Matrix, start: Floats, times: Floats) -> Run:
        return transient.follow(transient.continuous, graph.without_loops(matrix), start, times)

    def _discounted(self, discount: float) -> Matrix:
        return graph.with_outside(self._moves, np.full(len(self), discount), np.zeros(len(self)))


class DiscreteChain(Chain):
    """A chain in discrete time, from a dense or sparse matrix whose rows sum to one.

    Times are numbers of steps, and the time before step n is that of steps 0 to n - 1. In a list
    of transitions, a state with none to itself stays put with the probability that is left over.
    """

    def _checked(self, matrix: Matrix) -> Matrix:
        return stochastic(matrix, self._states)

    @staticmethod
    def _completed(matrix: Matrix) -> Matrix:
        rest = 1 - graph.row_sums(matrix)
        # What rounding leaves over is no transition: it would hide a period.
        return graph.with_diagonal(matrix, rest * (rest > 1e-15) * (matrix.diagonal() == 0))

    def _follow(self, matrix: Matrix, start: Floats, times: Floats) -> Run:
        if (broken := times[times % 1 != 0]).size:
            raise ValueError(f"time must be a whole number of steps, not {broken[0]}.")
        return transient.follow(transient.discrete, matrix, start, times)

    def _discounted(self, discount: float) -> Matrix:
        draining, never = np.full(len(self), -math.expm1(-discount)), np.zeros(len(self))
        matrix = graph.with_outside(self._matrix * math.exp(-discount), draining, never)
        return graph.with_diagonal(matrix, np.append(never, 1.0))

    def limiting(self, *, start: Start | None = None) -> Floats:
        """Return the limit of `transient`; a chain that can end in a periodic class is refused."""
        shares = self.long_run(start=start)
        for states in graph.members(graph.closed_classes(self._moves)):
            if len(states) == 1 or not shares[states].any():
                continue
            if (period := graph.period(graph.submatrix(self._matrix, states))) > 1:
                raise ValueError(
                    f"State {self.states[states[0]]!r} has period {period}, so the distribution "
                    "need not have a limit. Use long_run for its time average."
                )
        return shares


class FirstPassage:
    """The time until a chain is first in a set of states; made by a chain's `first_passage`."""

    def __init__(self, stopped: Chain, targets: Mask, start: Floats) -> None:
        self._stopped, self._targets, self._start = stopped, targets, start
        ends = graph.reachable(stopped._moves, start) & (graph.closed_classes(stopped._moves) >= 0)
        self._certain = not (ends & ~targets).any()

    @cached_property
    def _escape(self) -> Escape:
        return self._stopped._absorption(self._start)

    @property
    def mean(self) -> float:
        """The mean time: inf if the targets may never be reached, or if it exceeds 1.8e308."""
        return _total(self._escape.times) if self._certain else math.inf

    @property
    def probability(self) -> float:
        """The probability that the targets are ever reached."""
        return 1.0 if self._certain else min(1.0, _total(self._escape.arrivals[self._targets]))

    def survival(self, time: ArrayLike) -> Floats:
        """Return the probability that the targets have not been reached by `time`."""
        return self._share(time, ~self._targets)

    def cdf(self, time: ArrayLike) -> Floats:
        """Return the probability that they have, which keeps its digits however small it is."""
        return self._share(time, self._targets)

    def _share(self, time: ArrayLike, states: Mask) -> Floats:
        return np.minimum(self._stopped.transient(time, start=self._start) @ states, 1.0)


def _total(values: Floats) -> float:
    """Add up numbers whose sum may be too large for a float."""
    with np.errstate(over="ignore"):
        return float(values.sum())
