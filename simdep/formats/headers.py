"""Finding a table's header, and reading the key and the unit of each column."""

import re
import unicodedata
from collections.abc import Collection
from typing import NamedTuple

from simdep.formats.cells import is_nothing, is_number, read_unit, without_currency
from simdep.formats.grids import Line, cell_name, too_wide
from simdep.model import limits
from simdep.model.errors import ModelError, Problem, quoted

_BRACKETED = re.compile(r"([^(\[]*)[(\[](.*)[)\]]\W*", re.DOTALL)
_LONGEST_TITLE = 200
_WIDE_BRACKETS = str.maketrans("（）［］【】", "()[][]")


class Column(NamedTuple):
    title: str  # as written
    unit: str | None  # to follow a number, as " h" or "/y"; "" if it has none, None if unknown
    position: int  # from 0
    line: int


class Header(NamedTuple):
    score: tuple[int, int]  # its expected titles, and all its titles
    place: int  # among the lines


def find_header(lines: list[Line], expect: Collection[str]) -> Header | None:
    """Take the first row of words that has the most expected titles, and then the most in all."""
    known = _by_letters(expect)
    best = None
    for index, (_, cells) in enumerate(lines):
        titles = [cell for cell in cells[: limits.TABLE_COLUMNS] if cell]
        found = len({_read_title(title, known)[0] for title in titles}.intersection(expect))
        if titles and (found > 1 or not any(map(is_number, titles))):
            if best is None or (found, len(titles)) > best.score:
                best = Header((found, len(titles)), index)
        elif best and (best.score[0] > 1 or not expect) and len(titles) <= best.score[1]:
            break  # the data have begun
    return best


def read_columns(
    lines: list[Line], expect: Collection[str]
) -> tuple[dict[str, Column], list[Line]]:
    """Read the header in the first line, and a row of units if one follows. Return the rest too."""
    (line, titles), body = lines[0], lines[1:]
    if any(titles[limits.TABLE_COLUMNS :]):
        raise ModelError([Problem(too_wide(), line=line)])
    units = _units_in(body[0][1]) if body else {}
    known = _by_letters(expect)
    columns: dict[str, Column] = {}
    for position, title in enumerate(titles):
        if not title:
            continue
        key, unit = _read_title(title, known)
        if key in columns and (key in expect or not expect):
            message = f"{quoted(title)} repeats the column {quoted(columns[key].title)}. Keep one."
            raise ModelError([Problem(message, line=line, cell=cell_name(position, line))])
        below = units.get(position)
        if below:
            unit = below if unit in ("", below) else None
        columns[key] = Column(title, unit, position, line)
    return columns, body[1:] if units else body


def _units_in(cells: list[str]) -> dict[int, str]:
    """Read a row that holds units and nothing else."""
    units = {}
    for position, cell in enumerate(cells):
        text = without_currency(cell.strip("()[] "))
        if is_nothing(text):
            continue
        if is_number(text) and not text.startswith("1/"):
            return {}
        if not (unit := read_unit(text)):
            return {}
        units[position] = unit
    # A lone letter in the first column is more likely a name or a status.
    return {} if list(units) == [0] and len(cells[0]) == 1 else units


def _by_letters(keys: Collection[str]) -> dict[str, str]:
    return {key.replace("_", ""): key for key in keys}


def _key(words: str, known: dict[str, str]) -> str:
    key = "_".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", words).casefold()))
    return known.get(key.replace("_", ""), key)


def _read_title(title: str, known: dict[str, str]) -> tuple[str, str | None]:
    """Split "MTTF (h)", "mttf_hours" or "Rate per year" into a key and a unit."""
    title = " ".join(title[:_LONGEST_TITLE].translate(_WIDE_BRACKETS).split())
    if (bracketed := _BRACKETED.fullmatch(title)) and bracketed[1]:
        note = without_currency(bracketed[2].strip())
        return _key(bracketed[1], known), "" if is_nothing(note) else read_unit(note)
    for gap in re.finditer(r"[ _,]+|(?=[/%])", title):
        name, unit = title[: gap.start()], read_unit(title[gap.end() :].replace("_", " "))
        if name and unit and _key(title, known) not in known.values():
            return _key(name, known), unit
    return _key(title, known), "%" if title.endswith("%") else ""
