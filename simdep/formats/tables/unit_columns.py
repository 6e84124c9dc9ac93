"""Columns that give, row by row, the unit of another column's numbers."""

import re

from simdep.formats.tables.grids import Row, at_cell
from simdep.formats.tables.headers import Column, Header
from simdep.formats.tables.titles import UNIT_WORDS, Vocabulary
from simdep.formats.tables.units import is_other_measure, read_unit
from simdep.model.errors import ModelError, quoted

_TITLE = re.compile(rf"(?:(.+)_)?(?:{UNIT_WORDS})")


def find_unit_columns(header: Header, rows: list[Row], words: Vocabulary) -> dict[str, int]:
    """For each key whose units stand in a column of their own, give that column's position."""
    timed = {column.position: (key, column) for key, column in header.keyed if key in words.timed}
    bare = [key for key, column in timed.values() if column.unit == ""]
    titled = {column.position: (key, column) for key, column in header.keyed}
    found: dict[str, int] = {}
    for position in sorted({*titled, *(position + 1 for position in timed)}):
        key, column = titled.get(position, ("unit", Column("", "", position, header.rows[0].line)))
        if not (title := _TITLE.fullmatch(key)) or not timed:
            continue
        named = [key for key, _ in timed.values() if key == title[1]]
        if title[1] not in (None, "time", "duration", "age") and not named:
            continue
        if not named and not _holds_units({row.cell(position) for row in rows} - {""}):
            continue  # "unit" also means a machine
        if not named and title[1]:
            named = bare
        if not named and len(timed) == 1:
            named = [key for key, _ in timed.values()]
        before = [timed[p][0] for p in (position - 1, position - 2) if p in timed]
        if not named and position - 1 in timed and not set(before[1:]).intersection(bare):
            named = before[:1]
        if (not named and len(bare) != 1) or not found.keys().isdisjoint(named or bare):
            example = next(iter(timed.values()))[0]
            message = (
                f"it is not clear whose units the column {quoted(column.title)} holds. "
                f'Title it as in "{example} unit", or put units in the titles.'
            )
            raise ModelError([at_cell(message, column.line, position)])
        found |= dict.fromkeys(named or bare, position)
    return found


def _holds_units(texts: set[str]) -> bool:
    """Tell units of time from names of machines, among which may be "D", "H" or "100"."""
    units = {t for t in texts if not t.isdecimal() and (read_unit(t) or is_other_measure(t))}
    is_word = (len(text) > 3 or (len(text) > 1 and text.islower()) for text in units)
    return any(is_word) or (bool(units) and units == texts)
