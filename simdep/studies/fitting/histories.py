"""The histories of repaired machines: their runs, their trend and their mean count of failures."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import special

from simdep.engine.interface import Floats
from simdep.studies.fitting.records import Records, Times

_MOST_STEPS = 400
_FEW_MACHINES = 5  # too few to show how much they differ
_SIMULATED = 1_000


@dataclass(frozen=True, kw_only=True)
class Trend:
    verdict: str  # "worsening", "improving", "not shown" or "too few failures"
    p_value: float  # two-sided
    statistic: float  # Laplace's: standard normal at a constant rate, and more as it rises


@dataclass(frozen=True)
class Histories:
    """A row for each run of a machine, in order of machine and then of total age."""

    machines: NDArray[np.intp]  # numbered from 0
    starts: Floats
    ends: Floats
    failed: NDArray[np.bool_]
    units: Floats  # more than 1 only for like machines that never failed

    @cached_property
    def _firsts(self) -> NDArray[np.intp]:
        return np.flatnonzero(np.diff(self.machines, prepend=-1))

    @cached_property
    def _lasts(self) -> NDArray[np.intp]:
        return np.flatnonzero(np.diff(self.machines, append=-1))

    @property
    def from_new(self) -> bool:
        return not self.starts[self._firsts].any()

    @property
    def repairs(self) -> int:
        """Count the runs that follow a repair."""
        return len(self.machines) - len(self._firsts)

    def runs(self, restoration: float, kijima: int) -> Records:
        """Give each run as the life of a unit that starts at its virtual age."""
        lengths, kept = self.ends - self.starts, 1 - restoration
        if kijima == 1:
            ages = kept * self.starts
        else:
            # An age is the sum of the earlier runs, each scaled by `kept` for every repair since.
            factors = np.where(np.diff(self.machines, prepend=-1), 0.0, kept)
            ages, reach = factors * np.roll(lengths, 1), 1
            while factors.any():
                ages, factors = (
                    ages + factors * np.roll(ages, reach),
                    factors * np.roll(factors, reach),
                )
                reach *= 2
        return Records.of(ages + lengths, self.failed, self.units, entered=ages)

    def trend(self, confidence: float) -> Trend:
        """Apply Laplace's test: at a constant rate, failures fall evenly within each watch."""
        counted = self.failed.copy()
        counted[self._lasts] = False  # a failure that ends the watch is not free to fall anywhere
        if counted.sum() < 2:
            return Trend(verdict="too few failures", p_value=math.nan, statistic=math.nan)
        own = self.machines[counted]
        since, until = self.starts[self._firsts][own], self.ends[self._lasts][own]
        lateness = (self.ends[counted] - (since + until) / 2).sum()
        statistic = float(lateness / math.sqrt(((until - since) ** 2).sum() / 12))
        p_value = float(2 * special.ndtr(-abs(statistic)))
        verdict = "worsening" if statistic > 0 else "improving"
        shown = p_value < 1 - confidence
        return Trend(
            verdict=verdict if shown else "not shown", p_value=p_value, statistic=statistic
        )

    def mean_cumulative(self, confidence: float) -> dict[str, Floats]:
        """Give Nelson's mean cumulative function, with limits on the scale of its logarithm."""
        failures = Times.of(self.ends, self.units * self.failed)
        left, joined = (Times.of(ages, self.units) for ages in (self.ends, self.starts))
        watched = left.outlasting(failures.at) - joined.outlasting(failures.at)
        shown = np.unique(np.linspace(0, len(watched) - 1, min(len(watched), _MOST_STEPS)).round())
        steps = shown.astype(np.intp)
        means = (failures.units / watched).cumsum()[steps]
        poisson = np.append(0.0, (failures.units / watched**2).cumsum())
        machines, share = self.units[self._firsts], (1 + confidence) / 2
        count = machines.sum()
        variances, quantile = poisson[steps + 1], special.ndtri(share)
        if count >= _FEW_MACHINES:
            # Lawless and Nadeau's variance: from how far each machine strays from the mean.
            first, last = (
                np.searchsorted(failures.at, e, "right") for e in (self.starts, self.ends)
            )
            own = self.failed / np.append(1.0, watched)[last]
            for place, step in enumerate(steps + 1):
                due = poisson[np.minimum(last, step)] - poisson[np.minimum(first, step)]
                strays = np.bincount(self.machines, own * (last <= step) - due)
                variances[place] = machines @ strays**2 * count / (count - 1)
            quantile = special.stdtrit(count - 1, share)
        factors = np.exp(quantile * np.sqrt(variances) / means)
        limits = {"low": means / factors, "high": means * factors}
        return {"time": failures.at[steps], "failures": means, **limits, "watched": watched[steps]}


def expected_failures(times: Floats, keys: dict[str, float], most: int) -> Floats:
    """Give a model's mean failures by each age, as far as `most`. Kijima's is simulated."""
    shape, scale, kept = keys["shape"], keys["scale"], 1 - keys["restoration"]
    if kept == 1:
        return np.asarray((times / scale) ** shape)
    rng = np.random.default_rng(0)
    clocks, ages, counts = np.zeros(_SIMULATED), np.zeros(_SIMULATED), np.zeros(len(times) + 1)
    for _ in range(most):
        gains = np.log(rng.exponential(size=_SIMULATED))
        hazards = shape * np.log(np.maximum(ages / scale, 1e-300))
        reached = scale * np.exp(np.minimum(np.logaddexp(hazards, gains) / shape, 100))
        lengths = np.maximum(reached - ages, 0)
        clocks += lengths
        ages = ages + kept * lengths if keys["kijima"] == 1 else kept * reached
        counts += np.bincount(np.searchsorted(times, clocks), minlength=len(counts))
        if clocks.min() > times[-1]:
            break
    return np.where(times < clocks.min(), counts[:-1].cumsum() / _SIMULATED, np.nan)
