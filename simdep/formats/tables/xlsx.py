"""The sheets of an Excel workbook as grids of text, with whatever a reader could overlook."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from xml.sax import ContentHandler

import openpyxl
from defusedxml import DefusedXmlException, sax
from openpyxl.utils.cell import coordinate_to_tuple, range_boundaries

from simdep.formats.tables.cells import is_number
from simdep.formats.tables.grids import (
    Dated,
    Exact,
    Grid,
    Row,
    Unreadable,
    cell_name,
    check_size,
    column_name,
    too_wide,
    trimmed,
)
from simdep.formats.tables.number_formats import as_shown
from simdep.model import limits
from simdep.model.errors import ModelError, Problem

_UNCALCULATED = Unreadable(
    "this formula has never been calculated. Open the workbook in a spreadsheet, and save it."
)
_SUMMARY = r"(?:SUM|AVERAGE|SUBTOTAL|AGGREGATE|MEDIAN|MIN|MAX|COUNT|STDEV)[A-Z.]*\((?:[0-9]+,)*"


class Workbook:
    def __init__(self, data: bytes) -> None:
        with _explaining():
            self._archive = zipfile.ZipFile(io.BytesIO(data))
            _check_packing(self._archive, len(data))
            self._book = openpyxl.load_workbook(
                io.BytesIO(data), read_only=True, data_only=True, keep_links=False
            )
            # Programs that cannot calculate store 0 for each formula, and ask for a calculation.
            settings = self._archive.read("xl/workbook.xml")
            self._stale = bool(re.search(rb'fullCalcOnLoad="(1|true)"', settings))
        self.sheets = [sheet.title for sheet in self._book.worksheets]
        self.visible = [s.title for s in self._book.worksheets if s.sheet_state == "visible"]

    def first_lines(self, name: str, count: int) -> list[Row]:
        with _explaining():
            return self._lines(name, count, limits.TABLE_COLUMNS, set())

    def grid(self, name: str) -> Grid:
        sheet: Any = self._book[name]
        scanner = _SheetScanner()
        with _explaining():
            # Read-only sheets tell nothing of formulas, merged cells and hidden rows.
            with self._archive.open(sheet._worksheet_path) as source:
                sax.parse(source, scanner)
            lines = self._lines(name, scanner.height, scanner.width, scanner.formulas)
            spans = _fill_merged(lines, scanner.merged)
        hidden = [number for number, _ in lines if number in scanner.hidden_rows]
        notes = [_noted("hidden", hidden), _noted("struck through", self._struck)]
        if any(low <= scanner.width for low in scanner.hidden_columns):
            notes.append(Problem("this sheet has hidden columns, which are read like the others."))
        return Grid(
            lines, warnings=[note for note in notes if note], spans=spans, sums=scanner.sums
        )

    def _lines(
        self, name: str, height: int, width: int, formulas: set[tuple[int, int]]
    ) -> list[Row]:
        sheet: Any = self._book[name]
        lines: list[Row] = []
        self._struck: list[int] = []
        for number, cells in enumerate(sheet.iter_rows(1, max(height, 1), 1, max(width, 1)), 1):
            texts = [
                _UNCALCULATED
                if (number, column) in formulas and self._lacks_value(cell)
                else _text(cell)
                for column, cell in enumerate(cells, 1)
            ]
            if any(texts):
                lines.append(Row(number, texts))
                if next(c for c, t in zip(cells, texts, strict=True) if t).font.strike:
                    self._struck.append(number)
        return lines

    def _lacks_value(self, cell: Any) -> bool:
        if cell.value is None:
            return bool(cell.data_type != "str")  # which marks a result of ""
        return self._stale and cell.value == 0


@contextmanager
def _explaining() -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):  # of features that have no bearing on values
            yield
    except ModelError:
        raise
    except Exception as error:  # a damaged workbook can fail anywhere in the library, in any way
        if isinstance(error.__cause__ or error, DefusedXmlException):
            raise ModelError("the workbook holds XML entities, which are not read.") from None
        raise ModelError(
            "this is not an .xlsx workbook, or it is damaged. Save it again as .xlsx or CSV."
        ) from None


def _check_packing(archive: zipfile.ZipFile, packed: int) -> None:
    unpacked = sum(entry.file_size for entry in archive.infolist())
    if unpacked > min(limits.UNPACKED_BYTES, max(packed * limits.PACKING_RATIO, 4 * 2**20)):
        raise ModelError(
            f"a workbook may unpack to {limits.UNPACKED_BYTES >> 20} MiB, and to "
            f"{limits.PACKING_RATIO} times its size. Save the one sheet that is needed as CSV."
        )


class _SheetScanner(ContentHandler):
    """Finds how far a sheet's values reach, and what is merged, hidden or a formula."""

    def __init__(self) -> None:
        super().__init__()
        self.row = self.column = self.height = self.width = 0
        self.formulas: set[tuple[int, int]] = set()
        self.formula: str | None = None  # the one that is being read
        self.sums: set[int] = set()
        self.merged: list[str] = []
        self.hidden_rows: set[int] = set()
        self.hidden_columns: list[int] = []

    def startElement(self, name: str, attrs: Any) -> None:
        tag = name.rpartition(":")[2]
        if tag == "c":
            place = attrs.get("r")
            self.column = coordinate_to_tuple(place)[1] if place else self.column + 1
        elif tag in ("v", "is", "f") and self.column:
            self.reach()
            if tag == "f":
                self.formulas.add((self.row, self.column))
                self.formula = ""
        elif tag == "row":
            self.row, self.column = int(attrs.get("r", self.row + 1)), 0
            if attrs.get("hidden") in ("1", "true"):
                self.hidden_rows.add(self.row)
        elif tag == "col" and attrs.get("hidden") in ("1", "true"):
            self.hidden_columns.append(int(attrs["min"]))
        elif tag == "mergeCell":
            self.merged.append(attrs["ref"])
        elif tag == "extLst":  # whose formulas belong to no cell
            self.column = 0

    def characters(self, content: str) -> None:
        if self.formula is not None and len(self.formula) < limits.EXPRESSION_LENGTH:
            self.formula += content

    def endElement(self, name: str) -> None:
        if self.formula:
            own = column_name(self.column - 1)
            above = rf"(?:ROUND\()?{_SUMMARY}{own}[0-9]+:{own}[0-9]+\)|SUBTOTAL\(1[0-9]+,\w*\[[^@]"
            if re.match(above, self.formula.replace("$", "")):
                self.sums.add(self.row)
        self.formula = None

    def reach(self) -> None:
        if self.row > self.height or self.column > self.width:
            self.height, self.width = max(self.height, self.row), max(self.width, self.column)
            if self.width > limits.TABLE_COLUMNS:
                raise ModelError(too_wide())
            check_size(self.height, self.height * self.width)


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if cell.data_type == "e":
        return Unreadable(f"this cell shows the error {value}. Mend its formula.")
    if isinstance(value, str | bool):
        return trimmed(str(value))
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(datetime.date.min, value) - datetime.datetime.min
    if isinstance(value, datetime.timedelta):
        return Exact(f"{value.total_seconds():.15g} s")
    if isinstance(value, datetime.date):
        dated = Dated(
            f"this cell holds the date {value:%Y-%m-%d}. A spreadsheet may turn 1.5 or 1/2 into "
            "one: format the cell as General or Text, and type it again."
        )
        dated.iso = value.isoformat()
        return dated
    return as_shown(f"{value:.15g}", cell.number_format)


def _fill_merged(lines: list[Row], merged: list[str]) -> dict[tuple[int, int], int]:
    """Give each row of a merged cell its value, and return how far each reaches sideways."""
    rows = dict(lines)
    spans = {}
    filled = 0
    for span in merged:
        left, top, right, bottom = (bound or 1 for bound in range_boundaries(span))
        if top not in rows or left > len(rows[top]):
            continue
        text, right = rows[top][left - 1], min(right, len(rows[top]))
        covered = range(top, min(bottom, lines[-1].line) + 1)
        check_size(0, filled := filled + len(covered) * (right - left + 1))
        shared = Unreadable(
            f"this cell is merged with {cell_name(left - 1, top)}, so that one number stands in "
            "two columns. Unmerge them."
        )
        for number in filter(rows.__contains__, covered):
            rows[number][left - 1] = text
            if right > left:
                spans[number, left - 1] = right - 1
                if is_number(text):
                    rows[number][left:right] = [shared] * (right - left)
    return spans


def _noted(state: str, rows: list[int]) -> Problem | None:
    if not rows:
        return None
    more = f", as are {len(rows) - 1:,} more," if len(rows) > 1 else ","
    message = (
        f"this row is {state}{more} but is read like the others. Delete any that is not meant."
    )
    return Problem(message, line=rows[0])
