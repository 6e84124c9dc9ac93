"""Continuous chains that jump at fixed dates, as at periodic inspections."""

import math
import operator
from collections.abc import Iterable

import numpy as np

from analytic.markov import _squaring as squaring
from analytic.markov._chains import ContinuousChain, DiscreteChain
from analytic.markov._graph import Floats
from analytic.markov._inputs import PerTransition, Start, non_negative, stochastic
from analytic.markov._limits import (
    MAX_FLOATS,
    NEGLIGIBLE,
    PATIENCE,
    QUICK,
    TooLargeError,
    dense_cost,
    require_affordable,
)
from analytic.markov._uniformisation import Run

CALL_COST = 5e-4
SETTLED = 1e-12
"""The relative change over one cycle below which a large chain counts as periodic."""
FEWEST_CYCLES = 5


class Phase:
    """A chain that runs for `duration` and then, if `jump` is given, jumps at once.

    `jump` holds the probabilities of going from each state to each state, as a dense or sparse
    matrix or as a mapping from (from, to); a state with no entry to itself stays put with the
    probability left over. A phase that is run often works out its matrices, if they fit in
    memory, and from then on a run is two products of a vector and a matrix.
    """

    def __init__(
        self, chain: ContinuousChain, *, duration: float, jump: "PerTransition | None" = None
    ) -> None:
        if not isinstance(chain, ContinuousChain):
            raise TypeError(f"A phase needs a ContinuousChain, not {type(chain).__name__}.")
        self._chain, self._duration = chain, float(non_negative(duration, "duration"))
        self._jump = None
        if jump is not None:
            given = chain._states.per_transition(jump, "jump")
            self._jump = stochastic(DiscreteChain._completed(given), chain._states)
        self._uniformised = chain._uniformised
        self._matrices: Run | None = None
        self._matrices_cost = squaring.matrices_cost(self._uniformised, self._duration)
        self._single_cost = CALL_COST + min(
            self._uniformised.series_cost(self._duration),
            squaring.ladder_cost(self._uniformised, self._duration, 1),
        )
        self._runs = 0

    def run(self, *, start: Start) -> Run:
        """Return the distribution after the jump, and the time in each state before it."""
        return self._advance(self._chain._states.distribution(start))

    def _advance(self, start: Floats) -> Run:
        self._runs += 1
        self._expect(self._runs)
        if self._matrices is not None:
            return Run(start @ self._matrices.end, start @ self._matrices.occupancy)
        end, occupancy = self._chain.run(self._duration, start=start)
        return Run(self._after_jump(end), occupancy)

    def _after_jump(self, before: Floats) -> Floats:
        return before if self._jump is None else np.asarray(before @ self._jump, dtype=float)

    def _cost(self, runs: float) -> float:
        """Return the cost of that many runs, by the cheaper way."""
        by_matrices = runs * (1e-5 + dense_cost(20 * len(self._chain) ** 2))
        if self._matrices is not None:
            return by_matrices
        return min(runs * self._single_cost, self._matrices_cost + by_matrices)

    def _expect(self, runs: float) -> None:
        """Work out the matrices if that many runs repay them."""
        if self._matrices_cost <= min(runs * self._single_cost, PATIENCE):
            self._from_every_state()

    def _from_every_state(self) -> Run:
        if self._matrices is None:
            end, occupancy = squaring.matrices(self._uniformised, self._duration)
            self._matrices = Run(self._after_jump(end), occupancy)
        return self._matrices


class Cycle:
    """Phases over the same states that follow one another, again and again.

    Results have a row for each phase: the distribution after its jump, and the time in each
    state during it.
    """

    def __init__(self, phases: Iterable[Phase]) -> None:
        self._phases = tuple(phases)
        if not any(phase._duration > 0 for phase in self._phases):
            raise ValueError("A cycle needs at least one phase that takes time.")
        self._states = self._phases[0]._chain._states
        self._size = len(self._states.names)
        if any(tuple(p._chain.states) != tuple(self._states.names) for p in set(self._phases)):
            raise ValueError("The phases of a cycle must have the same states, in the same order.")

    def run(self, cycles: int, *, start: Start) -> Run:
        """Follow whole cycles. The results' axes are cycle, phase and state."""
        distribution = self._states.distribution(start)
        non_negative(operator.index(cycles), "cycles")
        work = f"Following {self._size:,} states through {cycles:,} cycles"
        if 2 * cycles * len(self._phases) * self._size > MAX_FLOATS:
            raise TooLargeError(f"{work} gives too many numbers. Take fewer cycles at a time.")
        require_affordable(self._cost(cycles), work)
        for phase in set(self._phases):
            phase._expect(cycles * self._phases.count(phase))
        end, occupancy = np.empty((2, cycles, len(self._phases), self._size))
        for cycle in range(cycles):
            end[cycle], occupancy[cycle] = self._once(distribution)
            distribution = end[cycle, -1]
        return Run(end, occupancy)

    def long_run(self, *, start: Start) -> Run:
        """Return the average cycle of the long run. The results' axes are phase and state."""
        distribution = self._states.distribution(start)
        cost = sum(p._matrices_cost for p in set(self._phases) if p._matrices is None)
        cost += len(self._phases) * dense_cost(self._size**3)
        if 2 * (len(set(self._phases)) + 2) * self._size**2 > MAX_FLOATS:
            cost = math.inf
        if cost > QUICK and (settled := self._iterate(distribution, min(cost / 3, PATIENCE))):
            return settled
        if cost > PATIENCE:
            raise TooLargeError(
                f"A cycle over {self._size:,} states is too large to solve directly, and does "
                f"not settle within {PATIENCE:.0f} s. Lump equal states, or simulate."
            )
        whole = self._phases[0]._from_every_state().end
        for phase in self._phases[1:]:
            whole = squaring.product(whole, phase._from_every_state().end)
        return self._once(DiscreteChain(whole).long_run(start=distribution))

    def _cost(self, cycles: int) -> float:
        return sum(phase._cost(cycles * self._phases.count(phase)) for phase in set(self._phases))

    def _once(self, start: Floats) -> Run:
        end, occupancy = np.empty((2, len(self._phases), self._size))
        for row, phase in enumerate(self._phases):
            end[row], occupancy[row] = phase._advance(start)
            start = squaring.normalised(end[row])
        return Run(end, occupancy)

    def _iterate(self, start: Floats, budget: float) -> Run | None:
        """Repeat the cycle until no state's probability changes, or the budget is spent."""
        cycles = int(budget / sum(phase._single_cost for phase in self._phases))
        for _ in range(cycles if cycles >= FEWEST_CYCLES else 0):
            run = self._once(start)
            if np.allclose(run.end[-1], start, rtol=SETTLED, atol=NEGLIGIBLE):
                return run
            start = run.end[-1]
        return None
