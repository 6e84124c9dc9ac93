"""A small chain with its states put into words, for drawing."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from simdep.exact.chain.explore import Table, explore
from simdep.exact.chain.scope import Scope, Subjects
from simdep.exact.chain.state import REPAIR, Condition, Stage, State
from simdep.exact.chain.timetable import Timetable
from simdep.exact.refusal import NoExactMethod
from simdep.plan.tables import Plan, Unit

MOST_STATES = 16
_SEARCHED = 2_000
_WAITS = {
    Stage.IDLE: "failed",
    Stage.DELAY: "failed, delayed",
    Stage.PART: "awaits a part",
    Stage.QUEUE: "awaits the crew",
    Stage.WORK: "in repair",
}


@dataclass(frozen=True)
class Arrow:
    source: int
    target: int
    weight: float  # a rate in the model's time unit, or if dated, a probability
    dated: bool


@dataclass(frozen=True)
class Portrait:
    labels: list[str]
    down: list[bool]
    starts: list[int]
    arrows: list[Arrow]


def portray(plan: Plan, node: int) -> Portrait:
    scope, states = Scope(plan, Subjects((node,))), list[State]()
    timetable = Timetable(scope)
    chain = explore(scope, timetable.opening, timetable.occasions, None, _SEARCHED, kept=states)
    if chain.size > MOST_STATES:
        raise NoExactMethod(
            f'the chain of "{plan.nodes[node].name}" has {chain.size:,} states, and a picture '
            f'holds {MOST_STATES}. Draw a smaller node, or use "simdep export".'
        )
    arrows = list(_arrows(chain.rates, plan.ticks, dated=False))
    arrows += [a for table in chain.jumps.values() for a in _arrows(table, 1.0, dated=True)]
    return Portrait(
        labels=_told_apart(["\n".join(_describe(plan, state)) or "all up" for state in states]),
        down=[node in state.down for state in states],
        starts=np.flatnonzero(chain.start).tolist(),
        arrows=list(dict.fromkeys(arrows)),
    )


def _arrows(table: Table, scale: float, *, dated: bool) -> Iterator[Arrow]:
    weights = table.matrix.toarray() * scale
    for source, target in np.argwhere(weights).tolist():
        if source != target:
            yield Arrow(source, target, float(weights[source, target]), dated)


def _describe(plan: Plan, state: State) -> Iterator[str]:
    for index, condition in sorted(state.conditions.items()):
        if words := _condition(plan.units[index], condition):
            yield f"{plan.units[index].name} {words}"
    for member, post in state.posts.items():
        if post.outage:
            yield f"{plan.nodes[member].name} taking over"
    for stock, shelf in state.shelves.items():
        yield f"{shelf.on_hand} in {plan.stocks[stock].name}"


def _condition(unit: Unit, condition: Condition) -> str:
    if unit.machine:
        return unit.machine.states[condition.place]
    if condition.fault is None:
        return "" if condition.job is None else "in planned work" if condition.offline else "due"
    words = _WAITS[condition.stage] if condition.job == REPAIR else "failed, hidden"
    mode = unit.modes[condition.fault].name
    return f"{words} ({mode})" if mode else words


def _told_apart(labels: list[str]) -> list[str]:
    """Number the states that read alike: they differ in a phase, or in which member serves."""
    return [
        f"{label} ({labels[: place + 1].count(label)})" if labels.count(label) > 1 else label
        for place, label in enumerate(labels)
    ]
