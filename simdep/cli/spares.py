"""`simdep spares`."""

from typing import Annotated

import simdep
from simdep.cli import common
from simdep.cli.common import option
from simdep.cli.studies import Shared, study

Require = Annotated[
    str | None, option("--require", "LIMIT", 'Such as "steady_availability>=0.95", in quotes.')
]
Money = Annotated[str | None, option("--budget", "MONEY", "The most to invest in spares.")]


@study
def spares(
    shared: Shared, file: common.ModelFile, require: Require = None, budget: Money = None
) -> None:
    """Size many stocks at once: availability against investment."""
    from simdep.present.terminal.spares import show_spares

    found = simdep.spares(shared.load(file), require=require, budget=budget, **shared.options)
    shared.deliver(found, show_spares)
