"""Follow a chain through time, in phases between the dates of its timetable."""

import math
from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from functools import cache, cached_property
from itertools import pairwise

import numpy as np
from scipy import sparse

from analytic.markov import ContinuousChain, Cycle, DiscreteChain, Phase, TooLargeError
from simdep.exact.chain.curves import Curves, Uniformised
from simdep.exact.chain.explore import FAILED, Array, Chain
from simdep.exact.chain.instant import Column
from simdep.exact.chain.timetable import MOST_DATES, Occasion, Timetable, on_paper

ZERO = Fraction(0)
DENSE_STATES = 3_000
STATE_DATES = 20_000_000
"""The most that states times dates may come to, where dates are taken one by one."""
MOST_LEGS = 300
"""Each distinct leg needs matrices of its own, so more than these are made up from a few."""
_BASE = 32
_MANY_TIMES = 100
Leg = tuple[float, Occasion | None]
"""A length of time, and what is due at its end."""


def _in_digits(leg: Leg, grain: Fraction) -> Iterator[Leg]:
    """Split a leg into one for each digit of its length in grains, and one for its occasion."""
    count, size = round(Fraction(leg[0]) / grain), grain
    while count:
        count, digit = divmod(count, _BASE)
        if digit:
            yield float(digit * size), None
        size *= _BASE
    yield 0.0, leg[1]


class Exposure:
    """The time spent in each state, and the chances of meeting each occasion in each state."""

    def __init__(self, chain: Chain, *, discount: float = 0.0, from_start: bool = True) -> None:
        self._chain, self.discount, self._from_start = chain, discount, from_start
        self.time = np.zeros(chain.size)
        self.meetings: dict[Occasion, Array] = defaultdict(lambda: np.zeros(chain.size))

    def total(self, column: Column) -> float:
        chain = self._chain
        return (
            chain.opening.earned(np.array([float(self._from_start)]), column)
            + chain.rates.earned(self.time, column)
            + sum(chain.jumps[o].earned(met, column) for o, met in self.meetings.items())
        )


class Evolution:
    def __init__(self, chain: Chain, timetable: Timetable) -> None:
        self.chain, self.timetable = chain, timetable
        self._flow = ContinuousChain(chain.rates.matrix)
        self._phase = cache(self._new_phase)
        self.mission = cache(self._mission)
        self._followed: dict[bytes, Curves] = {}  # by the values

    def _mission(self, horizon: float, discount: float = 0.0) -> tuple[Array, Exposure]:
        """Return the distribution at the horizon, and the exposure up to it."""
        exposure = Exposure(self.chain, discount=discount)
        end, closing = on_paper(horizon), self.timetable.closing
        if closing is None or end != self.timetable.horizon:
            return self._advance(self.chain.start, ZERO, end, exposure), exposure
        before, occasion = closing
        current = self._advance(self.chain.start, ZERO, before, exposure)
        last: list[Leg] = [(float(end - before), occasion)]
        return self._walk(current, last, exposure, math.exp(-discount * before)), exposure

    def at(self, times: Array, values: Array) -> Array:
        """Return the mean of each column of `values`, which has a row for each state, at times."""
        curves = self._all_dates(times, values)
        result = curves.at(times) if curves else self._at_few(times, values)
        if self.timetable.closing and (last := times == float(self.timetable.horizon)).any():
            result[last] = self.mission(float(self.timetable.horizon))[0] @ values
        return result

    def _at_few(self, times: Array, values: Array) -> Array:
        since = defaultdict(list)
        for index, time in enumerate(times):
            since[self.timetable.latest(on_paper(time)) if self.timetable else ZERO].append(index)
        result = np.empty((len(times), values.shape[1]))
        current, reached = self.chain.start, ZERO
        for date in sorted(since):
            current, reached = self._advance(current, reached, date, Exposure(self.chain)), date
            offsets = np.maximum(times[since[date]] - float(date), 0.0)
            batches = np.array_split(offsets, 1 + len(offsets) * self.chain.size // 20_000_000)
            rows = [self._flow.transient(batch, start=current) @ values for batch in batches]
            result[since[date]] = np.concatenate(rows)
        return result

    def _all_dates(self, times: Array, values: Array) -> Curves | None:
        """Follow the chain from all its dates at once, if there are enough times to repay that."""
        table, last = self.timetable, on_paper(float(times.max(initial=0.0)))
        if (known := self._followed.get(key := values.tobytes())) and last < known.end:
            return known
        if table.period is None or len(times) < _MANY_TIMES:
            return None
        if table.count(last) > min(len(times), MOST_DATES / 2):
            return None
        chain = Uniformised(self.chain.rates.matrix)
        end = min(table.next(last), last + last // 100 + 1)  # to serve slightly later times too
        dates = [ZERO, *(date for date, _ in table.dates(ZERO, last)), end]
        if (step := chain.step(np.array(dates, dtype=float), values.shape[1])) is None:
            return None
        starts, current, unused = {}, self.chain.start, Exposure(self.chain)
        for after, until in pairwise(dates):
            starts[float(after)] = current
            while until - after > step:
                current, after = self._run(current, step, 0.0)[0], after + Fraction(step)
                starts[float(after)] = current
            if until < end:
                current = self._advance(current, after, until, unused)
        self._followed[key] = Curves(chain, starts, float(end), values)
        return self._followed[key]

    def earned_between(self, edges: Array, column: Column) -> Array:
        """Return what an account earns at its rate between edges, which rise from 0."""
        current, earned = self.chain.start, []
        for after, until in pairwise(map(on_paper, edges)):
            exposure = Exposure(self.chain)
            current = self._advance(current, after, until, exposure)
            earned.append(self.chain.rates.earned(exposure.time, column))
        return np.array(earned)

    @cached_property
    def long_run(self) -> Exposure:
        """The exposure of one average tick."""
        exposure = Exposure(self.chain, from_start=False)
        settled = self._advance(self.chain.start, ZERO, self.timetable.lead, Exposure(self.chain))
        if self.timetable.period is None:
            exposure.time = self._flow.long_run(start=settled)
        else:
            average = self._cycle.long_run(start=settled).end[-1]
            self._walk(average, self._period, exposure, 1 / float(self.timetable.period))
        return exposure

    @cached_property
    def time_to_failure(self) -> float:
        """The mean time until the chain is absorbed."""
        alive = np.arange(self.chain.size) != FAILED
        early = Exposure(self.chain)
        survivors = alive * self._advance(self.chain.start, ZERO, self.timetable.lead, early)
        if (share := float(survivors.sum())) == 0:
            rest = 0.0
        elif self.timetable.period is None:
            rest = self._flow.first_passage([FAILED], start=survivors / share).mean
        else:
            rest = self._periodic_time_to_failure(survivors / share, alive)
        return float(early.time @ alive) + share * rest

    def _periodic_time_to_failure(self, start: Array, alive: Array) -> float:
        """Start afresh after each period with a failure, and find the time alive per failure."""
        restart = sparse.lil_array(sparse.diags_array(alive.astype(float)))
        restart[FAILED] = start
        phases = [self._phase(*leg) for leg in self._period]
        phases.append(Phase(self._flow, duration=0.0, jump=restart.tocsr()))
        end, occupancy = Cycle(phases).long_run(start=start)
        failures = float(end[-2, FAILED])
        return float(occupancy.sum(axis=0) @ alive) / failures if failures else math.inf

    def _new_phase(self, duration: float, occasion: Occasion | None) -> Phase:
        jump = None if occasion is None else self.chain.jumps[occasion].matrix
        return Phase(self._flow, duration=duration, jump=jump)

    def _legs(self, after: Fraction, until: Fraction) -> list[Leg]:
        legs: list[Leg] = []
        for date, occasion in self.timetable.dates(after, until):
            legs.append((float(date - after), occasion))
            after = date
        return [*legs, (float(until - after), None)] if until > after else legs

    @cached_property
    def _period(self) -> list[Leg]:
        assert self.timetable.period is not None
        legs = self._legs(self.timetable.lead, self.timetable.lead + self.timetable.period)
        if len(set(legs)) <= MOST_LEGS:
            return legs
        grain = self.timetable.grain
        return [piece for leg in legs for piece in _in_digits(leg, grain)]

    @cached_property
    def _cycle(self) -> Cycle:
        return Cycle(self._phase(*leg) for leg in self._period)

    @cached_property
    def _by_periods(self) -> DiscreteChain:
        rows = [self._cycle.run(1, start=row).end[0, -1] for row in np.eye(self.chain.size)]
        return DiscreteChain(np.array(rows))

    def _advance(self, current: Array, after: Fraction, until: Fraction, into: Exposure) -> Array:
        """Move a distribution on in time, taking whole periods together."""
        lead, period = self.timetable.lead, self.timetable.period
        if period is not None:
            boundary = lead + max(0, math.ceil((after - lead) / period)) * period
            if (count := (until - boundary) // period) > 1:
                current = self._advance(current, after, boundary, into)
                current, starts = self._repeat(current, count, into.discount * period)
                weight = float(starts.sum()) * math.exp(-into.discount * boundary)
                self._walk(starts / starts.sum(), self._period, into, weight)
                after = boundary + count * period
        return self._walk(current, self._legs(after, until), into, math.exp(-into.discount * after))

    def _repeat(self, current: Array, count: int, discount: float) -> tuple[Array, Array]:
        """Return the distribution after whole periods, and the discounted sum of their starts."""
        if count > 2 * self.chain.size and self.chain.size <= DENSE_STATES:
            starts = self._by_periods.occupancy(count, start=current, discount=discount)
            return self._by_periods.transient(count, start=current), starts
        ends = self._cycle.run(count, start=current).end[:, -1]
        return ends[-1], np.exp(-discount * np.arange(count)) @ np.vstack([current, ends[:-1]])

    def _walk(self, current: Array, legs: list[Leg], into: Exposure, weight: float) -> Array:
        if len(legs) * self.chain.size > STATE_DATES:
            raise TooLargeError(f"It has {self.chain.size:,} states and {len(legs):,} dates.")
        for duration, occasion in legs:
            end, time = self._run(current, duration, into.discount)
            into.time += weight * time
            weight *= math.exp(-into.discount * duration)
            if occasion is not None:
                into.meetings[occasion] += weight * end
                end = np.asarray(self.chain.jumps[occasion].matrix.T @ end)
            current = end
        return current

    def _run(self, current: Array, duration: float, discount: float) -> tuple[Array, Array]:
        end, time = self._phase(duration, None).run(start=current)
        if discount:
            time = self._flow.occupancy(duration, start=current, discount=discount)
        return end, time
