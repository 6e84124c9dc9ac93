"""A lone state machine, or unit that fails partly, as the exponential one with the same averages.

Long-run measures and the mean time to failure depend only on which transition wins each race, and
on how long the race lasts on average.
"""

import math
from dataclasses import replace

import numpy as np

from analytic.lifetimes import FirstOf, Lifetime, PrecisionError, integrate
from analytic.lifetimes.quadrature import Array, graded
from simdep.exact.chain.scope import Scope
from simdep.exact.chain.timers import can_be_zero, has_phases
from simdep.exact.laws import lifetime, mean
from simdep.exact.refusal import NoExactMethod
from simdep.plan.influences import is_contended
from simdep.plan.laws import Family, Law
from simdep.plan.tables import Crew, Mode, Transition, Unit


def averaged(scope: Scope) -> Scope:
    """Return the scope with exponential times if it is one semi-Markov machine, or else itself."""
    if len(scope.units) != 1 or scope.standbys or scope.organisation.watched or scope.plan.phases:
        return scope
    index, units = scope.units[0], list(scope.plan.units)
    unit, machine = units[index], units[index].machine
    if scope.sides and not _never_waits(scope):
        return scope
    if scope.sides and machine is None and _is_one_cycle(unit, scope):
        units[index] = replace(unit, modes=(_by_means(unit.modes[0]),))
        return Scope(replace(scope.plan, units=tuple(units)), scope.subjects)
    if machine is None or all(has_phases(move.after) for move in machine.transitions):
        return scope
    moves: list[Transition] = []
    for number, state in enumerate(machine.states):
        try:
            moves += _exponential([t for t in machine.transitions if t.source == number])
        except PrecisionError as error:
            raise NoExactMethod(f'in state "{state}" of "{unit.component}", {error}.') from error
    if sum(move.is_job for move in moves) < sum(move.is_job for move in machine.transitions):
        return scope  # a job that cannot win is still paid for
    units[index] = replace(unit, machine=replace(machine, transitions=tuple(moves)))
    return Scope(replace(scope.plan, units=tuple(units)), scope.subjects)


def _never_waits(scope: Scope) -> bool:
    """Say whether each job of a lone unit starts at once, and goes on without a pause."""
    plan = scope.plan
    return not scope.stocks and all(
        crew.size
        and not is_contended(plan, number)
        and crew == Crew(crew.name, crew.size, work_cost=crew.work_cost, salary=crew.salary)
        for number, crew in ((number, plan.crews[number]) for number in scope.crews)
    )


def _is_one_cycle(unit: Unit, scope: Scope) -> bool:
    """Say whether a unit that fails partly only goes round its life, its delay and its repair."""
    mode, *others = unit.modes
    is_plain = not (others or unit.tasks or scope.shocks or scope.dependencies or scope.loads)
    has_ages = not all(map(has_phases, (mode.life, mode.delay, mode.repair)))
    renews = mode.repair is not None and mode.restoration == 1
    # Whether work of no length takes it down is more than a mean can tell.
    is_clear = not any(map(can_be_zero, (mode.life, mode.delay, mode.repair)))
    is_new = not (unit.age or unit.age_law or unit.ageing_profile)
    return is_plain and has_ages and renews and is_clear and is_new


def _by_means(mode: Mode) -> Mode:
    life, delay, repair = (
        law and Law(Family.EXPONENTIAL, (mean(law),))
        for law in (mode.life, mode.delay, mode.repair)
    )
    return replace(mode, life=life, delay=delay, repair=repair)


def _exponential(race: list[Transition]) -> list[Transition]:
    if all(has_phases(move.after) for move in race):
        return race
    times = tuple(lifetime(move.after) for move in race if move.after is not None)
    stay = times[0].mean() if len(times) == 1 else FirstOf(times).mean()
    if stay == 0:
        return race
    wins = [_chance_of_winning(times, i) for i in range(len(times))] if len(times) > 1 else [1.0]
    if not math.isclose(math.fsum(wins), 1, rel_tol=1e-8):
        raise PrecisionError("the chances of the transitions do not add up to 1")
    return [
        replace(move, after=Law(Family.EXPONENTIAL, (stay / chance,)))
        for move, chance in zip(race, wins, strict=True)
        if chance > 0 and math.isfinite(stay / chance)
    ]


def _chance_of_winning(race: tuple[Lifetime, ...], index: int) -> float:
    def unbeaten(times: Array) -> Array:
        # The first listed wins a tie, so a later one need only have lasted until just before.
        earlier = [rival.survival(times) for rival in race[:index]]
        before = np.nextafter(times, 0)
        later = [np.where(times > 0, rival.survival(before), 1.0) for rival in race[index + 1 :]]
        return np.asarray(np.prod([*earlier, *later], axis=0))

    own, whole = race[index], FirstOf(race)
    times, masses = own.atoms()
    edges = graded(whole.landmarks(), whole.longest())
    return float(
        unbeaten(times) @ masses + integrate(lambda t: own.density(t) * unbeaten(t), edges)
    )
