"""`simdep sil`."""

from collections.abc import Iterable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import simdep
from simdep.cli import common, output, pictures

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from simdep import Model, SilVerification

File = Annotated[str, typer.Argument(metavar="FUNCTION", help="A YAML file or a table.")]
Curves = Annotated[
    str | None, common.option("--curves", "FILE", "Write the PFD over time, as .csv or .xlsx.")
]
Models = Annotated[
    str | None, common.option("--models", "FOLDER", "Write the two models that it stands for.")
]


def sil(
    file: File,
    settings: common.Settings = None,
    out: output.Out = None,
    plot: pictures.Plot = None,
    curves: Curves = None,
    models: Models = None,
    as_json: common.Json = False,
) -> None:
    """Verify a safety function: PFDavg, PFH, SIL, spurious trips."""
    from simdep.estimate.stored.guard import check_target
    from simdep.present.terminal.safety import show_verification
    from simdep.present.workbook.files import check_table_file
    from simdep.studies.safety.study import models_of, read_design, verify

    design = read_design(file, common.parameters_of(settings))
    lowered = models_of(design)
    output.check(out, lowered["dangerous"])
    if curves is not None:
        check_table_file(curves)
        check_target(curves, lowered["dangerous"])
    if models is not None:  # first, since they are the way on if solving fails
        _write_models(Path(models), lowered)
    found = verify(design)
    writers = ((_save, out), (_save_curves, curves), (_draw, plot))
    writes = (partial(write, path, found) for write, path in writers if path is not None)
    output.deliver(found, show_verification, *writes, as_json=as_json)


def _write_models(folder: Path, models: "dict[str, Model]") -> None:
    from simdep.estimate.stored.guard import check_target

    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise simdep.ModelError(f"{folder} cannot be made: {error.strerror}.", "--models") from None
    for name, model in models.items():
        check_target(folder / f"{name}.yaml", model)
    for name, model in models.items():
        simdep.save(model, folder / f"{name}.yaml")


def _save(file: str, found: "SilVerification") -> None:
    from simdep.present import safety_tables as tables
    from simdep.present.workbook.files import is_table_file, write_tables

    if not is_table_file(file):
        output.save_json(file, found)
        return
    figures = found.to_frame().astype(object)
    figures = figures.where(figures.notna(), None)
    sheets = {"Subsystems": figures.reset_index(), "PFD": found.curves().reset_index()}
    about = {
        "function": found.name,
        "result": f"{tables.scope(found)} {tables.verdict(found)}",
        "units": "Times are in hours, and rates per hour.",
        "caution": tables.NO_CERTIFICATE,
        "warnings": found.warnings,
    }
    write_tables(file, sheets, about)


def _save_curves(file: str, found: "SilVerification") -> None:
    from simdep.present.workbook.files import write_tables

    write_tables(file, {"PFD": found.curves().reset_index()})


def _draw(file: str, found: "SilVerification") -> None:
    def draw(subsystem: str | None, ax: "Axes") -> None:
        found.plot(subsystem, ax=ax)

    names = [None, *found.subsystems] if len(found.subsystems) > 1 else [None]
    pictures.write(file, [partial(draw, name) for name in names], found.name)


def refuse_options(names: Iterable[str]) -> None:
    for name in names:
        flag = "--measure" if name == "measures" else f"--{name.replace('_', '-')}"
        message = "a safety function is solved exactly, over its mission time. Leave this out."
        raise simdep.ModelError(message, flag)


def check(file: str, settings: list[str] | None, horizon: str | None) -> tuple[str, ...]:
    from simdep.studies.safety.study import models_of, read_design

    refuse_options(["horizon"] * (horizon is not None))
    design = read_design(file, common.parameters_of(settings))
    models_of(design)
    return design.warnings


def write_report(file: str, page: str, settings: list[str] | None) -> None:
    from simdep.present.page import check_page_file
    from simdep.present.page.safety import write_safety_report
    from simdep.present.terminal.console import say
    from simdep.present.terminal.safety import show_verification

    check_page_file(page)
    found = simdep.verify_sil(file, parameters=common.parameters_of(settings))
    show_verification(found)
    write_safety_report(found, page)
    say(f"Wrote {page}.")
