"""The `--out` option of the commands that give measures."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import simdep
from simdep.cli import common

if TYPE_CHECKING:
    from simdep import Model, Result, Solution, Validation

Out = Annotated[str | None, common.out_option("Write the result too, as .xlsx, .csv or .json.")]


def check(file: str | None, model: "Model") -> None:
    """Refuse a file that could not be written, so that a long run is not started in vain."""
    if file is None:
        return
    from simdep.estimate.stored.guard import check_target
    from simdep.report.workbook import is_table_file

    if not (is_table_file(file) or Path(file).suffix.lower() == ".json"):
        raise simdep.ModelError(f'must end in .xlsx, .csv or .json, unlike "{file}".', "--out")
    check_target(file, model)


def save(file: str | None, result: "Result | Solution | Validation") -> None:
    if file is None:
        return
    from simdep.formats.files import write_atomically
    from simdep.report.workbook import is_table_file

    if is_table_file(file):
        from simdep.report.sheets import write_workbook

        write_workbook(result, file)
    else:
        write_atomically(file, json.dumps(result.to_dict(), allow_nan=False) + "\n")
