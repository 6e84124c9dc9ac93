"""Stationary visits of a chain too entangled to eliminate, with a proven bound on their error.

One much-visited state is pinned, which leaves the system x = x P + b. Each round divides every
equation by the present estimate, so that rare states weigh as much as common ones, and solves
for relative corrections by GMRES. Aggregating strongly joined states, level upon level, lets the
slow parts of the chain converge as fast as the rest.
"""

from contextlib import suppress

import numpy as np
from scipy import sparse
from scipy.linalg import lu_factor, lu_solve
from scipy.sparse import csgraph
from scipy.sparse.linalg import LinearOperator, gmres, splu

from analytic.markov import _graph as graph
from analytic.markov._elimination import Elimination
from analytic.markov._graph import Floats, Indices, Matrix
from analytic.markov._limits import (
    NEGLIGIBLE,
    PATIENCE,
    AccuracyError,
    require_affordable,
    sparse_cost,
)

ERROR_TOLERANCE = 2e-7
ROUNDING = 1e-15
"""The relative error of a residual itself."""
NEAR = 0.05
"""The relative residual below which GMRES takes over from rebalancing."""
COARSEST = 400
KRYLOV_SIZE = 40
PRODUCTS_PER_ROUND = 600
"""The cost of a round, in products of the chain's matrix and a vector."""
MAX_ROUNDS = 40
SMALLEST_VISITS = 1e-240


class Smoother:
    """Gauss-Seidel sweeps for the equations diagonal * x = inflows @ x + source."""

    def __init__(self, inflows: Matrix, diagonal: Floats) -> None:
        self.diagonal = diagonal
        scaled = graph.divide_rows(inflows, diagonal)
        self.lower, self.upper = (
            sparse.tril(scaled, format="csr"),
            sparse.triu(scaled, format="csr"),
        )
        identity = sparse.eye_array(len(diagonal), format="csr")
        self._forward, self._backward = (
            splu((identity - part).tocsc(), "NATURAL", diag_pivot_thresh=0, relax=1, panel_size=1)
            for part in (self.lower, self.upper)
        )

    def forward(self, x: Floats, source: Floats) -> Floats:
        """Update the states from first to last."""
        return self._forward.solve(self.upper @ x + source / self.diagonal)

    def backward(self, x: Floats, source: Floats) -> Floats:
        """Update the states from last to first."""
        return self._backward.solve(self.lower @ x + source / self.diagonal)

    def sweep(self, x: Floats, source: Floats, times: int) -> Floats:
        """Improve an estimate by additions alone, so that it stays positive."""
        for _ in range(times):
            x = self.forward(self.backward(x, source), source)
        return x


class Level:
    """An approximate inverse of the balance of flows, through ever coarser chains."""

    def __init__(self, inflows: Matrix, leaks: Floats) -> None:
        self.inflows = inflows
        self.outflows = _outflows(inflows, leaks)
        self.coarse = None
        if len(leaks) <= COARSEST:
            shares = inflows.toarray() / self.outflows[:, None]
            # The nudge keeps a nearly closed chain from being singular.
            self.factors = lu_factor(np.eye(len(leaks)) * (1 + 1e-14) - shares)
            return
        self.smoother = Smoother(inflows, self.outflows)
        self.groups = _aggregate(inflows)
        self.coarse = Level(_merge(inflows, self.groups), _add_up(leaks, self.groups))

    def imbalance(self, x: Floats) -> Floats:
        """Return outflow less inflow when each state's flows are multiplied by x."""
        return self.outflows * x - graph.apply(self.inflows, x)

    def solve(self, source: Floats) -> Floats:
        """Return roughly the x whose imbalance is `source`."""
        if self.coarse is None:
            return np.asarray(lu_solve(self.factors, source / self.outflows), dtype=float)
        x = self.smoother.forward(np.zeros(len(source)), source)
        residual = _add_up(source - self.imbalance(x), self.groups)
        return self.smoother.backward(x + self.coarse.solve(residual)[self.groups], source)


def _outflows(inflows: Matrix, leaks: Floats) -> Floats:
    return np.asarray(inflows.sum(axis=0) + leaks, dtype=float)


def _add_up(values: Floats, groups: Indices) -> Floats:
    return np.asarray(np.bincount(groups, values), dtype=float)


def _merge(inflows: Matrix, groups: Indices) -> Matrix:
    """Return the flows between groups."""
    rows, columns, flows = graph.entries(inflows)
    rows, columns = groups[rows], groups[columns]
    return graph.from_entries(rows, columns, flows * (rows != columns), groups.max() + 1)


def _scaled(inflows: Matrix, factors: Floats) -> Matrix:
    """Multiply the flows out of each state by its factor."""
    flows = inflows.copy()
    flows.data *= factors[flows.indices]
    return flows


def _rebalance(inflows: Matrix, leaks: Floats, source: Floats) -> Floats:
    """Return positive factors for each state's flows that bring them nearer to balance.

    This is slower than GMRES near the answer, but mends errors of many orders of magnitude.
    """
    outflows = _outflows(inflows, leaks)
    if len(leaks) <= COARSEST:
        whole = graph.with_outside(inflows.T.tocsr(), leaks, source)
        visits = Elimination.plan(graph.divide_rows(whole, graph.row_sums(whole))).visits()
        return visits.over(int(visits.exponent[-1]))[:-1] * float(source.sum()) / outflows
    smoother = Smoother(inflows, outflows)
    factors = smoother.sweep(np.ones(len(leaks)), source, 2)
    flows = _scaled(inflows, factors)
    groups = _aggregate(flows)
    coarse = _merge(flows, groups), _add_up(leaks * factors, groups), _add_up(source, groups)
    return smoother.sweep(factors * _rebalance(*coarse)[groups], source, 2)


def _aggregate(inflows: Matrix) -> Indices:
    """Group each state with the one that feeds it most, in groups of small diameter."""
    size = inflows.shape[0]
    rows, columns, flows = graph.entries(inflows)
    largest = np.zeros(size)
    np.maximum.at(largest, rows, flows)
    strongest = flows == largest[rows]
    states = np.arange(size)
    # States that nothing here feeds are solved by a sweep alone, so any group suits them.
    feeder = np.full(size, np.argmin(largest))
    feeder[rows[strongest]] = columns[strongest]
    # Feeders form trees, each hanging from a cycle; every second generation heads a group.
    links = graph.from_entries(feeder, states, np.ones(size), size)
    _, cycles = csgraph.connected_components(links, connection="strong")
    on_cycle = np.flatnonzero(cycles == cycles[feeder])
    roots = on_cycle[np.unique(cycles[on_cycle], return_index=True)[1]]
    depth = csgraph.dijkstra(links, indices=roots, unweighted=True, min_only=True)
    heads = np.where(depth % 2 == 0, states, feeder)
    alone = np.bincount(heads, minlength=size)[heads] == 1
    heads[alone] = heads[feeder[alone]]
    return np.unique(heads, return_inverse=True)[1]


class Pinned:
    """The visits to a chain's other states between two visits to one of them."""

    def __init__(self, jumps: Matrix, pin: int) -> None:
        self.pin = pin
        self.others = graph.search_order(jumps, pin)[1:]
        self.inflows = graph.transposed(graph.submatrix(jumps, self.others))
        self.leaks = jumps[:, [pin]].toarray()[self.others, 0]
        # A trickle into every state keeps the rarest from underflowing.
        self.source = jumps[[pin]].toarray()[0, self.others] + NEGLIGIBLE
        self.smoother = Smoother(self.inflows, np.ones(len(self.others)))

    def sweep(self, x: Floats, times: int) -> Floats:
        """Smooth an estimate."""
        return self.smoother.sweep(x, self.source, times)

    def rebalance(self, x: Floats) -> Floats:
        """Improve a poor estimate."""
        return self.sweep(x * _rebalance(_scaled(self.inflows, x), self.leaks * x, self.source), 10)

    def residual(self, x: Floats, source: Floats) -> Floats:
        """Return inflow less outflow."""
        return graph.apply(self.inflows, x) + source - x

    def worst_residual(self, x: Floats) -> float:
        """Return the largest residual relative to its state's visits."""
        return float(np.abs(self.residual(x, self.source) / x).max())

    def level(self, x: Floats) -> Level:
        """Return the balance of the flows that an estimate implies."""
        return Level(_scaled(self.inflows, x), self.leaks * x)

    def correction(self, level: Level, x: Floats, residual: Floats, tolerance: float) -> Floats:
        """Return the relative change in x that removes `residual`."""
        operator = LinearOperator(
            self.inflows.shape, lambda v: level.imbalance(level.solve(v * x)) / x, dtype=float
        )
        found, _ = gmres(operator, residual / x, rtol=tolerance, restart=KRYLOV_SIZE, maxiter=1)
        return level.solve(found * x)

    def amplification(self, level: Level, x: Floats) -> float:
        """Bound the relative error in x for each unit of relative residual.

        The inverse of the system is non-negative. So if y has an imbalance of at least x in
        every state, a residual within εx leaves an error within εy.
        """
        y = np.zeros(len(x))
        for _ in range(4):
            y += x * self.correction(level, x, self.residual(y, x), 0.1 / len(x) ** 0.5)
            margin = float(((y - self.inflows @ y - ROUNDING * np.abs(y)) / x).min())
            if margin > 0.2:
                return float((y / x).max()) / margin
        return np.inf

    def whole(self, x: Floats) -> Floats:
        """Put the pinned state back among the others."""
        visits = np.ones(len(x) + 1)
        visits[self.others] = x
        return visits


def _first_estimate(jumps: Matrix) -> Floats:
    """Find roughly where the chain spends its jumps."""
    size = jumps.shape[0]
    smoother = Smoother(graph.transposed(jumps), np.ones(size))
    visits, trickle = np.ones(size), np.full(size, NEGLIGIBLE)
    for _ in range(10):
        visits = visits + 9 * smoother.sweep(visits, trickle, 1)
        visits /= visits.max()
    return visits


def _converge(jumps: Matrix, rounds: int) -> Floats | None:
    """Return the visits, if their error can be bounded within that many rounds."""
    system = Pinned(jumps, int(_first_estimate(jumps).argmax()))
    x = system.sweep(system.source, 10)
    for _ in range(rounds):
        # The bound is tight only if the pinned state is among the most visited.
        if x.max() > 10:
            visits = system.whole(x)
            system = Pinned(jumps, int(visits.argmax()))
            x = system.sweep(visits[system.others] / visits.max(), 2)
        if system.worst_residual(x) > NEAR:
            x = system.rebalance(x)
            continue
        level = system.level(x)
        change = system.correction(level, x, system.residual(x, system.source), 1e-8)
        x = system.sweep(x * np.maximum(1 + change, 1e-3), 3)
        if (residual := system.worst_residual(x)) < 10 * ROUNDING and x.max() <= 10:
            error = (residual + ROUNDING) * system.amplification(level, x)
            return system.whole(x * (x >= SMALLEST_VISITS)) if error <= ERROR_TOLERANCE else None
    return None


def iterate_visits(jumps: Matrix) -> Floats:
    """Return the long-run visits to each state of an irreducible jump chain, up to a factor."""
    round_cost = PRODUCTS_PER_ROUND * sparse_cost(jumps.nnz)
    require_affordable(3 * round_cost, f"Solving a chain of {jumps.shape[0]:,} states")
    with suppress(FloatingPointError), np.errstate(all="raise", under="ignore"):
        visits = _converge(jumps, min(MAX_ROUNDS, int(PATIENCE / round_cost)))
        if visits is not None:
            return visits
    raise AccuracyError(
        f"A chain of {jumps.shape[0]:,} states is too large to eliminate, and mixes too slowly "
        "for iteration to prove six digits. Lump equal states, treat its fastest transitions "
        "as instant, or simulate."
    )
