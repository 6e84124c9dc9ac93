"""Rough time scales of Petri nets. Their search of markings is slow to load, and so comes late."""

from dataclasses import replace

from simdep.plan.tables import Plan, Unit
from simdep.plan.walks import once_per_plan

_LONGEST_QUEUE = 30  # of tokens, that is allowed for in a net too large to analyse


def with_rough_machines(plan: Plan) -> Plan:
    """Give each net that has few markings a state machine too, which behaves roughly as it does."""
    return _with_rough_machines(plan) if plan.places else plan


@once_per_plan
def _with_rough_machines(plan: Plan) -> Plan:
    from simdep.plan.rough_nets import rough_machine

    units = (replace(u, machine=rough_machine(plan, u)) if u.net else u for u in plan.units)
    return replace(plan, units=tuple(units))


def _times(unit: Unit) -> list[float]:
    from simdep.plan.rough_nets import mean_times

    return mean_times(unit)


def net_memory(unit: Unit) -> float:
    """Give the time in which a net with no such machine may forget its start."""
    if unit.machine or not unit.net:
        return 0.0
    return max(_times(unit), default=0.0) * min(max(*unit.net.tokens, 3), _LONGEST_QUEUE)


def net_pace(unit: Unit) -> float:
    """Give about the least rate at which a net's transitions fire."""
    return 1 / max(times) if (times := _times(unit)) else 0.0
