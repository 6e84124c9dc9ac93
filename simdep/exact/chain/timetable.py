"""The events that happen on fixed dates."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property

from simdep.exact.chain.instant import Event, Step
from simdep.exact.chain.organisation import has_fixed_end
from simdep.exact.chain.scope import Scope
from simdep.exact.refusal import NoExactMethod
from simdep.plan.laws import Law
from simdep.plan.tables import WEEK, Clock, Phase, Shutdown, Unit

MOST_DATES = 100_000
Occasion = frozenset[Event]
"""All that is due on one date."""
_Entry = tuple[Event, Fraction, Fraction | None]  # what, when first, and how often


def on_paper(value: float) -> Fraction:
    """Return the simple fraction that a float stands for, so that equal times are one instant."""
    simple = Fraction(value).limit_denominator(1000)
    return simple if math.isclose(simple, value, rel_tol=1e-15) else Fraction(value)


def _fixed(law: Law | None) -> Fraction | None:
    return None if law is None or law.is_random else on_paper(law.parameters[0])


def _unit_entries(index: int, unit: Unit) -> Iterator[_Entry]:
    if unit.machine is not None and unit.machine.step is not None:
        yield Event(Step.MOVE, index), on_paper(unit.machine.step), on_paper(unit.machine.step)
    for number, task in enumerate(unit.tasks):
        if task.clock is not Clock.CALENDAR:
            continue
        first, every = _fixed(task.first), _fixed(task.every)
        if task.first is None and every is not None:
            first = every * Fraction(task.phase).limit_denominator(10**6)
        if first is not None:
            yield Event(Step.TASK, index, number), first, every
        elif every is not None:
            raise NoExactMethod(
                f'a task of "{unit.component}" has a random "first" and a fixed "every", so it '
                "has neither fixed dates nor a constant rate."
            )


def _phase_entries(phases: Sequence[Phase]) -> Iterator[_Entry]:
    """Give the ends of the phases, as far as their durations are fixed."""
    starts: dict[int, Fraction] = {}
    number, time = 0, Fraction(0)
    while (
        phases and number not in starts and (length := _fixed(phases[number].duration)) is not None
    ):
        starts[number] = time
        number, time = phases[number].next, time + length
    recurring = list(starts)[list(starts).index(number) :] if number in starts else []
    for each, start in starts.items():
        if length := _fixed(phases[each].duration):
            every = time - starts[number] if each in recurring else None
            yield Event(Step.PHASE, each), start + length, every


def _shutdown_entries(number: int, shutdown: Shutdown) -> Iterator[_Entry]:
    first, every = _fixed(shutdown.first or shutdown.every), _fixed(shutdown.every)
    if first is not None:
        yield Event(Step.SHUTDOWN, number), first, every
        if has_fixed_end(shutdown):
            end = first + (_fixed(shutdown.duration) or 0)
            yield Event(Step.SHUTDOWN_END, number, detail=1), end, every


def _entries(scope: Scope) -> Iterator[_Entry]:
    plan = scope.plan
    yield from _phase_entries(plan.phases)
    for unit in scope.units:
        for event, first, every in _unit_entries(unit, plan.units[unit]):
            yield event, first, every
            if event.step is Step.TASK and (unit, event.detail) in scope.timetabled:
                duration = _fixed(plan.units[unit].tasks[event.detail].duration) or 0
                yield event._replace(step=Step.TIME_UP), first + duration, every
    for shock in scope.shocks:
        if every := _fixed(plan.common_causes[shock].life):
            yield Event(Step.SHOCK, shock), every, every
    for number, shutdown in scope.organisation.shutdowns.items():
        yield from _shutdown_entries(number, shutdown)
    for block in scope.standbys:
        if rotate := plan.standbys[block].rotate:
            yield Event(Step.ROTATION, block), on_paper(rotate), on_paper(rotate)
    for crew in scope.manned:
        if shift := plan.crews[crew].shift:
            for number, time in enumerate(shift.changes):
                turns_on = shift.on_at_start == bool(number % 2)
                yield Event(Step.SHIFT, crew, turns_on), on_paper(time), on_paper(WEEK)


class Timetable:
    """Dates from time 0 on. After `lead` they repeat every `period`, if there is one."""

    def __init__(self, scope: Scope) -> None:
        self._series: dict[tuple[Fraction, Fraction | None], set[Event]] = defaultdict(set)
        entries = list(_entries(scope))
        self.opening = frozenset(event for event, first, _ in entries if first == 0)
        for event, first, every in entries:
            if first or every:
                self._series[first, every].add(event)
        self.names = sorted({e.name(scope.plan) for due in self._series.values() for e in due})
        self.lead = max([Fraction(0), *(first - (every or 0) for first, every in self._series)])
        intervals = [every for _, every in self._series if every]
        self.horizon = on_paper(scope.plan.horizon or 0.0)
        self.period = None
        if intervals:
            whole = math.lcm(*(every.numerator for every in intervals))
            self.period = Fraction(whole, math.gcd(*(every.denominator for every in intervals)))

    def __bool__(self) -> bool:
        return bool(self._series)

    @property
    def grain(self) -> Fraction:
        """The longest time of which every date is a multiple."""
        times = [time for series in self._series for time in series if time]
        whole = math.gcd(*(time.numerator for time in times))
        return Fraction(whole, math.lcm(*(time.denominator for time in times)))

    def dates(self, after: Fraction, until: Fraction) -> list[tuple[Fraction, Occasion]]:
        """List, in order, the dates after one time and up to another."""
        found: dict[Fraction, set[Event]] = defaultdict(set)
        for (first, every), events in self._series.items():
            if every:
                low, high = max(0, (after - first) // every + 1), (until - first) // every + 1
            else:
                low, high = 0, int(after < first <= until)
            if len(found) + high - low > MOST_DATES:
                raise self._too_irregular(f"{MOST_DATES:,} dates")
            for number in range(low, high):
                found[first + number * (every or 0)] |= events
        return [(date, frozenset(found[date])) for date in sorted(found)]

    def _too_irregular(self, limit: str) -> NoExactMethod:
        return NoExactMethod(
            f'the fixed intervals of "{self.names[0]}" and what it is coupled with give over '
            f"{limit} before their pattern repeats. Make them multiples of one another, or use "
            '"simdep run".'
        )

    def latest(self, time: Fraction) -> Fraction:
        """Return the last date up to a time, or 0."""
        passed = [(first, every) for first, every in self._series if first <= time]
        dates = (time - (time - first) % every if every else first for first, every in passed)
        return max(dates, default=Fraction(0))

    def next(self, time: Fraction) -> Fraction:
        """Return the first date after a time. Some event must recur."""
        dates = (
            time + every - (time - first) % every if every and first <= time else first
            for first, every in self._series
        )
        return min(date for date in dates if date > time)

    def count(self, until: Fraction) -> int:
        """Return at least the number of dates up to a time."""
        return sum(1 + (until // every if every else 0) for _, every in self._series)

    @cached_property
    def closing(self) -> tuple[Fraction, Occasion] | None:
        """If a phase would end at the horizon: the date before, and what is still due then."""
        if not self or not self.horizon or self.latest(self.horizon) != self.horizon:
            return None
        before = self.latest(self.horizon - self.grain / 2)
        [(_, due)] = self.dates(before, self.horizon)
        rest = frozenset(event for event in due if event.step is not Step.PHASE)
        return None if rest == due else (before, rest)

    def occasions(self, until: float) -> frozenset[Occasion]:
        """Return the distinct occasions up to a time, which may be infinite."""
        end = self.lead + (self.period or 0)
        end = end if until >= end else on_paper(until)
        found = {occasion for _, occasion in self.dates(Fraction(0), end)}
        return frozenset(found | {self.closing[1]} if self.closing else found)
