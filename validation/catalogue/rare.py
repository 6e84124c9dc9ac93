"""Rare events. Each system also runs with commoner failures, which SimPy can see."""

from collections.abc import Iterator

from analytic import quantities, repairable, systems
from validation.cases import YEAR, Case, Setup
from validation.catalogue.repaired import lognormal_queue

_DOWN = "steady_unavailability"
# need, count, failure rate and MTTR
_RADIO_BLOCK_CENTRE = (
    (1, 3, 1.8182e-5, 1 / 6),
    (1, 2, 2.5e-6, 1 / 6),
    (1, 2, 4.4444e-6, 1 / 4),
    (1, 2, 5.7078e-6, 1 / 6),
    (2, 3, 7.4074e-6, 1 / 6),
    (1, 2, 3.003e-9, 1 / 4),
)


def cases() -> Iterator[Case]:
    yield _duplex(years=100, repairers=1, rare=True)
    yield _duplex(years=100, repairers=2, rare=True)
    yield _duplex(years=1, repairers=1, rare=False)
    for coverage, references in ((1, {"mttf": "5.00015e9"}), (0.99999, {})):
        mttf = repairable.hot_standby_mttf(failure_rate=1e-5, repair_rate=1, coverage=coverage)
        setup = Setup("standby-coverage", {"rate": 1e-5, "mttr": 1, "coverage": coverage})
        yield Case(setup, {"mttf": mttf}, references, rare=True)
    yield Case(Setup("radio-block-centre"), _centre(1), {_DOWN: "6.8856e-12"}, rare=True)
    yield Case(Setup("radio-block-centre", {"stress": 10_000}), _centre(10_000))
    yield Case(Setup("weibull-triplex"), _triplex(5 * YEAR), rare=True)
    yield Case(Setup("weibull-triplex", {"life": "100 h"}), _triplex(100))
    setup = Setup("quadruplex-one-repairer")
    yield Case(setup, _quadruplex(YEAR), {_DOWN: "2.65318e-12"}, rare=True)
    yield Case(Setup("quadruplex-one-repairer", {"mttf": "50 h"}), _quadruplex(50))
    yield Case(Setup("rare-large-cost"), _costs(10_000 * YEAR, 1e8), rare=True)
    yield Case(Setup("rare-large-cost", {"life": "1 y", "loss": 1e4}), _costs(YEAR, 1e4))
    yield Case(Setup("rare-stock-out"), {"unavailability": None}, rare=True)
    yield Case(Setup("rare-stock-out", {"life": "6 mo"}), {"unavailability": None})
    yield Case(Setup("misinstalled-backup"), _misinstalled(10 * YEAR), rare=True)
    yield Case(Setup("misinstalled-backup", {"life": "50 h"}), _misinstalled(50))


def _costs(life: float, loss: float) -> dict[str, float | None]:
    return {"cost": None, "steady_cost_rate": 200 / 101 + loss / (life + 1)}


def _misinstalled(life: float) -> dict[str, float]:
    pair = repairable.hot_standby_mttf(failure_rate=1 / life, repair_rate=1 / 4, coverage=1)
    return {"mttf": 0.9 * float(pair) + 0.1 * life}


def _duplex(*, years: int, repairers: int, rare: bool) -> Case:
    rate, repair = 1 / (years * YEAR), 1 / 72
    steady = repairable.one_of_two_availability(
        failure_rate=rate, repair_rate=repair, repairers=repairers
    )
    life = repairable.one_of_two_reliability(failure_rate=rate, repair_rate=repair, time=30 * YEAR)
    setup = Setup("duplex-nine-nines", {"mttf": f"{years} y", "repairers": repairers})
    return Case(setup, {_DOWN: steady.failed, "unreliability": life.failed}, rare=rare)


def _centre(stress: float) -> dict[str, float]:
    groups = [
        systems.k_of_n_equal(
            need=need, count=count, unit=quantities.availability(mttf=1 / stress / rate, mttr=mttr)
        )
        for need, count, rate, mttr in _RADIO_BLOCK_CENTRE
    ]
    return {_DOWN: float(systems.series(units=groups).failed)}


def _triplex(life: float) -> dict[str, float]:
    unit = quantities.availability(mttf=life, mttr=12)
    return {_DOWN: float(systems.parallel(units=[unit] * 3).failed)}


def _quadruplex(mttf: float) -> dict[str, float]:
    return {_DOWN: lognormal_queue(4, mttf=mttf, mean=8, sd=4).voting(1, 4)[1]}
