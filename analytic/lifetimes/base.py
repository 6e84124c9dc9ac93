"""What every distribution of a duration offers."""

import math
from abc import ABC, abstractmethod

import numpy as np
from numpy.typing import ArrayLike

from analytic.lifetimes.quadrature import Array, Function, area_under, graded, integrate

NO_TIMES: Array = np.empty(0)


class Lifetime(ABC):
    """A distribution on [0, ∞), stated by its hazard so that neither tail is taken as 1 − p."""

    @abstractmethod
    def _cumulative_hazard(self, times: Array) -> Array: ...

    @abstractmethod
    def _hazard(self, times: Array) -> Array: ...

    @abstractmethod
    def landmarks(self) -> Array:
        """Give times between which the distribution is smooth and has no narrow feature."""

    @abstractmethod
    def width(self) -> float:
        """Give the spread of the narrowest continuous part; infinite if there is none."""

    def jumps(self) -> Array:
        """Give the times that may have a probability of their own."""
        return NO_TIMES

    def cumulative_hazard(self, times: ArrayLike) -> Array:
        """Give −ln R(t)."""
        with np.errstate(all="ignore"):
            return self._cumulative_hazard(np.asarray(times, dtype=float))

    def hazard(self, times: ArrayLike) -> Array:
        """Give f(t) / R(t) for the continuous part, and 0 beyond the longest possible life."""
        with np.errstate(all="ignore"):
            rates = self._hazard(np.asarray(times, dtype=float))
        return np.where(np.isfinite(rates), rates, 0.0)

    def survival(self, times: ArrayLike) -> Array:
        """Give R(t), the probability of lasting beyond t."""
        return np.exp(-self.cumulative_hazard(times))

    def failed(self, times: ArrayLike) -> Array:
        """Give F(t), the probability of ending at or before t."""
        return -np.expm1(-self.cumulative_hazard(times))

    def density(self, times: ArrayLike) -> Array:
        """Give f(t) for the continuous part."""
        return self.hazard(times) * self.survival(times)

    def between(self, starts: ArrayLike, ends: ArrayLike) -> Array:
        """Give the probability of ending after each start, and at or before its end."""
        before, after = self.cumulative_hazard(starts), self.cumulative_hazard(ends)
        gained = after - np.where(np.isfinite(before), before, 0.0)
        return np.asarray(np.exp(-before) * -np.expm1(-np.maximum(gained, 0.0)))

    def atoms(self) -> tuple[Array, Array]:
        """Give the times that have a probability of their own, and those probabilities."""
        times = self.jumps()
        masses = np.where(times > 0, self.between(np.nextafter(times, 0), times), self.failed(0.0))
        return times, masses

    def mean(self) -> float:
        """Give the area under R."""
        return area_under(self.survival, self.landmarks())

    def mean_up_to(self, limit: float) -> float:
        """Give the mean of the lesser of the duration and `limit`."""
        return float(integrate(self.survival, graded(self.landmarks(), limit)))

    def expect(self, function: Function) -> Array:
        """Give the mean of a bounded function of the duration, which may return several rows."""
        times, masses = self.atoms()
        total = function(times) @ masses
        if math.isfinite(self.width()):
            edges = graded(self.landmarks(), self.longest())
            total = total + integrate(lambda t: function(t) * self.density(t), edges)
        return np.asarray(total)

    def longest(self) -> float:
        """Give a time beyond which the probability left is too small for floating point."""
        times = self.landmarks().max() * 2.0 ** np.arange(400)
        over = self.survival(times) < 1e-300
        return float(times[over.argmax() if over.any() else -1])
