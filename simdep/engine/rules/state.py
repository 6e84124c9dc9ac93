"""The records of a world. Frozen ones never change; the others are reset for each replication."""

from __future__ import annotations

import math
from dataclasses import dataclass, field

from simdep.engine.interface import Cost, Takeover
from simdep.engine.rules.elements import (
    NEVER,
    Cause,
    Health,
    InitialAge,
    Profile,
    Purpose,
    Stage,
    Timer,
)
from simdep.engine.rules.net_state import Net, Place
from simdep.engine.rules.sampling import Sampler
from simdep.engine.rules.streams import Stream
from simdep.plan.tables import Clock, Kind, Operation


@dataclass(eq=False)
class Node:
    index: int
    kind: Kind
    need: int
    members_up: int
    up: bool = True
    told_up: bool = True  # what its parents have counted
    judged_up: bool = True  # what it was after the last event
    changed: bool = False  # it is in `World.changed`
    parents: tuple[Node, ...] = ()
    cause: Cause = Cause.KNOWN
    fell_in: int = 0  # the number of the event in which it last went down
    first_alone: bool = False  # it is a priority OR gate
    exclusive: bool = False
    preceded: bool = False  # another member of that gate was down as the first went down
    falling: bool = False  # it would go down with the failure that is being weighed
    fell_by: int = 0  # the cause of that, if it is a unit, a mode or a state
    listed: bool = False  # it is in `World.fallen`
    blamed: bool = False  # it is in `World.holders`, and still holds the system down
    climbed: bool = False  # it is in `World.climbed`
    down_since: float = 0.0
    downtime: float = 0.0
    failures: float = 0.0
    outages: float = 0.0
    load: Load | None = None
    dependencies: tuple[Dependency, ...] = ()  # those that it triggers
    members: tuple[Node, ...] = ()
    unit: Unit | None = None  # of a unit, a mode or a state
    standby: Standby | None = None  # of a standby block or its lost node
    network: Network | None = None
    seats: tuple[Seat, ...] = ()  # where it is listed in standby blocks
    taken: bool = False  # it is in service in one of them
    beneath: tuple[Unit, ...] = ()  # listed only where a task that defers looks at it
    restarting: tuple[Node, ...] = ()  # likewise: it and the blocks beneath, if they have a restart
    drives: tuple[Node, ...] = ()
    drivers: int = 0  # it is in use while this is above 0
    in_series: bool = False
    flow: float = 0.0
    flow_stale: bool = False
    holding: bool = False  # it is a buffer, and not empty
    stoppage: Stoppage | None = None
    stops: int = 0  # it is down while this is above 0, whatever its members do
    terms: tuple[Term, ...] = ()  # of its flow, if its members share a capacity
    signals: tuple[Place, ...] = ()  # that stand for it in the nets that read it
    readers: tuple[Node, ...] = ()  # the blocks whose terms look at it
    shutdowns: int = 0  # those that are among its `stops`
    watched: bool = False  # by a crew, a shutdown or a task
    opportunities: tuple[Task, ...] = ()  # that its failure gives


@dataclass(eq=False)
class Term:
    operation: Operation
    parts: tuple[Term, ...]
    node: Node | None
    seat: int
    flow: float = 0.0


@dataclass(frozen=True, eq=False)
class Need:
    crew: Crew
    members: int


@dataclass(frozen=True, eq=False)
class Work:
    """What a repair or a task needs."""

    kind: Cost
    crew: Crew  # the first of the team
    team: tuple[Need, ...]
    priority: int
    duration: Sampler
    delay: Sampler | None
    stock: Stock | None
    cost: float
    restoration: float
    kijima: int
    modes: tuple[bool, ...]  # which of the unit's it restores, or looks for
    offline: bool = False
    defer: bool = False
    wait_for: int = -1  # the number of a shutdown


@dataclass(eq=False)
class Job:
    """One piece of work at a time, on its way: delay, part, people, work."""

    index: int
    durations: Stream
    delays: Stream
    unit: Unit | None = None  # that it works on, and that bears its cost
    timer: Timer | None = None  # None: its events and its account are its unit's
    accounted_at: float = 0.0  # if it has a timer
    number: int = -1  # of the mode that fails partly, or the transition, if it is for one
    work: Work | None = None  # what is wanted
    task: Task | None = None  # which wants it; None for a repair
    changes: int = 0  # the times that it is in `World.reassigned`
    under_way: Work | None = None  # what it waits for or does; `work`, once an event is over
    stage: Stage = Stage.NEW
    due: float = NEVER  # the end of its delay or its work
    length: float = 0.0  # of its work, as drawn
    left: float = -1.0  # of its work; negative until that has begun
    priority: int = 0
    joined: float = 0.0
    began: float = 0.0
    ahead: Job | None = None  # its neighbours in a queue
    behind: Job | None = None
    purpose: Purpose = Purpose.UNIT
    owner: int = 0  # the number of its shutdown, stock or berth
    travel: float = 0.0  # what is left; negative until it has been drawn
    travelling: bool = False
    too_long: bool = False  # for what is left of the weather window


@dataclass(eq=False)
class Queue:
    first: Job | None = None
    last: Job | None = None


@dataclass(frozen=True, eq=False)
class Mode:
    index: int
    life: Sampler | None
    repair: Work | None
    coverage_in_service: float
    coverage_standby: float


@dataclass(eq=False)
class ModeAge:
    """A mode that ages on its own. All but `age` are readings of `Unit.wear`."""

    mode: Mode
    lives: Stream
    age: float  # after the last work on it
    restored_at: float
    renewed_at: float
    life: float = NEVER  # after a partial failure: when that was
    # Of a mode whose failure is partial:
    job: Job | None = None
    carries: float = 1.0
    health: Health = Health.WORKING
    dismantled: bool = False  # its repair has taken the unit down


@dataclass(eq=False)
class Unit:
    index: int
    node: Node
    modes: tuple[Mode, ...]
    lives: Stream
    job: Job  # its repairs and tasks take turns in it
    due: float = NEVER  # when it fails, or its state machine moves
    touched: bool = False  # it is in `World.touched`
    health: Health = Health.WORKING
    mode: int = 0  # in which it has failed, or will
    life: float = NEVER  # the wear at which it fails
    wear: float = 0.0  # age gained since the last work, up to `worn_at`
    worn_at: float = 0.0
    speed: float = 0.0  # of ageing, now
    pace: float = 1.0  # of ageing, whenever it is up and not frozen
    ages: Profile | None = None  # a further factor on `speed`, if that varies
    age: float = 0.0  # after the last work
    offline: bool = False
    jobs: tuple[Job, ...] = ()  # all, if it has any for partial failures or transitions
    dismantled: int = 0  # the repairs of partial failures that hold it down
    share: float = 1.0  # of its capacity that a partial failure, or a state, leaves
    accounted_at: float = 0.0
    worked: float = 0.0  # on its usual repair, and yet to be added to the crew's time
    tasks: tuple[Task, ...] = ()
    mode_ages: tuple[ModeAge, ...] = ()  # none if the modes share `age`
    aspects: tuple[Node, ...] = ()  # a node for each named mode, or each state
    machine: Machine | None = None
    dormancy: float = 1.0
    capacity: float = math.inf
    failed_at_start: float = 0.0
    start_mode: int = 0
    initial_age: InitialAge | None = None  # if it is drawn
    cost: float = 0.0
    preventive_jobs: float = 0.0
    chances: Stream = field(kw_only=True)
    stops: int = 0  # the shutdowns that rest it
    berths: tuple[int, ...] = ()  # the outermost first
    restraint: Restraint | None = None
    barred: bool = False  # by a restriction, from failing
    loads: tuple[Load, ...] = ()
    standbys: tuple[Standby, ...] = ()  # all above it
    above: tuple[Node, ...] = ()  # with its own nodes; listed only if a task defers


@dataclass(eq=False)
class Task:
    unit: Unit
    number: int  # among the unit's
    work: Work
    clock: Clock
    every: Sampler | None
    first: Sampler | None
    phase: float
    detects: float
    reveals: bool
    is_only_a_cost: bool  # it is over as it falls due
    follows: tuple[bool, ...]  # by task: whether it waits for that one, or else is skipped
    warning: float  # minus infinity if there is none
    opportunity: float
    intervals: Stream
    durations: Stream
    findings: Stream
    due: float = NEVER
    first_due: float = 0.0
    times_due: int = 0
    counts_from: float = 0.0  # a time for the calendar clock; otherwise a reading of `Unit.wear`
    interval: float = NEVER  # of the age clock
    held: bool = False  # it follows the task that it met


@dataclass(frozen=True, eq=False)
class JobMove:
    """A transition that takes work."""

    job: Job
    work: Work
    target: int


@dataclass(frozen=True, eq=False)
class MachineState:
    up: bool
    targets: tuple[int, ...]
    delays: tuple[Sampler, ...]  # by target, in continuous time
    probabilities: tuple[float, ...]  # by target, in discrete time
    leaving: float  # their sum
    share: float
    job_moves: tuple[JobMove, ...]  # the other transitions


@dataclass(eq=False)
class Machine:
    states: tuple[MachineState, ...]
    step: float  # 0 in continuous time
    state: int
    next_state: int = 0
    net: Net | None = None  # in place of `states`


@dataclass(frozen=True, eq=False)
class Failure:
    """One that is imposed from outside."""

    unit: Unit
    mode: int


@dataclass(eq=False)
class Seat:
    """A member's place in the list of one standby block."""

    standby: Standby
    member: Node
    units: tuple[Unit, ...]
    strikes: tuple[Failure, ...]  # a failed start brings the first that it can
    driven: bool  # the member is in use while it serves a block in use
    serving: bool = False
    since: float = 0.0
    stuck: bool = False
    leaving: bool = False  # it has just left, and is yet to be replaced
    ready_at: float = NEVER  # the end of its takeover outage, if it has one


@dataclass(eq=False)
class Standby:
    index: int
    node: Node
    lost: Node
    level: int
    running: int
    fails: float
    bumpless: float
    outage: Sampler | None
    manual: Sampler | None
    failback: bool
    rotate: float
    chances: Stream
    outages: Stream
    timer: Timer
    seats: tuple[Seat, ...] = ()
    serving: int = 0
    unsettled: bool = False
    rotations: int = 0
    began_at: float = 0.0  # the count of rotations
    takeovers: list[float] = field(default_factory=lambda: [0.0] * len(Takeover))


@dataclass(eq=False)
class Junction:
    arcs: tuple[Arc, ...] = ()  # those that leave it
    reached_by: Arc | None = None


@dataclass(eq=False)
class Arc:
    tail: Junction
    head: Junction
    node: Node | None
    forward: bool  # else it only serves to undo flow on its twin
    twin: Arc | None = None
    room: float = 0.0


@dataclass(eq=False)
class Network:
    source: Junction
    sink: Junction
    arcs: tuple[Arc, ...]
    reached: list[Junction]


@dataclass(eq=False)
class Load:
    factors: tuple[float, ...]
    units: tuple[Unit, ...]
    factor: float


@dataclass(eq=False)
class Stoppage:
    """What follows when a block goes down."""

    node: Node
    freeze: Load  # by whether it is up
    restart: Sampler | None
    durations: Stream
    timer: Timer
    needs_restart: bool = False
    listed: bool = False  # it is in `World.stopped`


@dataclass(eq=False)
class Dependency:
    failures: tuple[Failure, ...]
    probability: float
    chances: Stream
    triggered: bool = False


@dataclass(frozen=True, eq=False)
class Restriction:
    members: tuple[Node, ...]
    ordered: bool


@dataclass(eq=False)
class Restraint:
    """What can hold one unit back, and the imposed failure that it holds."""

    unit: Unit
    restrictions: tuple[Restriction, ...]
    blocks: tuple[Node, ...]  # between the unit and those, members first
    mode: int = -1  # of that failure, if there is one
    known: bool = False
    waits: bool = False  # else it is lost, if it is barred once the event is over


@dataclass(eq=False)
class Crew:
    index: int
    size: int
    free: int
    timer: Timer
    queue: Queue = field(default_factory=Queue)
    in_hand: Queue = field(default_factory=Queue)  # kept only if it `interrupts`
    interrupts: bool = False  # its work can be paused or pre-empted
    preempt: bool = False
    starts_on_shift: bool = True
    on_shift: bool = True
    stops: int = 0  # by users' processes
    finish: bool = False
    changes: tuple[float, ...] = ()
    changed: int = 0  # times so far
    began_at: float = 0.0  # its first week
    work_cost: float = 0.0
    salary: float = 0.0
    worked: float = 0.0
    waited: float = 0.0
    jobs: float = 0.0
    on_duty: float = 0.0
    accounted_at: float = 0.0
    call_outs: float = 0.0
    organised: bool = False  # it follows its roster, and may share its queues with other crews
    first_in_queue: bool = False  # of those
    preempts_any: bool = False  # one of those does
    here: bool = True
    engaged: bool = True  # here, and not past the end of its charter
    late: bool = False  # at or past the day's last start


@dataclass(eq=False)
class Stock:
    index: int
    balance: int  # on hand, less waiting
    lead_time: Sampler | None
    reorder_at: int
    order: int
    unit_cost: float
    holding_cost: float
    lead_times: Stream
    timer: Timer
    arrivals: list[float]  # of its orders; the next is last
    queue: Queue = field(default_factory=Queue)
    waiting: int = 0
    on_order: int = 0
    accounted_at: float = 0.0
    requests: float = 0.0
    stock_outs: float = 0.0
    backorders: float = 0.0
    supplier: Stock | None = None
    repair: Work | None = None  # of its parts
    repaired_share: float = 0.0
    withdrawn: int = 0  # requests, each of which spares a later repair
    idle_jobs: list[Job] = field(default_factory=list)
    chances: Stream = field(kw_only=True)
