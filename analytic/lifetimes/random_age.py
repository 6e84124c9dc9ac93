"""What is left of a life whose age is itself random, as in a fleet."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from analytic.lifetimes.base import Lifetime
from analytic.lifetimes.composite import Aged
from analytic.lifetimes.quadrature import Array, PrecisionError, gauss_rule

_MOST_PANELS = 1_000
_NEGLIGIBLE = 1e-18
_MOST_VALUES = 1_000_000  # ages times instants, at once


@dataclass(frozen=True)
class AgedAtRandom(Lifetime):
    """What is left of a smooth `life` with no upper limit, given an age drawn from `ages`.

    With `minimal_repair`, a failure leaves the ages as they were. The cumulative hazard is then
    the expected number of failures.
    """

    life: Lifetime
    ages: Lifetime
    minimal_repair: bool = False

    @cached_property
    def _rule(self) -> tuple[Array, Array]:
        """Give ages and their weights: the atoms, and Gauss's rule for the rest."""
        ages, weights = self.ages.atoms()
        if math.isfinite(self.ages.width()):
            edges = self._edges()
            points, shares = gauss_rule(edges[:-1], edges[1:])
            ages = np.append(ages, points)
            weights = np.append(weights, shares * self.ages.density(points))
        if not math.isclose(weights.sum(), 1, rel_tol=1e-8):
            raise PrecisionError("the distribution of ages cannot be integrated to six digits")
        return ages[weights > 0], weights[weights > 0] / weights.sum()

    def _edges(self) -> Array:
        marks = self.ages.landmarks()
        marks = np.union1d(marks, marks.max() * 4.0 ** np.arange(-13, 20))
        marks = np.append(0.0, marks[: np.argmax(self.ages.survival(marks) < _NEGLIGIBLE) + 1])
        # A panel that holds little needs few digits, and so does one that is far past the life.
        is_fine = self.ages.between(marks[:-1], marks[1:]) > 1e-12
        pieces = np.ceil(np.diff(marks) / np.maximum(self.life.width(), marks[:-1] / 8) * is_fine)
        if pieces.sum() > _MOST_PANELS:
            raise PrecisionError("the life is too narrow beside the spread of the ages")
        spans = zip(marks[:-1], marks[1:], pieces.clip(min=1).astype(int), strict=True)
        return np.unique(np.concatenate([np.linspace(a, b, n + 1) for a, b, n in spans]))

    def _gained(self, times: Array) -> Array:
        """Give the cumulative hazard from each age on, with a row for each of a column of times."""
        ages, life = self._rule[0], self.life
        gained = life.cumulative_hazard(ages + times) - life.cumulative_hazard(ages)
        # Over a short time that difference cancels.
        return np.where(times < 1e-5 * ages, times * life.hazard(ages + times / 2), gained)

    def _in_batches(self, function: Callable[[Array], Array], times: Array) -> Array:
        count = 1 + times.size * len(self._rule[0]) // _MOST_VALUES
        batches = np.array_split(times.reshape(-1, 1), count)
        return np.concatenate([function(batch) for batch in batches]).reshape(times.shape)

    def _cumulative_hazard(self, times: Array) -> Array:
        weights = self._rule[1]

        def of(batch: Array) -> Array:
            gained = self._gained(batch)
            if self.minimal_repair:
                return np.asarray(gained @ weights)
            failed = -np.expm1(-gained) @ weights
            late = -special.logsumexp(np.log(weights) - gained, axis=1)
            return np.asarray(np.where(failed < 0.5, -np.log1p(-failed), late))

        return self._in_batches(of, times)

    def _hazard(self, times: Array) -> Array:
        ages, weights = self._rule

        def of(batch: Array) -> Array:
            shares = weights
            if not self.minimal_repair:
                shares = special.softmax(np.log(weights) - self._gained(batch), axis=1)
            return np.asarray((shares * self.life.hazard(ages + batch)).sum(axis=1))

        return self._in_batches(of, times)

    @cached_property
    def _typical(self) -> list[Aged]:
        """The lives of a young, a middling and an old unit."""
        ages, weights = self._rule
        order = np.argsort(ages)
        places = np.searchsorted(np.cumsum(weights[order]), [1e-9, 0.5, 0.999])
        return [Aged(self.life, float(age)) for age in ages[order][places]]

    def landmarks(self) -> Array:
        return np.unique(np.concatenate([life.landmarks() for life in self._typical]))

    def width(self) -> float:
        return min(life.width() for life in self._typical)
