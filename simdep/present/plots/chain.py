"""A small Markov chain: its states in columns by their distance from the start, or in a ring."""

import math
from itertools import combinations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import FancyArrowPatch, Patch

from simdep.engine.interface import Floats
from simdep.exact.chain.diagram import Arrow, StateDiagram
from simdep.present.plots import canvas
from simdep.present.plots.sketch import Point, Sketch, box_size, columns_from

_ACROSS, _DOWN = 1.0, 0.8  # inches between boxes
_MOST_COLUMNS = 6
_BOWS = (0.0, 0.16, -0.16, 0.3, -0.3, 0.45, -0.45, 0.65, -0.65)  # inches, at the middle
_ALONG = np.linspace(0, 1, 61)[:, None]
_LABEL = np.array([0.3, 0.1])  # half the size of a rate


def draw_chain(ax: Axes, chain: StateDiagram, time_unit: str) -> None:
    labels = [_label(chain, state) for state in range(len(chain.labels))]
    sizes = np.array([box_size(label) for label in labels])
    places = _places(chain, sizes)
    routes = _routes(chain.arrows, places, sizes)
    corners = np.vstack([places - sizes / 2, places + sizes / 2, *routes])
    origin = corners.min(axis=0) - [0, 0.1]
    sketch = Sketch(ax)
    boxes = [
        sketch.box(_point(place - origin), label, *(("#fbe3d4", canvas.RED) if down else ()))
        for place, label, down in zip(places, labels, chain.down, strict=True)
    ]
    for state in chain.starts:
        boxes[state].set_linewidth(2)
    spots = _spots(routes, places, sizes)
    for arrow, route, spot in zip(chain.arrows, routes, spots, strict=True):
        _draw_arrow(sketch, arrow, route - origin, _point(spot - origin), boxes)
    width, height = corners.max(axis=0) - origin + [0, 0.1]
    title = f"Markov chain of {canvas.shortened(chain.node)}"
    sketch.finish(width, height, title, _notes(chain, time_unit))


def _label(chain: StateDiagram, state: int) -> str:
    chance = chain.starts.get(state, 1.0)
    return chain.labels[state] + (f"\nat the start: {canvas.number(chance)}" if chance < 1 else "")


def _notes(chain: StateDiagram, time_unit: str) -> list[str]:
    notes = ["Red: down. Heavy border: the start."]
    if not all(arrow.dated for arrow in chain.arrows):
        notes[0] += f" Rates are per {time_unit}."
    if any(arrow.dated for arrow in chain.arrows):
        notes.append("Dashed: a move on fixed dates or steps, with its probability p.")
    if chain.may_be_lumped:
        notes.append("A state may stand for others in which like units have changed places.")
    return notes


def _places(chain: StateDiagram, sizes: Floats) -> Floats:
    """Set the states in columns, or in a ring if those would be too many or in the way."""
    onward = [[a.target for a in chain.arrows if a.source == s] for s in range(len(sizes))]
    columns = columns_from(list(chain.starts), onward)
    cells = np.zeros_like(sizes)
    for across, column in enumerate(columns):
        cells[column] = [(across, down - (len(column) - 1) / 2) for down in range(len(column))]
    spans = [abs(cells[arrow.source] - cells[arrow.target]) for arrow in chain.arrows]
    step = sizes.max(axis=0) + np.array([_ACROSS, _DOWN if chain.arrows else 0.1])
    passing = any(across > 1 or (not across and down > 1) for across, down in spans)
    if not passing and len(columns) <= _MOST_COLUMNS:
        return np.asarray(cells * step)
    order = _untangled([state for column in columns for state in column], chain.arrows)
    turns = 2 * math.pi * np.argsort(order) / len(order)
    radii = step * [0.85, 1.25] / (2 * math.sin(math.pi / len(order)))
    return np.asarray(-np.column_stack([np.cos(turns), np.sin(turns)]) * radii)


def _untangled(order: list[int], arrows: list[Arrow]) -> list[int]:
    """Swap states round the ring, but for the first, while that shortens the arrows."""

    def length(ring: list[int]) -> int:
        gaps = (abs(ring.index(a.source) - ring.index(a.target)) for a in arrows)
        return sum(min(gap, len(ring) - gap) for gap in gaps)

    while True:
        swaps = ({a: b, b: a} for a, b in combinations(order[1:], 2))
        best = min(([swap.get(state, state) for state in order] for swap in swaps), key=length)
        if length(best) >= length(order):
            return order
        order = best


def _routes(arrows: list[Arrow], places: Floats, sizes: Floats) -> list[Floats]:
    """Bow each arrow round the boxes, and clear of the others between the same two."""
    routes, used = [], set[tuple[int, int, float]]()
    pairs = {(arrow.source, arrow.target) for arrow in arrows}
    for arrow in arrows:
        ends = arrow.source, arrow.target
        others = [state for state in range(len(places)) if state not in ends]
        free = [b for b in _BOWS if (*ends, b) not in used and (*ends[::-1], -b) not in used]
        bows = [bow for bow in free if bow or ends[::-1] not in pairs] or _BOWS
        curves = {bow: _curve(places[ends[0]], places[ends[1]], bow) for bow in bows}
        covered = [_near(c, places[others], sizes[others] / 2 + 0.1).sum() for c in curves.values()]
        bow = bows[np.argmin(covered)]
        used.add((*ends, bow))
        routes.append(curves[bow])
    return routes


def _curve(start: Floats, end: Floats, bow: float) -> Floats:
    aside = (end - start)[::-1] * [-1, 1] / math.dist(start, end)
    return np.asarray(start + _ALONG * (end - start) + 4 * _ALONG * (1 - _ALONG) * bow * aside)


def _spots(routes: list[Floats], places: Floats, sizes: Floats) -> list[Floats]:
    """Put each rate on its arrow where it is near the middle, and clear of all else."""
    spots: list[Floats] = []
    for route in routes:
        crowding = abs(_ALONG[:, 0] - 0.5) + 9 * _near(route, places, sizes / 2 + _LABEL)
        crowding += sum(_near(route, other, _LABEL) for other in routes if other is not route)
        if spots:
            crowding += 9 * _near(route, np.array(spots), 2 * _LABEL)
        spots.append(route[crowding.argmin()])
    return spots


def _near(points: Floats, centres: Floats, reach: Floats) -> Floats:
    """Give 1 for each point within reach of any of the centres, and 0 for the others."""
    inside = np.asarray((abs(points[:, None] - centres) < reach).all(axis=2))
    return np.asarray(inside.any(axis=1), dtype=float)


def _draw_arrow(
    sketch: Sketch, arrow: Arrow, route: Floats, spot: Point, boxes: list[Patch]
) -> None:
    start, middle, end = route[[0, len(route) // 2, -1]]
    (x, y), (dx, dy) = middle - (start + end) / 2, end - start
    line = FancyArrowPatch(
        _point(start),
        _point(end),
        connectionstyle=f"arc3,rad={2 * (y * dx - x * dy) / (dx * dx + dy * dy)}",
        patchA=boxes[arrow.source],
        patchB=boxes[arrow.target],
        arrowstyle="-|>",
        mutation_scale=9,
        linestyle="--" if arrow.dated else "-",
        color=canvas.SLATE,
        linewidth=0.8,
    )
    sketch.ax.add_patch(line)
    text = canvas.number(arrow.weight, 4)
    backing = {"facecolor": "white", "edgecolor": "none", "pad": 0.8}
    sketch.words(spot, f"p = {text}" if arrow.dated else text, 7.5, bbox=backing)


def _point(place: Floats) -> Point:
    return float(place[0]), float(place[1])
