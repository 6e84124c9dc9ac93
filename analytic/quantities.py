"""The quantities in which dependability is stated.

Any unit of time serves, if rates and times share it; only FIT and downtime are tied to hours.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from analytic._domains import (
    NonNegative,
    OneProbability,
    Positive,
    Probability,
    Values,
    check_fields,
    checked,
)
from analytic.chance import Chance, Unit, as_chance

__all__ = [
    "HOURS_PER_YEAR",
    "Bathtub",
    "availability",
    "availability_class",
    "density",
    "downtime_per_year",
    "from_fit",
    "hazard",
    "improvement_factor",
    "maintainability",
    "mission_time",
    "mission_time_improvement",
    "mtbf",
    "mttf",
    "reliability",
    "to_fit",
]

HOURS_PER_YEAR = 8760.0
Curve: TypeAlias = Callable[[float], Unit]
"""A reliability as a function of time."""


def _after_exposure(cumulative_hazard: Values) -> Chance:
    return Chance(working=np.exp(-cumulative_hazard), failed=-np.expm1(-cumulative_hazard))


@checked
def reliability(*, failure_rate: NonNegative, time: NonNegative) -> Chance:
    """Return R = exp(-λt) and F = 1 - R for a constant failure rate."""
    return _after_exposure(failure_rate * time)


@checked
def density(*, failure_rate: NonNegative, time: NonNegative) -> Values:
    """Return f = λ exp(-λt) for a constant failure rate."""
    return failure_rate * np.exp(-failure_rate * time)


@checked
def hazard(*, density: NonNegative, reliability: Probability) -> Values:
    """Return f/R, the failure rate of the units that still work."""
    if np.any(reliability == 0):
        raise ValueError("reliability must be more than zero: only survivors have a hazard.")
    return density / reliability


@dataclass(frozen=True, kw_only=True)
class Bathtub:
    """A life ended by the first of an early failure, a random one, and wear.

    Early failure and wear are Weibull lives, with a shape below 1 and above 1.
    """

    early_scale: Positive
    early_shape: Positive
    random_rate: NonNegative
    wear_scale: Positive
    wear_shape: Positive

    def __post_init__(self) -> None:
        check_fields(self)
        if np.any(self.early_shape >= 1) or np.any(self.wear_shape <= 1):
            raise ValueError("A bathtub needs an early_shape below 1 and a wear_shape above 1.")

    @checked
    def hazard(self, *, time: NonNegative) -> Values:
        """Return the failure rate at an age; it is infinite at age zero."""
        rate = self.random_rate
        with np.errstate(divide="ignore", over="ignore"):
            for scale, shape in self._weibulls():
                rate = rate + shape / scale * (time / scale) ** (shape - 1)
        return rate

    @checked
    def reliability(self, *, time: NonNegative) -> Chance:
        """Return R and F at an age."""
        with np.errstate(over="ignore"):
            weibull = sum((time / scale) ** shape for scale, shape in self._weibulls())
        return _after_exposure(self.random_rate * time + weibull)

    @checked
    def density(self, *, time: NonNegative) -> Values:
        """Return f at an age."""
        return self.hazard(time=time) * self.reliability(time=time).working

    def _weibulls(self) -> list[tuple[Values, Values]]:
        return [(self.early_scale, self.early_shape), (self.wear_scale, self.wear_shape)]


def _at(curve: Curve, time: float) -> Chance:
    return as_chance("The value of reliability", curve(time))


def _time_until(curve: Curve, passed: Callable[[Chance], bool]) -> float:
    """Find by bisection when a falling curve first meets a condition, whatever the time unit."""
    late = 1.0
    while not passed(_at(curve, late)):
        late *= 16
        if late > 1e150:
            return math.inf
    early = 0.0
    while early < (middle := (early + late) / 2) < late:
        early, late = (early, middle) if passed(_at(curve, middle)) else (middle, late)
    return early


@checked
def mission_time(*, reliability: Curve, required: OneProbability) -> float:
    """Return how long a reliability stays at `required` or above; inf if it never falls below."""

    def passed(chance: Chance) -> bool:
        return bool(chance.failed > 1 - required if required > 0.5 else chance.working < required)

    if passed(_at(reliability, 0.0)):
        return 0.0
    return _time_until(reliability, passed)


@checked
def mission_time_improvement(*, before: Curve, after: Curve, required: OneProbability) -> float:
    """Return how many times longer the mission is `after` a change of design than `before`."""
    old, new = (mission_time(reliability=curve, required=required) for curve in (before, after))
    if not 0 < old < math.inf:
        raise ValueError(f"The mission time before the change is {old}, so there is no ratio.")
    return new / old


def mttf(*, reliability: Curve) -> float:
    """Return the area under a reliability curve; inf if the curve does not fall to zero."""
    from scipy.integrate import quad

    def height(time: float) -> float:
        return float(_at(reliability, time).working)

    if (initial := height(0.0)) == 0:
        return 0.0
    # Cutting at quantiles shows the quadrature where the curve falls, however steeply.
    levels = initial * np.array([1 - 1e-10, 1 - 1e-6, 0.999, 0.9, 0.5, 0.1, 1e-3, 1e-6, 1e-10])
    cuts = [mission_time(reliability=reliability, required=level) for level in levels]
    area = error = early = 0.0
    while early < 1e150 and cuts[-1] < math.inf:
        late = min((cut for cut in cuts if cut > early), default=math.inf)
        late = min(late, 8 * early) if early else min(late, 1.0)
        piece, doubt, *_ = quad(height, early, late, epsabs=0, epsrel=1e-10, full_output=True)
        area, error, early = area + piece, error + doubt, late
        if early > cuts[-1] and height(early) * early <= 1e-13 * area:
            if error > 1e-7 * area:
                raise ArithmeticError("The reliability is too rough to integrate to six digits.")
            return area
    return math.inf


@checked
def mtbf(*, mttf: Positive, mttr: NonNegative) -> Values:
    """Return the mean time between failures, MTTF + MTTR."""
    return mttf + mttr


@checked
def availability(*, mttf: Positive, mttr: NonNegative) -> Chance:
    """Return the long-run availability MTTF/MTBF and unavailability MTTR/MTBF."""
    return Chance.in_ratio(working=mttf, failed=mttr)


@checked
def maintainability(*, mttr: Positive, time: NonNegative) -> Values:
    """Return the probability that a repair of exponential length is done by `time`."""
    return -np.expm1(-time / mttr)


@checked
def to_fit(*, per_hour: NonNegative) -> Values:
    """Turn failures per hour into failures in 10⁹ hours."""
    return per_hour * 1e9


@checked
def from_fit(*, fit: NonNegative) -> Values:
    """Turn failures in 10⁹ hours into failures per hour."""
    return fit / 1e9


def downtime_per_year(*, availability: Unit) -> Values:
    """Return the hours down in a year of 8,760."""
    return as_chance("availability", availability).failed * HOURS_PER_YEAR


def availability_class(*, availability: Unit) -> Values:
    """Return the number of nines, floor(log10(1/(1 - A))); inf for a unit that is never down."""
    down = as_chance("availability", availability).failed
    # As a float, 0.999 falls just short of three nines; rounding must not cost a class.
    rounding = down * 1e-12 + (0 if isinstance(availability, Chance) else 2.0**-54)
    with np.errstate(divide="ignore"):
        nines: Values = np.floor(-np.log10(np.maximum(down - rounding, 0)))
    return nines


def improvement_factor(*, before: Unit, after: Unit) -> Values:
    """Return how many times less likely a failure is `after` a change of design than `before`."""
    old, new = as_chance("before", before).failed, as_chance("after", after).failed
    if np.any((old == 0) & (new == 0)):
        raise ValueError(
            "Neither design ever fails, so there is no ratio. If their reliabilities round "
            "to 1, give each as a Chance."
        )
    with np.errstate(divide="ignore"):
        return np.divide(old, new)
