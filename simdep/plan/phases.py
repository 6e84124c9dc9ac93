"""The phases of a mission, and the node that stands for the system in all of them."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from simdep.model import Model
from simdep.model import Phase as Written
from simdep.model.errors import Findings, ModelError, quoted, suggest, under
from simdep.model.quantities import NUMBER
from simdep.plan.context import Context
from simdep.plan.distributions import law_or_never
from simdep.plan.profiles import highest_and_profile
from simdep.plan.structure import Structure
from simdep.plan.tables import CountsAs, Drive, Kind, Node, Phase, Plan, Speed
from simdep.plan.walks import reachable


def add_phases(plan: Plan, model: Model, structure: Structure, context: Context) -> Plan:
    if not model.phases:
        return plan
    findings, lowering, phases = Findings(), _Lowering(plan, model, structure, context), []
    for name, given in model.phases.items():
        with findings.at("phases", name):
            phases.append(lowering.phase(name, given))
    findings.raise_any()
    _check_order(phases, context)
    demand = max(phase.demand for phase in phases) or None
    for number, given in enumerate(model.phases.values() if demand is None else ()):
        if given.demand is None and phases[number].counts_as is not CountsAs.UP:
            phases[number] = replace(phases[number], demand=1.0)
    nodes, drives = _use_by_phase(plan, phases, structure.usual_system)
    return replace(
        plan,
        nodes=nodes,
        phases=tuple(replace(p, drives=each) for p, each in zip(phases, drives, strict=True)),
        demand=demand,
        demand_profile=None,
        horizon=plan.horizon or _one_pass(phases),
    )


class _Lowering:
    def __init__(self, plan: Plan, model: Model, structure: Structure, context: Context) -> None:
        self._plan, self._structure, self._context = plan, structure, context
        self._numbers = {name: number for number, name in enumerate(model.phases)}

    def phase(self, name: str, given: Written) -> Phase:
        context, number = self._context, self._numbers[name]
        counts_as = CountsAs[context.word(given, "counts_as", "system").upper()]
        demand, profile = highest_and_profile(given, "demand", context, 0.0, "phases", name)
        if given.demand is None and counts_as is not CountsAs.UP:
            demand, profile = self._plan.demand or 0.0, self._plan.demand_profile
        following = self._named(given, "next")
        phase = Phase(
            name=name,
            duration=law_or_never(given, "duration", context),
            system=self._structure.phase_systems[name],
            counts_as=counts_as,
            demand=demand,
            demand_profile=profile,
            speeds=self._speeds(name, given),
            work=context.flag(given, "work", default=True),
            until_repaired=bool(context.word(given, "until", "")),
            next=(number + 1) % len(self._numbers) if following is None else following,
            on_failure=self._named(given, "on_failure"),
        )
        if phase.until_repaired and not phase.work:
            raise ModelError(
                'no work starts in this phase, so it could wait for ever. Remove "work: false", '
                'or "until".',
                "until",
            )
        for message, key in self._doubts(phase):
            context.warn(message, "phases", name, *key)
        return phase

    def _doubts(self, phase: Phase) -> Iterator[tuple[str, tuple[str, ...]]]:
        if phase.name in self._structure.numbering.numbers:
            about = f'"{phase.name}:downtime", ":failures" and ":unreliability" are of the phase'
            yield f"a node has this name too. {about}.", ()
        if phase.on_failure is not None and phase.counts_as is not CountsAs.SYSTEM:
            yield 'this has no effect: with "counts_as", the system cannot fail.', ("on_failure",)
        if phase.demand and phase.system is None and phase.counts_as is CountsAs.UP:
            yield 'this is always met. Give the model a "system" that supplies it.', ("demand",)

    def _named(self, given: Written, key: str) -> int | None:
        if (raw := getattr(given, key)) is None:
            return None
        with under(key):
            name = self._context.values.text(raw)
            if name not in self._numbers:
                hint = suggest(name, self._numbers)
                raise ModelError(f"this leads nowhere: there is no phase {quoted(name)}. {hint}")
        return self._numbers[name]

    def _speeds(self, name: str, given: Written) -> tuple[Speed, ...]:
        plan, context, factors = self._plan, self._context, dict[int, float]()
        for reference, raw in (given.ages or {}).items():
            with under("ages", reference):
                factor = float(context.values.exact(raw, NUMBER))
                nodes = self._structure.top.all(context.values.text(reference))
                if any(plan.nodes[node].kind in (Kind.MODE, Kind.STATE) for node in nodes):
                    raise ModelError("a speed is for whole units. Name a component or a block.")
                units = {unit for node in nodes for unit in plan.units_beneath(node)}
                self._structure.numbering.count_memberships(len(units))
            for unit in sorted(units):
                if plan.units[unit].modes:
                    factors[unit] = factors.get(unit, 1.0) * factor
                else:
                    kind = "Petri net" if plan.units[unit].net else "state machine"
                    message = f'"{plan.units[unit].component}" is a {kind}, which goes on'
                    context.warn(f"{message} at full speed.", "phases", name, "ages", reference)
        return tuple(Speed(*each) for each in sorted(factors.items()) if each[1] != 1)


def _check_order(phases: Sequence[Phase], context: Context) -> None:
    def onward(number: int) -> list[int]:
        phase = phases[number]
        ways = (phase.next if phase.duration else None, phase.on_failure)
        return [way for way in ways if way is not None]

    def passes_at_once(number: int) -> list[int]:
        duration = phases[number].duration
        return [phases[number].next] if duration and not duration.longest else []

    reached = reachable([0], onward)
    for number, phase in enumerate(phases):
        if number in reachable(passes_at_once(number), passes_at_once):
            raise ModelError(
                "this phase leads back to itself with no time passing. Give one of the phases on "
                "the way a duration above 0.",
                *("phases", phase.name, "duration"),
            )
        if number not in reached:
            message = 'no phase leads to this one. Name it as a "next" or an "on_failure".'
            context.warn(message, "phases", phase.name)
    for number, phase in enumerate(phases):
        before = phases[number - 1]
        is_fallback = any(other.on_failure == number for other in phases)
        needs_it = number in reached and before.next == number and before.duration
        if number and is_fallback and needs_it and _is_an_abort(phase, number):
            context.warn(
                f'every mission ends in this phase, since it also follows "{before.name}". If it '
                f'is only for failures, give "{before.name}" a "next".',
                *("phases", phase.name),
            )


def _is_an_abort(phase: Phase, number: int) -> bool:
    return phase.counts_as is CountsAs.DOWN and (phase.next == number or phase.duration is None)


def _one_pass(phases: Sequence[Phase]) -> float | None:
    """Give the length of one pass through the phases, if that is always the same."""
    lengths = []
    for number, phase in enumerate(phases):
        jumps = phase.on_failure is not None or phase.next != (number + 1) % len(phases)
        if jumps or phase.until_repaired or phase.duration is None or phase.duration.is_random:
            return None
        lengths.append(phase.duration.longest)
    return math.fsum(lengths)


def _use_by_phase(
    plan: Plan, phases: Sequence[Phase], usual: int | None
) -> tuple[tuple[Node, ...], list[tuple[Drive, ...]]]:
    """Let each phase's own system decide which spares are in use, and the others' only the rest.

    Give the nodes as in the first phase, and for each phase those that drive differently in any.
    """
    nodes = plan.nodes

    def members(node: int) -> tuple[int, ...]:
        return nodes[node].members

    spares = reachable((m for block in plan.standbys for m in members(block.node)), members)
    users = [n for n in sorted(reachable([plan.system], members)) if spares & set(members(n))]
    tables: list[dict[int, tuple[int, ...]]] = []
    for number in range(len(phases)):
        earlier = (phases[number - back].system for back in range(len(phases)))
        layers: dict[int, int] = {}  # for each node, the first of those systems that reaches it
        for top in dict.fromkeys((phases[number].system, usual, *earlier) if spares else ()):
            if top is not None and top in members(plan.system):
                layers = dict.fromkeys(reachable([top], members), top) | layers
        tables.append(
            {
                n: tuple(m for m in members(n) if m not in spares or layers[m] == layers.get(n, m))
                for n in users
            }
        )
    varying = [n for n in users if any(table[n] != tables[0][n] for table in tables)]
    first = (replace(node, drives=tables[0].get(n, node.drives)) for n, node in enumerate(nodes))
    return tuple(first), [tuple(Drive(n, table[n]) for n in varying) for table in tables]
