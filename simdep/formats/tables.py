"""Tables in CSV, TSV or XLSX, as people really save them.

    table = read_table("records.csv", expect=("time", "status"))
    for row in table.rows:
        time = table.quantity(row, "time")  # such as "1200.5 h", ready for simdep.model
        status = table.text(row, "status")

Whatever cannot be read beyond doubt raises a ModelError that names the file and the cell.
"""

import os
import re
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from simdep.formats import cells, grids
from simdep.formats.files import FilePath, read_bytes
from simdep.formats.grids import Exact, Grid, Line, Unreadable, cell_name
from simdep.formats.headers import Column, Header, find_header, read_columns
from simdep.formats.text import decode
from simdep.model.document import Source
from simdep.model.errors import ModelError, Problem, quoted, suggest

_TITLE_LINES = 50  # the header is among this many rows from the top
_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


class Row(NamedTuple):
    line: int  # as a spreadsheet numbers it
    cells: list[str]


@dataclass(frozen=True)
class Table:
    file: str
    columns: dict[str, Column]  # by key: "Failure rate (FIT)" is "failure_rate"
    rows: list[Row]  # below the header, without the empty ones
    decimal_mark: str | None  # if the file shows which it uses
    warnings: tuple[Problem, ...]  # for the user, with the results

    def text(self, row: Row, key: str) -> str:
        """Return a cell without its stray spaces; "" if it is empty or there is no such column."""
        column = self.columns.get(key)
        text = row.cells[column.position] if column and column.position < len(row.cells) else ""
        if isinstance(text, Unreadable):
            raise ModelError([self.problem(str(text), row, key)])
        return text

    def quantity(self, row: Row, key: str) -> str | None:
        """Return a cell as a model file would have it, with its own unit or else its header's.

        An empty cell, or one such as "n/a", gives None. A word, such as "inf", stays as it is.
        """
        text = self.text(row, key)
        if cells.is_nothing(text):
            return None
        column = self.columns[key]
        if column.unit is None:
            message = (
                f"the unit in the header {quoted(column.title)} is not known. "
                'Use one such as "h", "years", "1/h", "FIT" or "%".'
            )
            raise ModelError([self.problem(message, Row(column.line, []), key)])
        mark = "." if isinstance(text, Exact) else self.decimal_mark
        try:
            return cells.read_quantity(cells.without_currency(text) or text, column.unit, mark)
        except ModelError as error:
            raise ModelError([self.problem(str(error), row, key)]) from None

    def problem(self, message: str, row: Row, key: str | None = None) -> Problem:
        """Place a message at a row or, given the key of its column, at a cell."""
        cell = cell_name(self.columns[key].position, row.line) if key in self.columns else None
        return Problem(message, file=self.file, line=row.line, cell=cell)

    @contextmanager
    def at(self, row: Row, key: str | None = None) -> Iterator[None]:
        """Place any problems raised within at a row or a cell."""
        try:
            yield
        except ModelError as error:
            raise ModelError(
                p if p.file else self.problem(p.message, row, key) for p in error.problems
            ) from None


def read_table(path: FilePath, *, expect: Collection[str] = ()) -> Table:
    """Read a table with a header. "book.xlsx#Pumps" names one sheet of a workbook.

    `expect` lists the keys of columns that the caller knows, in lower case with "_" between words.
    They help to find the header, the delimiter and the sheet; none of them has to be there.
    """
    file = os.fspath(path)
    named = re.fullmatch(r"(.*\.xls[xm])#(.+)", file, re.IGNORECASE)
    with Source(file).placing_problems():
        data = read_bytes(Path(named[1] if named else file))
        if data.startswith(_OLD_EXCEL):
            raise ModelError(
                "this is an .xls workbook, or one with a password. Save it as plain .xlsx or CSV."
            )
        if data.startswith(_ZIP):
            grid = _sheet(data, named[2] if named else None, expect)
        else:
            grid = _delimited(data, expect)
        return _table(file, grid, expect)


def _delimited(data: bytes, expect: Collection[str]) -> Grid:
    text, warnings = decode(data)
    delimiters, text = grids.stated_delimiter(text)
    delimiter = max(
        delimiters, key=lambda d: _score(grids.first_lines(text, d, _TITLE_LINES), expect)
    )
    return Grid(list(grids.split_lines(text, delimiter)), delimiter, warnings)


def _score(lines: list[Line], expect: Collection[str]) -> tuple[int, int]:
    header = find_header(lines, expect)
    return header.score if header else (0, 0)


def _sheet(data: bytes, name: str | None, expect: Collection[str]) -> Grid:
    from simdep.formats.xlsx import Workbook

    book = Workbook(data)
    if name is not None:
        found = [sheet for sheet in book.sheets if sheet.casefold() == name.casefold()]
        if not found:
            raise ModelError(f"there is no sheet {quoted(name)}. {suggest(name, book.sheets)}")
        return book.grid(found[0])
    scores = {s: _score(book.first_lines(s, _TITLE_LINES), expect) for s in book.visible}
    found = [s for s in scores if scores[s][0]] or [s for s in scores if scores[s][1]]
    if len(found) > 1:
        raise ModelError(
            f"the sheets {', '.join(map(quoted, found[:10]))} each hold a table. "
            f'Name one by adding "#{found[0]}" to the name of the file.'
        )
    return book.grid(found[0]) if found else Grid([])


def _table(file: str, grid: Grid, expect: Collection[str]) -> Table:
    header = find_header(grid.lines[:_TITLE_LINES], expect)
    if header is None:
        example = f', such as "{next(iter(expect))}"' if expect else ""
        raise ModelError(f"there is no header. Name the columns in a first row{example}.")
    columns, body = read_columns(grid.lines[header.place :], expect)
    titles = grid.lines[header.place][1]
    rows = [Row(*line) for line in body if line[1] != titles and not _is_comment(line[1])]
    _check_rows(rows, titles, grid.delimiter)
    # A column that is not read, such as one of item numbers like 2.1, shows no decimal mark.
    read = [column.position for key, column in columns.items() if key in expect or not expect]
    typed = (c for row in rows for n in read for c in row.cells[n : n + 1] if type(c) is str)
    marks = cells.decimal_marks(typed) or ({"."} if grid.delimiter == "," else set())
    warnings = [*grid.warnings, *_doubts(grid, header, marks)]
    placed = tuple(replace(warning, file=file) for warning in warnings)
    return Table(file, columns, rows, marks.pop() if len(marks) == 1 else None, placed)


def _is_comment(texts: list[str]) -> bool:
    return texts[0].startswith(("# ", "```")) and not any(map(cells.is_number, texts))


def _check_rows(rows: list[Row], titles: list[str], delimiter: str | None) -> None:
    """Refuse a value with no header, and a number that its own comma has split in two."""
    untitled = [position for position, title in enumerate(titles) if not title]
    if untitled[:1] == [0]:  # a first column may number the rows
        untitled.pop(0)
    usual = max(len(titles), min((len(row.cells) for row in rows), default=0) * (len(rows) > 1))
    for line, texts in rows:
        beyond = [n for n in (*untitled, *range(len(titles), len(texts))) if any(texts[n : n + 1])]
        split = []
        if delimiter == "," and (beyond or len(texts) > usual):
            pairs = enumerate(pairwise(texts))
            split = [n for n, (a, b) in pairs if a.isdecimal() and b[:1].isdecimal()]
        if split:
            position = max(split, key=lambda n: bool(re.match(r"\d{3}\b", texts[n + 1])))
            message = (
                f"this row has more cells than the header, so {texts[position]},"
                f"{texts[position + 1][:20]} may be one number. Write numbers without commas."
            )
        elif beyond:
            position = beyond[0]
            message = "this value has no header. Name its column, or remove it."
        else:
            continue
        raise ModelError([Problem(message, line=line, cell=cell_name(position, line))])


def _doubts(grid: Grid, header: Header, marks: set[str]) -> Iterator[Problem]:
    width = header.score[1]
    for line, texts in grid.lines[: header.place]:
        if sum(map(bool, texts)) >= width and any(map(cells.is_number, texts)):
            yield Problem("this row is above the header, so it is not read.", line=line)
    if width == 1 and "," in marks:
        yield Problem("the table has one column, so its commas are read as decimal marks.")
