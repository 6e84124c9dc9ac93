"""The choice of a method for following a chain through time."""

import math
from collections.abc import Callable

import numpy as np

from analytic.markov import _graph as graph
from analytic.markov import _squaring as squaring
from analytic.markov._graph import Floats, Matrix
from analytic.markov._limits import (
    MAX_FLOATS,
    PATIENCE,
    AccuracyError,
    SolverError,
    TooLargeError,
    require_affordable,
    sparse_cost,
)
from analytic.markov._settling import run_until_settled
from analytic.markov._uniformisation import Run, Uniformised

WORTH_SETTLING = 0.2
"""The cost above which it pays to see whether the chain settles early."""
Method = Callable[[Matrix, Floats, Floats], Run]


def follow(method: Method, matrix: Matrix, start: Floats, times: Floats) -> Run:
    """Apply a method to the states that `start` reaches, and check what it returns."""
    if 5 * times.size * len(start) > MAX_FLOATS:
        raise TooLargeError(
            f"{len(start):,} states at {times.size:,} times are too many to hold at once. "
            "Ask for fewer times."
        )
    end, occupancy = np.zeros((2, times.size, len(start)))
    if times.size:
        states = np.flatnonzero(graph.reachable(matrix, start))
        run = method(graph.submatrix(matrix, states), start[states], times.ravel())
        if not np.allclose(run.occupancy.sum(axis=1), times.ravel(), rtol=1e-8, atol=0):
            raise AccuracyError("The times spent in the states do not add up to the horizon.")
        end[:, states], occupancy[:, states] = run
    shape = (*times.shape, len(start))
    return Run(end.reshape(shape), occupancy.reshape(shape))


def continuous(moves: Matrix, start: Floats, times: Floats) -> Run:
    """Follow a continuous chain by the cheapest method."""
    chain, horizon = Uniformised(moves), float(times.max())
    if moves.nnz == 0:
        return Run(np.tile(start, (len(times), 1)), np.outer(times, start))
    work = f"Following {chain.size:,} states through {chain.rate * horizon:.2g} transitions"
    if math.isinf(chain.rate * horizon):
        require_affordable(math.inf, work)
    by_series = chain.series_cost(horizon, len(times))
    by_ladder = squaring.ladder_cost(chain, horizon, len(times))
    cost = min(by_series, by_ladder)
    if cost > WORTH_SETTLING:
        try:
            return run_until_settled(chain, start, times, min(cost, PATIENCE) / 3)
        except SolverError:
            require_affordable(cost, work)
    if by_series < by_ladder:
        return chain.series(start, times)
    return squaring.ladder(chain, start, times)


def discrete(matrix: Matrix, start: Floats, steps: Floats) -> Run:
    """Follow a discrete chain step by step, or by squaring if that is cheaper."""
    size, horizon = len(start), float(steps.max())
    by_steps = horizon * sparse_cost(matrix.nnz + 2 * size)
    by_squaring = squaring.climb_cost(size, horizon, len(steps))
    work = f"Following {size:,} states through {horizon:.2g} steps"
    require_affordable(min(by_steps, by_squaring), work)
    run = Run(np.tile(start, (len(steps), 1)), np.zeros((len(steps), size)))
    if by_squaring < by_steps:
        stride = squaring.Stride(matrix.toarray(), start)
        return squaring.climb(stride, [int(count) for count in steps], run)
    inflows, current, spent, taken = graph.transposed(matrix), start, np.zeros(size), 0
    for row in np.argsort(steps):
        for _ in range(taken, int(steps[row])):
            spent += current
            current = graph.apply(inflows, current)
        run.end[row], run.occupancy[row], taken = current, spent, int(steps[row])
    return run
