"""Lines of results, each with its verdict, for a terminal or as CSV."""

import csv
import io
from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Line:
    cells: tuple[str, ...]
    fault: str | None  # None: the check holds

    @property
    def failure(self) -> str:
        return f"FAILS: {self.fault}: {', '.join(self.cells[:3])}"


@dataclass(frozen=True)
class Table:
    title: str
    method: str
    headings: tuple[str, ...]
    lines: Sequence[Line]

    @property
    def faults(self) -> list[Line]:
        return [line for line in self.lines if line.fault]

    def _rows(self) -> list[tuple[str, ...]]:
        rows = [(*self.headings, "Verdict")]
        for line in self.lines:
            rows.append((*line.cells, f"FAILS: {line.fault}" if line.fault else "holds"))
        return rows

    def csv(self) -> str:
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows(self._rows())
        return text.getvalue()

    def markdown(self) -> str:
        rows = self._rows()
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        rows.insert(1, tuple("-" * width for width in widths))
        return "\n".join(f"| {' | '.join(map(str.ljust, row, widths))} |" for row in rows)
