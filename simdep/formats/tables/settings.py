"""The sheet of a workbook that holds what an equipment list cannot: horizon, crews and so on."""

from pathlib import Path
from typing import Any

from simdep.formats.draft import Draft
from simdep.formats.files import split_sheet
from simdep.formats.tables.table import read_table, sheets_of
from simdep.formats.tables.titles import Vocabulary
from simdep.formats.yaml.tree import read_tree
from simdep.model.document import Source
from simdep.model.errors import KeyPath, ModelError, quoted

SHEET = "Settings"
_VOCABULARY = Vocabulary(keys=("setting", "value"), timed=(), names=("setting",))
_PROSE = ("name", "description", "report")


def read_settings(file: str) -> Draft:
    """Read rows such as "crews.fitters.size, 2", if the file has the sheet."""
    book, _ = split_sheet(file)
    keys: dict[str, Any] = {}
    lines: dict[KeyPath, int] = {}
    source = Source(file)
    if SHEET.casefold() in map(str.casefold, sheets_of(book)):
        table = read_table(f"{book}#{SHEET}", _VOCABULARY)
        if not table.columns.keys() >= {"setting", "value"}:
            raise Source(table.file).error(
                ModelError('head two columns "Setting" and "Value".').problems
            )
        for row in table.rows:
            path = tuple(part.strip() for part in table.text(row, "setting").split("."))
            path = (path[0].lower().replace(" ", "_"), *path[1:])
            if text := str(table.text(row, "value")):
                with table.at(row, "value"):
                    _put(keys, path, _value(text, path))
                lines = {path[:n]: row.line for n in range(1, len(path) + 1)} | lines
        source = Source(table.file, lines, tuple(table.warnings()))
    return Draft({"name": Path(book).stem} | keys, source)


def _value(text: str, path: KeyPath) -> object:
    if text[0] not in "{[" or path[0] in _PROSE:
        return text
    tree, _, problems = read_tree(text)
    if problems:
        raise ModelError(problems)
    return tree


def _put(keys: dict[str, Any], path: tuple[str, ...], value: object) -> None:
    if not all(path) or path[0] == "components":
        raise ModelError(
            'name a setting beside this value, such as "horizon" or "crews.shop.size".'
        )
    for key in path[:-1]:
        keys = keys.setdefault(key, {})
        if not isinstance(keys, dict):
            break
    if not isinstance(keys, dict) or path[-1] in keys:
        raise ModelError(f"an earlier row also gives {quoted('.'.join(path))}. Keep one.")
    keys[path[-1]] = value
