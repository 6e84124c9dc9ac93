"""`simdep sweep`."""

import simdep
from simdep.cli import common
from simdep.cli.studies import Shared, Vary, study


@study
def sweep(shared: Shared, file: common.ModelFile, vary: Vary = None) -> None:
    """Give the measures over a grid of parameter values."""
    from simdep.present.terminal.sweeps import show_sweep

    found = simdep.sweep(shared.load(file), shared.varied("--vary", vary), **shared.options)
    shared.deliver(found, show_sweep)
