"""`simdep audit`."""

import typer

import simdep
from simdep.cli import common
from simdep.cli.studies import Shared, study


@study
def audit(shared: Shared, file: common.ModelFile) -> None:
    """Show how wrong each textbook assumption would be."""
    from simdep.present.terminal.audit import show_audit

    found = simdep.audit(shared.load(file), **shared.options)
    shared.deliver(found, show_audit)
    if any(row.verdict == "disagree" for row in found.check.values()):
        raise typer.Exit(common.Status.DISAGREEMENT)
