"""Changed copies of a plan: the Markovian twin of a realistic model, and plans with errors."""

from collections.abc import Callable
from dataclasses import fields, is_dataclass, replace
from typing import Any, TypeAlias, TypeVar

from simdep.plan.laws import Family, Law
from simdep.plan.tables import Crew, Plan

Row = TypeVar("Row")
Variant: TypeAlias = Callable[[Plan], Plan]


def each(kind: type[Row], change: Callable[[Row], Row]) -> Variant:
    """Give the variant in which every row of one kind is changed, wherever it lies."""

    def visit(value: Any) -> Any:
        if isinstance(value, kind):
            return change(value)
        if isinstance(value, tuple):
            return getattr(value, "_make", tuple)(map(visit, value))
        if is_dataclass(value) and not isinstance(value, type):
            return replace(value, **{f.name: visit(getattr(value, f.name)) for f in fields(value)})
        return value

    return visit


def exponential(law: Law, factor: float = 1.0) -> Law:
    """Give the exponential law with the same mean, times `factor`."""
    return Law(Family.EXPONENTIAL, (factor * law.moments()[0],))


def memoryless(plan: Plan) -> Plan:
    """Make every random time exponential, with the same mean. Fixed times stay."""
    return each(Law, lambda law: exponential(law) if law.is_random else law)(plan)


def markovian(plan: Plan) -> Plan:
    """Make fixed times exponential too, and keep the crews on duty round the clock."""
    return each(Crew, lambda crew: replace(crew, shift=None))(each(Law, exponential)(plan))
