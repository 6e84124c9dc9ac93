"""`simdep cutsets`, `simdep importance` and `simdep export`."""

from typing import Annotated

import typer

import simdep
from simdep.cli import common, output, pictures, streams

Node = Annotated[
    str | None, typer.Option("--node", metavar="NAME", help="Another node than the system.")
]
LongRun = Annotated[
    bool, typer.Option("--long-run", help="Use long-run probabilities, not the horizon's.")
]
Most = Annotated[
    int,
    common.whole_option("--most", "N", "How many sets of each kind to list.", show_default=True),
]
Target = Annotated[str, typer.Option("--to", metavar="FORMAT", help="The format: prism.")]
Out = Annotated[str | None, common.out_option("Write to a file, not the screen.")]


def cutsets(
    file: common.ModelFile,
    node: Node = None,
    most: Most = 20,
    long_run: LongRun = False,
    horizon: common.Horizon = None,
    settings: common.Settings = None,
    plot: pictures.Plot = None,
    as_json: common.Json = False,
) -> None:
    """List minimal cut and path sets, and single points of failure."""
    from simdep.estimate.running.progress import solving_shown
    from simdep.present.terminal.structure import show_cut_sets

    model = common.load(file, settings, horizon)
    with solving_shown(lambda: "the cut sets"):
        found = simdep.cut_sets(model, node=node, most=most, long_run=long_run)
    output.deliver(found, show_cut_sets, lambda: pictures.save(plot, found), as_json=as_json)


def importance(
    file: common.ModelFile,
    node: Node = None,
    long_run: LongRun = False,
    horizon: common.Horizon = None,
    settings: common.Settings = None,
    plot: pictures.Plot = None,
    as_json: common.Json = False,
) -> None:
    """Rank the units by how much they matter."""
    from simdep.estimate.running.progress import solving_shown
    from simdep.present.terminal.structure import show_importance

    model = common.load(file, settings, horizon)
    with solving_shown(lambda: "the importance measures"):
        found = simdep.importance(model, node=node, long_run=long_run)
    output.deliver(found, show_importance, lambda: pictures.save(plot, found), as_json=as_json)


def export(
    file: common.ModelFile,
    to: Target = "prism",
    out: Out = None,
    horizon: common.Horizon = None,
    settings: common.Settings = None,
) -> None:
    """Write the Markov chain, for PRISM or Storm to check."""
    from simdep.estimate.running.progress import solving_shown
    from simdep.estimate.stored.guard import check_target
    from simdep.exact.prism import to_prism
    from simdep.formats.files import write_atomically
    from simdep.plan.lowering import lower

    if to.lower() != "prism":
        raise simdep.ModelError(f'cannot be "{to}". The only format is "prism".', "--to")
    model = common.load(file, settings, horizon)
    if out is not None:
        check_target(out, model)
    with solving_shown(lambda: "the Markov chain"):
        text = to_prism(lower(model))
    if out is None:
        streams.print_document(text)
    else:
        write_atomically(out, text)
