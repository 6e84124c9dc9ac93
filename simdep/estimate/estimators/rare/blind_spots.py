"""Ways to fail that branches cannot be steered into, so that a rare one would go unseen."""

from simdep.plan.laws import Family, Law
from simdep.plan.tables import Plan, Unit

_RARE = 1e-3


def blind_spot(plan: Plan, node: int) -> str | None:
    """Name one that bears on a node, if there is any."""
    units = set(plan.units_beneath(node))
    for _ in plan.dependencies:  # once for each link of the longest chain of them
        triggers = [d.trigger for d in plan.dependencies if units.intersection(d.fails)]
        more = {unit for trigger in triggers for unit in plan.units_beneath(trigger)} - units
        if not more:
            break
        units |= more
    for index in sorted(units):
        if spot := _of_unit(plan.units[index]):
            return f'{spot} of "{plan.units[index].name}"'
    for cause in plan.common_causes:
        if units.intersection(cause.members) and _has_chance_steps(cause.life):
            return f'the life with steps of "{cause.name}"'
    return None


def _of_unit(unit: Unit) -> str | None:
    if 0 < unit.failed_at_start < _RARE:
        return "the small failed_at_start"
    if any(task.warning is not None for task in unit.tasks):
        return "the inspection with a warning"
    if any(mode.life and _has_chance_steps(mode.life) for mode in unit.modes):
        return "the life with steps"
    moves = unit.machine.transitions if unit.machine else ()
    if any(0 < move.probability < _RARE for move in moves):
        return "the small probability of a step"
    stepped = [move.source for move in moves if move.after and _has_steps(move.after)]
    if any(sum(move.source == state for move in moves) > 1 for state in stepped):
        return "the race with a fixed time"
    return None


def _has_steps(law: Law) -> bool:
    return law.family in (Family.FIXED, Family.EMPIRICAL) or any(map(_has_steps, law.parts))


def _has_chance_steps(law: Law) -> bool:
    return bool(law.parts) and _has_steps(law)
