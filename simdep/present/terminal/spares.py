"""What `spares` prints."""

import math

from simdep.present import numbers
from simdep.present.terminal import studies
from simdep.present.terminal.console import say, table
from simdep.studies.spares.result import Holding, Spares


def show_spares(found: Spares) -> None:
    studies.show_title(found, "Spares")
    if found.chosen:
        aims = [f"for {found.requirement}"] if found.requirement else []
        aims += [] if found.budget is None else [f"within {_money(found.budget)}"]
        _show_holding(found, f"Chosen, {', '.join(aims)}", found.chosen)
    elif found.requirement:
        say(f"No holding is shown to meet {found.requirement}.", style="bold")
    _show_holding(found, "As written", found.as_written)
    say()
    if found.chosen:
        _show_levels(found, found.chosen)
    say(f"Some of the {len(found.curve):,} steps of marginal analysis:", style="bold")
    _show_points(found)
    say()
    studies.show_ending(found)


def _show_holding(found: Spares, title: str, holding: Holding) -> None:
    parts = sum(holding.levels.values())
    count = f"{parts:,} part{'s' * (parts != 1)}"
    say(f"{title}: {count}, worth {_money(holding.investment)}", style="bold")
    studies.show_figures(
        found, holding.measures, confirmed=holding is found.chosen and holding.confirmed
    )


def _show_levels(found: Spares, chosen: Holding) -> None:
    rows = [
        (name, f"{level:,}", f"{found.as_written.levels[name]:,}", _money(found.prices[name]))
        for name, level in chosen.levels.items()
    ]
    table(("Stock", "Hold", "As written", "Price"), rows, align="lrrr")
    say()


def _show_points(found: Spares) -> None:
    name = found.measure
    rows = [
        (
            _money(each.investment),
            f"{sum(each.levels.values()):,}",
            "" if math.isnan(each.predicted) else studies.roughly(name, each.predicted),
            *studies.figure_cells(name, each.measures[name]),
            "chosen" if each is found.chosen else "",
        )
        for each in found.points
    ]
    headings = ("Investment", "Parts", "By formula", name, studies.interval_heading(found), "")
    table(headings, rows, align="rrrrll")


def _money(amount: float) -> str:
    return f"{amount:,.0f}" if amount >= 1000 else numbers.exact(amount)
