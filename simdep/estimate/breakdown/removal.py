"""A plan as it would be without one cause of lost production."""

from collections.abc import Callable, Collection
from dataclasses import replace
from typing import Any

from simdep.engine.interface import Loss
from simdep.estimate.breakdown.groups import type_of
from simdep.estimate.breakdown.losses import PLANNED_WORK, Cause
from simdep.plan.laws import Family, Law
from simdep.plan.tables import (
    Clock,
    CommonCause,
    CountsAs,
    Crew,
    Dependency,
    Kind,
    Mode,
    Plan,
    Standby,
    Stock,
    Unit,
)

_PLENTY = 10**9
_NO_TIME = Law(Family.FIXED, (0.0,))

Failures = Collection[tuple[int, int]]  # each a unit and a mode


def without(plan: Plan, cause: Cause) -> Plan | None:
    """Give None for a cause whose removal has no one meaning, such as a lack of capacity."""
    changed = plan
    if cause.by == "kind":
        changed = _without_kind(plan, Loss[cause.kind.upper()])
    elif cause.by == "mode" and cause.name.endswith(PLANNED_WORK):
        component = cause.name.removesuffix(PLANNED_WORK)
        changed = _with_instant_work(plan, component)
    elif cause.by in ("component", "mode"):
        changed = _without_failures(plan, _failures_of(plan, cause.name))
        changed = _with_units(changed, lambda unit: _without_state(unit, cause.name))
        if cause.by == "component":
            changed = _with_instant_work(changed, cause.name)
            changed = _with_units(
                changed, lambda u: _flawless(u) if u.component == cause.name else u
            )
    return None if changed == plan else changed


def _each(rows: tuple[Any, ...], **changes: object) -> tuple[Any, ...]:
    return tuple(replace(row, **changes) for row in rows)


def _with_units(plan: Plan, change: Callable[[Unit], Unit]) -> Plan:
    return replace(plan, units=tuple(map(change, plan.units)))


def _with_modes(plan: Plan, **changes: object) -> Plan:
    return _with_units(plan, lambda unit: replace(unit, modes=_each(unit.modes, **changes)))


def _with_instant_work(plan: Plan, name: str | None) -> Plan:
    """Let the tasks and shutdowns of one component or block, or of all, take no time."""
    units = (
        replace(unit, tasks=_each(unit.tasks, duration=None))
        if name in (None, unit.component)
        else unit
        for unit in plan.units
    )
    shutdowns = (
        replace(row, duration=None) if name in (None, type_of(plan, row.node)) else row
        for row in plan.shutdowns
    )
    return replace(plan, units=tuple(units), shutdowns=tuple(shutdowns))


def _instant_repairs(unit: Unit) -> Unit:
    modes = (replace(mode, repair=mode.repair and _NO_TIME) for mode in unit.modes)
    if machine := unit.machine:
        moves = (replace(m, after=_NO_TIME) if m.is_job else m for m in machine.transitions)
        machine = replace(machine, transitions=tuple(moves))
    return replace(unit, modes=tuple(modes), machine=machine)


def _flawless(unit: Unit) -> Unit:
    machine = unit.machine and replace(unit.machine, transitions=())
    return replace(unit, modes=_each(unit.modes, life=None), tasks=(), machine=machine)


def _without_state(unit: Unit, name: str) -> Unit:
    component, _, state = name.partition(".")
    if (machine := unit.machine) is None or unit.component != component:
        return unit
    moves = tuple(move for move in machine.transitions if machine.states[move.target] != state)
    return replace(unit, machine=replace(machine, transitions=moves))


def _without_kind(plan: Plan, kind: Loss) -> Plan:
    match kind:
        case Loss.REPAIR:
            return _with_units(plan, _instant_repairs)
        case Loss.HIDDEN:
            return _with_modes(plan, coverage_in_service=1.0, coverage_standby=1.0)
        case Loss.DELAY:
            return _with_modes(plan, delay=None, wait_for=None)
        case Loss.PART:
            stocks = (Stock(stock.name, _PLENTY, None, _PLENTY - 1, 1) for stock in plan.stocks)
            return replace(plan, stocks=tuple(stocks))
        case Loss.CREW:
            crews = tuple(Crew(crew.name, _PLENTY) for crew in plan.crews)
            return replace(plan, crews=crews, phases=_each(plan.phases, work=True))
        case Loss.PLANNED if all(phase.counts_as is not CountsAs.DOWN for phase in plan.phases):
            return _with_instant_work(plan, None)
        case Loss.RESTART:
            return replace(plan, nodes=_each(plan.nodes, restart=None))
        case Loss.CHANGEOVER:
            standbys = (replace(s, bumpless=1 - s.fails, outage=None) for s in plan.standbys)
            return replace(plan, standbys=tuple(standbys))
    return plan


def _removed(mode: Mode, unit: Unit) -> Mode:
    """A mode whose age times preventive work goes on harmlessly, lest that work should move."""
    if mode.repair and unit.renews_mode and any(task.clock is Clock.AGE for task in unit.tasks):
        return Mode(mode.name, mode.life, _NO_TIME, carries=1.0, offline=False)
    return replace(mode, life=None)


def _failures_of(plan: Plan, name: str) -> Failures:
    found = set()
    for index, node in enumerate(plan.nodes):
        if node.kind is Kind.MODE and type_of(plan, index) == name:
            found.add((node.members[0], node.detail))
        elif node.kind is Kind.UNIT and plan.units[index].component == name:
            found |= {(index, mode) for mode in range(len(plan.units[index].modes))}
    return found


def _without_failures(plan: Plan, gone: Failures) -> Plan:
    """Keep these failures from arising: of their own accord, at the start, or from outside."""

    def unit_without(index: int, unit: Unit) -> Unit:
        modes = (_removed(m, unit) if (index, n) in gone else m for n, m in enumerate(unit.modes))
        at_start = 0.0 if (index, unit.start_mode) in gone else unit.failed_at_start
        return replace(unit, modes=tuple(modes), failed_at_start=at_start)

    def left(units: tuple[int, ...], modes: tuple[int, ...]) -> list[tuple[int, ...]]:
        pairs = [pair for pair in zip(units, modes, strict=True) if pair not in gone]
        return [tuple(pair[side] for pair in pairs) for side in (0, 1)]

    def shock_without(shock: CommonCause) -> CommonCause:
        members, modes = left(shock.members, shock.modes)
        return replace(shock, members=members, modes=modes)

    def dependency_without(dependency: Dependency) -> Dependency:
        fails, modes = left(dependency.fails, dependency.modes)
        return replace(dependency, fails=fails, modes=modes)

    def standby_without(row: Standby) -> Standby:
        if row.fails and all(each and each[0] in gone for each in row.strikes):
            return replace(row, fails=0.0, bumpless=min(row.bumpless + row.fails, 1.0), strikes=())
        return row

    return replace(
        plan,
        units=tuple(unit_without(index, unit) for index, unit in enumerate(plan.units)),
        common_causes=tuple(map(shock_without, plan.common_causes)),
        dependencies=tuple(map(dependency_without, plan.dependencies)),
        standbys=tuple(map(standby_without, plan.standbys)),
    )
