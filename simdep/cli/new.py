"""`simdep new`."""

from pathlib import Path
from typing import Annotated

import typer

import simdep

File = Annotated[
    Path, typer.Argument(metavar="[FILE]", help="Where to write it; .xlsx gives a workbook.")
]
Safety = Annotated[
    bool, typer.Option("--safety", help="Write a safety function; as a table, if FILE is .csv.")
]


def new(file: File = Path("model.yaml"), safety: Safety = False) -> None:
    """Write a commented starter model. An existing file is never overwritten."""
    suffix = file.suffix.lower()
    table = ".csv" if safety else ".xlsx"
    if suffix in (".csv", ".tsv", ".xls", ".xlsm", ".xlsx") and suffix != table:
        raise simdep.ModelError(f'a starter is not written as {suffix}. End the name in "{table}".')
    try:
        file.touch(exist_ok=False)
    except FileExistsError:
        raise simdep.ModelError(f"{file} already exists. Choose another name.") from None
    except OSError as error:
        raise simdep.ModelError(f"{file} cannot be written: {error.strerror}.") from None
    try:
        command = _write(file, safety)
    except simdep.ModelError:
        file.unlink()
        raise
    print(f"Wrote {file}. Edit it, or try it as it is with:\n  simdep {command} {file}")


def _write(file: Path, safety: bool) -> str:
    """Write the starter that suits the name, and give the command to try it with."""
    if file.suffix.lower() == ".xlsx":
        from simdep.present.workbook.starter import write_starter

        write_starter(file)
        return "report"
    from simdep.formats.files import write_atomically

    ending = ".csv" if file.suffix.lower() == ".csv" else ".yaml"
    starter = Path(__file__).with_name(f"starter{'-safety' * safety}{ending}")
    write_atomically(file, starter.read_text(encoding="utf-8"))
    return "sil" if safety else "validate"
