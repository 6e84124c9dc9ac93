"""Common causes and dependencies."""

from dataclasses import replace
from fractions import Fraction

from simdep.model import Model
from simdep.model import dependence as written
from simdep.model.errors import Findings, ModelError, quoted, suggest, under
from simdep.plan.beta_factors import OwnShares, beta_shocks, thinned
from simdep.plan.context import Context
from simdep.plan.distributions import law_or_never, refuse_no_interval
from simdep.plan.imposed import FirstModes
from simdep.plan.numbering import Viewpoint
from simdep.plan.tables import CommonCause, Dependency, Kind, Plan

Listed = dict[int, list[int]]
"""Units, each with those of its modes that were named."""


def add_dependence(plan: Plan, model: Model, top: Viewpoint, context: Context) -> Plan:
    """Add the shocks and dependencies, and take beta factors out of the units' own rates."""
    findings, first_modes = Findings(), FirstModes(plan, context)
    causes, dependencies = [], []
    own_shares: OwnShares = {}
    for name, cause in model.common_causes.items():
        with findings.at("common_causes", name):
            members = _listed(cause.members, "members", plan, top)
            if cause.beta is not None:
                beta = Fraction(context.exact(cause, "beta"))
                causes += beta_shocks(name, beta, members, plan, own_shares, context)
                continue
            life = law_or_never(cause, "life", context)
            refuse_no_interval(life, "life")
            _add_stated_mode(members, cause, plan, context)
            way_out = 'Say which mode the shock imposes, as in "mode: {mode}".'
            first_modes.warn(_without_modes(members), way_out, "common_causes", name)
            if life and members:
                modes = _one_mode_each(members, "members", plan)
                causes.append(CommonCause(name, life, tuple(members), modes))
    for position, given in enumerate(model.dependencies):
        with findings.at("dependencies", position):
            with under("trigger"):
                trigger = top.one(given.trigger)
            fails = _listed(given.fails, "fails", plan, top)
            way_out = 'Say which mode is meant, as in "fails: [{unit}.{mode}]".'
            first_modes.warn(_without_modes(fails), way_out, "dependencies", position)
            probability = context.number(given, "probability", 1.0)
            modes = _one_mode_each(fails, "fails", plan)
            dependencies.append(Dependency(trigger, tuple(fails), probability, modes))
    findings.raise_any()
    units = thinned(plan.units, own_shares)
    return replace(plan, units=units, common_causes=tuple(causes), dependencies=tuple(dependencies))


def _listed(references: list[str], key: str, plan: Plan, top: Viewpoint) -> Listed:
    listed: Listed = {}
    for number in top.distinct(((key, position), name) for position, name in enumerate(references)):
        node = plan.nodes[number]
        if node.kind not in (Kind.UNIT, Kind.MODE):
            raise ModelError(f'"{node.name}" is not a unit. List the units that fail.', key)
        unit = number if node.kind is Kind.UNIT else node.members[0]
        name = plan.units[unit].name
        if not plan.units[unit].modes:
            kind = "Petri net" if plan.units[unit].net else "state machine"
            raise ModelError(
                f'"{name}" is a {kind}, which moves only by its transitions. '
                "Put it in series with a plain component, and list that.",
                key,
            )
        if unit in listed and not (listed[unit] and node.kind is Kind.MODE):
            raise ModelError(f'"{name}" is listed both whole and by a mode. Keep one.', key)
        listed.setdefault(unit, []).extend([node.detail] if node.kind is Kind.MODE else [])
    return listed


def _without_modes(listed: Listed) -> list[int]:
    return [unit for unit, modes in listed.items() if not modes]


def _add_stated_mode(
    members: Listed, cause: written.CommonCause, plan: Plan, context: Context
) -> None:
    for name in context.names(cause, "mode"):
        with_modes = [n for n in _without_modes(members) if plan.units[n].modes[0].name]
        if members and not with_modes:
            raise ModelError('no member has "modes" left to choose from. Remove this.', "mode")
        for number in with_modes:
            unit = plan.units[number]
            known = [mode.name for mode in unit.modes]
            if name in known:
                members[number].append(known.index(name))
            elif len(known) > 1 or len(with_modes) == 1:
                raise ModelError(
                    f'"{unit.name}" has no mode {quoted(name)}. {suggest(name, known)} A member '
                    f'may name a mode of its own, as in "{unit.name}.{known[0]}".',
                    "mode",
                )


def _one_mode_each(listed: Listed, key: str, plan: Plan) -> tuple[int, ...]:
    for unit, modes in listed.items():
        if len(modes) > 1:
            name = plan.units[unit].name
            raise ModelError(f'"{name}" can fail in only one mode at a time. Keep one.', key)
    return tuple(modes[0] if modes else 0 for modes in listed.values())
