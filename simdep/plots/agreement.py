"""Estimates against exact values, on one scale whatever their sizes."""

import math

import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter

from simdep.plots import canvas

_MARKS = {
    "agree": (canvas.GREEN, "o"),
    "inconclusive": (canvas.ORANGE, "s"),
    "disagree": (canvas.RED, "X"),
}
_WIDEST = 1.0  # an interval that reaches further than 100% runs off the picture


def draw_agreement(ax: Axes, rows: pd.DataFrame, confidence: float) -> None:
    """Draw a row for each measure, from its estimate, low, high, value, scale and verdict.

    Differences are shown as shares of `scale`.
    """
    level = canvas.percent(confidence)
    axis = f"Estimate less exact value, with its {level} interval (% of the exact value)"
    canvas.frame(ax, "Simulated against exact", axis)
    rows = rows.iloc[: canvas.room_for_rows(ax, len(rows), most=60, row=0.3)]
    key: dict[str, Artist] = {"Exact": ax.axvline(0, color=canvas.INK, ls="--", lw=1.1)}
    reach = 1e-4
    for place, (_, row) in enumerate(rows.iterrows()):
        if row.verdict not in _MARKS or not 0 < row.scale < math.inf or math.isnan(row.low):
            _note(ax, place, row)
            continue
        middle, low, high = (
            min(max((figure - row.value) / row.scale, -2 * _WIDEST), 2 * _WIDEST)
            for figure in (row.estimate, row.low, row.high)
        )
        colour, marker = _MARKS[row.verdict]
        ax.plot([low, high], [place, place], color=colour, lw=2, marker="|")
        key[row.verdict.capitalize()] = ax.plot(middle, place, marker, color=colour)[0]
        reach = max(reach, -low, high)
    reach = 1.15 * min(reach, _WIDEST)
    ax.set_xlim(-reach, reach)
    ax.xaxis.set_major_formatter(FuncFormatter(lambda x, _: f"{100 * x:+.3g}%" if x else "0"))
    canvas.label_rows(ax, rows.index)
    canvas.legend(ax, key, columns=4)


def _note(ax: Axes, place: int, row: "pd.Series[float]") -> None:
    verdict = str(row["verdict"])
    text = f"{verdict}: exact value {canvas.number(row['value'])}" if verdict in _MARKS else verdict
    ax.annotate(
        text, (0, place), (6, 0), textcoords="offset points", va="center", size=8, color=canvas.GREY
    )
