"""Lost production by cause, and the tables by year."""

from simdep.estimate.result import Result
from simdep.present import breakdown_tables as tables
from simdep.present.terminal.console import Grid, say
from simdep.present.terminal.summaries import interval_heading

_MOST_ROWS = 15


def show_production(result: Result) -> None:
    found = result.to_dict()["tables"]
    if "losses" not in found:
        return
    _show("Production by year", tables.production_grid(found["yearly"]))
    say(tables.PERCENTILES)
    for by in ("component", "mode", "kind"):
        _show(f"Lost production, by {by}", tables.losses_grid(found["losses"], by, _MOST_ROWS))
    say(tables.LOSSES)


def show_years(result: Result) -> None:
    if "yearly" not in result.tables:
        say()
        say('A yearly table needs a simulated measure over the horizon, such as "failures".')
        return
    yearly, unit = result.to_dict()["tables"]["yearly"], result.time_unit
    grids = (*tables.totals_grids(yearly, unit), *tables.item_grids(yearly, unit, 2 * _MOST_ROWS))
    for title, grid in grids:
        _show(title, grid)
    say()
    say(f"Each mean has its {interval_heading(result)}. {tables.BUDGET}")
    if "costs" in result.tables:
        say(tables.COSTS)


def _show(title: str, grid: Grid) -> None:
    say()
    say(title, style="bold")
    grid.show()
