"""The types of whole numbers in a plan, and the rows that others are made of."""

import math
from dataclasses import dataclass
from typing import Annotated, NamedTuple

LEAST_URGENT = 2**31 - 1
"""The priority of a job that was given none."""

DAY = 24 * 3_600_000.0
WEEK = 7 * DAY

NodeIndex = Annotated[int, "nodes"]  # a unit's too, since node i is unit i
CrewIndex = Annotated[int, "crews"]
StockIndex = Annotated[int, "stocks"]
ShutdownIndex = Annotated[int, "shutdowns"]
Local = Annotated[int, None]  # a count, a rank, or a place within one row, such as a unit's mode


class Need(NamedTuple):
    """What a job takes of one crew."""

    crew: CrewIndex
    members: Local


@dataclass(frozen=True, slots=True)
class Profile:
    """From time 0, each value holds for one step."""

    values: tuple[float, ...]
    step: float
    repeat: bool = True  # else the last value stays
    stretch: Local = 0  # if above 0, stretches of this many values are drawn with replacement
    source: str = ""  # profiles with the same one draw the same stretches

    @property
    def period(self) -> float:
        """The time after which it repeats or, if it does not, stays as it is."""
        return (self.stretch or len(self.values)) * self.step

    @property
    def long_run_mean(self) -> float:
        return math.fsum(self.values) / len(self.values) if self.repeat else self.values[-1]
