"""The records of buffers, and of the nodes through which flow is drawn from or into them."""

from __future__ import annotations

from dataclasses import dataclass
from enum import IntEnum

from simdep.engine.rules.elements import Timer
from simdep.engine.rules.state import Node


class Offer(IntEnum):
    """What more a node can give."""

    NOTHING = 0
    STORED = 1  # only by draining a buffer
    DIRECT = 2


@dataclass(eq=False)
class Supply:
    node: Node
    members: tuple[Supply, ...]  # none where its own flow tells all that matters
    buffer: Buffer | None = None
    room: float = 0.0  # what is left of that flow
    offer: Offer = Offer.NOTHING
    on_route: bool = False


@dataclass(eq=False)
class Buffer:
    node: Node
    source: Supply
    size: float
    fastest: float  # rate of refilling
    level: float  # at `accounted_at`
    full: bool
    timer: Timer
    rate: float = 0.0
    trend: int = 0  # the sign of the rate after the last event
    drained: bool = False  # by the route in hand
    accounted_at: float = 0.0
    time_empty: float = 0.0
    time_full: float = 0.0
