"""What an engine is asked for, and what it hands back. All times are in ticks."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from simdep.plan.accounts import Account
from simdep.plan.tables import Plan

Floats = NDArray[np.float64]
Stop = Callable[[], bool]
"""Asked several times a second whether to give up."""

LAST_TIME = 1e300
CURVE_STEPS = 100
YEAR = 8760 * 3_600_000.0
MOST_PERIODS = 100


class Downtime(IntEnum):
    """Why a unit is down."""

    HIDDEN = 0
    DELAY = 1
    PART = 2
    CREW = 3
    OFF_SHIFT = 4
    WORK = 5
    PLANNED = 6
    NO_REPAIR = 7  # also the down states of a state machine
    TRAVEL = 8
    SHUTDOWN = 9  # its repair is held for one


class Loss(IntEnum):
    """Why production is lost."""

    REPAIR = 0
    HIDDEN = 1
    FAILED = 2  # with no work called for, as also in most states of a state machine
    DELAY = 3
    PART = 4
    CREW = 5
    PLANNED = 6
    RESTART = 7
    CHANGEOVER = 8
    CAPACITY = 9


class Cost(IntEnum):
    REPAIR = 0
    PREVENTIVE = 1
    INSPECTION = 2
    PARTS = 3
    LABOUR = 4
    SALARY = 5
    HOLDING = 6
    DOWNTIME = 7
    LOST_PRODUCTION = 8


class Takeover(IntEnum):
    """What came of a standby block's search for a spare."""

    BUMPLESS = 0
    BUMPED = 1
    MANUAL = 2
    PLANNED = 3
    FAILED = 4  # counted for each spare that failed on demand
    NO_SPARE = 5


Accounts = dict[Account, Floats]
"""What happened in one stretch of time: each account by replication and subject.

An account that the plan does not keep has no columns. In a mission, money is discounted.
"""


class Sums(NamedTuple):
    """Several amounts, each summed up over the replications in which it was above 0."""

    total: Floats
    squares: Floats
    least: Floats  # infinite if there were none
    most: Floats
    hits: Floats  # how many those were


@dataclass(frozen=True, slots=True)
class Missions:
    """Replications from time 0 to the horizon."""

    accounts: Accounts
    first_failure: Floats  # by replication: when the system first failed, or infinity
    profile: dict[Account, Floats]  # for `BY_YEAR`: by replication and period of `period_ends`
    # Sums over the replications:
    down_at: Floats  # the system was down at k / CURVE_STEPS of the horizon, for k from 0
    unit_downtime: Floats  # by unit and Downtime
    step_downtime: Sums  # of the system, between one of those times and the next
    # System downtime by cause. Each unit, common cause and shutdown, and then anything else, has
    # two entries, of which the second is for planned work.
    blame: Sums
    events: int


@dataclass(frozen=True, slots=True)
class Breakdowns:
    """Missions with fuller accounts, in which money is not discounted."""

    yearly: Accounts  # by replication, period of `period_ends` and subject
    losses: Floats  # the system's shortfall, if there is a demand: by replication, node and Loss


@dataclass(frozen=True, slots=True)
class LongRuns:
    halves: tuple[Accounts, Accounts]  # of the window
    events: int


@dataclass(frozen=True, slots=True)
class FirstFailures:
    times: Floats  # by replication; infinite where it came to a state in which it cannot fail
    events: int


@dataclass(frozen=True, slots=True)
class Branched:
    """One node's accounts from rare-event branches, weighted so that their means are unbiased.

    The axes are the replication and, for most, the stretch: up to each mark from the one before.
    """

    down: Floats  # by replication only: at the end
    trunk_failure: Floats  # by replication only: when the trunk itself first failed, or infinity
    downtime: Floats
    shortfall: Floats
    failures: Floats
    outages: Floats
    first_failures: Floats
    hits: Floats  # the outages seen, not weighted
    events: int


class Event(NamedTuple):
    """One line of a trace."""

    time: float
    subject: str
    event: str
    detail: str


class StoppedError(Exception):
    """An engine gave up because `stop` said so. The batch is lost."""

    def __init__(self, finished: int, reached: float) -> None:
        super().__init__(finished, reached)
        self.finished = finished  # replications of the batch
        self.reached = reached  # the time, in the next one


def period_ends(plan: Plan) -> list[float]:
    """Cut the horizon into years, or into equal numbers of years if those would be too many."""
    if plan.horizon is None:
        return []
    length = YEAR * max(1, math.ceil(plan.horizon / YEAR / MOST_PERIODS))
    return [k * length for k in range(1, math.ceil(plan.horizon / length))] + [plan.horizon]


class Engine(Protocol):
    """Runs the replications numbered from `first`; each depends on its number and the seed alone.

    An engine is made as `SomeEngine(plan, seed=..., producers=...)`. The producers are the nodes
    whose production is wanted, the system first, if the model has a demand. An engine can be
    pickled, and called from several threads at once. A model in which time stops advancing raises
    ModelError.
    """

    name: str
    row_size: int  # about how many numbers one replication hands back

    def missions(self, first: int, count: int, stop: Stop) -> Missions: ...

    def breakdowns(self, first: int, count: int, stop: Stop) -> Breakdowns: ...

    def long_runs(self, first: int, warm_ups: Floats, window: float, stop: Stop) -> LongRuns:
        """Run one replication for each warm-up time, and keep accounts of the window after it."""
        ...

    def first_failures(
        self, first: int, count: int, node: int, stop: Stop, end: float = LAST_TIME
    ) -> FirstFailures:
        """Run until a node fails. The time is infinite if it never does, or not by `end`."""
        ...

    def trace(self, replication: int) -> list[Event]:
        """List what happens in one mission."""
        ...
