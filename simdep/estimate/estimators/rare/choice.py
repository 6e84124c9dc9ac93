"""Which experiment estimates which measure: plain ones, or those with branches.

Every choice rests on counts of events, never on the clock, so a seed always gives the same result.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache

from scipy import special

from simdep.estimate.estimators.context import RunContext
from simdep.estimate.estimators.experiment import Experiment, Finding, Summary, Undersampling
from simdep.estimate.estimators.first_failure import FirstFailure
from simdep.estimate.estimators.long_run import LongRun
from simdep.estimate.estimators.mission import Mission
from simdep.estimate.estimators.rare.blind_spots import blind_spot
from simdep.estimate.estimators.rare.experiments import (
    BranchedFirstFailure,
    BranchedLongRun,
    BranchedMission,
)
from simdep.estimate.estimators.rare.initial_states import ByInitialState, initial_states
from simdep.estimate.estimators.rare.pilot import FirstFailurePilot
from simdep.estimate.estimators.rare.screening import Screening
from simdep.estimate.estimators.rare.stratified import (
    StratifiedLongRun,
    StratifiedMission,
    share_out,
    stratified,
)
from simdep.estimate.estimators.rare.weights import (
    FEWEST_WEIGHTED,
    can_be_rare,
    is_of_flow,
    prices_losses,
)
from simdep.estimate.options import Options
from simdep.plan.accounts import Account, Subject
from simdep.plan.capabilities import Consumer, declined
from simdep.plan.definitions import Span
from simdep.plan.measures import Measure

Kinds = dict[Span, Callable[[RunContext, list[Measure]], Experiment]]
_PLAIN: Kinds = {Span.MISSION: Mission, Span.LONG_RUN: LongRun, Span.FIRST_FAILURE: FirstFailure}
_BRANCHED: Kinds = {
    Span.MISSION: BranchedMission,
    Span.LONG_RUN: BranchedLongRun,
    Span.FIRST_FAILURE: BranchedFirstFailure,
}
_STRATIFIED: Kinds = {Span.MISSION: StratifiedMission, Span.LONG_RUN: StratifiedLongRun}

# In plain events, of which one core handles about twenty million a second.
_PILOT = 100_000
_TOO_LONG = 30_000_000
_TOO_LONG_TO_WAIT = 1_000_000  # for an event to be drawn at all, which is far from a precision
_GAIN = 10  # that strata must promise
_RARE = 300  # between failures; with fewer, branches cost more than they save
_BRANCH_EVENTS = 10  # for each of the trunk's
_SET_UP = 5  # of a replication


def sampling_of(experiment: Experiment) -> str:
    if isinstance(experiment, StratifiedMission | StratifiedLongRun | ByInitialState):
        return "stratified"
    return "branching" if isinstance(experiment, BranchedMission | BranchedLongRun) else "plain"


def is_branching(experiment: Experiment) -> bool:
    """Tell whether it has branches or picks replications, which takes the compiled engine."""
    if isinstance(experiment, ByInitialState):
        return any(map(is_branching, experiment.parts))
    return sampling_of(experiment) != "plain"


class Chooser:
    def __init__(self, context: RunContext, options: Options) -> None:
        obstacle = declined(context.plan, Consumer.RARE_EVENTS)
        self._context = context
        self._options = replace(options, rare="off") if obstacle else options
        self._obstacle = obstacle if options.rare == "on" else None
        self._demanded: list[Measure] = []  # with rare events on
        self._plain_work: dict[Measure, float] = {}  # that each measure would have needed
        self._stratified: set[Measure] = set()
        self._blind_spot = cache(lambda node: blind_spot(context.plan, node))

    def first_experiments(self, measures: Sequence[Measure]) -> list[Experiment]:
        if self._options.rare == "on":
            branched = [measure for measure in measures if self._can_branch(measure)]
            self._demanded = list(measures)
            plain = [measure for measure in measures if measure not in branched]
            experiments = self._group(plain, _PLAIN) + self._group(branched, _BRANCHED)
        else:
            experiments = self._group(measures, _PLAIN)
        return [self._for_mttf(experiment) for experiment in experiments]

    def better(
        self,
        experiment: Experiment,
        summary: Summary,
        findings: dict[Measure, Finding],
        factors: dict[Measure, float],
    ) -> list[Experiment]:
        """Give experiments for the measures, short by these factors, that should change method."""
        work = summary.events + _SET_UP * summary.replications
        if self._options.rare == "off" or work < _PILOT:
            return []
        if isinstance(experiment, BranchedFirstFailure):
            return []
        if sampling_of(experiment) == "branching":
            work *= self._price(experiment.measures[0])
            plain = {measure: self._plain_work.get(measure, math.inf) for measure in factors}
            slower = [m for m, factor in factors.items() if work * factor > 2 * plain[m]]
            return self._group(slower, _PLAIN)
        if not isinstance(experiment, Mission | LongRun | StratifiedMission):
            return []
        stratify, branch = [], []
        for measure, factor in factors.items():
            undersampling, needed = findings[measure].undersampling, work * factor
            undersampling = (
                undersampling
                if undersampling and undersampling.matters(self._options.precision or 0.0)
                else None
            )
            outlay = self._outlay(measure) * work / summary.replications
            if needed < (_TOO_LONG_TO_WAIT if undersampling else _TOO_LONG):
                continue
            rare = needed > max(_TOO_LONG, outlay) and self._is_rare(measure, summary, work)
            if rare and measure.definition.account is Account.COST:
                rare = experiment.screening.contributions(measure).can_branch
            if not rare and self._strata_help(
                experiment.screening, measure, summary, undersampling
            ):
                stratify.append(measure)
            elif rare or (
                undersampling
                and undersampling.hastened
                and needed > outlay
                and self._is_new(measure)
            ):
                branch.append(measure)
                self._plain_work[measure] = math.inf if undersampling else needed
        self._stratified.update(stratify)
        return self._group(stratify, _STRATIFIED) + self._group(branch, _BRANCHED)

    def _strata_help(
        self,
        screening: Screening,
        measure: Measure,
        summary: Summary,
        undersampling: Undersampling | None,
    ) -> bool:
        if measure in self._stratified:
            return False
        before = screening.contributions(measure)
        after = stratified(before, share_out(screening, [measure]))
        amounts = summary.samples[measure.name].amounts
        if undersampling:
            left = after.undersampling(summary.replications, undersampling.amount)
            return left is None or left.replications * _GAIN < undersampling.replications
        seen = float(amounts.squares[0]) / amounts.count
        return before.variance > max(_GAIN * after.variance, seen / 2)

    def _price(self, measure: Measure) -> int:
        """Give the plain events that one event of a branch costs: it weighs up the structure."""
        of_node = measure.definition.of is Subject.NODE
        units = self._context.plan.units_beneath(measure.subjects[0]) if of_node else ()
        return 3 + len(units) // 2

    def _outlay(self, measure: Measure) -> float:
        """Give the plain replications that the least credible run with branches costs."""
        return FEWEST_WEIGHTED * _BRANCH_EVENTS * self._price(measure)

    def _is_new(self, measure: Measure) -> bool:
        """Tell whether branches could take a measure, and have not yet been tried on it."""
        return measure not in self._plain_work and self._may_switch(measure)

    def _is_rare(self, measure: Measure, summary: Summary, work: float) -> bool:
        if not self._is_new(measure):
            return False
        tally = summary.samples[measure.name].amounts
        return bool(tally.nonzero[0] < min(work / _RARE, tally.count / 2))

    def _for_mttf(self, experiment: Experiment) -> Experiment:
        """Split an MTTF by initial state, and run a pilot, where either is called for."""
        options, measures = self._options, experiment.measures
        measure = measures[0]
        if measure.definition.span is not Span.FIRST_FAILURE or options.rare == "off":
            return experiment
        if states := initial_states(self._context, measure.subject):
            parts = [Chooser(each, options).first_experiments(measures)[0] for _, each in states]
            return ByInitialState(self._context, measures, parts)
        if options.rare == "auto" and options.precision and self._may_switch(measure):
            failures = (special.ndtri(options.tail) / options.precision) ** 2
            most_events = min(max(_TOO_LONG / failures, _RARE), _PILOT)
            return FirstFailurePilot(
                self._context, measures, most_events, self._outlay(measure) / failures
            )
        return experiment

    def _may_switch(self, measure: Measure) -> bool:
        account, plan = measure.definition.account, self._context.plan
        if measure.copies:
            return False
        priced = account is Account.COST and prices_losses(plan, measure)
        loss = priced or account is Account.SHORTFALL
        return (loss or self._can_branch(measure)) and self._blind_spot(measure.subject) is None

    def _can_branch(self, measure: Measure) -> bool:
        return can_be_rare(measure) and not self._context.certain

    def warnings(self) -> Iterator[str]:
        """Tell where branches were asked for, and fall short."""
        if self._obstacle:
            yield f"{self._obstacle}, which rare-event methods do not follow; this run is plain."
        branched = [measure for measure in self._demanded if self._can_branch(measure)]
        weighted = {*branched, *self._plain_work, *self._stratified}
        if plain := [measure.name for measure in self._demanded if measure not in weighted]:
            yield f"{', '.join(plain)}: branching does not apply; this is plain."
        for measure in branched:
            if spot := self._blind_spot(measure.subject):
                yield (
                    f"{measure.name}: branching cannot hasten {spot}. If that makes a rare way "
                    "to fail, the interval misses it: use simdep solve, or --rare off."
                )

    def _group(self, measures: Iterable[Measure], kinds: Kinds) -> list[Experiment]:
        groups: defaultdict[tuple[Span, float, bool], list[Measure]] = defaultdict(list)
        for measure in measures:
            span = measure.definition.span
            by_node = span is Span.FIRST_FAILURE or kinds is _BRANCHED
            of_flow = kinds is _BRANCHED and is_of_flow(self._context.plan, measure)
            groups[span, measure.subject if by_node else math.inf, of_flow].append(measure)
        return [kinds[span](self._context, group) for (span, *_), group in groups.items()]
