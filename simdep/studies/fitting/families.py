"""The distributions that are fitted. Each is a function of the logarithm of the time.

A family has a size, which is a time, and a form, which has no unit; both come as logarithms.
"""

import math
from abc import ABC, abstractmethod

import numpy as np
from scipy import special

from simdep.engine.interface import Floats

_LOG_ROOT_TWO_PI = math.log(2 * math.pi) / 2
_TINY = 1e-300
_FIRST_TERM = -30.0  # below this logarithm, a series is its first term
_REACH = 30.0


class Family(ABC):
    name: str
    size: str  # what the parameters are called
    form: str

    @abstractmethod
    def log_density(self, logs: Floats, size: float, form: float) -> Floats: ...

    @abstractmethod
    def log_survival(self, logs: Floats, size: float, form: float) -> Floats: ...

    @abstractmethod
    def log_failed(self, logs: Floats, size: float, form: float) -> Floats: ...

    @abstractmethod
    def mean(self, size: float, form: float) -> float: ...

    def log_between(self, lows: Floats, highs: Floats, size: float, form: float) -> Floats:
        """Give the chance of failing within each span, from the tail that keeps its digits."""
        before, after = (self.log_survival(logs, size, form) for logs in (lows, highs))
        if (early := after > -1e-3).any():
            before[early] = self.log_failed(highs[early], size, form)
            after[early] = self.log_failed(lows[early], size, form)
        return _log_difference(before, after)

    def reach(self, form: float) -> float:
        """Give how far the best size may lie from the records. With few failures, that is far."""
        return _REACH * (1 + math.exp(-form))

    def keys(self, size: float, form: float) -> dict[str, float]:
        """Give the keys of a model file."""
        return {self.form: math.exp(form), self.size: exp(size)}


class Weibull(Family):
    name, size, form = "weibull", "scale", "shape"

    def log_density(self, logs: Floats, size: float, form: float) -> Floats:
        log_hazard = math.exp(form) * (logs - size)
        return form + log_hazard - logs - _tame_exp(log_hazard)

    def log_survival(self, logs: Floats, size: float, form: float) -> Floats:
        return -_tame_exp(math.exp(form) * (logs - size))

    def log_failed(self, logs: Floats, size: float, form: float) -> Floats:
        log_hazard = math.exp(form) * (logs - size)
        failed = -np.expm1(-_tame_exp(log_hazard))
        return np.asarray(np.log(failed, out=log_hazard, where=log_hazard > _FIRST_TERM))

    def mean(self, size: float, form: float) -> float:
        return exp(size + math.lgamma(1 + math.exp(-form)))


class Exponential(Weibull):
    """A Weibull whose shape is held at 1."""

    name, size = "exponential", "mean"

    def keys(self, size: float, form: float) -> dict[str, float]:
        return {"mean": exp(size)}


class Lognormal(Family):
    name, size, form = "lognormal", "median", "sigma"

    def log_density(self, logs: Floats, size: float, form: float) -> Floats:
        return -(((logs - size) * math.exp(-form)) ** 2) / 2 - form - logs - _LOG_ROOT_TWO_PI

    def log_survival(self, logs: Floats, size: float, form: float) -> Floats:
        return np.asarray(special.log_ndtr((size - logs) * math.exp(-form)))

    def log_failed(self, logs: Floats, size: float, form: float) -> Floats:
        return np.asarray(special.log_ndtr((logs - size) * math.exp(-form)))

    def mean(self, size: float, form: float) -> float:
        return exp(size + math.exp(2 * form) / 2)

    def reach(self, form: float) -> float:
        return super().reach(-form)

    def keys(self, size: float, form: float) -> dict[str, float]:
        # Unlike mu and sigma, these mean the same whatever the model's unit of time.
        mean, variance = self.mean(size, form), math.exp(2 * form)
        return {"mean": mean, "sd": mean * exp(variance / 2) * math.sqrt(-math.expm1(-variance))}


class Gamma(Family):
    name, size, form = "gamma", "mean", "shape"

    def log_density(self, logs: Floats, size: float, form: float) -> Floats:
        shape, scaled = math.exp(form), logs - size + form
        return shape * scaled - _tame_exp(scaled) - logs - math.lgamma(shape)

    def log_survival(self, logs: Floats, size: float, form: float) -> Floats:
        shape, scaled = math.exp(form), logs - size + form
        times = _tame_exp(scaled)
        survival = special.gammaincc(shape, times)
        if (early := scaled < _FIRST_TERM).any():
            survival[early] = -np.expm1(shape * scaled[early] - math.lgamma(shape + 1))
        far_tail = (shape - 1) * scaled - times - math.lgamma(shape)
        return np.asarray(np.log(survival, out=far_tail, where=survival > 0))

    def log_failed(self, logs: Floats, size: float, form: float) -> Floats:
        shape, scaled = math.exp(form), logs - size + form
        times = _tame_exp(scaled)
        failed = special.gammainc(shape, times)
        first_term = shape * scaled - times - math.lgamma(shape + 1)
        return np.asarray(np.log(failed, out=first_term, where=(failed > 0) & (times > _TINY)))

    def mean(self, size: float, form: float) -> float:
        return exp(size)


class Normal(Family):
    """Cut at 0, as in a model. The form is the sd itself, so that it has an interval."""

    name, size, form = "normal", "mean", "sd"

    def log_density(self, logs: Floats, size: float, form: float) -> Floats:
        scores = np.exp(logs - form) - math.exp(size - form)
        return -(scores**2) / 2 - form - _LOG_ROOT_TWO_PI - _log_uncut(size, form)

    def log_survival(self, logs: Floats, size: float, form: float) -> Floats:
        scores = np.exp(logs - form) - math.exp(size - form)
        return np.asarray(special.log_ndtr(-scores) - _log_uncut(size, form))

    def log_failed(self, logs: Floats, size: float, form: float) -> Floats:
        cut = -math.exp(size - form)
        below = special.log_ndtr(np.exp(logs - form) + cut)
        return _log_difference(below, special.log_ndtr(cut)) - _log_uncut(size, form)

    def mean(self, size: float, form: float) -> float:
        lift = -math.exp(2 * (size - form)) / 2 - _LOG_ROOT_TWO_PI - _log_uncut(size, form)
        return math.exp(size) + math.exp(form + lift)

    def reach(self, form: float) -> float:
        return _REACH

    def keys(self, size: float, form: float) -> dict[str, float]:
        return {"mean": math.exp(size), "sd": math.exp(form)}


FAMILIES = (Weibull(), Lognormal(), Gamma(), Normal())
TIMES = ("scale", "median", "mean", "sd", "location")
"""The parameters that have a unit."""


def exp(value: float) -> float:
    return math.exp(value) if value < 700 else math.inf


def _log_uncut(size: float, form: float) -> float:
    return float(special.log_ndtr(math.exp(size - form)))


def _log_difference(more: Floats, less: Floats | float) -> Floats:
    return np.asarray(more + np.log(-np.expm1(np.minimum(less - more, -_TINY))))


def _tame_exp(values: Floats) -> Floats:
    """Go on in a straight line where exp would overflow, so that a search still sees a slope."""
    capped = np.minimum(values, 100.0)
    return np.asarray(np.exp(capped) * (1 + (values - capped)))
