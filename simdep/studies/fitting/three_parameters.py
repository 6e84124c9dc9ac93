"""Weibull lives with a third parameter, at each value of which the records are ordinary ones.

A location shifts every age. Imperfect repair makes each run the life of a unit that came under
watch at its virtual age.
"""

import math
from abc import abstractmethod
from collections.abc import Callable, Sequence
from functools import cached_property

from simdep.engine.interface import Floats
from simdep.studies.fitting.families import Weibull
from simdep.studies.fitting.histories import Histories
from simdep.studies.fitting.likelihood import FORM_RANGE, Bounds, Likelihood
from simdep.studies.fitting.profile import FORM, THIRD, Held, Point, Profiles, highest_within
from simdep.studies.fitting.records import Records

_MOST_KEPT = 200


class ThreeParameters(Profiles):
    third: str
    grid: Sequence[float]  # fine enough to part the peaks of the third's profile

    def __init__(self, forms: Bounds) -> None:
        self.family, self._forms = Weibull(), forms
        self._slices: dict[float, Likelihood] = {}
        first = self.slice_at(self.grid[0])
        self.failures, self.ranges = first.failures, [*first.ranges, (self.grid[0], self.grid[-1])]

    @abstractmethod
    def records_at(self, third: float) -> Records: ...

    @abstractmethod
    def third_value(self, coordinate: float) -> float: ...

    def slice_at(self, third: float) -> Likelihood:
        if third not in self._slices:
            if len(self._slices) > _MOST_KEPT:
                self._slices = {k: kept for k, kept in self._slices.items() if k in self.grid}
            self._slices[third] = Likelihood(self.family, self.records_at(third), self._forms)
        return self._slices[third]

    def name_of(self, which: int) -> str:
        return self.third if which == THIRD else super().name_of(which)

    def value(self, which: int, coordinate: float) -> float:
        if which != THIRD:
            return super().value(which, coordinate)
        return self.third_value(self.within(THIRD, coordinate))

    def keys(self, at: Sequence[float]) -> dict[str, float]:
        return super().keys(at) | {self.third: self.value(THIRD, at[THIRD])}

    def highest(self, held: Held) -> Point:
        if THIRD not in held:
            tops = [(self.slice_at(third).peak, place) for place, third in enumerate(self.grid)]
            best = -math.inf, 0
            for top, place in sorted(tops, reverse=True):
                if top > best[0]:  # to hold a parameter can only lower a peak
                    best = max(
                        best, (self.highest({**held, THIRD: self.grid[place]}).height, place)
                    )
            return self._near(best[1], held)
        rest = {which: value for which, value in held.items() if which != THIRD}
        part = self.slice_at(held[THIRD])
        height, at = part.highest(rest) if rest else part.summit
        return Point(height, (*at, held[THIRD]))

    def _near(self, place: int, held: Held) -> Point:
        """Find the peak beside a point of the grid, which may be the point itself."""
        low, high = self.grid[max(place - 1, 0)], self.grid[min(place + 1, len(self.grid) - 1)]

        def at(third: float) -> Point:
            return self.highest({**held, THIRD: third})

        tolerance = (high - low) * (1e-2 if held else 1e-5)
        return max(highest_within(at, (low, high), tolerance), at(self.grid[place]))

    def _steps(
        self, which: int, start: float, end: float, excess: Callable[[float], float]
    ) -> list[float]:
        if which != THIRD:
            return super()._steps(which, start, end, excess)
        outwards = [third for third in self.grid if (third - start) * (end - start) > 0]
        outwards.sort(key=lambda third: abs(third - start))
        # An interval takes in a second peak.
        within = [place for place, third in enumerate(outwards) if excess(third) >= 0]
        return outwards[max(within, default=0) :]


class Located(ThreeParameters):
    """No failure comes before the location. Its coordinate magnifies the approach to the first.

    With a shape under 1 the likelihood grows without bound there, so such shapes are not tried,
    and the estimate is the highest peak on the way.
    """

    third = "location"
    grid = (0.0, 0.15, 0.35, 0.6, 1.0, 1.5, 2.1, 2.9, 4.0, 5.5, 8.0, 11.0, 16.0)

    def __init__(self, records: Records) -> None:
        self._records = records
        super().__init__((0.0, FORM_RANGE))

    def records_at(self, third: float) -> Records:
        return self._records.after(self.third_value(third))

    def third_value(self, coordinate: float) -> float:
        return -self._records.first_failure * math.expm1(-coordinate)

    @cached_property
    def summit(self) -> Point:
        heights = [-math.inf, *(self.slice_at(third).peak for third in self.grid)]
        peaks = [
            n for n in range(len(self.grid) - 1) if heights[n] <= heights[n + 1] > heights[n + 2]
        ]
        return max((self._near(n, {}) for n in peaks), default=self.highest({THIRD: self.grid[-1]}))

    @property
    def has_peak(self) -> bool:
        inside = self.best[THIRD] < self.grid[-2] and self.best[FORM] > 1e-3
        return inside and self.slice_at(self.best[THIRD]).has_peak

    def mean(self) -> float:
        return super().mean() + self.value(THIRD, self.best[THIRD])

    def hazard(self, times: Floats) -> Floats:
        return super().hazard(times - self.value(THIRD, self.best[THIRD]))


class Kijima(ThreeParameters):
    """Each repair takes a share off the age: of what the last run added (1), or of all (2)."""

    third = "restoration"
    # Over a long history, type 1 is most sensitive close to 1, and type 2 close to 0.
    grid = (0.0, 0.01, 0.04, 0.12, 0.25, 0.4, 0.55, 0.7, 0.85, 0.95, 0.99, 0.998, 1.0)

    def __init__(self, histories: Histories, kind: int, forms: Bounds) -> None:
        self._histories, self.kind = histories, kind
        super().__init__(forms)

    def records_at(self, third: float) -> Records:
        return self._histories.runs(third, self.kind)

    def third_value(self, coordinate: float) -> float:
        return coordinate

    @property
    def has_peak(self) -> bool:
        return self.slice_at(self.best[THIRD]).has_peak

    def keys(self, at: Sequence[float]) -> dict[str, float]:
        return super().keys(at) | {"kijima": self.kind}


class CrowAmsaa(Likelihood):
    """The power law: a Weibull life, and repairs that leave the age as it was."""

    def __init__(self, histories: Histories, forms: Bounds) -> None:
        super().__init__(Weibull(), histories.runs(0.0, 1), forms)

    def keys(self, at: Sequence[float]) -> dict[str, float]:
        return super().keys(at) | {"restoration": 0.0}
