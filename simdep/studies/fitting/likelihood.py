"""Censored maximum likelihood for one family, with profile-likelihood intervals."""

import math
from collections.abc import Callable

import numpy as np
from scipy import optimize, special

from simdep.engine.interface import Floats
from simdep.studies.fitting.families import TIMES, Family
from simdep.studies.fitting.records import Records, Times

SIZE, FORM = 0, 1
_TIME_RANGE = 30.0  # as logarithms: either side of the longest record
_FORM_RANGE = 10.0  # and either side of 1
_MOST_TIMES = 2_000


class Likelihood:
    def __init__(self, family: Family, records: Records) -> None:
        self._family = family
        self._failed, self._running = _pooled(records.failed), _pooled(records.running)
        middle = math.log(records.longest)
        times = middle - _TIME_RANGE, middle + _TIME_RANGE
        self._ranges = times, times if family.form in TIMES else (-_FORM_RANGE, _FORM_RANGE)
        form, self.peak = _maximum(lambda form: self._profile(FORM, form), self._ranges[FORM])
        size, _ = _maximum(lambda size: self._at(size, form), times)
        self.best = size, form

    @property
    def has_peak(self) -> bool:
        """Tell whether the likelihood falls away before the ends of the ranges."""
        ends = (self._profile(which, end) for which in (SIZE, FORM) for end in self._ranges[which])
        return max(ends) < self.peak - 1e-6

    def curve(self, times: Floats) -> Floats:
        """Give the share that the best fit has failed by each time."""
        return -np.expm1(self._family.log_survival(np.log(times), *self.best))

    def limits(self, which: int, confidence: float) -> tuple[float, float]:
        """Give a parameter's interval, from 0 or to infinity if the records set no limit."""
        # This drop is exact for the mean of a normal sample, and tends to chi-squared's.
        failures = self._failed.count
        student = special.stdtrit(failures - 1, (1 + confidence) / 2)
        drop = failures / 2 * math.log1p(student**2 / (failures - 1))
        low, high = (self._crossing(which, end, self.peak - drop) for end in self._ranges[which])
        return math.exp(low), math.exp(high)

    def _crossing(self, which: int, end: float, level: float) -> float:
        def excess(value: float) -> float:
            return self._profile(which, value) - level

        inner = self.best[which]
        step = math.copysign(1 / math.sqrt(self._failed.count), end - inner)
        while inner != end:
            outer = inner + step if abs(step) < abs(end - inner) else end
            if excess(outer) < 0:
                return float(optimize.brentq(excess, inner, outer, xtol=1e-7))
            inner, step = outer, 3 * step
        return math.copysign(math.inf, step)

    def _profile(self, which: int, value: float) -> float:
        """Give the greatest log-likelihood with one parameter held at a value."""
        if which == SIZE:
            return _maximum(lambda form: self._at(value, form), self._ranges[FORM])[1]
        return _maximum(lambda size: self._at(size, value), self._ranges[SIZE])[1]

    def _at(self, size: float, form: float) -> float:
        family, failed, running = self._family, self._failed, self._running
        total = failed.units @ family.log_density(failed.logs, size, form)
        return float(total + running.units @ family.log_survival(running.logs, size, form))


def _maximum(
    function: Callable[[float], float], bounds: tuple[float, float]
) -> tuple[float, float]:
    # asinh keeps the peak, and tames the slopes that would mislead a parabola.
    found = optimize.minimize_scalar(
        lambda x: -math.asinh(function(x)), bounds=bounds, method="bounded", options={"xatol": 1e-8}
    )
    return float(found.x), -math.sinh(found.fun)


def _pooled(times: Times) -> Times:
    """Pool very many times into narrow bins of their logarithm, each at its mean."""
    if len(times.at) <= _MOST_TIMES:
        return times
    logs = times.logs
    by_rank = np.arange(len(logs)) * _MOST_TIMES // len(logs)
    by_width = ((logs - logs[0]) / (logs[-1] - logs[0]) * _MOST_TIMES).astype(np.intp)
    _, bins = np.unique(by_rank + by_width, return_inverse=True)
    units = np.bincount(bins, times.units).astype(np.float64)
    return Times(np.exp(np.bincount(bins, times.units * logs) / units), units)
