"""Tables as a CSV file or an Excel workbook. A user's text stays text in both."""

import csv
import gc
import io
import math
import re
import sys
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from simdep.formats.files import FilePath, check_writable, write_atomically
from simdep.model.errors import ModelError, Problem
from simdep.model.text import one_line, without_controls

if TYPE_CHECKING:
    import pandas as pd

Value = str | int | float

_DIGITS = 6
_LARGEST_EXACT = 10**15  # a spreadsheet keeps fifteen digits
_LONGEST_TEXT = 32_767
_LONGEST_TITLE = 31
_NARROWEST, _WIDEST = 13, 70
# Where the list separator is a semicolon, a spreadsheet begins a cell after one of those too.
_FORMULA_START = re.compile(r'(?:^|(?<=[;\t\r\n]))(?=[ "]*[=+\-@＝＋－＠])')


def is_table_file(path: FilePath) -> bool:
    return Path(path).suffix.lower() in (".csv", ".xlsx")


def check_table_file(path: FilePath) -> None:
    """Raise the error that writing would, so that a long run is not started in vain."""
    if not is_table_file(path):
        raise ModelError([Problem("the name must end in .csv or .xlsx.", file=str(path))])
    check_writable(path)


def write_tables(
    path: FilePath,
    sheets: Mapping[str, "pd.DataFrame"],
    about: Mapping[str, object] | None = None,
) -> None:
    """Write frames, without their indexes, and what there is to say `about` them.

    A workbook has a sheet for each frame and one for `about`. A CSV file holds one table: the
    first frame, with `about` in further columns.
    """
    check_table_file(path)
    tables = {name: _rows(frame) for name, frame in sheets.items()}
    facts = about or {}
    if Path(path).suffix.lower() == ".csv":
        header, *rows = next(iter(tables.values()))
        more = {key: _value(fact) for key, fact in facts.items() if key not in header}
        lines: list[list[Value]] = [[*header, *more]]
        lines += ([*row, *more.values()] for row in rows)
        text = _csv(lines, "\r\n")
        # Without the mark, Excel would take it for a code page.
        write_atomically(path, text if text.isascii() else "\ufeff" + text)
        return
    if facts:
        tables["About"] = [["item", "value"], *_listed(facts)]
    write_atomically(path, _drafted(tables, path))


def printed_csv(rows: Iterable[Iterable[object]]) -> str:
    """Give CSV for standard output, which programs read: one line for each row."""
    lines = ([one_line(cell) if isinstance(cell, str) else cell for cell in row] for row in rows)
    return _csv(lines, "\n")


def _rows(frame: "pd.DataFrame") -> list[list[Value]]:
    rows: list[Any] = [frame.columns, *frame.itertuples(index=False, name=None)]
    return [[_value(cell) for cell in row] for row in rows]


def _listed(facts: Mapping[str, object]) -> Iterator[list[Value]]:
    for key, fact in facts.items():
        parts: list[object] = list(fact) if isinstance(fact, list | tuple) else [fact]
        for part in parts or ["none"]:
            yield [key, _value(part)]


def _value(cell: Any) -> Value:
    """Give a finite number, or else words."""
    cell = cell.item() if hasattr(cell, "item") else cell  # one of NumPy's
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    if isinstance(cell, int):
        return cell if abs(cell) < _LARGEST_EXACT else str(cell)
    if isinstance(cell, float):
        if math.isnan(cell):
            return "undefined"
        return {math.inf: "infinite", -math.inf: "minus infinite"}.get(cell, cell)
    if isinstance(cell, list | tuple):
        return " ".join(map(str, map(_value, cell)))
    return "" if cell is None else without_controls(str(cell))


def _csv(rows: Iterable[Iterable[object]], line_end: str) -> str:
    file = io.StringIO()
    csv.writer(file, lineterminator=line_end).writerows(
        [_no_formula(cell) if isinstance(cell, str) else cell for cell in row] for row in rows
    )
    return file.getvalue()


def _no_formula(text: str) -> str:
    return text if re.fullmatch(r"-[0-9]+(\.[0-9]+)?", text) else _FORMULA_START.sub("'", text)


def _drafted(tables: Mapping[str, list[list[Value]]], path: FilePath) -> bytes:
    """Make the workbook, whose sheets openpyxl drafts in temporary files."""
    hook = sys.unraisablehook
    try:
        return _xlsx(tables)
    except OSError as error:
        message = f"the file cannot be written: {error.strerror} (in the temporary folder)."
        # Each sheet that was left open fails again as it is discarded, with a traceback.
        sys.unraisablehook = lambda _: None
    gc.collect()
    sys.unraisablehook = hook
    raise ModelError([Problem(message, file=str(path))])


def _xlsx(tables: Mapping[str, list[list[Value]]]) -> bytes:
    from openpyxl import Workbook

    book = Workbook(write_only=True)
    book.properties.creator = "simdep"
    for name, rows in tables.items():
        title = re.sub(r"[\[\]:*?/\\']", " ", str(_value(name)))[:_LONGEST_TITLE]
        _fill(book.create_sheet(title), rows)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def _fill(sheet: Any, rows: list[list[Value]]) -> None:
    from openpyxl.styles import Font, PatternFill
    from openpyxl.utils import get_column_letter

    sheet.freeze_panes = "B2"
    for number, column in enumerate(zip(*rows, strict=True), start=1):
        longest = max(_width(value) for value in column)
        width = min(max(longest + 3, _NARROWEST), _WIDEST)
        sheet.column_dimensions[get_column_letter(number)].width = width
    header = [_cell(sheet, str(heading)) for heading in rows[0]]
    for cell in header:
        cell.font, cell.fill = Font(bold=True), PatternFill("solid", fgColor="DDE5EE")
    sheet.append(header)
    for row in rows[1:]:
        sheet.append([_cell(sheet, value) for value in row])


def _width(value: Value) -> int:
    return len(_number_format(value)) if isinstance(value, float) else len(str(value))


def _cell(sheet: Any, value: Value) -> Any:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Alignment

    if not isinstance(value, str):
        cell = WriteOnlyCell(sheet, value)
        cell.number_format = _number_format(value)
        return cell
    cell = WriteOnlyCell(sheet, value[:_LONGEST_TEXT])
    cell.data_type = "s"
    if _FORMULA_START.match(value):
        cell.quotePrefix = True  # it stays text when the cell is edited
    if len(value) > _WIDEST:
        cell.alignment = Alignment(wrap_text=True, vertical="top")
    return cell


def _number_format(value: float) -> str:
    """Show six digits; of a value just below 1, six digits of what it lacks."""
    size = abs(value)
    if isinstance(value, int) or size == 0:
        return "0"
    if not 1e-4 <= size < 1e12:
        return "0.00000E+00"
    scale = 1 - size if 0.9 < size < 1 else size
    places = min(max(_DIGITS - 1 - math.floor(math.log10(scale)), 0), 15)
    places = len(f"{size:.{places}f}".partition(".")[2].rstrip("0"))
    return "#,##0." + "0" * places if places else "#,##0"
