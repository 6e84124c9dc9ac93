"""The outcome of sizing the stocks, as users see it."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

from simdep.studies.figures import Figure, Study


@dataclass(frozen=True, kw_only=True)
class Step:
    """One step of marginal analysis. Its figures are those of the formulas."""

    investment: float
    levels: Mapping[str, int]  # of the stocks that this step changes; all start from 0
    backorders: float  # that units wait for, in all
    predicted: float  # the measure; NaN where the formulas cannot follow the structure


@dataclass(frozen=True, kw_only=True)
class Holding:
    """A level for every stock, and what the model makes of it."""

    investment: float
    levels: Mapping[str, int]
    predicted: float
    measures: Mapping[str, Figure]
    confirmed: bool  # its figures are exact, or come from random numbers that the search never saw


@dataclass(frozen=True, kw_only=True, eq=False)
class Spares(Study):
    """The `curve` of marginal analysis, and those of its `points` that were simulated or solved.

    `chosen` is the cheapest point that is shown to meet the requirement, or the dearest within the
    budget, or else None. `as_written` has the model's own levels.
    """

    measure: str
    requirement: str | None
    budget: float | None
    chosen: Holding | None
    as_written: Holding
    points: tuple[Holding, ...]
    curve: tuple[Step, ...]
    prices: Mapping[str, float]
    _limit: float | None = field(repr=False)

    def _rows(self) -> list[dict[str, Any]]:
        holdings = [("chosen" if each is self.chosen else "", each) for each in self.points]
        return [
            {"holding": remark, "investment": each.investment, "measure": name}
            | asdict(figure)
            | {"predicted": each.predicted if name == self.measure else float("nan")}
            | {"confirmed": each.confirmed}
            | {f"{stock}:level": level for stock, level in each.levels.items()}
            for remark, each in [*holdings, ("as written", self.as_written)]
            for name, figure in each.measures.items()
        ]
