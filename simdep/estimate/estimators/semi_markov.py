"""A state machine as the Markov chain with the same chance of each move, and mean stays."""

import math
from collections import defaultdict
from functools import lru_cache

import numpy as np

from simdep.engine.interface import Floats
from simdep.engine.rules.hazard import age_at, hazard
from simdep.engine.rules.sampling import sampler_of
from simdep.plan.laws import Family, Law
from simdep.plan.tables import Machine, Transition

_CELLS = 200
_SURELY_OVER = 40.0  # a cumulative hazard


def move_rates(machine: Machine) -> list[tuple[Transition, float]]:
    """Give each transition's rate within its state. One that seldom wins its race has a low one."""
    if machine.step:
        return [(move, move.probability / machine.step) for move in machine.transitions]
    exits = defaultdict(list)
    for move in machine.transitions:
        exits[move.source].append(move)
    return [
        pair
        for moves in exits.values()
        for pair in zip(moves, _race(tuple(move.after for move in moves)), strict=True)
    ]


def generator(machine: Machine) -> Floats:
    rates = np.zeros((len(machine.states),) * 2)
    for move, rate in move_rates(machine):
        rates[move.source, move.target] += rate
    return np.asarray(rates - np.diag(rates.sum(axis=1)))


@lru_cache(maxsize=1024)
def _race(laws: tuple[Law, ...]) -> list[float]:
    if all(law.family is Family.EXPONENTIAL for law in laws) or (
        len(laws) == 1 and not laws[0].parts
    ):
        return [1 / max(law.moments()[0], 1.0) for law in laws]
    samplers = [sampler_of(law) for law in laws]
    end = min(age_at(sampler, _SURELY_OVER, 0.0) for sampler in samplers)
    times = np.union1d(np.geomspace(end * 1e-9, end, _CELLS), np.linspace(0, end, _CELLS))
    wins, stay, left = np.zeros(len(laws)), 0.0, 1.0
    before, then = np.zeros(len(laws)), 0.0
    for time in times[1:].tolist():
        now = np.array([hazard(sampler, time) for sampler in samplers])
        gains = now - before
        if np.isinf(gains).any():  # a time that cannot be exceeded: the first listed has the rest
            first = int(np.isinf(gains).argmax())
            gains[np.isinf(gains)] = 0.0
            wins += left * gains / max(gains.sum(), 1.0)
            wins[first] += left * math.exp(-gains.sum())
            stay += left * (time - then)
            break
        total = float(gains.sum())
        share = -math.expm1(-total) / total if total > 0 else 1.0
        wins += left * share * gains
        stay += left * share * (time - then)
        left, before, then = left * math.exp(-total), now, time
    return [float(win) / max(stay, 1.0) for win in wins]
