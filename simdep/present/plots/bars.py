"""Where downtime and money go, largest first."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from simdep.present.plots import canvas

_MOST = 15
_LONGEST_LINE = 3  # times the longest bar; an interval may run on beyond the axes
_WAITS = {
    "hidden": ("Failure not yet found", canvas.PURPLE),
    "delay": ("Delay", canvas.YELLOW),
    "part": ("Waiting for a part", canvas.GREEN),
    "shutdown": ("Held for a shutdown", "#8c6d31"),
    "crew": ("Waiting for people", canvas.ORANGE),
    "off_shift": ("Waiting for the shift or the weather", canvas.SKY),
    "travel": ("Travel", canvas.INK),
    "work": ("Repair", canvas.RED),
    "planned": ("Planned work", canvas.BLUE),
    "no_repair": ("No repair, or a down state", canvas.GREY),
}


def draw_causes(ax: Axes, causes: pd.DataFrame, time_unit: str, note: str) -> None:
    canvas.frame(ax, "System downtime, by cause", f"Mean downtime in a mission ({time_unit})")
    _draw_shares(ax, causes.set_index("cause"), "downtime", "The system was never seen down.")
    canvas.footnote(ax, note)


def draw_costs(ax: Axes, costs: pd.DataFrame, note: str) -> None:
    canvas.frame(ax, "Cost, by kind", "Mean cost of a mission (the model's currency)")
    amounts = costs.set_index("kind").rename(lambda kind: kind.replace("_", " "))
    _draw_shares(ax, amounts, "cost", "No cost was seen.")
    canvas.footnote(ax, note)


def draw_waits(ax: Axes, unit_downtime: pd.DataFrame, time_unit: str, note: str) -> None:
    canvas.frame(
        ax,
        "Why units are down, and what repairs wait for",
        f"Mean downtime of the unit in a mission ({time_unit})",
    )
    parts = unit_downtime.set_index("unit").reindex(columns=list(_WAITS), fill_value=0.0)
    parts = parts.loc[_ranked(parts.sum(axis=1)).index]
    room = canvas.room_for_rows(ax, len(parts) + 2, most=_MOST + 2)
    if len(parts) > room:
        rest = parts.iloc[room - 1 :]
        parts = parts.iloc[: room - 1].copy()
        parts.loc[f"mean of {len(rest):,} others"] = rest.mean()
    key, left = {}, np.zeros(len(parts))
    for column, (label, colour) in _WAITS.items():
        if parts[column].any():
            key[label] = ax.barh(range(len(parts)), parts[column], 0.7, left, color=colour)[0]
            left = left + parts[column].to_numpy()
    _finish(ax, list(parts.index), "No unit was seen down.")
    ax.set_xlim(0, 1.03 * left.max() if len(left) else 1)
    canvas.legend(ax, key, note=note)


def _draw_shares(ax: Axes, table: pd.DataFrame, column: str, if_none: str) -> None:
    amounts = _ranked(table[column])
    room, total = canvas.room_for_rows(ax, len(amounts), most=_MOST), amounts.sum()
    names, values = list(amounts.index[:room]), list(amounts.iloc[:room])
    labels = [_share(value / total) for value in values]
    colours = [canvas.BLUE] * room
    if len(amounts) > room:
        rest = amounts.iloc[room - 1 :]
        names[-1], values[-1] = f"mean of {len(rest):,} others", rest.mean()
        labels[-1], colours[-1] = f"{_share(rest.sum() / total)} in all", canvas.GREY
    ax.barh(range(len(values)), values, 0.7, color=colours)
    canvas.figures_beside(ax, labels)
    end = max(values, default=1)
    if f"{column}_low" in table and values:
        shown = table.loc[amounts.index[: room - (len(amounts) > room)]]
        low, high = shown[f"{column}_low"], shown[f"{column}_high"]
        ax.hlines(range(len(shown)), low, high, color=canvas.INK, lw=1.2)
        end = min(max([end, *high]), _LONGEST_LINE * end)
    ax.set_xlim(0, 1.03 * end)
    _finish(ax, names, if_none)


def _share(share: float) -> str:
    return f"{share:.1%}" if share >= 0.0005 else "< 0.1%"


def _ranked(amounts: "pd.Series[float]") -> "pd.Series[float]":
    return amounts[amounts > 0].sort_values(ascending=False, kind="stable")


def _finish(ax: Axes, names: list[str], if_none: str) -> None:
    canvas.label_rows(ax, names)
    canvas.plain_ticks(ax, "x")
    if not names:
        ax.set_xticks([])
        canvas.remark(ax, if_none)
