"""The uniform numbers that make a life short, or another duration long."""

import math
from collections.abc import Iterator

import numpy as np

from simdep.engine.rules.hazard import age_at, hazard
from simdep.engine.rules.sampling import sampler_of
from simdep.estimate.estimators.durations import mean
from simdep.estimate.estimators.rare.strata import Draws
from simdep.plan.laws import Family, Law

_MARGIN = 1.3
_TAILS = (1e-2, 1e-4, 1e-6, 1e-8)


def in_range(stream: str, low: float, high: float, calls: float, each: int = 1) -> Draws:
    """Describe the draws of a stream that is called on about so often, `each` draws at a time."""
    # Too many only cost time, but an unlucky draw beyond them would be left to chance.
    calls *= _MARGIN
    return Draws(stream, low, high, each * (1 + int(calls + 3 * math.sqrt(calls))))


def short_life(
    stream: str, life: Law, age: float, within: float, calls: float, each: int = 1
) -> Draws | None:
    """Describe the draws that end a life within some time, if one uniform number decides that."""
    if not age and life.family is Family.MIXTURE:  # the number picks the part
        risks = [-math.expm1(-exposure(part, 0.0, within)) for part in life.parts]
        chances = np.multiply(risks, life.parameters)
        part, ends = int(chances.argmax()), np.cumsum([0.0, *life.parameters]).tolist()
        decisive = risks[part] > 0.1 and chances[part] > 0.99 * chances.sum()
        return in_range(stream, ends[part], ends[part + 1], calls, each) if decisive else None
    if not age and (life.parts or life.family is Family.GAMMA):
        return None
    return in_range(stream, math.exp(-exposure(life, age, within)), 1.0, calls, each)


def exposure(life: Law, age: float, length: float) -> float:
    sampler = sampler_of(life)
    before = hazard(sampler, age)
    return hazard(sampler, age + length) - before if before < math.inf else math.inf


def life_rate(life: Law | None, age: float, cycle: float) -> float:
    """Give the rate at which a life runs out, if it also starts afresh after each cycle."""
    if life is None:
        return 0.0
    gained = exposure(life, age, cycle)
    return gained / cycle if gained < 1 else 1 / max(min(mean(life), cycle), 1.0)


def long_parts(law: Law) -> Iterator[tuple[float, float, float]]:
    """Yield the ranges of a duration's uniform number that make it long, and about how long."""
    if law.family is Family.MIXTURE:
        ends, means = np.cumsum([0.0, *law.parameters]).tolist(), list(map(mean, law.parts))
        for number, length in enumerate(means):
            if length > mean(law):
                yield ends[number], min(ends[number + 1], 1.0), length
    elif law.family is Family.EMPIRICAL:
        yield 0.0, 1 / len(law.parameters), law.parameters[-1]
    elif (
        law.family in (Family.LOGNORMAL, Family.WEIBULL) and law.moments()[1] > 10 * mean(law) ** 2
    ):
        for chance in _TAILS:
            yield 0.0, chance, age_at(sampler_of(law), 1 - math.log(chance), 0.0)
