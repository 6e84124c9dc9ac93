"""Systems without repair."""

from collections.abc import Iterator

from analytic import quantities, systems
from analytic.chance import Chance
from analytic.lifetimes import Weibull
from analytic.parts import Part, parts_count
from validation.cases import YEAR, Case, Setup

CONTROLLER = parts_count(
    parts=[
        Part(name="processor", fit=500),
        Part(name="RAM", fit=1, count=2),
        Part(name="flash", fit=12),
        Part(name="dry capacitor", fit=0.5, count=50),
        Part(name="electrolytic capacitor", fit=10, count=5),
        Part(name="resistor", fit=0.1, count=200),
        Part(name="solder point", fit=0.01, count=1000),
        Part(name="battery", fit=400),
    ]
)
BATHTUB = quantities.Bathtub(
    early_scale=200_000, early_shape=0.5, random_rate=2e-5, wear_scale=20_000, wear_shape=4
)


def cases() -> Iterator[Case]:
    for group in (_static, _voting, _curves, _shared_units, _lives):
        yield from group()


def lasting(time: float, mttf: float) -> Chance:
    return quantities.reliability(failure_rate=1 / mttf, time=time)


def _static() -> Iterator[Case]:
    for scenario, system, printed in (
        ("series", systems.series(units=[0.99] * 5), "0.95099"),
        ("parallel", systems.parallel(units=[0.7] * 5), "0.99757"),
        ("tmr-voter", systems.tmr(unit=0.9, voter=0.99), "0.96228"),
    ):
        yield Case(Setup(scenario), {"reliability": system.working}, {"reliability": printed})
    one_voter = systems.pair_and_spare(unit=0.9, voters=[0.99])
    switched = systems.pair_and_spare(unit=0.9, voters=[0.99, 0.99, 0.999])
    yield Case(
        Setup("pair-and-spare"),
        {"reliability": one_voter.working, "switched:reliability": switched.working},
        {"reliability": "0.938223", "switched:reliability": "0.927912"},
    )
    top = systems.series(units=[0.99, 0.98, systems.parallel(units=[0.8, 0.7]), 0.95])
    yield Case(Setup("cut-sets"), {"unreliability": top.failed})


def _voting() -> Iterator[Case]:
    for scenario, need, count in (("duplex", 1, 2), ("tmr", 2, 3)):
        vote = systems.k_of_n_equal(need=need, count=count, unit=lasting(2000, 1000))
        mttf = systems.k_of_n_mttf(need=need, count=count, failure_rate=1e-3)
        yield Case(Setup(scenario, {"repairers": 0}), {"reliability": vote.working, "mttf": mttf})
    mttf = systems.k_of_n_mttf(need=1, count=3, failure_rate=0.1, voter_rate=0.001)
    yield Case(Setup("triplex-voter"), {"mttf": mttf}, {"mttf": "18.09986"})
    for dormancy in (0.1, 1):
        hybrid = systems.hybrid_tmr(unit=lasting(1000, 1000), dormancy=dormancy)
        mttf = systems.standby_mttf(failure_rate=1e-3, dormancy=dormancy, running=3, need=2)
        setup = Setup("hybrid-tmr", {"dormancy": dormancy})
        yield Case(setup, {"reliability": hybrid.working, "mttf": mttf})
    for need, engines, life, printed in ((8, 12, 5000, "0.9963996"), (3, 4, 10_000, "0.9864375")):
        flight = systems.k_of_n_equal(need=need, count=engines, unit=lasting(21 * 24, life))
        setup = Setup("aircraft", {"need": need, "engines": engines, "mttf": life})
        yield Case(setup, {"reliability": flight.working}, {"reliability": printed})


def _curves() -> Iterator[Case]:
    """Cases with a formula for R(t), whose area is the MTTF."""

    def satellite(time: float) -> Chance:
        networks = [systems.one_of_two(unit=lasting(time, 1e9 / fit)) for fit in (2000, 3000)]
        return systems.series(units=[systems.tmr(unit=lasting(time, 1e9 / 4000)), *networks])

    def multiprocessor(time: float) -> Chance:
        processors, memories = [lasting(time, 100)] * 2, [lasting(time, 50)] * 3
        return systems.series(units=[systems.parallel(units=u) for u in (processors, memories)])

    def bridge(time: float) -> Chance:
        return systems.bridge(units=[float(Weibull(1.5, 1000).survival(time))] * 5)

    def bathtub(time: float) -> Chance:
        return BATHTUB.reliability(time=time)

    for setup, curve, horizon in (
        (Setup("satellite"), satellite, 5 * YEAR),
        (Setup("multiprocessor", {"engineers": 0}, "50 h"), multiprocessor, 50),
        (Setup("bridge"), bridge, 600),
        (Setup("bathtub"), bathtub, 5000),
    ):
        area = quantities.mttf(reliability=curve)
        yield Case(setup, {"reliability": curve(horizon).working, "mttf": area})


def _shared_units() -> Iterator[Case]:
    processor, memory = lasting(500, 2000), lasting(500, 1000)
    top = systems.condition(
        on=memory,
        if_working=systems.one_of_two(unit=processor),
        if_failed=systems.separate_chains(stages=[processor, memory]),
    )
    yield Case(Setup("shared-memory"), {"unreliability": top.failed})
    stages = [lasting(2000, 8000), lasting(2000, 10_000)]
    coupled = systems.cross_coupled_chains(stages=stages, switch=lasting(2000, 100_000))
    separate = systems.separate_chains(stages=stages)
    yield Case(
        Setup("duplicated-chains"),
        {"coupled:reliability": coupled.working, "separate:reliability": separate.working},
    )
    failed = lasting(YEAR, 1 / 4e-5).failed  # three in four of these are open
    yield Case(
        Setup("brakes"),
        {
            "cannot_brake:unreliability": systems.one_of_two(unit=1 - 0.75 * failed).failed,
            "cannot_cruise:unreliability": systems.series(units=[1 - 0.25 * failed] * 2).failed,
        },
    )


def _lives() -> Iterator[Case]:
    controller = lasting(20 * YEAR, CONTROLLER.mttf_hours)
    yield Case(
        Setup("parts-count"), {"mttf": CONTROLLER.mttf_hours, "reliability": controller.working}
    )
    life = Weibull(2.5, 1000)
    yield Case(
        Setup("weibull-cold-standby"),
        {"reliability": None, "mttf": 1.95 * life.mean()},
        {"reliability": "0.649575"},
    )
