"""What all pictures share: the axes, the colours, and text that is never read as mathematics."""

import math
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.ticker import FuncFormatter, MaxNLocator
from matplotlib.transforms import offset_copy

from simdep.engine.interface import YEAR
from simdep.model.errors import ModelError, quoted, suggest
from simdep.model.quantities import read_duration

# Okabe and Ito's colours, which stay distinct for the colour-blind.
BLUE, SKY, GREEN, YELLOW = "#0072b2", "#56b4e9", "#009e73", "#f0e442"
ORANGE, RED, PURPLE = "#e69f00", "#d55e00", "#cc79a7"
INK, SLATE, GREY, FAINT = "#1f2933", "#52606d", "#7b8794", "#e4e7eb"
SERIES = (BLUE, RED, GREEN, PURPLE, ORANGE, SKY, INK, GREY)

WIDTH, HEIGHT = 6.8, 3.6  # inches
SMALL = 8.5  # points
_ROW, _TALLEST_ROW = 0.24, 0.8  # inches
_MARGINS = 1.5
_OURS = "simdep"  # marks axes that have a figure to themselves, which may be resized
_BENEATH = -34  # points from the axes to what follows their label
_NOTE_LETTERS, _NOTE_LINE = 84, 0.13  # in a line, and its height in inches
_USUAL_NAME, _LETTER = 16, 0.07  # letters, and the inches that each takes

Key = dict[str, Artist | tuple[Artist, ...]]
"""The entries of a legend, by their words."""


def check_kind(kind: str, kinds: Sequence[str]) -> None:
    if kind not in kinds:
        raise ModelError(f"there is no picture {quoted(kind)}. {suggest(str(kind), kinds)}", "kind")


def axes(ax: Axes | None = None) -> Axes:
    """Give the user's axes, or else new ones that pyplot will show."""
    if ax is not None:
        return ax
    from matplotlib import pyplot

    return _sole_axes(pyplot.figure(figsize=(WIDTH, HEIGHT), layout=layout()))


def offscreen() -> Axes:
    """Give axes that need no display, and that pyplot does not know of."""
    return _sole_axes(Figure(figsize=(WIDTH, HEIGHT), layout=layout()))


def layout(margin: float = 0.08) -> ConstrainedLayoutEngine:
    return ConstrainedLayoutEngine(h_pad=margin, w_pad=margin)


def _sole_axes(figure: Figure) -> Axes:
    return figure.add_subplot(label=_OURS)


def figure_of(ax: Axes) -> Figure:
    figure = ax.get_figure(root=True)
    assert figure is not None
    return figure


def resize(ax: Axes, width: float, height: float) -> tuple[float, float]:
    """Ask for a size in inches, and give the size to be had: a user's figure is left alone."""
    figure = figure_of(ax)
    if ax.get_label() != _OURS:
        return ax.bbox.width / figure.dpi, ax.bbox.height / figure.dpi
    figure.set_size_inches(width, height)
    return width, height


def room_for_rows(ax: Axes, wanted: int, *, most: int = 25, row: float = _ROW) -> int:
    """Make room for labelled rows, and say how many will be legible."""
    count = min(wanted, most)
    _, height = resize(ax, WIDTH, _MARGINS + row * max(count, 2))
    return min(count, max(int(height / (0.7 * row)), 3))


def label_rows(ax: Axes, names: Iterable[str], *, most: int = 36) -> None:
    """Name the rows at 0, 1, ... from the top down."""
    alone, figure = ax.get_label() == _OURS, figure_of(ax)
    labels = [literal(shortened(name, most if alone else 2 * most // 3)) for name in names]
    if alone:  # long names widen the figure, and leave the axes their room
        excess = max([_USUAL_NAME, *map(len, labels)]) - _USUAL_NAME
        figure.set_figwidth(max(figure.get_figwidth(), WIDTH + _LETTER * excess))
    ax.set_yticks(range(len(labels)), labels)
    # A few rows do not swell to fill tall axes.
    fewest = 1 if alone else ax.bbox.height / figure.dpi / _TALLEST_ROW
    spare = max(fewest - len(labels), 0) / 2
    ax.set_ylim(len(labels) + spare - 0.4, -spare - 0.6)
    ax.tick_params(axis="y", length=0)
    ax.grid(False, axis="y")


def figures_beside(ax: Axes, texts: Iterable[str]) -> None:
    """Write the figures of the rows at 0, 1, ... in a column to the right."""
    for place, text in enumerate(texts):
        at, where = (1.02, place), ax.get_yaxis_transform()
        ax.text(*at, literal(text), transform=where, va="center", size=SMALL - 0.5, color=SLATE)


def literal(text: str) -> str:
    """Keep Matplotlib from reading a user's text as mathematics."""
    printable = "".join(c if c.isprintable() or c == "\n" else " " for c in text)
    return printable.replace("$", r"\$")


def shortened(name: str, most: int = 36) -> str:
    """Cut the middle out of a long name, since copies differ at the end."""
    return name if len(name) <= most else f"{name[: most // 2]}…{name[1 - most // 2 :]}"


def with_unit(name: str, unit: str) -> str:
    return f"{name} ({unit.replace('/', 'per ')})" if unit else name


def number(value: float, digits: int = 3) -> str:
    if math.isfinite(value) and 1000 <= abs(value) < 1e9:
        return f"{float(f'{value:.{digits}g}'):,.0f}"
    return f"{value:.{digits}g}".replace("e-0", "e-").replace("e+0", "e").replace("e+", "e")


def plain_ticks(ax: Axes, which: str) -> None:
    """Write the ticks of a linear axis in full, with no offset or factor to overlook."""
    axis = ax.xaxis if which == "x" else ax.yaxis
    axis.set_major_locator(MaxNLocator(6, steps=[1, 2, 2.5, 5, 10]))
    axis.set_major_formatter(FuncFormatter(lambda value, _: number(value, 12)))


def frame(ax: Axes, title: str, x: str, y: str = "") -> None:
    ax.set_title(literal(title), loc="left", fontsize=10.5, fontweight="bold", color=INK)
    ax.set_xlabel(literal(x), fontsize=9)
    ax.set_ylabel(literal(y), fontsize=9)
    ax.tick_params(which="both", labelsize=SMALL, color=GREY)
    ax.spines[["top", "right"]].set_visible(False)
    ax.spines[["left", "bottom"]].set_color(GREY)
    ax.grid(color=FAINT, linewidth=0.7)
    ax.set_axisbelow(True)


def time_axis(ax: Axes, start: float, end: float, unit: str) -> None:
    """Show time in the model's unit, and a long time in years as well."""
    ax.set_xlim(start, end)
    ax.set_xlabel(f"Time ({unit})", fontsize=9)
    plain_ticks(ax, "x")
    year = YEAR / read_duration(1, unit)
    if year != 1 and end - start >= 2 * year and not ax.child_axes:
        both_ways = (lambda time: np.divide(time, year), lambda count: np.multiply(count, year))
        years = ax.secondary_xaxis("top", functions=both_ways)
        years.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{number(value, 6)} y"))
        years.tick_params(labelsize=SMALL - 1, colors=GREY, length=2, pad=1)
        years.spines["top"].set_visible(False)


def legend(
    ax: Axes, entries: Mapping[str, Artist | tuple[Artist, ...]], columns: int = 3, note: str = ""
) -> None:
    """Put the key beneath the axes, where it hides nothing."""
    key = ax.legend(
        list(entries.values()),
        [literal(label) for label in entries],
        loc="upper left",
        bbox_to_anchor=(0, 0),
        bbox_transform=offset_copy(ax.transAxes, figure_of(ax), y=_BENEATH + 2, units="points"),
        borderaxespad=0,
        ncols=columns,
        fontsize=SMALL,
        frameon=False,
        handlelength=1.6,
        columnspacing=1.2,
    )
    _write_beneath(ax, key, -2, note)


def footnote(ax: Axes, text: str) -> None:
    """Say what a picture with no legend rests on, or leaves out."""
    _write_beneath(ax, ax, _BENEATH - 2, text)


def _write_beneath(ax: Axes, above: Artist, gap: float, text: str) -> None:
    if text:
        lines = literal("\n".join(textwrap.wrap(text, _NOTE_LETTERS, max_lines=8)))
        if ax.get_label() == _OURS:
            figure = figure_of(ax)
            figure.set_figheight(figure.get_figheight() + _NOTE_LINE * lines.count("\n"))
        look: dict[str, Any] = {"va": "top", "size": SMALL - 1, "color": SLATE}
        ax.annotate(lines, (0, 0), (0, gap), xycoords=above, textcoords="offset points", **look)


def remark(ax: Axes, text: str) -> None:
    """Say, in the middle of the picture, why there is little to see."""
    box = {"facecolor": "white", "edgecolor": "none", "alpha": 0.85}
    ax.text(
        0.5, 0.5, literal(text), transform=ax.transAxes, ha="center", va="center", size=9, bbox=box
    )


def percent(confidence: float) -> str:
    return f"{100 * confidence:.10g}%"
