"""The states that a model can be in as time begins."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterator
from functools import partial

from simdep.exact.chain import events, phases, restrictions, shutdowns, structure, units, work
from simdep.exact.chain.instant import Event, Instant, Step, outcomes
from simdep.exact.chain.lumping import Lumping
from simdep.exact.chain.scope import Scope
from simdep.exact.chain.size import too_large
from simdep.exact.chain.state import NEW, REPAIR, Condition, Post, Shelf, State, Stop, with_timer
from simdep.exact.chain.timers import OVER, can_be_zero
from simdep.exact.chain.timetable import Occasion
from simdep.exact.refusal import NoExactMethod
from simdep.plan.tables import Clock, Failure, Unit

Options = list[tuple[float, Condition]]


def beginnings(lumping: Lumping, limit: int) -> list[tuple[float, State]]:
    """List, with probabilities, how the units can be drawn before any rule acts on them."""
    blank = _blank(lumping.scope)
    groups = [(group, _options(lumping, blank, group[0])) for group in _groups(lumping, blank)]
    ways = [math.comb(len(group) + len(options) - 1, len(group)) for group, options in groups]
    if (
        math.prod(n for n, (g, _) in zip(ways, groups, strict=True) if g[0] not in lumping.copied)
        > limit
    ):
        raise too_large(lumping.scope, limit)
    for group, options in groups:
        if len(options) == 1:
            blank.conditions |= dict.fromkeys(group, options[0][1])
    states = [(1.0, blank)]
    for group, options in groups:
        if len(options) > 1:
            states = _dealt(lumping, states, group, options, limit)
    return states


def _blank(scope: Scope) -> State:
    plan = scope.plan
    state = State(
        conditions=dict.fromkeys(scope.units, NEW),
        queues=dict.fromkeys([None, *scope.crews], ()),
        hands=dict.fromkeys(scope.crews, ()),
        shelves={stock: Shelf(plan.stocks[stock].initial) for stock in scope.stocks},
        calls=dict.fromkeys(scope.organisation.call_outs),
        stops=dict.fromkeys(scope.organisation.shutdowns, Stop()),
        late=dict.fromkeys(scope.orders, frozenset()),
    )
    shifts = {crew: plan.crews[crew].shift for crew in scope.manned}
    state.off_shift = frozenset(c for c, shift in shifts.items() if shift and not shift.on_at_start)
    for block in scope.standbys:
        standby = plan.standbys[block]
        members = zip(plan.nodes[standby.node].members, standby.starts, strict=True)
        serving = tuple(member for member, starts in members if starts)
        state.posts |= dict.fromkeys(serving, Post(block))
        if standby.rotate is not None:
            state.seniority[block] = serving
    return state


def _groups(lumping: Lumping, blank: State) -> list[list[int]]:
    """Gather the units that are interchangeable at the start."""
    leader = {unit: pool[0] for pool in lumping.pools for unit in pool}
    groups = defaultdict(list)
    for unit in lumping.scope.units:
        groups[leader.get(unit, unit), blank.posts.get(unit)].append(unit)
    return list(groups.values())


def _options(lumping: Lumping, blank: State, unit: int) -> Options:
    if not lumping.scope.keeps_ages:
        _require_no_age(lumping.scope.plan.units[unit])
    _require_time(lumping.scope.plan.units[unit])
    drawn = outcomes(lumping, blank, None, partial(_draw_unit, unit))
    return [(now.probability, now.state.conditions[unit]) for now in drawn]


def _require_no_age(unit: Unit) -> None:
    if unit.age:
        units.require_no_memory(unit, 'an "age"', range(len(unit.modes)))
    if unit.age and any(task.clock is Clock.AGE and task.every for task in unit.tasks):
        raise NoExactMethod(
            f'"{unit.component}" has an "age" and a task that counts it, so a Markov chain would '
            "have to remember its age."
        )


def _require_time(unit: Unit) -> None:
    if any(can_be_zero(mode.life) for mode in unit.modes):
        raise NoExactMethod(f'the life of "{unit.component}" can be 0. Use "failed_at_start".')
    if any(can_be_zero(task.every) for task in unit.tasks):
        raise NoExactMethod(f'a task of "{unit.component}" can recur after no time at all.')


def _draw_unit(unit: int, now: Instant) -> None:
    terms = now.plan.units[unit]
    now.state.change(unit, sides=(NEW,) * len(now.scope.sides.get(unit, ())))
    if unit in now.scope.nets:
        now.state.change(unit, lives=(None,) * len(now.scope.nets[unit].timers))
        return
    if terms.machine is not None:
        units.race(now, unit, terms.machine.start)
        return
    now.state.change(unit, clocks=tuple(units.first_clock(now, task) for task in terms.tasks))
    if failed := now.happens(terms.failed_at_start):
        known = now.happens(units.coverage(now, unit, terms.start_mode))
        now.state.change(unit, fault=terms.start_mode, job=REPAIR if known else None)
    if terms.renews_mode or not failed or unit in now.scope.held:
        now.state.change(unit, lives=tuple(units.new_life(now, mode) for mode in terms.modes))


def _dealt(
    lumping: Lumping,
    states: list[tuple[float, State]],
    group: list[int],
    options: Options,
    limit: int,
) -> list[tuple[float, State]]:
    merged: dict[Hashable, tuple[float, State]] = {}
    for share, conditions in _hands(len(group), options):
        for probability, before in states:
            state = before.copy()
            state.conditions.update(zip(group, conditions, strict=True))
            key = lumping.key(state)
            merged[key] = (merged.get(key, (0.0,))[0] + probability * share, state)
        if len(merged) > limit:
            raise too_large(lumping.scope, limit)
    return [(probability, state) for probability, state in merged.values() if probability > 0]


def _hands(size: int, options: Options) -> Iterator[tuple[float, list[Condition]]]:
    """List the multinomial outcomes of `size` draws."""
    for counts in _splits(size, len(options)):
        drawn = list(zip(counts, options, strict=True))
        log = math.lgamma(size + 1) + sum(
            n * math.log(p) - math.lgamma(n + 1) for n, (p, _) in drawn
        )
        yield math.exp(log), [condition for n, (_, condition) in drawn for _ in range(n)]


def _splits(total: int, parts: int) -> Iterator[tuple[int, ...]]:
    if parts == 1:
        yield (total,)
    else:
        yield from ((n, *rest) for n in range(total + 1) for rest in _splits(total - n, parts - 1))


def begin(opening: Occasion, now: Instant) -> None:
    """Apply the rules of time 0 to units as they were drawn."""
    state, scope = now.state, now.scope
    now.occasion = opening
    now.due |= opening
    for shock in scope.shocks:
        cause = now.plan.common_causes[shock]
        if can_be_zero(cause.life):
            raise NoExactMethod(f'the common cause "{cause.name}" can recur after no time at all.')
        if cause.life.is_random:
            state.shocks[shock] = now.draw(cause.life)
    shutdowns.start_clocks(now)
    for stock in sorted(scope.stocks):
        work.reorder(now, stock)
    failed = {
        Failure(u, c.fault): c.hidden for u, c in state.conditions.items() if c.fault is not None
    }
    for unit, _ in failed:
        state.change(unit, fault=None, job=None)
    for unit in scope.units:
        _note_due(now, unit)
        units.call_for_transitions(now, unit)
    if now.plan.phases:
        phases.enter(now, 0, on_time=True)
    structure.update(now, scope.nodes)
    for known in (True, False):
        failures = (each for each, hidden in failed.items() if hidden != known)
        units.strike(now, restrictions.hold(now, failures, known=known, waits=True), known=known)
    events.conclude(now)
    events.finish(now, Step.MOVE)


def _note_due(now: Instant, unit: int) -> None:
    condition = now.state.conditions[unit]
    if OVER in condition.lives:
        now.due.add(Event(Step.MOVE, unit))
    for task, clock in enumerate(condition.clocks):
        if clock is OVER:
            now.state.change(unit, clocks=with_timer(now.state.conditions[unit].clocks, task, None))
            now.due.add(Event(Step.TASK, unit, task))
