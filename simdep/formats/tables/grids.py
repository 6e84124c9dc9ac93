"""The rows of a sheet or a delimited file, before any of them is known to be the header."""

import csv
import io
import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from simdep.model import limits
from simdep.model.errors import ModelError, Problem

# Where they fit equally well, the first is taken: a comma may be a decimal mark.
DELIMITERS = ";\t,|"
_INVISIBLE = " \0\t\n\u00a0\u202f\u2009\u3000\u200b\u200e\u200f\u2060\ufeff"


class Exact(str):
    """A number that a workbook holds as a number, so that its decimal point is beyond doubt."""


class Labelled(Exact):
    """A number whose format shows a word with it, which is no unit that is known."""

    label: str


class Unreadable(str):
    """A cell that holds no value to go by. The text says why, and how to mend it."""


class Dated(Unreadable):
    """A date that a workbook holds as a date. It is a mishap wherever a date is not asked for."""

    iso: str


class Row(NamedTuple):
    line: int  # as a spreadsheet numbers it
    cells: list[str]

    def cell(self, position: int) -> str:
        return self.cells[position] if position < len(self.cells) else ""


@dataclass
class Grid:
    lines: list[Row]  # without the empty ones
    delimiter: str | None = None
    warnings: list[Problem] = field(default_factory=list)
    # For the line and position of a cell that is merged sideways, the last position that it covers.
    spans: dict[tuple[int, int], int] = field(default_factory=dict)
    sums: set[int] = field(default_factory=set)  # the lines with a formula over their own column


def trimmed(text: str) -> str:
    return text.strip(_INVISIBLE)


def cell_name(column: int, line: int) -> str:
    return f"{column_name(column)}{line}"


def at_cell(message: str, line: int, position: int) -> Problem:
    return Problem(message, line=line, cell=cell_name(position, line))


def column_name(column: int) -> str:
    """Name a column as a spreadsheet does; `column` counts from 0."""
    letters = ""
    while column >= 0:
        column, letter = divmod(column, 26)
        letters, column = chr(ord("A") + letter) + letters, column - 1
    return letters


def stated_delimiter(text: str) -> tuple[str, str]:
    """Return the possible delimiters, and the text without the "sep=;" that Excel honours."""
    if stated := re.match(r'"?sep=([^"\n])"?[^\w\n]*(?=\n)', text, re.IGNORECASE):
        return stated[1], text[stated.end() :]
    return DELIMITERS, text


def without_empty_end(text: str) -> str:
    """Cut off the empty rows that a spreadsheet saves, to the foot of a formatted column."""
    end = text.find("\n", len(text.rstrip(DELIMITERS + " \n")))
    return text if end < 0 else text[: end + 1]


def first_lines(text: str, delimiter: str, count: int) -> list[Row]:
    """Split the start of a text, as far as it can be, to try a delimiter."""
    lines: list[Row] = []
    try:
        lines.extend(itertools.islice(split_lines(text, delimiter), count))
    except ModelError:
        return lines
    return lines


def split_lines(text: str, delimiter: str) -> Iterator[Row]:
    reader = csv.reader(_short_lines(text, delimiter), delimiter=delimiter, skipinitialspace=True)
    number = rows = size = 0
    try:
        for number, cells in enumerate(reader, 1):
            if any(cells) and any(line := [trimmed(cell) for cell in cells]):
                rows, size = rows + 1, size + len(cells)
                check_size(rows, size)
                _check_quotes(line, delimiter, number)
                yield Row(number, line)
    except csv.Error:
        message = "a cell in this row has no end. Check its quotes."
        raise ModelError([Problem(message, line=number + 1)]) from None


def _short_lines(text: str, delimiter: str) -> Iterator[str]:
    for number, line in enumerate(io.StringIO(text), 1):
        if line.count(delimiter) > 2**14:  # the width of a sheet, which empty cells may fill
            raise ModelError([Problem(too_wide(), line=number)])
        yield line


def _check_quotes(cells: list[str], delimiter: str, number: int) -> None:
    """A quote that is left open swallows the rows after it."""
    for column, cell in enumerate(cells):
        if "\n" in cell and cell.rpartition("\n")[2].count(delimiter) >= max(len(cells) - 1, 1):
            message = "this cell runs on into the next rows. Close or remove its quote."
            raise ModelError([at_cell(message, number, column)])


def too_wide() -> str:
    return f"a table has at most {limits.TABLE_COLUMNS} columns. Remove those that are not needed."


def check_size(rows: int, cells: int) -> None:
    if rows > limits.TABLE_ROWS or cells > limits.TABLE_CELLS:
        raise ModelError(
            f"a table has at most {limits.TABLE_ROWS:,} rows and {limits.TABLE_CELLS:,} cells. "
            'Use "count" for like rows, and remove columns that are not needed.'
        )
