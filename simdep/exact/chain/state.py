"""All that the future depends on, between two events."""

from dataclasses import dataclass, field, fields, replace
from enum import Enum, auto
from functools import lru_cache
from operator import attrgetter
from typing import Any, NamedTuple
from weakref import WeakValueDictionary

from simdep.exact.chain.timers import Timer

REPAIR = -1
"""The job of a unit with a known failure. Any other job is the number of a task."""

JobKey = float
"""A unit's number for its own job, plus a fraction for each of its `Condition.sides`.

So jobs sort in listed order, and `int` gives the unit.
"""
_SIDES = 2**20


def side_key(unit: int, side: int) -> JobKey:
    return unit + (side + 1) / _SIDES


def side_of(key: JobKey) -> int:
    """Give the number of a job's side, or -1 for the unit's own."""
    return int(key % 1 * _SIDES) - 1


class Stage(Enum):
    """How far a unit's job has got."""

    IDLE = auto()  # no job, or a repair that will never be made
    DELAY = auto()
    PART = auto()
    HELD = auto()  # a repair for its shutdown, or a shutdown for its repairs
    QUEUE = auto()
    TRAVEL = auto()
    WORK = auto()

    __hash__ = object.__hash__  # much quicker than an enumeration's own


class Imposed(NamedTuple):
    """A failure from outside that a restriction holds back."""

    mode: int
    known: bool
    waits: bool  # else it is lost, if it is barred once the event is over


@dataclass(frozen=True, eq=False)
class Condition:
    """The state of one unit. Equal conditions are one object, so they compare quickly."""

    fault: int | None = None  # the mode that it has failed in
    place: int = 0  # the state of a state machine
    marking: tuple[int, ...] = ()  # of a net, once it has begun
    # For each mode, or each transition of a machine. A failure ends those of one age.
    lives: tuple[Timer | None, ...] = ()
    clocks: tuple[Timer | None, ...] = ()  # for each task that falls due at random
    owed: frozenset[int] = frozenset()  # tasks that fall due once the unit is free of work
    job: int | None = None
    stage: Stage = Stage.IDLE
    timer: Timer | None = None  # what is left of the delay, or of work that has begun
    offline: bool = False
    # For each mode, if any fails partly, or each transition, if any takes work: its fault and job.
    sides: tuple["Condition", ...] = ()
    ready: tuple[int, ...] = ()  # the sides in the order of joining, where several crews serve it
    imposed: Imposed | None = None

    @property
    def up(self) -> bool:
        dismantled = self.sides and any(side.offline for side in self.sides)
        return self.fault is None and not (self.offline or dismantled)

    @property
    def has_work(self) -> bool:
        return any(each.stage is not Stage.IDLE for each in (self, *self.sides))

    @property
    def is_free(self) -> bool:
        return self.job is None and not self.has_work

    def jobs(self, unit: int) -> list[tuple[JobKey, "Condition"]]:
        return [(unit, self), *((side_key(unit, n), side) for n, side in enumerate(self.sides))]

    @property
    def hidden(self) -> bool:
        return self.fault is not None and self.job != REPAIR


NEW = Condition()
_CONDITIONS: WeakValueDictionary[tuple[object, ...], Condition] = WeakValueDictionary(
    {tuple(vars(NEW).values()): NEW}
)


@lru_cache(maxsize=1 << 16)
def changed(condition: Condition, **changes: Any) -> Condition:
    """Return the condition that differs from this one as given."""
    result = replace(condition, **changes)
    return _CONDITIONS.setdefault(tuple(vars(result).values()), result)


def with_job(condition: Condition, key: JobKey, **changes: Any) -> Condition:
    """Return the condition of a unit in which one job differs as given."""
    if not key % 1:
        return changed(condition, **changes)
    sides = list(condition.sides)
    sides[side_of(key)] = changed(sides[side_of(key)], **changes)
    return changed(condition, sides=tuple(sides))


def with_timer(
    timers: tuple[Timer | None, ...], index: int, timer: Timer | None
) -> tuple[Timer | None, ...]:
    return (*timers[:index], timer, *timers[index + 1 :])


class Post(NamedTuple):
    """A member's place in service."""

    block: int
    stuck: bool = False
    outage: Timer | None = None


class Shelf(NamedTuple):
    on_hand: int
    orders: tuple[Timer, ...] = ()  # sorted by identity, since their order means nothing
    waiting: tuple[JobKey, ...] = ()
    repairs: tuple[Timer, ...] = ()  # of parts; sorted likewise
    coming: int = 0  # parts that are for repair, or that its supplier has yet to give
    withdrawn: int = 0  # requests, each of which spares a later repair


class Stop(NamedTuple):
    """Where a shutdown stands."""

    clock: Timer | None = None  # unless the timetable says when it falls due
    stage: Stage = Stage.IDLE
    timer: Timer | None = None  # of its own work
    stopped: bool = False


class Progress(NamedTuple):
    """Where a phased mission stands."""

    phase: int = 0
    timer: Timer | None = None  # what is left of its duration, unless the timetable ends it
    on_time: bool = True  # the timetable still holds
    overtime: bool = False  # it lasts only until no job is left

    def copy(self) -> "Progress":
        return self


@dataclass(slots=True)
class State:
    conditions: dict[int, Condition] = field(default_factory=dict)
    down: set[int] = field(default_factory=set)  # nodes; this follows from the rest
    posts: dict[int, Post] = field(default_factory=dict)  # by member
    # By crew, in the order of service. A job in hand stays in the queue if it can be interrupted.
    queues: dict[int | None, tuple[JobKey, ...]] = field(default_factory=dict)
    hands: dict[int, tuple[JobKey, ...]] = field(default_factory=dict)  # the safest first
    off_shift: frozenset[int] = frozenset()
    shelves: dict[int, Shelf] = field(default_factory=dict)
    seniority: dict[int, tuple[int, ...]] = field(default_factory=dict)  # by rotating block
    # By `fails_in_order` node: the places in it whose member went down after the next one.
    # By priority OR gate: the first place, if another member was down before that one.
    late: dict[int, frozenset[int]] = field(default_factory=dict)
    shocks: dict[int, Timer] = field(default_factory=dict)
    progress: Progress = field(default_factory=Progress)
    # The blocks that need a restart, each with what is left of that once it has begun.
    restarts: dict[int, Timer | None] = field(default_factory=dict)
    calls: dict[int, Timer | None] = field(default_factory=dict)  # by crew: None is away, OVER here
    stops: dict[int, Stop] = field(default_factory=dict)

    def copy(self) -> "State":
        return State(*[held.copy() for held in _contents(self)])

    def of(self, key: JobKey) -> Condition:
        """Return the condition of a unit, or of one of its sides."""
        condition = self.conditions[int(key)]
        return condition.sides[side_of(key)] if key % 1 else condition

    def change(self, key: JobKey, **changes: Any) -> None:
        self.conditions[int(key)] = with_job(self.conditions[int(key)], key, **changes)


_contents = attrgetter(*(each.name for each in fields(State)))
