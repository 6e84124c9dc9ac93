"""The textbook's figures that are not one measure of one scenario, worked out by `analytic`."""

from collections.abc import Callable, Iterator
from typing import TypeAlias

from scipy.optimize import brentq

from analytic import parts, protection, quantities, repairable, systems
from analytic._domains import Values
from analytic.chance import Chance
from analytic.diagrams import AtLeast, Event, FaultTree, MinimalSets
from validation.cases import YEAR, rounds_to
from validation.catalogue import chains
from validation.catalogue.unrepaired import BATHTUB, CONTROLLER, lasting
from validation.tables import Line

HEADINGS = ("Quantity", "Expected", "Computed")

Figure: TypeAlias = tuple[str, str, Values | str]
"""What it is, what is expected as text, and what is computed."""


def lines() -> list[Line]:
    groups = (_quantities, _improvements, _parts, _cut_sets, _repair, _locomotive, _relays)
    return [check(*figure) for group in groups for figure in group()]


def check(name: str, expected: str, computed: Values | str) -> Line:
    """Words must be equal, and a number must round to the expected digits."""
    if isinstance(computed, str):
        holds, shown = computed == expected, computed
    else:
        holds, shown = rounds_to(float(computed), expected), f"{computed:.7g}"
    return Line((name, expected, shown), None if holds else "differs")


def _largest(**values: Values) -> str:
    return max(values, key=lambda name: float(values[name])).replace("_", " ")


def _quantities() -> Iterator[Figure]:
    unit, density = lasting(1000, 1000), quantities.density(failure_rate=1e-3, time=1000)
    yield "R at the MTTF, for a constant rate", "0.367879", unit.working
    yield "F at the MTTF", "0.632121", unit.failed
    yield "Density at the MTTF, λ = 1e-3/h", "3.67879e-4", density
    yield "Hazard f/R", "1.00000e-3", quantities.hazard(density=density, reliability=unit.working)
    yield "Area under R (h)", "1000.000", quantities.mttf(reliability=lambda t: lasting(t, 1000))
    ages = {"youth": 10, "middle_age": 3000, "old_age": 30_000}
    calmest = _largest(**{name: -BATHTUB.hazard(time=age) for name, age in ages.items()})
    yield "Least hazard of the bathtub", "middle age", calmest
    yield "MTBF, for MTTF 999 h and MTTR 1 h", "1000.000", quantities.mtbf(mttf=999, mttr=1)
    available = quantities.availability(mttf=999, mttr=1)
    yield "Its availability", "0.999000", available.working
    yield "Its class, in nines", "3.0", quantities.availability_class(availability=available)
    yield "Its downtime a year (h)", "8.76000", quantities.downtime_per_year(availability=available)
    yield "1e-6/h in FIT", "1000.000", quantities.to_fit(per_hour=1e-6)
    yield "Maintainability at 3 MTTR", "0.950213", quantities.maintainability(mttr=1, time=3)


def _break_even(system: Callable[[float], Chance]) -> float:
    """Find the reliability of a unit above which a system of them is the better."""
    return float(brentq(lambda r: float(system(r).working) - r, 0.01, 0.99))


def _improvements() -> Iterator[Figure]:
    unit = lasting(0.01, 1)
    factor = quantities.improvement_factor(before=unit, after=systems.one_of_two(unit=unit))
    yield "1oo2: improvement factor at λt = 0.01", "100.5", factor
    longer = quantities.mission_time_improvement(
        before=lambda t: lasting(t, 1),
        after=lambda t: systems.tmr(unit=lasting(t, 1)),
        required=0.8,
    )
    yield "TMR: mission time improvement at R = 0.8", "1.5168", longer
    yield "TMR beats one unit above r", "0.50000", _break_even(lambda r: systems.tmr(unit=r))
    hot = _break_even(lambda r: systems.hybrid_tmr(unit=r))
    yield "Hybrid TMR beats one unit above r: hot spare", "0.23241", hot
    warm = _break_even(lambda r: systems.hybrid_tmr(unit=r, dormancy=0.1))
    yield "The same, dormancy 0.1", "0.17949", warm
    stages = [lasting(2000, 8000), lasting(2000, 10_000)]
    for life, expected in ((100_000, "coupled"), (20_000, "separate")):
        better = _largest(
            coupled=systems.cross_coupled_chains(stages=stages, switch=lasting(2000, life)).working,
            separate=systems.separate_chains(stages=stages).working,
        )
        yield f"The better duplicated chains, with a switch of MTTF {life:,} h", expected, better


def _parts() -> Iterator[Figure]:
    yield "Controller by parts count (FIT)", "1,019.0", CONTROLLER.fit
    yield "Its MTTF (years)", "112.03", CONTROLLER.mttf_hours / YEAR
    yield "Its weakest part", "processor", CONTROLLER.weakest
    rate = parts.discrete_part_rate(base_rate=0.002, environment=6, quality=2.4, application=1.5)
    yield "Discrete part: λb 0.002, πE 6, πQ 2.4, πA 1.5", "0.043200", rate
    rate = parts.circuit_rate(
        die_rate=0.06, package_rate=0.02, temperature=2, voltage=1.5, environment=4, quality=2
    )
    yield "Circuit: C1 0.06, C2 0.02, πT 2, πV 1.5, πE 4, πQ 2", "0.520000", rate
    factor = parts.arrhenius(activation_ev=0.7, kelvin=398.15, reference_kelvin=328.15)
    yield "Arrhenius factor: 0.7 eV, 125 °C against 55 °C", "77.6", factor


def _cut_sets() -> Iterator[Figure]:
    both, top = AtLeast(2, (2, 3)), AtLeast(1, (0, 1, 5, 4))  # the first is gate 5
    cuts = MinimalSets(FaultTree([*map(Event, range(5)), both, top]))
    sets = sorted(sorted(variable + 1 for variable, _ in cut) for cut in cuts.ranked())
    yield "Cut sets of 1 or 2 or (3 and 4) or 5", "[[1], [2], [3, 4], [5]]", str(sets)
    singles = [variable + 1 for variable, _ in cuts.singles()]
    yield "Its single points of failure", "[1, 2, 5]", str(singles)


def _repair() -> Iterator[Figure]:
    for repairers, expected in ((2, "0.21"), (1, "0.43")):
        pair = repairable.one_of_two_availability(
            failure_rate=1 / (100 * YEAR), repair_rate=1 / 72, repairers=repairers
        )
        seconds = 3600 * quantities.downtime_per_year(availability=pair)
        yield f"1oo2, MTTF 100 y, MTTR 72 h, crew of {repairers}: seconds a year", expected, seconds
    lives = repairable.one_of_two_mttf(failure_rate=1e-5, repair_rate=1, coverage=0.5) * 1e-5
    yield "Any missed fault fatal, c = 0.5: MTTF over one unit's", "1.000", lives
    lives = repairable.hot_standby_mttf(failure_rate=1e-5, repair_rate=1, coverage=0) * 1e-5
    yield "Spare's missed fault hidden, c = 0: MTTF over one unit's", "1.00000", lives
    slow, quick = (
        repairable.hot_standby_mttf(failure_rate=1e-5, repair_rate=rate, coverage=0.9)
        for rate in (2, 3600)
    )
    yield "Drive-by-wire: MTTF with repair in 1 s over that in 30 min", "1.000", quick / slow


def _locomotive() -> Iterator[Figure]:
    random, yearly = chains.locomotive(), chains.locomotive(every=YEAR)
    swapped, stuck = chains.locomotive(every=YEAR / 12, swap=True), "control.lost:mtbf"
    yield "Locomotive: hours down a year", "0.498", random["steady_unavailability"] * YEAR
    yield "Years between times stuck", "20.4", random[stuck] / YEAR
    yield "The same with checks exactly yearly", "26", yearly[stuck] / YEAR
    best = _largest(checks_alone=yearly[stuck], monthly_swaps=swapped[stuck])
    yield "Stuck less often", "monthly swaps", best


def _relays() -> Iterator[Figure]:
    for months, expected in ((6, "1.131e-5"), (3, "5.8e-6")):
        pfd = protection.relay_pfd(
            failure_rate=1e-7, dangerous_share=0.5, coverage=0.9, mttr=8, test_interval=730 * months
        )
        yield f"Relay's PFD to first order, tested every {months} months", expected, pfd
