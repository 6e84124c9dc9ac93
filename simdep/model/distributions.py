"""Distributions of lives, repair times and other durations."""

import itertools
import math
from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import Field

from simdep.model import limits
from simdep.model.base import Part, make, optional
from simdep.model.errors import Findings, ModelError, quoted, suggest
from simdep.model.fields import (
    Duration,
    Number,
    PositiveCount,
    PositiveDuration,
    PositiveNumber,
    Quantity,
    Rate,
    ReadBy,
    check_literal,
    takes,
)
from simdep.model.quantities import DURATION, Domain, Raw


class Distribution(Part):
    """The base of all distributions."""


def _named(name: str) -> Any:
    return optional("The name of the distribution", default=f"`{name}`", value=name)


def _check_nesting(given: object) -> None:
    level = [given]
    for _ in range(limits.DISTRIBUTION_NESTING):
        lists = (d.get("of") if isinstance(d, Mapping) else getattr(d, "of", None) for d in level)
        parts = (part for parts in lists if isinstance(parts, list | tuple) for part in parts)
        level = list(itertools.islice(parts, limits.MIXTURE_PARTS + 1))
        if not level:
            return
        if len(level) > limits.MIXTURE_PARTS:
            raise ModelError(f"this has more than {limits.MIXTURE_PARTS:,} parts. Use fewer.")
    raise ModelError(
        f"distributions are nested more than {limits.DISTRIBUTION_NESTING} deep. "
        'List the parts side by side in one "of".'
    )


def _read_distribution(given: object, hint: str = "") -> Distribution:
    _check_nesting(given)
    if isinstance(given, Distribution) and type(given) is not Distribution:
        return given
    if not isinstance(given, Mapping):
        hint = hint or 'Write "{dist: fixed, value: ...}" for a fixed time.'
        raise ModelError(f"a distribution belongs here, not {quoted(given)}. {hint}")
    if "dist" not in given:
        raise ModelError(f'"dist" is missing. {suggest("", _BY_NAME)}')
    name = str(given["dist"]).lower()
    if name not in _BY_NAME:
        hint = suggest(name, _BY_NAME)
        raise ModelError(f"there is no distribution {quoted(given['dist'])}. {hint}", "dist")
    return make(_BY_NAME[name], {**given, "dist": name})


class Exponential(Distribution):
    """A constant `rate`, or its `mean`. A life, repair or transition at a rate of 0 never ends."""

    dist: Literal["exponential"] = _named("exponential")
    rate: Rate | None = optional("The events per time; 0 means never")
    mean: Duration | None = optional("In place of `rate`: the mean time")

    def _check(self) -> None:
        self._exactly_one("rate", "mean")


class Weibull(Distribution):
    """`shape`, with `scale` or `mean`. It starts at `location`, which `mean` includes."""

    dist: Literal["weibull"] = _named("weibull")
    shape: PositiveNumber = Field(
        description="β: above 1 the hazard rises with age, and below 1 it falls"
    )
    scale: PositiveDuration | None = optional(
        "η: the time from `location` by which 63.2% have ended"
    )
    mean: PositiveDuration | None = optional(
        "In place of `scale`: the mean time, with `location` included"
    )
    location: Duration | None = optional("The time before which none ends", default="0")

    def _check(self) -> None:
        self._exactly_one("scale", "mean")


class Lognormal(Distribution):
    """`mean` and `sd`, or `mu` and `sigma` of ln(time in `time_unit`)."""

    dist: Literal["lognormal"] = _named("lognormal")
    mean: PositiveDuration | None = optional("The mean time")
    sd: Duration | None = optional("With `mean`: the standard deviation of the time")
    mu: Annotated[Quantity, takes(Domain("a bare number", low=-math.inf))] | None = optional(
        "In place of `mean`: the mean of ln(time in `time_unit`)"
    )
    sigma: Number | None = optional("With `mu`: the standard deviation of that logarithm")

    def _check(self) -> None:
        if self._given("mean", "sd", "mu", "sigma") not in (["mean", "sd"], ["mu", "sigma"]):
            raise ModelError('give "mean" and "sd", or else "mu" and "sigma" of the logarithm.')


class Normal(Distribution):
    """Conditional on being above 0. `mean` and `sd` are those before the cut."""

    dist: Literal["normal"] = _named("normal")
    mean: Duration = Field(description="The mean, before the cut at 0")
    sd: Duration = Field(description="The standard deviation, before the cut at 0")


class Gamma(Distribution):
    """`shape`, with `scale` or `mean`."""

    dist: Literal["gamma"] = _named("gamma")
    shape: PositiveNumber = Field(
        description="Above 1 the hazard rises with age, and below 1 it falls"
    )
    scale: PositiveDuration | None = optional("The mean time divided by `shape`")
    mean: Duration | None = optional("In place of `scale`: the mean time")

    def _check(self) -> None:
        self._exactly_one("scale", "mean")


class Erlang(Distribution):
    """The sum of equal exponential `stages`, whose total has the given `mean`."""

    dist: Literal["erlang"] = _named("erlang")
    stages: PositiveCount = Field(description="The number of exponential stages")
    mean: Duration = Field(description="The mean of all stages together")


class Uniform(Distribution):
    """Any time from `low` to `high`, all equally likely."""

    dist: Literal["uniform"] = _named("uniform")
    low: Duration = Field(description="The shortest time")
    high: Duration = Field(description="The longest time")


class Triangular(Distribution):
    """From `low` to `high`, and most likely at `mode`."""

    dist: Literal["triangular"] = _named("triangular")
    low: Duration = Field(description="The shortest time")
    mode: Duration = Field(description="The most likely time")
    high: Duration = Field(description="The longest time")


class Fixed(Distribution):
    """Always `value`."""

    dist: Literal["fixed"] = _named("fixed")
    value: Duration = Field(description="The time")


class Empirical(Distribution):
    """One of `values`, all equally likely."""

    dist: Literal["empirical"] = _named("empirical")
    values: list[Duration] = Field(
        min_length=1, fail_fast=True, description="A list of times, each equally likely"
    )


class Mixture(Distribution):
    """One of the distributions in `of`, chosen for each draw in proportion to `weights`."""

    dist: Literal["mixture"] = _named("mixture")
    of: list["AnyDistribution"] = Field(
        min_length=1, description="The distributions, of which one is chosen for each draw"
    )
    weights: list[Number] = Field(
        description="A weight for each of `of`; they are scaled to sum to 1"
    )

    def _check(self) -> None:
        if len(self.weights) != len(self.of):
            raise ModelError(f'give {len(self.of)} weights, one for each entry of "of".', "weights")


class FirstOf(Distribution):
    """The least of one draw from each of `of`: competing risks, as in a bathtub curve."""

    dist: Literal["first_of"] = _named("first_of")
    of: list["AnyDistribution"] = Field(min_length=1, description="The distributions that compete")


def _read_time(given: object) -> Distribution | Raw:
    if isinstance(given, Distribution | Mapping):
        return _read_distribution(given)
    return check_literal(given, DURATION)


def _read_ages(given: object) -> Distribution | Raw | list[Raw]:
    if not isinstance(given, list | tuple):
        return _read_time(given)
    findings, ages = Findings(), []
    for position, age in enumerate(given):
        with findings.at(position):
            ages.append(check_literal(age, DURATION))
    findings.raise_any()
    return ages


def _pointing_to(key: str) -> ReadBy:
    hint = f'Use "{key}" for the mean of an exponential time, or "{{dist: fixed, value: ...}}".'
    return ReadBy(lambda given: _read_distribution(given, hint))


_Simple = Exponential | Weibull | Lognormal | Normal | Gamma | Erlang | Uniform | Triangular
_Any = _Simple | Fixed | Empirical | Mixture | FirstOf
_BY_NAME: dict[str, type[Distribution]] = {
    kind.model_fields["dist"].default: kind for kind in Distribution.__subclasses__()
}

AnyDistribution = Annotated[_Any, ReadBy(_read_distribution)]
Life = Annotated[_Any, _pointing_to("mttf")]
Repair = Annotated[_Any, _pointing_to("mttr")]
Time = Annotated[_Any | Quantity, ReadBy(_read_time)]
"""A distribution, or a bare duration for a fixed time."""
Ages = Annotated[_Any | Quantity | list[Duration], ReadBy(_read_ages, DURATION)]
