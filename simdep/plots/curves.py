"""Probabilities and rates over time, with their bands and the exact curve on top."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from simdep.engine.interface import Floats
from simdep.plots import canvas

KINDS = ("reliability", "unreliability", "availability", "unavailability", "hazard")

_SMALL_CHANCE = 0.05  # a curve that stays below this gets a log scale
_DECADES = 6
_LOOSE_BOUND = 20  # a bound so many times the exact rate would flatten it on a linear scale
_TITLES = {
    "reliability": ("Reliability R(t)", "Probability of no failure so far"),
    "unreliability": ("Unreliability 1 − R(t)", "Probability of a failure so far"),
    "availability": ("Availability A(t)", "Probability of being up"),
    "unavailability": ("Unavailability 1 − A(t)", "Probability of being down"),
    "failure_rate": ("Failure rate of the system", "Failures"),
    "hazard": ("Rate of the first failure (hazard)", "First failures"),
}
_AREA: dict[str, Any] = {"color": canvas.SKY, "alpha": 0.35, "linewidth": 0}


@dataclass(frozen=True)
class Band:
    """Estimates with their limits: at each of `times`, or for a rate, between them."""

    times: Floats
    estimate: Floats
    low: Floats
    high: Floats
    confidence: float

    def complement(self) -> "Band":
        return Band(self.times, 1 - self.estimate, 1 - self.high, 1 - self.low, self.confidence)

    def seen(self, nothing: float = 0.0) -> Floats:
        """Give the estimates, less those that only say that nothing happened."""
        return np.where((self.estimate == nothing) & (self.low < self.high), np.nan, self.estimate)


Curve = tuple[Floats, Floats]
"""Times, and the exact values at them."""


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
    def end(self) -> float:
        times = [band.times for band in (self.band, self.branched) if band]
        return float(max(each[-1] for each in [*times, *(self.exact or ())[:1]]))


def telling(evidence: Callable[[str], Evidence]) -> list[str]:
    """Name the curves that are worth seeing, each from the side that shows more."""
    failed, down, hazard = map(evidence, ("unreliability", "unavailability", "hazard"))
    kinds = [_better_side("reliability", failed)] if failed else []
    # Without repair, the two are one curve.
    alike = failed.best.shape == down.best.shape and np.allclose(failed.best, down.best, atol=0)
    if down and not alike:
        kinds.append(_better_side("availability", down))
    return [*kinds, "hazard"] if (hazard.best > 0).any() else kinds


def _better_side(name: str, chance: Evidence) -> str:
    return f"un{name}" if chance.best.max() < _SMALL_CHANCE else name


def draw(ax: Axes, kind: str, evidence: Evidence, time_unit: str, note: str = "") -> None:
    title, meaning = _TITLES[kind]
    if kind in ("hazard", "failure_rate"):
        canvas.frame(ax, title, "", f"{meaning} (per {time_unit})")
        key = _draw_rate(ax, evidence)
    else:
        canvas.frame(ax, title, "", meaning)
        key = _draw_probability(ax, evidence, small=kind.startswith("un"))
    canvas.time_axis(ax, 0, evidence.end, time_unit)
    canvas.legend(ax, key, columns=2, note=note)


def _draw_probability(ax: Axes, evidence: Evidence, *, small: bool) -> canvas.Key:
    key: canvas.Key = {}
    shown = [evidence.best]
    if band := evidence.band:
        seen = band.seen(0.0 if small else 1.0)
        area = ax.fill_between(band.times, band.low, band.high, **_AREA)
        (line,) = ax.plot(band.times, seen, ".-", color=canvas.BLUE, lw=1.2, ms=2.5)
        key[_name_of(band, seen)] = area if np.isnan(seen).all() else (area, line)
        shown += [seen, band.high]
    key |= _draw_exact(ax, evidence.exact)
    if end := evidence.branched:
        style: dict[str, Any] = {"color": canvas.RED, "clip_on": False, "zorder": 4}
        ax.plot([end.times[0]] * 2, [end.low[0], end.high[0]], marker="_", ms=9, **style)
        name = f"Rare-event estimate, with {canvas.percent(end.confidence)} interval"
        key[name] = ax.plot(end.times, end.estimate, "o", ms=4, **style)[0]
        shown += [end.low, end.high]
    values = np.concatenate(shown)
    if small and evidence.best.max() < _SMALL_CHANCE and (values > 0).any():
        _log_scale(ax, values)
    else:
        low, high = ax.get_ylim()
        slack = 0.02 * (min(high, 1) - max(low, 0))
        ax.set_ylim(max(low, -slack), min(high, 1 + slack))
        canvas.plain_ticks(ax, "y")
    return key


def _draw_rate(ax: Axes, evidence: Evidence) -> canvas.Key:
    key: canvas.Key = {}
    if band := evidence.band:
        seen = band.seen()
        area = ax.stairs(band.high, band.times, baseline=band.low, fill=True, **_AREA)
        ax.stairs(seen, band.times, baseline=None, color=canvas.BLUE, lw=1.5)
        (line,) = ax.plot([], [], color=canvas.BLUE)
        key[_name_of(band, seen)] = area if np.isnan(seen).all() else (area, line)
    key |= _draw_exact(ax, evidence.exact)
    best, highest = np.nanmax(evidence.best), np.nanmax(band.high if band else evidence.best)
    if 0 < best < highest / _LOOSE_BOUND:
        _log_scale(ax, np.append(evidence.best, highest))
    else:
        ax.set_ylim(0, 1.12 * max(best, highest) or 1)
        canvas.plain_ticks(ax, "y")
    return key


def _draw_exact(ax: Axes, exact: Curve | None) -> canvas.Key:
    return {"Exact": ax.plot(*exact, color=canvas.INK, lw=0.9)[0]} if exact else {}


def _name_of(band: Band, seen: Floats) -> str:
    level = canvas.percent(band.confidence)
    if np.isnan(seen).all():
        return f"None seen in plain simulation: {level} bound only"
    return f"Simulated, with {level} band"


def _log_scale(ax: Axes, values: Floats) -> None:
    positive = values[values > 0]
    least = max(positive.min(), np.quantile(positive, 0.1) / 10**_DECADES)
    ax.set_yscale("log")
    ax.set_ylim(
        min(least / 2, positive.max() / 20), min(positive.max() * 2, max(1, positive.max()))
    )
