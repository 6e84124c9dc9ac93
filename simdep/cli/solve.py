"""`simdep solve`."""

import time
from typing import Annotated

import typer

import simdep
from simdep.cli import common, output, pictures

MaxTime = Annotated[
    str | None,
    typer.Option("--max-time", metavar="T", help="Stop after this long. [default: no limit]"),
]
Approximate = Annotated[
    bool,
    typer.Option("--approximate", help="Accept a numerical value, with a bound on its error."),
]


def solve(
    file: common.ModelFile,
    measure: common.Measures = None,
    horizon: common.Horizon = None,
    settings: common.Settings = None,
    approximate: Approximate = False,
    max_time: MaxTime = None,
    out: output.Out = None,
    plot: pictures.Plot = None,
    as_json: common.Json = False,
) -> None:
    """Give exact values, each with the method that gave it."""
    from simdep.api import prepare
    from simdep.estimate.options import read_seconds
    from simdep.present.terminal.summaries import show_solution
    from simdep.studies.solution import falls_short, solve_plan, with_curves

    model = common.load(file, settings, horizon)
    output.check(out, model)
    plan, measures = prepare(model, measure or None)
    seconds, began = read_seconds(max_time), time.monotonic()
    solution = solve_plan(plan, measures, approximate=approximate, seconds=seconds, progress=None)
    if plot and solution.stop == "exact":
        solution = with_curves(solution, seconds - (time.monotonic() - began))
    if plot and solution.stop != "exact":
        output.warn((f"{plot} is not drawn, since solving was cut short.",))
        plot = None
    output.deliver(
        solution,
        show_solution,
        lambda: output.save(out, solution),
        lambda: pictures.save_sheet(plot, solution),
        as_json=as_json,
    )
    if solution.stop == "interrupted":
        raise typer.Exit(common.Status.INTERRUPTED)
    if solution.stop == "time":
        raise simdep.NoExactMethod('Time ran out. Raise --max-time, or use "simdep run".')
    if falls_short(solution.unsolved, measures, asked=bool(measure)):
        names = ", ".join(solution.unsolved)
        kind, way = ("exact or numerical", "") if approximate else ("exact", "--approximate or ")
        raise simdep.NoExactMethod(
            f'No {kind} method gives {names}. Use {way}"simdep run" instead.'
        )
