"""The parts of a report that the breakdown gives: production, its losses, and each year's work."""

from dataclasses import dataclass
from functools import partial

from simdep.estimate.breakdown.years import SYSTEM
from simdep.estimate.result import Result
from simdep.present import breakdown_tables as tables
from simdep.present import numbers
from simdep.present.page.inputs import input_grids
from simdep.present.page.items import Chapter, Table, picture
from simdep.present.terminal.summaries import interval_heading

_LARGEST, _MOST_ROWS, _MOST_YEARS = 5, 15, 10


@dataclass(frozen=True)
class Opening:
    """What the report of a production model begins with."""

    mean: str
    interval: str
    percentiles: dict[str, str]
    losses: Table


def opening_of(breakdown: Result, result: Result) -> Opening | None:
    if "losses" not in breakdown.tables:
        return None
    found = breakdown.to_dict()["tables"]
    whole = tables.series(found["yearly"], "production")[SYSTEM][-1]
    levels = "P10, the poor case", "P50", "P90, the good case"
    spread = dict(zip(levels, tables.percentiles(whole, whole), strict=True))
    figures = [whole[key] for key in ("mean", "mean_low", "mean_high")]
    if own := result.get("production"):  # which may rest on more missions
        figures = [own.estimate, own.low, own.high]
    mean, limits = numbers.with_interval(*(100 * (figure or 0.0) for figure in figures))
    grid = tables.losses_grid(found["losses"], "component", _LARGEST)
    losses = Table("The largest losses, in per cent of the demand", grid)
    return Opening(f"{mean}%", f"{limits}%" if " to " in limits else "", spread, losses)


def production_chapters(result: Result) -> dict[str, Chapter]:
    found, lead = result.to_dict()["tables"], _intervals(result)
    years = Table("", tables.production_grid(found["yearly"]), [tables.PERCENTILES])
    by_year = picture("Chart: production by year", partial(result.plot, "production"))
    by_cause = picture("Chart: lost production", partial(result.plot, "losses"))
    losses = [
        Table(f"By {by}", tables.losses_grid(found["losses"], by, _MOST_ROWS))
        for by in ("kind", "component", "mode")
    ]
    several = len(years.grid.rows) > 1
    return {
        "production": Chapter("Production by year", lead, [by_year, years] if several else [years]),
        "losses": Chapter("Lost production", tables.LOSSES, [by_cause, *losses]),
    }


def yearly_chapter(result: Result) -> Chapter:
    yearly, unit = result.to_dict()["tables"]["yearly"], result.time_unit
    grids = list(tables.totals_grids(yearly, unit))
    notes = [tables.COSTS] * ("costs" in result.tables)
    if grids and len(grids[0][1].rows) > _MOST_YEARS + 1:
        notes.append('"simdep run --yearly" gives every item in every year, also as a workbook.')
    grids += tables.item_grids(yearly, unit, _MOST_ROWS, _MOST_YEARS)
    lead = " ".join([_intervals(result), tables.BUDGET, *notes])
    return Chapter("Maintenance by year", lead, [Table(*each, style="years") for each in grids])


def inputs_chapter(result: Result) -> Chapter:
    lead = f"These are as the model gives them. A time with no unit is in {result.time_unit}."
    grids = input_grids(result.to_model())
    return Chapter("Inputs", lead, [Table(*each, style="inputs") for each in grids])


def _intervals(result: Result) -> str:
    return f"Each mean has its {interval_heading(result)}, after ± or in brackets."
