"""`simdep validate`."""

import typer

import simdep
from simdep.cli import common, output, pictures


def validate(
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
    scheduler: common.Scheduler = None,
    rare: common.Rare = "auto",
    out: output.Out = None,
    plot: pictures.Plot = None,
    as_json: common.Json = False,
) -> None:
    """Simulate and solve, with a verdict on each measure."""
    from simdep.present.terminal.summaries import show_validation
    from simdep.studies.solution import falls_short

    model = common.load(file, settings, horizon)
    output.check(out, model)
    validation = simdep.validate(
        model,
        measures=measure or None,
        replications=replications,
        precision=precision,
        max_time=max_time,
        confidence=confidence,
        seed=seed,
        engine=engine,
        jobs=jobs,
        scheduler=scheduler,
        rare=rare,
    )
    output.deliver(
        validation,
        show_validation,
        lambda: output.save(out, validation),
        lambda: pictures.save(plot, validation),
        as_json=as_json,
    )
    if validation.disagreements:
        raise typer.Exit(common.Status.DISAGREEMENT)
    if validation.stop == "interrupted":
        raise typer.Exit(common.Status.INTERRUPTED)
    if falls_short(validation.unsolved, validation, asked=bool(measure)):
        raise typer.Exit(common.Status.NO_EXACT_METHOD)
