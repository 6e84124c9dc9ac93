"""The course in time of a unit that is replaced at failure, or else at a set age."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from analytic.lifetimes import Discrete, FirstOf, Lifetime, PrecisionError
from analytic.lifetimes.quadrature import MOST_PANELS, Array, graded
from analytic.renewal.lattice import Lattice, Lattices, Transform

_FADED = 1e-16


class ReplacementCourse(NamedTuple):
    up: Array
    in_repair: Array
    in_replacement: Array
    failure_rate: Array
    repair_rate: Array
    replacement_rate: Array  # without those on `dates`


class ReplacedAtAge:
    """A new unit, whose replacements take a fixed `outage` and whose repairs have `stages`.

    Until its first failure it keeps to set dates, which a lattice would blur. So that part is
    worked out directly, and only the rest by the renewal equation.
    """

    def __init__(
        self, life: Lifetime, age: float, outage: float, stages: Sequence[Lifetime]
    ) -> None:
        self._life, self._age, self._outage, self._stages = life, age, outage, stages
        self._period, self._lasts = age + outage, float(life.survival(age))
        is_fixed = all(isinstance(s, Discrete) and len(s.jumps()) == 1 for s in stages)
        self._fixed_repair = sum(stage.mean() for stage in stages) if is_fixed else None
        self._lattices = Lattices(self._solve, min(life.width(), age) / 4, math.inf)

    def dates(self, end: float) -> tuple[Array, Array]:
        """Give the starts of replacements before any failure, and their probabilities."""
        count = (end - self._age) // self._period + 1
        if 0 < self._lasts < 1:
            count = min(count, math.log(_FADED) / math.log(self._lasts) + 1)
        if count > MOST_PANELS / 100:
            raise PrecisionError(f"there are over {MOST_PANELS // 100:,} replacements to follow")
        cycles = np.arange(max(int(count), 0))
        return self._age + self._period * cycles, self._lasts ** (cycles + 1.0)

    def landmarks(self, end: float) -> Array:
        starts = np.append(0.0, self.dates(end)[0] + self._outage)
        within = np.append(graded(self._life.landmarks(), self._age), self._period)
        shifts = [0.0, *([self._fixed_repair] if self._fixed_repair else [])]
        marks = np.add.outer(np.add.outer(starts, within), [*shifts, shifts[-1] - self._outage])
        return np.concatenate([marks.ravel(), *(stage.landmarks() for stage in self._stages)])

    def before_failure(self, times: Array) -> tuple[Array, Array, Array]:
        """Give the chances of being up and in replacement with no failure yet, and its density."""
        cycles, age = np.divmod(times, self._period)
        reached, is_up = self._lasts**cycles, age < self._age
        up, density = self._life.survival(age) * is_up, self._life.density(age) * is_up
        return reached * up, reached * self._lasts * ~is_up, reached * density

    def first_failure(self, times: Array) -> Array:
        """Give the cumulative hazard of the first failure."""
        cycles, age = np.divmod(times, self._period)
        hazard = self._life.cumulative_hazard
        return np.where(cycles, cycles * hazard(self._age), 0) + hazard(np.minimum(age, self._age))

    def course(self, times: Array, fineness: int) -> ReplacementCourse:
        values = np.zeros((6, len(times)))
        self._lattices.fill(values, times, fineness)
        values[[0, 2, 3]] += self.before_failure(times)
        if self._fixed_repair is not None:
            since = np.maximum(times - self._fixed_repair - self._age, 0.0)
            ways = (since > 0) * (since // self._period + 1) * self._lasts
            values[5] += ways * self.before_failure(since)[2]
        return ReplacementCourse(*values)

    def _solve(self, lattice: Lattice) -> Array:
        transform, age = Transform(lattice), Discrete((self._age,))
        served = FirstOf((self._life, age))
        due = self._lasts * transform.of(lattice.masses(age))
        fails = transform.of(lattice.masses(served)) - due
        cycles = 1 / (1 - self._lasts * transform.of(lattice.masses(Discrete((self._period,)))))
        repair, in_repair = transform.in_turn(self._stages)
        first = fails * cycles
        failures = first / (1 - first * repair)
        starts = failures * repair * cycles
        blurred = starts if self._fixed_repair is None else starts * first * repair
        replacing = transform.of(lattice.lasting(Discrete((self._outage,))))
        up = starts * transform.of(lattice.lasting(served))
        rows = [up, failures * in_repair, starts * due * replacing, starts * fails]
        return transform.back([*rows, failures * repair, blurred * due])
