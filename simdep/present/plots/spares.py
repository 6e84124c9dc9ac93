"""The curve of a measure against the investment in spares."""

import math

from matplotlib.axes import Axes

from simdep.present.plots import canvas
from simdep.studies.spares.result import Holding, Spares

_BEYOND = 1.3  # the axis ends so far past what matters, since the curve's tail is long and flat


def draw_spares(ax: Axes, study: Spares, name: str) -> None:
    unit = canvas.with_unit(name, study.units[name])
    canvas.frame(ax, f"{name} against the investment in spares", "Investment", unit)
    canvas.resize(ax, canvas.WIDTH, canvas.HEIGHT + 0.6)
    marked = [study.as_written, *filter(None, [study.chosen]), *study.points[:-1]]
    end = _BEYOND * max(each.investment for each in marked) or math.inf
    key: canvas.Key = {}
    steps = [step for step in study.curve if step.investment <= end]
    if name == study.measure and not math.isnan(steps[0].predicted):
        line = [step.investment for step in steps], [step.predicted for step in steps]
        key["Marginal analysis, by formula"] = ax.plot(*line, color=canvas.GREY, linewidth=1.2)[0]

    def mark(label: str, holdings: list[Holding], colour: str, marker: str, size: float) -> None:
        xs, figures = [each.investment for each in holdings], [h.measures[name] for h in holdings]
        ax.vlines(xs, [f.low for f in figures], [f.high for f in figures], color=colour, lw=0.8)
        key[label] = ax.plot(xs, [f.estimate for f in figures], marker, color=colour, ms=size)[0]

    points = [each for each in study.points if each.investment <= end]
    is_exact = all(each.measures[name].exact for each in points)
    how = "Solved" if is_exact else f"Simulated, with {canvas.percent(study.confidence)} intervals"
    mark(how, points, canvas.BLUE, "o", 4)
    mark("As written", [study.as_written], canvas.ORANGE, "s", 6)
    if study.chosen:
        mark(
            f"Chosen: {canvas.number(study.chosen.investment)}", [study.chosen], canvas.RED, "*", 13
        )
    if study._limit is not None and name == study.measure:
        key["Required"] = ax.axhline(study._limit, color=canvas.INK, linestyle="--", lw=0.9)
    if study.budget is not None and study.budget <= end:
        key["Budget"] = ax.axvline(study.budget, color=canvas.INK, linestyle=":", lw=0.9)
    canvas.plain_ticks(ax, "x")
    canvas.plain_ticks(ax, "y")
    canvas.legend(ax, key, columns=3)
