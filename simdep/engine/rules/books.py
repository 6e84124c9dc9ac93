"""What a batch of replications is asked to record, and where it writes it."""

import math
from dataclasses import dataclass, field
from enum import IntEnum

from simdep.engine.interface import Loss
from simdep.engine.rules.tallying import SparseTally
from simdep.plan.accounts import Account


class Note(IntEnum):
    """A line of a trace. The groups differ in what the subject's number refers to."""

    # A unit; the detail is a mode, a job (see `basics.job_detail`) or a state.
    FAILS = 0
    FAILS_HIDDEN = 1
    FOUND = 2
    DUE = 3
    SKIPPED = 4
    DROPPED = 5
    WAITS_FOR_PART = 6
    WORK_STARTS = 7
    WORK_STOPS = 8
    WORK_RESUMES = 9
    WORK_ENDS = 10
    MOVES = 11
    # A node; the detail is a member.
    DOWN = 12
    UP = 13
    TAKES_OVER = 14
    TAKES_OVER_WITH_OUTAGE = 15
    OUTAGE_ENDS = 16
    LEAVES_SERVICE = 17
    # A common cause, a crew or a stock.
    SHOCK = 18
    SHIFT_STARTS = 19
    SHIFT_ENDS = 20
    ORDER = 21
    DELIVERY = 22
    # A job, as for WORK_STARTS. One on no unit has -1 less its owner, and its purpose.
    TRAVELS = 30
    ENDS = 31
    # A crew.
    CALLED = 32
    ARRIVES = 33
    LEAVES = 34
    ACCESS_BEGINS = 35
    ACCESS_ENDS = 36
    # A net; the detail is a transition.
    FIRES = 70
    # A unit; the detail is a place in its profile.
    CAPACITY_CHANGES = 40
    # A block.
    EMPTY = 41
    FULL = 42
    DRAINS = 43
    FILLS = 44
    RESTARTS = 45
    # A phase.
    PHASE_BEGINS = 50


@dataclass(frozen=True, eq=False)
class Columns:
    """One account in a row of readings, for `count` subjects from the `first`."""

    account: Account
    first: int
    count: int


@dataclass(frozen=True, eq=False)
class LossLedger:
    """For sharing out lost production. All is by node."""

    rated: tuple[float, ...] = ()  # its flow when all is well
    amounts: list[float] = field(default_factory=list)  # and by Loss, in this replication
    passed: list[float] = field(default_factory=list)  # to it, and yet to be passed on
    traced: list[float] = field(default_factory=list)  # the same, for what began an outage

    @classmethod
    def of(cls, rated: tuple[float, ...]) -> "LossLedger":
        return cls(rated, *([0.0] * len(rated) * each for each in (len(Loss), 1, 1)))


@dataclass(frozen=True, eq=False, kw_only=True)
class Books:
    """The accounts are read at each of `marks`, and a replication ends at the last."""

    marks: tuple[float, ...] = ()
    offsets: tuple[float, ...] = ()  # if any: what to add to the marks, by replication
    at_each_mark: tuple[Columns, ...] = ()  # but the last
    at_the_end: tuple[Columns, ...] = ()
    update_all: bool = False  # every account is brought up to date at each mark
    mission: bool = False  # the marks are the ends of periods, and the last is the horizon
    until_failure: bool = False  # stop as soon as the target has failed
    target: int = 0
    discount_rate: float = 0.0
    horizon: float = math.inf
    tracing: bool = False
    sharing_losses: bool = False  # which then end a replication's row
    losses: LossLedger = field(default_factory=LossLedger)
    rows: list[float] = field(default_factory=list)
    log: list[float] = field(default_factory=list)  # time, note, subject, detail; and so on
    # Sums over the batch:
    down_steps: list[float] = field(default_factory=list)  # steps of the curve of unavailability
    unit_downtime: list[float] = field(default_factory=list)
    blame: SparseTally = field(default_factory=SparseTally)
    # By step of the curve: the downtime of outages that begin or end in it, and how many more
    # last right through it than through the step before.
    part_steps: SparseTally = field(default_factory=SparseTally)
    whole_steps: list[float] = field(default_factory=list)
