"""The distribution of the flow of a block whose members share some capacity.

The terms of its least cut rest on the same nodes, so they are not independent. The nodes are
therefore added one at a time, and a case holds all the sums and minima that are not yet complete.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping
from itertools import product
from typing import Literal, NamedTuple

import numpy as np

from analytic.lifetimes.quadrature import Array
from simdep.plan.tables import Kind, Operation, Plan, SharedFlow

DOWN = -1.0  # stands in place of a flow

Flows = Mapping[float, Array]
"""The probability of each flow of a node, at some times. No flow is above the demand."""

_Key = tuple[Literal["term", "flow", "up"], int]
"""A term, the flow of a node, or the number of a node's members that are up."""

_Case = tuple[tuple[_Key, float], ...]


class _Stage(NamedTuple):
    node: int
    feeds: list[tuple[_Key, _Key]]  # what becomes complete with the node, and what that goes into


class LeastCut:
    """The flow of a gate over gates, given those of the independent nodes that it rests on."""

    def __init__(self, plan: Plan, flow: SharedFlow) -> None:
        assert plan.demand is not None
        self._demand, self._terms = plan.demand, flow.terms
        self._results: tuple[_Key, _Key] = ("up", flow.node), ("term", len(flow.terms) - 1)
        self._users: dict[_Key, list[_Key]] = defaultdict(list)
        for number, term in enumerate(flow.terms):
            for part in term.parts:
                self._users["term", part].append(("term", number))
            if term.node is not None:
                is_flow = term.operation is Operation.FLOW
                self._users["flow" if is_flow else "up", term.node].append(("term", number))
        self._needs: dict[int, int] = {}  # of the gates that are looked into
        self._stages = list(self._schedule(list(dict.fromkeys(self._open(plan, flow.node)))))

    def _open(self, plan: Plan, index: int) -> Iterator[int]:
        """List, depth first, the nodes that count as a whole."""
        node = plan.nodes[index]
        if node.kind is not Kind.GATE or ("flow", index) in self._users:
            yield index
        elif index not in self._needs:
            self._needs[index] = node.need
            for member in node.members:
                self._users["up", member].append(("up", index))
                yield from self._open(plan, member)

    def _schedule(self, nodes: list[int]) -> Iterator[_Stage]:
        missing = Counter(user for users in self._users.values() for user in users)
        complete = [key for key in self._users if key[0] == "term" and not missing[key]]
        for node in nodes:
            feeds = []
            complete += ("flow", node), ("up", node)
            for source in complete:
                for user in self._users.get(source, ()):
                    feeds.append((source, user))
                    missing[user] -= 1
                    complete += [] if missing[user] else [user]
            yield _Stage(node, feeds)
            complete = []

    def flows(self, known: Mapping[int, Flows], check: Callable[[int], None]) -> Flows:
        """`check` is told how many cases there are, and may refuse."""
        cases: dict[_Case, Array] = {(): np.ones(1)}
        for stage in self._stages:
            grown: dict[_Case, Array] = defaultdict(lambda: np.zeros(1))
            for (case, chance), (flow, own) in product(cases.items(), known[stage.node].items()):
                after = self._after(case, stage, flow)
                grown[after] = grown[after] + chance * own
            cases = grown
            check(len(cases))
        found: dict[float, Array] = defaultdict(lambda: np.zeros(1))
        for case, chance in cases.items():
            up, flow = (self._read(dict(case), key) for key in self._results)
            found[flow if up else DOWN] = found[flow if up else DOWN] + chance
        return found

    def _after(self, case: _Case, stage: _Stage, flow: float) -> _Case:
        own: dict[_Key, float] = {
            ("flow", stage.node): max(flow, 0.0),
            ("up", stage.node): flow != DOWN,
        }
        held = dict(case) | own
        for source, user in stage.feeds:
            value = self._read(held, source)
            if user[0] == "up":
                held[user] = min(held.get(user, 0) + (value > 0), self._needs[user[1]])
            elif self._terms[user[1]].operation is Operation.SUM:
                held[user] = min(self._read(held, user) + value, self._demand)
            else:
                held[user] = min(self._read(held, user), value)
        spent = {*own, *(source for source, _ in stage.feeds)}.difference(self._results)
        return tuple(item for item in held.items() if item[0] not in spent)

    def _read(self, held: Mapping[_Key, float], key: _Key) -> float:
        """Give a flow so far. A node that is up lets the whole demand pass."""
        kind, number = key
        if kind == "up":
            return self._demand * (held[key] >= self._needs.get(number, 1))
        is_sum = kind == "term" and self._terms[number].operation is Operation.SUM
        return held.get(key, 0.0 if is_sum else self._demand)
