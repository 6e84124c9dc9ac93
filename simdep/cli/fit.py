"""`simdep fit`."""

import json
from pathlib import Path
from typing import Annotated

import typer

import simdep
from simdep.cli import common, output, pictures
from simdep.cli.common import option
from simdep.cli.studies import read_settings

Data = Annotated[
    str,
    typer.Argument(metavar="DATA", help='A CSV or XLSX table with columns "time" and "status".'),
]
TimeUnit = Annotated[
    str, typer.Option("--time-unit", metavar="UNIT", help="Of the results, and of bare times.")
]
Recurrent = Annotated[
    bool,
    typer.Option("--recurrent", help='The rows of each "unit" are a repaired machine\'s history.'),
]
Shape = Annotated[
    list[str] | None,
    option("--shape", "[MODE=]B", "A known Weibull shape (Weibayes). Repeatable, by mode."),
]
Dist = Annotated[
    str | None, option("--dist", "NAME", "The fit for the model, such as weibull. [default: best]")
]
DateOrder = Annotated[
    str | None, option("--date-order", "ORDER", "dmy, mdy or ymd, where dates do not show it.")
]
AsOf = Annotated[
    str | None, option("--as-of", "DATE", 'The date for running units with none under "ended".')
]
Out = Annotated[
    str | None, common.out_option("Save the fit as .json, for the --uncertain of a study.")
]
Csv = Annotated[bool, typer.Option("--csv", help="Print the table as CSV.")]


def fit(
    file: Data,
    time_unit: TimeUnit = "h",
    confidence: Annotated[str, common.CONFIDENCE] = "95%",
    recurrent: Recurrent = False,
    shape: Shape = None,
    dist: Dist = None,
    date_order: DateOrder = None,
    as_of: AsOf = None,
    out: Out = None,
    plot: pictures.Plot = None,
    as_json: common.Json = False,
    as_csv: Csv = False,
) -> None:
    """Fit life distributions to records, and test for wear-out."""
    from simdep.present.terminal.fits import show_fit

    if as_json and as_csv:
        raise simdep.ModelError("give either --json or --csv, not both.")
    _check_out(out)
    is_alone = shape and len(shape) == 1 and "=" not in shape[0]
    result = simdep.fit(
        file,
        time_unit=time_unit,
        confidence=confidence,
        recurrent=recurrent,
        shape=shape[0] if shape and is_alone else read_settings("--shape", shape) or None,
        dist=dist,
        date_order=date_order,
        as_of=as_of,
    )

    def save() -> None:
        pictures.save(plot, result)
        _save(out, result)

    show = _print_csv if as_csv else show_fit
    output.deliver(result, show, save, as_json=as_json)


def _check_out(file: str | None) -> None:
    from simdep.formats.files import check_writable

    if file is not None:
        if Path(file).suffix.lower() != ".json":
            raise simdep.ModelError(f'must end in .json, unlike "{file}".', "--out")
        check_writable(file)


def _save(file: str | None, result: "simdep.Fit") -> None:
    from simdep.formats.files import write_atomically

    if file is not None:
        document = result.to_dict() | {"uncertainty": result._uncertainty}
        write_atomically(file, json.dumps(document, allow_nan=False) + "\n")


def _print_csv(result: "simdep.Fit") -> None:
    output.print_csv(result.to_frame(), result.warnings)
