"""Lines of results, each with its verdict, as Markdown."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Line:
    cells: tuple[str, ...]
    fault: str | None  # None: the check holds


@dataclass(frozen=True)
class Table:
    title: str
    method: str
    headings: tuple[str, ...]
    lines: Sequence[Line]

    @property
    def faults(self) -> list[Line]:
        return [line for line in self.lines if line.fault]

    def markdown(self, *, aligned: bool) -> str:
        """Aligned columns suit a terminal; bare ones keep the changes to a page small."""
        rows = [(*self.headings, "Verdict")]
        for line in self.lines:
            rows.append((*line.cells, f"FAILS: {line.fault}" if line.fault else "holds"))
        widths = [max(map(len, column)) if aligned else 0 for column in zip(*rows, strict=True)]
        rows.insert(1, tuple("-" * max(width, 3) for width in widths))
        return "\n".join(f"| {' | '.join(map(str.ljust, row, widths))} |" for row in rows)
