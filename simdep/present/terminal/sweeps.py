"""What `sweep` and `compare` print."""

from collections.abc import Mapping, Sequence

from simdep.model.quantities import Raw
from simdep.present.terminal import studies
from simdep.present.terminal.console import say, table
from simdep.studies.compare import Differences
from simdep.studies.figures import Figure, Study
from simdep.studies.sweep import Point, Sweep

_MEASURES_ABREAST = 2


def show_sweep(sweep: Sweep) -> None:
    studies.show_title(sweep, "Sweep")
    names = list(sweep.units)
    for first in range(0, len(names), _MEASURES_ABREAST):
        show_points(sweep, sweep.points, names[first : first + _MEASURES_ABREAST])
        say()
    studies.show_ending(sweep)


def show_points(
    study: Study, points: Sequence[Point], names: Sequence[str], remarks: Sequence[str] = ()
) -> None:
    """Print a row for each point. A measure that is exact throughout needs no intervals."""
    columns = [
        (name, "r", [_text(p._written[name]) for p in points]) for name in points[0]._written
    ]
    for name in names:
        columns += _figure_columns(study, name, [point.measures for point in points])
    if remarks:
        columns.append(("", "l", list(remarks)))
    headings, sides, cells = zip(*columns, strict=True)
    table(headings, zip(*cells, strict=True), align="".join(sides))


def _figure_columns(
    study: Study, name: str, rows: Sequence[Mapping[str, Figure]]
) -> list[tuple[str, str, list[str]]]:
    estimates, intervals = zip(*(studies.figure_cells(name, r[name]) for r in rows), strict=True)
    columns = [(studies.label(study, name), "r", list(estimates))]
    if study.engine is not None:
        columns.append((studies.interval_heading(study), "l", list(intervals)))
    return columns


def _text(value: Raw) -> str:
    return str(value).lower() if isinstance(value, bool) else str(value)


def show_differences(found: Differences) -> None:
    studies.show_title(found, "Comparison")
    for name, figure in found.baseline.items():
        value = studies.figure_text(name, figure)
        say(f"{studies.label(found, name)} is {value} for {found.reference}", style="bold")
        rows = [
            (each.name, *studies.change_cells(name, difference), difference.verdict)
            for each in found.alternatives
            for difference in [each.measures[name]]
        ]
        table(("For", "It is", "Change", studies.interval_heading(found), ""), rows, align="lrrll")
        say()
    studies.show_ending(found)
