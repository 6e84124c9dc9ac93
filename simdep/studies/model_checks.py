"""What is allowed in a model, but is seldom meant."""

import functools
import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

from simdep.engine.processes import ProcessEngine
from simdep.exact.laws import lifetime, mean
from simdep.model import Model
from simdep.model.base import plain
from simdep.model.document import Source, source_of
from simdep.model.errors import KeyPath, Problem
from simdep.model.expressions import PARAMETER_NAME, TICKS
from simdep.plan.access import share_of_fair_weather
from simdep.plan.accounts import Account, Subject
from simdep.plan.features import Feature
from simdep.plan.indices import references, rows
from simdep.plan.influences import bearing_on
from simdep.plan.laws import Family, Law
from simdep.plan.lowering import lower
from simdep.plan.measures import parse_measure
from simdep.plan.references import texts_in
from simdep.plan.tables import WEEK, Clock, CountsAs, Kind, Mode, Plan, Task, Unit
from simdep.plan.walks import (
    Work,
    can_hide,
    finders,
    is_done,
    needs,
    profiles,
    share_on_shift,
    standby_units,
    suppliers,
    time_of,
)
from simdep.studies.bare_numbers import bare_numbers

_MOST_OF_A_KIND = 20
_INSTANT = 2.0**-10  # ticks
_VIEWS = (Kind.MODE, Kind.STATE, Kind.LOST)  # nodes that nobody has to write


def check(model: Model) -> tuple[str, ...]:
    """Give the warnings of likely mistakes in a model. Raise ModelError if it cannot be run."""
    plan, source = lower(model), source_of(model)
    kinds = (
        _unused_nodes(model, plan),
        _unused_resources(model, plan),
        _unused_parameters(model),
        _never_found(plan),
        _idle_work(plan),
        _long_repairs(plan),
        _overloaded_crews(plan),
        _unmet_demand(plan),
        bare_numbers(model, plan),
    )
    return (*plan.warnings, *(text for mistakes in kinds for text in _first_few(mistakes, source)))


def _first_few(mistakes: Iterable[Problem], source: Source) -> list[str]:
    distinct = list(dict.fromkeys(mistakes))
    texts = [str(source.place(mistake)) for mistake in distinct[:_MOST_OF_A_KIND]]
    more = len(distinct) - len(texts)
    return [*texts, f"and {more:,} more like the last."] if more else texts


def _unused_nodes(model: Model, plan: Plan) -> Iterator[Problem]:
    """Find the components and blocks that bear neither on the system nor on a measure."""
    with_horizon = replace(plan, horizon=plan.ticks)
    measures = (parse_measure(name, with_horizon) for name in plan.measures)
    roots = [
        plan.system,
        *(n for m in measures if m.definition.of is Subject.NODE for n in m.subjects),
    ]
    systems = (model.system, *(phase.system for phase in model.phases.values()))
    if any(
        name and name.startswith("$") for name in systems
    ):  # any block may then be meant as the system
        roots += (n for n, node in enumerate(plan.nodes) if node.root and node.members)
    # To hold up another's work is no reason for being in a model.
    ways = set(Feature) - {Feature.CREW, Feature.STOCK, Feature.DEFER}
    used = bearing_on(plan, roots, *ways)
    in_use = {unit.component for number, unit in enumerate(plan.units) if number in used}
    way_out = "List it in a block beneath the system, or remove it."
    holders: dict[int, str] = {}  # for a unit, an unused block above it
    for number, node in enumerate(plan.nodes):
        name = node.name.partition(".")[0]
        if node.root and number not in used and name in model.blocks and node.kind not in _VIEWS:
            idle = [unit for unit in plan.units_beneath(number) if unit not in used]
            holders |= dict.fromkeys(idle, name)
            if not idle:  # or else its units tell of it
                message = (
                    "this is not used: neither the system nor a measure depends on it. List it "
                    'in a block beneath the system, name it under "measures", or remove it.'
                )
                yield Problem(message, ("blocks", name))
    for number, unit in enumerate(plan.units):
        if number not in used:
            subject = f'"{unit.name}"' if unit.component in in_use else "this"
            above = f', nor on its block "{holders[number]}"' if number in holders else ""
            message = f"{subject} is not used: the system does not depend on it{above}. {way_out}"
            yield Problem(message, ("components", unit.component))


def _unused_resources(model: Model, plan: Plan) -> Iterator[Problem]:
    named = {address for _, row in rows(plan) for address in references(row)}
    for key, names in (("crew", model.crews), ("stock", model.stocks)):
        for number, name in enumerate(names):
            if (f"{key}s", number) not in named:
                message = f'no work uses this. Name it as the "{key}" of a component or a task.'
                yield Problem(message, (f"{key}s", name))


def _unused_parameters(model: Model) -> Iterator[Problem]:
    if not model.parameters:
        return
    keys = plain(model)
    loads = (str(up) for block in model.blocks.values() for up in block.load or ())
    texts = (*(text for _, text in texts_in(keys)), *loads)
    used = {name for text in texts for name in re.findall(rf"\$({PARAMETER_NAME})", text)}
    for name in model.parameters:
        if name not in used:
            message = f'nothing refers to "${name}", so its value has no effect.'
            yield Problem(message, ("parameters", name))


def _never_found(plan: Plan) -> Iterator[Problem]:
    # A standby block reveals hidden failures once it is down.
    watched = standby_units(plan)
    struck = _struck(plan)
    for number, unit in enumerate(plan.units):
        for position, mode in enumerate(unit.modes):
            imposed = (number, position) in struck
            hides = mode.coverage_in_service < 1 and (mode.life or imposed)
            if hides and number not in watched and not finders(unit, position):
                message = (
                    "a failure can stay hidden, and nothing will ever find it. "
                    'Add an "inspection", or raise "coverage" to 1.'
                )
                yield Problem(message, _path(unit, mode))


def _idle_work(plan: Plan) -> Iterator[Problem]:
    """Find repairs and inspections that can do nothing, since a key has been left out."""
    struck = _struck(plan)
    for number, unit in enumerate(plan.units):
        path, modes = ("components", unit.component), unit.modes
        idle = [m for n, m in enumerate(modes) if not m.life and (number, n) not in struck]
        if any(m.repair for m in modes) and len(idle) == len(modes):
            message = 'this has a repair, but never fails. Give it a "life" or an "mttf".'
            yield Problem(message, path)
        elif len(idle) < len(modes):
            message = (
                'this mode never occurs. Give it a life, or name it in a takeover\'s "strikes".'
            )
            yield from (Problem(message, _path(unit, mode)) for mode in idle)
        tested = any(not task.preventive and task.warning is None for task in unit.tasks)
        if not (tested and any(mode.life for mode in modes)):
            continue
        if not can_hide(*modes):
            message = (
                "its inspection has nothing to find, since every failure is known at once. "
                'For failures that stay hidden until a test, add "coverage: 0".'
            )
            yield Problem(message, path)
        elif not any(mode.repair for mode in modes):
            message = 'what its inspection finds is never repaired. Add a "repair" or an "mttr".'
            yield Problem(message, path)


def _struck(plan: Plan) -> set[tuple[int, int]]:
    """Collect the units that can fail otherwise than by their own lives, each with the mode."""
    struck = {(n, unit.start_mode) for n, unit in enumerate(plan.units) if unit.failed_at_start}
    for cause in plan.common_causes:
        struck.update(zip(cause.members, cause.modes, strict=True))
    for dependency in plan.dependencies:
        struck.update(zip(dependency.fails, dependency.modes, strict=True))
    return struck.union(*(failures for standby in plan.standbys for failures in standby.strikes))


def _long_repairs(plan: Plan) -> Iterator[Problem]:
    for unit in plan.units:
        for mode in unit.modes:
            if mode.life and (repair := _mean(mode.repair)) > (life := _mean(mode.life)):
                repair_time, lifespan = (
                    f"{t / plan.ticks:.6g} {plan.time_unit}" for t in (repair, life)
                )
                yield Problem(
                    f"the mean repair ({repair_time}) is longer than the mean life ({lifespan}). "
                    "Check their units, and that they are not swapped.",
                    _path(unit, mode),
                )


def _overloaded_crews(plan: Plan) -> Iterator[Problem]:
    spares = {
        unit
        for standby in plan.standbys
        for starts, units in zip(standby.starts, standby.units, strict=True)
        for unit in (() if starts else units)
    }
    loads = [0.0] * len(plan.crews)
    for number, unit in enumerate(plan.units if plan.crews else ()):
        for job, rate, most in _work_on(unit, unit.dormancy if number in spares else 1.0):
            for work, share in _with_bench_work(plan, job):
                travel = max((_mean(plan.crews[n.crew].travel) for n in needs(work)), default=0.0)
                for crew, members in needs(work):
                    loads[crew] += members * min(
                        share * rate * (_mean(time_of(work)) + travel), most
                    )
    for row, load in zip(plan.crews, loads, strict=True):
        if load > (most := row.size * share_on_shift(row) * share_of_fair_weather(row)):
            asked, given = (f"{share * WEEK / TICKS['h']:,.4g} h" for share in (load, most))
            yield Problem(
                f"this crew is overloaded: its work would take about {asked} a week, and it has "
                f'{given}. Raise its "size" or its hours, or check the repair times.',
                ("crews", row.name),
            )


def _unmet_demand(plan: Plan) -> Iterator[Problem]:
    if plan.demand is None or profiles(plan):  # a peak may well be beyond the system
        return
    for phase in plan.phases:
        if phase.demand and phase.counts_as is not CountsAs.DOWN:
            alone = replace(phase, duration=None, next=0, on_failure=None)
            wanting = _beyond_capacity(replace(plan, phases=(alone,), demand=phase.demand))
            yield from (replace(each, path=("phases", phase.name, "demand")) for each in wanting)
    if not plan.phases:
        yield from _beyond_capacity(plan)


def _beyond_capacity(plan: Plan) -> Iterator[Problem]:
    assert plan.demand is not None
    # An instant with every unit sound gives the flow by the very rules of a run.
    sound = replace(plan, units=tuple(map(_sound, plan.units)), horizon=_INSTANT)
    engine = ProcessEngine(sound, seed=0, producers=(plan.system,))
    accounts = engine.missions(0, 1, lambda: False).accounts
    missing = float(accounts[Account.SHORTFALL][0, 0]) / _INSTANT
    if missing > 1e-9 and not accounts[Account.DOWNTIME][0, plan.system]:
        yield Problem(
            f"this is more than the system can carry: {plan.demand * (1 - missing):,.6g} of "
            f"{plan.demand:,.6g} with every unit up, so production cannot pass "
            f'{1 - missing:.1%}. Check that "demand" and each "capacity" are in the same unit.',
            ("demand",),
        )


def _sound(unit: Unit) -> Unit:
    machine = unit.machine
    if machine and not machine.up[machine.start] and any(machine.up):
        machine = replace(machine, start=machine.up.index(True))
    return replace(unit, machine=machine, tasks=(), failed_at_start=0.0, age=0.0, age_law=None)


def _with_bench_work(plan: Plan, job: Mode | Task) -> Iterator[tuple[Work, float]]:
    """List a job and the repairs of parts that it brings, each with how many of them."""
    if is_done(job):
        yield job, (share := 1.0)
        for stock in suppliers(plan, job.stock):
            if repair := plan.stocks[stock].repair:
                yield repair, share * repair.share
                share *= 1 - repair.share


def _work_on(unit: Unit, speed: float) -> Iterator[tuple[Mode | Task, float, float]]:
    """Estimate the rate of each job, if none has to wait, and the most time that it can take."""
    renewals = [t for t in unit.tasks if t.preventive and t.every and t.restoration == 1]
    rates = []
    for position, mode in enumerate(unit.modes):
        ages = (_mean(task.every) for task in renewals if position in task.modes)
        rates.append(speed * _failure_rate(mode.life, min(ages, default=math.inf)))
    down = 0.0  # for each unit of time up
    for position, (mode, rate) in enumerate(zip(unit.modes, rates, strict=True)):
        between = min((_mean(task.every) for task in finders(unit, position)), default=0.0)
        hidden = (1 - mode.coverage_in_service) * between / 2
        down += rate * (hidden + _mean(mode.delay) + _mean(mode.repair))
    for mode, rate in zip(unit.modes, rates, strict=True):
        yield mode, rate / (1 + down), math.inf
    for task in unit.tasks:
        if task.every:
            pace = speed if task.clock is Clock.AGE else 1.0
            yield task, pace / _mean(task.every) / (1 + down), 1 / (1 + down)


@functools.lru_cache(maxsize=4096)
def _failure_rate(life: Law | None, renewed: float) -> float:
    """Give the failures for each unit of time up, with a renewal at the age `renewed`."""
    if life is None or not _mean(life):
        return 0.0
    if life.family is Family.EXPONENTIAL or math.isinf(renewed):
        return 1 / _mean(life)
    return float(lifetime(life).failed(renewed)) / lifetime(life).mean_up_to(renewed)


def _mean(law: Law | None) -> float:
    return law.moments()[0] if law and not law.parts else mean(law)


def _path(unit: Unit, mode: Mode) -> KeyPath:
    return ("components", unit.component, *(("modes", mode.name) if mode.name else ()))
