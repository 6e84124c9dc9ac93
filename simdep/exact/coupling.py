"""Which units affect each other. A group is a set of units that nothing outside it affects."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace

from simdep.plan.capabilities import Consumer, declined
from simdep.plan.features import Feature
from simdep.plan.influences import influences
from simdep.plan.tables import Kind, Node, Plan, Standby
from simdep.plan.walks import can_hide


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
        gates = set()
        for block in () if declined(plan, Consumer.SIMPLIFYING) else plan.standbys:
            if _is_a_gate(plan, block, blocks_above):
                gates.add(block.node)
                self.nodes[block.node] = replace(plan.nodes[block.node], kind=Kind.GATE)
                self.nodes[block.lost] = replace(plan.nodes[block.lost], kind=Kind.GATE, need=1)
        for each in influences(plan):
            if not (each.feature is Feature.STANDBY and gates.issuperset(each.sources)):
                self.groups.tie([*each.sources, *each.targets], each.reason)


def _is_a_gate(plan: Plan, block: Standby, blocks_above: Counter[int]) -> bool:
    members = plan.nodes[block.node].members
    if block.fails or block.bumpless < 1 or max(members) >= len(plan.units):
        return False
    return all(
        blocks_above[member] == 1
        and plan.units[member].dormancy == 1
        and not can_hide(*plan.units[member].modes)
        for member in members
    )
