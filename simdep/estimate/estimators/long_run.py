"""The experiment that lets the model forget its start, and then watches it through a window."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import special

from simdep.engine.interface import Engine, Floats, Stop
from simdep.estimate.estimators.context import RunContext
from simdep.estimate.estimators.experiment import Evidence, Experiment, Finding, Reason, Summary
from simdep.estimate.estimators.observations import estimator_of
from simdep.estimate.estimators.rare.screening import Screening
from simdep.estimate.estimators.reachability import ages_without_end
from simdep.estimate.statistics.intervals import Interval
from simdep.estimate.statistics.tallies import Sample
from simdep.plan.accounts import Account
from simdep.plan.capabilities import Consumer, declined
from simdep.plan.measures import Measure

_WARM_UPS_IN_WINDOW = 4
_LATEST_START = 1.75  # warm-ups
_FEW = 10  # replications
_LENGTHENING = 4
_MOST_LENGTHENINGS = 3
_FALSE_ALARM = 1e-4  # on each side, at each look
_ENDLESS = 1e10  # events in one replication: nobody would wait for its end


class LongRun:
    def __init__(
        self, context: RunContext, measures: Sequence[Measure], lengthened: int = 0
    ) -> None:
        self.measures = tuple(measures)
        self._context, self._lengthened = context, lengthened
        self._ageing = ages_without_end(context.plan)
        self._slow_machine = context.scales.slow_machine()
        warm_up = max(context.scales.warm_up(), context.least_warm_up)
        self.warm_up = float(math.ceil(warm_up)) * _LENGTHENING**lengthened
        self._window = _WARM_UPS_IN_WINDOW * self.warm_up
        self.open_ended = context.scales.event_rate * (self.warm_up + self._window) > _ENDLESS
        self.screening = Screening(
            context, self._window, self._window + _LATEST_START * self.warm_up
        )
        self._estimators = {m.name: estimator_of(context, self._window, m) for m in measures}

    def run(self, engine: Engine, first: int, count: int, stop: Stop) -> Summary:
        runs = engine.long_runs(first, self._starts(first, count), self._window, stop)
        samples: dict[str, Sample] = {}
        for name, estimator in self._estimators.items():
            samples |= self._samples(name, *(estimator.observations(half) for half in runs.halves))
        return Summary(count, runs.events, samples)

    def finding(self, measure: Measure, evidence: Evidence, tail: float) -> Finding:
        summary = evidence.summary
        if summary is None:
            return Finding.unknown(measure, warning=self._caution() or self._too_slow())
        if self._drifts(measure, summary):
            warning = f"{self._caution()} The figures keep drifting, so no value is given."
            return Finding.unknown(measure, Reason.DRIFT, warning)
        sample = summary.samples[measure.name]
        if measure.definition.per is Account.OUTAGES and sample.counts:
            stuck = sample.amounts.total[0] > 0 and sample.counts.total[0] == 0
            if stuck:
                return self._endless_outage(measure)
        found = self._estimate(measure, summary, tail)
        slow = self._too_slow() if summary.replications < _FEW else None
        return replace(found, warning=found.warning or self._caution() or slow)

    def successor(self, summary: Summary) -> Experiment | None:
        hopeful = self._lengthened < _MOST_LENGTHENINGS and not self._ageing
        if hopeful and any(self._drifts(measure, summary) for measure in self.measures):
            return type(self)(self._context, self.measures, self._lengthened + 1)
        return None

    def _estimate(self, measure: Measure, summary: Summary, tail: float) -> Finding:
        sample = summary.samples[measure.name]
        found = Finding(self._estimators[measure.name].interval(sample, tail))
        return self.screening.contributions(measure).judge(found, measure, sample.amounts)

    @staticmethod
    def _samples(name: str, early: Floats, late: Floats) -> dict[str, Sample]:
        return {name: Sample.of(*(early + late)), f"{name} drift": Sample.of((late - early)[:, 0])}

    def _starts(self, first: int, count: int) -> Floats:
        """Draw when each window opens, so smoothly that any calendar is met at a uniform phase."""
        # Philox gives four numbers for each step of its counter: one step for each replication.
        stream = np.random.Philox(key=self._context.seed, counter=first)
        spread = np.random.Generator(stream).random((count, 4)).sum(axis=1)
        # Typed times are whole ticks, so half a tick keeps them off the edges of the window.
        return np.asarray(np.floor(self.warm_up * (0.75 + spread / 4)) + 0.5)

    def _drifts(self, measure: Measure, summary: Summary) -> bool:
        """Test whether the two halves of the window differ."""
        n, change = summary.replications, summary.samples[f"{measure.name} drift"].amounts
        if n < 5:
            return False
        noise = -special.stdtrit(n - 1, _FALSE_ALARM) * np.sqrt(change.squares / (n * (n - 1)))
        noise[0] += self._slack(summary) * summary.samples[measure.name].amounts.mean[0]
        return bool((np.abs(change.mean) > noise).any())

    def _slack(self, summary: Summary) -> float:
        """Give the share by which the halves may differ in a steady state."""
        return 1e-9

    def _endless_outage(self, measure: Measure) -> Finding:
        reachability = self._context.reachability
        if reachability and reachability.comes_to_rest(measure.subject):
            return Finding.exactly(math.inf)
        warning = "an outage outlasted the whole window and none began in it; it may never end."
        return Finding(Interval.between(self._window, math.inf), warning=warning)

    def _too_slow(self) -> str | None:
        if self._slow_machine is None:
            return None
        plan = self._context.plan
        return (
            f'"{self._slow_machine}" changes between some of its states so seldom that each '
            f"replication must last {self._window / plan.ticks:.1g} {plan.time_unit}, and few or "
            "none have ended. Use simdep solve."
        )

    def _caution(self) -> str | None:
        plan = self._context.plan
        if self._ageing:
            return f'no work renews "{self._ageing[0]}", so the model may have no steady state.'
        if self._lengthened:
            warm_up = f"{self.warm_up / plan.ticks:.3g} {plan.time_unit}"
            return f"the first estimates drifted, so the warm-up was lengthened to {warm_up}."
        if use := declined(plan, Consumer.TIME_SCALES):
            return f"{use}, for which the warm-up makes no allowance, so it may be too short."
        return None
