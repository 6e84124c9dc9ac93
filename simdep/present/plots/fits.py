"""The picture of a fit: lives on Weibull paper, and histories as the mean cumulative function."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from simdep.present.fit_tables import counts
from simdep.present.plots import canvas
from simdep.present.plots.probability_paper import STYLES, draw_modes, draw_paper
from simdep.studies.fitting.result import Fit

_MODELS = {"crow_amsaa": "Crow-AMSAA", "kijima_1": "Kijima I", "kijima_2": "Kijima II"}


def draw_fit(ax: Axes | None, fit: Fit) -> Axes:
    ax, note = canvas.axes(ax), f"{counts(fit)}."
    commonest = sorted(fit.modes.items(), key=lambda pair: -pair[1].failures)
    modes = {canvas.shortened(name): mode for name, mode in commonest[: len(canvas.SERIES)]}
    if len(modes) < len(fit.modes):
        note += f" Of {len(fit.modes)} modes, the commonest are drawn."
    if fit.trend:
        key = _draw_histories(ax, fit, modes)
        note += " The steps allow for the machines that were under watch at each age."
    elif modes:
        key = draw_modes(ax, dict(_mode_curve(*each) for each in modes.items()), fit.time_unit)
        note += " Each mode is drawn as if the others did not occur."
    else:
        tables = fit._tables
        key = draw_paper(ax, tables["points"], tables["curves"], fit._running_ages, fit.time_unit)
        if fit.failures and fit.running:
            note += " The points allow for the units still running."
        elif fit.best and not fit.failures:
            note += " The line is the lower bound on life at the given shape."
    canvas.legend(ax, key, columns=3 if fit.trend or modes else 4, note=note)
    return ax


def _mode_curve(name: str, mode: Fit) -> tuple[str, Any]:
    shown, curves = mode.chosen or mode.best or "", mode._tables["curves"]
    return f"{name} ({shown})", (mode._tables["points"], curves["time"], curves[shown])


def _draw_histories(ax: Axes, fit: Fit, modes: dict[str, Fit]) -> canvas.Key:
    age = f"Total age ({fit.time_unit})"
    canvas.frame(ax, "Mean cumulative function", age, "Mean failures of a machine")
    canvas.resize(ax, canvas.WIDTH, 1.3 * canvas.HEIGHT)
    key: canvas.Key = {}
    for number, (name, mode) in enumerate(modes.items()):
        colour, curves = canvas.SERIES[number], mode._tables["mcf_curves"]
        drawn = _draw_steps(ax, mode, colour)
        if mode.chosen and mode.chosen in curves:
            ax.plot(curves["time"], curves[mode.chosen], "--", color=colour, lw=1.2)
            name += f" (dashed: {_MODELS[mode.chosen]})"
        key[name] = drawn
    curves = fit._tables["mcf_curves"]
    if not modes:
        band, steps = _draw_steps(ax, fit, canvas.INK)
        key |= {"Records": steps, f"{canvas.percent(fit.confidence)} interval": band}
        for rank, name in enumerate(fit.recurrent):
            look: dict[str, Any] = {"color": canvas.SERIES[rank], "ls": STYLES[rank], "lw": 1.4}
            label = _MODELS[name] + " (for the model)" * (name == fit.chosen)
            key[label] = ax.plot(curves["time"], curves[name], **look)[0]
    if not fit.failures:
        canvas.remark(ax, "No machine failed, so nothing can be fitted.")
    ax.set_xlim(0, curves["time"][-1])
    ax.set_ylim(bottom=0)
    canvas.plain_ticks(ax, "x")
    canvas.plain_ticks(ax, "y")
    return key


def _draw_steps(ax: Axes, fit: Fit, colour: str) -> tuple[Any, Any]:
    table, span = fit._tables["mcf"], fit._tables["mcf_curves"]["time"]
    ages = [span[0], *table["time"], span[-1]]
    means, lows, highs = (
        np.array([0.0, *table[name], *(table[name][-1:] or [0.0])])
        for name in ("failures", "low", "high")
    )
    band = ax.fill_between(ages, lows, highs, step="post", color=colour, alpha=0.13, lw=0)
    return band, ax.step(ages, means, where="post", color=colour, lw=1.1, zorder=3)[0]
