"""The outcome of a search, as users see it."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

from simdep.studies.figures import Study
from simdep.studies.optimise.front import TradeOff
from simdep.studies.optimise.goal import Goal
from simdep.studies.optimise.uncertainty import OptimumUncertainty
from simdep.studies.sweep import Point
from simdep.studies.variables import columns


@dataclass(frozen=True, kw_only=True)
class Candidate(Point):
    # Against the best: "best", "tied", "worse" or, only for running to failure, "better".
    # Against the requirements: "unsure" or "fails".
    verdict: str
    confirmed: bool  # its figures are exact, or come from random numbers that the search never saw


@dataclass(frozen=True, kw_only=True, eq=False)
class Optimum(Study):
    """The `best` settings that are shown to meet the requirements, or None.

    `ties` cannot be told from it, `front` runs from the cheapest to the most dependable,
    `run_to_failure` does without the work that a varied interval times, and `candidates` has all
    that were tried. `uncertainty` is what any uncertain inputs do to the best.
    """

    best: Candidate | None
    objective: str
    direction: str  # "minimise" or "maximise"
    requirements: tuple[str, ...]
    ties: tuple[Candidate, ...]
    front: tuple[Candidate, ...]
    run_to_failure: tuple[Candidate, ...]
    candidates: tuple[Candidate, ...]
    parameter_units: Mapping[str, str]
    uncertainty: OptimumUncertainty | None
    _goal: Goal = field(repr=False)
    _trade: TradeOff | None = field(repr=False)

    def _rows(self) -> list[dict[str, Any]]:
        return [
            columns(each.parameters, {"measure": name} | asdict(figure) | self._remarks(each))
            for each in self.candidates
            for name, figure in each.measures.items()
        ]

    def _remarks(self, candidate: Candidate) -> dict[str, object]:
        on_front = candidate in self.front
        remarks = {
            "verdict": candidate.verdict,
            "confirmed": candidate.confirmed,
            "front": on_front,
        }
        return remarks | {
            f"best_{name}_{end}": getattr(span, end)
            for name, span in (self.uncertainty.parameters if self.uncertainty else {}).items()
            for end in ("low", "high")
        }
