"""A part of a model, and the choice of a method for it."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from simdep.exact.laws import has_atoms, is_exponential
from simdep.exact.parts.groups import ColdSpares, OneRepairer
from simdep.exact.parts.maintained import MinimallyRepaired, Replaced, ReplacedInTime
from simdep.exact.parts.modes import RenewedByMode
from simdep.exact.parts.process import Need, Process
from simdep.exact.parts.units import Repaired, Unrepaired, has_first_life
from simdep.exact.refusal import NoExactMethod
from simdep.plan.capabilities import Consumer, declined
from simdep.plan.tables import Plan, Unit

if TYPE_CHECKING:
    from simdep.exact.numerical.solver import Resolution


@dataclass(frozen=True, eq=False)
class Part:
    """A node of a small plan that nothing else in the model affects."""

    plan: Plan
    node: int
    tie: str | None  # what couples its units; None for a unit that stands alone
    by_state: bool = False  # a lone unit is seen through its modes or states
    limit: int | None = None  # on the states of its chain, if not the usual one
    resolution: "Resolution | None" = None  # of a grid, if a numerical value will do

    @property
    def size(self) -> int:
        """The number of states in its courses."""
        unit = self.plan.units[0]
        return 1 + len(unit.machine.states if unit.machine else unit.modes) if self.by_state else 2

    def process(self, need: Need) -> Process:
        """Choose the best method that meets a need."""
        for process in self._special:
            if need in process.offers:
                return process
        if need not in self._chained.offers:
            raise NoExactMethod(self.obstacle(need))
        return self._chained

    @cached_property
    def _chained(self) -> Process:
        # Imported late, since the chain's sparse algebra is slow to load.
        from simdep.exact.parts.chained import Chained, ChainedStates

        if self.by_state:
            return ChainedStates(self.plan, self.resolution)
        return Chained(self.plan, (self.node,), self.limit, self.resolution)

    @cached_property
    def _special(self) -> list[Process]:
        if declined(self.plan, Consumer.FORMULAS) or not all(map(has_first_life, self.plan.units)):
            return []
        return list(self._special_processes())

    def _special_processes(self) -> Iterator[Process]:
        plan = self.plan
        if self.tie is not None:
            groups = (ColdSpares, OneRepairer)
            yield from (kind(plan, self.node) for kind in groups if kind.fits(plan, self.node))
        else:
            units = (
                Unrepaired,
                Repaired,
                Replaced,
                ReplacedInTime,
                MinimallyRepaired,
                RenewedByMode,
            )
            yield from (
                kind(plan, self.by_state) for kind in units if kind.fits(plan, self.by_state)
            )

    def obstacle(self, need: Need) -> str:
        """Say what keeps the closed forms and renewal results from this part."""
        unit = self.plan.units[0]
        if self.tie is None and (use := declined(self.plan, Consumer.FORMULAS)):
            return f"{use}, which no closed form or renewal result covers"
        if self.tie is None:
            feature = _feature(unit, need)
            return f'no closed form or renewal result covers {feature} of "{unit.component}"'
        if len(self.plan.units) == 1:
            return f'no closed form or renewal result covers "{unit.component}" with {self.tie}'
        return f'"{unit.component}" is among units that are tied together, as by {self.tie}'


def _feature(unit: Unit, need: Need) -> str:
    if unit.age_law is not None:
        return 'this measure with the distribution of "age"'
    if unit.renews_mode and not all(is_exponential(m.life) for m in unit.modes if m.life):
        return 'this measure with the separately ageing modes ("renews: mode")'
    if unit.tasks:
        kind = "preventive work" if unit.tasks[0].preventive else "inspections"
        return f"this measure with the {kind}"
    for mode in unit.modes:
        if mode.repair is not None and mode.coverage_in_service < 1:
            return "the hidden failures"
        if mode.repair is not None and mode.restoration < 1:
            return "this measure with the imperfect repair"
        if has_atoms(mode.life):
            return "this measure with the fixed or listed lives"
    if len(unit.modes) > 1:
        return "this measure with the failure modes"
    if Need.COST in need and unit.modes[0].delay is not None:
        return "the cost with the delay"
    return "this measure with the repair"
