"""Boxes, wires and words at places measured in inches, with y downwards, scaled to fit the axes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties
from matplotlib.patches import FancyBboxPatch, Patch
from matplotlib.textpath import text_to_path

from simdep.present.plots import canvas

Point = tuple[float, float]
PALE = "#e8f2fa"
_SIZE, _NOTE = 8.5, 7.5  # points
_LINE = 0.15  # inches
_TITLE = 0.35
_EDGE = 0.1


def width_of(text: str, size: float = _SIZE) -> float:
    font = FontProperties(size=size)
    lines = (canvas.literal(line).replace(r"\$", "$") for line in text.split("\n"))
    return max(text_to_path.get_text_width_height_descent(s, font, False)[0] for s in lines) / 72


def _note_width(note: str) -> float:
    return 1.08 * width_of(note, _NOTE)  # small letters are set wider than they measure


def box_size(text: str) -> Point:
    return max(width_of(text) + 0.2, 0.55), _LINE * (text.count("\n") + 1) + 0.15


@dataclass(frozen=True)
class Piece:
    """Part of a diagram, with a terminal halfway up each side."""

    width: float
    height: float
    draw: Callable[[float, float], object]  # given where its left terminal is


@dataclass
class Sketch:
    """Gathers a drawing, since the size of its letters is known only when it is whole."""

    ax: Axes
    _words: list[tuple[Point, str, float, dict[str, Any]]] = field(default_factory=list)

    def wire(self, *points: Point, colour: str = canvas.INK) -> None:
        self.ax.plot(*zip(*points, strict=True), color=colour, linewidth=0.9, zorder=2)

    def words(self, at: Point, text: str, size: float = _SIZE, **style: Any) -> None:
        self._words.append((at, text, size, {"ha": "center", "va": "center", "zorder": 5} | style))

    def shape(self, patch: Patch, fill: str = "white", edge: str = canvas.INK) -> Patch:
        patch.set(facecolor=fill, edgecolor=edge, linewidth=0.9, zorder=3)
        return self.ax.add_patch(patch)

    def rectangle(self, corner: Point, size: Sequence[float], fill: str, edge: str) -> Patch:
        rounded = FancyBboxPatch(corner, size[0], size[1], "round,pad=0,rounding_size=0.04")
        return self.shape(rounded, fill, edge)

    def box(self, centre: Point, text: str, fill: str = PALE, edge: str = canvas.BLUE) -> Patch:
        width, height = box_size(text)
        self.words(centre, text)
        corner = centre[0] - width / 2, centre[1] - height / 2
        return self.rectangle(corner, (width, height), fill, edge)

    def finish(self, width: float, height: float, title: str, notes: Sequence[str]) -> None:
        ax, least = self.ax, max([1.2 * width_of(title, 10.5), *map(_note_width, notes)])
        left = -_EDGE - max(least - width, 0) / 2
        for note in notes:
            height += _LINE + (_EDGE if note == notes[0] else 0)
            self.words(
                (left + _EDGE, height - _LINE / 2), note, _NOTE, ha="left", color=canvas.SLATE
            )
        width, height = max(width, least) + 2 * _EDGE, height + 2 * _EDGE
        room = canvas.resize(ax, width + 2 * _EDGE, height + _TITLE + _EDGE)
        scale = min(room[0] / width, room[1] / height, 1.0)
        for (x, y), text, size, style in self._words:
            ax.text(x, y, canvas.literal(text), size=size * scale, in_layout=False, **style)
        canvas.frame(ax, title, "")
        ax.set(xlim=(left, left + width), ylim=(height - _EDGE, -_EDGE), aspect="equal")
        ax.set_axis_off()


def columns_from(starts: Sequence[int], onward: Sequence[Sequence[int]]) -> list[list[int]]:
    """Sort the points of a graph by their distance from its start; the unreached come last."""
    columns, seen = [list(starts)], set(starts)
    while fresh := list(dict.fromkeys(n for p in columns[-1] for n in onward[p] if n not in seen)):
        columns.append(fresh)
        seen.update(fresh)
    unreached = [point for point in range(len(onward)) if point not in seen]
    return [*columns, unreached] if unreached else columns
