"""A safety function as a table, with a row for each subsystem."""

from dataclasses import replace
from typing import Any

from simdep.formats.draft import Draft
from simdep.formats.tables import settings
from simdep.formats.tables.cells import is_nothing
from simdep.formats.tables.grids import Row
from simdep.formats.tables.table import Table, read_table
from simdep.formats.tables.titles import Vocabulary, is_remark
from simdep.model.document import Source
from simdep.model.errors import Findings, KeyPath, ModelError, quoted, suggest
from simdep.model.safety import Subsystem

_OF_THE_FUNCTION = ("mission_time", "demand_mode", "target")
_KEYS = ("name", *Subsystem.model_fields, *_OF_THE_FUNCTION)
_WORDS = ("name", "description", "voting", "type", "on_detection", "testing", "demand_mode")
_OTHER_TITLES = {
    **{f"λ{end}": f"lambda_{end}" for end in ("du", "dd", "s", "sd")},
    **{"β": "beta", "βd": "beta_d", "βs": "beta_s"},
    **{"subsystem": "name", "architecture": "voting", "ptc": "test_coverage"},
    **{f"proof_test_{end}": f"test_{end}" for end in ("interval", "coverage")},
    **{f"partial_stroke_{end}": f"partial_{end}" for end in ("interval", "coverage")},
}
_TIMED = ("lambda", "interval", "mttr", "mrt", "bypass", "mission")


class _Titles(Vocabulary):
    def key(self, words: str) -> str:
        key = super().key(words)
        return _OTHER_TITLES.get(key, key)


_VOCABULARY = _Titles(
    keys=dict.fromkeys((*_KEYS, *_OTHER_TITLES)),
    timed=[key for key in _KEYS if any(word in key for word in _TIMED)],
    names=("name",),
)


def _table(file: str) -> Table:
    return read_table(file, _VOCABULARY, elsewhere=[settings.SHEET])


def lists_subsystems(file: str) -> bool:
    return _table(file).columns.keys() >= {"voting", "lambda_du"}


def draft_subsystems(file: str) -> Draft:
    """What belongs to the whole function stands in any row, or in the sheet of settings."""
    given, table = settings.read_settings(file), _table(file)
    _check_titles(table)
    keys: dict[str, Any] = given.keys | {"subsystems": {}}
    lines: dict[KeyPath, int] = {}
    findings = Findings()
    for row in table.rows:
        with findings.at():
            _add_row(table, row, keys, lines)
    findings.raise_any()
    warnings = (*map(given.source.place, given.source.warnings), *table.warnings())
    return replace(given, keys=keys, source=Source(file, lines, warnings))


def _check_titles(table: Table) -> None:
    for key, column in table.columns.items():
        if not (key in _KEYS or is_remark(key) or column.position in table.unit_columns.values()):
            message = (
                f"there is no column {quoted(column.title)}. {suggest(key, _KEYS)} "
                'To have it left out, start its title with "Note".'
            )
            raise ModelError([table.problem(message, Row(column.line, []), key)])


def _add_row(table: Table, row: Row, keys: dict[str, Any], lines: dict[KeyPath, int]) -> None:
    own = {key: value for key in _KEYS if (value := _value(table, row, key)) is not None}
    for key in own.keys() & _OF_THE_FUNCTION:
        lines.setdefault((key,), row.line)
        if keys.setdefault(key, own[key]) != own.pop(key):
            message = "this belongs to the whole function, and is given otherwise. Keep one."
            raise ModelError([table.problem(message, row, key)])
    if own:
        name = own.pop("name", "")
        if not name or name in keys["subsystems"]:
            message = 'each subsystem needs a name of its own, in a column headed "name".'
            raise ModelError([table.problem(message, row, "name")])
        keys["subsystems"][name], lines["subsystems", name] = own, row.line


def _value(table: Table, row: Row, key: str) -> str | None:
    text = table.text(row, key)
    if is_nothing(text):
        return None
    is_words = key in _WORDS or (key == "target" and text[0].isalpha())
    return str(text) if is_words else table.quantity(row, key)
