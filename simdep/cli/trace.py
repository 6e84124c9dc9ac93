"""`simdep trace`."""

import csv
import sys
from typing import Annotated

import simdep
from simdep.cli import common, pictures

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
    engine: common.Engine = "auto",
    plot: pictures.Plot = None,
    as_json: common.Json = False,
) -> None:
    """List the events of one replication as CSV."""
    model = common.load(file, settings, horizon)
    events = simdep.trace(model, replication=replication, seed=seed, engine=engine)
    pictures.save(plot, events)  # first, since a reader such as `head` may cut the listing short
    if as_json:
        common.print_json(events.to_dict())
        return
    if seed is None:
        print(f"To repeat this trace, add --seed {events.seed}", file=sys.stderr)
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(("time", "subject", "event", "detail"))
    writer.writerows((f"{time:.15g}", *rest) for time, *rest in events)
