"""The records of a Petri net."""

from __future__ import annotations

import math
from dataclasses import dataclass

from simdep.engine.rules.sampling import Sampler
from simdep.engine.rules.streams import Stream
from simdep.plan.net_faults import Fault
from simdep.plan.net_rows import Operator


class NetError(Exception):
    """A net cannot go on. Its `fault` says why."""


@dataclass(frozen=True, eq=False)
class Step:
    operator: Operator
    number: float
    place: int


@dataclass(frozen=True, eq=False)
class Formula:
    steps: tuple[Step, ...]  # in postfix order; none for a constant
    constant: float


@dataclass(eq=False)
class Place:
    """A place, or else a node that a net reads, which has a token while it is up."""

    net: Net
    tokens: float
    affects: tuple[Transition, ...] = ()
    is_watched: bool = False  # by `down_if` or the capacity
    token_time: float = 0.0
    accounted_at: float = 0.0


@dataclass(eq=False)
class NetArc:
    place: Place
    formula: Formula
    tokens: float  # as last worked out


@dataclass(eq=False, kw_only=True)
class Transition:
    number: int
    takes: tuple[NetArc, ...]
    gives: tuple[NetArc, ...]
    unless: tuple[NetArc, ...]
    sets: tuple[NetArc, ...]
    guard: Formula
    rate: Formula  # 1 with `after`; a weight if it is immediate
    servers: Formula
    priority: int  # 0 if it is timed
    law: Sampler  # with a rate, exponential with mean 1
    resumes: bool
    times: Stream
    stale: bool = True  # it is in one of the net's lists of those to examine
    speed: float = 0.0  # at which its time runs, or its weight; 0 while it is disabled
    length: float = 0.0  # of its time, as drawn
    left: float = -1.0  # of that, when its speed last changed; negative until it is drawn
    due: float = math.inf
    firings: float = 0.0
    last_firing: int = -1  # a reading of `Net.firings`


@dataclass(eq=False, kw_only=True)
class Net:
    unit: int
    turn: int  # its place among the nets that answer one change
    places: tuple[Place, ...] = ()
    transitions: tuple[Transition, ...] = ()
    down_if: Formula
    capacity: Formula
    stack: list[float]
    stale_immediates: list[Transition]
    stale_timers: list[Transition]
    enabled: list[Transition]  # the immediate ones
    # A knock-out contest of the timers: entry 1 is the first due, and those of n come from 2n and
    # 2n + 1.
    contest: list[Transition]
    is_up: bool = True  # by its `down_if`
    stale_state: bool = True  # a watched place has changed
    unanswered: bool = True  # it is in `World.unanswered`
    untimed: bool = False  # it is in `World.untimed`
    firings: int = 0
    event: int = -1  # the number of the last one that it took part in
    steps: int = 0  # in that event
    most_steps: float = 0.0
    fault: Fault = Fault.NONE
    at_fault: int = -1  # the transition
    faulty_value: float = 0.0
