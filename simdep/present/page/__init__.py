"""The report as one HTML page, which needs nothing else and prints on A4."""

from collections.abc import Callable, Iterable
from typing import Any, Unpack

from simdep.api import simulate
from simdep.estimate.options import RunOptions, read_options, takes_run_options
from simdep.estimate.result import Result
from simdep.formats.files import FilePath, check_writable, write_atomically
from simdep.model import Model, ModelError
from simdep.model.errors import Problem
from simdep.plan.lowering import lower
from simdep.present.page.evidence import Evidence, gather, needs_breakdown
from simdep.present.page.rendering import page

__all__ = ["check_page_file", "make_report", "refuse_for_a_result", "write_report"]

_OF_ANY_RUN = ("max_time", "jobs", "scheduler", "progress")


@takes_run_options
def write_report(
    source: Model | Result,
    path: FilePath,
    *,
    measures: Iterable[str] | None = None,
    audit: bool = True,
    **options: Unpack[RunOptions],
) -> None:
    """Write a self-contained HTML report of a model, or of a result with its figures unchanged.

    The options are those of `simulate`. With a result, only `max_time`, `jobs`, `scheduler` and
    `progress` apply, and only to the further runs that the report makes, such as the audit.
    """
    make_report(source, path, measures=measures, audit=audit, **options)


def make_report(
    source: Model | Result,
    path: FilePath,
    *,
    audit: bool,
    show: Callable[[Result], None] = lambda _: None,
    **options: Any,
) -> Evidence:
    """Write the page, and give what it shows. Options that are None were not given.

    The result goes to `show` at once, so that no later failure loses its figures.
    """
    if not isinstance(source, Model | Result):
        raise TypeError(
            f"a Model or a Result is needed, not a {type(source).__name__}. "
            "Use simdep.load(path) or simdep.load_result(path)."
        )
    check_page_file(path)
    given = {key: value for key, value in options.items() if value is not None}
    further = {key: given.pop(key) for key in _OF_ANY_RUN if key in given}
    if isinstance(source, Result):
        refuse_for_a_result(given)
        read_options(**further)
        result = source
    else:
        result = simulate(source, **given, **further, breakdown=needs_breakdown(lower(source)))
    show(result)
    stopped = result is not source and result.stop == "interrupted"
    evidence = gather(result, with_audit=audit, interrupted=stopped, **further)
    write_atomically(path, page(evidence))
    return evidence


def check_page_file(path: FilePath) -> None:
    if not str(path).lower().endswith((".html", ".htm")):
        raise ModelError([Problem("a report's name must end in .html.", file=str(path))])
    check_writable(path)


def refuse_for_a_result(options: Iterable[str]) -> None:
    for option in options:
        message = "a result is reported as it was run. Leave this out, or report on the model."
        raise ModelError(message, option)
