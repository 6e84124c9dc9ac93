"""Field records: the ages at which units came under watch, failed, or were last seen running."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from simdep.engine.interface import Floats
from simdep.model.errors import ModelError

_MOST_FAILURES = 5_000_000
_LOG_OF_ZERO = -1e7  # finite, yet so low that no distribution has failed by then
_MOST_DISTINCT = 2_000


@dataclass(frozen=True)
class Times:
    """Distinct times above 0 in rising order, and the number of units at each."""

    at: Floats
    units: Floats

    @classmethod
    def of(cls, times: Floats, units: Floats) -> Self:
        kept = (units > 0) & (times > 0)
        at, places = np.unique(times[kept], return_inverse=True)
        return cls(at, np.bincount(places, units[kept], len(at)).astype(np.float64))

    @cached_property
    def count(self) -> int:
        return round(float(self.units.sum()))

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

    def shared_out(self, grid: Floats) -> "Times":
        """Split each unit between its neighbours on a grid, keeping the mean of the logarithm."""
        places = np.interp(self.logs, np.log(grid), np.arange(len(grid)))
        below = places.astype(np.intp)
        above = (places - below) * self.units
        units = np.bincount(below, self.units - above, len(grid) + 1)
        units += np.bincount(below + 1, above, len(grid) + 1)
        return Times.of(grid, units[:-1].astype(np.float64))


@dataclass(frozen=True)
class Spans:
    """Distinct spans of age, and the number of failures that lie somewhere in each."""

    lows: Floats
    highs: Floats
    units: Floats

    @classmethod
    def of(cls, lows: Floats, highs: Floats, units: Floats) -> Self:
        ends, places = np.unique((highs + 1j * lows)[units > 0], return_inverse=True)
        counts = np.bincount(places, units[units > 0], len(ends)).astype(np.float64)
        return cls(ends.imag.copy(), ends.real.copy(), counts)

    @cached_property
    def count(self) -> int:
        return round(float(self.units.sum()))

    @cached_property
    def logs(self) -> tuple[Floats, Floats]:
        lows = np.log(self.lows, out=np.full(len(self.lows), _LOG_OF_ZERO), where=self.lows > 0)
        return lows, np.log(self.highs)

    def pooled(self) -> "Spans":
        """Pool very many spans with those of nearly the same end and length."""
        if len(self.units) <= _MOST_DISTINCT:
            return self
        lows, highs = self.logs
        lengths = np.log(np.maximum(highs - lows, 1e-12))
        step, cells = 1e-5, np.arange(len(self.units))
        while cells.max() >= _MOST_DISTINCT:
            step *= 2
            cells = np.unique(highs // step + 1j * (lengths // (4 * step)), return_inverse=True)[1]
        units = np.bincount(cells, self.units).astype(np.float64)
        end, length = (np.bincount(cells, self.units * each) / units for each in (highs, lengths))
        return Spans(np.exp(end - np.exp(length)), np.exp(end), units)


@dataclass(frozen=True)
class Records:
    failed: Times
    running: Times
    between: Spans  # failures that were found some time after they happened
    entered: Times  # of units that were not new when the watch began

    @classmethod
    def of(
        cls,
        times: ArrayLike,
        failed: ArrayLike,
        units: ArrayLike,
        *,
        entered: ArrayLike = 0.0,
        last_good: ArrayLike | None = None,
    ) -> Self:
        """Gather rows. A failure whose time is known has that as its `last_good`."""
        at, count = np.asarray(times, dtype=np.float64), np.asarray(units, dtype=np.float64)
        ended, since = np.asarray(failed, dtype=np.bool_), np.zeros(len(at)) + np.asarray(entered)
        good = at if last_good is None else np.asarray(last_good, dtype=np.float64)
        count = count * (at > since)  # a unit that has yet to run tells nothing
        if not count.any():
            raise ModelError("there is no record with a time above 0, so there is nothing to fit.")
        if count[ended].sum() > _MOST_FAILURES:
            raise ModelError(f"there are more than {_MOST_FAILURES:,} failures. Fit a sample.")
        return cls(
            failed=Times.of(at, count * (ended & (good == at))),
            running=Times.of(at, count * ~ended),
            between=Spans.of(good, at, count * (ended & (good < at))),
            entered=Times.of(since, count),
        )

    @property
    def failures(self) -> int:
        return self.failed.count + self.between.count

    @property
    def distinct_failures(self) -> int:
        return len(self.failed.at) + len(self.between.units)

    @property
    def is_plain(self) -> bool:
        """Tell whether all units were watched from new, and each failure was seen at once."""
        return not (self.between.count or self.entered.count)

    @cached_property
    def longest(self) -> float:
        return float(np.concatenate([self.failed.at, self.running.at, self.between.highs]).max())

    @property
    def first_failure(self) -> float:
        return float(np.append(self.failed.at, self.between.highs).min(initial=self.longest))

    @property
    def total_time(self) -> float:
        """Give the time under watch, with each failure in the middle of its span."""
        found_later = self.between.units @ (self.between.lows + self.between.highs) / 2
        return float(self.exposure(np.array([self.longest]))[0] + found_later)

    @cached_property
    def survived(self) -> tuple[Floats, Floats]:
        """Give the logarithms of the ages that units reached, and their numbers, less entries."""
        parts = (self.failed, self.running, Times.of(self.between.lows, self.between.units))
        logs = np.concatenate([*(part.logs for part in parts), self.entered.logs])
        return logs, np.concatenate([*(part.units for part in parts), -self.entered.units])

    def exposure(self, times: Floats) -> Floats:
        ran = self.failed.exposure(times) + self.running.exposure(times)
        return ran - self.entered.exposure(times)

    def after(self, location: float) -> "Records":
        """Count all ages from a later start, which is before the first failure."""
        parts = (self.failed, self.running, self.entered)
        failed, running, entered = (Times.of(part.at - location, part.units) for part in parts)
        lows, highs = np.maximum(self.between.lows - location, 0), self.between.highs - location
        return Records(failed, running, replace(self.between, lows=lows, highs=highs), entered)

    def pooled(self) -> "Records":
        """Put very many times on one fine grid, on which no unit leaves before it enters."""
        parts = (self.failed, self.running, self.entered)
        if max(len(part.at) for part in parts) > _MOST_DISTINCT:
            times = np.sort(np.concatenate([part.at for part in parts]))
            by_rank = times[np.linspace(0, len(times) - 1, _MOST_DISTINCT // 2).astype(np.intp)]
            grid = np.union1d(by_rank, np.geomspace(times[0], times[-1], _MOST_DISTINCT))
            parts = (
                parts[0].shared_out(grid),
                parts[1].shared_out(grid),
                parts[2].shared_out(grid),
            )
        return Records(parts[0], parts[1], self.between.pooled(), parts[2])

    def plotting_positions(self) -> Floats:
        """Give the share failed by each failure: Johnson's adjusted ranks, as Bernard's medians."""
        times = self.failed.each()
        at_risk = np.arange(len(times), 0, -1) + self.running.outlasting(times)
        size = self.failed.count + self.running.count
        ranks = -(size + 1) * np.expm1(-np.log1p(1 / at_risk).cumsum())
        return np.asarray((ranks - 0.3) / (size + 0.4))
