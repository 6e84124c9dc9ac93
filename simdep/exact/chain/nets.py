"""Petri nets among the other nodes. A net's condition is a tangible marking, and its timers."""

from simdep.exact.chain import standby, structure
from simdep.exact.chain.instant import Event, Instant, Reward, Step
from simdep.exact.chain.net_rules import Marking
from simdep.exact.chain.state import with_timer
from simdep.exact.chain.timers import OVER
from simdep.exact.refusal import NoExactMethod

_SPARE_ANSWERS = 200


def fire(now: Instant, unit: int, transition: int) -> None:
    rules = now.scope.nets[unit]
    _count(now, unit, {transition: 1.0})
    _settle(now, unit, rules.fired(transition, now.state.conditions[unit].marking))


def end_timer(now: Instant, unit: int) -> None:
    """Fire the first listed of the transitions whose time is over, if it is still enabled."""
    rules, condition = now.scope.nets[unit], now.state.conditions[unit]
    for place, transition in enumerate(rules.timers):
        if condition.lives[place] is OVER and rules.speeds(condition.marking)[transition]:
            now.state.change(unit, lives=with_timer(condition.lives, place, None))
            fire(now, unit, transition)
            return


def answer(now: Instant) -> None:
    """Let the nets follow the nodes that they read, and only then start and stop their timers."""
    for _ in range(_SPARE_ANSWERS + 4 * len(now.scope.nets)):
        if (behind := _first_behind(now)) is None:
            break
        _settle(now, *behind)
        if now.scope.standbys:
            standby.settle(now)
    else:
        raise NoExactMethod("the nets can go on answering each other without time advancing.")
    for unit, rules in now.scope.nets.items():
        if rules.timers:
            _set_timers(now, unit)


def _first_behind(now: Instant) -> tuple[int, Marking] | None:
    for unit, rules in now.scope.nets.items():
        net, marking = rules.net, now.state.conditions[unit].marking
        signals = (int(node not in now.state.down) for node in net.reads)
        if (seen := (*(marking[: len(net.places)] or net.tokens), *signals)) != marking:
            return unit, seen
    return None


def _settle(now: Instant, unit: int, marking: Marking) -> None:
    ends, firings = now.scope.nets[unit].settled(marking)
    _count(now, unit, firings)
    now.state.change(unit, marking=now.choose(ends))
    structure.update(now, [unit])


def _count(now: Instant, unit: int, firings: dict[int, float]) -> None:
    for transition, times in firings.items() if unit in now.scope.watched else ():
        now.count(Reward.FIRINGS, now.scope.nets[unit].transitions[transition], times)


def _set_timers(now: Instant, unit: int) -> None:
    rules, condition = now.scope.nets[unit], now.state.conditions[unit]
    speeds, lives = rules.speeds(condition.marking), list(condition.lives)
    for place, number in enumerate(rules.timers):
        transition = rules.net.transitions[number]
        if speeds[number]:
            lives[place] = lives[place] or now.draw(transition.after)
            if lives[place] is OVER:
                now.due.add(Event(Step.MOVE, unit))
        elif not transition.resumes:
            lives[place] = None
    now.state.change(unit, lives=tuple(lives))
