"""Common causes and dependencies."""

import math
from dataclasses import replace
from fractions import Fraction

from simdep.model import Model
from simdep.model import dependence as written
from simdep.model.errors import Findings, ModelError, under
from simdep.plan.context import Context
from simdep.plan.distributions import exponential, law_or_never, refuse_no_interval
from simdep.plan.laws import Family, Law
from simdep.plan.numbering import Viewpoint
from simdep.plan.tables import CommonCause, Dependency, Plan, Unit


def add_dependence(plan: Plan, model: Model, top: Viewpoint, context: Context) -> Plan:
    """Add the shocks and dependencies, and take beta factors out of the units' own rates."""
    findings = Findings()
    causes, dependencies = [], []
    own_shares: dict[int, Fraction] = {}
    for name, cause in model.common_causes.items():
        with findings.at("common_causes", name):
            members = _units(cause.members, "members", plan, top)
            if cause.beta is None:
                life = law_or_never(cause, "life", context)
                refuse_no_interval(life, "life")
            else:
                life = _beta_shock(
                    Fraction(context.exact(cause, "beta")), members, plan, own_shares
                )
            if life and members:
                causes.append(CommonCause(name, life, members))
    for position, dependency in enumerate(model.dependencies):
        with findings.at("dependencies", position):
            dependencies.append(_lower_dependency(dependency, plan, top, context))
    findings.raise_any()
    units = list(plan.units)
    for member, share in own_shares.items():
        modes = (replace(mode, life=_thinned(mode.life, share)) for mode in units[member].modes)
        units[member] = replace(units[member], modes=tuple(modes))
    return replace(
        plan, units=tuple(units), common_causes=tuple(causes), dependencies=tuple(dependencies)
    )


def _lower_dependency(
    given: written.Dependency, plan: Plan, top: Viewpoint, context: Context
) -> Dependency:
    with under("trigger"):
        trigger = top.one(given.trigger)
    fails = _units(given.fails, "fails", plan, top)
    return Dependency(trigger, fails, context.number(given, "probability", 1.0))


def _units(references: list[str], key: str, plan: Plan, top: Viewpoint) -> tuple[int, ...]:
    nodes = top.distinct(((key, position), name) for position, name in enumerate(references))
    for node in nodes:
        name = plan.nodes[node].name
        if node >= len(plan.units):
            raise ModelError(f'"{name}" is not a unit. List the units that fail.', key)
        if plan.units[node].machine:
            raise ModelError(
                f'"{name}" is a state machine, which moves only by its transitions. '
                "Put it in series with a plain component, and list that.",
                key,
            )
    return nodes


def _beta_shock(
    beta: Fraction, members: tuple[int, ...], plan: Plan, own_shares: dict[int, Fraction]
) -> Law | None:
    if not members:
        return None
    first = plan.units[members[0]]
    rate = _constant_rate(first)
    for member in members:
        unit = plan.units[member]
        if unit.modes is not first.modes and not math.isclose(_constant_rate(unit), rate):
            raise ModelError(
                f'"{first.name}" and "{unit.name}" have different failure rates. '
                'Give the shock a "life" in place of "beta".',
                "beta",
            )
        own_shares[member] = own_shares.get(member, Fraction(1)) - beta
        if own_shares[member] < 0:
            raise ModelError(f'the betas of "{unit.name}" sum to more than 1. Lower them.', "beta")
    return exponential(float(1 / (beta * rate))) if beta * rate else None


def _constant_rate(unit: Unit) -> Fraction:
    lives = [mode.life for mode in unit.modes if mode.life]
    if any(life.family is not Family.EXPONENTIAL for life in lives):
        raise ModelError(
            f'"{unit.name}" has no constant failure rate. '
            'Give the shock a "life" in place of "beta".',
            "beta",
        )
    return sum((1 / Fraction(life.parameters[0]) for life in lives), Fraction(0))


def _thinned(life: Law | None, share: Fraction) -> Law | None:
    return exponential(float(Fraction(life.parameters[0]) / share)) if life and share else None
