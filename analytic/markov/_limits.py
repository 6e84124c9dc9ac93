"""What the solvers refuse, and the model of cost by which they choose a method.

Costs are in nominal seconds of one core. They are counted, never read from a clock, so the same
problem gets the same method and the same answer on every machine.
"""

PATIENCE = 120.0
"""Work that is expected to take longer than this is refused."""

QUICK = 2.0
"""Work this short is not worth trying to avoid."""

MAX_FLOATS = 150_000_000
"""The most numbers that one method may hold at a time."""

NEGLIGIBLE = 1e-280
"""Probabilities below this are too near underflow to keep their digits."""


class SolverError(ArithmeticError):
    """The chain is valid, but no method here gives its answer."""


class AccuracyError(SolverError):
    """Six significant digits cannot be vouched for."""


class TooLargeError(SolverError):
    """The answer would take too much time or memory."""


def dense_cost(multiplications: float) -> float:
    """Return the cost of that many multiplications within products of dense matrices."""
    return multiplications / 2e10


def sparse_cost(entries: float) -> float:
    """Return the cost of one product of a vector and a sparse matrix with that many entries."""
    return 8e-6 + entries * 1.5e-9


def require_affordable(cost: float, work: str) -> None:
    """Refuse `work` if it would outlast the patience of a user."""
    if cost > PATIENCE:
        raise TooLargeError(
            f"{work} would take about {cost:.2g} s, and the limit is {PATIENCE:.0f} s. "
            "Lump equal states, shorten the horizon, or simulate."
        )
