"""Redundant channels that are taken out for testing together."""

from collections import defaultdict

from simdep.plan.clashes import dates_of, ever_meet
from simdep.plan.context import Context
from simdep.plan.tables import Kind, Plan, Task
from simdep.plan.walks import is_redundant, is_series, reachable

Dates = tuple[int, int]


def warn_of_joint_bypasses(plan: Plan, context: Context) -> None:
    """Warn where offline inspections fall due together on more members than a vote can spare."""
    if not any(_is_a_bypass(task) for unit in plan.units for task in unit.tasks):
        return
    warned = set()
    for node in plan.nodes:
        if node.kind is not Kind.GATE or not is_redundant(node):
            continue
        spare = len(node.members) - node.need
        members: dict[Dates, set[int]] = defaultdict(set)
        components = {}
        for member in node.members:
            for unit in _in_series(plan, member):
                for task in filter(_is_a_bypass, plan.units[unit].tasks):
                    is_in_turn = task.crew is not None and plan.crews[task.crew].size <= spare
                    if not is_in_turn and (dates := dates_of(task)):
                        dates = dates[0] % dates[1], dates[1]
                        members[dates].add(member)
                        components[dates] = plan.units[unit].component
        for dates, name in components.items():
            if name not in warned and _most_together(dates, members) > spare:
                warned.add(name)
                context.warn(
                    f'these tests take redundant members of "{node.name}" offline together, so '
                    'it is down for the whole test. Add "stagger: true", or shift them with '
                    '"first", unless they are bypassed together.',
                    *("components", name),
                )


def _is_a_bypass(task: Task) -> bool:
    return not task.preventive and task.offline and task.duration is not None and not task.defer


def _in_series(plan: Plan, node: int) -> list[int]:
    def onward(index: int) -> tuple[int, ...]:
        return plan.nodes[index].members if is_series(plan.nodes[index]) else ()

    return sorted(index for index in reachable([node], onward) if index < len(plan.units))


def _most_together(dates: Dates, members: dict[Dates, set[int]]) -> int:
    """Count the members of a group of calendars that share a date: any that meet in pairs do."""
    group = [dates]
    if len({interval for _, interval in members}) > 1:
        for other in members:
            if all(ever_meet(other, each) for each in group):
                group.append(other)
    return len(set().union(*(members[each] for each in group)))
