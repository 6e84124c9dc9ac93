"""Rows that do not fit their header, as when its own comma has split a number in two."""

import re
from collections.abc import Collection, Iterator
from itertools import pairwise

from simdep.formats.tables.cells import is_number
from simdep.formats.tables.grids import Row, at_cell, cell_name
from simdep.formats.tables.headers import Header
from simdep.formats.tables.titles import Vocabulary, is_remark
from simdep.model.errors import ModelError, Problem

_THOUSANDS = re.compile(r"[1-9][0-9]{0,2},0[0-9]{2}(?![0-9])")
_GROUPED = re.compile(r"[1-9][0-9]{0,2},[0-9]{3}(?![0-9])")
_WAY_OUT = "may be one number. Write numbers without commas."


def check_untitled(header: Header, rows: list[Row], units: Collection[int], commas: bool) -> None:
    """Refuse a value with no header, and a number whose comma has made its row too long."""
    known = {0, *header.titles, *units}  # a first column may number the rows
    usual = max(header.width, min((len(row.cells) for row in rows), default=0) * (len(rows) > 1))
    for row in rows:
        beyond = [n for n, text in enumerate(row.cells) if text and n not in known]
        if commas and (beyond or len(row.cells) > usual) and (splits := _splits(row)):
            raise ModelError([_split(row, splits, "this row has more cells than the header")])
        if beyond:
            message = "this value has no header. Name its column, or remove it."
            raise ModelError([at_cell(message, row.line, beyond[0])])


def find_splits(header: Header, rows: list[Row], words: Vocabulary) -> Iterator[Problem]:
    """Find split numbers in rows that still fit, since a later cell was empty."""
    read = {c.position for key, c in header.keyed if key in words.keys and key not in words.names}
    worded = [
        column.position for key, column in header.keyed if is_remark(key) or key == "description"
    ]
    # Where a column holds words, a number in it is sign enough of a decimal comma.
    known = {c.position for key, c in header.keyed if key in (*words.keys, *words.names)}
    wordy = [p for p in (*worded, *header.titles.keys() - known) if _is_mostly_words(rows, p)]
    for row in rows:
        if not (splits := [n for n in _splits(row) if n in read]):
            continue
        for n in splits:
            is_padded = _THOUSANDS.match(f"{row.cells[n]},{row.cells[n + 1]}")
            if is_padded and n + 1 in (*read, *worded, *wordy):
                raise ModelError([_split(row, [n], "the next cell starts with 0")])
        is_grouped = any(_GROUPED.match(f"{row.cells[n]},{row.cells[n + 1]}") for n in splits)
        suspects = (*wordy, *(worded if is_grouped or len(rows) == 1 else ()))
        if pushed := [n for n in suspects if n > splits[0] and is_number(row.cell(n))]:
            yield _split(row, splits, f"a number stands in cell {cell_name(pushed[0], row.line)}")


def _is_mostly_words(rows: list[Row], position: int) -> bool:
    return 2 * sum(is_number(row.cell(position)) for row in rows) <= len(rows)


def _splits(row: Row) -> list[int]:
    pairs = enumerate(pairwise(row.cells))
    return [n for n, (a, b) in pairs if a.lstrip("$€£").isdecimal() and b[:1].isdecimal()]


def _split(row: Row, splits: list[int], sign: str) -> Problem:
    n = max(splits, key=lambda n: bool(re.match(r"\d{3}\b", row.cells[n + 1])))
    message = f"{sign}, so {row.cells[n]},{row.cells[n + 1][:20]} {_WAY_OUT}"
    return at_cell(message, row.line, n)
