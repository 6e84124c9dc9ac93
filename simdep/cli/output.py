"""How a command hands over what it has found: on the screen, and in files."""

import json
import sys
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Protocol, TypeVar

import simdep
from simdep.cli import common, signals, streams

if TYPE_CHECKING:
    import pandas as pd

    from simdep import Model, Result, Solution, Validation
    from simdep.model.errors import Problem


class _Result(Protocol):
    def to_dict(self) -> dict[str, Any]: ...


Found = TypeVar("Found", bound=_Result)
Out = Annotated[str | None, common.out_option("Write the result too, as .xlsx, .csv or .json.")]


def deliver(
    found: Found,
    show: Callable[[Found], None],
    *writes: Callable[[], object],
    as_json: bool = False,
) -> None:
    """Print, and then write each file. One that fails does not stop the others."""
    try:
        if as_json:
            common.print_json(found.to_dict())
        else:
            show(found)
        sys.stdout.flush()
    finally:
        problems: list[Problem] = []
        with signals.put_off():
            for write in writes:
                try:
                    write()
                except simdep.ModelError as error:
                    problems += error.problems
    if problems:
        raise simdep.ModelError(problems)


def print_csv(frame: "pd.DataFrame", warnings: tuple[str, ...]) -> None:
    from simdep.present.workbook.files import printed_csv

    cells = frame.astype(object).where(frame.notna(), "")
    rows = [list(frame.columns), *cells.itertuples(index=False, name=None)]
    streams.print_document(printed_csv(rows), for_excel=True)
    warn(warnings)


def warn(warnings: tuple[str, ...]) -> None:
    from simdep.model.text import one_line

    for warning in warnings:
        print(f"Warning: {one_line(warning)}", file=sys.stderr)


def check(file: str | None, model: "Model") -> None:
    """Refuse a file that could not be written, so that a long run is not started in vain."""
    if file is None:
        return
    from simdep.estimate.stored.guard import check_target
    from simdep.present.workbook.files import is_table_file

    if not (is_table_file(file) or Path(file).suffix.lower() == ".json"):
        raise simdep.ModelError(f'must end in .xlsx, .csv or .json, unlike "{file}".', "--out")
    check_target(file, model)


def save(file: str | None, result: "Result | Solution | Validation") -> None:
    if file is None:
        return
    from simdep.present.workbook.files import is_table_file

    if is_table_file(file):
        from simdep.present.workbook.sheets import write_workbook

        write_workbook(result, file)
    else:
        save_json(file, result)


def save_json(file: str, result: _Result) -> None:
    from simdep.formats.files import write_atomically

    write_atomically(file, json.dumps(result.to_dict(), allow_nan=False) + "\n")
