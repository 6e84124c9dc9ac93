"""Probabilities and rates over time, with their bands and the exact curve on top."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from simdep.engine.interface import Floats
from simdep.present.plots import canvas

KINDS = ("reliability", "unreliability", "availability", "unavailability", "hazard")

_SMALL_CHANCE = 0.05  # a curve that stays below this gets a log scale
_MOST_UNSEEN = 0.15
_LOOSE_BOUND = 20  # a bound so many times the exact rate would flatten it on a linear scale
_TITLES = {
    "reliability": ("Reliability R(t)", "Probability of no failure so far"),
    "unreliability": ("Unreliability 1 − R(t)", "Probability of a failure so far"),
    "availability": ("Availability A(t)", "Probability of being up"),
    "unavailability": ("Unavailability 1 − A(t)", "Probability of being down"),
    "failure_rate": ("Failure rate of the system", "Failures"),
    "hazard": ("Rate of the first failure (hazard)", "First failures"),
}
_EXACT = "Exact"
_EXACT_COLOURS = (canvas.INK, canvas.RED, canvas.GREEN, canvas.GREY)
_AREA: dict[str, Any] = {"color": canvas.SKY, "alpha": 0.35, "linewidth": 0}


@dataclass(frozen=True)
class Band:
    """Estimates with their limits: at each of `times`, or if one fewer, between them."""

    times: Floats
    estimate: Floats
    low: Floats
    high: Floats
    confidence: float

    @property
    def is_stepped(self) -> bool:
        return len(self.estimate) < len(self.times)

    @property
    def has_peaks(self) -> bool:
        """Whether some steps are known to stand well above the many in which nothing was seen."""
        unseen = self.estimate == 0
        if not self.is_stepped or unseen.mean() <= _MOST_UNSEEN:
            return False
        return bool(self.low.max() > self.high[unseen].max())

    def complement(self) -> "Band":
        return Band(self.times, 1 - self.estimate, 1 - self.high, 1 - self.low, self.confidence)


Curve = tuple[Floats, Floats]
"""Times, and the exact values at them or, if one fewer, the means between them."""


def is_stepped(curve: Curve) -> bool:
    return len(curve[1]) < len(curve[0])


@dataclass(frozen=True)
class Evidence:
    """All that is known of one curve."""

    band: Band | None = None
    exact: Curve | None = None
    branched: Band | None = None  # at the horizon alone

    def __bool__(self) -> bool:
        return bool(self.band or self.exact or self.branched)

    @property
    def best(self) -> Floats:
        if self.exact:
            return self.exact[1]
        source = self.band or self.branched
        return source.estimate if source else np.zeros(0)

    @property
    def values(self) -> Floats:
        """All that is to be shown, limits included."""
        limits = [side for b in (self.band, self.branched) if b for side in (b.low, b.high)]
        values = np.concatenate([self.best, *limits])
        return np.asarray(values[np.isfinite(values)])

    @property
    def has_peaks(self) -> bool:
        """Whether it is 0 in many steps, which a log scale would drop, and not for lack of runs."""
        exact = self.exact and is_stepped(self.exact) and (self.best == 0).mean() > _MOST_UNSEEN
        return bool(exact or (self.band and self.band.has_peaks))

    @property
    def end(self) -> float:
        times = [band.times for band in (self.band, self.branched) if band]
        return float(max(each[-1] for each in [*times, *(self.exact or ())[:1]]))


def telling(evidence: Callable[[str], Evidence]) -> list[str]:
    """Name the curves that are worth seeing, each from the side that shows more."""
    failed, down, hazard = map(evidence, ("unreliability", "unavailability", "hazard"))
    kinds = [_better_side("reliability", failed)] if failed else []
    seen = down.has_peaks or (down.best > 0).sum() > len(down.best) / 2
    known = down.exact or down.branched or seen
    if known and not _coincide(failed.best, down.best):  # as they do without repair
        kinds.append(_better_side("availability", down))
    return [*kinds, "hazard"] if (hazard.best > 0).any() else kinds


def _coincide(first: Floats, second: Floats) -> bool:
    return first.shape == second.shape and np.allclose(first, second, atol=0)


def _better_side(name: str, chance: Evidence) -> str:
    return f"un{name}" if chance.best.max() < _SMALL_CHANCE else name


def draw(ax: Axes, kind: str, evidence: Evidence, time_unit: str, note: str = "") -> None:
    title, meaning = _TITLES[kind]
    is_rate = kind in ("hazard", "failure_rate")
    canvas.frame(ax, title, "", f"{meaning} (per {time_unit})" if is_rate else meaning)
    earlier = [np.asarray(line.get_xydata()) for line in _exact_lines(ax)]
    others = np.concatenate([np.zeros(0), *(points[:, 1] for points in earlier)])
    values = np.concatenate([evidence.values, others[np.isfinite(others)]])
    best, highest = float(np.nanmax([*evidence.best, *others])), float(values.max())
    if is_rate:
        log = 0 < best < highest / _LOOSE_BOUND
    else:
        small = kind.startswith("un") and best < _SMALL_CHANCE and highest > 0
        log = small and not evidence.has_peaks
    key = _draw_band(ax, evidence.band, kind, log=log) if evidence.band else {}
    if evidence.exact:
        key |= _draw_exact(ax, evidence.exact)
    if evidence.branched:
        key |= _draw_branched(ax, evidence.branched)
    if earlier:
        ax.set_yscale("linear")  # the earlier curves alone may have called for a log scale
    if log:
        _log_scale(ax, values[values > 0])
    elif is_rate:
        ax.set_ylim(0, 1.12 * highest or 1)
    else:
        slack = 0.03 * (np.ptp(values) or 1)
        ax.set_ylim(values.min() - slack, highest + slack)
    if not log:
        canvas.plain_ticks(ax, "y")
    end = max([evidence.end, *(float(points[-1, 0]) for points in earlier)])
    canvas.time_axis(ax, 0, end, time_unit)
    canvas.legend(ax, key, columns=2, note=note)


def _exact_lines(ax: Axes) -> list[Line2D]:
    return [line for line in ax.lines if line.get_label() == _EXACT]


def _draw_exact(ax: Axes, curve: Curve) -> canvas.Key:
    """Add an exact curve. Several on the same axes are numbered in the order drawn."""
    colour = _EXACT_COLOURS[len(_exact_lines(ax)) % len(_EXACT_COLOURS)]
    times, values = curve
    style: dict[str, Any] = {"color": colour, "lw": 0.9, "label": _EXACT}
    if is_stepped(curve):
        ax.step(times, [*values, values[-1]], where="post", **style)
    else:
        ax.plot(times, values, **style)
    lines = _exact_lines(ax)
    return {
        _EXACT
        + f" {number}" * (len(lines) > 1)
        + " mean of each step" * (line.get_drawstyle() != "default"): line
        for number, line in enumerate(lines, 1)
    }


def _draw_band(ax: Axes, band: Band, kind: str, *, log: bool) -> canvas.Key:
    level = canvas.percent(band.confidence)
    area: Artist
    if band.is_stepped:
        area = ax.stairs(band.high, band.times, baseline=band.low, fill=True, **_AREA)
    else:
        area = ax.fill_between(band.times, band.low, band.high, **_AREA)
    nothing = 1.0 if kind in ("reliability", "availability") else 0.0
    unseen = (band.estimate == nothing) & (band.low < band.high)
    if (unseen | np.isnan(band.estimate)).all():
        return {f"None seen in plain simulation: {level} bound only": area}
    # A log scale drops the zeros, and what is left of a sparse curve would lie far too high.
    if log and kind != "unreliability" and unseen.mean() > _MOST_UNSEEN:
        return {f"Few seen in plain simulation: {level} limits only": area}
    shown = np.where(unseen & log, np.nan, band.estimate)
    if band.is_stepped:
        (line,) = ax.step(band.times, [*shown, shown[-1]], where="post", color=canvas.BLUE, lw=1.5)
        return {f"Simulated mean of each step, with {level} band": (area, line)}
    (line,) = ax.plot(band.times, shown, ".-", color=canvas.BLUE, lw=1.2, ms=2.5)
    return {f"Simulated, with {level} band": (area, line)}


def _draw_branched(ax: Axes, end: Band) -> canvas.Key:
    style: dict[str, Any] = {"color": canvas.RED, "clip_on": False, "zorder": 4}
    ax.plot([end.times[0]] * 2, [end.low[0], end.high[0]], marker="_", ms=9, **style)
    name = f"Rare-event estimate, with {canvas.percent(end.confidence)} interval"
    return {name: ax.plot(end.times, end.estimate, "o", ms=4, **style)[0]}


def _log_scale(ax: Axes, values: Floats) -> None:
    """Show the bulk of the values: a curve that starts from 0 would take any number of decades."""
    least = max(values.min(), np.quantile(values, 0.05) / 10)
    ax.set_yscale("log")
    ax.set_ylim(min(least / 2, values.max() / 20), 2 * values.max())
