"""Results as tables in Jupyter."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

from simdep.estimate.records import ByMeasure
from simdep.estimate.statistics import digits
from simdep.plan.definitions import definition_of
from simdep.present.notebook.tables import html_table

if TYPE_CHECKING:
    from simdep.estimate.result import Estimate, Result, Simulated

METHODS = {"branching": "Rare-event branching", "stratified": "Stratified sampling"}


def result_html(result: "Result") -> str:
    rows = [estimate_cells(name, row) for name, row in result.items()]
    headings = ("Measure", "Estimate", interval_heading(result.confidence))
    return measures_html(result, headings, rows, align="lrl", notes=[account(result)])


def measures_html(
    result: ByMeasure[Any],
    headings: Sequence[str],
    rows: Sequence[Sequence[str]],
    *,
    align: str,
    notes: Iterable[str],
) -> str:
    horizon = "No horizon"
    if result.horizon is not None:
        horizon = f"Horizon {digits.exact(result.horizon)} {result.time_unit}"
    notes = [*notes, f"{horizon}; when_down: {result.when_down}."]
    return html_table(
        result.model, headings, rows, align=align, notes=notes, warnings=result.warnings
    )


def estimate_cells(name: str, row: "Estimate") -> tuple[str, str, str]:
    share = definition_of(name).share
    figures = digits.with_interval(row.estimate, row.low, row.high, share=share)
    return label(name, row.unit), *figures


def exact_cell(name: str, value: float, error: float) -> str:
    return digits.solved(value, error, share=definition_of(name).share)


def label(name: str, unit: str) -> str:
    return f"{name} ({unit})" if unit else name


def interval_heading(confidence: float) -> str:
    return f"{100 * confidence:.10g}% interval"


def account(result: "Simulated[Any]") -> str:
    text = f"Replications: {result.replications:,}; engine {result.engine}; seed {result.seed}."
    for sampling, method in METHODS.items():
        if names := [name for name, row in result.items() if row.sampling == sampling]:
            text += f" {method} for {', '.join(names)}."
    return text
