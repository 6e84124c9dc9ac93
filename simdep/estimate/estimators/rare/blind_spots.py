"""Ways to fail that branches cannot be steered into, so that a rare one would go unseen."""

import math

from simdep.engine.rare.net_risks import markings_for_branches
from simdep.estimate.estimators.context import RunContext
from simdep.estimate.estimators.net_scales import with_rough_machines
from simdep.estimate.estimators.reachability import endings
from simdep.plan.features import Feature
from simdep.plan.influences import bearing_on
from simdep.plan.laws import Family, Law
from simdep.plan.net_rows import constant_of
from simdep.plan.tables import Machine, Plan, Unit

_RARE = 1e-3


def _bearing_on(plan: Plan, node: int) -> set[int]:
    return {n for n in bearing_on(plan, [node], Feature.DEPENDENCY) if n < len(plan.units)}


def lasting_failed_starts(context: RunContext, node: int) -> list[int]:
    """List the units that may be failed for good at the start, and otherwise never wear out."""
    units = context.plan.units
    return [
        index
        for index in sorted(_bearing_on(context.plan, node))
        if 0 < units[index].failed_at_start < 1
        and not any(mode.life for mode in units[index].modes)
        and math.isinf(context.scales.outage([index]))
    ]


def lasting_chance(context: RunContext, node: int) -> str | None:
    """Name what gives some replications a different hazard for ever, if anything does."""
    plan = with_rough_machines(context.plan)
    lasting = lasting_failed_starts(context, node)
    for index in sorted(_bearing_on(plan, node)):
        unit = plan.units[index]
        # A failure that is certain may still be found and repaired, or stay hidden for good.
        hidden = any(0 < m.coverage_in_service < 1 and m.repair and not m.life for m in unit.modes)
        if index in lasting or (
            unit.failed_at_start and hidden and math.isinf(context.scales.outage([index]))
        ):
            return f'the failed_at_start of "{unit.name}"'
        if unit.machine and _has_several_fates(unit.machine):
            return f'the states in which "{unit.name}" ends up'
    return None


def _has_several_fates(machine: Machine) -> bool:
    ends = endings(machine)
    closed = {frozenset(states) for states in ends if not any(each < states for each in ends)}
    return len(closed) > 1 and any(machine.up[state] for states in closed for state in states)


def blind_spot(plan: Plan, node: int) -> str | None:
    """Name one that bears on a node, if there is any."""
    units = _bearing_on(plan, node)
    for index in sorted(units):
        if spot := _of_net(plan, index) or _of_unit(plan.units[index]):
            return f'{spot} of "{plan.units[index].name}"'
    for cause in plan.common_causes:
        if units.intersection(cause.members) and _has_chance_steps(cause.life):
            return f'the life with steps of "{cause.name}"'
    return None


def _of_net(plan: Plan, index: int) -> str | None:
    if (net := plan.units[index].net) is None:
        return None
    if net.reads:
        return "the nodes read by the net"
    if any(move.after and has_steps(move.after) for move in net.transitions):
        return "the fixed time in the net"
    weights = [constant_of(move.rate) for move in net.transitions if move.priority]
    known = [weight for weight in weights if weight]
    if None in weights or min(known, default=0.0) < _RARE * max(known, default=0.0):
        return "the small or varying weight in the net"
    found = markings_for_branches(plan, index)
    return None if found and found.is_whole else "the many markings in the net"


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
    stepped = [move.source for move in moves if move.after and has_steps(move.after)]
    if any(sum(move.source == state for move in moves) > 1 for state in stepped):
        return "the race with a fixed time"
    return None


def has_steps(law: Law) -> bool:
    return law.family in (Family.FIXED, Family.EMPIRICAL) or any(map(has_steps, law.parts))


def _has_chance_steps(law: Law) -> bool:
    return bool(law.parts) and has_steps(law)
