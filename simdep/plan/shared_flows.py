"""The flow of redundant blocks whose members share a node, which may count only once.

The flow is that of the least cut. A cut either takes a shared node h or does not, so it is the
lesser of h + F(h carries nothing) and F(h carries any amount). That is worked out here, once, as a
list of terms that engines and solvers only evaluate.
"""

from collections import Counter, defaultdict
from dataclasses import replace
from functools import cache

from simdep.plan.context import Context
from simdep.plan.tables import Kind, Operation, Plan, SharedFlow, Term
from simdep.plan.walks import beneath

_MOST_TERMS = 20_000  # beyond those of the block's own structure
_NOTHING, _UNLIMITED = 0, 1  # the first two terms


class _TooManyTermsError(Exception):
    pass


def add_shared_flows(plan: Plan, context: Context) -> Plan:
    if not plan.highest_flow:
        return plan
    sharing, flows = _Sharing(plan), []
    for number, node in enumerate(plan.nodes):
        if not (shared := sharing.counted_twice(number)):
            continue
        doubtful: int | None = min(shared)
        if node.kind is not Kind.NETWORK:
            try:
                formula = _Formula(sharing, number)
                flows.append(SharedFlow(number, formula.least_cut()))
                doubtful = formula.doubtful
            except (_TooManyTermsError, RecursionError):
                pass
        if doubtful is not None and node.kind is not Kind.LOST:
            unit = min(
                (plan.units[u] for u in plan.units_beneath(doubtful)), key=lambda u: u.capacity
            )
            context.warn(
                f'the flow of "{node.name}" may be only an upper bound, since several of its '
                f'branches count on the capacity of "{unit.name}". Describe the block as a '
                '"network" that lists each unit once.'
            )
    return replace(plan, shared_flows=tuple(flows))


class _Sharing:
    """Which nodes have several users and can limit the flow."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.inputs = [self._inputs(number) for number in range(len(plan.nodes))]
        self.users: defaultdict[int, list[int]] = defaultdict(list)
        for number in range(len(plan.nodes)):
            for member in self.inputs[number]:
                self.users[member].append(number)
        self.limits = limits = list[bool]()
        self.within: list[frozenset[int]] = []  # the shared nodes at or beneath each
        for number, inputs in enumerate(self.inputs):
            is_unit = number < len(plan.units)
            limits.append(self._can_limit(number) if is_unit else any(limits[i] for i in inputs))
            own = [number] if limits[number] and self._is_shared(number) else []
            self.within.append(frozenset(own).union(*(self.within[i] for i in inputs)))

    def _can_limit(self, number: int) -> bool:
        unit = self.plan.units[number]
        return unit.capacity_profile is not None or unit.least_capacity < self.plan.highest_flow

    def _inputs(self, number: int) -> list[int]:
        """List the nodes whose flows a node's rests on, as often as it lists them."""
        node = self.plan.nodes[number]
        if node.kind is Kind.NETWORK:
            network = self.plan.networks[node.detail]
            places = (*network.junctions, *(link.node for link in network.links))
            return [place for place in places if place is not None]
        if node.kind is Kind.LOST:
            node = self.plan.nodes[node.members[0]]
        return [] if node.kind in (Kind.NOT, Kind.PHASED) else list(node.members)

    def _is_shared(self, number: int) -> bool:
        # A spare serves one standby block at a time.
        kinds = [self.plan.nodes[user].kind for user in self.users[number]]
        return len(kinds) > 1 and any(kind not in (Kind.STANDBY, Kind.LOST) for kind in kinds)

    def counted_twice(self, number: int) -> set[int]:
        """Give the shared nodes that a sum over a block's members would count more than once."""
        node = self.plan.nodes[number]
        is_standby = node.kind in (Kind.STANDBY, Kind.LOST)
        if node.in_series or (is_standby and self.plan.standbys[node.detail].running == 1):
            return set()
        counts = Counter(shared for i in self.inputs[number] for shared in self.within[i])
        return {shared for shared, count in counts.items() if count > 1}


class _Formula:
    """One block's flow in terms of the flows of nodes that share nothing with each other."""

    def __init__(self, sharing: _Sharing, block: int) -> None:
        self._sharing, self._block = sharing, block
        self._terms = [Term(Operation.SUM), Term(Operation.LEAST)]
        self._numbers = {term: number for number, term in enumerate(self._terms)}
        self._shared: list[frozenset[int]] = [frozenset(), frozenset()]  # in each term
        self._scope = set(beneath(sharing.plan.nodes, block))
        self._room = _MOST_TERMS + 10 * len(self._scope)
        self._flow, self._cut = cache(self._flow_of), cache(self._cut_of)
        self._given = cache(self._given_that)
        self.doubtful: int | None = None
        """A shared node for which the least cut is not known to be a flow that can be had."""

    def least_cut(self) -> tuple[Term, ...]:
        last = self._cut(self._expand(self._block))
        needed = {last}
        for number in range(last, -1, -1):
            if number in needed:
                needed.update(self._terms[number].parts)
        places = {old: new for new, old in enumerate(sorted(needed))}
        terms = (self._terms[old] for old in places)
        return tuple(term._replace(parts=tuple(places[p] for p in term.parts)) for term in terms)

    def _flow_of(self, number: int) -> int:
        node = self._sharing.plan.nodes[number]
        if (reached := self._reached_from_outside(number)) is None:
            return self._leaf(number)
        if node.kind in (Kind.NETWORK, Kind.MODE, Kind.STATE):
            self.doubtful = reached
            return self._leaf(number)
        flow = self._expand(number)
        if not node.restart and (node.in_series or (node.kind is Kind.GATE and node.need == 1)):
            return flow  # it has no flow while it is down
        return self._term(Operation.WHILE_UP, [flow], number)

    def _reached_from_outside(self, number: int) -> int | None:
        """Find a shared node beneath a node that the block also reaches by another way."""
        sharing = self._sharing
        if not (inner := sharing.within[number] - {number}):
            return None
        own = set(beneath(sharing.plan.nodes, number))
        for shared in sorted(inner):
            if any(user in self._scope and user not in own for user in sharing.users[shared]):
                return shared
        return None

    def _expand(self, number: int) -> int:
        node = self._sharing.plan.nodes[number]
        parts = [self._flow(member) for member in self._sharing.inputs[number]]
        if node.buffer:
            parts.append(self._add(Term(Operation.STORED, node=number), frozenset()))
        if node.kind in (Kind.STANDBY, Kind.LOST):
            serving = Operation.WHILE_SERVING
            parts = [self._term(serving, [part], number, seat) for seat, part in enumerate(parts)]
        return self._term(Operation.LEAST if node.in_series else Operation.SUM, parts)

    def _leaf(self, node: int) -> int:
        recurs = self._sharing.limits[node] and self._recurs(node)
        return self._add(Term(Operation.FLOW, node=node), frozenset([node] if recurs else []))

    def _recurs(self, node: int) -> bool:
        """Tell whether a node is shared, or is beneath one that is."""
        users = (user for user in self._sharing.users[node] if user in self._scope)
        return node != self._block and (
            node in self._sharing.within[node] or any(map(self._recurs, users))
        )

    def _term(
        self, operation: Operation, parts: list[int], node: int | None = None, seat: int = 0
    ) -> int:
        """Give the number of a term in its simplest form."""
        if operation in (Operation.SUM, Operation.LEAST):
            is_sum = operation is Operation.SUM
            decisive, idle = (_UNLIMITED, _NOTHING) if is_sum else (_NOTHING, _UNLIMITED)
            if decisive in parts:
                return decisive
            parts = [part for part in parts if part != idle]
            if len(parts) == 1:
                return parts[0]
        elif parts == [_NOTHING]:
            return _NOTHING
        shared = frozenset[int]().union(*(self._shared[part] for part in parts))
        return self._add(Term(operation, tuple(parts), node, seat), shared)

    def _add(self, term: Term, shared: frozenset[int]) -> int:
        if term not in self._numbers:
            if len(self._terms) > self._room:
                raise _TooManyTermsError
            self._numbers[term] = len(self._terms)
            self._terms.append(term)
            self._shared.append(shared)
        return self._numbers[term]

    def _given_that(self, number: int, node: int, carries: int) -> int:
        term = self._terms[number]
        if node not in self._shared[number]:
            return number
        if term.operation is Operation.FLOW:
            return carries
        parts = [self._given(part, node, carries) for part in term.parts]
        return self._term(term.operation, parts, term.node, term.seat)

    def _cut_of(self, number: int) -> int:
        term = self._terms[number]
        if not (term.parts and self._shared[number]):
            return number
        if term.operation is Operation.SUM:
            parts = [self._cut_of_sum(group) for group in self._groups(term.parts)]
        else:
            parts = [self._cut(part) for part in term.parts]
        return self._term(term.operation, parts, term.node, term.seat)

    def _groups(self, parts: tuple[int, ...]) -> list[list[int]]:
        """Sort the parts of a sum into groups that share nothing with each other."""
        alone, groups = [], list[tuple[set[int], list[int]]]()
        for part in parts:
            if not self._shared[part]:
                alone.append([part])
                continue
            met = [group for group in groups if group[0] & self._shared[part]]
            if not met:
                groups.append((set(), []))
            nodes, members = met[0] if met else groups[-1]
            for other in met[1:]:
                nodes |= other[0]
                members += other[1]
                groups.remove(other)
            nodes |= self._shared[part]
            members.append(part)
        return alone + [members for _, members in groups]

    def _cut_of_sum(self, parts: list[int]) -> int:
        if len(parts) == 1:
            return self._cut(parts[0])
        counts = Counter(node for part in parts for node in sorted(self._shared[part]))
        whole = self._term(Operation.SUM, parts)
        twice = [node for node, count in counts.most_common() if count > 1]
        # The cut is a flow if all of that passes the node, or if no other node is shared.
        necessary = (node for node in twice if self._given(whole, node, _NOTHING) == _NOTHING)
        if (node := next(necessary, None)) is None:
            node = twice[0]
            if len(twice) > 1 or self._shares_another(whole, node):
                self.doubtful = node
        without, beyond = (self._given(whole, node, each) for each in (_NOTHING, _UNLIMITED))
        through = self._term(Operation.SUM, [self._leaf(node), self._cut(without)])
        return self._term(Operation.LEAST, [through, self._cut(beyond)])

    def _shares_another(self, number: int, node: int) -> bool:
        """Tell whether, on the ways down to a node, any other node is met twice."""
        term = self._terms[number]
        counts = Counter(other for part in term.parts for other in self._shared[part] - {node})
        inner = (part for part in term.parts if node in self._shared[part])
        return any(count > 1 for count in counts.values()) or any(
            self._shares_another(part, node) for part in inner
        )
