"""The finite-source queue M/G/1//N: like units of constant rate, one repairer, any repair time.

The usual closed form is an alternating sum that loses small probabilities. Here the chain of the
numbers down just after each repair is solved by level crossings, with no subtraction.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from analytic.lifetimes import Lifetime, integrate
from analytic.lifetimes.quadrature import Array, graded


@dataclass(frozen=True, slots=True)
class RepairQueue:
    """The long run of the queue. `shares[j]` is the share of time with j units down."""

    shares: Array
    rate: float

    @property
    def utilisation(self) -> float:
        return float(self.shares[1:].sum())

    @property
    def throughput(self) -> float:
        """The repairs per time."""
        return self.rate * float(self.shares @ np.arange(len(self.shares))[::-1])

    @property
    def wait(self) -> float:
        """The mean time from a failure to the start of its repair."""
        return float(self.shares[1:] @ np.arange(len(self.shares) - 1)) / self.throughput

    def voting(self, need: int, of: int) -> tuple[float, float, float]:
        """Give the availability, unavailability and failure rate of `need` among `of` units.

        If those are not all the units, the queue must be first come, first served.
        """
        units = len(self.shares) - 1
        inside, outside = np.ogrid[: of + 1, : units - of + 1]
        ways = _log_choose(of, inside) + _log_choose(units - of, outside)
        chances = np.exp(ways - _log_choose(units, inside + outside))
        down = (chances * self.shares[inside + outside]).sum(axis=1)
        spare = of - need
        frequency = down[spare] * need * self.rate
        return float(down[: spare + 1].sum()), float(down[spare + 1 :].sum()), float(frequency)


def repair_queue(units: int, rate: float, repair: Lifetime) -> RepairQueue:
    """Solve the queue of `units` that each fail at `rate` while they are up."""
    if units < 1 or rate <= 0:
        raise ValueError("the queue needs at least one unit, and a rate above 0")
    left_down = _after_repairs(units, rate, repair)
    others_up = units - np.maximum(np.arange(units), 1)  # when the next repair starts

    def all_down(times: Array) -> Array:
        chances = (-np.expm1(-rate * times)) ** others_up[:, None]
        return np.asarray(left_down @ chances * repair.survival(times))

    # For each repair that leaves j down there is a failure that finds j down.
    times = left_down / (rate * np.arange(units, 0, -1))
    times = np.append(times, integrate(all_down, graded(repair.landmarks(), repair.longest())))
    return RepairQueue(times / times.sum(), rate)


def _after_repairs(units: int, rate: float, repair: Lifetime) -> Array:
    """Give the distribution of the number of units that a repair leaves down."""
    failing = _failures_in_a_repair(units - 1, rate, repair)
    weights, passing = np.zeros(units), np.zeros(units)
    weights[0] = 1.0
    for down in range(units - 1):
        # passing[j]: the flow from the levels so far to those above j.
        beyond = np.cumsum(failing[::-1])[::-1][1:]
        passing[max(down - 1, 0) : -1] += weights[down] * beyond
        if down:
            failing = _without_one(failing)
        # The only way back is a repair in which nothing fails. Scaling avoids dividing by that.
        flow = passing[down]
        total = flow + failing[0]
        weights *= failing[0] / total
        passing *= failing[0] / total
        weights[down + 1] = flow / total
    return weights


def _failures_in_a_repair(up: int, rate: float, repair: Lifetime) -> Array:
    counts = np.arange(up + 1)[:, None]

    def binomial(times: Array) -> Array:
        failed = special.xlogy(counts, -np.expm1(-rate * times))
        return np.asarray(np.exp(_log_choose(up, counts) + failed - (up - counts) * rate * times))

    return repair.expect(binomial)


def _without_one(failing: Array) -> Array:
    """Turn the distribution of failures among m like units into that among m − 1."""
    up = len(failing) - 1
    counts = np.arange(up)
    return np.asarray((failing[:-1] * (up - counts) + failing[1:] * (counts + 1)) / up)


def _log_choose(n: int, k: np.ndarray) -> Array:
    return np.asarray(special.gammaln(n + 1) - special.gammaln(k + 1) - special.gammaln(n - k + 1))
