"""The textbook's usual assumptions, each as a change to a plan."""

import math
import operator
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TypeVar

from simdep.exact.laws import mean
from simdep.model import Model
from simdep.plan.distributions import exponential
from simdep.plan.laws import Family, Law
from simdep.plan.lowering import lower
from simdep.plan.tables import Crew, Machine, Mode, Plan, Profile, Speed, Task, Transition, Unit
from simdep.plan.walks import speeds_by_phase
from simdep.studies import simple_logistics as organisation

Job = TypeVar("Job", Mode, Task, Transition)


@dataclass(frozen=True, slots=True)
class Simplification:
    name: str
    meaning: str
    apply: Callable[[Plan], Plan]


def bearing_on(model: Model, plan: Plan) -> list[Simplification]:
    """List those that change the model's plan, in the order in which they are applied together."""

    def no_common_cause(_: Plan) -> Plan:
        # Only the model knows a beta factor, whose share goes back into the units' own rates.
        alone = lower(model.model_copy(update={"common_causes": {}}))
        return replace(alone, warnings=plan.warnings)

    first = Simplification("no common cause", "Units never fail together.", no_common_cause)
    return [each for each in (first, *_USUAL) if each.apply(plan) != plan]


def _shared_age(plan: Plan) -> Plan:
    def sharing(unit: Unit) -> Unit:
        whole = tuple(range(len(unit.modes)))
        tasks = tuple(replace(t, modes=whole) if t.preventive else t for t in unit.tasks)
        wears = any(mode.life != _memoryless(mode.life) for mode in unit.modes)
        matters = wears or any(task.preventive for task in tasks)
        is_partial = any(mode.carries is not None for mode in unit.modes)  # it needs its own age
        return replace(unit, renews_mode=False, tasks=tasks) if matters and not is_partial else unit

    return replace(plan, units=tuple(map(sharing, plan.units)))


def _exponential_lives(plan: Plan) -> Plan:
    causes = (replace(cause, life=_like(cause.life)) for cause in plan.common_causes)
    plan = _with_jobs(plan, modes=lambda mode: replace(mode, life=_memoryless(mode.life)))
    return replace(_with_memoryless_stays(plan, up=True), common_causes=tuple(causes))


def _exponential_repairs(plan: Plan) -> Plan:
    plan = _with_jobs(
        _with_memoryless_stays(plan, up=False),
        modes=lambda m: replace(m, repair=_memoryless(m.repair), delay=_memoryless(m.delay)),
        tasks=lambda task: replace(task, duration=_memoryless(task.duration)),
    )
    blocks = (
        replace(block, outage=_memoryless(block.outage), manual=_memoryless(block.manual))
        for block in plan.standbys
    )
    plan = organisation.with_times(plan, _memoryless)
    stocks = (replace(stock, lead_time=_memoryless(stock.lead_time)) for stock in plan.stocks)
    return replace(plan, stocks=tuple(stocks), standbys=tuple(blocks))


def _unlimited_crews(plan: Plan) -> Plan:
    crews = list(plan.crews)
    for number, served in organisation.members_wanted(plan).items():
        if served > (crew := crews[number]).size:  # the wage bill stays as it was
            crews[number] = replace(crew, size=served, salary=crew.salary * crew.size / served)
    return replace(plan, crews=tuple(crews))


def _no_shifts(plan: Plan) -> Plan:
    def always_on(crew: Crew) -> Crew:
        unbroken = crew.unbroken and bool(crew.works_if)
        return replace(crew, shift=None, last_start=None, unbroken=unbroken)

    return organisation.with_crews(plan, always_on)


def _parts_in_stock(plan: Plan) -> Plan:
    def supplied(job: Job) -> Job:
        if job.stock is None:
            return job
        return replace(job, stock=None, cost=job.cost + organisation.cost_of_part(plan, job.stock))

    return _with_moves(_with_jobs(plan, modes=supplied, tasks=supplied), lambda _, m: supplied(m))


def _perfect_coverage(plan: Plan) -> Plan:
    return _with_jobs(plan, modes=lambda m: replace(m, coverage_in_service=1, coverage_standby=1))


def _bumpless_takeover(plan: Plan) -> Plan:
    blocks = (
        replace(block, fails=0.0, bumpless=1.0, outage=None, strikes=()) for block in plan.standbys
    )
    return replace(plan, standbys=tuple(blocks))


def _unheld_repairs(plan: Plan) -> Plan:
    return _with_jobs(plan, modes=lambda mode: replace(mode, wait_for=None))


def _perfect_repair(plan: Plan) -> Plan:
    plan = replace(plan, shutdowns=tuple(replace(s, restoration=1.0) for s in plan.shutdowns))

    plan = _with_jobs(plan, modes=lambda mode: replace(mode, restoration=1.0))
    return _with_jobs(plan, tasks=lambda task: replace(task, restoration=1.0))


def _at_random(*, preventive: bool) -> Callable[[Plan], Plan]:
    def irregular(task: Task) -> Task:
        if task.preventive is not preventive or task.every is None:
            return task
        return replace(task, every=_like(task.every), first=None, phase=1.0)

    def apply(plan: Plan) -> Plan:
        shutdowns = (
            replace(s, every=_like(s.every), first=None) if preventive and s.every else s
            for s in plan.shutdowns
        )
        return replace(_with_jobs(plan, tasks=irregular), shutdowns=tuple(shutdowns))

    return apply


def _mean_over_horizon(profile: Profile, plan: Plan) -> float:
    if profile.stretch or plan.horizon is None:
        return profile.long_run_mean
    values, (steps, rest) = profile.values, divmod(plan.horizon / profile.step, 1)
    cycles, last = divmod(int(steps), len(values))
    if cycles and not profile.repeat:
        return (math.fsum(values) + (steps + rest - len(values)) * values[-1]) / (steps + rest)
    total = cycles * math.fsum(values) + math.fsum(values[:last]) + rest * values[last]
    return total / (steps + rest)


def _mean_demand(plan: Plan) -> Plan:
    if any(phase.demand_profile for phase in plan.phases):
        phases = tuple(
            replace(p, demand=_mean_over_horizon(p.demand_profile, plan), demand_profile=None)
            if p.demand_profile
            else p
            for p in plan.phases
        )
        return replace(plan, phases=phases, demand=max(p.demand for p in phases) or plan.demand)
    if not (profile := plan.demand_profile) or not (level := _mean_over_horizon(profile, plan)):
        return plan
    return replace(plan, demand=level, demand_profile=None)


def _mean_capacity(plan: Plan) -> Plan:
    def levelled(unit: Unit) -> Unit:
        if not (profile := unit.capacity_profile):
            return unit
        return replace(unit, capacity=_mean_over_horizon(profile, plan), capacity_profile=None)

    return replace(plan, units=tuple(map(levelled, plan.units)))


def _full_failures(plan: Plan) -> Plan:
    return _with_jobs(plan, modes=lambda mode: replace(mode, carries=None, offline=True))


def _no_degraded_states(plan: Plan) -> Plan:
    units = (replace(u, machine=u.machine and replace(u.machine, shares=())) for u in plan.units)
    return replace(plan, units=tuple(units))


def _even_wear(plan: Plan) -> Plan:
    lengths = [mean(phase.duration) if phase.duration else 0.0 for phase in plan.phases]
    speeds = tuple(
        Speed(unit, math.fsum(map(operator.mul, each, lengths)) / math.fsum(lengths))
        for unit, each in speeds_by_phase(plan).items()
        if any(lengths) and len(set(each)) > 1
    )
    if not speeds:
        return plan
    steady = {speed.unit for speed in speeds}
    phases = (
        replace(p, speeds=tuple(sorted((*speeds, *(s for s in p.speeds if s.unit not in steady)))))
        for p in plan.phases
    )
    return replace(plan, phases=tuple(phases))


def _work_in_every_phase(plan: Plan) -> Plan:
    return replace(plan, phases=tuple(replace(phase, work=True) for phase in plan.phases))


def _mean_ageing(plan: Plan) -> Plan:
    def levelled(unit: Unit) -> Unit:
        if not (profile := unit.ageing_profile):
            return unit
        return replace(unit, ages=_mean_over_horizon(profile, plan), ageing_profile=None)

    return replace(plan, units=tuple(map(levelled, plan.units)))


def _no_storage(plan: Plan) -> Plan:
    nodes = (replace(n, buffer=replace(n.buffer, size=0.0)) if n.buffer else n for n in plan.nodes)
    return replace(plan, nodes=tuple(nodes))


def _instant_restart(plan: Plan) -> Plan:
    return replace(plan, nodes=tuple(replace(node, restart=None) for node in plan.nodes))


def _no_freeze(plan: Plan) -> Plan:
    return replace(plan, nodes=tuple(replace(node, freeze=False) for node in plan.nodes))


_USUAL = (
    Simplification("no storage", "Buffers hold nothing.", _no_storage),
    Simplification(
        "instant restart", "A block is up as soon as its members are.", _instant_restart
    ),
    Simplification("no block freezes", "Units go on ageing in a block that is down.", _no_freeze),
    Simplification("mean demand", "The demand is always at its mean.", _mean_demand),
    Simplification("mean capacity", "Each capacity is always at its mean.", _mean_capacity),
    Simplification("mean ageing", "Each unit always ages at its mean speed.", _mean_ageing),
    Simplification("even wear", "A unit ages at its mean speed in every phase.", _even_wear),
    Simplification("work at any time", "Work may start in every phase.", _work_in_every_phase),
    Simplification("no partial failures", "Every failure stops its unit at once.", _full_failures),
    Simplification(
        "no degraded states", "A machine that is up carries all it can.", _no_degraded_states
    ),
    Simplification(
        "shared age",
        "A unit's modes have one age, which work on any of them restores.",
        _shared_age,
    ),
    Simplification(
        "exponential lives", "Nothing wears: each life keeps only its mean.", _exponential_lives
    ),
    Simplification(
        "exponential repairs",
        "Work, delays, deliveries and takeovers keep only their mean times.",
        _exponential_repairs,
    ),
    Simplification(
        "no teams", "Each job takes one member, of one of its crews.", organisation.no_teams
    ),
    Simplification(
        "unlimited crews",
        "No job waits for another's repairer. The shifts and the wage bill stay.",
        _unlimited_crews,
    ),
    Simplification(
        "no shifts", "The same crews work round the clock, on the same wage bill.", _no_shifts
    ),
    Simplification(
        "no travel", "Work starts as soon as it has its people.", organisation.no_travel
    ),
    Simplification("no weather", "Nothing but its shifts stops a crew.", organisation.no_weather),
    Simplification(
        "no call-outs", "Every crew is always here, and always paid.", organisation.no_call_outs
    ),
    Simplification("no held repairs", "No repair waits for a shutdown.", _unheld_repairs),
    Simplification("parts always in stock", "No job waits for a part.", _parts_in_stock),
    Simplification("perfect coverage", "Every failure is known at once.", _perfect_coverage),
    Simplification(
        "bumpless takeover", "A spare always takes over, with no break.", _bumpless_takeover
    ),
    Simplification(
        "perfect repair", "All work leaves what it restores as good as new.", _perfect_repair
    ),
    Simplification(
        "random inspection",
        "Checks come at random, as often on average.",
        _at_random(preventive=False),
    ),
    Simplification(
        "random maintenance",
        "Preventive work comes at random, as often on average.",
        _at_random(preventive=True),
    ),
)


def _like(law: Law) -> Law:
    """Give the exponential law of the same mean."""
    return law if law.family is Family.EXPONENTIAL else exponential(mean(law))


def _memoryless(law: Law | None) -> Law | None:
    return law and _like(law)


def _with_jobs(
    plan: Plan,
    modes: Callable[[Mode], Mode] = lambda mode: mode,
    tasks: Callable[[Task], Task] = lambda task: task,
) -> Plan:
    units = (
        replace(unit, modes=tuple(map(modes, unit.modes)), tasks=tuple(map(tasks, unit.tasks)))
        for unit in plan.units
    )
    return replace(plan, units=tuple(units))


def _with_memoryless_stays(plan: Plan, *, up: bool) -> Plan:
    """Make exponential the moves of state machines that wear them, or else the others."""

    def memoryless(machine: Machine, move: Transition) -> Transition:
        wears = machine.up[move.source] and not move.is_job
        return replace(move, after=_memoryless(move.after)) if wears is up else move

    return _with_moves(plan, memoryless)


def _with_moves(plan: Plan, change: Callable[[Machine, Transition], Transition]) -> Plan:
    units = list(plan.units)
    for number, unit in enumerate(units):
        if machine := unit.machine:
            moves = (change(machine, move) for move in machine.transitions)
            units[number] = replace(unit, machine=replace(machine, transitions=tuple(moves)))
    return replace(plan, units=tuple(units))
