"""The rows of nodes, and of the rules that join them."""

from dataclasses import dataclass
from enum import IntEnum
from typing import Annotated, NamedTuple

from simdep.plan.laws import Law
from simdep.plan.tables.basics import Local, NodeIndex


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
