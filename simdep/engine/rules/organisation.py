"""The records of a maintenance organisation: when crews can work, shutdowns, and berths."""

from dataclasses import dataclass, field
from enum import IntEnum

from simdep.engine.rules.elements import NEVER, Timer
from simdep.engine.rules.sampling import Sampler
from simdep.engine.rules.state import Crew, Job, Node, Queue, Unit, Work
from simdep.engine.rules.streams import Bits, Stream


class Access(IntEnum):
    """What a crew's shifts and weather limits allow."""

    NONE = 0
    FINISH = 1  # the work in hand
    FULL = 2


class Presence(IntEnum):
    AWAY = 0
    COMING = 1
    HERE = 2
    LEAVING = 3  # its charter is over, but not its work in hand


@dataclass(frozen=True, eq=False)
class Period:
    starts_on: bool
    changes: tuple[float, ...]  # rising times within it


@dataclass(eq=False)
class Calendar:
    """A week of shifts, or the times at which a profile is within its limits."""

    periods: tuple[Period, ...]  # each next one is drawn from these
    length: float  # of a period
    source: Bits  # of those draws
    otherwise: Access  # while it is off
    period: Period
    began_at: float = 0.0
    passed: int = 0  # periods
    place: int = 0  # changes passed within this one
    on: bool = True
    until: float = NEVER


@dataclass(eq=False)
class CallOut:
    jobs: int
    delay: Sampler
    cost: float
    stays: float
    salary: float  # of all its members
    delays: Stream
    timer: Timer
    presence: Presence = Presence.AWAY
    paid_at: float = 0.0


@dataclass(eq=False)
class Roster:
    """All that decides whether the members of an `organised` crew can be had."""

    crew: Crew
    partners: tuple[Crew, ...]  # those that share its queue, itself included
    calendars: tuple[Calendar, ...]  # they stand at `changes_at`
    works_while: Node | None
    has_weather: bool
    unbroken: bool
    opens: float  # the time of day from which jobs may start,
    lasts: float  # and for how long
    travel: Sampler | None
    travels: Stream
    call_out: CallOut | None
    access: Access = Access.FULL
    changes_at: float = 0.0
    halted: bool = False  # by its node, or by a user's process
    waiting: int = 0  # jobs
    spare: int = 0  # members that would be free, while pre-emption is weighed


@dataclass(frozen=True, eq=False)
class Restoration:
    unit: Unit
    work: Work


@dataclass(eq=False)
class Shutdown:
    index: int
    node: Node
    units: tuple[Unit, ...]  # beneath it
    every: Sampler | None
    first: Sampler | None
    trigger: Node | None
    opportunity: float
    work: Work
    restorations: tuple[Restoration, ...]
    job: Job
    intervals: Stream
    calendar: Timer
    end: Timer
    repairs: tuple[Job, ...] = ()  # the jobs that may wait for it
    held: Queue = field(default_factory=Queue)
    on: bool = False
    stopped: bool = False  # its node is down for it
    ended_at: float = 0.0
    first_due: float = 0.0
    times_due: int = 0


@dataclass(frozen=True, eq=False)
class Berth:
    work: Work  # of no end
    job: Job  # which holds the member
    timer: Timer
    jobs: tuple[Job, ...]  # beneath the block
