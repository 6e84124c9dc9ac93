"""Ask the chain builder for a measure, and solve small chains that a test writes out."""

import textwrap

import numpy as np
import pytest
from scipy.linalg import expm

from simdep.exact.chain import ChainSolver
from simdep.exact.refusal import NoExactMethod
from simdep.plan.measures import parse_measure
from tests.support import plan_of

HOUR = 3_600_000.0


def plan_with(text):
    return plan_of("format: 1\n" + textwrap.dedent(text))


def ask(plan, name, **options):
    measure = parse_measure(name, plan)
    subjects = {"nodes": [], f"{measure.definition.of.value}s": [measure.subject]}
    return ChainSolver(plan, **subjects, **options), measure


def value(text, name, **options):
    plan = plan_with(text)
    solver, measure = ask(plan, name, **options)
    return measure.in_time_unit(solver.value(measure), plan)


def method(text, name):
    solver, measure = ask(plan_with(text), name)
    return solver.method(measure)


def refusal(text, name, **options):
    with pytest.raises(NoExactMethod) as caught:
        value(text, name, **options)
    return str(caught.value)


def near(expected):
    return pytest.approx(expected, rel=1e-9, abs=0)


class Written:
    """A chain given as {state: {next state: rate}}, which starts in the first."""

    def __init__(self, moves):
        self.states = list(dict.fromkeys([*moves, *(s for row in moves.values() for s in row)]))
        rates = np.array([[moves.get(a, {}).get(b, 0.0) for b in self.states] for a in self.states])
        self.generator = rates - np.diag(rates.sum(axis=1))

    def steady(self, *states, **weights):
        balance = np.vstack([self.generator.T[:-1], np.ones(len(self.states))])
        shares = np.linalg.solve(balance, np.eye(len(self.states))[-1])
        weights |= dict.fromkeys(states, 1.0)
        return sum(shares[self.states.index(state)] * w for state, w in weights.items())

    def time_to(self, *states):
        kept = [i for i, state in enumerate(self.states) if state not in states]
        return np.linalg.solve(-self.generator[np.ix_(kept, kept)], np.ones(len(kept)))[0]

    def at(self, time, *states):
        return sum(expm(self.generator * time)[0, self.states.index(state)] for state in states)
