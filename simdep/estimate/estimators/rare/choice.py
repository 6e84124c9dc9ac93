"""Which experiment estimates which measure: plain ones, or those with branches.

Every choice rests on counts of events, never on the clock, so a seed always gives the same result.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import cache

from scipy import special

from simdep.estimate.estimators.experiment import Experiment, Summary
from simdep.estimate.estimators.first_failure import FirstFailure
from simdep.estimate.estimators.long_run import LongRun
from simdep.estimate.estimators.mission import Mission
from simdep.estimate.estimators.observations import recipe_of
from simdep.estimate.estimators.rare.blind_spots import blind_spot
from simdep.estimate.estimators.rare.experiments import (
    BranchedFirstFailure,
    BranchedLongRun,
    BranchedMission,
)
from simdep.estimate.estimators.rare.pilot import Scout
from simdep.estimate.estimators.rare.weights import FEWEST_WEIGHTED
from simdep.estimate.estimators.setting import Setting
from simdep.estimate.options import Options
from simdep.plan.measures import Measure, Span

Kinds = dict[Span, Callable[[Setting, list[Measure]], Experiment]]
_PLAIN: Kinds = {Span.MISSION: Mission, Span.LONG_RUN: LongRun, Span.FIRST_FAILURE: FirstFailure}
_BRANCHED: Kinds = {
    Span.MISSION: BranchedMission,
    Span.LONG_RUN: BranchedLongRun,
    Span.FIRST_FAILURE: BranchedFirstFailure,
}
_WEIGHABLE = ("downtime", "failures", "outages", "down", "failed", "first_failure")

# In plain events, of which one core handles about twenty million a second.
_PILOT = 100_000
_TOO_LONG = 30_000_000
_RARE = 300  # between failures; with fewer, branches cost more than they save
_BRANCH_EVENTS = 10  # for each of the trunk's
_SET_UP = 5  # of a replication


def is_branching(experiment: Experiment) -> bool:
    return isinstance(experiment, BranchedMission | BranchedLongRun)


class Chooser:
    def __init__(self, setting: Setting, options: Options) -> None:
        self._setting, self._options = setting, options
        self.warnings: list[str] = []
        self._plain_work: dict[Measure, float] = {}  # that each measure would have needed
        self._blind_spot = cache(lambda node: blind_spot(setting.plan, node))

    def first_experiments(self, measures: Sequence[Measure]) -> list[Experiment]:
        if self._options.rare == "on":
            branched = [measure for measure in measures if self._can_branch(measure)]
            self._warn_of_limits(measures, branched)
            plain = [measure for measure in measures if measure not in branched]
            return self._group(plain, _PLAIN) + self._group(branched, _BRANCHED)
        return [self._scouted(experiment) for experiment in self._group(measures, _PLAIN)]

    def better(
        self, experiment: Experiment, summary: Summary, factors: dict[Measure, float]
    ) -> list[Experiment]:
        """Give experiments for the measures, short by these factors, that should change method."""
        if self._options.rare != "auto":
            return []
        work = summary.events + _SET_UP * summary.replications
        if isinstance(experiment, BranchedFirstFailure) or work < _PILOT:
            return []
        if is_branching(experiment):
            work *= self._price(experiment.measures[0])
            slower = [m for m, factor in factors.items() if work * factor > 2 * self._plain_work[m]]
            return self._group(slower, _PLAIN)
        if not isinstance(experiment, Mission | LongRun):
            return []
        rare = [
            measure
            for measure, factor in factors.items()
            if work * factor > max(_TOO_LONG, self._outlay(measure) * work / summary.replications)
            and self._is_worth_trying(measure, summary, work)
        ]
        self._plain_work |= {measure: work * factors[measure] for measure in rare}
        return self._group(rare, _BRANCHED)

    def _price(self, measure: Measure) -> int:
        """Give the plain events that one event of a branch costs: it weighs up the structure."""
        units = (
            self._setting.plan.units_beneath(measure.subject) if self._can_branch(measure) else ()
        )
        return 3 + len(units) // 2

    def _outlay(self, measure: Measure) -> float:
        """Give the plain replications that the least credible run with branches costs."""
        return FEWEST_WEIGHTED * _BRANCH_EVENTS * self._price(measure)

    def _is_worth_trying(self, measure: Measure, summary: Summary, work: float) -> bool:
        if measure in self._plain_work or not self._may_switch(measure):
            return False
        tally = summary.samples[measure.name].amounts
        return bool(tally.nonzero[0] < min(work / _RARE, tally.count / 2))

    def _scouted(self, experiment: Experiment) -> Experiment:
        options, measure = self._options, experiment.measures[0]
        if isinstance(experiment, FirstFailure) and options.precision and self._may_switch(measure):
            failures = (special.ndtri(options.tail) / options.precision) ** 2
            most_events = min(max(_TOO_LONG / failures, _RARE), _PILOT)
            return Scout(
                self._setting, experiment.measures, most_events, self._outlay(measure) / failures
            )
        return experiment

    def _may_switch(self, measure: Measure) -> bool:
        if self._options.rare != "auto" or not self._can_branch(measure):
            return False
        return self._blind_spot(measure.subject) is None

    def _can_branch(self, measure: Measure) -> bool:
        return recipe_of(measure.quantity).amount in _WEIGHABLE and not self._setting.certain

    def _warn_of_limits(self, measures: Sequence[Measure], branched: list[Measure]) -> None:
        if plain := [measure.name for measure in measures if measure not in branched]:
            self.warnings.append(f"{', '.join(plain)}: branching does not apply; this is plain.")
        for measure in branched:
            if spot := self._blind_spot(measure.subject):
                self.warnings.append(
                    f"{measure.name}: branching cannot hasten {spot}. If that makes a rare way "
                    "to fail, the interval misses it: use simdep solve, or --rare off."
                )

    def _group(self, measures: Iterable[Measure], kinds: Kinds) -> list[Experiment]:
        groups: defaultdict[tuple[Span, float], list[Measure]] = defaultdict(list)
        for measure in measures:
            span = measure.definition.span
            by_node = span is Span.FIRST_FAILURE or kinds is _BRANCHED
            groups[span, measure.subject if by_node else math.inf].append(measure)
        return [kinds[span](self._setting, group) for (span, _), group in groups.items()]
