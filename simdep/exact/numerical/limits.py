"""The sizes, and the combinations of features, that the numerical solver declines."""

import math
from collections.abc import Iterator
from dataclasses import replace

from analytic.ages import Stage
from simdep.exact.chain.scope import Scope, is_worn
from simdep.exact.chain.size import listed
from simdep.exact.chain.timers import is_ever_fixed, is_memoryless
from simdep.exact.refusal import NoExactMethod, require_features
from simdep.plan.capabilities import Consumer
from simdep.plan.laws import Family, Law
from simdep.plan.tables import Clock, Mode, Plan, Task, Unit
from simdep.plan.walks import laws

MOST_STATES = 8_000
MOST_AGES = 7
MOST_POINTS = 1_500_000
MOST_ENTRIES = 60_000_000
MOST_VALUES = 12
FEWEST_NODES = 5


def least_points(stage: Stage) -> float:
    """Count the points of a stage on the smallest grid that can give a bound."""
    return float(FEWEST_NODES) ** sum(map(bool, stage.speeds))


def require_room(scope: Scope, stage: Stage, states: int, points: float) -> None:
    if (ages := sum(map(bool, stage.speeds))) > MOST_AGES:
        raise NoExactMethod(
            f"{listed(scope)} can have {ages} or more ages running at once, "
            f"and a grid holds {MOST_AGES}."
        )
    if states > MOST_STATES:
        raise NoExactMethod(
            f"{listed(scope)} would have more than {MOST_STATES:,} states with ages."
        )
    if points > MOST_POINTS:
        raise NoExactMethod(f"the ages of {listed(scope)} need more than {MOST_POINTS:,} points.")


def require_handled(scope: Scope, *, long_run: bool) -> None:
    plan = scope.plan
    units = tuple(plan.units[unit] for unit in scope.units)
    within = replace(plan, units=units)
    require_features(plan, Consumer.NUMERICAL, scope.rows)
    for law in laws(within):
        if _values(law) > MOST_VALUES:
            raise NoExactMethod(f"an empirical time has more than {MOST_VALUES} different values.")
        if any(each.family is Family.FIRST_OF and _values(each) for each in (law, *law.parts)):
            raise NoExactMethod('an empirical time is a part of a "first_of".')
    for unit in units:
        for feature in _beyond(unit, long_run=long_run):
            raise NoExactMethod(f'"{unit.component}" has {feature}.')


def has_ages(plan: Plan) -> bool:
    """Say whether a grid could do anything that a Markov chain cannot."""
    return not all(map(is_memoryless, laws(plan)))


def _values(law: Law) -> int:
    own = len(set(law.parameters)) if law.family is Family.EMPIRICAL else 0
    return own + sum(map(_values, law.parts))


def _beyond(unit: Unit, *, long_run: bool) -> Iterator[str]:
    """Name the combinations in a unit that its timers cannot stand for."""
    lives = [mode.life for mode in unit.modes if mode.life and not is_memoryless(mode.life)]
    counters = [task.first or task.every for task in unit.tasks if task.clock is Clock.AGE]
    if unit.age and any(law is not None and law.is_random for law in counters):
        yield 'an "age", and a task that counts it to a random interval'
    if unit.age and any(is_ever_fixed(law) or law.longest <= unit.age for law in lives):
        yield 'an "age", and a life with fixed values or one that it has outlived'
    if not (lives and is_worn(unit)):
        return
    if any(is_ever_fixed(law) or math.isfinite(law.longest) for law in lives):
        yield '"restoration" below 1 and a life with fixed values or an upper limit'
    if unit.failed_at_start and unit.age:
        yield '"restoration" below 1, an "age" and "failed_at_start"'
    wearing = (n for n, mode in enumerate(unit.modes) if mode.life in lives)
    if long_run and not all(any(map(_bounds_age, _restoring(unit, mode))) for mode in wearing):
        yield "no work that keeps its age from growing for ever, and so no long run"


def _restoring(unit: Unit, mode: int) -> Iterator[Mode | Task]:
    repairs = [unit.modes[mode]] if unit.renews_mode else unit.modes
    yield from (each for each in repairs if each.repair is not None)
    yield from (task for task in unit.tasks if task.preventive and mode in task.modes)


def _bounds_age(job: Mode | Task) -> bool:
    return job.restoration == 1 or (job.restoration > 0 and job.kijima == 2)
