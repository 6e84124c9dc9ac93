"""The order of the events of one instant."""

from enum import IntEnum, auto

from simdep.engine.rules.records import hot


class Turn(IntEnum):
    PHASE = auto()
    PROFILE = auto()
    DEMAND = auto()
    WORK_ENDS = auto()
    SHUTDOWN_ENDS = auto()
    DELAY_ENDS = auto()
    OUTAGE_ENDS = auto()
    RESTART_ENDS = auto()
    DELIVERY = auto()
    SHIFT = auto()
    FAILURE = auto()
    LEVEL = auto()
    SHOCK = auto()
    TASK = auto()
    SHUTDOWN = auto()
    ROTATION = auto()
    BERTH = auto()
    CALL_OUT = auto()
    TRAVEL_ENDS = auto()
    WORK_STARTS = auto()


@hot
def rank(turn: Turn, index: int) -> int:
    """Give a number that sorts events by their turn, and then in listed order."""
    return turn * 2**32 + index
