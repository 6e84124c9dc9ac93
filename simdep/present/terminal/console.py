"""Plain text and tables on standard output. Nothing is read as markup, and nothing is cut off."""

import textwrap
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from simdep.model.text import one_line

_ANY_WIDTH = 10_000
_WIDEST_PROSE = 100
_COLOURS = {"agree": "green", "disagree": "bold red", "inconclusive": "yellow"}


class Grid(NamedTuple):
    """A table as text, for the terminal or a page; `align` has an "l" or an "r" for each column."""

    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    align: str

    def show(self) -> None:
        table(self.headings, self.rows, align=self.align)


def say(text: str = "", *, style: str = "") -> None:
    console = Console()
    width = min(max(console.width, 40), _WIDEST_PROSE) if console.is_terminal else _WIDEST_PROSE
    lines = textwrap.fill(
        one_line(text),
        width,
        subsequent_indent="  ",
        break_long_words=False,
        break_on_hyphens=False,
    )
    console.print(Text(lines, style=style), soft_wrap=True)


def table(headings: Sequence[str], rows: Iterable[Sequence[str]], *, align: str) -> None:
    """Print a table; `align` has an "l" or an "r" for each column."""
    grid = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for heading, side in zip(headings, align, strict=True):
        grid.add_column(
            Text(one_line(heading)), justify="left" if side == "l" else "right", no_wrap=True
        )
    for row in rows:
        cells = zip(headings, row, strict=True)
        grid.add_row(*(_cell(text, is_verdict=heading == "Verdict") for heading, text in cells))
    # A narrow terminal may wrap a line itself, which loses no digits.
    console = Console(width=_ANY_WIDTH)
    for line in console.render_lines(grid, pad=False):  # without the blanks that would wrap too
        text = Text.assemble(*((part.text, part.style or "") for part in line))
        text.rstrip()
        console.print(text)


def _cell(text: str, *, is_verdict: bool) -> Text:
    return Text(one_line(text), style=_COLOURS.get(text, "") if is_verdict else "")
