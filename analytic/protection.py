"""The average probability of failure on demand (PFD) of proof-tested protection.

These formulas are of first order. They overstate the PFD once the rate of hidden failures times
the test interval passes about 0.05, and can then exceed 1; `analytic.markov.Cycle` is exact.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from analytic._domains import NonNegative, Positive, Probability, Values, checked

__all__ = ["iec_61508_pfd", "relay_pfd"]

_NEED_AND_COUNT = {"1oo1": (1, 1), "1oo2": (1, 2), "2oo2": (2, 2), "1oo3": (1, 3), "2oo3": (2, 3)}


@checked
def relay_pfd(
    *,
    failure_rate: NonNegative,
    dangerous_share: Probability,
    coverage: Probability,
    mttr: NonNegative,
    test_interval: Positive,
) -> Values:
    """Return λu [(1-c) T/2 + c MTTR]; u is the share of failures that are failures to trip."""
    return failure_rate * dangerous_share * ((1 - coverage) * test_interval / 2 + coverage * mttr)


@checked
def iec_61508_pfd(
    *,
    architecture: Literal["1oo1", "1oo2", "2oo2", "1oo3", "2oo3"],
    dangerous_rate: NonNegative,
    coverage: Probability,
    mttr: NonNegative,
    test_interval: Positive,
    beta: Probability = 0.0,
    beta_detected: Probability = 0.0,
    mrt: NonNegative | None = None,
) -> Values:
    """Return PFDavg by the simplified equations of IEC 61508-6, Annex B.

    `beta` and `beta_detected` are the shares of hidden and of detected failures that strike all
    channels. `mrt` is the repair time after a proof test, and defaults to `mttr`.
    """
    if architecture not in _NEED_AND_COUNT:
        known = ", ".join(_NEED_AND_COUNT)
        raise ValueError(f"architecture must be one of {known}, not {architecture!r}.")
    need, count = _NEED_AND_COUNT[architecture]
    if need == count and (np.any(beta) or np.any(beta_detected)):
        raise ValueError(f"The equation for {architecture} has no common cause: omit the betas.")
    return VotedGroup(
        need=need,
        count=count,
        dangerous_rate=dangerous_rate,
        coverage=coverage,
        tests=[(1.0, test_interval)],
        mttr=mttr,
        mrt=mttr if mrt is None else mrt,
        beta=beta,
        beta_detected=beta_detected,
    ).pfd()


@dataclass(frozen=True, kw_only=True)
class VotedGroup:
    """The simplified equations of IEC 61508-6, Annex B, carried over to any vote.

    `tests` pairs each share of the hidden failures with the interval at which it is found.
    """

    need: int
    count: int
    dangerous_rate: Values
    coverage: Values
    tests: Sequence[tuple[Values, Values]]
    mttr: Values
    mrt: Values
    beta: Values
    beta_detected: Values

    @property
    def _hidden(self) -> Values:
        return self.dangerous_rate * (1 - self.coverage)

    @property
    def _detected(self) -> Values:
        return self.dangerous_rate * self.coverage

    @property
    def _independent(self) -> Values:
        return (1 - self.beta) * self._hidden + (1 - self.beta_detected) * self._detected

    def _time_hidden(self, failures: int) -> Values:
        return self.mrt + sum(share * every for share, every in self.tests) / (failures + 1)

    def _down_time(self, failures: int) -> Values:
        """The mean time for which that many channels are down together."""
        return (1 - self.coverage) * self._time_hidden(failures) + self.coverage * self.mttr

    def _one_from_failure(self) -> Values:
        """The chance that one more failure defeats the vote, times the channels left to fail."""
        spare = self.count - self.need
        chance: Values = math.perm(self.count, spare + 1)
        for failures in range(1, spare + 1):
            chance = chance * self._independent * self._down_time(failures)
        return chance

    def pfd(self) -> Values:
        if self.need == self.count:
            return self.count * self.dangerous_rate * self._down_time(1)
        last = self._independent * self._down_time(self.count - self.need + 1)
        common = self.beta * self._hidden * self._time_hidden(1)
        common = common + self.beta_detected * self._detected * self.mttr
        return self._one_from_failure() * last + common

    def pfh(self) -> Values:
        """A detected failure that would defeat the vote is taken to shut the plant down."""
        if self.need == self.count:
            return self.count * self._hidden
        return (self._one_from_failure() * (1 - self.beta) + self.beta) * self._hidden

    def with_diagnostic_vote(self, safe_detected: float, switchover: float) -> tuple[float, float]:
        """Give the PFDavg and the PFH of a pair as 1oo2D. `switchover` is the standard's K."""
        hidden, known = self._hidden, self._detected + safe_detected
        if not hidden + known:
            return 0.0, 0.0
        down = (hidden * self._time_hidden(1) + known * self.mttr) / (hidden + known)
        both = 2 * (1 - self.beta) * hidden * (self._independent + safe_detected) * down
        stuck, common = 2 * (1 - switchover) * self._detected, self.beta * hidden
        pfd = both * self._time_hidden(2) + stuck * down + common * self._time_hidden(1)
        return float(pfd), float(both + stuck + common)
