"""The unit and mode that a failure from outside takes, and warnings where list order decides."""

from dataclasses import replace
from functools import cached_property

from simdep.model import Model
from simdep.model.errors import ModelError, quoted, suggest, under
from simdep.plan.context import Context
from simdep.plan.laws import Family
from simdep.plan.structure import Structure
from simdep.plan.tables import Failure, Kind, Plan, Standby, Unit


class FirstModes:
    """Warns where a failure takes a unit's first mode for want of a stated one."""

    def __init__(self, plan: Plan, context: Context) -> None:
        self._plan, self._context = plan, context

    def warn(self, units: list[int], way_out: str, *path: str | int) -> None:
        """In `way_out`, {unit} and {mode} stand for an example."""
        for number in units:
            unit = self._plan.units[number]
            if _modes_differ(unit) or (len(unit.modes) > 1 and number in self._told_apart):
                mode = unit.modes[0].name
                self._context.warn(
                    f'this fails "{unit.name}" in the mode "{mode}", only because that is listed '
                    "first. " + way_out.format(unit=unit.name, mode=mode),
                    *path,
                )
                return

    @cached_property
    def _told_apart(self) -> set[int]:
        """The units of which some mode is a member, a trigger or the system."""
        nodes = self._plan.nodes
        used = {self._plan.system, *(member for node in nodes for member in node.members)}
        return {nodes[number].members[0] for number in used if nodes[number].kind is Kind.MODE}


def _modes_differ(unit: Unit) -> bool:
    """Tell whether the modes differ in how they are found or what their repair takes and does."""
    if len(unit.modes) < 2:
        return False
    lives = (mode.life for mode in unit.modes if mode.life)
    return (
        len({replace(mode, name="", life=None) for mode in unit.modes}) > 1
        or any(len(task.modes) < len(unit.modes) for task in unit.tasks)
        or (unit.renews_mode and any(life.family is not Family.EXPONENTIAL for life in lives))
    )


def warn_of_start_modes(plan: Plan, model: Model, context: Context) -> None:
    first_modes = FirstModes(plan, context)
    doubtful = {unit.component: n for n, unit in enumerate(plan.units) if unit.failed_at_start}
    for name, number in doubtful.items():
        if model.components[name].failed_at_start is not None:
            way_out = 'Move "failed_at_start" into the mode that is meant.'
            first_modes.warn([number], way_out, "components", name, "failed_at_start")


def add_strikes(plan: Plan, model: Model, structure: Structure, context: Context) -> Plan:
    """Say for each member of each standby block what a failed start breaks."""
    standbys = []
    for standby in plan.standbys:
        name = structure.dormancies[standby.node][1]
        if (takeover := model.blocks[name].takeover) is not None:
            path = "blocks", name, "takeover"
            with under(*path):
                references = context.names(takeover, "strikes")
                strikes = _strikes(standby, references, plan)
            if standby.fails:
                _warn_of_order(standby, strikes, plan, context, path)
                standby = replace(standby, strikes=_with_defaults(standby, strikes, plan))
        standbys.append(standby)
    return replace(plan, standbys=tuple(standbys))


def _strikes(standby: Standby, references: list[str], plan: Plan) -> list[list[Failure]]:
    """List for each member the failures that the references name; a mode of -1 is unstated."""
    strikes: list[list[Failure]] = [[] for _ in standby.units]
    for reference in references:
        named = [_named(reference, units, plan) for units in standby.units]
        if not any(named):
            units = [plan.units[u] for each in standby.units for u in each if plan.units[u].modes]
            known = [unit.component for unit in units]
            known += (f"{u.component}.{m.name}" for u in units for m in u.modes if m.name)
            hint = suggest(reference, dict.fromkeys(known))
            raise ModelError(f"no member has a unit or mode {quoted(reference)}. {hint}", "strikes")
        for failures, more in zip(strikes, named, strict=True):
            failures += more
    return strikes


def _named(reference: str, units: tuple[int, ...], plan: Plan) -> list[Failure]:
    steps = reference.split(".")
    rows = [(number, plan.units[number]) for number in units if plan.units[number].modes]
    return [Failure(number, -1) for number, unit in rows if _ends_with(unit.name, steps)] or [
        Failure(number, index)
        for number, unit in rows
        for index, mode in enumerate(unit.modes)
        if mode.name == steps[-1] and _ends_with(unit.name, steps[:-1])
    ]


def _ends_with(name: str, steps: list[str]) -> bool:
    """Tell whether a path ends a full name, whose numbers it may leave out."""
    left = list(steps)
    for step in reversed(name.split(".")):
        if left and left[-1] == step:
            left.pop()
        elif not step.isdecimal():
            break
    return not left


def _with_defaults(
    standby: Standby, strikes: list[list[Failure]], plan: Plan
) -> tuple[tuple[Failure, ...], ...]:
    return tuple(
        tuple(Failure(unit, max(mode, 0)) for unit, mode in named)
        or tuple(Failure(unit, 0) for unit in units if plan.units[unit].modes)
        for named, units in zip(strikes, standby.units, strict=True)
    )


def _warn_of_order(
    standby: Standby,
    strikes: list[list[Failure]],
    plan: Plan,
    context: Context,
    path: tuple[str, ...],
) -> None:
    for named, beneath in zip(strikes, standby.units, strict=True):
        units = [plan.units[number] for number in beneath if plan.units[number].modes]
        if named:
            first = plan.units[named[0].unit]
            unclear = named[0].mode < 0 and _modes_differ(first)
        else:
            first = units[0]
            unclear = len(units) > 1 or len(first.modes) > 1
        if unclear:
            broken = ".".join(filter(None, (first.component, first.modes[0].name)))
            context.warn(
                f'a failed start breaks "{broken}", only because that is listed first. '
                f'Say which unit or mode it breaks, as in "strikes: {broken}".',
                *path,
            )
            return
