"""The MTTF of a node whose hazard depends for ever on which units were failed at the start.

The mean of several MTTFs is not the inverse of their mean hazard, so each initial state is
simulated on its own.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import product
from typing import cast

import numpy as np

from simdep.engine.interface import Engine, Floats, Stop
from simdep.engine.rules.streams import fingerprint
from simdep.estimate.estimators.context import RunContext
from simdep.estimate.estimators.experiment import (
    Evidence,
    Experiment,
    Finding,
    Reason,
    Summary,
    Weights,
)
from simdep.estimate.estimators.first_failure import FirstFailure
from simdep.estimate.estimators.rare.blind_spots import lasting_failed_starts
from simdep.estimate.estimators.rare.pilot import FirstFailurePilot
from simdep.estimate.statistics.intervals import Interval
from simdep.estimate.statistics.tallies import Sample
from simdep.plan.measures import Measure

_MOST_UNITS = 4
_LEAST_CHANCE = 0.1  # of a sound start; plain runs may miss a rarer one, and its long life


def initial_states(context: RunContext, node: int) -> list[tuple[float, RunContext]]:
    """Give each initial state's chance and context; none if there is one, or there are too many."""
    plan, lasting = context.plan, lasting_failed_starts(context, node)
    if not 0 < len(lasting) <= _MOST_UNITS or context.extended:
        return []
    states = []
    for failed in product((0.0, 1.0), repeat=len(lasting)):
        units, chance = list(plan.units), 1.0
        for index, value in zip(lasting, failed, strict=True):
            chance *= 1 - abs(value - units[index].failed_at_start)
            units[index] = replace(units[index], failed_at_start=value)
        seed = fingerprint(f"{context.seed}:{failed}")  # so that their errors are independent
        states.append((chance, replace(context, plan=replace(plan, units=tuple(units)), seed=seed)))
    return states


class ByInitialState:
    """Runs one experiment for each of the `initial_states`, all with as many replications."""

    open_ended = True

    def __init__(
        self, context: RunContext, measures: Sequence[Measure], parts: Sequence[Experiment]
    ) -> None:
        self._context, self.measures, self.parts = context, tuple(measures), tuple(parts)
        self._states = initial_states(context, measures[0].subject)
        self._engines: dict[str, list[Engine]] = {}

    def run(self, engine: Engine, first: int, count: int, stop: Stop) -> Summary:
        if engine.name not in self._engines:
            kind = cast(Callable[..., Engine], type(engine))
            self._engines[engine.name] = [kind(s.plan, seed=s.seed) for _, s in self._states]
        samples: dict[str, Sample] = {}
        sums: dict[str, Floats] = {}
        events = 0
        for number, own in enumerate(self._engines[engine.name]):
            summary = self.parts[number].run(own, first, count, stop)
            samples |= {f"{number}/{key}": each for key, each in summary.samples.items()}
            sums |= {f"{number}/{key}": each for key, each in summary.sums.items()}
            sums[f"{number}/events"] = np.array([float(summary.events)])
            events += summary.events
        return Summary(count, events, samples, sums)

    def finding(self, measure: Measure, evidence: Evidence, tail: float) -> Finding:
        summary = evidence.summary
        if summary is None or any(isinstance(part, FirstFailurePilot) for part in self.parts):
            return Finding.unknown(measure)
        found = [part.finding(measure, Evidence(own), tail) for part, own in self._each(summary)]
        for finding in found:
            if not np.isfinite(finding.interval.estimate[0]):
                return finding
        chances = np.array([chance for chance, _ in self._states])
        means, lows, highs, errors = (
            chances * [getattr(finding.interval, end)[0] for finding in found]
            for end in ("estimate", "low", "high", "std_error")
        )
        total, main = means.sum(), found[int(means.argmax())]
        # A state in which the node is down at once adds nothing. The others add in quadrature.
        below, above, error = (
            math.hypot(*each[means > 0]) for each in (means - lows, highs - means, errors)
        )
        count = summary.replications
        interval = Interval(
            *np.array([[total], [total - below], [total + above], [error], [count]])
        )
        settled = Reason.EXACT if all(finding.settled for finding in found) else None
        weights = main.weights or Weights(count, count, 1 / count)
        return replace(main, interval=interval, settled=settled, weights=weights)

    def successor(self, summary: Summary) -> Experiment | None:
        heirs = [part.successor(own) for part, own in self._each(summary)]
        parts = [heir or part for heir, part in zip(heirs, self.parts, strict=True)]
        if not any(heirs) or any(isinstance(part, FirstFailurePilot) for part in parts):
            return None
        if self._states[0][0] >= _LEAST_CHANCE and all(isinstance(p, FirstFailure) for p in parts):
            return FirstFailure(self._context, self.measures)
        return ByInitialState(self._context, self.measures, parts)

    def _each(self, summary: Summary) -> Iterator[tuple[Experiment, Summary]]:
        for number, part in enumerate(self.parts):
            lead = f"{number}/"
            samples = {k[len(lead) :]: v for k, v in summary.samples.items() if k.startswith(lead)}
            sums = {k[len(lead) :]: v for k, v in summary.sums.items() if k.startswith(lead)}
            yield part, Summary(summary.replications, int(sums["events"][0]), samples, sums)
