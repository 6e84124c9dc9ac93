"""The result of a fit, as users see it."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from simdep.estimate.records import as_json, table_as_json
from simdep.model.errors import suggest
from simdep.plots import digits
from simdep.plots.notebook import html_table
from simdep.studies.fitting.wear_out import WearOut

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


@dataclass(frozen=True, kw_only=True)
class Parameter:
    estimate: float
    low: float
    high: float
    unit: str


@dataclass(frozen=True, kw_only=True)
class Fitted:
    """One distribution. `life` is what a `Component` takes, and `line` the same for a file."""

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
    _tables: Mapping[str, dict[str, list[float]]] = field(repr=False)
    _running_ages: tuple[float, ...] = field(repr=False)

    def __getitem__(self, name: str) -> Fitted:
        if name not in self.distributions:
            raise KeyError(f'"{name}" was not fitted. {suggest(str(name), self.distributions)}')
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
        rows = [
            (name, rank, key, *vars(value).values(), fit.mean, fit.log_likelihood, fit.aicc)
            for rank, (name, fit) in enumerate(self.items(), 1)
            for key, value in fit.parameters.items()
        ] or [("exponential", 1, "mean", *vars(self.mttf).values(), *[float("nan")] * 3)]
        columns = "distribution rank parameter estimate low high unit mean log_likelihood aicc"
        return pd.DataFrame(rows, columns=columns.split())

    def to_dict(self) -> dict[str, Any]:
        """Give what `--json` prints."""
        tables = {name: table_as_json(table) for name, table in self._tables.items()}
        return as_json(self) | {"tables": tables}

    def plot(self, *, ax: "Axes | None" = None) -> "Axes":
        """Draw the records and the fitted distributions on Weibull paper."""
        from simdep.plots import canvas
        from simdep.plots.probability_paper import draw_paper

        ax, tables = canvas.axes(ax), self._tables
        key = draw_paper(ax, tables["points"], tables["curves"], self._running_ages, self.time_unit)
        ranks = (
            " The points allow for the units still running."
            if self.failures and self.running
            else ""
        )
        canvas.legend(ax, key, columns=4, note=f"{self._counts}.{ranks}")
        return ax

    def _repr_html_(self) -> str:
        level = f"{100 * self.confidence:.10g}% interval"
        headings = ("Distribution", "AICc", "Parameter", "Estimate", level)
        rows = [
            (
                name,
                f"{fit.aicc:,.1f}" if math.isfinite(fit.aicc) else "unknown",
                *_cells(key, value),
            )
            for name, fit in self.items()
            for key, value in fit.parameters.items()
        ] or [("exponential", "", *_cells("mean", self.mttf))]
        notes = [_wear_out_note(self.wear_out)]
        notes += [f"The best, for the model: {self[self.best].line}"] if self.best else []
        return html_table(
            self._counts, headings, rows, align="lrlrl", notes=notes, warnings=self.warnings
        )

    @property
    def _counts(self) -> str:
        return f"{self.failures:,} failed and {self.running:,} still running"


def _wear_out_note(test: WearOut) -> str:
    if math.isnan(test.p_value):
        return "There are too few failures to test for wear-out."
    shown = "no clear change in the failure rate" if test.verdict == "not shown" else test.verdict
    return f"The records show {shown} (p = {digits.rough(max(test.p_value, 1e-300))})."


def _cells(name: str, value: Parameter) -> tuple[str, str, str]:
    label = f"{name} ({value.unit})" if value.unit else name
    return label, *digits.with_interval(value.estimate, value.low, value.high)
