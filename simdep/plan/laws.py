"""Distributions of durations with every parameter a plain number, in ticks."""

import math
from dataclasses import dataclass
from enum import IntEnum


class Family(IntEnum):
    """The kind of a law. The comments give the meaning of `Law.parameters`."""

    FIXED = 0  # value
    EXPONENTIAL = 1  # mean
    WEIBULL = 2  # shape, scale, location
    LOGNORMAL = 3  # mu, sigma of the logarithm
    NORMAL = 4  # mean, sd before the cut: the law is conditional on being above 0
    GAMMA = 5  # shape, scale; an Erlang law has a whole shape
    UNIFORM = 6  # low, high
    TRIANGULAR = 7  # low, mode, high
    EMPIRICAL = 8  # the values, sorted, each equally likely
    MIXTURE = 9  # one weight for each part; they sum to 1
    FIRST_OF = 10  # none: the least of the parts


@dataclass(frozen=True, slots=True)
class Law:
    """A distribution in its simplest form, so that equal laws compare equal.

    A Weibull or gamma law of shape 1 arrives as EXPONENTIAL, and one of no spread as FIXED.
    The parts of a FIRST_OF are simple laws; those of a MIXTURE are simple or FIRST_OF.
    """

    family: Family
    parameters: tuple[float, ...]
    parts: tuple["Law", ...] = ()

    @property
    def is_random(self) -> bool:
        return self.family is not Family.FIXED

    def moments(self) -> tuple[float, float]:
        """Return the mean and the mean square."""
        p = self.parameters
        match self.family:
            case Family.FIXED | Family.EMPIRICAL:
                return math.fsum(p) / len(p), math.fsum(x * x for x in p) / len(p)
            case Family.EXPONENTIAL:
                return p[0], 2 * p[0] * p[0]
            case Family.WEIBULL:
                first, second = (p[1] ** k * math.gamma(1 + k / p[0]) for k in (1, 2))
                return p[2] + first, p[2] * p[2] + 2 * p[2] * first + second
            case Family.LOGNORMAL:
                return math.exp(p[0] + p[1] ** 2 / 2), math.exp(2 * p[0] + 2 * p[1] ** 2)
            case Family.NORMAL:
                z = p[0] / p[1]
                lift = math.sqrt(2 / math.pi) * math.exp(-z * z / 2) / math.erfc(-z / math.sqrt(2))
                mean = p[0] + p[1] * lift
                return mean, p[1] * p[1] + p[0] * mean
            case Family.GAMMA:
                return p[0] * p[1], p[0] * (p[0] + 1) * p[1] * p[1]
            case Family.UNIFORM:
                return (p[0] + p[1]) / 2, (p[0] * p[0] + p[0] * p[1] + p[1] * p[1]) / 3
            case Family.TRIANGULAR:
                return sum(p) / 3, (sum(p) ** 2 + sum(x * x for x in p)) / 12
            case Family.MIXTURE:
                pairs = list(zip(p, (part.moments() for part in self.parts), strict=True))
                return sum(w * m[0] for w, m in pairs), sum(w * m[1] for w, m in pairs)
            case Family.FIRST_OF:
                raise ValueError("the moments of competing risks need their survival function")

    @property
    def rough_mean(self) -> float:
        """The mean, except that competing risks count as the shortest of them."""
        if self.family is Family.FIRST_OF:
            return min(part.rough_mean for part in self.parts)
        if self.family is Family.MIXTURE:
            return sum(w * p.rough_mean for w, p in zip(self.parameters, self.parts, strict=True))
        try:
            return self.moments()[0]
        except OverflowError:
            return math.inf

    @property
    def longest(self) -> float:
        """The greatest value that can be drawn, which may be infinite."""
        match self.family:
            case Family.FIXED | Family.UNIFORM | Family.TRIANGULAR | Family.EMPIRICAL:
                return self.parameters[-1]
            case Family.MIXTURE:
                return max(part.longest for part in self.parts)
            case Family.FIRST_OF:
                return min(part.longest for part in self.parts)
            case _:
                return math.inf
