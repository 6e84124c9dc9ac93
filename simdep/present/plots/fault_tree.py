"""The fault tree: each box is the event that its node is down."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle, PathPatch
from matplotlib.path import Path

from simdep.plan.tables import Kind, Node, Plan
from simdep.present.plots import canvas
from simdep.present.plots.blocks import label_of
from simdep.present.plots.outline import Branch, notes_on, outline
from simdep.present.plots.sketch import Point, Sketch, box_size

_GAP, _LEVEL, _LISTED = 0.15, 1.15, 0.52  # inches
_BOX = 0.45  # the height of the tallest box
_ABREAST = 3  # more basic events than this are listed one beneath another
_LONGEST_LIST = 10
_MOST_BOXES = 30

_M, _L, _C = Path.MOVETO, Path.LINETO, Path.CURVE3
_SYMBOLS: dict[str, list[tuple[np.uint8, float, float]]] = {
    "and": [(_M, -1, 1), (_L, -1, 0), (_C, -1, -1), (_C, 0, -1), (_C, 1, -1), (_C, 1, 0),
            (_L, 1, 1), (_L, -1, 1)],
    "or": [(_M, -1, 1), (_C, -1, -0.5), (_C, 0, -1), (_C, 1, -0.5), (_C, 1, 1),
           (_C, 0, 0.3), (_C, -1, 1)],
    "other": [(_M, -1, 0.7), (_L, -1, -0.7), (_L, 1, -0.7), (_L, 1, 0.7), (_L, -1, 0.7)],
}  # fmt: skip
_MEANINGS = {
    "PHASE": "PHASE: in each phase, only the branch that it needs counts.",
    "/": "k/n: down when k of its n inputs are.",
    "SPARE": "SPARE: a standby block, which a takeover can also bring down.",
    "PAND": "PAND: down when all inputs are, and went down from left to right.",
    "POR": "POR: down with its left input, if no other was down before.",
    "<": "<: inputs that one event brings down are out of order.",
    "NET": "NET: down when no path is left; see the block diagram.",
    "LOST": "LOST: the standby block, less the outages of its takeovers.",
}


def draw_fault_tree(ax: Axes, plan: Plan, top: int) -> None:
    sketch, tree = Sketch(ax), outline(plan, top, most=_MOST_BOXES)
    bottom = _draw(sketch, tree, 0.0, 0.0)
    title = f"Fault tree of {canvas.shortened(plan.nodes[top].name)}"
    words = " ".join(_gate(each.node)[1] for each in tree.walk() if each.node and each.members)
    notes = [meaning for word, meaning in _MEANINGS.items() if word in words]
    sketch.finish(_width(tree), bottom, title, [*notes, *notes_on(plan, tree)])


def _gate(node: Node) -> tuple[str, str]:
    """Give a gate's symbol and the word on it."""
    count = len(node.members)
    fatal = count - node.need + 1
    match node.kind:
        case Kind.GATE if fatal == 1:
            return "or", "OR"
        case Kind.GATE if fatal == count:
            return "and", "AND"
        case Kind.GATE:
            return "or", f"{fatal}/{count}"
        case Kind.ORDER:
            symbol, word = ("or", "POR") if node.first_alone else ("and", "PAND")
            return symbol, word + "\n<" * node.exclusive
        case Kind.STANDBY:
            return "other", f"SPARE\n{fatal}/{count}"
    words = {Kind.NOT: "NOT", Kind.LOST: "LOST", Kind.BUFFER: "EMPTY", Kind.PHASED: "PHASE"}
    return "other", words.get(node.kind, "NET")


def _columns(branch: Branch) -> list[list[Branch]]:
    """Set the members side by side, but for long runs of basic events, which form lists."""
    leaves = [member for member in branch.members if not member.members]
    if len(leaves) <= _ABREAST or (branch.node and branch.node.kind is Kind.ORDER):
        return [[member] for member in branch.members]
    count = -(-len(leaves) // _LONGEST_LIST)
    size = -(-len(leaves) // count)
    lists = [leaves[start : start + size] for start in range(0, len(leaves), size)]
    return lists + [[member] for member in branch.members if member.members]


def _column_width(column: list[Branch]) -> float:
    return max(map(_width, column)) + (_GAP if len(column) > 1 else 0)


def _width(branch: Branch) -> float:
    beneath = sum(_column_width(column) + _GAP for column in _columns(branch)) - _GAP
    return max(box_size(label_of(branch))[0], beneath)


def _draw(sketch: Sketch, branch: Branch, left: float, top: float) -> float:
    """Draw a branch, and give the depth that it reaches."""
    x, y = left + _width(branch) / 2, top + _BOX / 2
    if branch.node is None or not branch.members:
        sketch.box((x, y), label_of(branch))
        rim = y + box_size(label_of(branch))[1] / 2
        sketch.shape(Circle((x, rim + 0.07), 0.07))
        return rim + 0.14
    sketch.box((x, y), label_of(branch), "#f3f5f7", canvas.GREY)
    _draw_gate(sketch, branch.node, (x, top + 0.72))
    columns, bar, bottom = _columns(branch), top + _LEVEL - 0.1, top
    left = x - (sum(_column_width(column) + _GAP for column in columns) - _GAP) / 2
    for column in columns:
        width, level = _column_width(column), top + _LEVEL + _BOX / 2
        stem = left if len(column) > 1 else left + width / 2
        sketch.wire((x, y), (x, bar), (stem, bar), (stem, level))
        if len(column) > 1:
            bottom = max(bottom, _draw_list(sketch, column, (stem, level)))
        else:
            bottom = max(bottom, _draw(sketch, column[0], left, top + _LEVEL))
        left += width + _GAP
    return bottom


def _draw_list(sketch: Sketch, events: list[Branch], start: Point) -> float:
    x, y = start
    for place, event in enumerate(events):
        centre = x + _GAP + _width(event) / 2, y + place * _LISTED
        sketch.wire(start, (x, centre[1]), centre)
        sketch.box(centre, label_of(event))
    return y + (len(events) - 1) * _LISTED + _BOX / 2


def _draw_gate(sketch: Sketch, node: Node, centre: Point) -> None:
    symbol, word = _gate(node)
    x, y = centre
    points = [(x + 0.22 * across, y + 0.2 * down) for _, across, down in _SYMBOLS[symbol]]
    sketch.shape(PathPatch(Path(points, [code for code, _, _ in _SYMBOLS[symbol]])))
    sketch.words((x, y + (0 if symbol == "other" else 0.03)), word, 6.5)
