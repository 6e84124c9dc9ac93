"""Distributions as written, turned into laws in their simplest form."""

import itertools
import math
from collections.abc import Iterable, Sequence
from decimal import Decimal
from fractions import Fraction

from simdep.model import distributions as written
from simdep.model import limits
from simdep.model.base import Part
from simdep.model.errors import ModelError, under
from simdep.model.quantities import DURATION, NUMBER, Domain, Raw
from simdep.plan.context import Context
from simdep.plan.laws import Family, Law

_NEVER = "a rate of 0 would make this time endless. Give a rate above 0."


def fixed(value: float) -> Law:
    return Law(Family.FIXED, (value,))


def exponential(mean: float) -> Law:
    return Law(Family.EXPONENTIAL, (mean,)) if mean else fixed(0.0)


def at_rate(rate: Decimal) -> Law | None:
    """Return the time to an event of constant rate; None if it never comes."""
    return exponential(float(1 / Fraction(rate))) if rate else None


def law_or_never(part: Part, key: str, context: Context) -> Law | None:
    """Lower a key that holds a time. None stands for no key, or for a rate of 0."""
    given = getattr(part, key)
    if given is None:
        return None
    with under(key):
        if isinstance(given, written.Distribution):
            return _lower(given, context)
        return fixed(float(context.values.exact(given, DURATION)))


def finite_law(part: Part, key: str, context: Context) -> Law | None:
    """Lower a key that holds a time that must end. None stands for no key."""
    law = law_or_never(part, key, context)
    if law is None and getattr(part, key) is not None:
        raise ModelError(_NEVER, key)
    return law


def lasting_law(part: Part, key: str, context: Context) -> Law | None:
    """Lower a key that holds a time that must end. None stands for no time at all."""
    law = finite_law(part, key, context)
    return law if law and law.longest else None


def refuse_no_interval(law: Law | None, key: str) -> None:
    if law and not law.longest:
        raise ModelError("this is always 0, so time would stand still. Give a time above 0.", key)


def _lower(given: written.Distribution, context: Context) -> Law | None:
    if isinstance(given, written.Exponential) and given.rate is not None:
        return at_rate(context.exact(given, "rate"))
    if isinstance(given, written.Mixture):
        return _lower_mixture(given, context)
    if isinstance(given, written.FirstOf):
        parts = [part for part in _lower_parts(given.of, context) if part]
        return _first_of(parts) if parts else None
    try:
        law = _simple(given, context)
        if all(map(math.isfinite, law.moments())):
            return law
    except OverflowError:
        pass
    raise ModelError("this distribution is too wide to calculate with. Check its parameters.")


def _simple(given: written.Distribution, context: Context) -> Law:
    def read(*keys: str) -> tuple[float, ...]:
        return tuple(context.number(given, key) for key in keys)

    match given:
        case written.Exponential():
            return exponential(*read("mean"))
        case written.Weibull(scale=None):
            return _weibull_of_mean(*read("shape", "mean", "location"))
        case written.Weibull():
            return _weibull(*read("shape", "scale", "location"))
        case written.Lognormal(mu=None):
            return _lognormal_of_mean(*read("mean", "sd"))
        case written.Lognormal():
            return _lognormal(context.values.ticks, *read("mu", "sigma"))
        case written.Normal():
            mean, sd = read("mean", "sd")
            return Law(Family.NORMAL, (mean, sd)) if sd else fixed(mean)
        case written.Gamma(mean=None):
            return _gamma(*read("shape", "scale"))
        case written.Gamma() | written.Erlang():
            shape, mean = read("shape" if isinstance(given, written.Gamma) else "stages", "mean")
            return _gamma(shape, mean / shape)
        case written.Uniform():
            return _bounded(Family.UNIFORM, read("low", "high"))
        case written.Triangular():
            return _bounded(Family.TRIANGULAR, read("low", "mode", "high"))
        case written.Empirical():
            values = sorted(map(float, _read_list(given.values, DURATION, "values", context)))
            return _bounded(Family.EMPIRICAL, tuple(values))
        case _:
            return fixed(*read("value"))


def _weibull(shape: float, scale: float, location: float) -> Law:
    if shape == 1 and not location:
        return exponential(scale)
    return Law(Family.WEIBULL, (shape, scale, location))


def _weibull_of_mean(shape: float, mean: float, location: float) -> Law:
    if mean <= location:
        raise ModelError('the mean includes the "location", so it must be greater.', "mean")
    return _weibull(shape, (mean - location) / math.gamma(1 + 1 / shape), location)


def _lognormal(ticks: int, mu: float, sigma: float) -> Law:
    if not sigma:
        return fixed(math.exp(mu) * ticks)
    return Law(Family.LOGNORMAL, (mu + math.log(ticks), sigma))


def _lognormal_of_mean(mean: float, sd: float) -> Law:
    variance = math.log1p((sd / mean) ** 2)
    if not variance:
        return fixed(mean)
    return Law(Family.LOGNORMAL, (math.log(mean) - variance / 2, math.sqrt(variance)))


def _gamma(shape: float, scale: float) -> Law:
    return exponential(scale) if shape == 1 or not scale else Law(Family.GAMMA, (shape, scale))


def _bounded(family: Family, points: tuple[float, ...]) -> Law:
    if list(points) != sorted(points):
        order = '"low", "mode", "high"' if family is Family.TRIANGULAR else '"low", "high"'
        raise ModelError(f"the values must not fall in the order {order}.")
    return fixed(points[0]) if points[0] == points[-1] else Law(family, points)


def _read_list(raws: Sequence[Raw], domain: Domain, key: str, context: Context) -> list[Decimal]:
    numbers = []
    for position, raw in enumerate(raws):
        with under(key, position):
            numbers.append(context.values.exact(raw, domain))
    return numbers


def _lower_parts(parts: Sequence[written.Distribution], context: Context) -> list[Law | None]:
    laws = []
    for position, part in enumerate(parts):
        with under("of", position):
            laws.append(_lower(part, context))
    return laws


def _lower_mixture(given: written.Mixture, context: Context) -> Law:
    weights = _read_list(given.weights, NUMBER, "weights", context)
    total = sum(weights)
    if not total:
        raise ModelError("at least one weight must be above 0.", "weights")
    if max(weights) < 1 and not math.isclose(total, 1, rel_tol=0.011):
        context.warn(f"The weights of a mixture sum to {float(total):g}; they are scaled to 1.")
    choices = []
    for position, law in enumerate(_lower_parts(given.of, context)):
        if share := float(weights[position] / total):
            if law is None:
                raise ModelError(_NEVER, "of", position)
            choices += [(share * weight, part) for weight, part in _choices(law)]
            _refuse_too_many(len(choices))
    return _mixture(choices)


def _choices(law: Law) -> list[tuple[float, Law]]:
    if law.family is Family.MIXTURE:
        return list(zip(law.parameters, law.parts, strict=True))
    return [(1.0, law)]


def _mixture(choices: Iterable[tuple[float, Law]]) -> Law:
    weights: dict[Law, float] = {}
    for weight, law in choices:
        weights[law] = weights.get(law, 0.0) + weight
    parts = tuple(sorted((law for law in weights if weights[law]), key=_rank))
    if len(parts) == 1:
        return parts[0]
    _refuse_too_many(sum(len(part.parts) or 1 for part in parts))
    return Law(Family.MIXTURE, tuple(weights[part] for part in parts), parts)


def _first_of(laws: list[Law]) -> Law:
    """Let laws compete. Among mixtures, that is a mixture over every choice of their parts."""
    choices = [_choices(law) for law in laws]
    _refuse_too_many(math.prod(map(len, choices)) * len(laws))
    return _mixture(
        (math.prod(weight for weight, _ in chosen), _least([law for _, law in chosen]))
        for chosen in itertools.product(*choices)
    )


def _least(laws: list[Law]) -> Law:
    risks = [risk for law in laws for risk in law.parts or (law,)]
    parts = [risk for risk in risks if risk.family not in (Family.EXPONENTIAL, Family.FIXED)]
    if means := [risk.parameters[0] for risk in risks if risk.family is Family.EXPONENTIAL]:
        parts.append(exponential(float(1 / sum(1 / Fraction(mean) for mean in means))))
    if values := [risk.parameters[0] for risk in risks if risk.family is Family.FIXED]:
        parts.append(fixed(min(values)))
    if any(part.longest == 0 for part in parts):
        return fixed(0.0)
    if len(parts) == 1:
        return parts[0]
    return Law(Family.FIRST_OF, (), tuple(sorted(parts, key=_rank)))


def _rank(law: Law) -> tuple[int, tuple[float, ...], list[object]]:
    return law.family, law.parameters, [_rank(part) for part in law.parts]


def _refuse_too_many(parts: int) -> None:
    if parts > limits.MIXTURE_PARTS:
        raise ModelError(
            f"multiplied out, this has more than {limits.MIXTURE_PARTS:,} parts. "
            'Use fewer mixtures inside "first_of".'
        )
