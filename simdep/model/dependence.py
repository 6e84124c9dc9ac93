"""Failures that bring others with them, or bar them."""

from pydantic import Field

from simdep.model.base import Part, optional
from simdep.model.blocks import Members
from simdep.model.distributions import AnyDistribution
from simdep.model.fields import Probability, Reference, Share, Text


class CommonCause(Part):
    """A recurring shock that fails all its members: with its own `life`, or as a `beta` factor."""

    description: Text | None = optional("Free text")
    members: Members = Field(description="The units, or their modes, that fail together")
    life: AnyDistribution | None = optional("The distribution of the time between shocks")
    beta: Share | None = optional(
        "In place of `life`: the share of the members' failure rate, mode by mode, that strikes"
        " them together. All must have the same constant rate; each keeps what its betas leave"
    )
    mode: Reference | None = optional(
        "With `life`: the mode that a shock imposes", default="the first"
    )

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

    description: Text | None = optional("Free text")
    trigger: Reference = Field(description="The node whose going down fails others")
    fails: Members = Field(description="The units, or their modes, that then fail")
    probability: Probability | None = optional("The probability that they do", default="1")


class Restriction(Part):
    """Failures that cannot happen: out of sequence, or together."""

    description: Text | None = optional("Free text")
    seq: Members | None = optional(
        "Nodes, each of which can fail only while all before it are down"
    )
    mutex: Members | None = optional("Nodes, each of which can fail only while all others are up")

    def _check(self) -> None:
        self._exactly_one("seq", "mutex")
