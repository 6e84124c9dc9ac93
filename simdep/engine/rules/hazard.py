"""Cumulative hazards and their inverses, which give lives conditional on an age.

Working with the hazard, not the chance of survival, keeps them right however far into the tail.
"""

import math

from simdep.engine.rules.sampling import Sampler, exceeded, weibull_at
from simdep.engine.rules.special import LONGEST_LOG, gamma_hazard, normal_hazard
from simdep.plan.laws import Family

QUANTILES_REACH = 600.0  # the hazard up to which a chance of survival is a normal float


def hazard(law: Sampler, age: float) -> float:
    """Give minus the logarithm of the chance that the life exceeds this age."""
    if law.family != Family.MIXTURE:
        return summed_hazard(law, age)
    least = math.inf
    lost = 0.0
    for number in range(len(law.parts)):
        if law.values[number] > 0.0:
            own = summed_hazard(law.parts[number], age)
            least = min(least, own)
            lost -= law.values[number] * math.expm1(-own)
    if lost < 0.5:
        return -math.log1p(-lost)
    if least == math.inf:
        return least
    left = 0.0
    for number in range(len(law.parts)):
        if law.values[number] > 0.0:
            left += law.values[number] * math.exp(least - summed_hazard(law.parts[number], age))
    return least - math.log(left)


def summed_hazard(law: Sampler, age: float) -> float:
    if law.family != Family.FIRST_OF:
        return simple_hazard(law, age)
    total = 0.0
    for part in law.parts:
        total += simple_hazard(part, age)
    return total


def simple_hazard(law: Sampler, age: float) -> float:
    if law.family == Family.FIXED:
        return 0.0 if age < law.shift else math.inf
    if law.family == Family.EMPIRICAL:
        return empirical_hazard(law.values, age)
    if age <= 0.0:
        return 0.0
    if law.family == Family.LOGNORMAL:
        return normal_hazard((math.log(age) - law.shift) / law.scale)
    x = (age - law.shift) / law.scale
    if law.family == Family.NORMAL:
        return max(normal_hazard(x) + math.log(law.constant), 0.0)
    if x <= 0.0:
        return 0.0
    if law.family == Family.EXPONENTIAL:
        return x
    if law.family == Family.WEIBULL:
        return math.exp(min(law.shape * math.log(x), LONGEST_LOG))
    if law.family == Family.GAMMA:
        return gamma_hazard(law.shape, law.constant, x)
    if x >= 1.0:
        return math.inf
    if law.family == Family.UNIFORM:
        return -math.log1p(-x)
    if x < law.shape:
        return -math.log1p(-x * x / law.shape)
    return -math.log((1.0 - x) * (1.0 - x) / (1.0 - law.shape))


def empirical_hazard(values: tuple[float, ...], age: float) -> float:
    low, high = 0, len(values)
    while low < high:
        middle = (low + high) // 2
        if values[middle] <= age:
            low = middle + 1
        else:
            high = middle
    return math.inf if low == len(values) else -math.log1p(-low / len(values))


def life_left(law: Sampler, age: float, exposure: float) -> float:
    """Give the further age in which the hazard grows by `exposure`.

    With a standard exponential exposure, that is a life conditional on having reached the age.
    """
    if law.family == Family.EXPONENTIAL:
        return law.scale * exposure
    so_far = hazard(law, age)
    if so_far == math.inf:
        return 0.0
    level = so_far + exposure
    if law.family == Family.WEIBULL:
        if so_far < exposure:
            return weibull_at(law, level) - age
        return (age - law.shift) * math.expm1(math.log1p(exposure / so_far) * law.constant)
    if law.family == Family.GAMMA or len(law.parts) > 0 or level > QUANTILES_REACH:
        return age_at(law, level, age) - age
    return max(exceeded(law, math.exp(-level)) - age, 0.0)


def age_at(law: Sampler, level: float, low: float) -> float:
    """Find the least age above `low` at which the hazard reaches a level.

    Halving down to neighbouring floats lands exactly on any step of the law.
    """
    high = max(2.0 * low, 1.0)
    while hazard(law, high) < level and high < 1e300:
        low = high
        high *= 4.0
    while True:
        middle = low + (high - low) / 2.0
        if middle <= low or middle >= high:
            return high
        if hazard(law, middle) < level:
            low = middle
        else:
            high = middle
