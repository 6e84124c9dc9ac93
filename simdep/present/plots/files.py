"""Pictures as files, drawn with no display."""

import io
import re
import warnings
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any

from matplotlib import font_manager, style
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from simdep.formats.files import FilePath, check_writable, write_atomically
from simdep.model.errors import ModelError, Problem
from simdep.present.plots import canvas

Drawing = Callable[[Axes], object]

# Without a date, the same run gives the same file.
_METADATA: dict[str, dict[str, Any]] = {
    "png": {},
    "svg": {"Date": None},
    "pdf": {"CreationDate": None},
}
_DOTS_PER_INCH = 150
_NO_LETTER = "Glyph .* missing|Matplotlib currently does not support"
# Those that are installed lend the letters that Matplotlib's own font lacks.
_FONTS = (
    *("DejaVu Sans", "Noto Sans CJK JP", "Noto Sans Devanagari", "Noto Sans Thai"),
    *("Microsoft YaHei", "Yu Gothic", "Malgun Gothic", "Nirmala UI", "Arial Unicode MS"),
)


def check_picture_file(path: FilePath) -> None:
    """Raise the error that saving would, so that a long run is not started in vain."""
    if _format_of(path) not in _METADATA:
        message = "a picture's name must end in .png, .svg or .pdf."
        raise ModelError([Problem(message, file=str(path))])
    check_writable(path)


def save(path: FilePath, drawings: Sequence[Drawing], title: str = "") -> bool:
    """Write a picture, and say whether some of its letters show as boxes for want of a font."""
    form = _format_of(path)
    content, lacks_letters = _render(drawings, form, title)
    write_atomically(path, content)
    return lacks_letters and form != "svg"


def render(drawings: Sequence[Drawing], form: str) -> bytes:
    """Give one picture, or a sheet of several."""
    return _render(drawings, form, "")[0]


def _render(drawings: Sequence[Drawing], form: str, title: str) -> tuple[bytes, bool]:
    with _own_style(), warnings.catch_warnings(record=True) as caught:
        warnings.filterwarnings("always", _NO_LETTER)
        panels = [canvas.offscreen()] if len(drawings) == 1 else _sheet(len(drawings), title)
        for drawing, ax in zip(drawings, panels, strict=True):
            drawing(ax)
        file = io.BytesIO()
        figure = canvas.figure_of(panels[0])
        figure.savefig(file, format=form, dpi=_DOTS_PER_INCH, metadata=_METADATA[form])
    others = [each for each in caught if not re.match(_NO_LETTER, str(each.message))]
    for each in others:
        warnings.warn(each.message, stacklevel=2)
    return file.getvalue(), len(others) < len(caught)


def _sheet(count: int, title: str) -> list[Axes]:
    rows = -(-count // 2)
    size = 2 * canvas.WIDTH, rows * (canvas.HEIGHT + 0.6)
    figure = Figure(figsize=size, layout=canvas.layout(margin=0.14))
    if title:
        heading = canvas.literal(canvas.shortened(title, 100))
        figure.suptitle(heading, size=14, weight="bold", color=canvas.INK)
    cells = figure.subfigures(rows, 2, squeeze=False).ravel()
    return [cell.add_subplot() for cell in cells[:count]]


def _own_style() -> AbstractContextManager[None]:
    installed = set(font_manager.get_font_names())
    fonts = [*(name for name in _FONTS if name in installed), "sans-serif"]
    own = {"font.family": fonts, "svg.fonttype": "none", "svg.hashsalt": "simdep"}
    return style.context(["default", own])


def _format_of(path: FilePath) -> str:
    return Path(path).suffix.lower().removeprefix(".")
