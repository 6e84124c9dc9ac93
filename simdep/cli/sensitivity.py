"""`simdep sensitivity`."""

from typing import Annotated

import simdep
from simdep.cli import common
from simdep.cli.common import option
from simdep.cli.studies import Shared, Uncertain, read_settings, study

Vary = Annotated[
    list[str] | None,
    option("--vary", "NAME=LOW..HIGH", "Move only such parameters, over these ranges. Repeatable."),
]
Swing = Annotated[str | None, option("--swing", "P", "How far to move each input. [default: 20%]")]


@study
def sensitivity(
    shared: Shared,
    file: common.ModelFile,
    vary: Vary = None,
    uncertain: Uncertain = None,
    swing: Swing = None,
) -> None:
    """Rank the inputs by how far they move a measure."""
    from simdep.present.terminal.tornado import show_sensitivity

    found = simdep.sensitivity(
        shared.load(file),
        vary=read_settings("--vary", vary),
        uncertain=read_settings("--uncertain", uncertain),
        swing=swing,
        **shared.options,
    )
    shared.deliver(found, show_sensitivity)
