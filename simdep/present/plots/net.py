"""A Petri net: its places and transitions, as far apart as the arcs between them make them."""

import math
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle, FancyArrowPatch, Patch, Rectangle
from scipy.sparse import csgraph

from simdep.engine.interface import Floats
from simdep.model import Component, ModelError, NetTransition
from simdep.plan.net_rows import constant_of, places_in
from simdep.plan.tables import Net, Plan
from simdep.present.plots import canvas
from simdep.present.plots.sketch import PALE, Point, Sketch, width_of

MOST_ELEMENTS = 80
_ARC, _RADIUS, _LINE = 1.35, 0.15, 0.13  # inches
_SIZE = 7.5
_TURNS = np.linspace(0, 2 * math.pi, 8, endpoint=False)
_SIDES = np.column_stack([np.sin(_TURNS), np.cos(_TURNS)])  # beneath first
_ARROWS = {"takes": "-|>", "gives": "-|>", "unless": "-", "sets": "-|>"}


class _Arc(NamedTuple):
    tail: int  # the places come first, and then the transitions
    head: int
    kind: str
    label: str


def draw_net(ax: Axes, plan: Plan, unit: int, written: Component) -> None:
    net = plan.units[unit].net
    assert net is not None
    if (size := len(net.places) + len(net.transitions)) > MOST_ELEMENTS:
        raise ModelError(
            f"the net has {size:,} places and transitions, and a picture holds {MOST_ELEMENTS}. "
            'Use "--kind blocks", or draw it in the editor of its file.'
        )
    given = [each for each in written.transitions or () if isinstance(each, NetTransition)]
    arcs = list(_arcs(net, given))
    points = _layout(net, arcs, size)
    labels = [*map(canvas.shortened, net.places)]
    labels += ("\n".join(_words(net, n, each, plan)) for n, each in enumerate(given))
    halves = np.array([(width_of(t, _SIZE), _LINE * (t.count("\n") + 1)) for t in labels]) / 2
    spots = _spots(points, halves, arcs)
    corners = np.vstack([points - 0.3, points + 0.3, spots - halves, spots + halves])
    points, spots = points - corners.min(axis=0), spots - corners.min(axis=0)
    sketch = Sketch(ax)
    shapes = [_shape(sketch, net, number, _point(at)) for number, at in enumerate(points)]
    for spot, label in zip(spots, labels, strict=True):
        sketch.words(_point(spot), label, _SIZE)
    for arc in arcs:
        _draw_arc(sketch, arc, arcs, points, shapes)
    width, height = np.ptp(corners, axis=0)
    title = f"Petri net of {canvas.shortened(plan.units[unit].name)}"
    sketch.finish(width, height, title, _notes(net, written, arcs))


def _arcs(net: Net, given: list[NetTransition]) -> Iterator[_Arc]:
    for number, (row, written) in enumerate(zip(net.transitions, given, strict=True)):
        for kind in _ARROWS:
            texts = getattr(written, kind)
            for position, (place, tokens) in enumerate(getattr(row, kind)):
                count = constant_of(tokens)
                is_written = count is None and isinstance(texts, Mapping)
                label = _short([*texts.values()][position]) if is_written else f"{count:g}"
                label = f"= {label}" if kind == "sets" else "" if count == 1 else label
                ends = place, len(net.places) + number
                tail, head = ends if kind in ("takes", "unless") else ends[::-1]
                yield _Arc(tail, head, kind, label)


def _short(value: object) -> str:
    text = " ".join(str(value).split())
    return text if len(text) <= 36 else f"{text[:35]}…"


def _words(net: Net, number: int, given: NetTransition, plan: Plan) -> Iterator[str]:
    row = net.transitions[number]
    yield canvas.shortened(row.name)
    if given.rate is not None:
        servers = "" if constant_of(row.servers) == 1 else f", {_short(given.servers)} servers"
        yield f"rate {_short(given.rate)}{servers}"
    elif row.after:
        time = f"{canvas.number(row.after.rough_mean / plan.ticks)} {plan.time_unit}"
        law = f"{row.after.family.name.lower().replace('_', ' ')}, about {time}"
        yield f"after {law if row.after.is_random else time}" + ", resumes" * row.resumes
    elif not row.priority:
        yield f"rate {(constant_of(row.rate) or 0) * plan.ticks:.3g}/{plan.time_unit}"
    if given.weight is not None and constant_of(row.rate) != 1:
        yield f"weight {_short(given.weight)}"
    if given.priority is not None and len({t.priority for t in net.transitions} - {0}) > 1:
        yield f"priority {row.priority}"
    if given.if_ is not None:
        yield f"if {_short(given.if_)}"


def _layout(net: Net, arcs: list[_Arc], size: int) -> Floats:
    """Match the distances on the page to those along the arcs, by stress majorisation."""
    lengths = np.full((size, size), np.inf)
    for number, row in enumerate(net.transitions, len(net.places)):
        lengths[number, [p for p in places_in(row.guard) if p < len(net.places)]] = 2 * _ARC
    for arc in arcs:
        lengths[arc.tail, arc.head] = _ARC
    wanted = csgraph.shortest_path(lengths, directed=False)
    wanted[np.isinf(wanted)] = wanted[np.isfinite(wanted)].max() + _ARC
    weights = (1 - np.eye(size)) / (wanted + np.eye(size)) ** 2
    inverse = np.linalg.pinv(np.diag(weights.sum(axis=1)) - weights)
    tries = []
    for points in np.random.default_rng(0).normal(size=(8, size, 2)):
        for _ in range(150):
            found = np.linalg.norm(points[:, None] - points, axis=2) + 1e-9
            pull = weights * wanted / found
            points = inverse @ (np.diag(pull.sum(axis=1)) - pull) @ points
        tries.append((float((weights * (found - wanted) ** 2).sum()), points))
    points = min(tries, key=lambda each: each[0])[1]
    points = points @ np.linalg.eigh(points.T @ points)[1][:, ::-1]  # its long way runs across
    return np.asarray(points * (-1 if points[0, 0] > 0 else 1))


def _spots(points: Floats, halves: Floats, arcs: list[_Arc]) -> Floats:
    """Put each label on the side where it covers least."""
    along = np.linspace(0, 1, 15)[:, None]
    taken = [points, *(points[a.tail] + along * (points[a.head] - points[a.tail]) for a in arcs)]
    spots = []
    for point, half in zip(points, halves, strict=True):
        options = point + np.round(_SIDES) * half + _SIDES * (_RADIUS + 0.07)
        covered = (abs(np.vstack(taken)[:, None] - options) < half + 0.06).all(axis=2).sum(axis=0)
        outward = _SIDES @ point / (np.hypot(*point) + 1e-9)
        spots.append(options[(covered + np.arange(8) % 2 / 2 - outward / 3).argmin()])
        taken.append(spots[-1] + half * np.mgrid[-1:1:9j, -1:1:3j].reshape(2, -1).T)
    return np.array(spots)


def _shape(sketch: Sketch, net: Net, number: int, at: Point) -> Patch:
    if number < len(net.places):
        if tokens := net.tokens[number]:
            sketch.words(at, "•" if tokens == 1 else str(tokens), 14 if tokens == 1 else 8.5)
        return sketch.shape(Circle(at, _RADIUS), PALE, canvas.BLUE)
    row = net.transitions[number - len(net.places)]
    width = 0.06 if row.priority else 0.17
    fill = canvas.INK if row.priority else "#b8c0c8" if row.after else "white"
    corner = at[0] - width / 2, at[1] - _RADIUS
    return sketch.shape(Rectangle(corner, width, 2 * _RADIUS), fill)


def _draw_arc(
    sketch: Sketch, arc: _Arc, arcs: list[_Arc], points: Floats, shapes: list[Patch]
) -> None:
    beside = [other for other in arcs if {other.tail, other.head} == {arc.tail, arc.head}]
    bow = 0.36 * (beside.index(arc) - (len(beside) - 1) / 2) * (1 if arc.tail < arc.head else -1)
    start, end = points[arc.tail], points[arc.head]
    style: dict[str, Any] = {"color": canvas.SLATE, "linewidth": 0.8, "mutation_scale": 9}
    bend = (start + end) / 2 + bow * (end - start)[::-1] * [-1, 1]
    if arc.kind == "unless":
        end = end + 0.19 * (bend - end) / math.dist(bend, end)
        sketch.shape(Circle(_point(end), 0.035), "white", canvas.SLATE)
    line = FancyArrowPatch(
        _point(start),
        _point(end),
        connectionstyle=f"arc3,rad={bow}",
        patchA=shapes[arc.tail],
        patchB=shapes[arc.head],
        arrowstyle=_ARROWS[arc.kind],
        linestyle="--" if arc.kind == "sets" else "-",
        **style,
    )
    sketch.ax.add_patch(line)
    if arc.label:
        backing = {"facecolor": "white", "edgecolor": "none", "pad": 0.8}
        sketch.words(_point((start + end) / 4 + bend / 2), arc.label, _SIZE, bbox=backing)


def _notes(net: Net, written: Component, arcs: list[_Arc]) -> list[str]:
    kinds = {arc.kind for arc in arcs}
    keys = {
        "White: at a rate.": any(not (t.priority or t.after) for t in net.transitions),
        "Grey: after a time.": any(t.after for t in net.transitions),
        "Black: immediate.": any(t.priority for t in net.transitions),
        "Ring: inhibits.": "unless" in kinds,
        "Dashed: sets.": "sets" in kinds,
    }
    never = constant_of(net.down_if) == 0
    down = (
        "It is never down." if never else f"Down if {canvas.shortened(str(written.down_if), 90)}."
    )
    return [down, " ".join(["Tokens at time 0.", *(key for key, used in keys.items() if used)])]


def _point(place: Floats) -> Point:
    return float(place[0]), float(place[1])
