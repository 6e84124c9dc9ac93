"""The plan: a checked model as flat tables whose rows refer to each other by index.

Counts are expanded, names resolved and defaults filled in. Times are in ticks (milliseconds), in
which typed durations are whole numbers and add up exactly; rates and money per time are per tick.
Rows are in listed order. A field's default means that its feature is not used (`features`), and the
type of a whole number says whether it refers to a row (`indices`).
"""

import math
from dataclasses import dataclass
from enum import IntEnum
from typing import Annotated, NamedTuple

from simdep.plan.laws import Law
from simdep.plan.net_rows import Expression, NetTransition

LEAST_URGENT = 2**31 - 1
"""The priority of a job that was given none."""

DAY = 24 * 3_600_000.0
WEEK = 7 * DAY

NodeIndex = Annotated[int, "nodes"]  # a unit's too, since node i is unit i
CrewIndex = Annotated[int, "crews"]
StockIndex = Annotated[int, "stocks"]
ShutdownIndex = Annotated[int, "shutdowns"]
Local = Annotated[int, None]  # a count, a rank, or a place within one row, such as a unit's mode


class Kind(IntEnum):
    """How a node's state follows from its `members`."""

    UNIT = 0  # no members: node i is unit i
    MODE = 1  # down while the unit members[0] is failed in its mode number `detail`
    STATE = 2  # down while the machine members[0] is in its state number `detail`
    GATE = 3  # up when `need` members are up: series, parallel, k-of-n and the fault-tree gates
    NOT = 4  # down when members[0] is up
    ORDER = 5  # down when all members are down and last went down in their order
    NETWORK = 6  # see `Plan.networks[detail]`
    STANDBY = 7  # see `Plan.standbys[detail]`
    LOST = 8  # the standby block members[0], `Plan.standbys[detail]`, without takeover outages
    BUFFER = 9  # up while members[0] is, or while it is not empty
    PHASED = 10  # the system of a phased mission: as the one member that the phase needs


DETAILS: dict[Kind, str | None] = {
    **dict.fromkeys((Kind.UNIT, Kind.MODE, Kind.STATE, Kind.GATE, Kind.NOT, Kind.ORDER)),
    Kind.BUFFER: None,
    Kind.PHASED: None,
    Kind.NETWORK: "networks",
    Kind.STANDBY: "standbys",
    Kind.LOST: "standbys",
}
"""The table, if any, of which a node's `detail` is a row."""


@dataclass(frozen=True, slots=True)
class Buffer:
    size: float  # flow times ticks
    start: float  # a share of that
    refill: float  # the least time from empty to full


@dataclass(frozen=True, slots=True)
class Node:
    name: str
    kind: Kind
    members: tuple[NodeIndex, ...] = ()  # distinct, and each before this node in `Plan.nodes`
    need: Local = 0
    detail: Annotated[int, DETAILS] = 0
    # Whether the node is in use whatever the standby blocks do: the system, or a node with no
    # parent. Any other node is in use while a node in use `drives` it; a STANDBY node drives a
    # member only while that is in service. A unit that is not in use is in standby.
    root: bool = False
    drives: tuple[NodeIndex, ...] = ()  # the members, less those whose use the system alone decides
    in_series: bool = False  # a GATE that carries the least of its members' flows, not their sum
    first_alone: bool = False  # an ORDER node that is down with its first member, if that was first
    exclusive: bool = False  # an ORDER node whose members are out of order if they fall together
    buffer: Buffer | None = None
    freeze: bool = False  # no unit beneath it ages while it is down
    restart: Law | None = None  # for so long it stays down after its members would have it up


class Need(NamedTuple):
    """What a job takes of one crew."""

    crew: CrewIndex
    members: Local


@dataclass(frozen=True, slots=True)
class Profile:
    """From time 0, each value holds for one step."""

    values: tuple[float, ...]
    step: float
    repeat: bool = True  # else the last value stays
    stretch: Local = 0  # if above 0, stretches of this many values are drawn with replacement
    source: str = ""  # profiles with the same one draw the same stretches

    @property
    def period(self) -> float:
        """The time after which it repeats or, if it does not, stays as it is."""
        return (self.stretch or len(self.values)) * self.step

    @property
    def long_run_mean(self) -> float:
        return math.fsum(self.values) / len(self.values) if self.repeat else self.values[-1]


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


class Failure(NamedTuple):
    """A failure that is imposed from outside. The unit is no state machine."""

    unit: NodeIndex
    mode: Local


@dataclass(frozen=True, slots=True, kw_only=True)
class Standby:
    """A standby block's rules; its members and `need` are those of `node`."""

    node: NodeIndex
    lost: NodeIndex  # its LOST node
    level: Local  # 0 with no standby block beneath it; else one more than the highest of those
    running: Local
    fails: float = 0.0
    bumpless: float = 1.0
    outage: Law | None = None  # None only where fails + bumpless is 1
    manual: Law | None = None
    failback: bool = False
    rotate: float | None = None
    starts: tuple[bool, ...]  # for each member: is it in service at the start?
    units: tuple[tuple[NodeIndex, ...], ...]  # for each member: the units beneath, depth first
    # For each member, if `fails` is above 0: a failed start breaks the first of these that is up.
    strikes: tuple[tuple[Failure, ...], ...] = ()


@dataclass(frozen=True, slots=True)
class Link:
    tail: Local  # junction numbers
    head: Local
    node: NodeIndex | None  # None: never fails


@dataclass(frozen=True, slots=True)
class Network:
    junctions: tuple[NodeIndex | None, ...]  # for each junction, the node that it fails with
    source: Local
    sink: Local
    links: tuple[Link, ...]
    directed: bool


@dataclass(frozen=True, slots=True)
class Load:
    """Load sharing among the members of a GATE."""

    node: NodeIndex
    factors: tuple[float, ...]  # the speed of ageing with 0, 1, ... all members up
    units: tuple[NodeIndex, ...]  # the distinct units beneath


@dataclass(frozen=True, slots=True)
class CommonCause:
    """A recurring shock. A beta factor is already taken out of the members' own rates."""

    name: str
    life: Law
    members: tuple[NodeIndex, ...]  # distinct units, none a state machine
    modes: tuple[Local, ...]  # in which each fails


@dataclass(frozen=True, slots=True)
class Dependency:
    trigger: NodeIndex  # a node
    fails: tuple[NodeIndex, ...]  # distinct units, none a state machine
    probability: float
    modes: tuple[Local, ...]  # in which each fails


@dataclass(frozen=True, slots=True)
class Restriction:
    """A failure that would bring a member down out of turn cannot happen."""

    members: tuple[NodeIndex, ...]  # two or more
    ordered: bool  # each needs those before it to be down; else all others to be up

    @property
    def held(self) -> tuple[int, ...]:
        """The members that it can hold back."""
        return self.members[1:] if self.ordered else self.members


class Operation(IntEnum):
    """How a term of a flow follows from its `parts`."""

    FLOW = 0  # no parts: what `node` carries
    LEAST = 1  # unlimited with no parts
    SUM = 2
    WHILE_UP = 3  # the one part while `node` is up, else 0
    WHILE_SERVING = 4  # the one part while the member number `seat` counts for `node`, else 0
    STORED = 5  # no parts: any amount while the buffer `node` is not empty, else 0


class Term(NamedTuple):
    operation: Operation
    parts: tuple[Local, ...] = ()  # earlier terms
    node: NodeIndex | None = None
    seat: Local = 0


@dataclass(frozen=True, slots=True)
class SharedFlow:
    """What a redundant block carries while it is up, where its members share some capacity."""

    node: NodeIndex
    terms: tuple[Term, ...]  # the last is the flow


@dataclass(frozen=True, slots=True)
class Shift:
    on_at_start: bool
    changes: tuple[float, ...]  # rising times in (0, WEEK] at which it turns on or off, every week
    finish: bool  # work in hand goes on past the end


class LastStart(NamedTuple):
    """Jobs take a crew's members only from one time of day until so long after, both included."""

    opens: float
    lasts: float


@dataclass(frozen=True, slots=True)
class Limit:
    """A crew works only while a profile is within these, both included."""

    profile: Profile
    at_least: float
    at_most: float


@dataclass(frozen=True, slots=True)
class CallOut:
    jobs: Local
    delay: Law | None
    cost: float
    stays: float | None  # None: until it has no job


@dataclass(frozen=True, slots=True)
class Crew:
    name: str
    size: Local
    preempt: bool = False
    shift: Shift | None = None  # None: always on
    work_cost: float = 0.0
    salary: float = 0.0
    travel: Law | None = None
    last_start: LastStart | None = None
    works_while: NodeIndex | None = None
    works_if: tuple[Limit, ...] = ()
    unbroken: bool = False
    call_out: CallOut | None = None


@dataclass(frozen=True, slots=True)
class Berth:
    """Work beneath a block starts only while the block holds one member of a crew."""

    node: NodeIndex
    crew: CrewIndex


@dataclass(frozen=True, slots=True, kw_only=True)
class Shutdown:
    name: str
    node: NodeIndex  # a unit or a block
    every: Law | None
    first: Law | None
    trigger: NodeIndex | None
    opportunity: float
    duration: Law | None
    crew: CrewIndex | None
    team: tuple[Need, ...]
    priority: Local
    cost: float
    restores: tuple[NodeIndex, ...]  # distinct units, none a state machine
    restoration: float  # above 0


@dataclass(frozen=True, slots=True)
class PartRepair:
    duration: Law
    share: float  # above 0
    crew: CrewIndex | None
    team: tuple[Need, ...]
    cost: float


@dataclass(frozen=True, slots=True)
class Stock:
    name: str
    initial: Local
    lead_time: Law | None  # None: never refilled
    reorder_at: Local  # `initial` - 1, with an `order` of 1, where each request orders one
    order: Local
    unit_cost: float = 0.0
    holding_cost: float = 0.0
    repair: PartRepair | None = None
    supplier: StockIndex | None = None  # each part then has a `lead_time` of its own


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
