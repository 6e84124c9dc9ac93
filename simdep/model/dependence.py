"""Failures that bring others with them."""

from simdep.model.base import Part
from simdep.model.blocks import Members
from simdep.model.distributions import AnyDistribution
from simdep.model.fields import Probability, Reference, Share, Text


class CommonCause(Part):
    """A recurring shock that fails all its members: with its own `life`, or as a `beta` factor."""

    description: Text | None = None
    members: Members
    life: AnyDistribution | None = None
    beta: Share | None = None
    mode: Reference | None = None

    def _check(self) -> None:
        self._exactly_one("life", "beta")
        if self.beta is not None:
            self._refuse(
                'does not go with "beta", which gives each mode its own shock. For one mode alone, '
                'list it in "members", as in "[sensor.undetected]".',
                "mode",
            )


class Dependency(Part):
    """When `trigger` goes down, the units in `fails` fail too, with the given `probability`."""

    description: Text | None = None
    trigger: Reference
    fails: Members
    probability: Probability | None = None
