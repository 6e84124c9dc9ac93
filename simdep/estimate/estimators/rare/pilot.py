"""A short look at how many events pass between failures, since a run to failure may never end."""

from collections.abc import Sequence

import numpy as np

from simdep.engine.interface import Engine, Stop
from simdep.estimate.estimators.context import RunContext
from simdep.estimate.estimators.experiment import Evidence, Experiment, Finding, Summary
from simdep.estimate.estimators.first_failure import FirstFailure
from simdep.estimate.estimators.rare.experiments import BranchedFirstFailure
from simdep.plan.accounts import Account
from simdep.plan.measures import Measure

_FAILURES = 5
_EVENTS_TO_SET_UP = 5


class FirstFailurePilot:
    """Hands the MTTF on to plain runs, unless a failure takes both many events and many looks."""

    open_ended = False

    def __init__(
        self,
        context: RunContext,
        measures: Sequence[Measure],
        most_events: float,
        most_looks: float,
    ) -> None:
        self.measures = tuple(measures)
        self._context, self._most_events, self._most_looks = context, most_events, most_looks
        self._length = context.scales.warm_up()

    def run(self, engine: Engine, first: int, count: int, stop: Stop) -> Summary:
        runs = engine.long_runs(first, np.zeros(count), self._length, stop)
        node = self.measures[0].subject
        early, late = runs.halves
        failures = (early[Account.FAILURES] + late[Account.FAILURES] + late[Account.DOWN])[
            :, node
        ].sum()
        late_events = late[Account.OUTAGES].sum() + late[Account.FIRINGS].sum()
        return Summary(count, runs.events, {}, {"seen": np.array([failures, late_events])})

    def finding(self, measure: Measure, evidence: Evidence, tail: float) -> Finding:
        return Finding.unknown(measure)

    def successor(self, summary: Summary) -> Experiment | None:
        failures, late_events = summary.sums["seen"]
        work = summary.events + _EVENTS_TO_SET_UP * summary.replications
        most = max(self._most_events, self._most_looks * work / summary.replications)
        if failures < _FAILURES and work < _FAILURES * most:
            return None
        # A model that comes to rest gives plain runs an end, whether or not it fails.
        plain = failures * most >= work or not late_events
        return (FirstFailure if plain else BranchedFirstFailure)(self._context, self.measures)
