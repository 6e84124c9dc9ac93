"""What a search aims at: an objective, and requirements on measures."""

import math
import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from decimal import Decimal
from enum import IntEnum

from simdep.model import Model
from simdep.model.errors import ModelError, quoted, under
from simdep.model.quantities import DURATION, NUMBER, PROBABILITY, RATE, Values, tidy
from simdep.plan.accounts import Account
from simdep.plan.measures import parse_measure
from simdep.plan.tables import Plan
from simdep.studies.figures import Figure, lack

_REQUIREMENT = re.compile(r"([^<>≤≥=]+)([<>]=?|[≤≥])([^<>≤≥=]+)")
_DOMAINS = {1: DURATION, -1: RATE, 0: NUMBER}


class Standing(IntEnum):
    """What the intervals say of a requirement."""

    MET = 0
    UNSURE = 1
    FAILS = 2


@dataclass(frozen=True)
class Requirement:
    text: str
    measure: str
    sign: int  # 1 for a least value, -1 for a greatest
    limit: float
    strict: bool

    @property
    def scale(self) -> float:
        return abs(lack(self.measure, self.limit)) or 1.0

    def slack(self, figure: Figure) -> float:
        """Give the room that the estimate has to spare, as a share."""
        slack = self.sign * (value_of(figure) - self.limit) / self.scale
        return -math.inf if math.isnan(slack) else slack

    def standing(self, figure: Figure, widening: float = 1.0) -> Standing:
        if math.isnan(figure.low):
            return Standing.FAILS if figure.exact else Standing.UNSURE
        middle, ends = value_of(figure), [figure.low, figure.high]
        if math.isfinite(middle):
            ends = [middle + widening * (end - middle) for end in ends]
        rooms = [self.sign * (end - self.limit) for end in ends]
        holding = sum(room > 0 or (room == 0 and not self.strict) for room in rooms)
        return Standing(len(ends) - holding)


@dataclass(frozen=True)
class Goal:
    objective: str
    sense: int  # 1 to minimise, -1 to maximise
    is_parameter: bool
    requirements: tuple[Requirement, ...]

    @property
    def measures(self) -> list[str]:
        own = [] if self.is_parameter else [self.objective]
        return list(dict.fromkeys([*own, *(each.measure for each in self.requirements)]))

    @property
    def demands(self) -> str:
        return " and ".join(each.text for each in self.requirements)


def value_of(figure: Figure) -> float:
    """Give the estimate or, where only a bound is known, that."""
    return figure.low if math.isnan(figure.estimate) else figure.estimate


def read_goal(
    model: Model,
    plan: Plan,
    varied: Collection[str],
    minimise: str | None,
    maximise: str | None,
    require: str | Iterable[str],
) -> Goal:
    if (minimise is None) == (maximise is None):
        raise ModelError('give either "minimise" or "maximise": a measure, or a varied parameter.')
    option, objective = ("minimise", minimise) if maximise is None else ("maximise", maximise)
    objective = str(objective).strip().removeprefix("$")
    with under(option):
        if objective not in varied:
            _check_objective(objective, model, plan)
    with under("require"):
        texts = [require] if isinstance(require, str) else require
        requirements = tuple(read_requirement(str(text), model, plan) for text in texts)
    if objective in varied and not requirements:
        example = '"steady_availability>=0.98"'
        raise ModelError(
            f"a parameter needs a requirement to hold it back, such as {example}.", option
        )
    return Goal(objective, 1 if maximise is None else -1, objective in varied, requirements)


def _check_objective(name: str, model: Model, plan: Plan) -> None:
    try:
        measure = parse_measure(name, plan)
    except ModelError:
        if name in model.parameters:
            raise ModelError(f'"{name}" is a parameter that is not varied. Vary it too.') from None
        raise
    if measure.definition.account is Account.COST and not plan.has_costs:
        raise ModelError("the model has no costs. Add some, or aim at a varied parameter.")


def read_requirement(text: str, model: Model, plan: Plan) -> Requirement:
    if not (parts := _REQUIREMENT.fullmatch(text)):
        example = '"steady_availability>=0.98" or "downtime<=8h"'
        raise ModelError(f"cannot read {quoted(text)}. Write it like {example}, in quotes.")
    name, relation, limit = (part.strip() for part in parts.groups())
    measure = parse_measure(name, plan)
    domain = PROBABILITY if measure.definition.share else _DOMAINS[measure.definition.time_power]
    values = Values(model.parameters, model.time_unit)
    size = values.exact(tidy(limit), domain) / Decimal(values.ticks) ** domain.time_power
    sign = 1 if relation[0] in ">≥" else -1
    return Requirement(f"{name}{relation}{limit}", name, sign, float(size), relation in ("<", ">"))
