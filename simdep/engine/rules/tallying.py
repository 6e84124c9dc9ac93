"""Sums from which means get their intervals, for many amounts of which a replication has few.

The work goes by the amounts that a replication adds to, not by how many there are.
"""

import math
from dataclasses import dataclass, field

from simdep.engine.rules.records import Bounded, hot

SUMS = 5
_TOTAL, _SQUARES, _LEAST, _MOST, _HITS = range(SUMS)


@dataclass(frozen=True, eq=False)
class SparseTally:
    amounts: list[float] = field(default_factory=list)  # of the replication under way
    entered: list[int] = field(default_factory=list)  # those that are above 0
    sums: list[float] = field(default_factory=list)  # for each amount, as in `interface.Sums`

    @classmethod
    def of_size(cls, size: int) -> "SparseTally":
        return cls([0.0] * size, Bounded(size), [0.0, 0.0, math.inf, 0.0, 0.0] * size)


@hot
def add_amount(tally: SparseTally, index: int, amount: float) -> None:
    if amount > 0.0:
        if tally.amounts[index] == 0.0:
            tally.entered.append(index)
        tally.amounts[index] += amount


def end_replication(tally: SparseTally) -> None:
    sums = tally.sums
    for index in tally.entered:
        amount, at = tally.amounts[index], SUMS * index
        tally.amounts[index] = 0.0
        sums[at + _TOTAL] += amount
        sums[at + _SQUARES] += amount * amount
        sums[at + _LEAST] = min(sums[at + _LEAST], amount)
        sums[at + _MOST] = max(sums[at + _MOST], amount)
        sums[at + _HITS] += 1.0
    tally.entered.clear()
