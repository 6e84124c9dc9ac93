"""Distributions that are made from others."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from analytic.lifetimes.base import Lifetime
from analytic.lifetimes.quadrature import (
    MOST_PANELS,
    Array,
    PrecisionError,
    gauss_rule,
    graded,
    running_integral,
)


@dataclass(frozen=True)
class _Several(Lifetime):
    parts: tuple[Lifetime, ...]

    def jumps(self) -> Array:
        return np.unique(np.concatenate([part.jumps() for part in self.parts]))

    def landmarks(self) -> Array:
        return np.unique(np.concatenate([part.landmarks() for part in self.parts]))

    def width(self) -> float:
        return min(part.width() for part in self.parts)


@dataclass(frozen=True)
class Mixture(_Several):
    """One of `parts`, chosen by `weights` that sum to 1."""

    weights: tuple[float, ...]

    def __post_init__(self) -> None:
        if len(self.weights) != len(self.parts) or not math.isclose(sum(self.weights), 1):
            raise ValueError("give one weight for each part, with a sum of 1")

    def _log_shares(self, times: Array) -> Array:
        pairs = zip(self.weights, self.parts, strict=True)
        return np.array([np.log(w) - part.cumulative_hazard(times) for w, part in pairs])

    def _cumulative_hazard(self, times: Array) -> Array:
        failed = np.tensordot(self.weights, [part.failed(times) for part in self.parts], 1)
        late = -np.logaddexp.reduce(self._log_shares(times), axis=0)
        return np.asarray(np.where(failed < 0.5, -np.log1p(-failed), late))

    def _hazard(self, times: Array) -> Array:
        shares = special.softmax(self._log_shares(times), axis=0)
        return np.asarray((shares * [part.hazard(times) for part in self.parts]).sum(axis=0))

    def mean(self) -> float:
        return float(np.dot(self.weights, [part.mean() for part in self.parts]))


@dataclass(frozen=True)
class FirstOf(_Several):
    """Competing risks: the least of independent `parts`."""

    def _cumulative_hazard(self, times: Array) -> Array:
        return np.asarray(np.sum([part.cumulative_hazard(times) for part in self.parts], axis=0))

    def _hazard(self, times: Array) -> Array:
        return np.asarray(np.sum([part.hazard(times) for part in self.parts], axis=0))

    def failed_by(self, part: int, times: Array) -> Array:
        """Give the probability that a part has ended the life by each time. None may have atoms."""
        if len(self.jumps()):
            raise ValueError("competing risks are told apart only where they cannot tie")
        times = np.minimum(times, self.longest())
        edges = np.union1d(graded(self.landmarks(), times.max(initial=0.0)), times)
        sums = running_integral(lambda t: self.parts[part].hazard(t) * self.survival(t), edges)
        return np.append(0.0, sums)[np.searchsorted(edges, times)]


@dataclass(frozen=True)
class Aged(Lifetime):
    """What is left of `life`, given that it has exceeded `age`."""

    life: Lifetime
    age: float

    def __post_init__(self) -> None:
        if not np.isfinite(self.life.cumulative_hazard(self.age)):
            raise ValueError("the age must be below the longest possible life")

    def _cumulative_hazard(self, times: Array) -> Array:
        spent = self.life.cumulative_hazard(self.age)
        gained = np.array(self.life.cumulative_hazard(self.age + times) - spent)
        # Over a short time that difference cancels, so the hazard is integrated instead.
        short = (times < 1e-4 * self.age) & (times < self._ahead().min(initial=math.inf))
        points, weights = gauss_rule(np.zeros(short.sum()), times[short])
        gained[short] = (self._hazard(points) * weights).sum(axis=-1)
        return gained

    def _hazard(self, times: Array) -> Array:
        return self.life.hazard(self.age + times)

    def _ahead(self) -> Array:
        marks = self.life.landmarks()
        return marks[marks > self.age] - self.age

    def jumps(self) -> Array:
        return self.atoms()[0]

    def atoms(self) -> tuple[Array, Array]:
        times, masses = self.life.atoms()
        ahead = times > self.age
        return times[ahead] - self.age, masses[ahead] / self.life.survival(self.age)

    def landmarks(self) -> Array:
        return np.union1d(self._ahead(), self._worn_life() * 4.0 ** np.arange(-1, 4))

    def width(self) -> float:
        whole = self.life.width()
        return min(whole, self._worn_life()) if math.isfinite(whole) else whole

    def _worn_life(self) -> float:
        """Give the time scale of what is left, which far into the tail is short."""
        rate, ahead = float(self.life.hazard(self.age)), self._ahead()
        return min(1 / rate if rate else math.inf, float(ahead.max()) if len(ahead) else math.inf)


@dataclass(frozen=True)
class Overhauled(Lifetime):
    """The time to the first failure of a unit that is made new at `first`, then `every` so often.

    It starts with `first_life`, and each overhaul takes no time. With minimal repair in between,
    the cumulative hazard is the expected number of failures.
    """

    first_life: Lifetime
    first: float
    life: Lifetime
    every: float

    def __post_init__(self) -> None:
        if self.first < 0 or self.every <= 0:
            raise ValueError("overhauls start at or after 0, and recur after a time above 0")

    def _cumulative_hazard(self, times: Array) -> Array:
        cycles, age = np.divmod(times - self.first, self.every)
        whole = np.where(cycles > 0, cycles * self.life.cumulative_hazard(self.every), 0.0)
        later = np.where(times > self.first, whole + self.life.cumulative_hazard(age), 0.0)
        return self.first_life.cumulative_hazard(np.minimum(times, self.first)) + later

    def _hazard(self, times: Array) -> Array:
        later = self.life.hazard((times - self.first) % self.every)
        return np.where(times < self.first, self.first_life.hazard(times), later)

    def dates(self, end: float) -> Array:
        """Give the times of the overhauls up to and including `end`."""
        count = (end - self.first) // self.every + 1
        if count > MOST_PANELS:
            raise PrecisionError(f"there are more than {MOST_PANELS:,} overhauls to follow")
        return self.first + self.every * np.arange(max(count, 0), dtype=float)

    def landmarks_to(self, end: float) -> Array:
        """Give the landmarks of the cycles that start by `end`."""
        later = self.dates(end)[:, None] + graded(self.life.landmarks(), self.every)
        return np.union1d(graded(self.first_life.landmarks(), self.first), later)

    def landmarks(self) -> Array:
        return self.landmarks_to(self._cycles_to_fail() * self.every + self.first)

    def jumps(self) -> Array:
        if len(self.first_life.jumps()) or len(self.life.jumps()):
            raise ValueError("the atoms of an overhauled life are not listed")
        return super().jumps()

    def _cycles_to_fail(self) -> float:
        each = float(self.life.cumulative_hazard(self.every))
        if not each:
            raise PrecisionError("a life that is overhauled before it can end has no last landmark")
        return 45 / each

    def width(self) -> float:
        return min(self.first_life.width(), self.life.width(), self.every)

    def mean(self, *, outage: float = 0.0) -> float:
        """Give the mean time to failure, where each overhaul stops the unit for a mean `outage`."""
        start = self.first_life.mean_up_to(self.first)
        reached, ends = self.first_life.survival(self.first), self.life.failed(self.every)
        if not reached:
            return start
        cycle = outage + self.life.mean_up_to(self.every)
        return start + float(reached * cycle / ends) if ends else math.inf
