"""Cutting a group of units out of a plan, as a small plan of its own."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from typing import TypeVar

from simdep.plan.tables import (
    Costs,
    Kind,
    Link,
    Mode,
    Network,
    Node,
    Plan,
    SharedFlow,
    Standby,
    Task,
)
from simdep.plan.walks import jobs_of

_Job = TypeVar("_Job", Mode, Task)


class _Numbers(dict[int, int]):
    """New numbers for rows, given in the order of their old ones."""

    def __init__(self, rows: Iterable[int | None]) -> None:
        kept = sorted({row for row in rows if row is not None})
        super().__init__((row, number) for number, row in enumerate(kept))

    def of(self, rows: Iterable[int]) -> tuple[int, ...]:
        return tuple(self[row] for row in rows)

    def maybe(self, row: int | None) -> int | None:
        return None if row is None else self[row]


class Extractor:
    """Cuts groups out of one plan. The costs of the system as a whole are left behind."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._parents: dict[int, list[int]] = defaultdict(list)
        for index, node in enumerate(plan.nodes):
            for member in node.members:
                self._parents[member].append(index)
        self._drivers = Counter(member for node in plan.nodes for member in node.drives)

    def extract(self, units: Sequence[int], watched: int | Node) -> tuple[Plan, int]:
        """Give the plan of a whole group, and in it the watched node, or a new gate to watch."""
        plan, nodes = self._plan, _Numbers(self._nodes_within(units))
        work = [job for unit in units for job in jobs_of(plan.units[unit])]
        crews, stocks = _Numbers(job.crew for job in work), _Numbers(job.stock for job in work)
        kinds = [plan.nodes[index] for index in nodes]
        standbys = _Numbers(node.detail for node in kinds if node.kind is Kind.STANDBY)
        networks = _Numbers(node.detail for node in kinds if node.kind is Kind.NETWORK)
        rows = self._nodes(nodes, standbys, networks)
        if isinstance(watched, Node):
            rows.append(replace(watched, members=nodes.of(watched.members)))
        node = len(rows) - 1 if isinstance(watched, Node) else nodes[watched]

        def renumber(job: _Job) -> _Job:
            return replace(job, crew=crews.maybe(job.crew), stock=stocks.maybe(job.stock))

        small = replace(
            self._dependence(nodes),
            units=tuple(
                replace(u, modes=tuple(map(renumber, u.modes)), tasks=tuple(map(renumber, u.tasks)))
                for u in (plan.units[unit] for unit in units)
            ),
            nodes=tuple(rows),
            standbys=tuple(_standby(plan.standbys[index], nodes) for index in standbys),
            networks=tuple(_network(plan.networks[index], nodes) for index in networks),
            crews=tuple(replace(plan.crews[index], salary=0.0) for index in crews),
            stocks=tuple(plan.stocks[index] for index in stocks),
            costs=Costs(discount_rate=plan.costs.discount_rate),
            system=nodes.get(plan.system, node),
            shared_flows=tuple(_flow(f, nodes) for f in plan.shared_flows if f.node in nodes),
        )
        return small, node

    def _nodes_within(self, units: Sequence[int]) -> list[int]:
        within, counts = list(units), Counter[int]()
        for index in within:
            for parent in self._parents.get(index, ()):
                counts[parent] += 1
                if counts[parent] == len(self._plan.nodes[parent].members):
                    within.append(parent)
        return within

    def _nodes(self, nodes: _Numbers, standbys: _Numbers, networks: _Numbers) -> list[Node]:
        details = {Kind.STANDBY: standbys, Kind.LOST: standbys, Kind.NETWORK: networks}
        drivers = Counter(member for index in nodes for member in self._plan.nodes[index].drives)
        rows = []
        for index in nodes:
            node = self._plan.nodes[index]
            rows.append(
                replace(
                    node,
                    members=nodes.of(node.members),
                    drives=nodes.of(node.drives),
                    detail=details[node.kind][node.detail] if node.kind in details else node.detail,
                    # A parent outside the group is beneath no standby block, so always in use.
                    root=node.root or drivers[index] < self._drivers[index],
                )
            )
        return rows

    def _dependence(self, nodes: _Numbers) -> Plan:
        plan = self._plan
        return replace(
            plan,
            loads=tuple(
                replace(load, node=nodes[load.node], units=nodes.of(load.units))
                for load in plan.loads
                if load.node in nodes
            ),
            common_causes=tuple(
                replace(cause, members=nodes.of(cause.members))
                for cause in plan.common_causes
                if cause.members[0] in nodes
            ),
            dependencies=tuple(
                replace(each, trigger=nodes[each.trigger], fails=nodes.of(each.fails))
                for each in plan.dependencies
                if each.trigger in nodes
            ),
        )


def _standby(block: Standby, nodes: _Numbers) -> Standby:
    units = tuple(map(nodes.of, block.units))
    strikes = tuple(tuple(f._replace(unit=nodes[f.unit]) for f in each) for each in block.strikes)
    return replace(
        block, node=nodes[block.node], lost=nodes[block.lost], units=units, strikes=strikes
    )


def _flow(flow: SharedFlow, nodes: _Numbers) -> SharedFlow:
    terms = (term._replace(node=nodes.maybe(term.node)) for term in flow.terms)
    return SharedFlow(nodes[flow.node], tuple(terms))


def _network(network: Network, nodes: _Numbers) -> Network:
    links = tuple(Link(link.tail, link.head, nodes.maybe(link.node)) for link in network.links)
    return replace(network, junctions=tuple(map(nodes.maybe, network.junctions)), links=links)


def likeness(plan: Plan) -> Hashable:
    """Give a key that is equal for plans that differ only in their names."""
    return replace(
        plan,
        units=tuple(replace(unit, name="", component="") for unit in plan.units),
        nodes=tuple(replace(node, name="") for node in plan.nodes),
        common_causes=tuple(replace(cause, name="") for cause in plan.common_causes),
        crews=tuple(replace(crew, name="") for crew in plan.crews),
        stocks=tuple(replace(stock, name="") for stock in plan.stocks),
    )
