"""Systems whose failures stay hidden until a test."""

from collections.abc import Callable, Iterator

import numpy as np

from analytic import quantities, repairable, systems
from analytic._domains import Array, Values
from analytic.lifetimes import integrate
from validation.cases import YEAR, Case, Setup
from validation.catalogue.chains import InspectedUnit, proof_tested_pair


def cases() -> Iterator[Case]:
    for group in (_one_relay, _two_relays, _brakes, _greased_valve, _channels):
        yield from group()


def _mean(curve: Callable[[Array], Values], span: float) -> float:
    """Average a curve from 0 to `span`, and over its rows. It may change quickly near 0."""
    cuts = np.append(0, np.geomspace(1, span, 12))
    return float(np.mean(integrate(lambda times: np.asarray(curve(times)), cuts))) / span


def _one_relay() -> Iterator[Case]:
    relay = InspectedUnit(hidden=5e-9, evident=4.5e-8, mttr=8, every=YEAR / 2, cycles=20)
    pfd = _mean(lambda times: relay.chance(("hidden", "found", "evident"), times), YEAR / 2)
    yield Case(Setup("protection-relay"), {"unavailability": pfd}, effort=20)
    cycle = quantities.availability(mttf=1 / 5e-8, mttr=0.9 * 8 + 0.1 * 2190)
    yield Case(
        Setup("protection-chain"),
        {"steady_unavailability": cycle.failed},
        {"steady_unavailability": "1.131e-5"},
    )
    dead = quantities.availability(mttf=1 / 2e-5, mttr=YEAR / 2 + 8).failed
    accidents = dead / quantities.mtbf(mttf=YEAR, mttr=1)
    yield Case(Setup("relay-and-plant"), {"steady_failure_rate": accidents, "mttf": None})


def _two_relays() -> Iterator[Case]:
    def fails_to_trip(need: int) -> float:
        def curve(times: Array) -> Values:
            relay = quantities.reliability(failure_rate=1e-5, time=times)
            return systems.k_of_n_equal(need=need, count=2, unit=relay).failed

        return _mean(curve, YEAR)

    def false_trips(*, both: bool) -> float:
        def rate(times: Array) -> Values:
            relay = repairable.unit_availability(failure_rate=1e-4, repair_rate=1 / 48, time=times)
            return 2e-4 * relay.working * (relay.failed if both else relay.working)

        return 10 * YEAR * _mean(rate, 10 * YEAR)

    yield Case(
        Setup("two-relays"),
        {
            "either_fails_to_trip:unavailability": fails_to_trip(need=1),
            "both_fail_to_trip:unavailability": fails_to_trip(need=2),
            "either_trips_falsely:failures": false_trips(both=False),
            "both_trip_falsely:failures": false_trips(both=True),
        },
    )


def _brakes() -> Iterator[Case]:
    brakes = [
        InspectedUnit(hidden=opens, evident=closes, mttr=24, every=YEAR, cycles=10)
        for opens, closes in ((1e-5, 5e-6), (3e-5, 1e-5))
    ]

    def free_of(states: tuple[str, ...], times: Array) -> list[Array]:
        return [1 - brake.chance(states, times) for brake in brakes]

    def cannot_brake(times: Array) -> Values:
        return systems.parallel(units=free_of(("hidden", "found"), times)).failed

    def cannot_drive(times: Array) -> Values:
        return systems.series(units=free_of(("evident",), times)).failed

    curves = (cannot_brake, cannot_drive)
    means = {f"{curve.__name__}:unavailability": _mean(curve, YEAR) for curve in curves}
    yield Case(Setup("brakes-serviced"), means)


def _greased_valve() -> Iterator[Case]:
    valve = InspectedUnit(hidden=2e-5, evident=0, mttr=8, every=YEAR, cycles=10)
    pfd = _mean(lambda times: valve.chance(("hidden", "found"), times), YEAR)
    yield Case(Setup("greased-valve"), {"unavailability": pfd})


def _channels() -> Iterator[Case]:
    pfd = proof_tested_pair(rate=2.5e-6, beta=0.1, mttr=8, years=10)
    yield Case(Setup("proof-test"), {"unavailability": pfd}, {"unavailability": "1.2e-3"})
    yield Case(Setup("transmitters"), {"unavailability": None}, {"unavailability": "4.6290e-4"})
    parts = ("trip", "sensors", "valves")
    measures = dict.fromkeys(f"{node}:unavailability" for node in parts)
    yield Case(Setup("safety-function"), measures, effort=10)
