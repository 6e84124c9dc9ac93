"""`simdep optimise`."""

from typing import Annotated

import typer

import simdep
from simdep.cli import common
from simdep.cli.common import option
from simdep.cli.studies import Shared, Uncertain, Vary, read_settings, study

_AIM = "A measure, or a varied parameter."
Least = Annotated[str | None, typer.Option("--minimise", "--minimize", metavar="NAME", help=_AIM)]
Most = Annotated[str | None, typer.Option("--maximise", "--maximize", metavar="NAME", help=_AIM)]
Require = Annotated[
    list[str] | None,
    option("--require", "LIMIT", 'Such as "steady_availability>=0.98", in quotes. Repeatable.'),
]


@study
def optimise(
    shared: Shared,
    file: common.ModelFile,
    vary: Vary = None,
    minimise: Least = None,
    maximise: Most = None,
    require: Require = None,
    uncertain: Uncertain = None,
) -> None:
    """Find the best crews, stocks and intervals."""
    from simdep.present.terminal.optimum import show_optimum

    found = simdep.optimise(
        shared.load(file),
        shared.varied("--vary", vary),
        minimise=minimise,
        maximise=maximise,
        require=require or (),
        uncertain=read_settings("--uncertain", uncertain),
        **shared.options,
    )
    shared.deliver(found, show_optimum)
