"""Cutting a group of units out of a plan, as a small plan of its own."""

import math
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from typing import Any

from simdep.plan.indices import TABLES, Address, nameless, references, referred_to, renumbered, rows
from simdep.plan.influences import as_worked
from simdep.plan.tables import Costs, Node, Plan, Unit
from simdep.plan.walks import parents, reachable


class Extractor:
    """Cuts groups out of one plan. The costs of the system as a whole are left behind."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._drivers = Counter(member for node in plan.nodes for member in node.drives)
        # The rows that nothing refers to, such as loads, with the nodes that they are about.
        self._rules: dict[int | None, list[tuple[Address, set[int]]]] = defaultdict(list)
        for address, row in rows(plan):
            if address[0] not in referred_to(Plan):
                nodes = {index for table, index in references(row) if table == "nodes"}
                self._rules[min(nodes, default=None)].append((address, nodes))

    def extract(self, units: Sequence[int], watched: int | Node) -> tuple[Plan, int]:
        """Give the plan of a whole group, and in it the watched node, or a new gate to watch."""
        plan, nodes = self._plan, self._nodes_within(units)
        worked = tuple(as_worked(plan.units[unit]) for unit in units)
        kept = self._rows_for(nodes, worked)
        numbers = {table: {old: new for new, old in enumerate(kept[table])} for table in TABLES}
        tables: dict[str, Any] = {t: tuple(getattr(plan, t)[i] for i in kept[t]) for t in TABLES}
        tables |= {"units": worked, "nodes": self._nodes(kept["nodes"])}
        if isinstance(watched, Node):
            tables["nodes"] += (watched,)
            watched = len(plan.nodes)
            numbers["nodes"][watched] = len(nodes)
        tables["crews"] = tuple(replace(crew, salary=0.0) for crew in tables["crews"])
        small = replace(
            plan,
            **tables,
            costs=Costs(discount_rate=plan.costs.discount_rate),
            system=plan.system if plan.system in nodes else watched,
        )
        # An index of a row that was left behind raises KeyError: the group was not whole.
        return renumbered(small, lambda table, old: numbers[table][old]), numbers["nodes"][watched]

    def _nodes_within(self, units: Sequence[int]) -> set[int]:
        within, counts = list(units), Counter[int]()
        for index in within:
            for parent in parents(self._plan)[index]:
                counts[parent] += 1
                if counts[parent] == len(self._plan.nodes[parent].members):
                    within.append(parent)
        return set(within)

    def _rows_for(self, nodes: set[int], units: Iterable[Unit]) -> dict[str, list[int]]:
        """List by table the nodes, the rules that are about them alone, and all they refer to."""

        def onward(address: Address) -> Iterable[Address]:
            table, index = address
            named = references(getattr(self._plan, table)[index])
            return (other for other in named if other[0] != "nodes")

        rules = (rule for node in (None, *nodes) for rule in self._rules.get(node, ()))
        starts = [("nodes", node) for node in nodes]
        starts += (address for address, about in rules if about <= nodes)
        starts += (other for unit in units for other in references(unit) if other[0] != "nodes")
        kept = defaultdict(list)
        for table, index in sorted(reachable(starts, onward)):
            kept[table].append(index)
        return kept

    def _nodes(self, indices: Sequence[int]) -> tuple[Node, ...]:
        nodes = [self._plan.nodes[index] for index in indices]
        drivers = Counter(member for node in nodes for member in node.drives)
        # A parent outside the group is beneath no standby block, so always in use.
        return tuple(
            replace(node, root=True) if drivers[index] < self._drivers[index] else node
            for index, node in zip(indices, nodes, strict=True)
        )


def likeness(plan: Plan) -> Hashable:
    """Give a key that is equal for plans that differ only in their names."""
    tables: dict[str, Any] = {table: tuple(map(nameless, getattr(plan, table))) for table in TABLES}
    return replace(plan, **tables)


def likeness_of_unit(unit: Unit) -> Hashable:
    """Give a key that is equal for units whose states take the same course, outside standby."""
    return replace(unit, name="", component="", capacity=math.inf, dormancy=1.0)
