"""A measure against parameters: the lines of a sweep, and the candidates of a search."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullFormatter

from simdep.model.quantities import Raw
from simdep.present.plots import canvas

_MARKERS = "os^D"
_MOST_LINES = 16
_SPAN_FOR_LOGARITHMS = 50
_MARKS = {
    "fails": ("Fails the requirement", canvas.GREY, "x", 4),
    "worse": ("Worse", canvas.SKY, "o", 4),
    "unsure": ("May not meet the requirement", canvas.PURPLE, "s", 4),
    "tied": ("Cannot be told from the best", canvas.ORANGE, "o", 5),
    "best": ("Best", canvas.RED, "*", 13),
}


class Dot(NamedTuple):
    parameters: Mapping[str, Raw]
    estimate: float
    low: float
    high: float


class Mark(NamedTuple):
    """A candidate. Each coordinate is an estimate and its limits."""

    x: tuple[Raw, float, float]
    y: tuple[float, float, float]
    verdict: str
    label: str = ""


class BestDraws(NamedTuple):
    """The best candidate at each draw of the uncertain inputs, and the range that holds most."""

    bests: Sequence[tuple[float, float]]
    low: float
    high: float
    confidence: float


def draw_sweep(
    ax: Axes,
    dots: Sequence[Dot],
    units: Mapping[str, str],
    measure: tuple[str, str],
    confidence: float,
) -> None:
    """Draw the parameter with the most values along the axis, and a line for each of the rest."""
    along = max(units, key=lambda name: len({dot.parameters[name] for dot in dots}))
    lines = defaultdict(list)
    for dot in dots:
        others = (f"{k} = {_text(v, units[k])}" for k, v in dot.parameters.items() if k != along)
        lines[", ".join(others)].append(dot)
    title = f"{measure[0]} against {along}"
    if any(dot.low < dot.high for dot in dots):
        title += f", with {canvas.percent(confidence)} intervals"
    if len(lines) > _MOST_LINES:
        title += f" ({_MOST_LINES} of {len(lines)} lines)"
    canvas.frame(ax, title, canvas.with_unit(along, units[along]), canvas.with_unit(*measure))
    places = _places(ax, [dot.parameters[along] for dot in dots])
    key: dict[str, Artist] = {}
    for number, (label, line) in enumerate(list(lines.items())[:_MOST_LINES]):
        line.sort(key=lambda dot: places[dot.parameters[along]])
        xs = [places[dot.parameters[along]] for dot in line]
        estimates, lows, highs = _finite([dot[1:] for dot in line])
        colour, marker = canvas.SERIES[number % 8], _MARKERS[(number + number // 8) % 4]
        ax.vlines(xs, lows, highs, color=colour, linewidth=1)
        key[label] = ax.plot(xs, estimates, color=colour, marker=marker, ms=4, lw=1.3)[0]
    _scale(ax, "y", [dot.estimate for dot in dots])
    if len(lines) > 1:
        canvas.resize(ax, canvas.WIDTH, canvas.HEIGHT + 0.07 * len(key))
        canvas.legend(ax, key, columns=4 if len(units) == 2 else 2)


def draw_candidates(
    ax: Axes,
    title: str,
    labels: tuple[str, str],
    marks: Sequence[Mark],
    *,
    joined: Sequence[Mark] = (),
    limits: Sequence[float] = (),
    uncertainty: BestDraws | None = None,
) -> None:
    """Mark candidates by their verdicts, with a line through those `joined`."""
    canvas.frame(ax, title, *labels)
    canvas.resize(ax, canvas.WIDTH, canvas.HEIGHT + 0.6)
    places = _places(ax, [mark.x[0] for mark in marks])
    key: dict[str, Artist] = {}
    line = [places[mark.x[0]] for mark in joined], [mark.y[0] for mark in joined]
    ax.plot(*line, color=canvas.GREY, linewidth=1)
    for verdict, (label, colour, marker, size) in _MARKS.items():
        if chosen := [mark for mark in marks if mark.verdict == verdict]:
            xs, (ys, lows, highs) = [places[m.x[0]] for m in chosen], _finite([m.y for m in chosen])
            ax.vlines(xs, lows, highs, color=colour, linewidth=0.8)
            lefts, rights = _finite([m.x[1:] for m in chosen])
            ax.hlines(ys, lefts, rights, color=colour, linewidth=0.8)
            key[label] = ax.plot(xs, ys, marker, color=colour, markersize=size)[0]
    if uncertainty:
        xs, ys = _finite(uncertainty.bests) or ([], [])
        dots = ax.plot(xs, ys, ".", color=canvas.SLATE, markersize=3, alpha=0.6, zorder=1.5)
        key["Best at a draw of the inputs"] = dots[0]
        ends = (min(end, max(places.values())) for end in (uncertainty.low, uncertainty.high))
        band = ax.axvspan(*ends, color=canvas.RED, alpha=0.08, linewidth=0, zorder=0)
        key[f"Holds {canvas.percent(uncertainty.confidence)} of those"] = band
    for limit in limits:
        key["Required"] = ax.axhline(limit, color=canvas.INK, linestyle="--", linewidth=0.9)
    for mark in marks:
        if mark.label:
            key[f"Best: {canvas.shortened(mark.label, 60)}"] = key.pop("Best")
    _scale(ax, "y", [mark.y[0] for mark in marks])
    canvas.legend(ax, key, columns=2)


def _places(ax: Axes, values: Sequence[Raw]) -> dict[Raw, float]:
    """Scale the horizontal axis, and give each value's place on it. Words stand in a row."""
    if any(isinstance(value, str | bool) for value in values):
        places: dict[Raw, float] = {value: n for n, value in enumerate(dict.fromkeys(values))}
        ax.set_xticks(list(places.values()), [canvas.literal(str(value)) for value in places])
        return places
    _scale(ax, "x", [float(value) for value in values])
    if all(isinstance(value, int) for value in values) and ax.get_xscale() == "linear":
        ax.xaxis.set_major_locator(MaxNLocator(10, steps=[1, 2, 5, 10], integer=True))
    return {value: float(value) for value in values}


def _scale(ax: Axes, which: str, values: Sequence[float]) -> None:
    known = [value for value in values if np.isfinite(value)]
    if not known or not 0 < _SPAN_FOR_LOGARITHMS * min(known) <= max(known):
        canvas.plain_ticks(ax, which)
        return
    ax.set(**{f"{which}scale": "log"})
    axis = ax.xaxis if which == "x" else ax.yaxis
    axis.set_major_formatter(FuncFormatter(lambda value, _: canvas.number(value)))
    axis.set_minor_formatter(NullFormatter())


def _finite(rows: Sequence[Sequence[float]]) -> list[list[float]]:
    """Give the columns of some rows, with gaps where they cannot be drawn."""
    return [[v if np.isfinite(v) else np.nan for v in each] for each in zip(*rows, strict=True)]


def _text(value: Raw, unit: str) -> str:
    if isinstance(value, str | bool):
        return str(value)
    return f"{canvas.number(value, 6)} {unit}".strip()
