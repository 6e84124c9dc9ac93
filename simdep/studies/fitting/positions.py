"""The share failed by each age as the records alone show it, and how far a fit strays from that."""

import math
from collections.abc import Callable

import numpy as np

from simdep.engine.interface import Floats
from simdep.studies.fitting.records import Records, Times

Hazard = Callable[[Floats], Floats]
"""The cumulative hazard at each age."""

_MOST_ROUNDS = 500
_FEW_UNITS = 5
_SLIGHT = 0.05  # of a failure, which is not worth a point


def positions(records: Records, best: Hazard | None) -> tuple[dict[str, Floats], float]:
    """Give the points of a probability plot, and how far the best fit strays.

    That is Kolmogorov's distance, or its like in counts, scaled by the root of the failures.
    """
    if records.is_plain or best is None:
        times, shares = records.failed.each(), records.plotting_positions()
        stray = _stray(times, shares, best) if best else 0.0
        return {"time": times, "probability": shares}, stray
    ages, failures, at_risk = _turnbull(records)
    hazards = best(ages)
    # Where hardly any unit was watched, one failure would lift all later points. The fit stands in.
    watched = (np.maximum.accumulate(at_risk) >= min(_FEW_UNITS, at_risk.max())) & (at_risk > 1e-9)
    watched |= not failures[watched].any()
    gains = np.diff(hazards, prepend=0.0)
    steps = np.where(watched, -np.log1p(-failures / (at_risk + 1)), gains)
    excess = (failures + at_risk * np.expm1(-gains)).cumsum()
    shown = watched & (failures > min(_SLIGHT, failures[watched].max() / 2))
    points = {"time": ages[shown], "probability": -np.expm1(-steps.cumsum())[shown]}
    return points, float(np.abs(excess).max() / math.sqrt(records.failures))


def _stray(times: Floats, shares: Floats, best: Hazard) -> float:
    if not len(times):
        return 0.0
    fitted = -np.expm1(-best(times))
    # Tied failures make a step, which the curve need only cross.
    first, last = np.searchsorted(times, times), np.searchsorted(times, times, "right")
    gap = np.maximum(shares[first] - fitted, fitted - shares[last - 1]).max()
    return float(gap / shares[-1] * math.sqrt(len(shares)))


def _turnbull(records: Records) -> tuple[Floats, Floats, Floats]:
    """Give all the ages on record, with the failures and the units at risk in the step up to each.

    A failure within a span is shared among its steps as the estimate so far would have it.
    """
    spans, failed, running, entered = (
        records.between,
        records.failed,
        records.running,
        records.entered,
    )
    ages = np.unique(np.concatenate([failed.at, running.at, entered.at, spans.lows, spans.highs]))
    ages = ages[ages > 0]
    lows, highs = (np.searchsorted(ages, ends, "right") for ends in (spans.lows, spans.highs))
    seen = np.bincount(np.searchsorted(ages, failed.at), failed.units, len(ages))
    others = running.outlasting(ages) - entered.outlasting(ages)
    hazards = np.full(len(ages), 1 / (len(ages) + 1))
    failures = at_risk = np.zeros(len(ages))
    for _ in range(_MOST_ROUNDS if spans.count else 1):
        alive = np.append(1.0, (1 - hazards).cumprod())
        weights = spans.units / np.maximum(alive[lows] - alive[highs], 1e-12)
        edges = np.bincount(lows, weights, len(alive)) - np.bincount(highs, weights, len(alive))
        before, failures = (
            failures,
            seen + np.maximum(edges.cumsum()[:-1], 0) * alive[:-1] * hazards,
        )
        at_risk = np.maximum(others + Times(ages, failures).outlasting(ages), failures)
        hazards = failures / (at_risk + 1)
        if np.abs(failures - before).max() < 1e-4:
            break
    return ages, failures, at_risk
