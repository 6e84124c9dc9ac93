"""Field records and fitted lives on Weibull paper, where a Weibull life is a straight line."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter
from numpy.typing import ArrayLike

from simdep.engine.interface import Floats
from simdep.plots import canvas

_TICKS = (*(10.0**power for power in range(-12, 0)), 0.5, 0.9, 0.99, 0.9999)
_FINER = (0.02, 0.05, 0.2)
_MOST_MARKS = 1500
_STYLES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)))


def draw_paper(
    ax: Axes,
    points: Mapping[str, list[float]],
    curves: Mapping[str, list[float]],
    running: ArrayLike,
    time_unit: str,
) -> canvas.Key:
    """Draw the failures, the curves (the best first) and the ages of the units still running."""
    canvas.frame(ax, "Probability plot (Weibull paper)", f"Age ({time_unit})", "Share failed")
    canvas.resize(ax, canvas.WIDTH, 1.3 * canvas.HEIGHT)
    times, shares = np.array(points["time"]), np.array(points["probability"])
    ages = np.asarray(running, dtype=float)
    ax.set_xscale("log")
    ax.set_yscale("function", functions=(_to_paper, _from_paper))
    key: canvas.Key = {}
    fits = [name for name in curves if name != "time"]
    for rank, name in enumerate(fits):
        look: dict[str, Any] = {
            "color": canvas.SERIES[rank],
            "ls": _STYLES[rank],
            "lw": 1.1 if rank else 1.8,
        }
        label = name.capitalize() + (" (best)" if not rank and len(fits) > 1 else "")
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
    _rule(ax, shares)
    return key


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
