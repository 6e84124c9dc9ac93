"""The exact figures of a safety function and of its variants, and those of Annex B."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from analytic.protection import VotedGroup
from simdep.exact.parts.chained import Chained
from simdep.exact.series import Series, member
from simdep.model import Model
from simdep.model.expressions import TICKS
from simdep.plan.lowering import lower
from simdep.studies.safety.design import Design, Group
from simdep.studies.safety.lowering import dangerous_model, spurious_model

HOUR = float(TICKS["h"])
MOST_STATES = 20_000

Lowering = Callable[[Design, Sequence[Group]], Model]


class Figures(NamedTuple):
    pfd_avg: float
    pfh: float


class Solver:
    """Builds the chain of each subsystem once, in whichever variants of the function it stands."""

    def __init__(self, design: Design) -> None:
        self.design = design
        self._member = cache(self._new_member)
        self._series = cache(self._new_series)

    def _new_member(self, lowering: Lowering, group: Group) -> Chained:
        return member(lower(lowering(self.design, [group])), MOST_STATES)

    def _new_series(self, lowering: Lowering, *groups: Group) -> Series:
        members = [self._member(lowering, group) for group in groups]
        return Series(members, self.design.mission_time * HOUR)

    def dangerous(self, *groups: Group) -> Series:
        return self._series(dangerous_model, *groups)

    def figures(self, *groups: Group) -> Figures:
        means = self.dangerous(*groups).means
        return Figures(means.unavailability, means.failure_rate * HOUR)

    def judged(self, *groups: Group) -> float:
        """Give the figure that the mode of demand makes count."""
        return self.figures(*groups)[0 if self.design.low_demand else 1]

    def trip_rate(self, *groups: Group) -> float:
        return self._series(spurious_model, *groups).means.failure_rate * HOUR

    def simplified(self, group: Group) -> Figures:
        """Give the values of the simplified equations, which know nothing of timing or bypasses."""
        mission = self.design.mission_time
        proof = min(group.test_interval, mission)
        tests = (
            (group.partial_coverage, min(group.partial_interval or proof, proof)),
            (group.test_coverage - group.partial_coverage, proof),
            (1 - group.test_coverage, min(group.overhaul_interval or mission, mission)),
        )
        dangerous = group.lambda_du + group.lambda_dd
        voted = VotedGroup(
            need=group.need,
            count=group.channels,
            dangerous_rate=dangerous,
            coverage=group.lambda_dd / dangerous if dangerous else 0.0,
            tests=tests,
            mttr=group.mttr,
            mrt=group.mrt,
            beta=group.beta,
            beta_detected=group.beta_d,
        )
        if group.is_1oo2d:
            return Figures(*voted.with_diagnostic_vote(group.lambda_sd, group.switchover))
        return Figures(float(voted.pfd()), float(voted.pfh()))

    def gap(self, group: Group, figure: str) -> dict[str, float]:
        """Lead from the simplified value to the exact one, dropping one assumption at a time."""
        assumed = "shutdown" if figure == "pfh" or group.is_1oo2d else "repair"
        unbypassed = replace(group, bypass=0.0)
        if group.testing == "in_turn":  # which only a bypass tells from together
            unbypassed = replace(unbypassed, testing="together")
        together = replace(unbypassed, testing="together")
        steps = {
            "approximation": replace(together, on_detection=assumed)
            if group.lambda_dd
            else together,
            "detection": together,
            "staggering": unbypassed,
            "bypass": group if group.bypass else unbypassed,
        }
        changes, before = {}, getattr(self.simplified(group), figure)
        for reason, variant in steps.items():
            value = getattr(self.figures(variant), figure)
            changes[reason], before = value - before, value
        return changes
