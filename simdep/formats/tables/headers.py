"""Finding a table's header, with the headings and rows of units that stand above or below it."""

import re
from typing import NamedTuple

from simdep.formats.tables.cells import is_number, own_unit
from simdep.formats.tables.grids import Grid, Row, at_cell, too_wide
from simdep.formats.tables.titles import UNIT_WORDS, Vocabulary, stated_unit
from simdep.formats.tables.units import parts
from simdep.formats.tables.usage import CellUsage
from simdep.model import limits
from simdep.model.errors import ModelError, Problem, quoted

# Headings whose unit is meant for the columns below. That of "Data of the last 5 years" is not.
_ANY_TIMES = re.compile(rf"(all_)?(times?|ages?|durations?|values)(_are)?|(time_)?({UNIT_WORDS})|")


class Column(NamedTuple):
    title: str  # as written
    unit: str | None  # to follow a number, as " h" or "/y"; "" if it has none, None if unknown
    position: int  # from 0
    line: int
    doubt: Problem | None = None  # why the unit is unknown


class Place(NamedTuple):
    score: tuple[float, int]  # the header's expected titles, and all its titles
    among_lines: int


def find_header(lines: list[Row], words: Vocabulary) -> Place | None:
    """Take the first row of words that has the most expected titles, and then the most in all."""
    best = None
    for index, (_, cells) in enumerate(lines):
        titles = [cell for cell in cells[: limits.TABLE_COLUMNS] if cell]
        keys = {words.read_title(title)[0] for title in titles}.intersection(words.keys)
        # "Hours" may be a title, but gives way to "Time" above or below it.
        found = sum(0.1 if stated_unit(key) else 1 for key in keys)
        if titles and (len(keys) > 1 or not any(map(is_number, titles))):
            if best is None or (found, len(titles)) > best.score:
                best = Place((found, len(titles)), index)
        elif best and best.score[0] > 1 and len(titles) <= best.score[1]:
            break  # the data have begun
    return best


class Header:
    """The columns that the rows of a header give, and the rows that follow it."""

    def __init__(self, grid: Grid, index: int, words: Vocabulary, usage: CellUsage) -> None:
        self._words, self._usage, self._spans = words, usage, grid.spans
        above, titles, below = grid.lines[:index], grid.lines[index], grid.lines[index + 1 :]
        if any(titles.cells[limits.TABLE_COLUMNS :]):
            raise ModelError([Problem(too_wide(), line=titles.line)])
        self.rows = [titles]
        self.warnings: list[Problem] = []
        self._columns: dict[int, tuple[str, Column]] = {}
        self._add_titles(titles)
        if below and not self._holds_units(below[0]) and self._is_lower_level(titles, below[0]):
            above.append(titles)
            self.rows.append(below.pop(0))
            self._add_titles(self.rows[-1])
        while above and self._add_above(above.pop()):
            pass
        if below and self._holds_units(below[0]):
            self.rows.append(below.pop(0))
            self._add_units(self.rows[-1])
        self.body = below
        self.width = max(len(row.cells) for row in self.rows)
        self.titles = {position: column.title for position, (_, column) in self._columns.items()}
        self.keyed = [self._columns[position] for position in sorted(self._columns)]

    def columns(self) -> dict[str, Column]:
        columns: dict[str, Column] = {}
        for key, column in self.keyed:
            if key in columns and key in self._words.keys:
                first = quoted(columns[key].title)
                message = f"{quoted(column.title)} repeats the column {first}. Keep one."
                raise ModelError([at_cell(message, column.line, column.position)])
            columns.setdefault(key, column)
        return columns

    def _add_titles(self, row: Row) -> None:
        for position, title in enumerate(row.cells):
            if title:
                key, unit = self._words.read_title(title)
                doubt = _unknown("in the header ", row, position) if unit is None else None
                self._columns[position] = key, Column(title, unit, position, row.line, doubt)
                self._usage.use(row.line, position)

    def _is_lower_level(self, upper: Row, row: Row) -> bool:
        """Tell whether a row holds further titles, such as "Mean" and "SD" under "Repair"."""
        if any(map(is_number, row.cells)) or row.cells == upper.cells:
            return False
        read = self._words.read_title
        return (
            sum(
                bool(self._words.grouped(read(upper.cells[start])[0], read(row.cell(position))[0]))
                or read(row.cell(position))[0] in self._words.timed
                for start in _filled(upper)
                for position in self._reach(upper, start)
            )
            > 1
        )

    def _reach(self, row: Row, start: int) -> range:
        """Give the positions under a heading: as merged, or else up to the next heading."""
        if (row.line, start) in self._spans:
            return range(start, self._spans[row.line, start] + 1)
        following = (position for position in _filled(row) if position > start)
        return range(start, next(following, limits.TABLE_COLUMNS))

    def _add_above(self, row: Row) -> bool:
        """Take units or headings from a row above the titles, and tell whether it had any."""
        if self._holds_units(row) and not any(self._heading(row, p) for p in _filled(row)):
            self._add_units(row)
            return True
        first = min(self._columns)
        is_caption = _filled(row) == [first] and self._columns[first][0] not in self._words.timed
        if is_caption and row not in self.rows:
            if row.cells[first] == self._title_at(first):
                self._usage.use_row(row)
            return False
        if any(map(is_number, row.cells)):  # such as "MTTR, 8, h": no row of headings
            return False
        used = [self._add_heading(row, start) for start in _filled(row)]
        return any(used)

    def _title_at(self, position: int) -> str:
        return self._columns[position][1].title if position in self._columns else ""

    def _heading(self, row: Row, position: int) -> str | None:
        return self._words.group(self._words.read_title(row.cells[position])[0])

    def _add_heading(self, row: Row, start: int) -> bool:
        text, words = row.cells[start], self._words
        heading, unit = words.read_title(text)
        if stated_unit(text):
            heading, unit = "", stated_unit(text)
        if not (heading in words.keys or words.group(heading) or _ANY_TIMES.fullmatch(heading)):
            unit = ""
        used = text == self._title_at(start)  # as where a title is merged over both rows
        if start not in self._columns and heading in words.keys and not words.group(heading):
            self._add_titles(Row(row.line, [""] * start + [text]))
            return True
        for position in () if used else self._reach(row, start):
            if position not in self._columns or self._columns[position][1].line == row.line:
                continue
            key, column = self._columns[position]
            if grouped := words.grouped(heading, key):
                key, column = grouped, column._replace(title=f"{text}: {column.title}")
            if key in words.timed and column.unit == "" and (unit or (unit is None and grouped)):
                column = _with_unit(column, unit, row, start)
                used = True
            used |= bool(grouped or (words.group(heading) and unit in ("", column.unit)))
            self._columns[position] = key, column
        if used:
            self._usage.use(row.line, start)
        elif row in self.rows:  # an upper title, which the lower one has replaced
            self.warnings.append(at_cell(f"{quoted(text)} is not read.", row.line, start))
        return used

    def _holds_units(self, row: Row) -> bool:
        numbers = [text for text in row.cells if is_number(text) and text != "1"]
        if not all(stated_unit(text) and own_unit(text) for text in numbers):
            return False
        # "1/y" and "1e-6/h" are units, except in a row that has a name.
        names = [row.cell(p) for p, (key, _) in self._columns.items() if key in self._words.names]
        if numbers and not (names and all(map(self._is_no_name, names))):
            return False
        return any(
            stated_unit(row.cell(position)) and not row.cell(position).isdecimal()
            for position, (key, _) in self._columns.items()
            if key in self._words.timed
            or (key in self._words.keys and row.cell(position).strip("()[]") == "%")
        )

    def _is_no_name(self, text: str) -> bool:
        key = self._words.key(text)
        is_label = key in self._words.names or re.fullmatch(UNIT_WORDS, key)
        return stated_unit(text) == "" or bool(is_label)

    def _add_units(self, row: Row) -> None:
        for start in _filled(row):
            text = row.cells[start]
            unit = stated_unit(text)
            if text == self._title_at(start) or self._is_no_name(text):
                self._usage.use(row.line, start)
                continue
            last = self._spans.get((row.line, start), start)
            for position in filter(self._columns.__contains__, range(start, last + 1)):
                key, column = self._columns[position]
                if key in self._words.timed or (last == start and key not in self._words.names):
                    self._columns[position] = key, _with_unit(column, unit, row, start)
                    if unit:
                        self._usage.use(row.line, start)
            if unit != " h":
                self._warn_of_reach(row, start, last + 1)

    def _warn_of_reach(self, row: Row, start: int, position: int) -> None:
        """A merged cell that is saved as CSV leaves its text in the first column alone."""
        key, beside = self._columns.get(position, ("", None))
        if beside and key in self._words.timed and beside.unit == row.cell(position) == "":
            message = (
                f"{quoted(row.cells[start])} is not applied to {quoted(beside.title)}. "
                "Give that column its own unit."
            )
            self.warnings.append(at_cell(message, row.line, start))


def _filled(row: Row) -> list[int]:
    return [position for position, text in enumerate(row.cells[: limits.TABLE_COLUMNS]) if text]


def _with_unit(column: Column, unit: str | None, row: Row, position: int) -> Column:
    """Give a column the unit that stands in another cell of the header."""
    if unit is None:
        doubt = _unknown("", row, position)
        return column if column.unit else column._replace(unit=None, doubt=doubt)
    if column.unit in ("", unit):
        return column._replace(unit=unit)
    if column.unit and not parts(column.unit)[1] and not parts(unit)[0]:
        return column._replace(unit=column.unit + unit)
    text, title = quoted(row.cells[position]), quoted(column.title)
    message = f"{text} does not agree with the title {title}. Keep one unit."
    return column._replace(unit=None, doubt=at_cell(message, row.line, position))


def _unknown(where: str, row: Row, position: int) -> Problem:
    hint = 'Use one such as "h", "years", "1/h", "FIT" or "%".'
    message = f"the unit {where}{quoted(row.cells[position])} is not known. {hint}"
    return at_cell(message, row.line, position)
