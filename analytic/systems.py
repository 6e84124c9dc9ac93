"""Systems of independent units without repair.

A unit is a `Chance` or a plain probability of working, and each structure returns a `Chance`, so
structures nest. Those that take units serve for independent availabilities too. `need` always
counts working units. A unit listed twice stands for two units; use `condition` for a shared one.
"""

from collections.abc import Iterable, Sequence

import numpy as np
from scipy.special import betainc

from analytic._domains import (
    Array,
    Count,
    NonNegative,
    OneProbability,
    Positive,
    Several,
    Values,
    checked,
    require_at_most,
)
from analytic.chance import Chance, Unit, as_chance, as_chances

__all__ = [
    "bridge",
    "condition",
    "cross_coupled_chains",
    "hybrid_tmr",
    "k_of_n",
    "k_of_n_equal",
    "k_of_n_mttf",
    "one_of_two",
    "pair_and_spare",
    "parallel",
    "separate_chains",
    "series",
    "standby",
    "standby_mttf",
    "tmr",
]

WORKING = Chance(working=1.0, failed=0.0)
FAILED = Chance(working=0.0, failed=1.0)


def condition(*, on: Unit, if_working: Unit, if_failed: Unit) -> Chance:
    """Combine a system's chances given that one unit works and given that it has failed."""
    pivot = as_chance("on", on)
    good, bad = as_chance("if_working", if_working), as_chance("if_failed", if_failed)
    return Chance.in_ratio(
        working=pivot.working * good.working + pivot.failed * bad.working,
        failed=pivot.working * good.failed + pivot.failed * bad.failed,
    )


def series(*, units: Iterable[Unit]) -> Chance:
    """Return the chance of a system that needs all its units."""
    system = WORKING
    for unit in as_chances("units", units):
        system = condition(on=unit, if_working=system, if_failed=FAILED)
    return system


def parallel(*, units: Iterable[Unit]) -> Chance:
    """Return the chance of a system that needs any one of its units."""
    system = FAILED
    for unit in as_chances("units", units):
        system = condition(on=unit, if_working=WORKING, if_failed=system)
    return system


@checked
def k_of_n(*, need: Several, units: Iterable[Unit]) -> Chance:
    """Return the chance that at least `need` of the units work; they may be unequal."""
    chances = as_chances("units", units)
    require_at_most("need", need, len(chances), "the number of units")
    shape = np.broadcast_shapes(*(np.shape(unit.working) for unit in chances))
    exactly = np.zeros((len(chances) + 1, *shape))
    exactly[0] = 1
    for unit in chances:
        exactly = exactly * unit.failed + np.roll(exactly, 1, axis=0) * unit.working
    return Chance.in_ratio(working=exactly[need:].sum(axis=0), failed=exactly[:need].sum(axis=0))


@checked
def k_of_n_equal(*, need: Several, count: Several, unit: Unit) -> Chance:
    """Return the chance that at least `need` of `count` equal units work."""
    require_at_most("need", need, count, "count")
    chance, fatal = as_chance("unit", unit), count - need + 1
    return Chance.in_ratio(
        working=np.asarray(betainc(need, fatal, chance.working)),
        failed=np.asarray(betainc(fatal, need, chance.failed)),
    )


def one_of_two(*, unit: Unit) -> Chance:
    """Return 2r - r², the chance of a duplex."""
    return k_of_n_equal(need=1, count=2, unit=unit)


def tmr(*, unit: Unit, voter: Unit = 1.0) -> Chance:
    """Return the chance of triple modular redundancy: 3r² - 2r³, in series with its voter."""
    return series(units=[k_of_n_equal(need=2, count=3, unit=unit), as_chance("voter", voter)])


def pair_and_spare(*, unit: Unit, voters: Iterable[Unit] = ()) -> Chance:
    """Return the chance of three of four units, in series with their voters."""
    return series(units=[k_of_n_equal(need=3, count=4, unit=unit), *as_chances("voters", voters)])


def bridge(*, units: Sequence[Unit]) -> Chance:
    """Return the chance of a bridge: upper and lower left, middle, upper and lower right."""
    links = as_chances("units", units)
    if len(links) != 5:
        raise ValueError(f"A bridge has 5 units, not {len(links)}.")
    left, middle, right = links[:2], links[2], links[3:]
    joined = series(units=[parallel(units=left), parallel(units=right)])
    apart = parallel(units=[series(units=path) for path in zip(left, right, strict=True)])
    return condition(on=middle, if_working=joined, if_failed=apart)


def separate_chains(*, stages: Iterable[Unit]) -> Chance:
    """Return the chance of two equal chains of stages, one of which must work from end to end."""
    return one_of_two(unit=series(units=as_chances("stages", stages)))


def cross_coupled_chains(*, stages: Iterable[Unit], switch: Unit = 1.0) -> Chance:
    """Return the chance of two equal chains with a switch, which must work, between each stage."""
    pairs = [one_of_two(unit=stage) for stage in as_chances("stages", stages)]
    return series(units=pairs + [as_chance("switch", switch)] * (len(pairs) - 1))


def _loss_rates(need: int, running: int, spares: int, dormancy: float) -> Array:
    """Return the rate of each failure up to the fatal one, in running units' failure rates."""
    require_at_most("need", need, running, "running")
    alive = np.arange(running + spares, need - 1, -1)
    return np.minimum(alive, running) + dormancy * np.maximum(alive - running, 0.0)


def _outlasts(loss_rates: Array, exposure: Values) -> Chance:
    """Return the chance that a run of exponential stages is unfinished at a time."""
    # The sum of exponentials cancels badly at short times and when two rates are close.
    from analytic.markov import ContinuousChain

    stages = ContinuousChain.from_transitions((i, i + 1, rate) for i, rate in enumerate(loss_rates))
    shares = stages.transient(exposure, start=0)
    return Chance.in_ratio(working=shares[..., :-1].sum(axis=-1), failed=shares[..., -1])


@checked
def standby(
    *,
    failure_rate: NonNegative,
    time: NonNegative,
    spares: Count = 1,
    dormancy: OneProbability = 0.0,
    running: Several = 1,
    need: Several | None = None,
) -> Chance:
    """Return the chance of units with spares that take over without fail.

    A waiting spare fails at `dormancy` times the rate: 0 is cold and 1 is hot. The system needs
    all `running` places filled, unless `need` is fewer.
    """
    rates = _loss_rates(need or running, running, spares, dormancy)
    return _outlasts(rates, failure_rate * time)


@checked
def standby_mttf(
    *,
    failure_rate: Positive,
    spares: Count = 1,
    dormancy: OneProbability = 0.0,
    running: Several = 1,
    need: Several | None = None,
    voter_rate: NonNegative = 0.0,
) -> Values:
    """Return the MTTF of `standby`, in series with a voter or switch that fails at `voter_rate`."""
    mean: Values = 0.0
    for units in _loss_rates(need or running, running, spares, dormancy)[::-1]:
        rate = units * failure_rate
        mean = (1 + rate * mean) / (rate + voter_rate)
    return mean


@checked
def k_of_n_mttf(
    *, need: Several, count: Several, failure_rate: Positive, voter_rate: NonNegative = 0.0
) -> Values:
    """Return the MTTF of `need` of `count` equal units, in series with a voter."""
    require_at_most("need", need, count, "count")
    return standby_mttf(
        failure_rate=failure_rate, spares=0, running=count, need=need, voter_rate=voter_rate
    )


@checked
def hybrid_tmr(
    *, unit: Unit, spares: Count = 1, dormancy: OneProbability = 1.0, voter: Unit = 1.0
) -> Chance:
    """Return the chance of TMR with spares; `unit` is a running one, of constant failure rate."""
    chance = as_chance("unit", unit)
    with np.errstate(divide="ignore"):
        exposure = np.where(chance.failed < 0.5, -np.log1p(-chance.failed), -np.log(chance.working))
    core = _outlasts(_loss_rates(2, 3, spares, dormancy), exposure.clip(max=1e4))
    return series(units=[core, as_chance("voter", voter)])
