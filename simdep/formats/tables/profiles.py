"""Reading the values of profiles from the columns of tables."""

import os
import re
from collections import Counter
from collections.abc import Iterator
from datetime import datetime
from itertools import pairwise
from pathlib import Path
from typing import Any

from simdep.formats.bare_times import walk
from simdep.formats.tables import cells
from simdep.formats.tables.grids import Row
from simdep.formats.tables.table import Table, read_table
from simdep.formats.tables.titles import Vocabulary
from simdep.model.errors import Findings, ModelError, Problem, quoted, suggest
from simdep.model.profiles import ANY_NUMBER
from simdep.model.quantities import Raw, Values, tidy

_PLAIN = re.compile(r"[0-9]{1,15}(\.[0-9]{1,20})?")  # most cells, which need no more thought
_TIMES = ("time", "timestamp", "datetime", "date_time", "date", "hour", "day", "week", "step")


class _Title(Vocabulary):
    """The one title that is looked for, with or without its unit."""

    def read_title(self, title: str) -> tuple[str, str | None]:
        key, unit = super().read_title(title)
        # A flow's unit, such as "t/h", is the model's own affair.
        return self.key(title) if self.key(title) in self.keys else key, "%" * (unit == "%")


def fill_in_profiles(keys: dict[str, Any], folder: Path) -> list[Problem]:
    """Give each profile among a model's keys its values in place of its file. List any warnings."""
    findings, warnings = Findings(), list[Problem]()
    for path, part in list(walk(keys)):
        if isinstance(part, dict) and _names_a_column(part) and path[:1] != ("parameters",):
            with findings.at(*path):
                warnings += fill_in_profile(part, folder)
    findings.raise_any()
    return list(dict.fromkeys(warnings))


def _names_a_column(keys: dict[str, Any]) -> bool:
    named = all(isinstance(keys.get(key), str) for key in ("file", "column"))
    return named and "step" in keys and keys.get("values") is None


def fill_in_profile(keys: dict[str, Any], folder: Path) -> list[Problem]:
    for key in ("file", "column"):
        if keys[key].startswith("$"):
            message = "a table is read before parameters are set, so this cannot be one."
            raise ModelError(f"{message} Write the name itself.", key)
    name, title = keys["file"].replace("\\", "/"), keys["column"]
    key = Vocabulary((), (), ()).key(title)
    try:
        table = read_table(folder / name, _Title((key,), (), ()))
    except ModelError as error:
        raise ModelError(
            p if p.line else Problem(f"{folder / name}: {p.message}", ("file",))
            for p in error.problems
        ) from None
    if key not in table.columns:
        hint = suggest(title, [column.title for column in table.columns.values()])
        raise ModelError(f"{name} has no column {quoted(title)}. {hint}", "column")
    if not table.rows:
        raise ModelError(f"{name} has no rows beneath its titles. Add the values.", "file")
    _refuse_empty_rows(table)
    reader = Values({}, "h")
    keys["values"] = [_value(table, row, key, reader) for row in table.rows]
    keys["source"] = keys.get("source") or os.path.normpath(name).replace(os.sep, "/")
    del keys["file"], keys["column"]
    return [*_jumps_in_time(table), *table.warnings(quiet=table.columns)]


def _value(table: Table, row: Row, key: str, reader: Values) -> Raw:
    text = table.text(row, key)
    if _PLAIN.fullmatch(text) and table.decimal_mark == "." and not table.unit(row, key):
        return float(text) if "." in text else int(text)
    try:
        if cells.is_nothing(text):
            raise ModelError("this value of the profile is missing. Fill the gap.")
        if not cells.is_number(text):
            raise ModelError(f"{quoted(text)} is not a number. Give one for each step.")
        value = tidy(table.quantity(row, key))
        return float(reader.exact(value, ANY_NUMBER)) if isinstance(value, str) else value
    except ModelError as error:
        raise ModelError(
            p if p.file else table.problem(p.message, row, key) for p in error.problems
        ) from None


def _refuse_empty_rows(table: Table) -> None:
    """Passing over one would move all later values by a step."""
    distances = [
        (after.line - row.line - "".join(row.cells).count("\n"), row)
        for row, after in pairwise(table.rows)
    ]
    usual = max(min((distance for distance, _ in distances), default=1), 1)
    for distance, row in distances:
        if distance > usual:
            message = "this row of the profile has no value. Fill the gap, or delete the row."
            raise ModelError([Problem(message, file=table.file, line=row.line + usual)])


def _jumps_in_time(table: Table) -> Iterator[Problem]:
    """Find rows that are missing, by a column that numbers or dates the others."""
    for key in table.columns.keys() & _TIMES:
        try:
            times = [_instant(table.date(row, key)) for row in table.rows]
        except (ValueError, ModelError):
            continue
        steps = [round(later - time, 6) for time, later in pairwise(times)]
        for usual, count in Counter(steps).most_common(1):
            jump = next((n for n, step in enumerate(steps) if step >= 2 * usual), None)
            if usual > 0 and 2 * count > len(steps) and jump is not None:
                message = (
                    "rows seem to be missing before this one, but each row is taken as one step. "
                    "Fill the gap."
                )
                yield table.problem(message, table.rows[jump + 1], key)


def _instant(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return (datetime.fromisoformat(text).replace(tzinfo=None) - datetime.min).total_seconds()
