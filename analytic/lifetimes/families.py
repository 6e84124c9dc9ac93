"""The usual families of distributions."""

import math
from abc import abstractmethod
from dataclasses import dataclass

import numpy as np
from scipy import special

from analytic.lifetimes.base import NO_TIMES, Lifetime
from analytic.lifetimes.quadrature import Array

_LANDMARK_HAZARDS = np.array([1e-12, 1e-8, 1e-5, 1e-3, 0.03, 0.3, 1.4, 4, 10, 22, 45])
_SHORTEST = 1e-100  # the quantiles of a very skewed law underflow


def hazard_from(failed: Array, survival: Array) -> Array:
    """Give −ln R from whichever of F and R is the smaller, and so the more precise."""
    return np.where(failed < 0.5, -np.log1p(-failed), -np.log(survival))


def _require(holds: bool, rule: str) -> None:
    if not holds:
        raise ValueError(rule)


@dataclass(frozen=True)
class Discrete(Lifetime):
    """Equally likely values; one value is a fixed duration."""

    values: tuple[float, ...]

    def __post_init__(self) -> None:
        _require(len(self.values) > 0 and min(self.values) >= 0, "give values, none negative")

    def _cumulative_hazard(self, times: Array) -> Array:
        count = len(self.values)
        ended = np.searchsorted(np.sort(self.values), times, side="right")
        return hazard_from(ended / count, (count - ended) / count)

    def _hazard(self, times: Array) -> Array:
        return np.zeros_like(times)

    def jumps(self) -> Array:
        return np.unique(np.asarray(self.values, dtype=float))

    def landmarks(self) -> Array:
        return self.jumps()

    def width(self) -> float:
        return math.inf

    def mean(self) -> float:
        return math.fsum(self.values) / len(self.values)


class _Continuous(Lifetime):
    @abstractmethod
    def _time_at(self, hazards: Array) -> Array:
        """Invert the cumulative hazard, roughly."""

    def _kinks(self) -> Array:
        return NO_TIMES

    def landmarks(self) -> Array:
        times = np.unique(self._time_at(_LANDMARK_HAZARDS))
        # Those far below the bulk mark nothing narrow: they only lead into the start.
        times = times[times >= np.maximum(1e-3 * self._time_at(np.array([0.3])), _SHORTEST)]
        if len(times) > 1:
            # Rounded to powers of two, the landmarks of many similar laws coincide.
            grain = 2.0 ** np.floor(np.log2(np.minimum(np.gradient(times), times) / 2))
            times = np.round(times / grain) * grain
        return np.asarray(np.union1d(times, self._kinks()))

    def width(self) -> float:
        return max(float(np.ptp(self._time_at(np.array([0.3, 1.4])))), _SHORTEST)


@dataclass(frozen=True)
class Exponential(_Continuous):
    """A constant hazard, `rate`."""

    rate: float

    def __post_init__(self) -> None:
        _require(self.rate > 0, "the rate must be above 0")

    def _cumulative_hazard(self, times: Array) -> Array:
        return self.rate * times

    def _hazard(self, times: Array) -> Array:
        return np.full_like(times, self.rate)

    def _time_at(self, hazards: Array) -> Array:
        return hazards / self.rate

    def landmarks(self) -> Array:
        return np.asarray(4.0 ** (round(-math.log(self.rate, 4)) + np.arange(4)))

    def mean(self) -> float:
        return 1 / self.rate


@dataclass(frozen=True)
class Weibull(_Continuous):
    """R(t) = exp(−((t − location) / scale) ** shape)."""

    shape: float
    scale: float
    location: float = 0.0

    def __post_init__(self) -> None:
        _require(self.shape > 0 and self.scale > 0, "the shape and the scale must be above 0")
        _require(self.location >= 0, "the location must not be negative")

    def _cumulative_hazard(self, times: Array) -> Array:
        return np.asarray((np.maximum(times - self.location, 0) / self.scale) ** self.shape)

    def _hazard(self, times: Array) -> Array:
        scaled = (times - self.location) / self.scale
        return np.where(scaled >= 0, self.shape / self.scale * scaled ** (self.shape - 1), 0.0)

    def _time_at(self, hazards: Array) -> Array:
        return self.location + self.scale * hazards ** (1 / self.shape)

    def _kinks(self) -> Array:
        return np.array([self.location])

    def mean(self) -> float:
        return self.location + self.scale * math.gamma(1 + 1 / self.shape)


def _normal_hazard(z: Array) -> Array:
    return np.asarray(math.sqrt(2 / math.pi) / special.erfcx(z / math.sqrt(2)))


@dataclass(frozen=True)
class Lognormal(_Continuous):
    """The logarithm is normal, with mean `mu` and standard deviation `sigma`."""

    mu: float
    sigma: float

    def __post_init__(self) -> None:
        _require(self.sigma > 0, "sigma must be above 0")

    def _cumulative_hazard(self, times: Array) -> Array:
        return np.asarray(-special.log_ndtr((self.mu - np.log(times)) / self.sigma))

    def _hazard(self, times: Array) -> Array:
        return _normal_hazard((np.log(times) - self.mu) / self.sigma) / (self.sigma * times)

    def _time_at(self, hazards: Array) -> Array:
        return np.asarray(np.exp(self.mu - self.sigma * special.ndtri_exp(-hazards)))

    def mean(self) -> float:
        return math.exp(self.mu + self.sigma**2 / 2)


@dataclass(frozen=True)
class Normal(_Continuous):
    """A normal law of mean `mu` and standard deviation `sigma`, given that it is above 0."""

    mu: float
    sigma: float

    def __post_init__(self) -> None:
        _require(self.sigma > 0, "sigma must be above 0")

    def _cumulative_hazard(self, times: Array) -> Array:
        cut = special.log_ndtr(self.mu / self.sigma)
        whole = cut - special.log_ndtr((self.mu - times) / self.sigma)
        # Just above the cut that difference cancels, and the hazard is all but constant.
        return np.where(times < 1e-6 * self.sigma, times * self._hazard(times / 2), whole)

    def _hazard(self, times: Array) -> Array:
        return _normal_hazard((times - self.mu) / self.sigma) / self.sigma

    def _time_at(self, hazards: Array) -> Array:
        cut = special.log_ndtr(self.mu / self.sigma)
        return np.asarray(self.mu - self.sigma * special.ndtri_exp(cut - hazards))

    def mean(self) -> float:
        return self.mu + self.sigma**2 * float(self.hazard(0.0))


@dataclass(frozen=True)
class Gamma(_Continuous):
    """A gamma law; with a whole `shape`, an Erlang law."""

    shape: float
    scale: float

    def __post_init__(self) -> None:
        _require(self.shape > 0 and self.scale > 0, "the shape and the scale must be above 0")

    def _cumulative_hazard(self, times: Array) -> Array:
        x = times / self.scale
        failed, left = special.gammainc(self.shape, x), special.gammaincc(self.shape, x)
        hazards = hazard_from(np.asarray(failed), np.asarray(left))
        far = (hazards > 600) & np.isfinite(x)
        if far.any():
            return np.where(far, np.log(self._far_hazard(x)) - self._log_density(x), hazards)
        return hazards

    def _hazard(self, times: Array) -> Array:
        x = times / self.scale
        left = special.gammaincc(self.shape, x)
        rates = np.exp(self._log_density(x)) / left
        if np.any(left < 1e-260):
            rates = np.where(left < 1e-260, self._far_hazard(x), rates)
        return np.asarray(rates / self.scale)

    def _log_density(self, x: Array) -> Array:
        return np.asarray(special.xlogy(self.shape - 1, x) - x - math.lgamma(self.shape))

    def _far_hazard(self, x: Array) -> Array:
        """Use Legendre's continued fraction, where the survival function underflows."""
        rest = np.zeros_like(x)
        for k in range(30, 0, -1):
            rest = k * (k - self.shape) / (x + 2 * k + 1 - self.shape - rest)
        return (x + 1 - self.shape - rest) / x

    def _time_at(self, hazards: Array) -> Array:
        return np.asarray(self.scale * special.gammainccinv(self.shape, np.exp(-hazards)))

    def mean(self) -> float:
        return self.shape * self.scale


@dataclass(frozen=True)
class Uniform(Lifetime):
    """Equally likely anywhere from `low` to `high`."""

    low: float
    high: float

    def __post_init__(self) -> None:
        _require(0 <= self.low < self.high, "low must be at least 0 and below high")

    def _cumulative_hazard(self, times: Array) -> Array:
        inside, span = np.clip(times, self.low, self.high), self.high - self.low
        return hazard_from((inside - self.low) / span, (self.high - inside) / span)

    def _hazard(self, times: Array) -> Array:
        return np.where((times >= self.low) & (times < self.high), 1 / (self.high - times), 0.0)

    def landmarks(self) -> Array:
        return np.array([self.low, self.high], dtype=float)

    def width(self) -> float:
        return (self.high - self.low) / 2

    def mean(self) -> float:
        return (self.low + self.high) / 2


@dataclass(frozen=True)
class Triangular(Lifetime):
    """A density that rises in a straight line from `low` to `mode`, and falls to `high`."""

    low: float
    mode: float
    high: float

    def __post_init__(self) -> None:
        in_order = 0 <= self.low <= self.mode <= self.high and self.low < self.high
        _require(in_order, "low, mode and high must rise from 0 or above")

    def _cumulative_hazard(self, times: Array) -> Array:
        rise, fall = self.mode - self.low, self.high - self.mode
        # How far t is along each side, from either end.
        up, down = np.clip(times, self.low, self.mode), np.clip(times, self.mode, self.high)
        failed, left = np.zeros_like(times), np.zeros_like(times)
        if rise:
            failed = failed + (up - self.low) ** 2 / rise
            left = left + (self.mode - up) * (rise + up - self.low) / rise
        if fall:
            failed = failed + (down - self.mode) * (fall + self.high - down) / fall
            left = left + (self.high - down) ** 2 / fall
        return hazard_from(failed / (rise + fall), left / (rise + fall))

    def _hazard(self, times: Array) -> Array:
        rising = (times - self.low) / (self.mode - self.low) * 2 / (self.high - self.low)
        rates = np.where(times < self.mode, rising / self.survival(times), 2 / (self.high - times))
        return np.where((times >= self.low) & (times < self.high), rates, 0.0)

    def landmarks(self) -> Array:
        return np.array([self.low, self.mode, self.high], dtype=float)

    def width(self) -> float:
        return (self.high - self.low) / 3

    def mean(self) -> float:
        return (self.low + self.mode + self.high) / 3
