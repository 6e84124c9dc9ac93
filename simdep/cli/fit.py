"""`simdep fit`."""

from typing import Annotated

import typer

import simdep
from simdep.cli import common, output, pictures

Data = Annotated[
    str,
    typer.Argument(metavar="DATA", help='A CSV or XLSX table with columns "time" and "status".'),
]
TimeUnit = Annotated[
    str, typer.Option("--time-unit", metavar="UNIT", help="Of the results, and of bare times.")
]
Csv = Annotated[bool, typer.Option("--csv", help="Print the table as CSV.")]


def fit(
    file: Data,
    time_unit: TimeUnit = "h",
    confidence: common.Confidence = "95%",
    plot: pictures.Plot = None,
    as_json: common.Json = False,
    as_csv: Csv = False,
) -> None:
    """Fit life distributions to records, and test for wear-out."""
    from simdep.report.fits import show_fit

    if as_json and as_csv:
        raise simdep.ModelError("give either --json or --csv, not both.")
    result = simdep.fit(file, time_unit=time_unit, confidence=confidence)
    show = _print_csv if as_csv else show_fit
    output.deliver(result, show, lambda: pictures.save(plot, result), as_json=as_json)


def _print_csv(result: "simdep.Fit") -> None:
    output.print_csv(result.to_frame(), result.warnings)
