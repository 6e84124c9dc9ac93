"""What happens to one unit: failures, tasks, the end of work, and the moves of a machine."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

from simdep.exact.chain import shutdowns, structure, work
from simdep.exact.chain.instant import Cause, Event, Instant, Reward, Step
from simdep.exact.chain.scope import is_worn
from simdep.exact.chain.state import REPAIR, JobKey, Stage, side_key, side_of, with_timer
from simdep.exact.chain.timers import OVER, UNTIL_DATE, AgedTimer, Timer, is_memoryless
from simdep.exact.refusal import NoExactMethod
from simdep.plan.clashes import follows, is_only_a_cost
from simdep.plan.tables import Clock, Failure, Mode, Shutdown, Task, Unit


def fail(now: Instant, unit: int, mode: int) -> None:
    """Fail a unit, with a coverage draw of its own."""
    known = now.happens(coverage(now, unit, mode))
    strike(now, [Failure(unit, mode)], known=known)


def coverage(now: Instant, unit: int, mode: int) -> float:
    terms = now.plan.units[unit].modes[mode]
    if terms.coverage_standby == terms.coverage_in_service:
        return terms.coverage_in_service
    asleep = unit in structure.in_standby(now.scope, now.state)
    return terms.coverage_standby if asleep else terms.coverage_in_service


def strike(now: Instant, failures: Sequence[Failure], *, known: bool) -> None:
    for unit, mode in failures:
        terms, lives = now.plan.units[unit], now.state.conditions[unit].lives
        if terms.modes[mode].carries is not None:
            _fail_partly(now, unit, mode, known=known)
            continue
        if not (now.scope.keeps_ages and is_worn(terms)):
            lives = with_timer(lives, mode, None) if terms.renews_mode else ()
        now.state.change(unit, fault=mode, lives=lives)
        if known:
            _make_known(now, unit)
    units = [failure.unit for failure in failures]
    structure.update(now, units, Cause.KNOWN if known else Cause.HIDDEN)


def _fail_partly(now: Instant, unit: int, mode: int, *, known: bool) -> None:
    key = side_key(unit, mode)
    if now.state.of(key).fault is None:
        now.state.change(unit, lives=with_timer(now.state.conditions[unit].lives, mode, None))
        now.state.change(key, fault=mode)
        if known:
            _call_for(now, key)


def _call_for(now: Instant, key: JobKey) -> None:
    """Ask for the job of one of a unit's sides."""
    now.state.change(key, job=REPAIR)
    work.order_repair(now, key, now.scope.sides[int(key)][side_of(key)])


def _hidden_sides(now: Instant, unit: int) -> list[int]:
    return [mode for mode, side in enumerate(now.state.conditions[unit].sides) if side.hidden]


def _make_known(now: Instant, unit: int) -> None:
    terms, condition = now.plan.units[unit], now.state.conditions[unit]
    assert condition.fault is not None
    if terms.tasks:
        owed = condition.owed
        if condition.job is not None:
            owed |= {condition.job}
            work.close_job(now, unit)
        now.state.change(unit, owed=frozenset(t for t in owed if terms.tasks[t].clock is Clock.AGE))
    now.state.change(unit, job=REPAIR)
    work.order_repair(now, unit, terms.modes[condition.fault])


def reveal(now: Instant, units: Iterable[int]) -> None:
    for unit in units:
        if now.state.conditions[unit].hidden:
            _make_known(now, unit)
        for mode in _hidden_sides(now, unit):
            _call_for(now, side_key(unit, mode))


def new_life(now: Instant, mode: Mode) -> Timer | None:
    return None if mode.life is None else now.draw(mode.life)


def first_clock(now: Instant, task: Task) -> Timer | None:
    """Draw the time until a task first falls due, unless the timetable says when."""
    law, scale = (task.every, task.phase) if task.first is None else (task.first, 1.0)
    if law is None or (task.clock is Clock.CALENDAR and not law.is_random):
        return None
    return now.draw(law, scale)


def _restart_clock(now: Instant, unit: int, index: int) -> None:
    every, condition = now.plan.units[unit].tasks[index].every, now.state.conditions[unit]
    clocks = with_timer(condition.clocks, index, None if every is None else now.draw(every))
    now.state.change(unit, clocks=clocks, owed=condition.owed - {index})


def fall_due(now: Instant, unit: int, index: int) -> None:
    tasks, condition = now.plan.units[unit].tasks, now.state.conditions[unit]
    task = tasks[index]
    by_age = task.clock is Clock.AGE
    if condition.clocks[index] is None and not by_age and task.every and task.every.is_random:
        _restart_clock(now, unit, index)
    if condition.is_free and is_only_a_cost(task):
        for node in now.scope.payers[unit] if task.cost else ():
            now.count(Reward.COST, node, task.cost)
        return
    if condition.is_free and (condition.up or not by_age):
        now.state.change(unit, job=index, owed=condition.owed - {index})
        work.request_part(now, unit)
        return
    other = None if condition.job is None or condition.job == REPAIR else tasks[condition.job]
    if by_age or (other is not None and follows(task, other, now.plan.units[unit])):
        now.state.change(unit, owed=now.state.conditions[unit].owed | {index})


def end_work(now: Instant, key: JobKey) -> None:
    unit, job, condition = int(key), work.job_of(now, key), now.state.of(key)
    assert condition.job is not None
    work.close_job(now, key)
    if machine := now.plan.units[unit].machine:
        _enter(now, unit, machine.transitions[side_of(key)].target)
    elif isinstance(job, Mode):
        assert condition.fault is not None
        _restore(now, unit, job, [condition.fault])
    elif job.preventive:
        _end_preventive(now, unit, job, condition.job)
    else:
        _end_inspection(now, unit, job)
    structure.update(now, [unit])


def review_shutdown(now: Instant, number: int, *, is_date: bool) -> None:
    """End a shutdown's own work if that is over, and then the shutdown if no repair is left."""
    stop = now.state.stops[number]
    if stop.timer is (UNTIL_DATE if is_date else OVER):
        shutdowns.change(now, number, stage=Stage.HELD, timer=None)
    if now.state.stops[number].stage is not Stage.HELD:
        return
    if not (left := shutdowns.repairs(now, number)):
        shutdowns.change(now, number, stage=Stage.IDLE)
        _overhaul(now, now.plan.shutdowns[number])
    shutdowns.set_stopped(now, number, stopped=bool(left))


def _overhaul(now: Instant, shutdown: Shutdown) -> None:
    conditions = now.state.conditions
    failed = [u for u in shutdown.restores if conditions[u].job == REPAIR]
    # Those that lack a part go first, lest they be given one that another puts back.
    for unit in sorted(failed, key=lambda unit: conditions[unit].stage is not Stage.PART):
        if shutdown.restoration == 1:
            work.close_job(now, unit)
    task = Task(
        clock=Clock.CALENDAR, every=None, first=None, phase=1.0, duration=None, offline=False
    )
    for unit in shutdown.restores:
        modes = range(len(now.plan.units[unit].modes))
        _restore(now, unit, replace(task, restoration=shutdown.restoration), modes)
    structure.update(now, shutdown.restores)


def take_up_owed(now: Instant, unit: int, done: Mode | Task) -> None:
    """Let the tasks that waited for some work fall due: those by age last."""
    # Behind a true inspection they keep their turns. Otherwise they meet each other afresh.
    in_turn = isinstance(done, Task) and not done.preventive and done.detects > 0
    for index in sorted(now.state.conditions[unit].owed):
        condition = now.state.conditions[unit]
        if now.plan.units[unit].tasks[index].clock is Clock.AGE:
            now.due.add(Event(Step.TASK, unit, index))
        elif condition.job is None or not in_turn:
            now.state.change(unit, owed=condition.owed - {index})
            fall_due(now, unit, index)


def _restore(now: Instant, unit: int, job: Mode | Task, named: Sequence[int]) -> None:
    """Take age off the named modes, or off all if they share it."""
    terms, condition = now.plan.units[unit], now.state.conditions[unit]
    modes = set(named if terms.renews_mode else range(len(terms.modes)))
    fault = condition.fault
    if fault in modes and (isinstance(job, Mode) or job.restoration == 1):
        fault = None
    if fault is not None and not (terms.renews_mode or condition.lives):
        return  # whatever clears the failure decides the age
    lasting = _mend_sides(now, unit, modes, mends=isinstance(job, Mode) or job.restoration == 1)
    if job.restoration < 1 and not now.scope.keeps_ages:
        require_no_memory(terms, '"restoration" below 1', modes - {fault})
    lives = list(condition.lives or [None] * len(terms.modes))
    for number in sorted(modes):
        if job.restoration < 1 and isinstance(old := lives[number], AgedTimer):
            lives[number] = old.after_work(job.restoration, job.kijima)
        elif number != fault and number not in lasting:
            lives[number] = new_life(now, terms.modes[number])
    now.state.change(unit, fault=fault, lives=tuple(lives))
    if job.restoration == 1:
        _restart_counts(now, unit, modes)


def _mend_sides(now: Instant, unit: int, modes: set[int], *, mends: bool) -> set[int]:
    """End the partial failures in some modes, or else tell which they are."""
    sides = now.state.conditions[unit].sides
    failed = {side.fault for side in sides if side.fault is not None} & modes
    for mode in sorted(failed) if mends else ():
        if sides[mode].job is not None:
            work.close_job(now, side_key(unit, mode))
        now.state.change(side_key(unit, mode), fault=None)
    return set() if mends else failed


def _restart_counts(now: Instant, unit: int, renewed: set[int]) -> None:
    terms = now.plan.units[unit]
    for index, task in enumerate(terms.tasks):
        if task.clock is not Clock.AGE:
            continue
        if renewed.issuperset(task.modes):
            _restart_clock(now, unit, index)
        elif task.every and renewed.intersection(task.modes):
            raise NoExactMethod(
                f'a task of "{terms.component}" counts the age of the oldest of several modes '
                '("renews: mode"), so a Markov chain would have to remember their ages.'
            )


def require_no_memory(unit: Unit, feature: str, modes: Iterable[int]) -> None:
    if not all(is_memoryless(unit.modes[mode].life) for mode in modes):
        raise NoExactMethod(
            f'"{unit.component}" has {feature} and a life that is not exponential, so a Markov '
            "chain would have to remember its age."
        )


def _end_preventive(now: Instant, unit: int, task: Task, index: int) -> None:
    if task.clock is Clock.AGE and task.restoration < 1:
        _restart_clock(now, unit, index)
    if task.restoration > 0:
        _restore(now, unit, task, task.modes)
    if task.reveals:
        reveal(now, [unit])


def _end_inspection(now: Instant, unit: int, task: Task) -> None:
    terms, fault = now.plan.units[unit], now.state.conditions[unit].fault
    partial = [mode for mode in _hidden_sides(now, unit) if mode in task.modes]
    if (fault in task.modes or partial) and now.happens(task.detects):
        for mode in partial:
            _call_for(now, side_key(unit, mode))
        if fault in task.modes:
            _make_known(now, unit)
    if task.warning is not None and any(t.clock is Clock.CONDITION for t in terms.tasks):
        raise NoExactMethod(
            f'an inspection of "{terms.component}" has a "warning", and a Markov chain cannot '
            "see a failure coming."
        )


def race(now: Instant, unit: int, place: int) -> None:
    """Put a machine in a state, and start the transitions out of it."""
    machine = now.plan.units[unit].machine
    assert machine is not None
    lives = tuple(
        now.draw(move.after) if move.source == place and not (machine.step or move.is_job) else None
        for move in machine.transitions
    )
    now.state.change(unit, place=place, lives=lives)
    if OVER in lives:
        now.due.add(Event(Step.MOVE, unit))


def call_for_transitions(now: Instant, unit: int) -> None:
    """Ask for the jobs that lead out of the state that a machine has entered."""
    machine, place = now.plan.units[unit].machine, now.state.conditions[unit].place
    for number, move in enumerate(machine.transitions if machine else ()):
        if move.source == place and move.is_job:
            _call_for(now, side_key(unit, number))


def _enter(now: Instant, unit: int, place: int) -> None:
    for key, side in now.state.conditions[unit].jobs(unit):
        if side.job is not None:
            work.close_job(now, key)
    now.due.discard(Event(Step.MOVE, unit))
    race(now, unit, place)
    call_for_transitions(now, unit)


def move(now: Instant, unit: int) -> None:
    """Move a machine by the transition that has won, or by one step of discrete time."""
    machine, condition = now.plan.units[unit].machine, now.state.conditions[unit]
    assert machine is not None
    if machine.step is None:
        target = machine.transitions[condition.lives.index(OVER)].target
    else:
        moves = [t for t in machine.transitions if t.source == condition.place and t.probability]
        options = [(t.probability, t.target) for t in moves]
        stay = 1 - math.fsum(t.probability for t in moves)
        target = now.choose([*options, (stay, condition.place)] if stay > 1e-15 else options)
    _enter(now, unit, target)
    structure.update(now, [unit])
