"""Probabilities and rates over time, with their bands and the exact curve on top."""

from dataclasses import dataclass

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes

from simdep.engine.interface import Floats
from simdep.plots import canvas

_SMALL_CHANCE = 0.05  # a curve that stays below this gets a log scale
_DECADES = 6
_TITLES = {
    "reliability": ("Reliability R(t)", "Probability of no failure so far"),
    "unreliability": ("Unreliability 1 − R(t)", "Probability of a failure so far"),
    "availability": ("Availability A(t)", "Probability of being up"),
    "unavailability": ("Unavailability 1 − A(t)", "Probability of being down"),
    "failure_rate": ("Failure rate of the system", "Failures"),
    "hazard": ("Rate of the first failure (hazard)", "First failures"),
}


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


def draw_probability(
    ax: Axes, kind: str, band: Band | None, exact: Curve | None, time_unit: str
) -> None:
    title, meaning = _TITLES[kind]
    canvas.frame(ax, title, "", meaning)
    small = kind.startswith("un")
    key: dict[str, Artist | tuple[Artist, ...]] = {}
    shown = [np.zeros(0)]
    if band:
        seen = band.seen(0.0 if small else 1.0)
        area = ax.fill_between(band.times, band.low, band.high, color=canvas.SKY, alpha=0.35, lw=0)
        (line,) = ax.plot(band.times, seen, ".-", color=canvas.BLUE, lw=1.3, ms=2.5)
        key |= _key_of(band, seen, area, line)
        shown += [seen, band.high] if small else []
    if exact:
        key["Exact"] = ax.plot(*exact, "--", color=canvas.INK, lw=1.1)[0]
        shown.append(exact[1])
    _scale(ax, np.concatenate(shown), log=small)
    _finish(ax, key, band, exact, time_unit)


def draw_rate(ax: Axes, kind: str, band: Band | None, exact: Curve | None, time_unit: str) -> None:
    title, meaning = _TITLES[kind]
    canvas.frame(ax, title, "", f"{meaning} (per {time_unit})")
    key: dict[str, Artist | tuple[Artist, ...]] = {}
    if band:
        seen = band.seen()
        area = ax.stairs(
            band.high, band.times, baseline=band.low, fill=True, color=canvas.SKY, alpha=0.35, lw=0
        )
        ax.stairs(seen, band.times, baseline=None, color=canvas.BLUE, lw=1.5)
        key |= _key_of(band, seen, area, ax.plot([], [], color=canvas.BLUE)[0])
    if exact:
        key["Exact"] = ax.plot(*exact, "--", color=canvas.INK, lw=1.1)[0]
    ax.set_ylim(0, 1.08 * ax.get_ylim()[1])
    canvas.plain_ticks(ax, "y")
    _finish(ax, key, band, exact, time_unit)


def _key_of(
    band: Band, seen: Floats, area: Artist, line: Artist
) -> dict[str, Artist | tuple[Artist, ...]]:
    level = canvas.percent(band.confidence)
    if np.isnan(seen).all():
        return {f"Nothing seen in simulation: {level} bound only": area}
    return {f"Simulated, with {level} band": (area, line)}


def _scale(ax: Axes, values: Floats, *, log: bool) -> None:
    positive = values[values > 0]
    if log and len(positive) and positive.max() < _SMALL_CHANCE:
        least = max(positive.min(), np.quantile(positive, 0.1) / 10**_DECADES)
        ax.set_yscale("log")
        ax.set_ylim(min(least / 2, positive.max() / 20), positive.max() * 2)
        return
    low, high = ax.get_ylim()
    slack = 0.02 * (min(high, 1) - max(low, 0))
    ax.set_ylim(max(low, -slack), min(high, 1 + slack))
    canvas.plain_ticks(ax, "y")


def _finish(
    ax: Axes,
    key: dict[str, Artist | tuple[Artist, ...]],
    band: Band | None,
    exact: Curve | None,
    time_unit: str,
) -> None:
    ends = [*(band.times[-1:] if band else ()), *(exact[0][-1:] if exact else ())]
    canvas.time_axis(ax, 0, max(ends), time_unit)
    canvas.legend(ax, key)
