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


class Stage(Enum):
    """How far a unit's job has got."""

    IDLE = auto()  # no job, or a repair that will never be made
    DELAY = auto()
    PART = auto()
    QUEUE = auto()
    WORK = auto()

    __hash__ = object.__hash__  # much quicker than an enumeration's own


@dataclass(frozen=True, eq=False)
class Condition:
    """The state of one unit. Equal conditions are one object, so they compare quickly."""

    fault: int | None = None  # the mode that it has failed in
    place: int = 0  # the state of a state machine
    # For each mode, or each transition of a machine. A failure ends those of one age.
    lives: tuple[Timer | None, ...] = ()
    clocks: tuple[Timer | None, ...] = ()  # for each task that falls due at random
    owed: frozenset[int] = frozenset()  # tasks that fall due once the unit is free of work
    job: int | None = None
    stage: Stage = Stage.IDLE
    timer: Timer | None = None  # what is left of the delay, or of work that has begun
    offline: bool = False

    @property
    def up(self) -> bool:
        return self.fault is None and not self.offline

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
    waiting: tuple[int, ...] = ()


@dataclass(slots=True)
class State:
    conditions: dict[int, Condition] = field(default_factory=dict)
    down: set[int] = field(default_factory=set)  # nodes; this follows from the rest
    posts: dict[int, Post] = field(default_factory=dict)  # by member
    # By crew, in the order of service. A job in hand stays in the queue if it can be interrupted.
    queues: dict[int | None, tuple[int, ...]] = field(default_factory=dict)
    hands: dict[int, tuple[int, ...]] = field(default_factory=dict)  # last to be interrupted first
    off_shift: frozenset[int] = frozenset()
    shelves: dict[int, Shelf] = field(default_factory=dict)
    seniority: dict[int, tuple[int, ...]] = field(default_factory=dict)  # by rotating block
    # By `fails_in_order` node: the places in it whose member went down after the next one.
    late: dict[int, frozenset[int]] = field(default_factory=dict)
    shocks: dict[int, Timer] = field(default_factory=dict)

    def copy(self) -> "State":
        return State(*[held.copy() for held in _contents(self)])

    def change(self, unit: int, **changes: Any) -> None:
        self.conditions[unit] = changed(self.conditions[unit], **changes)


_contents = attrgetter(*(each.name for each in fields(State)))
