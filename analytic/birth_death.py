"""Chains that move one step up or down, and the fleet of equal units that shares its repairers."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import softmax

from analytic._domains import (
    Array,
    Count,
    NonNegative,
    OnePositive,
    OneProbability,
    Positive,
    Several,
    check_fields,
    checked,
    require_at_most,
)
from analytic.chance import Chance

__all__ = ["Fleet", "long_run", "mean_time_to_top"]


def _steps(births: object, deaths: object) -> tuple[Array, Array]:
    up, down = np.asarray(births), np.asarray(deaths)
    if up.ndim != 1 or up.shape != down.shape:
        raise ValueError("births and deaths must be lists of one length: a rate for each step.")
    return up, down


@checked
def long_run(*, births: NonNegative, deaths: Positive) -> Array:
    """Return the long-run distribution: births[i] leads from i to i + 1, and deaths[i] back."""
    up, down = _steps(births, deaths)
    with np.errstate(divide="ignore"):
        weights = np.cumsum(np.log(up) - np.log(down))
    return softmax(np.append(0.0, weights))


@checked
def mean_time_to_top(*, births: Positive, deaths: NonNegative) -> float:
    """Return the mean time from state 0 to the last state; inf if it exceeds 1.8e308."""
    up, down = _steps(births, deaths)
    total = climb = fall = 0.0
    for birth, death in zip(up.tolist(), down.tolist(), strict=True):
        climb = (1 + fall * climb) / birth
        total, fall = total + climb, death
        if math.isinf(total):
            break
    return total


@dataclass(frozen=True, kw_only=True)
class Fleet:
    """The machine-repairman model: `running` equal units and their spares, with a few repairers.

    A waiting spare fails at `dormancy` times the rate. Units go on failing while the system is
    down.
    """

    running: Several
    failure_rate: OnePositive
    repair_rate: OnePositive
    repairers: Several = 1
    spares: Count = 0
    dormancy: OneProbability = 0.0

    def __post_init__(self) -> None:
        check_fields(self)

    def _rates(self) -> tuple[Array, Array]:
        down = np.arange(float(self.running + self.spares))
        waiting = np.maximum(self.spares - down, 0)
        in_service = np.minimum(self.running, self.running + self.spares - down)
        births = self.failure_rate * (in_service + self.dormancy * waiting)
        return births, self.repair_rate * np.minimum(down + 1, self.repairers)

    def _fatal(self, need: int) -> int:
        require_at_most("need", need, self.running, "running")
        return self.running + self.spares - need + 1

    def units_down(self) -> Array:
        """Return the long-run probability that 0, 1, 2, ... units are down."""
        births, deaths = self._rates()
        return long_run(births=births, deaths=deaths)

    @checked
    def availability(self, *, need: Several) -> Chance:
        """Return the long-run chance that at least `need` units work."""
        shares, fatal = self.units_down(), self._fatal(need)
        return Chance.in_ratio(working=shares[:fatal].sum(), failed=shares[fatal:].sum())

    @checked
    def failure_frequency(self, *, need: Several) -> float:
        """Return how often, in the long run, the working units fall below `need`."""
        last = self._fatal(need) - 1
        return float(self.units_down()[last] * self._rates()[0][last])

    @checked
    def mttf(self, *, need: Several) -> float:
        """Return the mean time from all units working until fewer than `need` do."""
        (births, deaths), fatal = self._rates(), self._fatal(need)
        return mean_time_to_top(births=births[:fatal], deaths=deaths[:fatal])
