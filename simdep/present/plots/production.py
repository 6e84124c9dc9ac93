"""Production year by year, and where it is lost."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from simdep.engine.interface import Floats
from simdep.estimate.breakdown.years import WHOLE
from simdep.estimate.statistics import digits
from simdep.present.breakdown_tables import KINDS
from simdep.present.plots import canvas

_MOST = 15
_COLOURS = {
    "repair": canvas.RED,
    "hidden": canvas.PURPLE,
    "failed": canvas.SLATE,
    "delay": canvas.YELLOW,
    "part": canvas.GREEN,
    "crew": canvas.ORANGE,
    "planned": canvas.BLUE,
    "restart": canvas.SKY,
    "changeover": canvas.INK,
    "capacity": canvas.GREY,
}


def draw_years(ax: Axes, yearly: pd.DataFrame, year: float) -> None:
    """`year` is its length in the model's unit."""
    rows = yearly[(yearly["quantity"] == "production") & (yearly["year"] != WHOLE)]
    middle = (rows["start"] + rows["end"]).to_numpy() / 2 / year + 0.5
    width = 0.7 * (rows["end"] - rows["start"]).to_numpy() / year
    mean, p10, p50, p90 = (100 * rows[key].to_numpy() for key in ("mean", "p10", "p50", "p90"))
    canvas.frame(ax, "Production by year", "Year", "Share of the demand met (%)")
    bars = ax.bar(middle, p90 - p10, width, p10, color=canvas.SKY, alpha=0.55)
    key: canvas.Key = {
        "P10 to P90": bars[0],
        "P50": ax.hlines(p50, middle - width / 2, middle + width / 2, color=canvas.BLUE, lw=1.5),
        "Mean": ax.plot(middle, mean, "o", color=canvas.INK, ms=4)[0],
    }
    ax.use_sticky_edges = False
    ax.margins(x=0.02, y=0.08)
    ax.set_xlim(0.4, max(rows["end"].iloc[-1] / year, 1) + 0.6)
    ax.xaxis.set_major_locator(MaxNLocator(20, integer=True, min_n_ticks=1))
    ax.grid(False, axis="x")
    canvas.plain_ticks(ax, "y")
    canvas.legend(ax, key, note="One mission in ten falls below a year's bar, and one above it.")


def draw_losses(ax: Axes, losses: pd.DataFrame) -> None:
    canvas.frame(ax, "Lost production, by mode and kind of cause", "Share of the demand lost (%)")
    modes = losses[losses["by"] == "mode"].set_index("cause")
    room = min(canvas.room_for_rows(ax, len(modes) + 3, most=_MOST + 3), _MOST)
    shown, detail = modes.iloc[:room], losses[losses["by"] == "mode and kind"]
    key: canvas.Key = {}
    left: Floats = np.zeros(len(shown))
    for kind, label in KINDS.items():
        own = detail[detail["kind"] == kind].set_index("cause")["loss"]
        if (part := 100 * own.reindex(shown.index, fill_value=0.0).to_numpy()).any():
            key[label] = ax.barh(range(len(shown)), part, 0.7, left, color=_COLOURS[kind])[0]
            left = left + part
    canvas.label_rows(ax, shown.index)
    canvas.figures_beside(ax, (f"{digits.rough(loss)}%" for loss in left.tolist()))
    canvas.plain_ticks(ax, "x")
    if not len(shown):
        canvas.remark(ax, "No production was seen to be lost.")
        return
    ax.set_xlim(0, 1.03 * left.max())
    rest = modes.iloc[room:]
    note = (
        f"The {len(rest):,} others lose {digits.rough(100 * float(rest['loss'].sum()))}% together."
    )
    canvas.legend(ax, key, note=note if len(rest) else "")
