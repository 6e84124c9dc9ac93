"""Failure rates from a list of parts, and from handbook factors in the manner of MIL-HDBK-217.

No handbook's tables are here: you supply the base rates and the factors.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from analytic._domains import (
    Count,
    NonNegative,
    OneNonNegative,
    Positive,
    Values,
    check_fields,
    checked,
)
from analytic.quantities import from_fit

__all__ = ["Part", "PartsCount", "arrhenius", "circuit_rate", "discrete_part_rate", "parts_count"]

BOLTZMANN = 1.380649e-23 / 1.602176634e-19
"""In electronvolts per kelvin."""


@dataclass(frozen=True, kw_only=True)
class Part:
    """A line of a parts list: `count` parts, each with `fit` failures in 10⁹ hours."""

    name: str
    fit: OneNonNegative
    count: Count = 1

    def __post_init__(self) -> None:
        check_fields(self)


@dataclass(frozen=True, kw_only=True)
class PartsCount:
    """The failure rate of parts in series."""

    fit: float
    mttf_hours: float
    shares: dict[str, float]
    """Each line's share of the failures, largest first."""
    weakest: str
    """The line with the largest share."""


def parts_count(*, parts: Iterable[Part]) -> PartsCount:
    """Add up the rates of parts that are all needed; lines with the same name are merged."""
    lines: dict[str, float] = {}
    for part in parts:
        lines[part.name] = lines.get(part.name, 0.0) + float(part.count * part.fit)
    if (fit := math.fsum(lines.values())) == 0:
        raise ValueError("parts must hold at least one part that can fail.")
    ranked = sorted(lines, key=lines.__getitem__, reverse=True)
    shares = {name: lines[name] / fit for name in ranked}
    mttf_hours = float(1 / from_fit(fit=fit))
    return PartsCount(fit=fit, mttf_hours=mttf_hours, shares=shares, weakest=ranked[0])


@checked
def discrete_part_rate(
    *,
    base_rate: NonNegative,
    environment: NonNegative = 1.0,
    quality: NonNegative = 1.0,
    application: NonNegative = 1.0,
    temperature: NonNegative = 1.0,
) -> Values:
    """Return λb πE πQ πA πT, in the unit of the base rate."""
    return base_rate * environment * quality * application * temperature


@checked
def circuit_rate(
    *,
    die_rate: NonNegative,
    package_rate: NonNegative,
    temperature: NonNegative = 1.0,
    voltage: NonNegative = 1.0,
    environment: NonNegative = 1.0,
    quality: NonNegative = 1.0,
    learning: NonNegative = 1.0,
) -> Values:
    """Return πQ πL (C1 πT πV + C2 πE), in the unit of the die's C1 and the package's C2."""
    return quality * learning * (die_rate * temperature * voltage + package_rate * environment)


@checked
def arrhenius(
    *, activation_ev: NonNegative, kelvin: Positive, reference_kelvin: Positive = 298.15
) -> Values:
    """Return how many times faster a part fails at `kelvin` than at `reference_kelvin`."""
    return np.exp(activation_ev / BOLTZMANN * (1 / reference_kelvin - 1 / kelvin))
