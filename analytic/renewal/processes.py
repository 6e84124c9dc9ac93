"""The course in time of a repaired unit, and of cold spares, for any laws.

Each `course` takes a `fineness`; `refined` raises it until a result made from the course settles.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from analytic.lifetimes import Lifetime
from analytic.lifetimes.quadrature import Array
from analytic.renewal.lattice import Lattice, Lattices, Transform


def _require_continuous(lives: Sequence[Lifetime]) -> None:
    if any(len(life.jumps()) for life in lives):
        raise ValueError("a life must have no atoms")


class AlternatingRenewal:
    """A unit that is up for a `life`, down for the sum of the `stages` of a repair, and then new.

    It starts with `first_life`, or with probability `failed_at_start` at the start of a repair.
    """

    def __init__(
        self,
        life: Lifetime,
        stages: Sequence[Lifetime],
        *,
        first_life: Lifetime | None = None,
        failed_at_start: float = 0.0,
    ) -> None:
        self._life, self._stages, self._first_life = life, stages, first_life or life
        self._failed_at_start = failed_at_start
        _require_continuous([life, self._first_life])
        if failed_at_start and all(len(stage.jumps()) for stage in stages):
            raise ValueError("a repair that is under way at the start must have no atoms")
        cycle = life.mean() + sum(stage.mean() for stage in stages)
        # Failures come in waves until the spread of their times has grown to a cycle.
        memory = 64 * max(cycle, self._first_life.mean()) * max(1.0, cycle / life.width()) ** 2
        self._lattices = Lattices(self._solve, min(life.width(), self._first_life.width()), memory)

    def landmarks(self, end: float) -> Array:
        """Give times up to `end` between which the course has no narrow feature."""
        laws = (self._life, self._first_life, *self._stages)
        return np.concatenate([self._lattices.landmarks(end), *(law.landmarks() for law in laws)])

    def course(self, times: ArrayLike, fineness: int = 2) -> Array:
        """Give four rows: availability, unavailability, and the rates of failure and of repair."""
        at = np.atleast_1d(np.asarray(times, dtype=float))
        values = np.zeros((4, len(at)))
        values[1] = self._failed_at_start
        self._lattices.fill(values, at, fineness)
        values[0] += (1 - self._failed_at_start) * self._first_life.survival(at)
        values[2] += (1 - self._failed_at_start) * self._first_life.density(at)
        return values

    def _solve(self, lattice: Lattice) -> Array:
        """Solve the renewal equation by damped Fourier transform, leaving out the first life."""
        transform = Transform(lattice)
        repair, in_repair = transform.in_turn(self._stages)
        life = transform.of(lattice.masses(self._life))
        first = life if self._first_life is self._life else None
        if first is None:
            first = transform.of(lattice.masses(self._first_life))
        failures = (self._failed_at_start + (1 - self._failed_at_start) * first) / (
            1 - life * repair
        )
        repairs = failures * repair
        up = repairs * transform.of(lattice.lasting(self._life))
        return transform.back([up, failures * in_repair, repairs * life, repairs])


class ColdStandby:
    """Units that serve one after another, with no repair.

    Each spare is lost at its takeover with probability `fails`.
    """

    def __init__(self, lives: Sequence[Lifetime], *, fails: float = 0.0) -> None:
        self._lives, self._fails = lives, fails
        memory = 16 * sum(life.mean() for life in lives)
        self._lattices = Lattices(self._solve, min(life.width() for life in lives), memory)

    def landmarks(self) -> Array:
        """Give times between which the course has no narrow feature."""
        waves = self._lattices.landmarks(2 * sum(life.mean() for life in self._lives))
        return np.concatenate([waves, *(life.landmarks() for life in set(self._lives))])

    def mean(self) -> float:
        """Give the mean time to failure."""
        first, *spares = (life.mean() for life in self._lives)
        return first + (1 - self._fails) * sum(spares)

    def course(self, times: ArrayLike, fineness: int = 2) -> Array:
        """Give three rows: reliability, unreliability and the density of the time to failure."""
        _require_continuous(self._lives)
        at = np.atleast_1d(np.asarray(times, dtype=float))
        values = np.zeros((3, len(at)))
        values[1] = np.isinf(at)
        self._lattices.fill(values, at, fineness)
        values[0] += self._lives[0].survival(at)
        return values

    def _solve(self, lattice: Lattice) -> Array:
        """Convolve directly, since a Fourier transform would drown the tails in rounding."""

        def convolve(first: Array, second: Array) -> Array:
            return np.convolve(first, second)[: lattice.size]

        weights = {life: (lattice.masses(life), lattice.lasting(life)) for life in set(self._lives)}
        ended, on_spares = weights[self._lives[0]][0], np.zeros(lattice.size)
        for life in self._lives[1:]:
            masses, lasting = weights[life]
            on_spares += (1 - self._fails) * convolve(ended, lasting)
            ended = self._fails * ended + (1 - self._fails) * convolve(ended, masses)
        failed = convolve(ended, lattice.lasting(None))
        return np.array([on_spares, failed, ended]) / lattice.step
