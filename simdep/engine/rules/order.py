"""The order of the events of one instant."""

from enum import IntEnum

from simdep.engine.rules.records import hot


class Turn(IntEnum):
    WORK_ENDS = 1
    DELAY_ENDS = 2
    OUTAGE_ENDS = 3
    DELIVERY = 4
    SHIFT = 5
    FAILURE = 6
    SHOCK = 7
    TASK = 8
    ROTATION = 9
    WORK_STARTS = 10


@hot
def rank(turn: Turn, index: int) -> int:
    """Give a number that sorts events by their turn, and then in listed order."""
    return turn * 2**32 + index
