"""The ages of a component's copies, from a column of a table."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from simdep.formats.draft import Draft
from simdep.formats.tables.table import Table, read_table
from simdep.formats.tables.titles import Vocabulary
from simdep.model.errors import ModelError, Problem, quoted, suggest, under
from simdep.model.fields import check_literal
from simdep.model.quantities import DURATION

_NAMES = ("name", "unit", "tag", "id")


def with_listed_ages(draft: Draft, folder: Path) -> Draft:
    """Replace each `age: {file: ..., column: ...}` by the list that the column holds."""
    components, warnings = draft.keys.get("components"), list(draft.source.warnings)
    for name, keys in components.items() if isinstance(components, dict) else ():
        age = keys.get("age") if isinstance(keys, dict) else None
        if isinstance(age, dict) and "file" in age:
            with draft.source.placing_problems(), under("components", name, "age"):
                table, key = _column(age, folder)
                keys["age"] = _ages(table, key)
            warnings += table.warnings(quiet=table.columns)
    return replace(draft, source=replace(draft.source, warnings=tuple(dict.fromkeys(warnings))))


def _column(given: dict[str, Any], folder: Path) -> tuple[Table, str]:
    if given.keys() != {"file", "column"} or not all(isinstance(v, str) for v in given.values()):
        raise ModelError('ages from a table take "file" and "column", and nothing else.')
    file, title = folder / given["file"].replace("\\", "/"), given["column"]
    keys = {Vocabulary((), (), ()).key(title), Vocabulary((), (), ()).read_title(title)[0]}
    try:
        table = read_table(
            file, Vocabulary(keys=(*sorted(keys), *_NAMES), timed=keys, names=_NAMES)
        )
    except ModelError as error:
        raise ModelError(
            p if p.line else Problem(f"{file}: {p.message}", ("file",)) for p in error.problems
        ) from None
    for key in sorted(keys & table.columns.keys()):
        return table, key
    hint = suggest(title, [column.title for column in table.columns.values()])
    raise ModelError(f"{given['file']} has no column {quoted(title)}. {hint}", "column")


def _ages(table: Table, key: str) -> list[object]:
    ages: list[object] = []
    for row in table.rows:
        with table.at(row, key):
            if (age := table.quantity(row, key)) is None:
                raise ModelError("this age is missing. Give it, or 0 for a new unit.")
            ages.append(check_literal(age, DURATION))
    return ages
