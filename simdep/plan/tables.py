"""The plan: a checked model as flat tables whose rows refer to each other by index.

Counts are expanded, names resolved and defaults filled in. Times are in ticks (milliseconds), in
which typed durations are whole numbers and add up exactly. Rows are in listed order.
"""

from dataclasses import dataclass
from enum import IntEnum

from simdep.plan.laws import Law

LEAST_URGENT = 2**31 - 1
"""The priority of a job that was given none."""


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


@dataclass(frozen=True, slots=True)
class Node:
    name: str
    kind: Kind
    members: tuple[int, ...] = ()  # distinct, and each before this node in `Plan.nodes`
    need: int = 0
    detail: int = 0
    # Whether the node is in use whatever the standby blocks do: the system, or a node with no
    # parent. Any other node is in use while a node in use `drives` it; a STANDBY node drives a
    # member only while that is in service. A unit that is not in use is in standby.
    root: bool = False
    drives: tuple[int, ...] = ()  # the members, less those whose use the system alone decides


@dataclass(frozen=True, slots=True)
class Mode:
    """One way to fail and the repair that it needs. A plain unit has one, with no name."""

    name: str
    life: Law | None  # None: never by itself
    repair: Law | None  # None: never repaired
    coverage_in_service: float
    coverage_standby: float
    crew: int | None  # None: a repairer is always at hand
    priority: int  # the lowest goes first


@dataclass(frozen=True, slots=True)
class Inspection:
    """A recurring look at one unit, which takes no time."""

    every: Law
    first: Law | None  # None: after one draw of `every`, times `phase`
    phase: float  # 1 unless staggered
    detects: float
    modes: tuple[int, ...]  # the unit's modes whose hidden failures it can find


@dataclass(frozen=True, slots=True)
class Transition:
    source: int
    target: int
    after: Law | None  # None in discrete time
    probability: float  # of each step in discrete time, where source and target differ; else 0


@dataclass(frozen=True, slots=True)
class Machine:
    states: tuple[str, ...]
    up: tuple[bool, ...]
    start: int
    transitions: tuple[Transition, ...]
    step: float | None  # None: continuous time


@dataclass(frozen=True, slots=True)
class Unit:
    name: str
    component: str
    modes: tuple[Mode, ...]  # empty for a state machine
    inspections: tuple[Inspection, ...]
    machine: Machine | None
    failed_at_start: float
    dormancy: float  # the speed of ageing in standby; 1 where no standby block is above


@dataclass(frozen=True, slots=True)
class Standby:
    """A standby block's rules; its members and `need` are those of `node`."""

    node: int
    lost: int  # its LOST node
    level: int  # 0 with no standby block beneath it; else one more than the highest of those
    running: int
    fails: float
    bumpless: float
    outage: Law | None  # None only where fails + bumpless is 1
    manual: Law | None
    failback: bool
    starts: tuple[bool, ...]  # for each member: is it in service at the start?
    units: tuple[tuple[int, ...], ...]  # for each member: the units beneath, depth first


@dataclass(frozen=True, slots=True)
class Link:
    tail: int  # junction numbers
    head: int
    node: int | None  # None: never fails


@dataclass(frozen=True, slots=True)
class Network:
    junctions: tuple[int | None, ...]  # for each junction, the node that it fails with
    source: int
    sink: int
    links: tuple[Link, ...]
    directed: bool


@dataclass(frozen=True, slots=True)
class Crew:
    name: str
    size: int
    preempt: bool


@dataclass(frozen=True, slots=True)
class Plan:
    name: str
    time_unit: str
    ticks: float  # in one `time_unit`
    horizon: float | None  # None: only long-run measures and the MTTF can be asked for
    freeze: bool  # no unit ages while the system is down
    units: tuple[Unit, ...]
    nodes: tuple[Node, ...]  # the units first
    standbys: tuple[Standby, ...]
    networks: tuple[Network, ...]
    crews: tuple[Crew, ...]
    system: int
