"""The enums and records of a world that refer to no other part of it."""

from __future__ import annotations

import math
from dataclasses import dataclass
from enum import IntEnum

from simdep.engine.rules.order import Turn
from simdep.engine.rules.sampling import Sampler
from simdep.engine.rules.streams import Bits, Stream

NEVER = math.inf


class Cause(IntEnum):
    """What brought a node down, which selects the standby rule."""

    KNOWN = 0
    HIDDEN = 1
    PLANNED = 2


class Health(IntEnum):
    WORKING = 0
    HIDDEN = 1
    FAILED = 2  # and known to be


class Stage(IntEnum):
    """How far a job has come."""

    NEW = 0
    DELAY = 1
    PART = 2
    HELD = 3  # for a shutdown
    QUEUE = 4
    TRAVEL = 5  # from here on it holds its people
    WORK = 6
    PAUSE = 7


class Purpose(IntEnum):
    """Whom a job serves."""

    UNIT = 0
    SHUTDOWN = 1
    PART = 2  # a stock: it repairs a part, or fetches one from the supplier
    BERTH = 3


class Tilt(IntEnum):
    """Which draws favour bad luck."""

    NONE = 0
    CHANCES = 1
    REPAIRS = 2  # and chances


@dataclass(eq=False)
class Timer:
    """The next event of anything but a unit. The rules set it, and an engine waits for it."""

    slot: int  # its place in the order of an instant, within its turn; the units come first
    turn: Turn  # which kind of event it is
    subject: int  # the number of its job, block, stock, crew or common cause
    due: float = NEVER
    moved: bool = False  # it is in `World.moved`


@dataclass(eq=False)
class InitialAge:
    law: Sampler
    draws: Stream


@dataclass(frozen=True, eq=False)
class Profile:
    values: tuple[float, ...]
    sums: tuple[float, ...]  # of the values before each, and of all
    highest: float
    step: float
    repeat: bool
    stretch: int
    source: Bits
