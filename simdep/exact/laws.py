"""A plan's laws as the lifetimes of `analytic`."""

import math
from dataclasses import replace
from functools import lru_cache

from analytic import lifetimes
from analytic.lifetimes import Lifetime
from simdep.plan.laws import Family, Law

_FAMILIES = {
    Family.WEIBULL: lifetimes.Weibull,
    Family.LOGNORMAL: lifetimes.Lognormal,
    Family.NORMAL: lifetimes.Normal,
    Family.GAMMA: lifetimes.Gamma,
    Family.UNIFORM: lifetimes.Uniform,
    Family.TRIANGULAR: lifetimes.Triangular,
}


@lru_cache(maxsize=4096)
def lifetime(law: Law) -> Lifetime:
    parts = tuple(map(lifetime, law.parts))
    match law.family:
        case Family.FIXED | Family.EMPIRICAL:
            return lifetimes.Discrete(law.parameters)
        case Family.EXPONENTIAL:
            return lifetimes.Exponential(1 / law.parameters[0])
        case Family.MIXTURE:
            return lifetimes.Mixture(parts, law.parameters)
        case Family.FIRST_OF:
            return lifetimes.FirstOf(parts)
    simple: Lifetime = _FAMILIES[law.family](*law.parameters)
    return simple


def scaled(law: Law, factor: float) -> Law:
    """Give the law of a duration times a factor."""
    if factor == 1:
        return law
    first, *rest = law.parameters or (0.0,)
    match law.family:
        case Family.MIXTURE | Family.FIRST_OF:
            return replace(law, parts=tuple(scaled(part, factor) for part in law.parts))
        case Family.LOGNORMAL:
            return replace(law, parameters=(first + math.log(factor), *rest))
        case Family.WEIBULL | Family.GAMMA:
            return replace(law, parameters=(first, *(factor * time for time in rest)))
    return replace(law, parameters=tuple(factor * time for time in law.parameters))


def mean(law: Law | None) -> float:
    """Give the mean of a duration; with no law it takes no time."""
    return 0.0 if law is None else lifetime(law).mean()


def is_instant(law: Law | None) -> bool:
    return law is None or (law.family is Family.FIXED and law.parameters[0] == 0)


def is_exponential(law: Law | None) -> bool:
    return law is not None and law.family is Family.EXPONENTIAL


def has_atoms(law: Law | None) -> bool:
    """Say whether some single value has a probability of its own."""
    return law is not None and len(lifetime(law).jumps()) > 0
