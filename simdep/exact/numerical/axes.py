"""Which ages a state needs. Timers that keep in step share an axis, so their ties are exact."""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import replace
from functools import cache
from itertools import count
from typing import NamedTuple

from analytic.ages import Axis, Reading, Stage
from analytic.lifetimes import Lifetime
from simdep.exact.chain.lumping import Lumping
from simdep.exact.chain.moves import Ending, Moves
from simdep.exact.chain.scope import is_worn, work_on
from simdep.exact.chain.state import State
from simdep.exact.chain.timers import AgedTimer, Timer
from simdep.exact.laws import lifetime, mean, scaled
from simdep.plan.laws import Family, Law
from simdep.plan.tables import Clock, Task, Unit

Place = tuple[str, int]
"""The field that holds a timer, and the number of the node, stock or shock that it belongs to."""
_IN_STEP = "in step"


def retimed(
    state: State, nodes: Iterable[int], change: Callable[[Place, AgedTimer], Timer]
) -> State:
    """Copy a state with each timer that has an age changed, node by node and then the others."""
    state = state.copy()

    def new(place: Place, held: object) -> object:
        if isinstance(held, AgedTimer):
            return change(place, held)
        return tuple([new(place, each) for each in held]) if type(held) is tuple else held

    for node in nodes:
        if (condition := state.conditions.get(node)) and (fields := _timed_fields(condition)):
            state.change(node, **{f: new((f, node), getattr(condition, f)) for f in fields})
        if (post := state.posts.get(node)) and isinstance(post.outage, AgedTimer):
            state.posts[node] = post._replace(outage=change(("outage", node), post.outage))
    for stock, shelf in state.shelves.items():
        orders = sorted(shelf.orders, key=_oldest_first)
        changed = [change(("order", stock), o) if isinstance(o, AgedTimer) else o for o in orders]
        state.shelves[stock] = shelf._replace(orders=tuple(changed))
    for shock, timer in state.shocks.items():
        if isinstance(timer, AgedTimer):
            state.shocks[shock] = change(("shock", shock), timer)
    return state


def _timed_fields(condition: object) -> list[str]:
    return [
        field
        for field, held in vars(condition).items()
        if isinstance(held, AgedTimer)
        or (type(held) is tuple and any(isinstance(each, AgedTimer) for each in held))
    ]


def _oldest_first(order: Timer) -> tuple[object, ...]:
    if not isinstance(order, AgedTimer):
        return 0, id(order)
    return 1, not order.age.terms, order.age.terms, -order.age.constant, fixed_end(order)


@cache
def _parts(law: Law, scale: float) -> tuple[Lifetime | None, float]:
    """Split a law into what has a hazard rate, and the time at which it ends at the latest."""
    parts = law.parts if law.family is Family.FIRST_OF else (law,)
    random = tuple(part for part in parts if part.is_random)
    end = min((scale * part.longest for part in parts if not part.is_random), default=math.inf)
    if not random:
        return None, end
    rest = random[0] if len(random) == 1 else Law(Family.FIRST_OF, (), random)
    return lifetime(scaled(rest, scale)), end


def hazard_of(timer: AgedTimer) -> Lifetime | None:
    return _parts(timer.law, timer.scale)[0]


def fixed_end(timer: AgedTimer) -> float:
    return _parts(timer.law, timer.scale)[1]


class _EveryUnit(Lumping):
    """Twins in one condition still differ in their ages, so none can move for the others."""

    def delegates(self, state: State, active: Callable[[int], object]) -> Iterator[tuple[int, int]]:
        return ((unit, 1) for unit in self.scope.units)


class _Age(NamedTuple):
    """An age to be followed: that of a timer, or else what its last work left."""

    place: Place
    timer: AgedTimer
    reading: Reading
    speed: float


class Arrangement(NamedTuple):
    key: Hashable  # equal only for states whose axes correspond and whose futures are alike
    state: State  # its timers read the axes of `stage`
    stage: Stage
    ages: tuple[Reading, ...]  # the axes, in terms of those that the state had before


class Arranger:
    def __init__(self, lumping: Lumping, horizon: float) -> None:
        self.lumping, self.plan, self._horizon = lumping, lumping.scope.plan, horizon
        self.moves = Moves(_EveryUnit(lumping.scope, ()))
        self._nodes = sorted(lumping.scope.nodes)
        self._ranks: dict[Hashable, int] = defaultdict(count().__next__)
        self._axes: dict[Axis, Axis] = {}
        self._fastest = math.prod(max(1.0, *load.factors) for load in lumping.scope.loads)

    def arrange(self, state: State) -> Arrangement:
        """Give axes to the timers of a state in which the rules have just been played."""
        found: list[tuple[Place, AgedTimer]] = []

        def numbered(place: Place, timer: AgedTimer) -> Timer:
            found.append((place, timer))
            return replace(timer, age=Reading(0.0, ((len(found) - 1, 1.0),)), restored=Reading())

        def number(timer: AgedTimer) -> int:
            return timer.age.terms[0][0]

        state = retimed(state, self._nodes, numbered)
        speeds = [0.0] * len(found)
        for speed, story in self.moves.out_of(state):
            if isinstance(story, Ending):
                speeds[number(story.timer)] = speed
        groups = self._grouped(found, speeds)
        readings = self._readings(found, groups)

        def with_axes(label: Callable[[int], int]) -> Callable[[Place, AgedTimer], Timer]:
            def read(own: Reading) -> Reading:
                return Reading(own.constant, tuple((label(group), 1.0) for group, _ in own.terms))

            def change(_: Place, timer: AgedTimer) -> Timer:
                age, restored = readings[number(timer)]
                return replace(timer, age=read(age), restored=read(restored))

            return change

        blind = retimed(state, self._nodes, with_axes(lambda group: -len(groups[group])))
        labels, pattern = defaultdict[int, int](count().__next__), list[int]()

        def label(group: int) -> int:
            pattern.append(labels[group])
            return labels[group]

        order = self.lumping.arranged(blind, self._ranks.__getitem__)
        state = retimed(state, order, with_axes(label))
        kept = [list(groups[group].values()) for group in labels]
        stage = Stage(tuple(map(self._axis, kept)), tuple(ages[0].speed for ages in kept))
        ages = tuple(Reading(self._origin(ages), ages[0].reading.terms) for ages in kept)
        return Arrangement((self.lumping.key(blind), *pattern), state, stage, ages)

    def _worn(self, place: Place) -> Unit | None:
        """Give the unit whose life this is, if work can leave it at any age."""
        if place[0] == "lives" and is_worn(unit := self.plan.units[place[1]]):
            return unit
        return None

    def _grouped(
        self, found: list[tuple[Place, AgedTimer]], speeds: list[float]
    ) -> list[dict[tuple[int, int], _Age]]:
        """Gather the ages that advance together, each by its timer's number and its own."""
        fixed = {
            (place[1], timer.age, speed)
            for (place, timer), speed in zip(found, speeds, strict=True)
            if place[0] in ("lives", "clocks") and math.isfinite(fixed_end(timer))
        }
        groups: dict[Hashable, dict[tuple[int, int], _Age]] = defaultdict(dict)
        for index, ((place, timer), speed) in enumerate(zip(found, speeds, strict=True)):
            age, worn = timer.age, self._worn(place)
            company: Hashable = (place, age.constant) if place[0] == "lives" else index
            beside_fixed = place[0] == "lives" and (place[1], age, speed) in fixed
            if not worn and (beside_fixed or math.isfinite(fixed_end(timer))):
                company = _IN_STEP
            if speed or age.terms or (worn and age.constant):
                groups[company, age.terms, speed][index, 0] = _Age(place, timer, age, speed)
            if worn and _needs_last_work(worn) and timer.restored != Reading():
                groups[place, timer.restored][index, 1] = _Age(place, timer, timer.restored, 0.0)
        return list(groups.values())

    def _origin(self, ages: list[_Age]) -> float:
        """Give the reading at which an axis starts. Starting later would multiply the states."""
        is_fixed = any(math.isfinite(fixed_end(age.timer)) for age in ages)
        if is_fixed or self._worn(ages[0].place):
            return min(age.reading.constant for age in ages)
        return 0.0

    def _readings(
        self, found: list[tuple[Place, AgedTimer]], groups: list[dict[tuple[int, int], _Age]]
    ) -> list[list[Reading]]:
        readings = [[timer.age, Reading()] for _, timer in found]
        for group, ages in enumerate(groups):
            origin = self._origin(list(ages.values()))
            for (index, which), age in ages.items():
                readings[index][which] = Reading(age.reading.constant - origin, ((group, 1.0),))
        return readings

    def _axis(self, ages: list[_Age]) -> Axis:
        origin = self._origin(ages)
        offsets = [(age.timer, age.reading.constant - origin) for age in ages]
        lives = [(life, offset) for timer, offset in offsets if (life := hazard_of(timer))]
        axis = Axis(
            tuple(sorted(lives, key=lambda life: self._ranks[life])),
            min(fixed_end(timer) - offset for timer, offset in offsets),
        )
        units = [self.plan.units[a.place[1]] for a in ages if a.place[0] in ("lives", "clocks")]
        oldest = max((unit.age for unit in units), default=0.0)
        span = min(self._horizon, max(map(_overhaul_interval, units), default=math.inf))
        reach = (span * self._fastest + oldest) / 2
        if worn := self._worn(ages[0].place):
            axis = _worn_axis(self._interned(axis), worn, span * self._fastest)
        elif math.isinf(axis.end):
            axis = replace(axis, reach=reach) if reach < 2 * self._interned(axis).mean_age else axis
        elif axis.end > 8 * self._horizon * self._fastest + oldest:
            axis = replace(axis, reach=reach)
        return self._interned(axis)

    def _interned(self, axis: Axis) -> Axis:
        return self._axes.setdefault(axis, axis)


def _needs_last_work(unit: Unit) -> bool:
    return any(job.kijima == 1 and 0 < job.restoration < 1 for job in work_on(unit))


def _renewals(unit: Unit) -> list[Task]:
    whole = (task for task in unit.tasks if task.preventive and len(task.modes) == len(unit.modes))
    return [task for task in whole if task.restoration and task.every]


def _overhaul_interval(unit: Unit) -> float:
    """Give the age that calendar overhauls seldom let a unit pass."""
    tasks = (task for task in _renewals(unit) if task.clock is Clock.CALENDAR)
    return min(map(_greatest_age, tasks), default=math.inf)


def _greatest_age(task: Task) -> float:
    if task.restoration < 1 and task.kijima == 1:
        return math.inf
    return max(mean(task.every), mean(task.first)) / task.restoration


def _worn_axis(axis: Axis, unit: Unit, span: float) -> Axis:
    """Spread an axis over the ages that imperfect work leads to, within a span of ageing."""
    life = 2 * axis.mean_age
    span = min([span, *map(_greatest_age, _renewals(unit))])
    ages = [life]
    for mode in (mode for mode in unit.modes if mode.repair is not None):
        growing = life + 0.7 * (1 - mode.restoration) * (span if span < math.inf else 4 * life)
        is_bounded = mode.kijima == 2 and mode.restoration
        ages.append(min(growing, life / mode.restoration) if is_bounded else growing)
    reach = (span + unit.age) / 2
    return replace(
        axis, renewal=life / (max(ages) + unit.age), reach=reach if reach < life else math.inf
    )
