"""A small Markov chain: its states in columns by their distance from the start."""

import math

from matplotlib.axes import Axes
from matplotlib.patches import FancyArrowPatch, Patch

from simdep.exact.chain.portrait import Arrow, Portrait
from simdep.plots import canvas
from simdep.plots.sketch import Point, Sketch, box_size, columns_from

_ACROSS, _DOWN, _MARGIN = 1.15, 0.75, 0.35  # inches
_BOWS = (0.12, 0.22, -0.22, 0.32, -0.32, 0.45, -0.45)
_ALONG = (0.5, 0.42, 0.58, 0.34, 0.66, 0.27, 0.73)
_STEPS = [step / 20 for step in range(1, 20)]


def draw_chain(ax: Axes, chain: Portrait, time_unit: str) -> None:
    onward = [[a.target for a in chain.arrows if a.source == s] for s in range(len(chain.labels))]
    columns = columns_from(chain.starts, onward)
    sizes = [box_size(label) for label in chain.labels]
    wide, tall = (max(sides) for sides in zip(*sizes, strict=True))
    height = max(map(len, columns)) * (tall + _DOWN) - _DOWN + 2 * _MARGIN
    places = {
        state: (
            wide / 2 + across * (wide + _ACROSS),
            height / 2 + (down - (len(column) - 1) / 2) * (tall + _DOWN),
        )
        for across, column in enumerate(columns)
        for down, state in enumerate(column)
    }
    sketch = Sketch(ax)
    boxes = [
        sketch.box(places[state], label, *(("#fbe3d4", canvas.RED) if down else ()))
        for state, (label, down) in enumerate(zip(chain.labels, chain.down, strict=True))
    ]
    for state in chain.starts:
        boxes[state].set_linewidth(2)
    router = _Router(sketch, places, sizes, boxes)
    for arrow in chain.arrows:
        router.draw(arrow)
    key = f"Rates are per {time_unit}. Red: the system is down. Heavy: the start."
    width = len(columns) * (wide + _ACROSS) - _ACROSS
    sketch.finish(width, height, f"Markov chain of {len(chain.labels)} states", [key])


class _Router:
    """Bows each arrow round the boxes, and puts its label where the least is covered."""

    def __init__(
        self, sketch: Sketch, places: dict[int, Point], sizes: list[Point], boxes: list[Patch]
    ) -> None:
        self._sketch, self._places, self._sizes, self._boxes = sketch, places, sizes, boxes
        self._labels: list[Point] = []
        self._used: set[tuple[int, int, float]] = set()

    def draw(self, arrow: Arrow) -> None:
        ends = arrow.source, arrow.target
        others = [state for state in self._places if state not in ends]
        bows = [
            bow
            for bow in _BOWS
            if (*ends, bow) not in self._used and (*ends[::-1], -bow) not in self._used
        ]
        bow = min(
            bows or _BOWS,
            key=lambda bow: sum(self._covers(self._point(arrow, bow, t), others) for t in _STEPS),
        )
        self._used.add((*ends, bow))
        line = FancyArrowPatch(
            *(self._places[end] for end in ends),
            connectionstyle=f"arc3,rad={bow}",
            patchA=self._boxes[arrow.source],
            patchB=self._boxes[arrow.target],
            arrowstyle="-|>",
            mutation_scale=9,
            linestyle="--" if arrow.dated else "-",
            color=canvas.SLATE,
            linewidth=0.8,
        )
        self._sketch.ax.add_patch(line)
        at = min((self._point(arrow, bow, t) for t in _ALONG), key=self._crowding)
        self._labels.append(at)
        text = canvas.number(arrow.weight)
        backing = {"facecolor": "white", "edgecolor": "none", "pad": 0.8}
        self._sketch.words(at, f"on a date: {text}" if arrow.dated else text, 7.5, bbox=backing)

    def _point(self, arrow: Arrow, bow: float, t: float) -> Point:
        (x0, y0), (x1, y1) = self._places[arrow.source], self._places[arrow.target]
        bulge = 2 * t * (1 - t) * bow
        return x0 + t * (x1 - x0) - bulge * (y1 - y0), y0 + t * (y1 - y0) + bulge * (x1 - x0)

    def _covers(self, point: Point, states: list[int], margin: float = 0.08) -> bool:
        return any(
            abs(point[0] - self._places[state][0]) < self._sizes[state][0] / 2 + 2 * margin
            and abs(point[1] - self._places[state][1]) < self._sizes[state][1] / 2 + margin
            for state in states
        )

    def _crowding(self, point: Point) -> float:
        near = sum(math.hypot((point[0] - x) / 3, point[1] - y) < 0.17 for x, y in self._labels)
        return near + 2 * self._covers(point, list(self._places), 0.12)
