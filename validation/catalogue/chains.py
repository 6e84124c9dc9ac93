"""Chains listed move by move from each system's description, apart from the solver's builder."""

from collections.abc import Callable, Iterator
from itertools import product
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from analytic._domains import Array
from analytic.markov import ContinuousChain, Cycle, Phase
from validation.cases import YEAR

Moves: TypeAlias = Iterator[tuple[Any, Any, float]]


def over_states(chain: ContinuousChain, value: Callable[[Any], float]) -> Array:
    return np.array([value(state) for state in chain.states], dtype=float)


def multiprocessor(*, two_crews: bool) -> dict[str, float]:
    """A state counts the processors and the memories that are down."""

    def is_down(state: Any) -> bool:
        return bool(state[0] == 2 or state[1] == 3)

    def moves() -> Moves:
        for p, m in sorted(set(product(range(3), range(4))) - {(2, 3)}):
            if not is_down((p, m)):
                yield (p, m), (p + 1, m), (2 - p) / 100
                yield (p, m), (p, m + 1), (3 - m) / 50
            if p:
                yield (p, m), (p - 1, m), 1 / 5
            if m and (two_crews or not p):
                yield (p, m), (p, m - 1), 1 / 10

    chain = ContinuousChain.from_transitions(moves())
    down = over_states(chain, is_down)
    return {
        "steady_unavailability": float(chain.long_run() @ down),
        "unavailability": float(chain.time_average(1000, start=(0, 0)) @ down),
        "mttf": chain.first_passage(filter(is_down, chain.states), start=(0, 0)).mean,
    }


class _Control(NamedTuple):
    spare: str  # "ready", "hidden" or "in repair"; "lost" if neither member works
    stumbling: bool = False  # in the outage of a takeover


_READY, _LOST = _Control("ready"), _Control("lost")


def _control_moves(check_rate: float) -> Moves:
    rate, repair = 1e-4, 1 / 10
    yield _LOST, _Control("in repair"), repair
    for stumbling in (False, True):
        ready, hidden, mending = (_Control(s, stumbling) for s in ("ready", "hidden", "in repair"))
        yield ready, _Control("in repair"), 0.9 * rate
        yield ready, _Control("in repair", stumbling=True), 0.09 * rate
        yield ready, _LOST, 0.01 * rate
        yield ready, mending, 0.9 * rate
        yield ready, hidden, 0.1 * rate
        yield hidden, mending, check_rate
        yield mending, ready, repair
        yield from ((state, _LOST, rate) for state in (hidden, mending))
    for spare in ("ready", "hidden", "in repair"):
        yield _Control(spare, stumbling=True), _Control(spare), 60 / 6


def locomotive(*, every: float | None = None, swap: bool = False) -> dict[str, float]:
    """The spare is checked, or swapped in, at a fixed interval; or else at random."""
    chain = ContinuousChain.from_transitions(_control_moves(0 if every else 1 / YEAR))
    if every:
        jump: dict[Any, float] = {
            (_Control("hidden", stumbling), _Control("in repair", stumbling)): 1.0
            for stumbling in (False, True)
        }
        if swap:
            jump[_Control("ready", stumbling=True), _READY] = 1.0
        cycle = Cycle([Phase(chain, duration=every, jump=jump)])
        shares = cycle.long_run(start=_READY).occupancy[0] / every
    else:
        shares = chain.long_run()
    stopped = over_states(chain, lambda state: state.stumbling or state == _LOST)
    return {
        "steady_unavailability": float(shares @ stopped),
        "control.lost:mtbf": float(10 / shares[chain.index(_LOST)]),  # each loss lasts 10 h
    }


def spare_parts(parts: int) -> dict[str, float]:
    """A state counts the parts on order, and the failed machines that have their part."""

    def down(state: Any) -> int:
        return int(max(state[0] - parts, 0) + state[1])

    def moves() -> Moves:
        for state in product(range(parts + 5), range(5)):
            ordered, supplied = state
            if down(state) < 4:
                yield state, (ordered + 1, supplied + (ordered < parts)), (4 - down(state)) / 300
            if down(state) <= 4 and ordered:
                yield state, (ordered - 1, supplied + (ordered > parts)), ordered / 100
            if down(state) <= 4 and supplied:
                yield state, (ordered, supplied - 1), 1 / 5

    chain = ContinuousChain.from_transitions(moves())
    shares = chain.long_run()
    found = {"steady_unavailability": float(shares @ over_states(chain, lambda s: down(s) > 1))}
    if parts:
        requests = shares * over_states(chain, lambda state: 4 - down(state))
        met = requests @ over_states(chain, lambda state: state[0] < parts)
        found["shelf:steady_fill_rate"] = float(met / requests.sum())
    return found


def proof_tested_pair(*, rate: float, beta: float, mttr: float, years: int) -> float:
    """Give the mean unavailability. A state counts the channels hidden and those in repair."""
    states = [state for state in product(range(3), repeat=2) if sum(state) <= 2]

    def moves() -> Moves:
        for hidden, mending in states:
            if up := 2 - hidden - mending:
                yield (hidden, mending), (hidden + 1, mending), up * (1 - beta) * rate
                yield (hidden, mending), (hidden + up, mending), beta * rate
            if mending:
                yield (hidden, mending), (hidden, mending - 1), mending / mttr

    chain = ContinuousChain.from_transitions(moves())
    test: dict[Any, float] = {(state, (0, sum(state))): 1.0 for state in states}
    times = Cycle([Phase(chain, duration=YEAR, jump=test)]).run(years, start=(0, 0)).occupancy
    return float((times @ over_states(chain, lambda state: sum(state) == 2)).mean() / YEAR)


class InspectedUnit:
    """A unit with a hidden and an evident mode, which is inspected at a fixed interval."""

    STATES = ("up", "hidden", "found", "evident")

    def __init__(self, *, hidden: float, evident: float, mttr: float, every: float, cycles: int):
        failures = [("up", "hidden", hidden), ("up", "evident", evident)]
        repairs = [("found", "up", 1 / mttr), ("evident", "up", 1 / mttr)]
        self._chain = ContinuousChain.from_transitions(failures + repairs, states=self.STATES)
        cycle = Cycle([Phase(self._chain, duration=every, jump={("hidden", "found"): 1.0})])
        self._starts = ["up", *cycle.run(cycles - 1, start="up").end[:, 0]]

    def chance(self, states: tuple[str, ...], since_inspection: Array) -> Array:
        """Give the probability of being in one of the states, by cycle and by time."""
        shares = [self._chain.transient(since_inspection, start=start) for start in self._starts]
        return np.array(shares) @ over_states(self._chain, states.__contains__)
