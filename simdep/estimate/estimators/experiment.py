"""What the scheduler needs of a way to estimate measures.

An experiment holds no state: all that has been learnt is in a `Summary`, which the scheduler keeps.
"""

import math
from collections.abc import Collection
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Protocol, TypeVar

from simdep.engine.interface import Engine, Floats, Stop, StoppedError
from simdep.estimate.statistics.intervals import Interval
from simdep.estimate.statistics.tallies import Histogram, Sample
from simdep.plan.measures import Measure

Part = TypeVar("Part", Sample, Floats, Histogram)


class Reason(StrEnum):
    """Why sampling stopped, from the most satisfying to the least."""

    EXACT = "exact"
    DRIFT = "drift"
    PRECISION = "precision"
    REPLICATIONS = "replications"
    TIME = "time"
    INTERRUPTED = "interrupted"


def overall_reason(reasons: Collection[str | None]) -> Reason:
    """Give the reason of a whole run: the least satisfying that any of its parts has."""
    return next((reason for reason in reversed(Reason) if reason in reasons), Reason.EXACT)


@dataclass(frozen=True, slots=True)
class Summary:
    """All that is kept of some replications."""

    replications: int
    events: int
    samples: dict[str, Sample]
    sums: dict[str, Floats] = field(default_factory=dict)
    histograms: dict[str, Histogram] = field(default_factory=dict)

    def __add__(self, other: "Summary") -> "Summary":
        """Add later replications, which may have kept less."""
        return Summary(
            self.replications + other.replications,
            self.events + other.events,
            _merged(self.samples, other.samples),
            _merged(self.sums, other.sums),
            _merged(self.histograms, other.histograms),
        )


def _merged(earlier: dict[str, Part], later: dict[str, Part]) -> dict[str, Part]:
    return earlier | {key: earlier[key] + part for key, part in later.items()}


@dataclass(frozen=True, slots=True)
class Evidence:
    summary: Summary | None = None  # of the replications from 0 on, if any have ended
    unfinished: StoppedError | None = None  # how far the next chunk came


@dataclass(frozen=True, slots=True)
class Weights:
    """How evenly the replications of a weighted estimate bear on it."""

    hits: int
    effective_sample_size: float
    largest_share: float


@dataclass(frozen=True, slots=True)
class Undersampling:
    """Something that a run has drawn too seldom for its interval to be believed."""

    cause: str
    amount: float  # that it could add to the mean of a replication
    replications: float  # that would draw it often enough
    hastened: bool = False  # by branches
    share: float = math.inf  # the amount over the estimate
    grave: bool = False  # the interval would not have allowed for it

    def matters(self, precision: float) -> bool:
        """Tell whether it stands in the way of a precision, given that the amount is a guess."""
        return self.share > precision / 3

    @property
    def warning(self) -> str:
        step = 10 ** math.floor(math.log10(self.replications))
        return (
            f"{self.cause} was drawn too seldom, and could change the result by more than its "
            "sampling error. The interval allows for a rough guess at it. Run about "
            f"{math.ceil(self.replications / step) * step:,} replications, or use simdep solve."
        )


@dataclass(frozen=True, slots=True)
class Finding:
    """What is known of a measure, in ticks and before any complement is taken."""

    interval: Interval
    settled: Reason | None = None  # why more replications would add nothing
    warning: str | None = None
    weights: Weights | None = None
    undersampling: Undersampling | None = None

    @classmethod
    def exactly(cls, value: float, warning: str | None = None) -> "Finding":
        return cls(Interval.point(value), Reason.EXACT, warning)

    @classmethod
    def unknown(
        cls, measure: Measure, settled: Reason | None = None, warning: str | None = None
    ) -> "Finding":
        most = 1.0 if measure.definition.share else float("inf")
        return cls(Interval.between(0.0, most), settled, warning)


class Experiment(Protocol):
    """How to run replications, and read measures from their summary. It can be pickled."""

    @property
    def measures(self) -> tuple[Measure, ...]: ...

    @property
    def open_ended(self) -> bool:
        """Whether a replication may go on for ever, or as good as."""
        ...

    def run(self, engine: Engine, first: int, count: int, stop: Stop) -> Summary:
        """Run and summarise one chunk. This is called in a worker."""
        ...

    def finding(self, measure: Measure, evidence: Evidence, tail: float) -> Finding: ...

    def successor(self, summary: Summary) -> "Experiment | None":
        """Give the experiment to start afresh with, if the summary shows this one to be unfit."""
        ...
