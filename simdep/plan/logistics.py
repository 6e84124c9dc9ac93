"""The parts of a maintenance organisation that refer to nodes: access, berths and shutdowns."""

from dataclasses import replace

from simdep.model import Model, Preventive
from simdep.model import maintenance as written
from simdep.model.errors import Findings, ModelError, quoted, under
from simdep.plan.buffers import block_name
from simdep.plan.context import Context
from simdep.plan.distributions import finite_law, lasting_law, refuse_no_interval
from simdep.plan.numbering import Viewpoint
from simdep.plan.tables import Berth, CountsAs, Crew, Kind, Plan, Shutdown, Unit
from simdep.plan.walks import above, suppliers

_UNSTOPPABLE = (Kind.MODE, Kind.STATE, Kind.LOST)


def add_logistics(plan: Plan, model: Model, top: Viewpoint, context: Context) -> Plan:
    findings = Findings()
    crews, shutdowns, berths, units = [], [], list[Berth](), list(plan.units)
    for crew, given in zip(plan.crews, model.crews.values(), strict=True):
        with findings.at("crews", crew.name, "works_while"):
            crews.append(_with_access(crew, given.works_while, top, context))
    for number, stock in enumerate(plan.stocks):
        with findings.at("stocks", stock.name, "from"):
            _refuse_circle(plan, number)
    for name, shutdown in model.shutdowns.items():
        with findings.at("shutdowns", name):
            shutdowns.append(_shutdown(name, shutdown, plan, top, context))
    for name, block in model.blocks.items():
        with findings.at("blocks", name):
            if (bays := context.row(block, "berth", "crew")) is not None:
                berths += (Berth(node, bays) for node, _ in _copies(name, top))
    for name, component in model.components.items():
        tasks = component.preventive
        for number, task in enumerate([tasks] if isinstance(tasks, Preventive) else tasks or ()):
            place = [number] if isinstance(tasks, list) else []
            with findings.at("components", name, "preventive", *place, "opportunity_of"):
                for reference in context.names(task, "opportunity_of"):
                    for unit, view in _copies(name, top):
                        units[unit] = _on_occasion(units[unit], number, view.nearest(reference))
    findings.raise_any()
    _refuse_nested_berths(plan, berths)
    return replace(
        plan,
        crews=tuple(crews),
        shutdowns=tuple(shutdowns),
        berths=tuple(berths),
        units=tuple(units),
    )


def _with_access(crew: Crew, node: str | None, top: Viewpoint, context: Context) -> Crew:
    return crew if node is None else replace(crew, works_while=top.one(context.values.text(node)))


def _copies(name: str, top: Viewpoint) -> list[tuple[int, Viewpoint]]:
    """List the nodes that a component or a block stands for, each with the view from inside it."""
    numbering, scopes = top.numbering, top.numbering.scopes
    return [
        (numbering.numbers[full], Viewpoint(numbering, scopes.inside(name, home), scope))
        for home in scopes.homes(name)
        for full, scope in scopes.copies(name, home)
    ]


def _on_occasion(unit: Unit, number: int, node: int) -> Unit:
    tasks = list(unit.tasks)
    tasks[number] = replace(tasks[number], opportunity_of=node)
    return replace(unit, tasks=tuple(tasks))


def _refuse_circle(plan: Plan, stock: int) -> None:
    seen: list[int] = []
    for number in suppliers(plan, stock):
        if number in seen:
            if number == min(seen) == stock:
                way = " from ".join(f'"{plan.stocks[each].name}"' for each in (*seen, number))
                raise ModelError(
                    f"these stocks draw on each other in a circle, so no part would ever come: "
                    f'{way}. Give one of them a "lead_time" in place of "from".'
                )
            return
        seen.append(number)


def _refuse_nested_berths(plan: Plan, berths: list[Berth]) -> None:
    listed = set(berths)
    for berth in berths:
        for outer in sorted(above(plan, berth.node)):
            if Berth(outer, berth.crew) in listed:
                raise ModelError(
                    f'"{plan.nodes[outer].name}", above this block, needs a berth of the same '
                    "crew, so each could wait for the other. Keep one.",
                    *("blocks", block_name(plan.nodes[berth.node]), "berth"),
                )


def _shutdown(
    name: str, given: written.Shutdown, plan: Plan, top: Viewpoint, context: Context
) -> Shutdown:
    def node(key: str) -> int | None:
        with under(key):
            raw = getattr(given, key)
            return None if raw is None else top.one(context.values.text(raw))

    stopped = _whole_system(plan) if (of := node("of")) is None else of
    if plan.nodes[stopped].kind in _UNSTOPPABLE:
        message = f"{quoted(plan.nodes[stopped].name)} cannot be stopped. Name a unit or a block."
        raise ModelError(message, "of")
    if stopped == plan.system and any(phase.counts_as is CountsAs.UP for phase in plan.phases):
        context.warn(
            "the phases have no one system, so this is downtime even in a phase that counts as up. "
            'Name the block that it stops in "of".',
            *("shutdowns", name),
        )
    every = finite_law(given, "every", context)
    refuse_no_interval(every, "every")
    crew, team = context.people(given)
    restoration = context.number(given, "restoration", 1.0)
    restores = _restored(name, given, stopped, plan, top, context)
    return Shutdown(
        name=name,
        node=stopped,
        every=every,
        first=finite_law(given, "first", context),
        trigger=node("trigger"),
        opportunity=context.number(given, "opportunity"),
        duration=lasting_law(given, "duration", context),
        crew=crew,
        team=team,
        priority=context.priority(given),
        cost=context.number(given, "cost"),
        restores=restores if restoration else (),
        restoration=restoration or 1.0,
    )


def _whole_system(plan: Plan) -> int:
    """Give the one system that all phases share, so that it restarts and they judge its stop."""
    systems = {phase.system for phase in plan.phases if phase.system is not None}
    shared = systems.pop() if len(systems) == 1 else plan.system
    return plan.system if plan.nodes[shared].kind in _UNSTOPPABLE else shared


def _restored(
    name: str, given: written.Shutdown, stopped: int, plan: Plan, top: Viewpoint, context: Context
) -> tuple[int, ...]:
    references = context.names(given, "restores")
    listed = top.distinct((("restores",), reference) for reference in references)
    for node in (plan.nodes[number] for number in listed):
        if node.kind in (Kind.MODE, Kind.STATE):
            message = f'a shutdown restores whole units. Write "{node.name.rpartition(".")[0]}".'
            raise ModelError(message, "restores")
    nodes = [stopped] if given.restores is None else listed
    units = {unit for node in nodes for unit in plan.units_beneath(node)}
    machines = sorted(unit for unit in units if not plan.units[unit].modes)
    for unit in machines[:1]:
        kind = "Petri net" if plan.units[unit].net else "state machine"
        context.warn(
            f'"{plan.units[unit].component}" is a {kind}, which moves only by its '
            'transitions: it goes on, and is not restored. List the others in "restores".',
            *("shutdowns", name),
        )
    return tuple(sorted(units.difference(machines)))
