"""`simdep solve`."""

import sys

import typer

from simdep.cli import common


def solve(
    file: common.ModelFile,
    measure: common.Measures = None,
    horizon: common.Horizon = None,
    settings: common.Settings = None,
    as_json: common.Json = False,
) -> None:
    """Give exact values, each with the method that gave it."""
    from simdep.api import prepare
    from simdep.studies.solution import falls_short, solve_plan

    plan, measures = prepare(common.load(file, settings, horizon), measure or None)
    solution = solve_plan(plan, measures)
    if as_json:
        common.print_json(solution.to_dict())
    else:
        from simdep.report.summaries import show_solution

        show_solution(solution)
    if falls_short(solution.unsolved, measures, asked=bool(measure)):
        names = ", ".join(solution.unsolved)
        print(f'No exact method gives {names}. Use "simdep run" instead.', file=sys.stderr)
        raise typer.Exit(common.Status.NO_EXACT_METHOD)
