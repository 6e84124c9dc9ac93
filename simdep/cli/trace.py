"""`simdep trace`."""

import sys
from itertools import chain
from typing import Annotated

import simdep
from simdep.cli import common, output, pictures, streams

Replication = Annotated[
    int,
    common.whole_option(
        "--replication", "N", "Which replication, counted from 0.", show_default=True
    ),
]


def trace(
    file: common.ModelFile,
    horizon: common.Horizon = None,
    settings: common.Settings = None,
    replication: Replication = 0,
    seed: common.Seed = None,
    engine: common.Engine = None,
    plot: pictures.Plot = None,
    as_json: common.Json = False,
) -> None:
    """List the events of one replication as CSV."""
    model = common.load(file, settings, horizon)
    events = simdep.trace(model, replication=replication, seed=seed, engine=engine)
    if seed is None and not as_json:
        print(f"To repeat this trace, add --seed {events.seed}", file=sys.stderr)
    output.deliver(events, _print_csv, lambda: pictures.save(plot, events), as_json=as_json)


def _print_csv(events: "simdep.Trace") -> None:
    from simdep.present.workbook.files import printed_csv

    rows = ((f"{time:.15g}", *rest) for time, *rest in events)
    text = printed_csv(chain([("time", "subject", "event", "detail")], rows))
    streams.print_document(text, for_excel=True)
