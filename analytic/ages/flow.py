"""How probability flows over a grid: through time, and in the limit."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cache, cached_property, partial

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import splu

from analytic.ages.basis import basis
from analytic.ages.grid import Grid, assembled
from analytic.ages.krylov import Map, Projection, Work, project
from analytic.ages.stages import Move
from analytic.ages.transport import Transport
from analytic.lifetimes.quadrature import Array
from analytic.markov import AccuracyError

_DIRECT = 6e8  # the most that the cubes of the stages' sizes may come to, for elimination
_DIRECT_POINTS = 5_000
_SOLVED = 5e-8
_FOLLOWED = 5e-6
_SETTLED = 2e-6
_REPEATED = 1e-8
_COARSE_NODES, _COARSE_POINTS, _COARSE_SLACK = 8, 20_000, 30.0
_ROUNDING = 1e-13
_MOST_VECTORS = 72
_MOST_ROUNDS = 500
_SHORTEST_STEP = 1e-4


class Flow:
    def __init__(self, grid: Grid, moves: Sequence[Move], work: Work) -> None:
        self.grid, self.work = grid, work
        self.matrix, self.earnings = grid.table(moves)
        self._arrivals = sparse.csr_array(self.matrix.T)
        rates = np.zeros(len(grid.stages))
        for move in moves:
            rates[move.source] += move.weight if move.cause is None else 0.0
        self._rates = grid.spread(rates)
        running = {(a, v) for s in grid.stages for a, v in zip(*s, strict=True) if v}
        # Waves are no longer than this, and a step that is much longer would not see them.
        self._wave = max((axis.mean_age / speed for axis, speed in running), default=math.inf)
        cubes = sum(float(grid.nodes) ** (3 * len(stage.axes)) for stage in grid.stages)
        self._is_small = cubes <= _DIRECT and grid.size <= _DIRECT_POINTS
        # A large grid of few nodes is far less accurate than its solution, even with this slack.
        is_coarse = grid.nodes <= _COARSE_NODES and grid.size > _COARSE_POINTS
        self._slack = _COARSE_SLACK if is_coarse else 1.0
        self._strides: dict[float, float] = {}  # the first step that has served for a duration
        self._resolvent = cache(self._eliminated if self._is_small else self._iterated)

    def run(self, start: Array, duration: float, discount: float = 0.0) -> tuple[Array, Array]:
        """Give the distribution after a time, and the discounted time spent at each point."""
        time = np.zeros_like(start)
        for began, _, found in self._steps(start, duration, discount, watch=False):
            start = found.results[0]
            time += math.exp(-discount * began) * found.results[1]
        return start, time

    def trace(self, start: Array, duration: float, values: Array) -> tuple[Array, Array, Array]:
        """Give the distribution after a time, some times until then, and `values` at those."""
        times, means = [np.zeros(1)], [start[None] @ values]
        for began, length, found in self._steps(start, duration, 0.0, watch=True):
            offsets, rows = _sampled(found.matrix, length, 4 * self.grid.nodes + 16)
            self.work.spend(3e-6 * len(rows))
            times.append(began + offsets)
            means.append(rows @ (found.vectors @ values))
            start = found.results[0]
        return start, np.concatenate(times), np.concatenate(means)

    def is_same(self, one: Array, other: Array) -> bool:
        """Say whether two distributions differ too little to matter, even over many periods."""
        self.work.spend(3e-5 + 1e-8 * len(one))
        return _agree(self.grid, _REPEATED, one[None], other[None])

    def occupancy(self, start: Array, counted: np.ndarray, *, has_one_end: bool) -> Array:
        """Give the shares of all future time at the `counted` points, with the others left out.

        `has_one_end` says that those are one closed class, or are all left for good.
        """
        leaves = self._transport.diagonal != 0
        if has_one_end and leaves[counted].all():
            stay = self._transport.solver(1.0 * ~leaves)
            with suppress(AccuracyError):  # from how often each point is entered, which is quicker
                time = stay(limit(partial(self._jump, stay), start, counted, self.grid, self.work))
                return np.asarray(time / time.sum())
        shift = 1e-3 * float(np.abs(self._transport.diagonal[leaves]).min(initial=1.0))
        solve, stays = self._resolvent(shift), leaves | counted

        def step(current: Array) -> Array:
            return np.asarray(shift * solve(current) * stays)

        return limit(step, step(start), counted, self.grid, self.work)

    def _steps(
        self, start: Array, duration: float, discount: float, *, watch: bool
    ) -> Iterator[tuple[float, float, Projection]]:
        """Cover a time in steps as long as few vectors allow. Give each one's start and length."""
        began, stride = 0.0, self._strides.get(duration, duration)
        while began < duration:
            length = stride if began + 1.01 * stride < duration else duration - began
            try:
                found = self._follow(start, length, discount, watch=watch)
            except AccuracyError:
                if (stride := length / 4) < _SHORTEST_STEP * duration:
                    raise
                self._strides[duration] = stride
                continue
            yield began, length, found
            start, began = found.results[0], began + length if length == stride else duration
            stride *= 2 if len(found.matrix) < _MOST_VECTORS / 2 else 1

    def _follow(self, start: Array, duration: float, discount: float, *, watch: bool) -> Projection:
        """Project on the resolvent, in which fast and slow changes are alike to follow."""
        shift = 4.0 ** round(math.log(max(10 / duration, 1 / self._wave), 4))
        solve = self._resolvent(shift)

        def functions(matrix: Array) -> Array:
            size = len(matrix)
            bordered = np.zeros((size + 1, size + 1))
            bordered[:size, :size] = (
                _generator(matrix, shift) - discount * np.eye(size)
            ) * duration
            bordered[0, size] = 1.0
            power = linalg.expm(bordered)
            rows = [power[:size, 0] * math.exp(discount * duration), power[:size, size]]
            for share in (1 / 8, 1 / 64) if watch else ():
                rows.append(linalg.expm(share * bordered)[:size, 0])
            return np.array(rows)

        scale, agree = self.grid.scale, partial(_agree, self.grid, _FOLLOWED * self._slack)
        found = project(
            lambda x: shift * solve(x), start, functions, scale, agree, _MOST_VECTORS, self.work
        )
        results = found.results[:2] * [[1.0], [duration]]
        return Projection(results, found.vectors, _generator(found.matrix, shift))

    @cached_property
    def _transport(self) -> Transport:
        return Transport(self.grid, self._rates, self.work)

    def _eliminated(self, shift: float) -> Map:
        grid, everywhere = self.grid, np.ones((self.grid.nodes,) * 2, dtype=bool)
        parts = []
        for points, stages in grid.groups():
            for axis in range(len(stages[0].axes)):
                own = [s.speeds[axis] * basis(s.axes[axis], grid.nodes).transport.T for s in stages]
                parts.append(grid.along(points, axis, np.array(own), everywhere))
        inflows = assembled(parts, self._arrivals.shape) + self._arrivals
        inflows.eliminate_zeros()
        factors = splu(sparse.csc_array(sparse.diags_array(shift + self._rates) - inflows))
        filled = factors.nnz
        self.work.spend(1e-3 + 1e-7 * filled)

        def solve(source: Array) -> Array:
            self.work.spend(1.5e-9 * filled + 5e-8 * grid.size)
            return np.asarray(factors.solve(source))

        return solve

    def _iterated(self, shift: float) -> Map:
        """Solve for what enters each point, since what happens within a stage is then known."""
        stay, scale = self._transport.solver(shift), self.grid.scale

        jump, agree = partial(self._jump, stay), partial(_agree, self.grid, _SOLVED * self._slack)

        def solve(source: Array) -> Array:
            found = project(jump, source, _all_powers, scale, agree, _MOST_ROUNDS, self.work)
            return stay(found.results[0])

        return solve

    def _jump(self, stay: Map, entering: Array) -> Array:
        self.work.spend(1.5e-9 * self._arrivals.nnz)
        return np.asarray(self._arrivals @ stay(entering))


def _sampled(generator: Array, duration: float, steps: int) -> tuple[Array, Array]:
    """Follow a small system from its first vector, in so many steps for each doubling of time."""
    doublings = max(math.ceil(math.log2(1 + np.abs(generator).sum(0).max() * duration)), 1)
    step = duration / 2**doublings / steps
    stride, rows, times = linalg.expm(step * generator), [np.eye(len(generator))[0]], [0.0]
    for doubling in range(doublings + 1):
        for _ in range(steps):
            rows.append(stride @ rows[-1])
            times.append(times[-1] + step)
        if doubling:
            stride, step = stride @ stride, 2 * step
    return np.array(times[1:]), np.array(rows[1:])


def _all_powers(matrix: Array) -> Array:
    identity = np.eye(len(matrix))
    return np.asarray(np.linalg.solve((1 + 1e-15) * identity - matrix, identity[0])[None])


def _generator(resolvent: Array, shift: float) -> Array:
    return np.asarray(shift * (np.eye(len(resolvent)) - np.linalg.inv(resolvent)))


def _agree(grid: Grid, tolerance: float, before: Array, after: Array) -> bool:
    """Compare stage by stage, so that the rare ones keep their digits.

    Their totals alone would not do, since balance makes those agree long before the ages do.
    """
    sizes = grid.gather(np.abs(after)).max(axis=0)
    allowed = tolerance * sizes + _ROUNDING * sizes.sum()
    return bool((grid.gather(np.abs(after - before)) <= allowed).all())


def limit(apply: Map, start: Array, counted: np.ndarray, grid: Grid, work: Work) -> Array:
    """Give the sum of all the powers of a map at the `counted` points, as shares of its total."""

    def shares(results: Array) -> Array:
        return np.asarray(results * counted / (results * counted).sum())

    def agree(before: Array, after: Array) -> bool:
        return _agree(grid, _SETTLED, shares(before), shares(after))

    found = project(apply, start, _all_powers, grid.scale, agree, _MOST_ROUNDS, work)
    if not (found.results * counted).sum():
        raise AccuracyError("The grid does not reach the states of the long run.")
    return np.asarray(shares(found.results)[0])


def powers(
    apply: Map, start: Array, count: int, discount: float, grid: Grid, work: Work
) -> tuple[Array, Array]:
    """Apply a map `count` times. Give the result, and the discounted mean of those before it."""

    def functions(matrix: Array) -> Array:
        size = len(matrix)
        bordered = np.eye(size + 1)
        bordered[:size, :size], bordered[0, size] = math.exp(-discount) * matrix, 1 / count
        total = np.linalg.matrix_power(bordered, count)[:size, size]
        return np.array([np.linalg.matrix_power(matrix, count)[:, 0], total])

    agree = partial(_agree, grid, _SETTLED)
    end, mean = project(apply, start, functions, grid.scale, agree, _MOST_ROUNDS, work).results
    return end, mean
