"""`simdep solve`."""

from typing import Annotated

import typer

import simdep
from simdep.cli import common, output, pictures

MaxTime = Annotated[
    str | None,
    typer.Option("--max-time", metavar="T", help="Stop after this long. [default: no limit]"),
]


def solve(
    file: common.ModelFile,
    measure: common.Measures = None,
    horizon: common.Horizon = None,
    settings: common.Settings = None,
    max_time: MaxTime = None,
    out: output.Out = None,
    plot: pictures.Plot = None,
    as_json: common.Json = False,
) -> None:
    """Give exact values, each with the method that gave it."""
    from simdep.api import prepare
    from simdep.report.summaries import show_solution
    from simdep.studies.solution import falls_short, solve_plan

    model = common.load(file, settings, horizon)
    output.check(out, model)
    plan, measures = prepare(model, measure or None)
    solution = solve_plan(plan, measures, max_time=max_time, progress=None)
    writes = [lambda: output.save(out, solution)]
    if solution.stop == "exact":  # the curves of a picture would take as long again
        writes.append(lambda: pictures.save_sheet(plot, solution))
    elif plot:
        output.warn((f"{plot} is not drawn, since solving was cut short.",))
    output.deliver(solution, show_solution, *writes, as_json=as_json)
    if solution.stop == "interrupted":
        raise typer.Exit(common.Status.INTERRUPTED)
    names = ", ".join(solution.unsolved)
    if solution.stop == "time":
        raise simdep.NoExactMethod(
            f'Time ran out for {names}. Raise --max-time, or use "simdep run".'
        )
    if falls_short(solution.unsolved, measures, asked=bool(measure)):
        raise simdep.NoExactMethod(f'No exact method gives {names}. Use "simdep run" instead.')
