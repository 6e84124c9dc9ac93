"""`simdep validate`."""

import typer

import simdep
from simdep.cli import common, output, pictures
from simdep.cli.flags import RunFlags, with_flags


@with_flags
def validate(
    file: common.ModelFile,
    flags: RunFlags,
    out: output.Out = None,
    plot: pictures.Plot = None,
    as_json: common.Json = False,
) -> None:
    """Simulate and solve, with a verdict on each measure."""
    from simdep.present.terminal.summaries import show_validation
    from simdep.studies.solution import falls_short

    model = flags.load(file)
    output.check(out, model)
    validation = simdep.validate(model, **flags.options)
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
    if falls_short(validation.unsolved, validation, asked=bool(flags.measure)):
        raise typer.Exit(common.Status.NO_EXACT_METHOD)
