"""What `run --details` adds: the tables that explain a mission."""

import math
from typing import Any

from simdep.estimate.result import Result, discounts
from simdep.present import numbers
from simdep.present.terminal.console import Grid, say
from simdep.present.terminal.summaries import interval_heading

Row = dict[str, Any]

_MOST_ROWS = 30
TITLES = {
    "phases": "Phases, each with its share of the first failures",
    "causes": "System downtime, by cause",
    "unit_downtime": "Each unit's downtime, by kind",
    "nodes": "Nodes",
    "crews": "Crews",
    "stocks": "Stocks",
    "buffers": "Buffers",
    "takeovers": "Takeovers, by outcome",
    "costs": "Cost, by kind",
    "percentiles": "Spread from one mission to another",
    "profile": "Period by period",
    "curves": "Reliability and availability at each time, and downtime since the row before",
}
_WITH_COSTS = ("costs", "percentiles", "profile")
_DISCOUNTED = " (costs are discounted; --yearly gives the cash)"
_REDUNDANT = ("unavailability", "failed", "survived")  # downtime and reliability say the same


def show_details(result: Result) -> None:
    say()
    if not result.tables:
        say(
            'There are no details without a simulated measure over the horizon, such as "failures".'
        )
        return
    tables = result.to_dict()["tables"]
    say(basis(result, tables["curves"]))
    for name, title in TITLES.items():
        _show_table(
            name,
            title + _DISCOUNTED * (discounts(result) and name in _WITH_COSTS),
            tables.get(name, []),
        )


def show_phases(result: Result) -> None:
    if "phases" in result.tables:
        _show_table("phases", TITLES["phases"], result.to_dict()["tables"]["phases"])


def _show_table(name: str, title: str, listed: list[Row]) -> None:
    if rows := worth_showing(name, listed):
        say()
        say(title, style="bold")
        details_grid(name, rows[:_MOST_ROWS]).show()
        if len(rows) > _MOST_ROWS:
            say(f"... and {len(rows) - _MOST_ROWS:,} more, which --json lists.")


def basis(result: Result, curves: list[Row]) -> str:
    """Say what the tables rest on, which may be fewer missions than the measures do."""
    missions = curves[0]["failed"] + curves[0]["survived"]
    return (
        f"Means of {missions:,.0f} mission{'s' * (missions != 1)}, with times in "
        f"{result.time_unit} and the {interval_heading(result)} in brackets."
    )


def worth_showing(name: str, rows: list[Row]) -> list[Row]:
    match name:
        case "curves":
            return _by_tenths(rows)
        case "nodes":  # the system and its blocks are last, after what may be thousands of units
            return rows[::-1] if len(rows) > _MOST_ROWS else rows
        case "unit_downtime":
            return sorted((row for row in rows if row["total"]), key=lambda row: -row["total"])
        case "costs" | "takeovers":
            return [row for row in rows if row.get("cost") or row.get("count")]
    return rows


def _by_tenths(curves: list[Row]) -> list[Row]:
    """Keep every tenth row, with the downtime since the last, which its instant may not show."""
    rows = [{k: v for k, v in row.items() if not k.startswith("mean_")} for row in curves[::10]]
    if "mean_availability" in curves[0]:
        down = [(1 - row["mean_availability"]) * curves[1]["time"] for row in curves[1:]]
        for number, row in enumerate(rows):
            row["downtime"] = sum(down[max(10 * number - 10, 0) : 10 * number], 0.0)
    return rows


def details_grid(name: str, rows: list[Row]) -> Grid:
    hide_zeros = name == "unit_downtime"
    keys = [key for key in rows[0] if not key.endswith(("_low", "_high")) and key not in _REDUNDANT]
    keys = [key for key in keys if not hide_zeros or any(row[key] for row in rows)]
    headings = [key.replace("_", " ").capitalize() for key in keys]
    align = "".join(
        "l" if _is_name(rows[0], key) or f"{key}_low" in rows[0] else "r" for key in keys
    )
    return Grid(headings, [[_cell(row, key) for key in keys] for row in rows], align)


def _is_name(row: Row, key: str) -> bool:
    return isinstance(row[key], str) and f"{key}_low" not in row


def _cell(row: Row, key: str) -> str:
    if _is_name(row, key):
        return str(row[key])
    if f"{key}_low" not in row:
        if key == "share":
            return f"{row[key]:.1%}"
        in_full = key in ("time", "start", "end") or row.get("quantity") == "production"
        return numbers.exact(row[key]) if in_full else numbers.rough(row[key])
    figures = (row[key + end] for end in ("", "_low", "_high"))
    value, low, high = (math.nan if figure is None else float(figure) for figure in figures)
    estimate, limits = numbers.with_interval(value, low, high)
    return f"{estimate} ({limits})" if low < high else estimate
