"""A cautious bound on the error of a value, from what grids of rising size gave for it."""

import math
from itertools import pairwise

NODES = (3, 4, 5, 6, 7, 8, 10, 12, 15, 19, 24, 30, 38, 48, 60)

_LOOK_BACK = 2
_SAFETY = 2.0
_DRIFT = 10.0
_NOISE = 1e-5


class Refinement:
    """The bound supposes that errors fall only as 1 / nodes, the slowest that a kink allows.

    Smooth problems converge far faster, so there it is much larger than the true error.
    """

    def __init__(self) -> None:
        self.results: list[tuple[int, float]] = []

    def add(self, nodes: int, value: float) -> None:
        self.results.append((nodes, value))

    def error(self) -> float:
        """Bound the absolute error of the last value."""
        if len(self.results) <= _LOOK_BACK:
            return math.inf
        *earlier, (nodes, value) = self.results
        recent = earlier[-_LOOK_BACK:]
        if not all(math.isfinite(each) for _, each in self.results[-1 - _LOOK_BACK :]):
            return 0.0 if all(str(each) == str(value) for _, each in recent) else math.inf
        bound = _SAFETY * max(abs(value - other) * n / (nodes - n) for n, other in recent)
        return max(bound * (_DRIFT if self._drifts() else 1.0), _NOISE * abs(value))

    def _drifts(self) -> bool:
        """Say whether the values move one way without slowing, as before a narrow feature shows."""
        last = self.results[-4:]
        slopes = [(b - a) / math.log(m / n) for (n, a), (m, b) in pairwise(last)]
        one_way = all(slope * slopes[0] > 0 for slope in slopes)
        return one_way and abs(slopes[-1]) > 0.9 * abs(slopes[0])
