"""Gather the states that the rules can reach, leaving their ages open."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace
from functools import partial
from heapq import heappop, heappush

from analytic.ages import END, Move, Reading, Stage, Work, without_idle_axes
from simdep.exact.chain import events, rewards, start
from simdep.exact.chain.explore import FAILED
from simdep.exact.chain.instant import Column, Instant, Story, outcomes
from simdep.exact.chain.lumping import Lumping, OrderMatters
from simdep.exact.chain.moves import Ending, keep_date
from simdep.exact.chain.scope import Scope
from simdep.exact.chain.state import State
from simdep.exact.chain.symmetry import Make
from simdep.exact.chain.timers import OVER, AgedTimer, Timer
from simdep.exact.chain.timetable import Occasion
from simdep.exact.numerical import limits
from simdep.exact.numerical.axes import Arranger, Place, fixed_end, hazard_of, retimed
from simdep.exact.refusal import NoExactMethod
from simdep.plan.tables import Clock

_SECONDS_FOR_A_TIMER = 8e-5


@dataclass(frozen=True)
class Skeleton:
    """Stage FAILED has no ages. It is where the opening starts from, and where a story ends."""

    stages: list[Stage]
    levels: list[dict[Column, float]]  # what each stage earns for each tick
    opening: list[Move]
    moves: list[Move]
    jumps: dict[Occasion, list[Move]]

    @property
    def every_move(self) -> list[Move]:
        return [*self.moves, *(move for moves in self.jumps.values() for move in moves)]


def skeleton(
    scope: Scope,
    opening: Occasion,
    occasions: Iterable[Occasion],
    until: int | None,
    horizon: float,
    work: Work,
) -> Skeleton:
    """Explore a scope, as far as the first failure of `until` if that is given."""
    barred: set[Make] = set()
    while True:
        try:
            arranger = Arranger(Lumping(scope, barred), horizon)
            return _Explorer(arranger, until, work).run(opening, sorted(occasions, key=sorted))
        except OrderMatters as finding:
            barred.add(finding.make)


class _Explorer:
    def __init__(self, arranger: Arranger, until: int | None, work: Work) -> None:
        self.arranger, self.until, self.work = arranger, until, work
        self.lumping, self.scope = arranger.lumping, arranger.lumping.scope
        self.numbers: dict[Hashable, int] = {None: FAILED}
        self.stages, self.points = [Stage()], 0.0
        # Those with most ages come first, so that a hopeless model soon shows itself.
        self.frontier: list[tuple[int, int, State]] = []

    def run(self, opening: Occasion, occasions: list[Occasion]) -> Skeleton:
        first, moves = list[Move](), list[Move]()
        jumps = {occasion: [Move(FAILED, FAILED, 1.0, None, ())] for occasion in occasions}
        levels: dict[int, dict[Column, float]] = defaultdict(lambda: defaultdict(float))
        for probability, state in start.beginnings(self.lumping, limits.MOST_STATES):
            state = retimed(state, self.scope.units, partial(self._at_start, state))
            first += self._follow(FAILED, state, probability, partial(start.begin, opening))
        while self.frontier:
            _, number, state = heappop(self.frontier)
            for column, amount in rewards.levels(self.scope, state) if self.until is None else ():
                levels[number][column] += amount
            moves += self._leave(number, state)
            for occasion, table in jumps.items():
                table += self._follow(number, state, 1.0, partial(keep_date, occasion))
        stages, tables, first = without_idle_axes(self.stages, [moves, *jumps.values()], first)
        earned = [levels[number] for number in range(len(stages))]
        return Skeleton(stages, earned, first, tables[0], dict(zip(jumps, tables[1:], strict=True)))

    def _at_start(self, state: State, place: Place, timer: AgedTimer) -> Timer:
        """Give a timer its unit's `age`, if it counts that."""
        field, index = place
        unit = self.scope.plan.units[index]
        clocks = zip(unit.tasks, state.conditions[index].clocks, strict=True)
        if field == "lives" or any(c is timer and t.clock is Clock.AGE for t, c in clocks):
            aged = replace(timer, age=Reading(unit.age), restored=Reading(unit.age))
            return OVER if unit.age >= fixed_end(timer) else aged
        return timer

    def _leave(self, number: int, state: State) -> list[Move]:
        stage, moves = self.stages[number], []
        for rate, story in list(self.arranger.moves.out_of(state)):
            if not isinstance(story, Ending):
                moves += self._follow(number, state, rate, story)
            elif life := hazard_of(story.timer):
                offset, ((axis, _),) = story.timer.age
                cause = axis, stage.axes[axis].lives.index((life, offset))
                if life.between(offset, offset + stage.axes[axis].end):  # or it is replaced first
                    moves += self._follow(number, state, rate, story, cause)
        for axis, (kind, speed) in enumerate(zip(*stage, strict=True)):
            if speed and math.isfinite(kind.end):
                ended = retimed(state, self.scope.nodes, partial(_at_age, axis, kind.end))
                moves += self._follow(number, ended, speed, self._run_out, (axis, END))
        return moves

    def _run_out(self, now: Instant) -> None:
        """End together all the fixed times that have run out."""
        now.gathering = True
        while due := self._due(now.state):
            lives = [t for c in now.state.conditions.values() if c.up for t in c.lives]
            lives += now.state.shocks.values()
            failures = [e for e in due if any(e.timer is life for life in lives)]
            if failures and (len(due) > 1 or now.due):
                raise NoExactMethod(
                    "a fixed life can end at the same instant as another fixed time."
                )
            due[0](now)
        now.gathering = False
        events.finish(now)

    def _due(self, state: State) -> list[Ending]:
        endings = (s for _, s in self.arranger.moves.out_of(state) if isinstance(s, Ending))
        return [
            ending
            for ending in endings
            if not ending.timer.age.terms
            and ending.timer.age.constant >= fixed_end(ending.timer) * (1 - 1e-13)
        ]

    def _follow(
        self,
        source: int,
        state: State,
        weight: float,
        story: Story,
        cause: tuple[int, int] | None = None,
    ) -> list[Move]:
        moves = []
        for now in outcomes(self.lumping, state, self.until, story):
            target, ages = (FAILED, ()) if now.ended else self._number(now.state)
            earnings = tuple(entry for entry in now.entries if entry[1])
            moves.append(Move(source, target, weight * now.probability, cause, ages, earnings))
        return moves

    def _number(self, state: State) -> tuple[int, tuple[Reading, ...]]:
        key, state, stage, ages = self.arranger.arrange(state)
        self.work.spend(_SECONDS_FOR_A_TIMER * (2 + len(state.conditions) + len(ages)))
        number = self.numbers.setdefault(key, len(self.stages))
        if number == len(self.stages):
            self.stages.append(stage)
            heappush(self.frontier, (-len(ages), number, state))
            self.points += limits.least_points(stage)
            limits.require_room(self.scope, stage, len(self.stages), self.points)
        return number, ages


def _at_age(axis: int, age: float, _: Place, timer: AgedTimer) -> Timer:
    """Give a timer as it is when an axis stands at a known age."""
    if timer.age.terms == ((axis, 1.0),):
        return replace(timer, age=Reading(timer.age.constant + age))
    return timer
