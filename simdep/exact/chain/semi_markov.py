"""A lone state machine with any times, as the exponential one with the same averages.

Long-run measures and the mean time to failure depend only on which transition wins each race, and
on how long the race lasts on average.
"""

import math
from dataclasses import replace

import numpy as np

from analytic.lifetimes import FirstOf, Lifetime, PrecisionError, integrate
from analytic.lifetimes.quadrature import Array, graded
from simdep.exact.chain.scope import Scope
from simdep.exact.chain.timers import has_phases
from simdep.exact.laws import lifetime
from simdep.exact.refusal import NoExactMethod
from simdep.plan.laws import Family, Law
from simdep.plan.tables import Transition


def averaged(scope: Scope) -> Scope:
    """Return the scope with exponential times if it is one semi-Markov machine, or else itself."""
    if len(scope.units) != 1 or scope.standbys or scope.organisation.watched:
        return scope
    index, units = scope.units[0], list(scope.plan.units)
    unit, machine = units[index], units[index].machine
    if machine is None or scope.sides or scope.plan.phases:
        return scope
    if all(has_phases(move.after) for move in machine.transitions):
        return scope
    moves: list[Transition] = []
    for number, state in enumerate(machine.states):
        try:
            moves += _exponential([t for t in machine.transitions if t.source == number])
        except PrecisionError as error:
            raise NoExactMethod(f'in state "{state}" of "{unit.component}", {error}.') from error
    units[index] = replace(unit, machine=replace(machine, transitions=tuple(moves)))
    return Scope(replace(scope.plan, units=tuple(units)), scope.subjects)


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
