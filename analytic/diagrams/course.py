"""The probabilities of a variable's states, and the flows between them, at some times."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]

FAILS = (0, 1)
RECOVERS = (1, 0)


@dataclass(frozen=True, slots=True, eq=False)
class Course:
    """`states[s]` is the probability of state s at each time; 0 is the state with no fault.

    `flows[a, b]` is the expected number of moves from a to b per time; those left out are 0.
    """

    states: Array
    flows: Mapping[tuple[int, int], Array] = field(default_factory=dict)

    @classmethod
    def of(
        cls,
        up: ArrayLike,
        down: ArrayLike,
        failure_rate: ArrayLike | None = None,
        repair_rate: ArrayLike | None = None,
    ) -> "Course":
        """Describe something that is either up or down. Both are given, to keep small values."""
        rates = {FAILS: failure_rate, RECOVERS: repair_rate}
        return cls(
            np.array([np.atleast_1d(up), np.atleast_1d(down)], dtype=float),
            {
                move: np.atleast_1d(np.asarray(rate, dtype=float))
                for move, rate in rates.items()
                if rate is not None and np.any(rate)
            },
        )

    @property
    def up(self) -> Array:
        return np.asarray(self.states[0])

    @property
    def down(self) -> Array:
        return np.asarray(self.states[1:].sum(axis=0))

    @property
    def failure_rate(self) -> Array:
        """The flow from state 0 to state 1."""
        return self.flows.get(FAILS, np.zeros_like(self.up))

    @property
    def repair_rate(self) -> Array:
        """The flow from state 1 to state 0."""
        return self.flows.get(RECOVERS, np.zeros_like(self.up))

    def during(self, times: slice) -> "Course":
        return Course(self.states[:, times], {m: flow[times] for m, flow in self.flows.items()})
