"""Components, and the units that are made from them."""

import itertools
import math
from dataclasses import dataclass, replace

from simdep.model import Component, Coverage
from simdep.model.components import Failure
from simdep.model.errors import Findings, KeyPath, ModelError, under
from simdep.plan.ages import InitialAges, lower_ages
from simdep.plan.clashes import clashes, early_reveals
from simdep.plan.context import Context
from simdep.plan.distributions import at_rate, exponential, lasting_law, law_or_never
from simdep.plan.laws import Family, Law
from simdep.plan.machines import lower_machine, warn_of_rival_jobs
from simdep.plan.profiles import highest_and_profile
from simdep.plan.tables import LEAST_URGENT, Mode, Task, Unit
from simdep.plan.tasks import ListedTask, lower_tasks

_LIFE_KEYS = frozenset({"life", "mttf", "failure_rate"})
# For each column of a mode, the keys that set it.
_KEYS = {
    "life": _LIFE_KEYS,
    "repair": {"repair", "mttr"},
    "coverage_in_service": {"coverage"},
    "coverage_standby": {"coverage"},
    "team": {"crew"},
    "wait_for": {"wait_for"},
} | {key: {key} for key in ("crew", "priority", "delay", "stock", "cost", "restoration", "kijima")}


@dataclass(frozen=True, slots=True)
class Pattern:
    """What the units of one component have in common."""

    unit: Unit  # with no tasks
    tasks: list[ListedTask]
    dormancy: float | None  # its own
    initial_ages: InitialAges

    def make(self, name: str, number: int, among: int, dormancy: float, context: Context) -> Unit:
        """Make a unit, which for a staggered task is `number` of `among`."""
        tasks = tuple(listed.for_unit(number, among) for listed in self.tasks)
        unit = replace(self.unit, name=name, tasks=tasks, dormancy=dormancy)
        if tasks and (number == 1 or any(listed.stagger for listed in self.tasks)):
            for problem in (*clashes(self.tasks, unit), *early_reveals(self.tasks, unit)):
                context.warn(problem.message, "components", unit.component, *problem.path)
        return unit


def lower_component(name: str, component: Component, context: Context) -> Pattern:
    if component.places is not None:  # its net comes once the nodes that it reads have numbers
        return Pattern(Unit(name, name, ()), [], None, lower_ages(component, (), context))
    machine = lower_machine(component, context)
    findings = Findings()
    with findings.at():
        modes = () if machine else _lower_modes(component, context)
    with findings.at():
        tasks = lower_tasks(component, context)
    findings.raise_any()
    start_mode, failed_at_start = _failed_at_start(component, context)
    place = "components", name
    ages, ageing_profile = highest_and_profile(component, "ages", context, 1.0, *place)
    capacity, carried = highest_and_profile(component, "capacity", context, math.inf, *place)
    unit = Unit(
        name=name,
        component=name,
        modes=modes,
        tasks=(),
        machine=machine,
        failed_at_start=failed_at_start,
        dormancy=1.0,
        ages=ages,
        ageing_profile=ageing_profile,
        capacity=capacity,
        capacity_profile=carried,
        renews_mode=context.word(component, "renews", "unit") == "mode" and len(modes) > 1,
        start_mode=start_mode,
    )
    _check_partial_failures(unit)
    initial_ages = lower_ages(component, modes, context)
    _warn_of_idle_keys(unit, component, tasks, context)
    warn_of_rival_jobs(name, machine, context)
    if component.renews is None:
        _warn_of_shared_age(unit, context)
    return Pattern(unit, tasks, context.number(component, "dormancy", None), initial_ages)


def _lower_modes(component: Component, context: Context) -> tuple[Mode, ...]:
    common = _lower_mode("", component, context)
    if component.modes is None:
        return (common,)
    findings = Findings()
    modes = []
    for name, given in component.modes.items():
        inherited = {
            column: getattr(common, column)
            for column, keys in _KEYS.items()
            if keys.isdisjoint(given.model_fields_set)
        }
        with findings.at("modes", name):
            modes.append(replace(_lower_mode(name, given, context), **inherited))
    findings.raise_any()
    return tuple(modes)


def _lower_mode(name: str, given: Failure, context: Context) -> Mode:
    in_service, standby = _coverages(given, context)
    if given.mttr is None:
        repair = law_or_never(given, "repair", context)
    else:
        repair = exponential(context.number(given, "mttr"))
    crew, team = context.people(given)
    return Mode(
        name=name,
        life=_life(given, context),
        repair=repair,
        coverage_in_service=in_service,
        coverage_standby=standby,
        crew=crew,
        team=team,
        wait_for=context.row(given, "wait_for", "shutdown"),
        priority=context.priority(given),
        delay=lasting_law(given, "delay", context),
        stock=context.row(given, "stock"),
        cost=context.number(given, "cost"),
        restoration=context.number(given, "restoration", 1.0),
        kijima=context.whole(given, "kijima", 2),
        carries=context.number(given, "carries", None),
        offline=context.flag(given, "offline", default=True),
    )


def _check_partial_failures(unit: Unit) -> None:
    partial = [mode.name for mode in unit.modes if mode.carries is not None]
    if partial and len(unit.modes) > 1 and not unit.renews_mode:
        raise ModelError(
            "the other modes go on after a partial failure, so each needs an age of its own. "
            'Add "renews: mode" to the component.',
            *("modes", partial[0], "carries"),
        )


def _life(given: Failure, context: Context) -> Law | None:
    if given.failure_rate is not None:
        return at_rate(context.exact(given, "failure_rate"))
    if given.mttf is not None:
        mean = context.number(given, "mttf")
        return exponential(mean) if math.isfinite(mean) else None
    return law_or_never(given, "life", context)


def _coverages(given: Failure, context: Context) -> tuple[float, float]:
    if not isinstance(split := given.coverage, Coverage):
        coverage = context.number(given, "coverage", 1.0)
        return coverage, coverage
    with under("coverage"):
        return context.number(split, "in_service", 1.0), context.number(split, "standby", 1.0)


def _failed_at_start(component: Component, context: Context) -> tuple[int, float]:
    """Give the mode in which a unit may be failed at time 0, and the probability."""
    places: list[tuple[KeyPath, int, Failure]] = [((), 0, component)]
    places += ((("modes", n), i, m) for i, (n, m) in enumerate((component.modes or {}).items()))
    stated = [place for place in places if place[2].failed_at_start is not None] or places[:1]
    if len(stated) > 1:
        message = "this is given twice. Keep it in the one mode in which the unit starts failed."
        raise ModelError(message, *stated[1][0], "failed_at_start")
    path, mode, part = stated[0]
    with under(*path):
        return mode, context.number(part, "failed_at_start")


def _warn_of_shared_age(unit: Unit, context: Context) -> None:
    ageing = [m for m in unit.modes if m.life and m.life.family is not Family.EXPONENTIAL]
    # A mode that does not age itself is the likelier surprise.
    repaired = sorted((m for m in unit.modes if m.repair and m.restoration), key=ageing.count)
    for mode, other in itertools.product(repaired, ageing):
        if mode is not other:
            context.warn(
                f'the modes share one age, so each repair of "{mode.name}" also renews '
                f'"{other.name}". Add "renews: mode" to give each mode its own age, or '
                '"renews: unit" if a repair does renew the whole unit.',
                *("components", unit.name),
            )
            return


def _warn_of_idle_keys(
    unit: Unit, component: Component, tasks: list[ListedTask], context: Context
) -> None:
    path: KeyPath = ("components", unit.name)
    modes = list((component.modes or {}).values())
    if not any(mode.repair for mode in unit.modes):
        for key in ("crew", "stock", "delay", "wait_for", "cost", "restoration"):
            if any(getattr(part, key) is not None for part in (component, *modes)):
                context.warn(
                    f'"{key}" has no effect: with no "mttr" or "repair", it is never repaired.',
                    *path,
                )
    if component.renews is not None and not modes:
        context.warn('"renews" has no effect on a component with no "modes".', *path)
    own_lives = [not _LIFE_KEYS.isdisjoint(mode.model_fields_set) for mode in modes]
    if modes and all(own_lives) and any(getattr(component, key) is not None for key in _LIFE_KEYS):
        context.warn("every mode has its own life, so the component's is not used.", *path)
    jobs: list[Mode | Task] = [listed.task for listed in tasks]
    if unit.machine is not None:
        jobs += (move.as_repair for move in unit.machine.transitions)
    elif all(mode.crew is None for mode in unit.modes):
        jobs += unit.modes
    if any(job.crew is None and job.priority != LEAST_URGENT for job in jobs):
        context.warn('"priority" has no effect on work with no "crew".', *path)
