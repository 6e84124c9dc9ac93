"""Who affects whom in a plan, other than a member its block.

The exact methods split a model along this graph, a Markov chain takes in what it leads back to,
and the compiled loop runs ahead with the units that it leaves alone.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from simdep.plan.capabilities import Consumer, unhandled
from simdep.plan.features import Feature, nodes_touched, uses
from simdep.plan.indices import Address, references
from simdep.plan.restrictions import held_units
from simdep.plan.tables import Plan, Unit
from simdep.plan.walks import above, can_hide, is_redundant, once_per_plan, reachable


@dataclass(frozen=True, slots=True, eq=False)
class Influence:
    """What happens to each of the `targets` depends on the `sources`. Both are nodes.

    With no sources, the targets only share a fate: each could be studied without the others.
    """

    feature: Feature
    reason: str
    sources: Collection[int]
    targets: Collection[int]


@once_per_plan
def influences(plan: Plan) -> Sequence[Influence]:
    kinds = (
        _of_standby,
        _of_resources,
        _of_failures,
        _of_policies,
        _of_blocks,
        _of_nets,
        _of_unknown_features,
    )
    return [influence for kind in kinds for influence in kind(plan)]


def bearing_on(plan: Plan, nodes: Iterable[int], *only: Feature) -> set[int]:
    """Give some nodes and all that they depend on: in any way, or `only` through some features."""
    acting, followed = _acting_on(plan), set[Influence]()

    def onward(node: int) -> Iterator[int]:
        yield from plan.nodes[node].members
        for influence in acting.get(node, ()):
            if influence not in followed and (not only or influence.feature in only):
                followed.add(influence)
                yield from influence.sources

    return reachable(nodes, onward)


@once_per_plan
def _acting_on(plan: Plan) -> Mapping[int, Sequence[Influence]]:
    acting = defaultdict(list)
    for influence in influences(plan):
        for target in influence.targets:
            acting[target].append(influence)
    return dict(acting)


def as_worked(unit: Unit) -> Unit:
    """Give a unit without the crews and stocks of repairs that it does not have."""
    if all(mode.repair or not any(references(mode)) for mode in unit.modes):
        return unit
    modes = (
        mode if mode.repair else replace(mode, crew=None, team=(), stock=None, wait_for=None)
        for mode in unit.modes
    )
    return replace(unit, modes=tuple(modes))


@once_per_plan
def users(plan: Plan) -> Mapping[Address, Sequence[int]]:
    """List the units that call on each crew and stock, directly or through another."""

    def onward(address: Address) -> Iterable[Address]:
        table, index = address
        return () if table == "nodes" else references(getattr(plan, table)[index])

    found = defaultdict(list)
    for index, unit in enumerate(plan.units):
        for address in sorted(reachable(references(as_worked(unit)), onward)):
            found[address].append(index)
    return dict(found)


def is_contended(plan: Plan, crew: int) -> bool:
    """Say whether one unit's job may have to wait for another's to end."""
    return 0 < plan.crews[crew].size < _most_jobs(plan, crew)


def _most_jobs(plan: Plan, crew: int) -> int:
    """Count the jobs that a crew could have in hand. Those out of one state run side by side."""

    def of_unit(unit: Unit) -> int:
        moves = unit.machine.transitions if unit.machine else ()
        return max(Counter(move.source for move in moves if move.crew == crew).values(), default=1)

    return sum(of_unit(plan.units[unit]) for unit in users(plan).get(("crews", crew), ()))


def _of_standby(plan: Plan) -> Iterator[Influence]:
    blocks_of = defaultdict(list)
    for block in plan.standbys:
        node, beneath = plan.nodes[block.node], {unit for units in block.units for unit in units}
        targets = [
            index
            for index, unit in ((index, plan.units[index]) for index in beneath)
            if plan.highest_flow  # a spare carries nothing
            or (unit.modes and (block.fails or unit.dormancy != 1 or can_hide(*unit.modes)))
        ]
        yield Influence(Feature.STANDBY, f'the standby block "{node.name}"', [block.node], targets)
        for member in node.members:
            blocks_of[member].append(block.node)
    for member, blocks in blocks_of.items():
        if len(blocks) > 1:
            reason = f'the shared spare "{plan.nodes[member].name}"'
            yield Influence(Feature.STANDBY, reason, blocks, blocks)


def _of_resources(plan: Plan) -> Iterator[Influence]:
    for (table, index), units in sorted(users(plan).items()):
        if table == "stocks":
            yield Influence(Feature.STOCK, f'the stock "{plan.stocks[index].name}"', units, units)
        elif table == "crews":
            crew, rivals = plan.crews[index], units if is_contended(plan, index) else ()
            if crew.shift is not None:
                yield Influence(Feature.SHIFTS, f'the shifts of the crew "{crew.name}"', (), units)
            if crew.size < _most_jobs(plan, index):
                reason = f'the queue for the crew "{crew.name}"'
                yield Influence(Feature.CREW, reason, rivals, units)


def _of_failures(plan: Plan) -> Iterator[Influence]:
    for load in plan.loads:
        reason = f'the load sharing in "{plan.nodes[load.node].name}"'
        yield Influence(Feature.LOAD_SHARING, reason, [load.node], _ageing(plan, load.units))
    for cause in plan.common_causes:
        yield Influence(Feature.COMMON_CAUSE, f'the common cause "{cause.name}"', (), cause.members)
    for dependency in plan.dependencies:
        reason = f'the dependency on "{plan.nodes[dependency.trigger].name}"'
        yield Influence(Feature.DEPENDENCY, reason, [dependency.trigger], dependency.fails)
    for each in plan.restrictions:
        reason = f'the restriction on "{plan.nodes[each.held[0]].name}"'
        yield Influence(Feature.RESTRICTION, reason, each.members, held_units(plan, each))


def _of_policies(plan: Plan) -> Iterator[Influence]:
    if plan.freeze:
        frozen = _ageing(plan, range(len(plan.units)))
        yield Influence(Feature.FREEZE, '"when_down: freeze"', [plan.system], frozen)
    for unit in _units_with(plan, Feature.OPPORTUNITY):
        reason = f'the opportunistic work on "{plan.units[unit].component}"'
        yield Influence(Feature.OPPORTUNITY, reason, [plan.system], [unit])
    deferring = defaultdict(list)
    for unit in _units_with(plan, Feature.DEFER):
        for block in above(plan, unit):
            deferring[block].append(unit)
    for block, units in sorted(deferring.items()):
        if is_redundant(plan.nodes[block]):
            # Whether a partner is known to be down depends on each unit beneath it.
            sources = [block, *plan.units_beneath(block)]
            reason = f'the deferred work beneath "{plan.nodes[block].name}"'
            yield Influence(Feature.DEFER, reason, sources, units)


def _of_blocks(plan: Plan) -> Iterator[Influence]:
    for index, node in enumerate(plan.nodes):
        if node.freeze:
            frozen = _ageing(plan, plan.units_beneath(index))
            yield Influence(Feature.BLOCK_FREEZE, f'the freeze of "{node.name}"', [index], frozen)
        if node.restart:
            yield Influence(Feature.RESTART, f'the restart of "{node.name}"', [index], [index])
        if node.buffer:
            drawing = [*plan.systems, *plan.buffers]
            yield Influence(Feature.BUFFER, f'the buffer "{node.name}"', drawing, [index])


def _of_nets(plan: Plan) -> Iterator[Influence]:
    for index, unit in enumerate(plan.units):
        if unit.net and unit.net.reads:
            reason = f'the nodes that "{unit.component}" reads'
            yield Influence(Feature.NET, reason, unit.net.reads, [index])


def _of_unknown_features(plan: Plan) -> Iterator[Influence]:
    for feature in unhandled(plan, Consumer.INFLUENCES):
        nodes = nodes_touched(plan, feature)
        yield Influence(feature, feature.words, nodes, nodes)


def _ageing(plan: Plan, units: Iterable[int]) -> list[int]:
    return [unit for unit in units if plan.units[unit].modes]


def _units_with(plan: Plan, feature: Feature) -> list[int]:
    return [use.address[1] for use in uses(plan, feature) if use.address]
