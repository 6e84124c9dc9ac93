"""The result of a fit, as users see it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

from simdep.estimate import presenting
from simdep.estimate.records import as_json, table_as_json
from simdep.model.errors import suggest
from simdep.studies.fitting.components import Choice, Uncertainty
from simdep.studies.fitting.histories import Trend
from simdep.studies.fitting.wear_out import WearOut

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_COLUMNS = [
    "distribution", "rank", "parameter", "estimate", "low", "high", "unit", "mean",
    "log_likelihood", "aicc",
]  # fmt: skip


@dataclass(frozen=True, kw_only=True)
class Parameter:
    estimate: float
    low: float
    high: float
    unit: str


@dataclass(frozen=True, kw_only=True)
class Fitted:
    """One distribution. `life` is what a `Component` takes, and `line` the same for a file.

    For a model of repair, `line` goes on to its `restoration`. Both are empty if no model can
    take the distribution.
    """

    parameters: Mapping[str, Parameter]
    mean: float
    log_likelihood: float
    aicc: float  # less is better; infinite with too few failures to judge
    life: Mapping[str, str | float]
    line: str


@dataclass(frozen=True, kw_only=True, eq=False)
class Fit(Mapping[str, Fitted]):
    """Maps the name of each distribution to its fit, the best first."""

    distributions: Mapping[str, Fitted]
    best: str | None  # None without a failure
    wear_out: WearOut
    mttf: Parameter  # at a constant rate; without a failure, a one-sided bound
    failures: int
    running: int
    total_time: float
    time_unit: str
    confidence: float
    warnings: tuple[str, ...]
    left_out: Mapping[str, str]  # the reason for each that could not be fitted
    modes: Mapping[str, "Fit"]
    recurrent: Mapping[str, Fitted]  # the models of repair, the best first
    trend: Trend | None  # only of histories
    chosen: str | None  # the fit in `component`; None if each mode has its own
    component: Mapping[str, Any]  # keys for a `Component`
    lines: str  # and the same for a file
    _ranking: Mapping[str, Fitted] = field(repr=False)  # all that can be compared
    _choice: Choice = field(repr=False)
    _tables: Mapping[str, dict[str, list[float]]] = field(repr=False)
    _running_ages: tuple[float, ...] = field(repr=False)

    def __getitem__(self, name: str) -> Fitted:
        if name not in self.distributions:
            hint = suggest(str(name), self.distributions)
            why = f": {self.left_out[name]}." if name in self.left_out else f". {hint}"
            raise KeyError(f'"{name}" was not fitted{why}')
        return self.distributions[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.distributions)

    def __len__(self) -> int:
        return len(self.distributions)

    @property
    def tables(self) -> tuple[str, ...]:
        """The names that `to_frame` takes."""
        return tuple(self._tables)

    def to_frame(self, table: str | None = None) -> "pd.DataFrame":
        """Give a row for each parameter of each distribution, or one of the `tables`."""
        import pandas as pd

        if table is not None:
            if table not in self._tables:
                raise KeyError(f'there is no table "{table}". {suggest(table, self._tables)}')
            return pd.DataFrame(self._tables[table])
        if not self.modes:
            return pd.DataFrame(self._rows(), columns=_COLUMNS)
        parts = {"": self, **self.modes}
        rows = [(*row, mode) for mode, part in parts.items() for row in part._rows()]
        return pd.DataFrame(rows, columns=[*_COLUMNS, "mode"])

    def _rows(self) -> list[tuple[Any, ...]]:
        return [
            (name, rank, key, *vars(value).values(), fit.mean, fit.log_likelihood, fit.aicc)
            for rank, (name, fit) in enumerate(self._ranking.items(), 1)
            for key, value in fit.parameters.items()
        ] or [("exponential", 1, "mean", *vars(self.mttf).values(), *[float("nan")] * 3)]

    def to_dict(self) -> dict[str, Any]:
        """Give what `--json` prints."""
        modes = {name: mode.to_dict() for name, mode in self.modes.items()}
        tables = {name: table_as_json(table) for name, table in self._tables.items()}
        found = as_json(self) | {"modes": modes, "tables": tables}
        if self.trend is None:
            del found["recurrent"], found["trend"]
        return found

    def plot(self, *, ax: "Axes | None" = None) -> "Axes":
        """Draw the records and the fits: on Weibull paper, or histories as their mean failures."""
        return presenting.plot(self, ax)

    def _repr_html_(self) -> str:
        return presenting.html(self)

    @cached_property
    def _uncertainty(self) -> Uncertainty:
        return self._choice.uncertainty(self.confidence)
