"""Inspections and preventive maintenance."""

from dataclasses import dataclass, replace
from fractions import Fraction

from simdep.model import Component, Inspection, Preventive
from simdep.model import maintenance as written
from simdep.model.errors import Findings, KeyPath, ModelError, quoted, suggest
from simdep.plan.context import Context
from simdep.plan.distributions import finite_law, fixed, lasting_law, refuse_no_interval
from simdep.plan.tables import Clock, Task


@dataclass(frozen=True, slots=True)
class ListedTask:
    """A component's task, before it is handed to each unit."""

    path: KeyPath  # within the component
    task: Task
    stagger: bool
    states_reveals: bool

    def for_unit(self, number: int, among: int) -> Task:
        """Return the task of unit `number`, counted from 1."""
        task = self.task
        if not self.stagger or task.every is None:
            return task
        phase = number / among
        if not task.every.is_random:
            # A date that is whole on paper must stay so, or it would miss its instant.
            first = float(Fraction(task.every.longest) * number / among)
            if first.is_integer() and task.every.longest * phase != first:
                return replace(task, first=fixed(first))
        return replace(task, phase=phase)


def lower_tasks(component: Component, context: Context) -> list[ListedTask]:
    """Lower the preventive tasks, then the component's inspections, then those of its modes."""
    modes = list((component.modes or {}).items())
    unwatched = [
        n for n, (_, mode) in enumerate(modes) if "inspection" not in mode.model_fields_set
    ]
    groups: list[tuple[KeyPath, object, tuple[int, ...]]] = [
        (("preventive",), component.preventive, tuple(range(len(modes) or 1))),
        (("inspection",), component.inspection, tuple(unwatched) if modes else (0,)),
        *((("modes", name, "inspection"), m.inspection, (n,)) for n, (name, m) in enumerate(modes)),
    ]
    findings = Findings()
    listed = []
    for place, given, concerned in groups:
        for path, task in _each(place, given):
            with findings.at(*path):
                if isinstance(task, Preventive):
                    restored = _named_modes(task, component, context) or concerned
                    row = _preventive(task, restored, context)
                else:
                    row = _inspection(task, concerned, context)
                states_reveals = isinstance(task, Preventive) and task.reveals is not None
                listed.append(ListedTask(path, row, _is_staggered(task, context), states_reveals))
    findings.raise_any()
    _check_conditions(listed)
    kijima = context.whole(component, "kijima", 2)
    return [
        replace(t, task=replace(t.task, kijima=kijima)) if t.task.preventive else t for t in listed
    ]


def _each(path: KeyPath, given: object) -> list[tuple[KeyPath, Inspection | Preventive]]:
    if isinstance(given, list):
        return [((*path, position), task) for position, task in enumerate(given)]
    return [(path, given)] if isinstance(given, Inspection | Preventive) else []


def _common(given: written.Task, context: Context) -> Task:
    preventive = isinstance(given, Preventive)
    every = finite_law(given, "every", context)
    refuse_no_interval(every, "every")
    crew, team = context.people(given)
    return Task(
        preventive=preventive,
        clock=Clock.CALENDAR,
        every=every,
        first=finite_law(given, "first", context),
        phase=1.0,
        duration=lasting_law(given, "duration", context),
        offline=context.flag(given, "offline", preventive),
        crew=crew,
        team=team,
        defer=context.flag(given, "defer"),
        priority=context.priority(given),
        cost=context.number(given, "cost"),
    )


def _inspection(given: Inspection, modes: tuple[int, ...], context: Context) -> Task:
    if not modes:
        raise ModelError(
            "every mode has an inspection of its own, so this one looks for nothing. "
            "Remove it, or list it under the modes that it should find."
        )
    return replace(
        _common(given, context),
        detects=context.number(given, "detects", 1.0),
        modes=modes,
        warning=context.number(given, "warning", None),
    )


def _named_modes(given: Preventive, component: Component, context: Context) -> tuple[int, ...]:
    if given.modes is None:
        return ()
    if component.modes is None or component.renews is None:
        raise ModelError(
            'a task restores single modes only on a component with "modes" and "renews: mode". '
            "Add those, or remove this.",
            "modes",
        )
    known, names = list(component.modes), context.names(given, "modes")
    for name in names:
        if name not in known:
            raise ModelError(f"there is no mode {quoted(name)}. {suggest(name, known)}", "modes")
    if context.word(component, "renews", "unit") == "unit" and set(names) != set(known):
        raise ModelError(
            'with "renews: unit" the modes share one age, so a task restores them all. '
            'Write "renews: mode", or remove this.',
            "modes",
        )
    return tuple(number for number, name in enumerate(known) if name in names)


def _preventive(given: Preventive, modes: tuple[int, ...], context: Context) -> Task:
    clock = Clock[context.word(given, "clock", "age").upper()]
    if clock is Clock.CONDITION and given.every is not None:
        raise ModelError(
            'a task with "clock: condition" is started by a warning. Move "every" to the '
            "inspection, or to a task of its own.",
            "every",
        )
    if clock is not Clock.CONDITION and given.every is None and given.opportunity is None:
        raise ModelError(
            'nothing starts this task. Add "every", "opportunity" or "clock: condition".'
        )
    return replace(
        _common(given, context),
        clock=clock,
        restoration=context.number(given, "restoration", 1.0),
        stock=context.row(given, "stock"),
        opportunity=context.number(given, "opportunity", None),
        modes=modes,
        reveals=context.flag(given, "reveals", True),
    )


def _is_staggered(given: written.Task, context: Context) -> bool:
    if not context.flag(given, "stagger"):
        return False
    if given.first is not None:
        raise ModelError('"first" and "stagger" both set the first date. Keep one.', "stagger")
    if given.every is None:
        raise ModelError('there is no "every" to stagger. Add that, or remove this.', "stagger")
    return True


def _check_conditions(listed: list[ListedTask]) -> None:
    conditional = [entry for entry in listed if entry.task.clock is Clock.CONDITION]
    warning = [entry for entry in listed if entry.task.warning is not None]
    if len(conditional) > 1:
        message = 'a unit has at most one task with "clock: condition". Merge them.'
        raise ModelError(message, *conditional[1].path)
    if conditional and not warning and conditional[0].task.opportunity is None:
        message = 'nothing starts this task. Give an inspection of this unit a "warning".'
        raise ModelError(message, *conditional[0].path)
    if warning and not conditional:
        message = 'nothing acts on this warning. Add a "preventive" task with "clock: condition".'
        raise ModelError(message, *warning[0].path, "warning")
