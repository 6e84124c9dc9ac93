"""The rows of units: their modes, tasks, state machines and nets."""

import math
from dataclasses import dataclass
from enum import IntEnum

from simdep.plan.laws import Law
from simdep.plan.net_rows import Expression, NetTransition
from simdep.plan.tables.basics import (
    LEAST_URGENT,
    CrewIndex,
    Local,
    Need,
    NodeIndex,
    Profile,
    ShutdownIndex,
    StockIndex,
)


@dataclass(frozen=True, slots=True)
class Mode:
    """One way to fail and the repair that it needs. A plain unit has one, with no name."""

    name: str
    life: Law | None = None  # None: never by itself
    repair: Law | None = None  # None: never repaired
    coverage_in_service: float = 1.0
    coverage_standby: float = 1.0
    crew: CrewIndex | None = None  # None: a repairer is always at hand
    priority: Local = LEAST_URGENT  # the lowest goes first
    delay: Law | None = None
    stock: StockIndex | None = None
    cost: float = 0.0
    restoration: float = 1.0
    kijima: Local = 2
    carries: float | None = None  # the share of the capacity that is left, if the unit stays up
    offline: bool = True  # with `carries`: the unit is down during the repair
    team: tuple[Need, ...] = ()  # if it takes more than one member; `crew` is then the first's
    wait_for: ShutdownIndex | None = None


class Clock(IntEnum):
    """What makes a task fall due."""

    CALENDAR = 0
    AGE = 1
    CONDITION = 2  # an inspection's warning


@dataclass(frozen=True, slots=True, kw_only=True)
class Task:
    """Recurring work on one unit: an inspection, or preventive maintenance."""

    preventive: bool = False
    clock: Clock
    every: Law | None  # None: only a warning or an opportunity starts it
    first: Law | None  # None: after one draw of `every`, times `phase`
    phase: float  # 1 unless staggered
    duration: Law | None  # None: it takes no time
    offline: bool
    crew: CrewIndex | None = None
    priority: Local = LEAST_URGENT
    cost: float = 0.0
    modes: tuple[Local, ...] = ()  # the unit's modes that it looks for, or restores
    team: tuple[Need, ...] = ()
    defer: bool = False
    # Of an inspection:
    detects: float = 1.0
    warning: float | None = None
    # Of preventive maintenance:
    restoration: float = 1.0
    kijima: Local = 2
    stock: StockIndex | None = None
    opportunity: float | None = None
    opportunity_of: NodeIndex | None = None  # None: the system
    reveals: bool = True  # a hidden failure that it does not clear becomes known


@dataclass(frozen=True, slots=True)
class Transition:
    source: Local
    target: Local
    after: Law | None  # None in discrete time
    probability: float = 0.0  # of each step in discrete time, where source and target differ
    # With any of these it is a job, and `after` is the time that its work takes.
    crew: CrewIndex | None = None
    priority: Local = LEAST_URGENT
    stock: StockIndex | None = None
    cost: float = 0.0
    team: tuple[Need, ...] = ()

    @property
    def is_job(self) -> bool:
        return self.crew is not None or self.stock is not None or self.cost > 0

    @property
    def as_repair(self) -> Mode:
        """Its job, in the terms of a repair."""
        return Mode(
            "",
            None,
            self.after,
            crew=self.crew,
            priority=self.priority,
            stock=self.stock,
            cost=self.cost,
            team=self.team,
        )


@dataclass(frozen=True, slots=True)
class Machine:
    states: tuple[str, ...]
    up: tuple[bool, ...]
    start: Local
    transitions: tuple[Transition, ...]
    step: float | None = None  # None: continuous time
    shares: tuple[float, ...] = ()  # of the capacity, by state, if any state has less than all

    def share(self, state: int) -> float:
        return self.shares[state] if self.shares else 1.0


@dataclass(frozen=True, slots=True)
class Net:
    places: tuple[str, ...]
    tokens: tuple[Local, ...]  # at time 0
    transitions: tuple[NetTransition, ...]
    down_if: Expression
    capacity: Expression | None = None  # if it varies; the unit's is then that at time 0
    reads: tuple[NodeIndex, ...] = ()
    level: Local = 0  # of the nets that must answer a change, the lowest goes first


@dataclass(frozen=True, slots=True)
class NetElement:
    """A place or a transition of one unit's net, as the subject of a measure."""

    name: str
    unit: NodeIndex
    number: Local


@dataclass(frozen=True, slots=True)
class Unit:
    name: str
    component: str
    modes: tuple[Mode, ...]  # empty for a state machine or a net
    tasks: tuple[Task, ...] = ()  # the preventive ones first; at most one has Clock.CONDITION
    machine: Machine | None = None
    net: Net | None = None
    failed_at_start: float = 0.0
    dormancy: float = 1.0  # the speed of ageing in standby; 1 where no standby block is above
    age: float = 0.0  # at time 0; with `age_law`, the mean of that
    age_law: Law | None = None  # from which each mission draws the age at time 0
    ages: float = 1.0  # its speed of ageing; the highest, if it has a profile
    ageing_profile: Profile | None = None
    capacity: float = math.inf  # the highest, if it has a profile
    capacity_profile: Profile | None = None
    renews_mode: bool = False  # each of several modes has its own age, and its repair restores that
    start_mode: Local = 0  # in which it is `failed_at_start`

    @property
    def shares(self) -> list[float]:
        """The shares of its capacity with which it can be up, from the least to 1."""
        partial = (mode.carries for mode in self.modes if mode.carries is not None)
        return sorted({1.0, *partial, *(self.machine.shares if self.machine else ())})

    @property
    def least_capacity(self) -> float:
        """The least that it carries while it is up and in use."""
        if self.net and self.net.capacity:
            return 0.0
        return self.capacity * share if (share := self.shares[0]) else 0.0
