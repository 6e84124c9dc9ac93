"""Changes in a measure from a baseline: an audit, paired differences, and the tornado."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from simdep.estimate.statistics.digits import exact
from simdep.present.plots import canvas

_COLOURS = {
    "optimistic": canvas.RED,
    "pessimistic": canvas.BLUE,
    "worse": canvas.RED,
    "better": canvas.GREEN,
    "higher": canvas.ORANGE,
    "lower": canvas.BLUE,
}
_SIDES = {"At its low value": canvas.BLUE, "At its high value": canvas.ORANGE}


class Bar(NamedTuple):
    label: str
    change: float
    low: float
    high: float
    verdict: str = ""


def draw_changes(
    ax: Axes,
    title: str,
    measure: tuple[str, str],
    baseline: float,
    bars: Sequence[Bar],
    confidence: float,
) -> None:
    """Draw a bar for each change; `measure` is a name and a unit."""
    bars = bars[: canvas.room_for_rows(ax, len(bars) + 1, row=0.3)]
    _frame(ax, title, measure, baseline)
    key: dict[str, Artist] = {}
    for place, bar in enumerate(bars):
        colour = _COLOURS.get(bar.verdict, canvas.GREY)
        key[bar.verdict.capitalize()] = Patch(color=colour)
        key |= _draw_bar(ax, place, bar, 0.6, colour, confidence)
    _finish(ax, [bar.label for bar in bars], key)


def draw_tornado(
    ax: Axes,
    measure: tuple[str, str],
    baseline: float,
    pairs: Sequence[tuple[Bar, Bar]],
    confidence: float,
) -> None:
    """Draw what each input does at its low and its high value, under the first one's label."""
    pairs = pairs[: canvas.room_for_rows(ax, len(pairs) + 1, most=16, row=0.36)]
    _frame(ax, "What moves it most", measure, baseline)
    key: dict[str, Artist] = {label: Patch(color=colour) for label, colour in _SIDES.items()}
    for place, pair in enumerate(pairs):
        for bar, colour, shift in zip(pair, _SIDES.values(), (-0.18, 0.18), strict=True):
            key |= _draw_bar(ax, place + shift, bar, 0.36, colour, confidence)
    _finish(ax, [""] * len(pairs), key)
    ax.set_yticks(range(len(pairs)), [canvas.literal(pair[0].label) for pair in pairs])


def _frame(ax: Axes, title: str, measure: tuple[str, str], baseline: float) -> None:
    shown = exact(baseline) if 0.9 < baseline < 1 else canvas.number(baseline, 4)
    canvas.frame(
        ax, canvas.shortened(title, 50), f"Change in {canvas.with_unit(*measure)} from {shown}"
    )
    ax.axvline(0, color=canvas.INK, linewidth=0.9)


def _draw_bar(
    ax: Axes, place: float, bar: Bar, height: float, colour: str, confidence: float
) -> dict[str, Artist]:
    if not math.isfinite(bar.change):
        text = "unknown" if math.isnan(bar.change) else f"{'+' if bar.change > 0 else '−'}infinite"
        ax.annotate(text, (0, place), (4, 0), textcoords="offset points", va="center", size=8)
        return {}
    ax.barh(place, bar.change, height, color=colour)
    if bar.low == bar.high:
        return {}
    limits = [limit if math.isfinite(limit) else bar.change for limit in (bar.low, bar.high)]
    (line,) = ax.plot(limits, [place, place], color=canvas.INK, linewidth=1, marker="|")
    return {f"{canvas.percent(confidence)} interval": line}


def _finish(ax: Axes, labels: Sequence[str], key: dict[str, Artist]) -> None:
    ax.use_sticky_edges = False
    canvas.label_rows(ax, labels)
    canvas.plain_ticks(ax, "x")
    if labels:
        canvas.legend(ax, key, columns=4)
    else:
        canvas.remark(ax, "Nothing changes it.")
