"""How often a 95% interval holds the true value, over a fixed run of seeds."""

import statistics
from collections.abc import Sequence
from dataclasses import dataclass

from simdep.estimate.result import Estimate
from simdep.studies.solution import solve_plan
from validation.cases import Setup
from validation.comparison import CONFIDENCE, simulation
from validation.tables import Line

HEADINGS = ("Scenario", "Run", "Measure", "Hits", "Half-width", "Seeds", "Coverage")
SEEDS = 1000
FEWER_SEEDS = 200  # where even the shortest run is slow
LEAST_COVERAGE = 0.93


@dataclass(frozen=True)
class Study:
    """Runs of one scenario that differ only in their seeds, which count from 1."""

    setup: Setup
    measures: tuple[str, ...]
    replications: int | None = None
    precision: float | None = None
    rare: bool = False
    seeds: int = SEEDS

    @property
    def run(self) -> str:
        goal = (
            f"to ±{self.precision:.0%}" if self.precision else f"{self.replications} replications"
        )
        return f"{goal}, rare-event method" if self.rare else goal


_MISSION = ("unreliability", "unavailability", "failures", "downtime")
_LONG_RUN = ("steady_unavailability", "steady_failure_rate", "mdt")
_CREW = ("shop:utilisation", "shop:wait")
_STEADY_CREW = ("shop:steady_utilisation", "shop:steady_wait")

EVERY_KIND = (
    Study(Setup("duplex"), (*_MISSION, "point_unavailability", "mttf"), replications=500),
    Study(Setup("crew-sizing"), (*_LONG_RUN, "mtbf", *_STEADY_CREW), replications=20),
    Study(Setup("crew-sizing", horizon="1 mo"), _CREW, replications=50),
    Study(Setup("load-sharing"), ("production", "steady_production"), replications=30),
    Study(Setup("age-replacement"), ("steady_cost_rate",), replications=20),
    Study(Setup("spare-parts"), ("cost", "shelf:fill_rate", "shelf:steady_fill_rate"), 20),
)
# A mission of the voting trio sees about 0.11 system failures.
FEW_FAILURES = (
    *(Study(Setup("tmr"), _MISSION, replications=count) for count in (5, 25, 50, 90)),
    Study(Setup("duplex"), ("mttf",), replications=3),
    Study(Setup("duplex"), ("mttf",), replications=10),
    Study(Setup("tmr"), _LONG_RUN, replications=3),
    Study(Setup("locomotive", horizon="1 y"), ("downtime", "control.lost:failures"), 40),
)
SKEWED = (
    Study(Setup("skewed-repair", horizon="100 h"), ("downtime",), replications=100),
    Study(Setup("skewed-repair"), ("downtime",), replications=20),
    Study(Setup("skewed-repair"), ("downtime", "steady_unavailability", "mdt"), replications=200),
    Study(Setup("lognormal-repairer"), (*_LONG_RUN, "shop:steady_wait"), replications=10),
    Study(Setup("lognormal-repairer", {"sd": "30 h"}), _LONG_RUN, replications=5),
)
# One measure to a run, so that it is the one that decides when to stop.
STOPPED_BY_PRECISION = (
    Study(Setup("tmr"), ("unreliability",), precision=0.2),
    Study(Setup("tmr"), ("downtime",), precision=0.2),
    Study(Setup("duplex"), ("mttf",), precision=0.1),
    Study(Setup("duplex"), ("steady_unavailability",), precision=0.1),
    Study(Setup("skewed-repair"), ("downtime",), precision=0.1),
    Study(Setup("skewed-repair"), ("mdt",), precision=0.1),
)
RARE_EVENTS = (
    Study(
        Setup("duplex-nine-nines", {"repairers": 1}), ("unreliability",), precision=0.05, rare=True
    ),
    Study(Setup("duplex-nine-nines"), ("downtime",), precision=0.1, rare=True),
    *(
        Study(setup, (name,), precision=0.1, rare=True, seeds=FEWER_SEEDS)
        for setup, name in (
            (Setup("duplex-nine-nines"), "steady_failure_rate"),
            (Setup("standby-coverage", {"rate": 1e-5, "mttr": 1, "coverage": 0.99999}), "mttf"),
            (Setup("radio-block-centre"), "steady_unavailability"),
            (Setup("weibull-triplex"), "steady_unavailability"),
            (Setup("quadruplex-one-repairer"), "steady_unavailability"),
            (Setup("rare-large-cost"), "cost"),
            (Setup("rare-large-cost"), "steady_cost_rate"),
            (Setup("misinstalled-backup"), "mttf"),
        )
    ),
)
STUDIES = (*EVERY_KIND, *FEW_FAILURES, *SKEWED, *STOPPED_BY_PRECISION, *RARE_EVENTS)


def measure(study: Study) -> list[Line]:
    """Give a line for each measure of the study."""
    plan, measures = study.setup.prepare(study.measures)
    truth = solve_plan(plan, measures)
    options = {
        "replications": study.replications,
        "precision": study.precision,
        "rare": "on" if study.rare else "off",
    }
    runs = [
        simulation(plan, measures, seed=seed, **options).estimates(CONFIDENCE)
        for seed in range(1, study.seeds + 1)
    ]
    return [
        tally((str(study.setup), study.run, name), [run[name] for run in runs], truth[name].value)
        for name in study.measures
    ]


def tally(title: tuple[str, ...], estimates: Sequence[Estimate], truth: float) -> Line:
    """An interval that is missing (NaN) counts as a miss."""
    share = sum(found.low <= truth <= found.high for found in estimates) / len(estimates)
    hits = statistics.fmean(found.hits for found in estimates)
    width = statistics.median((found.high - found.low) / 2 / truth for found in estimates)
    cells = (*title, f"{hits:,.1f}", f"{width:,.1%}", f"{len(estimates):,}", f"{share:.1%}")
    return Line(cells, None if share >= LEAST_COVERAGE else f"under {LEAST_COVERAGE:.0%}")
