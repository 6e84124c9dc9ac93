"""Intervals and joint draws from the profiles of any likelihood."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import optimize, special

from simdep.engine.interface import Floats
from simdep.studies.fitting.families import Family, exp

SIZE, FORM, THIRD = 0, 1, 2
"""The coordinates. The first two are those of a `Family`."""

Held = Mapping[int, float]


class Point(NamedTuple):
    height: float  # the log-likelihood
    at: tuple[float, ...]


class Profiles(ABC):
    """A likelihood that can be maximised with any of its coordinates held."""

    family: Family
    failures: int
    ranges: Sequence[tuple[float, float]]  # both ends are the same for one that is given

    @abstractmethod
    def highest(self, held: Held) -> Point: ...

    @cached_property
    def summit(self) -> Point:
        return self.highest({})

    @property
    def peak(self) -> float:
        return self.summit.height

    @property
    def best(self) -> tuple[float, ...]:
        return self.summit.at

    @property
    def free(self) -> list[int]:
        """The coordinates that are estimated, the size last."""
        return [which for which, (low, high) in enumerate(self.ranges) if low < high][::-1]

    def name_of(self, which: int) -> str:
        return (self.family.size, self.family.form)[which]

    def value(self, which: int, coordinate: float) -> float:
        """Turn a coordinate into the parameter that users see."""
        return exp(coordinate)

    def keys(self, at: Sequence[float]) -> dict[str, float]:
        """Give the keys of a model file."""
        return self.family.keys(at[SIZE], at[FORM])

    def mean(self) -> float:
        return self.family.mean(self.best[SIZE], self.best[FORM])

    def hazard(self, times: Floats) -> Floats:
        """Give the cumulative hazard of the best fit, for a new unit."""
        logs = np.log(np.maximum(times, 1e-300))
        return -self.family.log_survival(logs, self.best[SIZE], self.best[FORM]) * (times > 0)

    def limits(self, which: int, confidence: float) -> tuple[float, float]:
        """Give a parameter's interval, which reaches its bounds if the records set no limit."""
        low, high = (self.limit(which, (1 + side * confidence) / 2) for side in (-1, 1))
        return self.value(which, low), self.value(which, high)

    def limit(self, which: int, share: float) -> float:
        """Give the coordinate that the truth lies below with this confidence."""
        return self.crossing(which, self._root(share, len(self.free)), {}, self.summit)

    def within(self, which: int, coordinate: float) -> float:
        return min(max(coordinate, self.ranges[which][0]), self.ranges[which][1])

    def draw(self, shares: Sequence[float]) -> tuple[float, ...]:
        """Turn uniform shares into a point: each coordinate at its limit, given those before."""
        held: dict[int, float] = {}
        point = self.summit
        for which, share in zip(self.free, shares, strict=False):
            root = self._root(share, len(self.free) - len(held))
            held[which] = self.within(which, self.crossing(which, root, held, point))
            point = self.highest(held)
        return point.at

    def p_value(self, nested: "Profiles") -> float:
        """Test a likelihood with one parameter fewer, as the interval of that one would."""
        spare = self.failures - len(self.free) + 1
        ratio = math.expm1(min(2 * max(self.peak - nested.peak, 0) / self.failures, 700))
        return float(2 * special.stdtr(spare, -math.sqrt(spare * ratio)))

    def _root(self, share: float, free: int) -> float:
        """Give the signed root of twice the drop in the log-likelihood, at a one-sided limit."""
        if free == 1:
            return float(special.ndtri(share))
        # This is exact for the coefficients of a normal regression, and tends to chi-squared's.
        spare = self.failures - free + 1
        student = float(special.stdtrit(spare, share))
        return math.copysign(math.sqrt(self.failures * math.log1p(student**2 / spare)), student)

    def crossing(self, which: int, root: float, held: Held, top: Point) -> float:
        """Find where a profile has fallen from its `top` by this signed root; infinite if never."""

        def excess(value: float) -> float:
            drop = top.height - self.highest({**held, which: value}).height
            return abs(root) - math.sqrt(2 * max(drop, 0.0))

        inner, end = top.at[which], self.ranges[which][root > 0]
        for outer in self._steps(which, inner, end, excess):
            if excess(outer) < 0:
                if excess(inner) <= 0:
                    return inner
                return float(optimize.brentq(excess, inner, outer, xtol=1e-6))
            inner = outer
        return math.copysign(math.inf, root)

    def _steps(
        self, which: int, start: float, end: float, excess: Callable[[float], float]
    ) -> list[float]:
        """Give the values to try on the way out from the top of a profile."""
        steps = (3**n / math.sqrt(self.failures) for n in range(20))
        inner = (start + math.copysign(s, end - start) for s in steps if s < abs(end - start))
        return [*inner, end]


def highest_within(
    function: Callable[[float], Point], bounds: tuple[float, float], tolerance: float = 1e-8
) -> Point:
    if bounds[0] == bounds[1]:
        return function(bounds[0])
    points = []

    def depth(value: float) -> float:
        points.append(function(float(value)))
        # asinh keeps the peak, and tames the slopes that would mislead a parabola.
        return -math.asinh(points[-1].height)

    optimize.minimize_scalar(depth, bounds=bounds, method="bounded", options={"xatol": tolerance})
    return max(points)
