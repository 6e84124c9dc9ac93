"""The likelihood of one family, for censored and truncated records."""

import math
from collections.abc import Sequence

import numpy as np
from scipy import optimize

from simdep.studies.fitting.families import TIMES, Family, Weibull
from simdep.studies.fitting.profile import FORM, SIZE, Held, Point, Profiles, highest_within
from simdep.studies.fitting.records import Records

# As logarithms: either side of the longest record, and of 1. A few early failures among many
# survivors put the scale of a Weibull astronomically far away.
_SIZE_RANGE, _TIME_RANGE, FORM_RANGE = 600.0, 30.0, 10.0
_LEVEL = 1e-6  # log-likelihoods that differ by less are the same

Bounds = tuple[float, float]


class Likelihood(Profiles):
    """`forms` are the bounds of the form's logarithm, where it has any of its own."""

    def __init__(self, family: Family, records: Records, forms: Bounds | None = None) -> None:
        self.family, self.failures, self._records = family, records.failures, records.pooled()
        self._middle = middle = math.log(records.longest)
        if family.form in TIMES:
            self.ranges = [(middle - _TIME_RANGE, middle + _TIME_RANGE)] * 2
        else:
            sizes = middle - _SIZE_RANGE, middle + _SIZE_RANGE
            self.ranges = [sizes, forms or (-FORM_RANGE, FORM_RANGE)]

    @property
    def has_peak(self) -> bool:
        """Tell whether the likelihood falls away before the ends of the ranges."""
        ends = [(which, end) for which in self.free for end in self.ranges[which]]
        if self.family.form in TIMES:  # the mean of a cut normal may be 0
            ends.remove((SIZE, self.ranges[SIZE][0]))
        low, high = self.ranges[SIZE]
        falls = (self.highest({which: end}).height < self.peak - _LEVEL for which, end in ends)
        return low <= self.best[SIZE] <= high and all(falls)

    def value(self, which: int, coordinate: float) -> float:
        is_nil = which == SIZE and coordinate <= self.ranges[SIZE][0]
        return 0.0 if is_nil else super().value(which, coordinate)

    def keys(self, at: Sequence[float]) -> dict[str, float]:
        return super().keys((at[SIZE] if self.value(SIZE, at[SIZE]) else -math.inf, at[FORM]))

    def highest(self, held: Held) -> Point:
        if FORM not in held:
            return highest_within(
                lambda form: self.highest({**held, FORM: form}), self.ranges[FORM]
            )
        form = held[FORM]
        size = held[SIZE] if SIZE in held else self._weibull_size(form)
        if size is not None:
            return self._at(size, form)
        reach = self.family.reach(form)
        sizes = self._middle - reach, self._middle + reach
        found = highest_within(lambda size: self._at(size, form), sizes)
        if (
            self.family.form in TIMES
            and (zero := self._at(sizes[0], form)).height > found.height - 1e-9
        ):
            return zero
        return found

    def _at(self, size: float, form: float) -> Point:
        family, records = self.family, self._records
        failed, running, spans, entered = (
            records.failed, records.running, records.between, records.entered,
        )  # fmt: skip
        total = 0.0
        if failed.count:
            total += float(failed.units @ family.log_density(failed.logs, size, form))
        if running.count:
            total += float(running.units @ family.log_survival(running.logs, size, form))
        if spans.count:
            total += float(spans.units @ family.log_between(*spans.logs, size, form))
        if entered.count:
            total -= float(entered.units @ family.log_survival(entered.logs, size, form))
        return Point(total, (size, form))

    def _weibull_size(self, form: float) -> float | None:
        """Give the best scale for a shape. Time to that power has a constant rate."""
        if not isinstance(self.family, Weibull):
            return None
        shape, records, spans = math.exp(form), self._records, self._records.between
        logs, units = records.survived
        exposure = float(units @ np.exp(shape * np.minimum(logs - self._middle, 0)))
        if exposure < 1e-200:
            return None
        rate = self.failures / exposure
        if spans.count:
            lows, highs = (np.exp(shape * np.minimum(e - self._middle, 0)) for e in spans.logs)

            def score(log_rate: float) -> float:
                gains = np.clip(math.exp(log_rate) * (highs - lows), 1e-300, 700)
                found = records.failed.count + spans.units @ (gains / np.expm1(gains))
                return float(found - math.exp(log_rate) * exposure)

            least = self.failures / (exposure + spans.units @ (highs - lows))
            rate = math.exp(optimize.brentq(score, math.log(least) - 0.1, math.log(rate) + 0.1))
        return self._middle - math.log(rate) / shape


def shapes(shape: float | None) -> Bounds:
    """Give the bounds of a Weibull's form, which hold it if the shape is given."""
    return (-FORM_RANGE, FORM_RANGE) if shape is None else (math.log(shape), math.log(shape))
