"""The rows of crews, berths, shutdowns and stocks."""

from dataclasses import dataclass
from typing import NamedTuple

from simdep.plan.laws import Law
from simdep.plan.tables.basics import CrewIndex, Local, Need, NodeIndex, Profile, StockIndex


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
