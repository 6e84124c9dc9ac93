"""Field records and fitted lives on Weibull paper, where a Weibull life is a straight line."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter
from numpy.typing import ArrayLike

from simdep.engine.interface import Floats
from simdep.present.plots import canvas

_TICKS = (*(10.0**power for power in range(-12, 0)), 0.5, 0.9, 0.99, 0.9999)
_FINER = (0.02, 0.05, 0.2)
_MOST_MARKS = 1500
STYLES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)), (0, (8, 2)))
_MARKERS = "os^D"
_NAMES = {"weibull_3p": "Weibull, 3 parameters"}


def draw_paper(
    ax: Axes,
    points: Mapping[str, list[float]],
    curves: Mapping[str, list[float]],
    running: ArrayLike,
    time_unit: str,
) -> canvas.Key:
    """Draw the failures, the curves (the best first) and the ages of the units still running."""
    _paper(ax, "Probability plot (Weibull paper)", time_unit)
    times, shares = np.array(points["time"]), np.array(points["probability"])
    ages = np.asarray(running, dtype=float)
    key: canvas.Key = {}
    fits = [name for name in curves if name != "time"]
    for rank, name in enumerate(fits):
        look: dict[str, Any] = {
            "color": canvas.SERIES[rank],
            "ls": STYLES[rank],
            "lw": 1.1 if rank else 1.8,
        }
        label = _NAMES.get(name, name.capitalize()) + (
            " (best)" if not rank and len(fits) > 1 else ""
        )
        key[label] = ax.plot(curves["time"], curves[name], zorder=3 - rank / 10, **look)[0]
    if len(times):
        some = _spread(_to_paper(shares))
        key["Failed"] = ax.plot(times[some], shares[some], "o", color=canvas.INK, ms=3, zorder=4)[0]
    if len(ages):
        ages = ages[_spread(np.log(ages))]
        rug = ax.get_xaxis_transform()
        marks = ax.plot(ages, np.full(len(ages), 0.03), "|", color=canvas.GREY, transform=rug)
        key["Still running"] = marks[0]
    ax.set_xlim(np.append(ages, times).min() / 1.5, np.append(ages, times).max() * 1.5)
    _rule(ax, shares if len(shares) or not fits else np.array([0.02, 0.9]))
    return key


def draw_modes(
    ax: Axes, modes: Mapping[str, tuple[Mapping[str, list[float]], ArrayLike, ArrayLike]], unit: str
) -> canvas.Key:
    """Draw each mode's points, and the ages and shares of its curve."""
    _paper(ax, "Probability plot by mode (Weibull paper)", unit)
    key: canvas.Key = {}
    for number, (name, (points, ages, fitted)) in enumerate(modes.items()):
        times, shares = np.array(points["time"]), np.array(points["probability"])
        colour, some = canvas.SERIES[number % len(canvas.SERIES)], _spread(_to_paper(shares))
        marker = _MARKERS[number % len(_MARKERS)]
        marks = ax.plot(times[some], shares[some], marker, color=colour, ms=3, zorder=4)
        key[name] = (marks[0], ax.plot(ages, fitted, color=colour, lw=1.4)[0])
    times, shares = (
        np.sort(np.concatenate([points[column] for points, _, _ in modes.values()]))
        for column in ("time", "probability")
    )
    ax.set_xlim(times[0] / 1.5, times[-1] * 1.5)
    _rule(ax, shares)
    return key


def _paper(ax: Axes, title: str, time_unit: str) -> None:
    canvas.frame(ax, title, f"Age ({time_unit})", "Share failed")
    canvas.resize(ax, canvas.WIDTH, 1.3 * canvas.HEIGHT)
    ax.set_xscale("log")
    ax.set_yscale("function", functions=(_to_paper, _from_paper))


def _rule(ax: Axes, shares: Floats) -> None:
    ax.xaxis.set_major_formatter(FuncFormatter(lambda age, _: canvas.number(age)))
    start, end = ax.get_xlim()
    if end / start < 300:
        ax.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if end / start > 6 else "all"))
    ax.xaxis.set_minor_formatter(NullFormatter())
    if not len(shares):
        ax.set(ylim=(0.01, 0.99), yticks=[])
        canvas.remark(ax, "No unit failed, so nothing can be fitted.")
        return
    low, high = _from_paper(_to_paper(shares[[0, -1]]) + np.array([-0.9, 0.5]))
    ticks = [t for t in sorted(_TICKS + (_FINER if low > 1e-4 else ())) if low <= t <= high]
    ax.set_yticks(ticks, [canvas.percent(tick) for tick in ticks])
    ax.set_ylim(low, high)


def _spread(places: Floats) -> "np.ndarray[tuple[int], np.dtype[np.intp]]":
    """Choose among rising places so that marks which would coincide are drawn once."""
    cells = np.rint((places - places[0]) / (np.ptp(places) or 1) * _MOST_MARKS)
    return np.unique(cells, return_index=True)[1]


def _to_paper(share: ArrayLike) -> Floats:
    return np.asarray(np.log(-np.log1p(-np.clip(share, 1e-300, 1 - 1e-16))))


def _from_paper(height: ArrayLike) -> Floats:
    return np.asarray(-np.expm1(-np.exp(np.minimum(height, 50))))
