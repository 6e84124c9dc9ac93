"""The rule of every table: a cell that holds something is used, or is named as unused."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping

from simdep.formats.tables.cells import is_nothing
from simdep.formats.tables.grids import Row, Unreadable, cell_name
from simdep.model.errors import Problem, quoted

_MOST_NAMED = 20
_WHOLE_ROW = -1


class CellUsage:
    """Notes the cells that a reader takes, so that none is dropped in silence."""

    def __init__(self, lines: list[Row]) -> None:
        self._lines = lines
        self._used: dict[int, int] = defaultdict(int)  # for each line, a bit for each position
        self._left_out: dict[str, list[Row]] = defaultdict(list)

    def use(self, line: int, position: int) -> None:
        self._used[line] |= 1 << position

    def use_row(self, row: Row) -> None:
        self._used[row.line] = _WHOLE_ROW

    def leave_out(self, row: Row, kind: str) -> None:
        """Have a row named as a whole. `kind` completes "this row is taken for"."""
        self._left_out[kind].append(row)
        self.use_row(row)

    def unused(
        self, body: list[Row], titles: Mapping[int, str], quiet: Iterable[int]
    ) -> Iterator[Problem]:
        """Name what was not used. In the body, columns at the `quiet` positions need no mention."""
        for kind, rows in self._left_out.items():
            others = [str(row.line) for row in rows[1:]]
            more = f" The same goes for row{'s' * (len(others) > 1)} {_listed(others)}."
            message = f"this row is taken for {kind}, and is not read: {_shown(rows[0])}."
            yield Problem(message + more * bool(others), line=rows[0].line)
        lines, passed = {row.line for row in body}, sum(1 << position for position in set(quiet))
        read = 0
        for line in lines:
            read |= self._used[line]
        columns: dict[int, int] = {}  # the first line of each that is unused as a whole
        cells: list[tuple[int, int, str]] = []
        for line, texts in self._lines:
            used = self._used[line] | (passed if line in lines else 0)
            for position, text in enumerate(texts):
                if text and not used >> position & 1 and not is_nothing(text):
                    if line in lines and not read >> position & 1:
                        columns.setdefault(position, line)
                    else:
                        cells.append((line, position, text))
        if columns:
            names = [
                quoted(titles[p]) if p in titles else f"that of cell {cell_name(p, columns[p])}"
                for p in sorted(columns)
            ]
            hint = 'Titles that start with "Note" pass quietly.'
            yield Problem(f"these columns are not read: {_listed(names)}. {hint}")
        if cells:
            names = [cell_name(p, line) + _content(text) for line, p, text in cells]
            hint = "Any unit among them belongs in the title of its column."
            yield Problem(f"these cells are not read: {_listed(names)}. {hint}", line=cells[0][0])


def _content(text: str) -> str:
    return "" if isinstance(text, Unreadable) else f" {quoted(text)}"


def _shown(row: Row) -> str:
    return quoted(", ".join(t for t in row.cells if t and not isinstance(t, Unreadable)))


def _listed(names: list[str]) -> str:
    more = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + (f" and {more:,} more" if more > 0 else "")
