"""`simdep solve`."""

import sys

import typer

from simdep.cli import common, output, pictures


def solve(
    file: common.ModelFile,
    measure: common.Measures = None,
    horizon: common.Horizon = None,
    settings: common.Settings = None,
    out: output.Out = None,
    plot: pictures.Plot = None,
    as_json: common.Json = False,
) -> None:
    """Give exact values, each with the method that gave it."""
    from simdep.api import prepare
    from simdep.studies.solution import falls_short, solve_plan

    model = common.load(file, settings, horizon)
    output.check(out, model)
    plan, measures = prepare(model, measure or None)
    solution = solve_plan(plan, measures)
    if as_json:
        common.print_json(solution.to_dict())
    else:
        from simdep.report.summaries import show_solution

        show_solution(solution)
    output.save(out, solution)
    pictures.save_sheet(plot, solution)
    if falls_short(solution.unsolved, measures, asked=bool(measure)):
        names = ", ".join(solution.unsolved)
        print(f'No exact method gives {names}. Use "simdep run" instead.', file=sys.stderr)
        raise typer.Exit(common.Status.NO_EXACT_METHOD)
