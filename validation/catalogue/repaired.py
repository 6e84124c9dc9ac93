"""Systems with repair: the classical Markov models, and queues for a repairer."""

import math
from collections.abc import Iterator

import numpy as np

from analytic import birth_death, quantities, repairable, systems
from analytic.lifetimes import Lognormal, Weibull
from analytic.markov import DiscreteChain
from analytic.renewal import RepairQueue, repair_queue
from validation.cases import YEAR, Case, Setup
from validation.catalogue import chains


def cases() -> Iterator[Case]:
    for group in (_single_units, _discrete, _votes, _coverage, _listed_chains, _fleets, _queues):
        yield from group()


def lognormal_queue(units: int, *, mttf: float, mean: float, sd: float) -> RepairQueue:
    variance = math.log1p((sd / mean) ** 2)
    return repair_queue(units, 1 / mttf, Lognormal(math.log(mean) - variance / 2, variance**0.5))


def _single_units() -> Iterator[Case]:
    rates = {"failure_rate": 1e-3, "repair_rate": 0.1}
    yield Case(
        Setup("simplex"),
        {
            "point_unavailability": repairable.unit_availability(**rates, time=50).failed,
            "unavailability": repairable.unit_mean_availability(**rates, time=50).failed,
            "reliability": quantities.reliability(failure_rate=1e-3, time=50).working,
            "steady_unavailability": quantities.availability(mttf=1000, mttr=10).failed,
            "mtbf": quantities.mtbf(mttf=1000, mttr=10),
            "mdt": 10,
        },
    )
    steady = quantities.availability(mttf=2000, mttr=10).failed
    yield Case(
        Setup("skewed-repair"), {"downtime": None, "steady_unavailability": steady, "mdt": 10}
    )
    safety = repairable.safety(failure_rate=1e-3, coverage=0.9, repair_rate=1 / 50, time=2000)
    yield Case(Setup("fail-safe"), {"unit.dangerous:reliability": safety.working})


def _discrete() -> Iterator[Case]:
    chain = DiscreteChain([[0.9, 0.1], [0.5, 0.5]])
    yield Case(
        Setup("discrete-chain"),
        {
            "point_availability": chain.transient(3, start=0)[0],
            "steady_availability": chain.limiting()[0],
        },
    )
    periodic = DiscreteChain([[0, 1], [1, 0]])
    yield Case(
        Setup("discrete-chain", {"fails": 1, "mends": 1}),
        {"steady_availability": periodic.long_run()[0]},
        {"steady_availability": "0.500000"},
    )
    trap = DiscreteChain([[0.9, 0.1], [0.0, 1.0]])
    yield Case(
        Setup("discrete-chain", {"mends": 0}), {"mttf": trap.mean_time_to_absorption(start=0)}
    )


def _votes() -> Iterator[Case]:
    rates = {"failure_rate": 1e-3, "repair_rate": 1 / 50}
    reliability = repairable.one_of_two_reliability(**rates, time=2000).working
    yield Case(
        Setup("duplex"), {"reliability": reliability, "mttf": repairable.one_of_two_mttf(**rates)}
    )
    for repairers in (1, 2):
        equal = repairable.one_of_two_availability(
            failure_rate=1e-3, repair_rate=1 / 50, repairers=repairers
        )
        unequal = repairable.unequal_pair_availability(
            failure_rate_a=1 / 1000,
            repair_rate_a=1 / 100,
            failure_rate_b=1 / 250,
            repair_rate_b=1 / 20,
            repairers=repairers,
        )
        for scenario, pair in (("duplex", equal), ("unequal-pair", unequal)):
            setup = Setup(scenario, {"repairers": repairers})
            yield Case(setup, {"steady_unavailability": pair.failed})
    rates = {"failure_rate": 1e-3, "repair_rate": 0.1}
    reliability = repairable.tmr_reliability(**rates, time=2000).working
    yield Case(Setup("tmr"), {"reliability": reliability, "mttf": repairable.tmr_mttf(**rates)})
    means = ((500, 20), (300, 10), (200, 30))
    sensors = [quantities.availability(mttf=up, mttr=down) for up, down in means]
    vote = systems.k_of_n(need=2, units=sensors)
    yield Case(Setup("unequal-vote"), {"steady_unavailability": vote.failed})


def _coverage() -> Iterator[Case]:
    mttf = repairable.hot_standby_mttf(failure_rate=1e-3, repair_rate=0.1, coverage=0.9)
    yield Case(Setup("standby-coverage"), {"mttf": mttf})
    mttf = repairable.hot_standby_mttf(failure_rate=1e-5, repair_rate=1, coverage=0.9)
    setup = Setup("standby-coverage", {"rate": 1e-5, "mttr": 1})
    yield Case(setup, {"mttf": mttf}, {"mttf": "549,960"})
    mttf = repairable.one_of_two_mttf(failure_rate=1e-5, repair_rate=1, coverage=0.9)
    setup = Setup("duplex-coverage", {"rate": 1e-5, "repair": 1})
    yield Case(setup, {"mttf": mttf}, {"mttf": "499,964"})
    pair = repairable.one_of_two_availability(failure_rate=1e-3, repair_rate=0.1, coverage=0.9)
    yield Case(Setup("duplex-coverage"), {"steady_unavailability": pair.failed})
    for mttr, rate in (("1 s", 3600), ("6 min", 10), ("30 min", 2)):
        mttf = repairable.hot_standby_mttf(failure_rate=1e-5, repair_rate=rate, coverage=0.9)
        yield Case(Setup("drive-by-wire", {"mttr": mttr}), {"mttf": mttf})


def _listed_chains() -> Iterator[Case]:
    yield Case(Setup("multiprocessor"), chains.multiprocessor(two_crews=False))
    yield Case(Setup("multiprocessor-two-crews"), chains.multiprocessor(two_crews=True))
    yield Case(Setup("locomotive"), chains.locomotive())
    yield Case(Setup("locomotive-yearly"), chains.locomotive(every=YEAR))
    yield Case(Setup("locomotive-swapped"), chains.locomotive(every=YEAR / 12, swap=True))


def _fleets() -> Iterator[Case]:
    for dormancy in (0, 0.1, 1):
        pair = birth_death.Fleet(
            running=1, spares=1, dormancy=dormancy, failure_rate=1e-3, repair_rate=1 / 50
        )
        yield Case(
            Setup("standby", {"dormancy": dormancy}),
            {"mttf": pair.mttf(need=1), "steady_unavailability": pair.availability(need=1).failed},
        )
    for fitters in (1, 2, 3):
        fleet = birth_death.Fleet(
            running=10, failure_rate=0.005, repair_rate=0.1, repairers=fitters
        )
        busy = sum(min(down, fitters) * share for down, share in enumerate(fleet.units_down()))
        yield Case(
            Setup("crew-sizing", {"fitters": fitters}),
            {
                "steady_unavailability": fleet.availability(need=8).failed,
                "shop:steady_utilisation": busy / fitters,
            },
        )
    births, deaths = np.array([3, 2 * 1.5, 3]) / 500, np.full(3, 1 / 40)
    delivered = birth_death.long_run(births=births, deaths=deaths) @ [1, 1, 0.5, 0]
    mttf = birth_death.mean_time_to_top(births=births, deaths=deaths)
    yield Case(Setup("load-sharing"), {"steady_production": delivered, "mttf": mttf})


def _queues() -> Iterator[Case]:
    queue = lognormal_queue(5, mttf=100, mean=10, sd=20)
    yield Case(
        Setup("lognormal-repairer"),
        {
            "steady_unavailability": queue.voting(3, 5)[1],
            "shop:steady_utilisation": queue.utilisation,
            "shop:steady_wait": queue.wait,
        },
        {"steady_unavailability": "0.0870309", "shop:steady_utilisation": "0.424676"},
    )
    pump = quantities.availability(mttf=Weibull(2, 2000).mean(), mttr=Lognormal(2.5, 0.6).mean())
    plant = systems.series(units=[systems.one_of_two(unit=pump)] * 10)
    yield Case(
        Setup("pairs-in-series"),
        {"unavailability": None, "steady_unavailability": plant.failed},
        {"unavailability": "0.00065922"},  # by RePyability 0.15's numerical method
    )
