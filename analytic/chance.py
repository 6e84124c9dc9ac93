"""A probability of working together with its complement.

A float cannot tell 1 - 1e-20 from 1, so the two are carried side by side and each is computed
without subtraction.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Self, TypeAlias

import numpy as np

from analytic._domains import PROBABILITY, NonNegative, Probability, Values, checked

__all__ = ["Chance"]


@dataclass(frozen=True, kw_only=True)
class Chance:
    """A reliability and its unreliability, or an availability and its unavailability."""

    working: Values
    failed: Values

    def __post_init__(self) -> None:
        working = PROBABILITY.check("working", self.working)
        failed = PROBABILITY.check("failed", self.failed)
        if (np.abs(working + failed - 1) > 1e-9).any():
            raise ValueError("working and failed must sum to 1. Chance.of_failure needs only one.")
        object.__setattr__(self, "working", _plain(working))
        object.__setattr__(self, "failed", _plain(failed))

    @classmethod
    @checked
    def of_failure(cls, *, probability: Probability) -> Self:
        """Return the chance of a unit that has failed with the given probability."""
        return cls(working=1 - probability, failed=probability)

    @classmethod
    @checked
    def in_ratio(cls, *, working: NonNegative, failed: NonNegative) -> Self:
        """Return the chance with the given odds, such as a mean up time and a mean down time."""
        total = working + failed
        if np.any(total == 0):
            raise ValueError("working and failed must not both be zero.")
        return cls(working=working / total, failed=failed / total)


def _plain(values: Any) -> Values:
    return values if np.ndim(values) else float(values)


Unit: TypeAlias = Chance | Values
"""A chance, or a plain probability of working."""


def as_chance(name: str, unit: Unit) -> Chance:
    """Return the chance that the argument called `name` stands for."""
    if isinstance(unit, Chance):
        return unit
    working = PROBABILITY.check(name, unit)
    return Chance(working=working, failed=1 - working)


def as_chances(name: str, units: Iterable[Unit]) -> list[Chance]:
    """Do the same for a list."""
    if not isinstance(units, Iterable):
        raise TypeError(f"{name} must be a list of probabilities or chances, not {units!r}.")
    return [as_chance(f"{name}[{place}]", unit) for place, unit in enumerate(units)]
