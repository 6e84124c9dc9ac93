"""`simdep run`."""

from functools import partial
from pathlib import Path
from typing import Annotated

import typer

import simdep
from simdep.cli import common, output, pictures
from simdep.cli.flags import RunFlags, with_flags

Details = Annotated[bool, typer.Option("--details", help="Add the tables that explain the result.")]
Yearly = Annotated[
    bool, typer.Option("--yearly", help="Add each year's failures, work, parts and costs.")
]
Out = Annotated[
    str | None, common.out_option("Store the run as it goes (.json), or write .xlsx or .csv.")
]
Resume = Annotated[
    bool, typer.Option("--resume", help="Continue or tighten the run that --out has stored.")
]

# A stored run may have any name, but not one that promises another kind of file.
_WAYS_OUT = {
    (".html", ".htm"): 'For a page, use "simdep report".',
    (".png", ".svg", ".pdf", ".jpg", ".jpeg"): "For a picture, use --plot.",
    (".xls", ".xlsm", ".ods", ".tsv"): "For a table, end the name in .xlsx or .csv.",
    (".txt", ".md", ".doc", ".docx"): "For text, send the output to a file with >.",
    (".yaml", ".yml", ".dft", ".xml"): "To store the run, end the name in .json.",
}


@with_flags
def run(
    file: common.ModelFile,
    flags: RunFlags,
    details: Details = False,
    yearly: Yearly = False,
    out: Out = None,
    resume: Resume = False,
    plot: pictures.Plot = None,
    as_json: common.Json = False,
) -> None:
    """Simulate: estimates with confidence intervals."""
    from simdep.estimate.stored.saving import NotStoredError

    model = flags.load(file)
    _refuse_other_kinds(out)
    workbook = _workbook(out, model, resume=resume)
    unstored: list[NotStoredError] = []
    try:
        result = simdep.simulate(
            model,
            **flags.options,
            out=None if workbook else out,
            resume=resume,
            breakdown=yearly or (model.demand is not None and (details or bool(workbook))),
        )
    except NotStoredError as error:
        result = error.result
        unstored.append(error)

    def save() -> None:
        if unstored:
            raise unstored[0]
        output.save(workbook, result)

    show = partial(_show, details=details, yearly=yearly)
    output.deliver(result, show, save, partial(pictures.save_sheet, plot, result), as_json=as_json)
    if result.stop == "interrupted":
        raise typer.Exit(common.Status.INTERRUPTED)


def _refuse_other_kinds(out: str | None) -> None:
    ending = Path(out or "").suffix.lower()
    for endings, way_out in _WAYS_OUT.items():
        if ending in endings:
            raise simdep.ModelError(f"a run is not written as {ending}. {way_out}", "--out")


def _workbook(out: str | None, model: "simdep.Model", *, resume: bool) -> str | None:
    """Give `out` if it names a workbook, which is written at the end."""
    from simdep.present.workbook.files import is_table_file

    if out is None or not is_table_file(out):
        return None
    if resume:
        message = "a workbook cannot be resumed. Store the run with --out FILE.json."
        raise simdep.ModelError(message, "--resume")
    output.check(out, model)
    return out


def _show(result: "simdep.Result", *, details: bool, yearly: bool) -> None:
    from simdep.present.terminal.breakdown import show_production, show_years
    from simdep.present.terminal.details import show_details, show_phases
    from simdep.present.terminal.summaries import show_result

    show_result(result)
    if details or yearly:
        show_production(result)
    if details:
        show_details(result)
    else:
        show_phases(result)
    if yearly:
        show_years(result)
