"""Petri nets: their transitions, the nodes that each copy reads, and the names of their parts."""

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace

from simdep.model import Component, Model, limits
from simdep.model import NetTransition as Written
from simdep.model.errors import Findings, KeyPath, ModelError, quoted, suggest, under
from simdep.model.quantities import COUNT, NUMBER, RATE, UNLIMITED, Domain, Raw
from simdep.plan.context import Context
from simdep.plan.distributions import law_or_never
from simdep.plan.laws import Family
from simdep.plan.net_expressions import Expressions
from simdep.plan.net_rows import Expression, NetArc, NetTransition, constant, constant_of
from simdep.plan.net_values import value_in
from simdep.plan.numbering import Numbering, Viewpoint
from simdep.plan.tables import Net, NetElement, Plan, Unit

_CONDITION = Domain('a condition, such as "failed > 1"', low=-math.inf)
_SERVERS = replace(COUNT, wanted='a whole number, or "all"', words={"all": math.inf})
_CAPACITY = Domain('a bare number of 0 or more, or "unlimited"', words=UNLIMITED)


def add_nets(plan: Plan, model: Model, numbering: Numbering, context: Context) -> Plan:
    """Give each unit that is a net its net, with the nodes that it reads."""
    units, findings = list(plan.units), Findings()
    for name, component in model.components.items():
        if component.places is not None:
            with findings.at("components", name):
                for unit in _Lowering(name, component, context).copies(numbering):
                    units[numbering.numbers[unit.name]] = unit
    findings.raise_any()
    nets = {index: unit.net for index, unit in enumerate(units) if unit.net}
    for index, level in _levels(plan, nets).items():
        units[index] = replace(units[index], net=replace(nets[index], level=level))
    places = (
        NetElement(f"{units[index].name}.{name}", index, number)
        for index, net in nets.items()
        for number, name in enumerate(net.places)
    )
    transitions = (
        NetElement(f"{units[index].name}.{transition.name}", index, number)
        for index, net in nets.items()
        for number, transition in enumerate(net.transitions)
    )
    return replace(plan, units=tuple(units), places=tuple(places), transitions=tuple(transitions))


def _levels(plan: Plan, nets: Mapping[int, Net]) -> dict[int, int]:
    """Put each net above those beneath the nodes that it reads, as far as circles allow."""
    read = {
        index: [unit for node in net.reads for unit in plan.units_beneath(node) if unit in nets]
        for index, net in nets.items()
    }
    levels: dict[int, int] = {}
    stack = [(index, False) for index in reversed(read) if read[index]]
    while stack:
        index, is_ready = stack.pop()
        if is_ready:
            levels[index] = 1 + max(levels.get(other, 0) for other in read[index])
        elif index not in levels and read[index]:
            levels[index] = 0
            stack += [(index, True), *((other, False) for other in read[index])]
    return levels


class _Lowering:
    def __init__(self, name: str, component: Component, context: Context) -> None:
        self.name, self.component, self.context = name, component, context
        self.expressions = Expressions(list(component.places or ()), context.values)
        self.mentions: dict[str, KeyPath] = {}  # where each node is first read

    def copies(self, numbering: Numbering) -> list[Unit]:
        net, scopes, units = self.net(), numbering.scopes, []
        size = len(numbering.units[self.name]) * (len(net.places) + len(net.transitions))
        if size > limits.NET_ELEMENTS:
            most = f"{limits.NET_ELEMENTS:,} places and transitions"
            raise ModelError(f'with its copies, the net has over {most}. Lower a "count".')
        capacity = self.expression(self.component.capacity, _CAPACITY, math.inf, "capacity")
        net = replace(net, capacity=None if constant_of(capacity) is not None else capacity)
        at_start = value_in(capacity, (*net.tokens, *[1] * len(self.mentions)))
        for home in scopes.homes(self.name):
            view = Viewpoint(numbering, home)
            for full, scope in scopes.copies(self.name, home):
                reads = []
                for reference, path in self.mentions.items():
                    with under(*path):
                        reads.append(replace(view, scope=scope).one(reference))
                copy = replace(net, reads=tuple(reads)) if reads else net
                units.append(Unit(full, self.name, (), net=copy, capacity=max(0.0, at_start)))
        return units

    def net(self) -> Net:
        component, findings = self.component, Findings()
        tokens, transitions = [], []
        for place, raw in (component.places or {}).items():
            with findings.at("places", place):
                tokens.append(int(self.context.values.exact(raw, COUNT)))
        for position, given in enumerate(component.transitions or ()):
            assert isinstance(given, Written)
            with findings.at():
                transitions.append(self.transition(given, position))
        with findings.at():
            down_if = self.expression(component.down_if, _CONDITION, 0.0, "down_if")
        findings.raise_any()
        for name, times in Counter(each.name for each in transitions).items():
            if times > 1:
                raise ModelError(f'two are called "{name}". Rename one.', "transitions")
        return Net(tuple(self.expressions.places), tuple(tokens), tuple(transitions), down_if)

    def expression(
        self, raw: object, domain: Domain, default: float, *path: str | int
    ) -> Expression:
        if raw is None:
            return constant(default)
        with under(*path):
            if not isinstance(raw, bool | int | float | str):
                raise ModelError("in a Petri net, this is a number or an expression.")
            expression = self.expressions.read(raw, domain)
        for node in self.expressions.nodes:
            self.mentions.setdefault(node, path)
        return expression

    def transition(self, given: Written, position: int) -> NetTransition:
        at = "transitions", position
        with under(*at):
            after = law_or_never(given, "after", self.context)
            resumes = self.context.word(given, "memory", "restart") == "resume"
            timed = given.rate is not None or given.after is not None
            priority = 0 if timed else self.context.priority(given)
        if not timed:
            rate = self.expression(given.weight, NUMBER, 1.0, *at, "weight")
        elif after and after.family is Family.EXPONENTIAL:
            rate, after = constant(1 / after.parameters[0]), None
        else:
            rate = self.expression(given.rate, RATE, float(after is not None), *at, "rate")
        row = NetTransition(
            name=given.name or f"transition_{position + 1}",
            takes=self.arcs(given.takes, *at, "takes"),
            gives=self.arcs(given.gives, *at, "gives"),
            unless=self.arcs(given.unless, *at, "unless"),
            sets=self.arcs(given.sets, *at, "sets"),
            guard=self.expression(given.if_, _CONDITION, 1.0, *at, "if"),
            priority=priority,
            rate=rate,
            servers=self.expression(given.servers, _SERVERS, 1.0, *at, "servers"),
            after=after,
            resumes=resumes and after is not None,
        )
        for doubt in self.doubts(given, row):
            self.context.warn(doubt, "components", self.name, *at)
        return row

    def arcs(
        self, given: str | list[str] | Mapping[str, Raw] | None, *path: str | int
    ) -> tuple[NetArc, ...]:
        places, arcs = self.expressions.places, list[NetArc]()
        counts = given if isinstance(given, Mapping) else Counter(given or ())
        for written, raw in counts.items():
            with under(*path):
                if (place := self.context.values.text(written)) not in places:
                    raise ModelError(f"there is no place {quoted(place)}. {suggest(place, places)}")
                if any(arc.place == places[place] for arc in arcs):
                    raise ModelError(f'"{place}" is given twice. Keep one, with the whole number.')
            arcs.append(NetArc(places[place], self.expression(raw, COUNT, 1.0, *path, written)))
        return tuple(arcs)

    def doubts(self, given: Written, row: NetTransition) -> list[str]:
        """Name the defaults that may not do what was meant."""
        start = (self.component.places or {}).values()
        crowded = [int(self.context.values.exact(raw, COUNT)) for raw in start]
        is_shared = bool(row.takes) and all(
            crowded[arc.place] >= 2 * (constant_of(arc.tokens) or math.inf) for arc in row.takes
        )
        if is_shared and given.rate is not None and given.servers is None and constant_of(row.rate):
            return [
                'this has one rate, however many tokens it could take. Add "servers: all" for a '
                'rate for each token, or "servers: 1" if one is meant.'
            ]
        if not row.takes and constant_of(row.servers) == math.inf:
            return ['this takes no tokens, so "servers: all" counts as one server.']
        return []
