"""One age, by Galerkin's method with polynomials that are orthogonal under its survival function.

With that weight every degree keeps the mean of each duration, and a fixed time becomes a Padé
approximant of its delay. A polynomial is held as its values at the Gauss-Radau nodes, of which
the first is age 0.
"""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from scipy import linalg

from analytic.lifetimes import Lifetime, PrecisionError
from analytic.lifetimes.quadrature import Array, gauss_rule

_NEGLIGIBLE = 1e-13  # the weight at which an axis is cut off
_LONG_TAIL = 12.0  # in mean ages; a longer axis is bent, so that the nodes do not run off along it
_HALVINGS = 0.5 ** np.arange(1, 100)


@dataclass(frozen=True)
class Axis:
    """A time that runs from 0, and the durations that it measures."""

    lives: tuple[tuple[Lifetime, float], ...] = ()  # each with its age where the axis is 0
    end: float = math.inf  # where a fixed time runs out
    renewal: float = 1.0  # below 1, the ages reach that much further than one life
    reach: float = math.inf  # the weight fades over this, since greater ages are seldom met

    def weight(self, ages: Array) -> Array:
        hazard = ages / self.reach
        for life, age in self.lives:
            spent = life.cumulative_hazard(self.renewal * age)
            hazard = hazard + life.cumulative_hazard(self.renewal * (age + ages)) - spent
        return np.asarray(np.exp(-hazard))

    @cached_property
    def top(self) -> float:
        """The greatest age that counts."""
        last = np.nextafter(self.end, 0)
        if math.isfinite(self.end) and self.weight(np.array(last)) > _NEGLIGIBLE:
            return self.end
        ages = np.minimum(2.0 ** np.arange(-60, 200), last)
        if (faded := self.weight(ages) <= _NEGLIGIBLE)[0] or not faded.any():
            raise PrecisionError("an age has no range that a grid can cover")
        low, high = ages[faded.argmax() - 1], ages[faded.argmax()]
        for _ in range(6):
            ages = np.linspace(low, high, 257)
            first = (self.weight(ages) <= _NEGLIGIBLE).argmax()
            low, high = ages[first - 1], ages[first]
        return float(low)

    @cached_property
    def quadrature(self) -> tuple[Array, Array]:
        """Points and weighted weights, graded towards the ends, where a hazard may be infinite."""
        top = self.top
        marks = np.concatenate([[0.0], *(life.landmarks() - age for life, age in self.lives)])
        even = top * (1 - np.cos(np.linspace(0, np.pi, 120))) / 2
        graded = top * np.concatenate(
            [_HALVINGS, 0.5 ** np.arange(0, 24, 0.25), 1 - _HALVINGS[:30]]
        )
        edges = np.unique(np.concatenate([marks, even, graded]).clip(0, top))
        points, weights = (rule.ravel() for rule in gauss_rule(edges[:-1], edges[1:]))
        return points, weights * self.weight(points)

    @cached_property
    def mean_age(self) -> float:
        points, weights = self.quadrature
        return float(points @ weights / weights.sum())


class Basis:
    """How the values at the nodes of an axis change as its age runs at speed 1."""

    def __init__(self, axis: Axis, size: int) -> None:
        points, weights = axis.quadrature
        total, self._top = weights.sum(), axis.top
        weights = weights / total
        self._bend = 1 / (4 * axis.mean_age) if axis.top > _LONG_TAIL * axis.mean_age else 0.0
        self._recurrence = _recurrence(self._bent(points), weights, size)
        places, self._vectors = _radau(*self._recurrence)
        self.nodes = places * self._top / (1 + self._bend * self._top * (1 - places))
        self.shares = self._vectors[0] ** 2
        values, slopes = self._lagrange(points)
        tested = values.T * weights / self.shares[:, None]
        self.hazards = [(tested * life.hazard(age + points)) @ values for life, age in axis.lives]
        """For each life, the rate of its end from each node, by the age at which it ends."""
        last = self.at(np.array([axis.top]))[0]
        reached = float(axis.weight(np.array(np.nextafter(axis.top, 0)))) * (axis.top == axis.end)
        self.outflow = last * reached / (total * self.shares)
        """The rate from each node at which the fixed time runs out."""
        self.transport = tested @ slopes - np.outer(self.outflow, last) - sum(self.hazards)

    def at(self, ages: Array) -> Array:
        """Give for each age the weights that interpolate between the nodes."""
        return self._lagrange(np.minimum(ages, self._top))[0]

    @cached_property
    def schur(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Factors, with an upper triangle in the middle, of the transposed transport."""
        scale = np.sqrt(self.shares)
        triangle, unitary = linalg.schur(self.transport.T * scale / scale[:, None], "complex")
        return scale[:, None] * unitary, triangle, unitary.conj().T / scale

    def _bent(self, ages: Array) -> Array:
        return ages / self._top * (1 + self._bend * self._top) / (1 + self._bend * ages)

    def _lagrange(self, ages: Array) -> tuple[Array, Array]:
        """Give the values and the slopes of each node's polynomial."""
        centres, norms = self._recurrence
        places = self._bent(ages)
        values, slopes = np.zeros((2, len(centres) + 1, len(ages)))  # the last rows stand for 0
        values[0] = 1.0
        for k in range(len(centres) - 1):
            shifted, before = places - centres[k], norms[k - 1] if k else 0.0
            values[k + 1] = (shifted * values[k] - before * values[k - 1]) / norms[k]
            slopes[k + 1] = (shifted * slopes[k] + values[k] - before * slopes[k - 1]) / norms[k]
        slopes *= (1 + self._bend * self._top) / self._top / (1 + self._bend * ages) ** 2
        to_nodes = self._vectors * self._vectors[0]
        return values[:-1].T @ to_nodes, slopes[:-1].T @ to_nodes


basis = lru_cache(maxsize=2048)(Basis)


def _recurrence(places: Array, weights: Array, size: int) -> tuple[Array, Array]:
    """Give the three-term recurrence of the orthonormal polynomials, by Stieltjes's procedure."""
    centres, norms = np.zeros((2, size))
    before, current = np.zeros_like(places), np.sqrt(weights)
    for k in range(size):
        centres[k] = places @ current**2
        following = (places - centres[k]) * current - norms[k - 1] * before
        norms[k] = np.linalg.norm(following)
        before, current = current, following / norms[k]
    return centres, norms[:-1]


def _radau(centres: Array, norms: Array) -> tuple[Array, Array]:
    """Give the nodes of the rule that has one at 0, and the eigenvectors that go with them."""
    pivot = centres[0]
    for centre, norm in zip(centres[1:-1], norms[:-1], strict=True):
        pivot = centre - norm**2 / pivot
    places, vectors = linalg.eigh_tridiagonal(
        np.append(centres[:-1], norms[-1] ** 2 / pivot), norms
    )
    places[0] = 0.0
    return np.asarray(places, dtype=float), np.asarray(vectors, dtype=float)
