"""What `run`, `solve` and `validate` print."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import Any

from simdep.estimate.records import ByMeasure
from simdep.estimate.result import Estimate, Result, Simulated
from simdep.plan.measures import DEFINITIONS
from simdep.report import numbers
from simdep.report.terminal import say, table
from simdep.studies.solution import Solution
from simdep.studies.validation import Comparison, Validation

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
    rows = [
        (_label(name, row.unit), *_figures(name, row), _words(result, name, row.estimate))
        for name, row in result.items()
    ]
    table(("Measure", "Estimate", interval_heading(result), ""), rows, align="lrll")
    _show_account(result)


def show_solution(solution: Solution) -> None:
    _show_heading(solution)
    rows = [
        (_label(name, row.unit), _exact(name, row.value), _words(solution, name, row.value))
        for name, row in solution.items()
    ]
    if rows:
        table(("Measure", "Exact value", ""), rows, align="lrl")
        say()
    _show_grouped("Method for", ((name, row.method) for name, row in solution.items()))
    _show_grouped("No exact value for", solution.unsolved.items())
    _show_warnings(solution)


def show_validation(validation: Validation) -> None:
    _show_heading(validation)
    rows = [line for name, row in validation.items() for line in _comparison(name, row)]
    headings = ("Measure", "Simulated", interval_heading(validation), "Exact", "Verdict")
    table(headings, rows, align="lrlrl")
    words = [
        (name, _words(validation, name, row.estimate), _words(validation, name, row.value))
        for name, row in validation.items()
    ]
    if words := [line for line in words if any(line[1:])]:
        say()
        table(("In words", "Simulated", "Exact"), words, align="lll")
    say()
    methods = (
        (name, [each.method for each in row.exact_values]) for name, row in validation.items()
    )
    _show_grouped("Method for", ((name, "; also ".join(each)) for name, each in methods))
    for verdict in ("no exact value", "inconclusive", "disagree"):
        reasons = ((n, row.reason) for n, row in validation.items() if row.verdict == verdict)
        _show_grouped(f"{verdict.capitalize()} for", reasons)
    _show_account(validation)
    verdicts = Counter(row.verdict for row in validation.values())
    say("Verdicts: " + ", ".join(f"{n} {each}" for each, n in verdicts.items()) + ".", style="bold")


def interval_heading(result: Simulated[Any]) -> str:
    return f"{100 * result.confidence:.10g}% interval"


def _comparison(name: str, row: Comparison) -> list[tuple[str, ...]]:
    """Give a measure's line, and one more for each further exact method."""
    first, *others = [_exact(name, each.value) for each in row.exact_values] or [""]
    line = (_label(name, row.unit), *_figures(name, row), first, row.verdict)
    return [line, *(("  by another method", "", "", other, "") for other in others)]


def _show_heading(result: ByMeasure[Any]) -> None:
    if result.model:
        say(result.model, style="bold")
    horizon = "No horizon"
    if result.horizon is not None:
        horizon = f"Horizon {numbers.exact(result.horizon)} {result.time_unit}"
        if words := numbers.in_words("mttf", result.horizon, result.time_unit, None):
            horizon += f" ({words})"
    say(f"{horizon}; {_WHEN_DOWN[result.when_down]} (when_down: {result.when_down}).")
    say()


def _show_account(result: Simulated[Any]) -> None:
    counts = sorted({row.replications for row in result.values()} - {0})
    effort = "."
    if counts:
        span = f"{counts[0]:,}" if len(counts) == 1 else f"{counts[0]:,} to {counts[-1]:,}"
        noun = "replication" if counts == [1] else "replications"
        effort = f": {span} {noun}, {result.events:,} events, {result.seconds:.2f} s."
    say()
    say(_STOPS[result.stop] + effort)
    say(f"Engine {result.engine}, seed {result.seed}.")
    _show_grouped("Rare-event branching for", ((n, _weights(row)) for n, row in result.items()))
    _show_warnings(result)


def _weights(row: Estimate) -> str | None:
    if row.sampling == "plain" or not row.hits:
        return None
    size, share = numbers.rough(row.effective_sample_size), numbers.rough(100 * row.largest_share)
    return f"{row.hits:,} hits, effective sample size {size}, largest share {share}%."


def _show_warnings(result: ByMeasure[Any]) -> None:
    for warning in result.warnings:
        say(f"Warning: {warning}", style="yellow")


def _show_grouped(lead: str, texts: Iterable[tuple[str, str | None]]) -> None:
    """Print each text once, after the names of the measures that have it."""
    names = defaultdict(list)
    for name, text in texts:
        if text:
            names[text].append(name)
    for text, concerned in names.items():
        say(f"{lead} {', '.join(concerned)}: {text}")


def _quantity(name: str) -> str:
    return name.rpartition(":")[2].strip()


def _label(name: str, unit: str) -> str:
    return f"{name} ({unit})" if unit else name


def _figures(name: str, row: Estimate) -> tuple[str, str]:
    share = DEFINITIONS[_quantity(name)].share
    return numbers.with_interval(row.estimate, row.low, row.high, share=share)


def _exact(name: str, value: float) -> str:
    return numbers.exact(value, share=DEFINITIONS[_quantity(name)].share)


def _words(result: ByMeasure[Any], name: str, value: float) -> str:
    return numbers.in_words(_quantity(name), value, result.time_unit, result.horizon)
