"""Listings of what a plan holds, for those that reason about it."""

import weakref
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from functools import wraps
from itertools import pairwise
from typing import TypeVar

from simdep.plan.indices import held_in
from simdep.plan.laws import Law
from simdep.plan.tables import (
    WEEK,
    Clock,
    Crew,
    Kind,
    Mode,
    Need,
    Node,
    PartRepair,
    Plan,
    Profile,
    Shutdown,
    Task,
    Unit,
)

Item = TypeVar("Item", bound=Hashable)
Found = TypeVar("Found")
Work = Mode | Task | Shutdown | PartRepair


def once_per_plan(walk: Callable[[Plan], Found]) -> Callable[[Plan], Found]:
    """Keep what a walk finds while its plan lives. Hashing the plan would take as long."""
    kept: dict[int, Found] = {}

    @wraps(walk)
    def recall(plan: Plan) -> Found:
        if id(plan) not in kept:
            kept[id(plan)] = walk(plan)
            weakref.finalize(plan, kept.pop, id(plan), None)
        return kept[id(plan)]

    return recall


def reachable(starts: Iterable[Item], onward: Callable[[Item], Iterable[Item]]) -> set[Item]:
    """Give some items, and all that they lead to."""
    found = set(starts)
    stack = list(found)
    while stack:
        fresh = set(onward(stack.pop())) - found
        found |= fresh
        stack += fresh
    return found


def beneath(nodes: Sequence[Node], top: int) -> list[int]:
    """List a node and all beneath it, each after its members."""
    return sorted(reachable([top], lambda node: nodes[node].members))


@once_per_plan
def parents(plan: Plan) -> Sequence[Sequence[int]]:
    """List for each node those that have it as a member."""
    found: list[list[int]] = [[] for _ in plan.nodes]
    for index, node in enumerate(plan.nodes):
        for member in node.members:
            found[member].append(index)
    return found


def above(plan: Plan, node: int) -> set[int]:
    return reachable(parents(plan)[node], parents(plan).__getitem__)


def is_series(node: Node) -> bool:
    return node.kind is Kind.GATE and node.need == len(node.members)


def is_redundant(node: Node) -> bool:
    return len(node.members) > 1 and not is_series(node) and node.kind is not Kind.PHASED


def can_hide(*modes: Mode) -> bool:
    return any(min(mode.coverage_in_service, mode.coverage_standby) < 1 for mode in modes)


def mean_speed(unit: Unit) -> float:
    """Give the long-run mean of a unit's own speed of ageing."""
    return unit.ageing_profile.long_run_mean if unit.ageing_profile else unit.ages


def jobs_of(unit: Unit) -> list[Mode | Task]:
    """List every kind of work on a unit: each mode's repair, if any, tasks and transitions."""
    if unit.machine is not None:
        return [move.as_repair for move in unit.machine.transitions if move.is_job]
    return [*unit.modes, *unit.tasks]


def jobs(plan: Plan) -> Iterator[Mode | Task]:
    return (job for unit in plan.units for job in jobs_of(unit))


def is_done(job: Mode | Task) -> bool:
    return not isinstance(job, Mode) or job.repair is not None


def all_work(plan: Plan) -> Iterator[Work]:
    """List every kind of job that is ever done, also those that are on no unit."""
    yield from (job for job in jobs(plan) if is_done(job))
    yield from plan.shutdowns
    yield from (stock.repair for stock in plan.stocks if stock.repair)


def needs(work: Work) -> tuple[Need, ...]:
    """List what a job takes of each crew."""
    return work.team or (() if work.crew is None else (Need(work.crew, 1),))


def time_of(work: Work) -> Law | None:
    return work.repair if isinstance(work, Mode) else work.duration


def suppliers(plan: Plan, stock: int | None) -> Iterator[int]:
    """List a stock, the one that it draws on, and so on."""
    while stock is not None:
        yield stock
        stock = plan.stocks[stock].supplier


def finders(unit: Unit, mode: int) -> list[Task]:
    """List the tasks that can come upon a hidden failure. A failed unit's age stands still."""
    return [
        task
        for task in unit.tasks
        if (task.clock is Clock.CALENDAR or task.opportunity is not None) and _finds(task, mode)
    ]


def _finds(task: Task, mode: int) -> bool:
    if task.preventive:
        return task.reveals or (task.restoration == 1 and mode in task.modes)
    return task.detects > 0 and mode in task.modes


def renewals(unit: Unit, mode: Mode) -> list[Task]:
    """List the recurring tasks that make a mode as good as new."""
    return [
        task
        for task in unit.tasks
        if task.preventive
        and task.every
        and task.restoration == 1
        and unit.modes.index(mode) in task.modes
    ]


def share_on_shift(crew: Crew) -> float:
    if crew.shift is None:
        return 1.0
    stretches = [b - a for a, b in pairwise((0.0, *crew.shift.changes, WEEK))]
    return sum(stretches[0 if crew.shift.on_at_start else 1 :: 2]) / WEEK


@once_per_plan
def laws(plan: Plan) -> Sequence[Law]:
    """List the distinct laws of all durations."""
    return list(dict.fromkeys(held_in(plan, Law)))


@once_per_plan
def profiles(plan: Plan) -> Sequence[Profile]:
    """List the distinct profiles."""
    return list({id(profile): profile for profile in held_in(plan, Profile)}.values())


@once_per_plan
def speeds_by_phase(plan: Plan) -> Mapping[int, tuple[float, ...]]:
    """Give the speed of ageing in each phase, for the units that any phase gives one."""
    speeds = [dict(phase.speeds) for phase in plan.phases]
    named = sorted({unit for each in speeds for unit in each})
    return {unit: tuple(each.get(unit, 1.0) for each in speeds) for unit in named}


@once_per_plan
def has_fixed_dates(plan: Plan) -> bool:
    """Say whether chance has no say in when each phase begins."""
    return not any(
        phase.until_repaired
        or phase.on_failure is not None
        or (phase.duration and phase.duration.is_random)
        for phase in plan.phases
    )


def struck_units(plan: Plan) -> set[int]:
    """Give the units that a common cause or a dependency can fail."""
    struck = {unit for cause in plan.common_causes for unit in cause.members}
    return struck | {unit for dependency in plan.dependencies for unit in dependency.fails}


def standby_units(plan: Plan) -> set[int]:
    """Give the units that are beneath some standby block."""
    return {unit for block in plan.standbys for units in block.units for unit in units}


def shared_spares(plan: Plan) -> set[int]:
    """Give the nodes that are members of several standby blocks."""
    places = Counter(member for b in plan.standbys for member in plan.nodes[b.node].members)
    return {member for member, count in places.items() if count > 1}
