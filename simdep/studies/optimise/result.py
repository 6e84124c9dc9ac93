"""The outcome of a search, as users see it."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING, Any

from simdep.studies.figures import Study
from simdep.studies.optimise.doubt import Doubt
from simdep.studies.optimise.front import TradeOff
from simdep.studies.optimise.goal import Goal
from simdep.studies.sweep import Point
from simdep.studies.variables import columns, label

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from simdep.present.plots.responses import Cloud, Mark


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
    that were tried. `doubt` is what any uncertain inputs do to the best.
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
    doubt: Doubt | None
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
            for name, span in (self.doubt.parameters if self.doubt else {}).items()
            for end in ("low", "high")
        }

    def _notes(self) -> list[str]:
        notes = [f"The best is {label(self.best._written)}."] if self.best else []
        if self.doubt:
            from simdep.present.doubt import span_notes

            notes += span_notes(self.doubt, self.parameter_units)
        return notes

    def _draw(self, ax: "Axes", measure: str | None) -> None:
        """Draw the front; without one, or for a named measure, that against a parameter."""
        from simdep.present.plots.canvas import with_unit
        from simdep.present.plots.responses import draw_candidates

        joined, goal = self.front, self._goal
        if self._trade and self.front and measure is None and not self.doubt:
            x, y, title = self._trade.cost or f"${goal.objective}", self._trade.worth, "The front"
        else:
            units = self.parameter_units
            along = max(units, key=lambda name: len({c.parameters[name] for c in self.candidates}))
            x, y, title, joined = f"${along}", measure or goal.measures[0], "The settings tried", ()
        # The early figures of a search are rough, and would swamp those of the final.
        shown = [each for each in self.candidates if y in each.measures]
        shown = [each for each in shown if each.confirmed] if joined else shown
        x_unit = self.units[x] if x in self.units else self.parameter_units[x[1:]]
        draw_candidates(
            ax,
            title,
            (with_unit(x.removeprefix("$"), x_unit), with_unit(y, self.units[y])),
            [_mark(each, x, y) for each in shown],
            joined=[_mark(each, x, y) for each in joined],
            limits=[each.limit for each in goal.requirements if each.measure == y],
            doubt=self._doubt_marks(x[1:], y),
        )

    def _doubt_marks(self, parameter: str, measure: str) -> "Cloud | None":
        from simdep.present.plots.responses import Cloud

        span = self.doubt.parameters.get(parameter) if self.doubt else None
        if not (self.doubt and span) or span.low is None or span.high is None:
            return None
        bests = [(float(s[parameter]), m[measure]) for s, m in self.doubt._bests if measure in m]
        return Cloud(bests, float(span.low), float(span.high), self.doubt.confidence)


def _mark(candidate: Candidate, x: str, y: str) -> "Mark":
    """Place a candidate by two measures; `x` may also be a parameter, with its "$"."""
    from simdep.present.plots.responses import Mark

    figures = {name: (f.estimate, f.low, f.high) for name, f in candidate.measures.items()}
    across = figures.get(x) or (candidate.parameters[x[1:]], float("nan"), float("nan"))
    name = label(candidate._written) if candidate.verdict == "best" else ""
    return Mark(across, figures[y], candidate.verdict, name)
