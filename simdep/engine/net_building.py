"""A plan's Petri nets put into a world, and their faults read out of it."""

import math
from collections.abc import Callable
from functools import cache
from itertools import accumulate
from typing import Any

from simdep.engine.rules.net_state import Formula, Net, NetArc, Place, Step, Transition
from simdep.engine.rules.records import Bounded
from simdep.engine.rules.sampling import Sampler, sampler_of
from simdep.engine.rules.state import Machine
from simdep.engine.rules.streams import Stream, fingerprint
from simdep.engine.rules.world import World
from simdep.model.errors import ModelError
from simdep.plan import net_rows, tables
from simdep.plan.laws import Family
from simdep.plan.net_faults import Fault, net_error
from simdep.plan.net_rows import Expression, Operator, constant, constant_of, places_in

_UNIT_EXPONENTIAL = Sampler(Family.EXPONENTIAL, scale=1.0)
_RECENT = 1_000  # firings, which are taken to be those of an endless loop


def add_nets(plan: tables.Plan, world: World) -> None:
    """Make each net its unit's machine, with every transition yet to be examined."""
    builder = _Builder()
    rows = [(unit.net.level, index, unit.net) for index, unit in enumerate(plan.units) if unit.net]
    world.unanswered, world.untimed = Bounded(len(rows)), Bounded(len(rows))
    for turn, (_, index, row) in reversed(list(enumerate(sorted(rows, key=lambda r: r[:2])))):
        net = builder.net(plan.units[index].name, row, index, turn)
        world.units[index].machine = Machine((), 0.0, 0, net=net)
        world.unanswered.append(net)
        for node, place in zip(row.reads, net.places[len(row.places) :], strict=True):
            world.nodes[node].signals += (place,)
    nets = {net.unit: net for net in world.unanswered}
    world.places = tuple(nets[each.unit].places[each.number] for each in plan.places)
    world.transitions = tuple(nets[each.unit].transitions[each.number] for each in plan.transitions)


class _Builder:
    def __init__(self) -> None:
        self.formula, self.sampler = cache(self._formula), cache(sampler_of)
        self.depth = 1  # of the stack that the formulas so far need

    def _formula(self, expression: Expression) -> Formula:
        if (number := constant_of(expression)) is not None:
            return Formula((), number)
        kinds = (step.operator for step in expression)
        growth = ((kind <= Operator.PLACE) - (kind > Operator.FLOOR) for kind in kinds)
        self.depth = max(self.depth, *accumulate(growth))
        return Formula(tuple(Step(*step) for step in expression), 0.0)

    def net(self, name: str, row: tables.Net, unit: int, turn: int) -> Net:
        capacity, count = row.capacity or constant(math.inf), len(row.transitions)
        net = Net(
            unit=unit,
            turn=turn,
            down_if=self.formula(row.down_if),
            capacity=self.formula(capacity),
            stack=[],
            stale_immediates=Bounded(count),
            stale_timers=Bounded(count),
            enabled=Bounded(count),
            contest=[],
        )
        net.places = tuple(Place(net, float(n)) for n in (*row.tokens, *[1] * len(row.reads)))
        for place in places_in(row.down_if, capacity):
            net.places[place].is_watched = True
        net.transitions = tuple(
            self.transition(name, each, number, net) for number, each in enumerate(row.transitions)
        )
        for each, transition in zip(row.transitions, net.transitions, strict=True):
            (net.stale_immediates if each.priority else net.stale_timers).append(transition)
            for place in each.reads:
                net.places[place].affects += (transition,)
        if count:
            size = 1 << (count - 1).bit_length()
            net.contest = [net.transitions[min(n, count - 1)] for n in range(size)] * 2
            for entry in range(size - 1, 0, -1):
                net.contest[entry] = net.contest[2 * entry]
        net.stack = [0.0] * self.depth
        return net

    def transition(
        self, name: str, row: net_rows.NetTransition, number: int, net: Net
    ) -> Transition:
        def arcs(rows: tuple[net_rows.NetArc, ...]) -> tuple[NetArc, ...]:
            formulas = ((place, self.formula(tokens)) for place, tokens in rows)
            return tuple(NetArc(net.places[p], f, float(round(f.constant))) for p, f in formulas)

        return Transition(
            number=number,
            takes=arcs(row.takes),
            gives=arcs(row.gives),
            unless=arcs(row.unless),
            sets=arcs(row.sets),
            guard=self.formula(row.guard),
            rate=self.formula(row.rate),
            servers=self.formula(row.servers),
            priority=row.priority,
            law=self.sampler(row.after) if row.after else _UNIT_EXPONENTIAL,
            resumes=row.resumes or not row.after,
            times=Stream(fingerprint(f"{name}.{row.name}:life")),
        )


def fault_in_net(
    plan: tables.Plan, world: World, read: Callable[[Any, str], Any]
) -> ModelError | None:
    """Say why a run has stopped, if a net is the reason. `read` gives a field of a record."""
    nets = [unit.machine.net for unit in world.units if unit.machine and unit.machine.net]
    faulty = [net for net in nets if read(net, "fault")]
    for net in faulty or [net for net in nets if net.unit == read(world, "culprit")]:
        fault = Fault(read(net, "fault")) or Fault.ENDLESS
        since = max(read(net, "firings") - _RECENT, 0)
        recent = [t.number for t in net.transitions if read(t, "last_firing") >= since]
        blamed = recent if fault is Fault.ENDLESS else {read(net, "at_fault")} - {-1}
        tokens = [read(place, "tokens") for place in net.places]
        return net_error(plan.units[net.unit], fault, blamed, read(net, "faulty_value"), tokens)
    return None
