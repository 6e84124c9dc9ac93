"""The records that act on units, or watch them, and that no unit refers to."""

from __future__ import annotations

from dataclasses import dataclass

from simdep.engine.rules.elements import Profile, Timer
from simdep.engine.rules.sampling import Sampler
from simdep.engine.rules.state import Failure, Node, Unit
from simdep.engine.rules.streams import Stream


@dataclass(eq=False)
class CommonCause:
    index: int
    life: Sampler
    failures: tuple[Failure, ...]
    lives: Stream
    chances: Stream
    timer: Timer
    struck_at: float = 0.0


@dataclass(eq=False)
class Producer:
    node: Node
    flow: float  # at most the highest demand
    accounted_at: float = 0.0
    short: bool = False  # it was, just before that
    shortfall: float = 0.0  # the volume, over the highest demand
    shortfall_time: float = 0.0
    shortfalls: float = 0.0


@dataclass(frozen=True, eq=False)
class Schedule:
    """A profile that units follow by events."""

    profile: Profile
    units: tuple[Unit, ...]
    of_ageing: bool  # else of their capacity
    timer: Timer
