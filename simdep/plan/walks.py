"""Listings of what a plan holds, for those that reason about it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

from simdep.plan.laws import Law
from simdep.plan.tables import WEEK, Clock, Crew, Mode, Node, Plan, Task, Unit


def beneath(nodes: Sequence[Node], top: int) -> list[int]:
    """List a node and all beneath it, each after its members."""
    found, stack = {top}, [top]
    while stack:
        fresh = set(nodes[stack.pop()].members) - found
        found |= fresh
        stack += fresh
    return sorted(found)


def jobs_of(unit: Unit) -> list[Mode | Task]:
    """List every kind of work on a unit: the repair of each mode, if any, and its tasks."""
    return [*unit.modes, *unit.tasks]


def jobs(plan: Plan) -> Iterator[Mode | Task]:
    return (job for unit in plan.units for job in jobs_of(unit))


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


def share_on_shift(crew: Crew) -> float:
    if crew.shift is None:
        return 1.0
    stretches = [b - a for a, b in pairwise((0.0, *crew.shift.changes, WEEK))]
    return sum(stretches[0 if crew.shift.on_at_start else 1 :: 2]) / WEEK


def laws(plan: Plan) -> list[Law]:
    """List the distinct laws of all durations."""
    found: list[Law | None] = [cause.life for cause in plan.common_causes]
    found += (stock.lead_time for stock in plan.stocks)
    for block in plan.standbys:
        found += block.outage, block.manual
    for unit in plan.units:
        for mode in unit.modes:
            found += mode.life, mode.repair, mode.delay
        for task in unit.tasks:
            found += task.every, task.first, task.duration
        found += (move.after for move in unit.machine.transitions) if unit.machine else ()
    return [law for law in dict.fromkeys(found) if law is not None]


def standby_units(plan: Plan) -> set[int]:
    """Give the units that are beneath some standby block."""
    return {unit for block in plan.standbys for units in block.units for unit in units}


def shared_spares(plan: Plan) -> set[int]:
    """Give the nodes that are members of several standby blocks."""
    places = Counter(member for b in plan.standbys for member in plan.nodes[b.node].members)
    return {member for member, count in places.items() if count > 1}
