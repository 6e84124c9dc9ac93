"""What the compiled loop keeps beside the world: the next events, and the short cuts to them."""

from __future__ import annotations

import math
from collections import defaultdict
from dataclasses import dataclass

from simdep.engine.compiled.buffered_draws import DrawBuffer
from simdep.engine.compiled.tree import Tree, empty_tree
from simdep.engine.rules.records import Memo
from simdep.engine.rules.state import Crew, Job, Node, Unit, Work
from simdep.engine.rules.world import World
from simdep.plan.capabilities import Consumer, declined, unhandled
from simdep.plan.features import nodes_touched
from simdep.plan.influences import influences
from simdep.plan.tables import Kind, Plan

LARGEST_TEAM = 6  # its next event is found by looking at every member
_MOST_CAPACITY = 1e3  # in demands; adding more and taking it away would round off the rest


@dataclass(frozen=True, eq=False)
class Plain:
    """All that the short cuts need of a unit, within one step's reach."""

    unit: Unit
    node: Node
    block: Node
    job: Job
    repair: Work
    crew: Crew
    lives: DrawBuffer
    repairs: DrawBuffer
    group: PlainGroup


@dataclass(eq=False)
class PlainGroup(Memo):
    """A block's members, if they are all plain and nothing outside the block bears on them."""

    members: tuple[Plain, ...] = ()


@dataclass(eq=False)
class Agenda:
    world: World
    tree: Tree  # a slot for each unit, for each timer, and last for the first starts of work
    plain: tuple[Plain | None, ...]  # by slot; empty if no unit is plain
    passes_idle_shifts: bool


def build_agenda(plan: Plan, world: World) -> Agenda:
    slots = len(world.units) + len(world.timers) + 1
    groups: defaultdict[Node, PlainGroup] = defaultdict(PlainGroup)
    barred = nodes_touched(plan, *unhandled(plan, Consumer.SHORT_CUTS))
    plain = [None if unit.index in barred else _plain(world, unit, groups) for unit in world.units]
    if not world.demand:  # a flow must be followed in the order of time
        _fill_groups(plan, groups, plain)
    plain += [None] * (slots - len(plain))
    passes_idle_shifts = not declined(plan, Consumer.IDLE_SHIFTS)
    return Agenda(world, empty_tree(slots), tuple(plain) if any(plain) else (), passes_idle_shifts)


def _plain(world: World, unit: Unit, groups: dict[Node, PlainGroup]) -> Plain | None:
    """Tell whether a unit fails, is repaired, and counts in one gate and nowhere else."""
    node = unit.node
    if len(unit.modes) != 1 or len(node.parents) != 1 or node.dependencies:
        return None
    (mode,), (block,) = unit.modes, node.parents
    life, job = mode.life, mode.repair
    if life is None or job is None or block.kind is not Kind.GATE or node is world.system:
        return None
    is_vast = world.demand and _MOST_CAPACITY * world.demand < unit.capacity < math.inf
    if is_vast or not node.drivers or any(producer.node is node for producer in world.producers):
        return None
    lives, repairs = DrawBuffer(life, unit.lives), DrawBuffer(job.duration, unit.job.durations)
    return Plain(unit, node, block, unit.job, job, job.crew, lives, repairs, groups[block])


def _fill_groups(plan: Plan, groups: dict[Node, PlainGroup], plains: list[Plain | None]) -> None:
    involved = {node for each in influences(plan) for node in (*each.sources, *each.targets)}
    apart = {plain.node: plain for plain in plains if plain and plain.unit.index not in involved}
    for block, group in groups.items():
        if len(block.members) <= LARGEST_TEAM and all(node in apart for node in block.members):
            group.members = tuple(apart[node] for node in block.members)
