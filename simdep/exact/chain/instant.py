"""One instant in the life of a state, played once for every way in which its draws can fall."""

from collections.abc import Callable, Iterator, Sequence
from enum import Enum, IntEnum, StrEnum, auto
from random import Random
from typing import NamedTuple, TypeVar

from simdep.exact.chain.lumping import Lumping, Marks
from simdep.exact.chain.state import JobKey, State, side_key, side_of
from simdep.exact.chain.timers import Timer, aged_starts, starts
from simdep.exact.refusal import NoExactMethod
from simdep.plan.laws import Law
from simdep.plan.tables import Plan

T = TypeVar("T")
MOST_OUTCOMES = 50_000


class Step(IntEnum):
    """The kinds of event, in the order in which those of one instant run."""

    TIME_UP = auto()  # for a task of fixed duration, if it is in hand; this becomes a WORK_END
    PHASE = auto()
    WORK_END = auto()
    PART_REPAIRED = auto()
    SHUTDOWN_END = auto()
    DELAY_END = auto()
    OUTAGE_END = auto()
    RESTART_END = auto()
    DELIVERY = auto()
    SHIPMENT = auto()  # a delivery from another stock
    SHIFT = auto()
    MOVE = auto()
    SHOCK = auto()
    TASK = auto()
    SHUTDOWN = auto()
    ROTATION = auto()
    TRAVEL_END = auto()


class Event(NamedTuple):
    step: Step
    subject: int
    # The task, the member's place, whether the shift begins, 1 + a job's side, or why a phase ends.
    detail: int = 0

    @classmethod
    def of_job(cls, step: Step, key: JobKey) -> "Event":
        return cls(step, int(key), side_of(key) + 1)

    @property
    def job(self) -> JobKey:
        return side_key(self.subject, self.detail - 1) if self.detail else self.subject

    def name(self, plan: Plan) -> str:
        match self.step:
            case Step.OUTAGE_END | Step.ROTATION:
                return plan.nodes[plan.standbys[self.subject].node].name
            case Step.PHASE:
                return plan.phases[self.subject].name
            case Step.RESTART_END:
                return plan.nodes[self.subject].name
            case Step.SHUTDOWN | Step.SHUTDOWN_END:
                return plan.shutdowns[self.subject].name
            case Step.DELIVERY | Step.SHIPMENT | Step.PART_REPAIRED:
                return plan.stocks[self.subject].name
            case Step.SHIFT:
                return plan.crews[self.subject].name
            case Step.SHOCK:
                return plan.common_causes[self.subject].name
        return plan.units[self.subject].name


class Cause(Enum):
    """What brought a node down."""

    HIDDEN = auto()
    KNOWN = auto()
    PLANNED = auto()


class Reward(StrEnum):
    """What is added up for a node, a crew or a stock: by the event, by the tick, or both."""

    UP = auto()
    DOWN = auto()
    FAILURES = auto()
    OUTAGES = auto()
    RECOVERIES = auto()
    PRODUCTION = auto()  # as a share of the highest demand
    DEMANDED = auto()  # likewise
    LOST_VOLUME = auto()
    SHORT = auto()
    SHARE = auto()  # a lone unit is up with the share of this number; see `Unit.shares`
    COST = auto()
    WORKING = auto()
    WAITING = auto()
    JOBS = auto()
    ON_DUTY = auto()
    CALL_OUTS = auto()
    BACKORDERS = auto()
    REQUESTS = auto()
    MET = auto()
    PHASE_DOWN = auto()
    PHASE_FAILURES = auto()
    TOKENS = auto()
    FIRINGS = auto()


Column = tuple[Reward, int]


class FirstFailure(Exception):
    """The node whose first failure is in question has failed, so nothing later matters."""


class Instant:
    """A state as the rules change it, and what must be remembered until time moves on."""

    def __init__(self, lumping: Lumping, state: State, until: int | None) -> None:
        self.lumping, self.scope, self.plan = lumping, lumping.scope, lumping.scope.plan
        self.state = state
        self.until = until  # the node whose failure ends the story
        self.ended = False
        self.probability = 1.0
        self.entries: list[tuple[Column, float]] = []
        self.due: set[Event] = set()
        self.occasion: frozenset[Event] = frozenset()  # what the timetable has for this instant
        self.flipped: set[int] = set()  # nodes that are not as they were last judged
        self.causes: dict[int, Cause] = {}  # of each node's latest change
        self.joined: set[JobKey] = set()  # the jobs that joined a queue
        self.arrivals: list[int] = []  # jobs on no unit, which join their queues after the others
        self.tied = False  # whether several have, and nobody has yet looked at their order
        self.started: set[JobKey] = set()  # those whose work started or resumed
        self.enlisted: set[int] = set()  # the members that went into service
        self.requests: dict[int, Marks] = {}  # by stock
        self.gathering = False  # what is due together, so nothing may run yet
        self.moves = 0  # of state machines
        self.script: list[int] = []
        self.alternatives: list[list[int]] = []
        self.luck: Random | None = None
        self._draws = 0

    def choose(self, options: Sequence[tuple[float, T]]) -> T:
        """Draw one of some outcomes of positive probability: as scripted, or else the first."""
        if len(options) == 1:
            return options[0][1]
        if self.luck is not None:
            return self.luck.choice(options)[1]
        if self._draws == len(self.script):
            self.alternatives += ([*self.script, other] for other in range(1, len(options)))
            self.script.append(0)
        probability, outcome = options[self.script[self._draws]]
        self._draws += 1
        self.probability *= probability
        return outcome

    def happens(self, probability: float) -> bool:
        if 0 < probability < 1:
            return self.choose(((probability, True), (1 - probability, False)))
        return probability > 0

    def draw(self, law: Law | None, scale: float = 1.0) -> Timer:
        return self.choose((aged_starts if self.scope.keeps_ages else starts)(law, scale))

    def count(self, reward: Reward, subject: int, amount: float = 1.0) -> None:
        self.entries.append(((reward, subject), amount))

    def in_turn(self, nodes: Sequence[int]) -> None:
        """Declare that the listed order of these nodes is about to decide something."""
        if len(nodes) > 1:
            self.lumping.check({node: self.lumping.mark(self.state, node) for node in nodes})

    def play(self, story: "Story") -> None:
        try:
            story(self)
        except FirstFailure:
            self.ended = True


Story = Callable[[Instant], None]


def outcomes(lumping: Lumping, state: State, until: int | None, story: Story) -> Iterator[Instant]:
    """Play a story on copies of a state until every combination of draws has had its turn."""
    scripts: list[list[int]] = [[]]
    for _ in range(MOST_OUTCOMES):
        now = Instant(lumping, state.copy(), until)
        now.script, now.alternatives = scripts.pop(), scripts
        now.play(story)
        yield now
        if not scripts:
            return
    raise NoExactMethod(
        f"so many units make a draw at one instant that it has over {MOST_OUTCOMES:,} outcomes. "
        'Use "simdep run".'
    )
