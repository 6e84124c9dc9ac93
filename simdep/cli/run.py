"""`simdep run`."""

from typing import Annotated

import typer

import simdep
from simdep.cli import common, output, pictures

Details = Annotated[bool, typer.Option("--details", help="Add the tables that explain the result.")]


def run(
    file: common.ModelFile,
    measure: common.Measures = None,
    horizon: common.Horizon = None,
    settings: common.Settings = None,
    replications: common.Replications = None,
    precision: common.Precision = None,
    max_time: common.MaxTime = None,
    confidence: common.Confidence = "95%",
    seed: common.Seed = None,
    engine: common.Engine = "auto",
    jobs: common.Jobs = None,
    rare: common.Rare = "auto",
    details: Details = False,
    out: output.Out = None,
    plot: pictures.Plot = None,
    as_json: common.Json = False,
) -> None:
    """Simulate: estimates with confidence intervals."""
    model = common.load(file, settings, horizon)
    output.check(out, model)
    result = simdep.simulate(
        model,
        measures=measure or None,
        replications=replications,
        precision=precision,
        max_time=max_time,
        confidence=confidence,
        seed=seed,
        engine=engine,
        jobs=jobs,
        rare=rare,
    )
    if as_json:
        common.print_json(result.to_dict())
    else:
        from simdep.report.details import show_details
        from simdep.report.summaries import show_result

        show_result(result)
        if details:
            show_details(result)
    output.save(out, result)
    pictures.save_sheet(plot, result)
    if result.stop == "interrupted":
        raise typer.Exit(common.Status.INTERRUPTED)
