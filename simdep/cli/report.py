"""`simdep report`."""

from typing import Annotated

import typer

import simdep
from simdep.cli import common, sil
from simdep.cli.flags import RunFlags, with_flags

Source = Annotated[
    str, typer.Argument(metavar="MODEL", help="A model, a safety function or a stored result.")
]
Out = Annotated[str, typer.Option("--out", "-o", metavar="FILE", help="The page to write.")]
NoAudit = Annotated[bool, typer.Option("--no-audit", help="Leave out the audit of assumptions.")]


@with_flags
def report(
    file: Source,
    out: Out = "report.html",
    *,
    flags: RunFlags,
    no_audit: NoAudit = False,
) -> None:
    """Write one HTML page of results and checks, to hand over."""
    from simdep.estimate.stored import is_stored_result
    from simdep.formats.safety import IsSafetyFunction
    from simdep.present.page import make_report, refuse_for_a_result
    from simdep.present.page.headline import alarm
    from simdep.present.terminal.console import say
    from simdep.present.terminal.summaries import show_result

    stored = is_stored_result(file)
    if stored:
        changes = {"--set": flags.settings or None, "--horizon": flags.horizon}
        refuse_for_a_result(flag for flag, value in changes.items() if value is not None)
    try:
        source = simdep.load_result(file) if stored else flags.load(file)
    except IsSafetyFunction:
        others = {"horizon": flags.horizon, "no_audit": no_audit or None, **flags.options}
        sil.refuse_options(name for name, value in others.items() if value is not None)
        sil.write_report(file, out, flags.settings)
        return
    evidence = make_report(
        source,
        out,
        **flags.options,
        audit=not no_audit,
        show=show_result,
    )
    say(f"Wrote {out}.")
    if disagreement := alarm(evidence):
        say(disagreement, style="bold red")
        raise typer.Exit(common.Status.DISAGREEMENT)
    if evidence.interrupted:
        raise typer.Exit(common.Status.INTERRUPTED)
