"""Intervals round their estimates or round exact values, on one scale whatever their sizes.

The rows have the columns of a result's frame, and `share`, which marks a probability or a share.
"""

import math
from collections.abc import Sequence
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter

from simdep.estimate.statistics import digits
from simdep.present.plots import canvas

_MARKS = {
    "agree": (canvas.GREEN, "o"),
    "inconclusive": (canvas.ORANGE, "s"),
    "disagree": (canvas.RED, "X"),
}
_WIDEST = 1.0  # an interval that reaches further than 100% runs off the picture
_NEAR_ONE = "For a probability or share p, per cent of the lesser of p and 1 − p."


def draw_agreement(
    ax: Axes, rows: pd.DataFrame, confidence: float, warnings: Sequence[str]
) -> None:
    level = canvas.percent(confidence)
    canvas.frame(ax, f"Simulated against exact, with {level} intervals", "Off the exact value by")
    wrong = rows["verdict"] == "disagree"
    rows, note = _legible(ax, pd.concat([rows[wrong], rows[~wrong]]), warnings)
    key: canvas.Key = {"Exact": ax.axvline(0, color=canvas.INK, lw=0.9)}
    reaches, texts = [], []
    for place, row in enumerate(rows.itertuples()):
        verdict = str(row.verdict)
        colour, marker = _MARKS.get(verdict, (canvas.GREY, ""))
        if reach := _draw_interval(ax, place, row, row.value, colour, marker):
            key[verdict.capitalize()] = ax.plot([], [], color=colour, marker=marker)[0]
            reaches.append(reach)
        else:
            _say(ax, place, verdict, colour)
        texts.append(_against(row))
    _finish(ax, rows, texts, reaches)
    chance = "Some intervals miss by chance, which the verdicts allow for."
    canvas.legend(ax, key, columns=4, note=f"{chance} {note}")


def draw_estimates(
    ax: Axes, rows: pd.DataFrame, confidence: float, warnings: Sequence[str]
) -> None:
    level = canvas.percent(confidence)
    canvas.frame(ax, f"Estimates, with {level} intervals", "Off the estimate by")
    rows, note = _legible(ax, rows, warnings)
    reaches, texts = [], []
    for place, row in enumerate(rows.itertuples()):
        if row.hits and (reach := _draw_interval(ax, place, row, row.estimate, canvas.BLUE, "o")):
            reaches.append(reach)
        else:
            _say(ax, place, "no sampling error" if row.exact else "a bound only", canvas.GREY)
        texts.append(_with_limits(row))
    _finish(ax, rows, texts, reaches)
    canvas.footnote(ax, note)


def _legible(ax: Axes, rows: pd.DataFrame, warnings: Sequence[str]) -> tuple[pd.DataFrame, str]:
    """Give the rows that there is room for, and the note to go beneath them."""
    room = canvas.room_for_rows(ax, len(rows) + 2, most=60, row=0.36)
    notes = [f"{len(rows) - room:,} more measures are left out."] if len(rows) > room else []
    notes += [_NEAR_ONE] if rows["share"].any() else []
    return rows.iloc[:room], " ".join([*notes, *(f"Warning: {each}" for each in warnings)])


def _draw_interval(ax: Axes, place: int, row: Any, origin: Any, colour: str, marker: str) -> float:
    """Give how far the interval reaches from the origin; 0 if it cannot be drawn."""
    scale = min(origin, 1 - origin) if row.share else abs(origin)
    if not 0 < scale < math.inf or math.isnan(row.low):
        return 0.0
    middle, low, high = (
        min(max((figure - origin) / scale, -2 * _WIDEST), 2 * _WIDEST)
        for figure in (row.estimate, row.low, row.high)
    )
    ax.plot([low, high], [place, place], color=colour, lw=2, marker="|")
    if abs(middle) > _WIDEST:
        middle, marker = math.copysign(1.1 * _WIDEST, middle), ">" if middle > 0 else "<"
    ax.plot(middle, place, marker, color=colour)
    return float(max(-low, high, 1e-4))


def _say(ax: Axes, place: int, text: str, colour: str) -> None:
    ax.annotate(
        text, (0, place), (6, 0), textcoords="offset points", va="center", size=8, color=colour
    )


def _against(row: Any) -> str:
    estimate, limits = digits.with_interval(row.estimate, row.low, row.high, share=row.share)
    seen = estimate if row.hits or row.exact else limits or estimate
    if row.verdict not in _MARKS:
        return seen
    kind = "numerical" if row.error else "exact"
    return f"{seen}\n{kind} {digits.solved(row.value, row.error, share=row.share)}"


def _with_limits(row: Any) -> str:
    estimate, limits = digits.with_interval(row.estimate, row.low, row.high, share=row.share)
    return f"{estimate}\n{limits}".strip() if row.hits or row.exact else limits or estimate


def _finish(ax: Axes, rows: pd.DataFrame, texts: list[str], reaches: list[float]) -> None:
    reach = 1.15 * min(max(reaches, default=_WIDEST), _WIDEST)
    ax.set_xlim(-reach, reach)
    canvas.plain_ticks(ax, "x")
    ax.xaxis.set_major_formatter(FuncFormatter(lambda x, _: f"{100 * x:+.3g}%" if x else "0"))
    canvas.label_rows(ax, map(canvas.with_unit, rows.index, rows["unit"]))
    canvas.figures_beside(ax, texts)
