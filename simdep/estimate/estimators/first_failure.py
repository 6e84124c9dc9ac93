"""The experiment that runs until a node first fails, however long that takes."""

import math
from collections.abc import Sequence

import numpy as np

from simdep.engine.interface import Engine, Stop
from simdep.estimate.estimators.context import RunContext
from simdep.estimate.estimators.durations import mean, reach
from simdep.estimate.estimators.experiment import Evidence, Finding, Summary
from simdep.estimate.estimators.rare.screening import long_lives
from simdep.estimate.statistics import intervals
from simdep.estimate.statistics.intervals import Interval, Scale
from simdep.estimate.statistics.tallies import Sample
from simdep.plan.measures import Measure

MAY_NEVER_FAIL = "there is a chance that it never fails, so the mean is infinite."

# An unfinished replication this many times the longest finished one casts doubt on them all.
_OUTLIER = 3.0


class FirstFailure:
    open_ended = True

    def __init__(self, context: RunContext, measures: Sequence[Measure]) -> None:
        """The measures are names for the MTTF of one node."""
        plan = self._plan = context.plan
        self.measures = tuple(measures)
        self._node = measures[0].subject
        self._certain = context.certain
        units = (plan.units[unit] for unit in plan.units_beneath(self._node))
        lives = [mode.life for unit in units for mode in unit.modes if mean(mode.life)]
        self._skew = max([2.0, *(reach(life) / mean(life) for life in lives)])
        self._long_lives = long_lives(plan, self._node)

    def run(self, engine: Engine, first: int, count: int, stop: Stop) -> Summary:
        failures = engine.first_failures(first, count, self._node, stop)
        endless = np.isinf(failures.times)
        times = Sample.of(np.where(endless, 0.0, failures.times)[None])
        never = np.array([endless.sum()], dtype=np.float64)
        return Summary(count, failures.events, {"times": times}, {"never": never})

    def finding(self, measure: Measure, evidence: Evidence, tail: float) -> Finding:
        summary, unfinished = evidence.summary, evidence.unfinished
        reached = unfinished.reached if unfinished else 0.0
        if summary is None:
            if unfinished is None:
                return Finding.unknown(measure)
            bound = intervals.censored_mean(reached, unfinished.finished, tail)
            return Finding(bound, warning=self._lower_bound(reached))
        times = summary.samples["times"].amounts
        if summary.sums["never"][0]:
            return Finding.exactly(math.inf, MAY_NEVER_FAIL)
        if self._certain:
            return Finding.exactly(times.mean[0])
        stake = 2 * self._skew * times.mean[0] or math.inf
        interval = intervals.mean(times, Scale(stake), tail)
        if reached > _OUTLIER * times.most[0]:  # those that ended may be only the short ones
            bound = Interval.between(interval.low[0], math.inf)
            return Finding(bound, warning=self._lower_bound(reached))
        return self._long_lives.judge(Finding(interval), measure, times)

    def successor(self, summary: Summary) -> None:
        return None

    def _lower_bound(self, reached: float) -> str:
        time = f"{reached / self._plan.ticks:.3g} {self._plan.time_unit}"
        return f"a replication was given up after {time} with no failure, so this is a lower bound."
