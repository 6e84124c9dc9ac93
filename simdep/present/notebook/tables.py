"""Tables as Jupyter shows them. All text is escaped, and Matplotlib is not needed."""

from collections.abc import Iterable, Sequence
from html import escape

from simdep.model.text import without_controls

_MOST_ROWS = 60
_STYLES = {"l": "text-align:left", "r": "text-align:right"}
# These classes keep MathJax from reading what lies between two dollar signs.
_FRAME = '<div class="tex2jax_ignore mathjax_ignore">{}</div>'


def html_table(
    title: str,
    headings: Sequence[str],
    rows: Sequence[Sequence[str]],
    *,
    align: str,
    notes: Iterable[str] = (),
    warnings: Iterable[str] = (),
) -> str:
    """Give a table with its notes beneath; `align` has an "l" or an "r" for each column."""
    parts = [f"<p><b>{_text(title)}</b></p>"] if title else []
    if rows:
        body = "".join(_row("td", row, align) for row in rows[:_MOST_ROWS])
        parts.append(
            f"<table><thead>{_row('th', headings, align)}</thead><tbody>{body}</tbody></table>"
        )
    if len(rows) > _MOST_ROWS:
        parts.append(f"<p>{len(rows) - _MOST_ROWS:,} more rows are in to_frame().</p>")
    parts += [f"<p>{_text(note)}</p>" for note in notes if note]
    parts += [f"<p><b>Warning:</b> {_text(warning)}</p>" for warning in warnings]
    return _FRAME.format("".join(parts))


def _row(tag: str, cells: Sequence[str], align: str) -> str:
    pairs = zip(cells, align, strict=True)
    inner = (f'<{tag} style="{_STYLES[side]}">{_text(cell)}</{tag}>' for cell, side in pairs)
    return f"<tr>{''.join(inner)}</tr>"


def _text(text: str) -> str:
    return escape(without_controls(text))
