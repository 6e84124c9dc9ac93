"""What `run`, `solve` and `validate` print."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import Any

from simdep.estimate.records import ByMeasure
from simdep.estimate.result import Estimate, Result, Simulated
from simdep.plan.definitions import definition_of
from simdep.present import numbers
from simdep.present.notebook.results import METHODS
from simdep.present.terminal.console import Grid, say, table
from simdep.present.words import value_heading
from simdep.studies.partial_checks import PartialCheck
from simdep.studies.solution import ExactValue, Solution
from simdep.studies.validation import Comparison, Validation

PARTIAL_CHECKS = (
    "In place of the missing values, these check parts of the model, bounds and laws of "
    "conservation. They do not confirm the figures of the whole."
)

_RELATIONS = {"equals": "", "at least": "at least ", "at most": "at most "}
_WHEN_DOWN = {
    "run": "units go on ageing while the system is down",
    "freeze": "no unit ages while the system is down",
}
_STOPS = {
    "exact": "No more sampling was needed",
    "drift": "Stopped for want of a steady state",
    "precision": "Stopped at the precision wanted",
    "replications": "Stopped at the count wanted",
    "time": "Stopped at the time limit",
    "interrupted": "Interrupted",
}


def show_result(result: Result) -> None:
    _show_heading(result)
    result_grid(result).show()
    _show_account(result)


def result_grid(result: Result) -> Grid:
    rows = [
        (_label(name, row.unit), *_figures(name, row), _words(result, name, row.estimate))
        for name, row in result.items()
    ]
    return Grid(("Measure", "Estimate", interval_heading(result), ""), rows, "lrll")


def show_solution(solution: Solution) -> None:
    _show_heading(solution)
    rows = [
        (_label(name, row.unit), _exact(name, row), _words(solution, name, row.value))
        for name, row in solution.items()
    ]
    if rows:
        table(("Measure", value_heading(solution.values()), ""), rows, align="lrl")
        say()
    _show_lines(grouped("Method for", ((name, row.method) for name, row in solution.items())))
    _show_lines(grouped("No exact value for", solution.unsolved.items()))
    _show_warnings(solution)


def show_validation(validation: Validation) -> None:
    _show_heading(validation)
    validation_grid(validation).show()
    words = [
        (name, _words(validation, name, row.estimate), _words(validation, name, row.value))
        for name, row in validation.items()
    ]
    if words := [line for line in words if any(line[1:])]:
        solved = "Solved" if any(row.error for row in validation.values()) else "Exact"
        say()
        table(("In words", "Simulated", solved), words, align="lll")
    say()
    _show_lines(validation_notes(validation))
    if validation.partial_checks:
        say()
        say(PARTIAL_CHECKS)
        partial_grid(validation).show()
        say()
        _show_lines(partial_notes(validation))
    _show_account(validation)
    say(verdict_line(validation), style="bold")


def validation_grid(validation: Validation) -> Grid:
    rows = [line for name, row in validation.items() for line in _comparison(name, row)]
    headings = (
        "Measure",
        "Simulated",
        interval_heading(validation),
        value_heading(validation.values(), "Exact"),
        "Verdict",
    )
    return Grid(headings, rows, "lrlrl")


def validation_notes(validation: Validation) -> list[str]:
    """Give the exact methods, and the reason for each verdict but "agree"."""
    methods = (
        (name, [each.method for each in row.exact_values]) for name, row in validation.items()
    )
    notes = grouped("Method for", ((name, "; also ".join(each)) for name, each in methods))
    for verdict in ("no exact value", "inconclusive", "disagree"):
        reasons = ((n, row.reason) for n, row in validation.items() if row.verdict == verdict)
        notes += grouped(f"{verdict.capitalize()} for", reasons)
    return notes


def partial_grid(validation: Validation) -> Grid:
    rows = [
        (
            _label(each.name, each.unit),
            *numbers.with_interval(each.estimate, each.low, each.high, share=each.share),
            _RELATIONS[each.relation] + numbers.solved(each.value, each.error, share=each.share),
            each.verdict,
        )
        for each in validation.partial_checks
    ]
    headings = ("Partial check", "Simulated", interval_heading(validation), "Must be", "Verdict")
    return Grid(headings, rows, "lrlrl")


def partial_notes(validation: Validation) -> list[str]:
    checks = validation.partial_checks
    notes = [
        note
        for kind, lead in (("bound", "Bound on"), ("part", "Method for"), ("identity", "Law for"))
        for note in grouped(
            lead, dict.fromkeys((c.name.split(": ")[0], c.method) for c in checks if c.kind == kind)
        )
    ]
    return notes + grouped("For", ((check.name, check.reason) for check in checks))


def verdict_line(validation: Validation) -> str:
    line = f"Verdicts: {verdict_counts(validation.values())}."
    if checks := validation.partial_checks:
        line += f" Partial checks: {verdict_counts(checks)}."
    return line


def verdict_counts(rows: Iterable[Comparison | PartialCheck]) -> str:
    verdicts = Counter(row.verdict for row in rows)
    return ", ".join(f"{count} {verdict}" for verdict, count in verdicts.items())


def interval_heading(result: Simulated[Any]) -> str:
    return f"{100 * result.confidence:.10g}% interval"


def _comparison(name: str, row: Comparison) -> list[tuple[str, ...]]:
    """Give a measure's line, and one more for each further exact method."""
    first, *others = [_exact(name, each) for each in row.exact_values] or [""]
    line = (_label(name, row.unit), *_figures(name, row), first, row.verdict)
    return [line, *(("  by another method", "", "", other, "") for other in others)]


def _show_heading(result: ByMeasure[Any]) -> None:
    if result.model:
        say(result.model, style="bold")
    say(horizon_line(result))
    say()


def horizon_line(result: ByMeasure[Any]) -> str:
    horizon = "No horizon"
    if result.horizon is not None:
        horizon = f"Horizon {numbers.exact(result.horizon)} {result.time_unit}"
        if words := numbers.in_words("mttf", result.horizon, result.time_unit, None):
            horizon += f" ({words})"
    return f"{horizon}; {_WHEN_DOWN[result.when_down]} (when_down: {result.when_down})."


def _show_account(result: Simulated[Any]) -> None:
    say()
    _show_lines(account_lines(result))
    _show_warnings(result)


def account_lines(result: Simulated[Any]) -> list[str]:
    counts = sorted({row.replications for row in result.values()} - {0})
    effort = "."
    if counts:
        span = f"{counts[0]:,}" if len(counts) == 1 else f"{counts[0]:,} to {counts[-1]:,}"
        noun = "replication" if counts == [1] else "replications"
        effort = f": {span} {noun}, {result.events:,} events, {result.seconds:.2f} s."
    return [
        _STOPS[result.stop] + effort,
        f"Engine {result.engine}, seed {result.seed}.",
        *(line for sampling in METHODS for line in _weights(result, sampling)),
    ]


def _weights(result: Simulated[Any], sampling: str) -> list[str]:
    rows = ((n, row) for n, row in result.items() if row.sampling == sampling and row.hits)
    return grouped(f"{METHODS[sampling]} for", ((n, _evenness(row)) for n, row in rows))


def _evenness(row: Estimate) -> str:
    size, share = numbers.rough(row.effective_sample_size), numbers.rough(100 * row.largest_share)
    return f"{row.hits:,} hits, effective sample size {size}, largest share {share}%."


def _show_warnings(result: ByMeasure[Any]) -> None:
    for warning in result.warnings:
        say(f"Warning: {warning}", style="yellow")


def _show_lines(lines: Iterable[str]) -> None:
    for line in lines:
        say(line)


def grouped(lead: str, texts: Iterable[tuple[str, str | None]]) -> list[str]:
    """Give each text once, after the names of the measures that have it."""
    names = defaultdict(list)
    for name, text in texts:
        if text:
            names[text].append(name)
    return [f"{lead} {', '.join(concerned)}: {text}" for text, concerned in names.items()]


def _quantity(name: str) -> str:
    return name.rpartition(":")[2].strip()


def _label(name: str, unit: str) -> str:
    return f"{name} ({unit})" if unit else name


def _figures(name: str, row: Estimate) -> tuple[str, str]:
    share = definition_of(name).share
    return numbers.with_interval(row.estimate, row.low, row.high, share=share)


def _exact(name: str, row: ExactValue) -> str:
    return numbers.solved(row.value, row.error, share=definition_of(name).share)


def _words(result: ByMeasure[Any], name: str, value: float) -> str:
    return numbers.in_words(_quantity(name), value, result.time_unit, result.horizon)
