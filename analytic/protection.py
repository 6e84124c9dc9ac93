"""The average probability of failure on demand (PFD) of proof-tested protection.

These formulas are of first order. They overstate the PFD once the rate of hidden failures times
the test interval passes about 0.05, and can then exceed 1; `analytic.markov.Cycle` is exact.
"""

import math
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
    hidden, detected = dangerous_rate * (1 - coverage), dangerous_rate * coverage
    after_test = mttr if mrt is None else mrt

    def down_time(failures: int) -> Values:
        """The mean time for which that many channels are down together."""
        return (1 - coverage) * (test_interval / (failures + 1) + after_test) + coverage * mttr

    fatal = count - need + 1
    if fatal == 1:
        if np.any(beta) or np.any(beta_detected):
            raise ValueError(
                f"The equation for {architecture} has no common cause: omit the betas."
            )
        return count * dangerous_rate * down_time(1)
    independent: Values = math.perm(count, fatal)
    rate = (1 - beta) * hidden + (1 - beta_detected) * detected
    for failures in range(1, fatal + 1):
        independent = independent * rate * down_time(failures)
    common = beta * hidden * (test_interval / 2 + after_test) + beta_detected * detected * mttr
    return independent + common
