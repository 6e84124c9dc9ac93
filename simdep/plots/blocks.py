"""The reliability block diagram: the system is up while a path leads from left to right."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from matplotlib.axes import Axes
from matplotlib.patches import Circle, FancyArrow

from simdep.plan.tables import Kind, Link, Network, Plan
from simdep.plots import canvas
from simdep.plots.outline import Branch, notes_on, outline, rule_of
from simdep.plots.sketch import Point, Sketch, box_size, columns_from, width_of

_GAP, _PAD, _CAPTION = 0.2, 0.1, 0.2  # inches
_CAPTION_SIZE = 7.5
_WIDEST_ROW = 7.0


@dataclass(frozen=True)
class Piece:
    """Part of a diagram, with a terminal halfway up each side."""

    width: float
    height: float
    draw: Callable[[float, float], object]  # given where its left terminal is


def draw_blocks(ax: Axes, plan: Plan, top: int) -> None:
    sketch = Sketch(ax)
    tree = outline(plan, top)
    whole = _Layout(sketch, plan).piece(tree, framed=False)
    middle, right = whole.height / 2, whole.width + 2 * _GAP
    whole.draw(_GAP, middle)
    for end, inner in ((0.0, _GAP), (right, right - _GAP)):
        sketch.wire((end, middle), (inner, middle))
        sketch.shape(Circle((end, middle), 0.035), canvas.INK)
    title = f"Block diagram of {canvas.shortened(tree.name)}"
    sketch.finish(right, whole.height, title, notes_on(plan, tree))


def label_of(branch: Branch) -> str:
    return canvas.shortened(branch.name, 28) + (f"\n{branch.note}" if branch.note else "")


class _Layout:
    def __init__(self, sketch: Sketch, plan: Plan) -> None:
        self._sketch, self._plan = sketch, plan

    def piece(self, branch: Branch, *, framed: bool = True, room: float = _WIDEST_ROW) -> Piece:
        node = branch.node
        if node is None or not branch.members:
            return self._box(label_of(branch))
        rule = rule_of(node)
        if node.kind is Kind.NETWORK:
            labels = dict(zip(node.members, map(label_of, branch.members), strict=True))
            inner = _Web(self._sketch, self._plan.networks[node.detail], labels).piece()
        else:
            members = [self.piece(member, room=room - 4 * _PAD) for member in branch.members]
            inner = self._rows(members, room) if rule == "series" else self._stack(members)
        if rule == "series" and not framed:
            return inner
        note = f" ({branch.note})" if branch.note else ""
        return self._frame(inner, f"{canvas.shortened(branch.name)}{note}: {rule}")

    def _box(self, text: str) -> Piece:
        width, height = box_size(text)
        return Piece(width, height, lambda x, y: self._sketch.box((x + width / 2, y), text))

    def _row(self, pieces: Sequence[Piece]) -> Piece:
        def draw(x: float, y: float) -> None:
            for place, piece in enumerate(pieces):
                if place:
                    self._sketch.wire((x - _GAP, y), (x, y))
                piece.draw(x, y)
                x += piece.width + _GAP

        width = sum(piece.width + _GAP for piece in pieces) - _GAP
        return Piece(width, max(piece.height for piece in pieces), draw)

    def _rows(self, pieces: Sequence[Piece], room: float) -> Piece:
        """Lay pieces out in series, wrapped like the lines of a page."""
        lines: list[list[Piece]] = [[]]
        for piece in pieces:
            if lines[-1] and self._row([*lines[-1], piece]).width > room:
                lines.append([])
            lines[-1].append(piece)
        rows = [self._row(line) for line in lines]
        if len(rows) == 1:
            return rows[0]
        width = max(row.width for row in rows) + 2 * _GAP
        height = sum(row.height + _GAP for row in rows) - _GAP

        def draw(x: float, y: float) -> None:
            top, path = y - height / 2, [(x, y)]
            for row in rows:
                level, turn = top + row.height / 2, x + _GAP + row.width + _PAD
                self._sketch.wire(*path, (path[-1][0], level), (x + _GAP, level))
                row.draw(x + _GAP, level)
                top += row.height + _GAP
                below = top - _GAP / 2
                path = [(turn - _PAD, level), (turn, level), (turn, below), (x + _PAD, below)]
            self._sketch.wire(path[0], (x + width, level), (x + width, y))

        return Piece(width, height, draw)

    def _stack(self, pieces: Sequence[Piece]) -> Piece:
        width = max(piece.width for piece in pieces) + 2 * _GAP
        height = sum(piece.height + _PAD for piece in pieces) - _PAD

        def draw(x: float, y: float) -> None:
            top, right = y - height / 2, x + width
            for piece in pieces:
                level, left = top + piece.height / 2, x + (width - piece.width) / 2
                self._sketch.wire((x, y), (x, level), (left, level))
                self._sketch.wire((left + piece.width, level), (right, level), (right, y))
                piece.draw(left, level)
                top += piece.height + _PAD

        return Piece(width, height, draw)

    def _frame(self, inner: Piece, caption: str) -> Piece:
        width = max(inner.width, width_of(caption, _CAPTION_SIZE)) + 2 * _PAD
        height = inner.height + 2 * _CAPTION  # as much below, so that the wire runs straight

        def draw(x: float, y: float) -> None:
            sketch, top = self._sketch, y - height / 2
            sketch.rectangle((x, top), (width, height), "#7b879410", "#b8c1cb").set_zorder(1)
            sketch.words(
                (x + _PAD, top + 0.11), caption, _CAPTION_SIZE, ha="left", color=canvas.SLATE
            )
            left = x + (width - inner.width) / 2
            sketch.wire((x, y), (left, y))
            sketch.wire((left + inner.width, y), (x + width, y))
            inner.draw(left, y)

        return Piece(width, height, draw)


class _Web:
    """A network, with its junctions in columns by their distance from the source."""

    def __init__(self, sketch: Sketch, network: Network, labels: dict[int, str]) -> None:
        self._sketch, self._network, self._labels = sketch, network, labels
        onward: list[list[int]] = [[] for _ in network.junctions]
        self._bundles: dict[frozenset[int], list[Link]] = defaultdict(list)
        for link in network.links:
            onward[link.tail].append(link.head)
            onward[link.head].append(link.tail)
            self._bundles[frozenset((link.tail, link.head))].append(link)
        columns = columns_from([network.source], onward)
        columns = [[each for each in column if each != network.sink] for column in columns]
        self._columns = [*filter(None, columns), [network.sink]]
        self._box = max((box_size(label)[0] for label in labels.values()), default=0.5)

    def piece(self) -> Piece:
        boxed = any(node is not None for node in self._network.junctions)
        margin = self._box / 2 if boxed else 0.0
        step = self._box + 0.8 + 2 * margin * any(k.node is not None for k in self._network.links)
        rise = 0.7 + 0.5 * max(map(len, self._bundles.values()))
        width = step * (len(self._columns) - 1) + 2 * margin

        def draw(x: float, y: float) -> None:
            places = {
                junction: (x + margin + step * across, y + rise * (down - (len(column) - 1) / 2))
                for across, column in enumerate(self._columns)
                for down, junction in enumerate(column)
            }
            self._sketch.wire((x, y), (x + margin, y))
            self._sketch.wire((x + width - margin, y), (x + width, y))
            self._draw(places, reach=1.1 * math.hypot(step, rise))

        height = rise * max(map(len, self._columns)) - 0.7 + 0.9 * self._skips()
        return Piece(width, height, draw)

    def _skips(self) -> bool:
        """Say whether a link passes over a column."""
        across = {junction: i for i, column in enumerate(self._columns) for junction in column}
        return any(abs(across[k.tail] - across[k.head]) > 1 for k in self._network.links)

    def _draw(self, places: dict[int, Point], reach: float) -> None:
        for ends, links in self._bundles.items():
            (x0, y0), (x1, y1) = (places[end] for end in sorted(ends))
            length = math.hypot(x1 - x0, y1 - y0)
            # Links that share their ends, or that would run through a junction, bow apart.
            crosses = length > reach and (x0 == x1 or y0 == y1)
            for place, link in enumerate(links):
                bow = place - (len(links) - 1) / 2 + crosses * (len(links) + 1) / 2
                aside = bow * (self._box + _PAD if x0 == x1 else 0.5) / length
                middle = (x0 + x1) / 2 + aside * (y1 - y0), (y0 + y1) / 2 - aside * (x1 - x0)
                self._draw_link(link, places[link.tail], middle, places[link.head])
        for junction, node in enumerate(self._network.junctions):
            if node is None:
                self._sketch.shape(Circle(places[junction], 0.035), canvas.INK)
            else:
                self._sketch.box(places[junction], self._labels[node])

    def _draw_link(self, link: Link, tail: Point, middle: Point, head: Point) -> None:
        self._sketch.wire(tail, middle, head)
        if link.node is not None:
            self._sketch.box(middle, self._labels[link.node])
        if self._network.directed:
            dx, dy = head[0] - middle[0], head[1] - middle[1]
            share = 0.0 if link.node is None else 0.55
            at = middle[0] + share * dx, middle[1] + share * dy
            tip = FancyArrow(*at, dx / 1000, dy / 1000, head_width=0.06, head_length=0.09)
            self._sketch.shape(tip, canvas.INK)
