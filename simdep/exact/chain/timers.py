"""Durations as exponential phases."""

import itertools
import math
from collections import defaultdict
from dataclasses import dataclass, field, replace
from functools import lru_cache
from weakref import WeakValueDictionary

from analytic.ages.stages import Reading
from simdep.plan.laws import Family, Law

Racers = tuple[tuple[int, float], ...]
_NEW = Reading()


@dataclass(frozen=True, eq=False)
class Timer:
    """A running duration. Equal timers are one object.

    It ends with the first of its `racers`, each a number of stages left and their rate. A law
    with no phases is an `obstacle`, which does no harm until the timer has to run.
    """

    racers: Racers
    obstacle: str = ""


@dataclass(frozen=True)
class AgedTimer(Timer):
    """A duration of any law, whose age the numerical solver follows."""

    law: Law = field(kw_only=True)
    scale: float = 1.0
    age: Reading = _NEW
    restored: Reading = _NEW  # the age that the last work left, where Kijima I needs it

    def after_work(self, restoration: float, kijima: int) -> "AgedTimer":
        age = self.age.times(1 - restoration)
        if kijima == 1:
            age = age.plus(self.restored.times(restoration))
        return replace(self, age=age, restored=age)


_TIMERS: WeakValueDictionary[tuple[Racers, str], Timer] = WeakValueDictionary()
Draw = tuple[tuple[float, Timer], ...]


def _timer(racers: Racers, obstacle: str = "") -> Timer:
    return _TIMERS.setdefault((racers, obstacle), Timer(racers, obstacle))


OVER = _timer(())
UNTIL_DATE = Timer(())
"""The timer of work that the timetable ends."""


@lru_cache(maxsize=4096)
def starts(law: Law | None, scale: float = 1.0) -> Draw:
    """List how a duration can begin, with probabilities. No law is no time."""
    if law is None:
        return ((1.0, OVER),)
    p = law.parameters
    match law.family:
        case Family.FIXED if p[0] == 0:
            return starts(None)
        case Family.EXPONENTIAL:
            return ((1.0, _timer(((1, 1 / (p[0] * scale)),))),)
        case Family.GAMMA if p[0] == int(p[0]):
            return ((1.0, _timer(((int(p[0]), 1 / (p[1] * scale)),))),)
        case Family.EMPIRICAL if 0 in p:
            zero = p.count(0) / len(p)
            return _merged([(zero, OVER), (1 - zero, _timer((), "empirical"))])
        case Family.MIXTURE:
            parts = zip(p, law.parts, strict=True)
            return _merged([(w * q, t) for w, part in parts for q, t in starts(part, scale)])
        case Family.FIRST_OF:
            races = itertools.product(*(starts(part, scale) for part in law.parts))
            return _merged([_race(race) for race in races])
    return ((1.0, _timer((), law.family.name.lower())),)


@lru_cache(maxsize=4096)
def aged_starts(law: Law | None, scale: float = 1.0) -> Draw:
    """List how a duration can begin, with an age in place of phases. Atoms are drawn at once."""
    if law is None or is_memoryless(law):
        return starts(law, scale)
    p = law.parameters
    if law.family is Family.EMPIRICAL:
        parts = [(1 / len(p), Law(Family.FIXED, (value,))) for value in p]
    elif law.family is Family.MIXTURE and is_ever_fixed(law):
        parts = list(zip(p, law.parts, strict=True))
    else:
        return ((1.0, AgedTimer((), law=law, scale=scale)),)
    return _merged([(w * q, t) for w, part in parts for q, t in aged_starts(part, scale)])


def is_ever_fixed(law: Law) -> bool:
    return law.family in (Family.FIXED, Family.EMPIRICAL) or any(map(is_ever_fixed, law.parts))


def _race(entrants: Draw) -> tuple[float, Timer]:
    probability = math.prod(p for p, _ in entrants)
    timers = [timer for _, timer in entrants]
    if OVER in timers:
        return probability, OVER
    if obstacles := [timer for timer in timers if timer.obstacle]:
        return probability, obstacles[0]
    return probability, _racing([racer for timer in timers for racer in timer.racers])


def _racing(racers: list[tuple[int, float]]) -> Timer:
    """Make a timer in which the racers that are in their last stage run as one."""
    last = math.fsum(rate for stages, rate in racers if stages == 1)
    earlier = sorted(racer for racer in racers if racer[0] > 1)
    return _timer(tuple([(1, last), *earlier] if last else earlier))


def _merged(options: list[tuple[float, Timer]]) -> Draw:
    totals: dict[Timer, float] = defaultdict(float)
    for probability, timer in options:
        totals[timer] += probability
    return tuple((probability, timer) for timer, probability in totals.items() if probability > 0)


@lru_cache(maxsize=4096)
def steps(timer: Timer) -> Draw:
    """List what a timer can become next, with rates."""
    racers = list(timer.racers)
    return tuple(
        (rate, _racing([*racers[:i], (stages - 1, rate), *racers[i + 1 :]]) if stages > 1 else OVER)
        for i, (stages, rate) in enumerate(racers)
    )


def is_memoryless(law: Law | None) -> bool:
    """Say whether the age of a duration tells nothing about the rest of it."""
    (_, timer), *others = starts(law)
    return not others and not timer.obstacle and all(stages == 1 for stages, _ in timer.racers)


def has_phases(law: Law | None) -> bool:
    return not any(timer.obstacle for _, timer in starts(law))


def can_be_zero(law: Law | None) -> bool:
    return law is not None and any(timer is OVER for _, timer in starts(law))
