"""Tables in CSV, TSV or XLSX, as people really save them.

    table = read_table("records.csv", vocabulary)
    for row in table.rows:
        time = table.quantity(row, "time")  # such as "1200.5 h", ready for simdep.model
        status = table.text(row, "status")
    warnings = table.warnings()  # which name every cell that was not asked for

Whatever cannot be read beyond doubt raises a ModelError that names the file and the cell.
"""

import itertools
import os
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from simdep.formats.files import FilePath, read_bytes, split_sheet
from simdep.formats.tables import cells, grids, units
from simdep.formats.tables.footers import SUMMARY, find_footers, find_sums
from simdep.formats.tables.grids import Dated, Exact, Grid, Labelled, Row, Unreadable, cell_name
from simdep.formats.tables.headers import Header, find_header
from simdep.formats.tables.split_cells import check_untitled, find_splits
from simdep.formats.tables.titles import Vocabulary, is_remark
from simdep.formats.tables.unit_columns import find_unit_columns
from simdep.formats.tables.usage import CellUsage
from simdep.formats.text import decode
from simdep.model.document import Source
from simdep.model.errors import ModelError, Problem, quoted, suggest

_TITLE_LINES = 50  # the header is among this many rows from the top
_MOST_SPLITS = 5
_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


class Table:
    """The data of a grid whose titles are in the line at `index`.

    A row whose name is among `wanted` is data, even if it looks like a total.
    """

    def __init__(
        self, file: str, grid: Grid, index: int, words: Vocabulary, wanted: Collection[str] = ()
    ) -> None:
        self.file, self._words, self._usage = file, words, CellUsage(grid.lines)
        self.delimiter = grid.delimiter
        header = Header(grid, index, words, self._usage)
        self.columns = header.columns()  # by key: "Failure rate (FIT)" is "failure_rate"
        self._titles = header.titles
        self._remarks = [column.position for key, column in header.keyed if is_remark(key)]
        self.rows = self._data(header, grid, wanted)  # below the header, without the empty ones
        self.unit_columns = find_unit_columns(header, self.rows, words)
        check_untitled(header, self.rows, self.unit_columns.values(), grid.delimiter == ",")
        self._warnings = [*grid.warnings, *header.warnings]
        if grid.delimiter == ",":
            self._warnings += list(find_splits(header, self.rows, words))[:_MOST_SPLITS]
        # A column that is not read, such as one of item numbers like 2.1, shows no decimal mark.
        read = [column.position for key, column in self.columns.items() if key in words.keys]
        typed = (text for row in self.rows for n in read if type(text := row.cell(n)) is str)
        marks = cells.decimal_marks(typed) or ({"."} if grid.delimiter == "," else set())
        if len(header.titles) == 1 and "," in marks:
            message = "the table has one column, so its commas are read as decimal marks."
            self._warnings.append(Problem(message))
        self.decimal_mark = marks.pop() if len(marks) == 1 else None  # if the file shows it

    def _data(self, header: Header, grid: Grid, wanted: Collection[str]) -> list[Row]:
        names = [c.position for key, c in self.columns.items() if key in self._words.names]
        read = {c.position for key, c in self.columns.items() if key in self._words.keys}
        repeated = [row.cells for row in header.rows]  # as at the top of each printed page
        rows = []
        for row in header.body:
            if row.cells in repeated:
                self._usage.use_row(row)
            else:
                rows.append(row)
        left_out = set()
        references = [
            c.position for key, c in self.columns.items() if key in self._words.references
        ]
        wanted = {*wanted, *(text for row in rows for p in references if (text := row.cell(p)))}
        for row, kind in find_footers(rows, names, read.difference(names), grid.sums):
            if not any(row.cell(position) in wanted for position in names):
                self._usage.leave_out(row, kind)
                left_out.add(row.line)
        return [row for row in rows if row.line not in left_out]

    def without_sums(self, key: str, numbers: list[float], marks: Iterable[str]) -> list[float]:
        """Find totals by the `numbers` that a column gave, and return those of the rows that stay.

        A total is left out if it lacks the `marks`, the columns in which other rows have a name or
        the like. If it has them it may be data, so it stays, with a warning.
        """
        rows, places = self.rows, [self.columns[k].position for k in marks if k in self.columns]
        usual = [p for p in places if 2 * sum(bool(row.cell(p)) for row in rows) > len(rows)]
        unnamed = [bool(usual) and not any(map(row.cell, usual)) for row in rows]
        found = dict(find_sums(numbers, unnamed))
        signs = {n: f"holds the {kind} of the others" for n, kind in found.items()}
        if any(unnamed[-1:]):
            signs.setdefault(len(rows) - 1, "has no name")
        left_out = {n for n in found if unnamed[n]}
        for n, sign in signs.items():
            if n in left_out:
                self._usage.leave_out(rows[n], SUMMARY)
            else:
                message = f"this row {sign}, but is read as data. Remove it if it is none."
                self._warnings.append(self.problem(message, rows[n], key))
        self.rows = [row for n, row in enumerate(rows) if n not in left_out]
        return [number for n, number in enumerate(numbers) if n not in left_out]

    def warnings(self, quiet: Iterable[str] = ()) -> list[Problem]:
        """Give what the user should know once all is read. The `quiet` columns need no mention."""
        passed = [self.columns[key].position for key in quiet if key in self.columns]
        passed += (*self._remarks, *self.unit_columns.values())
        unused = self._usage.unused(self.rows, self._titles, passed)
        return [replace(p, file=self.file or None) for p in itertools.chain(self._warnings, unused)]

    def text(self, row: Row, key: str) -> str:
        """Return a cell without its stray spaces; "" if it is empty or there is no such column."""
        if key not in self.columns:
            return ""
        position = self.columns[key].position
        self._usage.use(row.line, position)
        if isinstance(text := row.cell(position), Unreadable):
            raise ModelError([self.problem(str(text), row, key)])
        return text

    def date(self, row: Row, key: str) -> str:
        """Return a cell of a column that may hold dates; a workbook's own date as in ISO 8601."""
        position = self.columns[key].position
        self._usage.use(row.line, position)
        return cell.iso if isinstance(cell := row.cell(position), Dated) else self.text(row, key)

    def quantity(self, row: Row, key: str) -> str | None:
        """Return a cell as a model file would have it, with its own unit or else its header's.

        An empty cell, or one such as "n/a", gives None. A word, such as "inf", stays as it is.
        """
        text = self.text(row, key)
        if cells.is_nothing(text):
            return None
        unit = self.unit(row, key)
        mark = "." if isinstance(text, Exact) else self.decimal_mark
        try:
            if isinstance(text, Labelled):
                self._warn_of_label(text.label, row, key)
            number = cells.without_currency(text) or text
            if key in self.unit_columns and unit and cells.own_unit(number) not in ("", unit):
                raise ModelError(
                    f"{quoted(text)} does not agree with the unit in its row. Keep one."
                )
            return cells.read_quantity(number, unit, mark)
        except ModelError as error:
            raise ModelError([self.problem(str(error), row, key)]) from None

    def unit(self, row: Row, key: str) -> str:
        """Return the unit that the header, or a column of units, gives to a cell."""
        column = self.columns[key]
        if column.unit is None:
            raise ModelError([replace(column.doubt or Problem(""), file=self.file)])
        position = self.unit_columns.get(key)
        if position is None:
            return column.unit
        text = row.cell(position)
        unit, (factor, time) = units.read_unit(text), units.parts(column.unit)
        if cells.is_nothing(text):
            if time or cells.own_unit(row.cell(column.position)):
                return column.unit
            message = f"the unit of {quoted(row.cell(column.position))} is missing. Give it."
        elif not unit or not units.parts(unit)[1]:
            message = f'{quoted(text)} is not a unit of time. Use one such as "h" or "years".'
        elif unit == column.unit:
            return unit
        elif not time and not (factor and units.parts(unit)[0]):
            return factor + unit
        else:
            message = (
                f"the unit {quoted(text)} does not agree with {quoted(column.title)}. Keep one."
            )
        cell = cell_name(position, row.line)
        raise ModelError([Problem(message, file=self.file, line=row.line, cell=cell)])

    def _warn_of_label(self, label: str, row: Row, key: str) -> None:
        message = f"the format of this cell shows {quoted(label)}, which is not known as a unit."
        if key in self._words.timed:
            raise ModelError(f'{message} Use one such as "h" or "years", or the format General.')
        if not any(known.message.startswith(message) for known in self._warnings):
            self._warnings.append(self.problem(f"{message} The bare number is read.", row, key))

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


def sheets_of(file: str) -> list[str]:
    if not (data := read_bytes(Path(file))).startswith(_ZIP):
        return []
    from simdep.formats.tables.xlsx import Workbook

    return list(Workbook(data).sheets)


def read_table(
    path: FilePath,
    words: Vocabulary,
    wanted: Collection[str] = (),
    *,
    elsewhere: Collection[str] = (),
) -> Table:
    """Read a table with a header. "book.xlsx#Pumps" names one sheet of a workbook.

    The `words` help to find the header, the delimiter and the sheet. The sheets `elsewhere` are
    read by the caller.
    """
    file = os.fspath(path)
    book, sheet = split_sheet(file)
    with Source(file).placing_problems():
        data = read_bytes(Path(book))
        if data.startswith(_OLD_EXCEL):
            raise ModelError(
                "this is an .xls workbook, or one with a password. Save it as plain .xlsx or CSV."
            )
        if data.startswith(_ZIP):
            grid = _sheet(data, sheet, words, elsewhere)
        else:
            grid = _delimited(data, words)
        place = find_header(grid.lines[:_TITLE_LINES], words)
        if place is None:
            example = next(iter(words.keys))
            raise ModelError(
                f'there is no header. Name the columns in a first row, such as "{example}".'
            )
        return Table(file, grid, place.among_lines, words, wanted)


def _delimited(data: bytes, words: Vocabulary) -> Grid:
    text, warnings = decode(data)
    delimiters, text = grids.stated_delimiter(grids.without_empty_end(text))
    delimiter = max(
        delimiters, key=lambda d: _score(grids.first_lines(text, d, _TITLE_LINES), words)
    )
    return Grid(list(grids.split_lines(text, delimiter)), delimiter, warnings)


def _score(lines: list[Row], words: Vocabulary) -> tuple[float, int]:
    header = find_header(lines, words)
    return header.score if header else (0, 0)


def _sheet(data: bytes, name: str | None, words: Vocabulary, elsewhere: Collection[str]) -> Grid:
    from simdep.formats.tables.xlsx import Workbook

    book = Workbook(data)
    if name is not None:
        found = [sheet for sheet in book.sheets if sheet.casefold() == name.casefold()]
        if not found:
            raise ModelError(f"there is no sheet {quoted(name)}. {suggest(name, book.sheets)}")
        return book.grid(found[0])
    scores = {s: _score(book.first_lines(s, _TITLE_LINES), words) for s in book.visible}
    found = [s for s in scores if scores[s][0]] or [s for s in scores if scores[s][1]]
    taken = {sheet.casefold() for sheet in elsewhere}
    quiet = [s for s in book.sheets if s.casefold() in taken or is_remark(s.casefold())]
    found = [sheet for sheet in found if sheet not in quiet] or found
    if len(found) > 1:
        raise ModelError(
            f"the sheets {', '.join(map(quoted, found[:10]))} each hold a table. "
            f'Name one by adding "#{found[0]}" to the name of the file.'
        )
    grid = book.grid(found[0]) if found else Grid([])
    unread = [sheet for sheet in book.sheets if sheet not in (*found, *quiet)]
    if others := [sheet for sheet in unread if book.first_lines(sheet, _TITLE_LINES)]:
        names = ", ".join(map(quoted, others[:10]))
        grid.warnings.append(Problem(f"these sheets are not read: {names}."))
    return grid
