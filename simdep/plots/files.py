"""Pictures as files, drawn with no display."""

import io
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from simdep.formats.files import FilePath, check_writable, write_atomically
from simdep.model.errors import ModelError, Problem
from simdep.plots import canvas

Drawing = Callable[[Axes], object]

# Without a date, the same run gives the same file.
_METADATA: dict[str, dict[str, Any]] = {
    "png": {},
    "svg": {"Date": None},
    "pdf": {"CreationDate": None},
}
_DOTS_PER_INCH = 150


def check_picture_file(path: FilePath) -> None:
    """Raise the error that saving would, so that a long run is not started in vain."""
    if _format_of(path) not in _METADATA:
        message = "a picture's name must end in .png, .svg or .pdf."
        raise ModelError([Problem(message, file=str(path))])
    check_writable(path)


def save(path: FilePath, drawings: Sequence[Drawing]) -> None:
    write_atomically(path, render(drawings, _format_of(path)))


def render(drawings: Sequence[Drawing], form: str) -> bytes:
    """Give one picture, or a sheet of several."""
    with _own_style():
        panels = [canvas.offscreen()] if len(drawings) == 1 else _sheet(len(drawings))
        for drawing, ax in zip(drawings, panels, strict=True):
            drawing(ax)
        file = io.BytesIO()
        figure = canvas.figure_of(panels[0])
        figure.savefig(file, format=form, dpi=_DOTS_PER_INCH, metadata=_METADATA[form])
    return file.getvalue()


def _sheet(count: int) -> list[Axes]:
    rows = -(-count // 2)
    figure = Figure(figsize=(2 * canvas.WIDTH, rows * (canvas.HEIGHT + 0.4)), layout="constrained")
    cells = figure.subfigures(rows, 2, squeeze=False).ravel()
    return [cell.add_subplot() for cell in cells[:count]]


@contextmanager
def _own_style() -> Iterator[None]:
    from matplotlib import style

    with style.context("default"), mpl.rc_context({"svg.hashsalt": "simdep"}):
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing")  # it shows as an empty box
            yield


def _format_of(path: FilePath) -> str:
    return Path(path).suffix.lower().removeprefix(".")
