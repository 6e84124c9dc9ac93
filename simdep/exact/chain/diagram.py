"""A small chain with its states put into words, for drawing."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from simdep.exact.chain.explore import Table, explore
from simdep.exact.chain.scope import Scope, Subjects
from simdep.exact.chain.state import REPAIR, Condition, Stage, State, changed
from simdep.exact.chain.symmetry import find_twins
from simdep.exact.chain.timetable import Timetable
from simdep.exact.refusal import NoExactMethod
from simdep.plan.net_faults import marked
from simdep.plan.tables import Plan, Unit

MOST_STATES = 16
_MOST_NAMED = 2  # more like units in one condition are counted
_SEARCHED = 2_000
_WAITS = {
    Stage.IDLE: "failed",
    Stage.DELAY: "failed, delayed",
    Stage.PART: "awaits a part",
    Stage.QUEUE: "awaits the crew",
    Stage.HELD: "awaits a shutdown",
    Stage.TRAVEL: "crew on the way",
    Stage.WORK: "in repair",
}


@dataclass(frozen=True)
class Arrow:
    source: int
    target: int
    weight: float  # a rate in the model's time unit, or if dated, a probability
    dated: bool


@dataclass(frozen=True)
class StateDiagram:
    node: str
    labels: list[str]
    down: list[bool]
    starts: dict[int, float]  # probabilities, by state
    arrows: list[Arrow]
    may_be_lumped: bool


def state_diagram(plan: Plan, node: int) -> StateDiagram:
    scope, states = Scope(plan, Subjects((node,))), list[State]()
    timetable = Timetable(scope)
    occasions = timetable.occasions(math.inf)
    chain = explore(scope, timetable.opening, occasions, None, _SEARCHED, kept=states)
    if chain.size > MOST_STATES:
        raise NoExactMethod(
            f'the chain of "{plan.nodes[node].name}" has {chain.size:,} states, and a picture '
            f'holds {MOST_STATES}. Draw a smaller node, or use "simdep export".'
        )
    arrows = list(_arrows(chain.rates, plan.ticks, dated=False))
    arrows += [a for table in chain.jumps.values() for a in _arrows(table, 1.0, dated=True)]
    return StateDiagram(
        node=plan.nodes[node].name,
        labels=_told_apart(["\n".join(_describe(plan, state)) or "all up" for state in states]),
        down=[node in state.down for state in states],
        starts={state: chance for state, chance in enumerate(chain.start.tolist()) if chance},
        arrows=list(dict.fromkeys(arrows)),
        may_be_lumped=bool(find_twins(scope, ())),
    )


def _arrows(table: Table, scale: float, *, dated: bool) -> Iterator[Arrow]:
    weights = table.matrix.toarray() * scale
    for source, target in np.argwhere(weights).tolist():
        if source != target:
            yield Arrow(source, target, float(weights[source, target]), dated)


def _describe(plan: Plan, state: State) -> Iterator[str]:
    if plan.phases:
        yield plan.phases[state.progress.phase].name
    alike = defaultdict(list)
    for index, condition in sorted(state.conditions.items()):
        unit = plan.units[index]
        if words := _condition(unit, condition):
            alike[unit.component, words].append(unit.name)
    for (component, words), names in alike.items():
        if len(names) > _MOST_NAMED:
            yield f"{len(names)} × {component} {words}"
        else:
            yield from (f"{name} {words}" if len(state.conditions) > 1 else words for name in names)
    for member, post in state.posts.items():
        if post.outage:
            yield f"{plan.nodes[member].name} taking over"
    for crew, timer in state.calls.items():
        if timer is not None:
            yield f"{plan.crews[crew].name} {'called' if timer.racers else 'here'}"
    yield from (f"in {plan.shutdowns[n].name}" for n, stop in state.stops.items() if stop.stopped)
    for stock, shelf in state.shelves.items():
        yield f"{shelf.on_hand} in {plan.stocks[stock].name}"


def _condition(unit: Unit, condition: Condition) -> str:
    if unit.net:
        return marked(unit.net, condition.marking, "\n")
    if unit.machine:
        return unit.machine.states[condition.place]
    if condition.sides:
        partial = (f"partly {_condition(unit, s)}" for s in condition.sides if s.fault is not None)
        return ", ".join(filter(None, (_condition(unit, changed(condition, sides=())), *partial)))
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
