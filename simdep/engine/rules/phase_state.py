"""The records of a phased mission."""

from dataclasses import dataclass

from simdep.engine.rules.elements import Profile, Timer
from simdep.engine.rules.sampling import Sampler
from simdep.engine.rules.state import Load, Node
from simdep.engine.rules.streams import Stream
from simdep.plan.tables import CountsAs


@dataclass(frozen=True, eq=False)
class Drive:
    node: Node
    members: tuple[Node, ...]


@dataclass(eq=False)
class Phase:
    index: int
    duration: Sampler | None  # None: it lasts for ever
    durations: Stream
    needs: Node | None  # for the system to be up
    supplier: Node | None  # of its flow
    counts_as: CountsAs
    demand: Profile
    work: bool
    until_repaired: bool
    next: int
    on_failure: int  # -1 if a failure does not end it
    drives: tuple[Drive, ...]
    # Its parts of the system's accounts:
    time: float = 0.0
    downtime: float = 0.0
    failures: float = 0.0
    failed_first: float = 0.0


@dataclass(eq=False)
class Phasing:
    phases: tuple[Phase, ...]
    current: Phase
    speeds: tuple[Load, ...]  # each has a factor for every phase
    timer: Timer
    stopped: bool = False  # the phase is a planned outage, and time 0 has been judged
    failed: bool = False  # a failure is about to end the phase
    accounted_at: float = 0.0
