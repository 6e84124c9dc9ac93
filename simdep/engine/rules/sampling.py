"""Durations from random bits. Each takes one step of its stream, whatever its law."""

import math
from dataclasses import dataclass

from simdep.engine.rules.records import hot
from simdep.engine.rules.special import exp, log, normal_exceeded, normal_hazard
from simdep.engine.rules.streams import Bits, branch, uniform
from simdep.plan.laws import Family, Law


@dataclass(frozen=True, eq=False)
class Sampler:
    """A law as `shift` + `scale` × a standard variable; a lognormal law's are of the logarithm."""

    family: Family
    scale: float = 0.0
    shift: float = 0.0
    shape: float = 0.0  # of a triangular law: where the mode lies, from 0 to 1
    constant: float = 0.0  # Weibull: 1 / shape; gamma: log Γ(shape); normal: the share above 0
    values: tuple[float, ...] = ()  # or a mixture's weights
    parts: tuple["Sampler", ...] = ()


def sampler_of(law: Law) -> Sampler:
    family, p = law.family, law.parameters
    match family:
        case Family.FIXED:
            return Sampler(family, shift=p[0])
        case Family.EXPONENTIAL:
            return Sampler(family, scale=p[0])
        case Family.WEIBULL:
            return Sampler(family, scale=p[1], shift=p[2], shape=p[0], constant=1 / p[0])
        case Family.LOGNORMAL:
            return Sampler(family, scale=p[1], shift=p[0])
        case Family.NORMAL:
            above = math.exp(-normal_hazard(-p[0] / p[1]))
            return Sampler(family, scale=p[1], shift=p[0], constant=above)
        case Family.GAMMA:
            return Sampler(family, scale=p[1], shape=p[0], constant=math.lgamma(p[0]))
        case Family.UNIFORM:
            return Sampler(family, scale=p[1] - p[0], shift=p[0])
        case Family.TRIANGULAR:
            width = p[2] - p[0]
            return Sampler(family, scale=width, shift=p[0], shape=(p[1] - p[0]) / width)
    return Sampler(family, values=p, parts=tuple(sampler_of(part) for part in law.parts))


@hot
def draw(law: Sampler, bits: Bits) -> float:
    if law.family == Family.EXPONENTIAL:
        return law.scale * -log(uniform(bits))
    if law.family == Family.WEIBULL:
        return weibull_at(law, -log(uniform(bits)))
    if law.family == Family.LOGNORMAL:
        return lognormal_exceeded(law, uniform(bits))
    return draw_any(law, bits)


def draw_any(law: Sampler, bits: Bits) -> float:
    if law.family == Family.MIXTURE:
        law = law.parts[pick(law.values, uniform(bits))]
        bits = branch(bits, 0)
    if law.family != Family.FIRST_OF:
        return draw_simple(law, bits)
    least = math.inf
    for number in range(len(law.parts)):
        least = min(least, draw_simple(law.parts[number], branch(bits, number)))
    return least


def draw_simple(law: Sampler, bits: Bits) -> float:
    if law.family == Family.GAMMA:
        return law.scale * draw_gamma(law.shape, bits)
    return exceeded(law, uniform(bits))


def pick(weights: tuple[float, ...], point: float) -> int:
    """Lay the weights end to end, and find the one in which a point lies."""
    last = 0
    for number in range(len(weights)):
        if weights[number] > 0.0:
            last = number
            point -= weights[number]
            if point < 0.0:
                break
    return last


def exceeded(law: Sampler, chance: float) -> float:
    """Give the duration that is exceeded with this chance. Not for gamma or compound laws."""
    if law.family == Family.FIXED:
        return law.shift
    if law.family == Family.EXPONENTIAL:
        return law.scale * -log(chance)
    if law.family == Family.WEIBULL:
        return weibull_at(law, -log(chance))
    if law.family == Family.LOGNORMAL:
        return lognormal_exceeded(law, chance)
    if law.family == Family.NORMAL:
        return max(law.shift + law.scale * normal_exceeded(chance * law.constant), 0.0)
    if law.family == Family.UNIFORM:
        return law.shift + law.scale * (1.0 - chance)
    if law.family == Family.TRIANGULAR:
        if chance < 1.0 - law.shape:
            return law.shift + law.scale * (1.0 - math.sqrt(chance * (1.0 - law.shape)))
        return law.shift + law.scale * math.sqrt((1.0 - chance) * law.shape)
    return law.values[max(len(law.values) - 1 - int(chance * len(law.values)), 0)]


@hot
def weibull_at(law: Sampler, hazard: float) -> float:
    """Give the age at which the cumulative hazard reaches a level."""
    return law.shift + law.scale * exp(law.constant * log(hazard))


@hot
def lognormal_exceeded(law: Sampler, chance: float) -> float:
    return exp(law.shift + law.scale * normal_exceeded(chance))


def draw_gamma(shape: float, bits: Bits) -> float:
    """Draw by Marsaglia and Tsang's rejection method (2000)."""
    factor = 1.0
    if shape < 1.0:
        factor = math.pow(uniform(branch(bits, 2)), 1.0 / shape)
        shape += 1.0
    d = shape - 1.0 / 3.0
    while True:
        z = normal_exceeded(uniform(bits))
        root = 1.0 + z / math.sqrt(9.0 * d)
        cube = root * root * root
        if cube > 0.0:
            log_ratio = z * z / 2.0 + d * (1.0 - cube + math.log(cube))
            if math.log(uniform(branch(bits, 0))) < log_ratio:
                return factor * d * cube
        bits = branch(bits, 1)
