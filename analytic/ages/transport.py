"""Ageing within the stages, solved by substitution in the Schur form of each axis."""

from functools import cached_property

import numpy as np

from analytic.ages.basis import basis
from analytic.ages.grid import Grid, Matrix, assembled
from analytic.ages.krylov import Map, Work
from analytic.lifetimes.quadrature import Array


class Transport:
    def __init__(self, grid: Grid, rates: Array, work: Work) -> None:
        """`rates` are those at which each point is left, whatever its ages."""
        n, self._grid, self._work = grid.nodes, grid, work
        self.diagonal = -rates.astype(complex)
        self._depths = np.zeros(grid.size, dtype=int)
        self._triangles: list[tuple[slice, int, np.ndarray]] = []
        self._into: list[tuple[slice, np.ndarray]] = []
        self._back: list[tuple[slice, np.ndarray]] = []
        for points, stages in grid.groups():
            for axis in range(len(stages[0].axes)):
                forms = zip(*(basis(stage.axes[axis], n).schur for stage in stages), strict=True)
                back, triangle, into = map(np.array, forms)
                triangle *= np.array([stage.speeds[axis] for stage in stages])[:, None, None]
                self._triangles.append((points, axis, triangle))
                self._into.append((points, into.mT.copy()))
                self._back.append((points, back.mT.copy()))
                self.diagonal[points] += grid.along(points, axis, triangle, np.eye(n))[2]
                depths = self._depths[points].reshape(len(stages) * n**axis, n, -1)
                depths += np.arange(n)[:, None]

    @cached_property
    def _fronts(self) -> list[tuple[np.ndarray, Matrix]]:
        """The sets of points that depend only on earlier sets, with their rows of the triangle."""
        grid, above = self._grid, np.triu(np.ones((self._grid.nodes,) * 2), 1)
        upper = assembled((grid.along(*each, above) for each in self._triangles), (grid.size,) * 2)
        upper.eliminate_zeros()
        fronts = (np.flatnonzero(self._depths == d) for d in range(self._depths.max(), -1, -1))
        return [(points, upper[points]) for points in fronts]

    def solver(self, shift: float | Array) -> Map:
        """Give the map from what enters each point to the discounted time then spent there."""
        diagonal = shift - self.diagonal
        steps = [(at, rows, 1 / diagonal[at]) for at, rows in self._fronts]
        cost = sum(1.5e-5 + 2e-9 * rows.nnz for _, rows, _ in steps) + 6e-8 * self._grid.size

        def solve(source: Array) -> Array:
            self._work.spend(cost)
            values = self._changed(source.astype(complex), self._into)
            for at, rows, inverse in steps:
                values[at] = (values[at] + rows @ values) * inverse
            return self._changed(values, self._back).real.copy()

        return solve

    def _changed(self, values: np.ndarray, changes: list[tuple[slice, np.ndarray]]) -> np.ndarray:
        """Change the basis of each axis. Each goes from first to last, so their order is kept."""
        for points, matrices in changes:
            stages = values[points].reshape(len(matrices), self._grid.nodes, -1)
            values[points] = (stages.mT @ matrices).ravel()
        return values
