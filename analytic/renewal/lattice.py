"""Convolutions of distributions on an even lattice of times, to the sixth order.

Each distribution becomes weights on the lattice that integrate local polynomials exactly, so
atoms, infinite densities and features narrower than a step are all allowed. Results are good
only many steps from 0, so each range of times has a lattice of its own.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from analytic.lifetimes import Lifetime, PrecisionError
from analytic.lifetimes.quadrature import Array, gauss_rule, graded

RANGE = 4.0
"""A lattice that ends at T serves the times from T / RANGE."""

_STENCIL = 6
_FEWEST_CELLS = 256
_CELLS_PER_WIDTH = 8
_MOST_CELLS = 2**17
_FINEST = 6
_PADDING = 8
_ALIASING = 1e-16
_HALVINGS = 0.5 ** np.arange(1, 30)


@dataclass(frozen=True, slots=True)
class Lattice:
    end: float
    cells: int

    @property
    def step(self) -> float:
        return self.end / self.cells

    @property
    def size(self) -> int:
        return self.cells + 2 * _STENCIL

    @property
    def times(self) -> Array:
        return self.step * np.arange(self.size, dtype=float)

    def masses(self, law: Lifetime) -> Array:
        """Give the weights of a law's probability."""
        starts, ends = self._panels(law)
        points, weights = gauss_rule(starts, ends)
        weights = weights * law.density(points)
        # Each panel gets its exact probability, whatever the density does inside it.
        exact = law.between(starts, np.nextafter(ends, 0))
        rough = weights.sum(axis=1)
        weights *= np.divide(exact, rough, out=np.zeros_like(rough), where=rough > 1e-290)[:, None]
        times, masses = law.atoms()
        near = times <= ends[-1]
        return self._spread(np.append(points, times[near]), np.append(weights, masses[near]))

    def lasting(self, law: Lifetime | None) -> Array:
        """Give the weights of R(t) dt; with no law, those of dt."""
        points, weights = gauss_rule(*self._panels(law))
        if law is not None:
            weights = weights * law.survival(points)
        return self._spread(points.ravel(), weights.ravel())

    def interpolate(self, values: Array, times: Array) -> Array:
        """Read rows of values on the lattice at other times."""
        nodes, shares = self._stencils(times)
        return np.asarray((values[:, nodes] * shares).sum(axis=1))

    def _panels(self, law: Lifetime | None) -> tuple[Array, Array]:
        edges = self.times
        if law is not None:
            marks = law.landmarks()
            towards_zero = min(self.step, marks[marks > 0].min(initial=self.step)) * _HALVINGS
            edges = np.union1d(edges, graded(np.append(marks, towards_zero), edges[-1]))
        return edges[:-1], edges[1:]

    def _spread(self, points: Array, weights: Array) -> Array:
        nodes, shares = self._stencils(points)
        sums = np.bincount(nodes.ravel(), (shares * weights).ravel(), self.size)
        return np.asarray(sums[: self.size], dtype=float)

    def _stencils(self, times: Array) -> tuple[np.ndarray, Array]:
        """Give the lattice points around each time, and their Lagrange weights."""
        places = times / self.step
        first = np.maximum(places.astype(int) - (_STENCIL // 2 - 1), 0)
        offsets = np.arange(_STENCIL)[:, None]
        gaps = places - first - offsets
        shares = np.empty_like(gaps)
        for node in range(_STENCIL):
            others = np.delete(np.arange(_STENCIL), node)
            shares[node] = gaps[others].prod(axis=0) / (node - others).prod()
        return first + offsets, shares


class Transform:
    """The damped Fourier transform on a lattice, in which a convolution is a product."""

    def __init__(self, lattice: Lattice) -> None:
        self._lattice, self._length = lattice, _PADDING * lattice.cells
        self._damping = _ALIASING ** (np.arange(lattice.size) / self._length)

    def of(self, weights: Array) -> np.ndarray:
        return np.fft.rfft(weights * self._damping, self._length)

    def in_turn(self, stages: Sequence[Lifetime]) -> tuple[np.ndarray, np.ndarray]:
        """Transform the end of some times that follow each other, and their lasting."""
        ended, lasting = np.ones(1), np.zeros(1)
        for stage in stages:
            lasting = lasting + ended * self.of(self._lattice.lasting(stage))
            ended = ended * self.of(self._lattice.masses(stage))
        return ended, lasting

    def back(self, rows: Sequence[np.ndarray]) -> Array:
        """Give the values on the lattice, as densities."""
        values = np.fft.irfft(rows, self._length)[:, : self._lattice.size]
        return np.asarray(values / (self._damping * self._lattice.step))


class Lattices:
    """Rows of values that are worked out on lattices as they are needed, and read at any time."""

    def __init__(self, solve: Callable[[Lattice], Array], width: float, memory: float) -> None:
        """The values have features as narrow as `width` up to about the time `memory`."""
        self._solve, self._width, self._memory = solve, width, memory
        self._solved: dict[Lattice, Array] = {}

    def fill(self, values: Array, times: Array, fineness: int) -> None:
        """Write the values at those of the times that are above 0 and finite."""
        wanted = np.flatnonzero((times > 0) & np.isfinite(times))
        ends = RANGE ** np.ceil(np.log(times[wanted]) / math.log(RANGE))
        for end in np.unique(ends):
            lattice = self._lattice(float(end), fineness)
            if lattice not in self._solved:
                self._solved[lattice] = self._solve(lattice)
            here = wanted[ends == end]
            values[:, here] = np.maximum(lattice.interpolate(self._solved[lattice], times[here]), 0)

    def landmarks(self, end: float) -> Array:
        """Give times up to `end` that are close enough for no feature to hide between them."""
        lattice = self._lattice(min(end, self._memory), 0)
        return np.arange(0, lattice.end, max(8 * self._width, lattice.step))

    def _lattice(self, end: float, fineness: int) -> Lattice:
        needed = _CELLS_PER_WIDTH * min(end, self._memory) / self._width
        cells = 2 ** math.ceil(math.log2(max(_FEWEST_CELLS, needed))) << fineness
        if cells > _MOST_CELLS:
            raise PrecisionError(f"a convolution needs more than {_MOST_CELLS:,} steps")
        return Lattice(end, cells)


def refined(
    compute: Callable[[int], Array | float], *, tolerance: float = 1e-7, floor: float = 0.0
) -> Array:
    """Call `compute` with a rising fineness until two results agree to a relative `tolerance`.

    A difference below `floor` counts as agreement.
    """
    rough = np.asarray(compute(0))
    for fineness in range(1, _FINEST + 1):
        fine = np.asarray(compute(fineness))
        if np.allclose(fine, rough, rtol=tolerance, atol=floor, equal_nan=True):
            return fine
        rough = fine
    raise PrecisionError("a convolution does not settle to six digits")
