"""Which units affect each other. A group is a set of units that nothing outside it affects."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from simdep.plan.tables import Kind, Node, Plan, Standby
from simdep.plan.walks import jobs_of


class Groups:
    """Disjoint sets of units, each with the first reason that tied it."""

    def __init__(self, nodes: Sequence[Node]) -> None:
        self._nodes = nodes
        self._leaders: dict[int, int] = {}
        self._members: dict[int, list[int]] = {}
        self._reasons: dict[int, str] = {}
        self._tied_beneath: dict[int, int] = {}  # for a node whose units are one group: one of them

    def copy(self) -> "Groups":
        twin = Groups(self._nodes)
        twin._leaders, twin._reasons = dict(self._leaders), dict(self._reasons)
        twin._members = {leader: list(units) for leader, units in self._members.items()}
        twin._tied_beneath = dict(self._tied_beneath)
        return twin

    def leader(self, unit: int) -> int:
        return self._leaders.get(unit, unit)

    def members(self, unit: int) -> list[int]:
        return sorted(self._members.get(self.leader(unit), [unit]))

    def reason(self, unit: int) -> str | None:
        """Say what ties a unit to others or to itself; None for one that stands alone."""
        return self._reasons.get(self.leader(unit))

    def tie(self, nodes: Iterable[int], reason: str) -> None:
        """Make one group of all the units beneath some nodes."""
        leaders, passed, stack = set(), set(), list(nodes)
        while stack:
            index = stack.pop()
            if index in self._tied_beneath or self._nodes[index].kind is Kind.UNIT:
                leaders.add(self.leader(self._tied_beneath.get(index, index)))
            elif index not in passed:
                passed.add(index)
                stack += self._nodes[index].members
        if not leaders:
            return
        largest = max(sorted(leaders), key=lambda leader: len(self._members.get(leader, ())))
        reasons = [self._reasons.pop(old) for old in sorted(leaders) if old in self._reasons]
        self._reasons[largest] = reasons[0] if reasons else reason
        for leader in leaders - {largest}:
            units = self._members.pop(leader, [leader])
            self._members.setdefault(largest, [largest]).extend(units)
            self._leaders.update(dict.fromkeys(units, largest))
        self._tied_beneath.update(dict.fromkeys(passed, largest))


class Coupling:
    """A plan's `groups`, and its `nodes` with each flawless hot standby block as a plain gate."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.nodes = list(plan.nodes)
        self.groups = Groups(plan.nodes)
        blocks_above = Counter(u for block in plan.standbys for units in block.units for u in units)
        for block in plan.standbys:
            node = plan.nodes[block.node]
            if _is_a_gate(plan, block, blocks_above):
                self.nodes[block.node] = replace(node, kind=Kind.GATE)
                self.nodes[block.lost] = replace(plan.nodes[block.lost], kind=Kind.GATE, need=1)
            else:
                self.groups.tie([block.node], f'the standby block "{node.name}"')
        for nodes, reason in (*_resources(plan), *_failures(plan), *_policies(plan)):
            self.groups.tie(nodes, reason)


def _is_a_gate(plan: Plan, block: Standby, blocks_above: Counter[int]) -> bool:
    members = plan.nodes[block.node].members
    if block.fails or block.bumpless < 1 or max(members) >= len(plan.units):
        return False
    return all(
        blocks_above[member] == 1
        and plan.units[member].dormancy == 1
        and all(m.coverage_in_service == m.coverage_standby == 1 for m in plan.units[member].modes)
        for member in members
    )


_Ties = Iterator[tuple[Iterable[int], str]]


def users(plan: Plan) -> tuple[dict[int, set[int]], dict[int, set[int]]]:
    """Give the units that call on each crew, and on each stock."""
    crews, stocks = defaultdict(set), defaultdict(set)
    for index, unit in enumerate(plan.units):
        for job in jobs_of(unit):
            if job.crew is not None:
                crews[job.crew].add(index)
            if job.stock is not None:
                stocks[job.stock].add(index)
    return crews, stocks


def _resources(plan: Plan) -> _Ties:
    crews, stocks = users(plan)
    for index, units in crews.items():
        crew = plan.crews[index]
        if crew.shift is not None:
            yield units, f'the shifts of the crew "{crew.name}"'
        elif crew.size < len(units):
            yield units, f'the queue for the crew "{crew.name}"'
    for index, units in stocks.items():
        yield units, f'the stock "{plan.stocks[index].name}"'


def _failures(plan: Plan) -> _Ties:
    for load in plan.loads:
        yield [load.node], f'the load sharing in "{plan.nodes[load.node].name}"'
    for cause in plan.common_causes:
        yield cause.members, f'the common cause "{cause.name}"'
    for dependency in plan.dependencies:
        trigger = plan.nodes[dependency.trigger].name
        yield (dependency.trigger, *dependency.fails), f'the dependency on "{trigger}"'


def _policies(plan: Plan) -> _Ties:
    if plan.freeze:
        yield range(len(plan.units)), '"when_down: freeze"'
    deferring = set()
    for index, unit in enumerate(plan.units):
        if any(task.opportunity is not None for task in unit.tasks):
            yield (index, plan.system), f'the opportunistic work on "{unit.component}"'
        if any(task.defer for task in unit.tasks):
            deferring.add(index)
    for index, node in enumerate(plan.nodes):
        if deferring.intersection(node.members):
            deferring.add(index)
            if len(node.members) > 1 and not is_series(node):
                yield [index], f'the deferred work beneath "{node.name}"'


def is_series(node: Node) -> bool:
    return node.kind is Kind.GATE and node.need == len(node.members)
