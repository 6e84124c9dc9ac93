"""The plan itself, with its phases and prices."""

import math
from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

from simdep.plan.laws import Law
from simdep.plan.tables.basics import Local, NodeIndex, Profile
from simdep.plan.tables.resources import Berth, Crew, Shutdown, Stock
from simdep.plan.tables.structure import (
    CommonCause,
    Dependency,
    Load,
    Network,
    Node,
    Restriction,
    SharedFlow,
    Standby,
)
from simdep.plan.tables.units import NetElement, Unit


class CountsAs(IntEnum):
    SYSTEM = 0  # as its system is
    UP = 1
    DOWN = 2  # a planned outage


class Speed(NamedTuple):
    unit: NodeIndex  # no state machine
    factor: float


class Drive(NamedTuple):
    node: NodeIndex
    members: tuple[NodeIndex, ...]  # in place of its `drives`


@dataclass(frozen=True, slots=True, kw_only=True)
class Phase:
    name: str
    duration: Law | None  # None: it lasts for ever
    system: NodeIndex | None  # it supplies the flow, whatever the phase counts as
    counts_as: CountsAs
    demand: float  # its highest. If the plan has none: 1 where buffers are drawn on, else 0
    demand_profile: Profile | None = None
    speeds: tuple[Speed, ...]  # of ageing
    work: bool  # may start
    until_repaired: bool
    next: Local
    on_failure: Local | None
    drives: tuple[Drive, ...] = ()  # the same nodes in every phase; `Plan.nodes` is as the first

    @property
    def needs(self) -> int | None:
        """The node that must be up in it."""
        return self.system if self.counts_as is CountsAs.SYSTEM else None


@dataclass(frozen=True, slots=True)
class Costs:
    downtime: float = 0.0
    lost_production: float = 0.0
    lost_volume: float = 0.0  # for a flow of 1 over one tick
    discount_rate: float = 0.0


@dataclass(frozen=True, slots=True, kw_only=True, weakref_slot=True)
class Plan:
    name: str
    time_unit: str
    ticks: float  # in one `time_unit`
    horizon: float | None  # None: only long-run measures and the MTTF can be asked for
    freeze: bool = False  # no unit ages while the system is down
    units: tuple[Unit, ...]
    nodes: tuple[Node, ...]  # the units first
    standbys: tuple[Standby, ...] = ()
    networks: tuple[Network, ...] = ()
    loads: tuple[Load, ...] = ()
    common_causes: tuple[CommonCause, ...] = ()
    dependencies: tuple[Dependency, ...] = ()
    restrictions: tuple[Restriction, ...] = ()
    crews: tuple[Crew, ...] = ()
    stocks: tuple[Stock, ...] = ()
    shutdowns: tuple[Shutdown, ...] = ()
    berths: tuple[Berth, ...] = ()
    demand: float | None = None  # the highest, if it varies
    demand_profile: Profile | None = None
    buffers: tuple[NodeIndex, ...] = ()  # with any, every unit that carries flow bears on them
    phases: tuple[Phase, ...] = ()  # with any, the system is a PHASED node
    costs: Costs
    system: NodeIndex
    shared_flows: tuple[SharedFlow, ...] = ()
    places: tuple[NetElement, ...] = ()
    transitions: tuple[NetElement, ...] = ()
    measures: tuple[str, ...] = ()  # what the model asks to have reported
    warnings: tuple[str, ...] = ()  # about the model, to be shown with every result

    def units_beneath(self, node: int) -> tuple[int, ...]:
        """List the distinct units beneath a node, depth first; a unit is beneath itself."""
        seen: dict[int, None] = {}
        stack = [node]
        while stack:
            index = stack.pop()
            if index not in seen:
                seen[index] = None
                stack.extend(reversed(self.nodes[index].members))
        return tuple(index for index in seen if index < len(self.units))

    @property
    def demand_varies(self) -> bool:
        if self.demand is None or self.demand_profile is not None:
            return self.demand is not None
        return any(p.demand_profile or p.demand != self.demand for p in self.phases)

    @property
    def highest_flow(self) -> float:
        """The most that is ever drawn from a node, or 0 if no flows are followed."""
        return math.inf if self.buffers else self.demand or 0.0

    @property
    def systems(self) -> tuple[int, ...]:
        """The nodes from which the demand is ever drawn."""
        return self.nodes[self.system].members if self.phases else (self.system,)

    @property
    def shortfall_cost(self) -> float:
        """Money per time while nothing is delivered of the highest demand."""
        return self.costs.lost_production + self.costs.lost_volume * (self.demand or 0.0)

    @property
    def has_costs(self) -> bool:
        return bool(
            self.costs.downtime
            or self.shortfall_cost
            or any(crew.work_cost or crew.salary for crew in self.crews)
            or any(stock.unit_cost or stock.holding_cost for stock in self.stocks)
            or any(crew.call_out and crew.call_out.cost for crew in self.crews)
            or any(stock.repair and stock.repair.cost for stock in self.stocks)
            or any(shutdown.cost for shutdown in self.shutdowns)
            or any(mode.cost for unit in self.units for mode in unit.modes)
            or any(task.cost for unit in self.units for task in unit.tasks)
            or any(move.cost for u in self.units if u.machine for move in u.machine.transitions)
        )
