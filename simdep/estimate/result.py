"""The result of a simulation, as users see it."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

from simdep.estimate import presenting
from simdep.estimate.origin import Origin
from simdep.estimate.records import ByMeasure, Row, table_as_json
from simdep.model.document import Model
from simdep.model.errors import suggest

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


@dataclass(frozen=True, kw_only=True)
class Estimate:
    """One measure, with its confidence interval.

    `estimate` is NaN where the run gives only bounds; all four figures are NaN where the measure
    is undefined.
    """

    estimate: float
    low: float
    high: float
    std_error: float
    unit: str
    precision: float  # as reached: the half-width over the estimate, or over min(p, 1 - p)
    hits: int  # the replications, or the branches, that showed what is being measured
    replications: int
    stop: str  # "precision", "replications", "time", "interrupted", "drift" or "exact"
    exact: bool  # it has no sampling error
    sampling: str = "plain"  # or "branching" or "stratified", for rare events
    # Of the replications' weighted values; NaN for a plain estimate:
    effective_sample_size: float = math.nan
    largest_share: float = math.nan


@dataclass(frozen=True, kw_only=True, eq=False)
class Simulated(ByMeasure[Row]):
    """The account that a run gives of itself."""

    engine: str
    seed: int
    confidence: float
    replications: int  # the most that any measure had
    events: int
    seconds: float  # without start-up or compiling
    stop: str


@dataclass(frozen=True, kw_only=True, eq=False)
class Result(Simulated[Estimate]):
    """The estimates of a simulation by measure, and the tables that explain them."""

    _tables: Mapping[str, Callable[[], dict[str, list[Any]]]] = field(repr=False)
    _origin: Origin | None = field(repr=False)  # None for the runs within a study

    @property
    def tables(self) -> tuple[str, ...]:
        """The names that `to_frame` takes. There are none unless a mission was simulated."""
        return tuple(self._tables)

    @property
    def pictures(self) -> tuple[str, ...]:
        """The kinds of picture that suit this result."""
        return tuple(self._pictures.telling())

    def plot(self, kind: str | None = None, *, ax: "Axes | None" = None) -> "Axes":
        """Draw one kind of picture, by default the reliability over time."""
        return self._pictures.draw(kind, ax)

    def to_model(self) -> Model:
        """Give the model that was simulated, with its parameters and horizon as they were set."""
        return origin_of(self).model

    def to_frame(self, table: str | None = None) -> "pd.DataFrame":
        """Give the measures, or one of the `tables`, as a pandas frame."""
        import pandas as pd

        if table is None:
            return super().to_frame()
        if not self._tables:
            raise KeyError('tables need a measure over the horizon, such as "availability".')
        if table not in self._tables:
            raise KeyError(f'there is no table "{table}". {suggest(table, self._tables)}')
        return pd.DataFrame(self._tables[table]())

    def to_dict(self) -> dict[str, Any]:
        tables = {name: table_as_json(make()) for name, make in self._tables.items()}
        return super().to_dict() | {"tables": tables}

    def _repr_html_(self) -> str:
        return presenting.html(self)

    @cached_property
    def _pictures(self) -> presenting.Pictures:
        return presenting.pictures(self)


def discounts(result: Result) -> bool:
    """Say whether a result's tables have costs that are discounted."""
    origin = result._origin
    return "costs" in result.tables and origin is not None and origin.plan.costs.discount_rate > 0


def origin_of(result: Result) -> Origin:
    assert result._origin is not None
    return result._origin
