"""Cut sets and basic events, ranked."""

import math
from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from simdep.estimate.statistics import digits
from simdep.exact.averaging import WHEN
from simdep.exact.cutsets import CutSets, EventSet
from simdep.exact.importance import Importances
from simdep.present.plots import canvas

IMPORTANCES = {
    "criticality": "Criticality (share of the unavailability that its cure would remove)",
    "birnbaum": "Birnbaum (probability that it is critical)",
    "fussell_vesely": "Fussell-Vesely (share of the unavailability in which it has a part)",
    "achievement_worth": "Risk achievement worth (factor)",
    "reduction_worth": "Risk reduction worth (factor)",
}
_MOST_ROWS, _MOST_LETTERS = 20, 54
_WIDE_RANGE = 100


def draw_cut_sets(ax: Axes, found: CutSets) -> None:
    sets = found.cut_sets[: canvas.room_for_rows(ax, len(found.cut_sets), most=_MOST_ROWS)]
    if found.basis:
        meaning = f"Probability that all are down, {WHEN[found.basis]}"
        values, first = [each.probability or 0.0 for each in sets], "most probable"
    else:
        meaning = "Events in the set"
        values, first = [float(len(each.events)) for each in sets], "smallest"
    canvas.frame(ax, f"Minimal cut sets of {canvas.shortened(found.node)}", meaning)
    _draw_ranks(ax, list(map(_names, sets)), values)
    if not found.basis:
        ax.xaxis.set_major_locator(MaxNLocator(6, integer=True))
    part = f"The {len(sets)} {first} of {found.count:,}." if len(sets) < found.count else ""
    canvas.footnote(ax, " ".join([part, *found.notes]).strip())


def draw_importance(ax: Axes, found: Importances, kind: str) -> None:
    values = {row.event: getattr(row, kind) for row in found.events}
    known = [name for name, value in values.items() if value is not None and not math.isnan(value)]
    ranked = sorted(known, key=lambda name: -values[name])
    ranked = ranked[: canvas.room_for_rows(ax, len(ranked), most=_MOST_ROWS)]
    title = f"What matters to {canvas.shortened(found.node, 24)}, {WHEN[found.basis]}"
    canvas.frame(ax, title, IMPORTANCES[kind])
    _draw_ranks(ax, ranked, [values[name] for name in ranked])
    part = f"The top {len(ranked)} of {len(values):,} events." if len(ranked) < len(values) else ""
    canvas.footnote(ax, " ".join([part, *found.notes]).strip())


def _names(cut: EventSet) -> str:
    """Name as many of the events as fit in a label."""
    names = [canvas.shortened(name, 24) for name in cut.events[:_MOST_LETTERS]]
    for count in range(len(names), 0, -1):
        rest = len(cut.events) - count
        text = ", ".join(names[:count]) + (f" + {rest:,} more" if rest else "")
        if len(text) <= _MOST_LETTERS or count == 1:
            return text
    return "(nothing need fail)"


def _draw_ranks(ax: Axes, names: Sequence[str], values: Sequence[float]) -> None:
    """Draw bars, or dots on a log scale, where the length of a bar would mean nothing."""
    finite = {place: value for place, value in enumerate(values) if math.isfinite(value)}
    positive = {place: value for place, value in finite.items() if value > 0}
    canvas.label_rows(ax, names, most=_MOST_LETTERS)
    if positive and max(positive.values()) > _WIDE_RANGE * min(positive.values()):
        ax.plot(list(positive.values()), list(positive), "o", color=canvas.BLUE)
        ax.set_xscale("log")
        ax.grid(True, axis="y", linestyle=":")
    else:
        ax.barh(list(finite), list(finite.values()), 0.7, color=canvas.BLUE)
        canvas.plain_ticks(ax, "x")
    canvas.figures_beside(ax, map(digits.rough, values))
    if not names:
        ax.set_xticks([])
        canvas.remark(ax, "There is nothing to rank.")
