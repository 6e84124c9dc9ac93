"""Field records: how long each unit ran, and whether it failed then or is still running."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from simdep.engine.interface import Floats
from simdep.model.errors import ModelError

_MOST_FAILURES = 5_000_000


@dataclass(frozen=True)
class Times:
    """Distinct times in rising order, and the number of units at each."""

    at: Floats
    units: Floats

    @classmethod
    def of(cls, times: Floats, units: Floats) -> Self:
        at, places = np.unique(times[units > 0], return_inverse=True)
        return cls(at, np.bincount(places, units[units > 0], len(at)).astype(np.float64))

    @property
    def count(self) -> int:
        return int(self.units.sum())

    @cached_property
    def logs(self) -> Floats:
        return np.log(self.at)

    def each(self) -> Floats:
        return np.repeat(self.at, self.units.astype(np.intp))

    def outlasting(self, times: Floats) -> Floats:
        """Count the units that ran for at least each of these times."""
        later = np.append(self.units[::-1].cumsum()[::-1], 0.0)
        return np.asarray(later[np.searchsorted(self.at, times)])

    def exposure(self, times: Floats) -> Floats:
        """Add up the time that these units had run by each of these ages."""
        ended = np.append(0.0, (self.at * self.units).cumsum())[np.searchsorted(self.at, times)]
        return np.asarray(ended + times * self.outlasting(times))


@dataclass(frozen=True)
class Records:
    failed: Times
    running: Times
    warnings: tuple[str, ...] = ()

    @classmethod
    def of(
        cls, times: ArrayLike, failed: ArrayLike, units: ArrayLike, warnings: tuple[str, ...] = ()
    ) -> Self:
        at, count = np.asarray(times, dtype=np.float64), np.asarray(units, dtype=np.float64)
        ended = np.asarray(failed, dtype=np.bool_)
        if not (at * count).any():
            raise ModelError("there is no record with a time above 0, so there is nothing to fit.")
        if count[ended].sum() > _MOST_FAILURES:
            raise ModelError(f"there are more than {_MOST_FAILURES:,} failures. Fit a sample.")
        running = ~ended & (at > 0)  # a unit that has yet to run tells nothing
        parts = (Times.of(at[chosen], count[chosen]) for chosen in (ended, running))
        return cls(next(parts), next(parts), warnings)

    @property
    def longest(self) -> float:
        return float(max(part.at.max(initial=0.0) for part in (self.failed, self.running)))

    @property
    def total_time(self) -> float:
        return float(self.exposure(np.array([self.longest]))[0])

    def exposure(self, times: Floats) -> Floats:
        return self.failed.exposure(times) + self.running.exposure(times)

    def plotting_positions(self) -> Floats:
        """Give the share failed by each failure: Johnson's adjusted ranks, as Bernard's medians."""
        times = self.failed.each()
        at_risk = np.arange(len(times), 0, -1) + self.running.outlasting(times)
        size = self.failed.count + self.running.count
        ranks = -(size + 1) * np.expm1(-np.log1p(1 / at_risk).cumsum())
        return np.asarray((ranks - 0.3) / (size + 0.4))
