"""`simdep fit`."""

from typing import Annotated

import typer

import simdep
from simdep.cli import common, pictures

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
    if as_json and as_csv:
        raise simdep.ModelError("give either --json or --csv, not both.")
    result = simdep.fit(file, time_unit=time_unit, confidence=confidence)
    if as_json:
        common.print_json(result.to_dict())
    elif as_csv:
        print(result.to_frame().to_csv(index=False, lineterminator="\n"), end="")
        for warning in result.warnings:
            typer.echo(f"Warning: {warning}", err=True)
    else:
        from simdep.report.fits import show_fit

        show_fit(result)
    pictures.save(plot, result)
