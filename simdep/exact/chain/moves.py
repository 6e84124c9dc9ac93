"""What can happen next in a state, and at what rate."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from enum import Enum, auto
from functools import cache, partial

from simdep.exact.chain import (
    events,
    nets,
    phases,
    restrictions,
    shutdowns,
    standby,
    structure,
    units,
    work,
)
from simdep.exact.chain.instant import Event, Instant, Step, Story
from simdep.exact.chain.lumping import Lumping
from simdep.exact.chain.state import (
    REPAIR,
    Condition,
    JobKey,
    Stage,
    State,
    changed,
    with_job,
    with_timer,
)
from simdep.exact.chain.timers import OVER, AgedTimer, Draw, Timer, starts, steps
from simdep.exact.chain.timetable import Occasion
from simdep.exact.refusal import NoExactMethod
from simdep.plan.tables import Clock
from simdep.plan.walks import speeds_by_phase

Move = tuple[float, Story]


class Pace(Enum):
    """What a timer runs by."""

    TIME = auto()
    AGE = auto()
    WORK = auto()


@dataclass(frozen=True, slots=True)
class Ending:
    """The story of the end of a timer that has an age. In place of a rate it has a speed."""

    timer: AgedTimer
    story: Story

    def __call__(self, now: Instant) -> None:
        self.story(now)


def keep_date(occasion: Occasion, now: Instant) -> None:
    work.open_date(now, occasion)
    events.finish(now)


def _become(unit: int, condition: Condition, event: Event | None, now: Instant) -> None:
    now.state.conditions[unit] = condition
    if event is not None:
        now.due.add(event)
        events.finish(now)


def _fail(unit: int, mode: int, now: Instant) -> None:
    units.fail(now, unit, mode)
    events.conclude(now)
    events.finish(now, Step.MOVE)


def _fire(unit: int, transition: int, now: Instant) -> None:
    nets.fire(now, unit, transition)
    events.conclude(now)
    events.finish(now, Step.MOVE)


def _run_outage(member: int, timer: Timer, now: Instant) -> None:
    standby.set_outage(now, member, timer)
    events.finish(now)


def _run_restart(block: int, timer: Timer, now: Instant) -> None:
    events.time_restart(now, block, timer)
    events.finish(now)


def _run_order(stock: int, old: Timer, timer: Timer, now: Instant) -> None:
    work.advance_order(now, stock, old, timer)
    events.finish(now)


def _run_shock(shock: int, timer: Timer, now: Instant) -> None:
    now.state.shocks[shock] = timer
    if timer is OVER:
        keep_date(frozenset({Event(Step.SHOCK, shock)}), now)


def _run_phase(timer: Timer, now: Instant) -> None:
    phases.run(now, timer)
    events.finish(now)


def _stepping(
    step: Callable[[Instant, int, Timer], None], subject: int
) -> Callable[[Timer], Story]:
    def story(timer: Timer, now: Instant) -> None:
        step(now, subject, timer)
        events.finish(now)

    return partial(partial, story)


def _refuse(what: str, timer: Timer, now: Instant) -> None:
    raise NoExactMethod(
        f"{what} is {timer.obstacle}, and a Markov chain needs exponential or Erlang times."
    )


def _running(timer: Timer, what: str, story: Callable[[Timer], Story]) -> list[Move]:
    """List a timer's moves. One with no phases refuses the model, but only if it gets to run."""
    if isinstance(timer, AgedTimer):
        return [(1.0, Ending(timer, story(OVER)))]
    if timer.obstacle:
        return [(1.0, partial(_refuse, what, timer))]
    return [(rate, story(successor)) for rate, successor in steps(timer)]


class Moves:
    def __init__(self, lumping: Lumping) -> None:
        self.lumping, self.scope, self.plan = lumping, lumping.scope, lumping.scope.plan
        self._of_unit = cache(self._list_for_unit)
        self._speeds = speeds_by_phase(self.plan)
        self._loads = defaultdict(list)
        for number, load in enumerate(self.scope.loads):
            for unit in load.units:
                self._loads[unit].append(number)

    def out_of(self, state: State) -> Iterator[Move]:
        conditions, ageing = state.conditions, self._ageing(state)
        may_pause = state.off_shift or self.scope.organisation.heads
        delegates = self.lumping.delegates(state, lambda u: self._of_unit(u, conditions[u]))
        for unit, count in delegates:
            for pace, key, rate, story in self._of_unit(unit, conditions[unit]):
                if pace is Pace.AGE:
                    rate *= ageing(unit)
                elif pace is Pace.WORK and may_pause and self.is_paused(state, key):
                    continue
                if rate:
                    yield rate * count, story
        yield from self._shared(state)
        yield from self._of_organisation(state)

    def is_paused(self, state: State, key: JobKey) -> bool:
        return self.scope.is_held_up(state, self.scope.job_in(state, key))

    def _ageing(self, state: State) -> Callable[[int], float]:
        scope = self.scope
        if self.plan.freeze and self.plan.system in state.down:
            return lambda _: 0.0
        asleep = structure.in_standby(scope, state)
        factors = [
            load.factors[structure.members_up(scope, state, load.node)] for load in scope.loads
        ]
        frozen = {unit for node in scope.frozen.keys() & state.down for unit in scope.frozen[node]}

        def speed(unit: int) -> float:
            if unit in scope.held and restrictions.is_barred(scope, state, unit):
                return 0.0
            result = self.plan.units[unit].dormancy if unit in asleep else 1.0
            result *= 0.0 if unit in frozen else self.plan.units[unit].ages
            for load in self._loads[unit]:
                result *= factors[load]
            if unit in self._speeds:
                result *= self._speeds[unit][state.progress.phase]
            return 0.0 if state.stops and scope.is_resting(state, unit) else result

        return speed

    def _shared(self, state: State) -> Iterator[Move]:
        plan = self.plan
        for member, post in state.posts.items():
            if post.outage is not None:
                what = f'a takeover outage of "{plan.nodes[plan.standbys[post.block].node].name}"'
                yield from _running(post.outage, what, partial(partial, _run_outage, member))
        for block, left in state.restarts.items():
            if left is not None:
                what = f'the restart of "{plan.nodes[block].name}"'
                yield from _running(left, what, partial(partial, _run_restart, block))
        for stock, shelf in state.shelves.items():
            what = f'the lead time of "{plan.stocks[stock].name}"'
            for timer, count in Counter(shelf.orders).items():
                moves = _running(timer, what, partial(partial, _run_order, stock, timer))
                yield from ((rate * count, story) for rate, story in moves)
        for shock, timer in state.shocks.items():
            what = f'the life of the common cause "{plan.common_causes[shock].name}"'
            yield from _running(timer, what, partial(partial, _run_shock, shock))
        if (left := state.progress.timer) is not None:
            what = f'the phase "{plan.phases[state.progress.phase].name}" has a duration that'
            if left.obstacle == "fixed":
                what = f"{what} may start at any time and"
            yield from _running(left, what, partial(partial, _run_phase))

    def _of_organisation(self, state: State) -> Iterator[Move]:
        plan, organisation = self.plan, self.scope.organisation
        for crew, timer in state.calls.items():
            if timer is not None:
                what = f'the delay of the call-out of "{plan.crews[crew].name}"'
                yield from _running(timer, what, _stepping(work.run_call, crew))
        for number, stop in state.stops.items():
            name = f'the shutdown "{plan.shutdowns[number].name}"'
            if stop.clock is not None:
                story = _stepping(shutdowns.run_clock, number)
                yield from _running(stop.clock, f"the interval of {name}", story)
            if stop.timer and not self.is_paused(state, organisation.first_key + number):
                story = _stepping(shutdowns.run_work, number)
                yield from _running(stop.timer, f"the duration of {name}", story)
        for stock, shelf in state.shelves.items():
            if shelf.repairs and not self.is_paused(state, organisation.key_of(stock)):
                what = f'the time to repair a part of "{plan.stocks[stock].name}"'
                for timer, count in Counter(shelf.repairs).items():
                    story = _stepping(partial(work.run_repair, old=timer), stock)
                    yield from ((rate * count, s) for rate, s in _running(timer, what, story))

    def _of_net(self, unit: int, condition: Condition) -> Iterator[Move]:
        rules = self.scope.nets[unit]
        for number, rate in rules.speeds(condition.marking).items():
            if rate and number not in rules.timers:
                yield rate, partial(_fire, unit, number)
            elif rate and (timer := condition.lives[index := rules.timers.index(number)]):
                what = f'the time of "{self.plan.transitions[rules.transitions[number]].name}"'
                yield from _running(timer, what, partial(_machine_story, unit, condition, index))

    def _list_for_unit(
        self, unit: int, condition: Condition
    ) -> list[tuple[Pace, JobKey, float, Story]]:
        if unit in self.scope.nets:
            return [(Pace.TIME, unit, *move) for move in self._of_net(unit, condition)]
        terms = self.plan.units[unit]
        name = f'"{terms.component}"'
        timers: list[tuple[Pace, Timer | None, str, Callable[[Timer], Story]]] = []
        for index, life in enumerate(condition.lives):
            if terms.machine is not None:
                story = partial(_machine_story, unit, condition, index)
                timers.append((Pace.TIME, life, f"the time of a transition of {name}", story))
            elif condition.up:
                story = partial(_life_story, unit, condition, index)
                timers.append((Pace.AGE, life, f"the life of {name}", story))
        for index, (task, clock) in enumerate(zip(terms.tasks, condition.clocks, strict=True)):
            by_age = task.clock is Clock.AGE
            in_vain = condition.job == REPAIR and _renews_itself(clock, starts(task.every))
            if condition.up if by_age else not in_vain:
                story = partial(_clock_story, unit, condition, index)
                what = f"the interval of a task of {name}"
                timers.append((Pace.AGE if by_age else Pace.TIME, clock, what, story))
        own = [
            (pace, unit, *move)
            for pace, timer, what, story in timers
            if timer is not None
            for move in _running(timer, what, story)
        ]
        return [*own, *_moves_of_jobs(unit, condition, name)]


def _moves_of_jobs(
    unit: int, condition: Condition, name: str
) -> Iterator[tuple[Pace, JobKey, float, Story]]:
    for key, job in condition.jobs(unit):
        if job.timer is None or job.stage not in (Stage.DELAY, Stage.TRAVEL, Stage.WORK):
            continue
        pace, end, what = Pace.TIME, Step.DELAY_END, "the delay"
        if job.stage is Stage.WORK:
            pace, end = Pace.WORK, Step.WORK_END
            what = "the repair time" if job.job == REPAIR else "the duration of a task"
        elif job.stage is Stage.TRAVEL:
            pace, end, what = Pace.WORK, Step.TRAVEL_END, "the travel to work"
        story = partial(_job_story, key, condition, end)
        yield from ((pace, key, *move) for move in _running(job.timer, f"{what} of {name}", story))


def _renews_itself(clock: Timer | None, draw: Draw) -> bool:
    """Say whether a clock is the same after it runs out as before."""
    return clock is not None and draw == ((1.0, clock),) and all(t is OVER for _, t in steps(clock))


def _life_story(unit: int, condition: Condition, mode: int, timer: Timer) -> Story:
    if timer is OVER:
        return partial(_fail, unit, mode)
    aged = changed(condition, lives=with_timer(condition.lives, mode, timer))
    return partial(_become, unit, aged, None)


def _machine_story(unit: int, condition: Condition, index: int, timer: Timer) -> Story:
    later = changed(condition, lives=with_timer(condition.lives, index, timer))
    return partial(_become, unit, later, Event(Step.MOVE, unit) if timer is OVER else None)


def _clock_story(unit: int, condition: Condition, task: int, timer: Timer) -> Story:
    over = timer is OVER
    later = changed(condition, clocks=with_timer(condition.clocks, task, None if over else timer))
    return partial(_become, unit, later, Event(Step.TASK, unit, task) if over else None)


def _job_story(key: JobKey, condition: Condition, end: Step, timer: Timer) -> Story:
    later = with_job(condition, key, timer=timer)
    return partial(_become, int(key), later, Event.of_job(end, key) if timer is OVER else None)
