"""Replications in which a chosen draw is unlucky.

A draw is an invertible function of the replication's number. So among the 2^64 replications of a
seed, those in which one draw lies in a given range can be picked directly, and any engine runs them
by its ordinary rules.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from simdep.engine.interface import Floats
from simdep.engine.rules.streams import GOLDEN, MASK, STEP, branch, fingerprint, uniform

Words = NDArray[np.uint64]

_UNDO = [pow(factor, -1, MASK + 1) for factor in (0x94D049BB133111EB, 0xBF58476D1CE4E5B9, GOLDEN)]
_MOST_AT_ONCE = 2**18


@dataclass(frozen=True, slots=True)
class Draws:
    """The first `count` uniform numbers of a stream, which are unlucky from `low` to `high`."""

    stream: str
    low: float
    high: float
    count: int

    @property
    def steps(self) -> tuple[int, int]:
        """The first of the generator's 2^52 values that is unlucky, and how many are."""
        first = round(self.low / STEP)
        return first, round(self.high / STEP) - first

    @property
    def expected(self) -> float:
        """The mean number of unlucky ones."""
        return self.count * self.steps[1] * STEP


@dataclass(frozen=True)
class Strata:
    """Splits all replications into those with one of these unlucky draws, and the ordinary ones."""

    seed: int
    kinds: Sequence[Draws]
    shares: Sequence[float]  # of the unlucky replications; each is at least its kind's `expected`

    def pick(self, first: int, count: int) -> tuple[Words, Words, Floats]:
        """Give the numbers of ordinary and of unlucky replications, and the latter's weights.

        The weights are those of Karp and Luby's estimator for a union: their mean is the chance
        of an unlucky replication.
        """
        luck = _branch(
            fingerprint(f"{self.seed}:strata"), first + np.arange(count, dtype=np.uint64)
        )
        ordinary = _branch(luck, 0)
        while (taken := self._density(ordinary) > 0).any():
            ordinary[taken] = _branch(ordinary[taken], 0)
        unlucky = self._unlucky(luck)
        return self._numbers(ordinary), self._numbers(unlucky), 1 / self._density(unlucky)

    def _unlucky(self, luck: Words) -> Words:
        """Give keys of replications, each with an unlucky draw at a random place."""
        ends = np.cumsum(self.shares)
        kinds = np.searchsorted(ends[:-1], _uniform(_branch(luck, 1)))
        rows = [(*kind.steps, kind.count, fingerprint(kind.stream)) for kind in self.kinds]
        low, width, count, stream = np.array(rows, dtype=np.uint64)[kinds].T
        bits = (low + _branch(luck, 2) % width) << 12 | _branch(luck, 3) >> 52
        return np.asarray(_unmix(bits) - stream - (_branch(luck, 4) % count + 1) * GOLDEN)

    def _density(self, keys: Words) -> Floats:
        """Tell how much likelier `_unlucky` makes each replication than it is by nature."""
        density = np.zeros(len(keys))
        block = max(_MOST_AT_ONCE // len(keys), 1)
        for kind, share in zip(self.kinds, self.shares, strict=True):
            low, width = kind.steps
            for start in range(0, kind.count, block):
                places = np.arange(start, min(start + block, kind.count), dtype=np.uint64)
                bits = _branch(keys[:, None] + fingerprint(kind.stream), places)
                density += ((bits >> 12) - low < width).sum(axis=1) * share / kind.expected
        return density

    def _numbers(self, keys: Words) -> Words:
        return np.asarray((_unmix(keys) - fingerprint(str(self.seed))) * _UNDO[2] - 1)


# The generator's functions work on arrays as they stand.
_uniform: Any = uniform


def _branch(bits: Words | int, number: Words | int) -> Words:
    whole: Any = branch
    return np.asarray(
        whole(np.array(bits, np.uint64, ndmin=1), np.array(number, np.uint64, ndmin=1))
    )


def _unmix(bits: Words) -> Words:
    bits = (bits ^ bits >> 31 ^ bits >> 62) * _UNDO[0]
    bits = (bits ^ bits >> 27 ^ bits >> 54) * _UNDO[1]
    return np.asarray(bits ^ bits >> 30 ^ bits >> 60, dtype=np.uint64)
