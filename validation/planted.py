"""The harness's own power: the simulator gets a plan with an error, and the solver the true one."""

from dataclasses import dataclass, replace
from typing import Any

from simdep.plan.laws import Family, Law
from simdep.plan.tables import Crew, Mode, Plan, Standby, Stock, Task, Unit
from simdep.present import numbers
from simdep.studies.solution import exact_values
from validation.cases import Setup
from validation.comparison import COMPILED_EVENTS, COMPILED_SEED, Trial
from validation.tables import Line
from validation.variants import Variant, each, exponential, memoryless

HEADINGS = ("Planted error", "Scenario", "Measure", "Exact", "Simulated", "With the error")


@dataclass(frozen=True)
class Error:
    description: str
    setup: Setup
    measure: str
    plant: Variant


def _setting(kind: type[Any], **values: Any) -> Variant:
    return each(kind, lambda row: replace(row, **values))


def _scaling(field: str, factor: float) -> Variant:
    """Scale the mean of an exponential law of every failure mode."""

    def change(mode: Mode) -> Mode:
        laws: dict[str, Any] = {field: exponential(getattr(mode, field), factor)}
        return replace(mode, **laws)

    return each(Mode, change)


def _longer_life(law: Law) -> Law:
    if law.family is not Family.WEIBULL:
        return law
    shape, scale, location = law.parameters
    return replace(law, parameters=(shape, 1.01 * scale, location))


def _thawed(plan: Plan) -> Plan:
    return replace(plan, freeze=False)


def _without_shocks(plan: Plan) -> Plan:
    return replace(plan, common_causes=())


def _without_load(plan: Plan) -> Plan:
    return replace(plan, loads=())


def _reordering_late(stock: Stock) -> Stock:
    return replace(stock, reorder_at=stock.reorder_at - 1)


_DOWN = "steady_unavailability"
ERRORS: tuple[Error, ...] = (
    Error("A failure rate 3% too high", Setup("simplex"), _DOWN, _scaling("life", 1 / 1.03)),
    Error("A failure rate 3% too low", Setup("tmr"), "mttf", _scaling("life", 1 / 0.97)),
    Error("A repair rate 3% too high", Setup("crew-sizing"), _DOWN, _scaling("repair", 1 / 1.03)),
    Error("A Weibull scale 1% too long", Setup("bridge"), "mttf", each(Law, _longer_life)),
    Error("The crew ignored", Setup("duplex"), _DOWN, _setting(Mode, crew=None)),
    Error("Pre-emption ignored", Setup("multiprocessor"), "mttf", _setting(Crew, preempt=False)),
    Error(
        "Coverage not applied to the spare",
        Setup("standby-coverage"),
        "mttf",
        _setting(Mode, coverage_standby=1.0),
    ),
    Error("A warm spare taken as cold", Setup("standby"), "mttf", _setting(Unit, dormancy=0.0)),
    Error(
        "Takeovers never fail",
        Setup("locomotive"),
        "control.lost:mtbf",
        _setting(Standby, fails=0.0),
    ),
    Error("Units age while frozen", Setup("multiprocessor"), _DOWN, _thawed),
    Error("Lognormal repairs taken as exponential", Setup("lognormal-repairer"), _DOWN, memoryless),
    Error("The common cause left out", Setup("proof-test"), "unavailability", _without_shocks),
    Error(
        "One inspection in ten misses",
        Setup("two-relays"),
        "both_fail_to_trip:unavailability",
        _setting(Task, detects=0.9),
    ),
    Error("Load sharing ignored", Setup("load-sharing"), "steady_production", _without_load),
    Error(
        "Parts reordered one too late", Setup("spare-parts"), _DOWN, each(Stock, _reordering_late)
    ),
    Error(
        "Minimal repair restores 1%",
        Setup("minimal-repair"),
        "failures",
        _setting(Mode, restoration=0.01),
    ),
)


def detect(error: Error, strict: float) -> list[Line]:
    """The true plan must agree and the wrong one disagree, as judged for the scenarios."""
    plan, measures = error.setup.prepare([error.measure])
    exact, _ = exact_values(plan, measures, every_method=False)
    trials = (Trial(given, exact, strict) for given in (plan, error.plant(plan)))
    sound, wrong = (
        trial.within(COMPILED_EVENTS, measures, seed=COMPILED_SEED)[error.measure]
        for trial in trials
    )
    fault = None
    if (sound.verdict, wrong.verdict) != ("agree", "disagree"):
        fault = f"{sound.verdict} without the error, {wrong.verdict} with it"
    value = numbers.exact(exact[error.measure][0].value)
    cells = (error.description, str(error.setup), error.measure, value, str(sound), str(wrong))
    return [Line(cells, fault)]
