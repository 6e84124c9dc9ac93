"""The words for a plan's names and figures."""

from collections.abc import Iterable, Iterator

from simdep.plan.laws import Family, Law
from simdep.plan.tables import Mode, Plan, Task, Unit
from simdep.plan.walks import Work, needs
from simdep.present import numbers

Findings = Iterable[tuple[str, str]]
"""Pairs of a rule and one case of it; the case is empty where the rule is of the whole model."""

_MOST_CASES = 8


def listed(cases: Iterable[str]) -> str:
    distinct = list(dict.fromkeys(cases))
    if len(distinct) > _MOST_CASES:
        distinct[_MOST_CASES - 1 :] = [f"and {len(distinct) - _MOST_CASES + 1:,} more"]
    return "; ".join(distinct)


def case(name: str, *details: str) -> str:
    """Name all the copies of a node at once, with the figures that a rule has for them."""
    family = ".".join(part for part in name.split(".") if not part.isdecimal()) or name
    return f"{family} ({', '.join(filter(None, details))})" if any(details) else family


def modes(plan: Plan) -> Iterator[tuple[str, Mode]]:
    for unit in plan.units:
        for mode in unit.modes:
            yield mode_name(unit, mode), mode


def mode_name(unit: Unit, mode: Mode) -> str:
    return f"{unit.name}.{mode.name}" if mode.name else unit.name


def failures(plan: Plan, pairs: Iterable[tuple[int, int]]) -> list[str]:
    """Name some units, each with the mode that is imposed on it."""
    return [mode_name(plan.units[unit], plan.units[unit].modes[mode]) for unit, mode in pairs]


def tasks(plan: Plan) -> Iterator[tuple[Unit, Task]]:
    return ((unit, task) for unit in plan.units for task in unit.tasks)


def team(work: Work, plan: Plan) -> str:
    names = ((plan.crews[crew].name, members) for crew, members in needs(work))
    return " and ".join(f"{members:,} of {name}" if work.team else name for name, members in names)


def share(value: float) -> str:
    return f"{100 * value:.10g}%"


def duration(ticks: float, plan: Plan) -> str:
    return f"{numbers.exact(ticks / plan.ticks)} {plan.time_unit}"


def time(law: Law, plan: Plan) -> str:
    from simdep.exact.laws import mean

    if law.family is Family.FIXED:
        return duration(law.parameters[0], plan)
    family = {Family.WEIBULL: "Weibull", Family.FIRST_OF: "competing risks"}.get(law.family)
    return f"{duration(mean(law), plan)} on average, {family or law.family.name.lower()}"
