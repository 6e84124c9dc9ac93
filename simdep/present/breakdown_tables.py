"""The tables "yearly" and "losses" as text, for the terminal and the report."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from simdep.estimate.breakdown.years import ALL, MAINTENANCE, SYSTEM, WHOLE
from simdep.present import numbers
from simdep.present.terminal.console import Grid

Row = dict[str, Any]

KINDS = {
    "repair": "Failure: active repair",
    "hidden": "Failure not yet found",
    "failed": "Failure with no work in hand",
    "delay": "Delay, or waiting for a shutdown",
    "part": "Waiting for parts",
    "crew": "Waiting for people",
    "planned": "Planned work",
    "restart": "Restart",
    "changeover": "Changeover to a spare",
    "capacity": "Lack of capacity",
}
PERCENTILES = (
    "P10, P50 and P90 are the values that 10%, 50% and 90% of missions stay at or below, so P10 "
    'is the poor case. Where "P90" means the production that is exceeded nine times in ten, as in '
    "reserves and energy yields, read the column P10."
)
BUDGET = (
    "P90 is the figure to budget on: nine missions in ten stay at or below it. That of a total is "
    "not the sum of its parts'."
)
COSTS = "Cash is as it is spent, with no discounting. Discounted cost is its value at time 0."
LOSSES = (
    "Lost and regained are in per cent of the volume demanded. A shortfall is put down to what "
    "limits the flow at the time, so the losses add up to the total. Regained is found by running "
    "the missions again without that cause alone. It does not add up: it is less where another "
    "cause would take over, and more where this one empties a buffer or holds up a crew."
)
_QUANTITIES = {
    "failures": "Failures",
    "preventive_jobs": "Preventive jobs",
    "requests": "Parts used",
    "crew_time": "Crew time",
    "cash_cost": "Cash cost",
    "discounted_cost": "Discounted cost",
}
_BY_ITEM = {
    "failures": "Component or mode",
    "preventive_jobs": "Component",
    "requests": "Stock",
    "crew_time": "Crew",
    "cash_cost": "Kind",
}
_MONEY = ("cash_cost", "discounted_cost")
_SCALES = ((1e6, ", in millions"), (1e3, ", in thousands"))
_YEARS_ACROSS = 5
_LOPSIDED = 1.5  # as the ratio of an interval's sides


def percentiles(row: Row, whole: Row) -> list[str]:
    """Show percentiles of production to three digits of the `whole` horizon's loss."""
    loss = 1 - (whole["mean"] or 0.0)
    places = min(max(-math.floor(math.log10(loss)), 1), 9) if loss > 0 else 1
    return [f"{row[level]:.{places}%}" for level in ("p10", "p50", "p90")]


def series(yearly: Sequence[Row], quantity: str) -> dict[str, list[Row]]:
    """Give the rows of each item; the last is that of the whole horizon."""
    found = defaultdict(list)
    for row in yearly:
        if row["quantity"] == quantity:
            found[row["item"]].append(row)
    return dict(found)


def production_grid(yearly: Sequence[Row]) -> Grid:
    shares, volumes = (series(yearly, name)[SYSTEM] for name in ("production", "lost_volume"))
    rows = [
        [_year(share), _percent(share, "mean"), *percentiles(share, shares[-1]), _mean(volume)]
        for share, volume in zip(shares, volumes, strict=True)
    ]
    return Grid(["Year", "Mean", "P10", "P50", "P90", "Lost volume"], _once(rows), "llrrrl")


def losses_grid(losses: Sequence[Row], by: str, most: int) -> Grid:
    """List the largest losses of one division, then the rest together, and the total."""
    own, total = [row for row in losses if row["by"] == by], losses[0]
    shown, rest = (own, []) if len(own) <= most + 1 else (own[:most], own[most:])
    rows = [
        [
            KINDS[row["kind"]] if by == "kind" else row["cause"],
            _percent(row, "loss"),
            f"{row['share']:.1%}",
            _percent(row, "regain"),
        ]
        for row in shown
    ]
    if rest:
        loss, share = (sum(row[key] for row in rest) for key in ("loss", "share"))
        rows.append([f"{len(rest):,} others", f"{numbers.rough(100 * loss)}%", f"{share:.1%}", ""])
    rows.append(["Total", _percent(total, "loss"), "100%" * bool(own), ""])
    heading = {"kind": "Kind of cause", "mode": "Mode"}.get(by, by.capitalize())
    return Grid([heading, "Lost", "Share of loss", "Regained if removed"], rows, "llrl")


def totals_grids(yearly: Sequence[Row], time_unit: str) -> Iterator[tuple[str, Grid]]:
    """Give the work of each year, and then its cost, each with its P90."""
    yearly, scale = _in_round_money(yearly)
    columns = {
        _title(quantity, time_unit): rows
        for quantity in _QUANTITIES
        if (rows := series(yearly, quantity).get(ALL)) and rows[-1]["mean"]
    }
    money = {title: columns.pop(title) for title in list(columns) if title.endswith("cost")}
    if spent := series(yearly, "cash_cost").get(MAINTENANCE):
        money = {"Cash cost of maintenance": spent} | {f"{k} with losses": money[k] for k in money}
    for title, part in (("Work by year", columns), ("Cost by year" + scale, money)):
        if part:
            headings = ["Year", *(heading for name in part for heading in (name, "P90"))]
            lines = [
                [_year(year[0]), *(cell for row in year for cell in (_mean(row), _p90(row)))]
                for year in zip(*part.values(), strict=True)
            ]
            yield title, Grid(headings, _once(lines), "l" + "lr" * len(part))


def item_grids(
    yearly: Sequence[Row], time_unit: str, most: int, years: int | None = None
) -> Iterator[tuple[str, Grid]]:
    """Give each quantity's `most` largest items, in the first `years` and over the horizon."""
    yearly, scale = _in_round_money(yearly)
    for quantity, heading in _BY_ITEM.items():
        items = _items(yearly, quantity)
        largest = sorted(items, key=lambda item: -items[item][-1]["mean"])[:most]
        shown = {item: _once(rows) for item, rows in items.items() if item in largest}
        title = f"{_title(quantity, time_unit)}, by {heading.lower()}" + scale * (
            quantity in _MONEY
        )
        title += f": the largest {most} of {len(items):,}" * (len(items) > most)
        for places in _blocks(len(next(iter(shown.values()), [])), years):
            first = next(iter(shown.values()))
            headings = [heading, "", *(_year(first[place], "Year ") for place in places)]
            rows = []
            for item, own in shown.items():
                name = item.replace("_", " ") if quantity == "cash_cost" else item
                rows.append([name, "mean", *(_mean(own[place]) for place in places)])
                rows.append(["", "P90", *(_p90(own[place]) for place in places)])
            yield (
                title + " (continued)" * bool(places[0]),
                Grid(headings, rows, "l" * len(headings)),
            )


def _in_round_money(yearly: Sequence[Row]) -> tuple[list[Row], str]:
    """Give large costs in thousands or millions, and the words that say so."""
    largest = max((row["mean"] for row in yearly if row["quantity"] in _MONEY), default=0.0)
    factor, words = next(((f, w) for f, w in _SCALES if largest >= 1000 * f), (1, ""))
    scaled = [
        {k: v / factor if k.startswith(("mean", "p")) and v else v for k, v in row.items()}
        if row["quantity"] in _MONEY
        else row
        for row in yearly
    ]
    return scaled, words


def _items(yearly: Sequence[Row], quantity: str) -> dict[str, list[Row]]:
    """Leave out the totals, and a component that its modes stand for."""
    items = series(yearly, quantity)
    left_out = {ALL, SYSTEM, MAINTENANCE}
    if quantity == "failures":
        left_out |= {item.partition(".")[0] for item in items if "." in item}
    return {item: rows for item, rows in items.items() if item not in left_out}


def _blocks(count: int, years: int | None) -> list[list[int]]:
    """Deal the years into tables that fit a page. The whole horizon, which is last, ends one."""
    places = list(range(count - 1))[:years]
    blocks = [places[n : n + _YEARS_ACROSS] for n in range(0, len(places), _YEARS_ACROSS)] or [[]]
    return [*blocks[:-1], [*blocks[-1], count - 1]] if count else []


def _once(rows: list[Any]) -> list[Any]:
    """A horizon of one period needs no total."""
    return rows[:1] if len(rows) == 2 else rows


def _title(quantity: str, time_unit: str) -> str:
    return _QUANTITIES[quantity] + f" ({time_unit})" * (quantity == "crew_time")


def _year(row: Row, before: str = "") -> str:
    return "All years" if row["year"] == WHOLE else before + row["year"]


def _figures(row: Row, key: str) -> list[float]:
    figures = (row[key + end] for end in ("", "_low", "_high"))
    return [math.nan if figure is None else float(figure) for figure in figures]


def _mean(row: Row) -> str:
    return _briefly(_figures(row, "mean"))


def _percent(row: Row, key: str) -> str:
    return _briefly([100 * figure for figure in _figures(row, key)], "%")


def _p90(row: Row) -> str:
    return "" if row["p90"] is None else numbers.rough(row["p90"])


def _briefly(figures: list[float], unit: str = "") -> str:
    """Show an interval as ± its longer side, unless it is lopsided."""
    value, low, high = figures
    if math.isnan(value):
        return ""
    if not low < high:
        return numbers.exact(value) + unit
    shorter, longer = sorted((value - low, high - value))
    if longer <= _LOPSIDED * shorter:
        return numbers.plus_or_minus(value, longer) + unit
    estimate, limits = numbers.with_interval(value, low, high)
    return f"{estimate}{unit} ({limits}{unit})"
