"""`simdep report`."""

from typing import Annotated

import typer

import simdep
from simdep.cli import common

Source = Annotated[str, typer.Argument(metavar="MODEL", help="A model file, or a stored result.")]
Out = Annotated[str, typer.Option("--out", "-o", metavar="FILE", help="The page to write.")]
NoAudit = Annotated[bool, typer.Option("--no-audit", help="Leave out the audit of assumptions.")]


def report(
    file: Source,
    out: Out = "report.html",
    measure: common.Measures = None,
    horizon: common.Horizon = None,
    settings: common.Settings = None,
    replications: common.Replications = None,
    precision: common.Precision = None,
    max_time: common.MaxTime = None,
    confidence: common.Confidence = "95%",
    seed: common.Seed = None,
    engine: common.Engine = "auto",
    jobs: common.Jobs = None,
    rare: common.Rare = "auto",
    no_audit: NoAudit = False,
) -> None:
    """Write one HTML page to hand over: results, pictures, checks and rules."""
    from simdep.report.page import make_report
    from simdep.report.summaries import show_result

    evidence = make_report(
        common.load(file, settings, horizon),
        out,
        measures=measure or None,
        replications=replications,
        precision=precision,
        max_time=max_time,
        confidence=confidence,
        seed=seed,
        engine=engine,
        jobs=jobs,
        rare=rare,
        audit=not no_audit,
    )
    show_result(evidence.result)
