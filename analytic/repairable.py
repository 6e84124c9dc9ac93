"""Small repairable systems with constant failure and repair rates.

An availability is that of a system that is repaired after it fails; a reliability or an MTTF ends
at the system's first failure. All start with every unit working. `coverage` is the probability
that a failure is detected and handled.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import exprel, gammainc

from analytic._domains import (
    NonNegative,
    Positive,
    Probability,
    Several,
    Values,
    checked,
    require_at_most,
)
from analytic._special import mean_decayed
from analytic.chance import Chance

__all__ = [
    "hot_standby_mttf",
    "one_of_two_availability",
    "one_of_two_mttf",
    "one_of_two_reliability",
    "safety",
    "tmr_mttf",
    "tmr_reliability",
    "unequal_pair_availability",
    "unit_availability",
    "unit_mean_availability",
]


@checked
def unit_availability(
    *, failure_rate: Positive, repair_rate: NonNegative, time: NonNegative
) -> Chance:
    """Return A(t) = μ/(λ+μ) + λ/(λ+μ) exp(-(λ+μ)t)."""
    exponent = (failure_rate + repair_rate) * time
    return Chance.in_ratio(
        working=repair_rate + failure_rate * np.exp(-exponent),
        failed=-failure_rate * np.expm1(-exponent),
    )


@checked
def unit_mean_availability(
    *, failure_rate: Positive, repair_rate: NonNegative, time: NonNegative
) -> Chance:
    """Return the mean of A from 0 to `time`."""
    exponent = (failure_rate + repair_rate) * time
    return Chance.in_ratio(
        working=repair_rate + failure_rate * exprel(-exponent),
        failed=failure_rate * mean_decayed(exponent),
    )


class _Degrading(NamedTuple):
    """The rates of a system that is whole, then degraded, then failed."""

    degrade: Values
    restore: Values
    fail_whole: Values
    fail_degraded: Values

    def _root_product(self) -> Values:
        leave_degraded = self.restore + self.fail_degraded
        return self.degrade * self.fail_degraded + self.fail_whole * leave_degraded

    def mttf(self) -> Values:
        return (self.degrade + self.restore + self.fail_degraded) / self._root_product()

    def reliability(self, time: Values) -> Chance:
        """Arrange the usual two exponentials so that neither R nor F is a small difference."""
        whole, degraded = self.degrade + self.fail_whole, self.restore + self.fail_degraded
        gap = np.sqrt((whole - degraded) ** 2 + 4 * self.degrade * self.restore)
        slow = 2 * self._root_product() / (whole + degraded + gap)
        wide = gap + np.abs(whole - degraded)
        narrow = 4 * self.degrade * self.restore / np.where(wide > 0, wide, 1)
        fast_over_whole = np.where(whole > degraded, narrow, wide) / 2
        decay = np.exp(-slow * time)
        lag = time * decay * exprel(-gap * time)
        two_stages = gammainc(2, slow * time) + slow * time * decay * mean_decayed(gap * time)
        return Chance.in_ratio(
            working=decay * np.exp(-gap * time) + (self.degrade + fast_over_whole) * lag,
            failed=two_stages + self.fail_whole * lag,
        )


def _pair(failure_rate: Values, repair_rate: Values, coverage: Values) -> _Degrading:
    either = 2 * failure_rate
    return _Degrading(either * coverage, repair_rate, either * (1 - coverage), failure_rate)


def _triple(failure_rate: Values, repair_rate: Values) -> _Degrading:
    return _Degrading(3 * failure_rate, repair_rate, 0.0, 2 * failure_rate)


@checked
def one_of_two_mttf(
    *, failure_rate: Positive, repair_rate: NonNegative, coverage: Probability = 1.0
) -> Values:
    """Return [(1+2c) + μ/λ] / [2(λ + μ(1-c))]: any missed fault is fatal."""
    return _pair(failure_rate, repair_rate, coverage).mttf()


@checked
def one_of_two_reliability(
    *,
    failure_rate: Positive,
    repair_rate: NonNegative,
    time: NonNegative,
    coverage: Probability = 1.0,
) -> Chance:
    """Return R(t) of a repaired pair in which any missed fault is fatal."""
    return _pair(failure_rate, repair_rate, coverage).reliability(time)


@checked
def hot_standby_mttf(
    *, failure_rate: Positive, repair_rate: NonNegative, coverage: Probability = 1.0
) -> Values:
    """Return [(2+c) + (μ/λ)(2-c)] / [2(λ + μ(1-c))]: a spare's missed fault lies hidden."""
    lives = 2 + coverage + repair_rate / failure_rate * (2 - coverage)
    return lives / (2 * (failure_rate + repair_rate * (1 - coverage)))


@checked
def tmr_mttf(*, failure_rate: Positive, repair_rate: NonNegative) -> Values:
    """Return (5λ + μ)/(6λ²)."""
    return _triple(failure_rate, repair_rate).mttf()


@checked
def tmr_reliability(
    *, failure_rate: Positive, repair_rate: NonNegative, time: NonNegative
) -> Chance:
    """Return R(t) of two of three units with repair."""
    return _triple(failure_rate, repair_rate).reliability(time)


@checked
def safety(
    *,
    failure_rate: Positive,
    coverage: Probability,
    time: NonNegative,
    repair_rate: NonNegative = 0.0,
) -> Chance:
    """Return the chance that a unit has had no catastrophic failure by `time`.

    A covered failure stops it safely until it is repaired; any other is catastrophic.
    """
    unit = _Degrading(failure_rate * coverage, repair_rate, failure_rate * (1 - coverage), 0.0)
    return unit.reliability(time)


@checked
def one_of_two_availability(
    *,
    failure_rate: NonNegative,
    repair_rate: Positive,
    repairers: Several = 2,
    coverage: Probability = 1.0,
) -> Chance:
    """Return the long-run availability of a pair; a missed fault takes both units down."""
    require_at_most("repairers", repairers, 2, "the number of units")
    load = failure_rate / repair_rate
    both_down = 2 * load * (1 - coverage + load) / repairers
    return Chance.in_ratio(working=1 + 2 * load, failed=both_down)


@checked
def unequal_pair_availability(
    *,
    failure_rate_a: NonNegative,
    repair_rate_a: Positive,
    failure_rate_b: NonNegative,
    repair_rate_b: Positive,
    repairers: Several = 2,
) -> Chance:
    """Return the long-run availability of one of two unequal units, repaired as they fail."""
    require_at_most("repairers", repairers, 2, "the number of units")
    if repairers == 2:
        load_a, load_b = failure_rate_a / repair_rate_a, failure_rate_b / repair_rate_b
        return Chance.in_ratio(working=1 + load_a + load_b, failed=load_a * load_b)
    either = failure_rate_a + failure_rate_b
    both_up = repair_rate_a * (repair_rate_b + failure_rate_a) + repair_rate_b * failure_rate_b
    a_down = failure_rate_a * (repair_rate_b + either)
    b_down = failure_rate_b * (repair_rate_a + either)
    both_down = a_down * failure_rate_b / repair_rate_a + b_down * failure_rate_a / repair_rate_b
    return Chance.in_ratio(working=both_up + a_down + b_down, failed=both_down)
