"""How often the 95% interval of a paired difference holds the truth, and how wide it is."""

import statistics
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import simdep
from simdep.studies.figures import Change
from simdep.studies.variables import label
from validation.cases import SCENARIOS
from validation.comparison import CONFIDENCE
from validation.coverage import LEAST_COVERAGE
from validation.tables import Line

HEADINGS = ("Model", "Change", "Replications", "Measure", "Truth", "Coverage", "Width")
SEEDS = range(1001, 1401)
WIDEST = 1.5

_BUNDLES = Path(__file__).with_name("spare-bundles.yaml")


@dataclass(frozen=True)
class Pair:
    path: Path
    old: Mapping[str, float | str]
    new: Mapping[str, float | str]
    replications: int
    measures: tuple[str, ...]
    sparse: bool = False  # so few replications differ that the interval must allow for more


def _scenario(name: str) -> Path:
    return SCENARIOS / f"{name}.yaml"


_LONG_RUN = ("steady_unavailability", "mdt", "mtbf")
PAIRS = (
    Pair(_BUNDLES, {"bundles": 1}, {"bundles": 3}, 109, ("cost", "production")),
    Pair(_BUNDLES, {"bundles": 1}, {"bundles": 3}, 20, ("cost",)),
    Pair(_BUNDLES, {"bundles": 2}, {"bundles": 3}, 1000, ("cost",)),
    Pair(_scenario("crew-sizing"), {"fitters": 2}, {"fitters": 3}, 30, _LONG_RUN),
    Pair(_scenario("lognormal-repairer"), {"sd": "20 h"}, {"sd": "30 h"}, 20, _LONG_RUN),
    Pair(_scenario("age-replacement"), {"age": 500}, {"age": 550}, 30, ("steady_cost_rate",)),
    Pair(_scenario("duplex"), {"repairers": 1}, {"repairers": 2}, 200, ("downtime",)),
    Pair(_scenario("hybrid-tmr"), {"dormancy": 0.1}, {"dormancy": 1}, 500, ("reliability", "mttf")),
    Pair(_BUNDLES, {"bundles": 2}, {"bundles": 3}, 109, ("cost",), sparse=True),
    Pair(_scenario("duplex"), {"repairers": 1}, {"repairers": 2}, 20, ("downtime",), sparse=True),
)


def measure(pair: Pair) -> list[Line]:
    """Give a line for each measure."""
    models = [simdep.load(pair.path, parameters=each) for each in (pair.old, pair.new)]
    runs = [
        simdep.compare(
            *models,
            measures=pair.measures,
            method="simulate",
            engine="compiled",
            rare="off",
            replications=pair.replications,
            max_time="1h",
            seed=seed,
            jobs=1,
            progress=False,
        ).alternatives[0]
        for seed in SEEDS
    ]
    title = (pair.path.stem, f"{label(pair.old)} to {label(pair.new)}", str(pair.replications))
    return [
        tally(
            (*title, name),
            [run.measures[name] for run in runs],
            _exact(models, name),
            sparse=pair.sparse,
        )
        for name in pair.measures
    ]


def _exact(models: Sequence[simdep.Model], name: str) -> float | None:
    try:
        found = simdep.compare(*models, measures=[name], method="exact")
    except simdep.NoExactMethod:
        return None
    return found.alternatives[0].measures[name].change


def tally(
    title: tuple[str, ...], changes: Sequence[Change], exact: float | None, *, sparse: bool
) -> Line:
    estimates = [each.change for each in changes]
    truth = statistics.fmean(estimates) if exact is None else exact
    share = sum(each.low <= truth <= each.high for each in changes) / len(changes)
    ideal = 2 * statistics.NormalDist().inv_cdf((1 + CONFIDENCE) / 2) * statistics.stdev(estimates)
    width = statistics.median(each.high - each.low for each in changes) / ideal
    source = "pooled" if exact is None else "exact"
    cells = (*title, source, f"{share:.1%}", f"{width:.2f}{' (sparse)' * sparse}")
    if share < LEAST_COVERAGE:
        return Line(cells, f"under {LEAST_COVERAGE:.0%}")
    return Line(cells, None if sparse or width <= WIDEST else f"over {WIDEST} times the ideal")
