"""The state of branching for one node, with rough rates and outage times taken from the model."""

import math
from collections.abc import Mapping
from functools import cache

from simdep.engine.rare.net_risks import MOST_RISK, NetRisks, markings_for_branches, net_risks
from simdep.engine.rare.state import (
    MOST_STEPS,
    Branching,
    Channel,
    JointFailure,
    Path,
    Risk,
    StockOut,
    Yield,
)
from simdep.engine.rules.books import Books
from simdep.engine.rules.hazard import age_at, hazard
from simdep.engine.rules.net_state import Net
from simdep.engine.rules.sampling import Sampler
from simdep.engine.rules.state import Failure, Machine, Mode, Node, Standby, Stock, Unit
from simdep.engine.rules.world import World
from simdep.plan.laws import Family
from simdep.plan.tables import Clock, Kind, Plan


def build_branching(
    plan: Plan, world: World, books: Books, paths: int, needs: Mapping[int, int]
) -> Branching:
    """Take the blocks in `needs` to be in danger with fewer members up than is given there."""
    span = books.marks[-1]  # the longest that an outage can matter
    return _Builder(plan, world, span, needs).branching(
        world.nodes[books.target], paths, len(books.marks)
    )


def _is_continuous(law: Sampler) -> bool:
    stepped = law.family in (Family.FIXED, Family.EMPIRICAL)
    return not stepped and all(_is_continuous(part) for part in law.parts)


class _Builder:
    def __init__(self, plan: Plan, world: World, span: float, needs: Mapping[int, int]) -> None:
        self.plan, self.needs = plan, needs
        self.world = world
        self.span = span
        self.risks: dict[Node, Risk] = {}
        self.typical = cache(self._typical)
        self.rate = cache(self._rate)
        self.users: dict[Stock, dict[Unit, float]] = {}  # and their rates of requests
        for unit in world.units:
            for mode in unit.modes:
                if mode.life and (stock := _stock_of(mode)):
                    rates = self.users.setdefault(stock, {})
                    rates[unit] = rates.get(unit, 0.0) + self.rate(mode.life, unit.age)
        self.stock_outs = {stock: self.stock_out(stock) for stock in self.users}

    def branching(self, target: Node, paths: int, marks: int) -> Branching:
        world = self.world
        nodes = self.bearing_on(target)
        for node in nodes:
            self.risks[node] = self.risk(node)
        units = dict.fromkeys(node.unit for node in nodes if node.unit is not None)
        channels = [channel for unit in units for channel in self.channels(unit)]
        joint_failures = [
            JointFailure(
                self.victims(dependency.failures), self.risks[node], dependency.probability
            )
            for node in nodes
            for dependency in node.dependencies
        ]
        for cause in world.common_causes:
            if victims := self.victims(cause.failures):
                outage = max(self.outage(f.unit, f.unit.modes[f.mode]) for f in cause.failures)
                commonness = self.rate(cause.life, 0.0) * outage
                joint_failures.append(
                    joint := JointFailure(victims, None, min(commonness, MOST_RISK))
                )
                if _is_continuous(cause.life):
                    channel = Channel(cause.index, 0, -1, cause.life, outage, commonness, (), joint)
                    channels.append(channel)
        return Branching(
            target=self.risks[target],
            risks=tuple(self.risks.values()),
            joint_failures=tuple(joint for joint in joint_failures if joint.victims),
            stock_outs=tuple(self.stock_outs.values()),
            channels=tuple(channels),
            paths=tuple(Path() for _ in range(paths)),
            yields=tuple(Yield() for _ in range(marks)),
            sums=[1.0] + [0.0] * MOST_STEPS,
            producer=next((i for i, p in enumerate(world.producers) if p.node is target), -1),
        )

    def bearing_on(self, target: Node) -> list[Node]:
        """List the nodes beneath the target, and those that fail its units or use their parts."""
        triggers: dict[Unit, list[Node]] = {}
        for node in self.world.nodes:
            for unit in (failure.unit for each in node.dependencies for failure in each.failures):
                triggers.setdefault(unit, []).append(node)
        found: set[Node] = set()
        stack, users = [target], dict(self.users)
        while stack:
            node = stack.pop()
            if node not in found:
                found.add(node)
                stack += _members(node) if node.unit is None else triggers.get(node.unit, ())
                for mode in node.unit.modes if node.unit else ():
                    if stock := _stock_of(mode):
                        stack += (unit.node for unit in users.pop(stock, ()))
        return sorted(found, key=lambda node: node.index)

    def risk(self, node: Node) -> Risk:
        unit = node.unit
        if unit is None:
            members = tuple(self.risks[member] for member in _members(node))
            shortcut = 0.0 if node.standby is None else _shortcut(node.standby, node)
            return Risk(
                node.index, members, self.needs.get(node.index, node.need), shortcut=shortcut
            )
        if unit.machine and unit.machine.net:
            table = self.net_risks(unit)
            return Risk(node.index, own=table.risks, weights=table.weights, keys=table.keys)
        if unit.machine is not None:
            states = unit.machine.states
            down = [not state.up for state in states]
            if node is not unit.node:
                down = [aspect is node for aspect in unit.aspects]
            return Risk(node.index, own=self.nearness(unit.machine, down))
        modes = unit.modes if node is unit.node else [unit.modes[unit.aspects.index(node)]]
        own = sum(self.commonness(unit, mode) for mode in modes)
        # Planned work, demands and shocks take units down too, so none is ruled out.
        for task in unit.tasks:
            if task.work.offline and task.every is not None:
                own += self.typical(task.work.duration) * self.rate(task.every, 0.0)
        risk = Risk(node.index, own=(min(max(own, 1e-30), MOST_RISK),))
        for mode in modes:
            if mode.life and (stock := _stock_of(mode)):
                stock_out = self.stock_outs[stock]
                waiting = min(self.rate(mode.life, unit.age) * stock_out.lead_time, MOST_RISK)
                if waiting > risk.waiting:
                    risk.stock_out, risk.waiting = stock_out, waiting
        return risk

    def net_risks(self, unit: Unit) -> NetRisks:
        return net_risks(markings_for_branches(self.plan, unit.index), self.span)

    def net_channels(self, unit: Unit, net: Net) -> list[Channel]:
        table, leaves = self.net_risks(unit), (self.risks[unit.node],)
        outage, numbers = table.outage, {each: n for n, each in enumerate(self.world.transitions)}
        return [
            Channel(
                *(unit.index, 1 + each.number, 0, each.law, outage, rate * outage, leaves),
                transition=numbers[each],
            )
            for each, rate in zip(net.transitions, table.rates, strict=False)
            if not each.priority and _is_continuous(each.law)
        ]

    def stock_out(self, stock: Stock) -> StockOut:
        """Take the requests within a lead time as Poisson, given those that have been made."""
        lead_time, cover = self.span, stock.balance
        if stock.lead_time is not None:
            lead_time, cover = min(self.typical(stock.lead_time), self.span), stock.reorder_at + 1
        requests, chances = sum(self.users[stock].values()) * lead_time, [1.0]
        for number in range(cover, max(cover - MOST_STEPS, 0), -1):
            chances.append(chances[-1] * min(requests / number, 1.0))
        return StockOut(stock.index, lead_time, tuple(chances))

    def nearness(self, machine: Machine, down: list[bool]) -> tuple[float, ...]:
        """Give each state the chance of its likeliest way to one that is down."""
        outage = self.stay(machine, down)
        near = [float(is_down) for is_down in down]
        moves = [
            (source, target, min(self.rate(law, 0.0) * outage, MOST_RISK))
            for source, state in enumerate(machine.states)
            for target, law in zip(state.targets, state.delays, strict=False)
        ]
        improved = True
        while improved:
            improved = False
            for source, target, chance in moves:
                if chance * near[target] > near[source]:
                    near[source], improved = chance * near[target], True
        return tuple(value or MOST_RISK * bool(machine.step) for value in near)

    def stay(self, machine: Machine, among: list[bool]) -> float:
        stays = (
            min(map(self.typical, state.delays), default=self.span)
            for state, wanted in zip(machine.states, among, strict=True)
            if wanted
        )
        return max(min(max(stays, default=self.span), self.span), 1.0)

    def channels(self, unit: Unit) -> list[Channel]:
        def leaves(*nodes: Node) -> tuple[Risk, ...]:
            return tuple(self.risks[node] for node in nodes if node in self.risks)

        if unit.machine and unit.machine.net:
            return self.net_channels(unit, unit.machine.net)
        if unit.machine is not None:
            outage = self.stay(unit.machine, [not state.up for state in unit.machine.states])
            watched = leaves(unit.node, *unit.aspects)
            return [
                Channel(unit.index, to, i, law, outage, self.rate(law, 0.0) * outage, watched)
                for i, state in enumerate(unit.machine.states)
                if all(map(_is_continuous, state.delays))
                for to, law in zip(state.targets, state.delays, strict=False)
            ]
        if any(task.warning > -math.inf for task in unit.tasks):
            return []  # an inspection has looked at its life, so its law no longer gives its hazard
        return [
            Channel(
                subject=unit.index,
                way=mode.index,
                state=-1,
                law=mode.life,
                outage=self.outage(unit, mode),
                commonness=self.commonness(unit, mode),
                leaves=leaves(unit.node, *unit.aspects[mode.index : mode.index + 1]),
                stock_out=self.stock_outs[stock] if (stock := _stock_of(mode)) else None,
            )
            for mode in unit.modes
            if mode.life is not None and _is_continuous(mode.life)
        ]

    def victims(self, failures: tuple[Failure, ...]) -> tuple[Risk, ...]:
        nodes = (n for f in failures for n in (f.unit.node, *f.unit.aspects[f.mode : f.mode + 1]))
        return tuple(self.risks[node] for node in nodes if node in self.risks)

    def commonness(self, unit: Unit, mode: Mode) -> float:
        if mode.life is None:
            return 0.0
        return self.rate(mode.life, unit.age) * self.outage(unit, mode)

    def outage(self, unit: Unit, mode: Mode) -> float:
        job = mode.repair
        if job is None or job.crew.size == 0:
            return self.span
        outage = self.typical(job.duration) + (
            0.0 if job.delay is None else self.typical(job.delay)
        )
        looks = [t.every for t in unit.tasks if t.clock is Clock.CALENDAR and t.every is not None]
        if unit.standbys and mode.life is not None:
            looks.append(mode.life)  # a demand finds it
        hidden = 1 - min(mode.coverage_in_service, mode.coverage_standby)
        outage += hidden * min([self.span, *map(self.typical, looks)])
        return max(min(outage, self.span), 1.0)

    @staticmethod
    def _typical(law: Sampler) -> float:
        return law.scale if law.family is Family.EXPONENTIAL else age_at(law, 1.0, 0.0)

    def _rate(self, law: Sampler, age: float) -> float:
        length = max(min(self.typical(law), self.span), 1.0)
        gained = hazard(law, age + length) - hazard(law, age)
        return (gained if gained < 10 else 10) / length


def _stock_of(mode: Mode) -> Stock | None:
    return None if mode.repair is None else mode.repair.stock


def _members(block: Node) -> tuple[Node, ...]:
    return block.members[0].members if block.kind is Kind.LOST else block.members


def _shortcut(standby: Standby, node: Node) -> float:
    modes = (mode for seat in standby.seats for unit in seat.units for mode in unit.modes)
    hidden = max((1 - mode.coverage_in_service for mode in modes), default=0.0)
    spares = len(standby.seats) - standby.running
    bumped = 1 - standby.fails - standby.bumpless if node.kind is Kind.STANDBY else 0.0
    return min(hidden + max(bumped, 0.0) + (standby.fails**spares if spares else 0.0), MOST_RISK)
