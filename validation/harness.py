"""Gathers the checks, shares them among the cores, and sets out their lines as tables."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TypeAlias

from joblib import Parallel, delayed

from validation import comparison, coverage, error_bounds, figures, iec, page, pairs, planted
from validation.cases import Setup
from validation.catalogue import all_cases
from validation.tables import Line, Table

Check: TypeAlias = Callable[[], list[Line]]

_QUICK_SCENARIOS = ("locomotive", "pair-and-spare", "minimal-repair", "day-shift")
_QUICK_ERRORS = ("simplex", "duplex", "standby-coverage")


@dataclass(frozen=True)
class Section:
    title: str
    method: str
    headings: tuple[str, ...]
    checks: Sequence[Check]


def sections(*, quick: bool) -> list[Section]:
    cases, errors, studies = all_cases(), planted.ERRORS, coverage.STUDIES
    strict = comparison.confidence_for(cases)
    if quick:
        cases = [case for case in cases if case.setup.scenario in _QUICK_SCENARIOS]
        errors = tuple(error for error in errors if error.setup.scenario in _QUICK_ERRORS)
        studies = tuple(study for study in coverage.FEW_FAILURES if study.measures == ("mttf",))[:1]
    every = [
        Section(
            "Scenarios",
            page.scenarios(strict),
            comparison.HEADINGS,
            [partial(comparison.compare, case, strict) for case in cases],
        ),
        Section("Classical figures", page.FIGURES, figures.HEADINGS, [figures.lines]),
        Section(
            "IEC 61508-6",
            page.IEC,
            iec.HEADINGS,
            [partial(iec.compare, design) for design in iec.DESIGNS],
        ),
        Section(
            "Error bounds of numerical values",
            page.ERROR_BOUNDS,
            error_bounds.HEADINGS,
            error_bounds.checks(quick=quick),
        ),
        Section(
            "Planted errors",
            page.PLANTED,
            planted.HEADINGS,
            [partial(planted.detect, error, strict) for error in errors],
        ),
        Section(
            "Coverage of the intervals",
            page.COVERAGE,
            coverage.HEADINGS,
            [partial(coverage.measure, study) for study in studies],
        ),
        Section(
            "Paired differences",
            page.PAIRS,
            pairs.HEADINGS,
            [partial(pairs.measure, pair) for pair in (() if quick else pairs.PAIRS)],
        ),
    ]
    return [section for section in every if section.checks]


def run(wanted: Sequence[Section], *, jobs: int) -> Iterator[Table]:
    """Give each table as soon as it is complete."""
    # Compile once, here, rather than in every worker.
    comparison.simulation(*Setup("simplex").prepare(["mttf"]), seed=0, replications=1)
    checks = (delayed(check)() for section in wanted for check in section.checks)
    results = Parallel(n_jobs=jobs, batch_size=1, return_as="generator")(checks)
    for section in wanted:
        lines = [line for _ in section.checks for line in next(results)]
        yield Table(section.title, section.method, section.headings, lines)
    next(results, None)  # lets joblib close its workers
