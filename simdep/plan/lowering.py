"""From a model to its plan: the steps in order, and the checks that span them."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import TypeVar

from simdep.model import Costs as WrittenCosts
from simdep.model import Model
from simdep.model.document import source_of
from simdep.model.errors import Findings, ModelError
from simdep.model.expressions import TICKS
from simdep.plan.blocked_work import warn_of_blocked_work
from simdep.plan.buffers import complete_buffers
from simdep.plan.bypasses import warn_of_joint_bypasses
from simdep.plan.components import Pattern, lower_component
from simdep.plan.context import Context
from simdep.plan.dependence import add_dependence
from simdep.plan.imposed import add_strikes, warn_of_start_modes
from simdep.plan.logistics import add_logistics
from simdep.plan.measures import parse_measure
from simdep.plan.phases import add_phases
from simdep.plan.profiles import highest_and_profile
from simdep.plan.resources import lower_crew, lower_stock
from simdep.plan.restrictions import add_restrictions
from simdep.plan.service import complete_loads, complete_standbys, dormancies_above, mark_use
from simdep.plan.shared_flows import add_shared_flows
from simdep.plan.structure import Structure
from simdep.plan.tables import Costs, Node, Plan, Unit

Written = TypeVar("Written")
Row = TypeVar("Row")


def lower(model: Model) -> Plan:
    """Resolve a model's parameters, names and counts. Raise ModelError if it cannot be run."""
    if not isinstance(model, Model):
        raise TypeError(f"a Model is needed, not a {type(model).__name__}. Use simdep.load(path).")
    source = source_of(model)
    with source.placing_problems():
        context = Context(model)
        plan, structure = _first_draft(model, context)
        if any(component.places for component in model.components.values()):
            from simdep.plan.nets import add_nets  # which loads NumPy

            plan = add_nets(plan, model, structure.numbering, context)
        plan = replace(
            plan, standbys=complete_standbys(plan, structure), loads=complete_loads(plan, structure)
        )
        plan = add_phases(plan, model, structure, context)
        plan = add_strikes(plan, model, structure, context)
        plan = add_dependence(plan, model, structure.top, context)
        plan = add_logistics(plan, model, structure.top, context)
        plan = add_restrictions(plan, model, structure.top, context)
        plan = complete_buffers(plan, model, context)
        plan = add_shared_flows(plan, context)
        _check_measures(plan)
    warn_of_start_modes(plan, model, context)
    warn_of_joint_bypasses(plan, context)
    warn_of_blocked_work(plan, context)
    _warn_of_mistakes(plan, context)
    return replace(plan, warnings=tuple(str(source.place(w)) for w in context.warnings))


def _first_draft(model: Model, context: Context) -> tuple[Plan, Structure]:
    """Lower all that needs no finished table of units and nodes."""
    findings = Findings()
    crews = _lower_each(model.crews, "crews", lower_crew, context, findings)
    stocks = _lower_each(model.stocks, "stocks", lower_stock, context, findings)
    patterns = _lower_each(model.components, "components", lower_component, context, findings)
    with findings.at():
        structure = Structure(model, context)
    with findings.at("costs"):
        costs = _lower_costs(model.costs or WrittenCosts(), context)
    with findings.at():
        demand, demand_profile = highest_and_profile(model, "demand", context, 0.0)
        if model.demand is not None and not demand:
            raise ModelError("this is always 0. Give a demand above 0, or none.", "demand")
    findings.raise_any()
    nodes = mark_use(structure.nodes, structure.system)
    plan = Plan(
        name=model.name,
        time_unit=model.time_unit,
        ticks=float(context.values.ticks),
        horizon=context.number(model, "horizon", None),
        freeze=context.word(model, "when_down", "run") == "freeze",
        units=_make_units(patterns, nodes, structure, context),
        nodes=nodes,
        networks=tuple(structure.networks),
        crews=tuple(crews),
        stocks=tuple(stocks),
        demand=demand or None,
        demand_profile=demand_profile,
        costs=costs,
        system=structure.system,
        measures=tuple(model.measures),
    )
    return plan, structure


def _lower_each(
    parts: Mapping[str, Written],
    section: str,
    lower_one: Callable[[str, Written, Context], Row],
    context: Context,
    findings: Findings,
) -> list[Row]:
    rows = []
    for name, part in parts.items():
        with findings.at(section, name):
            rows.append(lower_one(name, part, context))
    return rows


def _lower_costs(costs: WrittenCosts, context: Context) -> Costs:
    return Costs(
        downtime=context.number(costs, "downtime"),
        lost_production=context.number(costs, "lost_production"),
        lost_volume=context.number(costs, "lost_volume") / float(context.values.ticks),
        discount_rate=context.number(costs, "discount_rate"),
    )


def _make_units(
    patterns: list[Pattern], nodes: tuple[Node, ...], structure: Structure, context: Context
) -> tuple[Unit, ...]:
    numbering = structure.numbering
    above = dormancies_above(nodes, structure)
    findings = Findings()
    units = []
    for pattern in patterns:
        component = pattern.unit.component
        names = numbering.units[component]
        among = numbering.scopes.counts.get(component, len(names))
        blocks = [above[numbering.numbers[name]] for name in names]
        with findings.at("components", component):
            pattern.initial_ages.check_count(
                len(names), in_each=numbering.scopes.counts.get(component, 1)
            )
            for position, name in enumerate(names):
                dormancy = _dormancy(pattern, blocks[position])
                unit = pattern.make(name, position % among + 1, among, dormancy, context)
                units.append(pattern.initial_ages.give(unit, position))
        if pattern.dormancy is not None and names and not any(blocks):
            message = '"dormancy" has no effect, since no standby block is above.'
            context.warn(message, "components", component)
    findings.raise_any()
    return tuple(units)


def _dormancy(pattern: Pattern, blocks: dict[float, str]) -> float:
    if not blocks or not pattern.unit.modes:
        return 1.0
    if pattern.dormancy is not None:
        return pattern.dormancy
    if len(blocks) > 1:
        first, second, *_ = blocks.values()
        raise ModelError(
            f'the standby blocks "{first}" and "{second}" give it different dormancies. '
            'Give it a "dormancy" of its own.'
        )
    return next(iter(blocks))


def _check_measures(plan: Plan) -> None:
    # The horizon may still come with the question, so only the names are checked here.
    with_horizon = replace(plan, horizon=plan.ticks)
    findings = Findings()
    for position, name in enumerate(plan.measures):
        with findings.at("measures", position):
            parse_measure(name, with_horizon)
    findings.raise_any()


def _warn_of_mistakes(plan: Plan, context: Context) -> None:
    if not plan.highest_flow and any(math.isfinite(unit.capacity) for unit in plan.units):
        context.warn('"capacity" has no effect, since the model has no "demand".')
    for unit in plan.units if plan.demand is not None else ():
        if math.isinf(unit.least_capacity) and replace(unit, capacity=1.0).least_capacity < 1:
            context.warn(
                "a share of an unlimited flow is still unlimited, so no production is lost while "
                'this is degraded. Give it a "capacity".',
                *("components", unit.component),
            )
    if (yearly := plan.costs.discount_rate * TICKS["y"]) > 1:
        context.warn(
            f"this is {yearly:,.0%} a year. A bare number is per {plan.time_unit}; "
            'for a yearly rate write, say, "5%/y".',
            *("costs", "discount_rate"),
        )
