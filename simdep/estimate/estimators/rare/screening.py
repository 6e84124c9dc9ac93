"""What the events that a run has drawn too seldom could add to a measure."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import special

from simdep.estimate.estimators.context import RunContext
from simdep.estimate.estimators.durations import mean
from simdep.estimate.estimators.experiment import Finding, Undersampling
from simdep.estimate.estimators.rare.criticality import Criticality, needs_for_demand
from simdep.estimate.estimators.rare.event import InitiatingEvent
from simdep.estimate.estimators.rare.initiating_events import list_events
from simdep.estimate.estimators.rare.strata import Draws
from simdep.estimate.statistics.tallies import Tally
from simdep.plan.accounts import Account, Amount, Subject
from simdep.plan.definitions import Form
from simdep.plan.laws import Family
from simdep.plan.measures import Measure
from simdep.plan.tables import Kind, Plan
from simdep.plan.walks import jobs_of

ENOUGH = 10.0
"""Expected draws of an event, from which the sample's own spread speaks for it."""

_ALIKE = 3.0  # a contribution speaks for those up to so many times as large
_MATTERS = 1 / 3  # of the half-width
_RARE_PART = 0.05
_MOST_LONG_LIVES = 20
_USUAL_TAIL = 0.025


class Contribution(NamedTuple):
    """What one kind of event does to an amount."""

    event: InitiatingEvent
    number: float  # of those that add to it, in one replication
    size: float  # that each adds
    steered: bool = True  # branches head for the way in which it adds

    @property
    def hastened(self) -> bool:
        return self.steered and self.event.hastened


class Contributions:
    """All that bears on one measure, the largest first."""

    def __init__(self, each: Iterable[Contribution]) -> None:
        rows = sorted((s for s in each if s.number > 0 and s.size > 0), key=lambda s: -s.size)
        counts, sizes = np.array([(s.number, s.size) for s in rows]).reshape(-1, 2).T
        alike = np.searchsorted(-sizes, -sizes / _ALIKE, side="right")
        self.each, self._figures = rows, (counts, sizes, counts.cumsum()[alike - 1])

    @property
    def can_branch(self) -> bool:
        """Whether branches would take away nearly all of the variance."""
        return sum(s.number * s.size**2 for s in self.each if s.hastened) > 0.9 * self.variance

    @property
    def variance(self) -> float:
        return sum(part.number * part.size**2 for part in self.each)

    def stratified(self, boosts: Mapping[Draws | None, float]) -> "Contributions":
        """Give the contributions of a run that makes some draws commoner, and weighs them less."""
        factors = ((part, boosts.get(part.event.draws, 1.0)) for part in self.each)
        return Contributions([s._replace(number=s.number * f, size=s.size / f) for s, f in factors])

    def branched(self, window: float) -> "Contributions":
        """Keep what branches cannot hasten. Once a trunk has drawn it, they find what it adds."""
        hastened = max(
            len({s.event.nodes for s in self.each if s.event.failures and s.hastened}), 1
        )

        def drawn(part: Contribution) -> float:
            if not part.steered:
                return part.number
            event = part.event  # the branches of a trunk share out about one failure
            return event.rate * max(window, 1 / hastened / event.follows if event.follows else 0.0)

        kept = ((part, drawn(part)) for part in self.each if not part.hastened)
        return Contributions(s._replace(number=n, size=s.size * s.number / n) for s, n in kept)

    def undersampling(self, replications: int, half_width: float) -> Undersampling | None:
        """Tell whether what was drawn too seldom could move the mean by much of a half-width."""
        counts, sizes, pooled = self._figures
        seldom = int(np.searchsorted(pooled * replications, ENOUGH))
        amounts = (counts * sizes)[:seldom]
        # What each and all the larger ones add, or if that is less, their sampling error.
        spreads = np.sqrt((amounts * sizes[:seldom]).cumsum() / replications)
        errors = np.minimum(amounts.cumsum(), -special.ndtri(_USUAL_TAIL) * spreads)
        if not seldom or errors[-1] <= _MATTERS * half_width:
            return None
        first = int(np.searchsorted(errors, _MATTERS * half_width, side="right"))
        worst = self.each[int(amounts.argmax())]
        return Undersampling(
            cause=worst.event.name,
            amount=float(errors[-1]),
            replications=ENOUGH / max(float(pooled[first]), 1e-30),
            hastened=worst.hastened,
        )

    def judge(self, finding: Finding, measure: Measure, amounts: Tally) -> Finding:
        """Note any undersampling in a finding, and widen its interval by as much."""
        interval, average = finding.interval, float(amounts.mean[0])
        if finding.settled or not average:
            return replace(
                finding,
                undersampling=None if finding.settled else self.undersampling(amounts.count, 0),
            )
        # The standard error, unlike the limits, is the same at every level of confidence.
        relative = float(interval.std_error[0] / interval.estimate[0])
        relative = max(relative, 1 / amounts.count) if math.isfinite(relative) else math.inf
        undersampling = self.undersampling(
            amounts.count, -special.ndtri(_USUAL_TAIL) * relative * average
        )
        if undersampling is None:
            return finding
        share = undersampling.amount / average
        inverse = measure.definition.form is Form.INVERSE
        mean_of = interval.inverse() if inverse else interval
        # The upper limit may allow for as much already.
        high = np.fmax(mean_of.high, mean_of.estimate * (2 + share) - mean_of.low)
        grave = share > 0.01 and mean_of.estimate[0] * (1 + share) > mean_of.high[0]
        wider = replace(interval, low=1 / high) if inverse else replace(interval, high=high)
        wider = wider.capped(1.0) if measure.definition.share else wider
        undersampling = replace(undersampling, share=share, grave=bool(grave))
        return replace(finding, interval=wider, undersampling=undersampling)


class Screening:
    """The contributions to each measure over a window that ends at `span`, worked out lazily."""

    def __init__(self, context: RunContext, window: float, span: float) -> None:
        self._plan, self.window, self._span = context.plan, window, span
        self._events: dict[int | None, list[InitiatingEvent]] = {}
        self._stakes: dict[tuple[Account, tuple[int, ...], bool], Contributions] = {}

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"_events": {}, "_stakes": {}}  # no worker reads them

    def contributions(self, measure: Measure) -> Contributions:
        account = measure.definition.account
        key = account, measure.subjects, bool(measure.copies) and measure.definition.share
        if key not in self._stakes:
            each = [part for subject in measure.subjects for part in self._list(account, subject)]
            self._stakes[key] = Contributions(_pooled(each, measure) if measure.copies else each)
        return self._stakes[key]

    def _events_for(self, subject: int | None) -> list[InitiatingEvent]:
        if subject is not None and self._plan.nodes[subject].kind is not Kind.STATE:
            subject = None
        if subject not in self._events:
            self._events[subject] = [
                event
                for event in list_events(self._plan, self._span, subject)
                if not (event.at_start and event.outage < self._span - self.window)
            ]
        return self._events[subject]

    def _count(self, event: InitiatingEvent) -> float:
        """Count those that are felt within the window."""
        return event.rate * min(self.window + event.outage, self._span)

    def _list(self, account: Account, subject: int) -> Iterator[Contribution]:
        match account:
            case Account.COST:
                yield from self._of_cost(subject)
            case Account.WORKED | Account.WAITED | Account.JOBS:
                yield from self._of_crew(account, subject)
            case Account.STOCK_OUTS | Account.REQUESTS:
                for event in (each for each in self._events_for(None) if each.stock == subject):
                    size = event.stock_outs if account is Account.STOCK_OUTS else 1.0
                    yield Contribution(event, self._count(event), size)
            case Account.LOST_VOLUME:
                yield from self._of_node(Account.SHORTFALL, subject, self._plan.demand or 0.0)
            case _ if account.of in (Subject.NODE, Subject.PRODUCER):
                yield from self._of_node(account, subject)

    def _of_node(self, account: Account, node: int, price: float = 1.0) -> Iterator[Contribution]:
        plan, short = self._plan, account.of is Subject.PRODUCER
        events = self._events_for(node)
        criticality = Criticality(plan, node, events, needs_for_demand(plan, node) if short else {})
        for event in events:
            decisive, becoming = criticality.effect(event.nodes)
            outage = min(event.outage, self.window)
            hit = min(decisive + becoming * outage, 1.0)
            if account.amount is Amount.TIME:
                share = self._share_lost(event) if account is Account.SHORTFALL else 1.0
                total = decisive * outage * share
            elif account is Account.DOWN:
                total = hit = decisive * outage / self.window
            else:
                total = decisive * event.failures + becoming * outage
                total = total if account.amount is Amount.COUNT else min(total, 1.0)
                hit = min(total, 1.0)
            if hit > 0:
                yield Contribution(event, self._count(event) * hit, price * total / hit)

    def _share_lost(self, event: InitiatingEvent) -> float:
        units = [self._plan.units[node] for node in event.nodes if node < len(self._plan.units)]
        lost = sum(unit.capacity for unit in units) or math.inf
        return min(lost / (self._plan.demand or 1.0), 1.0)

    def _of_cost(self, node: int) -> Iterator[Contribution]:
        plan = self._plan
        whole, units = node == plan.system, set(plan.units_beneath(node))
        contributions = [
            Contribution(event, event.rate * self.window, event.fee, steered=False)
            for event in self._events_for(None)
            if whole or units.intersection(event.nodes)
        ]
        if whole and plan.costs.downtime:
            contributions += self._of_node(Account.DOWNTIME, node, plan.costs.downtime)
        if whole and plan.shortfall_cost:
            lost = self._of_node(Account.SHORTFALL, node, plan.shortfall_cost)
            contributions += (part._replace(steered=not plan.costs.downtime) for part in lost)
        fading = plan.costs.discount_rate * self.window if self.window == self._span else 0.0
        discount = -math.expm1(-fading) / fading if fading else 1.0
        return (part._replace(size=part.size * discount) for part in contributions)

    def _of_crew(self, account: Account, crew: int) -> Iterator[Contribution]:
        plan = self._plan
        own = [event for event in self._events_for(None) if event.crew == crew]
        size, calls = plan.crews[crew].size, sum(event.rate for event in own)
        others = sum(any(job.crew == crew for job in jobs_of(unit)) for unit in plan.units) - 1
        for event in own:
            queue = min(calls * event.work / 2, others) if size == 1 else 0.0
            times = {Account.WORKED: event.work / max(size, 1), Account.WAITED: event.work * queue}
            each = times.get(account, 1.0)
            yield Contribution(event, event.rate * self.window, each)


def _pooled(parts: Iterable[Contribution], measure: Measure) -> Iterator[Contribution]:
    """Count an event that bears on several copies once, with all that it adds."""
    by_event = defaultdict(list)
    for part in parts:
        by_event[id(part.event)].append(part)
    divisor = len(measure.subjects) if measure.definition.share else 1
    for same in by_event.values():
        if number := max(part.number for part in same):
            total = sum(part.number * part.size for part in same) / divisor
            yield Contribution(same[0].event, number, total / number, steered=False)


def long_lives(plan: Plan, node: int) -> Contributions:
    """Give what the rare, long parts of mixed lives add to the time to a node's first failure."""
    found: list[Contribution] = []
    seen = Counter[str]()
    for index in plan.units_beneath(node):
        unit = plan.units[index]
        seen[unit.component] += 1
        for life in (mode.life for mode in unit.modes if seen[unit.component] == 1):
            if life is None or life.family is not Family.MIXTURE or len(found) >= _MOST_LONG_LIVES:
                continue
            length, weight = max(zip(map(mean, life.parts), life.parameters, strict=True))
            if 0 < weight < _RARE_PART:
                others = [e for e in list_events(plan, length) if e.nodes[:1] != (index,)]
                size = min(length, Criticality(plan, node, others, {}).up_time)
                event = InitiatingEvent(
                    f'a long life of "{unit.name}"', 0.0, (), 0.0, hastened=False
                )
                found.append(Contribution(event, weight, size))
    return Contributions(found)
