"""All the state of one replication."""

from dataclasses import dataclass, field

from simdep.engine.interface import Cost
from simdep.engine.rules.books import Books
from simdep.engine.rules.elements import NEVER, Cause, Profile, Tilt, Timer
from simdep.engine.rules.net_state import Net, Place, Transition
from simdep.engine.rules.observers import CommonCause, Producer, Schedule
from simdep.engine.rules.organisation import Berth, Roster, Shutdown
from simdep.engine.rules.phase_state import Phasing
from simdep.engine.rules.state import (
    Crew,
    Dependency,
    Job,
    Node,
    Restraint,
    Standby,
    Stock,
    Stoppage,
    Task,
    Unit,
)
from simdep.engine.rules.storage import Buffer, Supply
from simdep.engine.rules.streams import Bits


@dataclass(eq=False, kw_only=True)
class World:
    books: Books
    key: Bits = 0  # of the replication
    now: float = 0.0  # this and every other instant count from `origin`; see `clock`
    origin: float = 0.0
    clock_range: float
    events: int = 0
    ties: int = 0  # events so far in this instant
    most_ties: int
    culprit: int = 0  # whose event this is: a unit, a common cause, a shutdown, or `anything_else`
    cause: Cause = Cause.KNOWN  # PLANNED in an event that planned work begins
    frozen: bool = False
    phasing: Phasing | None = None
    work_barred: bool = False  # in this phase, no work starts
    overtime: bool = False  # the phase lasts only until no job is left
    tilt: Tilt = Tilt.NONE
    likelihood: float = 1.0  # of the tilted draws: their true chance over the one that they had
    system: Node
    target: Node  # whose first failure is noted
    first_failure: float = NEVER  # from time 0
    # The blame for the system's outage, in a mission.
    holders: list[Node]  # the units, modes and states that took it together
    holding: int = 0  # how many of them still hold the system down
    blame_share: float = 0.0  # the downtime of each of those so far
    blamed: list[int]  # the holders' causes, which keep it if nothing else holds the system down
    blamed_for: float = 0.0  # how much of the outage has been shared out
    blame_stale: bool = False
    fallen: list[Node]  # every unit, mode and state that is down, and some that were
    climbed: list[Node]
    # Notices for the engine: a due time has changed, or work may be able to start.
    touched: list[Unit]
    moved: list[Timer]
    queued: int = 0  # jobs that wait for a crew
    # What one event has still to deal with.
    reassigned: list[Job]  # in order, for the queues; only a job's last entry counts
    waits_ended: bool = False  # for a part, or for a shutdown
    preempted: list[Job]
    untold: list[Node]
    changed: list[Node]
    unsettled: list[Standby]
    stale_flows: list[Node]
    switched: list[Node]
    triggered: int = 0
    stopped: list[Stoppage]  # of the blocks that are down, and have a restart
    unanswered: list[Net] = field(default_factory=list)
    untimed: list[Net] = field(default_factory=list)
    # The model.
    freeze: bool
    demand: float  # the highest; 0 if no flows are followed
    wanted: Profile  # the demand in force
    has_costs: bool
    downtime_cost: float
    shortfall_cost: float
    volume_cost: float
    anything_else: int
    units: tuple[Unit, ...]
    doubtful: tuple[Unit, ...]  # those that may be failed at the start
    nodes: tuple[Node, ...]
    jobs: tuple[Job, ...]  # each unit's, and then those with a timer
    timers: tuple[Timer, ...]
    standbys: tuple[Standby, ...]
    common_causes: tuple[CommonCause, ...]
    dependencies: tuple[Dependency, ...]
    restraints: tuple[Restraint, ...]
    opportunities: tuple[Task, ...]
    crews: tuple[Crew, ...]  # the last stands for a repairer who is always at hand
    rosters: tuple[Roster, ...]  # of the others
    stocks: tuple[Stock, ...]
    shutdowns: tuple[Shutdown, ...]
    berths: tuple[Berth, ...]
    watched_berths: tuple[Berth, ...]  # with work beneath that is deferred, or needs another too
    follows_jobs: bool  # some shutdown or berth does
    places: tuple[Place, ...] = ()
    transitions: tuple[Transition, ...] = ()
    producers: tuple[Producer, ...]
    schedules: tuple[Schedule, ...]
    buffers: tuple[Buffer, ...]
    refill_order: tuple[Buffer, ...]
    supplies: tuple[Supply, ...]  # members first
    supply_of: tuple[Supply | None, ...]  # by node
    demand_timer: Timer | None  # for its next step, if that changes a buffer's rate
    costs: list[float] = field(default_factory=lambda: [0.0] * len(Cost))
    system_accounted_at: float = 0.0
    salaries_paid_at: float = 0.0
    demanded: float = 0.0  # the volume, over the highest demand
    demand_accounted_at: float = 0.0
