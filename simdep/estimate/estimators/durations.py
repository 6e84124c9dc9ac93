"""Rough lengths of a law's draws, and of a state machine's stays."""

import math
from functools import lru_cache

import numpy as np

from simdep.estimate.estimators.semi_markov import generator
from simdep.plan.laws import Family, Law
from simdep.plan.tables import Machine

TIME_SCALES_IN_WARM_UP = 15


def mean(law: Law | None) -> float:
    return 0.0 if law is None else _moments(law)[0]


def reach(law: Law | None) -> float:
    """Give the size-biased mean: the mean length of the draw that covers a given instant."""
    first, second = (0.0, 0.0) if law is None else _moments(law)
    return second / first if first > 0 else 0.0


def _moments(law: Law) -> tuple[float, float]:
    if law.family is Family.FIRST_OF:  # the shortest part bounds the least of them
        return min(_moments(part) for part in law.parts)
    if law.family is Family.MIXTURE:
        first, second = np.dot(law.parameters, [_moments(part) for part in law.parts])
        return float(first), float(second)
    return law.moments()


def variance_of(law: Law | None) -> float:
    return mean(law) * (reach(law) - mean(law))


def state_stays(machine: Machine) -> list[float]:
    """Give the size-biased stay in each state; infinite where there is no way out."""
    stays = [math.inf] * len(machine.states)
    for move in machine.transitions:
        stay = reach(move.after)
        if machine.step:
            stay = 2 * machine.step / move.probability if move.probability else math.inf
        stays[move.source] = min(stays[move.source], stay)
    return stays


@lru_cache(maxsize=64)
def steady_moves(machine: Machine, memory: float) -> float:
    """Give about the rate of its moves over many times its memory."""
    rates = generator(machine)
    leak = np.eye(len(rates)) / (TIME_SCALES_IN_WARM_UP * memory)
    shares = np.linalg.solve(leak - rates, leak)[machine.start]
    return float(shares @ -rates.diagonal())


@lru_cache(maxsize=64)
def machine_memory(machine: Machine) -> float:
    decays = -np.linalg.eigvals(generator(machine)).real
    decays = decays[decays > 1e-13 * decays.max()]
    return max([0.0, *(1 / decays).tolist(), *filter(math.isfinite, state_stays(machine))])
