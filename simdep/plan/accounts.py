"""The accounts: what is added up as a model runs, and for what. Every measure is read from them."""

from enum import Enum, IntEnum, auto
from typing import Self

from simdep.plan.tables import Plan


class Subject(Enum):
    """What an account is kept for. A plan has a table of each, unless a comment says otherwise."""

    NODE = "node"
    CREW = "crew"
    STOCK = "stock"
    BUFFER = "buffer"
    PHASE = "phase"
    PLACE = "place"
    TRANSITION = "transition"
    UNIT = "unit"  # a node's account is the sum over the units beneath it
    PRODUCER = "producer"  # a node whose production is asked for
    KIND_OF_COST = "kind of cost"  # see `engine.interface.Cost`
    TAKEOVER = "takeover"  # each standby block's outcomes; see `engine.interface.Takeover`

    def names(self, plan: Plan) -> list[str]:
        if self is Subject.BUFFER:
            return [plan.nodes[index].name for index in plan.buffers]
        return [row.name for row in getattr(plan, f"{self.value}s")]


class Amount(Enum):
    """What an account holds, which tells how much one event can add to it."""

    COUNT = auto()
    INDICATOR = auto()  # 0 or 1 at the end of a stretch of time
    TIME = auto()  # spent in some state, so at most all of it; for a crew, by each member
    TIME_IN_QUEUE = auto()  # summed over any number that wait at once
    TIME_TO_EVENT = auto()
    VOLUME = auto()  # flow times time
    MONEY = auto()

    @property
    def is_time(self) -> bool:
        return self in (Amount.TIME, Amount.TIME_IN_QUEUE, Amount.TIME_TO_EVENT, Amount.VOLUME)


class Account(IntEnum):
    """Each has its subject, its amount, and the words for it in "this understates ..."."""

    of: Subject
    amount: Amount
    words: str

    def __new__(cls, of: Subject, amount: Amount, words: str) -> Self:
        number = len(cls.__members__)  # compiled code tells accounts apart by number
        account = int.__new__(cls, number)
        account._value_, account.of, account.amount, account.words = number, of, amount, words
        return account

    DOWNTIME = Subject.NODE, Amount.TIME, "downtime"
    FAILURES = Subject.NODE, Amount.COUNT, "failures"
    OUTAGES = Subject.NODE, Amount.COUNT, "outages"
    DOWN = Subject.NODE, Amount.INDICATOR, "the chance of being down"
    FAILED = Subject.NODE, Amount.INDICATOR, "the chance of failure"
    FIRST_FAILURE = Subject.NODE, Amount.TIME_TO_EVENT, "how soon it fails"
    SHORTFALL = Subject.PRODUCER, Amount.TIME, "lost production"  # volume / the highest demand
    DEMANDED = Subject.PRODUCER, Amount.TIME, "the demand"  # likewise; kept if the demand varies
    LOST_VOLUME = Subject.PRODUCER, Amount.VOLUME, "lost volume"
    SHORTFALL_TIME = Subject.PRODUCER, Amount.TIME, "the time of shortfall"
    SHORTFALLS = Subject.PRODUCER, Amount.COUNT, "shortfalls"
    TIME_EMPTY = Subject.BUFFER, Amount.TIME, "the time empty"
    TIME_FULL = Subject.BUFFER, Amount.TIME, "the time full"
    COST = Subject.NODE, Amount.MONEY, "cost"  # the system's by kind; any other's by unit
    COST_BY_KIND = Subject.KIND_OF_COST, Amount.MONEY, "cost"
    COST_OF_WORK = Subject.UNIT, Amount.MONEY, "the cost of work"
    PREVENTIVE_JOBS = Subject.UNIT, Amount.COUNT, "preventive work"  # counted as the work starts
    WORKED = Subject.CREW, Amount.TIME, "the crew's load"
    WAITED = Subject.CREW, Amount.TIME_IN_QUEUE, "waiting"
    JOBS = Subject.CREW, Amount.COUNT, "the crew's jobs"  # counted as they join its queue
    ON_DUTY = Subject.CREW, Amount.TIME, "the crew's time on duty"  # on shift, and here
    CALL_OUTS = Subject.CREW, Amount.COUNT, "call-outs"
    BACKORDERS = Subject.STOCK, Amount.TIME_IN_QUEUE, "backorders"
    REQUESTS = Subject.STOCK, Amount.COUNT, "requests for parts"
    STOCK_OUTS = Subject.STOCK, Amount.COUNT, "stock-outs"  # the requests not met at once
    PHASE_TIME = Subject.PHASE, Amount.TIME, "the length of the phase"
    PHASE_DOWNTIME = Subject.PHASE, Amount.TIME, "downtime in the phase"
    PHASE_FAILURES = Subject.PHASE, Amount.COUNT, "failures in the phase"
    PHASE_FAILED = Subject.PHASE, Amount.INDICATOR, "the chance of failing first in the phase"
    TOKEN_TIME = Subject.PLACE, Amount.TIME_IN_QUEUE, "tokens"
    FIRINGS = Subject.TRANSITION, Amount.COUNT, "firings"
    TAKEOVERS = Subject.TAKEOVER, Amount.COUNT, "takeovers"

    def is_kept(self, plan: Plan) -> bool:
        """Tell whether the plan has what the account is about. If not, it costs a run nothing."""
        if self is Account.PREVENTIVE_JOBS:
            return any(task.preventive for unit in plan.units for task in unit.tasks)
        if self is Account.DEMANDED:
            return plan.demand_varies
        if self.of is Subject.PRODUCER:
            return plan.demand is not None
        return plan.has_costs or self.amount is not Amount.MONEY
