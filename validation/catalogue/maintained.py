"""Wear-out, maintenance and logistics."""

from collections.abc import Iterator

from analytic.lifetimes import Weibull
from analytic.renewal import age_replacement
from validation.cases import YEAR, Case, Setup
from validation.catalogue import chains
from validation.variants import markovian, memoryless


def cases() -> Iterator[Case]:
    for age, printed in ((250, "0.00453237"), (493.047, "0.00346204"), (1000, "0.00451641")):
        cost = age_replacement(Weibull(2.5, 1000), age).cost_rate(failure=5, replacement=1)
        setup = Setup("age-replacement", {"age": age})
        yield Case(setup, {"steady_cost_rate": cost}, {"steady_cost_rate": printed})
    hazard = Weibull(2.2, 4000).cumulative_hazard([YEAR, YEAR, YEAR / 2])
    yield Case(Setup("minimal-repair"), {"failures": hazard.sum()}, {"failures": "12.44135"})
    for parts in (0, 2):
        yield Case(Setup("spare-parts", {"parts": parts}), chains.spare_parts(parts))
    down = 11 + 48 + 12  # the rest of Friday, the weekend, and Monday morning
    timeline = {"downtime": down, "cost": 200 + 6 * 50 + down * 10}
    yield Case(Setup("day-shift"), timeline, beyond_solver=tuple(timeline))
    yield from _modes_and_shares()
    yield from _plants()


def _modes_and_shares() -> Iterator[Case]:
    gears = Weibull(4, 10_000).mean()
    up = 1 / (1 + 1 / 2000 + 120 / gears)
    rates = {"steady_availability": up, "gearbox.gears:steady_failure_rate": up / gears}
    yield Case(Setup("gearbox"), rates)
    pump, header = 2000 / 2020, 5 * YEAR / (5 * YEAR + 2)
    flow = header * (120 * pump**2 + 100 * 2 * pump * (1 - pump))
    yield Case(Setup("shared-header"), {"steady_production": (flow + 0.9 * 80) / 200})
    yield Case(Setup("failed-start"), {"steady_unavailability": None})


def _plants() -> Iterator[Case]:
    """No exact method reaches the plants as they are, but one reaches a variant of each."""
    station = ("steady_production", "steady_cost_rate", "store:steady_fill_rate")
    yield Case(Setup("pumping-station", variant=markovian), dict.fromkeys(station))
    hall = ("unavailability", "reliability", "supply:failures")
    yield Case(Setup("data-centre-power", variant=memoryless), dict.fromkeys(hall), effort=5)
    for scenario, measures in (
        ("pumping-station", ("production", "cost", "store:fill_rate")),
        ("data-centre-power", hall),
        ("truck-fleet", ("truck:availability", "truck.engine:failures", "cost")),
    ):
        yield Case(Setup(scenario), dict.fromkeys(measures), beyond_solver=measures, effort=5)
    for scenario, measures in (
        ("offshore-wind", ("production", "cost", "technicians:load")),
        ("fleet-spares", ("production", "radar_depot:backorders", "radar_island:fill_rate")),
    ):
        setup = Setup(scenario, horizon="1 y")
        yield Case(setup, dict.fromkeys(measures), beyond_solver=measures, effort=5)
