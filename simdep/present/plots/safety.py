"""The saw-tooth of a safety function's PFD, with its mean and the SIL bands."""

import math

from matplotlib.axes import Axes

from simdep.model.errors import ModelError, quoted, suggest
from simdep.present.plots import canvas
from simdep.present.safety_tables import figure
from simdep.studies.safety.design import YEAR
from simdep.studies.safety.integrity import HIGHEST_SIL
from simdep.studies.safety.result import WHOLE, SilVerification

_SHADES = ("#fbe9dd", "#fdf5dc", "#e4f3ec", "#e2eef7")


def draw_pfd(ax: Axes, found: SilVerification, subsystem: str | None) -> None:
    if subsystem is not None and subsystem not in found.subsystems:
        hint = suggest(str(subsystem), found.subsystems)
        raise ModelError(f"there is no subsystem {quoted(subsystem)}. {hint}", "subsystem")
    name = subsystem or WHOLE
    mean = (found.subsystems[name] if subsystem else found.function).pfd_avg
    curve = found.curves()[name]
    canvas.frame(ax, f"{canvas.shortened(name, 50)}: PFD over time", "Time (y)", "PFD")
    ax.set_xlim(0, found.mission_time / YEAR)
    if not mean:
        canvas.remark(ax, "It never fails dangerously.")
        return
    target = found.target if found.low_demand and not subsystem else None
    low = 10.0 ** math.floor(math.log10(min(mean, target or mean)) - 1.3)
    high = min(10.0 ** math.ceil(math.log10(max(curve.max(), target or 0)) + 0.1), 1.5)
    ax.set_yscale("log")
    ax.set_ylim(low, high)
    ax.grid(False)
    key: canvas.Key = {}
    (key["PFD"],) = ax.plot(
        curve.index / YEAR, curve.clip(lower=low / 10), color=canvas.BLUE, lw=1.1
    )
    key[f"PFDavg {figure(mean)}"] = ax.axhline(mean, color=canvas.RED, lw=1.3, ls="--")
    if target:
        key[f"Target {figure(target)}"] = ax.axhline(target, color=canvas.INK, lw=1, ls=":")
    if found.low_demand:
        _shade_bands(ax, low, high)
    note = "The bands apply to the average." if found.low_demand else "PFH decides the band."
    canvas.legend(ax, key, note=note + " A spike is a bypass." * _has_bypass(found, subsystem))


def _has_bypass(found: SilVerification, subsystem: str | None) -> bool:
    return any(group.bypass for group in found._design.groups if subsystem in (None, group.name))


def _shade_bands(ax: Axes, low: float, high: float) -> None:
    for sil, shade in zip(range(1, HIGHEST_SIL + 1), _SHADES, strict=True):
        top = 10.0**-sil
        bottom = top / 10 if sil < HIGHEST_SIL else min(low, top / 10)
        top, bottom = min(top, high), max(bottom, low)
        if top > 1.5 * bottom:
            ax.axhspan(bottom, top, color=shade, lw=0, zorder=0)
            at, where = (1.01, math.sqrt(top * bottom)), ax.get_yaxis_transform()
            ax.text(*at, f"SIL {sil}", transform=where, va="center", size=canvas.SMALL)
