"""The reliability block diagram: the system is up while a path leads from left to right."""

from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.patches import Circle

from simdep.plan.tables import Kind, Plan
from simdep.plan.walks import is_series
from simdep.present.plots import canvas
from simdep.present.plots.outline import Branch, notes_on, outline, rule_of
from simdep.present.plots.sketch import Piece, Sketch, box_size, width_of
from simdep.present.plots.web import Web

_GAP, _PAD, _CAPTION = 0.2, 0.1, 0.2  # inches
_CAPTION_SIZE = 7.5
_WIDEST_ROW = 7.0
_OVERRUN = 1.3  # a row this much too wide still reads better than a wrapped one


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
            inner = Web(self._sketch, self._plan.networks[node.detail], labels).piece()
        else:
            members = [self.piece(member, room=room - 4 * _PAD) for member in branch.members]
            in_line = is_series(node) or node.kind is Kind.PHASED
            inner = self._rows(members, room) if in_line else self._stack(members)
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
        if (whole := self._row(pieces)).width <= _OVERRUN * room:
            return whole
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
